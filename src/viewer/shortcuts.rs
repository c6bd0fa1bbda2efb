//! The commands of the menus, their keyboard shortcuts, and the window that lists those.

use egui::{Key, KeyboardShortcut, Modifiers, Ui};
use engrain::{Brush, Projection};

use super::flow::{Action, Errand, Flow};
use super::shown::Shown;
use super::state::{Message, State, Tool};
use super::{keys, layers, views};

pub struct Command {
    pub name: &'static str,
    pub shortcut: KeyboardShortcut,
    pub run: fn(&mut Flow, &mut Shown),
}

impl Command {
    /// Its shortcut, as this platform writes it.
    pub fn spelled(&self, ui: &Ui) -> String {
        match self.shortcut.logical_key {
            key @ (Key::OpenBracket | Key::CloseBracket) => key.symbol_or_name().into(),
            _ => ui.ctx().format_shortcut(&self.shortcut),
        }
    }
}

const fn command(name: &'static str, modifiers: Modifiers, key: Key, run: fn(&mut Flow, &mut Shown)) -> Command {
    Command { name, shortcut: KeyboardShortcut::new(modifiers, key), run }
}

const PLAIN: Modifiers = Modifiers::NONE;
const COMMAND: Modifiers = Modifiers::COMMAND;
const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
/// The factor of one press on the darkness, or on the brush.
const NOTCH: f32 = 1.25;

pub const FILE: [Command; 6] = [
    command("New Page", COMMAND, Key::N, |flow, _| flow.act(Action::NewPage)),
    command("Open…", COMMAND, Key::O, |flow, _| flow.act(Action::Choose(Errand::Open))),
    command("Save", COMMAND, Key::S, |flow, _| flow.act(Action::Save)),
    command("Save As…", SHIFTED, Key::S, |flow, _| flow.act(Action::Choose(Errand::Save))),
    command("Export…", COMMAND, Key::E, |_, shown| shown.exporter = Some(Default::default())),
    command("Quit", COMMAND, Key::Q, |flow, _| flow.act(Action::Quit)),
];

pub const EDIT: [Command; 8] = [
    command("Undo", COMMAND, Key::Z, |flow, _| flow.state.travel(-1)),
    command("Redo", SHIFTED, Key::Z, |flow, _| flow.state.travel(1)),
    command("Darker", PLAIN, Key::ArrowUp, |flow, _| darken(flow, NOTCH)),
    command("Lighter", PLAIN, Key::ArrowDown, |flow, _| darken(flow, NOTCH.recip())),
    command("Shuffle the marks", PLAIN, Key::R, |flow, _| flow.state.scene.seed += 1),
    command("Larger brush", PLAIN, Key::CloseBracket, |flow, _| flow.state.kit.radius *= NOTCH),
    command("Smaller brush", PLAIN, Key::OpenBracket, |flow, _| flow.state.kit.radius /= NOTCH),
    command("Delete the key", PLAIN, Key::Delete, |flow, _| keys::remove(&mut flow.state)),
];

const VIEW: [Command; 8] = [
    command("Shortcuts", PLAIN, Key::H, |_, shown| shown.lists_shortcuts ^= true),
    command("Fit in the frame", PLAIN, Key::F, |flow, _| flow.state.frame()),
    command("Perspective or orthographic", PLAIN, Key::P, |flow, _| {
        let projection = &mut flow.state.scene.camera.projection;
        *projection =
            if *projection == Projection::Perspective { Projection::Orthographic } else { Projection::Perspective };
    }),
    command("Shaded model", PLAIN, Key::S, |flow, _| {
        flow.state.scene.model.iter_mut().for_each(|model| model.shaded ^= true)
    }),
    command("Outlines", PLAIN, Key::O, |flow, _| {
        flow.state.scene.model.iter_mut().for_each(|model| model.outline ^= true)
    }),
    command("Wireframe", PLAIN, Key::W, |flow, _| flow.state.aids.wireframe ^= true),
    command("Direction field", PLAIN, Key::V, |flow, _| flow.state.shows_field ^= true),
    command("Section", PLAIN, Key::C, |flow, _| views::toggle_section(&mut flow.state.scene)),
];

/// Those of [`VIEW`] that there is something to use on.
pub fn view(state: &State) -> &'static [Command] {
    const FOR_A_PAGE: usize = 2;
    if state.is_page() { &VIEW[..FOR_A_PAGE] } else { &VIEW }
}

/// Other spellings, which no menu shows.
const OTHERS: [Command; 3] = [
    command("Redo", COMMAND, Key::Y, |flow, _| flow.state.travel(1)),
    command("Delete the key", PLAIN, Key::Backspace, |flow, _| keys::remove(&mut flow.state)),
    command("Shortcuts", PLAIN, Key::F1, |_, shown| shown.lists_shortcuts ^= true),
];

/// Each with its name, its key and what it does.
pub const TOOLS: [(Tool, &str, Key, &str); 11] = [
    (Tool::Orbit, "Turn", Key::Num1, "Drag to turn the model"),
    (Tool::Light, "Light", Key::Num2, "Drag to move the light"),
    (Tool::Paint(Brush::Darker), "Darker", Key::Num3, "Paint more ink on the model"),
    (Tool::Paint(Brush::Lighter), "Lighter", Key::Num4, "Paint less ink on the model"),
    (Tool::Paint(Brush::Bare), "Bare", Key::Num5, "Paint where the paper is to stay bare"),
    (Tool::Paint(Brush::Larger), "Larger", Key::Num6, "Paint where marks are to be larger"),
    (Tool::Paint(Brush::Smaller), "Smaller", Key::Num7, "Paint where marks are to be smaller"),
    (Tool::Paint(Brush::Comb), "Comb", Key::Num8, "Drag the way that the strokes are to run"),
    (Tool::Paint(Brush::Erase), "Unpaint", Key::Num9, "Take paint off again"),
    (
        Tool::Key,
        "Keys",
        Key::Num0,
        "A key sets a direction, a size or a density at one place. Click to add or select one; drag it or its handle",
    ),
    (Tool::Faces, "Faces", Key::G, "Click the faces that the pattern is to be on, and again to give one up"),
];

const POINTER: [(&str, &str); 5] = [
    ("Drag", "Use the tool; off the model, turn it"),
    ("Right drag", "Move the light"),
    ("Middle or Shift drag", "Pan"),
    ("Wheel", "Zoom to the cursor"),
    ("Drop or paste a file", "Open a model, a sample or a scene"),
];

fn darken(flow: &mut Flow, factor: f32) {
    layers::targets(&mut flow.state).for_each(|(_, layer)| layer.density = (layer.density * factor).clamp(0.1, 8.0));
}

pub fn obey(ui: &Ui, flow: &mut Flow, shown: &mut Shown) {
    if flow.question.is_some() {
        return;
    }
    // A notice has been read by the time of the next click.
    if ui.input(|input| input.pointer.any_pressed()) {
        flow.state.message.take_if(|message| matches!(message, Message::Notice(_)));
    }
    let is_typing = ui.ctx().text_edit_focused();
    let mut commands: Vec<&Command> =
        FILE.iter().chain(EDIT.iter().chain(view(&flow.state)).chain(&OTHERS).filter(|_| !is_typing)).collect();
    // A shortcut is also met with Shift down, so those that need it are asked first.
    commands.sort_by_key(|command| !command.shortcut.modifiers.shift);
    for command in commands {
        // A slow frame may hold several presses of one key, and each counts.
        let (modifiers, key) = (command.shortcut.modifiers, command.shortcut.logical_key);
        for _ in 0..ui.input_mut(|input| input.count_and_consume_key(modifiers, key)) {
            if flow.is_over {
                break;
            }
            (command.run)(flow, shown);
        }
    }
    if is_typing {
        return;
    }
    let is_pressed = |key: Key| ui.input_mut(|input| input.consume_key(PLAIN, key));
    flow.state.tool = TOOLS
        .iter()
        .find(|tool| is_pressed(tool.2) && flow.state.can_use(tool.0))
        .map_or(flow.state.tool, |tool| tool.0);
    if ui.input(|input| input.key_pressed(Key::Escape)) {
        (shown.lists_shortcuts, shown.exporter, flow.state.message, flow.state.key) = Default::default();
    }
    for event in ui.input(|input| input.events.clone()) {
        if let egui::Event::Paste(text) = event {
            flow.paste(&text);
        }
    }
}

pub fn list(ui: &Ui, is_open: &mut bool) {
    let window = egui::Window::new("Shortcuts").open(is_open).collapsible(false).resizable(false).vscroll(true);
    window
        .default_height((ui.ctx().content_rect().height() - 100.0).min(660.0))
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
        .show(ui.ctx(), |ui| {
            let commands = FILE.iter().chain(&EDIT).chain(&VIEW).map(|command| (command.spelled(ui), command.name));
            let tools = std::iter::once(("1 to 9, 0".to_owned(), "The tools, from left to right"));
            let rows: Vec<(String, &str)> = POINTER
                .iter()
                .map(|&(input, action)| (input.to_owned(), action))
                .chain(tools)
                .chain(commands)
                .collect();
            egui::Grid::new("shortcuts").spacing([24.0, 4.0]).striped(true).show(ui, |ui| {
                for (input, action) in rows {
                    ui.strong(input);
                    ui.label(action);
                    ui.end_row();
                }
            });
        });
}

#[cfg(test)]
mod tests {
    use engrain::Scene;

    use super::*;
    use crate::viewer::home::Home;

    #[test]
    fn every_press_in_one_frame_counts() {
        let folder = tempfile::tempdir().unwrap();
        let home = Home::within(Some(folder.path().into())).unwrap();
        let mut flow = Flow::start(Scene::on_model("knot", "stipple"), (None, None), home);
        let event =
            |pressed| egui::Event::Key { key: Key::R, physical_key: None, pressed, repeat: false, modifiers: PLAIN };
        let input = egui::RawInput { events: [true, false, true, false].map(event).into(), ..Default::default() };
        let mut output = egui::Context::default().run_ui(input, |ui| obey(ui, &mut flow, &mut Shown::default()));
        output.textures_delta.clear();
        assert_eq!(flow.state.scene.seed, 3);
    }
}

//! The menus, and the row of tools with their settings.

use egui::{Button, Ui};
use engrain::{Brush, Quantity, Spread};

use super::document::file_name;
use super::flow::{Action, Flow};
use super::panel::widgets::{bare_slider, options};
use super::shortcuts::{self, Command};
use super::shown::Shown;
use super::state::{State, Tool};
use super::{keys, layers};

/// Each with its azimuth and its elevation.
const VIEWS: [(&str, f32, f32); 7] = [
    ("Front", 0.0, 0.0),
    ("Back", 180.0, 0.0),
    ("Left", 270.0, 0.0),
    ("Right", 90.0, 0.0),
    ("Top", 0.0, 90.0),
    ("Bottom", 0.0, -90.0),
    ("Three-quarter", 45.0, 15.0),
];

pub fn bar(ui: &mut Ui, flow: &mut Flow, shown: &mut Shown) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| {
            items(ui, &shortcuts::FILE[..2], flow, shown);
            ui.menu_button("Open Recent", |ui| recent(ui, flow));
            ui.menu_button("Built-in Model", |ui| {
                for name in engrain::built_in_models() {
                    if ui.button(name).clicked() {
                        flow.act(Action::Open(name.into()));
                    }
                }
            });
            ui.separator();
            items(ui, &shortcuts::FILE[2..], flow, shown);
        });
        ui.menu_button("Edit", |ui| items(ui, &shortcuts::EDIT, flow, shown));
        ui.menu_button("View", |ui| {
            for (name, azimuth, elevation) in if flow.state.is_page() { &[][..] } else { &VIEWS }.iter().copied() {
                if ui.button(name).clicked() {
                    flow.state.frame();
                    let camera = &mut flow.state.scene.camera;
                    (camera.azimuth, camera.elevation, camera.roll) = (azimuth, elevation, 0.0);
                }
            }
            ui.separator();
            items(ui, shortcuts::view(&flow.state), flow, shown);
        });
        ui.separator();
        for (tool, name, key, tip) in shortcuts::TOOLS {
            let is_moving_page = tool == Tool::Orbit && flow.state.is_page();
            let (name, tip) = if is_moving_page { ("Move", "Drag to move the page") } else { (name, tip) };
            if !flow.state.can_use(tool) {
                continue;
            }
            ui.selectable_value(&mut flow.state.tool, tool, name).on_hover_text(format!("{tip} ({})", key.name()));
        }
        ui.separator();
        for (command, steps) in shortcuts::EDIT.iter().zip([-1, 1]) {
            let button = ui.add_enabled(flow.state.can_travel(steps), Button::new(command.name));
            if button.on_hover_text(command.spelled(ui)).clicked() {
                (command.run)(flow, shown);
            }
        }
    });
}

fn items(ui: &mut Ui, commands: &[Command], flow: &mut Flow, shown: &mut Shown) {
    for command in commands {
        if ui.add(Button::new(command.name).shortcut_text(command.spelled(ui))).clicked() {
            (command.run)(flow, shown);
        }
    }
}

fn recent(ui: &mut Ui, flow: &mut Flow) {
    let paths = flow.home.recent();
    if paths.is_empty() {
        ui.weak("None yet");
    }
    for path in paths {
        if ui.button(file_name(&path)).on_hover_text(path.display().to_string()).clicked() {
            flow.act(Action::Open(path));
        }
    }
}

/// The settings of the tool in hand, on a model or a page whose diagonal is `size`.
pub fn tool_settings(ui: &mut Ui, state: &mut State, size: f64) {
    ui.spacing_mut().slider_width = 70.0;
    ui.horizontal_wrapped(|ui| {
        ui.set_min_height(22.0);
        ui.set_row_height(22.0);
        match state.tool {
            Tool::Paint(brush) => brush_settings(ui, state, brush),
            Tool::Key => key_settings(ui, state, size),
            Tool::Faces => face_settings(ui, state),
            Tool::Leader => {
                drop(ui.weak("Click the place that the leader is to point at. Drag off the model to turn it."))
            }
            _ if state.is_page() => drop(ui.weak("Drag to move the page. The wheel zooms, and F fits it again.")),
            _ => {
                drop(ui.weak("Drag to use the tool. The right button moves the light, Shift pans and the wheel zooms."))
            }
        }
    });
}

fn brush_settings(ui: &mut Ui, state: &mut State, brush: Brush) {
    const RADII: [f32; 2] = [4.0, 250.0];
    let kit = &mut state.kit;
    options(
        ui,
        &mut kit.spread,
        &[
            (Spread::Stroke, "Brush", "Paint where the pointer goes"),
            (Spread::Face, "Face", "One click fills a smooth face, up to its creases"),
            (Spread::Part, "Part", "One click fills a whole connected part"),
        ],
    );
    ui.separator();
    options(
        ui,
        &mut kit.is_for_all,
        &[(true, "All layers", "Paint for every layer"), (false, "This layer", "Paint for the selected layer alone")],
    );
    ui.separator();
    kit.radius = kit.radius.clamp(RADII[0], RADII[1]);
    if kit.spread == Spread::Stroke {
        ui.add(bare_slider(&mut kit.radius, RADII[0]..=RADII[1]).text("Size"))
            .on_hover_text("The size of the brush ([ and ])");
    }
    if !matches!(brush, Brush::Bare | Brush::Erase | Brush::Comb) {
        ui.add(bare_slider(&mut kit.strength, 0.1..=1.0).text("Strength")).on_hover_text("How much one stroke does");
    }
    let paint = layers::paint(state);
    if ui.add_enabled(!paint.is_empty(), Button::new("Clear")).on_hover_text("Take off all of this paint").clicked() {
        paint.clear();
    }
}

fn face_settings(ui: &mut Ui, state: &mut State) {
    options(
        ui,
        &mut state.kit.chooses_bare,
        &[(false, "Only", "The pattern is only on the faces that are clicked"), (true, "Except", "Those stay bare")],
    );
    ui.separator();
    options(
        ui,
        &mut state.kit.is_for_all,
        &[(true, "All layers", "Choose for every layer"), (false, "This layer", "Choose for the selected layer alone")],
    );
    ui.separator();
    let count = layers::faces(state).map(|rules| rules.len()).max().unwrap_or(0);
    if ui.add_enabled(count > 0, Button::new("Clear")).on_hover_text("Choose none").clicked() {
        layers::faces(state).for_each(Vec::clear);
    }
    ui.weak(format!("{count} chosen. Click a face, or drag to turn the model."));
}

fn key_settings(ui: &mut Ui, state: &mut State, size: f64) {
    options(
        ui,
        &mut state.kit.key,
        &[
            (None, "Direction", "A new key turns the pattern"),
            (Some(Quantity::Scale), "Size", "A new key changes the size of the marks"),
            (Some(Quantity::Density), "Density", "A new key changes how close the marks are"),
            (Some(Quantity::Weight), "Weight", "A new key changes the ink of each mark"),
        ],
    );
    ui.separator();
    let Some(key) = keys::selected(state) else {
        return drop(ui.weak("Click to add a key, or to select one."));
    };
    ui.add(bare_slider(&mut key.radius, 0.01 * size..=size).text("Reach")).on_hover_text("How far the key reaches");
    if let Some(factor) = keys::factor(key) {
        ui.add(bare_slider(factor, 0.1..=5.0).show_value(true).text("Factor")).on_hover_text("1 changes nothing");
    }
    if ui.button("Delete").on_hover_text("Remove the selected key").clicked() {
        keys::remove(state);
    }
}

//! The keyboard, and the overlay that lists it.

use egui::{Key, Modifiers, Ui};
use engrain::Projection;

use super::shown::Shown;
use super::state::{State, Tool};

pub const TOOLS: [(Tool, &str, Key); 5] = [
    (Tool::Orbit, "Orbit", Key::Num1),
    (Tool::Light, "Light", Key::Num2),
    (Tool::Direction, "Direction", Key::Num3),
    (Tool::Scale, "Scale", Key::Num4),
    (Tool::Density, "Density", Key::Num5),
];

const HELP: [(&str, &str); 17] = [
    ("Drag", "Use the tool: orbit, move the light, or place a key"),
    ("Right drag", "Move the light"),
    ("Middle or Shift drag", "Pan"),
    ("Wheel", "Zoom to the cursor"),
    ("1 to 5", "Orbit, light, direction key, scale key, density key"),
    ("F", "Frame the model"),
    ("P", "Perspective or orthographic"),
    ("S, O", "Shaded model, outlines"),
    ("W, V", "Wireframe, direction field"),
    ("C", "Cutting plane"),
    ("Up, Down", "Denser, sparser"),
    ("R", "Next seed"),
    ("Ctrl+Z, Ctrl+Y", "Undo, redo"),
    ("Ctrl+S, Ctrl+E", "Save the scene, export"),
    ("Ctrl+Q", "Quit"),
    ("H, Esc", "Show this help; dismiss it and any message"),
    ("Drop a file", "Open a model, a sample or a scene"),
];

pub fn keys(ui: &Ui, state: &mut State, shown: &mut Shown) {
    let typing = ui.ctx().text_edit_focused();
    let chord = |modifiers: Modifiers, key: Key| ui.input_mut(|input| input.consume_key(modifiers, key));
    let pressed = |key: Key| !typing && chord(Modifiers::NONE, key);
    shown.wants_quit |= chord(Modifiers::COMMAND, Key::Q);
    shown.wants_export |= chord(Modifiers::COMMAND, Key::E);
    if chord(Modifiers::COMMAND, Key::S) {
        state.save();
    }
    for (modifiers, key, steps) in [
        (Modifiers::COMMAND | Modifiers::SHIFT, Key::Z, 1),
        (Modifiers::COMMAND, Key::Y, 1),
        (Modifiers::COMMAND, Key::Z, -1),
    ] {
        if !typing && chord(modifiers, key) {
            state.travel(steps);
        }
    }
    state.tool = TOOLS.iter().find(|tool| pressed(tool.2)).map_or(state.tool, |tool| tool.0);
    state.help ^= pressed(Key::H) || pressed(Key::F1);
    state.aids.wireframe ^= pressed(Key::W);
    state.shows_field ^= pressed(Key::V);
    state.scene.seed += u64::from(pressed(Key::R));
    state.scene.model.iter_mut().for_each(|model| {
        (model.shaded, model.outline) = (model.shaded ^ pressed(Key::S), model.outline ^ pressed(Key::O))
    });
    if pressed(Key::C) {
        state.aids.cut = state.aids.cut.xor(Some(0.0));
    }
    if pressed(Key::F) {
        state.frame();
    }
    if pressed(Key::P) {
        let projection = &mut state.scene.camera.projection;
        *projection =
            if *projection == Projection::Perspective { Projection::Orthographic } else { Projection::Perspective };
    }
    for (_, factor) in [(Key::ArrowUp, 1.25), (Key::ArrowDown, 0.8)].into_iter().filter(|&(key, _)| pressed(key)) {
        state.layer_mut().into_iter().for_each(|layer| layer.density = (layer.density * factor).clamp(0.1, 8.0));
    }
    if !typing && ui.input(|input| input.key_pressed(Key::Escape)) {
        (state.help, state.message) = (false, None);
    }
}

pub fn overlay(ui: &Ui, state: &mut State) {
    let window = egui::Window::new("Keys")
        .open(&mut state.help)
        .collapsible(false)
        .resizable(false)
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]);
    window.show(ui.ctx(), |ui| {
        egui::Grid::new("keys").spacing([24.0, 6.0]).striped(true).show(ui, |ui| {
            for (keys, action) in HELP {
                ui.strong(keys);
                ui.label(action);
                ui.end_row();
            }
        });
    });
}

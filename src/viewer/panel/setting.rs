//! What the ink is drawn on and seen by: the paper, the model, its light, its lines and the camera.

use clap::ValueEnum;
use egui::Ui;
use engrain::{Colour, Lamp, LineKind};
use glam::DVec3;

use super::widgets::{amount, bare_slider, choice, colour_or, file, flag, grid, name_of, number_or, row};
use crate::viewer::flow::{Action, Errand, Flow};
use crate::viewer::lamp;
use crate::viewer::state::State;

/// For a model whose diagonal is `size`.
pub fn model(ui: &mut Ui, flow: &mut Flow, size: f64) {
    let (state, mut errand) = (&mut flow.state, None);
    grid(ui, "model", |ui| {
        row(ui, "Paper", "The colour behind the drawing", |ui| colour_or(ui, &mut state.scene.paper, Colour::WHITE));
        row(ui, "Up", "Which of the model's axes points up", |ui| up(ui, state));
        let (paper, model) = (state.scene.paper.unwrap_or(Colour::WHITE), state.scene.model.get_or_insert_default());
        row(ui, "Model", "The colour of the model under its ink", |ui| colour_or(ui, &mut model.colour, paper));
        flag(ui, &mut model.shaded, "Shaded", "Shade the model itself a little, under its ink");
        amount(
            ui,
            "Own tone",
            "How much the model's own colours darken the drawing",
            &mut model.colour_tone,
            0.0..=1.0,
        );
        if row(ui, "Texture", "A picture that colours the model", |ui| file(ui, "texture", &mut model.texture, [])) {
            errand = Some(Errand::Texture);
        }
        if row(ui, "Solid", "A volume that the model is carved from", |ui| {
            file(ui, "solid", &mut model.solid, engrain::built_in_solids())
        }) {
            errand = Some(Errand::Solid);
        }
        if model.solid.is_some() {
            row(ui, "Its size", "The length of the volume's longest side, in the model's units", |ui| {
                number_or(ui, &mut model.solid_size, size, 0.05 * size..=4.0 * size)
            });
        }
    });
    errand.into_iter().for_each(|errand| flow.act(Action::Choose(errand)));
}

fn up(ui: &mut Ui, state: &mut State) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for (name, axis) in [
        ("x", DVec3::X),
        ("y", DVec3::Y),
        ("z", DVec3::Z),
        ("-x", DVec3::NEG_X),
        ("-y", DVec3::NEG_Y),
        ("-z", DVec3::NEG_Z),
    ] {
        let model = state.scene.model.get_or_insert_default();
        if ui.selectable_label(DVec3::from(model.up) == axis, name).clicked() {
            model.auto_up = Some(false);
            state.stand(axis.into());
        }
    }
}

pub fn light(ui: &mut Ui, state: &mut State) {
    /// The strength of a second lamp, which only opens the shadows.
    const FILL: f32 = 0.3;
    let was_lit = state.scene.light.lamps.as_ref().is_none_or(|lamps| !lamps.is_empty());
    let (mut is_lit, towards_eye) = (was_lit, engrain::interactive::camera_axes(&state.scene)[2].map(f64::from));
    let (light, model) = (&mut state.scene.light, state.scene.model.get_or_insert_default());
    grid(ui, "light", |ui| {
        flag(ui, &mut is_lit, "Denser in the shade", "Without this, the pattern is even all over");
        flag(ui, &mut light.shadows, "Cast shadows", "One part of the model shades another");
        flag(ui, &mut model.ground, "Shadow on the ground", "Draw the model's shadow under it");
        amount(ui, "Ambient", "Light from all round, which opens the darks", &mut light.ambient, 0.0..=1.0);
        amount(ui, "Hollows", "How much hollows and corners darken", &mut light.occlusion, 0.0..=2.0);
        let Some(lamps) = light.lamps.as_mut().filter(|lamps| !lamps.is_empty()) else { return };
        let mut number = 0;
        lamps.retain_mut(|lamp| {
            number += 1;
            row(ui, &format!("Lamp {number}"), "Its strength. The Light tool moves the first", |ui| {
                ui.add(bare_slider(&mut lamp.strength, 0.0..=2.0));
                number == 1 || !ui.small_button("×").clicked()
            })
        });
        if row(ui, "", "Add a lamp where the camera is now", |ui| ui.button("Add a Lamp")).clicked() {
            let mut lamp = Lamp::towards(towards_eye);
            lamp.strength = FILL;
            lamps.push(lamp);
        }
    });
    if is_lit != was_lit {
        state.scene.light.lamps = (!is_lit).then(Vec::new);
        lamp::pin(&mut state.scene);
    }
}

pub fn lines(ui: &mut Ui, flow: &mut Flow) {
    let model = flow.state.scene.model.get_or_insert_default();
    let usual = [LineKind::Contours, LineKind::Creases, LineKind::Borders, LineKind::Intersections];
    ui.horizontal_wrapped(|ui| {
        for kind in LineKind::value_variants() {
            let mut is_drawn = model.outline && model.lines.as_deref().unwrap_or(&usual).contains(kind);
            let help = kind.to_possible_value().and_then(|value| value.get_help().map(ToString::to_string));
            if ui.checkbox(&mut is_drawn, name_of(kind)).on_hover_text(help.unwrap_or_default()).changed() {
                let mut kinds = if model.outline { model.lines.take().unwrap_or(usual.to_vec()) } else { Vec::new() };
                kinds.retain(|other| other != kind);
                kinds.extend(is_drawn.then_some(*kind));
                (model.lines, model.outline) = (Some(kinds), true);
            }
        }
        ui.checkbox(&mut model.hidden_lines, "hidden edges").on_hover_text("Draw what is behind, dashed");
    });
    let mut wants_file = false;
    grid(ui, "lines", |ui| {
        amount(ui, "Detail", "How many feature lines there are", &mut model.detail, 0.2..=5.0);
        amount(ui, "Width", "In thousandths of the picture's height", &mut model.outline_width, 0.3..=6.0);
        amount(ui, "Halo", "A bare strip behind a part that passes in front of another", &mut model.halo, 0.0..=15.0);
        row(ui, "Crease", "Faces that meet at more degrees than this form a crease", |ui| {
            number_or(ui, &mut model.crease_angle, 42.0, 1.0..=180.0)
        });
        row(ui, "Colour", "The colour of the lines", |ui| colour_or(ui, &mut model.outline_colour, Colour::BLACK));
        let hands = ["pen-hatch", "brush", "etching", "gouge"];
        wants_file = row(ui, "Hand", "Draw the lines with the strokes of a sample", |ui| {
            file(ui, "hand", &mut model.outline_sample, hands)
        });
    });
    if wants_file {
        flow.act(Action::Choose(Errand::OutlineSample));
    }
}

pub fn camera(ui: &mut Ui, state: &mut State) {
    let camera = &mut state.scene.camera;
    grid(ui, "camera", |ui| {
        row(ui, "Projection", "How depth is shown", |ui| choice(ui, "projection", &mut camera.projection));
        row(ui, "Lens", "The angle that the picture's height takes in, in degrees", |ui| {
            number_or(ui, &mut camera.fov, 20.0, 5.0..=120.0)
        });
        amount(ui, "Azimuth", "Degrees round the model", &mut camera.azimuth, 0.0..=360.0);
        amount(ui, "Elevation", "Degrees above the horizon", &mut camera.elevation, -90.0..=90.0);
        amount(ui, "Roll", "Degrees by which the camera leans", &mut camera.roll, -180.0..=180.0);
        flag(ui, &mut state.aids.wireframe, "Wireframe", "Show the model's triangles");
        flag(ui, &mut state.shows_field, "Direction field", "Show the way that the selected layer runs");
    });
}

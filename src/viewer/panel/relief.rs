//! The settings of a relief.

use egui::Ui;
use engrain::Relief;

use super::widgets::{choice, flag, grid, length, optional_choice, options, row};
use crate::viewer::state::State;

/// For a model whose diagonal is `size`.
pub fn show(ui: &mut Ui, state: &mut State, size: f64) {
    /// A new relief is about this share of the diagonal high.
    const USUAL: f64 = 0.005;
    let scene = &mut state.scene;
    grid(ui, "relief", |ui| {
        let before = scene.relief.map_or(0.0, |relief| relief.height.value.signum());
        let (mut sign, kinds) =
            (before, [(0.0, "Flat", "Ink"), (1.0, "Raised", "Marks stand out"), (-1.0, "Carved", "Marks are cut in")]);
        row(ui, "Marks", "What the marks are made of", |ui| options(ui, &mut sign, &kinds));
        if sign != before {
            let mut usual = Relief::default();
            usual.height.value = format!("{:.0e}", USUAL * size).parse().unwrap_or(USUAL * size);
            scene.relief = Some(scene.relief.unwrap_or(usual)).filter(|_| sign != 0.0);
            scene.relief.iter_mut().for_each(|relief| relief.height.value = relief.height.value.copysign(sign));
        }
        let Some(relief) = &mut scene.relief else { return };
        let mut height = Some(relief.height);
        row(ui, "Height", "In the model's units, or with its own, such as 0.6mm", |ui| length(ui, &mut height));
        relief.height = height.unwrap_or(relief.height);
        if let Some(layer) = scene.layers.get_mut(state.layer) {
            row(ui, "This layer", "The selected layer's own height", |ui| length(ui, &mut layer.relief));
        }
        row(ui, "Profile", "The shape of the marks' edges", |ui| choice(ui, "profile", &mut relief.profile));
        row(ui, "Margin", "A bare strip on each side of a sharp edge", |ui| length(ui, &mut relief.margin));
        row(ui, "Tolerance", "How far outlines may stray. More gives a smaller file", |ui| {
            length(ui, &mut relief.tolerance)
        });
        row(ui, "Unit", "What the model's lengths are in", |ui| {
            optional_choice(ui, "relief unit", &mut scene.print.unit)
        });
        flag(ui, &mut relief.flat_base, "Flat base", "Keep the face that the model stands on bare");
        flag(ui, &mut relief.follows_light, "Follows the light", "Marks are denser in the shade, as ink is");
    });
}

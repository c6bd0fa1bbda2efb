//! The list of layers, topmost first.

use egui::{Button, Ui};
use engrain::Colour;

use super::widgets::{choice, colour_or, flag, grid, row, words};
use crate::viewer::layers;
use crate::viewer::state::State;

pub fn show(ui: &mut Ui, state: &mut State) {
    let titles = layers::titles(&state.scene.layers);
    for (number, layer) in state.scene.layers.iter_mut().enumerate().rev() {
        ui.horizontal(|ui| {
            let mut is_shown = !layer.hidden;
            ui.checkbox(&mut is_shown, "").on_hover_text("Show or hide this layer");
            layer.hidden = !is_shown;
            if ui
                .add(Button::selectable(number == state.layer, &titles[number]).truncate())
                .on_hover_text("Select this layer")
                .clicked()
            {
                (state.layer, state.key) = (number, None);
            }
        });
    }
    let (count, current) = (state.scene.layers.len(), state.layer);
    let fewest = usize::from(state.is_page());
    ui.horizontal(|ui| {
        let mut button = |name: &str, tip: &str, is_possible: bool| {
            ui.add_enabled(is_possible, Button::new(name)).on_hover_text(tip).clicked()
        };
        if button("Add", "Add a layer on top", true) {
            layers::add(state);
        }
        if button("Remove", "Remove the selected layer", current < count && count > fewest) {
            state.scene.layers.remove(current);
        }
        if button("Raise", "Draw it over the next", current + 1 < count) {
            layers::shift(state, 1);
        }
        if button("Lower", "Draw it under the one before", current > 0) {
            layers::shift(state, -1);
        }
    });
    let is_page = state.is_page();
    let Some(layer) = state.layer_mut() else { return };
    grid(ui, "layer", |ui| {
        let usual = layers::title(layer);
        row(ui, "Name", "What the layer is called here and in SVG files", |ui| words(ui, &mut layer.name, &usual));
        row(ui, "Ink", "The colour of its marks", |ui| colour_or(ui, &mut layer.colour, Colour::BLACK));
        if !is_page {
            flag(ui, &mut layer.tinted, "The model's colours", "Each mark takes the colour of the model under it");
            row(ui, "On", "What it is drawn on", |ui| choice(ui, "on", &mut layer.on));
        }
    });
}

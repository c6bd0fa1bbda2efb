//! The first things to reach for: pictures to click, then size, darkness, contrast and direction.

use std::path::Path;

use clap::ValueEnum;
use egui::{Color32, Sense, Stroke, Ui};
use engrain::interactive::LayerSummary;
use engrain::{Field, Layer};

use super::widgets::{bare_slider, choice_among, grid, options, row, slider};
use crate::viewer::canvas::WHOLE;
use crate::viewer::shown::Shown;
use crate::viewer::state::State;
use crate::viewer::{gallery, layers};

/// The others follow a model's form, and on a page are all the same as the first.
const FLAT_FIELDS: [Field; 4] = [Field::Up, Field::Around, Field::Radial, Field::Keys];

/// Pictures of the styles, or else of the samples.
pub fn gallery(ui: &mut Ui, state: &mut State, shown: &Shown, of_styles: bool) {
    /// In points: the side of a style's picture and of a sample's, and the room for a style's name.
    const SIDES: [f32; 2] = [66.0, 32.0];
    const CAPTION: f32 = 14.0;
    let side = SIDES[usize::from(!of_styles)];
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(3.0);
        // A page has no outlines, which are all that the last style draws.
        let is_page = state.is_page();
        for entry @ (_, name) in
            gallery::entries().filter(|entry| entry.0 == of_styles && !(is_page && entry.1 == "line"))
        {
            let (rect, response) =
                ui.allocate_exact_size(egui::vec2(side, side + if of_styles { CAPTION } else { 0.0 }), Sense::click());
            let (square, painter) = (egui::Rect::from_min_size(rect.min, egui::Vec2::splat(side)), ui.painter());
            let picture = shown.gallery.get(&entry);
            // A sample is shown at half its size, which leaves room for part of it.
            let part = if of_styles { WHOLE } else { WHOLE.scale_from_center(0.6) };
            if let Some(picture) = picture {
                painter.image(picture.id(), square, part, Color32::WHITE);
            }
            let is_current = !of_styles && state.layer_mut().is_some_and(|layer| layer.sample == Path::new(name));
            let edge = if is_current || response.hovered() {
                Stroke::new(2.0, ui.visuals().selection.stroke.color)
            } else {
                Stroke::new(1.0, Color32::from_gray(190))
            };
            painter.rect_stroke(square, 0.0, edge, egui::StrokeKind::Inside);
            if of_styles {
                painter.text(
                    rect.center_bottom(),
                    egui::Align2::CENTER_BOTTOM,
                    name,
                    egui::FontId::proportional(11.0),
                    ui.visuals().text_color(),
                );
            }
            let tip = |ui: &mut Ui| {
                ui.label(name);
                picture.into_iter().for_each(|picture| drop(ui.image(picture)));
            };
            match response.on_hover_ui(tip).clicked() {
                true if of_styles => layers::use_style(state, name),
                true => layers::use_sample(state, Path::new(name)),
                false => {}
            }
        }
    });
}

/// They show the current layer, and change every layer in proportion.
pub fn marks(ui: &mut Ui, state: &mut State, summaries: &[LayerSummary]) {
    let Some(current) = state.layer_mut().cloned() else { return drop(ui.weak("There is no layer.")) };
    grid(ui, "marks", |ui| {
        if state.scene.layers.len() > 1 {
            let both = [(true, "All layers", "Change them together"), (false, "This layer", "Change the selected one")];
            row(ui, "For", "Which layers these change", |ui| options(ui, &mut state.kit.is_for_all, &both));
        }
        // On a model, marks are as large as the root of the area that each has.
        let (summary, of_count) = (summaries.get(state.layer), |count: f64| count.sqrt().recip());
        let (before, range, resize): (_, _, fn(&mut Layer, _, _)) = if state.is_page() {
            let scale = current.scale.or(summary.map(|summary| summary.scale)).unwrap_or(1.0);
            (scale, layers::SCALES[0]..=layers::SCALES[1], layers::rescale)
        } else {
            let count = current.count.or(summary.map(|summary| summary.count)).unwrap_or(10_000);
            (of_count(count as f64), of_count(layers::COUNTS[1])..=of_count(layers::COUNTS[0]), layers::enlarge)
        };
        let mut size = before;
        row(ui, "Size", "How large the marks are", |ui| {
            if ui.add(bare_slider(&mut size, range)).changed() {
                layers::targets(state).for_each(|(number, layer)| resize(layer, summaries.get(number), size / before));
            }
            if (current.count.is_some() || current.scale.is_some() || current.spacing.or(current.pitch).is_some())
                && ui.small_button("auto").clicked()
            {
                layers::targets(state)
                    .for_each(|(_, layer)| (layer.count, layer.scale, layer.spacing, layer.pitch) = Default::default());
            }
        });
        let mut density = current.density;
        if row(ui, "Darkness", "How close together the marks are", |ui| ui.add(slider(&mut density, 0.1..=8.0)))
            .changed()
        {
            layers::targets(state)
                .for_each(|(_, layer)| layer.density = (layer.density * density / current.density).clamp(0.01, 100.0));
        }
        let (before, mut gamma) = (current.gamma.unwrap_or(1.0), current.gamma.unwrap_or(1.0));
        if row(ui, "Contrast", "Higher opens the lights and keeps the darks; lower evens the tone out", |ui| {
            ui.add(slider(&mut gamma, 0.3..=3.0))
        })
        .changed()
        {
            layers::targets(state).for_each(|(_, layer)| {
                layer.gamma = Some((layer.gamma.unwrap_or(1.0) * gamma / before).clamp(0.1, 10.0))
            });
        }
        let fields = if state.is_page() { &FLAT_FIELDS } else { Field::value_variants() };
        let (mut field, mut angle) = (current.field, current.angle);
        row(ui, "Direction", "What the marks follow", |ui| choice_among(ui, "field", &mut field, fields));
        row(ui, "Angle", "How far they are turned from that, in degrees", |ui| {
            ui.add(slider(&mut angle, -180.0..=180.0).integer())
        });
        for (_, layer) in layers::targets(state) {
            let can_follow = field != Field::Keys || layer.keys.iter().any(|key| key.direction.is_some());
            layer.field = if field != current.field && can_follow { field } else { layer.field };
            layer.angle += angle - current.angle;
        }
    });
}

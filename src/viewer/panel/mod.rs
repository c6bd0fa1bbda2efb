//! The panels on either side of the picture: the pattern on the left, and the rest of the scene on the right.

mod advanced;
pub mod crop;
mod objects;
mod page;
mod pattern;
mod reading;
mod relief;
mod setting;
pub mod sheets;
mod stack;
mod views;
pub mod widgets;

use egui::Ui;
use engrain::Artwork;
use engrain::interactive::Viewport;

use self::widgets::section;
use super::flow::Flow;
use super::shown::Shown;

/// In points.
const WIDTHS: [f32; 2] = [300.0, 260.0];

pub fn left(ui: &mut Ui, flow: &mut Flow, shown: &mut Shown) {
    egui::Panel::left("pattern").exact_size(WIDTHS[0]).resizable(false).show(ui, |ui| {
        ui.spacing_mut().slider_width = 120.0;
        egui::Panel::bottom("status").show(ui, |ui| status(ui, shown));
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let number = flow.state.layer;
            if let Some(layer) = flow.state.layer_mut().filter(|layer| shown.cropper.open(ui, &layer.sample)) {
                section(ui, "Your picture", "The picture that this layer is grown from", true, |ui| {
                    shown.cropper.show(ui, layer, shown.thumbnails.get(number).map(|pair| &pair[1]))
                });
            }
            section(ui, "Draw a patch", "What you draw here is grown over the model or the page", true, |ui| {
                shown.pad.show(ui, flow)
            });
            section(ui, "Styles", "Ready-made stacks of layers", true, |ui| {
                pattern::gallery(ui, &mut flow.state, shown, true)
            });
            section(ui, "Samples", "Patches that come with engrain", true, |ui| {
                pattern::gallery(ui, &mut flow.state, shown, false)
            });
            section(ui, "Marks", "Their size, their tone and the way that they run", true, |ui| {
                pattern::marks(ui, &mut flow.state, &shown.layers)
            });
            section(ui, "Advanced", "Every other setting of the selected layer", false, |ui| {
                advanced::show(ui, flow, shown)
            });
        });
    });
}

pub fn right(ui: &mut Ui, flow: &mut Flow, shown: &mut Shown) {
    egui::Panel::right("scene").exact_size(WIDTHS[1]).resizable(false).show(ui, |ui| {
        ui.spacing_mut().slider_width = 84.0;
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let page = shown.page_size();
            if let Some(exporter) = &mut shown.exporter {
                let stays = exporter.show(ui, flow, &shown.layers, page);
                shown.exporter.take_if(|_| !stays);
                return;
            }
            section(ui, "Layers", "Each is one sample, drawn over those below it", true, |ui| {
                stack::show(ui, &mut flow.state)
            });
            if flow.state.is_page() {
                return section(ui, "Page", "What the ink is drawn on", true, |ui| page::show(ui, flow, page));
            }
            let size = shown.diagonal();
            section(ui, "Paper and model", "What the ink is drawn on", true, |ui| setting::model(ui, flow, size));
            section(ui, "Light", "Where it is dark, there is more ink", true, |ui| setting::light(ui, &mut flow.state));
            section(ui, "Relief", "Raise or carve the marks, for a 3D printer", false, |ui| {
                relief::show(ui, &mut flow.state, size)
            });
            section(ui, "Lines", "Outlines and feature lines", false, |ui| setting::lines(ui, flow));
            section(ui, "Objects", "Further models, and parts with a look of their own", false, |ui| {
                objects::show(ui, flow, &shown.viewport().map(Viewport::names).unwrap_or_default())
            });
            section(ui, "Section", "Cut the model open", false, |ui| views::section(ui, flow, size));
            section(ui, "Sheet", "Several views on one sheet, with words", false, |ui| {
                views::sheet(ui, &mut flow.state)
            });
            section(ui, "Camera", "The lens, and aids that are not exported", false, |ui| {
                setting::camera(ui, &mut flow.state)
            });
        });
    });
}

fn status(ui: &mut Ui, shown: &Shown) {
    ui.add_space(2.0);
    match (&shown.progress, shown.artwork().map(Artwork::stats)) {
        (Some((stage, fraction)), _) => {
            ui.horizontal(|ui| {
                ui.add(egui::ProgressBar::new(*fraction).desired_height(8.0).desired_width(120.0));
                ui.weak(stage);
            });
        }
        (None, Some(stats)) => drop(ui.weak(format!("{} marks, grown in {:.1} s", stats.elements, stats.seconds.grow))),
        (None, None) => drop(ui.weak("Nothing is drawn")),
    }
}

//! The settings of a layer that few pictures need.

use egui::{DragValue, Ui};
use engrain::interactive::LayerSummary;
use engrain::{Colour, Field, Layer, Method, Page, Structure};

use super::reading;
use super::widgets::{amount, choice, colour, file, grid, length, number_or, row, vector_or};
use crate::viewer::document::file_name;
use crate::viewer::flow::{Action, Errand, Flow};
use crate::viewer::layers::{self, COUNTS};
use crate::viewer::shown::Shown;

pub fn show(ui: &mut Ui, flow: &mut Flow, shown: &Shown) {
    let (number, mut errand) = (flow.state.layer, None);
    ui.horizontal(|ui| {
        let pictures = shown.thumbnails.get(number).into_iter().flatten();
        for (picture, tip) in pictures.zip(["The sample", "What engrain sees in it"]) {
            ui.add(egui::Image::new(picture).fit_to_exact_size(egui::vec2(130.0, 110.0))).on_hover_text(tip);
        }
    });
    grid(ui, "advanced", |ui| {
        let seed = DragValue::new(&mut flow.state.scene.seed).range(0..=i64::MAX).speed(0.1);
        row(ui, "Seed", "Another number gives another drawing of the same kind", |ui| ui.add(seed));
        let tip = "Draw marks that were exported as JSON, in place of growing new ones";
        let is_wanted = row(ui, "Saved", tip, |ui| file(ui, "arrangement", &mut flow.state.scene.arrangement, []));
        let (key, page, summary) = (flow.state.key, flow.state.scene.page.clone(), shown.layers.get(number));
        let is_photograph = summary.is_some_and(|summary| summary.structure == Structure::Photograph);
        let Some(layer) = flow.state.layer_mut() else { return };
        growth(ui, layer, summary, page.as_ref());
        direction(ui, layer, shown.page_size());
        tone(ui, layer);
        if page.is_none() {
            pens(ui, layer);
        }
        errand = reading::show(ui, layer, is_photograph, page.is_some())
            .or(places(ui, layer, shown))
            .or(is_wanted.then_some(Errand::Arrangement));
        if let Some(key) = key.and_then(|key| layer.keys.get_mut(key)).filter(|_| is_photograph || page.is_some()) {
            reading::operators(ui, key);
        }
    });
    errand.into_iter().for_each(|errand| flow.act(Action::Choose(errand)));
}

fn growth(ui: &mut Ui, layer: &mut Layer, summary: Option<&LayerSummary>, page: Option<&Page>) {
    let (count, visibility, patch) =
        summary.map_or((10_000, 10.0, 10.0), |summary| (summary.count, summary.visibility, summary.patch));
    row(ui, "Count", "How many marks there would be with no shade", |ui| {
        number_or(ui, &mut layer.count, count, COUNTS[0] as u64..=COUNTS[1] as u64)
    });
    layer.scale.take_if(|_| layer.count.is_some());
    layer.spacing.take_if(|_| layer.count.is_some());
    let tip = "The usual distance between marks, in the model's units or with its own, such as 3mm";
    if row(ui, "Spacing", tip, |ui| length(ui, &mut layer.spacing)) && layer.spacing.is_some() {
        (layer.count, layer.scale, layer.pitch) = (None, None, None);
    }
    layer.pitch.take_if(|_| layer.count.is_some());
    let tip = "The distance from one line to the next, or the length of one brick, such as 215mm";
    if row(ui, "Pitch", tip, |ui| length(ui, &mut layer.pitch)) && layer.pitch.is_some() {
        (layer.count, layer.scale, layer.spacing) = (None, None, None);
    }
    if page.is_none() {
        row(ui, "Draws", "Which part of the tone it draws", |ui| choice(ui, "draws", &mut layer.draws));
        amount(ui, "Fade", "How much is left out over the middle of a wall", &mut layer.fade, 0.0..=1.0);
    }
    amount(ui, "Weight", "How much ink each mark has", &mut layer.weight, 0.1..=4.0);
    amount(
        ui,
        "Variation",
        "How freely like marks trade their size, angle and colour",
        &mut layer.variation,
        0.0..=1.0,
    );
    amount(ui, "Overlap", "By what share of their breadth marks may overlap", &mut layer.overlap, 0.0..=1.0);
    row(ui, "Visibility", "How far a mark sees its neighbours, in the sample's pixels", |ui| {
        number_or(ui, &mut layer.visibility, visibility, 1.0..=500.0)
    });
    row(ui, "Patch", "How much of the sample is copied at once, in its pixels", |ui| {
        number_or(ui, &mut layer.patch, patch, 1.0..=500.0)
    });
    row(ui, "Method", "How marks are chosen and placed", |ui| choice(ui, "method", &mut layer.method));
    if layer.method == Method::Lloyd || page.is_some_and(|page| page.along.is_some()) {
        row(ui, "Rings", "How many rings of neighbours are compared", |ui| {
            number_or(ui, &mut layer.rings, if layer.method == Method::Lloyd { 2 } else { 5 }, 1..=12)
        });
    }
    let mut start = layer.starts.first().cloned();
    row(ui, "Start", "The place from which growth spreads", |ui| {
        vector_or(ui, &mut start, vec![0.0; if page.is_some() { 2 } else { 3 }])
    });
    layer.starts.splice(..layer.starts.len().min(1), start);
}

/// With the size of the `page`, if it is on one.
fn direction(ui: &mut Ui, layer: &mut Layer, page: Option<[f32; 2]>) {
    if let Some(size) = page {
        if matches!(layer.field, Field::Around | Field::Radial) {
            row(ui, "Centre", "The point of the page that the marks go round, or out from", |ui| {
                vector_or(ui, &mut layer.centre, size.map(|side| f64::from(side) / 2.0).to_vec())
            });
        }
        return;
    }
    if layer.field == Field::Hatching {
        row(ui, "Calm", "Higher makes strokes pass over more of the model's bumps", |ui| {
            number_or(ui, &mut layer.calm, 1.0, 0.1..=10.0)
        });
    }
    if matches!(layer.field, Field::Around | Field::Radial | Field::Sections) {
        row(ui, "Axis", "The axis that the marks go round, or across", |ui| {
            vector_or(ui, &mut layer.axis, [0.0, 1.0, 0.0])
        });
        row(ui, "Centre", "A point on it, in the model's coordinates", |ui| {
            vector_or(ui, &mut layer.centre, vec![0.0; 3])
        });
    }
}

fn tone(ui: &mut Ui, layer: &mut Layer) {
    row(ui, "Shading", "How the layer gets lighter", |ui| choice(ui, "shade", &mut layer.shade));
    row(ui, "Cover", "The share of the paper under ink in the darks", |ui| {
        number_or(ui, &mut layer.cover, 0.5, 0.05..=1.5)
    });
    row(ui, "Lightest", "The density in the light, where 1 is the sample's", |ui| {
        number_or(ui, &mut layer.lightest, 0.0, 0.0..=4.0)
    });
    row(ui, "Darkest", "The density in the dark, in place of the cover", |ui| {
        number_or(ui, &mut layer.darkest, 1.0, 0.05..=8.0)
    });
    let [mut from, mut to] = layer.tone_range.unwrap_or([0.0, 1.0]);
    row(ui, "Range", "The darknesses at which the layer begins, and is at its fullest", |ui| {
        let is_moved = ui.add(DragValue::new(&mut from).range(0.0..=to - 0.01).speed(0.005)).changed();
        if ui.add(DragValue::new(&mut to).range(from + 0.01..=1.0).speed(0.005)).changed() || is_moved {
            layer.tone_range = Some([from, to]);
        }
    });
}

fn pens(ui: &mut Ui, layer: &mut Layer) {
    for number in 0..layer.pens.len() {
        let tip = "Marks take whichever pen is nearest to the model's colour";
        let is_removed =
            row(ui, "Pen", tip, |ui| (colour(ui, &mut layer.pens[number]), ui.small_button("×").clicked()).1);
        if is_removed {
            layer.pens.remove(number);
            break;
        }
    }
    if row(ui, "Pens", "Draw the model's colours with a few pens", |ui| ui.button("Add")).clicked() {
        layer.pens.push(Colour::BLACK);
    }
}

/// Where on the model the layer is drawn, and any map that is wanted for that.
fn places(ui: &mut Ui, layer: &mut Layer, shown: &Shown) -> Option<Errand> {
    let names = shown.viewport().map(|viewport| viewport.names()).unwrap_or_default();
    if names.len() > 1 {
        let tip = "The groups, objects or materials to draw on";
        row(ui, "Only on", tip, |ui| some_of(ui, &names, &mut layer.only, "everything"));
        row(ui, "Not on", "Those to keep bare", |ui| some_of(ui, &names, &mut layer.except, "nothing"));
    }
    let mut number = 0;
    layer.maps.retain_mut(|map| {
        number += 1;
        row(ui, "Map", &format!("What the brightness of {} changes", file_name(&map.source)), |ui| {
            choice(ui, &format!("map {number}"), &mut map.controls)
        });
        row(ui, "", "The factor at black and at white", |ui| {
            map.range.iter_mut().for_each(|factor| {
                drop(ui.add(DragValue::new(factor).range(0.05..=10.0).clamp_existing_to_range(false).speed(0.01)))
            });
            !ui.small_button("×").clicked()
        })
    });
    let tip = "Let a picture set size, density or weight; on a model, through its texture coordinates";
    row(ui, "Maps", tip, |ui| {
        let is_wanted = ui.button("Add…").clicked();
        if shown.viewport().is_some() && ui.button("Vertex Colours").clicked() {
            layers::add_map(layer, "vertex-colours".into());
        }
        is_wanted.then_some(Errand::Map)
    })
}

/// A list of `names` to tick. It is called `otherwise` while none is `chosen`.
fn some_of(ui: &mut Ui, names: &[String], chosen: &mut Vec<String>, otherwise: &str) {
    let title = if chosen.is_empty() { otherwise.into() } else { chosen.join(", ") };
    egui::ComboBox::from_id_salt(otherwise).width(130.0).truncate().selected_text(title).show_ui(ui, |ui| {
        for name in names {
            let mut is_on = chosen.contains(name);
            if ui.checkbox(&mut is_on, name).changed() {
                chosen.retain(|other| other != name);
                chosen.extend(is_on.then(|| name.clone()));
            }
        }
    });
}

//! The settings of a page: its size, and the shapes, the paths and the picture that the marks follow.

use egui::{DragValue, Ui};
use engrain::Colour;

use super::sheets;
use super::widgets::{choice, colour_or, file, flag, grid, row};
use crate::viewer::flow::{Action, Errand, Flow, PAGE};
use crate::viewer::stage::PIXELS_PER_MM;

/// In CSS pixels: the bounds on a side.
const SIDES: [f32; 2] = [16.0, 20_000.0];

/// With the size that the page had when it was last `grown`.
pub fn show(ui: &mut Ui, flow: &mut Flow, grown: Option<[f32; 2]>) {
    let (scene, mut errand) = (&mut flow.state.scene, None);
    let Some(page) = &mut scene.page else { return };
    let before = page.size.or(grown).unwrap_or(PAGE);
    let mut size = before;
    grid(ui, "page", |ui| {
        row(ui, "Paper", "The colour behind the drawing", |ui| colour_or(ui, &mut scene.paper, Colour::WHITE));
        row(ui, "Size", "The width and the height, in pixels of which there are 96 to the inch", |ui| {
            for side in &mut size {
                let field = DragValue::new(side).range(SIDES[0]..=SIDES[1]).clamp_existing_to_range(false);
                ui.add(field.speed(2).max_decimals(0).update_while_editing(false));
            }
        });
        if let Some(sheet) = sheets::choose(ui, before.map(|side| side / PIXELS_PER_MM)) {
            size = sheet.map(|side| side * PIXELS_PER_MM);
        }
        for (label, tip, setting, wanted) in [
            ("Inside", "A drawing whose shapes are filled", &mut page.region, Errand::Region),
            ("Along", "A drawing along whose paths the sample is grown, in one row", &mut page.along, Errand::Paths),
            ("Tone", "A picture whose darkness the ink follows", &mut page.tone_map, Errand::ToneMap),
        ] {
            errand = row(ui, label, tip, |ui| file(ui, label, setting, [])).then_some(wanted).or(errand);
        }
        if page.region.is_some() {
            row(ui, "Edge", "What happens to marks at the shapes' outline", |ui| choice(ui, "edge", &mut page.edge));
        } else if page.along.is_none() {
            flag(ui, &mut page.seamless, "Seamless", "Make a tile whose edges meet");
        }
    });
    let has_file = page.region.is_some() || page.along.is_some() || page.tone_map.is_some();
    if size != before || !has_file {
        page.size = Some(size);
    }
    errand.into_iter().for_each(|errand| flow.act(Action::Choose(errand)));
}

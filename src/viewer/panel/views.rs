//! The section, and the sheet of views.

use clap::ValueEnum;
use egui::{DragValue, Ui};
use engrain::{Aspect, Section, Sheet};

use super::widgets::{choice, file, flag, grid, name_of, number_or, pick, row, vector_or, words};
use crate::viewer::flow::{Action, Errand, Flow};
use crate::viewer::state::{State, Tool};
use crate::viewer::views;

/// As many as a section may have.
const MOST_PLANES: usize = 3;

/// For a model whose diagonal is `size`.
pub fn section(ui: &mut Ui, flow: &mut Flow, size: f64) {
    let (scene, mut wants_file) = (&mut flow.state.scene, false);
    let (mut is_cut, next) = (views::is_cut(scene), views::next_plane(scene));
    let middle = glam::DVec3::from(scene.camera.target.unwrap_or_default());
    grid(ui, "section", |ui| {
        flag(ui, &mut is_cut, "Cut the model", "Take away the side that faces the camera (C)");
        let Some(Section { planes, fill, sample, .. }) = &mut scene.section else { return };
        let mut number = 0;
        planes.retain_mut(|plane| {
            number += 1;
            let stays = row(ui, &format!("Plane {number}"), "The way towards the side that is taken away", |ui| {
                plane.normal.iter_mut().for_each(|part| drop(ui.add(DragValue::new(part).speed(0.01).max_decimals(2))));
                number == 1 || !ui.small_button("×").clicked()
            });
            let through = glam::DVec3::from(plane.normal).normalize_or_zero().dot(middle);
            row(ui, "Offset", "How far it is from the origin, in the model's units", |ui| {
                number_or(ui, &mut plane.offset, through, through - size / 2.0..=through + size / 2.0)
            });
            stays
        });
        let add = |ui: &mut Ui| ui.add_enabled(planes.len() < MOST_PLANES, egui::Button::new("Add a Plane"));
        if row(ui, "", "Only what is beyond every plane is taken away, so two cut a quarter out", add).clicked() {
            planes.push(next);
        }
        row(ui, "Fill", "How the faces of the cut are drawn", |ui| choice(ui, "fill", fill));
        wants_file = row(ui, "Sample", "Fill them with a sample instead", |ui| {
            file(ui, "fill sample", sample, engrain::built_in_samples())
        });
    });
    if is_cut != views::is_cut(scene) {
        views::toggle_section(scene);
    }
    if wants_file {
        flow.act(Action::Choose(Errand::SectionSample));
    }
}

pub fn sheet(ui: &mut Ui, state: &mut State) {
    let mut is_sheet = state.scene.sheet.is_some();
    grid(ui, "views", |ui| {
        flag(ui, &mut is_sheet, "Several views", "Put views at one scale on one sheet of paper");
        let Some(sheet) = &mut state.scene.sheet else { return };
        row(ui, "Title", "The words at the head of the sheet", |ui| words(ui, &mut sheet.title, ""));
        flag(ui, &mut sheet.first_angle, "First angle", "Put each view across the front from the side that it shows");
        flag(ui, &mut state.scene.print.scale_bar, "Scale bar", "Draw a bar that shows the scale");
        list_views(ui, sheet);
        list_leaders(ui, sheet);
        let mut is_pointing = state.tool == Tool::Leader;
        let button = |ui: &mut Ui| ui.toggle_value(&mut is_pointing, "Add a Leader");
        if row(ui, "", "Then click the place on the model that it is to point at", button).changed() {
            state.tool = if is_pointing { Tool::Leader } else { Tool::Orbit };
        }
    });
    if is_sheet != state.scene.sheet.is_some() {
        views::toggle_sheet(&mut state.scene);
        state.tool = Tool::Orbit;
    }
}

fn list_views(ui: &mut Ui, sheet: &mut Sheet) {
    let mut number = 0;
    sheet.views.retain_mut(|view| {
        number += 1;
        let stays = row(ui, &format!("View {number}"), "What it shows", |ui| {
            choice(ui, &format!("view {number}"), &mut view.show);
            !ui.small_button("×").clicked()
        });
        row(ui, "", "The words under it", |ui| words(ui, &mut view.caption, "caption"));
        row(
            ui,
            "",
            "Its middle, in millimetres from the top left. Until that is set, it lines up with the others",
            |ui| {
                let mut at = view.at.map(|at| at.map(f64::from));
                vector_or(ui, &mut at, [0.0; 2]);
                view.at = at.map(|at| at.map(|part| part as f32));
            },
        );
        stays
    });
    let names = Vec::from_iter(Aspect::value_variants().iter().map(name_of));
    let picked = row(ui, "Add", "Add a view", |ui| pick(ui, "add view", "a view…", names.iter().map(String::as_str)));
    sheet.views.extend(picked.and_then(|name| Aspect::from_str(name, false).ok()).map(Into::into));
}

fn list_leaders(ui: &mut Ui, sheet: &mut Sheet) {
    let mut number = 0;
    sheet.leaders.retain_mut(|leader| {
        number += 1;
        row(ui, &format!("Leader {number}"), "What it says", |ui| {
            words(ui, &mut leader.text, &number.to_string());
            !ui.small_button("×").clicked()
        })
    });
}

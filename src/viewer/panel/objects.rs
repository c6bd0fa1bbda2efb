//! The objects of the scene: further models, and parts of the model that have a place or a look of their own.

use egui::Ui;
use engrain::{Colour, Object};

use super::widgets::{amount, colour_or, file, grid, length, optional_choice, pick, row, section, vector_or, words};
use crate::viewer::flow::{Action, Errand, Flow};

const NONE: &str = "none";
const GROUND: &str = "ground";
const AXES: [(&str, [f64; 3]); 3] = [("x", [1.0, 0.0, 0.0]), ("y", [0.0, 1.0, 0.0]), ("z", [0.0, 0.0, 1.0])];

/// For a model whose groups, objects and materials have these `parts` as names.
pub fn show(ui: &mut Ui, flow: &mut Flow, parts: &[String]) {
    let (scene, mut errand) = (&mut flow.state.scene, None);
    let names: Vec<String> = scene.objects.iter().map(name).collect();
    let mut removed = None;
    for (number, object) in scene.objects.iter_mut().enumerate() {
        ui.push_id(number, |ui| {
            section(ui, &names[number], "Where it stands, and how it is drawn", false, |ui| {
                grid(ui, "object", |ui| {
                    placing(ui, object, &names[..number]);
                    if look(ui, object) {
                        errand = Some(Errand::ObjectSample(number));
                    }
                });
                if ui.button("Remove").on_hover_text("Take it out of the scene").clicked() {
                    removed = Some(number);
                }
            });
        });
    }
    if let Some(number) = removed {
        scene.objects.remove(number);
        scene.objects.iter_mut().for_each(|object| drop(object.on.take_if(|on| *on == names[number])));
    }
    grid(ui, "objects", |ui| {
        let mut added = None;
        if row(ui, "Add", "Put another model in the scene", |ui| {
            file(ui, "add object", &mut added, engrain::built_in_models())
        }) {
            errand = Some(Errand::Object);
        }
        scene.objects.extend(added.map(Object::of));
        if !parts.is_empty() {
            let picked = row(ui, "Part", "Give a part of the model a place or a look of its own", |ui| {
                pick(ui, "part", NONE, parts.iter().map(String::as_str))
            });
            scene.objects.extend(picked.map(|part| Object { parts: vec![part.into()], ..Default::default() }));
        }
        if let Some(model) = scene.model.as_mut().filter(|_| !scene.objects.is_empty()) {
            let ways = [("if they overlap", None), ("always", Some(true)), ("never", Some(false))];
            row(ui, "In a row", "When the objects are stood side by side", |ui| {
                among(ui, "row", &mut model.row, &ways)
            });
        }
    });
    errand.into_iter().for_each(|errand| flow.act(Action::Choose(errand)));
}

/// What other objects know it by.
fn name(object: &Object) -> String {
    let of_file =
        object.source.as_ref().and_then(|source| source.file_stem()).map(|stem| stem.to_string_lossy().into());
    object.name.clone().or(object.parts.first().cloned()).or(of_file).unwrap_or_default()
}

/// A list of named values.
fn among<T: PartialEq + Clone>(ui: &mut Ui, id: &str, value: &mut T, all: &[(&str, T)]) {
    let current = all.iter().find(|(_, own)| own == value).map_or("other", |(name, _)| name);
    let picked = pick(ui, id, current, all.iter().map(|(name, _)| *name));
    if let Some((_, own)) = all.iter().find(|(name, _)| Some(*name) == picked) {
        *value = own.clone();
    }
}

/// It may stand on any of the `earlier` objects.
fn placing(ui: &mut Ui, object: &mut Object, earlier: &[String]) {
    row(ui, "Name", "What layers and other objects call it", |ui| {
        let usual = name(object);
        words(ui, &mut object.name, &usual)
    });
    row(ui, "Place", "Where the middle of its base is", |ui| vector_or(ui, &mut object.place, [0.0; 3]));
    let supports = std::iter::once(GROUND).chain(earlier.iter().map(String::as_str));
    let mut supports = Vec::from_iter(supports.map(|name| (name, Some(name.to_owned()))));
    supports.insert(0, ("nothing", None));
    row(ui, "Stands on", "What it is lowered or raised onto", |ui| among(ui, "on", &mut object.on, &supports));
    amount(ui, "Turn", "Degrees about the upright", &mut object.turn, -180.0..=180.0);
    row(ui, "Size", "Its longest side, with a unit or without", |ui| length(ui, &mut object.size));
    let mut ups = Vec::from_iter(AXES.map(|(name, axis)| (name, Some(axis))));
    ups.insert(0, ("auto", None));
    row(ui, "Up", "Which way is up in its file", |ui| among(ui, "up", &mut object.up, &ups));
    row(ui, "Unit", "What its file's lengths are in", |ui| optional_choice(ui, "unit", &mut object.unit));
}

/// Says whether the user wants to choose a file for its sample.
fn look(ui: &mut Ui, object: &mut Object) -> bool {
    let mut styles = Vec::from_iter(engrain::built_in_styles().map(|name| (name, Some(name.to_owned()))));
    styles.insert(0, (NONE, None));
    row(ui, "Style", "A style in place of the scene's layers", |ui| among(ui, "style", &mut object.style, &styles));
    let wants_file = row(ui, "Sample", "A sample in place of the scene's layers", |ui| {
        file(ui, "sample", &mut object.sample, engrain::built_in_samples())
    });
    row(ui, "Ink", "The colour of its marks", |ui| colour_or(ui, &mut object.colour, Colour::BLACK));
    row(ui, "Lines", "The colour of its lines", |ui| colour_or(ui, &mut object.outline_colour, Colour::BLACK));
    wants_file
}

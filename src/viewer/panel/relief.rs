//! The settings of a relief.

use egui::{DragValue, Ui};
use engrain::{Layer, Relief};

use super::widgets::{choice, flag, grid, length, optional_choice, options, row, toggle};
use crate::viewer::state::State;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Flat,
    Raised,
    Carved,
    Through,
}

const KINDS: [(Kind, &str, &str); 4] = [
    (Kind::Flat, "Flat", "Ink"),
    (Kind::Raised, "Raised", "Marks stand out"),
    (Kind::Carved, "Carved", "Marks are cut in"),
    (Kind::Through, "Through", "The pattern is cut right through the wall"),
];

impl Kind {
    fn of(relief: Option<Relief>) -> Self {
        match relief {
            None => Self::Flat,
            Some(relief) if relief.through => Self::Through,
            Some(relief) if relief.height.value < 0.0 => Self::Carved,
            Some(_) => Self::Raised,
        }
    }
}

/// For a model whose diagonal is `size`.
pub fn show(ui: &mut Ui, state: &mut State, size: f64) {
    /// A new relief is about this share of the diagonal high.
    const USUAL: f64 = 0.005;
    let scene = &mut state.scene;
    grid(ui, "relief", |ui| {
        let before = Kind::of(scene.relief);
        let mut kind = before;
        row(ui, "Marks", "What the marks are made of", |ui| ui.horizontal_wrapped(|ui| options(ui, &mut kind, &KINDS)));
        if kind != before {
            let mut usual = Relief::default();
            usual.height.value = format!("{:.0e}", USUAL * size).parse().unwrap_or(USUAL * size);
            scene.relief = Some(scene.relief.unwrap_or(usual)).filter(|_| kind != Kind::Flat);
        }
        let Some(relief) = &mut scene.relief else { return };
        relief.through = kind == Kind::Through;
        if relief.through {
            (relief.two_colour, relief.multi_colour, scene.export.marks_only) = (false, false, false);
            row(ui, "Strut", "The least width that is left between holes", |ui| length(ui, &mut relief.strut));
        } else {
            if kind != before {
                relief.height.value = relief.height.value.copysign(if kind == Kind::Carved { -1.0 } else { 1.0 });
            }
            heights(ui, relief, scene.layers.get_mut(state.layer));
        }
        row(ui, "Margin", "A bare strip on each side of a sharp edge", |ui| length(ui, &mut relief.margin));
        row(ui, "Tolerance", "How far the solid may stray. More gives a smaller file", |ui| {
            length(ui, &mut relief.tolerance)
        });
        row(ui, "Unit", "What the model's lengths are in", |ui| {
            optional_choice(ui, "relief unit", &mut scene.print.unit)
        });
        flag(ui, &mut relief.flat_base, "Flat base", "Keep the face that the model stands on bare");
        flag(ui, &mut relief.follows_light, "Follows the light", "Marks are denser in the shade, as ink is");
    });
}

/// Those of marks that are raised or carved, and of the selected `layer`.
fn heights(ui: &mut Ui, relief: &mut Relief, layer: Option<&mut Layer>) {
    /// In degrees: what most printers can build with no support.
    const USUAL_OVERHANG: f32 = 45.0;
    let mut height = Some(relief.height);
    row(ui, "Height", "In the model's units, or with its own, such as 0.6mm", |ui| length(ui, &mut height));
    relief.height = height.unwrap_or(relief.height);
    let tip = "The shape of the marks' edges. While it is square, a height map is grey";
    row(ui, "Profile", tip, |ui| choice(ui, "profile", &mut relief.profile));
    if let Some(layer) = layer {
        row(ui, "This layer", "The selected layer's own height", |ui| length(ui, &mut layer.relief));
        row(ui, "", "The selected layer's own profile", |ui| optional_choice(ui, "own profile", &mut layer.profile));
        flag(ui, &mut layer.invert, "Invert", "Make dark high, where brightness is height");
    }
    row(ui, "Fade", "The distance over which it sinks towards the border of its faces", |ui| {
        length(ui, &mut relief.fade)
    });
    row(ui, "Overhang", "Slope the undersides of marks to this many degrees from upright", |ui| {
        toggle(ui, &mut relief.overhang, "", || USUAL_OVERHANG);
        relief
            .overhang
            .iter_mut()
            .for_each(|degrees| drop(ui.add(DragValue::new(degrees).range(10.0..=89.0).suffix("°"))));
    });
    flag(
        ui,
        &mut relief.two_colour,
        "Two colours",
        "Make the marks a second body: raised, or if carved, a flush inlay",
    );
    flag(ui, &mut relief.multi_colour, "Many colours", "Make a body of each colour of each layer");
}

//! How a layer's sample is read, and what is done to the marks of a photograph.

use egui::Ui;
use engrain::{Colour, Key, Layer, Operator};

use super::widgets::{choice, colour, colour_or, file, flag, number_or, optional_choice, options, pick, row};
use crate::viewer::flow::Errand;

/// Each with its name. Light parts grow, dark parts grow, light specks go, dark specks go, and one colour grows or shrinks.
const OPERATORS: [(&str, Operator); 6] = [
    ("dilate", Operator::Dilate),
    ("erode", Operator::Erode),
    ("open", Operator::Open),
    ("close", Operator::Close),
    ("expand", Operator::Expand(Colour::BLACK)),
    ("contract", Operator::Contract(Colour::BLACK)),
];

/// Gives the errand for any file that is wanted.
pub fn show(ui: &mut Ui, layer: &mut Layer, is_photograph: bool, is_page: bool) -> Option<Errand> {
    row(ui, "Drawn as", "What the sample is a drawing of", |ui| optional_choice(ui, "structure", &mut layer.structure));
    let answers = [
        (None, "auto", "Tell from the sample"),
        (Some(true), "yes", "Its edges meet"),
        (Some(false), "no", "It is a patch"),
    ];
    row(ui, "Tile", "Whether the sample repeats", |ui| options(ui, &mut layer.wrap, &answers));
    row(ui, "Motifs", "Marks nearer than this, in the sample's pixels, are one motif", |ui| {
        number_or(ui, &mut layer.group_distance, 0.0, 0.0..=50.0)
    });
    let is_of_pixels = layer.sample.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg"));
    if !(is_of_pixels || is_photograph || layer.trace) {
        return None;
    }
    if is_photograph && is_page {
        row(ui, "Gaps", "What shows between the photograph's marks", |ui| choice(ui, "gaps", &mut layer.gaps));
    }
    row(ui, "Ground", "The colour between the marks of the photograph", |ui| {
        colour_or(ui, &mut layer.background, Colour::WHITE)
    });
    row(ui, "Threshold", "How far a mark's colour is from the ground's", |ui| {
        number_or(ui, &mut layer.threshold, 0.15, 0.01..=1.0)
    });
    flag(ui, &mut layer.trace, "Trace it", "Turn the photograph's marks into flat shapes");
    row(ui, "Mask", "A picture that is white on the photograph's marks", |ui| file(ui, "mask", &mut layer.mask, []))
        .then_some(Errand::Mask)
}

pub fn operators(ui: &mut Ui, key: &mut Key) {
    let tip = "Each step changes the marks round the selected key by one pixel";
    key.operators.retain_mut(|operator| {
        let kind = std::mem::discriminant(&*operator);
        let name = OPERATORS.iter().find(|known| std::mem::discriminant(&known.1) == kind).map_or("", |known| known.0);
        row(ui, name, tip, |ui| {
            if let Operator::Expand(own) | Operator::Contract(own) = operator {
                colour(ui, own);
            }
            !ui.small_button("×").clicked()
        })
    });
    let picked = row(ui, "Reshape", tip, |ui| pick(ui, "operator", "add a step", OPERATORS.map(|known| known.0)));
    key.operators.extend(OPERATORS.iter().filter(|known| Some(known.0) == picked).map(|known| known.1));
}

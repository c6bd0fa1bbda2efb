//! Choosing a size of paper by its name, and which way round it is.

use egui::Ui;
use engrain::Plot;

use super::widgets::{options, pick, row};

/// In millimetres, upright.
const SHEETS: [(&str, [f32; 2]); 9] = [
    ("A6", [105.0, 148.0]),
    ("A5", [148.0, 210.0]),
    ("A4", Plot::A4),
    ("A3", [297.0, 420.0]),
    ("A2", [420.0, 594.0]),
    ("A1", [594.0, 841.0]),
    ("A0", [841.0, 1189.0]),
    ("Letter", [215.9, 279.4]),
    ("Tabloid", [279.4, 431.8]),
];

/// Two rows of a grid. Gives the size in millimetres, if it has been changed from `before`.
pub fn choose(ui: &mut Ui, before: [f32; 2]) -> Option<[f32; 2]> {
    let (mut upright, mut is_wide) = ([before[0].min(before[1]), before[0].max(before[1])], before[0] > before[1]);
    let named = SHEETS.iter().find(|sheet| (0..2).all(|axis| (sheet.1[axis] - upright[axis]).abs() < 1.0));
    let current = named.map_or(format!("{:.0} x {:.0} mm", before[0], before[1]), |sheet| sheet.0.to_owned());
    let picked = row(ui, "Sheet", "The size on paper", |ui| pick(ui, "sheet", &current, SHEETS.map(|sheet| sheet.0)));
    upright = SHEETS.iter().find(|sheet| Some(sheet.0) == picked).map_or(upright, |sheet| sheet.1);
    row(ui, "", "Which way round the sheet is", |ui| {
        options(ui, &mut is_wide, &[(false, "Portrait", "Taller than wide"), (true, "Landscape", "Wider than tall")])
    });
    let size = if is_wide { [upright[1], upright[0]] } else { upright };
    (size != before).then_some(size)
}

//! Choosing a size of paper by its name, and which way round it is.

use egui::Ui;
use engrain::Plot;

use super::widgets::{options, pick, row};

const SHEETS: [&str; 9] = ["A6", "A5", "A4", "A3", "A2", "A1", "A0", "Letter", "Tabloid"];

/// Two rows of a grid. Gives the size in millimetres, if it has been changed from `before`.
pub fn choose(ui: &mut Ui, before: [f32; 2]) -> Option<[f32; 2]> {
    let (mut upright, mut is_wide) = ([before[0].min(before[1]), before[0].max(before[1])], before[0] > before[1]);
    let is_like = |sheet: [f32; 2]| (0..2).all(|axis| (sheet[axis] - upright[axis]).abs() < 1.0);
    let named = SHEETS.into_iter().find(|name| Plot::sheet_named(name).is_some_and(is_like));
    let current = named.map_or(format!("{:.0} x {:.0} mm", before[0], before[1]), str::to_owned);
    let picked = row(ui, "Sheet", "The size on paper", |ui| pick(ui, "sheet", &current, SHEETS));
    upright = picked.and_then(Plot::sheet_named).unwrap_or(upright);
    row(ui, "", "Which way round the sheet is", |ui| {
        options(ui, &mut is_wide, &[(false, "Portrait", "Taller than wide"), (true, "Landscape", "Wider than tall")])
    });
    let size = if is_wide { [upright[1], upright[0]] } else { upright };
    (size != before).then_some(size)
}

//! The controls that the panels are made of. Each says what it does when the pointer rests on it.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::ValueEnum;
use egui::emath::Numeric;
use egui::{CollapsingHeader, ComboBox, DragValue, Grid, Sense, Slider, Ui};
use engrain::{Colour, Length};

use crate::viewer::document::file_name;

const AUTO: &str = "auto";

pub fn section(ui: &mut Ui, title: &str, tip: &str, is_open: bool, rows: impl FnOnce(&mut Ui)) {
    let header = CollapsingHeader::new(egui::RichText::new(title).strong()).default_open(is_open);
    header.show_unindented(ui, rows).header_response.on_hover_text(tip);
}

pub fn grid(ui: &mut Ui, name: &str, rows: impl FnOnce(&mut Ui)) {
    Grid::new(name).num_columns(2).min_col_width(62.0).show(ui, rows);
}

pub fn row<T>(ui: &mut Ui, label: &str, tip: &str, content: impl FnOnce(&mut Ui) -> T) -> T {
    let (label, content) = (ui.label(label), ui.horizontal(content));
    // Made last, it lies over the controls, and so is hovered along with them.
    ui.interact(label.rect.union(content.response.rect), label.id.with("tip"), Sense::hover()).on_hover_text(tip);
    ui.end_row();
    content.inner
}

pub fn flag(ui: &mut Ui, value: &mut bool, label: &str, tip: &str) {
    row(ui, "", tip, |ui| ui.checkbox(value, label));
}

/// A box that sets a setting to its `usual` value, or to none.
pub fn toggle<T>(ui: &mut Ui, setting: &mut Option<T>, label: &str, usual: impl FnOnce() -> T) {
    let mut is_on = setting.is_some();
    if ui.checkbox(&mut is_on, label).changed() {
        *setting = is_on.then(usual);
    }
}

/// A few values side by side, each with its name and what it does.
pub fn options<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, all: &[(T, &str, &str)]) {
    all.iter().for_each(|&(option, name, tip)| drop(ui.selectable_value(value, option, name).on_hover_text(tip)));
}

/// A slider that leaves a value from a file alone until it is moved.
pub fn slider<T: Numeric>(value: &mut T, range: RangeInclusive<T>) -> Slider<'_> {
    let is_ratio = range.start().to_f64() > 0.0;
    Slider::new(value, range).clamping(egui::SliderClamping::Edits).logarithmic(is_ratio).max_decimals(if is_ratio {
        3
    } else {
        2
    })
}

pub fn bare_slider<T: Numeric>(value: &mut T, range: RangeInclusive<T>) -> Slider<'_> {
    slider(value, range).show_value(false).max_decimals_opt(None).smart_aim(false)
}

pub fn amount<T: Numeric>(ui: &mut Ui, label: &str, tip: &str, value: &mut T, range: RangeInclusive<T>) {
    row(ui, label, tip, |ui| ui.add(slider(value, range)));
}

fn hand_back<T>(ui: &mut Ui, setting: &mut Option<T>) {
    if setting.is_some() && ui.small_button("×").clicked() {
        *setting = None;
    }
}

/// A slider for a setting that is `decided` until it is moved, with a button that hands it back.
pub fn number_or<T: Numeric>(ui: &mut Ui, setting: &mut Option<T>, decided: T, range: RangeInclusive<T>) {
    let mut value = setting.unwrap_or(decided);
    if ui.add(slider(&mut value, range)).changed() {
        *setting = Some(value);
    }
    hand_back(ui, setting);
}

/// Coordinates that are `usual` until they are changed.
pub fn vector_or<T: AsMut<[f64]> + Clone>(ui: &mut Ui, setting: &mut Option<T>, usual: T) {
    let (mut vector, mut is_changed) = (setting.clone().unwrap_or(usual), false);
    for part in vector.as_mut() {
        is_changed |= ui.add(DragValue::new(part).speed(0.01).max_decimals(3)).changed();
    }
    if is_changed {
        *setting = Some(vector);
    }
    hand_back(ui, setting);
}

pub fn pick<'a>(ui: &mut Ui, id: &str, current: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let list = |ui: &mut Ui| {
        names
            .into_iter()
            .fold(None, |picked, name| ui.selectable_label(name == current, name).clicked().then_some(name).or(picked))
    };
    ComboBox::from_id_salt(id)
        .width(130.0)
        .height(500.0)
        .truncate()
        .selected_text(current)
        .show_ui(ui, list)
        .inner
        .flatten()
}

pub fn name_of<T: ValueEnum>(value: &T) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// The `offered` values, each with the command line's help for it.
fn list<T: ValueEnum + Copy + PartialEq>(ui: &mut Ui, value: &mut Option<T>, offered: &[T]) {
    for &variant in offered {
        let help = variant.to_possible_value().and_then(|value| value.get_help().map(ToString::to_string));
        ui.selectable_value(value, Some(variant), name_of(&variant)).on_hover_text(help.unwrap_or_default());
    }
}

pub fn choice<T: ValueEnum + Copy + PartialEq>(ui: &mut Ui, id: &str, value: &mut T) {
    choice_among(ui, id, value, T::value_variants());
}

pub fn choice_among<T: ValueEnum + Copy + PartialEq>(ui: &mut Ui, id: &str, value: &mut T, offered: &[T]) {
    let mut chosen = Some(*value);
    ComboBox::from_id_salt(id)
        .width(130.0)
        .height(500.0)
        .selected_text(name_of(value))
        .show_ui(ui, |ui| list(ui, &mut chosen, offered));
    *value = chosen.unwrap_or(*value);
}

pub fn optional_choice<T: ValueEnum + Copy + PartialEq>(ui: &mut Ui, id: &str, setting: &mut Option<T>) {
    let current = setting.as_ref().map_or(AUTO.into(), name_of);
    ComboBox::from_id_salt(id).width(130.0).height(500.0).selected_text(current).show_ui(ui, |ui| {
        ui.selectable_value(setting, None, AUTO);
        list(ui, setting, T::value_variants());
    });
}

/// A length that is typed, with a unit or without; or none, while the field is empty. Says whether it was changed.
pub fn length(ui: &mut Ui, setting: &mut Option<Length>) -> bool {
    let (before, id) = (*setting, ui.next_auto_id().with("length"));
    let mut text = ui
        .data(|data| data.get_temp::<String>(id))
        .unwrap_or_else(|| before.map(|length| length.to_string()).unwrap_or_default());
    let field = ui.add(egui::TextEdit::singleline(&mut text).id(id).hint_text(AUTO).desired_width(80.0));
    // Half a number would be another size altogether, so it counts only once it is finished.
    if field.lost_focus() {
        *setting = if text.trim().is_empty() { None } else { text.parse().ok().or(before) };
    }
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
    } else {
        ui.data_mut(|data| data.remove::<String>(id));
    }
    *setting != before
}

/// A line of text, or none while it is empty and shows the `usual`.
pub fn words(ui: &mut Ui, setting: &mut Option<String>, usual: &str) {
    let mut text = setting.clone().unwrap_or_default();
    if ui.add(egui::TextEdit::singleline(&mut text).hint_text(usual).desired_width(130.0)).changed() {
        *setting = Some(text).filter(|text| !text.is_empty());
    }
}

/// A swatch, and the colour in hex, which may be typed or pasted. Says whether it was changed.
pub fn colour(ui: &mut Ui, value: &mut Colour) -> bool {
    let (before, [red, green, blue, alpha]) = (*value, value.0);
    let mut channels = [red, green, blue];
    if ui.color_edit_button_srgb(&mut channels).changed() {
        *value = Colour([channels[0], channels[1], channels[2], if alpha == 0 { 255 } else { alpha }]);
    }
    let id = ui.next_auto_id().with("hex");
    let typed = ui.data(|data| data.get_temp::<String>(id)).filter(|_| ui.memory(|memory| memory.has_focus(id)));
    let mut text = typed.unwrap_or_else(|| value.to_string());
    if ui.add(egui::TextEdit::singleline(&mut text).id(id).desired_width(68.0)).changed() {
        *value = text.trim().parse().or_else(|_| format!("#{}", text.trim()).parse()).unwrap_or(*value);
    }
    ui.data_mut(|data| data.insert_temp(id, text));
    *value != before
}

pub fn colour_or(ui: &mut Ui, setting: &mut Option<Colour>, usual: Colour) {
    let mut value = setting.unwrap_or(usual);
    if colour(ui, &mut value) {
        *setting = Some(value);
    }
    hand_back(ui, setting);
}

/// A file or one of `built_ins`, or none. Says whether the user wants to choose a file.
pub fn file(
    ui: &mut Ui,
    id: &str,
    setting: &mut Option<PathBuf>,
    built_ins: impl IntoIterator<Item = &'static str>,
) -> bool {
    const NONE: &str = "none";
    const CHOOSE: &str = "a file…";
    let picked =
        pick(ui, id, &setting.as_deref().map_or(NONE.into(), file_name), [NONE, CHOOSE].into_iter().chain(built_ins));
    if let Some(name) = picked.filter(|&name| name != CHOOSE) {
        *setting = (name != NONE).then(|| name.into());
    }
    picked == Some(CHOOSE)
}

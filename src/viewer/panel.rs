//! The panel of settings beside the picture.

use std::ops::RangeInclusive;
use std::path::Path;

use clap::ValueEnum;
use egui::{CollapsingHeader, ComboBox, Grid, Slider, Ui};
use engrain::interactive::LayerSummary;
use engrain::{Colour, Field, Layer, LineKind, Structure};

use super::help::TOOLS;
use super::lamp;
use super::shown::Shown;
use super::state::{Message, State, Tool};

const WIDTH: f32 = 310.0;

pub fn show(ui: &mut Ui, state: &mut State, shown: &mut Shown) {
    egui::Panel::left("settings").exact_size(WIDTH).resizable(false).show(ui, |ui| {
        ui.spacing_mut().slider_width = 120.0;
        egui::Panel::bottom("status").show(ui, |ui| status(ui, shown));
        tools(ui, state);
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            section(ui, "Model", true, |ui| model(ui, state));
            section(ui, "Layers", true, |ui| layers(ui, state, shown));
            section(ui, "Light", false, |ui| light(ui, state));
            section(ui, "Lines", false, |ui| lines(ui, state));
            section(ui, "View", false, |ui| view(ui, state));
            section(ui, "Save and export", false, |ui| files(ui, state, shown));
        });
    });
}

fn section(ui: &mut Ui, title: &str, open: bool, rows: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(egui::RichText::new(title).strong()).default_open(open).show_unindented(ui, rows);
}

fn grid(ui: &mut Ui, name: &str, rows: impl FnOnce(&mut Ui)) {
    Grid::new(name).num_columns(2).min_col_width(62.0).show(ui, rows);
}

fn row<T>(ui: &mut Ui, label: &str, content: impl FnOnce(&mut Ui) -> T) -> T {
    ui.label(label);
    let result = ui.horizontal(content).inner;
    ui.end_row();
    result
}

/// A slider that leaves a value from a file alone until it is moved.
fn slider<T: egui::emath::Numeric>(value: &mut T, range: RangeInclusive<T>) -> Slider<'_> {
    Slider::new(value, range).clamping(egui::SliderClamping::Edits)
}

/// A slider for a setting that is `decided` until it is moved, with a button that hands it back.
fn automatic<T: egui::emath::Numeric>(ui: &mut Ui, setting: &mut Option<T>, decided: T, range: RangeInclusive<T>) {
    let mut value = setting.unwrap_or(decided);
    if ui.add(slider(&mut value, range).logarithmic(true)).changed() {
        *setting = Some(value);
    }
    if setting.is_some() && ui.small_button("auto").clicked() {
        *setting = None;
    }
}

fn pick<'a>(ui: &mut Ui, id: &str, current: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let list = |ui: &mut Ui| {
        names
            .into_iter()
            .fold(None, |picked, name| ui.selectable_label(name == current, name).clicked().then_some(name).or(picked))
    };
    ComboBox::from_id_salt(id)
        .width(170.0)
        .height(500.0)
        .truncate()
        .selected_text(current)
        .show_ui(ui, list)
        .inner
        .flatten()
}

fn name_of<T: ValueEnum>(value: &T) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn choice<T: ValueEnum + Copy>(ui: &mut Ui, id: &str, value: &mut T) {
    let names: Vec<String> = T::value_variants().iter().map(name_of).collect();
    *value = pick(ui, id, &name_of(value), names.iter().map(String::as_str))
        .and_then(|name| T::from_str(name, false).ok())
        .unwrap_or(*value);
}

fn structure(ui: &mut Ui, setting: &mut Option<Structure>) {
    const FOUND: &str = "auto";
    let names: Vec<String> = Structure::value_variants().iter().map(name_of).collect();
    let current = setting.as_ref().map_or(FOUND.into(), name_of);
    if let Some(name) = pick(ui, "structure", &current, [FOUND].into_iter().chain(names.iter().map(String::as_str))) {
        *setting = Structure::from_str(name, false).ok();
    }
}

fn colour(ui: &mut Ui, setting: &mut Option<Colour>, usual: Colour) {
    let [red, green, blue, _] = setting.unwrap_or(usual).0;
    let mut channels = [red, green, blue];
    if ui.color_edit_button_srgb(&mut channels).changed() {
        *setting = Some(Colour([channels[0], channels[1], channels[2], 255]));
    }
    if setting.is_some() && ui.small_button("auto").clicked() {
        *setting = None;
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn tools(ui: &mut Ui, state: &mut State) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        TOOLS.iter().for_each(|&(tool, name, _)| drop(ui.selectable_value(&mut state.tool, tool, name)))
    });
    ui.horizontal(|ui| {
        for (name, steps) in [("Undo", -1), ("Redo", 1)] {
            if ui.add_enabled(state.can_travel(steps), egui::Button::new(name)).clicked() {
                state.travel(steps);
            }
        }
        if ui.button("Frame").clicked() {
            state.frame();
        }
        state.help ^= ui.button("Keys (H)").clicked();
    });
    if matches!(state.tool, Tool::Scale | Tool::Density) {
        ui.add(slider(&mut state.strength, 0.2..=4.0).logarithmic(true).text("factor of new keys"));
    }
    ui.separator();
}

fn model(ui: &mut Ui, state: &mut State) {
    grid(ui, "model", |ui| {
        let current = state.scene.model.as_ref().map(|model| file_name(&model.source)).unwrap_or_default();
        row(ui, "Model", |ui| pick(ui, "model", &current, engrain::built_in_models()))
            .into_iter()
            .for_each(|name| state.open(Path::new(name)));
        row(ui, "Open", |ui| {
            let id = ui.scope_id().with("path");
            let mut path: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
            let field = ui.add(
                egui::TextEdit::singleline(&mut path).hint_text("type a path, or drop a file").desired_width(210.0),
            );
            if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) && !path.trim().is_empty() {
                state.open(Path::new(std::mem::take(&mut path).trim()));
            }
            ui.data_mut(|data| data.insert_temp(id, path));
        });
        if let Some(Err(error)) = row(ui, "Style", |ui| pick(ui, "style", "choose...", engrain::built_in_styles()))
            .map(|style| state.scene.apply_style(style))
        {
            state.message = Some(Message::Error(error.to_string()));
        }
        let model = state.scene.model.get_or_insert_default();
        let solid = model.solid.as_deref().map_or("none".into(), file_name);
        if let Some(name) =
            row(ui, "Solid", |ui| pick(ui, "solid", &solid, ["none"].into_iter().chain(engrain::built_in_solids())))
        {
            model.solid = (name != "none").then(|| name.into());
        }
        row(ui, "Up", |ui| {
            for (name, axis) in [("x", 0), ("y", 1), ("z", 2)] {
                if ui.selectable_value(&mut model.up, glam::DVec3::AXES[axis].to_array(), name).clicked() {
                    model.auto_up = Some(false);
                }
            }
        });
        row(ui, "Seed", |ui| ui.add(egui::DragValue::new(&mut state.scene.seed).range(0..=i64::MAX).speed(0.1)));
    });
}

fn layers(ui: &mut Ui, state: &mut State, shown: &Shown) {
    ui.horizontal_wrapped(|ui| {
        (0..state.scene.layers.len())
            .for_each(|number| drop(ui.selectable_value(&mut state.layer, number, format!(" {} ", number + 1))));
        if ui.button("Add").clicked() {
            state.layer = state.scene.layers.len();
            state.scene.layers.push(Layer::of("hatch"));
        }
        if state.layer_mut().is_some() && ui.button("Remove").clicked() {
            state.scene.layers.remove(state.layer);
        }
    });
    let Some(current) = state.layer_mut().map(|layer| file_name(&layer.sample)) else { return };
    let summary = shown.layers.get(state.layer);
    if let Some((pictures, summary)) = shown.thumbnails.get(state.layer).zip(summary) {
        ui.horizontal(|ui| {
            pictures.iter().for_each(|picture| {
                drop(ui.add(egui::Image::new(picture).fit_to_exact_size(egui::vec2(108.0, 108.0))))
            });
            ui.label(format!("{} group{}", summary.groups, if summary.groups == 1 { "" } else { "s" }));
        });
    }
    grid(ui, "layer", |ui| {
        row(ui, "Sample", |ui| pick(ui, "sample", &current, engrain::built_in_samples()))
            .into_iter()
            .for_each(|name| state.open(Path::new(name)));
        state.layer_mut().into_iter().for_each(|layer| layer_rows(ui, layer, summary));
    });
}

fn layer_rows(ui: &mut Ui, layer: &mut Layer, summary: Option<&LayerSummary>) {
    let (count, visibility, patch) =
        summary.map_or((10_000, 10.0, 10.0), |summary| (summary.count, summary.visibility, summary.patch));
    row(ui, "Count", |ui| automatic(ui, &mut layer.count, count, 100..=500_000));
    layer.scale.take_if(|_| layer.count.is_some());
    row(ui, "Density", |ui| ui.add(slider(&mut layer.density, 0.1..=8.0).logarithmic(true)));
    row(ui, "Weight", |ui| ui.add(slider(&mut layer.weight, 0.1..=4.0).logarithmic(true)));
    row(ui, "Visibility", |ui| automatic(ui, &mut layer.visibility, visibility, 1.0..=500.0));
    row(ui, "Patch", |ui| automatic(ui, &mut layer.patch, patch, 1.0..=500.0));
    row(ui, "Variation", |ui| ui.add(slider(&mut layer.variation, 0.0..=1.0)));
    row(ui, "Drawn as", |ui| structure(ui, &mut layer.structure));
    row(ui, "Method", |ui| choice(ui, "method", &mut layer.method));
    row(ui, "Field", |ui| choice(ui, "field", &mut layer.field));
    if layer.field == Field::Hatching {
        row(ui, "Calm", |ui| automatic(ui, &mut layer.calm, 1.0, 0.1..=10.0));
    }
    row(ui, "Angle", |ui| ui.add(slider(&mut layer.angle, -180.0..=180.0)));
    row(ui, "Shading", |ui| choice(ui, "shade", &mut layer.shade));
    row(ui, "Darkest", |ui| automatic(ui, &mut layer.darkest, 1.0, 0.2..=8.0));
    row(ui, "Gamma", |ui| automatic(ui, &mut layer.gamma, 1.0, 0.3..=3.0));
    row(ui, "Ink", |ui| {
        colour(ui, &mut layer.colour, Colour::BLACK);
        ui.checkbox(&mut layer.tinted, "The model's");
    });
    if !layer.keys.is_empty() && row(ui, "Keys", |ui| ui.button(format!("Remove all {}", layer.keys.len())).clicked()) {
        layer.keys.clear();
        layer.field = if layer.field == Field::Keys { Field::Up } else { layer.field };
    }
}

fn light(ui: &mut Ui, state: &mut State) {
    let mut lit = state.scene.light.lamps.as_ref().is_none_or(|lamps| !lamps.is_empty());
    if ui.checkbox(&mut lit, "Denser in the shade").changed() {
        state.scene.light.lamps = (!lit).then(Vec::new);
        lamp::pin(&mut state.scene);
    }
    let (light, model) = (&mut state.scene.light, state.scene.model.get_or_insert_default());
    ui.checkbox(&mut light.shadows, "Cast shadows");
    ui.checkbox(&mut model.ground, "Shadow on the ground");
    grid(ui, "light", |ui| {
        row(ui, "Ambient", |ui| ui.add(slider(&mut light.ambient, 0.0..=1.0)));
        row(ui, "Occlusion", |ui| ui.add(slider(&mut light.occlusion, 0.0..=2.0)));
        row(ui, "Colour", |ui| ui.add(slider(&mut model.colour_tone, 0.0..=1.0)));
        row(ui, "Crease", |ui| automatic(ui, &mut model.crease_angle, 42.0, 1.0..=180.0));
    });
}

fn lines(ui: &mut Ui, state: &mut State) {
    let model = state.scene.model.get_or_insert_default();
    let usual = [LineKind::Contours, LineKind::Creases, LineKind::Borders, LineKind::Intersections];
    ui.horizontal_wrapped(|ui| {
        for kind in LineKind::value_variants() {
            let mut is_drawn = model.outline && model.lines.as_deref().unwrap_or(&usual).contains(kind);
            if ui.checkbox(&mut is_drawn, name_of(kind)).changed() {
                let mut kinds = if model.outline { model.lines.take().unwrap_or(usual.to_vec()) } else { Vec::new() };
                kinds.retain(|other| other != kind);
                kinds.extend(is_drawn.then_some(kind));
                (model.lines, model.outline) = (Some(kinds), true);
            }
        }
        ui.checkbox(&mut model.hidden_lines, "hidden edges");
    });
    grid(ui, "lines", |ui| {
        row(ui, "Detail", |ui| ui.add(slider(&mut model.detail, 0.2..=5.0).logarithmic(true)));
        row(ui, "Width", |ui| ui.add(slider(&mut model.outline_width, 0.3..=6.0).logarithmic(true)));
        row(ui, "Halo", |ui| ui.add(slider(&mut model.halo, 0.0..=15.0)));
        row(ui, "Colour", |ui| colour(ui, &mut model.outline_colour, Colour::BLACK));
    });
}

fn view(ui: &mut Ui, state: &mut State) {
    let model = state.scene.model.get_or_insert_default();
    ui.horizontal_wrapped(|ui| {
        for (toggle, name) in [
            (&mut model.shaded, "Shaded"),
            (&mut model.outline, "Outline"),
            (&mut state.aids.wireframe, "Wireframe"),
            (&mut state.shows_field, "Field"),
        ] {
            ui.checkbox(toggle, name);
        }
    });
    grid(ui, "view", |ui| {
        row(ui, "Projection", |ui| choice(ui, "projection", &mut state.scene.camera.projection));
        row(ui, "Paper", |ui| colour(ui, &mut state.scene.paper, Colour::WHITE));
        row(ui, "Cut", |ui| {
            let (mut cutting, mut depth) = (state.aids.cut.is_some(), state.aids.cut.unwrap_or(0.0));
            ui.checkbox(&mut cutting, "");
            ui.add_enabled(cutting, slider(&mut depth, -1.0..=1.0));
            state.aids.cut = cutting.then_some(depth);
        });
    });
}

fn files(ui: &mut Ui, state: &mut State, shown: &mut Shown) {
    let field = |ui: &mut Ui, text: &mut String, action: &str| {
        ui.add(egui::TextEdit::singleline(text).desired_width(160.0));
        ui.button(action).clicked()
    };
    grid(ui, "files", |ui| {
        if row(ui, "Scene", |ui| field(ui, &mut state.scene_file, "Save")) {
            state.save();
        }
        shown.wants_export |= row(ui, "File", |ui| field(ui, &mut state.export_file, "Export"));
        let path = Path::new(&state.export_file).to_owned();
        let current = path.extension().unwrap_or_default().to_string_lossy();
        if let Some(format) =
            row(ui, "Format", |ui| pick(ui, "format", &current, ["png", "svg", "pdf", "obj", "glb", "stl", "json"]))
        {
            state.export_file = path.with_extension(format).display().to_string();
        }
    });
    let (mut plot, mut bake) = (state.scene.plot.is_some(), state.scene.export.bake.is_some());
    if ui.checkbox(&mut plot, "Draw for a pen plotter").changed() {
        state.scene.plot = plot.then(Default::default);
    }
    if ui.checkbox(&mut bake, "Bake the ink to a texture").changed() {
        state.scene.export.bake = bake.then(|| Path::new(&state.export_file).with_extension("texture.png"));
    }
    ui.add_enabled(!bake, egui::Checkbox::new(&mut state.scene.export.marks_only, "Leave the model out of 3D files"));
    state.scene.export.marks_only &= !bake;
}

fn status(ui: &mut Ui, shown: &Shown) {
    ui.add_space(4.0);
    match (&shown.progress, shown.viewport().map(|viewport| viewport.artwork().stats())) {
        (Some((stage, fraction)), _) => {
            drop(ui.add(egui::ProgressBar::new(*fraction).desired_height(15.0).text(stage.as_str())))
        }
        (None, Some(stats)) => drop(ui.label(format!("{} elements", stats.elements))),
        (None, None) => drop(ui.label("Nothing is open")),
    }
    let seconds = shown.viewport().map(|viewport| viewport.artwork().stats().seconds).unwrap_or_default();
    ui.weak(format!("load {:.2} s   analyse {:.2} s   grow {:.2} s", seconds.load, seconds.analyse, seconds.grow));
}

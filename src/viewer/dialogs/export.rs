//! The export dialog. The drawing stays in view beside it, in the frame that it will have.

use std::path::PathBuf;

use egui::{DragValue, Key, Modifiers, Ui};
use engrain::interactive::LayerSummary;
use engrain::{Frames, Plot, Projection, Scene};

use crate::viewer::flow::{Action, Errand, Flow};
use crate::viewer::panel::sheets;
use crate::viewer::panel::widgets::{choice, flag, grid, number_or, optional_choice, options, row, toggle};
use crate::viewer::stage::PIXELS_PER_MM;

/// Each with what it is for.
pub const FORMATS: [(&str, &str); 9] = [
    ("png", "A picture"),
    ("svg", "A vector drawing with hidden lines removed, for an editor or a plotter"),
    ("pdf", "The same drawing, for print"),
    ("obj", "The marks as 3D lines and faces"),
    ("glb", "The marks as 3D faces, for a game engine"),
    ("stl", "The relief, or else the marks as tubes, for a 3D printer"),
    ("3mf", "The same, with units and colours"),
    ("ply", "The same, for a mesh editor"),
    ("json", "Where each mark is"),
];
const OF_A_PAGE: [&str; 4] = ["png", "svg", "pdf", "json"];

const MM_PER_INCH: f32 = 25.4;
/// In pixels: the bounds on a side.
const SIDES: [u32; 2] = [16, 16_000];
/// A sheet is printed at this many pixels to the inch, unless the scene has its own.
const PRINT_DPI: f32 = 300.0;

#[derive(Default)]
pub struct Exporter {
    has_taken_keyboard: bool,
    is_free: bool,
}

impl Exporter {
    /// With the size of the `page`, if that is what is shown. Says whether it stays open.
    pub fn show(&mut self, ui: &mut Ui, flow: &mut Flow, summaries: &[LayerSummary], page: Option<[f32; 2]>) -> bool {
        let mut file = flow.suggestion(Errand::Export);
        let was = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut format = &*was;
        ui.heading("Export");
        let is_offered = |name: &str| !flow.state.is_page() || OF_A_PAGE.contains(&name);
        let offered: Vec<_> =
            FORMATS.into_iter().filter(|own| is_offered(own.0)).map(|(name, tip)| (name, name, tip)).collect();
        ui.horizontal_wrapped(|ui| options(ui, &mut format, &offered));
        if format != was {
            file.set_extension(format);
            flow.settle(|state| state.scene.outputs = vec![file]);
        }
        ui.separator();
        let scene = &mut flow.state.scene;
        match format {
            "png" if let Some(size) = page => grid(ui, "page", |ui| self.page_pixels(ui, scene, size)),
            "svg" | "pdf" if let Some(size) = page => grid(ui, "page plot", |ui| page_plot(ui, scene, size)),
            _ if scene.page.is_some() => {}
            "png" | "svg" | "pdf" => grid(ui, "flat", |ui| self.flat(ui, scene, summaries)),
            "json" => {}
            _ => grid(ui, "geometry", |ui| geometry(ui, scene)),
        }
        ui.separator();
        let [export, close] = ui
            .horizontal(|ui| {
                [
                    ui.button("Export…").on_hover_text("Choose the file (Enter)"),
                    ui.button("Close").on_hover_text("Keep these settings, and write nothing"),
                ]
            })
            .inner;
        if flow.question.is_none()
            && (export.clicked() || ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter)))
        {
            flow.act(Action::Choose(Errand::Export));
        }

        !close.clicked()
    }

    fn flat(&mut self, ui: &mut Ui, scene: &mut Scene, summaries: &[LayerSummary]) {
        let (size, plot) = (scene.camera.size, scene.plot);
        if plot.is_none() {
            self.pixels(ui, scene);
        }
        sheet(ui, scene);
        pen(ui, scene);
        if scene.plot != plot {
            scene.fit_to_sheet();
        }
        if scene.plot.is_none() {
            row(ui, "Pen", "Give every line and dot one width on paper, in millimetres", |ui| {
                toggle(ui, &mut scene.print.pen_width, "", || Plot::default().pen_width);
                scene.print.pen_width.iter_mut().for_each(|width| pen_width(ui, width));
            });
        }
        if matches!(scene.camera.projection, Projection::Orthographic | Projection::Isometric) || scene.sheet.is_some()
        {
            row(ui, "Scale", "A length on the paper over the same on the model: 0.5 is 1:2", |ui| {
                number_or(ui, &mut scene.print.scale, 1.0, 1e-4..=1e4)
            });
            row(ui, "Unit", "What the model's lengths are in", |ui| optional_choice(ui, "unit", &mut scene.print.unit));
            flag(ui, &mut scene.print.scale_bar, "Scale bar", "Draw a bar that shows the scale");
        }
        if scene.sheet.is_none() {
            row(ui, "Turntable", "Write one full turn as numbered pictures", |ui| {
                toggle(ui, &mut scene.frames, "", Default::default);
                if let Some(frames) = &mut scene.frames {
                    ui.add(DragValue::new(&mut frames.count).range(2..=3600).suffix(" frames"));
                }
            });
        }
        scene.frames.iter_mut().for_each(|frames| turntable(ui, frames));
        scene.camera.size = scene.camera.size.map(|side| side.clamp(SIDES[0], SIDES[1]));
        if scene.camera.size != size {
            keep_the_drawing(scene, size, summaries);
        }
    }

    /// The width and the height, of which the first has the keyboard at once.
    fn sides(&mut self, ui: &mut Ui, size: &mut [u32; 2]) {
        row(ui, "Pixels", "The width and the height of the picture. Its marks stay as they are", |ui| {
            for (axis, side) in size.iter_mut().enumerate() {
                // The first pass only measures, and nothing in it can have the keyboard.
                if axis == 0 && ui.is_enabled() && !std::mem::replace(&mut self.has_taken_keyboard, true) {
                    let id = ui.next_auto_id();
                    ui.memory_mut(|memory| memory.request_focus(id));
                }
                let field = DragValue::new(side).range(SIDES[0]..=SIDES[1]).clamp_existing_to_range(false);
                ui.add(field.speed(10).update_while_editing(false));
            }
        });
    }

    /// For a page of `size`, which keeps its shape.
    fn page_pixels(&mut self, ui: &mut Ui, scene: &mut Scene, size: [f32; 2]) {
        let Some(page) = &mut scene.page else { return };
        let before = size.map(|side| (side * page.zoom).round() as u32);
        let mut pixels = before;
        self.sides(ui, &mut pixels);
        if let Some(axis) = (0..2).find(|&axis| pixels[axis] != before[axis]) {
            page.zoom = pixels[axis] as f32 / size[axis];
        }
        // A page's picture shows no pen, and the window should show the picture.
        if scene.plot.is_some() {
            row(ui, "Plotter", "Only SVG and PDF files are drawn for the pen", |ui| {
                toggle(ui, &mut scene.plot, "Draw for a pen", Plot::default)
            });
        }
    }

    fn pixels(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let (before, size) = (scene.camera.size, &mut scene.camera.size);
        self.sides(ui, size);
        flag(ui, &mut self.is_free, "Any shape", "Change the width and the height apart");
        if let Some(axis) = (0..2).find(|&axis| size[axis] != before[axis]).filter(|_| !self.is_free) {
            size[1 - axis] =
                (f64::from(before[1 - axis]) * f64::from(size[axis]) / f64::from(before[axis])).round() as u32;
        }
        row(ui, "Resolution", "Pixels to the inch, which sets the size on paper", |ui| {
            ui.add(DragValue::new(&mut scene.print.dpi).range(24.0..=2400.0).suffix(" dpi"))
        });
    }
}

fn turntable(ui: &mut Ui, frames: &mut Frames) {
    row(ui, "Turning", "What goes round", |ui| choice(ui, "turn", &mut frames.turn));
    let all = [1, frames.count];
    let [mut first, mut last] = frames.range.unwrap_or(all).map(|number| number.min(frames.count));
    row(ui, "Write", "The first and the last frame to write", |ui| {
        ui.add(DragValue::new(&mut first).range(1..=last));
        ui.add(DragValue::new(&mut last).range(first..=frames.count));
    });
    frames.range = Some([first, last]).filter(|&range| range != all);
}

fn pen_width(ui: &mut Ui, width: &mut f32) {
    ui.add(DragValue::new(width).range(0.05..=5.0).speed(0.01).suffix(" mm"));
}

fn pen(ui: &mut Ui, scene: &mut Scene) {
    row(ui, "Plotter", "Make the drawing for a pen of one width, with as little travel as can be", |ui| {
        toggle(ui, &mut scene.plot, "Draw for a pen", Plot::default)
    });
    if let Some(plot) = &mut scene.plot {
        row(ui, "Pen", "The width of the line that the pen draws", |ui| pen_width(ui, &mut plot.pen_width));
        row(ui, "Margin", "The bare border of the sheet", |ui| {
            ui.add(DragValue::new(&mut plot.margin).range(0.0..=50.0).speed(0.2).suffix(" mm"))
        });
    }
}

/// For a page of `size`.
fn page_plot(ui: &mut Ui, scene: &mut Scene, size: [f32; 2]) {
    pen(ui, scene);
    if let Some(plot) = &mut scene.plot {
        let own = size.map(|side| side / PIXELS_PER_MM + 2.0 * plot.margin);
        plot.sheet = sheets::choose(ui, plot.sheet.unwrap_or(own)).or(plot.sheet);
    }
}

/// The sheet and its orientation: a plot's own, or else the size of the picture on paper.
fn sheet(ui: &mut Ui, scene: &mut Scene) {
    let on_paper = scene.camera.size.map(|side| side as f32 / scene.print.dpi * MM_PER_INCH);
    let before = scene.plot.map_or(on_paper, |plot| plot.sheet.unwrap_or(Plot::A4));
    let Some(size) = sheets::choose(ui, before) else { return };
    match &mut scene.plot {
        Some(plot) => plot.sheet = Some(size),
        None => {
            scene.print.dpi = if size != [before[1], before[0]] && scene.print.dpi == engrain::Print::default().dpi {
                PRINT_DPI
            } else {
                scene.print.dpi
            };
            scene.print.size = Some(size);
            scene.camera.size = size.map(|side| (side / MM_PER_INCH * scene.print.dpi).round() as u32);
        }
    }
}

/// After the picture's size has changed from `before`: the marks stay as large on the model, and the model stays in the frame.
fn keep_the_drawing(scene: &mut Scene, before: [u32; 2], summaries: &[LayerSummary]) {
    // A pen sets the size of its own marks.
    let is_plotted = scene.plot.is_some();
    for (layer, summary) in scene.layers.iter_mut().zip(summaries).filter(|_| !is_plotted) {
        layer.scale =
            layer.scale.or((layer.count.is_none() && layer.spacing.or(layer.pitch).is_none()).then_some(summary.scale));
    }
    let shape = |[width, height]: [u32; 2]| (f64::from(width) / f64::from(height)).min(1.0);
    scene.camera.span = scene.camera.span.map(|span| span * shape(before) / shape(scene.camera.size));
}

fn geometry(ui: &mut Ui, scene: &mut Scene) {
    let export = &mut scene.export;
    if scene.relief.is_some_and(|relief| relief.through) {
        export.bake = None;
        return;
    }
    if scene.relief.is_none() {
        row(ui, "Strokes", "The form that strokes take", |ui| optional_choice(ui, "strokes", &mut export.strokes));
        row(ui, "Lift", "How far the marks are raised, in the model's units", |ui| {
            number_or(ui, &mut export.lift, 0.001, 1e-6..=100.0)
        });
    }
    row(ui, "Bake", "Draw the ink into a texture in place of geometry", |ui| {
        toggle(ui, &mut export.bake, "", || PathBuf::from("texture.png"));
        export
            .bake
            .iter()
            .for_each(|_| drop(ui.add(DragValue::new(&mut export.bake_size).range(64..=8192).suffix(" px"))));
    });
    export.marks_only &= export.bake.is_none();
    if export.bake.is_none() {
        flag(ui, &mut export.marks_only, "Marks only", "Leave the model itself out");
    } else {
        flag(ui, &mut export.unwrap, "Unwrap", "Lay out new texture coordinates though the model has some");
    }
}

//! The pad on which a patch is drawn. After each stroke it becomes the sample of the current layer.

use std::path::PathBuf;

use egui::{Color32, Painter, PointerButton, Pos2, Sense, Stroke, Ui};
use glam::{Vec2, Vec3};

use super::flow::Flow;
use super::gesture::{Gesture, Step};
use super::layers;
use super::patch::{self, Patch};

const INK: Color32 = Color32::from_rgb(0x1c, 0x1a, 0x19);
/// In pixels: the least step between two points of a stroke, and the reach of the eraser.
const STEP: f32 = 1.5;
const ERASER: f32 = 6.0;
/// The factors on the pen's width at no pressure and at full.
const PRESSED: [f32; 2] = [0.3, 1.7];

pub struct Pad {
    gesture: Gesture,
    patch: Patch,
    /// The sample that it was last made to show.
    sample: Option<PathBuf>,
    /// The stroke that is being drawn; or none, while the eraser is down.
    drawn: Option<Vec<Vec3>>,
    width: f32,
    erases: bool,
}

impl Default for Pad {
    fn default() -> Self {
        Self {
            gesture: Gesture::default(),
            patch: Patch::default(),
            sample: None,
            drawn: None,
            width: 2.0,
            erases: false,
        }
    }
}

impl Pad {
    pub fn show(&mut self, ui: &mut Ui, flow: &mut Flow) {
        let sample = flow.state.layer_mut().map(|layer| layer.sample.clone());
        if self.sample != sample {
            self.patch =
                sample.as_deref().filter(|path| flow.home.holds(path)).and_then(Patch::read).unwrap_or_default();
            self.sample = sample;
        }
        let (rect, response) = ui.allocate_exact_size(egui::vec2(patch::SIZE.x, patch::SIZE.y), Sense::drag());
        response.on_hover_cursor(egui::CursorIcon::Crosshair);
        let (mut is_changed, mut steps) = (false, Vec::new());
        self.gesture.follow(ui, rect, |step, pressure| steps.push((step, pressure)));
        for (step, pressure) in steps {
            is_changed |= self.take(step, pressure, rect.min);
        }
        self.paint(&ui.painter_at(rect), rect);
        is_changed |= ui.horizontal(|ui| self.controls(ui)).inner;
        if is_changed {
            match flow.home.keep_patch(&self.patch.svg()) {
                Ok(path) => layers::use_sample(&mut flow.state, &path),
                Err(error) => flow.state.complain(&error),
            }
        }
    }

    /// Says whether that finished a change.
    fn take(&mut self, step: Step, pressure: Option<f32>, corner: Pos2) -> bool {
        let place = |at: Pos2| Vec2::new(at.x - corner.x, at.y - corner.y).clamp(Vec2::ZERO, patch::SIZE);
        let width = self.width * pressure.map_or(1.0, |pressure| PRESSED[0] + (PRESSED[1] - PRESSED[0]) * pressure);
        match (step, &mut self.drawn) {
            (Step::Press(at, PointerButton::Primary, _), _) if !self.erases => {
                self.drawn = Some(vec![place(at).extend(width)])
            }
            (Step::Press(at, ..), _) => self.patch.erase([place(at); 2], ERASER),
            (Step::Move(_, to), Some(stroke)) => {
                let last = stroke[stroke.len() - 1];
                // A pen that lifts reports no pressure as it goes.
                let width = if pressure.is_some() { width } else { last.z };
                stroke.extend((last.truncate().distance(place(to)) > STEP).then_some(place(to).extend(width)));
            }
            (Step::Move(from, to), None) => self.patch.erase([from, to].map(place), ERASER),
            (Step::Release, drawn) => {
                self.patch.strokes.extend(drawn.take().map(|stroke| patch::smoothed(&stroke)));
                return self.sample.as_deref().and_then(Patch::read).unwrap_or_default() != self.patch;
            }
        }
        false
    }

    fn paint(&self, painter: &Painter, rect: egui::Rect) {
        painter.rect(rect, 3.0, Color32::WHITE, Stroke::new(1.0, Color32::from_gray(170)), egui::StrokeKind::Inside);
        let point = |at: &Vec3| rect.min + egui::vec2(at.x, at.y);
        for stroke in self.patch.strokes.iter().chain(&self.drawn) {
            let swell = if stroke.len() == 1 { 0.75 } else { 0.5 };
            for at in stroke {
                painter.circle_filled(point(at), swell * at.z, INK);
            }
            for pair in stroke.windows(2) {
                painter
                    .line_segment([point(&pair[0]), point(&pair[1])], Stroke::new(pair[0].z.midpoint(pair[1].z), INK));
            }
        }
        if self.patch.strokes.is_empty() && self.drawn.is_none() {
            let hint = "Draw some hatching, dots or a motif here.\nThe picture is redrawn in your hand.";
            painter.text(
                rect.center(),
                egui::Align2::CENTER_CENTER,
                hint,
                egui::FontId::proportional(13.0),
                Color32::from_gray(130),
            );
        }
    }

    /// Says whether they changed the patch.
    fn controls(&mut self, ui: &mut Ui) -> bool {
        ui.selectable_value(&mut self.erases, false, "Pen").on_hover_text("Draw strokes, or tap for dots");
        ui.selectable_value(&mut self.erases, true, "Eraser")
            .on_hover_text("Rub out whole strokes. The right button does too");
        ui.add(egui::DragValue::new(&mut self.width).range(0.5..=12.0).speed(0.05).max_decimals(1).suffix(" px"))
            .on_hover_text("The width of the pen");
        let is_drawn = !self.patch.strokes.is_empty();
        let undone =
            ui.add_enabled(is_drawn, egui::Button::new("Undo")).on_hover_text("Take back the last stroke").clicked();
        let cleared =
            ui.add_enabled(is_drawn, egui::Button::new("Clear")).on_hover_text("Start the patch again").clicked();
        let kept = if cleared { 0 } else { self.patch.strokes.len() - usize::from(undone) };
        self.patch.strokes.truncate(kept);
        undone || cleared
    }
}

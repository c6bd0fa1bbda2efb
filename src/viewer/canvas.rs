//! The picture of the model or the page, with its frame and whatever the tools show over it.

use egui::{Color32, Painter, Pos2, Rect, Stroke, Ui};
use engrain::{Colour, Spread};

use super::on_stage::OnStage;
use super::shown::Shown;
use super::stage::Stage;
use super::state::{Message, State, Tool};
use super::tools::Drag;
use super::{keys, lamp};

const ACCENT: Color32 = Color32::from_rgb(225, 110, 20);
/// What is outside the picture shows through this.
const VEIL: Color32 = Color32::from_rgba_premultiplied(160, 160, 162, 190);
pub const WHOLE: Rect = Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0));

pub fn show(ui: &Ui, stage: Stage, state: &State, shown: &Shown) {
    let (painter, scene) = (ui.painter_at(stage.canvas), stage.on_screen(&state.scene));
    match shown.page() {
        Some(_) => show_page(&painter, stage, shown),
        None => show_model(&painter, stage, shown),
    }
    let [red, green, blue, _] = state.scene.paper.unwrap_or(Colour::WHITE).0;
    let all_round = |colour: Color32| Stroke::new(stage.canvas.union(stage.sheet).size().max_elem(), colour);
    let margins = all_round(Color32::from_rgb(red, green, blue));
    painter.with_clip_rect(stage.sheet).rect_stroke(stage.frame, 0.0, margins, egui::StrokeKind::Outside);
    painter.rect_stroke(stage.sheet, 0.0, all_round(VEIL), egui::StrokeKind::Outside);

    let pen = Stroke::new(1.5, ACCENT);
    if state.tool == Tool::Light || shown.pointer.drag == Some(Drag::Light) {
        let lamp = stage.point(lamp::pixel(&scene));
        painter.line_segment([stage.canvas.center(), lamp], pen);
        painter.circle(lamp, 9.0, Color32::from_rgb(255, 214, 90), pen);
    }
    match state.tool {
        Tool::Key if shown.subject.is_some() => {
            show_keys(&painter, OnStage { viewport: shown.viewport(), stage, scene: &scene }, state)
        }
        Tool::Paint(_) => show_brush(ui, &painter, state, shown.pointer.drag.as_ref()),
        _ => {}
    }
    state.message.iter().for_each(|message| show_message(&painter, stage.canvas, message));
}

fn show_page(painter: &Painter, stage: Stage, shown: &Shown) {
    if let Some(picture) = &shown.page_picture {
        painter.image(picture.id(), stage.frame, WHOLE, Color32::WHITE);
    }
}

fn show_model(painter: &Painter, stage: Stage, shown: &Shown) {
    if let Some(picture) = shown.picture.clone() {
        painter.add(egui::PaintCallback { rect: stage.canvas, ..picture });
    }
    for shape in &shown.overlays {
        let [red, green, blue, _] = shape.colour.0;
        let pen = Stroke::new(shape.width.unwrap_or(1.0) / stage.zoom, Color32::from_rgb(red, green, blue));
        for line in &shape.lines {
            if line.iter().all(|point| *point == line[0]) && !line.is_empty() {
                painter.circle_filled(stage.point(line[0]), pen.width / 2.0, pen.color);
            } else {
                painter.line(line.iter().map(|&pixel| stage.point(pixel)).collect(), pen);
            }
        }
    }
    if let Some(still) = shown.still_picture() {
        painter.image(still, stage.frame, WHOLE, Color32::WHITE);
    }
}

fn show_keys(painter: &Painter, model: OnStage, state: &State) {
    for (number, key) in state.scene.layers.get(state.layer).into_iter().flat_map(|layer| &layer.keys).enumerate() {
        let is_selected = state.key == Some(number);
        let ([at, handle], pen) = (model.grips(key), Stroke::new(if is_selected { 2.5 } else { 1.2 }, ACCENT));
        match keys::direction(key) {
            Some(_) => painter.arrow(at, handle - at, pen),
            None => drop(painter.circle_stroke(at, at.distance(handle), pen)),
        }
        painter.circle(handle, 3.5, Color32::WHITE, pen);
        painter.circle(at, 5.5, if is_selected { ACCENT } else { Color32::WHITE }, pen);
    }
}

fn show_brush(ui: &Ui, painter: &Painter, state: &State, drag: Option<&Drag>) {
    let radius = if state.kit.spread == Spread::Stroke { state.kit.radius } else { 3.0 };
    if let Some(Drag::Paint(points)) = drag {
        let steps = points.windows(2).flat_map(|pair| {
            let count = (3.0 * pair[0].distance(pair[1]) / radius) as u16;
            (1..=count).map(move |step| pair[0].lerp(pair[1], f32::from(step) / f32::from(count)))
        });
        let mut last = None::<Pos2>;
        for at in points.iter().copied().chain(steps) {
            if last.is_none_or(|last| last.distance(at) > radius / 4.0) {
                painter.circle_filled(*last.insert(at), radius, ACCENT.gamma_multiply(0.07));
            }
        }
    }
    if let Some(at) = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(painter.clip_rect())) {
        painter.circle_stroke(at, radius, Stroke::new(1.5, ACCENT));
    }
}

fn show_message(painter: &Painter, canvas: Rect, message: &Message) {
    let (text, ground) = match message {
        Message::Notice(text) => (text, Color32::from_gray(60)),
        Message::Error(text) => (text, Color32::from_rgb(190, 30, 30)),
    };
    let galley = painter.layout(text.clone(), egui::FontId::proportional(14.0), Color32::WHITE, canvas.width() - 48.0);
    let corner = canvas.left_bottom() + egui::vec2(20.0, -20.0 - galley.size().y);
    painter.rect_filled(Rect::from_min_size(corner, galley.size()).expand(8.0), 4.0, ground);
    painter.galley(corner, galley, Color32::WHITE);
}

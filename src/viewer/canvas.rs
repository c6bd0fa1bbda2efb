//! The picture of the model, and what the pointer does on it.

use egui::{Color32, PointerButton, Pos2, Rect, Sense, Stroke, Ui};
use engrain::interactive::Viewport;
use glam::{DVec3, Vec2};

use super::lamp;
use super::shown::Shown;
use super::state::{Message, State, Tool};

const DEGREES_PER_POINT: f32 = 0.35;
const ACCENT: Color32 = Color32::from_rgb(225, 110, 20);

/// Between egui's points and the pixels of the scene's camera.
#[derive(Clone, Copy)]
struct Frame {
    rect: Rect,
    zoom: f32,
}

impl Frame {
    fn of(ui: &Ui) -> Self {
        Self { rect: ui.max_rect(), zoom: ui.pixels_per_point() }
    }

    fn pixel(self, at: Pos2) -> Vec2 {
        Vec2::new(at.x - self.rect.min.x, at.y - self.rect.min.y) * self.zoom
    }

    fn point(self, pixel: impl Into<Vec2>) -> Pos2 {
        let pixel = pixel.into();
        self.rect.min + egui::vec2(pixel.x, pixel.y) / self.zoom
    }
}

pub fn interact(ui: &mut Ui, state: &mut State, shown: &Shown) {
    let frame = Frame::of(ui);
    let response = ui.allocate_rect(frame.rect, Sense::drag());
    state.scene.camera.size =
        frame.pixel(frame.rect.max).round().clamp(Vec2::ONE, Vec2::splat(8192.0)).as_uvec2().to_array();
    let was_holding = std::mem::take(&mut state.holding);
    let Some(viewport) = shown.viewport() else { return };
    viewport.pin(&mut state.scene);
    let (shift, origin, factor) = ui.input(|input| {
        (
            input.modifiers.shift,
            input.pointer.press_origin(),
            input.zoom_delta() * (input.smooth_scroll_delta().y * 0.004).exp(),
        )
    });
    let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()).map(|at| frame.pixel(at)) else {
        return;
    };
    if factor != 1.0 {
        viewport.zoom_and_pan(&mut state.scene, pointer.into(), factor, [0.0; 2]);
    }
    let (moved, primary) =
        (Vec2::new(response.drag_delta().x, response.drag_delta().y), response.dragged_by(PointerButton::Primary));
    if response.dragged_by(PointerButton::Middle) || (primary && shift) {
        viewport.zoom_and_pan(&mut state.scene, pointer.into(), 1.0, (moved * frame.zoom).into());
    } else if response.dragged_by(PointerButton::Secondary) || (primary && state.tool == Tool::Light) {
        lamp::aim(&mut state.scene, pointer);
        state.holding = true;
    } else if primary && was_holding {
        pick(viewport, state, pointer).into_iter().for_each(|place| state.stretch_key(place, viewport.diagonal()));
        state.holding = true;
    } else if !matches!(state.tool, Tool::Orbit | Tool::Light)
        && response.hovered()
        && ui.input(|input| input.pointer.primary_pressed())
        && !shift
    {
        let start = origin.map_or(pointer, |at| frame.pixel(at));
        if let Some(place) = pick(viewport, state, start) {
            let sideways = [3.0, -3.0]
                .into_iter()
                .find_map(|step| (pick(viewport, state, start + Vec2::X * step)? - place).try_normalize());
            state.place_key(place, sideways.unwrap_or(DVec3::X), viewport.diagonal());
            state.holding = primary;
        }
    } else if primary {
        // With a key tool too, a drag that starts off the model turns it.
        state.orbit((moved * DEGREES_PER_POINT).to_array());
    }
}

fn pick(viewport: &Viewport, state: &State, pixel: Vec2) -> Option<DVec3> {
    viewport.pick(&state.scene, pixel.into()).map(DVec3::from)
}

pub fn show(ui: &Ui, state: &State, shown: &Shown) {
    let (frame, painter) = (Frame::of(ui), ui.painter());
    if let Some(picture) = shown.still_picture().or(shown.picture) {
        painter.image(picture, frame.rect, Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0)), Color32::WHITE);
    }
    for shape in shown.overlays.iter().filter(|_| shown.still_picture().is_none()) {
        let [red, green, blue, _] = shape.colour.0;
        let pen = Stroke::new(shape.width.unwrap_or(1.0) / frame.zoom, Color32::from_rgb(red, green, blue));
        for line in &shape.lines {
            if line.iter().all(|point| *point == line[0]) && !line.is_empty() {
                painter.circle_filled(frame.point(line[0]), pen.width / 2.0, pen.color);
            } else {
                painter.line(line.iter().map(|&pixel| frame.point(pixel)).collect(), pen);
            }
        }
    }
    let (pen, placing) = (Stroke::new(1.5, ACCENT), !matches!(state.tool, Tool::Orbit | Tool::Light));
    if state.tool == Tool::Light || (state.holding && !placing) {
        let lamp = frame.point(lamp::pixel(&state.scene));
        painter.line_segment([frame.rect.center(), lamp], pen);
        painter.circle(lamp, 9.0, Color32::from_rgb(255, 214, 90), pen);
    }
    let keys = state.scene.layers.get(state.layer).into_iter().flat_map(|layer| &layer.keys).filter(|_| placing);
    for (key, viewport) in keys.filter_map(|key| Some((key, shown.viewport()?))) {
        let place = DVec3::from_slice(&key.at);
        let (pixel, per_unit) = viewport.project(&state.scene, place.into());
        painter.circle_filled(frame.point(pixel), 4.0, ACCENT);
        match key
            .direction
            .as_deref()
            .and_then(|direction| DVec3::from_array(direction.try_into().ok()?).try_normalize())
        {
            Some(direction) => painter.arrow(
                frame.point(pixel),
                frame.point(viewport.project(&state.scene, (place + direction * key.radius / 2.0).into()).0)
                    - frame.point(pixel),
                pen,
            ),
            None => drop(painter.circle_stroke(frame.point(pixel), key.radius as f32 * per_unit / frame.zoom, pen)),
        }
    }
    if let Some(message) = &state.message {
        let (text, ground) = match message {
            Message::Notice(text) => (text, Color32::from_gray(60)),
            Message::Error(text) => (text, Color32::from_rgb(190, 30, 30)),
        };
        let galley =
            painter.layout(text.clone(), egui::FontId::proportional(14.0), Color32::WHITE, frame.rect.width() - 48.0);
        let corner = frame.rect.left_bottom() + egui::vec2(20.0, -20.0 - galley.size().y);
        painter.rect_filled(Rect::from_min_size(corner, galley.size()).expand(8.0), 4.0, ground);
        painter.galley(corner, galley, Color32::WHITE);
    }
}

//! What the pointer does on the picture.

use egui::{PointerButton, Pos2, Sense, Ui};
use engrain::interactive::{Viewport, camera_axes};
use engrain::{Brush, Key, Paint, Scene, Spread};
use glam::{DVec3, Vec3};

use super::gesture::{Gesture, Step};
use super::stage::Stage;
use super::state::{State, Tool};
use super::{keys, lamp, layers};

const DEGREES_PER_POINT: f32 = 0.35;
/// The factor on the zoom is the exponential of this for each point of scrolling.
const ZOOM_RATE: f32 = 0.004;
/// In points: how near to a key or its handle a press takes hold of it.
const GRIP: f32 = 10.0;

/// What a drag is doing.
#[derive(Clone, Debug, PartialEq)]
pub enum Drag {
    Orbit,
    Pan,
    Light,
    /// The points that the brush has passed.
    Paint(Vec<Pos2>),
    MoveKey,
    StretchKey,
}

#[derive(Default)]
pub struct Pointer {
    gesture: Gesture,
    pub drag: Option<Drag>,
}

/// The model as it lies on the stage.
#[derive(Clone, Copy)]
pub struct OnStage<'a> {
    pub viewport: &'a Viewport,
    pub stage: Stage,
    /// As [`Stage::on_screen`].
    pub scene: &'a Scene,
}

impl OnStage<'_> {
    fn pick(self, at: Pos2) -> Option<DVec3> {
        self.viewport.pick(self.scene, self.stage.pixel(at).into()).map(DVec3::from)
    }

    /// Where `place` is, and how many points one unit of the model is there.
    pub fn project(self, place: DVec3) -> (Pos2, f32) {
        let (pixel, per_unit) = self.viewport.project(self.scene, place.into());
        (self.stage.point(pixel), per_unit / self.stage.zoom)
    }

    /// Where `key` is, and the handle that sets its reach.
    pub fn grips(self, key: &Key) -> [Pos2; 2] {
        let (at, per_unit) = self.project(keys::place(key));
        let tip = keys::direction(key).map(|direction| self.project(keys::place(key) + direction * key.radius / 2.0).0);
        [at, tip.unwrap_or(at + egui::Vec2::X * key.radius as f32 * per_unit)]
    }

    /// The place that is seen `at`, as far from the eye as `beside`, whether or not the model is there.
    fn level_with(self, beside: DVec3, at: Pos2) -> DVec3 {
        let ((from, per_unit), [right, up, _]) = (self.project(beside), camera_axes(self.scene).map(Vec3::from));
        beside + ((right * (at.x - from.x) - up * (at.y - from.y)) / per_unit).as_dvec3()
    }

    /// The paint of a brush that has passed these `points`. It is in pieces where it left the model or jumped to another part.
    fn paint(self, points: &[Pos2], brush: Brush, state: &State) -> Vec<Paint> {
        /// In radii: the step between two places, and the most that they can be apart on one stretch of the surface.
        const STEP: f32 = 0.4;
        const JUMP: f64 = 2.5;
        let (kit, mut stops) = (&state.kit, vec![points[0]]);
        for &point in points {
            while let Some(last) = stops.last().filter(|last| last.distance(point) > STEP * kit.radius) {
                stops.push(*last + (point - *last).normalized() * STEP * kit.radius);
            }
        }
        stops.extend(points.last().filter(|&last| Some(last) != stops.last()));
        let places: Vec<Option<DVec3>> = stops.into_iter().map(|stop| self.pick(stop)).collect();
        let Some(&first) = places.iter().flatten().next() else { return Vec::new() };
        let radius = f64::from(kit.radius / self.project(first).1);
        // A ten-thousandth of the model is finer than any brush, and keeps the file short.
        let digits = 10_f64.powi(4 - self.viewport.diagonal().log10().floor() as i32);
        let rounded = |value: f64| (value * digits).round() / digits;
        let paint = |places: &[DVec3]| {
            let mut paint = Paint::default();
            (paint.brush, paint.spread, paint.radius) = (brush, kit.spread, rounded(radius).max(digits.recip()));
            paint.strength = if matches!(brush, Brush::Bare | Brush::Erase | Brush::Comb) { 1.0 } else { kit.strength };
            paint.points = places.iter().map(|place| place.to_array().map(rounded)).collect();
            paint.from = Some(camera_axes(self.scene)[2].map(|part| (f64::from(part) * 1e3).round() / 1e3));
            paint
        };
        if kit.spread != Spread::Stroke {
            return vec![paint(&[first, self.level_with(first, points[points.len() - 1])])];
        }
        let is_joined =
            |a: &Option<DVec3>, b: &Option<DVec3>| a.zip(*b).is_some_and(|(a, b)| a.distance(b) < JUMP * radius);
        let pieces = places.chunk_by(is_joined).map(|piece| piece.iter().flatten().copied().collect::<Vec<_>>());
        pieces.filter(|piece| !piece.is_empty()).map(|piece| paint(&piece)).collect()
    }
}

pub fn interact(ui: &mut Ui, stage: Stage, state: &mut State, viewport: &Viewport, pointer: &mut Pointer) {
    let response = ui.allocate_rect(stage.canvas, Sense::drag());
    viewport.pin(&mut state.scene);
    let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y * ZOOM_RATE).exp());
    if let Some(at) = response.hover_pos().filter(|_| factor != 1.0) {
        let mut shown = stage.on_screen(&state.scene);
        viewport.zoom_and_pan(&mut shown, stage.pixel(at).into(), factor, [0.0; 2]);
        stage.take_framing(&shown, &mut state.scene);
    }
    let Pointer { gesture, drag } = pointer;
    gesture.follow(ui, stage.canvas, |step, _| {
        let shown = stage.on_screen(&state.scene);
        let model = OnStage { viewport, stage, scene: &shown };
        match (step, drag.as_mut()) {
            (Step::Press(at, button, shift), _) => *drag = Some(press(model, state, at, button, shift)),
            (Step::Move(from, to), Some(drag)) => slide(model, state, drag, [from, to]),
            (Step::Release, _) => {
                if let (Some(Drag::Paint(points)), Tool::Paint(brush)) = (drag.take(), state.tool) {
                    let paint = model.paint(&points, brush, state);
                    layers::paint(state).extend(paint);
                    state.commit();
                }
            }
            (Step::Move(..), None) => {}
        }
    });
    state.holding = matches!(drag, Some(Drag::Light | Drag::MoveKey | Drag::StretchKey));
}

fn press(model: OnStage, state: &mut State, at: Pos2, button: PointerButton, shift: bool) -> Drag {
    match (button, state.tool) {
        (PointerButton::Primary, _) if shift => Drag::Pan,
        (PointerButton::Secondary, _) | (PointerButton::Primary, Tool::Light) => {
            let mut drag = Drag::Light;
            slide(model, state, &mut drag, [at; 2]);
            drag
        }
        (PointerButton::Primary, Tool::Paint(_)) if is_near_the_model(model, at, state.kit.radius) => {
            Drag::Paint(vec![at])
        }
        (PointerButton::Primary, Tool::Key) => press_key(model, state, at).unwrap_or(Drag::Orbit),
        // With any tool, a drag that starts off the model turns it.
        (PointerButton::Primary, _) => Drag::Orbit,
        _ => Drag::Pan,
    }
}

fn is_near_the_model(model: OnStage, at: Pos2, radius: f32) -> bool {
    let round = (0..8_u8).map(|k| egui::Vec2::angled(f32::from(k) * std::f32::consts::FRAC_PI_4) * radius);
    std::iter::once(egui::Vec2::ZERO).chain(round).any(|offset| model.pick(at + offset).is_some())
}

/// Takes hold of a key or of its handle, or else adds one.
fn press_key(model: OnStage, state: &mut State, at: Pos2) -> Option<Drag> {
    let grips: Vec<[Pos2; 2]> = state.layer_mut()?.keys.iter().map(|key| model.grips(key)).collect();
    for (grip, drag) in [(0, Drag::MoveKey), (1, Drag::StretchKey)] {
        if let Some(number) = grips.iter().rposition(|grips| grips[grip].distance(at) < GRIP) {
            state.key = Some(number);
            return Some(drag);
        }
    }
    state.key = None;
    let place = model.pick(at)?;
    let sideways = (model.level_with(place, at + egui::Vec2::X) - place).normalize_or(DVec3::X);
    keys::add(state, place, sideways, model.viewport.diagonal());
    Some(Drag::StretchKey)
}

fn slide(model: OnStage, state: &mut State, drag: &mut Drag, [from, to]: [Pos2; 2]) {
    let (stage, mut shown) = (model.stage, model.scene.clone());
    match drag {
        Drag::Orbit => state.orbit(((to - from) * DEGREES_PER_POINT).into()),
        Drag::Pan => {
            model.viewport.zoom_and_pan(&mut shown, stage.pixel(from).into(), 1.0, ((to - from) * stage.zoom).into());
            stage.take_framing(&shown, &mut state.scene);
        }
        Drag::Light => {
            lamp::aim(&mut shown, stage.pixel(to));
            state.scene.light = shown.light;
        }
        Drag::Paint(points) => points.push(to),
        // A click selects a key and leaves it just where it is.
        Drag::MoveKey | Drag::StretchKey if from == to => {}
        Drag::MoveKey => {
            if let Some((key, place)) = keys::selected(state).zip(model.pick(to)) {
                key.at = place.to_array().to_vec();
            }
        }
        Drag::StretchKey => {
            if let Some(place) = keys::selected(state).map(|key| keys::place(key)) {
                keys::stretch(state, model.level_with(place, to), model.viewport.diagonal());
            }
        }
    }
}

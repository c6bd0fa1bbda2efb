//! What the pointer does on the picture.

use egui::{PointerButton, Pos2, Sense, Ui};
use engrain::interactive::{Viewport, camera_axes};
use engrain::{Brush, Paint, Spread};
use glam::DVec3;

use super::gesture::{Gesture, Step};
use super::on_stage::OnStage;
use super::stage::Stage;
use super::state::{Loupe, State, Tool};
use super::{keys, lamp, layers, views};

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
    /// A press at this point, which chooses a face unless it moves on.
    Choose(Pos2),
}

#[derive(Default)]
pub struct Pointer {
    gesture: Gesture,
    pub drag: Option<Drag>,
}

/// The paint of a brush that has passed these `points`. It is in pieces where it left the model or jumped to another part.
fn brushed(model: OnStage, points: &[Pos2], brush: Brush, state: &State) -> Vec<Paint> {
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
    let places: Vec<Option<DVec3>> = stops.into_iter().map(|stop| model.pick(stop)).collect();
    let Some(&first) = places.iter().flatten().next() else { return Vec::new() };
    let radius = f64::from(kit.radius / model.project(first).1);
    // A ten-thousandth of the model is finer than any brush, and keeps the file short.
    let digits = 10_f64.powi(4 - model.diagonal().log10().floor() as i32);
    let rounded = |value: f64| (value * digits).round() / digits;
    let paint = |places: &[DVec3]| {
        let mut paint = Paint::default();
        (paint.brush, paint.spread, paint.radius) = (brush, kit.spread, rounded(radius).max(digits.recip()));
        paint.strength = if matches!(brush, Brush::Bare | Brush::Erase | Brush::Comb) { 1.0 } else { kit.strength };
        paint.points = places.iter().map(|place| place.to_array().map(rounded)).collect();
        paint.from = Some(camera_axes(model.scene)[2].map(|part| (f64::from(part) * 1e3).round() / 1e3));
        paint
    };
    if kit.spread != Spread::Stroke {
        return vec![paint(&[first, model.level_with(first, points[points.len() - 1])])];
    }
    let is_joined =
        |a: &Option<DVec3>, b: &Option<DVec3>| a.zip(*b).is_some_and(|(a, b)| a.distance(b) < JUMP * radius);
    let pieces = places.chunk_by(is_joined).map(|piece| piece.iter().flatten().copied().collect::<Vec<_>>());
    pieces.filter(|piece| !piece.is_empty()).map(|piece| paint(&piece)).collect()
}

pub fn interact(ui: &mut Ui, stage: Stage, state: &mut State, viewport: Option<&Viewport>, pointer: &mut Pointer) {
    let response = ui.allocate_rect(stage.canvas, Sense::drag());
    viewport.into_iter().for_each(|viewport| viewport.pin(&mut state.scene));
    let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y * ZOOM_RATE).exp());
    if let Some(at) = response.hover_pos().filter(|_| factor != 1.0) {
        zoom_and_pan((stage, viewport), state, at, factor, egui::Vec2::ZERO);
    }
    let Pointer { gesture, drag } = pointer;
    gesture.follow(ui, stage.canvas, |step, _| {
        let shown = stage.on_screen(&state.scene);
        let model = OnStage { viewport, stage, scene: &shown };
        match (step, drag.as_mut()) {
            (Step::Press(at, button, shift), _) => *drag = Some(press(model, state, at, button, shift)),
            (Step::Move(from, to), Some(drag)) => slide(model, state, drag, [from, to]),
            (Step::Release, _) => match (drag.take(), state.tool) {
                (Some(Drag::Paint(points)), Tool::Paint(brush)) => {
                    let paint = brushed(model, &points, brush, state);
                    layers::paint(state).extend(paint);
                    state.commit();
                }
                (Some(Drag::Choose(at)), _) if let Some(viewport) = viewport => {
                    layers::faces(state)
                        .for_each(|rules| _ = viewport.toggle_face(&shown, stage.pixel(at).into(), rules));
                    state.commit();
                }
                _ => {}
            },
            (Step::Move(..), None) => {}
        }
    });
    state.holding = matches!(drag, Some(Drag::Light | Drag::MoveKey | Drag::StretchKey));
}

/// Zooms by `factor` about `at`, then slides the picture by `shift`.
fn zoom_and_pan(
    (stage, viewport): (Stage, Option<&Viewport>),
    state: &mut State,
    at: Pos2,
    factor: f32,
    shift: egui::Vec2,
) {
    /// The bounds on a page's closeness: from about half the size at which it fits, to twelve times.
    const CLOSENESS: [f32; 2] = [-0.7, 2.5];
    if let Some(viewport) = viewport {
        let mut shown = stage.on_screen(&state.scene);
        viewport.zoom_and_pan(&mut shown, stage.pixel(at).into(), factor, (shift * stage.zoom).into());
        return stage.take_framing(&shown, &mut state.scene);
    }
    let closeness = (state.loupe.closeness + factor.ln()).clamp(CLOSENESS[0], CLOSENESS[1]);
    let held = at - stage.canvas.center();
    let from_held = (egui::Vec2::from(state.loupe.shift) - held) * (closeness - state.loupe.closeness).exp();
    state.loupe = Loupe { closeness, shift: (held + from_held + shift).into() };
}

fn press(model: OnStage, state: &mut State, at: Pos2, button: PointerButton, shift: bool) -> Drag {
    match (button, state.tool) {
        (PointerButton::Primary, _) if shift => Drag::Pan,
        (PointerButton::Primary, Tool::Key) if state.is_page() => press_key(model, state, at).unwrap_or(Drag::Pan),
        _ if state.is_page() => Drag::Pan,
        (PointerButton::Secondary, _) | (PointerButton::Primary, Tool::Light) => {
            let mut drag = Drag::Light;
            slide(model, state, &mut drag, [at; 2]);
            drag
        }
        (PointerButton::Primary, Tool::Paint(_)) if is_near_the_model(model, at, state.kit.radius) => {
            Drag::Paint(vec![at])
        }
        (PointerButton::Primary, Tool::Key) => press_key(model, state, at).unwrap_or(Drag::Orbit),
        (PointerButton::Primary, Tool::Faces) => Drag::Choose(at),
        (PointerButton::Primary, Tool::Leader) if let Some(place) = model.pick(at) => {
            views::add_leader(&mut state.scene, place);
            state.tool = Tool::Orbit;
            Drag::Orbit
        }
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
    keys::add(state, place, sideways, model.diagonal());
    Some(Drag::StretchKey)
}

fn slide(model: OnStage, state: &mut State, drag: &mut Drag, [from, to]: [Pos2; 2]) {
    let (stage, mut shown) = (model.stage, model.scene.clone());
    match drag {
        Drag::Orbit => state.orbit(((to - from) * DEGREES_PER_POINT).into()),
        Drag::Pan => zoom_and_pan((stage, model.viewport), state, from, 1.0, to - from),
        Drag::Light => {
            lamp::aim(&mut shown, stage.pixel(to));
            state.scene.light = shown.light;
        }
        Drag::Paint(points) => points.push(to),
        Drag::Choose(at) if at.distance(to) < GRIP / 2.0 => {}
        Drag::Choose(_) => *drag = Drag::Orbit,
        // A click selects a key and leaves it just where it is.
        Drag::MoveKey | Drag::StretchKey if from == to => {}
        Drag::MoveKey => {
            model.pick(to).into_iter().for_each(|place| keys::move_to(state, place));
        }
        Drag::StretchKey => {
            if let Some(place) = keys::selected(state).map(|key| keys::place(key)) {
                keys::stretch(state, model.level_with(place, to), model.diagonal());
            }
        }
    }
}

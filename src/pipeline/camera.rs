//! From a scene's camera and lamps to a view and a lighting in the surface's coordinates.

use std::borrow::Cow;

use glam::{DVec3, UVec2, Vec2, Vec3};

use crate::field::{Draws, Floor, Lamps};
use crate::geom::colour::Colour;
use crate::geom::maths::{self, Real};
use crate::geom::polygon;
use crate::geom::view::{self, View};
use crate::observer::Observer;
use crate::scene::{DrawnOn, Layer, Light, Projection, Scene, Turn};
use crate::surface::Surface;

/// The share of the picture that the model fills; and of a plot's, which has margins of its own.
const FILL: [f32; 2] = [0.9, 0.99];

/// On a diagonal of 2: the least and the most distance at which a camera with a position has its target.
const NEAREST_TARGET: f32 = 1e-3;
const FARTHEST: f32 = 1e3;

fn lens_slope(fov: f32) -> f32 {
    (fov.to_radians() / 2.0).tangent()
}

pub fn unit(vector: [f64; 3]) -> Vec3 {
    DVec3::from_array(vector).normalize_or(DVec3::Y).as_vec3()
}

/// The azimuth and the elevation from which a camera's `back` is that, in degrees.
pub fn angles_of(back: Vec3, up: Vec3) -> [f32; 2] {
    let level = maths::rotation_between(Vec3::Y, up).inverse() * back;
    [level.x.arctangent(level.z), level.y.clamp(-1.0, 1.0).arcsine()].map(f32::to_degrees)
}

impl Scene {
    pub(crate) fn up(&self) -> Vec3 {
        self.model.as_ref().map_or(Vec3::Y, |model| unit(model.up))
    }

    /// The camera's right, up and back, after turning `turns` times round.
    pub(crate) fn camera_axes(&self, turns: f32) -> [Vec3; 3] {
        let [azimuth, elevation] = self.camera.angles();
        let (azimuth, elevation) = (azimuth + 360.0 * turns, -elevation);
        let turn = maths::rotation_between(Vec3::Y, self.up())
            * maths::rotation_about(Vec3::Y, azimuth.to_radians())
            * maths::rotation_about(Vec3::X, elevation.to_radians())
            * maths::rotation_about(Vec3::Z, self.camera.roll.to_radians());
        Vec3::AXES.map(|axis| turn * axis)
    }

    /// The same scene with its up settled, and with a camera that has a position given by its angles, target and span
    /// instead, as all others are.
    pub(crate) fn aimed(&self, surface: Option<&Surface>) -> Cow<'_, Self> {
        /// In degrees: about a lens of 35 mm.
        const USUAL_FOV: f32 = 40.0;
        let Some(surface) = surface else { return Cow::Borrowed(self) };
        let Some(position) = self.camera.position.map(DVec3::from_array) else { return self.upright(surface) };
        let mut scene = self.upright(surface).into_owned();
        let up = scene.up();
        let (camera, target) = (&mut scene.camera, self.camera.target.map_or(surface.origin, DVec3::from_array));
        if let Some(back) = ((position - target) / surface.unit).as_vec3().try_normalize() {
            [camera.azimuth, camera.elevation] = angles_of(back, up);
        }
        camera.position = None;
        if camera.projection.is_perspective() {
            let distance = position.distance(target).max(f64::from(NEAREST_TARGET) * surface.unit);
            let slope = lens_slope(*camera.fov.get_or_insert(USUAL_FOV));
            camera.span = Some(2.0 * distance * f64::from(slope));
            scene.camera.target = Some((position - scene.camera_axes(0.0)[2].as_dvec3() * distance).into());
        }
        Cow::Owned(scene)
    }

    /// The view after turning `turns` times round.
    pub(crate) fn view(&self, surface: &Surface, turns: f32) -> View {
        if self.camera.position.is_some() {
            return self.aimed(Some(surface)).view(surface, turns);
        }
        let (camera, [right, up, back]) = (&self.camera, self.camera_axes(turns));
        let mut view = if camera.target.is_some() && camera.span.is_some() {
            self.unframed(turns)
        } else {
            self.framed(surface, turns)
        };
        let reach = if self.slope().is_some() { FARTHEST } else { view::ROAM };
        let given = |target| {
            ((DVec3::from_array(target) - surface.origin) / surface.unit).clamp_length_max(reach.into()).as_vec3()
        };
        view = View { right, up, back, target: camera.target.map_or(view.target, given), ..view };
        view.pixel = self
            .span_to_scale(surface)
            .or(camera.span)
            .map_or(view.pixel, |span| (span / surface.unit).clamp(1e-4, FARTHEST.into()) as f32 / view.size.y);
        view.distance = self.slope().map(|slope| view.pixel * view.size.y / 2.0 / slope).or(view.distance);
        if camera.projection == Projection::TwoPoint {
            view = view.levelled(self.up());
            if camera.target.is_none() && camera.span.is_none() && self.frames.is_none() {
                view.frame(&self.framed_points(surface), FILL[usize::from(self.plot.is_some())]);
            }
        }
        if let Some(own) = view.distance.filter(|_| self.has_lens()) {
            // Lengths at the target stand for those in the picture, so it is kept about as far off as the model is large.
            let distance = own.max(1.0);
            view = View {
                target: view.target - view.back * (distance - own),
                pixel: view.pixel * distance / own,
                shift: view.shift * distance / own,
                distance: Some(distance),
                ..view
            };
            view.is_inside = view.eye().is_some_and(|eye| eye.length() < 1.0 && !surface.parts_round(eye).is_empty());
        }
        let pixel = view.pixel / camera.zoom;
        View { pixel, shift: view.shift + Vec2::from(camera.shift) * pixel * view.size.y, ..view }
    }

    /// The view through the usual lens of a camera that has a target and a span, for which a model's `origin` and `unit`
    /// are enough.
    #[cfg(feature = "gpu")]
    pub(crate) fn pinned_view(&self, origin: DVec3, unit: f64) -> View {
        let (camera, view) = (&self.camera, self.unframed(0.0));
        let target = camera.target.map_or(origin, DVec3::from_array);
        let pixel = camera.span.map_or(view.pixel, |span| (span / unit) as f32 / view.size.y) / camera.zoom;
        View { target: ((target - origin) / unit).as_vec3().clamp_length_max(view::ROAM), pixel, ..view }
    }

    /// How far up the camera sees for each unit ahead, if it has a field of view.
    fn slope(&self) -> Option<f32> {
        self.camera.fov.filter(|_| self.camera.projection.is_perspective()).map(lens_slope)
    }

    /// Whether it has one, and so may see things that are far beyond its target.
    pub(crate) fn has_lens(&self) -> bool {
        self.slope().is_some()
    }

    fn unframed(&self, turns: f32) -> View {
        let ([right, up, back], size) = (self.camera_axes(turns), UVec2::from_array(self.camera.size).as_vec2());
        let distance = (self.camera.projection.is_perspective()).then_some(view::DISTANCE);
        View {
            target: Vec3::ZERO,
            right,
            up,
            back,
            pixel: 2.0 / size.min_element(),
            distance,
            is_inside: false,
            size,
            shift: Vec2::ZERO,
        }
    }

    /// A view whose target and pixel are such that the model fills it.
    fn framed(&self, surface: &Surface, turns: f32) -> View {
        /// One framing holds a model all the way round a turntable, so that it does not pulse. It is tried in this many places.
        const PLACES: u8 = 24;
        let (points, fill) = (self.framed_points(surface), FILL[usize::from(self.plot.is_some())]);
        let mut view = self.unframed(turns);
        if self.frames.is_some_and(|frames| frames.turn == Turn::Camera) {
            let pixel_for = |view: View, point: Vec3| {
                let pixel =
                    2.0 * (Vec2::new(point.dot(view.right), point.dot(view.up)).abs() / view.size).max_element() / fill;
                match self.slope() {
                    Some(slope) => pixel + 2.0 * slope * point.dot(view.back) / view.size.y,
                    None => pixel / view.remoteness(point),
                }
            };
            let views = (0..PLACES).map(|place| self.unframed(f32::from(place) / f32::from(PLACES)));
            view.pixel =
                views.flat_map(|view| points.iter().map(move |&point| pixel_for(view, point))).fold(1e-9, f32::max);
        } else if let Some(slope) = self.slope() {
            let (target, distance) = view.step_back(&points, fill, slope);
            (view.target, view.pixel) = (target, 2.0 * distance * slope / view.size.y);
        } else {
            view.frame(&points, fill);
        }
        view
    }

    /// Tells if the model, drawn to the scene's scale, is too large for its picture or is lost in it.
    pub(crate) fn report_overflow(&self, surface: &Surface, observer: &dyn Observer) {
        /// A model that fills less than this share of the picture is probably in other units.
        const LEAST: f32 = 0.05;
        if self.print.scale.is_none() {
            return;
        }
        let view = self.view(surface, 0.0);
        let (low, high) = polygon::bounds(surface.positions.iter().map(|&point| view.project(point).truncate()));
        if !(LEAST..=1.0).contains(&((high - low) / view.size).max_element()) {
            let [model, picture] = [high - low, view.size].map(|size| size * self.pixel_size());
            observer.notice(&format!(
                "at this scale the model is {:.1} x {:.1} mm, in a picture of {:.0} x {:.0} mm; see --size and --units",
                model.x, model.y, picture.x, picture.y
            ));
        }
    }

    /// The parts of `object` that the camera is within, when it looks at the `whole` model.
    pub(crate) fn rooms(&self, whole: &Surface, object: &Surface) -> Vec<u32> {
        let eye = self.slope().map(|_| self.view(whole, 0.0)).filter(|view| view.is_inside).and_then(|view| view.eye());
        eye.map_or(Vec::new(), |eye| object.parts_round(object.to_local(whole.to_model(eye))))
    }

    /// Whether the model's shadow on the ground is drawn.
    pub(crate) fn has_ground(&self) -> bool {
        let is_of_ground = |layer: &Layer| layer.on == DrawnOn::Ground && !layer.hidden;
        self.model.as_ref().is_some_and(|model| model.ground) || self.layers.iter().any(is_of_ground)
    }

    /// Whether that has exact edges, and does not fade.
    pub(super) fn has_hard_ground(&self) -> bool {
        let is_of_shadow = |layer: &Layer| layer.on == DrawnOn::Ground && layer.draws == Draws::Shadow;
        self.light.lamp_size.map_or_else(|| self.layers.iter().any(is_of_shadow), |size| size == 0.0)
    }

    /// What a picture must hold: the model, and its shadow if that is drawn.
    pub(super) fn framed_points<'a>(&self, surface: &'a Surface) -> Cow<'a, [Vec3]> {
        /// A turning shadow is framed in this many places.
        const PLACES: u8 = 12;
        let mut points = Cow::from(&surface.glazed.as_deref().unwrap_or(surface).positions);
        if self.has_ground() && self.camera.angles()[1] > 0.0 {
            let floor = Floor::under(surface, self.up());
            for place in 0..if self.light_turns() { PLACES } else { 1 } {
                let lamps = self.lamps(f32::from(place) / f32::from(PLACES));
                points.to_mut().extend(if self.has_hard_ground() {
                    floor.hard_extent(&lamps)
                } else {
                    floor.shadow_extent(&lamps)
                });
            }
        }
        points
    }

    /// The view in the frame that is `turns` round, whether the camera turns or the light.
    pub(crate) fn frame_view(&self, surface: &Surface, turns: f32) -> View {
        self.view(surface, if self.light_turns() { 0.0 } else { turns })
    }

    /// The model's own colour, if it has been given one that is not the paper's.
    pub(crate) fn block(&self) -> Option<Colour> {
        self.model.as_ref()?.colour.filter(|&colour| colour != self.paper.unwrap_or(Colour::WHITE) && colour.0[3] > 0)
    }

    /// The lamps after turning `turns` times round. Where density is even, they are those that shade the model.
    pub(crate) fn lamps(&self, turns: f32) -> Lamps {
        let [right, up, back] = self.camera_axes(0.0);
        let directions = match self.light.lamps.as_deref() {
            None | Some([]) => vec![(up * 0.58 - right * 0.54 + back * 0.61).normalize().extend(1.0)],
            Some(lamps) => lamps.iter().map(|lamp| unit(lamp.direction).extend(lamp.strength)).collect(),
        };
        let turn = maths::rotation_about(self.up(), turns * std::f32::consts::TAU);
        let directions = directions.into_iter().map(|lamp| (turn * lamp.truncate()).extend(lamp.w)).collect();
        let Light { ambient, shadows, occlusion, lamp_size, .. } = self.light;
        Lamps {
            directions,
            ambient,
            shadows,
            radius: lamp_size.map(lens_slope),
            occlusion,
            rooms: Vec::new(),
            eye: back,
        }
    }

    pub(crate) fn is_lit(&self) -> bool {
        let has_lamps = self.light.lamps.as_ref().is_none_or(|lamps| !lamps.is_empty());
        self.model.is_some() && has_lamps && self.relief.is_none_or(|relief| relief.follows_light)
    }

    /// The frames to draw: each one's number, and how far round it is. A still is one frame with no number.
    pub(crate) fn frame_turns(&self) -> Vec<(Option<u32>, f32)> {
        let Some(frames) = self.frames else { return vec![(None, 0.0)] };
        let [first, last] = frames.range.unwrap_or([1, frames.count]);
        (first..=last).map(|number| (Some(number), (number - 1) as f32 / frames.count as f32)).collect()
    }

    pub(crate) fn light_turns(&self) -> bool {
        self.frames.is_some_and(|frames| frames.turn == Turn::Light)
    }
}

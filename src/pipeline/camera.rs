//! From a scene's camera and lamps to a view and a lighting in the surface's coordinates.

use std::borrow::Cow;

use glam::{DVec3, Quat, UVec2, Vec2, Vec3};

use crate::field::{Floor, Lamps};
use crate::geom::colour::Colour;
use crate::geom::view::{self, View};
use crate::scene::{Plot, Projection, Scene, Turn};
use crate::surface::Surface;

/// The share of the picture that the model fills; and of a plot's, which has margins of its own.
const FILL: [f32; 2] = [0.9, 0.99];

pub fn unit(vector: [f64; 3]) -> Vec3 {
    DVec3::from_array(vector).normalize_or(DVec3::Y).as_vec3()
}

impl Scene {
    pub(crate) fn up(&self) -> Vec3 {
        self.model.as_ref().map_or(Vec3::Y, |model| unit(model.up))
    }

    /// The camera's right, up and back, after turning `turns` times round.
    pub(crate) fn camera_axes(&self, turns: f32) -> [Vec3; 3] {
        let (azimuth, elevation) = (self.camera.azimuth + 360.0 * turns, -self.camera.elevation);
        let turn = Quat::from_rotation_arc(Vec3::Y, self.up())
            * Quat::from_rotation_y(azimuth.to_radians())
            * Quat::from_rotation_x(elevation.to_radians());
        Vec3::AXES.map(|axis| turn * axis)
    }

    /// The view after turning `turns` times round.
    pub(crate) fn view(&self, surface: &Surface, turns: f32) -> View {
        let camera = &self.camera;
        let size = UVec2::from_array(camera.size).as_vec2();
        let at = |turns: f32, target: Vec3, pixel: f32| {
            let [right, up, back] = self.camera_axes(turns);
            View { target, right, up, back, pixel, perspective: camera.projection == Projection::Perspective, size }
        };
        let (mut view, fill) = (at(turns, Vec3::ZERO, 1.0), FILL[usize::from(self.plot.is_some())]);
        let points = self.framed_points(surface);
        if camera.target.is_some() && camera.span.is_some() {
            // Nothing is left to frame.
        } else if self.frames.is_some_and(|frames| frames.turn == Turn::Camera) {
            // One framing holds the model all the way round, so that it does not pulse.
            let reach = |step: u8| {
                let view = at(f32::from(step) / 24.0, Vec3::ZERO, 1.0);
                points
                    .iter()
                    .map(|&point| ((view.project(point).truncate() - size / 2.0).abs() / size).max_element())
                    .fold(0.0, f32::max)
            };
            view.pixel = 2.0 * (0..24).map(reach).fold(1e-9, f32::max) / fill;
        } else {
            view.pixel = 2.0 / size.min_element();
            view.frame(&points, fill);
        }
        let target = camera.target.map_or(view.target, |target| {
            ((DVec3::from_array(target) - surface.origin) / surface.unit).clamp_length_max(view::ROAM.into()).as_vec3()
        });
        let pixel = camera.span.map_or(view.pixel, |span| (span / surface.unit).clamp(1e-4, 1e3) as f32 / size.y);
        at(turns, target, pixel / camera.zoom)
    }

    /// What a picture must hold: the model, and its shadow if that is drawn.
    fn framed_points<'a>(&self, surface: &'a Surface) -> Cow<'a, [Vec3]> {
        /// A turning shadow is framed in this many places.
        const PLACES: u8 = 12;
        let mut points = Cow::from(&surface.positions);
        if self.model.as_ref().is_some_and(|model| model.ground) && self.camera.elevation > 0.0 {
            let floor = Floor::under(surface, self.up());
            for place in 0..if self.light_turns() { PLACES } else { 1 } {
                points.to_mut().extend(floor.shadow_extent(&self.lamps(f32::from(place) / f32::from(PLACES))));
            }
        }
        points
    }

    /// The view in the frame that is `turns` round, whether the camera turns or the light.
    pub(crate) fn frame_view(&self, surface: &Surface, turns: f32) -> View {
        self.view(surface, if self.light_turns() { 0.0 } else { turns })
    }

    /// In pixels of the picture: the width of the pen, if a model is plotted.
    pub(crate) fn pen_width(&self) -> Option<f32> {
        let plot = self.plot.filter(|_| self.model.is_some())?;
        let room = Vec2::from(plot.sheet.unwrap_or(Plot::A4)) - 2.0 * plot.margin;
        Some(plot.pen_width / (room / UVec2::from(self.camera.size).as_vec2()).min_element())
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
        let turn = Quat::from_axis_angle(self.up(), turns * std::f32::consts::TAU);
        let directions = directions.into_iter().map(|lamp| (turn * lamp.truncate()).extend(lamp.w)).collect();
        Lamps { directions, ambient: self.light.ambient, shadows: self.light.shadows, occlusion: self.light.occlusion }
    }

    pub(crate) fn is_lit(&self) -> bool {
        self.model.is_some() && self.light.lamps.as_ref().is_none_or(|lamps| !lamps.is_empty())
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

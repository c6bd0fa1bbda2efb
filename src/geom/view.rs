//! A camera's view of a model that fills the unit ball.

use glam::{Mat4, Vec2, Vec3, Vec4};
use smallvec::SmallVec;

use super::polygon;

/// Unless it is given a place or a field of view, the eye stays this far from the target and zooming narrows the lens.
pub const DISTANCE: f32 = 4.6;
/// The target of such a camera stays within this distance of the model's centre.
pub const ROAM: f32 = 2.0;
/// Nothing nearer to the eye than this is seen.
const NEAREST: f32 = 0.004;
/// The model, and ink that is drawn a little in front of it, is within this of its centre.
const DEPTH: f32 = 2.0;

/// Where a picture is taken from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub target: Vec3,
    pub right: Vec3,
    pub up: Vec3,
    /// From the target towards the eye.
    pub back: Vec3,
    /// The side of one pixel at the target.
    pub pixel: f32,
    /// From the target to the eye; `None` for an orthographic view.
    pub distance: Option<f32>,
    /// Whether the eye is within the model, where it sees the backs of closed parts.
    pub is_inside: bool,
    /// In pixels.
    pub size: Vec2,
    /// From the target to the middle of the picture, to the right and up: the shift of the lens.
    pub shift: Vec2,
}

impl View {
    pub fn eye(&self) -> Option<Vec3> {
        self.distance.map(|distance| self.target + self.back * distance)
    }

    /// The point level with the target that is in the middle of the picture.
    pub fn middle(&self) -> Vec3 {
        self.target + self.right * self.shift.x + self.up * self.shift.y
    }

    /// How far `point` is to the right of the line of sight through the middle, and above it.
    #[inline]
    fn aside(&self, point: Vec3) -> Vec2 {
        let from = point - self.target;
        Vec2::new(from.dot(self.right), from.dot(self.up)) - self.shift * self.remoteness(point)
    }

    /// The same eye and middle, with the picture upright and the lens shifted, so that lines along `up` stay parallel. A view
    /// that is too steep for that stays as it is.
    pub fn levelled(&self, up: Vec3) -> Self {
        /// The sine of 60 degrees.
        const STEEPEST: f32 = 0.87;
        let Some(distance) = self.distance.filter(|_| self.back.dot(up).abs() < STEEPEST) else { return *self };
        let (back, rise) = (self.back.reject_from_normalized(up), self.back.dot(up) * distance);
        Self {
            target: self.target + up * rise,
            right: up.cross(back.normalize()),
            up,
            back: back.normalize(),
            distance: Some(distance * back.length()),
            shift: self.shift - Vec2::Y * rise,
            ..*self
        }
    }

    /// How much larger a thing at `point` must be to look as it would at the target. It is negative behind the eye.
    #[inline]
    pub fn remoteness(&self, point: Vec3) -> f32 {
        self.distance.map_or(1.0, |distance| 1.0 - (point - self.target).dot(self.back) / distance)
    }

    /// The same for a point that has been projected to this `nearness`.
    #[inline]
    pub fn remoteness_at(&self, nearness: f32) -> f32 {
        self.distance.map_or(1.0, |distance| distance / (distance + nearness))
    }

    /// The unit vector from `point` towards the eye.
    #[inline]
    pub fn towards_eye(&self, point: Vec3) -> Vec3 {
        self.eye().map_or(self.back, |eye| (eye - point).normalize_or(self.back))
    }

    /// Pixel coordinates, and a nearness that is linear in them across any flat thing.
    #[inline]
    pub fn project(&self, point: Vec3) -> Vec3 {
        let aside = self.aside(point);
        let seen = Vec3::new(aside.x / self.pixel, -aside.y / self.pixel, (point - self.target).dot(self.back));
        seen / self.remoteness(point) + (self.size / 2.0).extend(0.0)
    }

    /// Five measures that are all positive in front of the eye, and in the picture or within half its size of it.
    #[inline]
    pub fn clearances(&self, point: Vec3) -> [f32; 5] {
        let ([x, y], remoteness) = (self.aside(point).to_array(), self.remoteness(point));
        let reach = self.size * self.pixel * remoteness;
        let ahead = self.distance.map_or(1.0, |distance| remoteness * distance - NEAREST);
        [ahead, reach.x - x, reach.x + x, reach.y - y, reach.y + y]
    }

    /// Whether `point` is in front of the eye.
    #[inline]
    pub fn faces(&self, point: Vec3) -> bool {
        self.clearances(point)[0] > 0.0
    }

    /// What of a convex polygon is in front of the eye and near enough to the picture to be projected precisely.
    #[inline]
    pub fn clipped(&self, corners: &[Vec3]) -> SmallVec<[Vec3; 8]> {
        if corners.iter().all(|&corner| self.clearances(corner).iter().all(|&clearance| clearance >= 0.0)) {
            return SmallVec::from_slice(corners);
        }
        let (mut kept, mut spare) = (corners.to_vec(), Vec::new());
        for side in 0..5 {
            polygon::clip_convex(&kept, &mut spare, |corner| self.clearances(corner)[side], Vec3::lerp);
            std::mem::swap(&mut kept, &mut spare);
        }
        SmallVec::from_vec(kept)
    }

    /// The same of a triangle, as triangles.
    pub fn clipped_triangles(&self, corners: [Vec3; 3]) -> impl Iterator<Item = [Vec3; 3]> + use<> {
        let kept = self.clipped(&corners);
        (2..kept.len()).map(move |k| [kept[0], kept[k - 1], kept[k]])
    }

    /// The same of a segment, as shares of it.
    #[inline]
    pub fn clipped_span(&self, from: Vec3, to: Vec3) -> Option<(f32, f32)> {
        positive_span(self.clearances(from), self.clearances(to))
    }

    /// Whether anything within `radius` of `point` may be in the picture, or within a few pixels of it.
    pub fn may_show(&self, point: Vec3, radius: f32) -> bool {
        const MARGIN: f32 = 4.0;
        let reach = (self.size / 2.0 + MARGIN) * self.pixel;
        // A ball reaches further across a side of the view that slants.
        let slant = self.distance.map_or(Vec2::ZERO, |distance| (reach + self.shift.abs()) / distance);
        let beyond = self.aside(point).abs() - reach * self.remoteness(point);
        beyond.cmplt((slant + 2.0) * radius).all()
    }

    /// The point level with the target that is seen at `pixel`.
    pub fn unproject(&self, pixel: Vec2) -> Vec3 {
        let offset = (pixel - self.size / 2.0) * self.pixel;
        self.middle() + self.right * offset.x - self.up * offset.y
    }

    /// Where the line of sight through `pixel` starts, in front of all that can be seen, and its direction.
    pub fn ray(&self, pixel: Vec2) -> (Vec3, Vec3) {
        let point = self.unproject(pixel);
        (self.eye().unwrap_or(point + self.back * (ROAM + DEPTH)), -self.towards_eye(point))
    }

    /// The map to wgpu's clip space for the part of the picture at `corner` of `size`.
    pub fn clip(&self, corner: Vec2, size: Vec2) -> Mat4 {
        let row = |axis: Vec3| axis.extend(-axis.dot(self.target));
        let distance = self.distance.unwrap_or(DISTANCE);
        let depth = Vec4::W * distance - row(self.back);
        let near = (depth.w - DEPTH).max(NEAREST);
        let far = (depth.w + DEPTH).max(2.0 * near);
        let (w, z) = match self.distance {
            Some(_) => (depth / distance, (depth - Vec4::W * near) * far / (far - near) / distance),
            None => (Vec4::W, (depth - Vec4::W * near) / (far - near)),
        };
        let shift = (self.size - 2.0 * (corner + self.shift * Vec2::new(1.0, -1.0) / self.pixel) - size) / size;
        let [x, y] = [
            row(self.right) * 2.0 / (self.pixel * size.x) + w * shift.x,
            row(self.up) * 2.0 / (self.pixel * size.y) - w * shift.y,
        ];
        Mat4::from_cols(x, y, z, w).transpose()
    }

    /// The same view with `factor` times as many pixels each way.
    pub fn magnified(&self, factor: f32) -> Self {
        Self { pixel: self.pixel / factor, size: self.size * factor, ..*self }
    }

    /// Moves and zooms the view so that `points` fill `share` of it.
    pub fn frame(&mut self, points: &[Vec3], share: f32) {
        // Perspective shifts the outline as the target moves, so the fit is repeated.
        for _ in 0..3 {
            let (low, high) = polygon::bounds(points.iter().map(|&point| self.project(point).truncate()));
            self.target = self.unproject(low.midpoint(high)) - (self.middle() - self.target);
            self.pixel =
                (self.pixel * ((high - low) / self.size).max_element() / share).max(1e-3 / self.size.max_element());
        }
    }

    /// The target and the distance from it at which `points` fill `share` of the view, through a lens that sees `slope`
    /// up and down for each unit ahead.
    pub fn step_back(&self, points: &[Vec3], share: f32, slope: f32) -> (Vec3, f32) {
        let fit = |axis: Vec3, slope: f32| {
            // Each side of the view is pushed out until it clears every point. The eye is where the two meet.
            let side =
                |way: Vec3| points.iter().map(|point| point.dot(way + self.back * slope)).fold(f32::MIN, f32::max);
            ((side(axis) - side(-axis)) / 2.0, side(axis).midpoint(side(-axis)) / slope)
        };
        let [(x, across), (y, down)] =
            [fit(self.right, share * slope * self.size.x / self.size.y), fit(self.up, share * slope)];
        (self.right * x + self.up * y, across.max(down).max(2.0 * NEAREST))
    }
}

/// The shares of a segment between which all the measures, which run linearly `from` one end `to` the other, are positive.
#[inline]
pub fn positive_span<const N: usize>(from: [f32; N], to: [f32; N]) -> Option<(f32, f32)> {
    let narrowed = |(start, end): (f32, f32), (from, to): (f32, f32)| match (from >= 0.0, to >= 0.0) {
        (false, false) => None,
        (true, true) => Some((start, end)),
        (true, false) => Some((start, end.min(from / (from - to)))),
        (false, true) => Some((start.max(from / (from - to)), end)),
    };
    from.into_iter().zip(to).try_fold((0.0, 1.0), narrowed).filter(|(start, end)| start < end)
}

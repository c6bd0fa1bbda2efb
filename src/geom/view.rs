//! A camera's view of a model that fills the unit ball.

use glam::{Mat4, Vec2, Vec3, Vec4};

/// The eye stays this far from the target, and zooming narrows the lens, so nothing ever crosses the near plane.
pub const DISTANCE: f32 = 4.6;
/// The target stays within this distance of the model's centre.
pub const ROAM: f32 = 2.0;
const DEPTHS: (f32, f32) = (DISTANCE - ROAM - 1.2, DISTANCE + ROAM + 1.2);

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
    pub perspective: bool,
    /// In pixels.
    pub size: Vec2,
}

impl View {
    /// How much larger a thing at `point` must be to look as it would at the target.
    #[inline]
    pub fn remoteness(&self, point: Vec3) -> f32 {
        if self.perspective { 1.0 - (point - self.target).dot(self.back) / DISTANCE } else { 1.0 }
    }

    /// The unit vector from `point` towards the eye.
    #[inline]
    pub fn towards_eye(&self, point: Vec3) -> Vec3 {
        if self.perspective { (self.target + self.back * DISTANCE - point).normalize() } else { self.back }
    }

    /// Pixel coordinates, and a nearness that is linear in them across any flat thing.
    #[inline]
    pub fn project(&self, point: Vec3) -> Vec3 {
        let from = point - self.target;
        let seen = Vec3::new(from.dot(self.right) / self.pixel, -from.dot(self.up) / self.pixel, from.dot(self.back));
        seen / self.remoteness(point) + (self.size / 2.0).extend(0.0)
    }

    /// Whether anything within `radius` of `point` may be in the picture, or within a few pixels of it.
    pub fn may_show(&self, point: Vec3, radius: f32) -> bool {
        const MARGIN: f32 = 4.0;
        // A ball looks larger from its near side, and off the axis.
        let pixels = 2.0 * radius / (self.pixel * self.remoteness(point)) + MARGIN;
        ((self.project(point).truncate() - self.size / 2.0).abs() - self.size / 2.0).max_element() < pixels
    }

    /// The point level with the target that is seen at `pixel`.
    pub fn unproject(&self, pixel: Vec2) -> Vec3 {
        let offset = (pixel - self.size / 2.0) * self.pixel;
        self.target + self.right * offset.x - self.up * offset.y
    }

    /// The map to wgpu's clip space for the part of the picture at `corner` of `size`.
    pub fn clip(&self, corner: Vec2, size: Vec2) -> Mat4 {
        let row = |axis: Vec3| axis.extend(-axis.dot(self.target));
        let depth = Vec4::W * DISTANCE - row(self.back);
        let (near, far) = DEPTHS;
        let (w, z) = match self.perspective {
            true => (depth / DISTANCE, (depth - Vec4::W * near) * far / (far - near) / DISTANCE),
            false => (Vec4::W, (depth - Vec4::W * near) / (far - near)),
        };
        let shift = (self.size - 2.0 * corner - size) / size;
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
            let (low, high) = super::polygon::bounds(points.iter().map(|&point| self.project(point).truncate()));
            self.target = self.unproject(low.midpoint(high));
            self.pixel =
                (self.pixel * ((high - low) / self.size).max_element() / share).max(1e-3 / self.size.max_element());
        }
    }
}

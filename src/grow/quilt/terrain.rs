//! A quilt of heights, as one height at each point.

use glam::{Vec2, Vec3};

use super::laid::Quilt;
use super::window::REACH;
use crate::geom::stats;
use crate::pattern::quilt::Heights;

/// In line widths: half the breadth over which two patches are blended. A step shows far more than it does in ink.
const FEATHER: f32 = 0.9;

pub struct Terrain<'a> {
    quilt: &'a Quilt,
    heights: Heights,
    /// Its pixels for each sample unit.
    to_pixels: Vec2,
    feather: f32,
    /// In the domain's units: the distance between points that miss nothing of it.
    pub step: f32,
}

impl<'a> Terrain<'a> {
    /// `None` unless `quilt` has heights. It will be asked at points that are at least `least_step` apart.
    pub fn of(quilt: &'a Quilt, least_step: f32) -> Option<Self> {
        /// In pixels.
        const FINEST_STEP: f32 = 0.7;
        let (heights, pass) = (quilt.medium.heights.as_ref()?, &quilt.passes[0]);
        let to_pixels = heights.0.size.as_vec2() / quilt.medium.size;
        let pixel = stats::quantile(pass.patches.iter().map(|patch| patch.scale), 0.3)? / to_pixels.x;
        let (step, feather) = (least_step.max(FINEST_STEP * pixel), FEATHER * quilt.medium.width);
        let feather = feather.min((REACH - 1.0) * pass.radius);
        Some(Self { quilt, heights: heights.for_step(step / pixel), to_pixels, feather, step })
    }

    /// From 0 to 1.
    #[inline]
    pub fn at(&self, face: u32, position: Vec3) -> f32 {
        let pass = &self.quilt.passes[0];
        let of_patch = |patch: usize, point: Vec2| self.heights.at(pass.patches[patch].source(point) * self.to_pixels);
        let share = |depth: f32| stats::smoothstep(-self.feather, self.feather, depth);
        pass.blended((face, position), (self.feather, share), of_patch)
            .or_else(|| pass.nearest((face, position), of_patch))
            .unwrap_or(0.5)
    }
}

//! The fading of a floor that is far larger than what stands on it.

use glam::DVec3;

use crate::geom::site::Site;
use crate::geom::stats;
use crate::surface::Surface;

/// The share of its radius that is drawn in full.
const CORE: f32 = 0.35;

/// The ball, in the model's coordinates, outside which an object is bare.
#[derive(Clone, Copy, Debug)]
pub struct Vignette {
    pub object: usize,
    pub centre: DVec3,
    pub radius: f64,
}

impl Vignette {
    /// The share of the marks at `site` that is left out.
    pub fn bareness(&self, surface: &Surface, site: &Site) -> f32 {
        if surface.object_of(site.face) != self.object {
            return 0.0;
        }
        stats::smoothstep(CORE, 1.0, (surface.to_model(site.position).distance(self.centre) / self.radius) as f32)
    }
}

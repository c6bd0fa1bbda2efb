//! How much of the lamps and of the sky one object hides from itself, found by rays.

use glam::Vec3;
use rayon::prelude::*;

use super::lamps::Lamps;
use crate::error::Result;
use crate::geom::grid::Grid;
use crate::geom::{maths, random};
use crate::observer::{Observer, checkpoint};
use crate::surface::Surface;

/// Rays are cast from this many sites and interpolated, so their cost and softness do not depend on the mesh.
const SAMPLES: usize = 60_000;
const SKY_RAYS: usize = 12;
/// Anything farther than this, on a diagonal of 2, does not occlude the sky.
const SKY_REACH: f32 = 0.3;

pub struct Visibility {
    grid: Grid,
    radius: f32,
    samples: Vec<RaySample>,
}

#[derive(Clone, Copy)]
struct RaySample {
    normal: Vec3,
    /// The share of the lamps' light that is not blocked.
    sunlit: f32,
    /// The share of the sky in view.
    open: f32,
}

fn sample(surface: &Surface, lamps: &Lamps, index: usize) -> (Vec3, RaySample) {
    let site = surface.probe(index, SAMPLES);
    let normal = lamps.normal(surface, &site);
    // Starting a little above the surface keeps a facet from shadowing its smooth self.
    let origin = site.position + normal * 2e-3;
    let blocked = |direction: Vec3, reach: f32| surface.cast(origin, direction, reach);
    let sunlit = lamps.sunlit(normal, |lamp| {
        // Past the terminator the ray is raised, so that only other things can shadow the wrapped light.
        let towards = lamp + normal * (0.25 - normal.dot(lamp)).max(0.0);
        lamps.shadows && blocked(towards.normalize_or(normal), 4.0).is_some_and(|by| !lamps.rooms.contains(&by.part))
    });
    let (x, y) = normal.any_orthonormal_pair();
    let sky = |ray: usize| {
        let square = random::evenly(index * SKY_RAYS + ray);
        let disc = maths::direction(square.x * std::f32::consts::TAU) * (0.95 * square.y).sqrt();
        x * disc.x + y * disc.y + normal * (1.0 - disc.length_squared()).sqrt()
    };
    let hidden = (0..SKY_RAYS).filter(|&ray| lamps.occlusion > 0.0 && blocked(sky(ray), SKY_REACH).is_some()).count();
    (site.position, RaySample { normal: site.normal, sunlit, open: 1.0 - hidden as f32 / SKY_RAYS as f32 })
}

impl Visibility {
    /// `None` if `lamps` ask for neither shadows nor occlusion.
    pub fn of(surface: &Surface, lamps: &Lamps, observer: &dyn Observer) -> Result<Option<Self>> {
        if !lamps.shadows && lamps.occlusion == 0.0 {
            return Ok(None);
        }
        // The tree is built before the threads start, so that none of them waits on it.
        surface.cast(Vec3::ZERO, Vec3::X, 0.0);
        let mut found = Vec::with_capacity(SAMPLES);
        for first in (0..SAMPLES).step_by(SAMPLES / 20) {
            checkpoint(observer, "casting rays", first as f32 / SAMPLES as f32)?;
            found.par_extend((first..first + SAMPLES / 20).into_par_iter().map(|index| sample(surface, lamps, index)));
        }
        let radius = 1.8 * (surface.area() as f32 / SAMPLES as f32).sqrt();
        let grid = Grid::of(2.0 * radius, None, found.iter().map(|sample| sample.0));
        let samples = found.into_iter().map(|sample| sample.1).collect();
        Ok(Some(Self { grid, radius, samples }))
    }

    /// The share of the lamps' light that reaches a point with this `normal`, and the share of the sky that it sees.
    #[inline]
    pub fn at(&self, position: Vec3, normal: Vec3) -> (f32, f32) {
        let mut sum = Vec3::splat(1e-9);
        self.grid.within(position, self.radius, |id, delta| {
            let sample = self.samples[id as usize];
            let nearness = (1.0 - delta.length_squared() / self.radius.powi(2)) * sample.normal.dot(normal).max(0.0);
            sum += Vec3::new(sample.sunlit, sample.open, 1.0) * nearness * nearness;
        });
        (sum.x / sum.z, sum.y / sum.z)
    }
}

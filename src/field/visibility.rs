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

/// On a diagonal of 2: rays start this far above a curve, which keeps a facet from shadowing its smooth self; and above a flat.
const ABOVE: [f32; 2] = [2e-3, 2e-5];

/// The share of the light of `lamps` that `surface` lets through to a point with this `normal`. Its `rooms` let all through.
pub fn sunlit(
    surface: &Surface,
    (lamps, rooms): (&Lamps, &[u32]),
    (position, normal): (Vec3, Vec3),
    is_flat: bool,
) -> f32 {
    /// On a curve, a ray is raised to this cosine, so that only other things can shadow the light that wraps round.
    const LOWEST: f32 = 0.25;
    lamps.sunlit(normal, |lamp| {
        let towards = if is_flat { lamp } else { lamp + normal * (LOWEST - normal.dot(lamp)).max(0.0) };
        let hit = || surface.cast(position + normal * ABOVE[usize::from(is_flat)], towards.normalize_or(normal), 4.0);
        towards.dot(normal) > 0.0 && hit().is_some_and(|by| !rooms.contains(&by.part))
    })
}

fn sample(surface: &Surface, lamps: &Lamps, index: usize) -> (Vec3, RaySample) {
    let site = surface.probe(index, SAMPLES);
    let normal = lamps.normal(surface, &site);
    let blocked = |direction: Vec3, reach: f32| surface.cast(site.position + normal * ABOVE[0], direction, reach);
    let sunlit =
        if lamps.shadows { sunlit(surface, (lamps, &lamps.rooms), (site.position, normal), false) } else { 1.0 };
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
    /// `None` if `lamps` ask for neither shadows nor occlusion. A thing that was built needs none for its shadows, each of
    /// which is found by a ray of its own.
    pub fn of(surface: &Surface, lamps: &Lamps, observer: &dyn Observer) -> Result<Option<Self>> {
        if (!lamps.shadows || surface.flats().are_many) && lamps.occlusion == 0.0 {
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

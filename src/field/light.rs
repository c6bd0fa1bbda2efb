//! How dark a surface is under distant lamps, with cast shadows and ambient occlusion found by rays.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::albedo::Albedo;
use crate::error::Result;
use crate::geom::grid::Grid;
use crate::geom::maths;
use crate::geom::random;
use crate::geom::site::Site;
use crate::observer::{Observer, checkpoint};
use crate::surface::Surface;

/// Light wraps this far past the terminator, as if reflected, so that the shaded side still shows its form.
pub const WRAP: f32 = 0.25;
/// Rays are cast from this many sites and interpolated, so their cost and softness do not depend on the mesh.
const SAMPLES: usize = 60_000;
const SKY_RAYS: usize = 12;
/// Anything farther than this, on a diagonal of 2, does not occlude the sky.
const SKY_REACH: f32 = 0.3;
/// The share of a lamp's light that still reaches a cast shadow, so that the form shows inside it.
const IN_SHADOW: f32 = 0.3;

/// The lighting of a scene, in the surface's coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lamps {
    /// Each is a unit vector towards a lamp, and its strength.
    pub directions: Vec<Vec4>,
    pub ambient: f32,
    pub shadows: bool,
    pub occlusion: f32,
    /// The parts that are lit from within, since that is where the camera is. They are in order.
    pub rooms: Vec<u32>,
}

/// Lamps, and what the rays found.
#[derive(Clone)]
pub struct Shade {
    pub lamps: Lamps,
    visibility: Option<Arc<Visibility>>,
    /// The model's own colours, and how strongly they darken it, from 0 to 1.
    albedo: Option<(Arc<Albedo>, f32)>,
}

struct Visibility {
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

impl Lamps {
    fn strength(lamp: Vec4, normal: Vec3) -> f32 {
        lamp.w * ((normal.dot(lamp.truncate()) + WRAP) / (1.0 + WRAP)).max(0.0)
    }

    /// The light from the lamps on an unshadowed surface.
    #[inline]
    pub fn direct(&self, normal: Vec3) -> f32 {
        self.directions.iter().map(|&lamp| Self::strength(lamp, normal)).sum()
    }

    /// Darkness from 0 to 1, given the direct light and the factor for occlusion.
    #[inline]
    pub fn darkness(&self, direct: f32, openness: f32) -> f32 {
        (1.0 - (self.ambient + (1.0 - self.ambient) * direct) * openness).clamp(0.0, 1.0)
    }

    /// The shading normal on the side of the surface that is lit.
    #[inline]
    pub fn normal(&self, surface: &Surface, site: &Site) -> Vec3 {
        let outwards = surface.shading_normal(site.face, site.position);
        if self.rooms.binary_search(&site.part).is_ok() && !surface.cavities[site.part as usize] {
            -outwards
        } else {
            outwards
        }
    }

    fn sample(&self, surface: &Surface, index: usize) -> (Vec3, RaySample) {
        let site = surface.probe(index, SAMPLES);
        let normal = self.normal(surface, &site);
        // Starting a little above the surface keeps a facet from shadowing its smooth self.
        let origin = site.position + normal * 2e-3;
        let blocked = |direction: Vec3, reach: f32| surface.cast(origin, direction, reach);
        let lit = |&lamp: &Vec4| {
            // Past the terminator the ray is raised, so that only other things can shadow the wrapped light.
            let towards = lamp.truncate() + normal * (0.25 - normal.dot(lamp.truncate())).max(0.0);
            let strength = Self::strength(lamp, normal);
            strength
                * if self.shadows
                    && strength > 0.0
                    && blocked(towards.normalize_or(normal), 4.0).is_some_and(|by| !self.rooms.contains(&by.part))
                {
                    IN_SHADOW
                } else {
                    1.0
                }
        };
        let sunlit = (self.directions.iter().map(lit).sum::<f32>() + 1e-6) / (self.direct(normal) + 1e-6);
        let (x, y) = normal.any_orthonormal_pair();
        let sky = |ray: usize| {
            let square = random::evenly(index * SKY_RAYS + ray);
            let disc = maths::direction(square.x * std::f32::consts::TAU) * (0.95 * square.y).sqrt();
            x * disc.x + y * disc.y + normal * (1.0 - disc.length_squared()).sqrt()
        };
        let hidden =
            (0..SKY_RAYS).filter(|&ray| self.occlusion > 0.0 && blocked(sky(ray), SKY_REACH).is_some()).count();
        (site.position, RaySample { normal: site.normal, sunlit, open: 1.0 - hidden as f32 / SKY_RAYS as f32 })
    }
}

impl Shade {
    pub fn new(surface: &Surface, lamps: Lamps, observer: &dyn Observer) -> Result<Self> {
        if !lamps.shadows && lamps.occlusion == 0.0 {
            return Ok(Self { lamps, visibility: None, albedo: None });
        }
        // The tree is built before the threads start, so that none of them waits on it.
        surface.cast(Vec3::ZERO, Vec3::X, 0.0);
        let mut found = Vec::with_capacity(SAMPLES);
        for first in (0..SAMPLES).step_by(SAMPLES / 20) {
            checkpoint(observer, "casting rays", first as f32 / SAMPLES as f32)?;
            found.par_extend((first..first + SAMPLES / 20).into_par_iter().map(|index| lamps.sample(surface, index)));
        }
        let radius = 1.8 * (surface.area() as f32 / SAMPLES as f32).sqrt();
        let grid = Grid::of(2.0 * radius, None, found.iter().map(|sample| sample.0));
        let samples = found.into_iter().map(|sample| sample.1).collect();
        Ok(Self { lamps, visibility: Some(Arc::new(Visibility { grid, radius, samples })), albedo: None })
    }

    /// The same light on a model whose `albedo`, if it has one, darkens it with this `strength`.
    pub fn with_albedo(&self, albedo: Option<&Arc<Albedo>>, strength: f32) -> Self {
        Self { albedo: albedo.filter(|_| strength > 0.0).map(|albedo| (albedo.clone(), strength)), ..self.clone() }
    }

    /// A quick likeness of the shade under other `lamps`: no rays are cast, so shadows stay where they were.
    #[cfg(feature = "gpu")]
    pub fn relit(&self, lamps: Lamps) -> Self {
        Self { lamps: Lamps { rooms: self.lamps.rooms.clone(), ..lamps }, ..self.clone() }
    }

    fn albedo(&self, surface: &Surface, site: &Site) -> f32 {
        self.albedo.as_ref().map_or(1.0, |(albedo, strength)| 1.0 - strength * (1.0 - albedo.lightness(surface, site)))
    }

    /// The factors for shadow and for occlusion.
    fn visibility(&self, site: &Site) -> (f32, f32) {
        let Some(visibility) = &self.visibility else { return (1.0, 1.0) };
        let mut sum = Vec3::splat(1e-9);
        visibility.grid.within(site.position, visibility.radius, |id, delta| {
            let sample = visibility.samples[id as usize];
            let nearness =
                (1.0 - delta.length_squared() / visibility.radius.powi(2)) * sample.normal.dot(site.normal).max(0.0);
            sum += Vec3::new(sample.sunlit, sample.open, 1.0) * nearness * nearness;
        });
        (sum.x / sum.z, (1.0 - self.lamps.occlusion * (1.0 - sum.y / sum.z)).max(0.0))
    }

    /// The factor for occlusion and for the model's colour, which do not depend on the lamps.
    pub fn reflected(&self, surface: &Surface, site: &Site) -> f32 {
        self.visibility(site).1 * self.albedo(surface, site)
    }

    #[inline]
    pub fn darkness(&self, surface: &Surface, site: &Site) -> f32 {
        let (sunlit, openness) = self.visibility(site);
        self.lamps.darkness(
            self.lamps.direct(self.lamps.normal(surface, site)) * sunlit,
            openness * self.albedo(surface, site),
        )
    }
}

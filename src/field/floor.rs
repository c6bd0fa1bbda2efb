//! The level ground under a model, and the shadow on it.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::lamps::Lamps;
use crate::geom::maths;
use crate::geom::view::View;
use crate::geom::{random, stats};
use crate::surface::{Extent, Surface};

/// On an object's diagonal of 2: a shadow has faded out where what casts it is this far off; and the same for the dark round
/// where the model stands.
const SHADOW_REACH: f32 = 1.0;
const CONTACT_REACH: f32 = 0.16;
/// The darkness of each, at its fullest.
const SHADOW: f32 = 0.8;
const CONTACT: f32 = 1.1;
/// The half-width of a lamp, in radians, which softens a shadow with distance.
const LAMP_RADIUS: f32 = 0.13;
const RAYS: usize = 8;

/// The plane that a model stands on.
#[derive(Clone, Copy)]
pub struct Floor<'a> {
    surface: &'a Surface,
    up: Vec3,
    height: f32,
}

impl<'a> Floor<'a> {
    pub fn under(surface: &'a Surface, up: Vec3) -> Self {
        /// It is a hair lower than the model, so that a ray from it meets a flat base.
        const CLEARANCE: f32 = 1e-4;
        let lowest = surface.positions.iter().map(|point| point.dot(up)).fold(f32::MAX, f32::min);
        let smallest = surface.objects().extents.iter().map(Extent::radius).fold(1.0, f32::min);
        Self { surface, up, height: lowest - CLEARANCE * smallest }
    }

    /// The point that `view` sees at `pixel`, unless that is above the horizon or the floor is seen from below.
    pub fn seen_at(&self, view: &View, pixel: Vec2) -> Option<Vec3> {
        let point = view.unproject(pixel);
        let towards_eye = view.towards_eye(point);
        let rise = towards_eye.dot(self.up);
        let found = point - towards_eye * ((point.dot(self.up) - self.height) / rise);
        (rise > 1e-3 && view.remoteness(found) > 0.0).then_some(found)
    }

    /// Points round all that is dark under `lamps`.
    pub fn shadow_extent(&self, lamps: &Lamps) -> Vec<Vec3> {
        /// The last of a shadow is too faint for any mark.
        const SHOWN: f32 = 0.85;
        const PROBES: usize = 3000;
        let (x, y) = self.up.any_orthonormal_pair();
        let mut points = Vec::new();
        for site in (0..PROBES).map(|index| self.surface.probe(index, PROBES)) {
            let (point, size) = (site.position, self.surface.size_at(site.face));
            let height = point.dot(self.up) - self.height;
            let mut add = |centre: Vec3, radius: f32| points.extend([x, y, -x, -y].map(|way| centre + way * radius));
            if height < size * CONTACT_REACH / 2.0 {
                add(point - self.up * height, size * CONTACT_REACH / 2.0);
            }
            for lamp in lamps.directions.iter().map(|lamp| lamp.truncate()) {
                let distance = height / lamp.dot(self.up);
                if (0.0..SHOWN * SHADOW_REACH * size).contains(&distance) {
                    add(point - lamp * distance, LAMP_RADIUS * distance / 2.0);
                }
            }
        }
        points
    }

    /// From 0 to 1. `key` picks the rays, so that neighbours have different ones and their mean is smooth.
    pub fn darkness(&self, point: Vec3, lamps: &Lamps, key: usize) -> f32 {
        if point.length() > 1.0 + SHADOW_REACH {
            return 0.0;
        }
        let blocked = |direction: Vec3, reach: f32| {
            let hit = self.surface.cast(point, direction, reach);
            hit.map_or(0.0, |site| {
                stats::smoothstep(reach, 0.15 * reach, site.position.distance(point) / self.surface.size_at(site.face))
            })
        };
        // The share of a cone round `axis` that is blocked. `radius` is the sine of its half angle.
        let cone = |axis: Vec3, radius: f32, reach: f32| {
            let (x, y) = axis.any_orthonormal_pair();
            stats::mean((0..RAYS).map(|ray| {
                let square = random::evenly(key * RAYS + ray);
                let disc = maths::direction(square.x * TAU) * radius * square.y.sqrt();
                blocked(x * disc.x + y * disc.y + axis * (1.0 - disc.length_squared()).sqrt(), reach)
            }))
        };
        let above = || lamps.directions.iter().filter(|lamp| lamp.truncate().dot(self.up) > 0.0);
        let lost: f32 = above().map(|lamp| lamp.w * cone(lamp.truncate(), LAMP_RADIUS, SHADOW_REACH)).sum();
        let shadow = lost / above().map(|lamp| lamp.w).sum::<f32>().max(1e-6) * (1.0 - lamps.ambient);
        1.0 - (1.0 - SHADOW * shadow) * (1.0 - CONTACT * cone(self.up, 0.99, CONTACT_REACH)).max(0.0)
    }

    /// From 1 under the model to 0 where its shadow would end: a pool of light, for ink that draws the light.
    pub fn pool(&self, point: Vec3) -> f32 {
        stats::smoothstep(SHADOW_REACH, 0.2 * SHADOW_REACH, point.reject_from_normalized(self.up).length())
    }
}

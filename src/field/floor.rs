//! The level ground under a model, and the shadow on it.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::lamps::Lamps;
use crate::geom::boolean::Region;
use crate::geom::maths;
use crate::geom::view::View;
use crate::geom::{polygon, random, stats};
use crate::surface::{Extent, Face, Surface};

/// On an object's diagonal of 2: a shadow has faded out where what casts it is this far off; and the same for the dark round
/// where the model stands.
const SHADOW_REACH: f32 = 1.0;
const CONTACT_REACH: f32 = 0.16;
/// The darkness of each, at its fullest.
const SHADOW: f32 = 0.8;
const CONTACT: f32 = 1.1;
/// The half-width of a lamp that has been given none, in radians, which softens a shadow with distance.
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

    /// Where `point` casts its shadow under a `lamp`, unless that is so low that shadows have no end.
    fn cast(&self, point: Vec3, lamp: Vec3) -> Option<Vec3> {
        /// The sine of 6 degrees.
        const LOWEST: f32 = 0.1;
        (lamp.dot(self.up) > LOWEST).then(|| point - lamp * ((point.dot(self.up) - self.height) / lamp.dot(self.up)))
    }

    /// Those of `lamps` whose shadows do not fall on a floor that the model has of its own.
    fn unfloored(&self, lamps: &Lamps) -> impl Iterator<Item = Vec3> {
        const PROBES: usize = 256;
        /// Its own floor is within this share of its height of the ground.
        const LOW: f32 = 0.2;
        /// A porch or a plinth catches no more than this share of a shadow.
        const CAUGHT: f32 = 0.25;
        let top = self.surface.positions.iter().map(|point| point.dot(self.up)).fold(self.height, f32::max);
        let low = LOW * (top - self.height);
        let is_unfloored = move |&lamp: &Vec3| {
            let probes = (0..PROBES).map(|probe| self.surface.probe(probe, PROBES).position);
            let high = probes.filter(|point| point.dot(self.up) > self.height + low);
            let above_shadows = high.filter_map(|point| self.cast(point, lamp)).map(|point| point + self.up * low);
            let open = above_shadows.filter(|&point| self.surface.cast(point, self.up, f32::MAX).is_none());
            let (floored, bare): (Vec<_>, Vec<_>) =
                open.partition(|&point| self.surface.cast(point, -self.up, f32::MAX).is_some());
            floored.len() as f32 <= CAUGHT * (floored.len() + bare.len()) as f32
        };
        lamps.directions.iter().map(|lamp| lamp.truncate()).filter(is_unfloored)
    }

    /// The shadow of each vertex under hard `lamps`.
    pub fn hard_extent(&self, lamps: &Lamps) -> Vec<Vec3> {
        let under = |lamp: Vec3| self.surface.positions.iter().filter_map(move |&point| self.cast(point, lamp));
        self.unfloored(lamps).flat_map(under).collect()
    }

    /// The shadow under hard `lamps`, in the pixels of `view`.
    pub fn hard_shadow(&self, lamps: &Lamps, view: &View) -> Region {
        let under = |lamp: Vec3| {
            let casts = move |face: &&Face| face.normal.dot(lamp) > 0.0 || !self.surface.closed[face.part as usize];
            let shadows = self.surface.faces.iter().filter(casts).filter_map(move |face| {
                let [a, b, c] = face.corners.map(|corner| self.cast(corner, lamp));
                Some([a?, b?, c?])
            });
            let seen = shadows.flat_map(|corners| view.clipped_triangles(corners));
            let flat = seen.map(|corners| corners.map(|corner| view.project(corner).truncate()));
            Region::of_triangles(
                flat.map(|[a, b, c]| if polygon::area(&[a, b, c]) < 0.0 { [a, c, b] } else { [a, b, c] }),
            )
        };
        let is_seen_from_above = view.towards_eye(self.up * self.height).dot(self.up) > 0.0;
        Region::union(self.unfloored(lamps).filter(|_| is_seen_from_above).map(under))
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
        let radius = lamps.radius.map_or(LAMP_RADIUS, |radius| radius.min(0.9));
        let above = || lamps.directions.iter().filter(|lamp| lamp.truncate().dot(self.up) > 0.0);
        let lost: f32 = above().map(|lamp| lamp.w * cone(lamp.truncate(), radius, SHADOW_REACH)).sum();
        let shadow = lost / above().map(|lamp| lamp.w).sum::<f32>().max(1e-6) * (1.0 - lamps.ambient);
        1.0 - (1.0 - SHADOW * shadow) * (1.0 - CONTACT * cone(self.up, 0.99, CONTACT_REACH)).max(0.0)
    }

    /// From 1 under the model to 0 where its shadow would end: a pool of light, for ink that draws the light.
    pub fn pool(&self, point: Vec3) -> f32 {
        stats::smoothstep(SHADOW_REACH, 0.2 * SHADOW_REACH, point.reject_from_normalized(self.up).length())
    }
}

//! Rays and nearest points, through a bounding-volume tree that is built on first use.

use glam::{Vec3, Vec3A};

use super::enclosure;
use super::face::Face;
use super::flats::{Flat, OpenSide};
use super::mesh::Surface;
use crate::geom::bvh::{Bounds, Bvh};
use crate::geom::maths;
use crate::geom::site::Site;
use crate::geom::{random, stats};

/// How far along a ray it meets `face`, from either side.
fn meet(face: &Face, origin: Vec3, direction: Vec3) -> Option<f32> {
    let [a, b, c] = face.corners.map(|corner| corner - origin);
    let sides =
        Vec3::new((b - a).cross(a).dot(direction), (c - b).cross(b).dot(direction), (a - c).cross(c).dot(direction));
    let distance = a.dot(face.normal) / direction.dot(face.normal);
    ((sides.min_element() >= 0.0 || sides.max_element() <= 0.0) && distance > 0.0).then_some(distance)
}

/// The point of `face` nearest to `point`.
pub fn nearest_in(face: &Face, point: Vec3) -> Vec3 {
    let is_over = |k: usize| {
        let (a, b) = face.edge(k);
        (b - a).cross(point - a).dot(face.normal) >= 0.0
    };
    if (0..3).all(is_over) {
        return point - face.normal * (point - face.corners[0]).dot(face.normal);
    }
    let on_edge = |k: usize| {
        let (a, b) = face.edge(k);
        a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0))
    };
    stats::least((0..3).map(on_edge), |found| found.distance_squared(point)).unwrap_or(face.corners[0])
}

/// Direction number `ray`, of any number that are spread over all ways.
fn evenly_round(ray: usize) -> Vec3 {
    let square = random::evenly(ray);
    let height = 2.0 * square.y - 1.0;
    (maths::direction(square.x * std::f32::consts::TAU) * (1.0 - height * height).sqrt()).extend(height)
}

impl Surface {
    pub(super) fn index(&self) -> &Bvh {
        if let Some(index) = self.index.get() {
            return index;
        }
        // Built outside the lock: a thread that waits for parallel work may take up a job that asks for the tree.
        let index = Bvh::of_many(self.faces.len(), |face| Bounds::around(self.faces[face].corners));
        self.index.get_or_init(|| index)
    }

    /// The first site that a ray meets within `reach`.
    pub fn cast(&self, origin: Vec3, direction: Vec3, reach: f32) -> Option<Site> {
        let pace = Vec3A::from(direction).recip().clamp(Vec3A::MIN, Vec3A::MAX);
        let hit = |face: usize| meet(&self.faces[face], origin, direction);
        let (face, distance) = self.index().least(reach, |bounds| bounds.entry(origin.into(), pace), hit)?;
        Some(self.site(face, origin + direction * distance))
    }

    /// Which side of `face` is in the open. The walls and floors of a building meet three or more to an edge, and then no
    /// one winding can make them all face outwards. Only the flats of an open part that was built are in doubt.
    #[inline]
    pub fn open_side(&self, face: usize) -> OpenSide {
        let flats = self.flats();
        let is_in_doubt = flats.are_many && !self.closed[self.faces[face].part as usize];
        let Some(flat) = flats.number(face).filter(|_| is_in_doubt).map(|number| &flats.all[number]) else {
            return OpenSide::Front;
        };
        // Rays may build the index, which is parallel work, and so are cast outside the cell.
        flat.open_side.get().copied().unwrap_or_else(|| {
            let found = self.side_with_sky(flat);
            *flat.open_side.get_or_init(|| found)
        })
    }

    fn side_with_sky(&self, flat: &Flat) -> OpenSide {
        const RAYS: usize = 48;
        /// A side is indoors if it sees no more than this share of the sky that the other does.
        const BLIND: f32 = 0.25;
        /// On a diagonal of 2: rays start this far from it.
        const ABOVE: f32 = 2e-5;
        let sky = |side: f32| {
            let escapes = |&ray: &usize| {
                let (own, way) = (&self.faces[flat.faces[ray * flat.faces.len() / RAYS] as usize], evenly_round(ray));
                let start = own.centre().lerp(own.corners[ray % 3], 0.5) + own.normal * side * ABOVE;
                self.cast(start, way * way.dot(own.normal * side).signum(), f32::MAX).is_none()
            };
            (0..RAYS).filter(escapes).count() as f32
        };
        match (sky(1.0), sky(-1.0)) {
            (front, back) if back <= BLIND * front => OpenSide::Front,
            (front, back) if front <= BLIND * back => OpenSide::Back,
            _ => OpenSide::Both,
        }
    }

    /// The parts that `point` is within, as a room's walls are round it: most ways, it sees their insides.
    pub fn parts_round(&self, point: Vec3) -> Vec<u32> {
        const RAYS: usize = 64;
        let back_seen = |ray: usize| {
            let way = evenly_round(ray);
            let is_back = |site: &Site| {
                let is_turned =
                    self.cavities[site.part as usize] || self.open_side(site.face as usize) == OpenSide::Back;
                (site.normal.dot(way) > 0.0) != is_turned
            };
            self.cast(point, way, f32::MAX).filter(is_back).map(|site| site.part)
        };
        let mut parts: Vec<u32> = (0..RAYS).filter_map(back_seen).collect();
        // A room may lack a ceiling and a wall, and furniture hides some of the rest.
        if parts.len() < RAYS / 4 {
            return Vec::new();
        }
        parts.sort_unstable();
        parts.dedup();
        parts
    }

    /// Whether `site` is shut in by a closed part, other than those that are `open` to the eye.
    pub fn is_sealed(&self, site: &Site, open: &[u32]) -> bool {
        /// On a diagonal of 2: the air is sought this far above the site.
        const ABOVE: f32 = 1e-4;
        let closed = |face: usize| {
            let Face { corners, part, .. } = self.faces[face];
            self.closed[part as usize].then_some((corners, part))
        };
        let round = enclosure::enclosing(site.position + site.normal * ABOVE, self.index(), closed);
        !round.is_empty() && !round.iter().any(|part| open.contains(part))
    }

    /// The distance from `point` to the surface, or `most` if that is less.
    pub fn clearance(&self, point: Vec3, most: f32) -> f32 {
        let distance = |face: usize| Some(nearest_in(&self.faces[face], point).distance(point));
        self.index()
            .least(most, |bounds| bounds.distance(point.into()), distance)
            .map_or(most, |(_, distance)| distance)
    }

    /// The site nearest to `point`.
    pub fn nearest(&self, point: Vec3) -> Site {
        let distance = |face: usize| Some(nearest_in(&self.faces[face], point).distance(point));
        match self.index().least(f32::MAX, |bounds| bounds.distance(point.into()), distance) {
            Some((face, _)) => self.site(face, nearest_in(&self.faces[face], point)),
            None => self.probe(0, 1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::random::Random;
    use crate::surface::shapes;

    #[test]
    fn the_tree_finds_what_trying_every_face_finds() {
        let mut random = Random::keyed(1, 0);
        let mut point = || Vec3::new(random.unit(), random.unit(), random.unit()) * 2.0 - 1.0;
        for surface in [shapes::cube(), shapes::torus(), shapes::cylinder()] {
            let mut hits = 0;
            for ray in 0..90 {
                let origin = point();
                let direction = if ray % 3 == 0 { Vec3::AXES[ray / 30] } else { (point() * 0.5 - origin).normalize() };
                let first = surface.faces.iter().filter_map(|face| meet(face, origin, direction)).reduce(f32::min);
                let found = surface.cast(origin, direction, 9.0).map(|site| site.position);
                assert_eq!(found, first.map(|distance| origin + direction * distance));
                hits += usize::from(found.is_some());

                let nearest = surface.nearest(origin);
                let (face, distance) = (&surface.faces[nearest.face as usize], nearest.position.distance(origin));
                assert!(face.blend(face.corners, nearest.position).distance(nearest.position) < 1e-5);
                assert!((0..4000).all(|k| surface.probe(k, 4000).position.distance(origin) > distance - 1e-5));
            }
            assert!(hits > 20);
        }
    }
}

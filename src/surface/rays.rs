//! Rays and nearest points, through a bounding-volume tree that is built on first use.

use glam::Vec3;
use parry3d::bounding_volume::Aabb;
use parry3d::partitioning::{Bvh, BvhBuildStrategy};
use parry3d::query::{PointQuery, Ray};
use parry3d::shape::Triangle;

use super::{Face, Surface};
use crate::geom::site::Site;

/// How far along a ray it meets `face`, from either side.
fn meet(face: &Face, origin: Vec3, direction: Vec3) -> Option<f32> {
    let [a, b, c] = face.corners.map(|corner| corner - origin);
    let sides =
        Vec3::new((b - a).cross(a).dot(direction), (c - b).cross(b).dot(direction), (a - c).cross(c).dot(direction));
    let distance = a.dot(face.normal) / direction.dot(face.normal);
    ((sides.min_element() >= 0.0 || sides.max_element() <= 0.0) && distance > 0.0).then_some(distance)
}

impl Surface {
    fn index(&self) -> &Bvh {
        self.index.get_or_init(|| {
            let boxes: Vec<Aabb> = self.faces.iter().map(|face| Aabb::from_points(face.corners)).collect();
            Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes)
        })
    }

    /// The first site that a ray meets within `reach`.
    pub fn cast(&self, origin: Vec3, direction: Vec3, reach: f32) -> Option<Site> {
        let hit = |face: u32, best: f32| {
            meet(&self.faces[face as usize], origin, direction).filter(|&distance| distance < best)
        };
        let (face, distance) = self.index().cast_ray(&Ray::new(origin, direction), reach, hit)?;
        Some(self.site(face as usize, origin + direction * distance))
    }

    /// The site nearest to `point`.
    pub fn nearest(&self, point: Vec3) -> Site {
        let project = |face: u32, _| {
            let [a, b, c] = self.faces[face as usize].corners;
            Some(Triangle::new(a, b, c).project_local_point(point, false))
        };
        match self.index().project_point(point, f32::MAX, project) {
            Some((face, (_, projection))) => self.site(face as usize, projection.point),
            None => self.probe(0, 1),
        }
    }
}

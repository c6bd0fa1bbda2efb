//! Cutting planes, and what a surface that has been cut keeps of that.

use glam::{Vec2, Vec3, Vec4};
use smallvec::SmallVec;

use super::face::Face;
use crate::geom::boolean::Region;
use crate::geom::stats;

/// Planes, each as its unit normal and its distance along that. What is beyond them all is taken away.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CuttingPlanes(pub SmallVec<[Vec4; 3]>);

/// How a surface came of another, by a section.
#[derive(Debug)]
pub struct Cut {
    pub planes: CuttingPlanes,
    /// The face that each came from, in order. The faces of the caps follow those, and came from none.
    pub sources: Vec<u32>,
    pub caps: Vec<Cap>,
}

/// The face of one solid in one of the planes.
#[derive(Debug)]
pub struct Cap {
    /// In the plane's coordinates.
    pub region: Region,
    /// Of the plane: a point, and the unit vectors along its x and y.
    pub frame: [Vec3; 3],
    /// The caps of one solid have one number. Solids are numbered from the largest.
    pub solid: usize,
    pub faces: std::ops::Range<u32>,
}

impl CuttingPlanes {
    /// How far `point` is beyond `plane`.
    #[inline]
    pub fn height(plane: Vec4, point: Vec3) -> f32 {
        plane.truncate().dot(point) - plane.w
    }

    /// How far `point` is into what is taken away. It is negative in what is left.
    #[inline]
    pub fn depth(&self, point: Vec3) -> f32 {
        self.0.iter().map(|&plane| Self::height(plane, point)).fold(f32::MAX, f32::min)
    }
}

impl Cut {
    /// Of the `faces` that are left of `source`, the one that holds `point` or comes nearest.
    pub fn face_at(&self, faces: &[Face], source: u32, point: Vec3) -> Option<u32> {
        let first = self.sources.partition_point(|&own| own < source);
        let count = self.sources[first..].iter().take_while(|&&own| own == source).count();
        let distance = |&face: &usize| faces[face].blend(faces[face].corners, point).distance_squared(point);
        let nearest = if count == 1 { Some(first) } else { stats::least(first..first + count, distance) };
        nearest.map(|face| face as u32)
    }

    /// The planes that have cut the surface along the edge between two points.
    pub fn planes_of(&self, (from, to): (Vec3, Vec3)) -> impl Iterator<Item = Vec4> {
        /// On a diagonal of 2: the rounding of a point that was put in a plane.
        const ROUNDING: f32 = 1e-6;
        let holds = move |plane: Vec4, end: Vec3| CuttingPlanes::height(plane, end).abs() < ROUNDING;
        self.planes.0.iter().copied().filter(move |&plane| holds(plane, from) && holds(plane, to))
    }
}

impl Cap {
    /// A `point` of its plane, in space.
    pub fn raised(&self, point: Vec2) -> Vec3 {
        self.frame[0] + self.frame[1] * point.x + self.frame[2] * point.y
    }
}

//! Chosen edges of a surface, which can be found by place.

use glam::Vec3;

use crate::geom::bvh::{Bounds, Bvh};
use crate::surface::Surface;

#[derive(Clone, Copy)]
pub struct Edge {
    /// In the order in which the first of its faces goes round.
    pub ends: [Vec3; 2],
    /// Those of its two faces.
    pub normals: [Vec3; 2],
}

pub struct Edges {
    all: Vec<Edge>,
    index: Option<Bvh>,
}

impl Edge {
    pub fn distance(&self, point: Vec3) -> f32 {
        let [a, b] = self.ends;
        let along = (point - a).dot(b - a) / a.distance_squared(b).max(f32::MIN_POSITIVE);
        point.distance(a + (b - a) * along.clamp(0.0, 1.0))
    }

    pub fn is_convex(&self) -> bool {
        self.normals[0].cross(self.normals[1]).dot(self.ends[1] - self.ends[0]) > 0.0
    }
}

impl Edges {
    pub fn new(all: Vec<Edge>) -> Self {
        Self { index: (!all.is_empty()).then(|| Bvh::of(all.iter().map(|edge| Bounds::around(edge.ends)))), all }
    }

    /// Each edge of `surface` for which `is_wanted` holds, given a face and its number for the edge.
    pub fn of(surface: &Surface, is_wanted: impl Fn(usize, usize) -> bool) -> Self {
        let edge = |corner: usize| {
            let (face, k) = (&surface.faces[corner / 3], corner % 3);
            let other = face.neighbour(k).map_or(face, |(other, _)| &surface.faces[other]);
            let is_first = corner < face.across[k] as usize;
            (is_first && is_wanted(corner / 3, k))
                .then(|| Edge { ends: face.edge(k).into(), normals: [face.normal, other.normal] })
        };
        Self::new((0..3 * surface.faces.len()).filter_map(edge).collect())
    }

    /// Visits those that may come within `reach` of the box round `points`.
    pub fn near(&self, points: &[Vec3], reach: f32, mut visit: impl FnMut(&Edge)) {
        let bounds = Bounds::around(points.iter().flat_map(|&point| [point - reach, point + reach]));
        self.index.iter().for_each(|index| index.meeting(bounds, |number| visit(&self.all[number])));
    }

    /// To the nearest, or `most`. Those that face away from `normal`, as on the back of a thin wall, do not count.
    pub fn distance(&self, point: Vec3, normal: Vec3, most: f32) -> f32 {
        const FACING: f32 = -0.3;
        let distance = |number: usize| {
            let edge = &self.all[number];
            (edge.normals[0].dot(normal) > FACING).then(|| edge.distance(point))
        };
        let nearest = |index: &Bvh| index.least(most, |bounds| bounds.distance(point.into()), distance);
        self.index.as_ref().and_then(nearest).map_or(most, |(_, distance)| distance)
    }

    pub fn length(&self) -> f32 {
        self.all.iter().map(|edge| f64::from(edge.ends[0].distance(edge.ends[1]))).sum::<f64>() as f32
    }
}

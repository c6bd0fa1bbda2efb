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
    /// The factor on distances from it, which is at most 1.
    pub weight: f32,
}

pub struct Edges {
    all: Vec<Edge>,
    index: Option<Bvh>,
    least_weight: f32,
}

impl Edge {
    /// One within a face that has this `normal`.
    pub fn new(ends: [Vec3; 2], normal: Vec3) -> Self {
        Self { ends, normals: [normal; 2], weight: 1.0 }
    }

    /// Each edge of `surface` for which `is_wanted` holds, given a face and its number for the edge. It is asked of each edge
    /// from both sides, and taken from the first that says so.
    pub fn all_of(surface: &Surface, is_wanted: impl Fn(usize, usize) -> bool) -> Vec<Self> {
        let edge = |corner: usize| {
            let (face, k) = (&surface.faces[corner / 3], corner % 3);
            let other = face.neighbour(k).map_or(face, |(other, _)| &surface.faces[other]);
            let is_taken = || face.neighbour(k).is_some_and(|(other, j)| other < corner / 3 && is_wanted(other, j));
            (is_wanted(corner / 3, k) && !is_taken()).then(|| Self {
                ends: face.edge(k).into(),
                normals: [face.normal, other.normal],
                weight: 1.0,
            })
        };
        (0..3 * surface.faces.len()).filter_map(edge).collect()
    }

    pub fn length(&self) -> f32 {
        self.ends[0].distance(self.ends[1])
    }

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
        Self::reaching(all, |_| 0.0)
    }

    /// The same, where each is taken to be as thick as its `reach`.
    pub fn reaching(all: Vec<Edge>, reach: impl Fn(&Edge) -> f32) -> Self {
        let bounds =
            |edge: &Edge| Bounds::around(edge.ends.into_iter().flat_map(|end| [end - reach(edge), end + reach(edge)]));
        let least_weight = all.iter().map(|edge| edge.weight).fold(1.0, f32::min);
        Self { index: (!all.is_empty()).then(|| Bvh::of(all.iter().map(bounds))), least_weight, all }
    }

    /// Visits those that may come within `reach` of the box round `points`.
    pub fn near(&self, points: &[Vec3], reach: f32, mut visit: impl FnMut(&Edge)) {
        let bounds = Bounds::around(points.iter().flat_map(|&point| [point - reach, point + reach]));
        self.index.iter().for_each(|index| index.meeting(bounds, |number| visit(&self.all[number])));
    }

    /// To the nearest, or `most`. Those that face away from `normal`, as on the back of a thin wall, do not count.
    pub fn distance(&self, point: Vec3, normal: Vec3, most: f32) -> f32 {
        const FACING: f32 = -0.3;
        self.distance_among(point, most, |number| self.all[number].normals[0].dot(normal) > FACING)
    }

    /// To the nearest whose number `counts`, or `most`.
    #[inline]
    pub fn distance_among(&self, point: Vec3, most: f32, counts: impl Fn(usize) -> bool) -> f32 {
        let distance =
            |number: usize| counts(number).then(|| self.all[number].weight * self.all[number].distance(point));
        let nearest =
            |index: &Bvh| index.least(most, |bounds| self.least_weight * bounds.distance(point.into()), distance);
        self.index.as_ref().and_then(nearest).map_or(most, |(_, distance)| distance)
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }
}

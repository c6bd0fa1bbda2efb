//! The Voronoi cell of one point among its neighbours, which also names its Delaunay neighbours.
//!
//! Built in each point's own frame, it serves a surface as well as a page.

use glam::Vec2;

use super::population::Population;
use crate::geom::maths;
use crate::geom::polygon;
use crate::pattern::Distribution;

/// Neighbours are looked for out to this many spacings.
const REACH: f32 = 2.6;

/// A cell round the origin.
pub struct Cell {
    pub centroid: Vec2,
    /// The Delaunay neighbours and their offsets.
    pub neighbours: Vec<(u32, Vec2)>,
    /// Whether neighbours close it on every side.
    pub enclosed: bool,
}

impl Cell {
    fn among(mut near: Vec<(u32, Vec2)>, spacing: f32) -> Self {
        near.retain(|(_, offset)| offset.length() > 1e-3 * spacing);
        near.sort_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));
        let bound = REACH * spacing / 2.0;
        let (mut corners, mut spare): (Vec<Vec2>, _) =
            ((0..8).map(|k| maths::direction(k as f32 * std::f32::consts::FRAC_PI_4) * bound).collect(), Vec::new());
        let inside = |corner: Vec2, offset: Vec2| offset.length_squared() / 2.0 - corner.dot(offset);
        for &(_, offset) in &near {
            polygon::clip_convex(&corners, &mut spare, |corner| inside(corner, offset), Vec2::lerp);
            std::mem::swap(&mut corners, &mut spare);
        }
        // A mere corner in common is the degenerate edge of a skewed triangle, and is left out.
        near.retain(|&(_, offset)| {
            let on_edge = |corner: Vec2| inside(corner, offset) < 1e-4 * spacing * spacing;
            polygon::edges(&corners).any(|(a, b)| on_edge(a) && on_edge(b) && a.distance(b) > 0.08 * spacing)
        });
        let moment: Vec2 = polygon::edges(&corners).map(|(a, b)| (a + b) * a.perp_dot(b)).sum();
        let enclosed = corners.iter().all(|corner| corner.length() < 0.92 * bound);
        Self { centroid: moment / (6.0 * polygon::area(&corners)).max(1e-20), neighbours: near, enclosed }
    }

    pub fn in_sample(pattern: &Distribution, source: usize) -> Self {
        Self::among(
            pattern
                .around(source, REACH * pattern.spacing())
                .into_iter()
                .map(|(other, offset)| (other as u32, offset))
                .collect(),
            pattern.spacing(),
        )
    }

    pub fn in_population(population: &Population, id: usize) -> Self {
        let near = population.neighbours(&population.instances[id].spot, REACH * population.pattern.spacing());
        Self::among(near.into_iter().map(|near| (near.id, near.pose.offset)).collect(), population.pattern.spacing())
    }

    /// The mean of the neighbours' offsets, if they surround the point.
    pub fn barycentre(&self) -> Option<Vec2> {
        (self.enclosed && self.neighbours.len() >= 4)
            .then(|| self.neighbours.iter().map(|(_, offset)| *offset).sum::<Vec2>() / self.neighbours.len() as f32)
    }
}

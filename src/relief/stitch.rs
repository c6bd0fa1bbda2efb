//! Moves each corner of a closed sheet to its height, and closes the steps between them with walls.
//!
//! The corners round a point that are side by side and at one height are a fan, and share a vertex. An edge whose two sides
//! are in different fans gets a wall. Where more than two fans meet, each draws back a hair from the rest and a cap closes
//! the gap. So every edge has two faces, even where two marks touch at a point.

use glam::Vec3;

use super::mosaic::{across, next};
use crate::geom::grid::Grid;
use crate::geom::maths;
use crate::geom::sets::Sets;
use crate::surface::{NONE, Surface};

/// On a diagonal of 2: how far a fan draws back.
const HAIR: f32 = 4e-5;
/// On the same: vertices are moved no farther than this to keep them apart in single precision.
pub const COARSEST_RESOLUTION: f32 = 1e-4;

/// A closed mesh that faces outwards, in the surface's coordinates.
#[derive(Clone, Default)]
pub struct Body {
    pub positions: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    /// For each vertex, the point of the sheet that it came from, and its height there.
    pub feet: Vec<(u32, f32)>,
    /// For each triangle, the face that it lies on or stands on: of the sheet, until that is made the model's.
    pub faces: Vec<u32>,
}

/// Triangles, with a height at each corner.
pub struct Sheet<'a> {
    points: &'a [Vec3],
    triangles: Vec<[u32; 3]>,
    across: Vec<u32>,
    pub heights: Vec<[f32; 3]>,
}

impl<'a> Sheet<'a> {
    pub fn of(points: &'a [Vec3], triangles: Vec<[u32; 3]>, heights: Vec<[f32; 3]>) -> Self {
        Self { points, across: across(&triangles), triangles, heights }
    }

    /// Closes it with a copy that faces the other way. `sides` gives the heights of itself and of the copy.
    pub fn double(&mut self, sides: impl Fn(f32) -> [f32; 2]) {
        let count = self.across.len() as u32;
        // With its corners reversed, a triangle's first two edges trade places.
        let copy_of = |edge: u32| count + edge - edge % 3 + [1, 0, 2][edge as usize % 3];
        self.across.resize(2 * count as usize, NONE);
        for edge in 0..count {
            let other = self.across[edge as usize];
            (self.across[edge as usize], self.across[copy_of(edge) as usize]) =
                if other == NONE { (copy_of(edge), edge) } else { (other, copy_of(other)) };
        }
        for triangle in 0..self.triangles.len() {
            let ([a, b, c], heights) = (self.triangles[triangle], self.heights[triangle].map(&sides));
            self.triangles.push([c, b, a]);
            self.heights[triangle] = heights.map(|[own, _]| own);
            self.heights.push([2, 1, 0].map(|k| heights[k][1]));
        }
    }

    /// `offset` says how far a point moves for a height. Fails with a place at which the sheet is not closed.
    pub fn stitched(&self, offset: impl Fn(u32, f32) -> Vec3) -> Result<Body, Vec3> {
        let (points, heights) = (self.triangles.as_flattened(), self.heights.as_flattened());
        if let Some(edge) = self.across.iter().position(|&other| other == NONE) {
            return Err(self.points[points[edge] as usize]);
        }
        // The corner at the same point, on the other side of the edge that starts at a corner.
        let beside = |corner: usize| next(self.across[corner] as usize);
        let (mut rounds, mut fans) = (Sets::new(points.len()), Sets::new(points.len()));
        for corner in 0..points.len() {
            rounds.join(corner, beside(corner));
            if heights[corner] == heights[beside(corner)] {
                fans.join(corner, beside(corner));
            }
        }
        let mut fan_counts = vec![0_u8; points.len()];
        for corner in (0..points.len()).filter(|&corner| fans.find(corner) == corner) {
            let count = &mut fan_counts[rounds.find(corner)];
            *count = count.saturating_add(1);
        }

        let (mut body, mut vertices) = (Body::default(), Vec::<u32>::with_capacity(points.len()));
        for corner in 0..points.len() {
            let known = vertices.get(fans.find(corner)).copied();
            vertices.push(known.unwrap_or(body.positions.len() as u32));
            if known.is_none() {
                body.feet.push((points[corner], heights[corner]));
                let back = if fan_counts[rounds.find(corner)] > 2 { self.drawn_back(corner) } else { Vec3::ZERO };
                body.positions
                    .push(self.points[points[corner] as usize] + back + offset(points[corner], heights[corner]));
            }
        }
        body.triangles = vertices.as_chunks().0.to_vec();
        body.faces = (0..self.triangles.len() as u32).collect();
        for corner in (0..points.len()).filter(|&corner| vertices[corner] != vertices[beside(corner)]) {
            // Each end of a wall that has any height makes one triangle of it. Both have the same diagonal.
            let (own, other) = (vertices[corner], vertices[beside(corner)]);
            body.triangles.push([vertices[next(corner)], own, other]);
            let first = vertices[rounds.find(corner)];
            body.triangles.extend((first != own && first != other).then_some([first, other, own]));
            body.faces.resize(body.triangles.len(), corner as u32 / 3);
        }
        Ok(body)
    }

    /// A short step from `corner` into its triangle.
    fn drawn_back(&self, corner: usize) -> Vec3 {
        let at = |corner: usize| self.points[self.triangles.as_flattened()[corner] as usize];
        ((at(next(corner)).midpoint(at(next(next(corner)))) - at(corner)) / 4.0).clamp_length_max(HAIR)
    }
}

impl Body {
    /// The solid between two `sides`, which are each a place for every vertex of `triangles`. Those face out of the first.
    pub fn between(sides: [&[Vec3]; 2], triangles: Vec<[u32; 3]>) -> Self {
        let heights = vec![[0.0; 3]; triangles.len()];
        let mut sheet = Sheet::of(sides[1], triangles, heights);
        sheet.double(|_| [1.0, 0.0]);
        let offset = |point: u32, height: f32| (sides[0][point as usize] - sides[1][point as usize]) * height;
        // A doubled sheet is always closed.
        sheet.stitched(offset).unwrap_or_default()
    }

    /// The least distance at which two vertices stay apart in any file, in single precision and the model's coordinates; or
    /// [`COARSEST_RESOLUTION`].
    pub fn resolution(surface: &Surface) -> f32 {
        /// Text has about six places.
        const OF_TEXT: f32 = 5e-6;
        let farthest = surface.origin.abs().max_element() / surface.unit + 1.0;
        (4.0 * f32::EPSILON * farthest as f32).clamp(OF_TEXT, COARSEST_RESOLUTION)
    }

    /// Moves apart any vertices that are within `least` of each other, which a reader would weld. None moves along `up`.
    pub fn part_twins(&mut self, least: f32, up: Vec3) {
        let (mut grid, (x, y)) = (Grid::new((8.0 * least).max(2e-3), None), up.any_orthonormal_pair());
        for position in &mut self.positions {
            let on_spiral = |step: u16| {
                let offset = maths::sunflower(step.into()) * 1.2 * least;
                *position + x * offset.x + y * offset.y
            };
            let mut tries = std::iter::once(*position).chain((1..u16::MAX).map(on_spiral));
            *position = tries.find(|&at| !grid.any(at, least, |_, _| true)).unwrap_or(*position);
            grid.insert(*position, 0);
        }
    }

    /// Keeps the triangles that are `wanted`, given their numbers, and only their vertices.
    pub fn retain(&mut self, is_wanted: impl Fn(&Self, usize) -> bool) {
        if (0..self.triangles.len()).all(|triangle| is_wanted(self, triangle)) {
            return;
        }
        let (mut kept, mut numbers) = (Self::default(), vec![NONE; self.positions.len()]);
        for triangle in (0..self.triangles.len()).filter(|&triangle| is_wanted(self, triangle)) {
            let corners = self.triangles[triangle].map(|vertex| {
                if numbers[vertex as usize] == NONE {
                    numbers[vertex as usize] = kept.positions.len() as u32;
                    kept.positions.push(self.positions[vertex as usize]);
                    kept.feet.extend(self.feet.get(vertex as usize));
                }
                numbers[vertex as usize]
            });
            kept.triangles.push(corners);
            kept.faces.push(self.faces[triangle]);
        }
        *self = kept;
    }

    /// As [`across`].
    pub fn across(&self) -> Vec<u32> {
        across(&self.triangles)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::surface::shapes;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 24, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_heights_at_all_give_a_closed_solid_with_no_two_vertices_alike(steps in prop::collection::vec(0..3_u8, 97), is_doubled: bool) {
            let surface = shapes::torus();
            let height = |corner: usize| 0.01 * f32::from(steps[corner % steps.len()]);
            let kept = (0..surface.triangles.len()).filter(|&face| !is_doubled || height(face) > 0.0);
            let (triangles, heights) = kept.map(|face| (surface.triangles[face], [0, 1, 2].map(|k| height(face + k * (face % 2))))).unzip();
            let mut sheet = Sheet::of(&surface.positions, triangles, heights);
            if is_doubled {
                sheet.double(|height| [height, -0.01]);
            }
            let mut body = sheet.stitched(|_, height| Vec3::Y * height).unwrap();
            body.part_twins(1e-5, Vec3::Y);
            let places: std::collections::HashSet<_> = body.positions.iter().map(|at| at.to_array().map(f32::to_bits)).collect();
            prop_assert!(!body.across().contains(&NONE) && places.len() == body.positions.len());
        }
    }
}

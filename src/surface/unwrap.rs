//! Texture coordinates for a surface that has none: charts that are each seen from one side, packed into a square.

use glam::{IVec2, Vec2, Vec3};

use super::mesh::Surface;
use crate::geom::boolean::Region;
use crate::geom::polygon::{self, OrientedBox};
use crate::geom::raster;

/// The cosines of the most that the form may turn from a chart's direction, which shortens it by a fifth; and that one rough
/// triangle may.
const FORM: f32 = 0.8;
const TRIANGLE: f32 = 0.35;
/// In texels: the gap on each side of a chart.
const PADDING: i32 = 3;

/// Some faces, and the places of their corners in a plane.
struct Chart {
    faces: Vec<usize>,
    flat: Vec<[Vec2; 3]>,
}

impl Surface {
    /// For each corner of each face, its place in a texture with this `side`. No two faces overlap there.
    pub fn unwrapped(&self, side: u32) -> Vec<[Vec2; 3]> {
        let charts = self.charts();
        let extent = |chart: &Chart| polygon::bounds(chart.flat.as_flattened().iter().copied()).1;
        let extents: Vec<Vec2> = charts.iter().map(extent).collect();
        // The gaps are in texels, so they depend a little on how well the charts pack.
        let scale = side as f32 / (1.3 * extents.iter().map(|extent| extent.element_product()).sum::<f32>()).sqrt();
        let scale = scale.min(side as f32 / extents.iter().fold(0.0, |most, extent| extent.x.max(most)));
        let sizes: Vec<IVec2> = extents.iter().map(|extent| (extent * scale).ceil().as_ivec2() + 2 * PADDING).collect();
        let (corners, size) = raster::shelved(&sizes, IVec2::ZERO);
        let mut uvs = vec![[Vec2::ZERO; 3]; self.faces.len()];
        for (chart, corner) in charts.iter().zip(corners) {
            let place = |at: Vec2| ((corner + PADDING).as_vec2() + at * scale) / size.max_element() as f32;
            chart.faces.iter().zip(&chart.flat).for_each(|(&face, flat)| uvs[face] = flat.map(place));
        }
        uvs
    }

    fn charts(&self) -> Vec<Chart> {
        let form = |face: usize| self.smooth_normals(face).iter().sum::<Vec3>().normalize_or(self.faces[face].normal);
        let (mut is_taken, mut charts) = (vec![false; self.faces.len()], Vec::new());
        let mut seeds: Vec<usize> = (0..self.faces.len()).rev().collect();
        while let Some(seed) = seeds.pop() {
            if std::mem::replace(&mut is_taken[seed], true) {
                continue;
            }
            let own = self.faces[seed].normal;
            let way = if form(seed).dot(own) > TRIANGLE { form(seed) } else { own };
            let (mut faces, mut next) = (vec![seed], 0);
            while let Some(&face) = faces.get(next) {
                next += 1;
                for (other, _) in (0..3).filter_map(|k| self.faces[face].neighbour(k)) {
                    if !is_taken[other] && form(other).dot(way) > FORM && self.faces[other].normal.dot(way) > TRIANGLE {
                        is_taken[other] = true;
                        faces.push(other);
                    }
                }
            }
            let mut chart = self.seen_along(faces, way);
            // A ramp that winds lies over itself, but not the half of it that was reached first.
            while chart.faces.len() > 1 && chart.overlaps() {
                let rest = chart.faces.split_off(chart.faces.len() / 2);
                rest.iter().for_each(|&face| is_taken[face] = false);
                seeds.extend(rest);
                chart = self.seen_along(chart.faces, way);
            }
            charts.push(chart);
        }
        charts
    }

    /// `faces` as they are seen from the direction `way`, lying along x in the least box that has its corner at the origin.
    fn seen_along(&self, faces: Vec<usize>, way: Vec3) -> Chart {
        let x = way.any_orthonormal_vector();
        let seen = |face: usize| self.faces[face].corners.map(|at| Vec2::new(at.dot(x), at.dot(way.cross(x))));
        let frame = OrientedBox::around(&polygon::hull(faces.iter().flat_map(|&face| seen(face))));
        let placed = |at: Vec2| {
            Vec2::new(frame.axis.dot(at - frame.centre), frame.axis.perp_dot(at - frame.centre)) + frame.half
        };
        Chart { flat: faces.iter().map(|&face| seen(face).map(placed)).collect(), faces }
    }
}

impl Chart {
    fn overlaps(&self) -> bool {
        /// The share of its area that rounding may lose.
        const ROUNDING: f64 = 1e-3;
        let area: f64 = self.flat.iter().map(|flat| f64::from(polygon::area(flat))).sum();
        f64::from(Region::of_triangles(self.flat.iter().copied()).area()) < (1.0 - ROUNDING) * area
    }
}

//! Slopes what a printer could not build on air: the undersides of raised marks, and the ceilings of carved ones.

use glam::{Vec2, Vec3};

use super::edges::{Edge, Edges};
use super::mosaic::Mosaic;
use super::stitch::Body;
use crate::geom::maths::{self, Real};
use crate::surface::Surface;

/// In radians: slopes are made this much gentler than the limit, and what passes it by this much is let be.
const SPARE: f32 = 0.03;
/// On a wall that itself leans out too far, a slope keeps this share of what it has on an upright one. Otherwise no mark would be left.
const GENTLEST: f32 = 0.3;

#[derive(Clone, Copy)]
pub struct Overhang {
    pub up: Vec3,
    /// In radians from upright.
    pub limit: f32,
}

impl Overhang {
    fn is_passed_by(self, normal: Vec3) -> bool {
        -normal.dot(self.up) > maths::direction(self.limit + SPARE).y
    }

    /// The most that a mark may rise for each step up a wall with this `normal`, and up an upright one.
    fn slopes(self, normal: Vec3) -> [f32; 2] {
        let slope = |lean: f32| maths::direction(self.limit - SPARE - lean).max(Vec2::splat(1e-3));
        let lean = normal.dot(self.up).clamp(-1.0, 1.0).arccosine() - std::f32::consts::FRAC_PI_2;
        let [own, upright] = [lean, 0.0].map(slope).map(|way| way.y / way.x);
        [own.max(GENTLEST * upright), upright]
    }

    /// The edges of an `outline` whose walls of this `height` would overhang, and the bends of the slope that replaces them.
    pub fn undersides(self, outline: &[Edge], height: f32) -> (Edges, Vec<Vec2>) {
        let underside = |edge: &Edge| {
            let wall = (edge.ends[1] - edge.ends[0]).cross(edge.normals[0]).normalize_or_zero() * height.signum();
            let [own, upright] = self.slopes(edge.normals[0]);
            self.is_passed_by(wall).then_some(Edge { weight: (own / upright).min(1.0), ..*edge })
        };
        let width = height.abs() / self.slopes(self.up)[1];
        (Edges::new(outline.iter().filter_map(underside).collect()), vec![Vec2::new(width, 1.0)])
    }

    /// Lowers the `heights` of points until no tile of `level` rises too steeply on the way up.
    pub fn flatten(self, surface: &Surface, (mosaic, level): (&Mosaic, u32), heights: &mut [f32]) {
        /// Each runs from the bottom up, and so carries a change a long way.
        const SWEEPS: usize = 8;
        // For each tile: its corners, the rise for a unit of height at each, and the most that it may rise.
        let mut rules: Vec<([u32; 3], Vec3, f32)> = Vec::new();
        for tile in mosaic.tiles.iter().filter(|tile| tile.levels & level != 0) {
            let (normal, [a, b, c]) = (surface.faces[tile.face as usize].normal, mosaic.places(tile.corners));
            let across = normal.cross(self.up).normalize_or_zero();
            let rises =
                Vec3::new(across.dot(c - b), across.dot(a - c), across.dot(b - a)) / -(b - a).cross(c - a).dot(normal);
            rules.extend(rises.is_finite().then(|| (tile.corners, rises, self.slopes(normal)[0])));
        }
        let level_of = |rule: &([u32; 3], Vec3, f32)| mosaic.places(rule.0).iter().sum::<Vec3>().dot(self.up);
        rules.sort_by_cached_key(|rule| (level_of(rule) * 1e6) as i32);
        for &(corners, rises, most) in (0..SWEEPS).flat_map(|_| &rules) {
            let own = Vec3::from(corners.map(|point| heights[point as usize]));
            let (excess, upper) = (rises.dot(own - own.x) - most, rises.max(Vec3::ZERO));
            if excess > 0.0 {
                let lowered = (own - upper * excess / upper.length_squared()).max(Vec3::splat(own.min_element()));
                (0..3).for_each(|k| heights[corners[k] as usize] = lowered[k]);
            }
        }
    }

    /// The area of `body` that passes the limit, though the face of the model that it came from does not.
    pub fn area_beyond(self, surface: &Surface, body: &Body) -> f64 {
        let area = |(corners, &face): (&[u32; 3], &u32)| {
            let [a, b, c] = corners.map(|corner| body.positions[corner as usize]);
            let (normal, twice) = (b - a).cross(c - a).normalize_and_length();
            let is_new = self.is_passed_by(normal) && !self.is_passed_by(surface.faces[face as usize].normal);
            if is_new { f64::from(twice) / 2.0 } else { 0.0 }
        };
        body.triangles.iter().zip(&body.faces).map(area).sum()
    }
}

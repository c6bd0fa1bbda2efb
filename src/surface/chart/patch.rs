//! One triangle of a chart, and the part of the plane that a chart must hold.

use glam::{Mat2, Vec2, Vec3};

use crate::geom::polygon::{self, nearest_on};
use crate::geom::site::Site;
use crate::surface::mesh::Surface;

/// The points within `radius` of the segment from `-spine` to `spine`.
#[derive(Clone, Copy)]
pub struct Reach {
    pub spine: Vec2,
    pub radius: f32,
}

/// A face in the frame of a site. The frame's y points down, so it has negative area.
#[derive(Clone, Copy)]
pub struct Patch {
    pub face: u32,
    pub flat: [Vec2; 3],
    /// Where the chart meets itself, patches share a face. Each has the part where both of these, which are values at
    /// the corners, blend to no less than zero.
    pub seams: Option<[Vec3; 2]>,
}

impl Reach {
    /// The least reach about `spine` that holds `points`.
    pub fn round(spine: Vec2, points: impl IntoIterator<Item = Vec2>) -> Self {
        let squared = |point: Vec2| nearest_on(-spine, spine, point).distance_squared(point);
        Self { spine, radius: points.into_iter().map(squared).fold(0.0, f32::max).sqrt() }
    }

    /// From the origin to its farthest point.
    pub fn length(self) -> f32 {
        self.spine.length() + self.radius
    }

    /// How far outside it `point` is.
    pub fn gap(self, point: Vec2) -> f32 {
        nearest_on(-self.spine, self.spine, point).distance(point) - self.radius
    }

    #[inline]
    pub fn meets(self, a: Vec2, b: Vec2) -> bool {
        let Self { spine, radius } = self;
        let near =
            |point: Vec2, from: Vec2, to: Vec2| nearest_on(from, to, point).distance_squared(point) < radius * radius;
        near(spine, a, b)
            || (spine != Vec2::ZERO
                && (near(-spine, a, b)
                    || near(a, -spine, spine)
                    || near(b, -spine, spine)
                    || polygon::crossing(a, b, -spine, spine).is_some()))
    }
}

impl Patch {
    pub fn whole(face: u32, flat: [Vec2; 3]) -> Self {
        Self { face, flat, seams: None }
    }

    /// From an offset in the chart to the weights of the second and third corners; `None` if it has no area.
    #[inline]
    pub fn to_weights(self) -> Option<Mat2> {
        let [a, b, c] = self.flat;
        Some(Mat2::from_cols(b - a, c - a).inverse_or_zero()).filter(|map| map.is_finite() && *map != Mat2::ZERO)
    }

    /// Whether its edges are about as far from the origin as they are from `site` in space, or farther. No way over the
    /// surface is shorter than that, so a patch that is nearer would show the mark where it cannot reach.
    pub fn keeps_its_distance(&self, surface: &Surface, site: &Site) -> bool {
        /// Sharing a vertex, or joining two with a chord, may shorten a distance to this share.
        const LEAST_SHARE: f32 = 0.85;
        /// On a diagonal of 2.
        const ROUNDING: f32 = 1e-5;
        (0..3).all(|k| {
            let ((a, b), from, along) =
                (surface.faces[self.face as usize].edge(k), self.flat[k], self.flat[(k + 1) % 3] - self.flat[k]);
            let share = (-from.dot(along) / along.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
            (from + along * share).length() + ROUNDING >= LEAST_SHARE * a.lerp(b, share).distance(site.position)
        })
    }
}

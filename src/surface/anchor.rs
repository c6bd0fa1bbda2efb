//! A site as its face has it, so that it can be found again wherever that face is.

use glam::{Vec2, Vec3};

use super::face::Face;
use crate::geom::site::Site;
use crate::geom::stats;

/// A point of a triangle and a direction there, in terms of the triangle alone.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    /// Barycentric coordinates.
    weights: Vec3,
    /// The number of an edge, and the site's up along that edge and across it.
    edge: usize,
    up: Vec2,
}

/// Unit vectors along an `edge` of `face`, and across it.
fn axes(face: &Face, edge: usize) -> [Vec3; 2] {
    let (from, to) = face.edge(edge);
    let along = (to - from).reject_from_normalized(face.normal).try_normalize();
    let along = along.unwrap_or_else(|| face.normal.any_orthonormal_vector());
    [along, face.normal.cross(along)]
}

impl Anchor {
    /// Of a `site` in `face`.
    pub fn of(face: &Face, site: &Site) -> Self {
        // The longest edge has the surest direction.
        let edge = stats::least(0..3, |&k| -face.edge(k).0.distance_squared(face.edge(k).1)).unwrap_or(0);
        let up = Vec2::from(axes(face, edge).map(|axis| axis.dot(site.up)));
        Self { weights: face.weights(site.position), edge, up }
    }

    /// Its site in `face`, which has this `number` in its surface.
    pub fn site(&self, number: u32, face: &Face) -> Site {
        let ([a, b, c], [along, across]) = (face.corners, axes(face, self.edge));
        Site {
            position: a + (b - a) * self.weights.y + (c - a) * self.weights.z,
            normal: face.normal,
            up: along * self.up.x + across * self.up.y,
            face: number,
            part: face.part,
        }
    }
}

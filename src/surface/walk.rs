//! Straight walks over a surface, unfolding each edge that they cross.

use std::iter::successors;

use glam::{Vec2, Vec3};

use super::mesh::Surface;
use crate::geom::site::Site;

/// A walk gives up after this many edges, as if it had met a border.
const MOST_CROSSINGS: usize = 20_000;

/// Where a walk ended, with the frame that it carried there.
#[derive(Clone, Copy, Debug)]
pub struct Walk {
    pub site: Site,
    /// Whether a border stopped it short.
    pub blocked: bool,
}

impl Surface {
    /// The faces round the vertex at `corner` of `face`, each with its own number for that corner.
    pub fn fan(&self, face: usize, corner: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let first = (face, corner);
        let onward = move |&(face, corner): &(usize, usize)| {
            self.faces[face].neighbour((corner + 2) % 3).filter(|&next| next != first)
        };
        let back = |&(face, corner): &(usize, usize)| {
            self.faces[face].neighbour(corner).map(|(other, edge)| (other, (edge + 1) % 3))
        };
        // At a border the fan is open, and what lies behind the first face must be found the other way.
        let last = successors(Some(first), onward).last().unwrap_or(first);
        let is_open = self.faces[last.0].neighbour((last.1 + 2) % 3).is_none();
        successors(Some(first), onward).chain(successors(back(&first).filter(|_| is_open), back))
    }

    /// How far the surface leaves the plane of `site` within `radius`; `None` if that reaches a vertex, a crease or a border.
    #[inline]
    pub fn bend_within(&self, site: &Site, radius: f32) -> Option<f32> {
        let (face, mut bend) = (&self.faces[site.face as usize], None);
        for k in 0..3 {
            let (a, b) = face.edge(k);
            let beyond = radius - face.normal.cross(b - a).dot(site.position - a) / a.distance(b);
            if beyond > 0.0 {
                let is_smooth = bend.is_none() && !self.wedges.is_sharp[site.face as usize][k];
                let next = &self.faces[face.neighbour(k).filter(|_| is_smooth)?.0];
                let is_wide = 2.0 * next.area() > radius * a.distance(b);
                bend = Some(is_wide.then(|| beyond * next.normal.distance(face.normal))?);
            }
        }
        bend.or(Some(0.0))
    }

    /// Walks `offset` in the frame of `from`. `cross` is told each point where it enters a face, and that face.
    #[inline]
    pub fn walk(&self, from: &Site, offset: Vec2, mut cross: impl FnMut(Vec3, u32)) -> Walk {
        let (mut site, mut ahead, mut entered) = (*from, from.tangent(offset), usize::MAX);
        for _ in 0..MOST_CROSSINGS {
            let face = &self.faces[site.face as usize];
            let (mut share, mut exit) = (1.0, None);
            let sideways = ahead.cross(face.normal);
            for k in 0..3 {
                let (a, b) = face.edge(k);
                let closing = -(b - a).dot(sideways);
                let room = face.normal.cross(b - a).dot(site.position - a).max(0.0);
                let sooner = (k != entered) & (closing > 0.0) & (room < share * closing);
                (share, exit) = std::hint::select_unpredictable(sooner, (room / closing, Some(k)), (share, exit));
            }
            site.position += ahead * share;
            let Some(k) = exit else {
                // Rounding would otherwise build up, step after step, into a drift off the surface.
                site.position -= face.normal * (site.position - face.corners[0]).dot(face.normal);
                if entered != usize::MAX {
                    site.up = site
                        .up
                        .reject_from_normalized(site.normal)
                        .try_normalize()
                        .unwrap_or_else(|| site.normal.any_orthonormal_vector());
                }
                return Walk { site, blocked: false };
            };
            // Among slivers, rounding can put the crossing beyond the edge's ends.
            let (a, b) = face.edge(k);
            site.position = a.lerp(b, ((site.position - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0));
            let Some((next, edge)) = face.neighbour(k) else { break };
            site.normal = self.faces[next].normal;
            let hinge = face.hinge(k, site.normal);
            (ahead, site.up, site.face, entered) = (hinge(ahead * (1.0 - share)), hinge(site.up), next as u32, edge);
            cross(site.position, site.face);
        }
        Walk { site, blocked: true }
    }
}

//! Unfolds the triangles round a site into its plane, one across the edge of another, nearest first.
//!
//! That is exact, but round a curved vertex two ways disagree. Small disagreements are closed by sharing the vertex. A
//! few triangles may be left torn, as paper is on the corner of a box. With any more it gives up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::patch::{Patch, Reach};
use crate::geom::polygon::nearest_on;
use crate::geom::site::Site;
use crate::surface::mesh::Surface;

/// No more triangles than this may be left torn.
const FEW_FACES: usize = 12;
/// As a share of a triangle's height: how far a vertex may move to be shared.
const SHARED_WITHIN: f32 = 0.3;
/// As shares of the reach: the widest tear that does not show, and the most that sharing may hide.
const UNSEEN_TEAR: f32 = 0.002;
const MOST_MISMATCH: f32 = 0.06;

#[derive(Default)]
pub struct Unfolding {
    /// For each patch, its corners as they unfolded, before any was shared.
    rigid: Vec<[Vec2; 3]>,
    seen: FxHashSet<u32>,
    vertices: FxHashMap<u32, Vec2>,
    /// Edges to cross, nearest first: the distance's bits, the patch and the edge.
    front: BinaryHeap<Reverse<(u32, u32, u8)>>,
    is_torn: bool,
}

impl Unfolding {
    /// Replaces `patches` with the triangles within `reach`; false if the surface is too curved for that.
    pub fn unfold(&mut self, surface: &Surface, site: &Site, reach: Reach, patches: &mut Vec<Patch>) -> bool {
        let flat = surface.faces[site.face as usize].corners.map(|corner| site.flatten(corner - site.position));
        patches.clear();
        patches.push(Patch::whole(site.face, flat));
        self.front.clear();
        self.offer_edges(0, flat, 0..3, reach);
        if self.front.is_empty() {
            return true;
        }
        self.is_torn = false;
        self.rigid.clear();
        self.rigid.push(flat);
        self.seen.clear();
        self.seen.insert(site.face);
        self.vertices.clear();
        self.vertices.extend(surface.triangles[site.face as usize].into_iter().zip(flat));
        while let Some(Reverse((_, from, k))) = self.front.pop() {
            let Some((patch, edge)) = self.cross(surface, (from as usize, patches[from as usize]), k.into(), reach)
            else {
                continue;
            };
            if (self.is_torn && patches.len() >= FEW_FACES) || !patch.keeps_its_distance(surface, site) {
                return false;
            }
            self.offer_edges(patches.len(), patch.flat, (1..3).map(|step| (edge + step) % 3), reach);
            patches.push(patch);
        }
        true
    }

    fn offer_edges(&mut self, number: usize, flat: [Vec2; 3], edges: impl Iterator<Item = usize>, reach: Reach) {
        for k in edges.filter(|&k| reach.meets(flat[k], flat[(k + 1) % 3])) {
            let distance = nearest_on(flat[k], flat[(k + 1) % 3], Vec2::ZERO).length_squared();
            self.front.push(Reverse((distance.to_bits(), number as u32, k as u8)));
        }
    }

    /// The face across edge `k` of a patch and its number for that edge, unless it has been reached already.
    fn cross(
        &mut self,
        surface: &Surface,
        (number, from): (usize, Patch),
        k: usize,
        reach: Reach,
    ) -> Option<(Patch, usize)> {
        let (face, edge) =
            surface.faces[from.face as usize].neighbour(k).filter(|&(face, _)| self.seen.insert(face as u32))?;
        let apex = (edge + 2) % 3;
        let ((a, b), c) = (surface.faces[face].edge(edge), surface.faces[face].corners[apex]);
        let local = Vec2::new((c - a).dot(b - a), -(c - a).cross(b - a).length()) / a.distance_squared(b);
        let unfolded = |parent: [Vec2; 3]| {
            let (start, end, mut flat) = (parent[(k + 1) % 3], parent[k], [Vec2::ZERO; 3]);
            (flat[edge], flat[(edge + 1) % 3], flat[apex]) = (start, end, start + (end - start).rotate(local));
            flat
        };
        let (rigid, mut flat) = (unfolded(self.rigid[number]), unfolded(from.flat));
        let shared = *self.vertices.entry(surface.triangles[face][apex]).or_insert(rigid[apex]);
        let may_share = shared.distance(flat[apex]) < -SHARED_WITHIN * local.y * a.distance(b);
        flat[apex] = if may_share { shared } else { rigid[apex] };
        // Of a mismatch at a far vertex, only part is within the reach.
        let mismatch = shared.distance(rigid[apex]) / reach.length().max(shared.length());
        self.is_torn |= mismatch > if may_share { MOST_MISMATCH } else { UNSEEN_TEAR };
        self.rigid.push(rigid);
        Some((Patch::whole(face as u32, flat), edge))
    }
}

//! Unfolds the triangles round a site into its plane, and cuts shapes to them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{Mat2, Vec2, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ink::{Chunk, Point};
use super::tessellation::Corner;
use crate::geom::polygon::{self, nearest_on};
use crate::geom::site::Site;
use crate::surface::Surface;

/// Bounds the cost of one mark on a mesh far finer than it.
const MOST_FACES: usize = 50_000;

/// What becomes of the corners' spreads.
#[derive(Clone, Copy)]
pub enum Spreads {
    Dropped,
    /// They are offsets, and are laid on the surface.
    Raised,
    /// They are places in a picture.
    Kept,
}

/// Triangles in the frame of a site. The frame's y points down, so each has negative area.
#[derive(Default)]
pub struct Chart {
    faces: Vec<(u32, [Vec2; 3])>,
    seen: FxHashSet<u32>,
    vertices: FxHashMap<u32, Vec2>,
    /// Edges to cross, nearest first: the distance's bits, the place in `faces` and the edge.
    front: BinaryHeap<Reverse<(u32, u32, u8)>>,
    scratch: [Vec<Corner>; 2],
}

impl Chart {
    /// Unfolds every triangle within `reach` of the segment from `-spine` to `spine`.
    pub fn unfold(&mut self, surface: &Surface, site: &Site, spine: Vec2, reach: f32) {
        let in_reach = |a: Vec2, b: Vec2| {
            let near =
                |point: Vec2, from: Vec2, to: Vec2| nearest_on(from, to, point).distance_squared(point) < reach * reach;
            near(spine, a, b)
                || (spine != Vec2::ZERO
                    && (near(-spine, a, b)
                        || near(a, -spine, spine)
                        || near(b, -spine, spine)
                        || polygon::crossing(a, b, -spine, spine).is_some()))
        };
        self.faces.clear();
        self.front.clear();
        let mut next = Some((
            site.face,
            surface.faces[site.face as usize].corners.map(|corner| site.flatten(corner - site.position)),
            3,
        ));
        while let Some((face, flat, entered)) = next.take() {
            for k in (0..3).filter(|&k| k != entered && in_reach(flat[k], flat[(k + 1) % 3])) {
                let distance = nearest_on(flat[k], flat[(k + 1) % 3], Vec2::ZERO).length_squared();
                self.front.push(Reverse((distance.to_bits(), self.faces.len() as u32, k as u8)));
            }
            if self.faces.is_empty() && !self.front.is_empty() {
                self.seen.clear();
                self.seen.insert(face);
                self.vertices.clear();
                self.vertices.extend(surface.triangles[face as usize].into_iter().zip(flat));
            }
            self.faces.push((face, flat));
            while next.is_none()
                && self.faces.len() < MOST_FACES
                && let Some(Reverse((_, from, k))) = self.front.pop()
            {
                next = self
                    .cross(surface, from as usize, k.into())
                    .filter(|(face, flat, _)| is_true_to_size(surface, site, *face, flat));
            }
        }
    }

    /// Lays flat the face across edge `k` of the chart's face `from`, unless it has been reached already.
    fn cross(&mut self, surface: &Surface, from: usize, k: usize) -> Option<(u32, [Vec2; 3], usize)> {
        let (face, flat) = self.faces[from];
        let (other, edge) =
            surface.faces[face as usize].neighbour(k).filter(|&(other, _)| self.seen.insert(other as u32))?;
        let (start, end, apex) = (flat[(k + 1) % 3], flat[k], (edge + 2) % 3);
        let ((a, b), c) = (surface.faces[other].edge(edge), surface.faces[other].corners[apex]);
        let local = Vec2::new((c - a).dot(b - a), -(c - a).cross(b - a).length()) / a.distance_squared(b);
        let unfolded = start + (end - start).rotate(local);
        // Curvature makes two ways round a vertex disagree. Sharing the vertex keeps a mark's outline unbroken,
        // as long as that hardly distorts the triangle.
        let shared = *self.vertices.entry(surface.triangles[other][apex]).or_insert(unfolded);
        let mut flat = [Vec2::ZERO; 3];
        (flat[edge], flat[(edge + 1) % 3]) = (start, end);
        flat[apex] = if shared.distance(unfolded) < -0.4 * local.y * start.distance(end) { shared } else { unfolded };
        Some((other as u32, flat, edge))
    }

    /// Adds to `chunk` the parts of convex `polygons` that lie in each triangle.
    pub fn cut<'p>(
        &mut self,
        surface: &Surface,
        corners: &[Corner],
        polygons: impl Iterator<Item = &'p [u32]> + Clone,
        (mirrored, spreads): (bool, Spreads),
        chunk: &mut Chunk,
    ) {
        let (low, high) = polygon::bounds(corners.iter().map(|corner| corner.at));
        for &(face, flat) in &self.faces {
            let (flat_low, flat_high) = polygon::bounds(flat);
            let to_weights = Mat2::from_cols(flat[1] - flat[0], flat[2] - flat[0]).inverse_or_zero();
            if flat_low.cmpgt(high).any()
                || flat_high.cmplt(low).any()
                || !to_weights.is_finite()
                || to_weights == Mat2::ZERO
            {
                continue;
            }
            let [a, b, c] = surface.faces[face as usize].corners;
            let raise = |vector: Vec2| -> Vec3 {
                let weights = to_weights * vector;
                (b - a) * weights.x + (c - a) * weights.y
            };
            let height = |k: usize, at: Vec2| (at - flat[k]).perp_dot(flat[(k + 1) % 3] - flat[k]);
            let add_points = |chunk: &mut Chunk, corners: &[Corner]| {
                let first = chunk.points.len() as u32;
                chunk
                    .points
                    .extend(corners.iter().map(|corner| Point { position: a + raise(corner.at - flat[0]), face }));
                match spreads {
                    Spreads::Dropped => {}
                    Spreads::Raised => chunk.spreads.extend(corners.iter().map(|corner| raise(corner.spread))),
                    Spreads::Kept => chunk.spreads.extend(corners.iter().map(|corner| corner.spread.extend(0.0))),
                }
                first
            };
            let add_polygon = |chunk: &mut Chunk, corners: &mut dyn DoubleEndedIterator<Item = u32>| {
                if mirrored {
                    chunk.corners.extend(corners)
                } else {
                    chunk.corners.extend(corners.rev())
                }
                chunk.polygons.push(chunk.corners.len() as u32);
            };
            let cutting: [bool; 3] = std::array::from_fn(|k| corners.iter().any(|corner| height(k, corner.at) < 0.0));
            if cutting == [false; 3] {
                let first = add_points(chunk, corners);
                polygons
                    .clone()
                    .for_each(|polygon| add_polygon(chunk, &mut polygon.iter().map(|corner| first + corner)));
                continue;
            }
            for polygon in polygons.clone() {
                let [piece, spare] = &mut self.scratch;
                piece.clear();
                piece.extend(polygon.iter().map(|&corner| corners[corner as usize]));
                for k in (0..3).filter(|&k| cutting[k]) {
                    polygon::clip_convex(piece, spare, |corner| height(k, corner.at), Corner::mix);
                    std::mem::swap(piece, spare);
                }
                if piece.len() >= 3 {
                    let first = add_points(chunk, piece);
                    add_polygon(chunk, &mut (first..first + piece.len() as u32));
                }
            }
        }
    }
}

/// Round a horn or a limb, sharing vertices shrinks the chart until far faces fall inside it, and a mark there would be
/// drawn many times too large. No point of a true unfolding is nearer to the site than it is in space.
fn is_true_to_size(surface: &Surface, site: &Site, face: u32, flat: &[Vec2; 3]) -> bool {
    /// Sharing a vertex may shorten a distance to this share.
    const LEAST_SHARE: f32 = 0.8;
    let corners = surface.faces[face as usize].corners;
    let (true_rim, flat_rim) = (0..3).fold((0.0, 0.0), |sums, k| {
        (sums.0 + corners[k].distance(corners[(k + 1) % 3]), sums.1 + flat[k].distance(flat[(k + 1) % 3]))
    });
    flat_rim > LEAST_SHARE / 2.0 * true_rim
        && (0..3).any(|k| flat[k].length() >= LEAST_SHARE * corners[k].distance(site.position))
}

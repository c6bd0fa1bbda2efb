//! Divides each face of a surface along the outlines in it. Two faces divide the edge between them at the same stops.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use spade::handles::{FaceHandle, FixedVertexHandle, InnerTag};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, FloatTriangulation, Point2, Triangulation};

use super::mosaic::{Mosaic, Tile};
use super::outline::{Inked, Place, WIDENING};
use crate::geom::sets::Sets;
use crate::surface::Surface;

/// Outlines that meet an edge nearer together than this meet it at one stop.
const LEAST_GAP: f32 = 5.0 * WIDENING;
/// A face's corners are whole numbers up to the first, and a stop's share of its edge is a whole number over the second. So
/// every stop is exactly on its edge in double precision.
const GRID: f64 = (1 << 26) as f64;
const SHARES: f64 = (1 << 24) as f64;

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;
type Triangle<'a> = FaceHandle<'a, InnerTag, Point2<f64>, (), CdtEdge<()>, ()>;

/// The points of the mosaic that faces share.
struct Shared<'a> {
    surface: &'a Surface,
    points: Vec<Vec3>,
    /// The point at each corner of each face. Faces that only touch at a vertex each have their own.
    of_corner: Vec<u32>,
    /// In order: an edge, named by the first of its two corners, and the share of the way along it. Their points come last.
    stops: Vec<(u32, f64)>,
}

/// A face in tiles. Its own points are numbered on from the shared ones.
#[derive(Default)]
struct Divided {
    points: Vec<Vec3>,
    tiles: Vec<Tile>,
}

/// With `needs_ridges`, there are also points along the middle of each mark.
pub fn mosaic(surface: &Surface, inked: &[Inked], needs_ridges: bool) -> Mosaic {
    let shared = Shared::of(surface, inked);
    let ink_of = |face: u32| inked.binary_search_by_key(&face, |inked| inked.face).ok().map(|found| &inked[found]);
    let faces: Vec<Divided> = (0..surface.faces.len() as u32)
        .into_par_iter()
        .map(|face| shared.divide(face, ink_of(face), needs_ridges))
        .collect();
    let (count, mut mosaic) = (shared.points.len() as u32, Mosaic { points: shared.points, tiles: Vec::new() });
    for Divided { points, tiles } in faces {
        let shift = mosaic.points.len() as u32 - count;
        let renumbered = |point: u32| if point < count { point } else { point + shift };
        mosaic.tiles.extend(tiles.into_iter().map(|tile| Tile { corners: tile.corners.map(renumbered), ..tile }));
        mosaic.points.extend(points);
    }
    mosaic
}

impl<'a> Shared<'a> {
    fn of(surface: &'a Surface, inked: &[Inked]) -> Self {
        let mut shared = Self { surface, points: Vec::new(), of_corner: Vec::new(), stops: Vec::new() };
        let mut fans = Sets::new(3 * surface.faces.len());
        for corner in 0..3 * surface.faces.len() {
            if let Some((other, k)) = surface.faces[corner / 3].neighbour(corner % 3) {
                fans.join(corner, 3 * other + (k + 1) % 3);
            }
        }
        for corner in 0..3 * surface.faces.len() {
            let known = shared.of_corner.get(fans.find(corner)).copied();
            shared.of_corner.push(known.unwrap_or(shared.points.len() as u32));
            shared.points.extend(known.is_none().then(|| surface.faces[corner / 3].corners[corner % 3]));
        }

        let mut crossings = Vec::new();
        for ink in inked {
            for place in ink.outlines.iter().flatten() {
                if let &Place::OnEdge(k, share) = place {
                    let (edge, is_reversed) = shared.edge(ink.face, k);
                    crossings.push((edge, ((if is_reversed { 1.0 - share } else { share }) * SHARES).round() / SHARES));
                }
            }
        }
        crossings.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for along_one in crossings.chunk_by(|a, b| a.0 == b.0) {
            let edge = along_one[0].0;
            let (from, to) = surface.faces[edge as usize / 3].edge(edge as usize % 3);
            let (gap, mut last) = (f64::from(LEAST_GAP / from.distance(to)), 0.0);
            for &(_, share) in along_one {
                if share - last > gap && 1.0 - share > gap {
                    shared.stops.push((edge, share));
                    shared.points.push(from + (to - from) * share as f32);
                    last = share;
                }
            }
        }
        shared
    }

    /// The name of edge `k` of `face`, and whether that runs the other way.
    fn edge(&self, face: u32, k: usize) -> (u32, bool) {
        let (own, across) = (3 * face + k as u32, self.surface.faces[face as usize].across[k]);
        (own.min(across), across < own)
    }

    /// The points along edge `k` of `face`, from its start to just before its end, each with its share of the way.
    fn along(&self, face: u32, k: usize) -> Vec<(f64, u32)> {
        let ((edge, is_reversed), first) = (self.edge(face, k), self.points.len() - self.stops.len());
        let on_edge =
            self.stops.partition_point(|stop| stop.0 < edge)..self.stops.partition_point(|stop| stop.0 <= edge);
        let mut stops: Vec<(f64, u32)> = on_edge.map(|stop| (self.stops[stop].1, (first + stop) as u32)).collect();
        if is_reversed {
            stops = stops.into_iter().rev().map(|(share, point)| (1.0 - share, point)).collect();
        }
        stops.insert(0, (0.0, self.of_corner[3 * face as usize + k]));
        stops
    }

    fn divide(&self, face: u32, ink: Option<&Inked>, needs_ridges: bool) -> Divided {
        let sides = [0, 1, 2].map(|k| self.along(face, k));
        let levels_at = ink.map(Inked::levels);
        let levels_at = |weights: DVec3| levels_at.as_ref().map_or(0, |levels_at| levels_at(weights));
        let outlines = ink.map_or(&[][..], |ink| &ink.outlines);
        let whole = || {
            let tile = Tile { corners: [0, 1, 2].map(|k| sides[k][0].1), face, levels: levels_at(DVec3::ONE / 3.0) };
            Divided { points: Vec::new(), tiles: vec![tile] }
        };
        if outlines.is_empty() && sides.iter().all(|side| side.len() == 1) {
            return whole();
        }
        let corners = self.surface.faces[face as usize].corners;
        let Some(mut plan) = Plan::of(corners, &sides, outlines) else { return whole() };
        if needs_ridges {
            plan.add_ridges(|weights| levels_at(weights) != 0);
        }

        let mut divided = Divided::default();
        let mut numbers: Vec<u32> = sides.iter().flatten().map(|stop| stop.1).collect();
        for vertex in plan.cdt.vertices().skip(numbers.len()) {
            let (weights, [a, b, c]) = (plan.weights(vertex.position()).as_vec3(), corners);
            numbers.push((self.points.len() + divided.points.len()) as u32);
            divided.points.push(a + (b - a) * weights.y + (c - a) * weights.z);
        }
        for (triangle, levels) in plan.cdt.inner_faces().zip(plan.levels(levels_at)) {
            let corners = triangle.vertices().map(|vertex| numbers[vertex.fix().index()]);
            divided.tiles.push(Tile { corners, face, levels });
        }
        divided
    }
}

/// The triangulation of one face, whose first vertices are those round its edges.
struct Plan {
    cdt: Cdt,
    corners: [DVec2; 3],
}

impl Plan {
    fn of([a, b, c]: [Vec3; 3], sides: &[Vec<(f64, u32)>; 3], outlines: &[Vec<Place>]) -> Option<Self> {
        let [first, last] = [b - a, c - a].map(|edge| edge.as_dvec3());
        let (along, scale) = (first.normalize_or(DVec3::X), GRID / first.length().max(last.length()));
        let whole = |length: f64| (length * scale).round();
        let second = DVec2::new(whole(first.length()).max(1.0), 0.0);
        let corners =
            [DVec2::ZERO, second, DVec2::new(whole(last.dot(along)), whole(last.cross(along).length()).max(1.0))];

        let (mut vertices, mut spans) = (Vec::new(), [const { Range { start: 0, end: 0 } }; 3]);
        for (k, side) in sides.iter().enumerate() {
            spans[k] = vertices.len()..vertices.len() + side.len();
            vertices.extend(side.iter().map(|stop| corners[k] + (corners[(k + 1) % 3] - corners[k]) * stop.0));
        }
        let mut known = FxHashMap::default();
        let mut number = |place: &Place| match *place {
            Place::Within(weights) => {
                let at = corners[1] * weights.y + corners[2] * weights.z;
                *known.entry(at.to_array().map(f64::to_bits)).or_insert_with(|| {
                    vertices.push(at);
                    vertices.len() - 1
                })
            }
            Place::OnEdge(k, share) => {
                let side = &sides[k];
                let next = side.partition_point(|stop| stop.0 <= share);
                let is_nearer = side.get(next).map_or(1.0, |stop| stop.0) - share < share - side[next - 1].0;
                (spans[k].start + next - usize::from(!is_nearer)) % spans[2].end
            }
        };
        let outlines: Vec<Vec<usize>> = outlines.iter().map(|line| line.iter().map(&mut number).collect()).collect();
        let vertices = vertices.into_iter().map(|at| Point2::new(at.x, at.y)).collect();
        let mut cdt = Cdt::bulk_load_cdt(vertices, Vec::new()).ok()?;
        for pair in outlines.iter().flat_map(|line| line.windows(2)).filter(|pair| pair[0] != pair[1]) {
            let [from, to] = [pair[0], pair[1]].map(FixedVertexHandle::from_index);
            cdt.add_constraint_and_split(from, to, |crossing| crossing);
        }
        Some(Self { cdt, corners })
    }

    fn weights(&self, at: Point2<f64>) -> DVec3 {
        let third = at.y / self.corners[2].y;
        let second = (at.x - self.corners[2].x * third) / self.corners[1].x;
        DVec3::new(1.0 - second - third, second, third)
    }

    /// Adds the centres of the largest empty circles in the ink, which lie on its medial axis.
    fn add_ridges(&mut self, is_inked: impl Fn(DVec3) -> bool) {
        /// A centre is left out if there is a vertex within this share of its radius, or it has less weight than this.
        const CLEAR: f64 = 0.7;
        const INSIDE: f64 = 1e-4;
        let circles = self.cdt.inner_faces().map(|triangle| triangle.circumcircle());
        let mut circles: Vec<(Point2<f64>, f64)> =
            circles.filter(|(centre, _)| self.weights(*centre).cmpgt(DVec3::splat(INSIDE)).all()).collect();
        circles.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (centre, square) in circles {
            if is_inked(self.weights(centre))
                && self.cdt.get_vertices_in_circle(centre, CLEAR * CLEAR * square).next().is_none()
            {
                self.cdt.insert(centre).ok();
            }
        }
    }

    /// For each triangle. Those that no outline parts are alike, and the largest of them tells how.
    fn levels(&self, levels_at: impl Fn(DVec3) -> u32) -> Vec<u32> {
        // The outer face is the first.
        let number = |triangle: Triangle| triangle.fix().index() - 1;
        let (triangles, mut areas) = (Vec::from_iter(self.cdt.inner_faces()), Sets::new(self.cdt.num_inner_faces()));
        for edge in self.cdt.undirected_edges().filter(|edge| !edge.is_constraint_edge()).map(|edge| edge.as_directed())
        {
            if let Some((left, right)) = edge.face().as_inner().zip(edge.rev().face().as_inner()) {
                areas.join(number(left), number(right));
            }
        }
        let mut levels = vec![0; triangles.len()];
        for members in areas.members() {
            let largest = members.iter().map(|&member| triangles[member]).max_by(|a, b| a.area().total_cmp(&b.area()));
            let found = largest.map_or(0, |largest| levels_at(self.weights(largest.center())));
            members.into_iter().for_each(|member| levels[member] = found);
        }
        levels
    }
}

//! One triangle laid flat and divided, with given stops along its edges.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec3};
use rustc_hash::FxHashMap;
use spade::handles::{FaceHandle, FixedVertexHandle, InnerTag};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, FloatTriangulation, Point2, Triangulation};

use super::mosaic::{Mosaic, Tile};
use super::outline::Place;
use crate::geom::sets::Sets;

/// A face's corners are whole numbers up to the first, and a stop's share of its edge is a whole number over the second. So
/// every stop is exactly on its edge in double precision.
const GRID: f64 = (1 << 26) as f64;
const SHARES: f64 = (1 << 24) as f64;

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;
pub type Triangle<'a> = FaceHandle<'a, InnerTag, Point2<f64>, (), CdtEdge<()>, ()>;

/// The points along each edge, from its start to just before its end, each with its share of the way.
pub type Stops = [Vec<(f64, u32)>; 3];

/// A triangle in tiles. Its own points are numbered on from those that it shares.
#[derive(Default)]
pub struct Divided {
    pub points: Vec<Vec3>,
    pub tiles: Vec<Tile>,
}

/// The nearest `share` of an edge at which there can be a stop.
pub fn stop_at(share: f64) -> f64 {
    (share * SHARES).round() / SHARES
}

impl Divided {
    /// All of `pieces` after the shared `points`.
    pub fn joined(mut points: Vec<Vec3>, pieces: Vec<Self>) -> Mosaic {
        let (count, mut tiles) =
            (points.len() as u32, Vec::with_capacity(pieces.iter().map(|own| own.tiles.len()).sum()));
        for piece in pieces {
            let shift = points.len() as u32 - count;
            let renumbered = |point: u32| if point < count { point } else { point + shift };
            tiles.extend(piece.tiles.into_iter().map(|tile| Tile { corners: tile.corners.map(renumbered), ..tile }));
            points.extend(piece.points);
        }
        Mosaic { points, tiles }
    }
}

/// The triangulation of one face, whose first vertices are those round its edges.
pub struct Plan {
    pub cdt: Cdt,
    pub corners: [DVec2; 3],
}

impl Plan {
    pub fn of([a, b, c]: [Vec3; 3], sides: &Stops, outlines: &[Vec<Place>]) -> Option<Self> {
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

    pub fn weights(&self, at: Point2<f64>) -> DVec3 {
        let third = at.y / self.corners[2].y;
        let second = (at.x - self.corners[2].x * third) / self.corners[1].x;
        DVec3::new(1.0 - second - third, second, third)
    }

    /// Its triangles as tiles of `face`, with these `levels`. It was made of these `corners` and `sides`, and its own points
    /// are numbered from `first`.
    pub fn divided(
        &self,
        ([a, b, c], sides): ([Vec3; 3], &Stops),
        first: usize,
        (face, levels): (u32, impl IntoIterator<Item = u32>),
    ) -> Divided {
        let (mut numbers, mut points): (Vec<u32>, _) =
            (sides.iter().flatten().map(|stop| stop.1).collect(), Vec::new());
        for vertex in self.cdt.vertices().skip(numbers.len()) {
            let weights = self.weights(vertex.position()).as_vec3();
            numbers.push((first + points.len()) as u32);
            points.push(a + (b - a) * weights.y + (c - a) * weights.z);
        }
        let corners = self.cdt.inner_faces().map(|own| own.vertices().map(|vertex| numbers[vertex.fix().index()]));
        Divided { points, tiles: corners.zip(levels).map(|(corners, levels)| Tile { corners, face, levels }).collect() }
    }

    /// Adds the centres of the largest empty circles in the ink, which lie on its medial axis.
    pub fn add_ridges(&mut self, is_inked: impl Fn(DVec3) -> bool) {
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
    pub fn levels(&self, levels_at: impl Fn(DVec3) -> u32) -> Vec<u32> {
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

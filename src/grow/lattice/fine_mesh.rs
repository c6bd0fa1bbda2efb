//! The domain as a mesh that is finer than the cells, with a frame at each vertex.
//!
//! Only lengths and angles within triangles are used. The angles round a vertex are scaled to a full turn, which gives
//! each edge a direction there. So distances are right across any crease, and round the rim of a thin sheet.

use std::f32::consts::TAU;
use std::ops::Range;

use glam::{Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geom::maths::{self, Real};
use crate::geom::site::{self, Pose, Site};
use crate::grow::domain::{Ground, GrowthDomain};

/// Dividing a model's slivers could take any amount of memory. This many more triangles take about a gigabyte.
const MOST_ADDED: usize = 10_000_000;
/// A site lies this share of the way into its triangle, so that a walk from it does not start on an edge.
const NUDGE: f32 = 1e-3;

pub struct FineMesh {
    /// The x axis of each lies along its first edge.
    pub sites: Vec<Site>,
    /// The spacing scale at each vertex.
    pub scales: Vec<f32>,
    pub is_on_border: Vec<bool>,
    /// From each vertex in turn; round it from x towards y.
    pub edges: Vec<Edge>,
    firsts: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: u32,
    /// That vertex, from this one.
    pub pose: Pose,
}

/// A triangle at one of its corners: the other two in turn from x towards y, and the face that it lies in.
type Wedge = (u32, u32, u32);

impl FineMesh {
    /// A mesh with no edge longer than `longest` sample units, at a scale no less than `least_scale`; `None` if that would
    /// be too large.
    pub fn of(ground: Ground, longest: f32, least_scale: f32) -> Option<Self> {
        let (domain, scale_at) = (ground.domain, |site: &Site| ground.fields.at(site).spacing_scale.max(least_scale));
        let (sites, mut waiting) = domain.triangulation();
        let mut scales: Vec<f32> = sites.par_iter().map(scale_at).collect();
        let mut positions: Vec<Vec3> = sites.into_iter().map(|site| site.position).collect();
        let (mut triangles, mut middles, most) = (Vec::new(), FxHashMap::default(), waiting.len() + MOST_ADDED);
        // Whether an edge is halved depends on that edge alone, so both of its triangles agree.
        while let Some((corners, face)) = waiting.pop() {
            let edge = |k: usize| {
                let [a, b] = [corners[k], corners[(k + 1) % 3]].map(|vertex| vertex as usize);
                let length = domain.between(positions[a.min(b)], positions[a.max(b)]).length();
                // By the finer scale, halving would never end beside an edge that spans a small dark place.
                (length > longest * scales[a].max(scales[b])).then_some((length, k))
            };
            let Some((_, k)) = (0..3).filter_map(edge).max_by(|a, b| a.0.total_cmp(&b.0)) else {
                triangles.push((corners, face));
                continue;
            };
            let [a, b, c] = [0, 1, 2].map(|step| corners[(k + step) % 3]);
            let middle = *middles.entry((a.min(b), a.max(b))).or_insert_with(|| {
                let position =
                    positions[a as usize] + domain.between(positions[a as usize], positions[b as usize]) / 2.0;
                scales.push(scale_at(&domain.site(face, position)));
                positions.push(position);
                positions.len() as u32 - 1
            });
            waiting.extend([([a, middle, c], face), ([middle, b, c], face)]);
            if triangles.len() > most {
                return None;
            }
        }
        drop(middles);
        Some(Self::linked(domain, &positions, scales, triangles))
    }

    fn linked(
        domain: &dyn GrowthDomain,
        positions: &[Vec3],
        scales: Vec<f32>,
        triangles: Vec<([u32; 3], u32)>,
    ) -> Self {
        let corners = |([a, b, c], face): ([u32; 3], u32)| [(a, (c, b, face)), (b, (a, c, face)), (c, (b, a, face))];
        let mut wedges: Vec<(u32, Wedge)> = triangles.into_iter().flat_map(corners).collect();
        wedges.par_sort_unstable();
        let rings: Vec<(Site, bool, Vec<Edge>)> =
            wedges.par_chunk_by(|a, b| a.0 == b.0).map(|fan| ring(domain, positions, fan)).collect();
        drop(wedges);
        let mut mesh = Self { sites: Vec::new(), scales, is_on_border: Vec::new(), edges: Vec::new(), firsts: vec![0] };
        for (site, is_open, edges) in rings {
            mesh.sites.push(site);
            mesh.is_on_border.push(is_open);
            mesh.edges.extend(edges);
            mesh.firsts.push(mesh.edges.len() as u32);
        }
        let turns_from = |vertex: u32| {
            let mesh = &mesh;
            mesh.edges[mesh.round(vertex)].iter().map(move |edge| {
                let back = mesh.find(edge.to, vertex).map_or(Vec2::NEG_X, |back| mesh.edges[back].pose.offset);
                edge.pose.offset.rotate(site::inverse(-back)).normalize_or(Vec2::X)
            })
        };
        let turns: Vec<Vec2> = (0..mesh.sites.len() as u32).into_par_iter().flat_map_iter(turns_from).collect();
        mesh.edges.iter_mut().zip(turns).for_each(|(edge, turn)| edge.pose.turn = turn);
        mesh
    }

    /// The numbers of the edges from `vertex`.
    pub fn round(&self, vertex: u32) -> Range<usize> {
        self.firsts[vertex as usize] as usize..self.firsts[vertex as usize + 1] as usize
    }

    pub fn find(&self, from: u32, to: u32) -> Option<usize> {
        self.round(from).find(|&edge| self.edges[edge].to == to)
    }

    /// The edge after `edge` round `vertex`; `None` past a border.
    pub fn next(&self, vertex: u32, edge: usize) -> Option<usize> {
        let round = self.round(vertex);
        if edge + 1 < round.end { Some(edge + 1) } else { (!self.is_on_border[vertex as usize]).then_some(round.start) }
    }
}

/// A vertex's site, whether it is on a border, and its edges, which have no turns yet. `fan` is sorted.
fn ring(domain: &dyn GrowthDomain, positions: &[Vec3], fan: &[(u32, Wedge)]) -> (Site, bool, Vec<Edge>) {
    let position = positions[fan[0].0 as usize];
    let towards = |other: u32| domain.between(position, positions[other as usize]);
    let starting_at = |other: u32| fan.binary_search_by_key(&other, |(_, wedge)| wedge.0).ok();
    let mut follows = vec![false; fan.len()];
    fan.iter().filter_map(|(_, wedge)| starting_at(wedge.1)).for_each(|next| follows[next] = true);
    let open_end = follows.iter().position(|follows| !follows);
    let first = open_end.unwrap_or(0);
    let order = std::iter::successors(Some(first), |&k| starting_at(fan[k].1.1).filter(|&next| next != first));

    let (mut angles, mut total, mut last) = (Vec::with_capacity(fan.len() + 1), 0.0, fan[first].1.1);
    for (from, to, _) in order.take(fan.len()).map(|k| fan[k].1) {
        angles.push((from, total));
        total += towards(from).cross(towards(to)).length().arctangent(towards(from).dot(towards(to)));
        last = to;
    }
    angles.extend(open_end.map(|_| (last, total)));
    let spread = if open_end.is_some() { 1.0 } else { TAU / total.max(f32::MIN_POSITIVE) };
    let edge = |(to, angle): (u32, f32)| Edge {
        to,
        pose: Pose::shifted(maths::direction(angle * spread) * towards(to).length()),
    };

    let (from, to, face) = fan[first].1;
    let site = domain.site(face, position + (towards(from) + towards(to)) * NUDGE);
    let up = site.normal.cross(towards(from)).normalize_or(site.up);
    (Site { up, ..site }, open_end.is_some(), angles.into_iter().map(edge).collect())
}

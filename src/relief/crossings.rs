//! Finds where a finished relief still passes through itself.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::stitch::Body;
use crate::geom::bvh::{Bounds, Bvh};
use crate::geom::stats;

/// No more triangles than about this are indexed at a time, which bounds the memory.
const SLAB: usize = 200_000;

/// The pairs of `triangles` of `body` that pass through each other. A pair may come twice.
pub fn among(body: &Body, triangles: &[u32]) -> Vec<[u32; 2]> {
    let corners = |triangle: u32| body.triangles[triangle as usize].map(|vertex| body.positions[vertex as usize]);
    let (low, high) =
        body.positions.iter().fold((Vec3::MAX, Vec3::MIN), |(low, high), &at| (low.min(at), high.max(at)));
    let (axis, slabs) = ((high - low).max_position(), triangles.len().div_ceil(SLAB));
    let places = || triangles.iter().step_by(slabs.max(1)).map(|&triangle| corners(triangle)[0][axis]);
    let cuts = (1..slabs).filter_map(|slab| stats::quantile(places(), slab as f32 / slabs as f32));
    let cuts: Vec<f32> = [f32::MIN].into_iter().chain(cuts).chain([f32::MAX]).collect();

    let mut valences = vec![0_u32; body.positions.len()];
    body.triangles.iter().flatten().for_each(|&vertex| valences[vertex as usize] += 1);
    let in_slab = |cuts: &[f32]| {
        let meets = |&&triangle: &&u32| {
            let along = Vec3::from(corners(triangle).map(|corner| corner[axis]));
            along.max_element() >= cuts[0] && along.min_element() <= cuts[1]
        };
        let own: Vec<u32> = triangles.par_iter().filter(meets).copied().collect();
        if own.is_empty() {
            return Vec::new();
        }
        // The boxes of a wide fan all meet at its hub, though its triangles cannot cross.
        let family = |(number, &triangle): (usize, &u32)| {
            const WIDE: u32 = 32;
            let hub = body.triangles[triangle as usize].into_iter().find(|&vertex| valences[vertex as usize] > WIDE);
            hub.unwrap_or((body.positions.len() + number) as u32)
        };
        let families: Vec<u32> = own.iter().enumerate().map(family).collect();
        let vertices: Vec<[u32; 3]> = own.iter().map(|&triangle| body.triangles[triangle as usize]).collect();
        let index = Bvh::of_many(own.len(), |number| Bounds::around(corners(own[number])));
        index.pairs(&families, |a, b| cross(&body.positions, [vertices[a], vertices[b]]).then_some([own[a], own[b]]))
    };
    cuts.windows(2).flat_map(in_slab).collect()
}

/// The triangles of `body` that could cross any which has a vertex that `is_changed`.
pub fn near(body: &Body, is_changed: &[bool]) -> Vec<u32> {
    let bounds = |corners: &[u32; 3]| Bounds::around(corners.map(|vertex| body.positions[vertex as usize]));
    let changed = body.triangles.iter().filter(|corners| corners.iter().any(|&vertex| is_changed[vertex as usize]));
    let boxes: Vec<Bounds> = changed.map(bounds).collect();
    let Some(index) = (!boxes.is_empty()).then(|| Bvh::of(boxes)) else { return Vec::new() };
    let is_near = |&triangle: &u32| {
        let own = bounds(&body.triangles[triangle as usize]);
        index.least(1.0, |other| f32::from(!other.meets(own)), |_| Some(0.0)).is_some()
    };
    (0..body.triangles.len() as u32).into_par_iter().filter(is_near).collect()
}

/// Whether an edge of either triangle passes through the other. Those that only touch do not.
#[inline]
pub fn cross(positions: &[Vec3], vertices: [[u32; 3]; 2]) -> bool {
    let [[a, b, c], [d, e, f]] = vertices;
    let (ours, theirs) = ([a, b, c], [d, e, f]);
    let is_among = |vertex: u32, [a, b, c]: [u32; 3]| vertex == a || vertex == b || vertex == c;
    let shared = [is_among(a, theirs), is_among(b, theirs), is_among(c, theirs)];
    if u8::from(shared[0]) + u8::from(shared[1]) + u8::from(shared[2]) > 1 {
        return false;
    }
    let at = |vertex: u32| positions[vertex as usize].as_dvec3();
    let (own, other) = ([at(a), at(b), at(c)], [at(d), at(e), at(f)]);
    let Some(own_heights) = astride(&own, shared, &other) else { return false };
    let shared = [is_among(d, ours), is_among(e, ours), is_among(f, ours)];
    astride(&other, shared, &own)
        .is_some_and(|heights| pierces(&other, heights, &own) || pierces(&own, own_heights, &other))
}

/// How far each of `corners` is over the plane of a triangle, if they are on both sides of it. Some are `shared` with that.
#[inline(always)]
fn astride(corners: &[DVec3; 3], shared: [bool; 3], &[a, b, c]: &[DVec3; 3]) -> Option<DVec3> {
    let normal = (b - a).cross(c - a);
    let height = |k: usize| if shared[k] { 0.0 } else { (corners[k] - a).dot(normal) };
    Some(DVec3::new(height(0), height(1), height(2))).filter(|own| own.min_element() < 0.0 && own.max_element() > 0.0)
}

/// Whether an edge between `corners`, which are at these `heights` over a triangle, passes through that.
fn pierces(corners: &[DVec3; 3], heights: DVec3, &[a, b, c]: &[DVec3; 3]) -> bool {
    [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(i, j)| heights[i] * heights[j] < 0.0).any(|(i, j)| {
        let (from, along) = (corners[i], corners[j] - corners[i]);
        let turn = |start: DVec3, end: DVec3| (start - from).cross(end - from).dot(along);
        let turns = DVec3::new(turn(a, b), turn(b, c), turn(c, a));
        turns.min_element() > 0.0 || turns.max_element() < 0.0
    })
}

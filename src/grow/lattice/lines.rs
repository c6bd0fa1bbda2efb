//! The lines of a net as polylines, cut at borders.

use super::place::Place;
use crate::geom::colour::Colour;
use crate::grow::arrangement::{SurfacePolyline, Vertex};
use crate::grow::domain::Ground;
use crate::grow::panelled::NET_RANK;

/// The polylines along the curve `at`, which is drawn through its points at `shares` from 0 to 1. `size` is that of a cell.
pub fn along(
    ground: Ground,
    at: impl Fn(f32) -> Place,
    shares: &[f32],
    (width, colour): (f32, Colour),
    size: f32,
) -> Vec<SurfacePolyline> {
    /// In cells: the longest span; the shortest that is halved for the surface's bend; and for a border.
    const SPANS: [f32; 3] = [0.7, 0.09, 0.004];
    /// The cosine of the most that the normal turns in one span.
    const FLAT: f32 = 0.97;
    /// As a share of the curve: halving stops here whatever the surface does.
    const FINEST: f32 = 1e-3;
    let mut waiting: Vec<(f32, Place)> = shares.iter().rev().map(|&share| (share, at(share))).collect();
    let mut stops = Vec::from_iter(waiting.pop());
    while let (Some(&(from, a)), Some(&(to, b))) = (stops.last(), waiting.last()) {
        let [start, end] = [a, b].map(|place| place.site.position + place.site.tangent(place.beyond));
        let longest = match (a.is_on_domain(), b.is_on_domain()) {
            (true, true) if a.site.normal.dot(b.site.normal) > FLAT => SPANS[0],
            (true, true) | (false, false) => SPANS[1],
            _ => SPANS[2],
        };
        if ground.domain.between(start, end).length() > longest * size && to - from > FINEST {
            waiting.push((from.midpoint(to), at(from.midpoint(to))));
        } else {
            stops.extend(waiting.pop());
        }
    }
    // The search for a border leaves a crowd of stops before it, of which the last is enough.
    let is_by_border = |k: usize| stops.get(k).is_some_and(|(_, place)| !place.is_on_domain());
    let is_spare = |&k: &usize| {
        let [before, own, after] =
            [k.saturating_sub(1), k, (k + 1).min(stops.len() - 1)].map(|k| stops[k].1.site.position);
        let is_crowded = own.distance(before).min(own.distance(after)) < SPANS[1] * size / 4.0;
        is_crowded && !shares.contains(&stops[k].0) && ![k.wrapping_sub(1), k, k + 1].into_iter().any(is_by_border)
    };
    let stops: Vec<(f32, Place)> = (0..stops.len()).filter(|k| !is_spare(k)).map(|k| stops[k]).collect();
    let vertex = |(_, place): &(f32, Place)| Vertex::new(place.site, width, ground.fields.at(&place.site));
    let runs = stops.split(|(_, place)| !place.is_on_domain()).filter(|run| run.len() > 1);
    runs.map(|run| SurfacePolyline { vertices: run.iter().map(vertex).collect(), colour, rank: NET_RANK }).collect()
}

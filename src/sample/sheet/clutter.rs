//! Tells a drawing from what else is dark on its page: a gutter, a spiral, punched holes and dirt.

use glam::Vec2;

use crate::geom::polygon::{self, OrientedBox};
use crate::geom::raster::{self, Raster};
use crate::geom::stats;

// Lengths are shares of the longer side of the page.

/// Ink that is within twice this of other ink is one cluster.
const LINKED: f32 = 0.012;
/// A binding keeps within this of the rim.
const RIM: f32 = 0.12;
/// Or it is a gutter: no broader than the first, and longer than the second.
const GUTTER: [f32; 2] = [0.08, 0.6];
/// A cluster with less than this share of the ink of the heaviest is dirt.
const DIRT: f32 = 0.01;
/// Clutter stands apart: by this many times the distance from most of the paper in the drawing to its ink.
const APART: f32 = 5.0;

/// The part of `inked` that is the drawing. The page is the convex `outline`.
pub fn drawing(inked: &Raster<bool>, outline: &[Vec2]) -> Raster<bool> {
    let side = inked.size.max_element() as f32;
    let distances = inked.distances();
    let clusters_within = |reach: f32| {
        let labels = raster::components(&distances.map(|distance| distance <= reach));
        raster::members(&labels.zip(inked, |label, is_inked| if is_inked { label } else { u32::MAX }))
    };
    let mut clusters = clusters_within(LINKED * side);
    let heaviest = clusters.iter().map(Vec::len).max().unwrap_or(0) as f32;
    clusters.retain(|cluster| {
        let points = || cluster.iter().map(|cell| cell.as_vec2() + 0.5);
        let depth = stats::quantile(points().map(|point| polygon::depth_in(outline, point)), 0.9).unwrap_or(0.0);
        let size = 2.0 * OrientedBox::around(&polygon::hull(points())).half / side;
        depth > RIM * side && !(size.y < GUTTER[0] && size.x > GUTTER[1]) && cluster.len() as f32 > DIRT * heaviest
    });
    let hull = polygon::hull(clusters.iter().flatten().map(|cell| cell.as_vec2()));
    let within =
        raster::cells(inked.size).filter(|cell| hull.len() > 2 && polygon::depth_in(&hull, cell.as_vec2()) > 0.0);
    let Some(gap) = stats::quantile(within.map(|cell| distances.clamped(cell)), 0.75) else { return inked.clone() };

    let (mut sure, mut kept) = (Raster::filled(inked.size, false), Raster::filled(inked.size, false));
    clusters.iter().flatten().for_each(|&cell| sure.set(cell, true));
    for cluster in clusters_within((APART * gap / 2.0).clamp(LINKED * side, RIM * side / 2.0)) {
        let is_kept = cluster.iter().any(|&cell| sure.clamped(cell));
        cluster.into_iter().for_each(|cell| kept.set(cell, is_kept));
    }
    kept
}

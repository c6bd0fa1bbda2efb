//! Puts strokes in an order whose every prefix is evenly spread: each next one goes where least has been drawn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{IVec2, Vec2};

use crate::geom::raster::{self, Raster};
use crate::geom::stats;

/// In cells: how far ink counts.
const REACH: i32 = 5;
/// Cells in a gap between strokes.
const CELLS_IN_GAP: f32 = 1.6;
/// The grid has no more cells than this along a side.
const MOST_CELLS: f32 = 600.0;

/// For each stroke, the share of all the ink that comes before its middle. A stroke is its ink, and points along it.
pub fn ranks(strokes: &[(f32, Vec<Vec2>)], size: Vec2, gap: f32) -> Vec<f32> {
    let cell = (gap / CELLS_IN_GAP).max(size.max_element() / MOST_CELLS);
    let add = |grid: &mut Raster<f32>, (ink, points): &(f32, Vec<Vec2>)| {
        for point in points.iter().map(|&point| point / cell) {
            for at in raster::cells(IVec2::splat(2 * REACH + 1)).map(|step| point.as_ivec2() + step - REACH) {
                // A sharp peak keeps neighbours apart, and a wide foot keeps the first few apart too.
                let weight = (1.0 - (at.as_vec2() + 0.5).distance(point) / REACH as f32).max(0.0).powi(2);
                grid.set(at, grid.clamped(at) + weight * ink / points.len() as f32);
            }
        }
    };
    let mut drawn = Raster::filled((size / cell).ceil().as_ivec2().max(IVec2::ONE), 0.0);
    let mut whole = drawn.clone();
    strokes.iter().for_each(|stroke| add(&mut whole, stroke));
    let crowding = |drawn: &Raster<f32>, number: usize| {
        let share = |point: &Vec2| drawn.smooth(*point / cell) / whole.smooth(*point / cell).max(1e-12);
        stats::mean(strokes[number].1.iter().map(share)).to_bits()
    };
    // Of those with equal room the heaviest is first, so that the faintest fade first.
    let mut queue: BinaryHeap<_> = (0..strokes.len()).map(|k| (Reverse(0), strokes[k].0.to_bits(), k)).collect();
    let (all, mut before) = (strokes.iter().map(|stroke| stroke.0).sum::<f32>().max(1e-12), 0.0);
    let mut ranks = vec![0.0; strokes.len()];
    while let Some((Reverse(known), ink, number)) = queue.pop() {
        // Crowding only grows, so one that is still the least need not be compared with the rest.
        let now = crowding(&drawn, number);
        if now != known {
            queue.push((Reverse(now), ink, number));
            continue;
        }
        add(&mut drawn, &strokes[number]);
        ranks[number] = (before + strokes[number].0 / 2.0) / all;
        before += strokes[number].0;
    }
    ranks
}

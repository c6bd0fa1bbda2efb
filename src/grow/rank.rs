//! Orders elements so that every prefix of the order is evenly spread.

use super::domain::Spot;
use crate::geom::grid::Grid;
use crate::geom::random::Random;

/// A rank in `0..1` for each spot. `spacing` is their mean spacing in sample units, and `cell` in domain units.
///
/// A sieve with a shrinking mesh: each pass takes, in a random order, the spots that are still farther than its
/// radius from all taken before. That is farthest-point sampling to within one step of the radius.
pub fn ranks(spots: &[Spot], spacing: f32, cell: f32, period: Option<glam::Vec2>, seed: u64) -> Vec<f32> {
    let grid = Grid::of(3.0 * cell, period, spots.iter().map(|spot| spot.site.position));
    let mut waiting = Random::keyed(seed, 0x5eed).order(spots.len());
    let (mut distances, mut ranks, mut taken) = (vec![f32::MAX; spots.len()], vec![0.0; spots.len()], 0);
    let radii = std::iter::successors(Some(12.0 * spacing), |radius| {
        Some(radius * 0.93).filter(|&radius| radius > 0.5 * spacing)
    });
    for radius in radii.chain([0.0]) {
        waiting.retain(|&id| {
            if distances[id as usize] < radius {
                return true;
            }
            let Spot { site, pitch } = spots[id as usize];
            grid.within(site.position, radius * pitch, |other, delta| {
                let theirs = &spots[other as usize].site;
                if theirs.part == site.part && theirs.normal.dot(site.normal) > -0.5 {
                    distances[other as usize] = distances[other as usize].min(delta.length() / pitch);
                }
            });
            ranks[id as usize] = (taken as f32 + 0.5) / spots.len() as f32;
            taken += 1;
            false
        });
    }
    ranks
}

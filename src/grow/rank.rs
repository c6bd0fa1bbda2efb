//! Orders elements so that every prefix of the order is evenly spread.

use glam::Vec2;
use rayon::prelude::*;

use super::domain::Spot;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::stats;
use crate::pattern::Pattern;

/// In spacings: where the sieve stops, at about a sixth of the elements, and how far crowding is felt after that.
const FINEST_SIEVE: f32 = 2.0;
const CROWD: f32 = 2.3;

/// The way that the pattern's strokes mostly lie, and by what factor distance counts for less along them and for
/// more across. Long strokes look even when the gaps beside them are, wherever their centres fall.
fn grain(pattern: &Pattern) -> (Vec2, f32) {
    let doubled =
        pattern.elements.iter().map(|element| element.spine.rotate(element.spine.normalize_or_zero())).sum::<Vec2>()
            / pattern.elements.len() as f32;
    (Vec2::from_angle(doubled.to_angle() / 2.0), (2.0 * doubled.length() / pattern.spacing()).clamp(1.0, 3.0))
}

/// A rank in `0..1` for each of `spots`, which hold copies of `pattern`.
///
/// The first are found by a sieve with a shrinking mesh: each pass takes, in a random order, the spots that are
/// still farther than its radius from all taken before. Distance cannot tell the later ones apart, so those are
/// taken where the least share of the neighbourhood has been, which spreads the gaps as evenly as the marks.
pub fn ranks(spots: &[Spot], pattern: &Pattern, period: Option<Vec2>, seed: u64) -> Vec<f32> {
    let (spacing, (along, stretch)) = (pattern.spacing(), grain(pattern));
    let cell = stretch * spacing * stats::mean(spots.iter().map(|spot| spot.spacing_scale));
    let grid = Grid::of(4.0 * cell, period, spots.iter().map(|spot| spot.site.position));
    let around = |id: u32, radius: f32, visit: &mut dyn FnMut(usize, f32)| {
        let Spot { site, spacing_scale } = spots[id as usize];
        let along = site.tangent(along);
        grid.within(site.position, stretch * radius * spacing_scale, |other, delta| {
            let (theirs, ahead) = (&spots[other as usize].site, delta.dot(along).powi(2));
            let distance = (ahead / stretch.powi(2) + (delta.length_squared() - ahead).abs() * stretch.powi(2)).sqrt()
                / spacing_scale;
            if distance < radius && other != id && theirs.part == site.part && theirs.normal.dot(site.normal) > -0.5 {
                visit(other as usize, distance);
            }
        });
    };
    let (mut waiting, mut order) = (Random::keyed(seed, 0x5eed).order(spots.len()), Vec::with_capacity(spots.len()));
    let mut distances = vec![f32::MAX; spots.len()];
    for radius in std::iter::successors(Some(12.0 * spacing), |radius| {
        Some(radius * 0.92).filter(|&radius| radius > FINEST_SIEVE * spacing)
    }) {
        order.extend(waiting.extract_if(.., |&mut id| {
            let clear = distances[id as usize] >= radius;
            if clear {
                around(id, radius, &mut |other, distance| distances[other] = distances[other].min(distance));
            }
            clear
        }));
    }

    let neighbours = |id: u32| {
        let mut found = Vec::with_capacity(20);
        around(id, CROWD * spacing, &mut |other, distance| {
            found.push((other as u32, (1.0 - (distance / (CROWD * spacing)).powi(2)).powi(3)))
        });
        found
    };
    let neighbours: Vec<Vec<(u32, f32)>> = (0..spots.len() as u32).into_par_iter().map(neighbours).collect();
    let totals: Vec<f32> =
        neighbours.par_iter().map(|near| near.iter().map(|(_, weight)| weight).sum::<f32>() + 1e-6).collect();
    let mut crowding = vec![0.0; spots.len()];
    let take = |crowding: &mut [f32], id: u32| {
        neighbours[id as usize]
            .iter()
            .for_each(|&(other, weight)| crowding[other as usize] += weight / totals[other as usize])
    };
    order.iter().for_each(|&id| take(&mut crowding, id));
    for share in (1..=50_u8).map(|step| f32::from(step) / 50.0).chain([f32::MAX]) {
        order.extend(waiting.extract_if(.., |&mut id| {
            let sparse = crowding[id as usize] < share;
            if sparse {
                take(&mut crowding, id);
            }
            sparse
        }));
    }
    let mut ranks = vec![0.0; spots.len()];
    order
        .into_iter()
        .enumerate()
        .for_each(|(place, id)| ranks[id as usize] = (place as f32 + 0.5) / spots.len() as f32);
    ranks
}

//! Orders instances so that every prefix of the order is evenly spread.
//!
//! The first are found by dart throwing with a shrinking radius (McCool and Fiume 1992): each pass takes, in a random
//! order, those that are still farther than its radius from all taken before. Distance cannot tell the later ones
//! apart, so those are taken where the least share of the neighbourhood has been, much as in Ulichney's
//! void-and-cluster method (1993). That spreads the gaps as evenly as the marks.

use glam::Vec2;
use rayon::prelude::*;

use crate::geom::grid::Grid;
use crate::geom::maths::{self, Planar};
use crate::geom::random::Random;
use crate::geom::stats;
use crate::grow::domain::Spot;
use crate::pattern::Pattern;

/// In spacings: the first radius, and the last, which leaves about a sixth of the instances taken.
const RADII: [f32; 2] = [12.0, 2.0];
/// Each pass shrinks the radius to this, and so takes about a fifth as many again.
const SHRINK: f32 = 0.92;
/// In spacings: how far a taken instance is felt after that.
const NEIGHBOURHOOD: f32 = 2.3;
/// The passes in which the rest are taken.
const LEVELS: u8 = 50;
/// Distance along the grain counts for no less than the inverse of this.
const MOST_STRETCH: f32 = 3.0;

/// A rank in `0..1` for each of `spots`, which hold copies of `pattern`.
pub fn ranks(spots: &[Spot], pattern: &Pattern, period: Option<Vec2>, seed: u64) -> Vec<f32> {
    let distances = Distances::new(spots, pattern, period);
    let (mut waiting, mut order) = (Random::keyed(seed, 0x5eed).order(spots.len()), Vec::with_capacity(spots.len()));
    take_far_apart(&distances, pattern.spacing(), &mut waiting, &mut order);
    take_least_crowded(&distances, pattern.spacing(), &mut waiting, &mut order);
    let mut ranks = vec![0.0; spots.len()];
    for (place, id) in order.into_iter().enumerate() {
        ranks[id as usize] = (place as f32 + 0.5) / spots.len() as f32;
    }
    ranks
}

/// Distances between spots as the eye judges them. Long strokes look even when the gaps beside them are, wherever
/// their centres fall, so distance counts for less along the grain and for more across it.
struct Distances<'a> {
    spots: &'a [Spot],
    grid: Grid,
    /// The way that the strokes mostly lie.
    grain: Vec2,
    stretch: f32,
}

impl<'a> Distances<'a> {
    fn new(spots: &'a [Spot], pattern: &Pattern, period: Option<Vec2>) -> Self {
        let doubled = pattern.elements.iter().map(|element| element.spine.rotate(element.spine.normalize_or_zero()));
        let mean = doubled.sum::<Vec2>() / pattern.elements.len() as f32;
        let stretch = (2.0 * mean.length() / pattern.spacing()).clamp(1.0, MOST_STRETCH);
        let spacing = stretch * pattern.spacing() * stats::mean(spots.iter().map(|spot| spot.spacing_scale));
        let grid = Grid::of(4.0 * spacing, period, spots.iter().map(|spot| spot.site.position));
        Self { spots, grid, grain: maths::direction(mean.angle() / 2.0), stretch }
    }

    /// Calls `visit` with every other spot within `radius` sample units of spot `id`, and its distance.
    #[inline]
    fn around(&self, id: u32, radius: f32, mut visit: impl FnMut(usize, f32)) {
        let Spot { site, spacing_scale } = self.spots[id as usize];
        let (grain, squared_stretch) = (site.tangent(self.grain), self.stretch.powi(2));
        self.grid.within(site.position, self.stretch * radius * spacing_scale, |other, delta| {
            let along = delta.dot(grain).powi(2);
            let across = (delta.length_squared() - along).abs();
            let distance = (along / squared_stretch + across * squared_stretch).sqrt() / spacing_scale;
            let theirs = &self.spots[other as usize].site;
            if distance < radius && other != id && theirs.part == site.part && theirs.is_on_side_of(&site) {
                visit(other as usize, distance);
            }
        });
    }
}

fn take_far_apart(distances: &Distances, spacing: f32, waiting: &mut Vec<u32>, order: &mut Vec<u32>) {
    let (mut nearest_taken, mut radius) = (vec![f32::MAX; waiting.len()], RADII[0] * spacing);
    while radius > RADII[1] * spacing && radius.is_finite() {
        order.extend(waiting.extract_if(.., |&mut id| {
            let is_clear = nearest_taken[id as usize] >= radius;
            if is_clear {
                distances
                    .around(id, radius, |other, distance| nearest_taken[other] = nearest_taken[other].min(distance));
            }
            is_clear
        }));
        radius *= SHRINK;
    }
}

fn take_least_crowded(distances: &Distances, spacing: f32, waiting: &mut Vec<u32>, order: &mut Vec<u32>) {
    let radius = NEIGHBOURHOOD * spacing;
    let weighted_neighbours = |id: u32| {
        let mut found = Vec::with_capacity(20);
        distances.around(id, radius, |other, distance| {
            found.push((other as u32, (1.0 - (distance / radius).powi(2)).powi(3)))
        });
        found
    };
    let neighbours: Vec<Vec<(u32, f32)>> =
        (0..distances.spots.len() as u32).into_par_iter().map(weighted_neighbours).collect();
    let totals: Vec<f32> =
        neighbours.par_iter().map(|near| near.iter().map(|(_, weight)| weight).sum::<f32>() + 1e-6).collect();

    let mut taken_shares = vec![0.0; totals.len()];
    let take = |taken_shares: &mut [f32], id: u32| {
        for &(other, weight) in &neighbours[id as usize] {
            taken_shares[other as usize] += weight / totals[other as usize];
        }
    };
    order.iter().for_each(|&id| take(&mut taken_shares, id));
    for level in (1..=LEVELS).map(|level| f32::from(level) / f32::from(LEVELS)).chain([f32::MAX]) {
        order.extend(waiting.extract_if(.., |&mut id| {
            let is_sparse = taken_shares[id as usize] < level;
            if is_sparse {
                take(&mut taken_shares, id);
            }
            is_sparse
        }));
    }
}

//! Orders instances so that every prefix of the order is evenly spread.
//!
//! The first are found by dart throwing with a shrinking radius (McCool and Fiume 1992): each pass takes, in a random
//! order, those that are still farther than its radius from all taken before. Distance cannot tell the later ones
//! apart, so those are taken where the least share of the neighbourhood has been, much as in Ulichney's
//! void-and-cluster method (1993). That spreads the gaps as evenly as the marks.

use std::ops::Range;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::geom::grid::Grid;
use crate::geom::maths::{self, Planar};
use crate::geom::random::Random;
use crate::geom::stats;
use crate::grow::domain::Spot;
use crate::pattern::Pattern;

/// In spacings: the first radius, and the last, which leaves about a sixth of the instances taken.
const RADII: [f32; 2] = [12.0, 2.0];
/// Each pass shrinks the radius to this, and so takes about three tenths as many again.
const SHRINK: f32 = 0.88;
/// In spacings: how far a taken instance is felt after that.
const NEIGHBOURHOOD: f32 = 2.3;
/// The passes in which the rest are taken.
const LEVELS: u8 = 32;
/// Distance along the grain counts for no less than the inverse of this.
const MOST_STRETCH: f32 = 3.0;
/// So many spots fit in the nearest cache but one, with their neighbours.
const BLOCK: usize = 8192;

/// A rank in `0..1` for each of `spots`, which hold copies of `pattern`.
pub fn ranks(spots: &[Spot], pattern: &Pattern, period: Option<Vec2>, seed: u64) -> Vec<f32> {
    let distances = Distances::new(spots, pattern, period);
    let mut queue = Queue::of(spots.len(), seed);
    take_far_apart(&distances, pattern.spacing(), &mut queue);
    take_least_crowded(&distances, pattern.spacing(), &mut queue, seed);
    let mut ranks = vec![0.0; spots.len()];
    for (place, id) in queue.taken.into_iter().enumerate() {
        ranks[id as usize] = (place as f32 + 0.5) / spots.len() as f32;
    }
    ranks
}

/// The spots that are yet to be taken, and those that have been.
struct Queue {
    waiting: Vec<u32>,
    taken: Vec<u32>,
    random: Random,
}

impl Queue {
    /// Spots that are near in number are near in space. Shuffled only in blocks, they are met as they lie in memory.
    fn of(count: usize, seed: u64) -> Self {
        let (mut waiting, mut random) = (Vec::from_iter(0..count as u32), Random::keyed(seed, 0x5eed));
        waiting.chunks_mut(BLOCK).for_each(|block| random.shuffle(block));
        Self { waiting, taken: Vec::with_capacity(count), random }
    }

    /// Takes each that `admits` lets in. They are shuffled, so that part of a pass is as even as the whole.
    #[inline]
    fn pass(&mut self, mut admits: impl FnMut(u32) -> bool) {
        let before = self.taken.len();
        self.taken.extend(self.waiting.extract_if(.., |&mut id| admits(id)));
        self.random.shuffle(&mut self.taken[before..]);
    }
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
        let grid = Grid::of(5.0 * spacing, period, spots.iter().map(|spot| spot.site.position));
        Self { spots, grid, grain: maths::direction(mean.angle() / 2.0), stretch }
    }

    /// Calls `visit` with every other spot within `radius` sample units of spot `id`, and its distance. `found` is spare room.
    #[inline]
    fn around(&self, id: u32, radius: f32, found: &mut Vec<(u32, Vec3)>, mut visit: impl FnMut(usize, f32)) {
        let Spot { site, spacing_scale } = self.spots[id as usize];
        let (grain, per_unit) = (site.tangent(self.grain), spacing_scale.recip());
        let [along_weight, across_weight] = [self.stretch.powi(-2), self.stretch.powi(2)];
        self.grid.collect(site.position, self.stretch * radius * spacing_scale, found);
        for &(other, delta) in &*found {
            let along = delta.dot(grain).powi(2);
            let across = (delta.length_squared() - along).abs();
            let distance = (along * along_weight + across * across_weight).sqrt() * per_unit;
            let theirs = &self.spots[other as usize].site;
            if distance < radius && other != id && theirs.part == site.part && theirs.is_on_side_of(&site) {
                visit(other as usize, distance);
            }
        }
    }
}

fn take_far_apart(distances: &Distances, spacing: f32, queue: &mut Queue) {
    let (mut nearest_taken, mut radius) = (vec![f32::MAX; distances.spots.len()], RADII[0] * spacing);
    let mut found = Vec::new();
    while radius > RADII[1] * spacing && radius.is_finite() {
        queue.pass(|id| {
            let is_clear = nearest_taken[id as usize] >= radius;
            if is_clear {
                distances.around(id, radius, &mut found, |other, distance| {
                    nearest_taken[other] = nearest_taken[other].min(distance);
                });
            }
            is_clear
        });
        radius *= SHRINK;
    }
}

/// For each spot of `block`, the pass that takes it; 0 if it `is_taken` already.
///
/// Those that are waiting in other blocks are left out, so that blocks need not wait for each other.
fn passes_in(
    block: Range<usize>,
    distances: &Distances,
    spacing: f32,
    is_taken: &[bool],
    mut random: Random,
) -> Vec<u8> {
    let (radius, mut found) = (NEIGHBOURHOOD * spacing, Vec::new());
    let mut waiting: Vec<usize> = (0..block.len()).filter(|&own| !is_taken[block.start + own]).collect();
    let (mut neighbours, mut crowds) = (Vec::with_capacity(16 * block.len()), vec![Crowd::default(); block.len()]);
    for &own in &waiting {
        let crowd = &mut crowds[own];
        crowd.neighbours.start = neighbours.len();
        distances.around((block.start + own) as u32, radius, &mut found, |other, distance| {
            let weight = (1.0 - (distance / radius).powi(2)).powi(3);
            if is_taken[other] {
                crowd.taken += weight;
            } else if block.contains(&other) {
                neighbours.push(((other - block.start) as u32, weight));
            } else {
                return;
            }
            crowd.total += weight;
        });
        crowd.neighbours.end = neighbours.len();
    }
    let mut passes = vec![0; block.len()];
    random.shuffle(&mut waiting);
    for pass in 1..=LEVELS + 1 {
        let level = if pass > LEVELS { f32::INFINITY } else { f32::from(pass) / f32::from(LEVELS) };
        waiting.retain(|&own| {
            let is_sparse = crowds[own].taken < level * (crowds[own].total + 1e-6);
            if is_sparse {
                passes[own] = pass;
                for &(other, weight) in &neighbours[crowds[own].neighbours.clone()] {
                    crowds[other as usize].taken += weight;
                }
            }
            !is_sparse
        });
    }
    passes
}

/// The neighbourhood of one spot.
#[derive(Clone, Default)]
struct Crowd {
    /// The weight of all its neighbours, and of those that have been taken.
    total: f32,
    taken: f32,
    /// Which of its block's listed neighbours are its own.
    neighbours: Range<usize>,
}

fn take_least_crowded(distances: &Distances, spacing: f32, queue: &mut Queue, seed: u64) {
    let count = distances.spots.len();
    let mut is_taken = vec![false; count];
    queue.taken.iter().for_each(|&id| is_taken[id as usize] = true);
    let of_block = |first: usize| {
        passes_in(first..count.min(first + BLOCK), distances, spacing, &is_taken, Random::keyed(seed, first as u64))
    };
    let passes: Vec<u8> = (0..count).into_par_iter().step_by(BLOCK).flat_map_iter(of_block).collect();
    let mut by_pass = vec![Vec::new(); usize::from(LEVELS) + 2];
    (0..).zip(passes).for_each(|(id, pass)| by_pass[usize::from(pass)].push(id));
    for taken in &mut by_pass[1..] {
        queue.random.shuffle(taken);
        queue.taken.append(taken);
    }
}

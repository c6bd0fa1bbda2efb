//! Orders instances so that every prefix of the order is evenly spread.
//!
//! The first are found by dart throwing with a shrinking radius (McCool and Fiume 1992): each pass takes, in a random
//! order, those that are still farther than its radius from all taken before. Distance cannot tell the later ones
//! apart, so those are taken where the least share of the neighbourhood has been, much as in Ulichney's
//! void-and-cluster method (1993). That spreads the gaps as evenly as the marks.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::population::GRID_CELL;
use crate::geom::gathering::{self, Gathering};
use crate::geom::grid::Grid;
use crate::geom::maths::{self, Planar};
use crate::geom::random::Random;
use crate::geom::stats;
use crate::grow::domain::Spot;
use crate::pattern::Distribution;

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
pub fn ranks(spots: &[Spot], pattern: &Distribution, period: Option<Vec2>, seed: u64) -> Vec<f32> {
    let distances = Distances::new(spots, pattern, period);
    let mut queue = Queue { taken: Vec::with_capacity(spots.len()), random: Random::keyed(seed, 0x5eed) };
    take_far_apart(&distances, pattern.spacing(), &mut queue);
    take_least_crowded(&distances, pattern.spacing(), &mut queue, seed);
    let mut ranks = vec![0.0; spots.len()];
    for (place, id) in queue.taken.into_iter().enumerate() {
        ranks[id as usize] = (place as f32 + 0.5) / spots.len() as f32;
    }
    ranks
}

/// The spots that are yet to be taken in each slab of space. Slabs with one between them cannot feel each other.
fn slabs(distances: &Distances, reach: f32, random: &mut Random) -> Vec<Vec<u32>> {
    /// In reaches: the least width of one. Those that go first are a little fuller at their edges, so edges are kept few.
    const NARROWEST: f32 = 6.0;
    const MOST: usize = 32;
    let spots = distances.spots;
    let along = |spot: &Spot| spot.site.position.y;
    let (low, high) = spots.iter().map(along).fold((f32::MAX, f32::MIN), |(low, high), y| (low.min(y), high.max(y)));
    let reach = distances.stretch * reach * spots.iter().map(|spot| spot.spacing_scale).fold(0.0, f32::max);
    let is_worth_it = spots.len() > 4 * BLOCK && !distances.wraps;
    let count = if is_worth_it { (((high - low) / (NARROWEST * reach)) as usize).clamp(1, MOST) } else { 1 };
    let mut slabs = vec![Vec::new(); count];
    for (id, spot) in (0..).zip(spots) {
        slabs[(((along(spot) - low) / (high - low) * count as f32) as usize).min(count - 1)].push(id);
    }
    // Spots that are near in number are near in space. Shuffled only in blocks, they are met as they lie in memory.
    slabs.iter_mut().flat_map(|slab| slab.chunks_mut(BLOCK)).for_each(|block| random.shuffle(block));
    slabs
}

/// The spots that have been taken, in order.
struct Queue {
    taken: Vec<u32>,
    random: Random,
}

impl Queue {
    /// Adds those of one pass. They are shuffled, so that part of a pass is as even as the whole.
    fn add(&mut self, mut pass: Vec<u32>) {
        self.random.shuffle(&mut pass);
        self.taken.append(&mut pass);
    }
}

/// Distances between spots as the eye judges them. Long strokes look even when the gaps beside them are, wherever
/// their centres fall, so distance counts for less along the grain and for more across it.
struct Distances<'a> {
    spots: &'a [Spot],
    grid: Grid,
    /// The side of its cells.
    cell: f32,
    wraps: bool,
    /// The way that the strokes mostly lie.
    grain: Vec2,
    stretch: f32,
}

impl<'a> Distances<'a> {
    fn new(spots: &'a [Spot], pattern: &Distribution, period: Option<Vec2>) -> Self {
        let doubled = pattern.elements.iter().map(|element| element.spine.rotate(element.spine.normalize_or_zero()));
        let mean = doubled.sum::<Vec2>() / pattern.elements.len() as f32;
        let stretch = (2.0 * mean.length() / pattern.spacing()).clamp(1.0, MOST_STRETCH);
        // Growth gives its instances cell by cell, in cells of this size.
        let cell = GRID_CELL * (stretch * pattern.spacing() * stats::mean(spots.iter().map(|spot| spot.spacing_scale)));
        let grid = Grid::of(cell, period, spots.iter().map(|spot| spot.site.position));
        Self { spots, grid, cell, wraps: period.is_some(), grain: maths::direction(mean.angle() / 2.0), stretch }
    }

    /// In domain units: how far from spot `id` another may be that is within `radius` sample units of it.
    fn reach(&self, id: usize, radius: f32) -> f32 {
        self.stretch * radius * self.spots[id].spacing_scale
    }

    /// From the vector between spot `id` and another, their distance in sample units.
    #[inline]
    fn gauge(&self, id: usize) -> impl Fn(Vec3) -> f32 {
        let Spot { site, spacing_scale } = self.spots[id];
        let (grain, per_unit) = (site.tangent(self.grain), spacing_scale.recip());
        let [along_weight, across_weight] = [self.stretch.powi(-2), self.stretch.powi(2)];
        move |delta| {
            let along = delta.dot(grain).powi(2);
            let across = (delta.length_squared() - along).abs();
            (along * along_weight + across * across_weight).sqrt() * per_unit
        }
    }

    /// The first of `ids` that lie in about one cell of the grid, and so can share one search of it.
    fn cluster<'b>(&self, ids: &'b [usize]) -> &'b [usize] {
        const MOST: usize = 32;
        let positions = ids.iter().take(MOST).map(|&id| self.spots[id].site.position);
        &ids[..gathering::cluster_length(positions, self.cell)]
    }

    /// Whether they are two spots, on the same side of one part.
    #[inline]
    fn are_on_one_sheet(&self, id: usize, other: usize) -> bool {
        let [own, theirs] = [id, other].map(|id| &self.spots[id].site);
        other != id && theirs.part == own.part && theirs.is_on_side_of(own)
    }
}

fn take_far_apart(distances: &Distances, spacing: f32, queue: &mut Queue) {
    // Each holds the bits of a distance. No two threads are ever at the same one.
    let nearest_taken: Vec<AtomicU32> = distances.spots.iter().map(|_| f32::MAX.to_bits().into()).collect();
    let nearest = |id: usize| f32::from_bits(nearest_taken[id].load(Relaxed));
    let mut radius = RADII[0] * spacing;
    let (mut slabs, mut first) = (slabs(distances, radius, &mut queue.random), 0);
    while radius > RADII[1] * spacing && radius.is_finite() {
        let take_from = |waiting: &mut Vec<u32>| {
            let take = |&mut id: &mut u32| {
                let (id, is_clear) = (id as usize, nearest(id as usize) >= radius);
                if is_clear {
                    let (position, gauge) = (distances.spots[id].site.position, distances.gauge(id));
                    distances.grid.within(position, distances.reach(id, radius), |other, delta| {
                        let (other, distance) = (other as usize, gauge(delta));
                        if distance < radius.min(nearest(other)) && distances.are_on_one_sheet(id, other) {
                            nearest_taken[other].store(distance.to_bits(), Relaxed);
                        }
                    });
                }
                is_clear
            };
            waiting.extract_if(.., take).collect::<Vec<u32>>()
        };
        let mut pass = Vec::new();
        for parity in [first, 1 - first] {
            pass.par_extend(slabs.par_iter_mut().skip(parity).step_by(2).flat_map_iter(take_from));
        }
        queue.add(pass);
        (radius, first) = (radius * SHRINK, 1 - first);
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
    let (radius, mut gathering) = (NEIGHBOURHOOD * spacing, Gathering::default());
    let mut waiting: Vec<usize> = block.clone().filter(|&id| !is_taken[id]).collect();
    let (mut neighbours, mut crowds) = (Vec::with_capacity(16 * block.len()), vec![Crowd::default(); block.len()]);
    let (position, mut rest) = (|id: usize| distances.spots[id].site.position, &waiting[..]);
    while !rest.is_empty() {
        let cluster = distances.cluster(rest);
        rest = &rest[cluster.len()..];
        gathering.gather(&distances.grid, cluster.iter().map(|&id| (position(id), distances.reach(id, radius))));
        for &id in cluster {
            let crowd = &mut crowds[id - block.start];
            crowd.neighbours.start = neighbours.len();
            let gauge = distances.gauge(id);
            gathering.within(position(id), distances.reach(id, radius), |other, delta| {
                let (other, distance) = (other as usize, gauge(delta));
                if distance >= radius || !distances.are_on_one_sheet(id, other) {
                    return;
                }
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
    }
    waiting.iter_mut().for_each(|id| *id -= block.start);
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
    by_pass.into_iter().skip(1).for_each(|pass| queue.add(pass));
}

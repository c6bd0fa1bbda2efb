//! Scores batches of neighbourhoods against a sample's, on the processor or the graphics device.
//!
//! The metric is that of Passos (2010), section 3.3.3: the mean distance from each neighbour to the nearest of
//! its group in the other neighbourhood, taken both ways. Offsets are quantised and every sum is an integer,
//! so the scalar, SIMD and shader forms agree exactly.

mod device;
pub mod dissimilarity;
pub mod simd;
pub mod synthetic;

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use rayon::prelude::*;

use crate::error::Result;
use crate::gpu::{Backend, Gpu};

/// Candidates returned for each seed.
pub const BEST: usize = 6;
/// A candidate's number takes the low eight bits of its key.
pub const MOST_CANDIDATES: usize = 256;
/// The visibility radius in quantised units. Squared distances then stay exact in single precision.
pub const RADIUS: f32 = 255.0;
/// The cost of a mean distance of one quantised unit.
pub const COST_PER_UNIT: u32 = 64;
/// A seed that may be of any group, and a place in the results that no candidate took.
pub const NOBODY: u32 = u32::MAX;

/// One element of a neighbourhood.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Neighbour {
    pub x: i32,
    pub y: i32,
    pub group: u32,
    /// One bit: the part of the neighbourhood in which it lies.
    pub sector: u32,
}

/// One seed of a batch.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub struct Query {
    /// Its neighbours, as a range of the batch's.
    pub first: u32,
    pub count: u32,
    /// The sectors that have been grown. A candidate's neighbours elsewhere are left out.
    pub known: u32,
    pub group: u32,
    /// Costs below this tie.
    pub floor: u32,
    /// Eight bits that break ties.
    pub salt: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Candidate {
    pub count: u32,
    pub group: u32,
    /// Added to its cost, for having been used.
    pub bias: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub struct Metric {
    /// No neighbour counts as farther off than this.
    pub cap: u32,
    /// Added to the squared distance between neighbours of different groups.
    pub mismatch: u32,
    /// Added to the cost of a candidate that is not of the seed's group.
    pub stranger: u32,
    /// Neighbour slots for each candidate.
    pub width: u32,
    pub candidates: u32,
}

/// The sample's side of every comparison.
#[derive(Clone, Debug)]
pub struct Table {
    pub metric: Metric,
    pub candidates: Vec<Candidate>,
    pub neighbours: Vec<Neighbour>,
}

/// Seeds to be scored together.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub queries: Vec<Query>,
    pub neighbours: Vec<Neighbour>,
}

/// The lowest keys for one seed, in order: each is a cost, then the candidate's number mixed with the salt.
pub type Best = [u32; BEST];

impl Neighbour {
    /// The neighbour at `offset`, which is in visibility radii.
    pub fn new(offset: Vec2, group: usize) -> Self {
        let at = (offset.clamp_length_max(1.0) * RADIUS + 512.5).as_ivec2() - 512;
        Self { x: at.x, y: at.y, group: group as u32, sector: 1 << sector(offset) }
    }
}

/// Eight wedges in each of two rings.
pub const SECTORS: usize = 16;
const INNER_RING: f32 = 0.62;

fn sector(offset: Vec2) -> u32 {
    let wedge =
        u32::from(offset.x < 0.0) | u32::from(offset.y < 0.0) << 1 | u32::from(offset.x.abs() < offset.y.abs()) << 2;
    wedge | u32::from(offset.length_squared() > INNER_RING * INNER_RING) << 3
}

/// The unit vector down the middle of one of the eight wedges.
#[inline]
pub fn wedge(sector: usize) -> Vec2 {
    let sign = |bit: usize| if sector & bit == 0 { 1.0 } else { -1.0 };
    Vec2::new(sign(1), sign(2)) * if sector & 4 == 0 { Vec2::new(0.924, 0.383) } else { Vec2::new(0.383, 0.924) }
}

/// The middle of a sector, in visibility radii.
pub fn sector_centre(sector: usize) -> Vec2 {
    wedge(sector) * if sector & 8 == 0 { 0.45 } else { 0.81 }
}

impl Table {
    /// A table of each candidate's group and neighbours.
    pub fn new(metric: Metric, neighbourhoods: &[(usize, Vec<Neighbour>)]) -> Self {
        let width = neighbourhoods.iter().map(|(_, near)| near.len()).fold(1, usize::max);
        let padded = |(_, near): &(usize, Vec<Neighbour>)| {
            near.iter().copied().chain(std::iter::repeat(Neighbour::zeroed())).take(width).collect::<Vec<_>>()
        };
        let candidate = |(group, near): &(usize, Vec<Neighbour>)| Candidate {
            count: near.len() as u32,
            group: *group as u32,
            bias: 0,
        };
        Self {
            metric: Metric { width: width as u32, candidates: neighbourhoods.len() as u32, ..metric },
            candidates: neighbourhoods.iter().map(candidate).collect(),
            neighbours: neighbourhoods.iter().flat_map(padded).collect(),
        }
    }
}

impl Batch {
    pub fn push(&mut self, query: Query, neighbours: &[Neighbour]) {
        self.queries.push(Query { first: self.neighbours.len() as u32, count: neighbours.len() as u32, ..query });
        self.neighbours.extend(neighbours);
    }

    pub fn neighbours_of(&self, query: &Query) -> &[Neighbour] {
        &self.neighbours[query.first as usize..][..query.count as usize]
    }
}

impl Query {
    /// The candidates in `best`, cheapest first, with their costs.
    pub fn ranking(&self, best: &Best) -> impl Iterator<Item = (usize, u32)> + use<> {
        let salt = self.salt;
        (*best).into_iter().filter(|&key| key != NOBODY).map(move |key| (((key ^ salt) & 255) as usize, key >> 8))
    }
}

/// Below this many seeds, a round trip to a hardware device takes longer than scoring them here.
const WORTH_A_TRIP: usize = 2048;

/// Scores the batches of one growth.
pub struct Scorer {
    /// The sample's side of every comparison. Its biases may change between batches.
    pub table: Table,
    lanes: simd::Lanes,
    backend: Backend,
    device: Option<device::Resident>,
    /// Batches scored.
    pub batches: usize,
    /// Batches scored on the device.
    pub round_trips: usize,
}

impl Scorer {
    /// A scorer of `table`. Fails if `backend` needs a device and there is none.
    pub fn new(table: Table, backend: Backend) -> Result<Self> {
        let device =
            (backend == Backend::Gpu).then(Gpu::shared).transpose()?.map(|gpu| device::Resident::new(gpu, &table));
        Ok(Self { lanes: simd::Lanes::of(&table), table, backend, device, batches: 0, round_trips: 0 })
    }

    /// The best candidates for each seed of `batch`, in order.
    pub fn score(&mut self, batch: &Batch) -> Result<Vec<Best>> {
        if batch.queries.is_empty() {
            return Ok(Vec::new());
        }
        self.batches += 1;
        let large = batch.queries.len() >= WORTH_A_TRIP;
        if self.backend == Backend::Auto && large && self.device.is_none() {
            // Opening a device takes longer than a whole growth, so `auto` uses one only if it is open already.
            self.device = Gpu::if_open().filter(|gpu| !gpu.software).map(|gpu| device::Resident::new(gpu, &self.table));
        }
        if let Some(device) = self.device.as_mut().filter(|_| large || self.backend == Backend::Gpu) {
            self.round_trips += 1;
            match device.score(&self.table, batch) {
                Err(_) if self.backend == Backend::Auto => (self.backend, self.device) = (Backend::Cpu, None),
                outcome => return outcome,
            }
        }
        Ok(batch
            .queries
            .par_iter()
            .with_min_len(4)
            .map(|query| self.lanes.best(&self.table, query, batch.neighbours_of(query)))
            .collect())
    }
}

#[cfg(test)]
mod tests;

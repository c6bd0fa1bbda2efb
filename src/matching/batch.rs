//! Neighbourhoods as the kernels take them: quantised, in flat arrays laid out as the shader reads them.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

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

impl Neighbour {
    /// The neighbour at `offset`, which is in visibility radii.
    pub fn new(offset: Vec2, group: usize) -> Self {
        let at = (offset.clamp_length_max(1.0) * RADIUS + 512.5).as_ivec2() - 512;
        Self { x: at.x, y: at.y, group: group as u32, sector: 1 << sector(offset) }
    }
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

impl Query {
    /// The candidates in `best`, cheapest first, with their costs.
    pub fn ranking(&self, best: &Best) -> impl Iterator<Item = (usize, u32)> + use<> {
        let salt = self.salt;
        (*best).into_iter().filter(|&key| key != NOBODY).map(move |key| (((key ^ salt) & 255) as usize, key >> 8))
    }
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

/// Seeds to be scored together.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub queries: Vec<Query>,
    pub neighbours: Vec<Neighbour>,
}

impl Batch {
    pub fn push(&mut self, query: Query, neighbours: &[Neighbour]) {
        self.queries.push(Query { first: self.neighbours.len() as u32, count: neighbours.len() as u32, ..query });
        self.neighbours.extend(neighbours);
    }

    /// The pairs of neighbours that are compared to score it.
    pub fn comparisons(&self, table: &Table) -> f64 {
        table.neighbours.len() as f64 * self.neighbours.len() as f64
    }

    pub fn neighbours_of(&self, query: &Query) -> &[Neighbour] {
        &self.neighbours[query.first as usize..][..query.count as usize]
    }
}

/// The lowest keys for one seed, in order: each is a cost, then the candidate's number mixed with the salt.
pub type Best = [u32; BEST];

/// Eight wedges in each of two rings.
pub const SECTORS: usize = 16;

const INNER_RING: f32 = 0.62;

pub fn sector(offset: Vec2) -> u32 {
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

/// Enters candidate `index`, whose neighbourhood is `distance` from the seed's, among the `best`.
#[inline(always)]
pub fn rank(best: &mut Best, metric: &Metric, query: &Query, (index, candidate): (usize, &Candidate), distance: u32) {
    let stranger = if query.group == NOBODY || query.group == candidate.group { 0 } else { metric.stranger };
    let mut key = (distance + stranger + candidate.bias).max(query.floor) << 8 | (index as u32 ^ query.salt);
    if key < best[BEST - 1] {
        best.iter_mut().for_each(|place| (*place, key) = (key.min(*place), key.max(*place)));
    }
}

//! Searches as the kernels take them, in flat arrays laid out as the shader reads them.

use bytemuck::{Pod, Zeroable};
use glam::IVec2;

use crate::geom::random::Random;

/// The places that one search scores. Each square tile of them gives its best, so that the answers are varied.
pub const BLOCK: IVec2 = IVec2::new(32, 8);
pub const TILE: usize = 8;
pub const TILES: usize = 4;
/// The squares of this many taps are summed, which fits 16 bits, and then shifted right by so many.
pub const GROUP: usize = 16;
pub const COST_SHIFT: u32 = 5;
/// The shifted sums of this many fit 16 bits too.
pub const MOST_TAPS: usize = 512;
/// A place's number within its tile takes this many low bits of its key.
pub const PLACE_BITS: u32 = 6;
/// The key of a tile in which no place may be taken.
pub const NOWHERE: u32 = u32::MAX;

/// The sample's side of every comparison: pictures of one size, one after another.
///
/// The first is zero wherever a patch may be taken from. Each of the others is a channel, with values below 64. They have
/// margins, so that no tap of any place in any block is outside them.
#[derive(Clone, Debug)]
pub struct Planes {
    pub width: u32,
    pub values: Vec<u16>,
}

/// One value that a patch should have.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Tap {
    /// From a place in the first plane to the value that is compared.
    pub offset: u32,
    pub value: u32,
}

/// One block of places, and a range of the batch's taps to score them by.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Search {
    /// The block's first place, in the first plane.
    pub corner: u32,
    pub first: u32,
    pub count: u32,
}

/// Searches to be made together.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub searches: Vec<Search>,
    pub taps: Vec<Tap>,
}

/// The least key in each tile of a block: a cost, then the place's number.
pub type Best = [u32; TILES];

impl Batch {
    /// Adds a search of each block at `corners`.
    pub fn push(&mut self, corners: impl Iterator<Item = u32>, taps: &[Tap]) {
        let (first, count) = (self.taps.len() as u32, taps.len() as u32);
        self.searches.extend(corners.map(|corner| Search { corner, first, count }));
        self.taps.extend(taps);
    }

    pub fn taps_of(&self, search: &Search) -> &[Tap] {
        &self.taps[search.first as usize..][..search.count as usize]
    }

    /// How many values are compared to score it.
    pub fn comparisons(&self) -> f64 {
        self.searches.iter().map(|search| f64::from(search.count)).sum::<f64>() * f64::from(BLOCK.element_product())
    }
}

/// The key of the place that is `x` and `y` from the corner of its block.
#[inline(always)]
pub fn key(cost: u32, x: usize, y: usize) -> u32 {
    cost << PLACE_BITS | (y * TILE + x % TILE) as u32
}

/// The places in `best`, from the corner of its block, with their costs.
pub fn found(best: Best) -> impl Iterator<Item = (IVec2, u32)> {
    best.into_iter().enumerate().filter(|&(_, key)| key != NOWHERE).map(|(tile, key)| {
        let place = key as usize % (TILE * TILE);
        (IVec2::new((tile * TILE + place % TILE) as i32, (place / TILE) as i32), key >> PLACE_BITS)
    })
}

/// Random planes, and a batch for this many `patches` of so many `taps`, for tests and timings.
pub fn workload(seed: u64, patches: usize, taps: usize) -> (Planes, Batch) {
    const SIDE: usize = 192;
    const MARGIN: usize = 32;
    const BLOCKS: usize = 32;
    let mut random = Random::keyed(seed, 0);
    let values = (0..3 * SIDE * SIDE).map(|k| random.below(if k < SIDE * SIDE { 2 } else { 64 }) as u16).collect();
    let mut batch = Batch::default();
    for _ in 0..patches {
        let mut place = |room: usize| (random.below(room) * SIDE + random.below(room)) as u32;
        let corners: Vec<u32> = (0..BLOCKS).map(|_| place(SIDE - 3 * MARGIN)).collect();
        let offsets: Vec<u32> = (0..taps).map(|k| place(2 * MARGIN) + ((1 + k % 2) * SIDE * SIDE) as u32).collect();
        let taps: Vec<Tap> = offsets.into_iter().map(|offset| Tap { offset, value: random.below(64) as u32 }).collect();
        batch.push(corners.into_iter(), &taps);
    }
    (Planes { width: SIDE as u32, values }, batch)
}

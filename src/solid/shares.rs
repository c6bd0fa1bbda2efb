//! Keeps each colour's share of the volume. Left alone, correction wears small features away.

use rayon::prelude::*;

use crate::geom::volume::Volume;

/// Four levels of each channel.
pub const BINS: usize = 64;
/// The weight of a colour that has its share.
const EVEN: f32 = 64.0;

/// Makes a match cost more where its colour is in surplus, and less where it is short.
pub struct Shares {
    /// The bin of each voxel of the exemplar.
    pub bins: Vec<u8>,
    wanted: [f32; BINS],
    weights: [f32; BINS],
}

fn histogram(bins: impl IndexedParallelIterator<Item = u8>) -> [f32; BINS] {
    let total = bins.len() as f32;
    let count = |mut counts: [u32; BINS], bin: u8| {
        counts[usize::from(bin)] += 1;
        counts
    };
    let sum = |a: [u32; BINS], b: [u32; BINS]| std::array::from_fn(|bin| a[bin] + b[bin]);
    bins.with_min_len(8192).fold(|| [0; BINS], count).reduce(|| [0; BINS], sum).map(|count| count as f32 / total)
}

impl Shares {
    pub fn of(volume: &Volume) -> Self {
        let bins: Vec<u8> =
            volume.voxels.iter().map(|voxel| voxel[0] / 64 * 16 + voxel[1] / 64 * 4 + voxel[2] / 64).collect();
        Self { wanted: histogram(bins.par_iter().copied()), bins, weights: [EVEN; BINS] }
    }

    /// At most 256, so that a weighted cost fits in 32 bits.
    pub fn weights(&self) -> [u32; BINS] {
        self.weights.map(|weight| weight as u32)
    }

    /// Takes account of the exemplar's `voxels` that a subpass has just chosen.
    pub fn observe(&mut self, voxels: impl IndexedParallelIterator<Item = usize>) {
        let found = histogram(voxels.map(|voxel| self.bins[voxel]));
        for ((weight, found), wanted) in self.weights.iter_mut().zip(found).zip(self.wanted) {
            // The offset keeps rare colours, whose counts are mostly chance, from swinging.
            *weight = (*weight * ((found + 0.01) / (wanted + 0.01)).sqrt().sqrt()).clamp(EVEN / 4.0, 4.0 * EVEN);
        }
    }
}

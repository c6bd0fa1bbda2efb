//! Correction: each voxel takes the exemplar coordinate whose neighbourhood best matches its own.
//!
//! The twin of `shaders/correct.wgsl`. Every step is integer, so the two agree exactly.

use fearless_simd::dispatch;
use glam::IVec3;
use rayon::prelude::*;

use super::appearance::{COMPONENTS, diagonal};
use super::coordinate::{FRACTION, is_usable, pack, unpack};
use super::frames::Frame;
use super::level::Level;
use super::shares::Shares;
use crate::geom::volume::{Volume, cell_of, fold, index_of};

/// Voxels are corrected one parity at a time, so that each sees what its neighbours have just chosen.
pub const SUBPASSES: [IVec3; 8] = {
    let order = [[0, 0, 0], [1, 1, 1], [1, 1, 0], [0, 0, 1], [0, 1, 1], [1, 0, 0], [1, 0, 1], [0, 1, 0]];
    let (mut parities, mut k) = ([IVec3::ZERO; 8], 0);
    while k < 8 {
        (parities[k], k) = (IVec3::from_array(order[k]), k + 1);
    }
    parities
};

/// One level of the result, and what it is corrected against.
pub struct Pass<'a> {
    pub volume: &'a Volume,
    pub level: &'a Level,
    pub frames: &'a [Frame],
    /// Even along every axis.
    pub size: IVec3,
}

impl Pass<'_> {
    /// New coordinates for the voxels of one parity, in order.
    pub fn correct(&self, coordinates: &[u32], parity: IVec3, shares: &Shares) -> Vec<u32> {
        let (half, simd) = (self.size / 2, fearless_simd::Level::new());
        let weights = shares.weights();
        let weight = |voxel: usize| weights[usize::from(shares.bins[voxel])];
        let mut corrected = vec![0; half.element_product() as usize];
        corrected.par_chunks_mut(half.x as usize).enumerate().for_each(|(row, corrected)| {
            let first = cell_of(half, row * half.x as usize) * 2 + parity;
            dispatch!(simd, _ => self.correct_row(coordinates, first, corrected, weight));
        });
        corrected
    }

    pub fn commit(&self, coordinates: &mut [u32], parity: IVec3, corrected: &[u32]) {
        let [width, height] = [self.size.x, self.size.y].map(|side| side as usize);
        coordinates
            .par_chunks_mut(width * height)
            .skip(parity.z as usize)
            .step_by(2)
            .zip(corrected.par_chunks(width / 2 * (height / 2)))
            .for_each(|(slice, corrected)| {
                for (row, corrected) in
                    slice.chunks_mut(width).skip(parity.y as usize).step_by(2).zip(corrected.chunks(width / 2))
                {
                    row.iter_mut()
                        .skip(parity.x as usize)
                        .step_by(2)
                        .zip(corrected)
                        .for_each(|(coordinate, new)| *coordinate = *new);
                }
            });
    }

    #[inline(always)]
    fn correct_row(&self, coordinates: &[u32], first: IVec3, corrected: &mut [u32], weight: impl Fn(usize) -> u32) {
        for (x, corrected) in (0..).zip(corrected) {
            *corrected = self.best(coordinates, first + IVec3::X * 2 * x, &weight);
        }
    }

    #[inline(always)]
    pub fn voxel(&self, coordinate: IVec3) -> usize {
        index_of(self.volume.size, fold(self.volume.size, coordinate >> 3, self.volume.wraps))
    }

    #[inline(always)]
    fn best(&self, coordinates: &[u32], cell: IVec3, weight: impl Fn(usize) -> u32) -> u32 {
        let (level, here) = (self.level, index_of(self.size, cell));
        let rows =
            self.frames[here % self.frames.len()].map(|row| IVec3::new(row[0].into(), row[1].into(), row[2].into()));
        let beside = |step: IVec3| unpack(coordinates[index_of(self.size, fold(self.size, cell + step, true))]);
        // A step in the result as one in the exemplar, and the nearest whole step the other way.
        let forward =
            |step: IVec3| (IVec3::new(rows[0].dot(step), rows[1].dot(step), rows[2].dot(step)) * level.step + 4) >> 3;
        let backward = |step: IVec3| (rows[0] * step.x + rows[1] * step.y + rows[2] * step.z + 32) >> 6;

        // Each diagonal's appearance is the mean of what four voxels near it predict, which speeds convergence.
        let mut wanted = [0_i16; 8 * COMPONENTS];
        for (k, sums) in wanted.as_chunks_mut::<COMPONENTS>().0.iter_mut().enumerate() {
            for outward in [IVec3::ONE, IVec3::new(2, 1, 1), IVec3::new(1, 2, 1), IVec3::new(1, 1, 2)] {
                let step = backward(diagonal(k) * outward);
                let seen =
                    level.appearances[self.voxel(beside(step) - forward(step) + diagonal(k) * level.step * FRACTION)];
                (0..COMPONENTS).for_each(|component| sums[component] += i16::from(seen[component]));
            }
        }

        let mut best = (u32::MAX, coordinates[here]);
        let mut last = usize::MAX;
        for step in (0..8).map(diagonal).chain([IVec3::ZERO]).chain(IVec3::AXES).chain(IVec3::AXES.map(|axis| -axis)) {
            let theirs = beside(step);
            let [second, third] = level.similar[self.voxel(theirs)].map(|similar| unpack(similar) + (theirs & 7));
            for (member, candidate) in [theirs, second, third].into_iter().enumerate() {
                let candidate = candidate - forward(step);
                let voxel = self.voxel(candidate);
                // Coherent neighbours all propose the same voxel, and a tie never wins.
                if !is_usable(self.volume, candidate, level.step)
                    || (member == 0 && std::mem::replace(&mut last, voxel) == voxel)
                {
                    continue;
                }
                let theirs = level.neighbourhoods[voxel].as_flattened();
                let distance: i32 = theirs
                    .iter()
                    .zip(&wanted)
                    .map(|(&theirs, &own)| i32::from(4 * i16::from(theirs) - own).pow(2))
                    .sum();
                let weighted = distance as u32 / 8 * weight(voxel);
                // A jump must be clearly better than carrying on, which keeps features whole.
                let cost = weighted + if member == 0 { 0 } else { weighted / 4 + 1 };
                if cost < best.0 {
                    best = (cost, pack(self.volume, candidate));
                }
            }
        }
        best.1
    }
}

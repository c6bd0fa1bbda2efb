//! The search with a row of 32 places across the lanes of a vector, dispatched at run time.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u16x32};

use super::batch::{BLOCK, Best, COST_SHIFT, GROUP, NOWHERE, Planes, TILE, TILES, Tap, key};

const LANES: usize = BLOCK.x as usize;
/// Rows that are scored together, so that each tap is read once for all of them.
const ROWS: usize = 4;

pub fn best(planes: &Planes, corner: u32, taps: &[Tap]) -> Best {
    dispatch!(Level::new(), simd => search(simd, planes, corner as usize, taps))
}

#[inline(always)]
fn search<S: Simd>(simd: S, planes: &Planes, corner: usize, taps: &[Tap]) -> Best {
    let (width, zero) = (planes.width as usize, u16x32::splat(simd, 0));
    let mut best = [NOWHERE; TILES];
    for top in (0..BLOCK.y as usize).step_by(ROWS) {
        let (values, mut costs) = (&planes.values[corner + top * width..], [zero; ROWS]);
        for group in taps.chunks(GROUP) {
            let mut sums = [zero; ROWS];
            for tap in group {
                let wanted = u16x32::splat(simd, tap.value as u16);
                for (row, sum) in sums.iter_mut().enumerate() {
                    // A difference below zero wraps, and its square wraps back.
                    let difference =
                        u16x32::from_slice(simd, &values[tap.offset as usize + row * width..][..LANES]) - wanted;
                    *sum += difference * difference;
                }
            }
            for (cost, sum) in costs.iter_mut().zip(sums) {
                *cost += sum >> COST_SHIFT;
            }
        }
        for (row, costs) in costs.iter().enumerate() {
            let (costs, barred) = (costs.as_slice(), &values[row * width..][..LANES]);
            let keys: [u32; LANES] =
                std::array::from_fn(|x| if barred[x] == 0 { key(costs[x].into(), x, top + row) } else { NOWHERE });
            for (best, keys) in best.iter_mut().zip(keys.as_chunks::<TILE>().0) {
                *best = keys.iter().copied().fold(*best, u32::min);
            }
        }
    }
    best
}

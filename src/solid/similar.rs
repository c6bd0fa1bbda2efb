//! Similarity sets: for each voxel, two others that look like it and are well away from it and each other.
//!
//! The index is a k-d tree of our own, because the search must skip near voxels as it goes; filtering the nearest
//! few afterwards finds only the voxel's own surroundings.

use glam::IVec3;
use rayon::prelude::*;

use super::appearance::{Appearance, COMPONENTS};
use super::coordinate::{self, FRACTION};
use crate::geom::volume::{Volume, cell_of};

/// Members of a set differ by at least this many voxels along some axis.
pub const APART: i32 = 7;
const LEAF: usize = 16;
/// A search gives up after this many leaves: a near match serves as well as the nearest.
const MOST_LEAVES: u32 = 6;

type Entry = (Appearance, IVec3);

/// Entries in tree order: each range is split at its middle, along the component recorded there.
struct Tree {
    entries: Vec<Entry>,
    splits: Vec<(u8, u8)>,
}

fn build(entries: &mut [Entry], splits: &mut [(u8, u8)]) {
    if entries.len() <= LEAF {
        return;
    }
    let range = |k: &usize| {
        entries
            .iter()
            .map(|entry| entry.0[*k])
            .max()
            .zip(entries.iter().map(|entry| entry.0[*k]).min())
            .map(|(high, low)| high - low)
    };
    let (axis, middle) = ((0..COMPONENTS).max_by_key(range).unwrap_or(0), entries.len() / 2);
    // Equal values are scattered by a hash of their place, so that a leaf of a flat colour is not all one spot.
    entries.select_nth_unstable_by_key(middle, |entry| {
        (entry.0[axis], entry.1.dot(IVec3::new(7919, 104_729, 1_299_709)).wrapping_mul(-1_640_531_535))
    });
    splits[middle] = (axis as u8, entries[middle].0[axis]);
    let ((low, high), (low_splits, high_splits)) = (entries.split_at_mut(middle), splits.split_at_mut(middle));
    rayon::join(|| build(low, low_splits), || build(high, high_splits));
}

impl Tree {
    fn search(
        &self,
        range: std::ops::Range<usize>,
        wanted: &Appearance,
        allowed: &impl Fn(IVec3) -> bool,
        best: &mut (i32, Option<IVec3>),
        leaves: &mut u32,
    ) {
        if range.len() <= LEAF {
            for (appearance, cell) in &self.entries[range] {
                let distance = appearance.iter().zip(wanted).map(|(&a, &b)| (i32::from(a) - i32::from(b)).pow(2)).sum();
                if distance < best.0 && allowed(*cell) {
                    *best = (distance, Some(*cell));
                }
            }
            *leaves += 1;
            return;
        }
        let middle = range.start + range.len() / 2;
        let (axis, value) = self.splits[middle];
        let beyond = i32::from(wanted[usize::from(axis)]) - i32::from(value);
        let (near, far) = if beyond < 0 {
            (range.start..middle, middle..range.end)
        } else {
            (middle..range.end, range.start..middle)
        };
        self.search(near, wanted, allowed, best, leaves);
        if beyond * beyond < best.0 && *leaves < if best.1.is_some() { MOST_LEAVES } else { 8 * MOST_LEAVES } {
            self.search(far, wanted, allowed, best, leaves);
        }
    }
}

/// How many voxels apart two cells are along the axis where they differ most.
pub fn separation(volume: &Volume, a: IVec3, b: IVec3) -> i32 {
    let apart = (a - b).abs();
    if volume.wraps { apart.min(volume.size - apart) } else { apart }.max_element()
}

pub fn sets(volume: &Volume, appearances: &[Appearance], step: i32) -> Vec<[u32; 2]> {
    let all = appearances.iter().enumerate().map(|(index, appearance)| (*appearance, cell_of(volume.size, index)));
    let mut entries: Vec<Entry> = all
        .filter(|(_, cell)| {
            coordinate::is_usable(volume, *cell * FRACTION, step) && (step == 1 || cell.element_sum() % 2 == 0)
        })
        .collect();
    let mut splits = vec![(0, 0); entries.len()];
    build(&mut entries, &mut splits);
    let tree = Tree { entries, splits };
    let set = |(index, wanted): (usize, &Appearance)| {
        let own = cell_of(volume.size, index);
        let find = |other: IVec3| {
            let mut best = (i32::MAX, None);
            tree.search(
                0..tree.entries.len(),
                wanted,
                &|cell| separation(volume, cell, own).min(separation(volume, cell, other)) >= APART,
                &mut best,
                &mut 0,
            );
            best.1.unwrap_or(own)
        };
        let second = find(own);
        [second, find(second)].map(|cell| coordinate::pack(volume, cell * FRACTION))
    };
    appearances.par_iter().enumerate().map(set).collect()
}

//! The skeleton of a blot of ink, as branches between tips and junctions.
//!
//! The blot is thinned by the parallel algorithm A1 of Guo and Hall (1989), which keeps it connected and leaves lines
//! one pixel wide.

use glam::{IVec2, Vec2};
use rustc_hash::FxHashSet;

use crate::geom::raster::{self, Raster};

/// The eight neighbours in turn; the even ones share a side.
const AROUND: [IVec2; 8] = [
    IVec2::new(0, -1),
    IVec2::new(1, -1),
    IVec2::new(1, 0),
    IVec2::new(1, 1),
    IVec2::new(0, 1),
    IVec2::new(-1, 1),
    IVec2::new(-1, 0),
    IVec2::new(-1, -1),
];

/// A run of the skeleton with no junction inside it.
#[derive(Clone, Debug)]
pub struct Branch {
    /// The middles of its pixels.
    pub points: Vec<Vec2>,
    /// The pixel at each end, which names the tip or junction there.
    pub nodes: [IVec2; 2],
}

pub fn branches(inked: &Raster<bool>) -> Vec<Branch> {
    let (skeleton, pixels) = thinned(inked);
    let (mut walked, mut branches) = (FxHashSet::default(), Vec::new());
    let nodes = pixels.iter().filter(|&&pixel| linked(&skeleton, pixel).count() != 2);
    // What no tip or junction leads to is a ring, which may start anywhere.
    for &start in nodes.chain(&pixels) {
        for first in linked(&skeleton, start) {
            if walked.contains(&(start, first)) {
                continue;
            }
            let (mut points, mut from, mut at) = (vec![start.as_vec2() + 0.5], start, first);
            loop {
                walked.extend([(from, at), (at, from)]);
                points.push(at.as_vec2() + 0.5);
                let mut onward = linked(&skeleton, at).filter(|&next| next != from);
                match (onward.next(), onward.next()) {
                    (Some(next), None) if at != start => (from, at) = (at, next),
                    _ => break,
                }
            }
            branches.push(Branch { points, nodes: [start, at] });
        }
    }
    branches
}

/// The neighbours of `pixel`. One at a corner counts only if no neighbour at a side leads to it.
fn linked(skeleton: &Raster<bool>, pixel: IVec2) -> impl Iterator<Item = IVec2> {
    let on = AROUND.map(|step| skeleton.get(pixel + step) == Some(true));
    (0..8).filter(move |&k| on[k] && (k % 2 == 0 || !(on[k - 1] || on[(k + 1) % 8]))).map(move |k| pixel + AROUND[k])
}

/// The skeleton, and its pixels.
fn thinned(inked: &Raster<bool>) -> (Raster<bool>, Vec<IVec2>) {
    let mut skeleton = inked.clone();
    let mut pixels: Vec<IVec2> = raster::cells(inked.size).filter(|&pixel| inked.clamped(pixel)).collect();
    loop {
        let before = pixels.len();
        for side in [0, 4] {
            let spare: Vec<IVec2> = pixels.extract_if(.., |&mut pixel| is_spare(&skeleton, pixel, side)).collect();
            spare.into_iter().for_each(|pixel| skeleton.set(pixel, false));
        }
        if pixels.len() == before {
            return (skeleton, pixels);
        }
    }
}

/// Whether `pixel` lies on the given side of the blot, and can go without parting it or shortening a line.
fn is_spare(skeleton: &Raster<bool>, pixel: IVec2, side: usize) -> bool {
    let on = AROUND.map(|step| skeleton.get(pixel + step) == Some(true));
    let at = |k: usize| on[k % 8];
    let count = |test: &dyn Fn(usize) -> bool| [0, 2, 4, 6].into_iter().filter(|&k| test(k)).count();
    let neighbouring_parts = count(&|k| !at(k) && (at(k + 1) || at(k + 2)));
    let neighbours = count(&|k| at(k + 7) || at(k)).min(count(&|k| at(k) || at(k + 1)));
    let is_sheltered = (at(side) || at(side + 1) || !at(side + 3)) && at(side + 2);
    neighbouring_parts == 1 && (2..=3).contains(&neighbours) && !is_sheltered
}

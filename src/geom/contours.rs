//! The outlines of a field of values.

use glam::{IVec2, Vec2};
use rustc_hash::FxHashMap;

use super::raster::{self, Raster};

/// The closed lines along which `field` is one half (marching squares). It must be below that at its border.
pub fn contours(field: &Raster<f32>) -> Vec<Vec<Vec2>> {
    // A crossing is named by the sum of the two cells that it lies between.
    let mut onward: FxHashMap<IVec2, (Vec2, IVec2)> = FxHashMap::default();
    let mut starts = Vec::new();
    for cell in raster::cells(field.size - 1) {
        let corners = [cell, cell + IVec2::X, cell + 1, cell + IVec2::Y];
        let side = |k: usize| (corners[k % 4], corners[(k + 1) % 4]);
        let goes = |k: usize, inwards: bool| {
            (field.clamped(side(k).0) > 0.5) != inwards && (field.clamped(side(k).1) > 0.5) == inwards
        };
        for (entry, exit) in
            (0..4).filter(|&k| goes(k, true)).filter_map(|k| Some((k, (k + 1..k + 4).find(|&j| goes(j, false))?)))
        {
            let (a, b) = side(entry);
            let point =
                a.as_vec2().lerp(b.as_vec2(), (0.5 - field.clamped(a)) / (field.clamped(b) - field.clamped(a))) + 0.5;
            onward.insert(a + b, (point, side(exit).0 + side(exit).1));
            starts.push(a + b);
        }
    }
    let mut ring_from = |mut name: IVec2| {
        let step = || onward.remove(&name).map(|(point, next)| (name = next, point).1);
        std::iter::from_fn(step).collect::<Vec<Vec2>>()
    };
    starts.into_iter().map(&mut ring_from).filter(|ring| ring.len() > 3).collect()
}

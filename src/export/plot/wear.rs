//! Spares the paper. Where a model turns away, lines can pile up however they were spaced, and a wet pen that keeps
//! passing over one spot tears it. So a line breaks off where it would add to ink that is already solid.

use glam::{IVec2, Vec2};
use rustc_hash::FxHashMap;

use crate::geom::{polygon, raster};

/// The most passes of the pen, on average over a patch of paper.
const MOST_PASSES: f32 = 1.4;
/// A patch is this many cells each way, and a cell this many pen widths: 2 mm for a pen of 0.3 mm.
const PATCH: i32 = 3;
const CELL: f32 = 2.2;
/// In pen widths: what a break leaves shorter than this is not worth a lift of the pen.
const CRUMB: f32 = 4.0;

/// The ink on the paper so far. Lengths are in millimetres.
pub struct Wear {
    pen: f32,
    /// For the patch that starts at each cell, the length of line in it.
    patches: FxHashMap<IVec2, f32>,
}

impl Wear {
    pub fn new(pen: f32) -> Self {
        Self { pen, patches: FxHashMap::default() }
    }

    /// The stretches of `line` that the paper can take, which are then counted.
    pub fn draw(&mut self, line: Vec<Vec2>) -> Vec<Vec<Vec2>> {
        let length = polygon::length(&line);
        if length < self.pen {
            return vec![line];
        }
        let steps = (length / self.pen).ceil() as usize;
        let (points, step) = (polygon::resample(&line, steps), length / steps as f32);
        let taken: Vec<bool> = points.windows(2).map(|pair| self.takes(pair[0].midpoint(pair[1]), step)).collect();
        if !taken.contains(&false) {
            return vec![line];
        }
        let (mut stretches, mut from) = (Vec::new(), 0.0);
        for run in taken.chunk_by(|a, b| a == b) {
            let to = from + run.len() as f32 * step;
            stretches.extend((run[0] && to - from > CRUMB * self.pen).then(|| polygon::stretch(&line, from, to)));
            from = to;
        }
        stretches
    }

    fn takes(&mut self, place: Vec2, length: f32) -> bool {
        let side = CELL * self.pen;
        let most = MOST_PASSES * (PATCH as f32 * side).powi(2) / self.pen;
        let patches = raster::cells(IVec2::splat(PATCH)).map(|back| (place / side).floor().as_ivec2() - back);
        let has_room = patches.clone().all(|patch| self.patches.get(&patch).is_none_or(|inked| inked + length <= most));
        if has_room {
            patches.for_each(|patch| *self.patches.entry(patch).or_default() += length);
        }
        has_room
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_that_only_touch_are_whole_and_a_pile_is_cut_down() {
        let drawn = |gap: f32| {
            let mut wear = Wear::new(0.3);
            let row = |k: u8| vec![Vec2::new(0.0, f32::from(k) * gap), Vec2::new(20.0, f32::from(k) * gap)];
            (0..100).flat_map(|k| wear.draw(row(k))).map(|line| polygon::length(&line)).sum::<f32>()
        };
        assert_eq!(drawn(0.3), 2000.0);
        let passes = drawn(0.06) * 0.3 / (20.0 * 6.0);
        assert!((1.2..1.7).contains(&passes), "{passes}");
    }
}

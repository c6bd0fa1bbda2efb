//! The search written plainly: the reference for the SIMD form, and the twin of `shaders/overlap.wgsl`.

use super::batch::{BLOCK, Best, COST_SHIFT, GROUP, NOWHERE, Planes, TILE, TILES, Tap, key};
use crate::geom::raster;

pub fn best(planes: &Planes, corner: u32, taps: &[Tap]) -> Best {
    let mut best = [NOWHERE; TILES];
    for [x, y] in raster::cells(BLOCK).map(|cell| cell.to_array().map(|along| along as usize)) {
        let place = corner as usize + y * planes.width as usize + x;
        let square = |tap: &Tap| u32::from(planes.values[place + tap.offset as usize]).abs_diff(tap.value).pow(2);
        let cost = taps.chunks(GROUP).map(|group| group.iter().map(square).sum::<u32>() >> COST_SHIFT).sum();
        if planes.values[place] == 0 {
            best[x / TILE] = best[x / TILE].min(key(cost, x, y));
        }
    }
    best
}

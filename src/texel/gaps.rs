//! Fills the gaps between texels pixel by pixel, as Tonietto (2005), section 4.7, does with the method of Wei and Levoy.
//!
//! Pixels are taken in order of their distance from a texel. Each copies the pixel of the photograph whose surroundings are
//! most like what is known round it. Only background is copied, so no broken mark appears; and the search is among the
//! pixels that would carry on a neighbour's copy, and a few at random.

use glam::{Affine2, IVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::paint::paint;
use crate::geom::random::Random;
use crate::geom::raster::{self, Raster};
use crate::geom::stats;
use crate::pattern::{Atlas, Texel};

/// Surroundings are compared this many pixels each way.
const REACH: i32 = 2;
const RANDOM_TRIES: usize = 6;
/// In pixels of the photograph: nearer to a mark than this is its rim, not background.
const RIM: f32 = 1.5;

#[derive(Clone, Copy)]
struct Known {
    colour: Vec3,
    /// The pixel of the photograph that it copies, unless it is a texel's.
    from: Option<IVec2>,
}

/// The ground for a canvas of `size` on which `texels` will be painted, at `zoom` pixels to each of the photograph's.
pub fn between(
    atlas: &Atlas,
    texture: &Raster<Vec4>,
    texels: &[(&Texel, Affine2)],
    size: IVec2,
    zoom: f32,
    seed: u64,
) -> Raster<Vec4> {
    // The work is done in the coarser pixels of the two.
    let (photo, shrink) = (&atlas.photo, zoom.min(1.0));
    let scaled = |size: IVec2, by: f32| (size.as_vec2() * by).ceil().as_ivec2().max(IVec2::ONE);
    let in_photo = |cell: IVec2| (cell.as_vec2() + 0.5) / shrink;
    let source = Raster::from_fn(scaled(photo.pixels.size, shrink), |cell| photo.pixels.smooth(in_photo(cell)));
    let is_ground = Raster::from_fn(source.size, |cell| {
        (RIM / shrink..f32::MAX).contains(&photo.texel_at(in_photo(cell).as_ivec2()).1)
    });

    let mut painted = Raster::filled(scaled(size, shrink / zoom), Vec4::ZERO);
    let to_work = Affine2::from_scale(Vec2::splat(shrink / zoom));
    paint(&mut painted, texture, &texels.iter().map(|&(texel, map)| (texel, to_work * map)).collect::<Vec<_>>());
    let mut known =
        painted.map(|pixel| (pixel.w > 0.5).then(|| Known { colour: pixel.truncate() / pixel.w, from: None }));
    fill(&mut known, &source, &is_ground, seed);
    let filled = known.map(|known| known.map_or(photo.background.unit(), |known| known.colour.extend(1.0)));
    Raster::from_fn(size, |cell| filled.smooth(to_work.transform_point2(cell.as_vec2() + 0.5)))
}

fn fill(known: &mut Raster<Option<Known>>, source: &Raster<Vec3>, is_ground: &Raster<bool>, seed: u64) {
    let ground: Vec<IVec2> = raster::cells(source.size).filter(|&cell| is_ground.clamped(cell)).collect();
    if ground.is_empty() {
        return;
    }
    let steps = raster::nearest_seed(&known.map(|known| known.is_some()), false);
    // Pixels of one turn are not side by side, so they can be chosen at once.
    let turn = |cell: &IVec2| (steps.clamped(*cell).as_vec2().length() as u32, cell.x % 2, cell.y % 2);
    let mut waiting: Vec<IVec2> = raster::cells(known.size).filter(|&cell| known.clamped(cell).is_none()).collect();
    waiting.par_sort_by_key(turn);
    for cells in waiting.chunk_by(|a, b| turn(a) == turn(b)) {
        let choose = |&cell: &IVec2| {
            let window = raster::cells(IVec2::splat(2 * REACH + 1)).map(|step| step - REACH);
            let around: Vec<(IVec2, Known)> =
                window.filter_map(|step| Some((step, known.get(cell + step)??))).collect();
            let beside = around.iter().filter(|(step, _)| step.abs().max_element() == 1);
            let carried_on = beside.filter_map(|(step, known)| Some(known.from? - *step));
            let mut random = Random::keyed(seed, (cell.y as u64) << 32 | cell.x as u64);
            let at_random = (0..RANDOM_TRIES).map(|_| ground[random.below(ground.len())]);
            let unlikeness = |from: &IVec2| {
                around.iter().map(|(step, known)| source.clamped(*from + *step).distance_squared(known.colour)).sum()
            };
            stats::least(carried_on.filter(|&from| is_ground.get(from) == Some(true)).chain(at_random), unlikeness)
        };
        let chosen: Vec<Option<IVec2>> = cells.par_iter().with_min_len(64).map(choose).collect();
        for (&cell, from) in cells.iter().zip(chosen) {
            known.set(cell, from.map(|from| Known { colour: source.clamped(from), from: Some(from) }));
        }
    }
}

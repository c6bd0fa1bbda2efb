//! More of a photograph's background, from scraps of it that hold no mark.

use glam::{IVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use crate::geom::random::Random;
use crate::geom::raster::{self, Raster};
use crate::pattern::Atlas;

/// A tile of `size` pixels that wraps, at `zoom` pixels to each of the photograph's.
///
/// Each corner of a grid shows a random scrap. Blending them would wash the grain out, so what they differ by
/// from the background colour is scaled back up to its full strength.
pub fn background(atlas: &Atlas, size: IVec2, zoom: f32, seed: u64) -> Raster<Vec4> {
    let base = atlas.photo.background.unit().truncate();
    if atlas.clearings.is_empty() {
        return Raster::filled(size, base.extend(1.0));
    }
    let cells = (size.as_vec2() / (atlas.clearing_radius.max(1.5) * zoom)).round().max(Vec2::ONE);
    let scraps = Raster::from_fn(cells.as_ivec2(), |cell| {
        let middle = atlas.clearings
            [Random::keyed(seed, (cell.y as u64) << 32 | cell.x as u64).below(atlas.clearings.len())]
        .as_vec2()
            + 0.5;
        // Scraps differ in brightness as well as grain, which would make a patchwork; most of that is taken out.
        let around = (0..16).map(|k| {
            atlas.photo.pixels.smooth(middle + (crate::geom::random::evenly(k) - 0.5) * 1.4 * atlas.clearing_radius)
        });
        (middle, base.lerp(around.sum::<Vec3>() / 16.0, if atlas.clearing_radius > 4.0 { 0.75 } else { 0.3 }))
    });
    let pixel = |index: usize| {
        let at = (Vec2::new((index % size.x as usize) as f32, (index / size.x as usize) as f32) + 0.5) / size.as_vec2()
            * cells;
        let (mut sum, mut power) = (Vec3::ZERO, 1e-12);
        for corner in raster::cells(IVec2::splat(2)).map(|step| at.as_ivec2() + step) {
            let offset = at - corner.as_vec2();
            let weight = (1.0 - offset.length_squared()).max(0.0).powi(2);
            sum += {
                let (middle, level) = scraps.clamped(corner % scraps.size);
                atlas.photo.pixels.smooth(middle + offset * size.as_vec2() / cells / zoom) - level
            } * weight;
            power += weight * weight;
        }
        (base + sum / power.sqrt()).clamp(Vec3::ZERO, Vec3::ONE).extend(1.0)
    };
    Raster { size, values: (0..size.x as usize * size.y as usize).into_par_iter().map(pixel).collect() }
}

//! Paints texels on a page.

use glam::{Affine2, IVec2, Vec4};
use rayon::prelude::*;

use crate::geom::polygon;
use crate::geom::raster::{self, Raster};
use crate::pattern::Texel;

/// Rows that one thread paints at a time.
const BAND: usize = 32;

/// Paints each texel over a premultiplied `canvas`, under its map to the canvas's pixels.
pub fn paint(canvas: &mut Raster<Vec4>, texture: &Raster<Vec4>, texels: &[(&Texel, Affine2)]) {
    let size = canvas.size;
    let place = |(texel, map): &(&Texel, Affine2)| {
        let (low, high) = polygon::bounds(texel.outline.iter().map(|&corner| map.transform_point2(corner)));
        (low.floor().as_ivec2().max(IVec2::ZERO), high.ceil().as_ivec2().min(size), map.inverse())
    };
    let places: Vec<_> = texels.iter().map(place).collect();
    canvas.values.par_chunks_mut(BAND * size.x as usize).enumerate().for_each(|(band, rows)| {
        let top = (band * BAND) as i32;
        for ((texel, _), &(low, high, back)) in
            texels.iter().zip(&places).filter(|(_, place)| place.1.y > top && place.0.y < top + BAND as i32)
        {
            let (low, high) = (low.with_y(low.y.max(top)), high.with_y(high.y.min(top + BAND as i32)));
            // A texel drawn much smaller than it was photographed is averaged, so that its grain does not alias.
            let taps = ((texel.to_atlas * back).matrix2.x_axis.length() + 0.3).clamp(1.0, 4.0) as i32;
            for cell in raster::cells(high - low).map(|cell| cell + low) {
                let tap = |tap: IVec2| {
                    let at = back.transform_point2(cell.as_vec2() + (tap.as_vec2() + 0.5) / taps as f32);
                    let inside = polygon::edges(&texel.outline).all(|(a, b)| (b - a).perp_dot(at - a) >= 0.0);
                    if inside { texture.smooth(texel.to_atlas.transform_point2(at)) } else { Vec4::ZERO }
                };
                let colour = raster::cells(IVec2::splat(taps)).map(tap).sum::<Vec4>() / (taps * taps) as f32;
                let pixel = &mut rows[((cell.y - top) * size.x + cell.x) as usize];
                *pixel = colour + *pixel * (1.0 - colour.w);
            }
        }
    });
}

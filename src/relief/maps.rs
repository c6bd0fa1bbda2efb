//! A relief as pictures in a model's texture space: its height, and its normals.

use std::io::{self, Write};

use glam::{IVec2, Vec2, Vec3};
use image::RgbaImage;

use super::mosaic::Mosaic;
use crate::geom::raster::{self, Raster};
use crate::geom::scan::Scan;
use crate::render;
use crate::surface::{NONE, Surface};

/// In texels: where each is sampled.
const SAMPLES: [[f32; 2]; 4] = [[0.375, 0.125], [0.875, 0.375], [0.125, 0.625], [0.625, 0.875]];

pub struct Maps {
    /// In the surface's units.
    heights: Raster<f32>,
    /// The heights of black and of white.
    pub range: [f32; 2],
    /// In tangent space, with green towards the top of the picture.
    pub normals: RgbaImage,
}

impl Maps {
    /// Of `mosaic` with these `heights` at its corners, but for the faces whose texels others have, which are `covered`.
    pub fn of(surface: &Surface, (mosaic, heights): (&Mosaic, &[[f32; 3]]), covered: &[bool], side: u32) -> Self {
        let size = IVec2::splat(side as i32);
        let (mut sums, mut faces) = (Raster::filled(size, (0.0, 0_u8)), Raster::filled(size, NONE));
        for (tile, heights) in mosaic.tiles.iter().zip(heights).filter(|(tile, _)| !covered[tile.face as usize]) {
            let uvs = mosaic.places(tile.corners).map(|point| surface.uv(tile.face, point).unwrap_or_default());
            // Islands in other tiles of the texture's plane come back to the first.
            let home = (uvs.iter().sum::<Vec2>() / 3.0).floor();
            let texels = uvs.map(|uv| Vec2::new(uv.x - home.x, 1.0 - (uv.y - home.y)) * side as f32);
            for sample in SAMPLES {
                let scan = Scan::of([0, 1, 2].map(|k| (texels[k] - Vec2::from(sample)).extend(heights[k])));
                scan.rows([side as usize; 2], |y, columns| {
                    let height = scan.heights(columns.start, y);
                    for (steps, x) in columns.enumerate() {
                        let (sum, count) = &mut sums.values[y * side as usize + x];
                        (*sum, *count) = (*sum + height(steps), count.saturating_add(1));
                        faces.values[y * side as usize + x] = tile.face;
                    }
                });
            }
        }
        // Every texel outside the islands takes the nearest inside.
        let steps = raster::nearest_seed(&faces.map(|face| face != NONE), false);
        let nearest = |cell: IVec2| cell + steps.clamped(cell);
        let range = heights.as_flattened().iter().fold([0.0_f32; 2], |[low, high], &at| [low.min(at), high.max(at)]);
        let heights = Raster::from_fn(size, |cell| {
            let (sum, count) = sums.clamped(nearest(cell));
            sum / f32::from(count.max(1))
        });
        let normals = RgbaImage::from_fn(side, side, |x, y| {
            let cell = nearest(IVec2::new(x as i32, y as i32));
            let rise = |way: IVec2| (heights.clamped(cell + way) - heights.clamped(cell - way)) * side as f32 / 2.0;
            let [u, v] = surface.uv_axes(faces.clamped(cell) as usize);
            // The tangent runs along u, and the bitangent is square to that though v may not be.
            let along = rise(IVec2::X) / u.length();
            let across = (rise(IVec2::NEG_Y) - along * v.dot(u.normalize())) / v.reject_from(u).length();
            let slope = Vec2::new(along, across);
            let normal = (-slope).extend(1.0).normalize_or(Vec3::Z);
            image::Rgba(((normal + 1.0) * 127.5).round().extend(255.0).to_array().map(|channel| channel as u8))
        });
        Self { heights, range, normals }
    }

    /// Writes the heights as a grey PNG of 16 bits.
    pub fn write_heights(&self, out: &mut dyn Write) -> io::Result<()> {
        let [low, high] = self.range;
        render::write_deep_png(&self.heights.map(|height| (height - low) / (high - low).max(f32::MIN_POSITIVE)), out)
    }
}

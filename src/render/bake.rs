//! Draws a model's colour and ink into its own texture space.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{IVec2, UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::canvas::{self, Bins, Paint};
use super::layout::{Layout, tile_of};
use super::look::{Look, Subject};
use super::pixels::{Pixels, straight};
use super::software;
use crate::drape::Chunk;
use crate::geom::colour::Colour;
use crate::geom::polygon;
use crate::geom::raster::{self, Raster};

/// A square texture for a surface that has texture coordinates. Every texel outside the islands takes the
/// colour of the nearest inside, so that no filter or mip level can show a seam.
pub fn bake(subject: Subject, layout: &Layout, look: &Look, side: u32) -> Pixels {
    let surface = subject.surface;
    // Islands in other tiles of the texture's plane come back to the first.
    let place =
        |uvs: [Vec2; 3], tile: Vec2| uvs.map(|uv| uv - tile).map(|uv| Vec3::new(uv.x, 1.0 - uv.y, 0.0) * side as f32);
    // A face that lies across the border of a tile comes in again on the far side.
    let copies = |face: usize| {
        let [a, b, c] = surface.uvs[face];
        let (first, last) = (a.min(b).min(c).floor(), a.max(b).max(c).ceil());
        let tiles = raster::cells((last - first).as_ivec2()).map(move |step| first + step.as_vec2());
        tiles.map(move |tile| (face, place([a, b, c], tile)))
    };
    let solids: Vec<_> = (0..surface.uvs.len()).filter(|&face| !layout.is_covered[face]).flat_map(copies).collect();
    let size = UVec2::splat(side);
    let solid_bins = Bins::of(size, solids.iter().map(|solid| &solid.1[..]).enumerate());
    let ink_of = |chunk: &Chunk| {
        let mut triangles = Vec::new();
        for (number, decal) in chunk.decal_views().enumerate().filter(|(_, decal)| decal.decal.exposure.shown) {
            for points in decal.triangles() {
                let [first, second, third] = points.map(|point| chunk.points[point as usize]);
                let uvs =
                    [first, second, third].map(|point| surface.uv(first.face, point.position).unwrap_or_default());
                if !layout.is_covered[first.face as usize] {
                    triangles.push((number, points, place(uvs, tile_of(uvs))));
                }
            }
        }
        (Bins::of(size, triangles.iter().map(|triangle| &triangle.2[..]).enumerate()), triangles)
    };
    let inks: Vec<_> = subject.ink.par_iter().map(ink_of).collect();
    let opaque = Look { albedo: look.albedo.over(Colour::WHITE), ..look.clone() };
    let drawn = canvas::paint(size, Vec4::ZERO, |band| {
        for (face, corners) in solid_bins.within(band).map(|number| solids[number]) {
            let [a, b, c] = surface.faces[face].corners;
            let albedo = |weights: Vec3| opaque.albedo(subject.volume, a * weights.x + b * weights.y + c * weights.z);
            band.solid(corners, Paint::Varying(&albedo));
        }
        for (chunk, (bins, triangles)) in subject.ink.iter().zip(&inks) {
            if let Some(painter) = &chunk.painter {
                for (face, corners) in solid_bins.within(band).map(|number| solids[number]) {
                    let [a, b, c] = surface.faces[face].corners;
                    let texel = (surface.faces[face].area() / polygon::area(&corners.map(Vec3::truncate)).abs()).sqrt();
                    let ink = |weights: Vec3| {
                        painter.ink(face as u32, a * weights.x + b * weights.y + c * weights.z, texel * FRAC_1_SQRT_2)
                    };
                    band.textured_ink(corners, ink, false);
                }
            }
            for (decal, points, corners) in bins.within(band).map(|number| triangles[number]) {
                software::draw_ink(
                    band,
                    (subject, chunk, &chunk.decal_view(decal)),
                    (points, corners),
                    1.0,
                    false,
                    |colour, _| colour,
                );
            }
        }
    });
    let covered =
        Raster { size: IVec2::splat(side as i32), values: drawn.pixels().map(|pixel| pixel[3] >= 64).collect() };
    let steps = raster::nearest_seed(&covered, false);
    Pixels::from_fn(side, side, |x, y| {
        let cell = IVec2::new(x as i32, y as i32);
        let nearest = (cell + steps.clamped(cell)).clamp(IVec2::ZERO, covered.size - 1).as_uvec2();
        image::Rgba(Colour(straight(drawn.get_pixel(nearest.x, nearest.y).0)).opaque().0)
    })
}

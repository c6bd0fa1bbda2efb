//! Draws a model's colour and ink into its own texture space.

use glam::{IVec2, UVec2, Vec2, Vec3, Vec4};

use super::canvas::{self, Triangle};
use super::layout::{Layout, tile_of};
use super::look::{Look, Subject};
use super::pixels::{Pixels, straight};
use super::software;
use crate::geom::colour::Colour;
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
        tiles.map(move |tile| Triangle { corners: place([a, b, c], tile), tag: face })
    };
    let solids: Vec<_> = (0..surface.uvs.len()).filter(|&face| !layout.is_covered[face]).flat_map(copies).collect();
    let inks = software::ink_triangles(subject, |chunk, _, points| {
        let face = chunk.points[points[0]].face;
        let uvs = points.map(|point| surface.uv(face, chunk.points[point].position).unwrap_or_default());
        (!layout.is_covered[face as usize]).then(|| (place(uvs, tile_of(uvs)), 1.0))
    });
    let opaque = Look { coat: look.coat.over(Colour::WHITE), ..look.clone() };
    let solid_colour = |&face: &usize, weights: Vec3| {
        let [a, b, c] = surface.faces[face].corners;
        opaque.albedo(subject.volume, a * weights.x + b * weights.y + c * weights.z)
    };
    let ink_colour = |paint: &software::InkPaint, weights: Vec3| paint.colour(subject, weights);
    let drawn = canvas::paint(UVec2::splat(side), Vec4::ZERO, (&solids, &solid_colour), (&inks, &ink_colour), false);
    let covered =
        Raster { size: IVec2::splat(side as i32), values: drawn.pixels().map(|pixel| pixel[3] >= 64).collect() };
    let steps = raster::nearest_seed(&covered, false);
    Pixels::from_fn(side, side, |x, y| {
        let cell = IVec2::new(x as i32, y as i32);
        let nearest = (cell + steps.clamped(cell)).clamp(IVec2::ZERO, covered.size - 1).as_uvec2();
        image::Rgba(Colour(straight(drawn.get_pixel(nearest.x, nearest.y).0)).opaque().0)
    })
}

//! A quilt's pixels on a page, and as outlines.

use glam::{IVec2, UVec2, Vec2, Vec3, Vec4};
use image::RgbaImage;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::pixels::Pixels;
use crate::drape::Painter;
use crate::geom::colour::Colour;
use crate::geom::contours::contours;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::{Mark, Style};
use crate::geom::raster::{self, Raster};
use crate::geom::region_index::{IndexedRegion, Side};

/// The ink of `painter` over a `page`, on nothing, in a picture of `size`. With a `region`, there is none outside that.
pub fn on_page(painter: &Painter, page: Vec2, size: UVec2, region: Option<&IndexedRegion>) -> Pixels {
    /// Pixels of a row that are tested against the region together.
    const RUN: usize = 16;
    let (mut pixels, pixel) = (Pixels::new(size.x, size.y), page / size.as_vec2());
    pixels.par_chunks_mut(4 * size.x as usize).enumerate().for_each(|(y, row)| {
        for (run, pixels) in row.as_chunks_mut::<4>().0.chunks_mut(RUN).enumerate() {
            let place = |x: f32| Vec2::new((run * RUN) as f32 + x, y as f32 + 0.5) * pixel;
            let side =
                region.map_or(Side::Inside, |region| region.side(place(RUN as f32 / 2.0), 0.6 * RUN as f32 * pixel.x));
            for (x, target) in pixels.iter_mut().enumerate().filter(|_| side != Side::Outside) {
                let middle = place(x as f32 + 0.5);
                let inside = region.filter(|_| side == Side::Astride).map_or(1.0, |region| {
                    let taps = raster::cells(IVec2::splat(3)).map(|tap| middle + (tap - 1).as_vec2() * pixel / 3.0);
                    taps.filter(|&tap| region.contains(tap)).count() as f32 / 9.0
                });
                *target = Colour::from_unit(painter.ink(0, middle.extend(0.0), pixel.x) * inside).0;
            }
        }
    });
    pixels
}

/// Paints premultiplied `upper` over `lower`, of which it is as large, whatever its pixels.
pub fn lay_over(lower: &mut Pixels, upper: &Pixels) {
    let shrunk;
    let upper = if upper.dimensions() == lower.dimensions() {
        upper
    } else {
        shrunk = image::imageops::resize(upper, lower.width(), lower.height(), image::imageops::FilterType::Triangle);
        &shrunk
    };
    for (lower, upper) in lower.pixels_mut().zip(upper.pixels()).filter(|(_, upper)| upper[3] > 0) {
        let ink: Vec4 = Colour(upper.0).unit();
        lower.0 = Colour::from_unit(ink + Colour(lower.0).unit() * (1.0 - ink.w)).0;
    }
}

/// Premultiplied `pixels` as a straight texture that looks the same on `paper` in other programs.
///
/// Some blend encoded colours, as engrain does, and some blend light, which washes out thin ink. The two agree the more,
/// the more opaque the ink, so it is made more opaque and paler. Light is taken as the square of its code.
pub fn portable(mut pixels: Pixels, paper: Colour) -> RgbaImage {
    let paper = paper.unit().truncate();
    pixels.par_chunks_mut(4).for_each(|pixel| {
        let ink = Colour([pixel[0], pixel[1], pixel[2], pixel[3]]).unit();
        let (seen, clear) = (ink.truncate() + paper * (1.0 - ink.w), (1.0 - ink.w).powi(3));
        let light = (seen * seen - paper * paper * clear) / (1.0 - clear);
        let colour = if ink.w > 0.0 { light.max(Vec3::ZERO).map(f32::sqrt) } else { paper };
        pixel.copy_from_slice(&Colour::from_unit(colour.extend(1.0 - clear)).0);
    });
    pixels
}

/// Fills of `ink` that have the tones of `pixels`, in units of which each pixel is `pixel`. `line_width` is in pixels.
///
/// They are cut at whatever level keeps the tone of each neighbourhood, so a faint line becomes a fine one.
pub fn outlines(pixels: &Pixels, ink: Colour, line_width: f32, pixel: Vec2) -> Vec<Mark> {
    /// In line widths: the side of a neighbourhood.
    const BLOCK: f32 = 5.0;
    /// As shares of the ink's opacity: the lowest level, under which there is only noise, and the highest.
    const LEVELS: [f32; 2] = [0.1, 0.8];
    /// In pixels.
    const TOLERANCE: f32 = 0.25;
    // It has a bare border, so that every outline closes.
    let size = UVec2::from(pixels.dimensions()).as_ivec2() + 2;
    let opacity =
        |cell: IVec2| pixels.get_pixel_checked(cell.x as u32, cell.y as u32).map_or(0.0, |own| Colour(own.0).alpha());
    let opacities = Raster::from_fn(size, |cell| opacity(cell - 1) / ink.alpha().max(0.01));
    let side = (BLOCK * line_width).max(8.0) as i32;
    let level_in = |block: IVec2| {
        let mut values: Vec<f32> =
            raster::cells(IVec2::splat(side)).map(|cell| opacities.clamped(block * side + cell)).collect();
        let (tone, count) = (values.iter().sum::<f32>() as usize, values.len());
        let level = *values.select_nth_unstable_by(tone.min(count - 1), |a, b| b.total_cmp(a)).1;
        level.clamp(LEVELS[0], LEVELS[1])
    };
    let blocks = size / side + 1;
    let levels =
        Raster { size: blocks, values: Vec::from_iter(raster::cells(blocks)).into_par_iter().map(level_in).collect() };
    let field = Raster::from_fn(size, |cell| {
        0.5 + opacities.clamped(cell) - levels.smooth((cell.as_vec2() + 0.5) / side as f32)
    });

    // Each connected piece of ink is a mark of its own, with its holes.
    let pieces = raster::components_by_corners(&field.map(|value| value > 0.5));
    let (mut numbers, mut shapes) = (FxHashMap::default(), Vec::<Vec<Vec<Vec2>>>::new());
    for ring in contours(&field) {
        let beside = raster::cells(IVec2::splat(2)).map(|step| pieces.clamped((ring[0] - 0.5).as_ivec2() + step));
        let number = *numbers.entry(beside.min()).or_insert(shapes.len());
        shapes.resize_with(shapes.len().max(number + 1), Vec::new);
        shapes[number].push(ring);
    }
    let fitted = |ring: Vec<Vec2>| {
        curve::fit(&Polyline::ring(ring.into_iter().map(|point| (point - 1.0) * pixel).collect()), TOLERANCE * pixel.x)
    };
    let mark = |rings: Vec<Vec<Vec2>>| {
        let paths: Vec<_> = rings.into_par_iter().map(fitted).collect();
        Mark::painted(paths.into_iter().flatten().collect(), Style::Fill { even_odd: true }, ink)
    };
    shapes.into_par_iter().map(mark).collect()
}

//! A photograph of a drawing as it comes from a phone, made into what a scanner would give.
//!
//! 1. `paper.rs` finds the sheet on its desk, and `perspective.rs` squares it up.
//! 2. `ruling.rs` finds what is printed on it, and `clutter.rs` what is only its binding.
//! 3. `lighting.rs` finds the light that fell on it, shadows and all.

mod clutter;
mod lighting;
mod page;
mod paper;
mod perspective;
mod ruling;

use glam::{IVec2, Vec2, Vec3};
use image::RgbaImage;

use self::lighting::Lighting;
use self::page::{COARSE, Page, seen};
use self::paper::Paper;
use self::perspective::Perspective;
use crate::geom::colour::Colour;
use crate::geom::raster::{self, Raster};
use crate::geom::{polygon, stats};

/// No camera takes fewer pixels than this. Such a picture was cut out by someone, and is taken as it is.
const FEWEST_PIXELS: f32 = 250_000.0;
/// The most pixels along a side of the result.
const LARGEST: f32 = 2800.0;
/// A smaller share of the ink than this is not worth taking out.
const CLUTTER: f32 = 0.05;
/// As a share of the page: the bare paper that is kept round the drawing.
const MARGIN: f32 = 0.04;

/// The drawing in `picture`, squared up and evenly lit, on bare paper; and the side of its pixels, in those of the
/// picture. With a `crop`, it is only what lies between those two corners. `None` if the picture is no such photograph.
pub fn drawing_in(picture: &RgbaImage, crop: Option<[Vec2; 2]>) -> Option<(RgbaImage, f32)> {
    let size = Vec2::new(picture.width() as f32, picture.height() as f32);
    if size.element_product() < FEWEST_PIXELS {
        return None;
    }
    let whole = Perspective::straight_on(size);
    let thumbnail = seen(picture, &whole, (Vec2::ZERO, size), COARSE);
    let (paper, to_cells) = (Paper::in_picture(&thumbnail)?, thumbnail.size.as_vec2() / size);
    let view = paper.corners.map_or(whole, |corners| Perspective::of(corners.map(|corner| corner / to_cells), size));
    let page = Page::of(picture, view, |point| paper.cells.clamped((point * to_cells).as_ivec2()))?;
    let inked = page.inked();
    let drawing = match crop {
        None => clutter::drawing(&inked, &page.outline),
        Some([low, high]) => Raster::from_fn(inked.size, |cell| {
            let point = view.in_picture((cell.as_vec2() + 0.5) / inked.size.as_vec2() * view.size);
            inked.clamped(cell) && point.clamp(low, high) == point
        }),
    };
    let lighting = Lighting::round(&drawing, &inked, &page)?;
    let count = |cells: &Raster<bool>| cells.values.iter().filter(|&&is_in| is_in).count() as f32;
    let is_cluttered = crop.is_none() && count(&drawing) < (1.0 - CLUTTER) * count(&inked);
    let is_photograph = paper.is_in_company || page.is_ruled || page.is_negative || lighting.has_shadow || is_cluttered;
    is_photograph.then(|| scanned(&page, picture, &drawing, &lighting))
}

/// The part of `picture` round the coarse cells of the `drawing`, with all else made bare paper.
fn scanned(page: &Page, picture: &RgbaImage, drawing: &Raster<bool>, lighting: &Lighting) -> (RgbaImage, f32) {
    /// Print fades out between these shares of the least ink.
    const PRINT: [f32; 2] = [0.7, 1.0];
    let (grid, margin) = (drawing.size.as_vec2(), MARGIN * drawing.size.max_element() as f32);
    let cells = raster::cells(drawing.size).filter(|&cell| drawing.clamped(cell));
    let (low, high) = polygon::bounds(cells.map(|cell| cell.as_vec2() + 0.5));
    let (low, high) = ((low - margin).max(Vec2::ZERO) / grid, (high + margin).min(grid) / grid);
    let pixels = seen(picture, &page.view, (low * page.view.size, high * page.view.size), LARGEST);
    let is_kept = lighting.drawn.zip(&page.is_paper, |is_drawn, is_paper| f32::from(is_drawn && is_paper));
    let scanned = |x: u32, y: u32| {
        let cell = IVec2::new(x as i32, y as i32);
        let share = low + (cell.as_vec2() + 0.5) / pixels.size.as_vec2() * (high - low);
        let mut kept = is_kept.smooth(share * grid);
        if page.is_ruled {
            kept *= stats::smoothstep(PRINT[0], PRINT[1], page.ink.smooth(share * page.ink.size.as_vec2()));
        }
        let even = |pixel: Vec3| Vec3::ONE.lerp(pixel / lighting.colours.smooth(share * grid), kept).min(Vec3::ONE);
        let pixel = pixels.clamped(cell);
        let pixel = if page.is_negative { 1.0 - even(1.0 - pixel) * lighting.usual } else { even(pixel) };
        Colour::from_unit(pixel.extend(1.0)).0.into()
    };
    let pixel = (high - low).x * page.view.size.x / pixels.size.x as f32;
    (RgbaImage::from_fn(pixels.size.x as u32, pixels.size.y as u32, scanned), pixel)
}

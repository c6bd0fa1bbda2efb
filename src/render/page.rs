//! Draws flat vector marks, with tiny-skia.

use kurbo::{Cap, Join, PathEl};
use rayon::prelude::*;
use tiny_skia::{FillRule, LineCap, LineJoin, Paint, PathBuilder, PixmapMut, Stroke, Transform};

use super::pixels::Pixels;
use crate::drape::flat::{Drawing, Item};
use crate::geom::colour::Colour;
use crate::geom::mark::{Mark, Style};

/// Rows that one thread draws at a time.
const BAND: u32 = 128;
/// tiny-skia treats finer strokes as hairlines and has few levels of coverage, so marks are drawn larger.
const SAMPLES: u32 = 2;

/// The drawing at `zoom` pixels to its unit. Without paper of its own it is drawn on white.
pub fn draw(drawing: &Drawing, zoom: f32) -> Pixels {
    let size = (drawing.size * zoom).round().as_uvec2().max(glam::UVec2::ONE);
    let paper = Colour::from_unit(super::look::premultiplied(drawing.paper.unwrap_or(Colour::WHITE)));
    let mut pixels = Pixels::from_pixel(size.x, size.y, image::Rgba(paper.0));
    add(&mut pixels, drawing);
    pixels
}

/// Paints what is on `drawing` over all of `pixels`. Any pixels of its own cover the whole of it.
pub fn add(pixels: &mut Pixels, drawing: &Drawing) {
    let zoom = glam::UVec2::from(pixels.dimensions()).as_vec2() / drawing.size;
    let is_marks = |item: &Item| !matches!(item, Item::Pixels(_));
    for run in drawing.items.chunk_by(|a, b| is_marks(a) && is_marks(b)) {
        match run {
            [Item::Pixels(placed)] => super::quilt::lay_over(pixels, &placed.pixels),
            _ => overlay(pixels, &Vec::from_iter(run.iter().flat_map(|item| drawing.marks_of(item))), zoom),
        }
    }
}

/// Paints `marks` over `pixels`, at `zoom` pixels to their unit.
pub fn overlay(pixels: &mut Pixels, marks: &[Mark], zoom: glam::Vec2) {
    let width = pixels.width();
    let spans: Vec<(f32, f32)> = marks
        .par_iter()
        .map(|mark| (mark.bounds().0.y - 3.0 * mark.girth(), mark.bounds().1.y + 3.0 * mark.girth()))
        .collect();
    pixels.par_chunks_mut((4 * width * BAND) as usize).enumerate().for_each(|(band, bytes)| {
        let (top, rows) = (band as f32 * BAND as f32, bytes.len() as u32 / (4 * width));
        let mut fine = vec![0; bytes.len() * (SAMPLES * SAMPLES) as usize];
        let Some(mut canvas) = PixmapMut::from_bytes(&mut fine, width * SAMPLES, rows * SAMPLES) else { return };
        let map =
            Transform::from_scale(zoom.x, zoom.y).post_translate(0.0, -top).post_scale(SAMPLES as f32, SAMPLES as f32);
        for (mark, _) in marks
            .iter()
            .zip(&spans)
            .filter(|(_, (low, high))| high * zoom.y >= top - 1.0 && low * zoom.y <= top + rows as f32 + 1.0)
        {
            paint(&mut canvas, mark, map);
        }
        let (fine, stride) = (fine.as_chunks::<4>().0, (width * SAMPLES) as usize);
        for (index, pixel) in bytes.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let first = (index / width as usize * stride + index % width as usize) * SAMPLES as usize;
            if [0, 1, stride, stride + 1].into_iter().all(|step| fine[first + step][3] == 0) {
                continue;
            }
            let ink = [0, 1, stride, stride + 1]
                .into_iter()
                .map(|step| Colour(fine[first + step]).unit())
                .sum::<glam::Vec4>()
                / 4.0;
            *pixel = Colour::from_unit(ink + Colour(*pixel).unit() * (1.0 - ink.w)).0;
        }
    });
}

/// Lays `upper` over `pixels`, with its top left at `corner`.
pub fn lay_at(pixels: &mut Pixels, upper: &Pixels, corner: glam::IVec2) {
    for (x, y, ink) in upper.enumerate_pixels().filter(|(.., ink)| ink[3] > 0) {
        let (x, y, ink) = (x.wrapping_add_signed(corner.x), y.wrapping_add_signed(corner.y), Colour(ink.0).unit());
        if let Some(pixel) = pixels.get_pixel_mut_checked(x, y) {
            pixel.0 = Colour::from_unit(ink + Colour(pixel.0).unit() * (1.0 - ink.w)).0;
        }
    }
}

/// Takes `pixels` back to the bare `paper` under `marks`, even if that is transparent.
pub fn erase(pixels: &mut Pixels, marks: &[Mark], paper: Colour) {
    let (mut mask, paper) = (Pixels::new(pixels.width(), pixels.height()), super::look::premultiplied(paper));
    overlay(&mut mask, marks, glam::Vec2::ONE);
    for (pixel, mask) in pixels.pixels_mut().zip(mask.pixels()).filter(|(_, mask)| mask[3] > 0) {
        pixel.0 = Colour::from_unit(Colour(pixel.0).unit().lerp(paper, Colour(mask.0).alpha())).0;
    }
}

fn paint(canvas: &mut PixmapMut, mark: &Mark, map: Transform) {
    let mut paint = Paint::default();
    let [red, green, blue, alpha] = mark.colour.0;
    paint.set_color_rgba8(red, green, blue, alpha);
    let mut builder = PathBuilder::new();
    match mark.as_dot() {
        Some((centre, radius)) => builder.push_circle(centre.x, centre.y, radius),
        None => mark.path.iter().for_each(|element| match element {
            PathEl::MoveTo(to) => builder.move_to(to.x as f32, to.y as f32),
            PathEl::LineTo(to) => builder.line_to(to.x as f32, to.y as f32),
            PathEl::QuadTo(a, to) => builder.quad_to(a.x as f32, a.y as f32, to.x as f32, to.y as f32),
            PathEl::CurveTo(a, b, to) => {
                builder.cubic_to(a.x as f32, a.y as f32, b.x as f32, b.y as f32, to.x as f32, to.y as f32)
            }
            PathEl::ClosePath => builder.close(),
        }),
    }
    let Some(path) = builder.finish() else { return };
    let (path, rule) = match mark.style {
        Style::Stroke(pen) if mark.as_dot().is_none() => {
            let line_cap = match pen.cap {
                Cap::Butt => LineCap::Butt,
                Cap::Round => LineCap::Round,
                Cap::Square => LineCap::Square,
            };
            let line_join = match pen.join {
                Join::Bevel => LineJoin::Bevel,
                Join::Miter => LineJoin::Miter,
                Join::Round => LineJoin::Round,
            };
            let stroke = Stroke { width: pen.width, miter_limit: pen.miter_limit, line_cap, line_join, dash: None };
            (path.stroke(&stroke, map.sx), FillRule::Winding)
        }
        Style::Fill { even_odd: true } => (Some(path), FillRule::EvenOdd),
        _ => (Some(path), FillRule::Winding),
    };
    path.into_iter().for_each(|path| canvas.fill_path(&path, &paint, rule, map, None));
}

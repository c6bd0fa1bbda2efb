//! Marks as a small picture, for analysis.

use glam::{IVec2, Vec2, Vec4};
use kurbo::Affine;
use tiny_skia::{FillRule, Paint, PathBuilder, Pixmap, Transform};

use super::curve::Polyline;
use super::mark::{Mark, Style};
use super::raster::Raster;

/// In pixels: how far a flattened curve may stray.
const TOLERANCE: f32 = 0.1;

/// `marks` under `to_pixels`, as premultiplied colours on nothing; `None` if there are no pixels, or too many.
pub fn painted(marks: &[Mark], to_pixels: Affine, size: IVec2) -> Option<Raster<Vec4>> {
    let mut pixels = Pixmap::new(size.x as u32, size.y as u32)?;
    for mark in marks.iter().map(|mark| mark.mapped(to_pixels)) {
        let (low, high) = mark.bounds();
        if high.min_element() < 0.0 || low.cmpgt(size.as_vec2()).any() {
            continue;
        }
        let (mut builder, mut paint) = (PathBuilder::new(), Paint::default());
        for Polyline { points, .. } in mark.outlined(TOLERANCE).lines(TOLERANCE) {
            builder.move_to(points[0].x, points[0].y);
            points[1..].iter().for_each(|&Vec2 { x, y }| builder.line_to(x, y));
            builder.close();
        }
        let [red, green, blue, alpha] = mark.colour.0;
        paint.set_color_rgba8(red, green, blue, alpha);
        let rule = if mark.style == (Style::Fill { even_odd: true }) { FillRule::EvenOdd } else { FillRule::Winding };
        if let Some(path) = builder.finish() {
            pixels.fill_path(&path, &paint, rule, Transform::identity(), None);
        }
    }
    let colour = |channels: &[u8; 4]| Vec4::from_array(channels.map(f32::from)) / 255.0;
    Some(Raster { size, values: pixels.data().as_chunks().0.iter().map(colour).collect() })
}

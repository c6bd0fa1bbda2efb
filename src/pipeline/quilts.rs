//! A quilt of pixels in a vector drawing.
//!
//! A pen draws its lines. Otherwise it keeps its look: line work is outlined, and any other medium is a picture.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use crate::drape::flat::{Drawing, Item, PlacedPixels};
use crate::drape::{Chunk, GrownLayer, Painter};
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::region_index::IndexedRegion;
use crate::geom::view::View;
use crate::grow;
use crate::render::{self, LayerLook, Look, Pixels, Subject, software};
use crate::surface::Surface;

/// A drawing may be enlarged, so its quilt is drawn with this many pixels across a line.
const LINE_PIXELS: f32 = 3.5;
/// But with no more than this in all.
const MOST_PIXELS: f32 = 24e6;

/// Pixels for each unit of a drawing of `size`, in which lines are `line_width` wide.
fn zoom(size: Vec2, line_width: f32) -> f32 {
    (LINE_PIXELS / line_width).max(1.0).min((MOST_PIXELS / size.element_product()).sqrt())
}

/// The items for `pixels` of `painter`, which cover a drawing of `size`. `lines` are what a pen would draw for them.
fn items(
    painter: &Painter,
    pixels: Pixels,
    (size, line_width): (Vec2, f32),
    lines: impl FnOnce() -> Vec<Mark>,
) -> Vec<Item> {
    let pixel = size / UVec2::from(pixels.dimensions()).as_vec2();
    match painter.flat_ink() {
        Some(ink) => {
            render::quilt::outlines(&pixels, ink, line_width / pixel.x, pixel).into_iter().map(Item::Mark).collect()
        }
        None => vec![Item::Pixels(Arc::new(PlacedPixels { corner: Vec2::ZERO, size, pixels, lines: lines() }))],
    }
}

/// Adds `layer` to the `drawing` of a page, as [`Drawing::add`] does, whatever its structure.
pub fn add(
    drawing: &mut Drawing,
    layer: GrownLayer,
    (region, seamless): (Option<&IndexedRegion>, bool),
    is_for_pen: bool,
) {
    let add_vectors = |drawing: &mut Drawing| {
        drawing.add(GrownLayer { arrangement: &grow::as_vectors(layer.arrangement, None), ..layer }, region, seamless);
    };
    let Some(painter) = Painter::of(layer, None).filter(|_| !is_for_pen) else { return add_vectors(drawing) };
    let (size, line_width) = (drawing.size, painter.line_width());
    let pixels = render::quilt::on_page(&painter, size, (size * zoom(size, line_width)).ceil().as_uvec2(), region);
    let lines = || {
        let mut alone = Drawing::new(size, None);
        add_vectors(&mut alone);
        alone.marks().collect()
    };
    drawing.items.extend(items(&painter, pixels, (size, line_width), lines));
}

/// What `view` shows of `painter` on `surface`, but for what is in the `halo`.
pub fn seen(
    painter: &Painter,
    (surface, view): (&Surface, &View),
    halo: &[Mark],
    lines: impl FnOnce() -> Vec<Mark>,
) -> Vec<Item> {
    let line_width = painter.line_width() / view.pixel;
    // A whole number of pixels each way keeps it in register with the lines.
    let zoom = zoom(view.size, line_width).round().max(1.0);
    let ink = vec![Chunk { painter: Some(painter.clone()), ..Default::default() }];
    let subject = Subject { surface, ink: &ink, layers: &[LayerLook::default()], volume: None, pyramid: None };
    let mut pixels = software::take(subject, &view.magnified(zoom), &Look::of_ink_alone());
    let halo: Vec<Mark> = halo.iter().map(|strip| strip.mapped(kurbo::Affine::scale(zoom.into()))).collect();
    if !halo.is_empty() {
        render::page::erase(&mut pixels, &halo, Colour::TRANSPARENT);
    }
    items(painter, pixels, (view.size, line_width), lines)
}

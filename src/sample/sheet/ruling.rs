//! The lines, squares or dots that are printed on a notebook's page.
//!
//! Print is known by being fainter than the pen, by going on over most of the paper that the pen never came near, and by
//! being square to the page. It is looked for in each channel, since blue print all but vanishes in blue light.

use glam::{Vec2, Vec3};

use crate::geom::raster::{self, Raster};
use crate::geom::stats;

/// Print is fainter than this share of the firmest ink.
const FAINT: f32 = 0.5;
/// As a share of the page: this far from firm ink is clear of the drawing, and of the light ends of its strokes.
const CLEAR: f32 = 0.025;
/// Print lies within that distance of this share of the clear paper, which is at least the second share of all.
const PRINTED: f32 = 0.6;
const LEAST_CLEAR: f32 = 0.1;
/// Ink is this many times as dark as most of the print.
const MARGIN: f32 = 1.5;

/// The darkness in each channel above which ink is not print, if the page is ruled. `floor` is that of bare paper.
pub fn darkness(page: &Raster<Vec3>, floor: f32) -> Option<Vec3> {
    /// The firmest ink is that of this many pixels, since a small sketch may be next to nothing beside the print.
    const FIRMEST_PIXELS: f32 = 300.0;
    let near = page.extreme_within((CLEAR * page.size.max_element() as f32) as i32, Vec3::max);
    let share = 1.0 - FIRMEST_PIXELS / (page.values.len() as f32).max(50.0 * FIRMEST_PIXELS);
    let firmest = stats::quantile(page.values.iter().map(|pixel| pixel.min_element()), share)?;
    let is_clear = |near: Vec3| near.min_element() < FAINT * firmest;
    let clear: Vec<Vec3> = near.probes().filter(|&near| is_clear(near)).collect();
    let printed: Vec<Vec3> = clear.iter().copied().filter(|near| near.max_element() > floor).collect();
    if (clear.len() as f32) < LEAST_CLEAR * near.probes().count() as f32
        || (printed.len() as f32) < PRINTED * clear.len() as f32
    {
        return None;
    }
    let faint = page.zip(&near, |pixel, near| if is_clear(near) { pixel.max_element() } else { 0.0 });
    let level = |channel: usize| stats::quantile(printed.iter().map(|near| near[channel]), 0.75).unwrap_or(0.0);
    is_square_to_the_page(&faint, floor)
        .then(|| (MARGIN * Vec3::from_array([0, 1, 2].map(level))).max(Vec3::splat(floor)))
}

/// Whether what is darker than `floor` runs across and down, or else is so sparse that it can only be dots.
fn is_square_to_the_page(faint: &Raster<f32>, floor: f32) -> bool {
    /// The mean cosine of four times the angle. Lines that are 15 degrees off have this.
    const SQUARE: f32 = 0.5;
    const DOTTED: f32 = 0.02;
    let soft = faint.blurred();
    let slopes = raster::cells(soft.size).map(|cell| soft.slope(cell)).filter(|slope| slope.length() > floor / 6.0);
    let cosine = |slope: Vec2| 2.0 * slope.normalize().rotate(slope.normalize()).x.powi(2) - 1.0;
    stats::mean(slopes.map(cosine)) > SQUARE || stats::mean(faint.probes().map(|dark| f32::from(dark > floor))) < DOTTED
}

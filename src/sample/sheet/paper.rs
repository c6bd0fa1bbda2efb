//! Tells a sheet of paper from the desk under it, and from a thumb on it.
//!
//! A morphological closing takes the lines out of the picture. What is left is divided at its sharp edges, and the sheet is
//! the innermost large part with straight sides.

use glam::{IVec2, Vec2, Vec3};

use super::perspective::corners_round;
use crate::geom::raster::{self, Raster};
use crate::geom::{polygon, stats};

/// In cells: half the widest line that the closing takes out, and half the breadth of an edge.
const LINE: i32 = 6;
const EDGE: i32 = 2;
/// Across an edge, the brightness changes by this share, or the hue by the second. Light changes more gently.
const SHARP: [f32; 2] = [0.07, 0.045];
/// A sheet is at least this share of the picture.
const SMALLEST: f32 = 0.08;
/// A thumb hides at least this share of a sheet.
const THUMB: f32 = 0.004;
/// A sheet fills this share of its four corners. An ellipse fills under 0.8.
const SQUARE: f32 = 0.92;

/// A sheet in a picture, in the cells of that.
pub struct Paper {
    pub cells: Raster<bool>,
    /// If all four sides are seen.
    pub corners: Option<[Vec2; 4]>,
    /// Whether there is a desk beside it, or a thumb or two on it.
    pub is_in_company: bool,
}

impl Paper {
    /// `None` if no part of `picture` is plain enough to be paper.
    pub fn in_picture(picture: &Raster<Vec3>) -> Option<Self> {
        /// Added to each channel, so that the noise in black is no edge.
        const FLARE: f32 = 0.08;
        let soft = picture.blurred().map(|pixel| pixel + FLARE);
        let ground = soft.extreme_within(LINE, Vec3::max).extreme_within(LINE, Vec3::min);
        let lines = soft.zip(&ground, |own, ground| 1.0 - own.element_sum() / ground.element_sum());
        let parts = raster::members(&raster::components(&edges(&ground, &lines).map(|is_edge| !is_edge)));
        let is_large = |part: &&Vec<IVec2>| part.len() as f32 > SMALLEST * picture.values.len() as f32 / 2.0;
        let sheets = parts.iter().filter(is_large).filter_map(|part| Self::of(part, &lines));
        stats::least(sheets, |sheet| sheet.1).map(|sheet| sheet.0)
    }

    /// The sheet whose bare paper is `part`, and its area.
    fn of(part: &[IVec2], lines: &Raster<f32>) -> Option<(Self, f32)> {
        /// Bare paper goes all round a drawing, but for this share of its rim that a thumb or a spiral hides.
        const HIDDEN: f32 = 0.35;
        /// A darker line than this is not the paper's own ruling.
        const FIRM: f32 = 0.2;
        let size = lines.size;
        let (frame, mut own) = (size.as_vec2(), Raster::filled(size, false));
        part.iter().for_each(|&cell| own.set(cell, true));
        let hull = polygon::hull(part.iter().map(|cell| cell.as_vec2() + 0.5));
        let (area, corners) = (polygon::area(&hull), corners_round(&hull)?);
        let is_within = |ring: &[Vec2], cell: IVec2| polygon::depth_in(ring, cell.as_vec2() + 0.5) >= 0.0;
        let squared = raster::cells(size).filter(|&cell| is_within(&corners, cell)).count() as f32;
        let (rim, distances) = (polygon::resample(&[&hull[..], &hull[..1]].concat(), 100), own.distances());
        let is_hidden = |point: Vec2| {
            let inside = point.move_towards(frame / 2.0, LINE as f32);
            distances.smooth(inside) > EDGE as f32 || lines.smooth(inside) > FIRM
        };
        let hidden = stats::mean(rim.into_iter().map(|point| f32::from(is_hidden(point))));
        let is_sheet = area > SMALLEST * frame.element_product() && area > SQUARE * squared && hidden < HIDDEN;
        if !(is_sheet && is_within(&hull, size / 2)) {
            return None;
        }

        // The drawing is a hole in the paper, or a wide bay. A thumb is a narrow one.
        let mut cells = Raster::from_fn(size, |cell| is_within(&hull, cell));
        let is_on_rim = |&cell: &IVec2| polygon::depth_in(&hull, cell.as_vec2() + 0.5) < 1.0;
        let mut thumbs = 0;
        for bay in raster::members(&raster::components(&cells.zip(&own, |is_in, is_own| is_in && !is_own))) {
            if (bay.len() as f32) < SMALLEST * area && bay.iter().any(is_on_rim) {
                thumbs += usize::from(bay.len() as f32 > THUMB * area);
                bay.into_iter().for_each(|cell| cells.set(cell, false));
            }
        }
        let is_seen = |(a, b): (Vec2, Vec2)| a.midpoint(b).min(frame - a.midpoint(b)).min_element() > EDGE as f32;
        let seen = polygon::edges(&corners).filter(|&side| is_seen(side)).count();
        Some((
            Self {
                cells,
                corners: (seen == 4).then_some(corners),
                is_in_company: seen > 0 || (1..=2).contains(&thumbs),
            },
            area,
        ))
    }
}

/// Where one surface ends and another begins, in the `ground` that is left without its `lines`.
fn edges(ground: &Raster<Vec3>, lines: &Raster<f32>) -> Raster<bool> {
    let is_line = lines.map(|darkness| darkness > SHARP[0]);
    // The edge of a shadow has no hue, and the drawing goes on across it.
    let drawn = is_line.extreme_within(LINE, |a, b| a | b).extreme_within(2 * LINE, |a, b| a & b);
    Raster::from_fn(ground.size, |cell| {
        IVec2::AXES.into_iter().any(|axis| {
            let ratio = ground.clamped(cell + axis * EDGE) / ground.clamped(cell - axis * EDGE);
            let gain = ratio.element_sum() / 3.0;
            let hue = (ratio.max_element() - ratio.min_element()) / gain;
            hue > SHARP[1] || (gain.max(gain.recip()) > 1.0 + SHARP[0] && !drawn.clamped(cell))
        })
    })
}

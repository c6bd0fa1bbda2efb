//! Joins the pieces of a stroke where the pen skipped.

use glam::Vec2;

use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::grid::Grid;
use crate::geom::{chain, stats};

/// In pen widths, between the ends of centre lines: the widest skip between short pieces, and between long ones. Dashes
/// that are meant lie farther apart.
const WIDEST: [f32; 2] = [3.0, 7.0];
/// The widest that has a speck of the stroke in it.
const WIDEST_WITH_SPECK: f32 = 13.0;
/// Between long ones, a skip is at most this share of the two pieces.
const OF_THE_PIECES: f32 = 0.08;
/// In Oklab: inks this near in all but lightness are one pen.
const SAME_TINT: f32 = 0.04;
/// In pen widths: how far aside a skip may lead.
const ASIDE: f32 = 0.8;
/// The cosine of the sharpest turn across a skip.
const STRAIGHT_ON: f32 = 0.6;
/// The heading at an end is taken over this many points, which are about a pen width apart.
const HEADING_OVER: usize = 5;
/// A skeleton hooks into the corner of a slanting end, so up to this many points there are not trusted.
const HOOK: usize = 2;

/// `lines`, with those that carry on from one another made one. The skip is left as a thin place.
pub fn mended(lines: Vec<(CentreLine, Colour)>, specks: &[Vec2]) -> Vec<(CentreLine, Colour)> {
    let Some(pen) = stats::quantile(lines.iter().map(|(line, _)| line.mean_width()), 0.5) else { return lines };
    let point = |end: usize, steps: usize| {
        let points = &lines[end / 2].0.points;
        let steps = steps.min(points.len() - 1);
        points[if end.is_multiple_of(2) { steps } else { points.len() - 1 - steps }]
    };
    let hook = |end: usize| HOOK.min(lines[end / 2].0.points.len() / 4);
    let outwards = |end: usize| (point(end, hook(end)) - point(end, hook(end) + HEADING_OVER)).normalize_or(Vec2::X);
    let grid = Grid::flat(2.0 * WIDEST_WITH_SPECK * pen, None, (0..2 * lines.len()).map(|end| point(end, 0)));
    let specks = Grid::flat(WIDEST_WITH_SPECK * pen, None, specks.iter().copied());
    let lengths: Vec<f32> = lines.iter().map(|(line, _)| line.length()).collect();
    let tint = |end: usize| lines[end / 2].1.oklab().with_x(0.0);
    let mut offers = Vec::new();
    for end in 0..2 * lines.len() {
        grid.around(point(end, 0), WIDEST_WITH_SPECK * pen, |other, offset| {
            let (straightness, along) = (-outwards(end).dot(outwards(other)), outwards(end) - outwards(other));
            let aside =
                along.normalize_or_zero().perp_dot(point(other, hook(other)) - point(end, hook(end))).abs() / pen;
            let carries_on = straightness > STRAIGHT_ON && aside < ASIDE && offset.dot(along) > 0.0;
            let widest =
                (OF_THE_PIECES * (lengths[end / 2] + lengths[other / 2])).clamp(WIDEST[0] * pen, WIDEST[1] * pen);
            let middle = (point(end, 0) + offset / 2.0).extend(0.0);
            let has_speck = || {
                specks.any(middle, offset.length() / 3.0, |_, delta| {
                    offset.normalize_or_zero().perp_dot(delta.truncate()).abs() < ASIDE * pen
                })
            };
            let is_one_pen = tint(end).distance(tint(other)) < SAME_TINT;
            if end / 2 < other / 2 && carries_on && is_one_pen && (offset.length() < widest || has_speck()) {
                offers.push((offset.length() / pen + 2.0 * aside + 4.0 * (1.0 - straightness), end, other));
            }
        });
    }
    let joined = |chain: chain::Chain| {
        let (mut whole, mut last_hook) = (CentreLine::default(), 0);
        for &entry in &chain.entries {
            let mut part = lines[entry / 2].0.clone();
            if !entry.is_multiple_of(2) {
                part.reverse();
            }
            if !whole.points.is_empty() {
                let kept = whole.points.len() - last_hook;
                whole.points.truncate(kept);
                whole.widths.truncate(kept);
                part.points.drain(..hook(entry));
                part.widths.drain(..hook(entry));
                let last = whole.points[kept - 1];
                whole.points.push(last.midpoint(part.points[0]));
                whole.widths.push(part.widths[0] / 2.0);
            }
            whole.points.extend(part.points);
            whole.widths.extend(part.widths);
            last_hook = hook(entry);
        }
        (whole, lines[chain.entries[0] / 2].1)
    };
    chain::chains(&chain::pair_off(2 * lines.len(), offers)).into_iter().map(joined).collect()
}

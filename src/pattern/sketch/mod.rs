//! What people sketch: hatching, scribble, overlapping shapes and scales of tone.
//!
//! A sketch is a window on a pattern. Nothing here looks at the page or its margins, only at the ink. Each kind is
//! recognised on evidence of its own, and a sample that shows none is analysed as separate marks.

mod bundles;
mod hand;
mod hatching;
mod neighbours;
mod paint_order;
mod ramp;
mod scatter;
mod scribble;
mod shapes;
mod sway;
mod tone_scale;

pub use self::hand::{Family, Gesture, Hand, Signal, Stroke, profile_at};
pub use self::paint_order::PaintOrder;
pub use self::ramp::Ramp;
pub use self::shapes::Shapes;

use std::f32::consts::FRAC_2_PI;

use glam::Vec2;

use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::polygon;

/// The cosines of the turns that part two strokes whose ends touch: 40 degrees, and 22 where two bundles meet.
const CORNER: f32 = 0.77;
const BEND: f32 = 0.93;

/// The strokes among `marks`, if they are nearly all of its ink or the user `insists`.
fn lines_of(marks: &[Mark], insists: bool) -> Option<Vec<(CentreLine, Colour)>> {
    /// The share of the ink that must be lines. The rest, such as a stray dot, is left out.
    const IN_LINES: f32 = 0.85;
    let lines: Vec<(CentreLine, Colour)> =
        marks.iter().filter_map(|mark| Some((mark.as_line()?, mark.colour))).collect();
    let in_lines: f32 = lines.iter().map(|(line, _)| line.area()).sum();
    let others: f32 = marks.iter().filter(|mark| !mark.is_line()).map(Mark::area).sum();
    (!lines.is_empty() && (insists || in_lines >= IN_LINES * (in_lines + others))).then_some(lines)
}

/// The hand that drew `marks`, if they are hatching in bundles of differing direction.
pub fn bundled_hand(marks: &[Mark]) -> Option<Hand> {
    let lines = lines_of(marks, false)?;
    let parted = parted_at_corners(&lines, BEND);
    bundles::family(parted.as_ref().unwrap_or(&lines)).map(|family| Hand::of(vec![family]))
}

/// The hand that drew `marks`, if they are hatching or scribble. If the user `insists`, any lines will do.
pub fn hand(marks: &[Mark], insists: bool) -> Option<Hand> {
    let lines = lines_of(marks, insists)?;
    let families = hatching::families(&lines, false).or_else(|| scribble::families(&lines));
    let families = families.or_else(|| hatching::families(&parted_at_corners(&lines, CORNER)?, false));
    families.or_else(|| insists.then(|| hatching::families(&lines, true))?).map(Hand::of)
}

/// The hand that drew `marks`, if they are too untidy for hatching but are still shading, and no motif.
pub fn rough_hand(marks: &[Mark]) -> Option<Hand> {
    const FEWEST: usize = 8;
    /// One rough patch: the mean of the doubled headings is this long, where that of a star or a flower is near zero; and
    /// ink is usually on a stroke that is this share of the patch, where in a sprig or a tuft they are shorter.
    const ALIGNED: f32 = 0.45;
    const LONG: f32 = 0.25;
    /// Criss-cross: there are this many strokes, and each crosses about this many others.
    const MANY: usize = 100;
    const CROSSINGS: f32 = 3.0;
    let lines: Vec<CentreLine> = marks.iter().filter_map(Mark::as_line).collect();
    let steps = lines.iter().flat_map(|line| line.points.windows(2)).map(|pair| pair[1] - pair[0]);
    let length: f32 = lines.iter().map(CentreLine::length).sum();
    let alignment = steps.map(|step| step.rotate(step.normalize_or_zero())).sum::<Vec2>().length() / length;
    let usual = lines.iter().map(|line| line.length() * line.chord().length()).sum::<f32>() / length;
    let hull = polygon::hull(lines.iter().flat_map(|line| line.points.iter().copied()));
    let ((low, high), area) = (polygon::bounds(hull.iter().copied()), polygon::area(&hull));

    let is_patch = lines.len() >= FEWEST && alignment > ALIGNED && usual > LONG * low.distance(high);
    // Buffon's needle, among needles.
    let is_criss_cross = lines.len() >= MANY && FRAC_2_PI * (1.0 - alignment) * usual * length / area > CROSSINGS;
    let in_lines: f32 = lines.iter().map(CentreLine::area).sum();
    let is_mostly_lines = in_lines > marks.iter().filter(|mark| !mark.is_line()).map(Mark::area).sum();
    let mut hand = ((is_patch || is_criss_cross) && is_mostly_lines).then(|| hand(marks, true))??;
    // Its gaps are known only roughly, and its tone well.
    let opening = (hand.coverage() * area / in_lines).clamp(0.5, 2.0);
    hand.families.iter_mut().flat_map(|family| &mut family.gaps).for_each(|gap| *gap *= opening);
    Some(hand)
}

/// `lines` cut wherever they turn by more than the cosine `sharp`, if any do. In a scan, strokes that touch are one line.
fn parted_at_corners(lines: &[(CentreLine, Colour)], sharp: f32) -> Option<Vec<(CentreLine, Colour)>> {
    /// A turn is measured over this many pen widths each way.
    const OVER: usize = 3;
    /// More corners than this for each line are the shape of a motif, and no accident.
    const MOST_CORNERS: f32 = 0.8;
    let parted = |(line, colour): &(CentreLine, Colour)| {
        let line = line.resampled(((line.length() / line.mean_width()) as usize).min(2000));
        let points = &line.points;
        let is_corner = |k: usize| {
            k >= OVER
                && k + OVER < points.len()
                && (points[k] - points[k - OVER])
                    .normalize_or_zero()
                    .dot((points[k + OVER] - points[k]).normalize_or_zero())
                    < sharp
        };
        line.split(is_corner).into_iter().map(|part| (part, *colour)).collect::<Vec<_>>()
    };
    let parts: Vec<(CentreLine, Colour)> = lines.iter().flat_map(parted).collect();
    (parts.len() > lines.len() && (parts.len() as f32) < (1.0 + MOST_CORNERS) * lines.len() as f32).then_some(parts)
}

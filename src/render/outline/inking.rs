//! Gives lines their weight: heavy round the outside, tapering where they fade, dashed where they are hidden.

use super::drafting;
use super::hand::OutlineHand;
use super::trace::{LineKind, Role, Trace};
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::geom::random::Random;

/// Factors on the width: of a section's outline, of the outer contour, and of lines that are no edge of the form.
const SECTION: f32 = 2.2;
const OUTER: f32 = 1.7;
pub const LIGHT: f32 = 0.65;
/// The share of its width that a line has where it is faintest.
const FAINTEST: f32 = 0.5;
/// In widths: the length of a feature line's taper, of a dash, and from one dash to the next.
const TAPER: f32 = 9.0;
const DASH: f32 = 4.5;
const DASH_PERIOD: f32 = 7.5;
/// In pen widths: the distance between the passes that make one heavy line.
const PASSES_APART: f32 = 0.7;
/// In pixels: how far a curve may stray.
const TOLERANCE: f32 = 0.08;

/// How lines are drawn. Lengths are in pixels.
#[derive(Clone, Copy)]
pub struct Inking<'a> {
    pub width: f32,
    pub colour: Colour,
    pub hand: Option<&'a OutlineHand>,
    /// The width of the pen, if they are plotted.
    pub pen: Option<f32>,
    pub seed: u64,
    /// How far straight lines run past their corners.
    pub overshoot: f32,
    /// By what share of their width edges are heavier on the side away from the light.
    pub shadow_weight: f32,
}

impl Inking<'_> {
    /// The strokes of `trace`, which is line `number` of its drawing.
    pub fn strokes(&self, number: usize, trace: &Trace) -> Vec<CentreLine> {
        let line = self.weighted(trace);
        let strokes = match self.hand {
            _ if trace.role == Role::Hidden => dashes(&line, self.width),
            Some(hand) => hand.draw(&line, Random::keyed(self.seed, number as u64)),
            None => {
                let mut strokes = drafting::shadow_lines(trace, &line, self.shadow_weight * self.width);
                strokes.extend(drafting::overshoots(
                    trace,
                    &line,
                    self.overshoot,
                    Random::keyed(self.seed, number as u64),
                ));
                std::iter::once(line).chain(strokes).collect()
            }
        };
        let Some(pen) = self.pen else { return strokes };
        let fewest = if trace.role <= Role::Outer { 2.0 } else { 1.0 };
        strokes.iter().flat_map(|stroke| passes(stroke, pen, fewest)).collect()
    }

    pub fn mark(&self, stroke: CentreLine) -> Mark {
        let (first, last) = (stroke.points[0], stroke.points[stroke.points.len() - 1]);
        if stroke.length() == 0.0 {
            return Mark::dot(first, stroke.widths[0] / 2.0, self.colour);
        }
        if stroke.widths.iter().any(|width| (width / stroke.widths[0] - 1.0).abs() > 0.1) {
            return Mark::pressed(stroke, self.colour, TOLERANCE);
        }
        let (width, closed) = (stroke.mean_width(), first == last);
        let points = stroke.points[..stroke.points.len() - usize::from(closed)].to_vec();
        Mark::stroke(curve::fit(&Polyline { points, closed }, TOLERANCE), width, self.colour)
    }

    fn weighted(&self, trace: &Trace) -> CentreLine {
        let points = trace.points();
        let (distances, length) = (polygon::distances(&points), trace.length());
        let factor = |(node, &distance): (&super::trace::Node, &f32)| {
            let by_strength = FAINTEST + (1.0 - FAINTEST) * node.strength;
            let taper = (distance.min(length - distance) / (TAPER * self.width).min(length / 2.5)).min(1.0);
            match trace.role {
                Role::Section => SECTION,
                Role::Outer => OUTER,
                Role::Hidden | Role::Inner(LineKind::Materials) => LIGHT,
                Role::Tangent => FAINTEST,
                Role::Inner(LineKind::Contours) => by_strength,
                role if role.is_feature() => by_strength * (0.15 + 0.85 * taper * (2.0 - taper)),
                Role::Inner(_) => 1.0,
            }
        };
        CentreLine {
            widths: trace.nodes.iter().zip(&distances).map(factor).map(|factor| factor * self.width).collect(),
            points,
        }
    }
}

/// A whole number of dashes, with one at each end.
fn dashes(line: &CentreLine, width: f32) -> Vec<CentreLine> {
    let length = line.length();
    let gaps = ((length / width - DASH) / DASH_PERIOD).round().max(0.0);
    let unit = length / (gaps * DASH_PERIOD + DASH);
    let dash = |number: usize| {
        let start = number as f32 * DASH_PERIOD * unit;
        CentreLine::even(polygon::stretch(&line.points, start, start + DASH * unit), line.widths[0])
    };
    (0..=gaps as usize).map(dash).filter(|dash| dash.points.len() > 1).collect()
}

/// The lines side by side that a `pen` draws for a stroke.
fn passes(stroke: &CentreLine, pen: f32, fewest: f32) -> Vec<CentreLine> {
    let is_dot = stroke.length() == 0.0;
    let count = if is_dot { 1.0 } else { (1.0 + (stroke.mean_width() / pen - 1.0) / PASSES_APART).floor().max(fewest) };
    let (points, last) = (&stroke.points, stroke.points.len() - 1);
    let pass = |number: usize| {
        let aside = (number as f32 - (count - 1.0) / 2.0) * PASSES_APART * pen;
        let moved = |k: usize| {
            points[k] + (points[(k + 1).min(last)] - points[k.saturating_sub(1)]).normalize_or_zero().perp() * aside
        };
        CentreLine::even((0..=last).map(moved).collect(), pen)
    };
    (0..count as usize).map(pass).collect()
}

/// The strip, up to `width` wide, behind a line where it passes in front of something: as a line of its own.
pub fn halo(trace: &Trace, width: f32) -> Vec<CentreLine> {
    /// Narrower than this share, it would only fray the hatching.
    const LEAST: f32 = 0.1;
    let widths: Vec<f32> = trace.nodes.iter().map(|node| node.behind.length() * width).collect();
    let points = trace.nodes.iter().map(|node| node.at + node.behind * width / 2.0).collect();
    let strip = CentreLine { points, widths };
    strip.split(|k| strip.widths[k] < LEAST * width)
}

//! Takes the jitter out of a line, and rounds the facets of a contour. Lengths are in the probe's units.

use glam::Vec2;

use super::trace::{LineKind, Role, Trace};
use crate::geom::maths::Planar;
use crate::geom::{polygon, stats};
use crate::surface::Surface;

/// A zigzag finer than this is the mesh's, not the form's.
const JITTER: f32 = 0.35;
/// How far a rounded contour may leave its facets. Further than this, they are flats that were meant.
const BULGE: f32 = 1.0;
/// In degrees: with no crease gentler than this, the model is meant to be smoother than its facets, however coarse.
const MEANT_SMOOTH: f32 = 60.0;
const COARSE_BULGE: f32 = 12.0;
/// A chord that is this many times as long as the next is a straight side, which ends in a rounding.
const STRAIGHT: f32 = 3.0;
/// Strengths are averaged over this many nodes each way, so that a line does not swell and shrink at every facet.
const STEADYING: usize = 4;

/// `trace` is a line of `surface`.
pub fn fair(trace: &mut Trace, unit: f32, surface: &Surface) {
    let steadied = |value: fn(&super::trace::Node) -> f32| {
        stats::smoothed(&trace.nodes.iter().map(value).collect::<Vec<_>>(), STEADYING)
    };
    let (strengths, xs, ys) =
        (steadied(|node| node.strength), steadied(|node| node.behind.x), steadied(|node| node.behind.y));
    for (k, node) in trace.nodes.iter_mut().enumerate() {
        (node.strength, node.behind) = (strengths[k], Vec2::new(xs[k], ys[k]));
    }
    if !matches!(trace.role, Role::Section | Role::Outer | Role::Inner(LineKind::Contours)) {
        return;
    }
    let (points, is_ring) = (trace.points(), trace.is_ring());
    let vertices = polygon::essential(&points, JITTER * unit);
    let chords: Vec<Vec2> = vertices.windows(2).map(|pair| points[pair[1]] - points[pair[0]]).collect();
    let (sharpest, most) = match surface.wedges.gentlest_crease {
        MEANT_SMOOTH.. => (MEANT_SMOOTH, COARSE_BULGE),
        // The slight corners that perspective makes of a building's must stay corners.
        gentlest if surface.flats().are_many => (gentlest, JITTER),
        gentlest => (gentlest, BULGE),
    };
    // The slope from chord `own` to the circle through it and a neighbour.
    let slope = |own: Vec2, neighbour: Option<&Vec2>| {
        let Some(&neighbour) = neighbour.filter(|neighbour| neighbour.length() * own.length() > 0.0) else {
            return 0.0;
        };
        let turn = own.angle_up_to(neighbour);
        let is_straight = turn.abs().to_degrees() > sharpest || own.length() > STRAIGHT * neighbour.length();
        if is_straight { 0.0 } else { turn * own.length() / (own.length() + neighbour.length()) }
    };
    for (span, &chord) in chords.iter().enumerate() {
        let before = span.checked_sub(1).map_or(chords.last().filter(|_| is_ring), |before| chords.get(before));
        let after = chords.get(span + 1).or(chords.first().filter(|_| is_ring));
        let (mut leaving, mut arriving) = (slope(chord, before), slope(chord, after));
        if leaving.abs().max(arriving.abs()) * chord.length() / 4.0 > most * unit {
            (leaving, arriving) = (0.0, 0.0);
        }
        let start = points[vertices[span]];
        for node in &mut trace.nodes[vertices[span]..vertices[span + 1]] {
            let t = ((node.at - start).dot(chord) / chord.length_squared().max(1e-9)).clamp(0.0, 1.0);
            node.at = start + chord * t + chord.perp() * t * (1.0 - t) * (leaving * (1.0 - t) - arriving * t);
        }
    }
}

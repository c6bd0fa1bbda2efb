//! The habits of the drawing office: lines that cross at their corners, and that are heavier away from the light.

use glam::Vec2;

use super::hand;
use super::trace::{LineKind, Role, Trace};
use crate::geom::centre_line::CentreLine;
use crate::geom::random::Random;
use crate::geom::{polygon, stats};

/// The strokes by which the straight sides of `line`, which draws `trace`, run on past their corners by about `length`.
pub fn overshoots(trace: &Trace, line: &CentreLine, length: f32, mut random: Random) -> Vec<CentreLine> {
    /// A side runs on by no more than this share of itself, and not at all if that would be less than a few widths.
    const MOST: f32 = 0.12;
    const LEAST: f32 = 2.0;
    /// The share of its width that it has at its tip.
    const TIP: f32 = 0.45;
    if length == 0.0 || trace.role.is_feature() || matches!(trace.role, Role::Tangent | Role::Inner(LineKind::Contours))
    {
        return Vec::new();
    }
    let (width, mut strokes) = (line.mean_width(), Vec::new());
    let is_straight =
        |&[first, last]: &[usize; 2]| polygon::essential(&line.points[first..=last], width / 2.0).len() == 2;
    for [first, last] in hand::sides(&line.points, width / 2.0).into_iter().filter(is_straight) {
        for (end, other) in [(first, last), (last, first)] {
            let side = line.points[end] - line.points[other];
            let beyond = side.clamp_length_max(length / MOST) * MOST * random.between(0.6, 1.3);
            if beyond.length() > LEAST * width {
                let own = line.widths[end].min(width);
                strokes.push(CentreLine {
                    points: vec![line.points[end], line.points[end] + beyond],
                    widths: vec![own, TIP * own],
                });
            }
        }
    }
    strokes
}

/// The strokes that make `line`, which draws `trace`, up to `extra` wider where it faces away from a light at the top left.
/// They lie on its outer side, so that the object keeps its size.
pub fn shadow_lines(trace: &Trace, line: &CentreLine, extra: f32) -> Vec<CentreLine> {
    /// The cosines between an edge's outward direction and the light's, over which it becomes heavy.
    const TURNING: [f32; 2] = [-0.1, 0.6];
    const FAINTEST: f32 = 0.05;
    let shares =
        trace.nodes.iter().map(|node| stats::smoothstep(TURNING[0], TURNING[1], node.away.dot(Vec2::ONE.normalize())));
    let shares: Vec<f32> = trace.nodes.iter().zip(shares).map(|(node, share)| share * node.away.length()).collect();
    let shares = stats::smoothed(&shares, 2);
    let moved = |k: usize| line.points[k] + trace.nodes[k].away * shares[k] * extra / 2.0;
    let heavy = CentreLine {
        points: (0..shares.len()).map(moved).collect(),
        widths: line.widths.iter().zip(&shares).map(|(width, share)| width + share * extra).collect(),
    };
    heavy.split(|k| extra == 0.0 || shares[k] < FAINTEST)
}

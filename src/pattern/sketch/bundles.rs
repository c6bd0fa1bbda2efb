//! Hatching in bundles: patches of parallel strokes that lie beside each other, each in a direction of its own.

use glam::Vec2;

use super::hand::{Family, Gesture};
use super::hatching::{self, SAME_FAMILY};
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::grid::Grid;
use crate::geom::maths::{self, Planar};
use crate::geom::{polygon, stats};

/// At most so many points along each stroke are compared with their neighbours.
const PROBES: usize = 8;
/// The share of the line that must run beside a parallel neighbour. In cross-hatching it is about half.
const PARALLEL: f32 = 0.7;
/// The share of the line that must lie outside the commonest direction.
const ASIDE: f32 = 0.2;
/// The share of their patch that bundles hatch. Scattered groups of strokes are motifs.
const FILLED: f32 = 0.65;

/// The family of straight `lines`, if they are drawn in bundles.
pub fn family(lines: &[(CentreLine, Colour)]) -> Option<Family> {
    let lines: Vec<&(CentreLine, Colour)> = lines.iter().filter(|(line, _)| line.chord() != Vec2::ZERO).collect();
    let length = |lines: &[&(CentreLine, Colour)]| lines.iter().map(|(line, _)| line.chord().length()).sum::<f32>();
    let doubled = hatching::commonest_direction(&lines);
    let (common, aside): (Vec<_>, Vec<_>) = lines.iter().partition(|(line, _)| is_along(line, doubled));
    if length(&aside) < ASIDE * length(&lines) {
        return None;
    }
    let area = polygon::area(&polygon::hull(lines.iter().flat_map(|(line, _)| line.points.iter().copied()))).abs();
    let gap = gap(&lines, area / length(&lines)).filter(|gap| gap * length(&lines) > FILLED * area)?;
    let direction = maths::direction(doubled.angle() / 2.0);
    let common = hatching::family(&common, direction, true).filter(|common| common.length() > 2.0 * gap)?;
    let turn = |(line, _): &&(CentreLine, Colour)| {
        let heading = line.chord().normalize() * line.chord().dot(direction).signum();
        Vec2::new(direction.dot(heading), heading.perp_dot(direction))
    };
    Some(Family {
        gaps: vec![gap],
        gesture: Gesture::Hatching { pause: 0.0, bow: vec![0.0; 2] },
        tones: None,
        bundles: lines.iter().filter(|(line, _)| line.chord().length() > 2.0 * gap).map(turn).collect(),
        drawn: lines.iter().map(|(line, _)| line.points.clone()).collect(),
        ..common
    })
}

fn is_along(line: &CentreLine, doubled: Vec2) -> bool {
    hatching::doubled_chord(line).normalize().dot(doubled) > SAME_FAMILY
}

/// The usual distance from a stroke to the next, if that is usually parallel to it. It is at most about `widest`.
fn gap(lines: &[&(CentreLine, Colour)], widest: f32) -> Option<f32> {
    let fine = |line: &CentreLine| line.resampled(((4.0 * line.length() / widest) as usize).clamp(2, 1000)).points;
    let points: Vec<Vec<Vec2>> = lines.iter().map(|(line, _)| fine(line)).collect();
    let owners: Vec<usize> = points.iter().enumerate().flat_map(|(owner, own)| vec![owner; own.len()]).collect();
    let grid = Grid::flat(4.0 * widest, None, points.iter().flatten().copied());
    let (mut gaps, mut probes) = (Vec::new(), 0.0);
    for (owner, own) in points.iter().enumerate() {
        let doubled = hatching::doubled_chord(&lines[owner].0).normalize();
        for &point in own[1..own.len() - 1].iter().step_by(own.len().div_ceil(PROBES)) {
            let mut near = Vec::new();
            grid.around(point, 2.0 * widest, |other, offset| near.push((owners[other], offset.length())));
            let nearest = stats::least(near.into_iter().filter(|near| near.0 != owner), |near| near.1);
            gaps.extend(nearest.filter(|near| is_along(&lines[near.0].0, doubled)).map(|near| near.1));
            probes += 1.0;
        }
    }
    // The nearer of two neighbours is nearer than the mean, so the upper part of these is the gap.
    stats::quantile(gaps.iter().copied(), 0.75).filter(|_| gaps.len() as f32 > PARALLEL * probes)
}

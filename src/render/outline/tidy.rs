//! From the scraps that visibility leaves to the strokes that a person would draw: nothing twice, no needless lift, no
//! specks, and ends that meet. Lengths are in the probe's units.

use glam::Vec2;

use super::trace::{LineKind, Node, Role, Trace};
use crate::geom::grid::Grid;
use crate::geom::{chain, polygon, stats};

/// A line this near to an earlier one, and this nearly parallel (a cosine), only doubles it.
const DOUBLING: f32 = 1.1;
/// The same for a contour or a border and a line of another kind: a sliver seen edge on has a line on each side.
const SLIVER: f32 = 2.6;
/// The same for a feature line and another of its kind; and as a share of the extent, for one and a line of another kind.
/// A fold has a valley, a ridge and a suggestive contour side by side, and one line draws it.
const FEATURE_DOUBLING: f32 = 3.5;
const FOLD: f32 = 1.0 / 150.0;
const PARALLEL: f32 = 0.8;
/// A shorter doubled stretch within a line is a crossing.
const CROSSING: f32 = 6.0;
/// Ends this far apart are joined, and an end is carried on this far to meet a line.
const BRIDGE: f32 = 4.0;
/// No piece of a trace is longer.
const LONGEST_PIECE: f32 = 6.0;

/// The lines so far, in short pieces.
struct Drawn {
    grid: Grid,
    /// Each with the number of its trace.
    pieces: Vec<(Vec2, Vec2, usize)>,
    unit: f32,
}

/// `unit` and the `extent` of each object are in pixels.
pub fn tidied(mut traces: Vec<Trace>, unit: f32, extent: impl Fn(usize) -> f32) -> Vec<Trace> {
    traces.sort_by_cached_key(|trace| (trace.role, trace.object, std::cmp::Reverse(trace.length().to_bits())));
    let (mut drawn, mut kept) = (Drawn::new(unit), Vec::<Trace>::new());
    for of_role in traces.chunk_by(|a, b| (a.role, a.object) == (b.role, b.object)) {
        let (mut own, mut single) = (Drawn::new(unit), Vec::new());
        let [from_own, from_others] = match of_role[0].role {
            role if role.is_feature() => {
                [FEATURE_DOUBLING * unit, (FOLD * extent(of_role[0].object)).max(FEATURE_DOUBLING * unit)]
            }
            Role::Inner(LineKind::Contours | LineKind::Borders) => [DOUBLING * unit, SLIVER * unit],
            _ => [DOUBLING * unit; 2],
        };
        for part in of_role.iter().flat_map(|trace| drawn.undoubled(trace, from_others)) {
            for part in own.undoubled(&part, from_own) {
                own.add(&part, 0);
                single.push(part);
            }
        }
        // Specks go before the next role is looked at, so that they break none of its lines.
        let whole = joined(single, unit);
        for trace in whole.into_iter().filter(|trace| !is_speck(trace, unit)) {
            drawn.add(&trace, kept.len());
            kept.push(trace);
        }
    }
    for (number, trace) in kept.iter_mut().enumerate().filter(|(_, trace)| !trace.role.is_feature() && !trace.is_ring())
    {
        for _ in 0..2 {
            trace.nodes.reverse();
            let (tip, heading) = tip(trace, 1, unit);
            let last = trace.nodes[trace.nodes.len() - 1];
            trace.nodes.extend(drawn.met_from(tip, heading, number).map(|at| Node { at, ..last }));
        }
    }
    kept
}

fn is_speck(trace: &Trace, unit: f32) -> bool {
    /// A contour must somewhere be this strong, and one that is not quite must be this long.
    const FAINTEST: f32 = 0.25;
    const FAINT: f32 = 0.45;
    const SHORTEST_FAINT: f32 = 14.0;
    let strongest = trace.nodes.iter().map(|node| node.strength).fold(0.0, f32::max);
    let shortest = match trace.role {
        Role::Inner(LineKind::Contours) if strongest < FAINTEST => return true,
        Role::Inner(LineKind::Contours) if strongest < FAINT => SHORTEST_FAINT,
        Role::Inner(LineKind::Contours | LineKind::Intersections) => 5.0,
        role if role.is_feature() => 16.0,
        Role::Hidden | Role::Tangent => 12.0,
        _ => 3.0,
    };
    trace.length() < shortest * unit
}

/// The start (0) or the end (1) of `trace`, and the way that it points out.
fn tip(trace: &Trace, end: usize, unit: f32) -> (Vec2, Vec2) {
    let last = trace.nodes.len() - 1;
    let mut inwards = (0..=last).map(|k| trace.nodes[if end == 0 { k } else { last - k }].at);
    let tip = trace.nodes[end * last].at;
    let behind = inwards.find(|at| at.distance(tip) > BRIDGE * unit).unwrap_or(trace.nodes[(1 - end) * last].at);
    (tip, (tip - behind).normalize_or_zero())
}

/// Joins ends that touch, and those that are near and point at each other.
fn joined(traces: Vec<Trace>, unit: f32) -> Vec<Trace> {
    let tips: Vec<(Vec2, Vec2)> = (0..2 * traces.len()).map(|end| tip(&traces[end / 2], end % 2, unit)).collect();
    let grid = Grid::flat(2.0 * BRIDGE * unit, None, tips.iter().map(|tip| tip.0));
    let mut offers = Vec::new();
    for (end, &(at, heading)) in tips.iter().enumerate() {
        grid.around(at, BRIDGE * unit, |other, delta| {
            let (gap, facing) = (delta.length() / unit, -heading.dot(tips[other].1));
            let leads_on = gap < DOUBLING * 1.5 || (facing > 0.5 && heading.perp_dot(delta).abs() < 2.0 * unit);
            let may_close = other / 2 != end / 2 || traces[end / 2].length() > 3.0 * BRIDGE * unit;
            if other > end && facing > -0.5 && leads_on && may_close {
                offers.push((gap - 2.0 * facing, end, other));
            }
        });
    }
    let string = |chain: chain::Chain| {
        let mut nodes: Vec<Node> = Vec::new();
        for &entry in &chain.entries {
            let mut next = traces[entry / 2].nodes.clone();
            if entry % 2 == 1 {
                next.reverse();
            }
            // Ends that overlap would make the line double back.
            let (last, inwards) = (nodes.last().map(|node| node.at), -tips[entry].1);
            let is_behind = |node: &&Node| {
                last.is_some_and(|last| (node.at - last).dot(inwards) <= 0.0 && node.at.distance(last) < BRIDGE * unit)
            };
            nodes.extend(next.iter().skip_while(is_behind));
        }
        nodes.extend(chain.closed.then(|| nodes[0]));
        Trace { nodes, ..traces[0] }
    };
    chain::chains(&chain::pair_off(tips.len(), offers)).into_iter().map(string).collect()
}

impl Drawn {
    fn new(unit: f32) -> Self {
        Self { grid: Grid::new(2.0 * LONGEST_PIECE * unit, None), pieces: Vec::new(), unit }
    }

    fn add(&mut self, trace: &Trace, number: usize) {
        for pair in trace.nodes.windows(2) {
            let (from, to) = (pair[0].at, pair[1].at);
            let steps = (from.distance(to) / (LONGEST_PIECE * self.unit)).ceil();
            for step in 0..steps as usize {
                let [start, end] = [step, step + 1].map(|step| from.lerp(to, step as f32 / steps));
                self.grid.insert(start.midpoint(end).extend(0.0), self.pieces.len() as u32);
                self.pieces.push((start, end, number));
            }
        }
    }

    fn doubles(&self, at: Vec2, heading: Vec2, reach: f32) -> bool {
        self.grid.any(at.extend(0.0), reach + LONGEST_PIECE / 2.0 * self.unit, |id, _| {
            let (from, to, _) = self.pieces[id as usize];
            let is_parallel = (to - from).normalize_or_zero().dot(heading).abs() > PARALLEL;
            is_parallel && polygon::nearest_on(from, to, at).distance(at) < reach
        })
    }

    /// The stretches of `trace` that run beside no line so far within `reach` pixels.
    fn undoubled(&self, trace: &Trace, reach: f32) -> Vec<Trace> {
        let is_doubled = |pair: &[Node]| {
            self.doubles(pair[0].at.midpoint(pair[1].at), (pair[1].at - pair[0].at).normalize_or_zero(), reach)
        };
        let doubled: Vec<bool> = trace.nodes.windows(2).map(is_doubled).collect();
        let (mut spans, mut start) = (Vec::<[usize; 2]>::new(), 0);
        for run in doubled.chunk_by(|a, b| a == b) {
            let end = start + run.len();
            let is_near =
                |span: &&mut [usize; 2]| trace.nodes[span[1]].at.distance(trace.nodes[start].at) < CROSSING * self.unit;
            match spans.last_mut().filter(is_near) {
                _ if run[0] => {}
                Some(span) => span[1] = end,
                None => spans.push([start, end]),
            }
            start = end;
        }
        spans.into_iter().map(|[first, last]| Trace { nodes: trace.nodes[first..=last].to_vec(), ..*trace }).collect()
    }

    /// The nearest point of a line other than `own`, if that is a little ahead of a `tip` or beside it.
    fn met_from(&self, tip: Vec2, heading: Vec2, own: usize) -> Option<Vec2> {
        let mut near = Vec::new();
        self.grid.around(tip, (BRIDGE + LONGEST_PIECE / 2.0) * self.unit, |id, _| {
            let (from, to, number) = self.pieces[id];
            near.extend((number != own).then(|| polygon::nearest_on(from, to, tip)));
        });
        let nearest = stats::least(near, |point| point.distance(tip))?;
        let (gap, ahead) = (nearest.distance(tip) / self.unit, (nearest - tip).dot(heading) / self.unit);
        (gap > 0.1 && gap < BRIDGE && ahead > -0.2 * gap).then_some(nearest)
    }
}

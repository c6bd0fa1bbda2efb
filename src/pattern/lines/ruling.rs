//! Families of lines that run side by side: ruled hatching, waves, wood grain.

use glam::{IVec2, Vec2};

use crate::geom::colour::Colour;
use crate::geom::grid::whole_periods;
use crate::geom::{polygon, raster, stats};
use crate::pattern::frozen::{Graph, Wire};

/// Points at which a line's sway is kept.
const STOPS: usize = 256;

/// Lines in one direction, in order across it.
#[derive(Clone, Debug)]
pub struct Ruling {
    pub direction: Vec2,
    pub lines: Vec<RuledLine>,
    /// How far along the lines the pattern has moved when, on a tile, the first one comes round again.
    pub skew: Option<f32>,
}

/// One line of a ruling.
#[derive(Clone, Debug)]
pub struct RuledLine {
    pub width: f32,
    pub colour: Colour,
    /// The distance to the next line.
    pub gap: f32,
    /// Its mean distance across the ruling, and where along it starts and ends.
    offset: f32,
    span: (f32, f32),
    /// How far it strays to the side at even steps; empty if it is straight.
    sway: Vec<f32>,
    repeats: bool,
}

impl RuledLine {
    /// `None` if the wire ever turns back.
    fn of(wire: &Wire, direction: Vec2, repeats: bool) -> Option<Self> {
        let mut points: Vec<Vec2> =
            wire.points.iter().map(|&point| Vec2::new(point.dot(direction), direction.perp_dot(point))).collect();
        if points[0].x > points[points.len() - 1].x {
            points.reverse();
        }
        if points.windows(2).any(|pair| pair[1].x < pair[0].x - 0.1 * wire.width) {
            return None;
        }
        let span = (points[0].x, points[points.len() - 1].x);
        let across = |stop: usize| {
            let along = span.0 + (span.1 - span.0) * stop as f32 / STOPS as f32;
            let after = points.partition_point(|point| point.x < along).clamp(1, points.len() - 1);
            let (a, b) = (points[after - 1], points[after]);
            a.y + (b.y - a.y) * ((along - a.x) / (b.x - a.x).max(1e-20)).clamp(0.0, 1.0)
        };
        let offset = stats::mean((0..STOPS).map(across));
        let mut sway: Vec<f32> = (0..=STOPS).map(|stop| across(stop) - offset).collect();
        if sway.iter().all(|aside| aside.abs() < 0.1 * wire.width) {
            sway.clear();
        }
        Some(Self { width: wire.width, colour: wire.colour, gap: 0.0, offset, span, sway, repeats })
    }

    pub fn is_straight(&self) -> bool {
        self.sway.is_empty()
    }

    /// How far the line strays at `along`. One that does not wrap is mirrored at its ends.
    pub fn sway(&self, along: f32) -> f32 {
        let share = (along - self.span.0) / (self.span.1 - self.span.0);
        let stop =
            STOPS as f32 * if self.repeats { share.rem_euclid(1.0) } else { 1.0 - (share.rem_euclid(2.0) - 1.0).abs() };
        let before = (stop as usize).min(STOPS - 1);
        self.sway.get(before..before + 2).map_or(0.0, |pair| pair[0] + (pair[1] - pair[0]) * (stop - before as f32))
    }
}

impl Ruling {
    /// The cell of like, straight, upright or level lines, which is much smaller than their tile.
    pub fn cell(&self) -> Option<Vec2> {
        let first = &self.lines[0];
        let is_alike = |line: &RuledLine| {
            line.is_straight() && line.colour == first.colour && (line.gap / first.gap - 1.0).abs() < 0.02
        };
        (self.lines.iter().all(is_alike) && self.direction.abs().min_element() < 1e-3).then_some(Vec2::splat(first.gap))
    }

    /// Whether its lines are all of one shape, so that repeating them is right.
    pub fn is_regular(&self) -> bool {
        let range = |line: &RuledLine| line.sway.iter().fold(0.0, |most: f32, aside| most.max(aside.abs()));
        self.lines.iter().all(|line| (range(line) - range(&self.lines[0])).abs() < 0.1 * line.width)
    }
}

/// The rulings that make up the whole of `graph`, if it is made of up to four.
pub fn find(graph: &Graph) -> Option<Vec<Ruling>> {
    let mut families: Vec<(Vec2, Vec<Wire>)> = Vec::new();
    for (wire, closed) in graph.lines() {
        let (start, end) = (wire.points[0], wire.points[wire.points.len() - 1]);
        let run = graph.extent.period().map_or(end - start, |period| whole_periods(end - start, period));
        if run == Vec2::ZERO || !(closed || (graph.leaves_page(start) && graph.leaves_page(end))) {
            return None;
        }
        match families.iter_mut().find(|family| family.0.normalize().perp_dot(run.normalize()).abs() < 0.25) {
            Some((sum, members)) if closed => {
                members.extend(Some(wire).filter(|_| sum.perp_dot(run).abs() < 1e-3 * run.length_squared()))
            }
            Some((sum, members)) => {
                *sum += run * sum.dot(run).signum();
                members.push(wire);
            }
            None => families.push((run, vec![wire])),
        }
    }
    (families.len() <= 4).then(|| families.iter().map(|(run, wires)| ruling(*run, wires, graph)).collect())?
}

/// `run` is along the lines; on a tile, it is the step after which they repeat.
fn ruling(run: Vec2, wires: &[Wire], graph: &Graph) -> Option<Ruling> {
    let direction = run.normalize();
    let mut lines: Vec<RuledLine> =
        wires.iter().map(|wire| RuledLine::of(wire, direction, graph.extent.wraps)).collect::<Option<_>>()?;
    // The shortest step of the tiling that leads across the lines.
    let step = graph.extent.period().and_then(|period| {
        let steps = raster::cells(IVec2::splat(25))
            .map(|cell| (cell - 12).as_vec2() * period)
            .filter(|&step| direction.perp_dot(step) > 1e-3 * period.min_element());
        stats::least(steps, |&step| direction.perp_dot(step) + 1e-4 * step.length())
    });
    for (line, step) in lines.iter_mut().filter_map(|line| Some((line, step?))) {
        let turns = (line.offset / direction.perp_dot(step)).floor();
        line.offset -= turns * direction.perp_dot(step);
        line.span = (line.span.0 - turns * step.dot(direction), line.span.1 - turns * step.dot(direction));
    }
    lines.sort_by(|a, b| a.offset.total_cmp(&b.offset));
    lines.dedup_by(|later, earlier| later.offset - earlier.offset < 0.3 * earlier.width);
    let mut gaps: Vec<f32> = lines.windows(2).map(|pair| pair[1].offset - pair[0].offset).collect();
    let usual = stats::quantile(gaps.iter().copied(), 0.5)
        .unwrap_or_else(|| graph.extent.size.element_product() / polygon::length(&wires[0].points));
    gaps.push(step.map_or(usual, |step| direction.perp_dot(step) - gaps.iter().sum::<f32>()));
    lines.iter_mut().zip(gaps).for_each(|(line, gap)| line.gap = gap.max(0.05 * usual));
    Some(Ruling { direction, lines, skew: step.map(|step| step.dot(direction)) })
}

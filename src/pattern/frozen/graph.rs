//! A sample's strokes as a graph: wires that meet at their ends, across the border of a tile too.

use glam::Vec2;

use super::extent::Extent;
use crate::geom::boolean::Region;
use crate::geom::chain::{self, Chain};
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::grid::{Grid, whole_periods};
use crate::geom::polygon;
use crate::geom::sets::Sets;
use crate::pattern::piece::{self, Link, Piece};

/// A centre line on the page.
#[derive(Clone, Debug)]
pub struct Wire {
    pub points: Vec<Vec2>,
    pub width: f32,
    pub colour: Colour,
    /// The mark that it came from.
    pub mark: usize,
    /// The nodes at its ends.
    pub nodes: [usize; 2],
}

pub struct Graph {
    pub wires: Vec<Wire>,
    /// For each node, how many ends meet there.
    pub degrees: Vec<usize>,
    pub extent: Extent,
}

impl Wire {
    /// The centre lines of a stroke, or of a straight filled band that crosses the page, cut to the page.
    pub fn all_of(mark: usize, piece: &Piece, page: Vec2) -> Vec<Self> {
        let (own, frame, near) = (piece.marks[0].shifted(piece.centre), piece.frame, 1e-4 * page.max_element());
        let (lines, width) = match own.pen() {
            _ if own.as_dot().is_some() => return Vec::new(),
            Some(pen) => (own.lines(5.0 * near).iter().map(Polyline::traced).collect(), pen.width),
            None => {
                let reaches_border = |end: f32| {
                    let tip = frame.centre + frame.axis * frame.half.x * end;
                    tip.min(page - tip).min_element() < frame.half.y + 10.0 * near
                };
                if frame.elongation() < 2.5
                    || own.area() < 0.7 * frame.area()
                    || !reaches_border(1.0)
                    || !reaches_border(-1.0)
                {
                    return Vec::new();
                }
                (
                    vec![[-2.0, 2.0].map(|end| frame.centre + frame.axis * frame.half.x * end).to_vec()],
                    2.0 * frame.half.y,
                )
            }
        };
        let within = |line: &Vec<Vec2>| line.iter().all(|point| point.min(page - *point).min_element() > -10.0 * near);
        let cut = |line: Vec<Vec2>| {
            if within(&line) { vec![line] } else { Region::rectangle(Vec2::ZERO, page).clip_lines([line]) }
        };
        let lines = lines.into_iter().flat_map(cut).filter(|points| polygon::length(points) > 30.0 * near);
        lines.map(|points| Self { points, width, colour: own.colour, mark, nodes: [0; 2] }).collect()
    }

    /// `wires`, less any that lies on another, as those along opposite borders of a tile do.
    pub fn distinct(mut wires: Vec<Self>, extent: Extent) -> Vec<Self> {
        let touch = 0.002 * extent.size.max_element();
        let (mut grid, mut spans) = (Grid::new(8.0 * touch, extent.period()), Vec::<Vec2>::new());
        wires.retain(|wire| {
            let (middle, span) = (polygon::resample(&wire.points, 2)[1].extend(0.0), wire.tip(1) - wire.tip(0));
            let twin = |other: u32, _| [span, -span].iter().any(|span| span.distance(spans[other as usize]) < touch);
            let fresh = !grid.any(middle, touch, twin);
            if fresh {
                grid.insert(middle, spans.len() as u32);
                spans.push(span);
            }
            fresh
        });
        wires
    }

    fn tip(&self, end: usize) -> Vec2 {
        self.points[end * (self.points.len() - 1)]
    }

    /// The way out of the wire at an end.
    fn heading(&self, end: usize) -> Vec2 {
        (self.tip(end) - self.points[if end == 0 { 1 } else { self.points.len() - 2 }]).normalize_or_zero()
    }
}

impl Graph {
    pub fn of(wires: Vec<Wire>, extent: Extent) -> Self {
        let reach =
            |wire: &Wire| (0.6 * wire.width).clamp(0.002 * extent.size.max_element(), 0.02 * extent.size.max_element());
        let tips = |wires: &[Wire]| {
            Grid::flat(
                extent.size.max_element() / 32.0,
                extent.period(),
                wires.iter().flat_map(|wire| [wire.tip(0), wire.tip(1)]),
            )
        };
        let (ends, mut split) = (tips(&wires), Vec::new());
        for wire in &wires {
            // A wire is divided wherever another ends on it.
            let (mut stops, mut done, length) = (Vec::new(), 0.0, polygon::length(&wire.points));
            for pair in wire.points.windows(2) {
                let (middle, span) = (pair[0].midpoint(pair[1]), pair[0].distance(pair[1]));
                ends.around(middle, span / 2.0 + reach(wire), |_, offset| {
                    let nearest = polygon::nearest_on(pair[0], pair[1], middle + offset);
                    stops.extend(
                        (nearest.distance(middle + offset) < reach(wire)).then(|| done + nearest.distance(pair[0])),
                    );
                });
                done += span;
            }
            stops.retain(|&stop| stop.min(length - stop) > 2.0 * reach(wire));
            stops.extend([0.0, length]);
            stops.sort_by(f32::total_cmp);
            stops.dedup_by(|later, earlier| *later < length && *later - *earlier < 2.0 * reach(wire));
            split.extend(
                stops
                    .windows(2)
                    .map(|pair| Wire { points: polygon::stretch(&wire.points, pair[0], pair[1]), ..wire.clone() }),
            );
        }
        let (ends, mut nodes) = (tips(&split), Sets::new(2 * split.len()));
        for end in 0..2 * split.len() {
            ends.around(split[end / 2].tip(end % 2), 1.5 * reach(&split[end / 2]), |other, _| {
                nodes.join(end, other);
            });
        }
        (0..2 * split.len()).for_each(|end| split[end / 2].nodes[end % 2] = nodes.find(end));
        // A scrap that begins and ends at one node is part of that node.
        split.retain(|wire| wire.nodes[0] != wire.nodes[1] || polygon::length(&wire.points) > 6.0 * reach(wire));
        Self::counted(split, extent, ends.points().count())
    }

    fn counted(wires: Vec<Wire>, extent: Extent, nodes: usize) -> Self {
        let mut degrees = vec![0; nodes];
        wires.iter().flat_map(|wire| wire.nodes).for_each(|node| degrees[node] += 1);
        Self { wires, degrees, extent }
    }

    /// Whether a line that ends at `point` runs off a page that does not wrap.
    pub fn leaves_page(&self, point: Vec2) -> bool {
        !self.extent.wraps && point.min(self.extent.size - point).min_element() < 0.015 * self.extent.size.max_element()
    }

    /// The graph if most of it runs right across the page, and otherwise nothing.
    pub fn long_parts(self) -> Self {
        let mut places = vec![Vec2::ZERO; self.degrees.len()];
        let link =
            |wire: &Wire| Link { a: wire.nodes[0], b: wire.nodes[1], offset: wire.tip(1) - wire.tip(0), gap: 0.0 };
        self.wires.iter().for_each(|wire| (0..2).for_each(|end| places[wire.nodes[end]] = wire.tip(end)));
        let mut is_long = vec![false; places.len()];
        for part in piece::clusters(
            places.len(),
            &self.wires.iter().map(link).collect::<Vec<_>>(),
            self.extent.size.min_element() / 4.0,
        ) {
            let (low, high) = polygon::bounds(part.members.iter().map(|member| member.1));
            let exits = part.members.iter().filter(|&&(node, _)| self.leaves_page(places[node])).count();
            let long =
                part.endless || exits >= 2 || (self.extent.wraps && (high - low).cmpgt(0.9 * self.extent.size).any());
            part.members.iter().for_each(|&(node, _)| is_long[node] = long);
        }
        let length = |long: bool| {
            self.wires
                .iter()
                .filter(|wire| is_long[wire.nodes[0]] == long)
                .map(|wire| polygon::length(&wire.points))
                .sum::<f32>()
        };
        if length(true) > 0.7 * length(false) { self } else { Self::counted(Vec::new(), self.extent, 0) }
    }

    /// Wires joined through the nodes where `joins` allows it for two ends' degree and alignment.
    fn strung(&self, joins: impl Fn(usize, f32) -> bool) -> Vec<(Wire, bool)> {
        let mut meeting = vec![Vec::new(); self.degrees.len()];
        (0..2 * self.wires.len()).for_each(|end| meeting[self.wires[end / 2].nodes[end % 2]].push(end));
        let offer = |a: usize, b: usize, degree: usize| {
            let (first, second) = (&self.wires[a / 2], &self.wires[b / 2]);
            let straightness = -first.heading(a % 2).dot(second.heading(b % 2));
            (first.colour == second.colour && joins(degree, straightness)).then_some((-straightness, a, b))
        };
        let offers = meeting.iter().flat_map(|ends| {
            (0..ends.len().min(12)).flat_map(move |i| (0..i).filter_map(move |j| offer(ends[i], ends[j], ends.len())))
        });
        let wire = |chain: Chain| {
            let (first, last) = (chain.entries[0], chain.entries[chain.entries.len() - 1] ^ 1);
            let nodes = [first, last].map(|end| self.wires[end / 2].nodes[end % 2]);
            let mut whole =
                Wire { points: vec![self.wires[first / 2].tip(first % 2)], nodes, ..self.wires[first / 2].clone() };
            for entry in chain.entries {
                let (wire, end) = (&self.wires[entry / 2], whole.points[whole.points.len() - 1]);
                let shift =
                    self.extent.period().map_or(Vec2::ZERO, |period| whole_periods(end - wire.tip(entry % 2), period));
                let count = wire.points.len();
                whole
                    .points
                    .extend((1..count).map(|k| wire.points[if entry % 2 == 0 { k } else { count - 1 - k }] + shift));
            }
            (whole, chain.closed)
        };
        chain::chains(&chain::pair_off(2 * self.wires.len(), offers.collect())).into_iter().map(wire).collect()
    }

    /// The stretches from junction to junction, or round a ring.
    pub fn edges(&self) -> Vec<Wire> {
        self.strung(|degree, _| degree == 2).into_iter().map(|(wire, _)| wire).collect()
    }

    /// The lines that the eye follows, straight through crossings, and whether each closes.
    pub fn lines(&self) -> Vec<(Wire, bool)> {
        self.strung(|degree, straightness| degree == 2 || straightness > 0.9)
    }
}

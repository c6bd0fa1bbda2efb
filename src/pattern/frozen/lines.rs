//! Cuts a sample of long lines into pieces that can be grown.

use glam::Vec2;

use super::extent::Extent;
use super::graph::{Graph, Wire};
use super::layout::{self, Layout};
use super::motif;
use super::overrides::Overrides;
use crate::geom::body::Body;
use crate::geom::curve::Polyline;
use crate::geom::grid::whole_periods;
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::geom::sets::Sets;
use crate::pattern::piece::{Arm, Piece};

/// A piece of line is about this many line spacings long.
const PIECE: f32 = 3.0;

/// The long lines of a sample.
pub struct Lines {
    pub graph: Graph,
    /// The area for each unit of their length.
    pub spacing: f32,
    /// Whether the sample has no other marks.
    pub are_alone: bool,
}

/// The layout of a sample whose ink is mostly lines that run off its border; `None` for any other.
pub fn find(marks: &[Piece], page: Vec2, wraps: bool, overrides: Overrides) -> Option<(Layout, Lines)> {
    let on_border =
        |piece: &&Piece| piece.bounds().0.min(page - piece.bounds().1).min_element() < 0.01 * page.max_element();
    marks.iter().filter(on_border).find(|piece| piece.marks[0].as_dot().is_none())?;
    let extent = Extent { size: page, wraps };
    // A line over the border of a tile is drawn twice, and each copy holds a different part of it.
    let marks = layout::distinct(marks, Extent { wraps: false, ..extent });
    let wires: Vec<Wire> =
        marks.iter().enumerate().flat_map(|(number, piece)| Wire::all_of(number, piece, page)).collect();
    let mut is_line: Vec<bool> =
        marks.iter().map(|piece| piece.marks[0].pen().is_some() && piece.marks[0].as_dot().is_none()).collect();
    wires.iter().for_each(|wire| is_line[wire.mark] = true);
    let graph = Graph::of(Wire::distinct(wires, extent), extent).long_parts();
    let length: f32 = graph.wires.iter().map(|wire| polygon::length(&wire.points)).sum();

    let ink = |line: bool| {
        marks
            .iter()
            .zip(&is_line)
            .filter(|(_, is_line)| **is_line == line)
            .map(|(piece, _)| piece.marks[0].area())
            .sum::<f32>()
    };
    if length == 0.0 || ink(true) < ink(false) {
        return None;
    }
    let spacing = page.element_product() / length;
    let others: Vec<Piece> =
        marks.iter().zip(&is_line).filter(|(_, is_line)| !**is_line).map(|(piece, _)| piece.clone()).collect();
    let others = layout::distinct(&others, extent);
    let mut pieces = cut(&graph, spacing);
    if !others.is_empty() {
        pieces.extend(
            motif::motifs(
                &motif::components(&others, extent),
                extent,
                Overrides { group_distance: overrides.group_distance.or(Some(0.0)), ..overrides },
            )
            .0
            .into_iter()
            .map(|motif| motif.0),
        );
    }
    if wraps {
        pieces.iter_mut().for_each(|piece| piece.centre = piece.centre.rem_euclid(page));
    }
    let layout = Layout { pieces, cut: Vec::new(), period: extent.period(), group_distance: 0.0 };
    Some((layout.or_snug_tile(), Lines { graph, spacing, are_alone: others.is_empty() }))
}

/// Cuts the graph midway between its junctions, and along its long stretches.
fn cut(graph: &Graph, spacing: f32) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut stars: Vec<Vec<Arm>> = vec![Vec::new(); graph.degrees.len()];
    let mut hubs = Sets::new(stars.len());
    for edge in graph.edges() {
        let length = polygon::length(&edge.points);
        let arm = |points: Vec<Vec2>, ports, branches| Arm {
            points,
            width: edge.width,
            colour: edge.colour,
            ports,
            branches,
            nodes: edge.nodes,
        };
        let [from, to] = edge.nodes;
        let is_junction = |node: usize| graph.degrees[node] > 2;
        if length < 0.3 * spacing && is_junction(from) && is_junction(to) && hubs.join(from, to) {
            stars[from].push(arm(edge.points.clone(), [false; 2], true));
            continue;
        }
        let count = (length / (PIECE * spacing)).round().max(1.0) as usize;
        let stretch = |start: f32, end: f32| {
            polygon::stretch(&edge.points, length * start / count as f32, length * end / count as f32)
        };
        // A line that runs off a sample that does not wrap goes on, so its end is a port too.
        let runs_off = |node: usize, point: Vec2| graph.degrees[node] == 1 && graph.leaves_page(point);
        let mut last = stretch(count as f32 - 0.5, count as f32);
        last.reverse();
        for (node, points) in [(from, stretch(0.0, 0.5)), (to, last)] {
            stars[node].push(Arm {
                nodes: [node; 2],
                ..arm(points.clone(), [runs_off(node, points[0]), true], is_junction(node))
            });
        }
        pieces.extend(
            (1..count).map(|k| piece(vec![arm(stretch(k as f32 - 0.5, k as f32 + 0.5), [true; 2], false)], spacing)),
        );
    }
    for nodes in hubs.members() {
        let mut arms: Vec<Arm> = nodes.iter().flat_map(|&node| std::mem::take(&mut stars[node])).collect();
        let Some(origin) = arms.first().map(|arm| arm.points[0]) else { continue };
        for arm in &mut arms {
            let shift =
                graph.extent.period().map_or(Vec2::ZERO, |period| whole_periods(origin - arm.points[0], period));
            arm.points.iter_mut().for_each(|point| *point += shift);
        }
        // Where a ring was opened to be cut, its two ends are one stretch again.
        if let ([first, second], 2) = (&arms[..], graph.degrees[nodes[0]])
            && first.colour == second.colour
        {
            let points = first.points.iter().rev().chain(&second.points[1..]).copied().collect();
            arms = vec![Arm { points, ports: [true; 2], ..first.clone() }];
        }
        pieces.push(piece(arms, spacing));
    }
    pieces
}

/// A piece of `arms`. Its body stops short of its ports, so that pieces that join do not count as touching.
fn piece(mut arms: Vec<Arm>, spacing: f32) -> Piece {
    let mark = |arm: &Arm, points: Vec<Vec2>| Mark::stroke(Polyline::open(points).path(), arm.width, arm.colour);
    let mut piece = Piece::new(arms.iter().map(|arm| mark(arm, arm.points.clone())).collect());
    arms.iter_mut().flat_map(|arm| &mut arm.points).for_each(|point| *point -= piece.centre);
    let trimmed = |arm: &Arm| {
        let length = polygon::length(&arm.points);
        let [start, end] =
            arm.ports.map(|port| if port { (0.4 * spacing + arm.width / 2.0).min(0.45 * length) } else { 0.0 });
        mark(arm, polygon::stretch(&arm.points, start, length - end))
    };
    piece.body = Body::of(&arms.iter().map(trimmed).collect::<Vec<_>>(), 0.03 * spacing);
    piece.arms = arms;
    piece
}

//! The lines of one cell as a graph that repeats, and the cell's outline along them if they are a net.

use glam::{Mat2, Vec2};

use super::content::Content;
use super::outline::{self, Link, Repeating, Way};
use crate::geom::{polygon, stats};
use crate::pattern::frozen::{Extent, Graph, Wire};

/// More segments than this are too many to cross with each other.
const MOST_SEGMENTS: usize = 4000;
/// A line is parted where it turns by more than this cosine, 25 degrees, since another may lie along it from there.
const CORNER: f32 = 0.9;

/// Lines from junction to junction.
pub struct Net {
    pub edges: Vec<Wire>,
    graph: Repeating,
}

impl Net {
    pub fn of(content: &Content) -> Option<Self> {
        if content.wires.iter().map(|wire| wire.points.len()).sum::<usize>() > MOST_SEGMENTS {
            return None;
        }
        // On a square, the cell is a tile like any other.
        let (basis, side) = (content.basis, content.side());
        let extent = Extent { size: Vec2::splat(side), wraps: true };
        let parted = content.wires.iter().flat_map(|wire| parted(wire, &content.wires));
        let squared = parted.map(|wire| mapped(wire, basis.inverse() * side, -content.origin, Vec2::ZERO));
        let once = Wire::distinct(Graph::of(squared.collect(), extent).wires, extent);
        let edges = Graph::of(once, extent).edges();
        let edges: Vec<Wire> =
            edges.into_iter().map(|edge| mapped(edge, basis / side, Vec2::ZERO, content.origin)).collect();

        let mut nodes: Vec<usize> = edges.iter().flat_map(|edge| edge.nodes).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let mut places = vec![None; nodes.len()];
        let mut links = vec![Vec::new(); nodes.len()];
        for (number, edge) in edges.iter().enumerate() {
            let [from, to] = edge.nodes.map(|node| nodes.partition_point(|&other| other < node));
            let [start, end] = [(from, edge.points[0]), (to, edge.points[edge.points.len() - 1])].map(|(node, tip)| {
                let place = *places[node]
                    .get_or_insert(content.origin + basis * (basis.inverse() * (tip - content.origin)).fract_gl());
                (basis.inverse() * (tip - place)).round().as_ivec2()
            });
            let cost = polygon::length(&edge.points);
            links[from].push(Link { to, shift: end - start, cost, name: 2 * number });
            links[to].push(Link { to: from, shift: start - end, cost, name: 2 * number + 1 });
        }
        Some(Self {
            edges,
            graph: Repeating { basis, places: places.into_iter().flatten().collect(), links, range: 2 },
        })
    }

    /// The sides of a cell that is fenced by lines, each with its pen; `None` if the lines fence none. Those lines are
    /// taken from `edges`.
    pub fn take_sides(&mut self) -> Option<Vec<Wire>> {
        /// Searches start from no more junctions than this.
        const STARTS: usize = 24;
        /// In cells: a shorter side is none.
        const SHORTEST: f32 = 0.02;
        let count = self.graph.places.len();
        let ways = self.graph.three_ways((0..count).step_by(count.div_ceil(STARTS).max(1)))?;
        let names = |way: &Way| way.steps.iter().map(|step| step.1.name / 2).collect::<Vec<_>>();
        let lines = ways.each_ref().map(|way| self.line(way));
        let wire = |(way, points): (usize, Vec<Vec2>)| {
            let longest = stats::least(names(&ways[way]), |&edge| -polygon::length(&self.edges[edge].points))?;
            Some(Wire { points, ..self.edges[longest].clone() })
        };
        let sides = outline::sides(lines, SHORTEST * self.graph.basis.determinant().sqrt());
        let sides: Vec<Wire> = sides.into_iter().map(wire).collect::<Option<_>>()?;
        let (used, mut numbers) = (ways.iter().flat_map(names).collect::<Vec<_>>(), 0..);
        self.edges.retain(|_| numbers.next().is_some_and(|number| !used.contains(&number)));
        Some(sides)
    }

    fn line(&self, way: &Way) -> Vec<Vec2> {
        let mut line = Vec::new();
        for (start, link) in &way.steps {
            let mut points = self.edges[link.name / 2].points.clone();
            if link.name % 2 == 1 {
                points.reverse();
            }
            let shift = self.graph.basis * (self.graph.basis.inverse() * (start - points[0])).round();
            line.push(*start);
            line.extend(points[1..points.len() - 1].iter().map(|point| point + shift));
        }
        line.push(way.end);
        line
    }
}

fn mapped(wire: Wire, map: Mat2, before: Vec2, after: Vec2) -> Wire {
    Wire { points: wire.points.iter().map(|&point| map * (point + before) + after).collect(), ..wire }
}

/// `wire` in pieces, between its corners and the places where any of `all` crosses it.
fn parted(wire: &Wire, all: &[Wire]) -> Vec<Wire> {
    let (points, distances) = (&wire.points, polygon::distances(&wire.points));
    let heading = |span: usize| (points[span + 1] - points[span]).normalize_or_zero();
    let corners = (1..points.len() - 1).filter(|&k| heading(k - 1).dot(heading(k)) < CORNER);
    let mut stops: Vec<f32> = corners.map(|k| distances[k]).chain([0.0, distances[points.len() - 1]]).collect();
    for (span, pair) in points.windows(2).enumerate() {
        let others = all.iter().flat_map(|other| other.points.windows(2));
        let across = others.filter(|other| heading(span).dot((other[1] - other[0]).normalize_or_zero()).abs() < CORNER);
        let crossings = across.filter_map(|other| polygon::crossing(pair[0], pair[1], other[0], other[1]));
        stops.extend(crossings.map(|(share, _)| distances[span] + share * pair[0].distance(pair[1])));
    }
    stops.sort_by(f32::total_cmp);
    stops.dedup_by(|later, earlier| *later - *earlier < 0.05 * wire.width);
    stops.windows(2).map(|pair| Wire { points: polygon::stretch(points, pair[0], pair[1]), ..wire.clone() }).collect()
}

//! Finds the outline of one cell of a repeat.
//!
//! Cells that tile by shifts alone meet in a network with two kinds of junction, `P` and `Q`, and three kinds of side.
//! So the outline is three ways from one `P` to three copies of one `Q`, and the best is the cheapest such three. On a net
//! they follow its lines; otherwise they follow the gaps between shapes, or the middle of the ink.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{IVec2, Mat2, Vec2};

use crate::geom::{polygon, raster, stats};

/// A graph that repeats. Shifts count the basis's two steps.
pub struct Repeating {
    pub basis: Mat2,
    pub places: Vec<Vec2>,
    /// From each node.
    pub links: Vec<Vec<Link>>,
    /// Ways stay within this many cells of their start.
    pub range: i32,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub to: usize,
    pub shift: IVec2,
    pub cost: f32,
    /// Whatever it stands for to the graph's maker.
    pub name: usize,
}

/// The links of one way, each with the place that it starts from; and where the way ends.
#[derive(Clone)]
pub struct Way {
    pub steps: Vec<(Vec2, Link)>,
    pub end: Vec2,
}

/// The cheapest ways from one node to every copy of every node.
struct Tree<'a> {
    graph: &'a Repeating,
    costs: Vec<f32>,
    before: Vec<Option<(usize, Link)>>,
}

impl Repeating {
    /// The three cheapest ways, from the best junction that a search from each of `starts` leads to.
    pub fn three_ways(&self, starts: impl IntoIterator<Item = usize>) -> Option<[Way; 3]> {
        /// The best `Q` for a `P` is taken as the next `P` this often.
        const SWAPS: usize = 3;
        let from = |start: usize| {
            let tree = Tree::of(self, start);
            let (cost, node, ends) = tree.best_ends()?;
            Some((cost, node, ends.map(|end| tree.way_to(node, end))))
        };
        let tries =
            starts.into_iter().flat_map(|start| std::iter::successors(from(start), |last| from(last.1)).take(SWAPS));
        stats::least(tries, |found| found.0).map(|found| found.2)
    }

    fn state(&self, node: usize, shift: IVec2) -> Option<usize> {
        let (side, cell) = (2 * self.range + 1, shift + self.range);
        (shift.abs().max_element() <= self.range).then(|| (cell.y * side + cell.x) as usize * self.places.len() + node)
    }

    fn node_and_shift(&self, state: usize) -> (usize, IVec2) {
        let (side, cell) = (2 * self.range + 1, (state / self.places.len()) as i32);
        (state % self.places.len(), IVec2::new(cell % side, cell / side) - self.range)
    }

    fn place(&self, state: usize) -> Vec2 {
        let (node, shift) = self.node_and_shift(state);
        self.places[node] + self.basis * shift.as_vec2()
    }
}

impl<'a> Tree<'a> {
    fn of(graph: &'a Repeating, start: usize) -> Self {
        let count = graph.places.len() * (2 * graph.range as usize + 1).pow(2);
        let mut tree = Self { graph, costs: vec![f32::INFINITY; count], before: vec![None; count] };
        let mut queue = BinaryHeap::from_iter(graph.state(start, IVec2::ZERO).map(|state| Reverse((0, state))));
        queue.iter().for_each(|Reverse((_, state))| tree.costs[*state] = 0.0);
        while let Some(Reverse((cost, state))) = queue.pop() {
            let ((node, shift), cost) = (graph.node_and_shift(state), f32::from_bits(cost));
            for link in graph.links[node].iter().filter(|_| cost == tree.costs[state]).collect::<Vec<_>>() {
                if let Some(next) = graph.state(link.to, shift + link.shift)
                    && cost + link.cost < tree.costs[next]
                {
                    (tree.costs[next], tree.before[next]) = (cost + link.cost, Some((state, *link)));
                    queue.push(Reverse((tree.costs[next].to_bits(), next)));
                }
            }
        }
        tree
    }

    /// The least cost of reaching three copies of one node that are corners of one cell; that node, and their shifts.
    fn best_ends(&self) -> Option<(f32, usize, [IVec2; 3])> {
        const SQUARE: [IVec2; 4] = [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y];
        let range = self.graph.range;
        let squares = raster::cells(IVec2::splat(2 * range)).map(|corner| SQUARE.map(|step| corner + step - range));
        let triples: Vec<[IVec2; 3]> =
            squares.flat_map(|square| (0..4).map(move |k| [0, 1, 2].map(|step| square[(k + step) % 4]))).collect();
        let cost = |node: usize, ends: [IVec2; 3]| {
            ends.iter().filter_map(|&end| self.graph.state(node, end)).map(|state| self.costs[state]).sum::<f32>()
        };
        let all = (0..self.graph.places.len()).flat_map(|node| triples.iter().map(move |&ends| (node, ends)));
        stats::least(all.map(|(node, ends)| (cost(node, ends), node, ends)), |found| found.0)
            .filter(|found| found.0.is_finite())
    }

    fn way_to(&self, node: usize, shift: IVec2) -> Way {
        let last = self.graph.state(node, shift).unwrap_or(0);
        let back = std::iter::successors(self.before[last], |(state, _)| self.before[*state]);
        let mut steps: Vec<(Vec2, Link)> = back.map(|(state, link)| (self.graph.place(state), link)).collect();
        steps.reverse();
        Way { steps, end: self.graph.place(last) }
    }
}

/// The sides of the cell that three `lines` from one point make, in turn from x towards y, each with the number of its
/// line. A line shorter than `shortest` is drawn together, which leaves four sides.
pub fn sides(mut lines: [Vec<Vec2>; 3], shortest: f32) -> Vec<(usize, Vec<Vec2>)> {
    let chord = |line: &[Vec2]| line[line.len() - 1] - line[0];
    let short = (0..3).find(|&k| polygon::length(&lines[k]) < shortest);
    if let Some(half) = short.map(|k| chord(&lines[k]) / 2.0) {
        for line in &mut lines {
            let last = line.len() - 1;
            line[0] += half;
            line[last] -= half;
        }
    }
    let (mut sides, mut at) = (Vec::new(), lines[0][0]);
    for k in (0..6).filter(|k| Some(k % 3) != short) {
        let mut line = lines[k % 3].clone();
        if k % 2 == 1 {
            line.reverse();
        }
        let shift = at - line[0];
        at += chord(&line);
        sides.push((k % 3, line.into_iter().map(|point| point + shift).collect::<Vec<Vec2>>()));
    }
    if polygon::area(&sides.iter().flat_map(|side| side.1.clone()).collect::<Vec<_>>()) < 0.0 {
        sides.reverse();
        sides.iter_mut().for_each(|side| side.1.reverse());
    }
    sides
}

/// The sides of the Voronoi cell of `centre` in the lattice of `basis`, which is reduced.
pub fn plain_sides(basis: Mat2, centre: Vec2) -> Vec<Vec<Vec2>> {
    /// As a share of the shortest step: a lattice with a shorter side than this is rectangular.
    const SHORTEST: f32 = 0.15;
    let (a, b) = (basis.x_axis, basis.y_axis * basis.x_axis.dot(basis.y_axis).signum());
    // The circumcentre of the triangle on `a` and `b`, and those of the three beside it.
    let corner = (a.perp() * b.length_squared() - b.perp() * a.length_squared()) / (2.0 * a.perp_dot(b));
    let lines = [a, b, a + b].map(|step| vec![corner, step - corner]);
    let found = sides(lines, SHORTEST * a.length());
    let middle = found.iter().map(|side| side.1[0]).sum::<Vec2>() / found.len() as f32;
    found.into_iter().map(|side| side.1.into_iter().map(|point| point - middle + centre).collect()).collect()
}

/// What is at one point of a drawing.
pub struct Probe {
    /// Tells apart the areas whose edges an outline should not cross.
    pub area: usize,
    /// The distance to the nearest such edge.
    pub clearance: f32,
    /// Whether the point is in a shape or on a line.
    pub is_taken: bool,
}

/// The sides of the cell whose outline keeps as clear of edges as it can.
pub fn clear_sides(basis: Mat2, origin: Vec2, probe: impl Fn(Vec2) -> Probe) -> Option<Vec<Vec<Vec2>>> {
    const PIXELS: i32 = 60;
    /// In cells of length: the cost of crossing an edge. A way through a shape costs this much for each unit.
    const CROSSING: f32 = 30.0;
    /// In cells: a way at this clearance costs twice as much as one in the open.
    const NEAR: f32 = 0.12;
    /// In cells: two junctions nearer than this are one.
    const ONE_JUNCTION: f32 = 0.16;
    let (size, side) = (IVec2::splat(PIXELS), basis.determinant().sqrt());
    let places: Vec<Vec2> = raster::cells(size).map(|cell| origin + basis * (cell.as_vec2() / PIXELS as f32)).collect();
    let probes: Vec<Probe> = places.iter().map(|&place| probe(place)).collect();
    let rate = |probe: &Probe| {
        1.0 + NEAR / (probe.clearance / side + 0.3 / PIXELS as f32) + if probe.is_taken { CROSSING * 10.0 } else { 0.0 }
    };
    let links_from = |(from, cell): (usize, IVec2)| {
        let link = |step: IVec2| {
            let (next, shift) = ((cell + step).rem_euclid(size), (cell + step).div_euclid(size));
            let to = (next.y * PIXELS + next.x) as usize;
            let length = (basis * step.as_vec2()).length() / side / PIXELS as f32;
            let crossing = if probes[from].area == probes[to].area { 0.0 } else { CROSSING };
            Link { to, shift, cost: length * rate(&probes[from]).midpoint(rate(&probes[to])) + crossing, name: 0 }
        };
        raster::cells(IVec2::splat(3)).map(|step| step - 1).filter(|&step| step != IVec2::ZERO).map(link).collect()
    };
    let links = raster::cells(size).enumerate().map(links_from).collect();
    let mut areas: Vec<usize> = probes.iter().map(|probe| probe.area).collect();
    areas.sort_unstable();
    areas.dedup();
    let clearest =
        |&area: &usize| stats::least((0..probes.len()).filter(|&k| probes[k].area == area), |&k| rate(&probes[k]));
    let starts: Vec<usize> = areas.iter().take(3).filter_map(clearest).collect();
    let ways = Repeating { basis, places, links, range: 1 }.three_ways(starts)?;
    let line = |way: Way| {
        let points: Vec<Vec2> = way.steps.iter().map(|step| step.0).chain([way.end]).collect();
        polygon::simplify(&points, 1.2 * side / PIXELS as f32)
    };
    Some(sides(ways.map(line), ONE_JUNCTION * side).into_iter().map(|side| side.1).collect())
}

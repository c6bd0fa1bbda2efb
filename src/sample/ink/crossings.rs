//! Follows strokes through the junctions of a skeleton, by good continuation.
//!
//! Where two strokes cross, their skeleton has two forks and a short bridge, which are made one hub. At each hub the
//! branches are paired, straightest first. Near a junction the skeleton is not the middle of any stroke, so that part
//! is dropped and later bridged.

use glam::{IVec2, Vec2};
use rustc_hash::FxHashMap;

use super::skeleton::Branch;
use crate::geom::{chain, polygon};

/// In pen widths: a branch to a tip that is shorter than this is a bump on the stroke's edge.
const SPUR: f32 = 1.3;
/// In pen widths: junctions nearer than the first are one. The bridge of a crossing at 12 degrees is the second.
const BRIDGES: [f32; 2] = [1.2, 10.0];
/// In pen widths: how much of a branch is dropped at a junction, and over how much more its heading is taken.
const DISTURBED: f32 = 1.0;
const HEADING_OVER: f32 = 4.0;
/// The cosine of the sharpest turn that a stroke takes through a junction.
const STRAIGHT_ON: f32 = 0.6;
/// The cosine within which two branches leave a fork together, as the sides of a sharp turn do.
const TOGETHER: f32 = 0.7;

/// The skeleton as a graph. Branch `k` has the ends `2 * k` and `2 * k + 1`.
struct Graph {
    branches: Vec<Branch>,
    /// The ends at each node.
    ends: FxHashMap<IVec2, Vec<usize>>,
    pen: f32,
}

/// The strokes in `branches`, drawn with a pen about `pen` pixels wide.
pub fn strokes(branches: Vec<Branch>, pen: f32) -> Vec<Vec<Vec2>> {
    let mut graph = Graph::of(branches, pen).without_spurs().with_runs_joined().with_crossings_merged();
    graph = graph.with_turns_doubled();
    graph.drop_disturbed();
    let offers = graph.ends.values().flat_map(|ends| graph.offers(ends)).collect();
    graph.chained(offers).into_iter().map(|branch| branch.points).collect()
}

impl Graph {
    fn of(branches: Vec<Branch>, pen: f32) -> Self {
        let mut ends: FxHashMap<IVec2, Vec<usize>> = FxHashMap::default();
        (0..2 * branches.len()).for_each(|end| ends.entry(branches[end / 2].nodes[end % 2]).or_default().push(end));
        Self { branches, ends, pen }
    }

    fn ends_at(&self, end: usize) -> &[usize] {
        &self.ends[&self.branches[end / 2].nodes[end % 2]]
    }

    /// In pen widths.
    fn length(&self, branch: usize) -> f32 {
        polygon::length(&self.branches[branch].points) / self.pen
    }

    /// The point `steps` pixels into a branch from `end`.
    fn point(&self, end: usize, steps: f32) -> Vec2 {
        let points = &self.branches[end / 2].points;
        let steps = (steps as usize).min(points.len() - 1);
        points[if end.is_multiple_of(2) { steps } else { points.len() - 1 - steps }]
    }

    /// The way into a branch from `end`.
    fn heading(&self, end: usize) -> Vec2 {
        (self.point(end, HEADING_OVER * self.pen + 2.0) - self.point(end, 0.0)).normalize_or_zero()
    }

    fn without_spurs(self) -> Self {
        let is_spur = |branch: usize| {
            let [a, b] = [0, 1].map(|end| self.ends_at(2 * branch + end).len());
            let is_eyelet = self.branches[branch].nodes[0] == self.branches[branch].nodes[1] && a > 2;
            (a.min(b) == 1 && a.max(b) > 2 && self.length(branch) < SPUR)
                || (is_eyelet && self.length(branch) < 3.0 * SPUR)
        };
        let kept =
            (0..self.branches.len()).filter(|&branch| !is_spur(branch)).map(|branch| self.branches[branch].clone());
        Self::of(kept.collect(), self.pen)
    }

    /// Makes one branch of any two that alone meet at a node.
    fn with_runs_joined(self) -> Self {
        let offers = self.ends.values().filter(|ends| ends.len() == 2).map(|ends| (0.0, ends[0], ends[1])).collect();
        Self::of(self.chained(offers), self.pen)
    }

    fn chained(&self, offers: Vec<(f32, usize, usize)>) -> Vec<Branch> {
        let joined = |chain: chain::Chain| {
            let mut points = Vec::new();
            for &entry in &chain.entries {
                let own = self.branches[entry / 2].points.iter();
                if entry.is_multiple_of(2) { points.extend(own) } else { points.extend(own.rev()) }
            }
            points.extend(chain.closed.then(|| points[0]));
            points.dedup();
            let ends = [chain.entries[0], chain.entries[chain.entries.len() - 1] ^ 1];
            Branch { points, nodes: ends.map(|end| self.branches[end / 2].nodes[end % 2]) }
        };
        chain::chains(&chain::pair_off(2 * self.branches.len(), offers)).into_iter().map(joined).collect()
    }

    /// Whether the other two branches at `end` both lead away from it, as from the stem of a Y.
    fn is_stem(&self, end: usize, least_cosine: f32) -> bool {
        let others = self.ends_at(end).iter().filter(|&&other| other != end);
        self.ends_at(end).len() == 3
            && others.map(|&other| -self.heading(other).dot(self.heading(end))).all(|on| on > least_cosine)
    }

    /// Makes one node of the two ends of each bridge, shortest first. A fork belongs to only one crossing.
    fn with_crossings_merged(self) -> Self {
        let mut bridges: Vec<usize> =
            (0..self.branches.len()).filter(|&branch| self.length(branch) < BRIDGES[1]).collect();
        bridges.retain(|&branch| self.ends_at(2 * branch).len() > 2 && self.ends_at(2 * branch + 1).len() > 2);
        bridges.sort_by(|&a, &b| self.length(a).total_cmp(&self.length(b)));
        let (mut hubs, mut is_bridge) = (FxHashMap::<IVec2, IVec2>::default(), vec![false; self.branches.len()]);
        let hub_of = |hubs: &FxHashMap<IVec2, IVec2>, node: IVec2| {
            std::iter::successors(Some(node), |node| hubs.get(node).copied().filter(|hub| hub != node))
                .last()
                .unwrap_or(node)
        };
        for branch in bridges {
            let (nodes, length) = (self.branches[branch].nodes, self.length(branch));
            // The shallower a crossing, the longer its bridge and the more nearly its strokes run along that.
            let least_cosine = 1.0 - 2.0 / (1.0 + length * length).max(2.0) - 0.1;
            let is_crossing =
                (0..2).all(|end| !hubs.contains_key(&nodes[end]) && self.is_stem(2 * branch + end, least_cosine));
            if length < BRIDGES[0] || is_crossing {
                let [a, b] = nodes.map(|node| hub_of(&hubs, node));
                hubs.extend([(a, a), (b, a)]);
                is_bridge[branch] = true;
            }
        }
        let kept = self.branches.into_iter().zip(is_bridge).filter(|(_, is_bridge)| !is_bridge);
        Self::of(
            kept.map(|(branch, _)| Branch { nodes: branch.nodes.map(|node| hub_of(&hubs, node)), ..branch }).collect(),
            self.pen,
        )
    }

    /// At a sharp turn the pen goes out along a stem and back. Gives both sides the stem, and the tip for their node.
    fn with_turns_doubled(mut self) -> Self {
        let is_turn = |&end: &usize| {
            self.ends_at(end ^ 1).len() == 1 && self.length(end / 2) < 2.0 * BRIDGES[1] && self.is_stem(end, TOGETHER)
        };
        let turns: Vec<usize> = (0..2 * self.branches.len()).filter(is_turn).collect();
        let mut is_spent = vec![false; self.branches.len()];
        for stem in turns {
            let sides: Vec<usize> = self.ends_at(stem).iter().copied().filter(|&end| end != stem).collect();
            let (tip, node) = (self.point(stem ^ 1, 0.0), self.branches[stem / 2].nodes[1 - stem % 2]);
            for side in sides {
                let branch = &mut self.branches[side / 2];
                branch.points.insert(if side.is_multiple_of(2) { 0 } else { branch.points.len() }, tip);
                branch.nodes[side % 2] = node;
            }
            is_spent[stem / 2] = true;
        }
        let kept = self.branches.into_iter().zip(is_spent).filter(|(_, is_spent)| !is_spent);
        Self::of(kept.map(|(branch, _)| branch).collect(), self.pen)
    }

    fn drop_disturbed(&mut self) {
        for branch in 0..self.branches.len() {
            let most = self.branches[branch].points.len().saturating_sub(2) / 3;
            let [start, end] = [0, 1].map(|end| {
                if self.ends_at(2 * branch + end).len() > 2 { ((DISTURBED * self.pen) as usize).min(most) } else { 0 }
            });
            let points = &mut self.branches[branch].points;
            *points = points[start..points.len() - end].to_vec();
        }
    }

    /// The pairs among `ends` that could be one stroke, and how far each is from straight.
    fn offers(&self, ends: &[usize]) -> Vec<(f32, usize, usize)> {
        /// A hub of more ends than this is a blot, through which nothing can be followed.
        const MOST_ENDS: usize = 16;
        let mut offers = Vec::new();
        for (k, &a) in ends.iter().enumerate().take(MOST_ENDS) {
            for &b in &ends[..k] {
                let straightness = -self.heading(a).dot(self.heading(b));
                let along = (self.heading(b) - self.heading(a)).normalize_or_zero();
                let aside = along.perp_dot(self.point(b, 0.0) - self.point(a, 0.0)).abs() / self.pen;
                if ends.len() == 2 || straightness > STRAIGHT_ON {
                    offers.push((1.0 - straightness + 0.1 * aside, a, b));
                }
            }
        }
        offers
    }
}

//! A bounding-volume hierarchy: a binary tree of boxes, for finding the first or the nearest of many things.
//!
//! Built from the top down by the binned surface-area heuristic (Wald, *On fast Construction of SAH-based Bounding
//! Volume Hierarchies*, 2007): of a few planes across the longest axis, take the one for which the sum over both
//! sides of box area times count is least.

use bytemuck::Zeroable;
use glam::{Vec3, Vec3A};
use rayon::prelude::*;
use smallvec::SmallVec;

/// Places tried for each split. More than this finds hardly better ones.
const BINS: usize = 8;
/// Fewer things than this are not worth another thread.
const WORTH_A_THREAD: usize = 4096;
/// Below this depth things are split by count, which bounds the recursion whatever their sizes.
const DEEPEST_HEURISTIC: u32 = 48;
/// Set in a child that is a thing's number, where otherwise it is a node's.
const LEAF: u32 = 1 << 31;

/// An upright box.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bounds {
    low: Vec3A,
    high: Vec3A,
}

/// A tree over things numbered from zero.
#[derive(Clone)]
pub struct Bvh {
    root: u32,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Zeroable)]
struct Node {
    corners: [[Vec3; 2]; 2],
    children: [u32; 2],
}

/// A child, with its box.
type Branch = (Bounds, u32);

impl Node {
    #[inline]
    fn branch(&self, side: usize) -> Branch {
        (Bounds { low: self.corners[side][0].into(), high: self.corners[side][1].into() }, self.children[side])
    }
}

impl Bounds {
    const EMPTY: Self = Self { low: Vec3A::MAX, high: Vec3A::MIN };

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points
            .into_iter()
            .fold(Self::EMPTY, |bounds, point| bounds.with(Self { low: point.into(), high: point.into() }))
    }

    fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        (self.low.cmple(other.high) & self.high.cmpge(other.low)).all()
    }

    fn centre(self) -> Vec3A {
        self.low.midpoint(self.high)
    }

    fn half_area(self) -> f32 {
        let size = (self.high - self.low).max(Vec3A::ZERO);
        size.x * size.y + size.y * size.z + size.z * size.x
    }

    /// How far along a ray it enters the box; infinite if it misses. `pace` is the inverse of its direction.
    #[inline]
    pub fn entry(self, origin: Vec3A, pace: Vec3A) -> f32 {
        // A ray along a wall of the box is taken to be inside it, whichever way rounding falls.
        const MARGIN: f32 = 1e-6;
        let (a, b) = ((self.low - origin - MARGIN) * pace, (self.high - origin + MARGIN) * pace);
        let (enters, leaves) = (a.min(b).max_element().max(0.0), a.max(b).min_element());
        if enters <= leaves { enters } else { f32::INFINITY }
    }

    #[inline]
    pub fn distance(self, point: Vec3A) -> f32 {
        point.clamp(self.low, self.high).distance(point)
    }
}

impl Bvh {
    /// A tree over the boxes of at least one thing.
    pub fn of(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        Self::over(boxes.into_iter().zip(0..).collect())
    }

    /// The same for `count` things, whose boxes are found on all threads.
    pub fn of_many(count: usize, bounds: impl Fn(usize) -> Bounds + Sync) -> Self {
        Self::over((0..count).into_par_iter().map(|thing| (bounds(thing), thing as u32)).collect())
    }

    fn over(mut things: Vec<(Bounds, u32)>) -> Self {
        // Zeroed memory is not touched until the thread that builds a node gets to it.
        let mut nodes = bytemuck::zeroed_vec(things.len() - 1);
        Self { root: build(&mut things, &mut nodes, 0, 0).1, nodes }
    }

    /// The thing of least `cost` below `limit`, and that cost. Nothing in a box may cost less than its `bound`.
    #[inline]
    pub fn least(
        &self,
        mut limit: f32,
        bound: impl Fn(Bounds) -> f32,
        cost: impl Fn(usize) -> Option<f32>,
    ) -> Option<(usize, f32)> {
        let (mut best, mut pending) = (None, SmallVec::<[(u32, f32); 64]>::new());
        pending.push((self.root, 0.0));
        while let Some((child, least)) = pending.pop() {
            if least >= limit {
                continue;
            }
            if child & LEAF != 0 {
                let thing = (child ^ LEAF) as usize;
                if let Some(cost) = cost(thing).filter(|&cost| cost < limit) {
                    (best, limit) = (Some((thing, cost)), cost);
                }
                continue;
            }
            let node = &self.nodes[child as usize];
            let bounds = node.corners.map(|[low, high]| bound(Bounds { low: low.into(), high: high.into() }));
            let nearer = usize::from(bounds[1] < bounds[0]);
            for side in [1 - nearer, nearer] {
                if bounds[side] < limit {
                    pending.push((node.children[side], bounds[side]));
                }
            }
        }
        best
    }

    /// Visits each thing whose box meets `bounds`.
    pub fn meeting(&self, bounds: Bounds, mut visit: impl FnMut(usize)) {
        let mut pending = SmallVec::<[u32; 64]>::from_slice(&[self.root]);
        while let Some(child) = pending.pop() {
            if child & LEAF != 0 {
                visit((child ^ LEAF) as usize);
                continue;
            }
            let halves = [0, 1].map(|side| self.nodes[child as usize].branch(side));
            pending.extend(halves.into_iter().filter(|half| half.0.meets(bounds)).map(|half| half.1));
        }
    }

    /// What `find` makes of each pair of things whose boxes meet, in an order that does not depend on the threads.
    /// Things that have the same number in `families` are not paired, and whole branches of one family cost nothing.
    pub fn pairs<T: Send>(&self, families: &[u32], find: impl Fn(usize, usize) -> Option<T> + Sync) -> Vec<T> {
        let family = |of_nodes: &[Option<u32>], child: u32| {
            if child & LEAF != 0 { Some(families[(child ^ LEAF) as usize]) } else { of_nodes[child as usize] }
        };
        // A node comes before all that are below it.
        let mut of_nodes = vec![None; self.nodes.len()];
        for (number, node) in self.nodes.iter().enumerate().rev() {
            let [left, right] = node.children.map(|child| family(&of_nodes, child));
            of_nodes[number] = left.filter(|_| left == right);
        }
        let are_kin = |a: u32, b: u32| family(&of_nodes, a).is_some_and(|own| family(&of_nodes, b) == Some(own));
        // The two things of a pair part at just one node.
        let across = |node: &Node| {
            let (mut found, mut pending) = (Vec::new(), SmallVec::<[[Branch; 2]; 32]>::new());
            pending.extend(Some([node.branch(0), node.branch(1)]).filter(|[a, b]| a.0.meets(b.0)));
            while let Some([a, b]) = pending.pop() {
                if are_kin(a.1, b.1) {
                    continue;
                }
                if a.1 & b.1 & LEAF != 0 {
                    found.extend(find((a.1 ^ LEAF) as usize, (b.1 ^ LEAF) as usize));
                    continue;
                }
                let is_first_split = b.1 & LEAF != 0 || (a.1 & LEAF == 0 && a.0.half_area() > b.0.half_area());
                let (split, kept) = if is_first_split { (a, b) } else { (b, a) };
                for half in [0, 1].map(|side| self.nodes[split.1 as usize].branch(side)) {
                    if half.0.meets(kept.0) {
                        pending.push([half, kept]);
                    }
                }
            }
            found
        };
        self.nodes.par_iter().flat_map_iter(across).collect()
    }
}

/// Fills `nodes`, the first of which has the number `first`, and returns the box round `things` and their root.
fn build(things: &mut [(Bounds, u32)], nodes: &mut [Node], first: u32, depth: u32) -> (Bounds, u32) {
    let Some((node, below)) = nodes.split_first_mut() else { return (things[0].0, things[0].1 | LEAF) };
    let count = things.len();
    let middle = (count > 2 && depth < DEEPEST_HEURISTIC).then(|| partition(things)).flatten().unwrap_or(count / 2);
    let ((left, right), (left_nodes, right_nodes)) = (things.split_at_mut(middle), below.split_at_mut(middle - 1));
    let mut build_left = || build(left, left_nodes, first + 1, depth + 1);
    let mut build_right = || build(right, right_nodes, first + middle as u32, depth + 1);
    let (left, right) =
        if count < WORTH_A_THREAD { (build_left(), build_right()) } else { rayon::join(build_left, build_right) };
    let corners = [left.0, right.0].map(|bounds| [bounds.low.into(), bounds.high.into()]);
    *node = Node { corners, children: [left.1, right.1] };
    (left.0.with(right.0), first)
}

/// Moves the things on one side of the best plane to the front, and counts them; `None` if no plane parts them.
fn partition(things: &mut [(Bounds, u32)]) -> Option<usize> {
    let centres = Bounds::around(things.iter().map(|thing| thing.0.centre().into()));
    let axis = (centres.high - centres.low).max_position();
    let (start, per_unit) = (centres.low[axis], BINS as f32 / (centres.high - centres.low)[axis]);
    let bin_of = |bounds: Bounds| (((bounds.centre()[axis] - start) * per_unit) as usize).min(BINS - 1);
    let mut bins = [(Bounds::EMPTY, 0); BINS];
    for &(bounds, _) in things.iter() {
        let bin = &mut bins[bin_of(bounds)];
        *bin = (bin.0.with(bounds), bin.1 + 1);
    }
    let mut costs = [0.0; BINS];
    let (mut before, mut after) = ((Bounds::EMPTY, 0), (Bounds::EMPTY, 0));
    for plane in 1..BINS {
        before = (before.0.with(bins[plane - 1].0), before.1 + bins[plane - 1].1);
        after = (after.0.with(bins[BINS - plane].0), after.1 + bins[BINS - plane].1);
        costs[plane] += before.0.half_area() * before.1 as f32;
        costs[BINS - plane] += after.0.half_area() * after.1 as f32;
    }
    let plane = super::stats::least(1..BINS, |&plane| costs[plane])?;
    let mut count = 0;
    for k in 0..things.len() {
        if bin_of(things[k].0) < plane {
            things.swap(count, k);
            count += 1;
        }
    }
    (1..things.len()).contains(&count).then_some(count)
}

//! Takes out the slivers that cross in a finished solid, by collapsing or flipping an edge of each.
//!
//! A triangle that is far thinner than it is long can be turned over by a small difference between the ways in which its corners
//! were moved. No change of height cures that.

use glam::Vec3;
use smallvec::SmallVec;

use super::crossings::{self, cross};
use super::edges::Edge;
use super::stitch::Body;
use crate::geom::bvh::Bounds;
use crate::geom::stats;
use crate::surface::{self, Face, NONE};

/// Triangles with their new corners. One that goes has the same vertex thrice, until the body is tidied.
pub type Change = Vec<(u32, [u32; 3])>;

pub struct Mender<'a> {
    pub body: &'a mut Body,
    /// The triangles at each vertex.
    fans: Vec<SmallVec<[u32; 6]>>,
    /// How far the surface may move.
    pub leeway: f32,
}

pub fn is_gone([a, b, _]: [u32; 3]) -> bool {
    a == b
}

/// The lengths of the edges of a triangle, and its breadth across the longest.
pub fn shape(body: &Body, corners: [u32; 3]) -> (Vec3, f32) {
    let [a, b, c] = corners.map(|vertex| body.positions[vertex as usize]);
    let lengths = Vec3::new(a.distance(b), b.distance(c), c.distance(a));
    (lengths, (b - a).cross(c - a).length() / lengths.max_element().max(f32::MIN_POSITIVE))
}

/// Parts those of the `pairs` of triangles that it can. Returns the vertices round what it changed.
fn mend(body: &mut Body, pairs: &[[u32; 2]], leeway: f32) -> Vec<u32> {
    let (mut mender, mut changed) = (Mender::of(body, leeway), Vec::new());
    for &pair in pairs {
        if let Some(change) = mender.are_crossed(pair).then(|| mender.best_change(pair)).flatten() {
            changed.extend(change.iter().flat_map(|(_, corners)| corners));
            mender.apply(change);
        }
    }
    changed
}

/// Mends `body` until nothing crosses, or nothing more can be done. `lower` may move the vertices of the pairs that are left
/// after a round, and marks all that it moved. Pairs that are `let_be` do not count. Returns a place that still crosses.
pub fn uncross(
    body: &mut Body,
    tolerance: f32,
    let_be: impl Fn(&Body, [u32; 2]) -> bool,
    mut lower: impl FnMut(&mut Body, &[[u32; 2]], &mut [bool]),
) -> Option<Vec3> {
    const MOST_ROUNDS: u8 = 16;
    let (mut suspects, mut place): (Vec<u32>, _) = ((0..body.triangles.len() as u32).collect(), None);
    for round in 0..=MOST_ROUNDS {
        let mut pairs = crossings::among(body, &suspects);
        pairs.retain(|&pair| !let_be(body, pair));
        place = pairs.first().map(|pair| body.positions[body.triangles[pair[0] as usize][0] as usize]);
        if pairs.is_empty() || round == MOST_ROUNDS {
            break;
        }
        let mut is_changed = vec![false; body.positions.len()];
        let leeway = tolerance * f32::from(1 + round / 2);
        mend(body, &pairs, leeway).into_iter().for_each(|vertex| is_changed[vertex as usize] = true);
        pairs.retain(|pair| cross(&body.positions, pair.map(|triangle| body.triangles[triangle as usize])));
        pairs
            .iter()
            .flatten()
            .flat_map(|&own| body.triangles[own as usize])
            .for_each(|own| is_changed[own as usize] = true);
        // What one change leaves, the next may take.
        if round > 0 && !pairs.is_empty() {
            lower(body, &pairs, &mut is_changed);
        }
        suspects = crossings::near(body, &is_changed);
    }
    body.retain(|body, triangle| !is_gone(body.triangles[triangle]));
    place
}

/// Takes out each triangle that is thinner than `least`. Once it is rounded, its middle corner could be on either side of it.
pub fn drop_slivers(body: &mut Body, least: f32) {
    const ROUNDS: u8 = 3;
    let is_thin = |body: &Body, corners: [u32; 3]| !is_gone(corners) && shape(body, corners).1 < least;
    let slivers: Vec<u32> = (0..).zip(&body.triangles).filter(|own| is_thin(body, *own.1)).map(|own| own.0).collect();
    if slivers.is_empty() {
        return;
    }
    let mut mender = Mender::of(body, 4.0 * least);
    for &sliver in (0..ROUNDS).flat_map(|_| &slivers) {
        let corners = Some(mender.corners(sliver)).filter(|&corners| is_thin(mender.body, corners));
        let Some((corners, lengths)) = corners.map(|own| (own, shape(mender.body, own).0)) else { continue };
        let [from, to] = [0, 1].map(|step| corners[(lengths.min_position() + step) % 3]);
        let changes =
            [mender.flip(sliver, lengths.max_position()), mender.collapse(from, to), mender.collapse(to, from)];
        let helps = |(change, moved): &(Change, f32)| {
            let before = change.iter().filter(|own| is_thin(mender.body, mender.corners(own.0))).count();
            let after = change.iter().filter(|own| is_thin(mender.body, own.1)).count();
            *moved <= mender.leeway && after < before && !mender.folds(change)
        };
        if let Some((change, _)) = changes.into_iter().flatten().find(helps) {
            mender.apply(change);
        }
    }
    body.retain(|body, triangle| !is_gone(body.triangles[triangle]));
}

/// Takes out the vertices of `body` that make it differ by no more than about `tolerance`.
pub fn simplify(body: &mut Body, tolerance: f32) {
    const ROUNDS: u8 = 6;
    let mut mender = Mender::of(body, tolerance / 2.0);
    for _ in 0..ROUNDS {
        // The neighbours of one that goes stay for this round, so that errors do not heap up.
        let mut is_held = vec![false; mender.fans.len()];
        for from in 0..mender.fans.len() as u32 {
            let neighbours = if is_held[from as usize] { continue } else { mender.neighbours(from) };
            let changes =
                neighbours.iter().filter(|&&to| to != from).filter_map(|&to| Some((to, mender.collapse(from, to)?)));
            let changes = changes.filter(|(_, (change, moved))| *moved <= mender.leeway && !mender.folds(change));
            let length = |to: u32| mender.body.positions[to as usize].distance(mender.body.positions[from as usize]);
            if let Some((_, (change, _))) = stats::least(changes, |&(to, _)| length(to)) {
                neighbours.into_iter().for_each(|vertex| is_held[vertex as usize] = true);
                mender.apply(change);
            }
        }
    }
    body.retain(|body, triangle| !is_gone(body.triangles[triangle]));
}

impl<'a> Mender<'a> {
    pub fn of(body: &'a mut Body, leeway: f32) -> Self {
        let mut fans = vec![SmallVec::new(); body.positions.len()];
        for (triangle, corners) in (0..).zip(&body.triangles).filter(|(_, corners)| !is_gone(**corners)) {
            corners.iter().for_each(|&vertex| fans[vertex as usize].push(triangle));
        }
        Self { body, fans, leeway }
    }

    pub fn corners(&self, triangle: u32) -> [u32; 3] {
        self.body.triangles[triangle as usize]
    }

    fn places(&self, corners: [u32; 3]) -> [Vec3; 3] {
        corners.map(|vertex| self.body.positions[vertex as usize])
    }

    fn are_crossed(&self, pair: [u32; 2]) -> bool {
        cross(&self.body.positions, pair.map(|triangle| self.corners(triangle)))
    }

    fn neighbours(&self, vertex: u32) -> SmallVec<[u32; 16]> {
        let mut all: SmallVec<_> = self.fans[vertex as usize].iter().flat_map(|&own| self.corners(own)).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The change that leaves fewest crossings round `pair`, if that is fewer than now; and of those, that which moves least.
    fn best_change(&self, pair: [u32; 2]) -> Option<Change> {
        let edges = pair.into_iter().flat_map(|own| [0, 1, 2].map(|k| (own, k)));
        let changes = edges.flat_map(|(triangle, k)| {
            let [from, to] = [k, (k + 1) % 3].map(|k| self.corners(triangle)[k]);
            [self.collapse(from, to), self.collapse(to, from), self.flip(triangle, k)]
        });
        let changes = changes.flatten().filter(|(change, moved)| *moved <= self.leeway && !self.folds(change));
        let judged = changes.map(|(change, moved)| (self.gain(&change, pair), moved, change));
        judged.filter(|own| own.0 > 0).min_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1))).map(|own| own.2)
    }

    /// Moves the vertex `from` onto `to`, with how far the surface then is from where that was. `None` if it would be pinched.
    pub fn collapse(&self, from: u32, to: u32) -> Option<(Change, f32)> {
        /// A hub has too many triangles to be worth moving.
        const BUSIEST: usize = 24;
        let fan = Some(&self.fans[from as usize]).filter(|fan| fan.len() <= BUSIEST)?;
        let (own, theirs) = (self.neighbours(from), self.neighbours(to));
        // The ends themselves, and the two across the edge.
        (own.iter().filter(|vertex| theirs.contains(vertex)).count() == 4 && own.len() + theirs.len() > 8)
            .then_some(())?;
        let moved = |corners: [u32; 3]| {
            if corners.contains(&to) { [to; 3] } else { corners.map(|it| if it == from { to } else { it }) }
        };
        let change: Change = fan.iter().map(|&triangle| (triangle, moved(self.corners(triangle)))).collect();
        let point = self.body.positions[from as usize];
        let distance = |&(_, corners): &(u32, [u32; 3])| {
            let corners @ [a, b, c] = self.places(corners);
            let face = Face { corners, normal: (b - a).cross(c - a).try_normalize()?, across: [NONE; 3], part: 0 };
            Some(surface::nearest_in(&face, point).distance(point))
        };
        let (distance, end) =
            (change.iter().filter_map(distance).fold(f32::MAX, f32::min), self.body.positions[to as usize]);
        let swing = fan.iter().map(|&triangle| self.swing(self.corners(triangle), end)).fold(0.0, f32::max);
        Some((change, distance.max(swing)))
    }

    /// Turns edge `k` of `triangle` to join the corners across it, with the distance between the old edge and the new.
    pub fn flip(&self, triangle: u32, k: usize) -> Option<(Change, f32)> {
        let [a, b, c] = [0, 1, 2].map(|step| self.corners(triangle)[(k + step) % 3]);
        let other = *self.fans[a as usize].iter().find(|&&own| own != triangle && self.corners(own).contains(&b))?;
        let d = self
            .corners(other)
            .into_iter()
            .find(|&own| own != a && own != b)
            .filter(|d| !self.neighbours(c).contains(d))?;
        let ([from, to, start], end) = (self.places([a, b, c]), self.body.positions[d as usize]);
        let from_edge = |apex: Vec3| Edge::new([from, to], Vec3::ZERO).distance(apex);
        let fold = self.swing([a, b, c], end).max(self.swing([a, b, d], start));
        Some((vec![(triangle, [c, a, d]), (other, [d, b, c])], from_edge(start).min(from_edge(end)).min(fold)))
    }

    /// How far `point` is from the plane of a triangle. That of a sliver is unsure, and counts for less.
    fn swing(&self, corners: [u32; 3], point: Vec3) -> f32 {
        let [a, b, c] = self.places(corners);
        let (normal, longest) = ((b - a).cross(c - a), a.distance(b).max(b.distance(c)).max(c.distance(a)));
        (point - a).dot(normal).abs() / normal.length().max(self.leeway * longest).max(f32::MIN_POSITIVE)
    }

    /// Whether `change` would make a triangle that has some breadth face away from all those that it replaces, or one with none.
    pub fn folds(&self, change: &Change) -> bool {
        let normal = |corners: [u32; 3]| {
            let [a, b, c] = self.places(corners);
            ((b - a).cross(c - a), a.distance(b).max(b.distance(c)).max(c.distance(a)))
        };
        let folds = |&(triangle, corners): &(u32, [u32; 3])| {
            let ((new, length), (old, old_length)) = (normal(corners), normal(self.corners(triangle)));
            let is_broad = |normal: Vec3, length: f32| normal.length() > 0.25 * self.leeway * length;
            let is_turned = || match is_broad(old, old_length) {
                true => new.dot(old) < 0.0,
                false => {
                    is_broad(new, length) && change.iter().all(|own| normal(self.corners(own.0)).0.dot(new) <= 0.0)
                }
            };
            new == Vec3::ZERO || is_turned()
        };
        change.iter().filter(|(_, corners)| !is_gone(*corners)).any(folds)
    }

    /// How many fewer crossings there would be after `change`, among the triangles round it and round `pair`.
    fn gain(&self, change: &Change, pair: [u32; 2]) -> isize {
        let vertices = change.iter().map(|own| own.0).chain(pair).flat_map(|own| self.corners(own));
        let bounds = Bounds::around(change.iter().flat_map(|own| self.places(self.corners(own.0))));
        let fans = vertices.flat_map(|vertex| self.fans[vertex as usize].iter().copied());
        let mut others: Vec<u32> = fans.filter(|&own| change.iter().all(|changed| changed.0 != own)).collect();
        others.sort_unstable();
        others.dedup();
        others.retain(|&own| Bounds::around(self.places(self.corners(own))).meets(bounds));
        let count = |own: Vec<[u32; 3]>| {
            let crossed = |(k, &corners): (usize, &[u32; 3])| {
                let rest = own[..k].iter().copied().chain(others.iter().map(|&other| self.corners(other)));
                rest.filter(|&other| cross(&self.body.positions, [corners, other])).count()
            };
            own.iter().enumerate().map(crossed).sum::<usize>() as isize
        };
        count(change.iter().map(|own| self.corners(own.0)).collect()) - count(change.iter().map(|own| own.1).collect())
    }

    pub fn apply(&mut self, change: Change) {
        for (triangle, corners) in change {
            self.corners(triangle)
                .into_iter()
                .for_each(|vertex| self.fans[vertex as usize].retain(|own| *own != triangle));
            corners.iter().filter(|_| !is_gone(corners)).for_each(|&vertex| self.fans[vertex as usize].push(triangle));
            self.body.triangles[triangle as usize] = corners;
        }
    }
}

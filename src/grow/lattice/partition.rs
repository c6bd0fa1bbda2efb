//! Shares the vertices of a fine mesh among centres: a Voronoi diagram on the surface.
//!
//! Fronts spread from the centres as in Dijkstra's method, each carrying its offset from its centre, so that distances
//! are straight ones and not those along edges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{Mat2, Vec2};
use rayon::prelude::*;

use super::fine_mesh::FineMesh;
use super::warp::Warp;
use crate::geom::grid::Grid;
use crate::geom::site::Pose;

const NOBODY: u32 = u32::MAX;

/// A point near a vertex, with a frame and a size. It may lie beyond a border.
#[derive(Clone, Copy)]
pub struct Centre {
    pub vertex: u32,
    /// That vertex, from the centre.
    pub pose: Pose,
    /// Domain units per sample unit.
    pub scale: f32,
    pub warp: Warp,
}

/// A centre's hold on one vertex.
#[derive(Clone, Copy)]
pub struct Claim {
    pub owner: u32,
    pub distance: f32,
    /// The vertex, from the owner.
    pub pose: Pose,
}

/// One centre from another whose ground touches its own.
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub centre: u32,
    pub pose: Pose,
}

pub struct Partition<'a> {
    pub mesh: &'a FineMesh,
    /// From an offset in sample units to one whose length is the distance.
    pub metric: Mat2,
    pub centres: Vec<Centre>,
    pub claims: Vec<Claim>,
}

impl Claim {
    pub fn is_held(&self) -> bool {
        self.owner != NOBODY
    }
}

impl<'a> Partition<'a> {
    pub fn new(mesh: &'a FineMesh, metric: Mat2) -> Self {
        let free = Claim { owner: NOBODY, distance: f32::INFINITY, pose: Pose::shifted(Vec2::ZERO) };
        Self { mesh, metric, centres: Vec::new(), claims: vec![free; mesh.sites.len()] }
    }

    /// All of `mesh`, shared among `centres`. The ground of each is connected, and some may have none.
    pub fn of(mesh: &'a FineMesh, metric: Mat2, centres: Vec<Centre>) -> Self {
        let mut partition = Self { centres, ..Self::new(mesh, metric) };
        let (mut is_settled, mut queue) = (vec![false; mesh.sites.len()], BinaryHeap::new());
        for (owner, centre) in (0..).zip(partition.centres.clone()) {
            queue.extend(partition.offer(centre.vertex, owner, centre.pose));
        }
        while let Some(Reverse((_, vertex))) = queue.pop() {
            if std::mem::replace(&mut is_settled[vertex as usize], true) {
                continue;
            }
            let Claim { owner, pose, .. } = partition.claims[vertex as usize];
            for edge in mesh.edges[mesh.round(vertex)].iter().filter(|edge| !is_settled[edge.to as usize]) {
                queue.extend(partition.offer(edge.to, owner, pose.then(edge.pose)));
            }
        }
        partition
    }

    /// Adds `centre`, which takes what it is nearest to within `reach`.
    pub fn add(&mut self, centre: Centre, reach: f32) {
        let (owner, mesh) = (self.centres.len() as u32, self.mesh);
        self.centres.push(centre);
        let mut queue = BinaryHeap::from_iter(self.offer(centre.vertex, owner, centre.pose));
        while let Some(Reverse((_, vertex))) = queue.pop() {
            let Claim { pose, distance, .. } = self.claims[vertex as usize];
            for edge in mesh.edges[mesh.round(vertex)].iter().filter(|_| distance < reach) {
                if self.claims[edge.to as usize].owner != owner {
                    queue.extend(self.offer(edge.to, owner, pose.then(edge.pose)));
                }
            }
        }
    }

    /// Numbers the centres so that neighbours are near in memory too.
    pub fn sorted(mut self) -> Self {
        /// In the first centre's distances: the side of the boxes that they are sorted by, which matters little.
        const BOX: f32 = 4.0;
        let side = self.centres.first().map_or(1.0, |first| BOX * first.scale / self.metric.determinant().sqrt());
        let positions = self.centres.par_iter().map(|centre| self.mesh.sites[centre.vertex as usize].position);
        let (order, mut numbers) = (Grid::sorted(side, None, positions).1, vec![0; self.centres.len()]);
        (0..).zip(&order).for_each(|(new, &old)| numbers[old as usize] = new);
        self.centres = order.into_iter().map(|old| self.centres[old as usize]).collect();
        self.claims
            .iter_mut()
            .filter(|claim| claim.is_held())
            .for_each(|claim| claim.owner = numbers[claim.owner as usize]);
        self
    }

    /// Gives `vertex` to `owner` if that is nearer than its own, and then returns its entry for a queue.
    #[inline]
    fn offer(&mut self, vertex: u32, owner: u32, pose: Pose) -> Option<Reverse<(u32, u32)>> {
        let distance = self.regular(owner, pose.offset).length();
        let is_nearer = distance < self.claims[vertex as usize].distance;
        if is_nearer {
            self.claims[vertex as usize] = Claim { owner, distance, pose };
        }
        is_nearer.then_some(Reverse((distance.to_bits(), vertex)))
    }

    /// An offset from a centre, under the metric.
    #[inline]
    pub fn regular(&self, centre: u32, offset: Vec2) -> Vec2 {
        let centre = &self.centres[centre as usize];
        self.metric * centre.warp.straightened(offset) / centre.scale
    }

    /// The owner at the far end of `edge`, from the owner of `vertex` at its near end.
    pub fn across(&self, vertex: u32, edge: usize) -> Neighbour {
        let edge = &self.mesh.edges[edge];
        let (here, there) = (&self.claims[vertex as usize], &self.claims[edge.to as usize]);
        Neighbour { centre: there.owner, pose: here.pose.then(edge.pose).then(there.pose.inverse()) }
    }

    /// For each centre, the edges that leave its ground, each with the vertex that it starts from.
    pub fn exits(&self) -> Vec<Vec<(u32, usize)>> {
        let mut exits = vec![Vec::new(); self.centres.len()];
        for (vertex, claim) in (0..).zip(&self.claims).filter(|(_, claim)| claim.is_held()) {
            let leaves = |&edge: &usize| {
                let other = &self.claims[self.mesh.edges[edge].to as usize];
                other.is_held() && other.owner != claim.owner
            };
            exits[claim.owner as usize].extend(self.mesh.round(vertex).filter(leaves).map(|edge| (vertex, edge)));
        }
        exits
    }

    /// For each centre, its neighbours, each by the shortest way to it.
    pub fn neighbours(&self) -> Vec<Vec<Neighbour>> {
        let nearest = |exits: Vec<(u32, usize)>| {
            let way = |(vertex, edge): (u32, usize)| {
                let far = self.mesh.edges[edge].to as usize;
                (self.claims[vertex as usize].distance + self.claims[far].distance, self.across(vertex, edge))
            };
            let mut ways: Vec<(f32, Neighbour)> = exits.into_iter().map(way).collect();
            ways.sort_by(|a, b| a.1.centre.cmp(&b.1.centre).then(a.0.total_cmp(&b.0)));
            ways.dedup_by_key(|way| way.1.centre);
            ways.into_iter().map(|way| way.1).collect()
        };
        self.exits().into_par_iter().map(nearest).collect()
    }
}

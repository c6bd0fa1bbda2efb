//! A surface in triangles that are each wholly in or out of the ink.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geom::sets::Sets;
use crate::surface::NONE;

#[derive(Clone, Copy)]
pub struct Tile {
    pub corners: [u32; 3],
    /// The face of the model that it lies in.
    pub face: u32,
    /// A bit for each level whose ink covers it.
    pub levels: u32,
}

pub struct Mosaic {
    pub points: Vec<Vec3>,
    pub tiles: Vec<Tile>,
}

/// The corner after `corner`, where those of triangle `t` are numbered from `3 t`. An edge has the number of its start.
pub fn next(corner: usize) -> usize {
    corner - corner % 3 + (corner + 1) % 3
}

/// For each edge of `triangles`, the one that runs back along it; or [`NONE`] unless there is just one.
pub fn across(triangles: &[[u32; 3]]) -> Vec<u32> {
    let points = triangles.as_flattened();
    let named = |edge: usize| (unordered([points[edge], points[next(edge)]]), edge as u32);
    let mut edges: Vec<([u32; 2], u32)> = (0..points.len()).map(named).collect();
    edges.par_sort_unstable();
    let mut across = vec![NONE; points.len()];
    for same in edges.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, a), (_, b)] = same
            && points[a as usize] != points[b as usize]
        {
            (across[a as usize], across[b as usize]) = (b, a);
        }
    }
    across
}

pub fn unordered([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Tile {
    pub fn edge(&self, k: usize) -> [u32; 2] {
        [self.corners[k], self.corners[(k + 1) % 3]]
    }
}

impl Mosaic {
    pub fn places<const N: usize>(&self, points: [u32; N]) -> [Vec3; N] {
        points.map(|point| self.points[point as usize])
    }

    pub fn area(&self, tile: &Tile) -> f64 {
        let [a, b, c] = self.places(tile.corners);
        f64::from((b - a).cross(c - a).length()) / 2.0
    }

    pub fn length(&self, edge: [u32; 2]) -> f32 {
        let [a, b] = self.places(edge);
        a.distance(b)
    }

    /// Each edge between two tiles, once from either side: its own tile, its number there, and the other tile.
    pub fn joints(&self) -> impl Iterator<Item = (usize, usize, usize)> + Clone + use<> {
        let across = across(&self.tiles.iter().map(|tile| tile.corners).collect::<Vec<_>>());
        let paired = across.into_iter().enumerate().filter(|&(_, other)| other != NONE);
        paired.map(|(edge, other)| (edge / 3, edge % 3, other as usize / 3))
    }

    /// Gives each patch of like tiles that is narrower than `width` to the broadest patch beside it.
    pub fn absorb_slivers(&mut self, width: f32) {
        let (joints, mut sets) = (self.joints(), Sets::new(self.tiles.len()));
        let (alike, unlike): (Vec<_>, Vec<_>) =
            joints.partition(|&(tile, _, other)| self.tiles[tile].levels == self.tiles[other].levels);
        for (tile, _, other) in alike {
            sets.join(tile, other);
        }
        let patches: Vec<usize> = (0..self.tiles.len()).map(|tile| sets.find(tile)).collect();
        let (mut areas, mut rims) = (vec![0.0; patches.len()], vec![0.0; patches.len()]);
        self.tiles.iter().zip(&patches).for_each(|(tile, &patch)| areas[patch] += self.area(tile));
        for &(tile, k, _) in &unlike {
            rims[patches[tile]] += f64::from(self.length(self.tiles[tile].edge(k)));
        }
        let breadth = |patch: usize| 2.0 * areas[patch] / rims[patch];
        let mut hosts: Vec<usize> = (0..patches.len()).collect();
        for (patch, other) in unlike.into_iter().map(|(tile, _, other)| (patches[tile], patches[other])) {
            if breadth(patch) < f64::from(width) && breadth(other) > breadth(hosts[patch]) {
                hosts[patch] = other;
            }
        }
        let levels: Vec<u32> = patches.iter().map(|&patch| self.tiles[hosts[patch]].levels).collect();
        self.tiles.iter_mut().zip(levels).for_each(|(tile, levels)| tile.levels = levels);
    }

    /// Each edge of the tiles that have any of `levels`, once and in order, with one of its faces.
    pub fn edges(&self, levels: u32) -> Vec<([u32; 2], u32)> {
        let tiles = self.tiles.iter().filter(|tile| tile.levels & levels != 0);
        let mut edges: Vec<([u32; 2], u32)> =
            tiles.flat_map(|tile| [0, 1, 2].map(|k| (unordered(tile.edge(k)), tile.face))).collect();
        edges.par_sort_unstable();
        edges.dedup_by_key(|edge| edge.0);
        edges
    }

    /// For each point of the tiles that have any of `levels`, one of its faces; and for the rest, [`NONE`].
    pub fn faces(&self, levels: u32) -> Vec<u32> {
        let mut faces = vec![NONE; self.points.len()];
        for tile in self.tiles.iter().filter(|tile| tile.levels & levels != 0) {
            tile.corners.iter().for_each(|&point| faces[point as usize] = tile.face);
        }
        faces
    }

    /// Halves the edges of the tiles that have any of `levels`, until none is longer than `longest`.
    pub fn shorten(&mut self, levels: u32, longest: f32) {
        while !self.split(levels, |own, edge, _| (own.length(edge) > longest).then_some(0.5)).is_empty() {}
    }

    /// Splits those edges at whatever share of the way `choose` gives for an edge and its face. Returns the edge and the face
    /// of each new point.
    pub fn split(
        &mut self,
        levels: u32,
        choose: impl Fn(&Self, [u32; 2], u32) -> Option<f32> + Sync,
    ) -> Vec<([u32; 2], u32)> {
        let chosen = |(edge, face): ([u32; 2], u32)| Some((edge, face, choose(self, edge, face)?));
        let chosen: Vec<([u32; 2], u32, f32)> = self.edges(levels).into_par_iter().filter_map(chosen).collect();
        let mut is_end = vec![false; self.points.len()];
        chosen.iter().flat_map(|own| own.0).for_each(|point| is_end[point as usize] = true);
        let mut middles = FxHashMap::default();
        for &(edge, _, share) in &chosen {
            let [from, to] = self.places(edge);
            middles.insert(edge, self.points.len() as u32);
            self.points.push(from + (to - from) * share);
        }
        let mut pending = std::mem::take(&mut self.tiles);
        pending.reverse();
        while let Some(tile) = pending.pop() {
            let may_be_split = |&k: &usize| tile.edge(k).iter().all(|&end| is_end.get(end as usize) == Some(&true));
            let split = (0..3).filter(may_be_split).filter_map(|k| Some((k, *middles.get(&unordered(tile.edge(k)))?)));
            let length = |&(k, _): &(usize, u32)| self.length(tile.edge(k));
            match split.max_by(|a, b| length(a).total_cmp(&length(b))) {
                Some((k, middle)) => {
                    let ([from, to], apex) = (tile.edge(k), tile.corners[(k + 2) % 3]);
                    pending.extend([[from, middle, apex], [middle, to, apex]].map(|corners| Tile { corners, ..tile }));
                }
                None => self.tiles.push(tile),
            }
        }
        chosen.into_iter().map(|(edge, face, _)| (edge, face)).collect()
    }
}

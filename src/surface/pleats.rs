//! Runs of narrow pleats, as a coarse mesh of a twisted form has. Most are screw threads.
//!
//! The vertices of such a mesh are on its form, but its faces are not. So it is drawn as a draughtsman draws a thread: by its
//! crests and its roots.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::face::{Face, NONE};
use super::flats;
use super::mesh::Surface;
use crate::geom::stats;

/// An edge of the mesh that runs along a crest or a root.
pub struct Helix {
    /// A face, and its number for the edge.
    pub edge: (usize, usize),
    pub is_crest: bool,
    /// The arc that it stands for.
    pub points: Vec<Vec3>,
}

impl Surface {
    /// Whether `face` is one of a run of pleats.
    pub fn is_pleat(&self, face: usize) -> bool {
        /// A turn of the coarsest thread has more faces than this, and a stray fold has fewer.
        const SHORTEST_RUN: usize = 16;
        if !self.is_folded(face) {
            return false;
        }
        let (mut run, mut seen) = (SmallVec::<[usize; 2 * SHORTEST_RUN]>::from_slice(&[face]), 0);
        while seen < run.len() && run.len() < SHORTEST_RUN {
            let own = &self.faces[run[seen]];
            for (other, _) in (0..3).filter_map(|k| own.neighbour(k)) {
                if !run.contains(&other) && self.is_folded(other) {
                    run.push(other);
                }
            }
            seen += 1;
        }
        run.len() >= SHORTEST_RUN
    }

    /// Whether `face` is narrow, and is folded back one way at one edge and the other way at another, as its neighbours are.
    fn is_folded(&self, face: usize) -> bool {
        /// As a share of its object's half diagonal.
        const WIDEST: f32 = 0.06;
        let bends = |own: &Face, k: usize| {
            let (other, j) = own.neighbour(k).filter(|&(other, _)| self.faces[other].normal.dot(own.normal) < 0.0)?;
            Some((self.faces[other].corners[(j + 2) % 3] - own.corners[k]).dot(own.normal) > 0.0)
        };
        let is_pleated = |own: &Face| [true, false].iter().all(|&way| (0..3).any(|k| bends(own, k) == Some(way)));
        let own = &self.faces[face];
        let beside = (0..3).filter_map(|k| own.neighbour(k)).filter(|&(other, _)| is_pleated(&self.faces[other]));
        let longest = || (0..3).map(|k| own.edge(k).0.distance(own.edge(k).1)).fold(0.0, f32::max);
        is_pleated(own) && beside.count() > 1 && 2.0 * own.area() / longest() < WIDEST * self.size_at(face as u32)
    }

    /// The crests and the roots of all its pleats.
    pub fn helices(&self) -> Vec<Helix> {
        let pleats: Vec<u32> =
            (0..self.faces.len() as u32).into_par_iter().filter(|&face| self.is_pleat(face as usize)).collect();
        let mut numbers = vec![0; self.faces.len()];
        pleats.iter().for_each(|&face| numbers[face as usize] = NONE);
        let runs = flats::regions(&self.faces, pleats, &mut numbers, |_, _| true);
        runs.iter().flat_map(|run| self.helices_of(run)).collect()
    }

    fn helices_of(&self, run: &[u32]) -> Vec<Helix> {
        /// Radii that differ by less than this share are the same.
        const SAME: f32 = 5e-4;
        /// The segments of an arc.
        const PIECES: u8 = 6;
        let faces = || run.iter().map(|&face| &self.faces[face as usize]);
        // Pleats lie nearly square to the axis, and lean all ways from it alike.
        let first = self.faces[run[0] as usize].normal;
        let axis = faces().map(|face| face.normal * face.normal.dot(first).signum()).sum::<Vec3>().normalize_or(first);
        let centre = faces().map(Face::centre).sum::<Vec3>() / run.len() as f32;
        let spoke = |point: Vec3| (point - centre).reject_from_normalized(axis);

        // The shortest edge of a pleat runs round the axis. For each vertex: whether any of those rises from it, or falls.
        let mut slopes = FxHashMap::<u32, [bool; 2]>::default();
        let ring_edge = |own: &Face| stats::least(0..3, |&k| own.edge(k).0.distance(own.edge(k).1)).unwrap_or(0);
        for (&face, own) in run.iter().zip(faces()) {
            let ends = [ring_edge(own), (ring_edge(own) + 1) % 3];
            for [from, to] in [ends, [ends[1], ends[0]]] {
                let rise = spoke(own.corners[to]).length() / spoke(own.corners[from]).length() - 1.0;
                let [rises, falls] = slopes.entry(self.triangles[face as usize][from]).or_default();
                (*rises, *falls) = (*rises || rise > SAME, *falls || rise < -SAME);
            }
        }
        let is_crest = |vertex: u32| slopes.get(&vertex).filter(|[rises, falls]| rises != falls).map(|own| own[1]);
        let helix = |(face, k): (usize, usize)| {
            let own = &self.faces[face];
            own.neighbour(k).filter(|&(other, _)| other > face && k != ring_edge(own))?;
            let [start, end] = [k, (k + 1) % 3].map(|k| is_crest(self.triangles[face][k]));
            let (from, to) = own.edge(k);
            let on_arc = |piece: u8| {
                let share = f32::from(piece) / f32::from(PIECES);
                let radius = spoke(from).length() * (1.0 - share) + spoke(to).length() * share;
                let chord = from.lerp(to, share);
                chord + spoke(chord).normalize_or_zero() * radius - spoke(chord)
            };
            let is_crest = start.filter(|_| start == end)?;
            Some(Helix { edge: (face, k), is_crest, points: (0..=PIECES).map(on_arc).collect() })
        };
        run.iter().flat_map(|&face| [0, 1, 2].map(|k| (face as usize, k))).filter_map(helix).collect()
    }
}

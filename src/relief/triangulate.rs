//! Divides each face of a surface along the outlines in it. Two faces divide the edge between them at the same stops.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::mosaic::{Mosaic, Tile};
use super::outline::{Inked, Place, WIDENING};
use super::plan::{Divided, Plan, stop_at};
use crate::geom::sets::Sets;
use crate::surface::Surface;

/// Outlines that meet an edge nearer together than this meet it at one stop.
const LEAST_GAP: f32 = 5.0 * WIDENING;

/// The points of the mosaic that faces share.
struct Shared<'a> {
    surface: &'a Surface,
    points: Vec<Vec3>,
    /// The point at each corner of each face. Faces that only touch at a vertex each have their own.
    of_corner: Vec<u32>,
    /// In order: an edge, named by the first of its two corners, and the share of the way along it. Their points come last.
    stops: Vec<(u32, f64)>,
}

/// There are also points along the middle of each mark of the levels that are `ridged`.
pub fn mosaic(surface: &Surface, inked: &[Inked], ridged: u32) -> Mosaic {
    let shared = Shared::of(surface, inked);
    let ink_of = |face: u32| inked.binary_search_by_key(&face, |inked| inked.face).ok().map(|found| &inked[found]);
    let faces: Vec<Divided> =
        (0..surface.faces.len() as u32).into_par_iter().map(|face| shared.divide(face, ink_of(face), ridged)).collect();
    Divided::joined(shared.points, faces)
}

impl<'a> Shared<'a> {
    fn of(surface: &'a Surface, inked: &[Inked]) -> Self {
        let mut shared = Self { surface, points: Vec::new(), of_corner: Vec::new(), stops: Vec::new() };
        let mut fans = Sets::new(3 * surface.faces.len());
        for corner in 0..3 * surface.faces.len() {
            if let Some((other, k)) = surface.faces[corner / 3].neighbour(corner % 3) {
                fans.join(corner, 3 * other + (k + 1) % 3);
            }
        }
        for corner in 0..3 * surface.faces.len() {
            let known = shared.of_corner.get(fans.find(corner)).copied();
            shared.of_corner.push(known.unwrap_or(shared.points.len() as u32));
            shared.points.extend(known.is_none().then(|| surface.faces[corner / 3].corners[corner % 3]));
        }

        let mut crossings = Vec::new();
        for ink in inked {
            for place in ink.outlines.iter().flatten() {
                if let &Place::OnEdge(k, share) = place {
                    let (edge, is_reversed) = shared.edge(ink.face, k);
                    crossings.push((edge, stop_at(if is_reversed { 1.0 - share } else { share })));
                }
            }
        }
        crossings.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for along_one in crossings.chunk_by(|a, b| a.0 == b.0) {
            let edge = along_one[0].0;
            let (from, to) = surface.faces[edge as usize / 3].edge(edge as usize % 3);
            let (gap, mut last) = (f64::from(LEAST_GAP / from.distance(to)), 0.0);
            for &(_, share) in along_one {
                if share - last > gap && 1.0 - share > gap {
                    shared.stops.push((edge, share));
                    shared.points.push(from + (to - from) * share as f32);
                    last = share;
                }
            }
        }
        shared
    }

    /// The name of edge `k` of `face`, and whether that runs the other way.
    fn edge(&self, face: u32, k: usize) -> (u32, bool) {
        let (own, across) = (3 * face + k as u32, self.surface.faces[face as usize].across[k]);
        (own.min(across), across < own)
    }

    /// The points along edge `k` of `face`, from its start to just before its end, each with its share of the way.
    fn along(&self, face: u32, k: usize) -> Vec<(f64, u32)> {
        let ((edge, is_reversed), first) = (self.edge(face, k), self.points.len() - self.stops.len());
        let on_edge =
            self.stops.partition_point(|stop| stop.0 < edge)..self.stops.partition_point(|stop| stop.0 <= edge);
        let mut stops: Vec<(f64, u32)> = on_edge.map(|stop| (self.stops[stop].1, (first + stop) as u32)).collect();
        if is_reversed {
            stops = stops.into_iter().rev().map(|(share, point)| (1.0 - share, point)).collect();
        }
        stops.insert(0, (0.0, self.of_corner[3 * face as usize + k]));
        stops
    }

    fn divide(&self, face: u32, ink: Option<&Inked>, ridged: u32) -> Divided {
        let sides = [0, 1, 2].map(|k| self.along(face, k));
        let levels_at = ink.map(Inked::levels);
        let levels_at = |weights: DVec3| levels_at.as_ref().map_or(0, |levels_at| levels_at(weights));
        let outlines = ink.map_or(&[][..], |ink| &ink.outlines);
        let whole = || {
            let tile = Tile { corners: [0, 1, 2].map(|k| sides[k][0].1), face, levels: levels_at(DVec3::ONE / 3.0) };
            Divided { points: Vec::new(), tiles: vec![tile] }
        };
        if outlines.is_empty() && sides.iter().all(|side| side.len() == 1) {
            return whole();
        }
        let corners = self.surface.faces[face as usize].corners;
        let Some(mut plan) = Plan::of(corners, &sides, outlines) else { return whole() };
        if ridged != 0 {
            plan.add_ridges(|weights| levels_at(weights) & ridged != 0);
        }
        plan.divided((corners, &sides), self.points.len(), (face, plan.levels(levels_at)))
    }
}

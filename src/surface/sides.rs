//! The faces of a model as a person counts them, and which of them are on its inside.

use std::f32::consts::PI;

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::face::{Face, NONE};
use super::flats::{self, area_of};
use super::mesh::Surface;
use crate::geom::{maths, stats};

/// A surface divided at its sharp edges.
pub struct Sides {
    /// The triangles of each, from the largest side down.
    pub all: Vec<Vec<u32>>,
    /// For each triangle, its side.
    pub numbers: Vec<u32>,
}

impl Sides {
    pub fn of(surface: &Surface) -> Self {
        let (faces, mut numbers) = (&surface.faces, vec![NONE; surface.faces.len()]);
        let ridges = if surface.flats().are_many { &surface.roundings().ridges[..] } else { &[] };
        let both_ways = |&(face, k): &(usize, usize)| faces[face].neighbour(k).into_iter().chain([(face, k)]);
        let ridges: FxHashSet<(usize, usize)> = ridges.iter().flat_map(both_ways).collect();
        let is_pleat: Vec<bool> = (0..faces.len()).into_par_iter().map(|face| surface.is_pleat(face)).collect();
        let joins = |face: usize, k: usize| {
            let is_smooth = !surface.is_crease(face, k) && !ridges.contains(&(face, k));
            let is_alike = |(other, _): (usize, usize)| is_pleat[other] == is_pleat[face];
            (is_smooth || is_pleat[face]) && faces[face].neighbour(k).is_some_and(is_alike)
        };
        let mut all = flats::regions(faces, 0..faces.len() as u32, &mut numbers, joins);
        // The bits of a positive number sort as it does.
        all.sort_by_cached_key(|side| std::cmp::Reverse(area_of(faces, side).to_bits()));
        for (number, side) in (0..).zip(&all) {
            side.iter().for_each(|&face| numbers[face as usize] = number);
        }
        Self { all, numbers }
    }

    /// A triangle of side `number` whose middle is on that side beyond doubt: the one with the largest circle in it.
    pub fn broadest<'a>(&self, number: usize, surface: &'a Surface) -> &'a Face {
        let narrowness =
            |face: &&Face| (0..3).map(|k| face.edge(k).0.distance(face.edge(k).1)).sum::<f32>() / face.area();
        let faces = self.all[number].iter().map(|&face| &surface.faces[face as usize]);
        stats::least(faces, narrowness).unwrap_or(&surface.faces[self.all[number][0] as usize])
    }

    /// For each triangle, whether it is inside. A small patch goes with the rest of its side, as the wall behind a handle does.
    pub fn insides(&self, surface: &Surface) -> Vec<bool> {
        /// As a share of its side.
        const SMALL: f32 = 0.12;
        // The tree is built before the threads start, so that none of them waits on it.
        surface.index();
        let mut insides: Vec<bool> = surface.faces.par_iter().map(|face| surface.is_inside(face)).collect();
        let (faces, mut numbers) = (&surface.faces, vec![NONE; surface.faces.len()]);
        let are_alike = |face: usize, k: usize| {
            let is_like = |other: usize| self.numbers[other] == self.numbers[face] && insides[other] == insides[face];
            faces[face].neighbour(k).is_some_and(|(other, _)| is_like(other))
        };
        let patches = flats::regions(faces, 0..faces.len() as u32, &mut numbers, are_alike);
        let areas: Vec<f32> = self.all.iter().map(|side| area_of(faces, side)).collect();
        let is_large = |own: &Vec<u32>| area_of(faces, own) > SMALL * areas[self.numbers[own[0] as usize] as usize];
        let mut is_settled = vec![false; faces.len()];
        let mut reached: Vec<u32> = patches.into_iter().filter(is_large).flatten().collect();
        reached.iter().for_each(|&face| is_settled[face as usize] = true);
        let mut next = 0;
        while let Some(face) = reached.get(next).map(|&face| face as usize) {
            next += 1;
            for (other, _) in (0..3).filter_map(|k| faces[face].neighbour(k)) {
                if !is_settled[other] && self.numbers[other] == self.numbers[face] {
                    (is_settled[other], insides[other]) = (true, insides[face]);
                    reached.push(other as u32);
                }
            }
        }
        insides
    }
}

impl Surface {
    /// Whether the middle of `face` is walled round in some plane, as it is in a bore, a cup or a shallow tray.
    pub fn is_inside(&self, face: &Face) -> bool {
        /// Rays are spread over half a turn. One may leave by a window.
        const RAYS: u8 = 9;
        /// On a diagonal of 2: they start this far from the face.
        const ABOVE: f32 = 2e-4;
        /// The sine of the least angle at which a plane is taken to cut the face.
        const CUTS: f32 = 0.2;
        let start = face.centre() + face.normal * ABOVE;
        let is_walled = |axis: Vec3, ahead: Vec3, turn: f32| {
            let way = |ray: u8| maths::direction(turn * ((f32::from(ray) + 0.5) / f32::from(RAYS) - 0.5));
            let escapes =
                |way: &glam::Vec2| self.cast(start, ahead * way.x + axis.cross(ahead) * way.y, f32::MAX).is_none();
            (0..RAYS).map(|ray| way((ray + RAYS / 2) % RAYS)).filter(escapes).nth(1).is_none()
        };
        let is_walled_about = |axis: Vec3| {
            let ahead = face.normal.reject_from_normalized(axis);
            ahead.length() > CUTS && is_walled(axis, ahead.normalize(), PI)
        };
        is_walled(face.normal, face.normal.any_orthonormal_vector(), 2.0 * PI)
            || Vec3::AXES.into_iter().any(is_walled_about)
    }
}

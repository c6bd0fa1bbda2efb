//! Divides a thing that was built into panels, each of which can be laid out flat and drawn on as a page is.
//!
//! Each smooth patch is tried as an extrusion, and then as flats and what lies between them. What is curved both ways and was
//! not turned is a free form, and has no panel.

mod level;
mod panel;
mod rolled;
mod roundings;
mod turned;
mod unrolling;

use std::collections::BTreeSet;

use glam::Vec3;
use rustc_hash::FxHashSet;

pub use self::panel::{Facet, Panel, Shape};
use super::face::NONE;
use super::flats::{self, area_of};
use super::mesh::Surface;
use crate::geom::sets::Sets;
use crate::geom::stats;

/// What a pattern needs of its panels.
#[derive(Clone, Copy)]
pub struct Needs {
    pub up: Vec3,
    /// Whether it has rows, which can go round any turned form. Lines would break from one band to the next.
    pub has_rows: bool,
    /// Whether it has a top, which must point uphill on both sides of a vault.
    pub has_top: bool,
}

struct Divider<'a> {
    surface: &'a Surface,
    needs: Needs,
    /// The height of the model's lowest point.
    ground: f32,
    panels: Vec<Panel>,
    /// The numbers of those that no other panel has.
    flats: BTreeSet<usize>,
    /// Regions that no panel has.
    loose: Vec<Vec<u32>>,
    /// Each face beside a ridge, with its number for that edge.
    ridges: FxHashSet<(usize, usize)>,
    /// As [`flats::regions`] needs.
    numbers: Vec<u32>,
}

/// The panels of `surface`.
pub fn of(surface: &Surface, needs: Needs) -> Vec<Panel> {
    let ground = surface.positions.iter().map(|point| point.dot(needs.up)).fold(f32::MAX, f32::min);
    let (panels, flats, loose) = Default::default();
    let ridges = if surface.flats().are_many { &surface.roundings().ridges[..] } else { &[] };
    let both_sides = |&(face, k): &(usize, usize)| surface.faces[face].neighbour(k).into_iter().chain([(face, k)]);
    let (ridges, numbers) = (ridges.iter().flat_map(both_sides).collect(), vec![0; surface.faces.len()]);
    let mut divider = Divider { surface, needs, ground, panels, flats, loose, ridges, numbers };
    divider.regions(&Vec::from_iter(0..surface.faces.len() as u32)).iter().for_each(|patch| divider.divide(patch));
    let Divider { mut panels, flats, loose, .. } = divider;
    let flats = flats.into_iter().map(|number| &surface.flats().all[number]).collect();
    panels.extend(level::panels(surface, flats, (needs.up, ground)));
    if !panels.is_empty() && !loose.is_empty() {
        roundings::share_out(surface, &mut panels, &loose);
    }
    without_specks(surface, panels)
}

impl Divider<'_> {
    fn divide(&mut self, patch: &[u32]) {
        let (surface, up) = (self.surface, self.needs.up);
        let flats = surface.flats();
        let is_flat = |face: u32| flats.number(face as usize).is_some();
        let flat_count = patch.iter().filter(|&&face| is_flat(face)).count();
        let mut rest = patch.to_vec();
        if flat_count < patch.len() {
            // Flats that lie along a level axis are each better as a page of their own.
            let is_whole = |(whole, axis): &(Panel, Vec3)| {
                flat_count == 0 || !self.needs.has_top || whole.circuit.is_some() || *axis == up
            };
            if let Some((whole, axis)) = self.rolled(patch).filter(is_whole) {
                return self.add_rolled(whole, axis);
            }
            rest = self.without_belts(patch, flat_count > 0);
        }
        self.flats.extend(rest.iter().filter_map(|&face| flats.number(face as usize)));
        rest.retain(|&face| !is_flat(face));
        let is_alone = rest.len() == patch.len();
        for region in self.regions(&rest) {
            if is_alone || !self.is_narrow(&region) { self.add_curved(region) } else { self.loose.push(region) }
        }
    }

    fn regions(&mut self, members: &[u32]) -> Vec<Vec<u32>> {
        members.iter().for_each(|&face| self.numbers[face as usize] = NONE);
        let is_smooth = |face: usize, k: usize| !self.surface.is_crease(face, k) && !self.ridges.contains(&(face, k));
        flats::regions(&self.surface.faces, members.iter().copied(), &mut self.numbers, is_smooth)
    }

    /// Whether `region` is a strip as narrow as a small rounding.
    fn is_narrow(&self, region: &[u32]) -> bool {
        let members: FxHashSet<u32> = region.iter().copied().collect();
        let rim = region.iter().map(|&face| &self.surface.faces[face as usize]).flat_map(|face| {
            let is_rim = |&k: &usize| face.neighbour(k).is_none_or(|(other, _)| !members.contains(&(other as u32)));
            (0..3).filter(is_rim).map(|k| face.edge(k).0.distance(face.edge(k).1))
        });
        area_of(&self.surface.faces, region) < roundings::REACH / 2.0 * rim.sum::<f32>()
    }

    /// Takes the sides of a rounded box or of a knob out of `patch`, and gives what is left.
    fn without_belts(&mut self, patch: &[u32], has_flats: bool) -> Vec<u32> {
        /// A belt has this share of its patch. Less may be only where a round form is widest.
        const LEAST_SHARE: f32 = 0.15;
        let (surface, up) = (self.surface, self.needs.up);
        let axis = match turned::Axis::of(surface, patch, up) {
            Some(_) if self.needs.has_rows => None,
            Some(axis) => Some(axis.direction),
            None => {
                let normals = patch.iter().filter_map(|&face| surface.flats().normal(face as usize));
                let top = stats::least(normals, |normal| -normal.dot(up).abs()).filter(|_| has_flats);
                top.map(|top| if (0.5..0.999).contains(&top.dot(up).abs()) { top * top.dot(up).signum() } else { up })
            }
        };
        let Some(axis) = axis else { return patch.to_vec() };
        let (along, mut rest): (Vec<u32>, Vec<u32>) =
            patch.iter().partition(|&&face| rolled::is_along(surface, face as usize, axis));
        for belt in self.regions(&along) {
            let is_curved = belt.iter().any(|&face| surface.flats().number(face as usize).is_none());
            let is_large = area_of(&surface.faces, &belt) > LEAST_SHARE * area_of(&surface.faces, patch);
            match (is_curved && is_large).then(|| rolled::panel(surface, &belt, axis, (up, self.ground))).flatten() {
                Some(panel) => self.panels.push(panel),
                None => rest.extend(belt),
            }
        }
        rest
    }

    /// `region` as an extrusion, with its axis. One that tapers is better taken as turned, if it can be.
    fn rolled(&self, region: &[u32]) -> Option<(Panel, Vec3)> {
        let (surface, up) = (self.surface, self.needs.up);
        let (axis, tapers) = rolled::axis(surface, region, up)?;
        let is_turned = tapers && self.needs.has_rows && turned::Axis::of(surface, region, up).is_some();
        Some((rolled::panel(surface, region, axis, (up, self.ground)).filter(|_| !is_turned)?, axis))
    }

    fn add_curved(&mut self, region: Vec<u32>) {
        if let Some((whole, axis)) = self.rolled(&region) {
            return self.add_rolled(whole, axis);
        }
        let may_be = self.needs.has_rows || self.surface.flats().are_many;
        let axis = may_be.then(|| turned::Axis::of(self.surface, &region, self.needs.up)).flatten();
        let bands = axis.and_then(|axis| turned::panels(self.surface, &region, axis));
        match bands.filter(|bands| self.needs.has_rows || bands.len() == 1) {
            Some(bands) => self.panels.extend(bands),
            None => self.loose.push(region),
        }
    }

    fn add_rolled(&mut self, whole: Panel, axis: Vec3) {
        let (surface, up) = (self.surface, self.needs.up);
        let is_vault = whole.circuit.is_none() && axis.dot(up) < 0.5;
        if !(is_vault && self.needs.has_top) {
            return self.panels.push(whole);
        }
        let is_near_side = |facet: &Facet| surface.faces[facet.face as usize].normal.dot(axis.cross(up)) > 0.0;
        let (near, far) = whole.facets.into_iter().partition(is_near_side);
        self.panels.extend([near, far].map(|facets| Panel { facets, ..whole }));
    }
}

/// `panels` without the small clusters of them that are amid a free form, as the creases of a rough scan make.
fn without_specks(surface: &Surface, mut panels: Vec<Panel>) -> Vec<Panel> {
    /// As a share of the area of their part.
    const SPECK: f32 = 0.01;
    panels.iter_mut().for_each(|panel| panel.facets.retain(|facet| facet.area() > 0.0));
    let (mut panel_of, mut clusters) = (vec![NONE; surface.faces.len()], Sets::new(panels.len()));
    for (number, facet) in (0..).zip(&panels).flat_map(|(number, own)| own.facets.iter().map(move |it| (number, it))) {
        let earlier = std::mem::replace(&mut panel_of[facet.face as usize], number);
        clusters.join(number as usize, earlier.min(number) as usize);
    }
    let mut part_areas = vec![0.0; surface.closed.len()];
    for (face, &own) in surface.faces.iter().zip(&panel_of) {
        part_areas[face.part as usize] += face.area();
        let others = (0..3).filter_map(|k| face.neighbour(k)).map(|(other, _)| panel_of[other]);
        others
            .filter(|&other| own != NONE && other != NONE)
            .for_each(|other| _ = clusters.join(own as usize, other as usize));
    }
    let mut shares = vec![0.0; panels.len()];
    for (face, &own) in surface.faces.iter().zip(&panel_of).filter(|(_, own)| **own != NONE) {
        shares[clusters.find(own as usize)] += face.area() / part_areas[face.part as usize];
    }
    let kept = panels.into_iter().enumerate().filter(|(number, _)| shares[clusters.find(*number)] > SPECK);
    kept.map(|(_, panel)| panel).collect()
}

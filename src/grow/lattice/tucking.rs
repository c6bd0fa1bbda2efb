//! Parts nested shapes that have been pushed together.
//!
//! In an odd cell, or one that wraps a limb, a shape keeps its own form and so cannot keep to its ground. It then gives way
//! to its less strained neighbours: what crowds them is tucked under, with the sample's gap between.

use glam::{IVec2, Vec2};

use rayon::prelude::*;

use super::place::{self, Place};
use crate::geom::boolean::Region;
use crate::geom::grid::Grid;
use crate::geom::mark::Mark;
use crate::geom::{polygon, raster};
use crate::grow::arrangement::{Bent, Placement};
use crate::grow::domain::GrowthDomain;
use crate::pattern::{Cell, Motif};

/// In cells: how far an outline may stray when it is flattened.
const TOLERANCE: f32 = 0.004;

/// A piece with less than this share of its shape's area is a scrap, and is left out.
const SCRAP: f32 = 0.2;

/// One motif on the domain.
pub struct Placed {
    pub placement: Placement,
    /// If they are not just its source's.
    pub marks: Option<Vec<Mark>>,
    /// In cells: how far they are from where their cell would have them.
    pub strain: f32,
}

impl Placed {
    pub fn bent(placement: Placement, marks: Vec<Mark>) -> Self {
        Self { placement, marks: Some(marks), strain: 0.0 }
    }

    fn marks(&self) -> &[Mark] {
        self.marks.as_deref().unwrap_or_default()
    }

    /// In domain units.
    fn radius(&self) -> f32 {
        Bent::radius_of(self.marks()) * self.placement.scale
    }
}

/// `motifs`, of which the strained have given way.
pub fn parted(mut motifs: Vec<Placed>, cell: &Cell, domain: &dyn GrowthDomain) -> Vec<Placed> {
    let mut strained: Vec<usize> = (0..motifs.len()).filter(|&k| motifs[k].strain > 0.0).collect();
    if strained.is_empty() {
        return motifs;
    }
    strained.sort_by(|&a, &b| motifs[a].strain.total_cmp(&motifs[b].strain));
    let radii: Vec<f32> = motifs.par_iter().map(Placed::radius).collect();
    let widest = radii.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let grid = Grid::of(2.0 * widest, domain.period(), motifs.iter().map(|motif| motif.placement.site.position));
    let (tolerance, gap) = (TOLERANCE * cell.area().sqrt(), least_gap(cell));

    // Each gives way to those before it, as they have been left. So it goes in the round after the last of them.
    let mut rounds: Vec<Option<usize>> = motifs.iter().map(|motif| (motif.strain <= 0.0).then_some(0)).collect();
    let mut turns = Vec::new();
    for own in strained {
        let mut before = Vec::new();
        grid.within(motifs[own].placement.site.position, radii[own] + widest, |other, offset| {
            let other = other as usize;
            before.extend((rounds[other].is_some() && offset.length() < radii[own] + radii[other]).then_some(other));
        });
        rounds[own] = Some(1 + before.iter().filter_map(|&other| rounds[other]).max().unwrap_or(0));
        turns.push((own, before));
    }
    turns.sort_by_key(|turn| rounds[turn.0]);
    for round in turns.chunk_by(|a, b| rounds[a.0] == rounds[b.0]) {
        let give_way = |(own, before): &(usize, Vec<usize>)| {
            let seen = |&other: &usize| seen_from(&motifs[*own].placement, &motifs[other], domain, tolerance);
            let taken = Region::union(before.iter().filter_map(seen)).inset(-gap);
            tucked(motifs[*own].marks(), &taken, gap, tolerance)
        };
        let left: Vec<Vec<Mark>> = round.par_iter().map(give_way).collect();
        round.iter().zip(left).for_each(|(turn, marks)| motifs[turn.0].marks = Some(marks));
    }
    motifs.retain(|motif| !motif.marks().is_empty());
    motifs
}

fn ground(marks: &[Mark], tolerance: f32) -> Region {
    Region::union(marks.iter().map(|mark| mark.region(tolerance)))
}

/// In sample units: the narrowest gap between two of the lattice's shapes.
fn least_gap(cell: &Cell) -> f32 {
    let tolerance = TOLERANCE * cell.area().sqrt();
    let rim = |motif: &Motif| ground(&motif.marks, tolerance).shifted(motif.centre).rings().collect();
    let rims: Vec<Vec<Vec<Vec2>>> = cell.motifs.iter().map(rim).collect();
    let mut least = cell.area().sqrt();
    for shift in raster::cells(IVec2::splat(3)).map(|step| cell.basis() * (step - 1).as_vec2()) {
        let pairs = (0..rims.len()).flat_map(|own| (0..rims.len()).map(move |other| (own, other)));
        for (own, other) in pairs.filter(|(own, other)| own != other || shift != Vec2::ZERO) {
            for point in rims[own].iter().flatten().map(|point| point + shift) {
                let edges = rims[other].iter().flat_map(|ring| polygon::edges(ring));
                least = edges.map(|(a, b)| polygon::nearest_on(a, b, point).distance(point)).fold(least, f32::min);
            }
        }
    }
    least
}

/// The ground of `other` in the chart of `own`, in its sample units; `None` if it is on the far side of a sheet.
fn seen_from(own: &Placement, other: &Placed, domain: &dyn GrowthDomain, tolerance: f32) -> Option<Region> {
    /// The cosine between two normals above which the surface between them is taken to be flat.
    const FLAT: f32 = 0.99;
    let Placement { site, scale, .. } = &other.placement;
    let pose = place::pose(domain, &own.site, site)?;
    let is_flat = own.site.normal.dot(site.normal) > FLAT;
    let seen = |point: Vec2| {
        let guess = pose.apply(point * scale);
        if is_flat { guess } else { Place::at(domain, site, point * scale).aim(domain, &own.site, guess).0 }
    };
    let rings = ground(other.marks(), tolerance).rings().collect::<Vec<_>>();
    Some(Region::new(
        rings.into_iter().map(|ring| ring.into_iter().map(|point| seen(point) / own.scale).collect()),
        false,
    ))
}

/// `marks`, out of the way of `taken`. Corners that the cut leaves are rounded by `gap`.
fn tucked(marks: &[Mark], taken: &Region, gap: f32, tolerance: f32) -> Vec<Mark> {
    let free = ground(marks, tolerance).inset(-gap).without(taken).inset(gap).inset(-gap);
    let pieces = |mark: &Mark| {
        let least = SCRAP * mark.area();
        mark.clipped(&free, tolerance).into_iter().filter(move |piece| piece.area() > least)
    };
    marks.iter().flat_map(pieces).collect()
}

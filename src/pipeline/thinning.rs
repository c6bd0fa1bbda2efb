//! Thins a layer by rank for one view, so that marks come and go but none moves: for a pen, for print, and for distance.

use std::f32::consts::FRAC_PI_4;
use std::sync::Arc;

use glam::Vec3;
use rayon::prelude::*;

use super::artwork::Grown;
use crate::field::PenView;
use crate::geom::grid::Grid;
use crate::geom::mark::Mark;
use crate::geom::site::Site;
use crate::geom::view::View;
use crate::geom::{polygon, stats};
use crate::grow::quilt::{Patch, Tones};
use crate::grow::{Arrangement, Placement, SurfacePolyline};
use crate::pattern::{Element, Structure};
use crate::surface::Surface;

/// Leaves the marks that `pen` has room for.
pub fn for_pen(arrangement: &mut Arrangement, layer: &Grown, pen: &PenView) {
    // A pattern that would be left with holes is drawn whole, up to where the pen would cover the paper.
    let kept = |share: f32| {
        if is_loose(layer) { share.min(1.0) } else { f32::from(share > layer.plan.pattern.coverage().min(0.5)) }
    };
    let paths: Vec<PenPath> = layer.prototypes.elements.iter().map(PenPath::of).collect();
    arrangement.placements.par_iter_mut().for_each(|placement| {
        placement.keep = placement.keep.min(1.0) * kept(paths[placement.source as usize].share(placement, pen));
    });
    arrangement.polylines.par_iter_mut().for_each(|polyline| thin(polyline, pen, kept));
}

/// Leaves as many dots as give the same tone once they are round, where the surface turns away.
pub fn for_round_dots(arrangement: &mut Arrangement, surface: &Surface, view: &View) {
    arrangement.placements.par_iter_mut().for_each(|Placement { site, keep, .. }| {
        *keep =
            keep.min(1.0) * surface.smooth_normal(site.face, site.position).dot(view.towards_eye(site.position)).abs();
    });
}

/// Where the surface turns away, dots that are evenly spread on it form chains in the picture. So each dot that is crowded
/// changes places with one near it that was left out, if that has more room. The `pen` is their width in pixels, if they have one.
pub fn part_dots(arrangement: &mut Arrangement, layer: &Grown, (surface, view): (&Surface, &View), pen: Option<f32>) {
    /// In the widths of a dot: those that are nearer than this crowd each other.
    const REACH: f32 = 2.6;
    /// Depth counts this little in the search for neighbours, which must reach round the rim.
    const DEPTH: f32 = 0.125;
    const ROUNDS: usize = 2;
    let Arrangement { placements, .. } = arrangement;
    let may_be_seen = |site: &Site| {
        let is_behind = site.normal.dot(view.towards_eye(site.position)) < 0.0;
        view.faces(site.position) && !(is_behind && surface.closed[surface.faces[site.face as usize].part as usize])
    };
    let is_wanted = |own: &Placement| Placement { rank: 0.0, ..*own }.is_shown() && may_be_seen(&own.site);
    let dots: Vec<usize> = (0..placements.len()).filter(|&dot| is_wanted(&placements[dot])).collect();
    let own_width = |dot: &usize| {
        let Placement { site, source, scale, weight, .. } = &placements[*dot];
        let area: f32 = layer.prototypes.elements[*source as usize].marks.iter().map(Mark::area).sum();
        (area * weight / FRAC_PI_4).sqrt() * scale / (view.pixel * view.remoteness(site.position))
    };
    let reach = REACH * pen.or_else(|| stats::quantile(dots.iter().map(own_width), 0.5)).unwrap_or(0.0);
    if !reach.is_normal() {
        return;
    }
    let place = |position: Vec3| view.project(position).with_z(DEPTH * position.dot(view.back) / view.pixel);
    let places: Vec<Vec3> = dots.iter().map(|&dot| place(placements[dot].site.position)).collect();
    let grid = Grid::of(reach, None, places.iter().copied());
    let mut is_shown: Vec<bool> = dots.iter().map(|&dot| placements[dot].is_shown()).collect();
    let mut near = Vec::new();
    for dot in (0..ROUNDS).flat_map(|_| 0..dots.len()) {
        if !is_shown[dot] {
            continue;
        }
        is_shown[dot] = false;
        near.clear();
        grid.within(places[dot], 1.5 * reach, |other, _| near.push(other as usize));
        // A dot must not go over to the far side of a wall, or to what is behind a fold.
        let own = &placements[dots[dot]].site;
        let is_beside = |other: &Site| {
            own.normal.dot(other.normal) > 0.0
                && (other.position - own.position).dot(own.normal).abs() < reach * view.pixel
        };
        near.retain(|&other| is_beside(&placements[dots[other]].site));
        let apart = |a: usize, b: usize| places[a].truncate().distance(places[b].truncate());
        let crowding = |own: &usize| {
            let others = near.iter().filter(|&&other| is_shown[other]);
            others.map(|&other| (1.0 - apart(*own, other) / reach).max(0.0).powi(3)).sum::<f32>()
        };
        let spare = near.iter().copied().filter(|&other| !is_shown[other] && apart(dot, other) < reach / 2.0);
        let best = stats::least(std::iter::once(dot).chain(spare), crowding);
        is_shown[best.unwrap_or(dot)] = true;
    }
    for (&dot, is_shown) in dots.iter().zip(is_shown) {
        (placements[dot].rank, placements[dot].keep) = (0.0, f32::from(is_shown));
    }
}

/// Draws what is beyond the remoteness `near` more lightly. If marks `may_swell`, they keep their size in the picture too,
/// and are fewer for that.
pub fn for_distance(arrangement: &mut Arrangement, layer: &Grown, (view, near): (&View, f32), may_swell: bool) {
    /// Beyond this, a mark would be larger than the things that it draws.
    const MOST_SWELLING: f32 = 6.0;
    let farness = |site: &Site| (view.remoteness(site.position) / near).max(1.0);
    let lightness = |site: &Site| farness(site).sqrt().recip();
    let swelling = |site: &Site| if may_swell { farness(site).min(MOST_SWELLING) } else { 1.0 };
    let is_loose = is_loose(layer);
    arrangement.placements.par_iter_mut().for_each(|Placement { site, keep, scale, weight, .. }| match is_loose {
        true => (*keep, *scale) = (keep.min(1.0) * lightness(site) / swelling(site).powi(2), *scale * swelling(site)),
        false => *weight *= lightness(site),
    });
    for vertex in arrangement.polylines.iter_mut().flat_map(|polyline| &mut polyline.vertices) {
        let (lightness, swelling) = (lightness(&vertex.site), swelling(&vertex.site));
        match is_loose {
            true => {
                (vertex.keep, vertex.weight) = (vertex.keep.min(1.0) * lightness / swelling, vertex.weight * swelling)
            }
            false => vertex.weight *= lightness,
        }
    }
    if let Some(quilt) = &mut arrangement.quilt {
        let lightened = |(patch, tones): (&Patch, &Tones)| tones.lightened(lightness(&patch.site));
        let passes = quilt.passes.iter().zip(&*quilt.tones);
        quilt.tones =
            Arc::new(passes.map(|(pass, tones)| pass.patches.iter().zip(tones).map(lightened).collect()).collect());
    }
}

/// Whether any of the layer's marks may be left out.
pub fn is_loose(layer: &Grown) -> bool {
    let structure = layer.plan.pattern.structure();
    layer.arrangement.quilt.is_some()
        || matches!(structure, Structure::Marks | Structure::Ramp | Structure::Strokes | Structure::Quilt)
}

fn thin(polyline: &mut SurfacePolyline, pen: &PenView, kept: impl Fn(f32) -> f32) {
    let last = polyline.vertices.len() - 1;
    for k in 0..=last {
        let along =
            polyline.vertices[(k + 1).min(last)].site.position - polyline.vertices[k.saturating_sub(1)].site.position;
        let vertex = &mut polyline.vertices[k];
        let own = vertex.width * vertex.weight * pen.squeeze(&vertex.site, along.normalize_or_zero());
        vertex.keep = vertex.keep.min(1.0) * kept(own / pen.width_at(&vertex.site));
    }
}

/// The least that a pen can do to draw an element, in sample units.
struct PenPath {
    length: f32,
    touches: f32,
    ink: f32,
}

impl PenPath {
    fn of(element: &Element) -> Self {
        let length = |mark: &Mark| match (mark.as_dot(), &mark.centre_line, mark.pen()) {
            (Some(_), ..) => 0.0,
            (_, Some(line), _) => line.length(),
            (_, _, Some(_)) => mark.lines(mark.size() / 100.0).iter().map(|line| polygon::length(&line.traced())).sum(),
            // A fill that is too thin to go round is one line along it.
            _ => mark.size() / 2.0,
        };
        Self {
            length: element.marks.iter().map(length).sum(),
            touches: element.marks.len() as f32,
            ink: element.marks.iter().map(Mark::area).sum(),
        }
    }

    /// The ink that `placement` should show, over what the pen must put down for it.
    fn share(&self, placement: &Placement, pen: &PenView) -> f32 {
        let (site, width) = (&placement.site, pen.width_at(&placement.site));
        let own = self.ink * placement.scale.powi(2) * placement.weight * pen.facing(site);
        own / (width * (self.length * placement.scale * pen.shortening(site) + self.touches * FRAC_PI_4 * width))
    }
}

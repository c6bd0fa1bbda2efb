//! Makes long lines of short ones that meet end to end.

use glam::Vec3;
use rayon::prelude::*;

use super::arrangement::{SurfacePolyline, Vertex};
use super::domain::Ground;
use crate::geom::chain;
use crate::geom::grid::Grid;

/// `polylines`, with those whose ends are within `near` made one, straightest first.
pub fn joined(ground: Ground, polylines: Vec<SurfacePolyline>, near: f32) -> Vec<SurfacePolyline> {
    /// The cosine of the sharpest turn that is drawn without lifting the pen.
    const STRAIGHT_ON: f32 = 0.2;
    let point = |end: usize, steps: usize| {
        let vertices = &polylines[end / 2].vertices;
        vertices[if end.is_multiple_of(2) { steps } else { vertices.len() - 1 - steps }].site.position
    };
    let inwards = |end: usize| -> Vec3 { ground.domain.between(point(end, 0), point(end, 1)).normalize_or_zero() };
    let grid = Grid::of(30.0 * near, ground.domain.period(), (0..2 * polylines.len()).map(|end| point(end, 0)));
    let offers_from = |end: usize| {
        let mut offers = Vec::new();
        grid.within(point(end, 0), near, |other, _| {
            let (other, straightness) = (other as usize, -inwards(end).dot(inwards(other as usize)));
            let is_alike = polylines[end / 2].colour == polylines[other / 2].colour;
            offers.extend((end < other && is_alike && straightness > STRAIGHT_ON).then_some((
                -straightness,
                end,
                other,
            )));
        });
        offers
    };
    let offers = (0..2 * polylines.len()).into_par_iter().flat_map_iter(offers_from).collect();
    let whole = |chain: &chain::Chain| {
        let mut vertices: Vec<Vertex> = Vec::new();
        for &entry in &chain.entries {
            let (own, shared) = (polylines[entry / 2].vertices.iter(), usize::from(!vertices.is_empty()));
            if entry.is_multiple_of(2) {
                vertices.extend(own.skip(shared))
            } else {
                vertices.extend(own.rev().skip(shared))
            }
        }
        SurfacePolyline { vertices, ..polylines[chain.entries[0] / 2] }
    };
    chain::chains(&chain::pair_off(2 * polylines.len(), offers)).par_iter().map(whole).collect()
}

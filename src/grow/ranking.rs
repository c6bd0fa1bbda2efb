//! Ranks for marks that were grown or stored without any, so that they can be thinned after all.

use rayon::prelude::*;

use super::arrangement::{Arrangement, Placement, SurfacePolyline, Vertex};
use super::domain::Spot;
use super::{marks, strokes};
use crate::field::Fields;
use crate::pattern::Distribution;

/// Keeps what is shown, in an order whose every prefix is evenly spread. `spacing` is that of the placements' own sample.
pub fn rank_afresh(
    arrangement: &mut Arrangement,
    (pattern, spacing): (&Distribution, f32),
    fields: &Fields,
    seed: u64,
) {
    arrangement.placements.retain(Placement::is_shown);
    let spot = |placement: &Placement| {
        let local = fields.at(&placement.site);
        let spread = local.spacing_scale / local.scale / local.keep.clamp(0.1, 1.0).sqrt();
        Spot { site: placement.site, spacing_scale: placement.scale * spread * spacing / pattern.spacing() }
    };
    let spots: Vec<Spot> = arrangement.placements.par_iter().map(spot).collect();
    for (placement, rank) in arrangement.placements.iter_mut().zip(marks::rank::ranks(&spots, pattern, None, seed)) {
        (placement.rank, placement.keep) = (rank, 1.0);
    }
    // Lines are traced one beside another, so their order is nearly their order across the surface.
    let stretches =
        arrangement.polylines.iter().flat_map(|polyline| polyline.shown().map(|vertices| (vertices, polyline.colour)));
    let ranked = |((vertices, colour), number): ((&[Vertex], _), i64)| SurfacePolyline {
        vertices: vertices.iter().map(|&vertex| Vertex { keep: 1.0, ..vertex }).collect(),
        colour,
        rank: strokes::rank(number),
    };
    arrangement.polylines = stretches.zip(0..).map(ranked).collect();
}

//! Gives long lines a vertex on each side of the edge of a shadow, so that they end there, or thicken there, exactly.

use rayon::prelude::*;

use super::arrangement::{SurfacePolyline, Vertex};
use super::domain::Ground;
use crate::geom::site::Site;

/// A lesser change of darkness than this is no edge.
const LEAST_STEP: f32 = 0.1;
/// Halvings in the search for it. The two vertices are then a small part of a line's width apart.
const HALVINGS: usize = 6;

pub fn sharpen(polylines: &mut [SurfacePolyline], ground: Ground) {
    let sharpened = |polyline: &mut SurfacePolyline| {
        let mut vertices = vec![polyline.vertices[0]];
        for pair in polyline.vertices.windows(2) {
            vertices.extend(across_edge([pair[0], pair[1]], ground).into_iter().flatten());
            vertices.push(pair[1]);
        }
        polyline.vertices = vertices;
    };
    polylines.par_iter_mut().filter(|polyline| !polyline.vertices.is_empty()).for_each(sharpened);
}

/// The vertices on either side of the edge that is between two others, if one is.
fn across_edge([from, to]: [Vertex; 2], ground: Ground) -> Option<[Vertex; 2]> {
    let inks = [from, to].map(|vertex| vertex.keep * vertex.weight);
    ((inks[0] - inks[1]).abs() > LEAST_STEP * inks[0].max(inks[1])).then_some(())?;
    let way = from.site.sees(&to.site, to.site.position - from.site.position, f32::MAX)?.offset;
    let at = |share: f32| {
        let site =
            ground.fields.surface.map_or(from.site, |surface| surface.walk(&from.site, way * share, |_, _| {}).site);
        (share, site, ground.fields.darkness(&site))
    };
    let (mut before, mut after): ((f32, Site, f32), _) = (at(0.0), at(1.0));
    for _ in 0..HALVINGS {
        ((before.2 - after.2).abs() > LEAST_STEP).then_some(())?;
        let middle = at(before.0.midpoint(after.0));
        *(if (middle.2 - before.2).abs() < (middle.2 - after.2).abs() { &mut before } else { &mut after }) = middle;
    }
    (before.0 > 0.0 && after.0 < 1.0).then_some([Vertex { site: before.1, ..from }, Vertex { site: after.1, ..to }])
}

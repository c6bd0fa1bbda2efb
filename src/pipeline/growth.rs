//! Grows one planned layer: over a model, along paths, or past the borders of a page and then cut back to it.

use glam::Vec2;
use rayon::prelude::*;

use super::page::FittedPage;
use super::plan::Plan;
use super::substrate::Substrate;
use crate::drape::{GrownLayer, flat};
use crate::error::{Error, Result};
use crate::field::{DirectionField, Fields, Hides, Shade, Tone};
use crate::geom::polygon;
use crate::grow::{
    self, Arrangement, Effort, Ground, GrowthDomain, Measure, Placement, Plane, SurfacePolyline, Task, Vertex, lattice,
    path, tuning,
};
use crate::observer::Observer;
use crate::pattern::{Analysis, Prototypes};
use crate::surface::Surface;

pub fn grow(
    plan: &Plan,
    prototypes: &Prototypes,
    substrate: &Substrate,
    (shade, hides): (Option<&Shade>, Option<Hides>),
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    let fields = Fields { hides, ..plan.fields(substrate, shade) };
    let page = match substrate {
        Substrate::Model { mesh, .. } => return over_model(&mesh.surface, plan, &fields, observer),
        Substrate::Page(page) => page,
    };
    if let Some((paths, length)) = page.paths.as_ref().zip(page.path_length()) {
        plan.check_count(f64::from(
            length * plan.layer.density.sqrt() / plan.scale / path::gap(plan.pattern.distribution()),
        ))?;
        return Ok((path::grow(plan.pattern.distribution(), paths, &fields, &plan.options), Effort::default()));
    }
    if page.seamless { tile(page, plan, &fields, observer) } else { window(page, plan, prototypes, &fields, observer) }
}

pub fn over_model(
    surface: &Surface,
    plan: &Plan,
    fields: &Fields,
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    let (mut arrangement, effort) = over(surface, plan, fields, observer)?;
    if let Some(albedo) = &plan.tint {
        grow::tint(&mut arrangement, surface, albedo, &plan.layer.pens);
    }
    Ok((arrangement, effort))
}

pub fn over(
    domain: &dyn GrowthDomain,
    plan: &Plan,
    fields: &Fields,
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    let ground = Ground { domain, fields };
    let measure = Measure::of(ground);
    plan.check_count(measure.holds(plan.pattern.spacing()))?;
    // Growth is hundreds of short parallel steps. From outside the pool, each would wait for a thread to wake.
    let grown = rayon::scope(|_| {
        grow::grow(Task { pattern: &plan.pattern, ground, measure, options: &plan.options, observer })
    });
    // Growth knows only a scale, however the user gave that.
    grown.map_err(|error| match error {
        Error::Setting { name: "scale", cause } => Error::setting(plan.size_flag(), cause),
        other => other,
    })
}

/// A page that wraps. It is grown at the nearest size on which the pattern closes, and stretched from that.
fn tile(page: &FittedPage, plan: &Plan, fields: &Fields, observer: &dyn Observer) -> Result<(Arrangement, Effort)> {
    let size = match &*plan.pattern {
        Analysis::Quilt(_) => page.size,
        pattern => lattice::closing_size(pattern.distribution(), page.size, plan.scale / plan.layer.density.sqrt()),
    };
    let (mut arrangement, effort) = over(&Plane { low: Vec2::ZERO, size, wraps: true }, plan, fields, observer)?;
    arrangement.sites_mut().for_each(|site| site.position *= (page.size / size).extend(1.0));
    Ok((arrangement, effort))
}

/// A page that is a window on a larger growth, so that it shows no border.
fn window(
    page: &FittedPage,
    plan: &Plan,
    prototypes: &Prototypes,
    fields: &Fields,
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    let plane = with_margins(page, plan, fields);
    let (mut arrangement, effort) = over(&plane, plan, fields, observer)?;
    if plane.wraps {
        arrangement.polylines =
            arrangement.polylines.iter().flat_map(|polyline| parted_at_margins(polyline, plane)).collect();
    }
    let placements = std::mem::take(&mut arrangement.placements);
    let layer = GrownLayer { prototypes, arrangement: &arrangement, colour: plan.layer.colour };
    let is_kept = |placement: &Placement| {
        let (centre, radius) = (placement.site.position.truncate(), flat::radius(layer, placement));
        let on_page = centre.min_element() > -radius && (centre - page.size).max_element() < radius;
        on_page && page.region.as_ref().is_none_or(|region| flat::belongs(layer, placement, region, page.edge))
    };
    let placements = placements.into_par_iter().filter(is_kept).collect();
    Ok((Arrangement { placements, ..arrangement }, effort))
}

fn with_margins(page: &FittedPage, plan: &Plan, fields: &Fields) -> Plane {
    let (low, high) = match &page.region {
        Some(indexed) => polygon::bounds(indexed.region.rings().flatten()),
        None => (Vec2::ZERO, page.size),
    };
    let measure = Measure::of(Ground { domain: &Plane { low, size: high - low, wraps: false }, fields });
    let margin = match &*plan.pattern {
        // A border cuts patches and disturbs none, but a motif may reach in from past it.
        Analysis::Quilt(exemplar) => exemplar.radius * plan.scale,
        // It disturbs about two rows of elements.
        pattern => (pattern.largest() + 2.0 * pattern.spacing()) * measure.greatest_scale.max(plan.scale),
    };
    let is_uniform = matches!(fields.tone, Tone::Even)
        && fields.keys.is_empty()
        && fields.maps.is_empty()
        && matches!(fields.directions, DirectionField::Upright);
    Plane {
        low: low - margin,
        size: high - low + 2.0 * margin,
        wraps: is_uniform && tuning::may_wrap_margins(&plan.pattern),
    }
}

/// Parts a line wherever it went round the margins, out of sight.
fn parted_at_margins(polyline: &SurfacePolyline, plane: Plane) -> Vec<SurfacePolyline> {
    let joined = |a: &Vertex, b: &Vertex| a.site.position.distance(b.site.position) < plane.size.min_element() / 2.0;
    polyline
        .vertices
        .chunk_by(joined)
        .map(|vertices| SurfacePolyline { vertices: vertices.to_vec(), ..*polyline })
        .collect()
}

//! Grows one planned layer: over a model's objects, along paths, or past the borders of a page and then cut back to it.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::page::FittedPage;
use super::plan::{ObjectPlan, Plan};
use super::substrate::Substrate;
use crate::drape::{DepthPyramid, GrownLayer, flat};
use crate::error::{Error, Result};
use crate::field::{DirectionField, Field, Fields, Hides, PenView, Shade, Tone};
use crate::geom::polygon;
use crate::geom::view::View;
use crate::grow::{
    self, Arrangement, Effort, Ground, GrowthDomain, Measure, Merger, Placement, Plane, SurfacePolyline, Task, Vertex,
    lattice, path, tuning,
};
use crate::observer::Observer;
use crate::pattern::{Analysis, Prototypes};
use crate::surface::Surface;

/// All that growth on a model takes from its light and its view.
#[derive(Clone, Copy, Default)]
pub struct Conditions<'a> {
    pub shade: Option<&'a Shade>,
    /// If it is for one still alone: that view, and what it hides. Neither changes a mark that is seen.
    pub still: Option<(View, &'a DepthPyramid)>,
    /// If its lines are traced for a pen.
    pub pen: Option<PenView<'a>>,
    /// The axes of a camera for [`Field::View`] to follow, in place of the one that was planned for.
    pub camera: Option<[Vec3; 3]>,
}

pub fn grow(
    plan: &Plan,
    prototypes: &Prototypes,
    substrate: &Substrate,
    conditions: Conditions,
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    let page = match substrate {
        Substrate::Model { objects, .. } => {
            return over_model(plan, (substrate, &objects.whole.surface), conditions, observer);
        }
        Substrate::Page(page) => page,
    };
    let fields = plan.fields(substrate, None);
    if let Some((paths, length)) = page.paths.as_ref().zip(page.path_length()) {
        plan.check_count(f64::from(
            length * plan.layer.density.sqrt() / plan.scale / path::gap(plan.pattern.distribution()),
        ))?;
        return Ok((path::grow(plan.pattern.distribution(), paths, &fields, &plan.options), Effort::default()));
    }
    if page.seamless { tile(page, plan, &fields, observer) } else { window(page, plan, prototypes, &fields, observer) }
}

fn over_model(
    plan: &Plan,
    (substrate, whole): (&Substrate, &Surface),
    conditions: Conditions,
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    let (mut arrangement, effort) = match &plan.objects {
        _ if plan.is_on_nothing() => Default::default(),
        Some(objects) => over_objects(plan, objects, whole, conditions, observer)?,
        None => over_surface(plan, (substrate, whole), whole, conditions, observer)?,
    };
    if let Some(albedo) = &plan.tint {
        grow::tint(&mut arrangement, whole, albedo, &plan.layer.pens);
    }
    Ok((arrangement, effort))
}

/// Grows on each object by itself, and anchors its marks on the `whole`.
fn over_objects(
    plan: &Plan,
    objects: &[ObjectPlan],
    whole: &Surface,
    conditions: Conditions,
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    let grow = |object: &ObjectPlan| {
        let extent = whole.objects().extents[object.number];
        let may_show = conditions.still.is_none_or(|(view, _)| view.may_show(extent.centre(), extent.radius()));
        let Some(own) = object.substrate.surface().filter(|_| may_show) else { return Ok(Default::default()) };
        let shade = conditions.shade.map(|shade| shade.on_object(object.number));
        let conditions = Conditions { shade: shade.as_ref(), ..conditions };
        over_surface(&object.plan, (&object.substrate, own), whole, conditions, observer)
    };
    let grown: Vec<(Arrangement, Effort)> = objects.par_iter().map(grow).collect::<Result<_>>()?;
    plan.check_count(grown.iter().map(|(own, _)| own.placements.len() as f64).sum())?;
    let (mut merger, mut effort) = (Merger::default(), Effort::default());
    for (object, (arrangement, own)) in objects.iter().zip(grown) {
        merger.add(arrangement, |site| object.site_on(whole, site), (object.substrate.unit() / whole.unit) as f32);
        effort = Effort { batches: effort.batches + own.batches, round_trips: effort.round_trips + own.round_trips };
    }
    let too_large = || Error::setting(plan.size_flag(), "the quilt would have too many patches; make it larger");
    Ok((merger.on(whole).ok_or_else(too_large)?, effort))
}

/// Grows on one `surface`. The `conditions` are in the frame of the `whole` model.
fn over_surface(
    plan: &Plan,
    (substrate, surface): (&Substrate, &Surface),
    whole: &Surface,
    conditions: Conditions,
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    // A point of the surface is at `factor * point + offset` in the whole.
    let (factor, offset) = ((surface.unit / whole.unit) as f32, whole.to_local(surface.origin));
    let hides = conditions
        .still
        .map(|(_, pyramid)| move |point: Vec3, radius: f32| pyramid.hides(factor * point + offset, factor * radius));
    let pen = conditions.pen.map(|pen| {
        let View { target, pixel, distance, shift, .. } = pen.view;
        let (target, distance) = ((target - offset) / factor, distance.map(|distance| distance / factor));
        PenView {
            surface,
            view: View { target, pixel: pixel / factor, shift: shift / factor, distance, ..pen.view },
            ..pen
        }
    });
    let seen = conditions.camera.filter(|_| plan.layer.field == Field::View).map(DirectionField::Seen);
    let planned = plan.fields(substrate, conditions.shade);
    let fields = Fields {
        hides: hides.as_ref().map(|hides| hides as Hides),
        has_own_size: pen.is_some()
            && (plan.layer.scale.is_some() || plan.layer.count.is_some() || plan.layer.pitch.is_some()),
        pen,
        directions: seen.as_ref().unwrap_or(planned.directions),
        ..planned
    };
    over(surface, plan, &fields, observer)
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

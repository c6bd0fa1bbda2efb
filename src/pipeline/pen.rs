//! A layer as a pen would draw it from one view. The artwork itself does not change.
//!
//! In a still, lines are traced again at the spacing that the pen and the view call for. Anything else, and everything in
//! a turntable, is thinned by rank, so that marks come and go but none moves.

use std::f32::consts::FRAC_PI_4;

use rayon::prelude::*;

use super::artwork::{Artwork, Grown};
use super::growth;
use crate::error::Result;
use crate::field::{Fields, PenView, Shade, Shading};
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::grow::{self, Arrangement, Placement, SurfacePolyline};
use crate::observer::Observer;
use crate::pattern::{Element, Structure};
use crate::scene::Scene;

impl Artwork {
    /// What of `layer` there is to choose from, ranked so that it can be thinned; `None` if it is to be traced again.
    pub(super) fn for_thinning(&self, scene: &Scene, layer: &Grown, shade: Option<&Shade>) -> Option<Arrangement> {
        let plan = &layer.plan;
        if layer.is_traced_for_pen(scene) {
            return None;
        }
        let (mut arrangement, fields) = (layer.arrangement.clone(), plan.fields(&self.substrate, shade));
        if scene.light_turns() {
            arrangement.retone(&fields);
        }
        if arrangement.quilt.is_some() {
            return Some(grow::as_vectors(&arrangement, self.substrate.surface()).into_owned());
        }
        if is_loose(layer) && (layer.is_stored || plan.layer.shade != Shading::Thin) {
            grow::rank_afresh(
                &mut arrangement,
                (plan.pattern.distribution(), layer.prototypes.spacing),
                &fields,
                plan.options.seed,
            );
        }
        Some(arrangement)
    }

    /// The marks of `layer` that `pen` draws: some of those `to_thin`, or else lines traced for it.
    pub(super) fn penned(
        &self,
        layer: &Grown,
        to_thin: Option<&Arrangement>,
        pen: PenView,
        observer: &dyn Observer,
    ) -> Result<Arrangement> {
        let plan = &layer.plan;
        let Some(arrangement) = to_thin else {
            let has_own_size = plan.layer.scale.is_some() || plan.layer.count.is_some();
            let fields = Fields { pen: Some(pen), has_own_size, ..plan.fields(&self.substrate, self.shade.as_deref()) };
            return Ok(growth::over_model(pen.surface, plan, &fields, observer)?.0);
        };
        let mut arrangement = arrangement.clone();
        if plan.is_carved {
            return Ok(arrangement);
        }
        // A pattern that would be left with holes is drawn whole, up to where the pen would cover the paper.
        let kept = |share: f32| {
            if is_loose(layer) { share.min(1.0) } else { f32::from(share > plan.pattern.coverage().min(0.5)) }
        };
        let paths: Vec<PenPath> = layer.prototypes.elements.iter().map(PenPath::of).collect();
        arrangement.placements.par_iter_mut().for_each(|placement| {
            placement.keep = placement.keep.min(1.0) * kept(paths[placement.source as usize].share(placement, &pen));
        });
        arrangement.polylines.par_iter_mut().for_each(|polyline| thin(polyline, &pen, kept));
        Ok(arrangement)
    }
}

/// Whether any of the layer's marks may be left out.
fn is_loose(layer: &Grown) -> bool {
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

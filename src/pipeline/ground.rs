//! A model's shadow on the ground, in the marks of its layers.
//!
//! They are grown on the paper, not on the ground: an illustrator hatches a shadow level and at full size, however
//! the ground is foreshortened. Through a turntable they are grown once and thinned, so that none moves.

use std::sync::Arc;

use glam::{IVec2, Vec2};
use rayon::prelude::*;

use super::artwork::{Artwork, Grown};
use super::growth;
use super::page::FittedPage;
use super::plan::Plan;
use super::quilts;
use super::substrate::Substrate;
use crate::drape::GrownLayer;
use crate::drape::flat::{Drawing, Item};
use crate::error::Result;

use crate::field::{Floor, Shading, ToneMap};
use crate::geom::boolean::Region;
use crate::geom::polygon;
use crate::geom::raster::{self, Raster};
use crate::geom::region_index::IndexedRegion;
use crate::geom::view::View;
use crate::grow::{Arrangement, Plane, tuning};
use crate::observer::{Observer, checkpoint};
use crate::pattern::Prototypes;
use crate::render::occlusion::Occlusion;
use crate::scene::Scene;

/// Cells along the longer side of the picture, in the map of the shadow.
const CELLS: f32 = 320.0;
/// A fainter darkness than this is bare ground.
const BARE: f32 = 0.02;

/// The layers that draw the ground, and what has been grown of each.
pub struct GroundInk {
    layers: Vec<(Plan, Prototypes, Option<Arrangement>)>,
}

impl Artwork {
    /// Ready to draw the ground in pictures like `view`, if `scene` has one.
    pub(super) fn ground_ink(&self, scene: &Scene, view: &View, observer: &dyn Observer) -> Option<GroundInk> {
        scene.model.as_ref().filter(|model| model.ground)?;
        // Nets, lapping shapes and photographs have no way to fade to bare paper.
        let fades = |layer: &&Grown| {
            !layer.plan.layer.hidden
                && tuning::closed_weights(&layer.plan.pattern, Shading::Thin).is_none()
                && layer.prototypes.texture.is_none()
        };
        let Some(base) = self.layers.iter().find(fades) else {
            observer.notice("--ground has no effect without a layer of marks or strokes to draw it in");
            return None;
        };
        let on_paper = |layer: &Grown| {
            (paper_plan(scene, &layer.plan, view, base.plan.layer.angle), Prototypes::of(&layer.plan.pattern), None)
        };
        Some(GroundInk { layers: self.layers.iter().filter(fades).map(on_paper).collect() })
    }
}

fn paper_plan(scene: &Scene, on_model: &Plan, view: &View, base_angle: f32) -> Plan {
    let mut plan = on_model.on_paper(on_model.scale / view.pixel, base_angle);
    if plan.is_carved {
        // What is cut from the block on the model is left standing on the ground.
        (plan.layer.colour, plan.curve.lightest, plan.curve.darkest) = (scene.block(), 0.0, plan.curve.fullest());
    }
    if scene.plot.is_some() {
        plan.layer.density *= std::mem::replace(&mut plan.layer.weight, 1.0);
        plan.layer.shade = Shading::Spacing;
    }
    if scene.frames.is_some() && plan.layer.shade.moves_marks() {
        plan.layer.shade = Shading::Thin;
    }
    plan
}

impl GroundInk {
    /// What is on the ground in the frame that is `turns` round, in pixels, without what the model hides.
    pub fn items(
        &mut self,
        scene: &Scene,
        occlusion: &Occlusion,
        turns: f32,
        observer: &dyn Observer,
    ) -> Result<Vec<Item>> {
        checkpoint(observer, "drawing the ground", turns)?;
        let size = occlusion.view().size;
        let draws_light = self.layers.iter().all(|(plan, ..)| plan.curve.lightest > plan.curve.darkest);
        let luma = shadow_map(scene, occlusion, turns, draws_light);
        let is_inked = |cell: &IVec2| (luma.clamped(*cell) - f32::from(!draws_light)).abs() > BARE;
        let (low, high) = match scene.frames {
            Some(_) => (Vec2::ZERO, size),
            None => polygon::bounds(
                raster::cells(luma.size)
                    .filter(is_inked)
                    .map(|cell| (cell.as_vec2() + 0.5) / luma.size.as_vec2() * size),
            ),
        };
        if !low.cmplt(high).all() {
            return Ok(Vec::new());
        }
        let tone = Some(ToneMap::stretched(Arc::new(luma), size));
        let page = FittedPage { size, region: None, edge: Default::default(), paths: None, seamless: false, tone };
        let paper = Substrate::Page(Box::new(page));
        let in_view = IndexedRegion::new(Region::rectangle(Vec2::ZERO, size).without(&occlusion.silhouette()));
        let mut drawing = Drawing::new(size, None);
        for (plan, prototypes, grown) in &mut self.layers {
            let fields = plan.fields(&paper, None);
            let arrangement = match grown.take() {
                Some(mut earlier) => {
                    earlier.retone(&fields);
                    earlier
                }
                None => growth::over(&Plane { low, size: high - low, wraps: false }, plan, &fields, observer)?.0,
            };
            let layer = GrownLayer { prototypes, arrangement: &arrangement, colour: plan.layer.colour };
            quilts::add(&mut drawing, layer, (Some(&in_view), false), scene.plot.is_some());
            *grown = Some(arrangement);
        }
        let written_out = |item: &Item| match item {
            Item::Copy(..) => drawing.marks_of(item).into_iter().map(Item::Mark).collect(),
            _ => vec![item.clone()],
        };
        Ok(drawing.items.iter().flat_map(written_out).collect())
    }
}

/// The brightness of the ground over the whole picture.
fn shadow_map(scene: &Scene, occlusion: &Occlusion, turns: f32, draws_light: bool) -> Raster<f32> {
    /// The brightness in the middle of a pool of light, which must not outshine the model.
    const POOL: f32 = 0.45;
    let (view, floor) = (occlusion.view(), Floor::under(occlusion.surface(), scene.up()));
    let lamps = scene.lamps(if scene.light_turns() { turns } else { 0.0 });
    let size = (view.size * CELLS / view.size.max_element()).ceil().as_ivec2();
    let brightness = |(key, cell): (usize, IVec2)| {
        let point = floor.seen_at(view, (cell.as_vec2() + 0.5) / size.as_vec2() * view.size);
        let lit = point.map_or(1.0, |point| 1.0 - floor.darkness(point, &lamps, key));
        if draws_light { point.map_or(0.0, |point| POOL * floor.pool(point) * lit.powi(2)) } else { lit }
    };
    let cells: Vec<IVec2> = raster::cells(size).collect();
    Raster { size, values: cells.into_par_iter().enumerate().map(brightness).collect() }.blurred()
}

//! A model's shadow on the ground, in layers of its own or in the marks of the model's.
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

use crate::field::{Floor, Lamps, Shading, ToneMap};
use crate::geom::boolean::Region;
use crate::geom::maths::Planar;
use crate::geom::polygon;
use crate::geom::raster::{self, Raster};
use crate::geom::region_index::IndexedRegion;
use crate::geom::view::View;
use crate::grow::{Arrangement, Plane, tuning};
use crate::observer::{Observer, checkpoint};
use crate::pattern::{Prototypes, Structure};
use crate::render::occlusion::Occlusion;
use crate::scene::{DrawnOn, Layer, Scene};

/// Cells along the longer side of the picture, in the map of the shadow.
const CELLS: f32 = 320.0;
/// A fainter darkness than this is bare ground.
const BARE: f32 = 0.02;
/// The brightness of a shadow that has exact edges.
const HARD_SHADOW: f32 = 0.3;

/// The layers that draw the ground, and what has been grown of each.
pub struct GroundInk {
    layers: Vec<(Plan, Prototypes, Option<Arrangement>)>,
}

impl Artwork {
    /// Ready to draw the ground in pictures like `view`, if `scene` has one.
    pub(super) fn ground_ink(&self, scene: &Scene, view: &View, observer: &dyn Observer) -> Option<GroundInk> {
        scene.has_ground().then_some(())?;
        // Nets, lapping shapes and photographs have no way to fade to bare paper.
        let fades = |layer: &&Grown| {
            !layer.plan.layer.hidden
                && tuning::closed_weights(&layer.plan.pattern, Shading::Thin).is_none()
                && layer.prototypes.texture.is_none()
        };
        let on = |place: DrawnOn| self.layers.iter().filter(fades).filter(move |layer| layer.plan.layer.on == place);
        let (own, borrowed) = (on(DrawnOn::Ground).next(), on(DrawnOn::Surface));
        let Some(base) = own.or(borrowed.clone().min_by_key(|layer| !layer.plan.layer.is_for_all())) else {
            observer.notice("--ground has no effect without a layer of marks or strokes to draw it in");
            return None;
        };
        // The layers of one style go together, but no two objects or inks may draw one shadow.
        let (first, is_peer) = (&base.plan.layer, |layer: &Layer| {
            let first = &base.plan.layer;
            (layer.object, &layer.only, layer.colour) == (first.object, &first.only, first.colour)
        });
        let is_of_one_object =
            own.is_none() && !first.is_for_all() && !borrowed.clone().all(|layer| is_peer(&layer.plan.layer));
        let on_paper = |layer: &Grown| {
            let mut plan = paper_plan(scene, &layer.plan, view, if own.is_some() { 0.0 } else { first.angle });
            if is_of_one_object {
                plan.layer.colour = Some(self.line_colour(scene, &scene.model_for(None)));
            }
            (plan, Prototypes::of(&layer.plan.pattern), None)
        };
        let layers = on(first.on).filter(|layer| own.is_some() || is_peer(&layer.plan.layer));
        Some(GroundInk { layers: layers.map(on_paper).collect() })
    }
}

/// Its strokes are level, but keep their angle to the layer that is turned by `base_angle`.
fn paper_plan(scene: &Scene, on_model: &Plan, view: &View, base_angle: f32) -> Plan {
    let (mut plan, structure) = (on_model.on_paper(on_model.scale / view.pixel), on_model.pattern.structure());
    let to_level =
        if structure == Structure::Strokes { plan.pattern.stroke_direction().angle().to_degrees() } else { 0.0 };
    plan.layer.angle += to_level - base_angle;
    // A quilt may have highlights of its own, but the ground is bare wherever it is lit.
    if structure == Structure::Quilt && plan.layer.lightest.is_none() && plan.curve.lightest <= plan.curve.darkest {
        plan.curve.lightest = 0.0;
    }
    if plan.is_carved {
        // What is cut from the block on the model is left standing on the ground.
        (plan.layer.colour, plan.curve.lightest, plan.curve.darkest) =
            (scene.model_for(plan.layer.object).colour, 0.0, plan.curve.fullest());
    }
    if scene.has_pen() {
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
        let (floor, lamps) =
            (Floor::under(occlusion.surface(), scene.up()), scene.lamps(if scene.light_turns() { turns } else { 0.0 }));
        let hard = (scene.has_hard_ground() && !draws_light).then(|| floor.hard_shadow(&lamps, occlusion.view()));
        let luma = match hard {
            Some(_) => Raster::from_fn(IVec2::ONE, |_| HARD_SHADOW),
            None => shadow_map(floor, occlusion.view(), &lamps, draws_light),
        };
        let is_inked = |cell: &IVec2| (luma.clamped(*cell) - f32::from(!draws_light)).abs() > BARE;
        let (low, high) = match (scene.frames, &hard) {
            (Some(_), _) => (Vec2::ZERO, size),
            (None, Some(shadow)) => {
                let (low, high) = polygon::bounds(shadow.rings().flatten());
                (low.max(Vec2::ZERO), high.min(size))
            }
            (None, None) => polygon::bounds(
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
        let in_view = Region::rectangle(Vec2::ZERO, size).without(&occlusion.silhouette());
        let in_view = IndexedRegion::new(hard.iter().fold(in_view, |seen, shadow| seen.intersection(shadow)));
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
            quilts::add(&mut drawing, layer, (Some(&in_view), false), scene.has_pen());
            *grown = Some(arrangement);
        }
        Ok(drawing.written_out())
    }
}

/// The brightness of the ground over the whole picture.
fn shadow_map(floor: Floor, view: &View, lamps: &Lamps, draws_light: bool) -> Raster<f32> {
    /// The brightness in the middle of a pool of light, which must not outshine the model.
    const POOL: f32 = 0.45;
    let size = (view.size * CELLS / view.size.max_element()).ceil().as_ivec2();
    let brightness = |(key, cell): (usize, IVec2)| {
        let point = floor.seen_at(view, (cell.as_vec2() + 0.5) / size.as_vec2() * view.size);
        let lit = point.map_or(1.0, |point| 1.0 - floor.darkness(point, lamps, key));
        if draws_light { point.map_or(0.0, |point| POOL * floor.pool(point) * lit.powi(2)) } else { lit }
    };
    let cells: Vec<IVec2> = raster::cells(size).collect();
    Raster { size, values: cells.into_par_iter().enumerate().map(brightness).collect() }.blurred()
}

//! A grown scene, and the ink and looks that follow from it.

use std::sync::Arc;

use glam::Vec3;
use serde::Serialize;

use super::plan::Plan;
use super::settings::Scene;
use super::stage::{FittedPage, Substrate};
use crate::drape::flat::Drawing;
use crate::drape::{self, DrapeOptions, Ink};
use crate::field::{Shade, Shading};
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::Mark;
use crate::geom::site::Site;
use crate::gpu::Backend;
use crate::grow::Arrangement;
use crate::render::occlusion::Occluders;
use crate::render::{LayerLook, Look, outline};
use crate::surface::Surface;

/// What a job did, and how long it took.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Elements and long lines drawn, over all layers.
    pub elements: usize,
    /// Where batches were scored.
    pub backend: Backend,
    /// Batches of seeds scored.
    pub batches: usize,
    /// How many of them went to the graphics device and back.
    pub round_trips: usize,
    /// The time in each stage.
    pub seconds: Seconds,
}

/// Wall-clock seconds in each stage of a job.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Reading and repairing the model.
    pub load: f64,
    /// Reading and analysing the samples.
    pub analyse: f64,
    /// Fields, shadows and growth.
    pub grow: f64,
    /// Fitting the marks to the surface.
    pub drape: f64,
    /// Drawing and writing the outputs.
    pub write: f64,
}

pub struct Grown {
    pub plan: Plan,
    pub arrangement: Arrangement,
}

/// A grown scene, ready to be written in any format and from any camera.
pub struct Artwork {
    pub(crate) stage: Substrate,
    pub(crate) shade: Option<Arc<Shade>>,
    pub(crate) layers: Vec<Grown>,
    pub(crate) stats: Stats,
}

impl Artwork {
    /// What growing it took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    pub(crate) fn layers(&self) -> Vec<drape::GrownLayer<'_>> {
        self.layers.iter().map(|layer| layer.plan.draped(&layer.arrangement)).collect()
    }

    /// The ink of every layer. When `live`, that of thinned layers includes the marks that another light would show.
    pub(crate) fn ink(&self, surface: &Surface, options: DrapeOptions, live: bool) -> Ink {
        let of_layer = |(number, layer): (usize, &Grown)| {
            let (lit, even) =
                (layer.plan.fields(&self.stage, self.shade.as_deref()), layer.plan.fields(&self.stage, None));
            let exposer = |site: &Site| (lit.exposure(site), even.at(site).keep);
            let exposer: Option<drape::Exposer> = if live && self.is_thinned(layer) { Some(&exposer) } else { None };
            drape::drape(surface, (number, layer.plan.draped(&layer.arrangement)), options, exposer)
        };
        self.layers.iter().enumerate().flat_map(of_layer).collect()
    }

    /// The ink under another light, with nothing moved.
    pub(crate) fn ink_under(&self, surface: &Surface, shade: &Shade, options: DrapeOptions) -> Ink {
        let of_layer = |(number, layer): (usize, &Grown)| {
            let mut arrangement = layer.arrangement.clone();
            arrangement.retone(&layer.plan.fields(&self.stage, Some(shade)));
            drape::drape(surface, (number, layer.plan.draped(&arrangement)), options, None)
        };
        self.layers.iter().enumerate().flat_map(of_layer).collect()
    }

    pub(crate) fn is_thinned(&self, layer: &Grown) -> bool {
        self.shade.is_some() && layer.plan.layer.shade == Shading::Thin
    }

    pub(crate) fn layer_looks(&self) -> Vec<LayerLook<'_>> {
        self.layers
            .iter()
            .map(|layer| LayerLook {
                thinned: self.is_thinned(layer).then_some(layer.plan.curve),
                photo: layer.plan.pattern.atlas.as_ref().map(|atlas| &atlas.texture),
            })
            .collect()
    }

    /// The paper of the lowest sample, unless that is plain white.
    fn sample_paper(&self) -> Option<Colour> {
        self.layers.first()?.plan.pattern.paper.filter(|&paper| paper != Colour::WHITE)
    }

    pub(crate) fn look(&self, scene: &Scene, turns: f32) -> Look {
        let (paper, model) = (scene.paper.unwrap_or(Colour::WHITE), scene.model.clone().unwrap_or_default());
        let volume_size = if let Substrate::Model { volume: Some(volume), .. } = &self.stage {
            Some(volume.size.as_vec3())
        } else {
            None
        };
        let longest = self.stage.surface().map_or(1.0, |surface| {
            2.0 * surface.positions.iter().map(|point| point.abs().max_element()).fold(0.0, f32::max)
        });
        let side = model.solid_size.map_or(longest * 1.01, |size| (size / self.stage.unit()).clamp(1e-3, 1e6) as f32);
        Look {
            paper,
            coat: self.sample_paper().unwrap_or(if model.shaded { paper.over(Colour::WHITE) } else { paper }),
            lamps: scene.lamps(turns),
            relief: if model.shaded || (volume_size.is_some() && self.layers.is_empty()) { 0.55 } else { 0.0 },
            wireframe: false,
            live: false,
            cut: None,
            volume_scale: volume_size.map_or(Vec3::ONE, |size| size.max_element() / size / side),
        }
    }

    /// The model's outlines as marks, in the darkest ink of the lowest layer.
    pub(crate) fn outlines(&self, scene: &Scene, occluders: &Occluders) -> Vec<Mark> {
        let ink = self.layers.first().filter(|_| self.sample_paper().is_none()).and_then(|layer| {
            let own = layer.plan.pattern.elements.iter().flat_map(|element| &element.marks).map(|mark| mark.colour);
            layer.plan.layer.colour.or_else(|| crate::geom::stats::least(own, |colour| colour.luma()))
        });
        let width = scene.model.as_ref().map_or(1.0, |model| model.outline_width) * occluders.view().size.y / 1000.0;
        let mark = |points| {
            Mark::stroke(curve::fit(&Polyline::open(points), 0.08), width, ink.unwrap_or(Colour::BLACK).opaque())
        };
        outline::outlines(occluders).into_iter().map(mark).collect()
    }

    /// The page before any layer is drawn on it.
    pub(crate) fn blank(&self, scene: &Scene, sheet: &FittedPage) -> Drawing {
        let ground = self.sample_paper().filter(|_| scene.paper.is_none() || sheet.region.is_some());
        let mut drawing = Drawing::new(sheet.size, scene.paper.or(ground.filter(|_| sheet.region.is_none())));
        if let Some((region, ground)) = sheet.region.as_ref().zip(ground) {
            drawing
                .items
                .push(drape::flat::Item::Mark(Mark::fill(curve::path_of_rings(region.region.rings()), ground)));
        }
        drawing
    }

    pub(crate) fn drawing(&self, scene: &Scene, sheet: &FittedPage) -> Drawing {
        let mut drawing = self.blank(scene, sheet);
        self.layers().into_iter().for_each(|layer| drawing.add(layer, sheet.region.as_ref(), sheet.seamless));
        drawing
    }
}

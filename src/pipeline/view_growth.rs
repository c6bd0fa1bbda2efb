//! Growth for a view: the one step in which a camera, a moment and a pen decide which marks there are.
//!
//! The artwork itself does not change. A pen's lines are traced again for a still, and so is anything on a sheet that
//! would move in another light. All else is thinned by rank.

use std::sync::Arc;

use rayon::prelude::*;

use super::artwork::{Artwork, Grown, Plotted};
use super::growth::{self, Conditions};
use super::thinning;
use crate::error::Result;
use crate::export::json::Drawn;
use crate::field::{PenView, Shade, Shading};
use crate::geom::view::View;
use crate::grow::{self, Arrangement};
use crate::observer::Observer;
use crate::pattern::Structure;
use crate::scene::Scene;
use crate::surface::Surface;

/// What is this many times as far as the target is far. The usual lens sees nothing that is.
const FAR: f32 = 1.3;

/// A camera at one moment, with the pen and the light of its scene.
#[derive(Clone, Copy)]
pub struct Viewpoint<'a> {
    /// It has been aimed, and is of one view.
    pub scene: &'a Scene,
    /// How far round its turntable it is.
    pub turns: f32,
    pub view: View,
    /// Whether it is one of a sheet's, each of which has its own light.
    pub is_on_sheet: bool,
}

/// How the marks of a layer get onto the paper.
#[derive(Clone, Copy, PartialEq)]
pub enum Rendition {
    /// They lie on the surface, and are squashed where that turns away.
    Draped,
    /// Its lines have the pen's width everywhere.
    Penned,
    /// Its dots are round everywhere.
    Dotted,
}

impl Viewpoint<'_> {
    /// How far round the lamps are.
    pub fn light_turns(&self) -> f32 {
        if self.scene.light_turns() { self.turns } else { 0.0 }
    }

    fn has_own_light(&self) -> bool {
        self.is_on_sheet || self.scene.light_turns()
    }
}

impl Artwork {
    pub(super) fn rendition(&self, layer: &Grown, scene: &Scene) -> Rendition {
        let mut marks = layer.prototypes.elements.iter().flat_map(|element| &element.marks);
        let is_stipple = matches!(layer.plan.pattern.structure(), Structure::Marks | Structure::Ramp);
        let is_stipple =
            is_stipple && layer.arrangement.polylines.is_empty() && marks.all(|mark| mark.as_dot().is_some());
        let is_round = scene.has_pen() || (scene.is_printed() && self.follows_views());
        let is_ink = !layer.plan.is_carved && layer.prototypes.texture.is_none();
        if scene.plot.is_none() && is_ink && is_stipple && is_round {
            Rendition::Dotted
        } else if scene.plot.is_some() || (is_ink && scene.has_pen()) {
            Rendition::Penned
        } else {
            Rendition::Draped
        }
    }

    /// Whether a view with no pen may thin it. A file that was not saved for such a view keeps every mark.
    fn follows_views(&self) -> bool {
        self.drawn == Drawn::ByView || self.layers.iter().all(|layer| !layer.is_stored)
    }

    /// Whether the frames of `scene` have marks of their own.
    pub(super) fn varies_by_frame(&self, scene: &Scene) -> bool {
        let is_flat = |layer: &Grown| self.rendition(layer, scene) != Rendition::Draped;
        scene.light_turns()
            || scene.has_pen()
            || (scene.has_lens() && self.follows_views())
            || self.layers.iter().any(is_flat)
    }

    /// What its pen draws, if `scene` is the plot of one view of a model.
    pub(crate) fn plot(&self, scene: &Scene, observer: &dyn Observer) -> Result<Option<Plotted>> {
        let is_one_view = scene.plot.is_some() && scene.frames.is_none() && scene.sheet.is_none();
        let Some((surface, pen)) = self.substrate.surface().zip(scene.pen_width()).filter(|_| is_one_view) else {
            return Ok(None);
        };
        let scene = &*scene.aimed(Some(surface));
        let viewpoint = Viewpoint { scene, turns: 0.0, view: scene.view(surface, 0.0), is_on_sheet: false };
        Ok(Some(((viewpoint.view, pen), self.grow_for_view(surface, viewpoint, &mut Vec::new(), observer)?)))
    }

    /// The marks of each layer on `surface`, as they are from `viewpoint`. What is `ranked` is kept for the next frame.
    pub(super) fn grow_for_view(
        &self,
        surface: &Surface,
        viewpoint: Viewpoint,
        ranked: &mut Vec<Option<Arc<Arrangement>>>,
        observer: &dyn Observer,
    ) -> Result<Vec<Arc<Arrangement>>> {
        let Viewpoint { scene, view, .. } = viewpoint;
        if self.drawn == Drawn::AsPlotted {
            return Ok(self.layers.iter().map(|layer| layer.arrangement.clone()).collect());
        }
        let is_this_plot = |plotted: &&Plotted| Some(plotted.0) == scene.pen_width().map(|pen| (view, pen));
        if let Some((_, arrangements)) = self.plotted.as_ref().filter(is_this_plot).filter(|_| scene.frames.is_none()) {
            return Ok(arrangements.clone());
        }
        let relit = if viewpoint.has_own_light() {
            self.substrate.shade(scene, viewpoint.light_turns(), observer)?
        } else {
            None
        };
        let near = (scene.has_lens() && self.follows_views()).then(|| FAR * scene.focal_remoteness(surface, &view));
        let near = near.filter(|&near| surface.positions.iter().any(|&point| view.remoteness(point) > near));
        ranked.resize(self.layers.len(), None);
        let grow = |(layer, ranked)| {
            self.layer_for_view(layer, (surface, viewpoint), (relit.as_ref(), near), ranked, observer)
        };
        self.layers.par_iter().zip(ranked).map(grow).collect()
    }

    /// If it is `relit`, that is the shade. Things are far beyond the remoteness `near`, if any are.
    fn layer_for_view(
        &self,
        layer: &Grown,
        (surface, viewpoint): (&Surface, Viewpoint),
        (relit, near): (Option<&Shade>, Option<f32>),
        ranked: &mut Option<Arc<Arrangement>>,
        observer: &dyn Observer,
    ) -> Result<Arc<Arrangement>> {
        let (Viewpoint { scene, view, .. }, plan) = (viewpoint, &layer.plan);
        let (shade, rendition) = (relit.or(self.shade.as_deref()), self.rendition(layer, scene));
        let pen =
            scene.pen_width().filter(|_| rendition != Rendition::Draped).map(|width| PenView { surface, view, width });
        let is_traced = layer.is_traced_for_pen(scene);
        let coarsening = layer.coarsening(scene, surface, near.is_some()).map(|width| PenView { surface, view, width });
        let is_thinned = !is_traced && (rendition != Rendition::Draped || near.is_some());
        let is_regrown = is_traced || coarsening.is_some() || (viewpoint.is_on_sheet && layer.is_grown_for_each_view());
        if !layer.is_on_surface() || !(is_thinned || is_regrown || relit.is_some()) {
            return Ok(layer.arrangement.clone());
        }
        let fields = plan.fields(&self.substrate, shade);
        let kept = ranked.as_deref().filter(|_| relit.is_none());
        let mut arrangement = match kept {
            Some(kept) => kept.clone(),
            None if is_regrown => {
                let camera = viewpoint.is_on_sheet.then_some([view.right, view.up, view.back]);
                let conditions =
                    Conditions { shade, pen: pen.filter(|_| is_traced).or(coarsening), camera, still: None };
                growth::grow(plan, &layer.prototypes, &self.substrate, conditions, observer)?.0
            }
            None => Arrangement::clone(&layer.arrangement),
        };
        if relit.is_some() && !is_regrown {
            arrangement.retone(&fields);
        }
        if is_thinned && kept.is_none() {
            // A file has no ranks. Where it is read back, it must be thinned as it is here.
            let has_ranks = !layer.is_stored && plan.layer.shade == Shading::Thin && (pen.is_some() || relit.is_some());
            if arrangement.quilt.is_some() && pen.is_some() {
                arrangement = grow::as_vectors(&arrangement, Some(surface)).into_owned();
            } else if arrangement.quilt.is_none() && thinning::is_loose(layer) && !has_ranks {
                let sample = (plan.pattern.distribution(), layer.prototypes.spacing);
                grow::rank_afresh(&mut arrangement, sample, &fields, plan.options.seed);
            }
            *ranked = scene.frames.map(|_| Arc::new(arrangement.clone()));
        }
        match pen {
            Some(_) if is_traced || plan.is_carved => {}
            Some(pen) => thinning::for_pen(&mut arrangement, layer, &pen),
            None if rendition == Rendition::Dotted => thinning::for_round_dots(&mut arrangement, surface, &view),
            None => {}
        }
        if let Some(near) = near {
            // A motif that was given its true size must shrink with distance, as the model does.
            let is_of_pen = plan.layer.is_sized_by_picture(scene) || plan.pattern.structure() == Structure::Strokes;
            thinning::for_distance(&mut arrangement, layer, (&view, near), pen.is_none() && is_of_pen);
        }
        // In a turntable, they would flicker.
        if rendition == Rendition::Dotted && scene.frames.is_none() {
            thinning::part_dots(&mut arrangement, layer, (surface, &view), scene.pen_width());
        }
        Ok(Arc::new(arrangement))
    }
}

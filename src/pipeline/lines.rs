//! A model's lines as its scene asks for them, and the halo that keeps ink away from them.

use std::sync::Arc;

use glam::Vec2;
use rayon::prelude::*;

use super::artwork::Artwork;
use super::mesh::Mesh;
use crate::geom::boolean::Region;
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::geom::region_index::IndexedRegion;

use crate::render::occlusion::Seen;
use crate::render::outline::{self, Inking, LineKind, Role, Selection, Trace};
use crate::scene::{Model, Scene};

/// In pixels: how far the rim of a halo, and what is cut by it, may stray.
const TOLERANCE: f32 = 0.1;

/// The lines of one view, in pixels.
pub struct LineWork<'a> {
    /// For each object.
    pub inkings: Vec<Inking<'a>>,
    /// The strokes of one role and one object each, in painting order.
    pub strokes: Vec<(Role, usize, Vec<CentreLine>)>,
    /// Strips that are left bare.
    pub halo: Vec<CentreLine>,
}

impl Mesh {
    /// The lines that are wanted of each object, before they are inked. The last that were asked for are kept.
    pub(super) fn traces(&self, selections: Vec<Selection>, seen: &Seen) -> Arc<Vec<Trace>> {
        if self.surface.cut.is_none() && selections.iter().all(|selection| selection.kinds.is_empty()) {
            return Arc::default();
        }
        let trace = || Ok(Arc::new(outline::traces(seen, &selections)));
        self.traces.get((seen.view, selections.clone()), trace).unwrap_or_default()
    }
}

impl Artwork {
    /// The model's settings for each of its objects.
    fn models(&self, scene: &Scene) -> Vec<Model> {
        let objects = self.substrate.objects().into_iter();
        objects
            .flat_map(|objects| (0..objects.members.len()).map(|number| scene.model_for(objects.listed(number))))
            .collect()
    }

    /// The lines that `scene` wants of each object.
    pub(super) fn selections(&self, scene: &Scene) -> Vec<Selection> {
        let selection = |model: Model| Selection {
            kinds: if model.outline { model.lines.unwrap_or(LineKind::OUTLINE.to_vec()) } else { Vec::new() },
            detail: model.detail,
            hidden: model.hidden_lines,
        };
        self.models(scene).into_iter().map(selection).collect()
    }

    /// The lines of `scene` on `mesh`, which is the model or what a section leaves of it; for a pen if it is plotted.
    pub(crate) fn line_work(&self, scene: &Scene, mesh: &Mesh, seen: &Seen) -> LineWork<'_> {
        let (models, thousandth) = (self.models(scene), scene.line_unit.unwrap_or(seen.view.size.y / 1000.0));
        let millimetres = scene.print.outline_width.or(scene.print.pen_width.filter(|_| scene.plot.is_none()));
        let inking = |model: &Model| Inking {
            width: millimetres.map_or(model.outline_width * thousandth, |width| width / scene.pixel_size()),
            colour: self.line_colour(scene, model),
            hand: self.outline_hand.as_ref(),
            pen: scene.pen_width().filter(|_| scene.plot.is_some()),
            seed: scene.seed,
            overshoot: model.overshoot * thousandth,
            shadow_weight: model.shadow_weight,
        };
        let (inkings, traces): (Vec<Inking>, _) =
            (models.iter().map(inking).collect(), mesh.traces(self.selections(scene), seen));
        let mut strokes: Vec<(Role, usize, Vec<CentreLine>)> = Vec::new();
        for (number, trace) in traces.iter().enumerate().rev() {
            let own = inkings[trace.object].strokes(number, trace);
            match strokes.last_mut().filter(|last| (last.0, last.1) == (trace.role, trace.object)) {
                Some((.., drawn)) => drawn.extend(own),
                None => strokes.push((trace.role, trace.object, own)),
            }
        }
        let strips = |trace: &Trace| {
            outline::halo(trace, inkings[trace.object].width / 2.0 + models[trace.object].halo * thousandth)
        };
        let halo = traces.iter().filter(|trace| models[trace.object].halo > 0.0).flat_map(strips).collect();
        LineWork { inkings, strokes, halo }
    }

    /// That of `model`, or else black; but the colour of a block that is carved, and white on paper where black would not show.
    pub(super) fn line_colour(&self, scene: &Scene, model: &Model) -> Colour {
        /// Paper darker than this.
        const DARK: f32 = 0.3;
        let (paper, is_carved) =
            (scene.paper.unwrap_or(Colour::WHITE), self.layers.iter().any(|layer| layer.plan.is_carved));
        let block = model.colour.filter(|&colour| is_carved && colour != paper && colour.0[3] > 0);
        model.outline_colour.or(block).unwrap_or(if paper.over(Colour::WHITE).luma() < DARK {
            Colour::WHITE
        } else {
            Colour::BLACK
        })
    }
}

impl LineWork<'_> {
    /// The marks of each role, with its name.
    pub fn layers(&self) -> impl Iterator<Item = (String, Vec<Mark>)> {
        let marks = |(_, object, strokes): &(Role, usize, Vec<CentreLine>)| -> Vec<Mark> {
            strokes.par_iter().map(|stroke| self.inkings[*object].mark(stroke.clone())).collect()
        };
        let of_role = self.strokes.chunk_by(|a, b| a.0 == b.0);
        of_role.map(move |all| (all[0].0.name().to_owned(), all.iter().flat_map(marks).collect()))
    }

    pub fn halo_marks(&self) -> Vec<Mark> {
        self.halo.iter().map(|strip| Mark::fill(strip.outline(TOLERANCE), Colour::BLACK)).collect()
    }

    /// `marks` without what is in the halo.
    pub fn clear_of_halo(&self, marks: Vec<Mark>) -> Vec<Mark> {
        if self.halo.is_empty() {
            return marks;
        }
        let strips: Vec<Region> = self.halo_marks().par_iter().map(|strip| strip.region(TOLERANCE)).collect();
        let boxes: Vec<(Vec2, Vec2)> = strips.iter().map(|strip| polygon::bounds(strip.rings().flatten())).collect();
        let whole = IndexedRegion::new(Region::union(strips.iter().cloned()));
        let cut = |mark: Mark| {
            let (low, high) = mark.bounds();
            if let Some((centre, _)) = mark.as_dot() {
                return Vec::from_iter((!whole.contains(centre)).then_some(mark));
            }
            let is_touched = |points: &[Vec2]| {
                whole.contains(points[0]) || points.windows(2).any(|pair| whole.is_crossed_by(pair[0], pair[1]))
            };
            if mark.as_line().is_some_and(|line| !is_touched(&line.points)) {
                return vec![mark];
            }
            let near =
                strips.iter().zip(&boxes).filter(|(_, strip)| strip.0.cmplt(high).all() && strip.1.cmpgt(low).all());
            mark.uncovered(&Region::union(near.map(|(strip, _)| strip.clone())), TOLERANCE)
        };
        marks.into_par_iter().flat_map_iter(cut).collect()
    }
}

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
use crate::scene::Scene;

/// In pixels: how far the rim of a halo, and what is cut by it, may stray.
const TOLERANCE: f32 = 0.1;

/// The lines of one view, in pixels.
pub struct LineWork<'a> {
    pub inking: Inking<'a>,
    /// The strokes of each role, in painting order.
    pub strokes: Vec<(Role, Vec<CentreLine>)>,
    /// Strips that are left bare.
    pub halo: Vec<CentreLine>,
}

impl Mesh {
    /// The lines of `scene` before they are inked. The last that were asked for are kept.
    pub(super) fn traces(&self, scene: &Scene, seen: &Seen) -> Arc<Vec<Trace>> {
        let Some(model) = scene.model.as_ref().filter(|model| model.outline) else { return Arc::default() };
        let (kinds, detail, hidden) =
            (model.lines.as_deref().unwrap_or(&LineKind::OUTLINE), model.detail, model.hidden_lines);
        let trace = || Ok(Arc::new(outline::traces(seen, &Selection { kinds, detail, hidden })));
        self.traces.get((seen.view, kinds.to_vec(), detail, hidden), trace).unwrap_or_default()
    }
}

impl Artwork {
    /// The lines of `scene`; for a pen if it is plotted. It has none unless it is outlined.
    pub(crate) fn line_work(&self, scene: &Scene, seen: &Seen) -> LineWork<'_> {
        let model = scene.model.clone().unwrap_or_default();
        let thousandth = seen.view.size.y / 1000.0;
        let inking = Inking {
            width: model.outline_width * thousandth,
            colour: model.outline_colour.unwrap_or_else(|| self.usual_line_colour(scene)),
            hand: self.outline_hand.as_ref(),
            pen: scene.pen_width(),
            seed: scene.seed,
        };
        let traces = self.substrate.mesh().map(|mesh| mesh.traces(scene, seen)).unwrap_or_default();
        let mut strokes: Vec<(Role, Vec<CentreLine>)> = Vec::new();
        for (number, trace) in traces.iter().enumerate().rev() {
            match strokes.last_mut().filter(|(role, _)| *role == trace.role) {
                Some((_, drawn)) => drawn.extend(inking.strokes(number, trace)),
                None => strokes.push((trace.role, inking.strokes(number, trace))),
            }
        }
        let haloed = traces.iter().filter(|_| model.halo > 0.0);
        let halo =
            haloed.flat_map(|trace| outline::halo(trace, inking.width / 2.0 + model.halo * thousandth)).collect();
        LineWork { inking, strokes, halo }
    }

    /// Black; but the colour of a block that is carved, and white on paper where black would not show.
    fn usual_line_colour(&self, scene: &Scene) -> Colour {
        /// Paper darker than this.
        const DARK: f32 = 0.3;
        let is_carved = self.layers.first().is_some_and(|layer| layer.plan.is_carved);
        let is_dark = scene.paper.is_some_and(|paper| paper.over(Colour::WHITE).luma() < DARK);
        scene.block().filter(|_| is_carved).unwrap_or(if is_dark { Colour::WHITE } else { Colour::BLACK })
    }
}

impl LineWork<'_> {
    /// The marks of each role, with its name.
    pub fn layers(&self) -> impl Iterator<Item = (String, Vec<Mark>)> {
        let marks =
            |strokes: &[CentreLine]| strokes.par_iter().map(|stroke| self.inking.mark(stroke.clone())).collect();
        self.strokes.iter().map(move |(role, strokes)| (role.name().to_owned(), marks(strokes)))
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

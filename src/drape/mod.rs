//! From an arrangement to ink: curves and fills cut at the edges of a surface's triangles, or laid on a page.

mod atlas;
mod cut;
mod depth_pyramid;
mod draper;
pub mod flat;
pub mod hidden;
mod ink;
mod layer;
mod painter;
mod polyline;
mod roll;
mod section;
mod tessellation;

use rayon::prelude::*;

use self::cut::Cutter;
use self::draper::Draper;
use self::hidden::Covers;
use self::tessellation::Tessellation;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::view::View;
use crate::grow::{self, Arrangement, Placement};
use crate::surface::Surface;
use crate::surface::chart::Chart;

pub use self::atlas::unwrapped;
pub use self::depth_pyramid::DepthPyramid;
pub use self::draper::{DrapeOptions, Exposer};
pub use self::ink::{Chunk, Decal, DecalView, DrapedInk, Form, Line, Point};
pub use self::layer::GrownLayer;
pub use self::painter::Painter;
pub use self::tessellation::sides;

/// Elements in one chunk of ink: enough to amortise a draw call, few enough to share among threads.
const CHUNK: usize = 2048;
const FEWEST_CHUNKS: usize = 16;

/// Drapes layer `number`. With an `exposer`, elements that are not shown are draped too.
pub fn drape(
    surface: &Surface,
    (number, layer): (usize, GrownLayer),
    options: DrapeOptions,
    exposer: Option<Exposer>,
) -> DrapedInk {
    if let Some(painter) = options.paints().then(|| Painter::of(layer, options.window)).flatten() {
        return vec![Chunk { layer: number, painter: Some(painter), ..Default::default() }];
    }
    let layer = GrownLayer { arrangement: &grow::as_vectors(layer.arrangement, Some(surface)), ..layer };
    let Arrangement { placements, polylines, .. } = layer.arrangement;
    let largest = placements.iter().map(|placement| placement.scale).fold(1e-20, f32::max);
    let tolerance = options.tolerance / largest;
    let is_wanted = |placement: &Placement| {
        let in_view = |view: View| view.may_show(placement.site.position, flat::radius(layer, placement));
        let is_hidden = |pyramid: &DepthPyramid| pyramid.hides(placement.site.position, flat::radius(layer, placement));
        (exposer.is_some() || placement.is_shown())
            && options.window.is_none_or(in_view)
            && !options.pyramid.is_some_and(is_hidden)
    };
    let tessellated = |marks: &[Mark]| -> Vec<Tessellation> {
        marks.iter().map(|mark| tessellate(mark, tolerance, options)).collect()
    };
    let mut is_used = vec![false; layer.prototypes.elements.len()];
    let wanted: Vec<bool> = placements.par_iter().with_min_len(CHUNK).map(is_wanted).collect();
    placements.iter().zip(&wanted).for_each(|(placement, wanted)| is_used[placement.source as usize] |= wanted);
    let used = layer.prototypes.elements.par_iter().zip(is_used);
    let shapes: Vec<Vec<Tessellation>> =
        used.map(|(element, is_used)| if is_used { tessellated(&element.marks) } else { Vec::new() }).collect();
    let covers = (layer.prototypes.overlapping && options.cuts_hidden).then(|| Covers::of(layer, tolerance));
    let per_chunk = match (&covers, layer.prototypes.overlapping && options.lines) {
        // Cutting a shape costs as much as draping dozens.
        (Some(_), _) => CHUNK / 32,
        // A chunk keeps its lines apart from its fills, so shapes that must be painted in turn get one each.
        (None, true) => 1,
        // A few large marks are as much work as many small ones.
        (None, false) => CHUNK.min(placements.len().div_ceil(FEWEST_CHUNKS)).max(1),
    };
    let draper = || Draper {
        surface,
        layer,
        options,
        exposer,
        chart: Chart::default(),
        cutter: Cutter::default(),
        corners: Vec::new(),
        chunk: Chunk { layer: number, ..Default::default() },
    };
    let elements = placements.par_chunks(per_chunk).enumerate().map(|(chunk, placements)| {
        let mut draper = draper();
        for (id, placement) in (chunk * per_chunk..).zip(placements).filter(|&(id, _)| wanted[id]) {
            match &covers {
                Some(covers) => draper.element(placement, &tessellated(&covers.uncovered(id, tolerance))),
                None if placement.bent.is_some() => draper.element(placement, &tessellated(layer.marks(placement))),
                None => draper.element(placement, &shapes[placement.source as usize]),
            }
        }
        draper.chunk
    });
    let lines = polylines.par_chunks(CHUNK / 32).map(|polylines| {
        let mut draper = draper();
        polylines.iter().for_each(|polyline| draper.polyline(polyline));
        draper.chunk
    });
    elements.chain(lines).collect()
}

fn tessellate(mark: &Mark, tolerance: f32, options: DrapeOptions) -> Tessellation {
    /// As shares of a mark's size: its finest tolerance when every copy is draped, and when only a window's are.
    const FINEST: [f32; 2] = [5e-4, 1e-6];
    let tolerance = tolerance.max(mark.size() * FINEST[usize::from(options.window.is_some())]);
    match &mark.centre_line {
        Some(line) if options.lines => {
            let path = Polyline::open(line.points.clone()).path();
            Tessellation::of(&Mark::stroke(path, line.mean_width(), mark.colour), tolerance)
        }
        _ => Tessellation::of(mark, tolerance),
    }
}

#[cfg(test)]
mod tests;

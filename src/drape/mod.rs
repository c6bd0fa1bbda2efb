//! From an arrangement to ink: curves and fills cut at the edges of a surface's triangles, or laid on a page.

mod chart;
mod draper;
pub mod flat;
pub mod hidden;
mod ink;
mod layer;
mod roll;
mod strand;
mod tessellation;

use rayon::prelude::*;

use self::chart::Chart;
use self::draper::Draper;
use self::hidden::Covers;
use self::tessellation::Tessellation;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::grow::Arrangement;
use crate::surface::Surface;

pub use self::draper::{DrapeOptions, Exposer};
pub use self::ink::{Chunk, Decal, DecalView, Form, Ink, Line, Point};
pub use self::layer::GrownLayer;
pub use self::tessellation::sides;

/// Elements in one chunk of ink: enough to amortise a draw call, few enough to share among threads.
const CHUNK: usize = 2048;

/// Drapes layer `number`. With an `exposer`, elements that are not shown are draped too.
pub fn drape(
    surface: &Surface,
    (number, layer): (usize, GrownLayer),
    options: DrapeOptions,
    exposer: Option<Exposer>,
) -> Ink {
    let Arrangement { placements, strands } = layer.arrangement;
    let largest = placements.iter().map(|placement| placement.scale).fold(1e-20, f32::max);
    let tolerance = options.tolerance / largest;
    let tessellated = |marks: &[Mark]| -> Vec<Tessellation> {
        let shape = |mark: &Mark| match &mark.centre_line {
            Some(line) if options.lines => Tessellation::of(
                &Mark::stroke(Polyline::open(line.points.clone()).path(), line.mean_width(), mark.colour),
                tolerance,
            ),
            _ => Tessellation::of(mark, tolerance),
        };
        marks.iter().map(shape).collect()
    };
    let shapes: Vec<Vec<Tessellation>> =
        layer.stock.elements.par_iter().map(|element| tessellated(&element.marks)).collect();
    let covers = (layer.stock.overlapping && options.cuts_hidden).then(|| Covers::of(layer, tolerance));
    let per_chunk = match (&covers, layer.stock.overlapping && options.lines) {
        // Cutting a shape costs as much as draping dozens.
        (Some(_), _) => CHUNK / 32,
        // A chunk keeps its lines apart from its fills, so shapes that must be painted in turn get one each.
        (None, true) => 1,
        (None, false) => CHUNK,
    };
    let draper = || Draper {
        surface,
        layer,
        options,
        exposer,
        chart: Chart::default(),
        corners: Vec::new(),
        chunk: Chunk { layer: number, ..Default::default() },
    };
    let elements = placements.par_chunks(per_chunk).enumerate().map(|(chunk, placements)| {
        let mut draper = draper();
        for (id, placement) in
            (chunk * per_chunk..).zip(placements).filter(|(_, placement)| exposer.is_some() || placement.is_shown())
        {
            match &covers {
                Some(covers) => draper.element(placement, &tessellated(&covers.uncovered(id, tolerance))),
                None => draper.element(placement, &shapes[placement.source as usize]),
            }
        }
        draper.chunk
    });
    let lines = strands.par_chunks(CHUNK / 32).map(|strands| {
        let mut draper = draper();
        strands.iter().for_each(|strand| draper.strand(strand));
        draper.chunk
    });
    elements.chain(lines).collect()
}

#[cfg(test)]
mod tests;

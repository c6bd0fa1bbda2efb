//! From an arrangement to ink: curves and fills cut at the edges of a surface's triangles, or laid on a page.

mod chart;
mod draper;
pub mod flat;
mod ink;
mod layer;
mod roll;
mod strand;
mod tessellation;

use rayon::prelude::*;

use self::chart::Chart;
use self::draper::Draper;
use self::tessellation::Tessellation;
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
    let shapes: Vec<Vec<Tessellation>> = layer
        .pattern
        .elements
        .par_iter()
        .map(|element| element.marks.iter().map(|mark| Tessellation::of(mark, options.tolerance / largest)).collect())
        .collect();
    let draper = || Draper {
        surface,
        layer,
        options,
        exposer,
        chart: Chart::default(),
        corners: Vec::new(),
        chunk: Chunk { layer: number, ..Default::default() },
    };
    let elements = placements.par_chunks(CHUNK).map(|placements| {
        let mut draper = draper();
        for placement in placements.iter().filter(|placement| exposer.is_some() || placement.is_shown()) {
            draper.element(placement, &shapes[placement.source as usize]);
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

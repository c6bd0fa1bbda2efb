//! What can be measured of any ink: the size of its marks, their direction, and the part of the page that they are on.

use std::f32::consts::FRAC_PI_4;

use glam::{IVec2, Vec2};

use crate::geom::maths::{self, Planar};
use crate::geom::raster::{self, Raster};
use crate::geom::stats;

/// A picture that is nowhere darker than this is blank.
const FAINTEST: f32 = 0.03;

/// The marks of a picture. Lengths are in its pixels.
pub struct Marks {
    /// Where it is plainly darker than it is round about.
    pub inked: Raster<bool>,
    /// The tone of firm ink.
    pub firm: f32,
    /// The width of lines, and the distance from one to the next, that would have as much ink and as long a rim.
    pub width: f32,
    pub gap: f32,
    /// The part that is drawn on: all but the margins and the ragged rim.
    pub drawn: Raster<bool>,
}

impl Marks {
    /// `None` if `tones` are blank.
    pub fn of(tones: &Raster<f32>) -> Option<Self> {
        /// A mark is at least this share as dark as firm ink.
        const MARKED: f32 = 0.4;
        /// In gaps: bare paper that is narrower than twice this is between marks, and not beyond them.
        const BETWEEN: f32 = 1.1;
        let darkest = tones.values.iter().copied().fold(0.0, f32::max);
        let floor = FAINTEST.max(0.15 * darkest);
        let firm = stats::quantile(tones.values.iter().copied().filter(|&tone| tone > floor), 0.9)?;
        let side = tones.size.as_vec2().element_product().sqrt();
        let level = |around: f32| around.clamp(MARKED * firm, 0.85 * firm);
        let inked = tones.zip(&tones.softened(side / 12.0), |tone, around| tone > level(around));
        let sides =
            |cell: IVec2| IVec2::AXES.iter().filter(|&&axis| inked.clamped(cell) != inked.clamped(cell + axis)).count();
        // A staircase is longer than the line that it stands for.
        let rim = raster::cells(inked.size).map(sides).sum::<usize>() as f32 * FRAC_PI_4;
        if rim == 0.0 {
            return None;
        }
        let across = |area: &Raster<bool>| 2.0 * area.values.iter().filter(|&&is_in| is_in).count() as f32 / rim;
        let width = across(&inked).clamp(1.0, (side / 8.0).max(1.0));
        let touched = tones.map(|tone| tone > 0.6 * MARKED * firm);
        // The gap and the drawn part depend on each other. Margins make the first guess too large.
        let mut gap = across(&Raster::filled(inked.size, true));
        let mut drawn = touched.clone();
        for _ in 0..2 {
            drawn = closed(&touched, (BETWEEN * gap).clamp(side / 12.0, side / 4.0));
            gap = across(&drawn).clamp(width, side.max(width));
        }
        Some(Self { inked, firm, width, gap, drawn })
    }

    /// The same for a picture that has no margins, however pale parts of it are.
    pub fn all_over(tones: &Raster<f32>) -> Option<Self> {
        let marks = Self::of(tones)?;
        let inked = stats::mean(marks.inked.values.iter().map(|&is_inked| f32::from(is_inked)));
        let gap = (marks.width / inked).min(tones.size.min_element() as f32).max(marks.width);
        Some(Self { gap, drawn: Raster::filled(tones.size, true), ..marks })
    }

    /// Whether most of the bare paper is in cells that the ink fences.
    pub fn is_net(&self) -> bool {
        let cells = raster::components(&self.inked.map(|is_inked| !is_inked));
        let (mut areas, mut is_open) = (vec![0_u32; cells.values.len()], vec![false; cells.values.len()]);
        for (cell, &label) in raster::cells(cells.size).zip(&cells.values).filter(|(_, label)| **label != u32::MAX) {
            let is_drawn = self.drawn.clamped(cell);
            areas[label as usize] += u32::from(is_drawn);
            is_open[label as usize] |= !is_drawn;
        }
        // A strip between two lines is fenced by the borders of the picture, but it is no cell.
        let is_cell = |label: &usize| !is_open[*label] && (areas[*label] as f32) < (4.0 * self.gap).powi(2) / 2.0;
        2 * (0..areas.len()).filter(is_cell).map(|label| areas[label]).sum::<u32>() > areas.iter().sum()
    }
}

/// `marked` with every bay narrower than twice `reach` filled, and every hole that is small beside the whole.
fn closed(marked: &Raster<bool>, reach: f32) -> Raster<bool> {
    /// As a share of the picture. A highlight is smaller, and the paper within a frame is larger.
    const LARGEST_HOLE: f32 = 0.08;
    /// It is worked out on a grid with about this many cells in the reach.
    const CELLS: f32 = 14.0;
    let cell = (reach / CELLS).max(1.0) as i32;
    let reach = reach / cell as f32;
    // The paper goes on past the picture, where a margin is open.
    let margin = reach as i32 + 2;
    let mut padded = Raster::filled(marked.size / cell + 2 * margin + 1, false);
    let pixels = raster::cells(marked.size).zip(&marked.values).filter(|pair| *pair.1);
    pixels.for_each(|(pixel, _)| padded.set(pixel / cell + margin, true));
    let outside = padded.distances().map(|distance| distance > reach);
    let (parts, mut areas) = (raster::components(&outside), vec![0_u32; outside.values.len()]);
    parts.values.iter().filter(|&&part| part != u32::MAX).for_each(|&part| areas[part as usize] += 1);
    let largest_hole = LARGEST_HOLE * marked.values.len() as f32 / (cell * cell) as f32;
    let is_margin = |part: u32| part == 0 || (part != u32::MAX && areas[part as usize] as f32 > largest_hole);
    let distances = parts.map(is_margin).distances();
    Raster::from_fn(marked.size, |pixel| distances.clamped(pixel / cell + margin) > reach)
}

/// At each cell of `drawn`, the distance to the nearest that is not, or to the border.
pub fn depths(drawn: &Raster<bool>) -> Raster<f32> {
    let outside = Raster::from_fn(drawn.size + 2, |cell| drawn.get(cell - 1) != Some(true));
    outside.distances().window(IVec2::ONE, drawn.size)
}

/// The way that lines run, from `slopes` across them, and from 0 to 1 how well they agree (the structure tensor).
pub fn grain(slopes: impl Iterator<Item = Vec2>) -> (Vec2, f32) {
    let (sum, energy) = slopes.fold((Vec2::ZERO, f32::MIN_POSITIVE), |(sum, energy), slope| {
        (sum + slope.rotate(slope), energy + slope.length_squared())
    });
    (maths::direction((-sum).angle() / 2.0), sum.length() / energy)
}

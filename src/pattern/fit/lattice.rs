//! Fits to strict repeats.

use glam::{IVec2, Vec2};
use kurbo::PathSeg;

use super::measures::{Division, Measures};
use crate::geom::mark::Mark;
use crate::geom::{raster, stats};
use crate::pattern::distribution::Distribution;
use crate::pattern::kinds::Analysis;
use crate::pattern::lattice::{self, Cell, Repeat};
use crate::pattern::order::Order;

/// A tile of no more motifs than the first, or pieces of line than the second, cannot be meant as irregular. Nor can
/// one of no more fills than the third, if they were cut to its page.
const FEW: [usize; 3] = [4, 12, 36];
/// A cell of more motifs than the first looks irregular, and patches of it bend better than the whole; unless it is
/// symmetric, and has no more than the second.
const MOST_MOTIFS: [usize; 2] = [16, 300];
/// In spacings: shapes that are usually nearer than this are nested.
const NESTED: f32 = 0.24;

/// A drawing that is seen to repeat, or a tile that was designed to.
pub fn repeating(measures: &Measures) -> Option<Analysis> {
    let division @ Division { elements, lines, rulings } = measures.division()?;
    let is_apart = lines.is_none() && usual_gap(elements) > 0.0;
    // A few large pieces are taken for a tile only for want of anything better.
    let is_tile = measures.wraps || (is_apart && elements.period.is_some() && elements.originals > FEW[1] / 2);
    let lattice = match (is_tile, is_apart) {
        (_, true) if is_tile || elements.period.is_none() => of_motifs(elements),
        (true, _) => of_ink_on_tile(measures, division),
        (false, _) => of_ink_in_window(measures, elements),
    };
    // Lines side by side are a lattice only where they touch and so fence cells, or are no lines but shapes.
    let is_shape =
        |mark: &Mark| mark.pen().is_none() && mark.path.segments().any(|segment| !matches!(segment, PathSeg::Line(_)));
    let is_fenced = matches!(&lattice, Some(Analysis::Lattice { cell: Some(cell), .. }) if cell.sides[0].pen.is_some());
    let is_shaped = matches!(lattice, Some(Analysis::Lattice { cell: Some(_), .. }))
        && (rulings.len() > 1 || measures.as_drawn.marks.iter().any(is_shape));
    lattice.filter(|_| rulings.is_empty() || is_fenced || is_shaped)
}

/// The page as one repeat, if it has too few things on it to be anything else, or if the user insists.
pub fn tiled(measures: &Measures) -> Option<Analysis> {
    let division @ Division { elements, lines, .. } = measures.division()?;
    let designed = match lines.is_none() && usual_gap(elements) > 0.0 {
        true => elements.period.and_then(|_| of_motifs(elements)),
        false => of_ink_on_tile(measures, division),
    };
    let is_tile = measures.insists() || (elements.period.is_some() && elements.originals <= FEW[0]);
    designed.or_else(|| is_tile.then(|| lattice(elements, elements.period, None)))
}

/// Like `dots` as a lattice, if they were set out in one by a program or by eye; and otherwise as marks.
pub fn of_dots(dots: Distribution) -> Analysis {
    if let Some(strict @ Analysis::Lattice { cell: Some(_), .. }) = of_motifs(&dots) {
        return strict;
    }
    match lattice::freehand_cell(&dots.elements, dots.spacing()) {
        Some(cell) => Analysis::Lattice { marks: dots, cell: Some(cell) },
        None => Analysis::Marks(dots),
    }
}

/// The `texels` of a photograph, which are repeated exactly if they stand in a strict repeat.
pub fn of_photograph(texels: Distribution) -> Analysis {
    let repeat = Repeat::of_elements(&texels).filter(|repeat| repeat.is_seen() || texels.originals <= FEW[0]);
    Analysis::Photograph(match repeat {
        Some(repeat) => Distribution { order: Order::Periodic, cell: repeat.upright_cell(), ..texels },
        None => texels,
    })
}

impl Repeat {
    /// That of separate `marks`. On a tile, one that reaches over a border may be drawn on one side only.
    fn of_elements(marks: &Distribution) -> Option<Self> {
        if marks.order == Order::Irregular && marks.originals > MOST_MOTIFS[1] {
            return None;
        }
        let mut placed = Vec::new();
        for element in &marks.elements[..marks.originals] {
            let copies = |period: Vec2| {
                let tiles = raster::cells(IVec2::splat(3)).map(|tile| (tile - 1).as_vec2() * period);
                tiles.map(|tile| tile + element.centre.rem_euclid(period)).collect()
            };
            for centre in marks.period.map_or(vec![element.centre], copies) {
                placed.extend(element.marks.iter().map(|mark| mark.shifted(centre)));
            }
        }
        match marks.order {
            Order::Irregular => Self::find(&placed, marks.period),
            _ => Self::find_loosely(&placed, marks.period, marks.spacing()),
        }
    }
}

fn lattice(marks: &Distribution, upright: Option<Vec2>, cell: Option<Cell>) -> Analysis {
    Analysis::Lattice { marks: Distribution { order: Order::Periodic, cell: upright, ..marks.clone() }, cell }
}

fn usual_gap(marks: &Distribution) -> f32 {
    stats::quantile(marks.clearances.own_gap.iter().copied(), 0.4).unwrap_or(0.0)
}

fn of_motifs(marks: &Distribution) -> Option<Analysis> {
    let repeat = Repeat::of_elements(marks)?;
    let is_symmetric = marks.period.is_some() && repeat.is_symmetric(&marks.elements);
    let is_sure = repeat.is_seen() || marks.originals <= FEW[0];
    let is_nested =
        usual_gap(marks) < NESTED * marks.spacing() && !marks.elements.iter().all(|element| element.body.round);
    let most = MOST_MOTIFS[usize::from(is_symmetric)];
    let cell = (is_sure || is_symmetric).then(|| repeat.cell_of_motifs(&marks.elements, is_nested, most))?;
    (is_sure || cell.is_some()).then(|| lattice(marks, repeat.upright_cell(), cell))
}

fn of_ink_in_window(measures: &Measures, elements: &Distribution) -> Option<Analysis> {
    let repeat = measures.window_repeat()?;
    let cell = repeat.cell_of_ink(measures.as_drawn, &elements.elements)?;
    // Its elements are whatever its rim left, so they neither tile nor say how large it is.
    let nominal_spacing = (cell.area() / cell.motifs.len().max(1) as f32).sqrt();
    let marks = Distribution { nominal_spacing, period: None, ..elements.clone() };
    Some(lattice(&marks, repeat.upright_cell(), Some(cell)))
}

fn of_ink_on_tile(measures: &Measures, Division { elements, lines, .. }: &Division) -> Option<Analysis> {
    let sample = measures.as_drawn;
    let repeat = Repeat::find(&sample.marks, Some(elements.period.filter(|&period| period == sample.size)?))?;
    let is_cut_out = lines.is_none() && sample.marks.iter().all(|mark| mark.pen().is_none());
    let is_small = elements.originals <= FEW[if is_cut_out { 2 } else { 1 }];
    let (is_seen, upright) = (repeat.is_seen(), repeat.upright_cell());
    let is_designed = measures.insists() || is_seen || is_small || repeat.is_symmetric(&elements.elements);
    let cell = is_designed.then(|| repeat.stacked().cell_of_ink(sample, &elements.elements))?;
    (is_seen || cell.is_some()).then(|| lattice(elements, upright, cell))
}

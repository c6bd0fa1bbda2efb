//! Decides whether a sample is a strict repeat, and of what.

use glam::{IVec2, Vec2};
use kurbo::PathSeg;

use super::analysis::Analysis;
use super::lattice::{self, Fit, Look, Repeat};
use super::order::Order;
use crate::geom::mark::Mark;
use crate::geom::{raster, stats};
use crate::sample::Sample;

/// A sample of more marks than this is not searched for a cell.
const MOST_MARKS: usize = 5000;
/// A tile of no more pieces of line than this cannot be meant as irregular.
const FEW_PIECES: usize = 12;
/// A cell of more motifs than the first looks irregular, and patches of it bend better than the whole; unless it is
/// symmetric, and has no more than the second.
const MOST_MOTIFS: [usize; 2] = [16, 300];
/// In spacings: shapes that are usually nearer than this are nested.
const NESTED: f32 = 0.24;

impl Analysis {
    /// This analysis of `sample`, with its cell if it is a strict repeat. `is_tile` if the sample is known to wrap, and
    /// `insists` if the user has said that it is a lattice.
    pub(super) fn with_lattice(mut self, sample: &Sample, is_tile: bool, insists: bool) -> Self {
        let rulings = self.linework.as_ref().map_or(0, |linework| linework.rulings.len());
        if sample.marks.len() > MOST_MARKS || (rulings == 1 && !is_tile) {
            return self;
        }
        let is_apart = self.linework.is_none() && self.usual_gap() > 0.0;
        // A few large pieces were taken for a tile only for want of anything better.
        let is_sure_tile =
            is_tile || (is_apart && self.marks.period.is_some() && self.marks.originals > FEW_PIECES / 2);
        let found = !is_sure_tile && self.take_window(sample, is_apart && self.marks.period.is_none());
        if !found && let Some(period) = self.marks.period {
            if is_apart {
                self.take_tile_of_motifs(period);
            } else if period == sample.size {
                self.take_tile_of_ink(sample, insists);
            }
        }
        // Lines side by side are a lattice only where they touch and so fence cells, or are no lines but shapes.
        let is_shape = |mark: &Mark| {
            mark.pen().is_none() && mark.path.segments().any(|segment| !matches!(segment, PathSeg::Line(_)))
        };
        self.lattice.take_if(|cell| rulings == 1 && cell.sides[0].pen.is_none() && !sample.marks.iter().any(is_shape));
        if self.lattice.is_some() {
            (self.marks.order, self.marks.cell) = (Order::Periodic, self.marks.cell.or(self.marks.period));
            self.linework.iter_mut().for_each(|linework| linework.rulings.clear());
        }
        self
    }

    /// This pattern of like marks, with its cell if they were set out in a lattice by eye.
    pub(super) fn or_freehand_lattice(self) -> Self {
        let may_be = self.lattice.is_none() && self.marks.order != Order::Irregular && self.linework.is_none();
        let lattice = may_be.then(|| lattice::freehand_cell(&self.marks.elements, self.marks.spacing())).flatten();
        Self { lattice: self.lattice.or(lattice), ..self }
    }

    fn usual_gap(&self) -> f32 {
        stats::quantile(self.marks.clearances.own_gap.iter().copied(), 0.4).unwrap_or(0.0)
    }

    fn is_nested(&self) -> bool {
        self.usual_gap() < NESTED * self.marks.spacing()
            && !self.marks.elements.iter().all(|element| element.body.round)
    }

    /// Looks for a repeat inside a drawing that is no tile.
    fn take_window(&mut self, sample: &Sample, is_of_motifs: bool) -> bool {
        let Some(look) = Look::of(&sample.marks, None) else { return false };
        let Some(basis) = look.basis(&sample.marks) else { return false };
        let repeat = Repeat { look: &look, basis, elements: &self.marks.elements };
        self.lattice =
            if is_of_motifs { repeat.of_motifs(self.is_nested(), MOST_MOTIFS[0]) } else { repeat.of_ink(sample, None) };
        if let Some(cell) = self.lattice.as_ref().filter(|cell| cell.fit == Fit::Joined) {
            // Its elements are whatever its rim left, so they neither tile nor say how large it is.
            self.marks.nominal_spacing = (cell.area() / cell.motifs.len().max(1) as f32).sqrt();
            self.marks.period = None;
            self.marks.cell = repeat.upright_cell();
        }
        self.lattice.is_some()
    }

    fn is_symmetric(&self, look: &Look) -> bool {
        let largest = stats::least(&self.marks.elements, |element| -element.features.ink).map(|element| element.centre);
        [look.middle()].into_iter().chain(largest).any(|centre| look.is_symmetric(centre))
    }

    fn take_tile_of_motifs(&mut self, period: Vec2) {
        if self.marks.order != Order::Periodic && self.marks.originals > MOST_MOTIFS[1] {
            return;
        }
        let shifts = raster::cells(IVec2::splat(3)).map(|tile| (tile - 1).as_vec2() * period);
        let copies = shifts.flat_map(|shift| {
            self.marks.elements.iter().map(move |element| (element, element.centre.rem_euclid(period) + shift))
        });
        let marks: Vec<Mark> =
            copies.flat_map(|(element, centre)| element.marks.iter().map(move |mark| mark.shifted(centre))).collect();
        let Some(look) = Look::of(&marks, Some(period)) else { return };
        let is_symmetric = self.is_symmetric(&look);
        let Some(basis) = (is_symmetric || self.marks.order == Order::Periodic).then(|| look.basis(&marks)).flatten()
        else {
            return;
        };
        let repeat = Repeat { look: &look, basis, elements: &self.marks.elements };
        self.lattice = repeat.of_motifs(self.is_nested(), MOST_MOTIFS[usize::from(is_symmetric)]);
    }

    fn take_tile_of_ink(&mut self, sample: &Sample, insists: bool) {
        let Some(look) = Look::of(&sample.marks, Some(sample.size)) else { return };
        let Some(basis) = look.basis(&sample.marks) else { return };
        let repeats_within = basis.determinant() < 0.75 * sample.size.element_product();
        // A few fills that were cut to the page are a design too.
        let is_cut_out = self.linework.is_none()
            && sample.marks.iter().all(|mark| mark.pen().is_none())
            && self.marks.originals <= 3 * FEW_PIECES;
        if insists || repeats_within || is_cut_out || self.marks.originals <= FEW_PIECES || self.is_symmetric(&look) {
            let basis = lattice::stacked(basis);
            self.lattice =
                Repeat { look: &look, basis, elements: &self.marks.elements }.of_ink(sample, Some(sample.size));
        } else if self.linework.is_some() && self.marks.order == Order::Periodic {
            // Straight lines alone do not make a repeat.
            (self.marks.order, self.marks.cell) = (Order::Aligned, None);
        }
    }
}

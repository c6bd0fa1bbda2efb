//! A lattice that was set out by eye, such as rows of scales: one element near each of its points.

use std::f32::consts::TAU;

use glam::Vec2;

use super::cell::{Cell, Line, Motif};
use super::outline;
use super::repeat::{reduced, stray};
use crate::geom::grid::Grid;
use crate::geom::maths::{self, Planar};
use crate::geom::stats;
use crate::pattern::element::Element;

const FEWEST: usize = 20;
/// The mean cosine of the elements' phases, each way, is at least this: they stray by about a tenth of a step.
const IN_STEP: f32 = 0.8;
/// In spacings: steps between neighbours that are this near to one another are the same step.
const SAME_STEP: f32 = 0.3;

/// The cell of `elements`, which are `spacing` apart, if they keep to a lattice.
pub fn freehand_cell(elements: &[Element], spacing: f32) -> Option<Cell> {
    /// In spacings: how far away an element's nearest neighbours may be, in any direction.
    const NEAR: f32 = 1.8;
    let centres = Some(elements.iter().map(|element| element.centre)).filter(|_| elements.len() >= FEWEST)?;
    let (grid, mut steps) = (Grid::flat(2.0 * spacing, None, centres.clone()), Vec::new());
    for centre in centres.clone().step_by(elements.len().div_ceil(200)) {
        grid.around(centre, NEAR * spacing, |_, step| {
            steps.extend((step.length() > SAME_STEP * spacing).then_some(step))
        });
    }
    steps.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    let mean_round = |step: Vec2, _| {
        let near = steps.iter().filter(|other| other.distance(step) < SAME_STEP * spacing);
        near.clone().sum::<Vec2>() / near.count() as f32
    };
    let mut usual = steps.iter().skip(steps.len() / 20).map(|&step| (0..4).fold(step, mean_round));
    let first = usual.next()?;
    let basis = reduced(first, usual.find(|&step| first.normalize().perp_dot(step).abs() > 0.5 * spacing)?);

    let phase = |axis: usize| {
        centres.clone().map(|centre| maths::direction(TAU * (basis.inverse() * centre)[axis])).sum::<Vec2>()
            / elements.len() as f32
    };
    let phases = [0, 1].map(phase);
    let is_full = (basis.determinant() / spacing.powi(2) - 1.0).abs() < 0.15;
    if !(is_full && phases.iter().all(|phase| phase.length() > IN_STEP)) {
        return None;
    }
    let origin = basis * Vec2::from_array(phases.map(Vec2::angle)) / TAU;
    let (mut cell, _) = Cell::within(
        outline::plain_sides(basis, origin).into_iter().map(|points| Line { points, pen: None }).collect(),
    );
    let copies = centres.map(|centre| stray(basis, centre - origin)).enumerate().collect();
    cell.motifs.push(Motif { centre: Vec2::ZERO, marks: Vec::new(), copies });
    cell.coverage = stats::mean(elements.iter().map(|element| element.features.ink)) / basis.determinant();
    Some(cell)
}

//! A lattice that was set out by eye, such as rows of scales: one element near each of its points.

use std::f32::consts::TAU;

use glam::{IVec2, Mat2, Vec2};

use super::cell::{Cell, Line, Motif};
use super::outline;
use super::repeat::{reduced, stray};
use crate::geom::maths::{self, Planar};
use crate::geom::{raster, stats};
use crate::pattern::element::Element;
use crate::pattern::order;

/// The mean cosine of the elements' phases, each way, is at least this: they stray by about a tenth of a step.
const IN_STEP: f32 = 0.8;
/// A cell's area is within this share of what one element has to itself.
const FULL: f32 = 0.15;

/// The cell of `elements`, which are `spacing` apart, if they keep to a lattice.
pub fn freehand_cell(elements: &[Element], spacing: f32) -> Option<Cell> {
    let (centres, waves) = (elements.iter().map(|element| element.centre), order::waves(elements, spacing));
    let phase = |wave: Vec2| {
        centres.clone().map(|centre| maths::direction(TAU * centre.dot(wave))).sum::<Vec2>() / elements.len() as f32
    };
    let sharper = |wave: Vec2, step: f32| {
        let near = raster::cells(IVec2::splat(5)).map(|cell| wave + (cell - 2).as_vec2() * step);
        stats::least(near, |&wave| -phase(wave).length()).unwrap_or(wave)
    };
    let side = spacing * (elements.len() as f32).sqrt();
    let sharpened = |wave: Vec2| [0.25, 0.06].map(|cycles| cycles / side).into_iter().fold(wave, sharper);
    let first = *waves.first()?;
    let second = *waves.iter().find(|&&wave| (first.perp_dot(wave).abs() * spacing.powi(2) - 1.0).abs() < FULL)?;
    let steps = Mat2::from_cols(sharpened(first), sharpened(second)).transpose().inverse();
    let basis = reduced(steps.x_axis, steps.y_axis);
    let phases = [0, 1].map(|axis| phase(basis.inverse().row(axis)));
    if phases.iter().any(|phase| phase.length() < IN_STEP) {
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

//! Grows irregular joined lines: their pieces are grown as marks, joined again, and pruned of loose ends. A net of plain
//! convex cells is made afresh instead, by `cells.rs`.

pub mod cells;
mod join;
mod joints;
mod prune;

use super::arrangement::Arrangement;
use super::marks;
use super::marks::population::Population;
use super::task::{Effort, GrowOptions, Task};
use crate::error::Result;

pub fn grow(task: Task) -> Result<(Arrangement, Effort)> {
    let (pieces, effort) = marks::populate(task)?;
    Ok((arrange(pieces, task.options), effort))
}

/// Joins the instances that are pieces of line, and places any others as they are.
pub fn arrange(mut population: Population, options: &GrowOptions) -> Arrangement {
    let pattern = population.pattern;
    let polylines = pattern.line_spacing.map(|spacing| join::polylines(&population, spacing)).unwrap_or_default();
    population.instances.retain(|instance| pattern.elements[instance.source as usize].arms.is_empty());
    Arrangement::of(marks::place(&population, options), polylines)
}

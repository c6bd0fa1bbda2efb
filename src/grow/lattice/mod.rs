//! Grows a strict repeat.
//!
//! Its cells are copied in patches from one start, which on an even page is exact. Where it must bend, the tuning
//! makes it elastic, and defects gather in lines. Lines that were cut at the cells' borders are joined again.

use glam::Vec2;

use super::arrangement::Arrangement;
use super::task::{Effort, Task};
use super::{marks, net};
use crate::error::Result;
use crate::pattern::Pattern;

pub fn grow(task: Task) -> Result<(Arrangement, Effort)> {
    let (cells, effort) = marks::populate(task)?;
    Ok((net::arrange(cells, task.options), effort))
}

/// The size nearest to `size` on which `pattern` closes at `spacing_scale`. A lattice needs whole cells.
pub fn closing_size(pattern: &Pattern, size: Vec2, spacing_scale: f32) -> Vec2 {
    pattern.cell.map_or(size, |cell| (size / (cell * spacing_scale)).round().max(Vec2::ONE) * cell * spacing_scale)
}

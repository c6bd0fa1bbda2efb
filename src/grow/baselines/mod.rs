//! The published methods, which `--method` chooses and the default is compared with.

mod classic;
mod lloyd;

use super::arrangement::Arrangement;
use super::marks::population::Population;
use super::marks::{offsets, waves};
use super::net;
use super::task::{Effort, Task};
use crate::error::Result;

/// Passos (2010).
pub fn classic(task: Task) -> Result<(Arrangement, Effort)> {
    let mut population = Population::new(task);
    let mut policy = classic::Classic::new(&population, task.visibility(), task.options.patch.unwrap_or(0.0));
    let effort = waves::run(&mut population, &mut policy, task.options.backend, task.observer)?;
    offsets::restore(&mut population, task.options.variation);
    Ok((net::arrange(population, task.options), effort))
}

/// Barla et al. (2006).
pub fn lloyd(task: Task) -> Result<(Arrangement, Effort)> {
    let mut population = Population::new(task);
    lloyd::grow(&mut population, task.visibility(), task.observer)?;
    offsets::restore(&mut population, task.options.variation);
    Ok((net::arrange(population, task.options), Effort::default()))
}

//! The published methods, which `--method` chooses and the default is compared with.

mod classic;
mod lloyd;

use glam::Vec2;

use super::arrangement::Arrangement;
use super::domain::{Ground, Plane};
use super::marks::population::Population;
use super::marks::{offsets, waves};
use super::measure::Measure;
use super::net;
use super::task::{Effort, GrowOptions, Task};
use crate::error::Result;
use crate::field::{DirectionField, Fields};
use crate::gpu::Backend;
use crate::pattern::Order;

/// Passos (2010).
pub fn classic(task: Task) -> Result<(Arrangement, Effort)> {
    let (mut population, effort) = populate(task, closeness(task)?)?;
    offsets::restore(&mut population, task.options.variation);
    Ok((net::arrange(population, task.options), effort))
}

fn populate(task: Task<'_>, closeness: f32) -> Result<(Population<'_>, Effort)> {
    let mut population = Population::new(task);
    let mut policy =
        classic::Classic::new(&population, task.visibility(), task.options.patch.unwrap_or(0.0), closeness);
    let effort = waves::run(&mut population, &mut policy, task.options.backend, task.observer)?;
    Ok((population, effort))
}

/// The density parameter that Passos leaves to the user: the one at which a small flat trial is as dense as the sample.
fn closeness(task: Task) -> Result<f32> {
    /// In a lattice every neighbour is at just the least distance, so rounding or a curved surface must not rule it out. This
    /// is still too far for a mark to fit between two others.
    const ON_A_LATTICE: f32 = 0.85;
    const RANGE: [f32; 2] = [0.3, 0.99];
    const TRIALS: usize = 6;
    /// In spacings.
    const SIDE: f32 = 24.0;
    if task.pattern.order == Order::Periodic {
        return Ok(ON_A_LATTICE);
    }
    let page = Plane { low: Vec2::ZERO, size: Vec2::splat(SIDE * task.pattern.spacing()), wraps: true };
    let ground = Ground { domain: &page, fields: &Fields::even(None, &DirectionField::Upright, 1.0) };
    let options = GrowOptions { backend: Backend::Cpu, ..task.options.clone() };
    let trial = Task { ground, measure: Measure::of(ground), options: &options, ..task };
    let [mut low, mut high] = RANGE;
    for _ in 0..TRIALS {
        let middle = low.midpoint(high);
        let is_dense = populate(trial, middle)?.0.instances.len() as f32 > SIDE * SIDE;
        (low, high) = if is_dense { (middle, high) } else { (low, middle) };
    }
    Ok(low.midpoint(high))
}

/// Barla et al. (2006).
pub fn lloyd(task: Task) -> Result<(Arrangement, Effort)> {
    let mut population = Population::new(task);
    /// As in the paper's figures.
    const MOST_RINGS: f32 = 5.0;
    let seen = (task.visibility() / task.pattern.spacing()).round().clamp(1.0, MOST_RINGS) as u32;
    lloyd::grow(&mut population, task.options.rings.unwrap_or(seen) as usize, task.observer)?;
    offsets::restore(&mut population, task.options.variation);
    Ok((net::arrange(population, task.options), Effort::default()))
}

//! Grows separate marks: patches of the sample are copied outwards from a front, and the seams between them settled.
//!
//! It descends from chapter 3 of Passos (2010); `docs/method.md` says where it departs from that, and why.

mod coherent;
mod contacts;
mod fit;
mod holes;
mod mixing;
pub mod offsets;
mod patch;
pub mod population;
mod quotas;
pub mod rank;
mod relaxation;
mod rematch;
mod settle;
mod shares;
mod small_parts;
mod stamps;
mod swatch;
mod vicinity;
pub mod voronoi;
mod votes;
pub mod waves;

use rayon::prelude::*;

use self::coherent::Coherent;
use self::population::{Instance, Population};
use self::swatch::Swatch;
use super::arrangement::{Arrangement, Placement};
use super::domain::{Ground, Spot};
use super::task::{Effort, GrowOptions, Task};
use super::{tuning, variation};
use crate::error::Result;
use crate::field::{Fields, Shading};
use crate::geom::site::Site;
use crate::pattern::Distribution;

pub fn grow(task: Task) -> Result<(Arrangement, Effort)> {
    let is_stamped = task.options.patch.is_none()
        && tuning::wants_swatch(task.pattern, task.ground.fields, task.measure.holds(task.pattern.spacing()));
    let (placements, effort) = if is_stamped {
        place_by_stamps(task)?
    } else {
        populate(task).map(|(population, effort)| (place(&population, task.options), effort))?
    };
    Ok((Arrangement::of(placements, Vec::new()), effort))
}

fn place_by_stamps(task: Task) -> Result<(Vec<Placement>, Effort)> {
    let fields = Fields { known_spacing: Some(task.measure.usual_scale), ..task.ground.fields.clone() };
    // With no field to follow, stamps are not sheared, and cross its poles whole. The marks are turned to it afterwards.
    let for_stamps = Fields { is_free: task.pattern.is_isotropic(), ..fields.clone() };
    let ground = Ground { fields: &for_stamps, ..task.ground };
    let (mut population, effort) = populate_by_stamps(Task { ground, ..task })?;
    population.ground.fields = &fields;
    if for_stamps.is_free {
        population.instances.par_iter_mut().for_each(|instance| instance.spot.site.up = fields.up(&instance.spot.site));
    }
    Ok((place(&population, task.options), effort))
}

/// Covers the ground with settled patches.
pub fn populate(task: Task<'_>) -> Result<(Population<'_>, Effort)> {
    let mut population = Population::new(task);
    let effort = grow_patches(&mut population, task)?;
    settled(population, task).map(|population| (population, effort))
}

/// The same, far quicker for very many elements.
fn populate_by_stamps(task: Task<'_>) -> Result<(Population<'_>, Effort)> {
    let (mut population, (swatch, first)) = (Population::new(task), Swatch::grow(task, populate)?);
    stamps::lay(&mut population, &swatch);
    population.tuning.after_stamps(task.pattern);
    let second = grow_patches(&mut population, task)?;
    settle::remove_clashes(&mut population);
    let effort =
        Effort { batches: first.batches + second.batches, round_trips: first.round_trips + second.round_trips };
    settled(population, task).map(|population| (population, effort))
}

fn grow_patches(population: &mut Population, task: Task) -> Result<Effort> {
    let mut policy = Coherent::new(population, task.visibility(), task.patch(), &task.options.starts);
    waves::run(population, &mut policy, task.options.backend, task.observer)
}

fn settled<'a>(mut population: Population<'a>, task: Task) -> Result<Population<'a>> {
    settle::settle(&mut population, task.observer)?;
    rematch::rematch(&mut population, task)?;
    if let Some(inks) = tuning::inks_to_mix(task.pattern) {
        mixing::mix(&mut population, &inks, task.observer)?;
    }
    offsets::restore(&mut population, task.options.variation);
    Ok(population)
}

/// Gives each instance its size, weight and variation, and a rank if it may be left out.
pub fn place(population: &Population, options: &GrowOptions) -> Vec<Placement> {
    let fields = population.ground.fields;
    let placed =
        |instance: &Instance| Placement::new(instance.spot.site, instance.source, fields.at(&instance.spot.site));
    let mut placements: Vec<Placement> = population.instances.par_iter().map(placed).collect();

    finish(&mut placements, population.pattern, population.ground, options);
    placements
}

/// Gives each placement its variation, and a rank if it may be left out.
pub fn finish(placements: &mut [Placement], pattern: &Distribution, ground: Ground, options: &GrowOptions) {
    let fields = ground.fields;
    let is_optional = |&id: &usize| fields.shading == Shading::Thin || (0.0..1.0).contains(&placements[id].keep);
    let optional: Vec<usize> = (0..placements.len()).filter(is_optional).collect();
    let spot = |site: Site| Spot { site, spacing_scale: fields.spacing_scale(&site) };
    let spots: Vec<Spot> = optional.par_iter().map(|&id| spot(placements[id].site)).collect();
    for (id, rank) in optional.into_iter().zip(rank::ranks(&spots, pattern, ground.domain.period(), options.seed)) {
        placements[id].rank = rank;
    }
    variation::exchange(pattern, placements, options);
}

#[cfg(test)]
mod tests;

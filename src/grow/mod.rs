//! Synthesis: from a pattern and a domain to an arrangement.
//!
//! One engine serves the page and the surface. It descends from chapter 3 of Passos (2010); `docs/method.md`
//! says where the default method departs from it, and why.

mod arrangement;
mod balance;
mod classic;
mod coherent;
mod domain;
mod engine;
mod rank;
mod settle;
mod stamp;
mod world;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::arrangement::{Arrangement, Knot, Placement, Strand, Variant};
pub use self::coherent::{default_patch, default_visibility};
pub use self::domain::{Domain, Ground, Plane};
pub use self::engine::Effort;
pub use self::world::Measure;
use self::world::World;
use crate::error::Result;
use crate::field::Shading;
use crate::gpu::Backend;
use crate::observer::Observer;
use crate::pattern::Pattern;

/// How elements are chosen and placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Coherent runs of the sample, with the seams between them mended.
    #[default]
    Grow,
    /// Passos (2010) as published; a baseline.
    Classic,
    /// Barla et al. (2006): an even spread of places, then the element that suits each.
    Lloyd,
}

/// The settings of one growth. Lengths are in sample units.
#[derive(Clone, Debug, Default)]
pub struct Growth {
    pub method: Method,
    pub seed: u64,
    pub backend: Backend,
    pub visibility: Option<f32>,
    pub patch: Option<f32>,
    pub variation: f32,
}

/// Grows `pattern` over `ground`, which `measure` describes.
pub fn grow(
    pattern: &Pattern,
    ground: Ground,
    measure: Measure,
    growth: &Growth,
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    let mut world = World::new(pattern, ground, measure, growth.seed);
    let visibility = growth.visibility.unwrap_or_else(|| default_visibility(pattern));
    let effort = match growth.method {
        Method::Grow | Method::Lloyd => {
            let mut policy =
                coherent::Coherent::new(&world, visibility, growth.patch.unwrap_or_else(|| default_patch(pattern)));
            let effort = engine::run(&mut world, &mut policy, growth.backend, observer)?;
            settle::settle(&mut world, observer)?;
            effort
        }
        Method::Classic => {
            let mut policy = classic::Classic::new(&world, visibility, growth.patch.unwrap_or(0.0));
            engine::run(&mut world, &mut policy, growth.backend, observer)?
        }
    };
    Ok((Arrangement { placements: place(&world), strands: Vec::new() }, effort))
}

/// Gives each grown element its size and weight, and a rank if it may be left out.
fn place(world: &World) -> Vec<Placement> {
    let fields = world.ground.fields;
    let mut placements: Vec<Placement> = world
        .grown
        .par_iter()
        .map(|grown| Placement::new(grown.spot.site, grown.source, fields.at(&grown.spot.site)))
        .collect();
    let optional = |&index: &usize| fields.shading == Shading::Thin || (0.0..1.0).contains(&placements[index].keep);
    let ranked: Vec<usize> = (0..placements.len()).filter(optional).collect();
    let spots: Vec<_> = ranked.iter().map(|&index| world.grown[index].spot).collect();
    let (spacing, period) = (world.pattern.pitch(), world.ground.domain.period());
    let cell = spacing * crate::geom::stats::mean(spots.iter().map(|spot| spot.pitch));
    for (index, rank) in ranked.into_iter().zip(rank::ranks(&spots, spacing, cell, period, world.seed)) {
        placements[index].rank = rank;
    }
    placements
}

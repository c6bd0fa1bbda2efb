//! Synthesis: from a pattern and a domain to an arrangement.
//!
//! One engine serves the page and the surface. It descends from chapter 3 of Passos (2010); `docs/method.md`
//! says where the default method departs from it, and why.

mod along;
mod arrangement;
mod balance;
mod classic;
mod coherent;
mod domain;
mod engine;
mod lloyd;
mod net;
mod rails;
mod rank;
mod settle;
mod stamp;
mod survey;
mod vary;
mod vicinity;
mod voronoi;
mod weave;
mod world;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::along::row_gap;
pub use self::arrangement::{Arrangement, Knot, Placement, Strand, Variant};
pub use self::coherent::{default_patch, default_visibility};
pub use self::domain::{Domain, Ground, Plane};
pub use self::engine::Effort;
pub use self::world::Measure;
use self::world::World;
use crate::error::Result;
use crate::field::{Fields, Shading};
use crate::geom::curve::Polyline;
use crate::geom::random::Random;
use crate::geom::site::Site;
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
    pub overlap: f32,
    /// Where growth begins, if not where it chooses.
    pub starts: Vec<Site>,
}

/// Grows `pattern` over `ground`, which `measure` describes.
pub fn grow(
    pattern: &Pattern,
    ground: Ground,
    measure: Measure,
    growth: &Growth,
    observer: &dyn Observer,
) -> Result<(Arrangement, Effort)> {
    if let Some(linework) =
        pattern.linework.as_ref().filter(|linework| !linework.rulings.is_empty() && growth.method == Method::Grow)
    {
        let strands = linework
            .rulings
            .iter()
            .map(|ruling| rails::grow(ruling, ground, measure, growth.seed, observer))
            .collect::<Result<Vec<_>>>()?;
        return Ok((
            Arrangement { placements: Vec::new(), strands: strands.into_iter().flatten().collect() },
            Effort::default(),
        ));
    }
    let mut world = World::new(pattern, ground, measure, growth.seed);
    world.overlap = growth.overlap;
    let visibility = growth.visibility.unwrap_or_else(|| default_visibility(pattern));
    let effort = match growth.method {
        Method::Grow => {
            let mut policy = coherent::Coherent::new(
                &world,
                visibility,
                growth.patch.unwrap_or_else(|| default_patch(pattern)),
                &growth.starts,
            );
            let effort = engine::run(&mut world, &mut policy, growth.backend, observer)?;
            settle::settle(&mut world, observer).map(|()| effort)?
        }
        Method::Classic => {
            let mut policy = classic::Classic::new(&world, visibility, growth.patch.unwrap_or(0.0));
            engine::run(&mut world, &mut policy, growth.backend, observer)?
        }
        Method::Lloyd => lloyd::grow(&mut world, visibility, observer).map(|()| Effort::default())?,
    };
    if growth.variation > 0.0 {
        vary::restore_offsets(&mut world, growth.variation);
    }
    let strands = pattern.linework.as_ref().map(|linework| weave::strands(&world, linework)).unwrap_or_default();
    world.grown.retain(|grown| pattern.elements[grown.source as usize].arms.is_empty());
    let mut placements = place(&world);
    vary::exchange(pattern, &mut placements, growth);
    Ok((Arrangement { placements, strands }, effort))
}

/// Grows a one-row `pattern` along each of `paths` on a page.
pub fn grow_along(pattern: &Pattern, paths: &[Polyline], fields: &Fields, growth: &Growth) -> Arrangement {
    let row = along::Row::of(pattern);
    let mut placements: Vec<Placement> = paths
        .par_iter()
        .enumerate()
        .flat_map_iter(|(number, path)| row.lay(path, fields, Random::keyed(growth.seed, number as u64)))
        .collect();
    vary::exchange(pattern, &mut placements, growth);
    Arrangement { placements, strands: Vec::new() }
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
    for (index, rank) in ranked.into_iter().zip(rank::ranks(&spots, world.pattern, world.period, world.seed)) {
        placements[index].rank = rank;
    }
    placements
}

//! Gives each group the share that it has in the sample: puts what is missing into the widest holes, and takes the
//! surplus from the most crowded places.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::contacts::Block;
use super::holes::{Hole, TOO_WIDE};
use super::population::{Instance, Population};
use super::quotas::{Quota, Quotas, TOLERANCE};
use super::{fit, relaxation};
use crate::geom::grid::Grid;
use crate::geom::maths::Real;
use crate::geom::random::Random;
use crate::geom::stats;
use crate::grow::domain::Spot;

/// A hole this many times the sample's widest is filled even when no group is short.
const GAPING: f32 = 1.2;
/// Instances added or removed in one round are at least this many spacings apart.
const APART: f32 = 1.3;

/// Marks surplus instances as `gone`, and returns those to add. The `holes` that these fill are taken out.
pub fn restore(
    population: &Population,
    blocks: &[Block],
    holes: &mut Vec<Hole>,
    gone: &mut [bool],
    round: usize,
) -> Vec<Instance> {
    let mut quotas = Quotas::of(population);
    let random = Random::keyed(population.seed, !(round as u64));
    let mut additions = Additions { population, random, places: Sparse::new(population), instances: Vec::new() };
    for quota in quotas.all.iter_mut().filter(|quota| quota.short > 0) {
        additions.replace_smaller(quota, gone);
    }
    additions.fill_holes(&mut quotas, holes);
    drop_filled(population, holes, &additions.instances);
    if quotas.all.iter().any(|quota| quota.short < 0) && population.tuning.filling.keeps_shares {
        remove_surplus(population, &mut quotas, blocks, gone);
    }
    additions.instances
}

/// Admits only places that are clear of those admitted before.
pub struct Sparse(Grid);

impl Sparse {
    pub fn new(population: &Population) -> Self {
        Self(Grid::new(population.grid_cell(), population.period))
    }

    pub fn admits(&mut self, spot: &Spot, distance: f32) -> bool {
        let clear = !self.0.any(spot.site.position, distance * spot.spacing_scale, |_, _| true);
        if clear {
            self.0.insert(spot.site.position, 0);
        }
        clear
    }
}

/// The instances that one round adds.
struct Additions<'a> {
    population: &'a Population<'a>,
    random: Random,
    places: Sparse,
    instances: Vec<Instance>,
}

impl Additions<'_> {
    /// The holes of a large mark, or of one that keeps far from its own kind, are not bare ground: they are wherever
    /// none like it is near, as among the sand between pebbles. Puts such marks there, each in place of another.
    fn replace_smaller(&mut self, quota: &mut Quota, gone: &mut [bool]) {
        let (population, kind) = (self.population, quota.sources[0] as u32);
        let distance = 2.0 * population.element(kind).body.radius + population.clearance(kind, kind);
        let replaceable = replaceable(population, kind, gone).into_iter();
        let chosen = replaceable.filter(|&id| self.places.admits(&population.instances[id].spot, distance));
        let jobs: Vec<(usize, u64)> = chosen.take(quota.short as usize).map(|id| (id, self.random.bits())).collect();
        let replace = |(id, key): (usize, u64)| {
            Some((id, fit::at(population, &population.instances[id].spot, Some(&quota.sources), Some(id as u32), key)?))
        };
        for (id, instance) in jobs.into_par_iter().filter_map(replace).collect::<Vec<_>>() {
            gone[id] = true;
            quota.short -= 1;
            self.instances.push(instance);
        }
    }

    /// Gives the widest holes to what is short, largest first, and any other that gapes to whatever fits.
    fn fill_holes(&mut self, quotas: &mut Quotas, holes: &mut [Hole]) {
        let population = self.population;
        let mut wanted: Vec<&Quota> =
            quotas.all.iter().flat_map(|quota| std::iter::repeat_n(quota, quota.short.max(0) as usize)).collect();
        self.random.shuffle(&mut wanted);
        // Sizes within a factor of two stay shuffled.
        let size =
            |quota: &Quota| population.pattern.elements[quota.sources[0]].features.frame.area().logarithm_2().round();
        wanted.sort_by(|a, b| size(b).total_cmp(&size(a)));

        let places = self.widest_holes(holes, wanted.len());
        let keys: Vec<u64> = places.iter().map(|_| self.random.bits()).collect();
        let fill = |(k, &(spot, gapes)): (usize, &(Spot, bool))| {
            let sources = wanted.get(k).map(|quota| &quota.sources[..]);
            let fitted = fit::at(population, &spot, sources, None, keys[k]);
            if fitted.is_none() && gapes && sources.is_some() {
                fit::at(population, &spot, None, None, keys[k])
            } else {
                fitted
            }
        };
        let mut filled: Vec<Instance> = places.par_iter().enumerate().filter_map(fill).collect();
        if population.tuning.filling.refuses_surplus && !wanted.is_empty() {
            filled.retain(|instance| !quotas.has_surplus(instance.source));
        }
        filled.iter().for_each(|instance| quotas.of_source(instance.source).short -= 1);
        self.instances.extend(filled);
    }

    /// The `count` widest holes and any that gape, no two of them neighbours, and whether each gapes.
    fn widest_holes(&mut self, holes: &mut [Hole], count: usize) -> Vec<(Spot, bool)> {
        let (population, pattern) = (self.population, self.population.pattern);
        holes.par_sort_unstable_by_key(|hole| (!hole.width.to_bits(), hole.beside));
        let mut places = Vec::new();
        for hole in holes {
            let gapes = hole.width > GAPING * pattern.territory.widest_hole;
            if places.len() >= count && !gapes {
                break;
            }
            let beside = &population.instances[hole.beside as usize].spot;
            // What lies just past a border, or round the edge of a thin sheet, is not a hole.
            let beyond = population.ground.domain.walk(&beside.site, hole.offset * beside.spacing_scale * 1.5);
            let is_inland = !beyond.blocked && beyond.site.is_on_side_of(&beside.site);
            let spot = population.ground.slide(beside, filling_place(population, hole));
            if is_inland && self.places.admits(&spot, APART * pattern.spacing()) {
                places.push((spot, gapes));
            }
        }
        places
    }
}

/// The instances that a copy of `kind` could replace, those farthest from its rivals first.
fn replaceable(population: &Population, kind: u32, gone: &[bool]) -> Vec<usize> {
    let (breadth, own_clearance) = (population.element(kind).features.frame.half.y, population.clearance(kind, kind));
    let is_rival = |source: u32| match population.is_long_range(own_clearance) {
        true => population.clearance(kind, source) > own_clearance / 2.0,
        false => !population.outranks(kind, source),
    };
    let is_rival: Vec<bool> = (0..population.pattern.elements.len() as u32).map(is_rival).collect();
    if !is_rival.contains(&false) {
        return Vec::new();
    }
    let with_room = |(id, instance): (usize, &Instance)| {
        if gone[id] || !instance.restless || is_rival[instance.source as usize] {
            return None;
        }
        let (spot, mut room) = (&instance.spot, population.range);
        let leaves_none = |other: u32, delta: Vec3| {
            let is_rival = is_rival[population.instances[other as usize].source as usize];
            if let Some(near) = is_rival.then(|| population.seen_from(spot, other, delta)).flatten() {
                room = room.min(population.distance_to_ink(&near) - population.clearance(kind, near.source));
            }
            room <= breadth - population.tuning.slack
        };
        let radius = (population.range + breadth) * spot.spacing_scale;
        (!population.grid.any(spot.site.position, radius, leaves_none)).then_some((room, id))
    };
    let mut roomy: Vec<(f32, usize)> = population.instances.par_iter().enumerate().filter_map(with_room).collect();
    roomy.sort_by(|a, b| b.0.total_cmp(&a.0));
    roomy.into_iter().map(|(_, id)| id).collect()
}

/// Where to fill `hole`. Between rows that is the nearest place where the sample has a neighbour.
fn filling_place(population: &Population, hole: &Hole) -> Vec2 {
    /// In widest holes: in one wider than this, a mark out of its row shows less than the hole would.
    const TOO_WIDE_FOR_ROWS: f32 = 1.5;
    let pattern = population.pattern;
    if !population.tuning.filling.keeps_rows || hole.width > TOO_WIDE_FOR_ROWS * pattern.territory.widest_hole {
        return hole.offset;
    }
    let source = population.instances[hole.beside as usize].source as usize;
    let near = pattern.around(source, hole.offset.length() + 2.0 * pattern.spacing());
    stats::least(near.into_iter().map(|(_, offset)| offset), |place| place.distance(hole.offset)).unwrap_or(hole.offset)
}

/// Keeps only the holes that are too wide and have had nothing `added` in or beside them.
fn drop_filled(population: &Population, holes: &mut Vec<Hole>, added: &[Instance]) {
    let added =
        Grid::of(population.grid_cell(), population.period, added.iter().map(|instance| instance.spot.site.position));
    holes.retain(|hole| {
        let beside = &population.instances[hole.beside as usize].spot;
        let middle = beside.site.position + beside.site.tangent(hole.offset * beside.spacing_scale);
        hole.width > TOO_WIDE * population.pattern.territory.widest_hole
            && !added.any(middle, 1.5 * hole.width * beside.spacing_scale, |_, _| true)
    });
}

fn remove_surplus(population: &Population, quotas: &mut Quotas, blocks: &[Block], gone: &mut [bool]) {
    /// In slacks. Taking out one that is less crowded than this would leave a hole worse than a small surplus.
    const BARELY_CROWDED: f32 = 0.25;
    const SMALL_SURPLUS: f64 = 3.0 * TOLERANCE;
    let instances = &population.instances;
    let crowding: Vec<f32> =
        blocks.par_iter().flat_map_iter(|block| block.by_instance().map(relaxation::crowding)).collect();
    let mut crowded: Vec<usize> = (0..crowding.len())
        .filter(|&id| crowding[id] > 0.0 && !gone[id] && quotas.has_surplus(instances[id].source))
        .collect();
    crowded.par_sort_unstable_by_key(|&id| (!crowding[id].to_bits(), id));
    let mut removed = Sparse::new(population);
    for id in crowded {
        let quota = quotas.of_source(instances[id].source);
        let is_crowded = crowding[id] > (BARELY_CROWDED * population.tuning.slack).powi(2);
        let allowed = if is_crowded { 0.0 } else { SMALL_SURPLUS * quota.wanted };
        if (-quota.short as f64) > allowed && removed.admits(&instances[id].spot, APART * population.pattern.spacing())
        {
            gone[id] = true;
            quota.short += 1;
        }
    }
}

//! Lays wide patches of a swatch all over a model at once, each on the ground that is nearest to its middle.
//!
//! No patch looks at another, so they meet anyhow. What is inside one is left to rest, and only the seams are settled. Ground
//! that none reaches, round a limb or a pole of the field, is left to be grown.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::patch::MOST_TURN;
use super::population::{Instance, Population};
use super::swatch::{Swatch, Template};
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::site::{self, Site};
use crate::grow::domain::Spot;

/// As a share of a patch's radius: the least distance between two middles. No ground is then much farther than that from one.
const APART: f32 = 0.85;
/// Middles are chosen among one probe for this many elements.
const ELEMENTS_PER_PROBE: f64 = 16.0;
/// The cosine of the most by which the surface leans from a patch's middle. So a patch cannot come round to meet itself.
const MOST_LEAN: f32 = 0.6;
/// The cosine of the most by which the field turns in a patch of dots, which does not turn with it.
const MOST_TURN_OF_DOTS: f32 = 0.8;

/// A patch's ground need not be convex, so a branch may leave it for this many steps.
const MOST_STRAYED: u8 = 2;

/// Where one entry of a template fell.
#[derive(Clone, Copy)]
struct Reached {
    spot: Spot,
    /// How far the field has turned since the middle.
    turned: Vec2,
    /// For how many steps its branch has been off the patch's own ground.
    strayed: u8,
}

/// Covers most of the bare ground of `population`, whose spacing is even.
pub fn lay(population: &mut Population, swatch: &Swatch) {
    let (ground, radius) = (population.ground, swatch.radius * population.measure.usual_scale);
    let probes = (population.expected() / ELEMENTS_PER_PROBE) as usize;
    let mut random = Random::keyed(population.seed, 0x5a7c);
    let (mut middles, mut grid) = (Vec::<(Site, &Template)>::new(), Grid::new(2.0 * radius, None));
    let sites: Vec<Site> =
        (0..probes).into_par_iter().map(|probe| ground.spot(ground.domain.probe(probe, probes)).site).collect();
    for site in random.order(probes).into_iter().map(|probe| sites[probe as usize]) {
        let is_taken = |other: u32, _| contests(population, &middles[other as usize].0, &site);
        if !grid.any(site.position, APART * radius, is_taken) {
            grid.insert(site.position, middles.len() as u32);
            middles.push((site, &swatch.templates[random.below(swatch.templates.len())]));
        }
    }
    let patch = |(number, &(middle, template)): (usize, &(Site, &Template))| {
        let mut rivals = Vec::new();
        grid.within(middle.position, 2.0 * radius, |other, _| {
            rivals.extend((other as usize != number).then_some(middles[other as usize].0));
        });
        let reached = reach(population, template, middle, &rivals);
        let instance = |(entry, at): (usize, &Option<Reached>)| {
            let at = at.filter(|at| at.strayed == 0)?;
            // Grown patches are numbered from zero.
            let instance = Instance::new(at.spot, template.entries[entry].source, !(number as u32));
            Some(Instance { restless: !rests(population, swatch, template, &reached, entry), ..instance })
        };
        reached.iter().enumerate().filter_map(instance).collect::<Vec<_>>()
    };
    population.instances = middles.par_iter().enumerate().map(patch).collect::<Vec<_>>().concat();
    population.sort();
}

/// Whether the patch round `middle` could reach `site`.
#[inline]
fn contests(population: &Population, middle: &Site, site: &Site) -> bool {
    let is_closed = |part: u32| population.ground.fields.surface.is_some_and(|surface| surface.closed[part as usize]);
    let is_joined = middle.part == site.part || !(is_closed(middle.part) || is_closed(site.part));
    let most_turn = if population.shortcuts.all_round { MOST_TURN_OF_DOTS } else { MOST_TURN };
    // The cosine between the two ups, once one has been tilted the least way into the other's plane.
    let facing = middle.normal.dot(site.normal);
    let turn = middle.up.dot(site.up) - middle.up.dot(site.normal) * site.up.dot(middle.normal) / (1.0 + facing);
    facing > MOST_LEAN && turn > most_turn && is_joined
}

/// Walks out from `middle` to each entry of `template`, as far as a little past the ground that is its own.
fn reach(population: &Population, template: &Template, middle: Site, rivals: &[Site]) -> Vec<Option<Reached>> {
    // Dots have no direction. Laid in the patch's own frame, they are not sheared by the field.
    let is_stiff = population.shortcuts.all_round;
    let mut reached = Vec::with_capacity(template.entries.len());
    reached.push(Some(Reached { spot: population.ground.spot(middle), turned: Vec2::X, strayed: 0 }));
    for entry in &template.entries[1..] {
        let step = |from: Reached| {
            let offset = entry.offset - template.entries[entry.parent as usize].offset;
            let offset = if is_stiff { site::inverse(from.turned).rotate(offset) } else { offset };
            let (spot, turn) = population.ground.step(&from.spot, offset)?;
            let turned = from.turned.rotate(turn);
            let distance = |to: Vec3| spot.site.position.distance_squared(to);
            let is_nearer = |rival: &Site| {
                distance(rival.position) <= distance(middle.position) && contests(population, rival, &spot.site)
            };
            let is_own = contests(population, &middle, &spot.site) && !rivals.iter().any(is_nearer);
            Some(Reached { spot, turned, strayed: if is_own { 0 } else { from.strayed + 1 } })
        };
        reached.push(reached[entry.parent as usize].filter(|from| from.strayed < MOST_STRAYED).and_then(step));
    }
    reached
}

/// Whether `entry` has all its neighbours, and has them nearly where the swatch does.
fn rests(
    population: &Population,
    swatch: &Swatch,
    template: &Template,
    reached: &[Option<Reached>],
    entry: usize,
) -> bool {
    let Some(Reached { spot: Spot { site, spacing_scale }, .. }) = reached[entry] else { return false };
    swatch.neighbours[template.elements[entry] as usize].iter().all(|neighbour| {
        let theirs = template.entry_of[neighbour.element as usize] as usize;
        let Some(Some(other @ Reached { strayed: 0, .. })) = reached.get(theirs) else { return false };
        let delta = (other.spot.site.position - site.position) / spacing_scale;
        if population.shortcuts.all_round {
            return (delta.length() - neighbour.offset.length()).abs() < neighbour.play;
        }
        let length = population.element(template.entries[theirs].source).spine.length();
        site.flatten(delta).distance(neighbour.offset) + other.spot.site.up.dot(site.right()).abs() * length
            < neighbour.play
    })
}

//! Lays wide patches of a swatch all over a model at once, each on the ground that is nearest to its middle.
//!
//! No patch looks at another, so they meet anyhow. What is inside one is left to rest, and only the seams are settled. Ground
//! that none reaches, round a limb or a pole of the field, is left to be grown.

use glam::Vec3;
use rayon::prelude::*;

use super::patch::MOST_TURN;
use super::population::{Instance, Population};
use super::swatch::{Swatch, Template};
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::site::Site;
use crate::grow::domain::Spot;

/// As a share of a patch's radius: the least distance between two middles. No ground is then much farther than that from one.
const APART: f32 = 0.85;
/// Middles are chosen among one probe for this many elements.
const ELEMENTS_PER_PROBE: f64 = 16.0;
/// The cosine of the most by which the surface leans from a patch's middle. So a patch cannot come round to meet itself.
const MOST_LEAN: f32 = 0.6;

/// A patch's ground need not be convex, so a branch may leave it for this many steps.
const MOST_STRAYED: u8 = 2;

/// Where one entry of a template fell.
#[derive(Clone, Copy)]
struct Reached {
    spot: Spot,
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
    // The cosine between the two ups, once one has been tilted the least way into the other's plane.
    let facing = middle.normal.dot(site.normal);
    let turn = middle.up.dot(site.up) - middle.up.dot(site.normal) * site.up.dot(middle.normal) / (1.0 + facing);
    facing > MOST_LEAN && (population.ground.fields.is_free || turn > MOST_TURN) && is_joined
}

/// Walks out from `middle` to each entry of `template`, as far as a little past the ground that is its own.
fn reach(population: &Population, template: &Template, middle: Site, rivals: &[Site]) -> Vec<Option<Reached>> {
    let mut reached = Vec::with_capacity(template.entries.len());
    reached.push(Some(Reached { spot: population.ground.spot(middle), strayed: 0 }));
    for entry in &template.entries[1..] {
        let step = |from: Reached| {
            let offset = entry.offset - template.entries[entry.parent as usize].offset;
            let (spot, _) = population.ground.step(&from.spot, offset)?;
            let distance = |to: Vec3| spot.site.position.distance_squared(to);
            let is_nearer = |rival: &Site| {
                distance(rival.position) <= distance(middle.position) && contests(population, rival, &spot.site)
            };
            let is_own = contests(population, &middle, &spot.site) && !rivals.iter().any(is_nearer);
            Some(Reached { spot, strayed: if is_own { 0 } else { from.strayed + 1 } })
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

#[cfg(test)]
mod tests {
    use glam::Vec2;

    use crate::Silent;
    use crate::field::{DirectionField, DirectionSettings, Field, Fields};
    use crate::geom::colour::Colour;
    use crate::geom::curve::Polyline;
    use crate::geom::grid::Grid;
    use crate::geom::mark::Mark;
    use crate::grow::marks::tests::{scatter, stipple};
    use crate::grow::{self, Ground, GrowOptions, Measure, Task};
    use crate::pattern::Distribution;
    use crate::surface::shapes;

    /// Stamps `pattern`, no two of whose centres are within 7, over a ball. Its field has a pole at each end.
    fn check_on_a_ball(pattern: &Distribution) {
        const COUNT: usize = 32_000;
        let ball = shapes::ball();
        let heading = DirectionField::new(Some(&ball), &DirectionSettings::of(Field::Up));
        let scale = (ball.area() as f32 / COUNT as f32).sqrt() / pattern.spacing();
        let ground = Ground { domain: &ball, fields: &Fields::even(Some(&ball), &heading, scale) };
        let options = GrowOptions { backend: crate::Backend::Cpu, ..Default::default() };
        let task = Task { pattern, ground, measure: Measure::of(ground), options: &options, observer: &Silent };
        let (arrangement, effort) = grow::marks::grow(task).unwrap();
        let sites: Vec<_> = arrangement.placements.iter().map(|placement| placement.site).collect();

        assert!(sites.len().abs_diff(COUNT) < COUNT / 50, "{} marks", sites.len());
        assert!(effort.batches < 100, "{} batches", effort.batches);
        assert!(sites.iter().all(|site| site.up.dot(ground.fields.up(site)) > 0.999), "each follows the field");
        let grid = Grid::of(40.0 * scale, None, sites.iter().map(|site| site.position));
        let is_crowded = |&id: &usize| grid.any(sites[id].position, 4.0 * scale, |other, _| other as usize != id);
        let crowded = (0..sites.len()).filter(is_crowded).count();
        assert!(crowded < COUNT / 1000, "{crowded} are crowded");
        let widest = 1.5 * pattern.territory.widest_hole + pattern.largest();
        let probes = (0..4 * COUNT).map(|probe| ball.probe(probe, 4 * COUNT).position);
        assert_eq!(probes.filter(|&probe| !grid.any(probe, widest * scale, |_, _| true)).count(), 0, "holes");
    }

    #[test]
    fn dots_are_stamped_evenly_over_the_poles_of_the_field_and_still_follow_it() {
        assert!(stipple().is_isotropic());
        check_on_a_ball(&stipple());
    }

    #[test]
    fn dashes_are_stamped_evenly_and_what_is_left_is_grown_in_few_waves() {
        let dash = |at: Vec2| Mark::stroke(Polyline::open(vec![at - Vec2::X, at + Vec2::X]).path(), 0.6, Colour::BLACK);
        check_on_a_ball(&scatter(dash));
    }
}

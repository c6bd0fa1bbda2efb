//! Fits one more instance among those that are there: tries some sources at a place, nudging each clear.

use glam::Vec2;

use super::population::{Instance, Near, Population};
use crate::geom::random::Random;
use crate::geom::site::Pose;
use crate::geom::stats;
use crate::grow::domain::Spot;

/// How often a source is nudged, and by what share of its intrusions, which may push from opposite sides.
const NUDGES: u8 = 4;
const NUDGE_SHARE: f32 = 0.5;
/// In slacks: an intrusion this deep is hopeless, and by how much less with each nudge that is spent.
const HOPELESS: f32 = 3.0;
const HOPE_PER_NUDGE: f32 = 0.6;

/// One source, nudged as clear as it gets.
struct Attempt {
    source: u32,
    shift: Vec2,
    /// Its deepest intrusion on a clearance.
    intrusion: f32,
}

/// The one of `sources`, or of all, that fits best at `spot`, if any does. The instance that it `replaces` is ignored,
/// and so, where `sources` are given, are those that they outrank. `key` fixes the random choices.
pub fn at(
    population: &Population,
    spot: &Spot,
    sources: Option<&[usize]>,
    replaces: Option<u32>,
    key: u64,
) -> Option<Instance> {
    let (pattern, tuning, mut random) = (population.pattern, &population.tuning, Random::keyed(population.seed, key));
    let mut near = population.neighbours(spot, population.range + NUDGE_SHARE * tuning.slack);
    // Where marks are long, most of those whose centres are in range have no ink that is.
    let reach = population.range - population.largest + NUDGE_SHARE * tuning.slack;
    near.retain(|near| {
        Some(near.id) != replaces && population.element(near.source).may_reach(near.pose.undo(Vec2::ZERO), reach)
    });
    near.sort_unstable_by_key(|near| near.pose.offset.length_squared().to_bits());

    let mut pick = || match sources {
        Some(sources) => sources[random.below(sources.len())] as u32,
        None => random.below(pattern.elements.len()) as u32,
    };
    let first = pick();
    // Dots of one group all fit alike.
    let all_alike = population.element(first).body.round && (sources.is_some() || pattern.groups.len() == 1);
    let tried = std::iter::once(first).chain(std::iter::repeat_with(pick)).take(if all_alike {
        1
    } else {
        tuning.filling.tries
    });
    let attempts = tried.map(|source| nudged(population, source, &near, sources.is_some()));
    let best = stats::least(attempts.filter(|attempt| attempt.intrusion < tuning.slack), |attempt| {
        attempt.intrusion - tuning.filling.size_preference * population.element(attempt.source).features.ink.sqrt()
    })?;
    Some(Instance::new(population.ground.ease(spot, best.shift), best.source, 0))
}

/// In slacks: an intrusion that does not show.
const SLIGHT: f32 = 0.15;

/// How far a copy of `source` at `spot` would intrude on the room of any instance `but` one.
pub fn intrusion(population: &Population, spot: &Spot, source: u32, but: Option<u32>) -> f32 {
    let mut deepest = 0.0_f32;
    population.around(spot, population.range, |other| {
        // Marks that have others between them are kept apart by the matching itself.
        let clearance =
            population.clearance(source, other.source).min(population.pattern.clearances.easy_gap[source as usize]);
        if Some(other.id) != but {
            deepest = deepest.max(clearance - population.gap(source, &other, clearance).width);
        }
    });
    deepest
}

/// The intrusion that is allowed to whatever takes the place of instance `id`, once settling is over.
fn allowance(population: &Population, id: u32) -> f32 {
    let own = &population.instances[id as usize];
    intrusion(population, &own.spot, own.source, Some(id)).max(SLIGHT * population.tuning.slack)
}

/// Whether instance `id` may move to `spot` then.
pub fn is_no_worse(population: &Population, id: u32, spot: &Spot) -> bool {
    let there = intrusion(population, spot, population.instances[id as usize].source, Some(id));
    there == 0.0 || there <= allowance(population, id)
}

/// A copy of `source` in place of instance `id` then, if it is clear or can be nudged so.
pub fn in_place_of(population: &Population, id: u32, source: u32) -> Option<Instance> {
    let (old, allowed) = (&population.instances[id as usize], allowance(population, id));
    let nudged = std::iter::once_with(|| at(population, &old.spot, Some(&[source as usize]), Some(id), 0)).flatten();
    let mut spots = std::iter::once(old.spot).chain(nudged.map(|nudged| nudged.spot));
    spots.find(|spot| intrusion(population, spot, source, Some(id)) <= allowed).map(|spot| Instance {
        spot,
        source,
        ..*old
    })
}

fn nudged(population: &Population, source: u32, near: &[Near], may_displace: bool) -> Attempt {
    let mut attempt = Attempt { source, shift: -population.element(source).core, intrusion: 0.0 };
    for spent in 0..NUDGES {
        let mut push = Vec2::ZERO;
        attempt.intrusion = 0.0;
        for other in near.iter().filter(|other| !(may_displace && population.outranks(source, other.source))) {
            let clearance = population.clearance(source, other.source);
            let pose = Pose { offset: other.pose.offset - attempt.shift, ..other.pose };
            let gap = population.gap(source, &Near { pose, ..*other }, clearance);
            push += gap.away * (gap.width - clearance).min(0.0);
            attempt.intrusion = attempt.intrusion.max(clearance - gap.width);
        }
        attempt.shift += push * NUDGE_SHARE;
        let hopeless = (HOPELESS - HOPE_PER_NUDGE * f32::from(spent)) * population.tuning.slack;
        if attempt.intrusion == 0.0 || attempt.intrusion > hopeless {
            break;
        }
    }
    attempt
}

/// Swaps each texel for one of its mirror images, chosen at random, wherever that fits.
pub fn mirror_at_random(population: &mut Population) {
    /// A variant with less than this share of the ink has been scaled down as well.
    const FULL_SIZE: f32 = 0.9;
    let elements = &population.pattern.elements;
    for id in 0..population.instances.len() {
        let (spot, own) = (population.instances[id].spot, population.element_of(id));
        let is_twin = |&other: &usize| {
            elements[other].centre == own.centre && elements[other].features.ink > FULL_SIZE * own.features.ink
        };
        let twins: Vec<usize> = (0..elements.len()).filter(is_twin).collect();
        let twin = twins[Random::keyed(population.seed, id as u64).below(twins.len())];
        if let Some(swapped) = at(population, &spot, Some(&[twin]), Some(id as u32), 0) {
            population.instances[id].source = swapped.source;
        }
    }
}

//! The default policy. Each seed is matched once, and copies a whole patch of the sample from there onto ground
//! that no earlier instance claims.
//!
//! A candidate's cost is the dissimilarity of Passos (2010), section 3.3.3, over the sectors of the seed's
//! neighbourhood that have been grown, plus a charge for having been used. Of the best few, those that would only
//! carry on a patch already there are passed over, and the one whose nearest elements fit best is laid. Where it matters what
//! stands beside what, that takes in the shapes, directions and colours along the seam.

use glam::Vec2;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::patch::{Patch, Planter, Templates};
use super::population::{Instance, Near, Population};
use super::shares::Sparse;
use super::waves::{Planting, Policy, Pool, Question, Seed};
use crate::geom::random::Random;
use crate::geom::site::{Pose, Site};
use crate::geom::stats;
use crate::grow::domain::Spot;
use crate::grow::tuning::{Seeding, Tuning};
use crate::matching::{self, COST_PER_UNIT, Metric, Query};
use crate::pattern::Surroundings;

/// A candidate is judged by how this many of its nearest elements fit.
const TRIAL_ENTRIES: usize = 20;
/// In spacings: a neighbour this near to a place in the template is taken to stand there.
const IN_PLACE: f32 = 0.35;

/// The `open` of a seed that stands alone on bare ground.
const ALL_ROUND: Vec2 = Vec2::MAX;

pub struct Coherent<'a> {
    pool: Pool,
    templates: Templates,
    /// If the looks of a patch's neighbours count.
    surroundings: Option<Surroundings<'a>>,
    tuning: Tuning,
    /// No neighbour counts as farther from its match than this, in the metric's units.
    cap: u32,
    reach: f32,
    starts: Vec<Site>,
    /// `None` until growth has started.
    probes: Option<Probes>,
}

/// Places spread over the domain, at which bare ground is looked for when the front runs out.
struct Probes {
    count: usize,
    /// Those that may still be bare.
    waiting: Vec<u32>,
}

impl<'a> Coherent<'a> {
    pub fn new(population: &Population<'a>, visibility: f32, patch: f32, starts: &[Site]) -> Self {
        /// In spacings: a candidate is this far inside the sample, so that it has neighbours all round.
        const DEPTH: f32 = 0.9;
        /// In spacings: a neighbour farther than this from any match is simply missing.
        const CAP: f32 = 0.55;
        /// Patches of one wave may come within this share of the range of their elements; settling parts them.
        const RANGE_SHARE: f32 = 0.35;
        let pattern = population.pattern;
        let templates = Templates::new(pattern, patch);
        Self {
            pool: Pool::new(pattern, visibility, DEPTH * pattern.spacing(), population.seed),
            surroundings: (population.tuning.matching.rematches > 0).then(|| Surroundings::new(pattern, visibility)),
            tuning: population.tuning.clone(),
            cap: (matching::RADIUS * CAP * pattern.spacing() / visibility).clamp(8.0, 500.0) as u32,
            reach: templates.reach(population) + RANGE_SHARE * population.range,
            templates,
            starts: starts.to_vec(),
            // Where stamps have been laid, only the ground that they left is grown.
            probes: (!population.instances.is_empty()).then(|| Probes::over(population)),
        }
    }

    /// Plants one instance on bare ground.
    fn start(&self, population: &mut Population, spot: Spot) -> Seed {
        let anchor = population.instances.len() as u32;
        let source = self.pool.sources[Random::keyed(population.seed, anchor.into()).below(self.pool.sources.len())];
        population.add(Instance::new(spot, source, 0));
        Seed { anchor, open: ALL_ROUND }
    }

    /// Starts at the user's places, or else at places spread evenly.
    fn first_seeds(&self, population: &mut Population) -> Vec<Seed> {
        let ground = population.ground;
        let mut sites = self.starts.clone();
        if sites.is_empty() {
            let count = (population.expected() / self.tuning.seeding.elements_per_start) as usize + 1;
            sites.extend((0..count).map(|index| ground.domain.probe(index, count)));
        }
        let mut seeds = Vec::new();
        for spot in sites.into_iter().map(|site| ground.spot(site)) {
            if population.neighbours(&spot, population.range).is_empty() {
                seeds.push(self.start(population, spot));
            }
        }
        seeds
    }

    /// Seeds at the probes that are still bare. Beside the pattern a probe is tried once. Far from it, some
    /// start anew and the rest wait.
    fn seeds_at(&self, probes: &mut Probes, population: &mut Population) -> Vec<Seed> {
        /// In spacings: a seed is anchored no farther than this from its bare ground.
        const FARTHEST_ANCHOR: f32 = 3.0;
        let (ground, count) = (population.ground, probes.count);
        let site = |index: u32| ground.domain.probe(index as usize, count);
        let waiting = std::mem::take(&mut probes.waiting).into_par_iter().with_min_len(256);
        let bare: Vec<u32> = waiting.filter(|&index| is_bare(population, site(index))).collect();

        let radius = self.templates.radius.min(FARTHEST_ANCHOR * population.pattern.spacing()).max(population.range);
        let (mut seeds, mut started_parts) = (Vec::new(), FxHashSet::default());
        let mut starts = Sparse::new(population);
        for index in bare {
            let spot = ground.spot(site(index));
            if started_parts.contains(&spot.site.part) {
                probes.waiting.push(index);
                continue;
            }
            match stats::least(population.neighbours(&spot, radius), |near| near.pose.offset.length()) {
                Some(near) => seeds.push(Seed { anchor: near.id, open: near.pose.undo(Vec2::ZERO) }),
                None => match self.tuning.seeding.restarts_apart {
                    Some(apart) if !starts.admits(&spot, apart) => probes.waiting.push(index),
                    Some(_) => seeds.push(self.start(population, spot)),
                    None => {
                        started_parts.insert(spot.site.part);
                        seeds.push(self.start(population, spot));
                    }
                },
            }
        }
        seeds
    }

    /// The patch round `source`, shifted from `anchor` so that its neighbours lie best on those that are there.
    /// That keeps errors from adding up.
    fn aligned_patch(&self, population: &Population, anchor: &Instance, source: u32, near: &[Near]) -> Patch<'_> {
        /// How many of the nearest neighbours have a say.
        const VOTERS: usize = 10;
        let (pattern, template) = (population.pattern, self.templates.of(population.pattern, source));
        // The anchor itself votes for no shift.
        let (mut sum, mut votes) = (Vec2::ZERO, 1.0);
        for near in near.iter().take(VOTERS) {
            let misses = template.iter().take(TRIAL_ENTRIES).map(|entry| near.pose.offset - entry.offset);
            let least = stats::least(misses, |miss| miss.length_squared());
            if let Some(miss) = least.filter(|miss| miss.length() < IN_PLACE * pattern.spacing()) {
                (sum, votes) = (sum + miss, votes + 1.0);
            }
        }
        Patch::new(population.ground.slide(&anchor.spot, sum / votes), template)
    }

    /// The patch of the seed's own source.
    fn continuation(&self, population: &Population, seed: &Seed) -> Patch<'_> {
        let anchor = &population.instances[seed.anchor as usize];
        let mut near = Vec::new();
        if self.tuning.matching.continues {
            near = self.pool.neighbourhood(population, seed.anchor, |_| true);
            near.retain(|near| {
                population.strain(anchor.source, near).length() < IN_PLACE * population.pattern.spacing()
            });
        }
        self.aligned_patch(population, anchor, anchor.source, &near)
    }

    /// The candidates of `ranking` that would not begin to tile, or all if every one would.
    fn fresh_choices(
        &self,
        population: &Population,
        anchor: &Instance,
        near: &[Near],
        ranking: Vec<usize>,
    ) -> Vec<usize> {
        /// In spacings: a neighbour this near to where a source has it was copied from beside that source.
        const SAME_PATCH: f32 = 0.3;
        let carries_on = |source: u32| {
            let in_place =
                |near: &Near| population.strain(source, near).length() < SAME_PATCH * population.pattern.spacing();
            source == anchor.source || near.iter().any(in_place)
        };
        let is_fresh = |&choice: &usize| self.tuning.matching.may_repeat || !carries_on(self.pool.sources[choice]);
        let (fresh, stale): (Vec<usize>, Vec<usize>) = ranking.into_iter().partition(is_fresh);
        if fresh.is_empty() { stale } else { fresh }
    }
}

impl Probes {
    fn over(population: &Population) -> Self {
        /// Even the smallest domain gets this many.
        const FEWEST: usize = 64;
        let spacing = population.pattern.spacing() * population.measure.usual_scale;
        let elements = population.ground.domain.area() / f64::from(spacing).powi(2);
        let count = (elements / population.tuning.seeding.elements_per_probe) as usize + FEWEST;
        Self { count, waiting: (0..count as u32).collect() }
    }
}

/// Whether `site` is plainly farther from ink than any place in the sample.
fn is_bare(population: &Population, site: Site) -> bool {
    let bare_beyond = population.tuning.seeding.bareness * population.pattern.territory.widest_hole;
    let spot = Spot { site, spacing_scale: population.ground.fields.spacing_scale(&site) };
    let radius = (bare_beyond + population.largest) * spot.spacing_scale;
    !population.grid.any(site.position, radius, |id, delta| {
        population
            .seen_from(&spot, id, delta)
            .is_some_and(|near| population.ink_within(&near, Vec2::ZERO, bare_beyond).is_some())
    })
}

impl Policy for Coherent<'_> {
    fn pool(&self) -> &Pool {
        &self.pool
    }

    fn metric(&self) -> Metric {
        let [for_neighbour, for_candidate] = self.tuning.matching.group_lenience;
        let (mismatch, stranger) = (self.cap.pow(2) / for_neighbour, self.cap * COST_PER_UNIT / for_candidate);
        Metric { cap: self.cap, mismatch, stranger, ..Default::default() }
    }

    fn reach(&self) -> f32 {
        self.reach
    }

    fn restart(&mut self, population: &mut Population) -> Vec<Seed> {
        let Some(mut probes) = self.probes.take() else {
            self.probes = Some(Probes::over(population));
            return self.first_seeds(population);
        };
        let seeds = self.seeds_at(&mut probes, population);
        self.probes = Some(probes);
        seeds
    }

    fn is_live(&self, population: &Population, seed: &Seed, known: u32) -> bool {
        if seed.open == ALL_ROUND {
            return true;
        }
        let (anchor, &Seeding { sliver, crack, .. }) =
            (&population.instances[seed.anchor as usize].spot, &self.tuning.seeding);
        let ahead = anchor.site.tangent(seed.open * anchor.spacing_scale);
        let is_close = |near: &Near| {
            near.pose.offset.distance(seed.open) < sliver
                || crack.is_some_and(|crack| population.ink_within(near, seed.open, crack).is_some())
        };
        let takes_it = |near: Near| (near.id != seed.anchor && is_close(&near)) || population.claims(&near, seed.open);
        let radius = population.claim_range.max(sliver).max(crack.map_or(0.0, |crack| crack + population.largest));
        let radius = radius * anchor.spacing_scale;
        !population.grid.any(anchor.site.position + ahead, radius, |id, delta| {
            id >= known && population.seen_from(anchor, id, delta + ahead).is_some_and(takes_it)
        })
    }

    fn ask(&self, population: &Population, seed: &Seed) -> Option<Question> {
        if self.tuning.matching.continues || seed.open == ALL_ROUND {
            return None;
        }
        let near = self.pool.neighbourhood(population, seed.anchor, |_| true);
        let source = population.instances[seed.anchor as usize].source;
        let own = Near { id: seed.anchor, source, pose: Pose::shifted(Vec2::ZERO) };
        let is_grown = |&sector: &usize| {
            let point = matching::sector_centre(sector) * self.pool.visibility;
            near.iter().chain([&own]).any(|near| population.claims(near, point))
        };
        let known = (0..matching::SECTORS).filter(is_grown).map(|sector| 1 << sector).sum();
        let group = population.element(source).group as u32;
        Some(Question { query: Query { known, group, ..Default::default() }, near })
    }

    fn bias(&self, uses: u32, mean: f32) -> u32 {
        /// Past this many times the mean the charge stops rising, so that a candidate which alone fits is still used.
        const MOST_OVERUSE: f32 = 8.0;
        let overuse = (uses as f32 / (mean + 1.0)).min(MOST_OVERUSE);
        (self.tuning.matching.reuse_cost * (self.cap * COST_PER_UNIT) as f32 * overuse) as u32
    }

    fn plant(
        &self,
        population: &Population,
        seed: &Seed,
        answer: Option<(&Question, Vec<usize>)>,
        number: u32,
    ) -> Planting {
        /// How many more candidates are tried when some place nothing.
        const SPARE_TRIALS: usize = 2;
        let anchor = &population.instances[seed.anchor as usize];
        let mut planter = Planter::new(population, &anchor.spot, &self.templates, self.surroundings.as_ref());
        let Some((question, ranking)) = answer else {
            let mut patch = self.continuation(population, seed);
            planter.lay(&mut patch, usize::MAX, number);
            return planter.planting(patch, None);
        };
        let trials = self.fresh_choices(population, anchor, &question.near, ranking).into_iter().map(|choice| {
            let mut patch = self.aligned_patch(population, anchor, self.pool.sources[choice], &question.near);
            planter.lay(&mut patch, TRIAL_ENTRIES, number);
            (choice, patch)
        });
        let wanted = self.tuning.matching.trials;
        let fruitful = trials.take(wanted + SPARE_TRIALS).filter(|(_, patch)| !patch.instances.is_empty()).take(wanted);
        let Some((choice, mut patch)) = stats::least(fruitful, |(_, patch)| patch.misfit()) else {
            return Planting::default();
        };
        planter.lay(&mut patch, usize::MAX, number);
        planter.planting(patch, Some(choice))
    }
}

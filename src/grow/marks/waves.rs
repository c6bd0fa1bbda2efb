//! Growth in waves: take seeds too far apart to interfere, score them in one batch, plant them in parallel and commit
//! them in order. What a seed becomes is left to a [`Policy`].
//!
//! Passos (2010), section 3.3, takes seeds from the front one at a time. Seeds whose patches cannot meet give the same
//! result in any order, so a wave is any such set, chosen greedily and oldest first.

use glam::Vec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::population::{Instance, Near, Population};
use super::small_parts::SmallParts;
use crate::error::Result;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::gpu::Backend;
use crate::grow::task::Effort;
use crate::matching::{self, Batch, Best, Metric, Neighbour, Query, Scorer, Table};
use crate::observer::{Observer, checkpoint};
use crate::pattern::Distribution;

/// A neighbourhood holds at most this many elements, the nearest.
const MOST_NEIGHBOURS: usize = 48;
/// The share of a growth's progress that the waves take. Settling takes the rest.
pub const PROGRESS_SHARE: f32 = 0.6;

/// A place on the front: an element, and a point beside it that was bare.
#[derive(Clone, Copy, Debug)]
pub struct Seed {
    pub anchor: u32,
    /// In the anchor's frame.
    pub open: Vec2,
}

/// What is asked of the sample for one seed.
pub struct Question {
    pub query: Query,
    /// The neighbourhood, nearest first.
    pub near: Vec<Near>,
}

/// What came of one seed.
#[derive(Default)]
pub struct Planting {
    pub instances: Vec<Instance>,
    /// Anchored on `instances`, by their place in it.
    pub seeds: Vec<Seed>,
    /// The candidate that was used.
    pub choice: Option<usize>,
    /// What the seed's own anchor turns out to be, if that was open.
    pub anchor: Option<Instance>,
}

/// The sample's elements that may be matched, and how far they see.
pub struct Pool {
    pub sources: Vec<u32>,
    pub visibility: f32,
}

/// A method of growth.
pub trait Policy: Sync {
    fn pool(&self) -> &Pool;

    fn metric(&self) -> Metric;

    /// How far from its seed a planting reaches, in sample units.
    fn reach(&self) -> f32;

    /// Plants or finds seeds when none is left. Growth ends when this returns none.
    fn restart(&mut self, population: &mut Population) -> Vec<Seed>;

    /// Whether there is still something to do at `seed`, given that the first `known` elements left it so.
    fn is_live(&self, population: &Population, seed: &Seed, known: u32) -> bool;

    /// What to match, or `None` when the seed needs no search.
    fn ask(&self, population: &Population, seed: &Seed) -> Option<Question>;

    /// The cost of having used a candidate `uses` times, where the mean is `mean`.
    fn bias(&self, uses: u32, mean: f32) -> u32;

    /// If the choice among the best is to be blind: the cost below which candidates tie, given the least.
    fn ties(&self) -> Option<fn(u32) -> u32> {
        None
    }

    /// `answer` is the question and its best candidates. `number` marks its patch.
    fn plant(
        &self,
        population: &Population,
        seed: &Seed,
        answer: Option<(&Question, Vec<usize>)>,
        number: u32,
    ) -> Planting;
}

impl Pool {
    /// The elements at least `depth` inside the sample, or all if few are; thinned to what a table holds.
    pub fn new(pattern: &Distribution, visibility: f32, depth: f32, seed: u64) -> Self {
        let all = 0..pattern.originals as u32;
        let mut sources: Vec<u32> =
            all.clone().filter(|&source| pattern.territory.depth[source as usize] >= depth).collect();
        if sources.len() < 4 {
            sources = all.collect();
        }
        Random::keyed(seed, u64::MAX).shuffle(&mut sources);
        sources.truncate(matching::MOST_CANDIDATES);
        Self { sources, visibility }
    }

    pub fn table(&self, pattern: &Distribution, metric: Metric) -> Table {
        let neighbourhood = |&source: &u32| {
            let near = pattern.around(source as usize, self.visibility).into_iter().skip(1).take(MOST_NEIGHBOURS);
            let near =
                near.map(|(other, offset)| Neighbour::new(offset / self.visibility, pattern.elements[other].group));
            (pattern.elements[source as usize].group, near.collect())
        };
        Table::new(metric, &self.sources.iter().map(neighbourhood).collect::<Vec<_>>())
    }

    /// The elements that `anchor` sees and `counts` accepts, nearest first.
    pub fn neighbourhood(&self, population: &Population, anchor: u32, counts: impl Fn(&Instance) -> bool) -> Vec<Near> {
        let mut near = population.neighbours(&population.instances[anchor as usize].spot, self.visibility);
        near.retain(|near| near.id != anchor && counts(&population.instances[near.id as usize]));
        near.sort_unstable_by_key(|near| (near.pose.offset.length_squared().to_bits(), near.id));
        near.truncate(MOST_NEIGHBOURS);
        near
    }
}

/// The seeds that are yet to be planted.
#[derive(Default)]
struct Front {
    seeds: Vec<Seed>,
    /// How many at its head were live at the last wave, and how many instances there were then.
    checked: usize,
    known: u32,
}

impl Front {
    /// Drops the seeds that have nothing left to do, and takes out the next wave.
    fn next_wave(&mut self, population: &Population, policy: &dyn Policy, parts: &SmallParts) -> Vec<Seed> {
        let seeds = std::mem::take(&mut self.seeds).into_par_iter().enumerate().with_min_len(16);
        let is_live = |k: usize, seed: &Seed| {
            let (anchor, known) =
                (&population.instances[seed.anchor as usize], if k < self.checked { self.known } else { 0 });
            parts.has_room_beside(anchor) && policy.is_live(population, seed, known)
        };
        let live = seeds.filter_map(|(k, seed)| is_live(k, &seed).then_some(seed)).collect();
        let (wave, waiting) = independent(population, live, policy.reach());
        *self = Self { checked: waiting.len(), known: population.instances.len() as u32, seeds: waiting };
        wave
    }
}

/// Grows until the policy finds nowhere left.
pub fn run(
    population: &mut Population,
    policy: &mut dyn Policy,
    backend: Backend,
    observer: &dyn Observer,
) -> Result<Effort> {
    let mut scorer = Scorer::new(policy.pool().table(population.pattern, policy.metric()), backend)?;
    let (mut front, mut uses, mut patches) = (Front::default(), vec![0; policy.pool().sources.len()], 0);
    let mut parts = SmallParts::of(population);
    // No policy should come near this; it turns a fault in one into a poor pattern rather than a hang.
    let most = 12.0 * population.expected() + 10_000.0;
    while (population.instances.len() as f64) < most {
        let covered = (population.instances.len() as f64 / population.expected()).min(1.0);
        checkpoint(observer, "growing", PROGRESS_SHARE * covered as f32)?;
        if front.seeds.is_empty() {
            front.seeds = policy.restart(population);
            if front.seeds.is_empty() {
                break;
            }
        }
        parts.count(&population.instances);
        let wave = front.next_wave(population, policy, &parts);
        let mean_uses = uses.iter().sum::<u32>() as f32 / uses.len() as f32;
        for (candidate, &uses) in scorer.table.candidates.iter_mut().zip(&uses) {
            candidate.bias = policy.bias(uses, mean_uses);
        }
        let plantings = plant(&wave, population, policy, &mut scorer, patches)?;
        for (seed, planting) in wave.iter().zip(plantings) {
            let first = population.instances.len() as u32;
            planting.instances.into_iter().for_each(|instance| population.add(instance));
            front.seeds.extend(planting.seeds.iter().map(|seed| Seed { anchor: first + seed.anchor, ..*seed }));
            if let Some(choice) = planting.choice {
                uses[choice] += 1;
            }
            if let Some(anchor) = planting.anchor {
                population.instances[seed.anchor as usize] = anchor;
            }
        }
        patches += wave.len() as u32;
    }
    Ok(Effort { batches: scorer.route.batches, round_trips: scorer.route.round_trips })
}

/// What comes of each seed of `wave`, whose patches are numbered from `first`.
fn plant(
    wave: &[Seed],
    population: &Population,
    policy: &dyn Policy,
    scorer: &mut Scorer,
    first: u32,
) -> Result<Vec<Planting>> {
    let questions: Vec<Option<Question>> =
        wave.par_iter().with_max_len(4).map(|seed| policy.ask(population, seed)).collect();
    let mut rankings = answer(scorer, population, policy.pool(), &questions, first, policy.ties())?.into_iter();
    let answers: Vec<_> = questions.iter().map(|question| Some((question.as_ref()?, rankings.next()?))).collect();
    let seeds = wave.par_iter().zip(answers).enumerate().with_max_len(1);
    Ok(seeds.map(|(k, (seed, answer))| policy.plant(population, seed, answer, first + k as u32)).collect())
}

/// Splits `seeds`, oldest first, into those whose plantings cannot meet and those that must wait.
fn independent(population: &Population, seeds: Vec<Seed>, reach: f32) -> (Vec<Seed>, Vec<Seed>) {
    let (usual, greatest) = (population.measure.usual_scale, population.measure.greatest_scale);
    let grid = || Grid::new(4.0 * reach * (usual * greatest).sqrt(), population.period);
    // A patch stays on its part, and only open parts run on into each other. So closed ones need not take turns.
    let is_closed = |part: &u32| population.ground.fields.surface.is_some_and(|surface| surface.closed[*part as usize]);
    let mut grids: FxHashMap<Option<u32>, Grid> = FxHashMap::default();
    seeds.into_iter().partition(|seed| {
        let spot = &population.instances[seed.anchor as usize].spot;
        let taken = grids.entry(Some(spot.site.part).filter(is_closed)).or_insert_with(grid);
        let meets = |other: u32, delta: glam::Vec3| {
            delta.length() < reach * (spot.spacing_scale + population.instances[other as usize].spot.spacing_scale)
        };
        let free = !taken.any(spot.site.position, reach * (spot.spacing_scale + greatest), meets);
        if free {
            taken.insert(spot.site.position, seed.anchor);
        }
        free
    })
}

/// The best candidates for each question that there is, in order.
pub fn answer(
    scorer: &mut Scorer,
    population: &Population,
    pool: &Pool,
    questions: &[Option<Question>],
    key: u32,
    ties: Option<fn(u32) -> u32>,
) -> Result<Vec<Vec<usize>>> {
    let (mut batch, mut random, mut neighbours) =
        (Batch::default(), Random::keyed(population.seed, key.into()), Vec::new());
    let visibility = pool.visibility;
    let quantised = |near: &Near| Neighbour::new(near.pose.offset / visibility, population.element(near.source).group);
    for question in questions.iter().flatten() {
        neighbours.clear();
        neighbours.extend(question.near.iter().map(quantised));
        batch.push(Query { salt: random.below(matching::MOST_CANDIDATES) as u32, ..question.query }, &neighbours);
    }
    let mut best: Vec<Best> = scorer.score(&batch)?;
    if let Some(ties_below) = ties {
        // What ties depends on the best cost, so the batch is scored again once that is known.
        for (query, best) in batch.queries.iter_mut().zip(&best) {
            query.floor = query.ranking(best).next().map_or(0, |(_, cost)| ties_below(cost));
        }
        best = scorer.score(&batch)?;
    }
    let candidates = |(query, best): (&Query, &Best)| query.ranking(best).map(|(candidate, _)| candidate).collect();
    Ok(batch.queries.iter().zip(&best).map(candidates).collect())
}

//! Growth in waves: take seeds too far apart to interfere, score them in one batch, plant them in parallel and
//! commit them in order. What a seed becomes is left to a [`Policy`].

use glam::Vec2;
use rayon::prelude::*;

use super::world::{Grown, Near, World};
use crate::error::Result;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::gpu::Backend;
use crate::matching::{self, Batch, Best, Metric, Neighbour, Query, Scorer, Table};
use crate::observer::{Observer, checkpoint};
use crate::pattern::Pattern;

/// A neighbourhood holds at most this many elements, the nearest.
pub const MOST_NEIGHBOURS: usize = 48;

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
    pub elements: Vec<Grown>,
    /// Anchored on `elements`, by their place in it.
    pub seeds: Vec<Seed>,
    /// The candidate that was used.
    pub choice: Option<usize>,
    /// What the seed's own anchor turns out to be, if that was open.
    pub anchor: Option<Grown>,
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
    fn restart(&mut self, world: &mut World) -> Vec<Seed>;

    /// Whether there is still something to do at `seed`, given that the first `known` elements left it so.
    fn is_live(&self, world: &World, seed: &Seed, known: u32) -> bool;

    /// What to match, or `None` when the seed needs no search.
    fn ask(&self, world: &World, seed: &Seed) -> Option<Question>;

    /// The cost of having used a candidate `uses` times, where the mean is `mean`.
    fn bias(&self, uses: u32, mean: f32) -> u32;

    /// The cost below which candidates tie, given the best, if the choice among them is to be blind.
    fn ties_below(&self, _best: u32) -> Option<u32> {
        None
    }

    /// `answer` is the question and its best candidates. `run` numbers this planting.
    fn plant(&self, world: &World, seed: &Seed, answer: Option<(&Question, Vec<usize>)>, run: u32) -> Planting;
}

/// How much matching a growth took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub batches: usize,
    pub round_trips: usize,
}

impl Pool {
    /// The elements at least `depth` inside the sample, or all if few are; thinned to what a table holds.
    pub fn new(pattern: &Pattern, visibility: f32, depth: f32, seed: u64) -> Self {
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

    fn table(&self, pattern: &Pattern, metric: Metric) -> Table {
        let neighbourhood = |&source: &u32| {
            let near = pattern.around(source as usize, self.visibility).into_iter().skip(1).take(MOST_NEIGHBOURS);
            let near =
                near.map(|(other, offset)| Neighbour::new(offset / self.visibility, pattern.elements[other].group));
            (pattern.elements[source as usize].group, near.collect())
        };
        Table::new(metric, &self.sources.iter().map(neighbourhood).collect::<Vec<_>>())
    }

    /// The elements that `anchor` sees and `counts` accepts, nearest first.
    pub fn neighbourhood(&self, world: &World, anchor: u32, counts: impl Fn(&Grown) -> bool) -> Vec<Near> {
        let mut near = world.neighbours(&world.grown[anchor as usize].spot, self.visibility);
        near.retain(|near| near.id != anchor && counts(&world.grown[near.id as usize]));
        near.sort_unstable_by_key(|near| (near.pose.offset.length_squared().to_bits(), near.id));
        near.truncate(MOST_NEIGHBOURS);
        near
    }
}

/// Grows until the policy finds nowhere left.
pub fn run(world: &mut World, policy: &mut impl Policy, backend: Backend, observer: &dyn Observer) -> Result<Effort> {
    let mut scorer = Scorer::new(policy.pool().table(world.pattern, policy.metric()), backend)?;
    let mut uses = vec![0; policy.pool().sources.len()];
    let (mut front, mut runs) = (Vec::new(), 0);
    // How many seeds at the head of the front were live at the last wave, and how many elements there were then.
    let (mut waited, mut known) = (0, 0);
    // No policy should come near this; it turns a fault in one into a poor pattern rather than a hang.
    let most = 12.0 * world.expected() + 10_000.0;
    while (world.grown.len() as f64) < most {
        checkpoint(observer, "growing", (0.6 * world.grown.len() as f64 / world.expected()).min(0.6) as f32)?;
        if front.is_empty() {
            front = policy.restart(world);
            if front.is_empty() {
                break;
            }
        }
        let (policy, seen) = (&*policy, &*world);
        let is_live = |(k, seed): &(usize, Seed)| policy.is_live(seen, seed, if *k < waited { known } else { 0 });
        let live: Vec<Seed> =
            front.into_par_iter().enumerate().with_min_len(16).filter(is_live).map(|(_, seed)| seed).collect();
        let (wave, waiting) = independent(seen, live, policy.reach());
        (waited, known, front) = (waiting.len(), seen.grown.len() as u32, waiting);

        let mean = uses.iter().sum::<u32>() as f32 / uses.len() as f32;
        scorer
            .table
            .candidates
            .iter_mut()
            .zip(&uses)
            .for_each(|(candidate, &uses)| candidate.bias = policy.bias(uses, mean));
        let questions: Vec<Option<Question>> =
            wave.par_iter().with_max_len(4).map(|seed| policy.ask(seen, seed)).collect();
        let mut rankings = answer(&mut scorer, seen, policy, questions.iter().flatten(), runs)?.into_iter();
        let answers: Vec<_> = questions
            .iter()
            .map(|question| question.as_ref().and_then(|question| Some((question, rankings.next()?))))
            .collect();
        let plant = |(k, (seed, answer))| policy.plant(seen, seed, answer, runs + k as u32);
        let plantings: Vec<Planting> = wave.par_iter().zip(answers).enumerate().with_max_len(1).map(plant).collect();

        for (seed, planting) in wave.iter().zip(plantings) {
            let first = world.grown.len() as u32;
            planting.elements.into_iter().for_each(|grown| world.add(grown));
            front.extend(planting.seeds.iter().map(|seed| Seed { anchor: first + seed.anchor, ..*seed }));
            planting.choice.into_iter().for_each(|choice| uses[choice] += 1);
            planting.anchor.into_iter().for_each(|grown| world.grown[seed.anchor as usize] = grown);
        }
        runs += wave.len() as u32;
    }
    Ok(Effort { batches: scorer.batches, round_trips: scorer.round_trips })
}

/// Splits `seeds`, oldest first, into those whose plantings cannot meet and those that must wait.
fn independent(world: &World, seeds: Vec<Seed>, reach: f32) -> (Vec<Seed>, Vec<Seed>) {
    let [_, usual, greatest] = world.measure.pitches;
    let mut taken = Grid::new(4.0 * reach * (usual * greatest).sqrt(), world.period);
    seeds.into_iter().partition(|seed| {
        let spot = &world.grown[seed.anchor as usize].spot;
        let meets = |other: u32, delta: glam::Vec3| {
            delta.length() < reach * (spot.spacing_scale + world.grown[other as usize].spot.spacing_scale)
        };
        let free = !taken.any(spot.site.position, reach * (spot.spacing_scale + greatest), meets);
        if free {
            taken.insert(spot.site.position, seed.anchor);
        }
        free
    })
}

/// The best candidates for each question, in order.
fn answer<'a>(
    scorer: &mut Scorer,
    world: &World,
    policy: &impl Policy,
    questions: impl Iterator<Item = &'a Question>,
    key: u32,
) -> Result<Vec<Vec<usize>>> {
    let (mut batch, mut random, mut neighbours) = (Batch::default(), Random::keyed(world.seed, key.into()), Vec::new());
    for question in questions {
        let neighbour =
            |near: &Near| Neighbour::new(near.pose.offset / policy.pool().visibility, world.element(near.source).group);
        neighbours.clear();
        neighbours.extend(question.near.iter().map(neighbour));
        batch.push(Query { salt: random.below(256) as u32, ..question.query }, &neighbours);
    }
    let mut best: Vec<Best> = scorer.score(&batch)?;
    if policy.ties_below(0).is_some() {
        for (query, best) in batch.queries.iter_mut().zip(&best) {
            query.floor = query.ranking(best).next().and_then(|(_, cost)| policy.ties_below(cost)).unwrap_or(0);
        }
        best = scorer.score(&batch)?;
    }
    Ok(batch
        .queries
        .iter()
        .zip(&best)
        .map(|(query, best)| query.ranking(best).map(|(candidate, _)| candidate).collect())
        .collect())
}

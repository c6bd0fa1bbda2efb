//! Matches the instances along the seams again, now that they have neighbours all round.
//!
//! Growth knew only one side of each. In a round, the batch gives the sources whose neighbours stand most like an instance's.
//! The one that best suits its neighbours' shapes, directions and colours takes its place, if that is plainly better and fits.
//! Then the neighbours vote (`votes.rs`).

use glam::Vec2;
use rayon::prelude::*;

use super::coherent::Coherent;
use super::population::{Instance, Near, Population};
use super::votes::Ballot;
use super::waves::{self, Policy, Pool, Question};
use super::{fit, settle};
use crate::error::Result;
use crate::grow::task::Task;
use crate::matching::{NOBODY, Query, Scorer};
use crate::observer::checkpoint;
use crate::pattern::Surroundings;

/// With neighbours on every side, this share of the visibility takes in as many as growth saw.
const VISIBILITY: f32 = 0.7;
/// Instances times rounds. A larger growth gets fewer rounds, since each of its faults shows less.
const MOST_WORK: usize = 400_000;
/// Costs are from 0 to 1. An instance under the first is left alone, and a swap must gain the second.
const AT_REST: f32 = 0.08;
const LEAST_GAIN: f32 = 0.02;
/// No swap takes a group farther than this share from the number that it should have.
const DRIFT: f32 = 0.06;

pub fn rematch(population: &mut Population, task: Task) -> Result<()> {
    let count = population.instances.len().max(1);
    let rounds = population.tuning.matching.rematches.min(MOST_WORK.div_ceil(count) as u32);
    if rounds == 0 {
        return Ok(());
    }
    let policy = Coherent::new(population, VISIBILITY * task.visibility(), task.patch(), &[]);
    let (pool, pattern) = (policy.pool(), population.pattern);
    let surroundings = Surroundings::new(pattern, pool.visibility);
    let mut scorer = Scorer::new(pool.table(pattern, policy.metric()), task.options.backend)?;
    for round in 0..rounds {
        checkpoint(task.observer, "matching", round as f32 / rounds as f32)?;
        population.reindex();
        let costs = swap(population, &surroundings, pool, &mut scorer, round)?;
        // A texel's pixels say who suits it, but not where.
        if pattern.atlas.is_some() {
            continue;
        }
        population.reindex();
        let restless: Vec<u32> = (0..).zip(&costs).filter_map(|(id, &cost)| (cost > AT_REST).then_some(id)).collect();
        let surplus = population.instances.len() as f32 / count as f32 - 1.0;
        let ballot = Ballot { population, surroundings: &surroundings, costs: &costs };
        let outcome = ballot.count(&restless, surplus, round + 1 < rounds);
        outcome.moved.into_iter().for_each(|(id, spot)| population.instances[id as usize].spot = spot);
        settle::remove(population, &outcome.gone);
        population.instances.extend(outcome.added);
    }
    Ok(())
}

/// From 0 to 1: how ill `source` suits the neighbours `near`, and they it. One that it lacks counts in full.
fn cost(population: &Population, surroundings: &Surroundings, source: u32, near: &[Near]) -> f32 {
    let mut sums = surroundings.misfit(source, near.iter().map(|near| (near.source, near.pose)));
    if population.pattern.atlas.is_none() {
        let lacking = surroundings.lacking(source, near.iter().map(|near| near.pose.offset));
        sums += Vec2::splat(lacking.map(|(_, offset)| surroundings.weight(offset)).sum());
    }
    if sums.y > 0.0 { sums.x / sums.y } else { 0.0 }
}

/// Gives each instance a source that suits its neighbours better, if there is one that fits. Returns the cost of each.
fn swap(
    population: &mut Population,
    surroundings: &Surroundings,
    pool: &Pool,
    scorer: &mut Scorer,
    round: u32,
) -> Result<Vec<f32>> {
    /// A change of look disturbs this many of the nearest.
    const DISTURBED: usize = 6;
    let pattern = population.pattern;
    let is_dot = |source: u32| pattern.atlas.is_none() && pattern.elements[source as usize].body.round;
    let ask = |id: u32| {
        let near = pool.neighbourhood(population, id, |_| true);
        let cost = cost(population, surroundings, population.instances[id as usize].source, &near);
        let query = Query { known: u32::MAX, group: NOBODY, ..Default::default() };
        (cost, (cost > AT_REST).then_some(Question { query, near }))
    };
    let (mut costs, questions): (Vec<f32>, Vec<_>) =
        (0..population.instances.len() as u32).into_par_iter().map(ask).unzip();
    let rankings = waves::answer(scorer, population, pool, &questions, round, None)?;
    let asked: Vec<(u32, &[Near])> =
        (0..).zip(&questions).filter_map(|(id, asked)| Some((id, &asked.as_ref()?.near[..]))).collect();
    let propose = |(&(id, near), ranking): (&(u32, &[Near]), Vec<usize>)| {
        // A twin close by would show as a repeat, unless it is a dot.
        let is_fresh = |&source: &u32| is_dot(source) || near.iter().all(|near| near.source != source);
        let sources = ranking.into_iter().map(|candidate| pool.sources[candidate]).filter(is_fresh);
        let mut better: Vec<(f32, u32)> =
            sources.map(|source| (cost(population, surroundings, source, near), source)).collect();
        better.retain(|&(cost, _)| cost < costs[id as usize] - LEAST_GAIN);
        better.sort_by(|a, b| a.0.total_cmp(&b.0));
        better.into_iter().find_map(|(cost, source)| Some((cost, fit::in_place_of(population, id, source)?)))
    };
    let proposals: Vec<Option<(f32, Instance)>> = asked.par_iter().zip(rankings).map(propose).collect();

    let (mut counts, mut is_disturbed) = (Counts::of(population), vec![false; costs.len()]);
    for (&(id, near), proposal) in asked.iter().zip(proposals) {
        // It was judged among neighbours as they were, and so waits if one has changed its look.
        let Some((cost, new)) = proposal.filter(|_| !is_disturbed[id as usize]) else { continue };
        let [from, to] =
            [population.instances[id as usize], new].map(|instance| population.element(instance.source).group);
        if counts.trade([from, to]) {
            (population.instances[id as usize], costs[id as usize]) = (new, cost);
            if from != to || !is_dot(new.source) {
                near.iter().take(DISTURBED).for_each(|near| is_disturbed[near.id as usize] = true);
            }
        }
    }
    Ok(costs)
}

/// For each group, how many instances it has, and how many of them all it should.
struct Counts(Vec<[f32; 2]>);

impl Counts {
    fn of(population: &Population) -> Self {
        let (pattern, frequency) = (population.pattern, &population.pattern.territory.frequency);
        let each = population.instances.len() as f32 / frequency.iter().sum::<f32>();
        let wanted = |members: &Vec<usize>| members.iter().map(|&source| each * frequency[source]).sum();
        let mut counts: Vec<[f32; 2]> = pattern.groups.iter().map(|members| [0.0, wanted(members)]).collect();
        population.instances.iter().for_each(|instance| counts[population.element(instance.source).group][0] += 1.0);
        Self(counts)
    }

    /// Counts an instance of one group as of another, unless either would stray too far.
    fn trade(&mut self, [from, to]: [usize; 2]) -> bool {
        let surplus = |group: usize| (self.0[group][0] - self.0[group][1]) / (self.0[group][1] + 1.0 / DRIFT);
        let is_allowed = from == to || surplus(to) < surplus(from) || (surplus(to) < DRIFT && surplus(from) > -DRIFT);
        if is_allowed {
            self.0[from][0] -= 1.0;
            self.0[to][0] += 1.0;
        }
        is_allowed
    }
}

//! Lets each instance's neighbours vote on where it should stand, whether it should be there at all, and what is missing.
//!
//! A neighbour expects what its source has round it in the sample. Adding and removing by vote mends what no move can, such as
//! half a ring or a broken chain.

use glam::Vec2;
use rayon::prelude::*;

use super::fit;
use super::population::{Instance, Near, Population};
use super::shares::Sparse;
use crate::grow::domain::Spot;
use crate::pattern::Surroundings;

/// The share of the vote that a mark needs.
const BAR: f32 = 0.45;
/// It rises by this much for each share that there are too many marks, but by no more than the second.
const STRICTNESS: f32 = 4.0;
const MOST_STRICTNESS: f32 = 0.25;
/// The share of its move that an instance makes, since its neighbours move too.
const STEP: f32 = 0.8;
/// No two centres come nearer than this share of the sample's least distance.
const COINCIDENT: f32 = 0.8;

/// What the neighbours of a place say of a mark there.
#[derive(Default)]
struct Tally {
    /// The weights of those that expect it, and of all that can tell.
    support: f32,
    total: f32,
    /// Where the first would have it, in sum.
    shifts: Vec2,
}

impl Tally {
    /// `None` if nobody can tell.
    fn share(&self) -> Option<f32> {
        (self.total > 0.0).then(|| self.support / self.total)
    }

    fn shift(&self) -> Vec2 {
        self.shifts / self.support.max(f32::MIN_POSITIVE)
    }
}

pub struct Ballot<'a> {
    pub population: &'a Population<'a>,
    pub surroundings: &'a Surroundings<'a>,
    /// For each instance, from 0 to 1: how unlike its neighbours are to its source's. Its word counts that much less.
    pub costs: &'a [f32],
}

/// What one round has decided.
pub struct Outcome {
    pub moved: Vec<(u32, Spot)>,
    /// For each instance.
    pub gone: Vec<bool>,
    pub added: Vec<Instance>,
}

/// What was said of one instance. Each number is a share of the vote.
struct Verdict {
    id: u32,
    moved: Option<Spot>,
    support: Option<f32>,
    missing: Option<(f32, Instance)>,
}

impl Ballot<'_> {
    /// The votes on the `restless`. `surplus` is the share by which there are too many instances.
    pub fn count(&self, restless: &[u32], surplus: f32, may_change_number: bool) -> Outcome {
        let population = self.population;
        let verdicts: Vec<Verdict> = restless.par_iter().map(|&id| self.verdict(id)).collect();
        // Each move is clear of where the others were. Two may still be bound for one place.
        let (mut arrivals, closest) = (Sparse::new(population), COINCIDENT * population.pattern.clearances.closest);
        let moves = verdicts.iter().filter_map(|verdict| Some((verdict.id, verdict.moved?)));
        let moved = moves.filter(|(_, spot)| arrivals.admits(spot, closest)).collect();
        let mut outcome = Outcome { moved, gone: vec![false; self.costs.len()], added: Vec::new() };
        if !may_change_number {
            return outcome;
        }
        let bar = BAR + (STRICTNESS * surplus).clamp(-MOST_STRICTNESS, MOST_STRICTNESS);
        let mut wanted: Vec<(f32, Instance)> = verdicts.iter().filter_map(|verdict| verdict.missing).collect();
        wanted.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut strays: Vec<(f32, u32)> =
            verdicts.iter().filter_map(|verdict| Some((verdict.support?, verdict.id))).collect();
        strays.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Each change was judged without the others, so no two are side by side.
        let (mut changes, apart) = (Sparse::new(population), population.pattern.spacing());
        let wanted = wanted.into_iter().take_while(|(share, _)| *share > bar).map(|(_, instance)| instance);
        outcome
            .added
            .extend(wanted.filter(|new| arrivals.admits(&new.spot, closest) && changes.admits(&new.spot, apart)));
        for (_, id) in strays.into_iter().take_while(|(share, _)| *share < bar) {
            outcome.gone[id as usize] = changes.admits(&population.instances[id as usize].spot, apart);
        }
        outcome
    }

    fn verdict(&self, id: u32) -> Verdict {
        let (population, own) = (self.population, &self.population.instances[id as usize]);
        let mut near = population.neighbours(&own.spot, self.surroundings.radius);
        near.retain(|near| near.id != id);
        let tally = self.tally(own.source, &near);
        let spot = population.ground.ease(&own.spot, tally.shift() * STEP);
        let moved = fit::is_no_worse(population, id, &spot).then_some(spot);
        Verdict { id, moved, support: tally.share(), missing: self.missing_beside(own, &near) }
    }

    fn tally(&self, source: u32, near: &[Near]) -> Tally {
        /// Even the worst placed has this much of a say.
        const LEAST_TRUST: f32 = 0.01;
        let mut tally = Tally::default();
        for voter in near {
            let seen = voter.pose.inverse().offset;
            if !self.surroundings.is_inside(voter.source as usize, seen) {
                continue;
            }
            let weight = (1.0 + LEAST_TRUST - self.costs[voter.id as usize]).powi(2) * self.surroundings.weight(seen);
            tally.total += weight;
            if let Some((place, _)) = self.surroundings.likest(voter.source as usize, source as usize, seen) {
                tally.support += weight;
                tally.shifts += voter.pose.apply(place) * weight;
            }
        }
        tally
    }

    /// Of the marks that `own` expects beside it and lacks, the one that has room and the greatest share of the vote.
    fn missing_beside(&self, own: &Instance, near: &[Near]) -> Option<(f32, Instance)> {
        /// In spacings.
        const BESIDE: f32 = 1.3;
        /// In slacks: how far a new mark may intrude. The moves that follow ease it out.
        const ROOM: f32 = 0.3;
        let population = self.population;
        let judged = |(source, offset): (u32, Vec2)| {
            let (spot, _) = population.ground.step(&own.spot, offset)?;
            let tally = self.tally(source, &population.neighbours(&spot, self.surroundings.radius));
            let spot = population.ground.ease(&spot, tally.shift());
            let has_room = fit::intrusion(population, &spot, source, None) < ROOM * population.tuning.slack;
            tally.share().filter(|_| has_room).map(|share| (share, Instance::new(spot, source, 0)))
        };
        let lacking = self.surroundings.lacking(own.source, near.iter().map(|near| near.pose.offset));
        let beside = lacking.filter(|(_, offset)| offset.length() < BESIDE * population.pattern.spacing());
        beside.filter_map(judged).max_by(|a, b| a.0.total_cmp(&b.0))
    }
}

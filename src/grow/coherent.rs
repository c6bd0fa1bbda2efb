//! The default method. Each seed is matched once and copies a whole run of the sample from there, onto ground
//! that no earlier element claims.

use glam::Vec2;
use rayon::prelude::*;

use super::engine::{Planting, Policy, Pool, Question, Seed};
use super::stamp::{Run, Stamp, Stencils};
use super::world::{Grown, Near, World};
use crate::geom::random::Random;
use crate::geom::site::Site;
use crate::geom::stats;
use crate::matching::{self, COST_PER_UNIT, Metric, Query};
use crate::pattern::{Order, Pattern};

/// An irregular pattern starts from one place for every this many elements, which keeps batches large.
const ELEMENTS_PER_START: f64 = 2500.0;

/// A candidate is judged by how this many of its nearest elements fit.
const TRIAL: usize = 20;

pub struct Coherent {
    pool: Pool,
    stencils: Stencils,
    cap: u32,
    reach: f32,
    order: Order,
    /// Whether a seed simply carries on from its own source, as it may on a tile that repeats by design.
    tiles: bool,
    /// How many of the best candidates are tried for fit. Discs fit wherever their centres match.
    trials: usize,
    /// A seed this near to another element is dropped. Among equal dots most seeds lead into slivers of ground,
    /// where a run costs as much as ever and settling can put the odd dot that fits.
    sliver: f32,
    starts: Vec<Site>,
    /// The probes that may still be bare, of how many; `None` before the first sweep.
    probes: Option<(Vec<u32>, usize)>,
}

impl Coherent {
    pub fn new(world: &World, visibility: f32, patch: f32, starts: &[Site]) -> Self {
        let pattern = world.pattern;
        let stencils = Stencils::new(pattern, patch);

        Self {
            pool: Pool::new(pattern, visibility, 0.9 * pattern.spacing(), world.seed),
            cap: (matching::RADIUS * 0.55 * pattern.spacing() / visibility).clamp(8.0, 500.0) as u32,
            reach: stencils.radius * world.stretch() + 0.35 * world.range,
            order: pattern.order,
            tiles: pattern.order == Order::Periodic && pattern.period.is_some(),
            trials: if world.discs { 1 } else { 3 },
            stencils,
            sliver: if world.plain && pattern.order == Order::Irregular {
                pattern.spacing().min(1.4 * pattern.clearances.closest)
            } else {
                0.0
            },
            starts: starts.to_vec(),
            probes: None,
        }
    }

    /// Plants one element on bare ground.
    fn start(&self, world: &mut World, spot: super::domain::Spot) -> Seed {
        let anchor = world.grown.len() as u32;
        let source = self.pool.sources[Random::keyed(world.seed, anchor.into()).below(self.pool.sources.len())];
        world.add(Grown::new(spot, source, 0));
        Seed { anchor, open: Vec2::MAX }
    }

    /// Whether copying from `source` would only carry on a run that is already there, and so begin to tile.
    fn echoes(world: &World, anchor: &Grown, source: u32, near: &[Near]) -> bool {
        let in_place = |near: &Near| world.strain(source, near).length() < 0.3 * world.pattern.spacing();
        source == anchor.source || near.iter().any(in_place)
    }

    /// The shift that best lays the neighbours of `source` on those that are there, so that errors do not add up.
    fn alignment(&self, world: &World, source: u32, near: &[Near]) -> Vec2 {
        let (pattern, stencil) = (world.pattern, self.stencils.of(world.pattern, source));
        let miss = |near: &Near| {
            let misses = stencil.iter().take(20).map(|entry| near.pose.offset - entry.offset);
            stats::least(misses, |miss| miss.length_squared()).filter(|miss| miss.length() < 0.35 * pattern.spacing())
        };
        let (sum, count) = near
            .iter()
            .take(10)
            .filter_map(miss)
            .fold((Vec2::ZERO, 1.0), |(sum, count), miss| (sum + miss, count + 1.0));
        sum / count
    }
}

impl Policy for Coherent {
    fn pool(&self) -> &Pool {
        &self.pool
    }

    fn metric(&self) -> Metric {
        let periodic = self.order == Order::Periodic;
        let (mismatch, stranger) = if periodic {
            (self.cap.pow(2), self.cap * COST_PER_UNIT)
        } else {
            (self.cap.pow(2) / 3, self.cap * COST_PER_UNIT / 6)
        };
        Metric { cap: self.cap, mismatch, stranger, ..Default::default() }
    }

    fn reach(&self) -> f32 {
        self.reach
    }

    fn restart(&mut self, world: &mut World) -> Vec<Seed> {
        let (ground, pattern) = (world.ground, world.pattern);
        let Some((mut probes, count)) = self.probes.take() else {
            // Enough to find a bare patch of a few elements at the usual density; or in a lattice, where it shows, of one.
            let each = if self.order == Order::Irregular { if world.discs { 6.0 } else { 3.0 } } else { 0.4 };
            let count = (ground.domain.area() / f64::from(pattern.spacing() * world.measure.pitches[1]).powi(2) / each)
                as usize
                + 64;
            self.probes = Some(((0..count as u32).collect(), count));
            let starts =
                if self.order == Order::Irregular { (world.expected() / ELEMENTS_PER_START) as usize + 1 } else { 1 };
            let chosen = (0..starts).filter(|_| self.starts.is_empty()).map(|index| ground.domain.probe(index, starts));
            let spots: Vec<_> = self.starts.iter().copied().chain(chosen).map(|site| ground.spot(site)).collect();
            let mut seeds = Vec::new();
            for spot in spots {
                if world.neighbours(&spot, world.range).is_empty() {
                    seeds.push(self.start(world, spot));
                }
            }
            return seeds;
        };

        let bare_beyond = 1.2 * pattern.territory.widest_hole;
        let seen = &*world;
        let is_bare = |&index: &u32| {
            let site = ground.domain.probe(index as usize, count);
            let spot = super::domain::Spot { site, spacing_scale: ground.fields.at(&site).spacing_scale };
            let covers = |id: u32, delta| {
                let other = &seen.grown[id as usize];
                let near = |pose| Near { id, source: other.source, pose };
                let close = |near: Near| {
                    seen.element(near.source).body.gap_to_point(near.pose.undo(Vec2::ZERO)).width < bare_beyond
                };
                seen.pose(&spot, &other.spot, delta).map(near).is_some_and(close)
            };
            !seen.grid.any(site.position, (bare_beyond + pattern.largest()) * spot.spacing_scale, covers)
        };
        probes = probes.into_par_iter().with_min_len(256).filter(is_bare).collect();

        // Beside the pattern a probe is tried once. Far from it, one a part starts anew and the rest wait.
        let (mut seeds, mut started, mut waiting) = (Vec::new(), rustc_hash::FxHashSet::default(), Vec::new());
        for index in probes {
            let spot = ground.spot(ground.domain.probe(index as usize, count));
            if started.contains(&spot.site.part) {
                waiting.push(index);
                continue;
            }
            match stats::least(
                world.neighbours(&spot, self.stencils.radius.min(3.0 * pattern.spacing()).max(world.range)),
                |near| near.pose.offset.length(),
            ) {
                Some(near) => seeds.push(Seed { anchor: near.id, open: near.pose.undo(Vec2::ZERO) }),
                None => {
                    started.insert(spot.site.part);
                    seeds.push(self.start(world, spot));
                }
            }
        }
        self.probes = Some((waiting, count));
        seeds
    }

    fn is_live(&self, world: &World, seed: &Seed, known: u32) -> bool {
        if seed.open == Vec2::MAX {
            return true;
        }
        let anchor = &world.grown[seed.anchor as usize].spot;
        let ahead = anchor.site.tangent(seed.open * anchor.spacing_scale);
        let claims = |id: u32, delta| {
            let other = &world.grown[id as usize];
            world.pose(anchor, &other.spot, delta + ahead).is_some_and(|pose| {
                (id != seed.anchor && pose.offset.distance(seed.open) < self.sliver)
                    || world.claims(&Near { id, source: other.source, pose }, seed.open)
            })
        };
        !world.grid.any(
            anchor.site.position + ahead,
            world.claim_range.max(self.sliver) * anchor.spacing_scale,
            |id, delta| id >= known && claims(id, delta),
        )
    }

    fn ask(&self, world: &World, seed: &Seed) -> Option<Question> {
        if self.tiles || seed.open == Vec2::MAX {
            return None;
        }
        let near = self.pool.neighbourhood(world, seed.anchor, |_| true);
        let source = world.grown[seed.anchor as usize].source;
        let own = Near { id: seed.anchor, source, pose: crate::geom::site::Pose::shifted(Vec2::ZERO) };
        let grown = |sector: &usize| {
            let point = matching::sector_centre(*sector) * self.pool.visibility;
            near.iter().chain([&own]).any(|near| world.claims(near, point))
        };
        let known = (0..matching::SECTORS).filter(grown).map(|sector| 1 << sector).sum();
        Some(Question { query: Query { known, group: world.element(source).group as u32, ..Default::default() }, near })
    }

    fn bias(&self, uses: u32, mean: f32) -> u32 {
        let weight = if self.order == Order::Periodic { 0.005 } else { 0.06 };
        (weight * (self.cap * COST_PER_UNIT) as f32 * (uses as f32 / (mean + 1.0)).min(8.0)) as u32
    }

    fn plant(&self, world: &World, seed: &Seed, answer: Option<(&Question, Vec<usize>)>, run: u32) -> Planting {
        let anchor = &world.grown[seed.anchor as usize];
        let mut stamp = Stamp::new(world, &anchor.spot, self.stencils.radius);
        let begin = |source: u32, near: &[Near]| {
            Run::new(
                world.ground.slide(&anchor.spot, self.alignment(world, source, near)),
                self.stencils.of(world.pattern, source),
            )
        };
        let Some((question, ranking)) = answer else {
            let mut near = if self.tiles { self.pool.neighbourhood(world, seed.anchor, |_| true) } else { Vec::new() };
            near.retain(|near| world.strain(anchor.source, near).length() < 0.35 * world.pattern.spacing());
            let mut laid = begin(anchor.source, &near);
            stamp.lay(&mut laid, usize::MAX, run);
            return stamp.planting(laid, None);
        };
        let source = |choice: usize| self.pool.sources[choice];
        let fresh = |&choice: &usize| {
            self.order == Order::Periodic || !Self::echoes(world, anchor, source(choice), &question.near)
        };
        let (fresh, stale): (Vec<usize>, Vec<usize>) = ranking.into_iter().partition(fresh);
        let choices = if fresh.is_empty() { stale } else { fresh };
        let trials = choices.into_iter().map(|choice| {
            let mut laid = begin(source(choice), &question.near);
            stamp.lay(&mut laid, TRIAL, run);
            (choice, laid)
        });
        let fruitful = trials.take(self.trials + 2).filter(|(_, laid)| !laid.elements.is_empty()).take(self.trials);
        let Some((choice, mut laid)) = stats::least(fruitful, |(_, laid)| laid.misfit()) else {
            return Planting::default();
        };
        stamp.lay(&mut laid, usize::MAX, run);
        stamp.planting(laid, Some(choice))
    }
}

/// How far a seed sees by default: about fourteen neighbours, and always the next row.
pub fn default_visibility(pattern: &Pattern) -> f32 {
    (2.1 * pattern.spacing()).max(2.4 * pattern.territory.widest_hole)
}

/// How far a run reaches by default. Under half the sample's side, no run shows it whole.
pub fn default_patch(pattern: &Pattern) -> f32 {
    match pattern.order {
        Order::Periodic => 4.0 * pattern.spacing(),
        _ => (0.4 * pattern.side() + 0.5 * pattern.largest())
            .max(2.0 * pattern.spacing())
            .min(0.62 * pattern.side())
            .min(10.0 * pattern.spacing()),
    }
}

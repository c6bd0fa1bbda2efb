//! The method of Passos (2010), section 3.3, as published: the baseline that the default is compared with.
//!
//! A seed is an element whose group is known and whose source is not. It stands in the population from the moment it
//! is accepted, so that later seeds keep their distance from it.

use glam::Vec2;

use crate::geom::maths::Real;
use crate::geom::random::Random;
use crate::grow::domain::Spot;
use crate::grow::marks::population::{Instance, Population};
use crate::grow::marks::waves::{Planting, Policy, Pool, Question, Seed};
use crate::matching::{self, COST_PER_UNIT, Metric, Query};

/// The `patch` of a seed that has not yet become an element.
const PENDING: u32 = u32::MAX;
/// The cost of a dissimilarity of 1: a mean distance of the visibility window's diameter.
const WHOLE: f32 = 2.0 * matching::RADIUS * COST_PER_UNIT as f32;

pub struct Classic {
    pool: Pool,
    patch: f32,
    /// The thesis's density parameter: the factor on every least distance.
    closeness: f32,
    /// The greatest of the least distances, within which a seed must look.
    range: f32,
    /// The cells not yet visited, in a random order, and how many there were.
    cells: Vec<u32>,
    cell_count: usize,
}

impl Classic {
    pub fn new(population: &Population, visibility: f32, patch: f32, closeness: f32) -> Self {
        let pattern = population.pattern;
        let groups = 0..pattern.groups.len();
        let least = (0..pattern.elements.len())
            .flat_map(|element| groups.clone().map(move |group| pattern.clearances.element_distance(element, group)));
        // Cells are as wide as the least distance, within a bound on their number.
        let side = pattern.clearances.closest.max(0.3 * pattern.spacing());
        let cell_count = (population.measure.area / f64::from(side).powi(2)) as usize + 1;
        let mut pool = Pool::new(pattern, visibility, visibility - pattern.spacing() / 2.0, population.seed);
        // A group with no element clear of the border could otherwise never be drawn.
        for members in &pattern.groups {
            if !pool.sources.iter().any(|source| members.contains(&(*source as usize))) {
                pool.sources.insert(0, members[0] as u32);
            }
        }
        pool.sources.truncate(matching::MOST_CANDIDATES);
        Self {
            pool,
            patch,
            closeness,
            range: closeness * least.fold(0.0, f32::max),
            cells: Random::keyed(population.seed, 0).order(cell_count),
            cell_count,
        }
    }

    /// Whether a seed of `group` at `spot` keeps every least distance, to the population and to `fresh` seeds.
    fn keeps_distance(
        &self,
        population: &Population,
        spot: &Spot,
        group: usize,
        fresh: &[Instance],
        anchor: Option<(u32, Instance)>,
    ) -> bool {
        let spacing = &population.pattern.clearances;
        let too_close = |other: &Instance, delta| {
            let least = match other.patch {
                PENDING => spacing.group_distance(population.element(other.source).group, group),
                _ => spacing.element_distance(other.source as usize, group),
            };
            population.pose(spot, &other.spot, delta).is_some_and(|pose| pose.offset.length() <= self.closeness * least)
        };
        let current = |id: u32| {
            anchor.filter(|anchor| anchor.0 == id).map_or(population.instances[id as usize], |anchor| anchor.1)
        };
        !fresh.iter().any(|other| too_close(other, other.spot.site.position - spot.site.position))
            && !population
                .grid
                .any(spot.site.position, self.range * spot.spacing_scale, |id, delta| too_close(&current(id), delta))
    }
}

impl Policy for Classic {
    fn pool(&self) -> &Pool {
        &self.pool
    }

    fn metric(&self) -> Metric {
        let cap = 2 * matching::RADIUS as u32;
        Metric { cap, mismatch: cap * cap, stranger: 1 << 22, ..Default::default() }
    }

    fn reach(&self) -> f32 {
        self.pool.visibility + self.range / 2.0
    }

    fn restart(&mut self, population: &mut Population) -> Vec<Seed> {
        // Cells far enough apart not to matter to each other are visited together.
        let (mut seeds, most) = (Vec::new(), 1 + population.instances.len() / 200);
        while seeds.len() < most
            && let Some(cell) = self.cells.pop()
        {
            let spot = population.ground.spot(population.ground.domain.probe(cell as usize, self.cell_count));
            let source = self.pool.sources[Random::keyed(population.seed, cell.into()).below(self.pool.sources.len())];
            if self.keeps_distance(population, &spot, population.element(source).group, &[], None) {
                seeds.push(Seed { anchor: population.instances.len() as u32, open: Vec2::ZERO });
                population.add(Instance::new(spot, source, PENDING));
            }
        }
        seeds
    }

    fn is_live(&self, _: &Population, _: &Seed, _: u32) -> bool {
        true
    }

    fn ask(&self, population: &Population, seed: &Seed) -> Option<Question> {
        let group = population.element(population.instances[seed.anchor as usize].source).group as u32;
        let near = self.pool.neighbourhood(population, seed.anchor, |other| other.patch != PENDING);
        Some(Question { query: Query { known: u32::MAX, group, ..Default::default() }, near })
    }

    fn bias(&self, uses: u32, _: f32) -> u32 {
        ((1.0 + uses as f32).logarithm() * WHOLE) as u32
    }

    fn ties(&self) -> Option<fn(u32) -> u32> {
        Some(|best| best + best / 10)
    }

    fn plant(
        &self,
        population: &Population,
        seed: &Seed,
        answer: Option<(&Question, Vec<usize>)>,
        number: u32,
    ) -> Planting {
        let choice = answer.and_then(|(_, ranking)| ranking.first().copied());
        let pending = population.instances[seed.anchor as usize];
        let anchor = Instance {
            source: choice.map_or(pending.source, |choice| self.pool.sources[choice]),
            patch: number,
            ..pending
        };
        let mut planting = Planting { choice, anchor: Some(anchor), ..Default::default() };
        for (source, offset) in
            population.pattern.around(anchor.source as usize, self.pool.visibility).into_iter().skip(1)
        {
            let Some((spot, _)) = population.ground.step(&anchor.spot, offset) else { continue };
            if self.keeps_distance(
                population,
                &spot,
                population.pattern.elements[source].group,
                &planting.instances,
                Some((seed.anchor, anchor)),
            ) {
                let copied = offset.length() < self.patch;
                if !copied {
                    planting.seeds.push(Seed { anchor: planting.instances.len() as u32, open: Vec2::ZERO });
                }
                planting.instances.push(Instance::new(spot, source as u32, if copied { number } else { PENDING }));
            }
        }
        planting
    }
}

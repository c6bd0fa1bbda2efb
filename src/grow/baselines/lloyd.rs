//! The method of Barla et al. (2006), section 3: spread places evenly by Lloyd's iteration, then give each,
//! outwards from one, an element whose Delaunay neighbourhood looks like its own.

use std::collections::VecDeque;

use glam::Vec2;
use rayon::prelude::*;

use crate::error::Result;
use crate::geom::random::Random;
use crate::geom::stats;
use crate::grow::marks::population::{Instance, Population};
use crate::grow::marks::voronoi::{self, Cell};
use crate::grow::marks::waves::Pool;
use crate::grow::resemblance::{measures, mismatch};
use crate::observer::{Observer, checkpoint};

const UNASSIGNED: u32 = u32::MAX;
const MOST_ITERATIONS: usize = 20;
const MOST_CANDIDATES: usize = 96;

/// The points within `rings` Delaunay edges of `start`, with their offsets.
fn neighbourhood(cells: &[Cell], start: usize, rings: usize) -> Vec<(u32, Vec2)> {
    let (mut found, mut ring) = (vec![(start as u32, Vec2::ZERO)], 0..1);
    for _ in 0..rings {
        for k in ring.clone() {
            let (from, at) = found[k];
            for &(next, step) in &cells[from as usize].neighbours {
                // On a small tile one element is there several times.
                if !found.iter().any(|&(id, offset)| id == next && offset.distance(at + step) < step.length() / 2.0) {
                    found.push((next, at + step));
                }
            }
        }
        ring = ring.end..found.len();
    }
    found.split_off(1)
}

fn cells(population: &Population) -> Vec<Cell> {
    (0..population.instances.len()).into_par_iter().map(|id| Cell::in_population(population, id)).collect()
}

pub fn grow(population: &mut Population, visibility: f32, observer: &dyn Observer) -> Result<()> {
    let (pattern, ground) = (population.pattern, population.ground);
    let sample: Vec<Cell> = (0..pattern.elements.len()).map(|source| Cell::in_sample(pattern, source)).collect();
    scatter(population);
    let mut found = cells(population);
    for iteration in 0..MOST_ITERATIONS {
        checkpoint(observer, "growing", 0.5 * iteration as f32 / MOST_ITERATIONS as f32)?;
        if iteration >= 3 && voronoi::irregularity(&found) <= 0.8 * voronoi::irregularity(&sample) {
            break;
        }
        // Going past the centroid converges in far fewer steps. An open cell's centroid would lead off the edge.
        population.instances.par_iter_mut().zip(&found).for_each(|(instance, cell)| {
            instance.spot = ground.slide(&instance.spot, cell.centroid * if cell.enclosed { 1.7 } else { 0.2 })
        });
        population.reindex();
        found = cells(population);
    }

    let rings = (visibility / pattern.spacing()).round().clamp(1.0, 5.0) as usize;
    let pool = Pool::new(pattern, visibility, 0.0, population.seed).sources;
    let candidates: Vec<_> = pool
        .iter()
        .take(MOST_CANDIDATES)
        .map(|&source| (source, neighbourhood(&sample, source as usize, rings)))
        .collect();
    let length = stats::mean(pattern.elements.iter().map(|element| 2.0 * element.features.frame.half.x));
    let mut shares: Vec<f32> = vec![0.0; pattern.groups.len()];
    let (mut queued, mut done) = (vec![false; found.len()], 0);
    for first in 0..found.len() {
        let mut front: VecDeque<usize> =
            (!std::mem::replace(&mut queued[first], true)).then_some(first).into_iter().collect();
        while let Some(id) = front.pop_front() {
            if done % 512 == 0 {
                checkpoint(observer, "growing", 0.5 + 0.5 * done as f32 / found.len() as f32)?;
            }
            let mut known: Vec<(u32, Vec2)> = neighbourhood(&found, id, rings)
                .into_iter()
                .map(|(other, offset)| (population.instances[other as usize].source, offset))
                .collect();
            known.retain(|&(source, _)| source != UNASSIGNED);
            // A group that is ahead of its share in the sample is handicapped, or a common one would crowd out the rest.
            let lead = |source: u32| {
                let group = population.element(source).group;
                (shares[group] / (done as f32 + 20.0) * pattern.elements.len() as f32
                    / pattern.groups[group].len() as f32
                    - 1.05)
                    .max(0.0)
                    * 4.0
            };
            let cost = |(source, theirs): &(u32, Vec<(u32, Vec2)>)| {
                (compare(population, &known, theirs, length) + lead(*source), *source)
            };
            let costs: Vec<(f32, u32)> = candidates.iter().map(cost).collect();
            let bar = costs
                .iter()
                .map(|cost| cost.0 * 1.1)
                .fold(f32::MAX, f32::min)
                .max(1.0 - 10.0 * costs.iter().map(|cost| lead(cost.1)).fold(0.0, f32::max));
            let similar: Vec<u32> = costs.into_iter().filter(|cost| cost.0 <= bar).map(|cost| cost.1).collect();
            let source =
                similar.get(Random::keyed(population.seed, id as u64).below(similar.len())).copied().unwrap_or(pool[0]);
            (population.instances[id].source, done) = (source, done + 1);
            shares[population.element(source).group] += 1.0;
            front.extend(
                found[id]
                    .neighbours
                    .iter()
                    .map(|&(next, _)| next as usize)
                    .filter(|&next| !std::mem::replace(&mut queued[next], true)),
            );
        }
    }
    Ok(())
}

/// As many places as the ground holds, closer together where the scale is smaller.
fn scatter(population: &mut Population) {
    let (ground, spacing) = (population.ground, population.pattern.spacing());
    let count = (ground.domain.area() / f64::from(spacing * population.measure.least_scale).powi(2))
        .clamp(1.0, 40.0 * population.expected() + 1.0) as usize;
    let (mut owed, mut random) = (0.5, Random::keyed(population.seed, 0));
    for index in 0..count {
        let spot = ground.spot(ground.domain.probe(index, count));
        owed += ground.domain.area() / count as f64 / f64::from(spacing * spot.spacing_scale).powi(2);
        while owed >= 1.0 {
            let jitter = Vec2::new(random.between(-0.5, 0.5), random.between(-0.5, 0.5)) * spacing;
            population.add(Instance::new(ground.slide(&spot, jitter), UNASSIGNED, 0));
            owed -= 1.0;
        }
    }
}

/// The mismatch of two neighbourhoods, averaged over the pairs that are each other's nearest.
fn compare(population: &Population, own: &[(u32, Vec2)], theirs: &[(u32, Vec2)], length: f32) -> f32 {
    let nearest =
        |among: &[(u32, Vec2)], to: Vec2| stats::least(among.iter().copied(), |other| other.1.distance_squared(to));
    let (mut sums, mut pairs) = ([0.0; 5], 0.0);
    for &(source, offset) in own {
        if let Some((other, _)) =
            nearest(theirs, offset).filter(|other| nearest(own, other.1).is_some_and(|back| back.1 == offset))
        {
            let found = measures(&population.element(source).features, &population.element(other).features, length);
            (sums, pairs) = (std::array::from_fn(|k| sums[k] + found[k]), pairs + 1.0);
        }
    }
    if pairs == 0.0 { f32::from(u8::from(!own.is_empty())) * 100.0 } else { mismatch(sums.map(|sum| sum / pairs)) }
}

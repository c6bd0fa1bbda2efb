//! The method of Barla et al. (2006), section 3: spread places evenly by Lloyd's iteration, then give each,
//! outwards from one, an element whose Delaunay neighbourhood looks like its own.

use std::collections::VecDeque;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::error::Result;
use crate::geom::random::Random;
use crate::geom::stats;
use crate::grow::marks::population::{Instance, Population};
use crate::grow::marks::voronoi::Cell;
use crate::grow::resemblance::{measures, mismatch};
use crate::observer::{Observer, checkpoint};

const UNASSIGNED: u32 = u32::MAX;
/// In spacings: the iteration has converged once places move this little on average. It takes about half of these steps.
const CONVERGED: f32 = 0.005;
const MOST_ITERATIONS: usize = 80;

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

pub fn grow(population: &mut Population, rings: usize, observer: &dyn Observer) -> Result<()> {
    scatter(population);
    let found = spread(population, observer)?;
    let pattern = population.pattern;
    let sample: Vec<Cell> = (0..pattern.originals).map(|source| Cell::in_sample(pattern, source)).collect();
    let candidates: Vec<Vec<(u32, Vec2)>> =
        (0..sample.len()).map(|source| neighbourhood(&sample, source, rings)).collect();
    let length = stats::mean(pattern.elements.iter().map(|element| 2.0 * element.features.frame.half.x));

    let middle =
        population.instances.iter().map(|instance| instance.spot.site.position).sum::<Vec3>() / found.len() as f32;
    let central = stats::least(0..found.len(), |&id| population.instances[id].spot.site.position.distance(middle));
    let (mut queued, mut done) = (vec![false; found.len()], 0);
    // Each separate part starts anew.
    for first in central.into_iter().chain(0..found.len()) {
        let mut front: VecDeque<usize> =
            (!std::mem::replace(&mut queued[first], true)).then_some(first).into_iter().collect();
        while let Some(id) = front.pop_front() {
            checkpoint(observer, "growing", 0.5 + 0.5 * done as f32 / found.len() as f32)?;
            let with_source = |(other, offset): (u32, Vec2)| (population.instances[other as usize].source, offset);
            let mut known: Vec<(u32, Vec2)> = neighbourhood(&found, id, rings).into_iter().map(with_source).collect();
            known.retain(|&(source, _)| source != UNASSIGNED);
            let order = Random::keyed(population.seed, id as u64).order(candidates.len());
            let source = choose(order, |source| compare(population, &known, &candidates[source as usize], length));
            (population.instances[id].source, done) = (source, done + 1);
            let neighbours = found[id].neighbours.iter().map(|&(next, _)| next as usize);
            front.extend(neighbours.filter(|&next| !std::mem::replace(&mut queued[next], true)));
        }
    }
    Ok(())
}

/// Moves each place to the centroid of its cell until they converge, and returns the cells.
fn spread(population: &mut Population, observer: &dyn Observer) -> Result<Vec<Cell>> {
    /// The share of its move that a place on an open edge makes. Its cell has no far side, and would lead it off.
    const ON_AN_EDGE: f32 = 0.2;
    let (ground, mut found) = (population.ground, cells(population));
    for iteration in 0..MOST_ITERATIONS {
        checkpoint(observer, "growing", 0.5 * iteration as f32 / MOST_ITERATIONS as f32)?;
        let moves = found.iter().filter(|cell| cell.enclosed).map(|cell| cell.centroid.length());
        if stats::mean(moves) < CONVERGED * population.pattern.spacing() {
            break;
        }
        population.instances.par_iter_mut().zip(&found).for_each(|(instance, cell)| {
            instance.spot = ground.slide(&instance.spot, cell.centroid * if cell.enclosed { 1.0 } else { ON_AN_EDGE })
        });
        population.reindex();
        found = cells(population);
    }
    Ok(found)
}

/// The first source in a random `order` that is within the paper's thresholds. It does not say what to do if none is; as in
/// Efros and Leung, whom it follows, any that is within a tenth of the best will then do.
fn choose(order: Vec<u32>, mismatch: impl Fn(u32) -> f32) -> u32 {
    const NEARLY: f32 = 1.1;
    let mut tried = Vec::new();
    for source in order {
        match mismatch(source) {
            ..1.0 => return source,
            cost => tried.push((source, cost)),
        }
    }
    let least = tried.iter().map(|tried| tried.1).fold(f32::MAX, f32::min);
    tried.into_iter().find(|tried| tried.1 <= NEARLY * least).map_or(0, |tried| tried.0)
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

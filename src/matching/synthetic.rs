//! Random tables and batches, for testing and timing the kernels.

use glam::Vec2;

use super::batch::{Batch, Metric, NOBODY, Neighbour, Query, Table};
use crate::geom::random::Random;

/// A table of `candidates` and a batch of `seeds`, each with a number of neighbours drawn from `sizes`.
pub fn workload(seed: u64, candidates: usize, seeds: usize, sizes: std::ops::Range<usize>) -> (Table, Batch) {
    let mut random = Random::keyed(seed, 0);
    let groups = 1 + seed as usize % 4;
    let neighbourhood = |random: &mut Random| -> Vec<Neighbour> {
        let count = sizes.start + random.below(sizes.len());
        (0..count)
            .map(|_| {
                Neighbour::new(Vec2::new(random.between(-1.0, 1.0), random.between(-1.0, 1.0)), random.below(groups))
            })
            .collect()
    };
    let cap = 20 + random.below(491) as u32;
    let metric =
        Metric { cap, mismatch: random.below((cap * cap) as usize) as u32, stranger: 500, ..Default::default() };
    let neighbourhoods: Vec<_> = (0..candidates).map(|_| (random.below(groups), neighbourhood(&mut random))).collect();
    let mut table = Table::new(metric, &neighbourhoods);
    table.candidates.iter_mut().for_each(|candidate| candidate.bias = random.below(300) as u32);
    let mut batch = Batch::default();
    for _ in 0..seeds {
        let group = [NOBODY, random.below(groups) as u32][random.below(2)];
        let query = Query {
            known: random.bits() as u32,
            group,
            floor: random.below(3000) as u32,
            salt: random.below(256) as u32,
            ..Default::default()
        };
        batch.push(query, &neighbourhood(&mut random));
    }
    (table, batch)
}

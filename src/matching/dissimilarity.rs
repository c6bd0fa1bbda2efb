//! The metric written plainly: the reference for the SIMD form, and the twin of `shaders/dissimilarity.wgsl`.

use super::batch::{BEST, Best, COST_PER_UNIT, Metric, NOBODY, Neighbour, Query, Table, rank};

fn nearest(metric: &Metric, point: &Neighbour, others: &[Neighbour]) -> u32 {
    let square = |other: &Neighbour| {
        let mismatch = if point.group == other.group { 0 } else { metric.mismatch };
        ((point.x - other.x).pow(2) + (point.y - other.y).pow(2)) as u32 + mismatch
    };
    others.iter().map(square).fold(metric.cap * metric.cap, u32::min).isqrt()
}

/// The mean distance between two neighbourhoods, leaving out those of `theirs` that are not in a `known` sector.
pub fn dissimilarity(metric: &Metric, own: &[Neighbour], theirs: &[Neighbour], known: u32) -> u32 {
    let outward = own.iter().map(|point| nearest(metric, point, theirs));
    let inward = theirs.iter().filter(|point| point.sector & known != 0).map(|point| nearest(metric, point, own));
    let (sum, terms) = outward.chain(inward).fold((0, 0), |(sum, terms), distance| (sum + distance, terms + 1));
    sum * COST_PER_UNIT / terms.max(1)
}

/// The best candidates for one seed.
pub fn best(table: &Table, query: &Query, own: &[Neighbour]) -> Best {
    let mut best = [NOBODY; BEST];
    for (index, candidate) in table.candidates.iter().enumerate() {
        let theirs = &table.neighbours[index * table.metric.width as usize..][..candidate.count as usize];
        rank(
            &mut best,
            &table.metric,
            query,
            (index, candidate),
            dissimilarity(&table.metric, own, theirs, query.known),
        );
    }
    best
}

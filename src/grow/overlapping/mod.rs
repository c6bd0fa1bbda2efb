//! Grows shapes that lie over one another: their centres as plain marks, and then the order in which to paint them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::arrangement::{Arrangement, Placement};
use super::task::{Effort, Grower, Task};
use crate::error::Result;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::pattern::{Analysis, PaintOrder};

/// `place` grows the `centres`.
pub fn grow(task: Task, centres: &Analysis, order: &PaintOrder, place: Grower) -> Result<(Arrangement, Effort)> {
    let (mut arrangement, effort) = place(task.of(centres))?;
    put_in_order(&mut arrangement, order, task);
    Ok((arrangement, effort))
}

/// Puts `arrangement`, which was grown from the shapes' centres, in the order of painting.
///
/// Each pair that overlaps and that `order` has a rule for is an edge of a graph, which is sorted topologically. Round
/// a whorl or a closed model the edges make circles; there the shape that should be over the least goes down first.
fn put_in_order(arrangement: &mut Arrangement, order: &PaintOrder, task: Task) {
    let placements = &arrangement.placements;
    let above = shapes_above(placements, order, task);
    let mut waiting_for = vec![0_u32; placements.len()];
    above.iter().flatten().for_each(|&(upper, weight)| waiting_for[upper] += weight);

    // Shapes that no rule parts keep the order that their sources had, which copied patches still share.
    let tie = |id: usize| (placements[id].source, Random::keyed(task.options.seed, id as u64).bits());
    let mut queue: BinaryHeap<_> = (0..placements.len()).map(|id| Reverse((waiting_for[id], tie(id), id))).collect();
    let (mut painted, mut is_painted) = (Vec::new(), vec![false; placements.len()]);
    while let Some(Reverse((_, _, id))) = queue.pop() {
        if std::mem::replace(&mut is_painted[id], true) {
            continue;
        }
        painted.push(placements[id]);
        for &(upper, weight) in &above[id] {
            waiting_for[upper] -= weight;
            queue.push(Reverse((waiting_for[upper], tie(upper), upper)));
        }
    }
    arrangement.placements = painted;
}

/// For each placement, those that should lie over it, each weighed by how deeply it overlaps.
fn shapes_above(placements: &[Placement], order: &PaintOrder, task: Task) -> Vec<Vec<(usize, u32)>> {
    /// The weight of two shapes at one place.
    const FULL_WEIGHT: f32 = 1000.0;
    let radius = |placement: &Placement| task.pattern.elements[placement.source as usize].body.radius * placement.scale;
    let largest = placements.iter().map(radius).fold(1e-9, f32::max);
    let grid = Grid::of(
        2.0 * largest,
        task.ground.domain.period(),
        placements.iter().map(|placement| placement.site.position),
    );
    let above = |(id, lower): (usize, &Placement)| {
        let mut found = Vec::new();
        grid.within(lower.site.position, radius(lower) + largest, |other, delta| {
            let upper = &placements[other as usize];
            let depth = 1.0 - delta.length() / (radius(lower) + radius(upper));
            if other as usize != id
                && depth > 0.0
                && let Some(pose) = lower.site.sees(&upper.site, delta, radius(lower) / 2.0)
                && order.is_over(pose.offset) == Some(true)
            {
                found.push((other as usize, 1 + (depth * depth * FULL_WEIGHT) as u32));
            }
        });
        found
    };
    placements.par_iter().enumerate().map(above).collect()
}

//! Orders a pen's strokes for short travel: nearest next, then improved by reversing stretches (2-opt).

use glam::Vec2;

use crate::geom::grid::Grid;
use crate::geom::{polygon, stats};

/// Reversing a stretch costs its length, so longer ones are not tried.
const LONGEST_REVERSAL: usize = 20_000;

/// `lines` reordered and reversed, and joined where one ends within `touch` of the next one's start.
///
/// Ends are numbered: twice the line, plus one for its last point. A tour lists the end at which each line starts.
pub fn order(mut lines: Vec<Vec<Vec2>>, touch: f32) -> Vec<Vec<Vec2>> {
    let ends: Vec<Vec2> = lines.iter().flat_map(|line| [line[0], line[line.len() - 1]]).collect();
    let (low, high) = polygon::bounds(ends.iter().copied());
    let spacing = ((high - low).max(Vec2::splat(touch)).element_product() / lines.len().max(1) as f32).sqrt();
    let mut tour = nearest_next(&ends, spacing);
    improve(&mut tour, &ends, spacing);
    let mut ordered: Vec<Vec<Vec2>> = Vec::with_capacity(lines.len());
    for end in tour {
        let mut line = std::mem::take(&mut lines[end / 2]);
        if end % 2 == 1 {
            line.reverse();
        }
        match ordered.last_mut().filter(|last| last[last.len() - 1].distance(line[0]) < touch) {
            Some(last) => last.extend(&line[1..]),
            None => ordered.push(line),
        }
    }
    ordered
}

fn nearest_next(ends: &[Vec2], spacing: f32) -> Vec<usize> {
    let count = ends.len() / 2;
    let (mut tour, mut done, mut at) = (Vec::with_capacity(count), vec![false; count], Vec2::ZERO);
    while tour.len() < count {
        // The grid is rebuilt as it empties, so that searches do not wade through finished lines.
        let left = count - tour.len();
        let cell = spacing * (count as f32 / left as f32).sqrt();
        let mut grid = Grid::new(cell, None);
        (0..ends.len()).filter(|end| !done[end / 2]).for_each(|end| grid.insert(ends[end].extend(0.0), end as u32));
        for _ in 0..left.div_ceil(2) {
            let within = |radius: f32| {
                let mut found = Vec::new();
                grid.around(at, radius, |end, offset| found.extend((!done[end / 2]).then_some((end, offset))));
                stats::least(found, |(_, offset)| offset.length_squared())
            };
            let mut radii = std::iter::successors(Some(cell / 2.0), |radius| {
                Some(radius * 2.0).filter(|radius| radius.is_finite())
            });
            let Some((end, _)) = radii.find_map(within) else { return tour };
            (done[end / 2], at) = (true, ends[end ^ 1]);
            tour.push(end);
        }
    }
    tour
}

fn improve(tour: &mut [usize], ends: &[Vec2], spacing: f32) {
    let grid = Grid::flat(spacing, None, ends.iter().copied());
    let mut place = vec![0; tour.len()];
    tour.iter().enumerate().for_each(|(k, end)| place[end / 2] = k);
    for _ in 0..3 {
        for k in 1..tour.len() {
            // A hop is named by the place of the line that it leads to. Two hops may trade their far ends.
            let hop = |tour: &[usize], k: usize| (ends[tour[k - 1] ^ 1], ends[tour[k]]);
            let (from, to) = hop(tour, k);
            let mut best = (1e-3, k);
            for (point, leaving) in [(from, 1), (to, 0)] {
                grid.around(point, from.distance(to).min(3.0 * spacing), |end, _| {
                    let other = place[end / 2] + leaving;
                    if tour[place[end / 2]] ^ leaving == end
                        && (1..tour.len()).contains(&other)
                        && (1..LONGEST_REVERSAL).contains(&other.abs_diff(k))
                    {
                        let (a, b) = hop(tour, other);
                        let gain = from.distance(to) + a.distance(b) - from.distance(a) - to.distance(b);
                        best = if gain > best.0 { (gain, other) } else { best };
                    }
                });
            }
            let stretch = k.min(best.1)..k.max(best.1);
            tour[stretch.clone()].reverse();
            for k in stretch {
                tour[k] ^= 1;
                place[tour[k] / 2] = k;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::random::Random;

    #[test]
    fn every_line_is_kept_and_travel_beats_nearest_next() {
        let mut random = Random::keyed(1, 1);
        let lines: Vec<Vec<Vec2>> =
            (0..2000).map(|_| Vec2::new(random.unit(), random.unit()) * 100.0).map(|at| vec![at, at + 0.5]).collect();
        let ends = lines.concat();
        let greedy: f32 =
            nearest_next(&ends, 2.0).windows(2).map(|pair| ends[pair[0] ^ 1].distance(ends[pair[1]])).sum();
        let ordered = order(lines, 0.0);
        assert_eq!(ordered.len(), 2000);
        assert!(ordered.windows(2).map(|pair| pair[0][1].distance(pair[1][0])).sum::<f32>() < 0.95 * greedy);
    }
}

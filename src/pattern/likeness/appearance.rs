//! The errors that spacing cannot show: which way things run, their colour, and what stands beside what.
//!
//! Growth matches single neighbourhoods and keeps gaps. These are statistics of the whole, which it never looks at. Each is
//! lessened by what chance would give a sample of that size.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::geom::maths::Real;
use crate::geom::stats;
use crate::pattern::distribution::Distribution;

/// No more elements than this are looked at in one drawing.
const MOST: usize = 4000;

/// The elements of `pattern` that have neighbours all round, or all if few do.
fn inland(pattern: &Distribution) -> Vec<usize> {
    const FEWEST: usize = 8;
    let all = (0..pattern.originals).step_by(pattern.originals.div_ceil(MOST));
    let inner: Vec<usize> = all.clone().filter(|&k| pattern.territory.depth[k] > pattern.spacing()).collect();
    if inner.len() < FEWEST { all.collect() } else { inner }
}

/// The mean of some values, and its standard error.
fn estimate(values: impl Iterator<Item = Vec2> + Clone) -> (Vec2, f32) {
    let count = values.clone().count().max(1) as f32;
    let mean = values.clone().sum::<Vec2>() / count;
    (mean, values.map(|value| value.distance_squared(mean)).sum::<f32>().sqrt() / count)
}

/// The greatest difference in any of `N` means, which are given for each element of the sample and of the drawing.
fn greatest_difference<const N: usize>([sample, grown]: [Vec<[Vec2; N]>; 2]) -> f32 {
    let difference = |k: usize| {
        let [(own, chance), (theirs, _)] = [&sample, &grown].map(|rows| estimate(rows.iter().map(|row| row[k])));
        own.distance(theirs) - chance
    };
    (0..N).map(difference).fold(0.0, f32::max)
}

/// Of some weighted directions: the mean of the unit vector at 2, 4 and 6 times each angle. These tell how lines, square
/// grids and triangular grids lie.
fn harmonics(directions: impl Iterator<Item = (Vec2, f32)>) -> [Vec2; 3] {
    let (mut sums, mut total) = ([Vec2::ZERO; 3], f32::MIN_POSITIVE);
    for (direction, weight) in directions {
        let twice = direction.normalize_or_zero().rotate(direction.normalize_or_zero());
        let all = [twice, twice.rotate(twice), twice.rotate(twice).rotate(twice)];
        (sums, total) = (std::array::from_fn(|k| sums[k] + all[k] * weight), total + weight);
    }
    sums.map(|sum| sum / total)
}

/// From 0 to 2: the difference in the way that the ink runs, or that neighbours line up.
pub fn direction(patterns: [&Distribution; 2], spacing: f32) -> f32 {
    /// In spacings: neighbours count less and less out to here.
    const REACH: f32 = 1.8;
    let of_each = |pattern: &Distribution| {
        let of_element = |k: usize| {
            let element = &pattern.elements[k];
            let lines = element.marks.iter().flat_map(|mark| mark.lines(element.body.radius / 100.0));
            let steps: Vec<Vec2> = lines
                .flat_map(|line| line.traced().windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>())
                .collect();
            let [lines, crosses, _] = harmonics(steps.into_iter().map(|step| (step, step.length())));
            let nearness = |offset: Vec2| 1.0 - stats::smoothstep(0.0, REACH * spacing, offset.length());
            let near = pattern.around(k, REACH * spacing).into_iter().skip(1);
            let [rows, squares, triangles] = harmonics(near.map(|(_, offset)| (offset, nearness(offset))));
            [lines, crosses, rows, squares, triangles]
        };
        inland(pattern).into_par_iter().map(of_element).collect()
    };
    greatest_difference(patterns.map(of_each))
}

/// How far the elements' colours must move on average, in Oklab, to be spread as the sample's are.
pub fn colour(patterns: [&Distribution; 2]) -> f32 {
    const STOPS: usize = 100;
    let along = |axis: usize| {
        let [own, theirs] = patterns.map(|pattern| {
            let mut levels: Vec<f32> = pattern.elements.iter().map(|element| element.features.seen[axis]).collect();
            levels.sort_by(f32::total_cmp);
            (0..STOPS).map(move |stop| levels[(2 * stop + 1) * levels.len() / (2 * STOPS)])
        });
        stats::mean(own.zip(theirs).map(|(own, theirs)| (own - theirs).abs()))
    };
    Vec3::from_array([0, 1, 2].map(along)).length()
}

/// The difference in how unlike an element is to its neighbours, near and far, in size, direction and colour; and in how its
/// nearest two lie, which tells chains from clumps.
pub fn arrangement(patterns: [&Distribution; 2], spacing: f32) -> f32 {
    /// Neighbours are taken in these ranks of nearness, and no farther than this many spacings.
    const RANKS: [[usize; 2]; 3] = [[1, 3], [3, 7], [7, 15]];
    const REACH: f32 = 3.0;
    /// In Oklab: colours this far apart are wholly unlike.
    const OTHER_COLOUR: f32 = 0.2;
    let of_each = |pattern: &Distribution| {
        let of_element = |k: usize| {
            let (own, near) = (&pattern.elements[k].features, pattern.around(k, REACH * spacing));
            let unlike = |&(other, _): &(usize, Vec2)| {
                let theirs = &pattern.elements[other].features;
                let size = (own.ink / theirs.ink).logarithm().abs();
                let turn = own.heading().distance(theirs.heading()) / 2.0;
                Vec3::new(size, turn, own.seen.distance(theirs.seen) / OTHER_COLOUR).min(Vec3::ONE)
            };
            let by_rank = RANKS.map(|[first, end]| {
                let ranked = &near[first.min(near.len())..end.min(near.len())];
                (ranked.iter().map(unlike).sum::<Vec3>() / ranked.len().max(1) as f32).to_array()
            });
            let [first, second] = [1, 2].map(|rank| near.get(rank).map_or(Vec2::X * REACH * spacing, |near| near.1));
            let bend = (1.0 + first.normalize_or_zero().dot(second.normalize_or_zero())) / 2.0;
            let loneliness = (second.length() - first.length()) / spacing;
            let values = [by_rank.as_flattened(), &[bend, loneliness]].concat();
            std::array::from_fn::<_, 11, _>(|k| Vec2::X * values[k])
        };
        inland(pattern).into_par_iter().map(of_element).collect()
    };
    greatest_difference(patterns.map(of_each))
}

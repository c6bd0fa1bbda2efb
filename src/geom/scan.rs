//! The samples of a grid that a triangle or a convex polygon covers, row by row.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use glam::{Mat2, Vec2, Vec3};

use super::polygon;

/// Samples in one run of [`Scan::runs`]. Most rows of a mark are shorter, and so take no loop whose length must be guessed.
pub const RUN: usize = 8;

/// A triangle whose corners are in samples, with a height as z. Samples are at whole x and y.
pub struct Scan {
    /// From the least y.
    sorted: [Vec2; 3],
    to_weights: Mat2,
    plane: Plane,
}

/// The heights over a polygon.
struct Plane {
    first: Vec3,
    /// Their gradient, and their range, which a sliver's gradient could overshoot.
    slope: Vec2,
    range: [f32; 2],
}

/// The least whole number from 0 to `most` that is not below `value`. A cast to an integer would keep it out of vectors.
#[inline(always)]
fn ceiling(value: f32, most: usize) -> u32 {
    /// From here on floats are whole and one apart, so adding it rounds, and leaves the number in the low bits.
    const WHOLE: f32 = (1 << 23) as f32;
    let value = if value > 0.0 { value } else { 0.0 };
    let value = if value < most as f32 { value } else { most as f32 };
    let rounded = value + WHOLE;
    rounded.to_bits() - WHOLE.to_bits() + u32::from(rounded - WHOLE < value)
}

/// The whole numbers below `most` from one value up to another.
#[inline(always)]
fn between(from: f32, to: f32, most: usize) -> Range<usize> {
    ceiling(from, most) as usize..ceiling(to, most) as usize
}

impl Scan {
    #[inline]
    pub fn of([a, b, c]: [Vec3; 3]) -> Self {
        let in_order = |p: Vec2, q: Vec2| if q.y < p.y { (q, p) } else { (p, q) };
        let (first, second) = in_order(a.truncate(), b.truncate());
        let (second, last) = in_order(second, c.truncate());
        let (first, middle) = in_order(first, second);
        let to_weights = Mat2::from_cols((b - a).truncate(), (c - a).truncate()).inverse_or_zero();
        let slope = to_weights.transpose() * Vec2::new(b.z - a.z, c.z - a.z);
        let plane = Plane { first: a, slope, range: [a.z.min(b.z).min(c.z), a.z.max(b.z).max(c.z)] };
        Self { sorted: [first, middle, last], to_weights, plane }
    }

    /// Calls `visit` with each row of a grid of this size, and the samples of it that are covered. Triangles that share an
    /// edge cover each sample on it once.
    #[inline(always)]
    pub fn rows(&self, [width, height]: [usize; 2], mut visit: impl FnMut(usize, Range<usize>)) {
        let [first, middle, last] = self.sorted;
        let lean = |from: Vec2, to: Vec2| (to.x - from.x) / (to.y - from.y);
        let long_lean = lean(first, last);
        for (from, to) in [(first, middle), (middle, last)] {
            let short_lean = lean(from, to);
            for y in between(from.y, to.y, height) {
                let long = first.x + (y as f32 - first.y) * long_lean;
                let short = from.x + (y as f32 - from.y) * short_lean;
                let (left, right) = if long < short { (long, short) } else { (short, long) };
                let covered = between(left, right, width);
                if !covered.is_empty() {
                    visit(y, covered);
                }
            }
        }
    }

    /// As [`Scan::rows`], but [`RUN`] samples at a time: the number of the first, counting row by row, and their heights. Those
    /// that are not covered are infinitely low. The last run may reach past the grid.
    #[inline(always)]
    pub fn runs(&self, size: [usize; 2], mut visit: impl FnMut(usize, [f32; RUN])) {
        self.rows(
            size,
            #[inline(always)]
            |y, columns| self.plane.runs((y, columns), size[0], &mut visit),
        );
    }

    /// Raises the samples of a grid of this size to its heights. There are [`RUN`] more `samples` than the grid has.
    #[inline(always)]
    pub fn raise(&self, size: [usize; 2], samples: &mut [f32]) {
        dispatch!(Level::new(), _ => self.runs(size, #[inline(always)] |first, heights| {
            let run = &mut samples[first..first + RUN];
            let raised: [f32; RUN] = std::array::from_fn(|k| if heights[k] > run[k] { heights[k] } else { run[k] });
            run.copy_from_slice(&raised);
        }));
    }

    /// Its heights along row `y`, from sample `x` on.
    #[inline]
    pub fn heights(&self, x: usize, y: usize) -> impl Fn(usize) -> f32 + use<> {
        self.plane.heights(x, y)
    }

    /// The weights of its corners at a sample.
    #[inline]
    pub fn weights(&self, x: usize, y: usize) -> Vec3 {
        let offset = Vec2::new(x as f32, y as f32) - self.plane.first.truncate();
        let weights = (self.to_weights * offset).clamp(Vec2::ZERO, Vec2::ONE);
        Vec3::new(1.0 - weights.x - weights.y, weights.x, weights.y)
    }
}

impl Plane {
    #[inline(always)]
    fn heights(&self, x: usize, y: usize) -> impl Fn(usize) -> f32 + use<> {
        let start = self.first.z + self.slope.dot(Vec2::new(x as f32, y as f32) - self.first.truncate());
        let (rise, [low, high]) = (self.slope.x, self.range);
        move |steps| {
            let height = start + rise * steps as i32 as f32;
            let height = if height > low { height } else { low };
            if height < high { height } else { high }
        }
    }

    /// See [`Scan::runs`].
    #[inline(always)]
    fn runs(&self, (y, columns): (usize, Range<usize>), width: usize, visit: &mut impl FnMut(usize, [f32; RUN])) {
        let (heights, count) = (self.heights(columns.start, y), columns.len() as i32);
        for first in (0..columns.len()).step_by(RUN) {
            let height = |steps: usize| if (steps as i32) < count { heights(steps) } else { f32::NEG_INFINITY };
            visit(y * width + columns.start + first, std::array::from_fn(|lane| height(first + lane)));
        }
    }
}

/// As [`Scan::runs`], for a flat convex polygon in a grid of at most `ROWS` rows. A fan of triangles would visit each row many times.
#[inline(always)]
pub fn convex_runs<const ROWS: usize>(
    corners: &[Vec3],
    [width, height]: [usize; 2],
    mut visit: impl FnMut(usize, [f32; RUN]),
) {
    let (first, mut normal) = (corners[0], Vec3::ZERO);
    let (mut low, mut high, mut lefts, mut rights) = (first, first, [f32::MAX; ROWS], [f32::MIN; ROWS]);
    for (a, b) in polygon::edges(corners) {
        (normal, low, high) = (normal + (a - first).cross(b - first), low.min(a), high.max(a));
        // Two polygons that share an edge work it out from the same end.
        let (from, to) = if b.y < a.y { (b, a) } else { (a, b) };
        let lean = (to.x - from.x) / (to.y - from.y);
        // Every row is tried. In vectors that is quicker than a loop whose length must be guessed.
        for (row, (left, right)) in lefts.iter_mut().zip(&mut rights).enumerate() {
            let y = row as i32 as f32;
            let (x, is_crossed) = (from.x + (y - from.y) * lean, (y >= from.y) & (y < to.y));
            *left = if is_crossed & (x < *left) { x } else { *left };
            *right = if is_crossed & (x > *right) { x } else { *right };
        }
    }
    let (mut starts, mut ends) = ([0; ROWS], [0; ROWS]);
    for row in 0..ROWS {
        (starts[row], ends[row]) = (ceiling(lefts[row], width), ceiling(rights[row], width));
    }
    let slope = if normal.z == 0.0 { Vec2::ZERO } else { -normal.truncate() / normal.z };
    let plane = Plane { first, slope, range: [low.z, high.z] };
    for y in between(low.y, high.y, height) {
        plane.runs((y, starts[y] as usize..ends[y] as usize), width, &mut visit);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::random::Random;

    #[test]
    fn a_ceiling_is_exact_beside_whole_numbers_and_halves_and_stays_in_range() {
        const MOST: usize = 1 << 17;
        for value in [0.0, 0.5, 1.0, 1.5, 2.5, 4095.0, 131_071.5_f32] {
            for value in [value.next_down(), value, value.next_up()] {
                assert_eq!(ceiling(value, MOST), value.ceil() as u32, "{value}");
            }
        }
        assert_eq!([f32::MIN, f32::NAN, 9.5, f32::INFINITY].map(|value| ceiling(value, 9)), [0, 0, 9, 9]);
    }

    #[test]
    fn a_fan_covers_each_sample_once_at_the_height_of_its_plane() {
        let mut random = Random::keyed(1, 0);
        let raised = |point: Vec2| point.extend(2.0 * point.x - point.y);
        for _ in 0..50 {
            let hub = (Vec2::new(random.unit(), random.unit()) * 40.0).round() / 2.0;
            let rim = [(-3.0, -2.0), (25.0, -7.0), (31.0, 24.0), (-1.0, 22.0)].map(Vec2::from);
            let (mut counts, mut raised_samples) = ([0; 400], [f32::MIN; 400 + RUN]);
            for k in 0..4 {
                let scan = Scan::of([hub, rim[k], rim[(k + 1) % 4]].map(raised));
                scan.raise([20, 20], &mut raised_samples);
                scan.rows([20, 20], |y, covered| {
                    let heights = scan.heights(covered.start, y);
                    for (steps, x) in covered.enumerate() {
                        counts[20 * y + x] += 1;
                        assert!((heights(steps) - (2.0 * x as f32 - y as f32)).abs() < 1e-3);
                    }
                });
            }
            assert_eq!(counts, [1; 400]);
            assert!((0..400).all(|k| (raised_samples[k] - (2 * (k % 20)) as f32 + (k / 20) as f32).abs() < 1e-3));
            assert_eq!(raised_samples[400..], [f32::MIN; RUN]);
        }
    }

    #[test]
    fn a_convex_polygon_covers_what_the_fan_of_its_triangles_does() {
        let mut random = Random::keyed(2, 0);
        for sides in 3..40_u8 {
            let (middle, radius) = (Vec2::new(random.unit(), random.unit()) * 20.0, random.between(0.3, 15.0));
            let way = |k: u8| crate::geom::maths::direction(f32::from(k) / f32::from(sides) * std::f32::consts::TAU);
            let corners: Vec<Vec3> =
                (0..sides).map(|k| middle + way(k) * radius).map(|at| at.extend(at.x - 3.0 * at.y)).collect();
            let (mut by_fan, mut whole) = ([f32::MIN; 400 + RUN], [f32::MIN; 400 + RUN]);
            corners[1..]
                .windows(2)
                .for_each(|pair| Scan::of([corners[0], pair[0], pair[1]]).raise([20, 20], &mut by_fan));
            convex_runs::<20>(&corners, [20, 20], |first, heights| {
                whole[first..].iter_mut().zip(heights).for_each(|(sample, height)| *sample = height.max(*sample));
            });
            assert!(by_fan.iter().zip(whole).all(|(fan, whole)| (fan - whole).abs() < 1e-2), "{sides}");
        }
    }
}

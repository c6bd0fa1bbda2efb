//! The samples of a grid that a triangle covers, row by row.

use std::ops::Range;

use glam::{Mat2, Vec2, Vec3};

/// A triangle whose corners are in samples, with a height as z. Samples are at whole x and y.
pub struct Scan {
    /// From the least y.
    sorted: [Vec2; 3],
    first: Vec3,
    to_weights: Mat2,
    /// The gradient of its height, and the range of that, which a sliver's gradient could overshoot.
    slope: Vec2,
    heights: [f32; 2],
}

/// The least whole number from 0 to `most` that is not below `value`, with no call into the maths library.
#[inline]
fn ceiling(value: f32, most: usize) -> usize {
    let value = value.clamp(0.0, most as f32);
    let whole = value as i32;
    (whole + i32::from((whole as f32) < value)) as usize
}

impl Scan {
    #[inline]
    pub fn of([a, b, c]: [Vec3; 3]) -> Self {
        let in_order = |p: Vec2, q: Vec2| if q.y < p.y { (q, p) } else { (p, q) };
        let (first, second) = in_order(a.truncate(), b.truncate());
        let (second, last) = in_order(second, c.truncate());
        let (first, middle) = in_order(first, second);
        let to_weights = Mat2::from_cols((b - a).truncate(), (c - a).truncate()).inverse_or_zero();
        Self {
            sorted: [first, middle, last],
            first: a,
            to_weights,
            slope: to_weights.transpose() * Vec2::new(b.z - a.z, c.z - a.z),
            heights: [a.z.min(b.z).min(c.z), a.z.max(b.z).max(c.z)],
        }
    }

    /// Calls `visit` with each row of a grid of this size, and the samples of it that are covered. Triangles that share an
    /// edge cover each sample on it once.
    #[inline]
    pub fn rows(&self, [width, height]: [usize; 2], mut visit: impl FnMut(usize, Range<usize>)) {
        let [first, middle, last] = self.sorted;
        let lean = |from: Vec2, to: Vec2| (to.x - from.x) / (to.y - from.y);
        let long_lean = lean(first, last);
        for (from, to) in [(first, middle), (middle, last)] {
            let short_lean = lean(from, to);
            for y in ceiling(from.y, height)..ceiling(to.y, height) {
                let long = first.x + (y as f32 - first.y) * long_lean;
                let short = from.x + (y as f32 - from.y) * short_lean;
                let (left, right) = if long < short { (long, short) } else { (short, long) };
                let covered = ceiling(left, width)..ceiling(right, width);
                if !covered.is_empty() {
                    visit(y, covered);
                }
            }
        }
    }

    /// Its heights along row `y`, from sample `x` on.
    #[inline]
    pub fn heights(&self, x: usize, y: usize) -> impl Fn(usize) -> f32 + use<> {
        let start = self.first.z + self.slope.dot(Vec2::new(x as f32, y as f32) - self.first.truncate());
        let (rise, [low, high]) = (self.slope.x, self.heights);
        move |steps| {
            let height = start + rise * steps as i32 as f32;
            let height = if height > low { height } else { low };
            if height < high { height } else { high }
        }
    }

    /// The weights of its corners at a sample.
    #[inline]
    pub fn weights(&self, x: usize, y: usize) -> Vec3 {
        let offset = Vec2::new(x as f32, y as f32) - self.first.truncate();
        let weights = (self.to_weights * offset).clamp(Vec2::ZERO, Vec2::ONE);
        Vec3::new(1.0 - weights.x - weights.y, weights.x, weights.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::random::Random;

    #[test]
    fn a_fan_covers_each_sample_once_at_the_height_of_its_plane() {
        let mut random = Random::keyed(1, 0);
        let raised = |point: Vec2| point.extend(2.0 * point.x - point.y);
        for _ in 0..50 {
            let hub = (Vec2::new(random.unit(), random.unit()) * 40.0).round() / 2.0;
            let rim = [(-3.0, -2.0), (25.0, -7.0), (31.0, 24.0), (-1.0, 22.0)].map(Vec2::from);
            let mut counts = [0; 400];
            for k in 0..4 {
                let scan = Scan::of([hub, rim[k], rim[(k + 1) % 4]].map(raised));
                scan.rows([20, 20], |y, covered| {
                    let heights = scan.heights(covered.start, y);
                    for (steps, x) in covered.enumerate() {
                        counts[20 * y + x] += 1;
                        assert!((heights(steps) - (2.0 * x as f32 - y as f32)).abs() < 1e-3);
                    }
                });
            }
            assert_eq!(counts, [1; 400]);
        }
    }
}

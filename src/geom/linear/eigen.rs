//! Principal components: the eigenvectors of a covariance matrix, by the symmetric QR algorithm.
//!
//! Golub and Van Loan, *Matrix Computations*, section 8.3. Householder reflections take the matrix `A` to a
//! tridiagonal `T = Hᵀ A H`. Implicit QR steps with Wilkinson's shift, each a chain of plane rotations, take `T` to
//! a diagonal `Gᵀ T G`. The eigenvectors are the columns of `H G`; only those that are wanted are formed.

use fearless_simd::dispatch;
use rayon::prelude::*;

use crate::geom::maths::Real;
use crate::geom::stats;

/// QR converges cubically, in two or three steps for each eigenvalue. After this many the axes are taken as they are.
const MOST_STEPS_EACH: usize = 30;

/// The `count` unit directions of greatest variance among `rows` of `width` numbers, greatest first.
pub fn principal_axes(rows: &[f32], width: usize, count: usize) -> Vec<Vec<f32>> {
    let (mut matrix, reflections) = Tridiagonal::reduce(covariance(rows, width));
    let rotations = matrix.diagonalise();
    let mut by_variance: Vec<usize> = (0..width).collect();
    by_variance.sort_by(|&a, &b| matrix.diagonal[a].total_cmp(&matrix.diagonal[b]));
    let axis = |column: usize| {
        let mut vector = vec![0.0; width];
        vector[column] = 1.0;
        rotations.iter().rev().for_each(|rotation| rotation.apply(&mut vector));
        reflections.iter().rev().for_each(|normal| reflect(&mut vector[width - normal.len()..], normal));
        vector.into_iter().map(|component| component as f32).collect()
    };
    by_variance.into_iter().rev().take(count).map(axis).collect()
}

/// Four running sums, which a vector unit can keep in one register.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The covariance of the columns, times the number of rows.
fn covariance(rows: &[f32], width: usize) -> Vec<Vec<f64>> {
    let centred = |k: usize| {
        let mean = stats::mean(rows.chunks(width).map(|row| row[k]));
        rows.chunks(width).map(|row| f64::from(row[k] - mean)).collect::<Vec<f64>>()
    };
    let columns: Vec<Vec<f64>> = (0..width).map(centred).collect();
    let level = fearless_simd::Level::new();
    let lower_row = |i: usize| (0..=i).map(|j| dispatch!(level, _ => dot(&columns[i], &columns[j]))).collect();
    let lower: Vec<Vec<f64>> = (0..width).into_par_iter().map(lower_row).collect();
    (0..width).map(|i| (0..width).map(|j| lower[i.max(j)][i.min(j)]).collect()).collect()
}

/// Mirrors `vector` in the plane of the unit vector `normal`.
fn reflect(vector: &mut [f64], normal: &[f64]) {
    let height = 2.0 * dot(vector, normal);
    vector.iter_mut().zip(normal).for_each(|(component, along)| *component -= height * along);
}

/// A rotation in the plane of axes `first` and `first + 1`.
struct Rotation {
    first: usize,
    cos: f64,
    sin: f64,
}

impl Rotation {
    fn apply(&self, vector: &mut [f64]) {
        let (a, b) = (vector[self.first], vector[self.first + 1]);
        vector[self.first] = self.cos * a - self.sin * b;
        vector[self.first + 1] = self.sin * a + self.cos * b;
    }
}

struct Tridiagonal {
    diagonal: Vec<f64>,
    /// Entry `k` joins rows `k` and `k + 1`.
    beside: Vec<f64>,
}

impl Tridiagonal {
    /// The tridiagonal form of a symmetric `matrix`, and the unit normal of each reflection, in the trailing axes.
    fn reduce(mut matrix: Vec<Vec<f64>>) -> (Self, Vec<Vec<f64>>) {
        let (mut beside, mut reflections) = (Vec::new(), Vec::new());
        for first in 1..matrix.len() {
            let mut normal = matrix[first - 1][first..].to_vec();
            if dot(&normal[1..], &normal[1..]) < f64::MIN_POSITIVE {
                beside.push(normal[0]);
                continue;
            }
            // Reflecting away from the first entry avoids cancellation.
            let length = dot(&normal, &normal).sqrt().copysign(normal[0] + 0.0);
            beside.push(-length);
            normal[0] += length;
            let norm = dot(&normal, &normal).sqrt();
            normal.iter_mut().for_each(|component| *component /= norm);

            // With p = 2 A n and w = p - (p·n) n, the reflected matrix is A - n wᵀ - w nᵀ.
            let mut image: Vec<f64> = matrix[first..].iter().map(|row| 2.0 * dot(&row[first..], &normal)).collect();
            let along = dot(&image, &normal);
            image.iter_mut().zip(&normal).for_each(|(component, normal)| *component -= along * normal);
            for (i, row) in matrix[first..].iter_mut().enumerate() {
                for (entry, (n, w)) in row[first..].iter_mut().zip(normal.iter().zip(&image)) {
                    *entry -= normal[i] * w + image[i] * n;
                }
            }
            reflections.push(normal);
        }
        (Self { diagonal: (0..matrix.len()).map(|k| matrix[k][k]).collect(), beside }, reflections)
    }

    /// Leaves the eigenvalues on the diagonal, and returns the rotations that did so.
    fn diagonalise(&mut self) -> Vec<Rotation> {
        let mut rotations = Vec::new();
        for _ in 0..MOST_STEPS_EACH * self.diagonal.len() {
            for (k, beside) in self.beside.iter_mut().enumerate() {
                let rounding = f64::EPSILON * self.diagonal[k].hypotenuse(self.diagonal[k + 1]);
                if beside.abs() < rounding.max(f64::MIN_POSITIVE) {
                    *beside = 0.0;
                }
            }
            let Some(last) = self.beside.iter().rposition(|&beside| beside != 0.0) else { break };
            let first = self.beside[..last].iter().rposition(|&beside| beside == 0.0).map_or(0, |gap| gap + 1);
            self.step(first, last + 1, &mut rotations);
        }
        rotations
    }

    /// Wilkinson's shift: the eigenvalue of the 2 x 2 block that ends at row `last` which is nearer to its last entry.
    fn shift(&self, last: usize) -> f64 {
        let half_gap = (self.diagonal[last - 1] - self.diagonal[last]) / 2.0;
        let beside = self.beside[last - 1];
        self.diagonal[last] - beside * (beside / (half_gap + half_gap.hypotenuse(beside).copysign(half_gap + 0.0)))
    }

    /// One implicit QR step on rows `first..=last`: the first rotation makes a bulge, and the rest chase it off.
    fn step(&mut self, first: usize, last: usize, rotations: &mut Vec<Rotation>) {
        let (mut kept, mut bulge) = (self.diagonal[first] - self.shift(last), self.beside[first]);
        for k in first..last {
            if bulge == 0.0 {
                return;
            }
            let length = kept.hypotenuse(bulge);
            let (cos, sin) = (kept / length, bulge / length);
            if k > first {
                self.beside[k - 1] = length;
            }
            let (upper, joint, lower) = (self.diagonal[k], self.beside[k], self.diagonal[k + 1]);
            self.diagonal[k] = cos * cos * upper + 2.0 * cos * sin * joint + sin * sin * lower;
            self.diagonal[k + 1] = sin * sin * upper - 2.0 * cos * sin * joint + cos * cos * lower;
            self.beside[k] = cos * sin * (lower - upper) + (cos * cos - sin * sin) * joint;
            kept = self.beside[k];
            if k + 1 < last {
                bulge = sin * self.beside[k + 1];
                self.beside[k + 1] *= cos;
            }
            rotations.push(Rotation { first: k, cos, sin });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::random::Random;

    #[test]
    fn the_axes_are_orthonormal_eigenvectors_in_falling_order_even_where_columns_repeat_or_are_constant() {
        for (seed, width) in [(0, 1), (1, 2), (2, 8), (3, 8), (4, 40)] {
            let mut random = Random::keyed(seed, 0);
            let mut rows: Vec<f32> = (0..60 * width).map(|k| random.unit() * (1 + k % width % 5) as f32).collect();
            if seed == 3 {
                rows.chunks_mut(width).for_each(|row| (row[1], row[2], row[5]) = (row[0], 7.0, 0.0));
            }
            let matrix = covariance(&rows, width);
            let widen = |axis: &Vec<f32>| axis.iter().map(|&component| f64::from(component)).collect();
            let axes: Vec<Vec<f64>> = principal_axes(&rows, width, width).iter().map(widen).collect();
            let mut previous = f64::MAX;
            for (number, axis) in axes.iter().enumerate() {
                let image: Vec<f64> = matrix.iter().map(|row| dot(row, axis)).collect();
                let variance = dot(&image, axis);
                assert!(image.iter().zip(axis).all(|(image, axis)| (image - variance * axis).abs() < 1e-4));
                assert!(variance <= previous + 1e-4 && (dot(axis, axis) - 1.0).abs() < 1e-6);
                assert!(axes[..number].iter().all(|other| dot(axis, other).abs() < 1e-6));
                previous = variance;
            }
        }
    }
}

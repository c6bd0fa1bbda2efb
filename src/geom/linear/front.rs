//! A frontal matrix: the small dense block in which a few unknowns of a sparse Hermitian system are eliminated.
//!
//! Only its lower triangle is used. Columns are contiguous, and real and imaginary parts are stored apart, so that
//! the inner loops are plain multiplies and subtractions for the vector unit.

use fearless_simd::{Level, dispatch};
use num_complex::Complex64;
use rayon::prelude::*;

/// Columns eliminated together: enough to hide the cost of loading what they update, few enough to stay in cache.
const PANEL: usize = 32;
/// Rows of the panel that are held in vector registers at once.
const LANES: usize = 16;
/// With fewer rows than this left to update, sharing them among threads costs more than it saves.
const WORTH_THREADS: usize = 192;

/// A dense Hermitian matrix, or its leading columns.
#[derive(Default)]
pub struct Front {
    size: usize,
    /// Each column in turn: its real parts, then its imaginary parts.
    values: Vec<f64>,
}

/// `LANES` rows of one column: the real parts, and the imaginary.
type Strip = [[f64; LANES]; 2];

impl Front {
    pub fn zeroed(size: usize) -> Self {
        Self { size, values: vec![0.0; 2 * size * size] }
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> Complex64 {
        let real = 2 * column * self.size + row;
        Complex64::new(self.values[real], self.values[real + self.size])
    }

    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: Complex64) {
        let real = 2 * column * self.size + row;
        self.values[real] += value.re;
        self.values[real + self.size] += value.im;
    }

    /// Replaces the first `count` columns with those of the Cholesky factor, and the rest with their Schur
    /// complement. `None` if the matrix is not positive definite.
    pub fn eliminate(&mut self, count: usize, level: Level) -> Option<()> {
        let size = self.size;
        for first in (0..count).step_by(PANEL) {
            let end = count.min(first + PANEL);
            for column in first..end {
                dispatch!(level, _ => self.factor_column(first, column))?;
            }
            let strips = self.strips(first, end);
            let update = |(k, column): (usize, &mut [f64])| {
                dispatch!(level, _ => subtract_panel(&strips, end - first, k, column, end));
            };
            let trailing = &mut self.values[2 * end * size..];
            if size - end < WORTH_THREADS {
                trailing.chunks_mut(2 * size).enumerate().for_each(update);
            } else {
                trailing.par_chunks_mut(2 * size).enumerate().for_each(update);
            }
        }
        Some(())
    }

    /// Takes columns `first..column` out of `column`, and divides it by the root of its pivot.
    #[inline(always)]
    fn factor_column(&mut self, first: usize, column: usize) -> Option<()> {
        let size = self.size;
        let (earlier, rest) = self.values.split_at_mut(2 * column * size);
        let (real, imaginary) = rest[..2 * size].split_at_mut(size);
        for source in earlier[2 * first * size..].chunks(2 * size) {
            let (source_real, source_imaginary) = (&source[column..size], &source[size + column..]);
            let (a, b) = (source_real[0], source_imaginary[0]);
            let targets = real[column..].iter_mut().zip(&mut imaginary[column..]);
            for ((real, imaginary), (x, y)) in targets.zip(source_real.iter().zip(source_imaginary)) {
                *real -= x * a + y * b;
                *imaginary -= y * a - x * b;
            }
        }
        let scale = Some(real[column]).filter(|&pivot| pivot > 0.0)?.sqrt().recip();
        real[column..].iter_mut().for_each(|value| *value *= scale);
        imaginary[column..].iter_mut().for_each(|value| *value *= scale);
        Some(())
    }

    /// Columns `first..end` from row `end` down: for each `LANES` rows, a strip of every column.
    fn strips(&self, first: usize, end: usize) -> Vec<Strip> {
        let mut strips = Vec::with_capacity((self.size - end).div_ceil(LANES) * (end - first));
        for top in (end..self.size).step_by(LANES) {
            let rows = LANES.min(self.size - top);
            for column in self.values[2 * first * self.size..2 * end * self.size].chunks(2 * self.size) {
                let mut strip = [[0.0; LANES]; 2];
                strip[0][..rows].copy_from_slice(&column[top..][..rows]);
                strip[1][..rows].copy_from_slice(&column[self.size + top..][..rows]);
                strips.push(strip);
            }
        }
        strips
    }
}

/// Subtracts, from the `k`th `column` after a panel of `width` columns that ends at `end`, the panel times the
/// conjugate of its own row `k`.
#[inline(always)]
fn subtract_panel(strips: &[Strip], width: usize, k: usize, column: &mut [f64], end: usize) {
    let (real, imaginary) = column.split_at_mut(column.len() / 2);
    let (own, lane) = (&strips[k / LANES * width..][..width], k % LANES);
    let targets = real[end..].chunks_mut(LANES).zip(imaginary[end..].chunks_mut(LANES));
    for ((real, imaginary), rows) in targets.zip(strips.chunks(width)).skip(k / LANES) {
        let mut sums = [[0.0; LANES]; 2];
        for ([x, y], own) in rows.iter().zip(own) {
            let (a, b) = (own[0][lane], own[1][lane]);
            for row in 0..LANES {
                sums[0][row] += x[row] * a + y[row] * b;
                sums[1][row] += y[row] * a - x[row] * b;
            }
        }
        real.iter_mut().zip(sums[0]).for_each(|(value, sum)| *value -= sum);
        imaginary.iter_mut().zip(sums[1]).for_each(|(value, sum)| *value -= sum);
    }
}

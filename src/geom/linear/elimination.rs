//! Gaussian elimination with partial pivoting, on rows that are stored sparsely.
//!
//! Unknowns are eliminated in the order of their numbers. Where each equation holds unknowns of nearby numbers, as
//! along a chain or round a ring, rows stay short and the cost is linear.

use std::ops::{Div, Mul, Sub};

/// The sum of `terms`, each an unknown's number and its weight, equals `value`.
#[derive(Clone, Debug)]
pub struct Equation<T> {
    pub terms: Vec<(usize, f64)>,
    pub value: T,
}

impl<T: Copy + Sub<Output = T> + Mul<f64, Output = T>> Equation<T> {
    /// Sorts the terms, with one for each unknown and none of no weight.
    fn tidy(&mut self) {
        self.terms.sort_by_key(|&(unknown, _)| unknown);
        self.terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 += if same { later.1 } else { 0.0 };
            same
        });
        self.terms.retain(|&(_, weight)| weight != 0.0);
    }

    /// Cancels the first term, which is in the same unknown as that of `pivot`.
    fn reduce(&mut self, pivot: &Self) {
        let factor = self.terms.remove(0).1 / pivot.terms[0].1;
        self.terms.extend(pivot.terms[1..].iter().map(|&(unknown, weight)| (unknown, -factor * weight)));
        self.value = self.value - pivot.value * factor;
        self.tidy();
    }
}

/// The unknowns, of which there are as many as `equations`; `None` if those do not fix them all.
pub fn solve<T>(equations: Vec<Equation<T>>) -> Option<Vec<T>>
where
    T: Copy + Sub<Output = T> + Mul<f64, Output = T> + Div<f64, Output = T>,
{
    let count = equations.len();
    let mut by_first_unknown: Vec<Vec<Equation<T>>> = vec![Vec::new(); count];
    for mut equation in equations {
        equation.tidy();
        by_first_unknown[equation.terms.first()?.0].push(equation);
    }
    let mut pivots = Vec::with_capacity(count);
    for unknown in 0..count {
        let mut rivals = std::mem::take(&mut by_first_unknown[unknown]);
        rivals.sort_by(|a, b| a.terms[0].1.abs().total_cmp(&b.terms[0].1.abs()));
        let pivot = rivals.pop()?;
        for mut equation in rivals {
            equation.reduce(&pivot);
            by_first_unknown[equation.terms.first()?.0].push(equation);
        }
        pivots.push(pivot);
    }
    let mut values: Vec<T> = pivots.iter().map(|pivot| pivot.value).collect();
    for (unknown, pivot) in pivots.iter().enumerate().rev() {
        let rest = pivot.terms[1..].iter().fold(pivot.value, |rest, &(other, weight)| rest - values[other] * weight);
        values[unknown] = rest / pivot.terms[0].1;
    }
    Some(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn equation(terms: &[(usize, f64)], value: f64) -> Equation<f64> {
        Equation { terms: terms.to_vec(), value }
    }

    #[test]
    fn a_tiny_or_missing_pivot_is_passed_over_and_a_singular_system_is_refused() {
        let system = vec![
            equation(&[(1, 1.0), (0, 1e-20)], 2.0),
            equation(&[(2, 1.0), (2, 1.0)], 6.0),
            equation(&[(0, 1.0), (1, 1.0), (2, 1.0)], 6.0),
        ];
        assert_eq!(solve(system), Some(vec![1.0, 2.0, 3.0]));
        assert_eq!(solve(vec![equation(&[(0, 1.0), (1, 2.0)], 1.0), equation(&[(0, 2.0), (1, 4.0)], 2.0)]), None);
    }
}

//! Joins poly-Bezier curves end to end with the least change in their second derivatives.
//!
//! After Thamjaroenporn (2012). The unknowns are the control points' displacements; the energy is quadratic in
//! them and continuity is linear, so the minimum is one sparse solve with Lagrange multipliers.

use glam::DVec2;

use super::linear::{self, Equation};

/// The control points of one segment.
pub type Cubic = [DVec2; 4];

/// The point at `t` of a Bezier curve of any degree, from the Bernstein basis.
pub fn bernstein(controls: &[DVec2], t: f64) -> DVec2 {
    let degree = controls.len() as i32 - 1;
    let binomials = (0..).scan(1.0, |binomial, k| {
        Some(std::mem::replace(binomial, *binomial * f64::from(degree - k) / f64::from(k + 1)))
    });
    (0..)
        .zip(controls)
        .zip(binomials)
        .map(|((k, control), binomial)| *control * binomial * t.powi(k) * (1.0 - t).powi(degree - k))
        .sum()
}

/// For position and the first two derivatives: the weights of a segment's controls at its end, and at its start.
const ENDS: [([f64; 4], [f64; 4]); 3] = [
    ([0.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 0.0]),
    ([0.0, 0.0, -1.0, 1.0], [-1.0, 1.0, 0.0, 0.0]),
    ([0.0, 1.0, -2.0, 1.0], [1.0, -2.0, 1.0, 0.0]),
];

/// The jump in derivative `order` from the end of `before` to the start of `after`, up to a constant.
pub fn jump(before: &Cubic, after: &Cubic, order: usize) -> DVec2 {
    (0..4).map(|k| after[k] * ENDS[order].1[k] - before[k] * ENDS[order].0[k]).sum()
}

/// What is held at the two free ends of an open chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ends {
    Positions,
    /// Their first and second derivatives too.
    Curvatures,
    /// There are none: the last curve joins the first.
    Closed,
}

/// What a join of `curves` must satisfy. The unknowns are the displacements, numbered four to a segment.
fn conditions(curves: &[Vec<Cubic>], ends: Ends) -> Vec<Equation<DVec2>> {
    let segments: Vec<(&Cubic, bool)> =
        curves.iter().flat_map(|curve| curve.iter().enumerate().map(|(k, cubic)| (cubic, k == 0))).collect();
    let (count, mut found) = (segments.len(), Vec::new());
    for after in usize::from(ends != Ends::Closed)..count {
        let before = (after + count - 1) % count;
        let ((left, _), (right, is_joint)) = (segments[before], segments[after]);
        let was_smooth = (1..3).all(|order| jump(left, right, order).length() < 1e-3 * left[0].distance(left[3]));
        // Inside a curve the change itself is smooth, so a corner stays that corner and what was C2 stays C2.
        for (order, (at_end, at_start)) in ENDS.iter().enumerate().take(if is_joint || was_smooth { 3 } else { 2 }) {
            let terms = (0..4)
                .flat_map(|k| [(4 * after + k, at_start[k]), (4 * before + k, -at_end[k])])
                .filter(|term| term.1 != 0.0)
                .collect();
            found.push(Equation { terms, value: if is_joint { -jump(left, right, order) } else { DVec2::ZERO } });
        }
    }
    let held = match ends {
        Ends::Positions => vec![0, 4 * count - 1],
        Ends::Curvatures => vec![0, 1, 2, 4 * count - 3, 4 * count - 2, 4 * count - 1],
        // A ring is free to slide, so one point away from the first joint is pinned.
        Ends::Closed => vec![4 * (curves[0].len() / 2) + usize::from(curves[0].len() == 1)],
    };
    found.extend(held.into_iter().map(|control| Equation { terms: vec![(control, 1.0)], value: DVec2::ZERO }));
    found
}

/// The energy's weight on the product of a segment's displacements `i` and `j`.
fn bending(i: usize, j: usize) -> f64 {
    // A cubic's second derivative is linear, from a to b, so the integral of its square is (aa + ab + bb) / 3.
    let (b, a) = ENDS[2];
    a[i] * a[j] + b[i] * b[j] + (a[i] * b[j] + b[i] * a[j]) / 2.0
}

/// One smooth curve through all of `curves`, in order; `None` if the conditions cannot be met.
pub fn join(curves: &[Vec<Cubic>], ends: Ends) -> Option<Vec<Cubic>> {
    let (mut segments, conditions) = (curves.concat(), conditions(curves, ends));
    let controls = 4 * segments.len();
    let stationary = |control: usize| Equation {
        terms: (0..4).map(|k| (control - control % 4 + k, bending(control % 4, k))).collect(),
        value: DVec2::ZERO,
    };
    let mut equations: Vec<Equation<DVec2>> = (0..controls).map(stationary).collect();
    // Each multiplier is solved for just after the last control of its condition, which keeps the system banded.
    let mut places: Vec<usize> = (0..controls).collect();
    for (multiplier, condition) in (controls..).zip(conditions) {
        condition.terms.iter().for_each(|&(control, weight)| equations[control].terms.push((multiplier, weight)));
        places.push(condition.terms.iter().map(|term| term.0).max()?);
        equations.push(condition);
    }
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by_key(|&unknown| places[unknown]);
    order.iter().enumerate().for_each(|(place, &unknown)| places[unknown] = place);
    equations.iter_mut().flat_map(|equation| &mut equation.terms).for_each(|term| term.0 = places[term.0]);

    let solution = linear::solve(equations)?;
    segments.as_flattened_mut().iter_mut().zip(places).for_each(|(control, place)| *control += solution[place]);
    segments.as_flattened().iter().all(|control| control.is_finite()).then_some(segments)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::random::Random;

    /// A uniform B-spline, which is C2, through noisy points along x.
    fn spline(random: &mut Random, from: f64, segments: usize) -> Vec<Cubic> {
        let points: Vec<DVec2> =
            (0..segments + 3).map(|k| DVec2::new(from + 10.0 * k as f64, random.between(-4.0, 4.0).into())).collect();
        points
            .windows(4)
            .map(|p| {
                [
                    (p[0] + 4.0 * p[1] + p[2]) / 6.0,
                    (2.0 * p[1] + p[2]) / 3.0,
                    (p[1] + 2.0 * p[2]) / 3.0,
                    (p[1] + 4.0 * p[2] + p[3]) / 6.0,
                ]
            })
            .collect()
    }

    /// The integral of the squared change in second derivative, by quadrature.
    fn energy(before: &[Cubic], after: &[Cubic]) -> f64 {
        let second = |c: &Cubic, t: f64| bernstein(&[c[0] - 2.0 * c[1] + c[2], c[1] - 2.0 * c[2] + c[3]], t);
        let simpson = |(a, b): (&Cubic, &Cubic)| {
            [(0.0, 1.0), (0.5, 4.0), (1.0, 1.0)]
                .map(|(t, weight)| weight * second(a, t).distance_squared(second(b, t)))
                .iter()
                .sum::<f64>()
        };
        before.iter().zip(after).map(simpson).sum()
    }

    #[test]
    fn bernstein_agrees_with_de_casteljau_at_any_degree() {
        for degree in 0..9 {
            let controls: Vec<DVec2> = (0..=degree).map(|k| DVec2::new(f64::from(k), f64::from(k * k % 5))).collect();
            let mut level = controls.clone();
            while level.len() > 1 {
                level = level.windows(2).map(|pair| pair[0].lerp(pair[1], 0.3)).collect();
            }
            assert!(bernstein(&controls, 0.3).abs_diff_eq(level[0], 1e-12));
        }
    }

    #[test]
    fn the_join_is_c2_with_fixed_ends_and_no_feasible_change_is_cheaper() {
        for seed in 0..20 {
            let mut random = Random::keyed(seed, 0);
            let (first, second) = (1 + random.below(4), 1 + random.below(4));
            let curves = [spline(&mut random, 0.0, first), spline(&mut random, 10.0 * first as f64 + 3.0, second)];
            let (before, after) = (curves.concat(), join(&curves, Ends::Positions).unwrap());
            assert!(
                after[0][0].abs_diff_eq(before[0][0], 1e-9)
                    && after[after.len() - 1][3].abs_diff_eq(before[after.len() - 1][3], 1e-9)
            );
            assert!(after.windows(2).all(|pair| (0..3).all(|order| jump(&pair[0], &pair[1], order).length() < 1e-9)));
            for _ in 0..30 {
                // Any C2 spline less the line through its ends is a feasible change, and they span all such changes.
                let bump = spline(&mut random, 0.0, after.len());
                let (start, end, span) = (bump[0][0], bump[bump.len() - 1][3], after.len() as f64);
                let size = f64::from(random.between(-0.05, 0.05));
                let nudge = |s: usize| -> Cubic {
                    std::array::from_fn(|k| {
                        after[s][k]
                            + (bump[s][k] - start.lerp(end, (s as f64 + k as f64 / 3.0) / span)).dot(DVec2::Y)
                                * DVec2::new(0.3, 1.0)
                                * size
                    })
                };
                assert!(
                    energy(&before, &(0..after.len()).map(nudge).collect::<Vec<_>>()) >= energy(&before, &after) - 1e-9
                );
            }
        }
    }

    #[test]
    fn a_corner_keeps_its_angle() {
        let line = |a: DVec2, b: DVec2| -> Cubic { std::array::from_fn(|k| a.lerp(b, k as f64 / 3.0)) };
        let bent = vec![line(DVec2::Y * 9.0, DVec2::ZERO), line(DVec2::ZERO, DVec2::X * 9.0)];
        let after =
            join(&[bent.clone(), vec![line(DVec2::new(10.0, 1.0), DVec2::new(19.0, 2.0))]], Ends::Positions).unwrap();
        assert!(jump(&after[0], &after[1], 1).abs_diff_eq(jump(&bent[0], &bent[1], 1), 1e-9));
    }
}

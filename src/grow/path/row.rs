//! Reads a one-row sample onto a path: the one-dimensional synthesis of Barla et al. (2006), as a shortest path.
//!
//! The row is read forwards or backwards, and may jump to any place whose last few elements look the same. The
//! cheapest reading of the right length is found whole, by dynamic programming, so that round a closed path it ends
//! where it began.

use glam::Vec2;

use crate::field::Fields;
use crate::geom::curve::Polyline;
use crate::geom::random::Random;
use crate::geom::site::Site;
use crate::geom::{polygon, stats};
use crate::grow::arrangement::Placement;
use crate::grow::resemblance::measures;
use crate::pattern::Distribution;

/// How many elements a jump compares unless it is told, as in the paper's figure 5.
const RINGS: u32 = 5;
/// How many jumps each place may choose from.
const JUMPS: usize = 5;
/// A longer row is read in this many elements' windows at most, to bound the search.
const LONGEST_ROW: usize = 400;

/// One way on from a state. State `2 * k` is element `k` read forwards, and `2 * k + 1` backwards.
#[derive(Clone, Copy)]
struct Move {
    to: usize,
    gap: f32,
    /// `None` for simply reading on.
    cost: Option<f32>,
}

pub struct Row {
    /// Each element's source, and its offset from the middle of the row.
    elements: Vec<(u32, Vec2)>,
    /// The row's direction in the sample.
    axis: Vec2,
    moves: Vec<Vec<Move>>,
    /// The mean distance from one element to the next.
    pub gap: f32,
}

impl Row {
    pub fn of(pattern: &Distribution, rings: Option<u32>) -> Self {
        let (low, high) = polygon::bounds(pattern.elements.iter().map(|element| element.centre));
        let axis = if high.y - low.y > 2.0 * (high.x - low.x) { Vec2::Y } else { Vec2::X };
        let place = |centre: Vec2| Vec2::new(axis.dot(centre), axis.perp_dot(centre - low.midpoint(high)));
        let mut elements: Vec<(u32, Vec2)> =
            (0..).zip(&pattern.elements).map(|(source, element)| (source, place(element.centre))).collect();
        elements.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
        elements.truncate(LONGEST_ROW);
        let count = elements.len();
        let lone = pattern.period.map_or(pattern.spacing(), |period| period.dot(axis));
        let gap = if count > 1 {
            ((elements[count - 1].1.x - elements[0].1.x) / (count - 1) as f32).max(0.01 * pattern.spacing())
        } else {
            lone
        };
        let features = |k: usize| &pattern.elements[elements[k].0 as usize].features;
        let length = stats::mean((0..count).map(|k| 2.0 * features(k).frame.half.x));
        // The element `steps` on from a state, in its own direction.
        let ahead = |state: usize, steps: isize| {
            (state / 2).checked_add_signed(if state.is_multiple_of(2) { steps } else { -steps }).filter(|&k| k < count)
        };
        let unlike = |a: usize, b: usize| {
            let [shape, parallelism, overlap, superimposition, colour] = measures(features(a), features(b), length);
            4.0 * colour
                + shape.min(parallelism + overlap + superimposition)
                + (elements[a].1.y - elements[b].1.y).abs() / gap
        };
        let read_on = |state: usize| {
            ahead(state, 1).map(|next| (2 * next + state % 2, (elements[next].1.x - elements[state / 2].1.x).abs()))
        };
        let moves_from = |state: usize| {
            let ring = |other: usize, k: usize| {
                ahead(state, -(k as isize)).zip(ahead(other, -(k as isize))).map_or(0.3, |(a, b)| unlike(a, b))
                    * if k == 0 { 4.0 } else { 1.0 / (1.0 + k as f32) }
            };
            let jump = |other: usize| {
                read_on(other).map(|(to, gap)| Move {
                    to,
                    gap,
                    cost: Some((0..rings.unwrap_or(RINGS) as usize).map(|k| ring(other, k)).sum()),
                })
            };
            let mut moves: Vec<Move> = (0..2 * count).filter(|&other| other != state).filter_map(jump).collect();
            moves.sort_by(|a, b| a.cost.unwrap_or(0.0).total_cmp(&b.cost.unwrap_or(0.0)));
            moves.truncate(JUMPS);
            moves.extend(read_on(state).or((count == 1).then_some((state, gap))).map(|(to, gap)| Move {
                to,
                gap,
                cost: None,
            }));
            moves
        };
        let moves = (0..2 * count).map(moves_from).collect();
        Self { elements, axis, moves, gap }
    }

    /// The cheapest moves from the first element: `steps` of them, or round a ring about as many, back to it.
    fn reading(&self, steps: usize, closed: bool, random: &mut Random) -> Vec<Move> {
        let slack = if closed { (steps / 8).clamp(1, 6) } else { 0 };
        let mut costs = vec![f32::INFINITY; self.moves.len()];
        costs[0] = 0.0;
        let (mut taken, mut best) = (Vec::new(), (f32::INFINITY, steps, None));
        for step in 1..=steps + slack {
            let (mut next, mut choices) = (vec![f32::INFINITY; costs.len()], vec![(0_u16, 0_u8); costs.len()]);
            for (state, cost) in costs.iter().enumerate().filter(|(_, cost)| cost.is_finite()) {
                // Now and then a good jump is cheaper than reading on, which keeps the row from repeating.
                let toll = random.between(-0.2, 1.5);
                for (choice, way) in self.moves[state].iter().enumerate() {
                    let total = cost + way.cost.map_or(0.0, |cost| cost + toll + random.between(0.0, 0.1));
                    if total < next[way.to] {
                        (next[way.to], choices[way.to]) = (total, (state as u16, choice as u8));
                    }
                }
            }
            taken.push(choices);
            costs = next;
            let ending = |&state: &usize| {
                costs[state]
                    + step.abs_diff(steps) as f32 * 3.0 / (steps as f32).sqrt()
                    + if closed && state > 1 { 1e3 } else { 0.0 }
            };
            if let Some(state) =
                stats::least(0..costs.len(), ending).filter(|state| step + slack >= steps && ending(state) < best.0)
            {
                best = (ending(&state), step, Some(state));
            }
        }
        let mut state = best.2.unwrap_or(0);
        let back = |choices: &Vec<(u16, u8)>| {
            let (from, choice) = choices[state];
            state = from.into();
            self.moves[state][usize::from(choice)]
        };
        let mut moves: Vec<Move> = taken[..best.1].iter().rev().map(back).collect();
        moves.reverse();
        moves
    }

    pub fn lay(&self, path: &Polyline, fields: &Fields, mut random: Random) -> Vec<Placement> {
        // Distance is counted in sample units, so that spacing follows the scale and density fields.
        let traced = path.traced();
        let points = polygon::resample(
            &traced,
            (4.0 * polygon::length(&traced) / (self.gap * fields.scale)).clamp(16.0, 4e6) as usize,
        );
        let mut distances = vec![0.0_f64];
        for pair in points.windows(2) {
            distances.push(
                distances[distances.len() - 1]
                    + f64::from(pair[0].distance(pair[1]) / fields.at(&Site::on_page(pair[0])).spacing_scale),
            );
        }
        let total = distances[distances.len() - 1];
        let at = |distance: f64| {
            let distance = if path.closed { distance.rem_euclid(total) } else { distance.clamp(0.0, total) };
            let after = distances.partition_point(|&reached| reached < distance).clamp(1, points.len() - 1);
            points[after - 1].lerp(
                points[after],
                ((distance - distances[after - 1]) / (distances[after] - distances[after - 1]).max(1e-30)) as f32,
            )
        };
        let steps = ((total / f64::from(self.gap)).round() as usize).max(1);
        // Long paths are read in stretches, each of which ends where it began, so the search stays small.
        let stretches = steps.div_ceil(4000);
        let moves: Vec<Move> = (0..stretches)
            .flat_map(|_| self.reading(steps / stretches, path.closed || stretches > 1, &mut random))
            .collect();
        let stretch = total / moves.iter().map(|way| f64::from(way.gap)).sum::<f64>().max(1e-9);
        let stops = moves.iter().scan(0.0, |done, way| {
            *done += f64::from(way.gap) * stretch;
            Some((way.to, *done))
        });
        let place = |(state, distance): (usize, f64)| {
            let (source, offset) = self.elements[state / 2];
            let ahead = (at(distance + f64::from(self.gap) / 2.0) - at(distance - f64::from(self.gap) / 2.0))
                .normalize_or(Vec2::X);
            let local = fields.at(&Site::on_page(at(distance)));
            let right =
                ahead.rotate(Vec2::new(self.axis.x, -self.axis.y)).rotate(Vec2::new(fields.turn.x, -fields.turn.y));
            let site = Site {
                up: (-right.perp()).extend(0.0),
                ..Site::on_page(at(distance) + ahead.perp() * offset.y * local.scale)
            };
            Placement {
                rank: (distance / f64::from(self.gap) * 0.618_033_988_75).fract() as f32,
                ..Placement::new(site, source, local)
            }
        };
        (!path.closed).then_some((0, 0.0)).into_iter().chain(stops).map(place).collect()
    }
}

//! How orderly a sample is, which decides how growth may start and what it may move.

use glam::Vec2;
use serde::Serialize;

use super::element::Element;
use crate::geom::grid::Grid;
use crate::geom::maths;
use crate::geom::polygon;

/// The kind of order in a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    /// Nothing lines up at a distance.
    Irregular,
    /// Rows, or a lattice drawn by hand: growth must spread from one place to keep them in step.
    Aligned,
    /// It repeats by design, so repeating it is right.
    Periodic,
}

/// The order, and for a periodic sample the smallest upright rectangle that it repeats, if there is one.
pub fn detect(
    elements: &[Element],
    grid: &Grid,
    period: Option<Vec2>,
    area: &[Vec2],
    spacing: f32,
) -> (Order, Option<Vec2>) {
    let shifts = symmetries(elements, grid, period, area, spacing);
    let across = |first: &Vec2| shifts.iter().any(|second| first.normalize().perp_dot(second.normalize()).abs() > 0.3);
    let periodic =
        if period.is_some() { elements.len() <= 4 || !shifts.is_empty() } else { shifts.first().is_some_and(across) };
    if !periodic {
        return (if diffracts(elements, spacing) { Order::Aligned } else { Order::Irregular }, None);
    }
    let side = |axis: usize| {
        let shift = shifts.iter().find(|shift| shift[1 - axis].abs() < 0.05 * spacing).map(|shift| shift[axis].abs());
        period.map(|period| period[axis] / shift.map_or(1.0, |shift| (period[axis] / shift).round().max(1.0))).or(shift)
    };
    (Order::Periodic, side(0).zip(side(1)).map(Vec2::from))
}

/// The shortest shifts that lay the sample on itself.
fn symmetries(elements: &[Element], grid: &Grid, period: Option<Vec2>, area: &[Vec2], spacing: f32) -> Vec<Vec2> {
    let slack = 0.13 * spacing;
    let middle = elements.iter().map(|element| element.centre).sum::<Vec2>() / elements.len() as f32;
    let Some(origin) = crate::geom::stats::least(elements, |element| element.centre.distance(middle)) else {
        return Vec::new();
    };
    let mut shifts: Vec<Vec2> = elements
        .iter()
        .filter(|other| other.features.matches(&origin.features))
        .map(|other| other.centre - origin.centre)
        .collect();
    shifts.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    let lays_on_itself = |shift: &Vec2| {
        let (mut tried, mut missed) = (0, 0);
        for element in elements {
            let target = element.centre + *shift;
            if period.is_some() || polygon::depth_in(area, target) > -slack {
                tried += 1;
                missed += usize::from(!grid.any(target.extend(0.0), slack, |other, _| {
                    elements[other as usize].features.matches(&element.features)
                }));
            }
            if missed * 20 > elements.len() {
                return false;
            }
        }
        tried * 3 >= elements.len() && missed * 20 <= tried
    };
    shifts.into_iter().filter(|shift| shift.length() > 3.0 * slack).take(200).filter(lays_on_itself).take(40).collect()
}

/// Whether some plane wave finds most centres in phase, as it does for rows and lattices.
fn diffracts(elements: &[Element], spacing: f32) -> bool {
    let mut centres: Vec<Vec2> = elements.iter().map(|element| element.centre).collect();
    let middle = centres.iter().sum::<Vec2>() / centres.len() as f32;
    centres.sort_by(|a, b| a.distance_squared(middle).total_cmp(&b.distance_squared(middle)));
    centres.truncate(250);
    let count = centres.len() as f32;
    let step = std::f32::consts::TAU / (3.0 * count.sqrt() * spacing);
    let steps = (3.0 * count.sqrt() * 1.5) as i32;
    // The second term is what chance reaches among so few points.
    let threshold = 0.6_f32.max((11.0 / count).sqrt()) * count;
    let advance: Vec<Vec2> = centres.iter().map(|centre| maths::direction((*centre - middle).x * step)).collect();
    (0..=steps).any(|ky| {
        let start = Vec2::new(-steps as f32, ky as f32) * step;
        let mut phases: Vec<Vec2> =
            centres.iter().map(|centre| maths::direction((*centre - middle).dot(start))).collect();
        (-steps..=steps).any(|kx| {
            let sum: Vec2 = phases.iter().sum();
            phases.iter_mut().zip(&advance).for_each(|(phase, turn)| *phase = phase.rotate(*turn));
            kx * kx + ky * ky > 36 && sum.length() > threshold
        })
    })
}

//! How orderly a sample is, which decides how growth may start and what it may move.

use std::f32::consts::TAU;

use glam::{IVec2, Vec2};
use serde::Serialize;

use super::element::Element;
use crate::geom::maths;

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

/// The plane waves that find most of the `elements` in phase, as some do for rows and lattices: the peaks of their structure
/// factor, in cycles for each unit. The elements are `spacing` apart.
pub fn waves(elements: &[Element], spacing: f32) -> Vec<Vec2> {
    /// So many elements in the middle are looked at.
    const MOST: usize = 250;
    /// The mean cosine of their phases. Among few, chance reaches the root of the second over their number.
    const IN_PHASE: [f32; 2] = [0.6, 11.0];
    /// Waves are tried this many times for each cycle across them, from two such cycles up to this many in a spacing.
    const STEPS: i32 = 3;
    const SHORTEST: f32 = 1.5;
    let mut centres: Vec<Vec2> = elements.iter().map(|element| element.centre).collect();
    let middle = centres.iter().sum::<Vec2>() / centres.len() as f32;
    centres.sort_by(|a, b| a.distance_squared(middle).total_cmp(&b.distance_squared(middle)));
    centres.truncate(MOST);
    let count = centres.len() as f32;
    let per_spacing = STEPS as f32 * count.sqrt();
    let (step, steps) = ((per_spacing * spacing).recip(), (per_spacing * SHORTEST) as i32);
    let threshold = IN_PHASE[0].max((IN_PHASE[1] / count).sqrt()) * count;
    let phases_of = |wave: Vec2| centres.iter().map(move |centre| maths::direction(TAU * (*centre - middle).dot(wave)));
    let (advance, mut found): (Vec<Vec2>, _) = (phases_of(Vec2::X * step).collect(), Vec::new());
    for y in 0..=steps {
        let mut phases: Vec<Vec2> = phases_of(IVec2::new(-steps, y).as_vec2() * step).collect();
        for wave in (-steps..=steps).map(|x| IVec2::new(x, y)) {
            let strength = phases.iter().sum::<Vec2>().length();
            phases.iter_mut().zip(&advance).for_each(|(phase, turn)| *phase = phase.rotate(*turn));
            if wave.length_squared() > (2 * STEPS).pow(2) && strength > threshold {
                found.push((strength, wave.as_vec2() * step));
            }
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().map(|(_, wave)| wave).collect()
}

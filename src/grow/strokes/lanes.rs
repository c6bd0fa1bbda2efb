//! How far apart the streamlines of one family are to lie.

use std::iter::successors;

use glam::Vec2;

use super::sequence::Sequence;
use crate::geom::random::Random;
use crate::geom::stats;
use crate::grow::unrolled::HAIR;
use crate::pattern::{Courses, Family, Gesture};

/// In gaps: the length of a step, short enough to follow the field where lines are sparse.
const STEP: f32 = 0.6;
/// Two lines that nearly touch in the sample do not shorten the step below this share of the mean gap.
const LEAST_GAP: f32 = 0.3;

/// Gaps stray by no more than this share. It puts lines out of step within a few gaps, and more would leave stripes.
const MOST_UNEVEN: f32 = 0.08;

/// The spacing of an endless family of lines. Lengths are in sample units.
pub struct Lanes<'a> {
    pub direction: Vec2,
    pub mean_gap: f32,
    pub widest_gap: f32,
    pub step: f32,
    /// In gaps: the shortest line worth drawing.
    pub shortest: f32,
    gap_after: Box<dyn Fn(i64) -> f32 + Sync + 'a>,
}

impl<'a> Lanes<'a> {
    pub fn of_ruling(sequence: &'a Sequence) -> Self {
        let gaps: Vec<f32> = sequence.ruling.lines.iter().map(|line| line.gap).collect();
        Self::new(sequence.ruling.direction, &gaps, Box::new(|ordinal| sequence.at(ordinal).gap))
    }

    pub fn of_family(family: &'a Family, seed: u64) -> Self {
        // An even spread over this range each way has the family's deviation.
        let stray = 3_f32.sqrt() * family.unevenness.min(MOST_UNEVEN);
        let gap_after = move |ordinal: i64| {
            let gap = family.gaps[ordinal.rem_euclid(family.gaps.len() as i64) as usize];
            gap * (1.0 + Random::keyed(seed ^ 0x1a9e, ordinal as u64).between(-stray, stray))
        };
        let lanes = Self::new(family.direction, &family.gaps, Box::new(gap_after));
        match family.gesture {
            // Rows of loops are far apart, so they need finer steps, and a missing one leaves a large hole.
            Gesture::Loops(_) => Self { step: lanes.step / 2.0, shortest: 1.0, ..lanes },
            // The corners of a bundle are filled with short strokes.
            _ if !family.bundles.is_empty() => Self { shortest: 1.0, step: lanes.step / 2.0, ..lanes },
            _ => Self { shortest: (0.4 * family.length() / lanes.mean_gap).clamp(2.0, 4.0), ..lanes },
        }
    }

    pub fn of_courses(wall: &Courses, height_after: Box<dyn Fn(i64) -> f32 + Sync + 'a>) -> Self {
        let heights: Vec<f32> = wall.courses.iter().map(|course| course.height).collect();
        Self { shortest: 2.0, ..Self::new(wall.direction, &heights, height_after) }
    }

    pub fn new(direction: Vec2, gaps: &[f32], gap_after: Box<dyn Fn(i64) -> f32 + Sync + 'a>) -> Self {
        let mean_gap = stats::mean(gaps.iter().copied());
        let step = STEP * gaps.iter().copied().fold(f32::MAX, f32::min).max(LEAST_GAP * mean_gap);
        Self {
            direction,
            mean_gap,
            widest_gap: gaps.iter().copied().fold(0.0, f32::max),
            step,
            shortest: 5.0,
            gap_after,
        }
    }

    /// With longer steps if lines of this `width` are usually `openness` times as far apart as in the sample, and so close
    /// that the usual step would be finer than can be seen.
    pub fn hastened(self, width: f32, openness: f32) -> Self {
        /// In line widths, and in usual steps.
        const FINEST: f32 = 4.0;
        const LONGEST: f32 = 3.5;
        Self { step: (FINEST * width / openness).clamp(self.step, LONGEST * self.step), ..self }
    }

    /// How many of the usual steps one is.
    pub fn stride(&self) -> f32 {
        (self.step / (STEP * self.mean_gap)).max(1.0)
    }

    /// From line `ordinal` to the next.
    pub fn gap(&self, ordinal: i64) -> f32 {
        (self.gap_after)(ordinal)
    }

    /// The lines between two distances across them, each with its own. The first of all is a hair from zero, so as not to lie
    /// just on the foot of a wall.
    pub fn between(&self, from: f32, to: f32) -> Vec<(i64, f32)> {
        let origin = f64::from(HAIR * self.mean_gap);
        let onward = |&(ordinal, at): &(i64, f64)| Some((ordinal + 1, at + f64::from(self.gap(ordinal))));
        let back = |&(ordinal, at): &(i64, f64)| Some((ordinal - 1, at - f64::from(self.gap(ordinal - 1))));
        let first = successors(Some((0, origin)), back).find(|line| line.1 < f64::from(from));
        let all = successors(first, onward).map(|(ordinal, at)| (ordinal, at as f32));
        all.skip_while(|line| line.1 < from).take_while(|line| line.1 < to).collect()
    }

    /// The same for a whole number of lines round a `circuit`, which is a `multiple` of some.
    pub fn round(&self, circuit: f32, multiple: f32) -> Vec<(i64, f32)> {
        let count = ((circuit / self.mean_gap / multiple).round() * multiple) as i64;
        let stretch = circuit / (0..count).map(|ordinal| self.gap(ordinal)).sum::<f32>();
        let line =
            |at: &mut f32, ordinal: i64| Some((ordinal, std::mem::replace(at, *at + self.gap(ordinal) * stretch)));
        (0..count).scan(HAIR * self.mean_gap, line).collect()
    }

    /// The narrower of the gaps beside a line.
    pub fn room(&self, ordinal: i64) -> f32 {
        self.gap(ordinal).min(self.gap(ordinal - 1))
    }
}

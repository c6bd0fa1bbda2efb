//! Which line of the sample each streamline carries.
//!
//! Lines of one shape simply repeat. Lines of varied shape cannot be shuffled without crossing, so they are read back
//! and forth, turning at random places: neighbours stay neighbours, and nothing repeats.

use crate::geom::random::Random;
use crate::geom::stats::smoothstep;
use crate::pattern::{RuledLine, Ruling};

/// With fewer lines than this there is no room to turn back.
const FEWEST_TO_TURN: i64 = 4;

/// An endless sequence of the lines of a ruling.
pub struct Sequence<'a> {
    pub ruling: &'a Ruling,
    regular: bool,
    seed: u64,
}

/// One line of a sequence.
pub struct Carried<'a> {
    pub line: &'a RuledLine,
    /// The distance to the next in the sequence.
    pub gap: f32,
    /// How far it is shifted along itself.
    pub shift: f32,
}

impl<'a> Sequence<'a> {
    pub fn new(ruling: &'a Ruling, seed: u64) -> Self {
        Self { ruling, regular: ruling.is_regular(), seed }
    }

    pub fn at(&self, ordinal: i64) -> Carried<'a> {
        let (lines, count) = (&self.ruling.lines, self.ruling.lines.len() as i64);
        let shift = |place: i64| place.div_euclid(count) as f32 * self.ruling.skew.unwrap_or(0.0);
        if self.regular || count < FEWEST_TO_TURN {
            let line = &lines[ordinal.rem_euclid(count) as usize];
            return Carried { line, gap: line.gap, shift: shift(ordinal) };
        }
        let (here, next) = (self.place(ordinal), self.place(ordinal + 1));
        // A gap belongs to the lower of its two lines, whichever way they are being read.
        let lower =
            if self.ruling.skew.is_some() { self.fold(here.min(next)) } else { self.fold(here).min(self.fold(next)) };
        Carried { line: &lines[self.fold(here)], gap: lines[lower].gap, shift: shift(here) }
    }

    /// Where the reading has got to. In each block it goes back by half the sample, starting at a random place.
    fn place(&self, ordinal: i64) -> i64 {
        let count = self.ruling.lines.len() as i64;
        let (length, back) = (2 * count + 1, count / 2);
        let (block, within) = (ordinal.div_euclid(length), ordinal.rem_euclid(length));
        let turn = Random::keyed(self.seed, block as u64).below((length - back) as usize) as i64;
        block * (length - 2 * back) + within - 2 * (within - turn).clamp(0, back)
    }

    /// The line at `place`. Past its last line a tile starts again, and any other sample is mirrored.
    fn fold(&self, place: i64) -> usize {
        let count = self.ruling.lines.len() as i64;
        match self.ruling.skew {
            Some(_) => place.rem_euclid(count) as usize,
            None => (count - 1 - (place.rem_euclid(2 * count - 2) - (count - 1)).abs()) as usize,
        }
    }

    /// Smooth noise in the distance `along` the lines, which keeps grain from repeating at the length of the sample.
    pub fn drift(&self, along: f32, step: f32) -> f32 {
        /// The steps between its random values, and their range as a share of that: never steep enough to turn back.
        const STEPS: f32 = 40.0;
        const RANGE: f32 = 0.2;
        if self.regular {
            return 0.0;
        }
        let stride = STEPS * step;
        let at = |cell: f32| Random::keyed(self.seed ^ 1, cell as i64 as u64).between(-RANGE, RANGE) * stride;
        let (cell, share) = ((along / stride).floor(), (along / stride).rem_euclid(1.0));
        at(cell) + (at(cell + 1.0) - at(cell)) * smoothstep(0.0, 1.0, share)
    }
}

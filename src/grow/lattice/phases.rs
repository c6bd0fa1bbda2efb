//! Where the lattice's points lie: periodic coordinates along the frames.
//!
//! A lattice is where two or three plane waves crest together. Each wave is a complex amplitude at every node, and should
//! advance from node to node as it does on the page (Knöppel, Crane, Pinkall and Schröder, *Stripe Patterns on Surfaces*,
//! 2015). The energy is that of Ginzburg and Landau: `|ψ - advanced ψ|²` over links, plus `(1 - |ψ|²)²`, plus for three
//! waves a term that holds them in step. Strain spreads evenly until it is cheaper for a wave to pass through zero, and
//! that is one dislocation.

use std::f32::consts::TAU;

use glam::{Mat2, Vec2};
use rayon::prelude::*;

use super::frames::{self, Frames};
use super::grain::Grain;
use crate::error::Result;
use crate::geom::maths::{self, Planar, Real};
use crate::geom::site;
use crate::observer::{Observer, checkpoint};

/// Sweeps of descent with momentum, in which a strain spreads over about forty cells.
const SWEEPS: usize = 400;
const RATE: f32 = 0.5;
const MOMENTUM: f32 = 0.93;
/// The weight of the amplitude's term, at first and at last. While it is low, dislocations move freely.
const STIFFNESS: [f32; 2] = [0.12, 0.4];
/// The weight of the term that holds three waves in step, against that.
const IN_STEP: f32 = 0.5;
/// No amplitude moves by more than this in a sweep once they have settled.
const SETTLED: f32 = 2e-5;

type Waves = [Vec2; 3];

/// The waves at every node, in the regular coordinates of a cell with 4 or 6 `sides`.
pub struct Phases {
    sides: usize,
    waves: Vec<Waves>,
}

/// How a neighbour's waves are brought to a node.
struct Advance {
    from: usize,
    /// Which of its waves each is, and -1 in y for one that runs the other way.
    waves: [(u8, Vec2); 3],
    turns: Waves,
}

/// The wave vectors of the unit lattice with this many neighbours. Reversed, they are the rest of the star.
fn wave_vectors(sides: usize) -> Waves {
    let step = TAU / sides as f32;
    [0.0, 1.0, 2.0].map(|k| maths::direction((k + 1.0) * step - TAU / 4.0) * TAU / step.sine())
}

impl Phases {
    pub fn of(frames: &Frames, to_regular: Mat2, sides: usize, grain: Grain, observer: &dyn Observer) -> Result<Self> {
        let (vectors, count) = (wave_vectors(sides), sides / 2);
        let advances_to = |(node, links): (usize, &Vec<frames::Link>)| {
            let advance = |link: &frames::Link| {
                let offset = to_regular * link.offset / frames.scales[node].midpoint(frames.scales[link.to]);
                let shift = (-link.turns * (sides / frames.order) as i32).rem_euclid(sides as i32) as usize;
                let theirs = [0, 1, 2].map(|k| (k + shift) % sides);
                let waves = theirs.map(|k| ((k % count) as u8, Vec2::new(1.0, if k < count { 1.0 } else { -1.0 })));
                Advance { from: link.to, waves, turns: vectors.map(|vector| maths::direction(-vector.dot(offset))) }
            };
            links.iter().map(advance).collect()
        };
        let advances: Vec<Vec<Advance>> = frames.links.par_iter().enumerate().map(advances_to).collect();
        let mut phases = Self { sides, waves: vec![[Vec2::ZERO; 3]; advances.len()] };

        // As a crystal grows, each node falls in with those before it.
        frames::breadth_first(
            advances.len(),
            |node| advances[node].iter().map(|advance| advance.from),
            |node, _| {
                phases.waves[node] = phases.mean_round(&advances[node]).map(|wave| wave.normalize_or(Vec2::X));
            },
        );
        let mut last = phases.waves.clone();
        for sweep in 0..SWEEPS {
            let done = sweep as f32 / SWEEPS as f32;
            checkpoint(observer, "growing", 0.2 + 0.4 * done)?;
            let stiffness = (STIFFNESS[0] + (STIFFNESS[1] - STIFFNESS[0]) * done * done) * grain.stiffness();
            let step = |(node, last): (usize, &mut Waves)| {
                let (own, around) = (phases.waves[node], phases.mean_round(&advances[node]));
                let in_step =
                    [own[1].rotate(site::inverse(own[2])), own[0].rotate(own[2]), own[1].rotate(site::inverse(own[0]))];
                for k in 0..count {
                    let held =
                        if count == 3 { IN_STEP * (in_step[k] - own[k] * own[k].length_squared()) } else { Vec2::ZERO };
                    let force = around[k] - own[k] + stiffness * (own[k] * (1.0 - own[k].length_squared()) + held);
                    last[k] = (own[k] + RATE * force + MOMENTUM * (own[k] - last[k])).clamp_length_max(1.2);
                }
                last[0].distance_squared(own[0]).max(last[1].distance_squared(own[1]))
            };
            let moved = last.par_iter_mut().enumerate().with_min_len(1024).map(step).reduce(|| 0.0, f32::max);
            std::mem::swap(&mut phases.waves, &mut last);
            if moved < SETTLED * SETTLED {
                break;
            }
        }
        Ok(phases)
    }

    #[inline]
    fn mean_round(&self, advances: &[Advance]) -> Waves {
        let mut sum = [Vec2::ZERO; 3];
        for advance in advances {
            let theirs = &self.waves[advance.from];
            for ((sum, turn), (wave, way)) in sum.iter_mut().zip(advance.turns).zip(advance.waves) {
                *sum += turn.rotate(theirs[usize::from(wave)] * way);
            }
        }
        let share = (advances.len().max(1) as f32).recip();
        [sum[0] * share, sum[1] * share, sum[2] * share]
    }

    /// In regular coordinates: where each node lies from some point of the lattice.
    pub fn offsets(&self) -> Vec<Vec2> {
        let vectors = wave_vectors(self.sides);
        let from_phases = Mat2::from_cols(vectors[0], vectors[1]).transpose().inverse();
        let offset = |waves: &Waves| {
            // Three waves that are out of step each give up a third of that.
            let lag = if self.sides == 6 { waves[1].angle_up_to(waves[0].rotate(waves[2])) / 3.0 } else { 0.0 };
            from_phases * Vec2::new(waves[0].angle() - lag, waves[1].angle() + lag)
        };
        self.waves.par_iter().map(offset).map(|offset| if offset.is_finite() { offset } else { Vec2::ZERO }).collect()
    }
}

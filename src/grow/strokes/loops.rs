//! Plays a scribble's signal along a track, jumping at random between places where the pen moves alike.

use glam::{Vec2, Vec3};

use super::track::Track;
use crate::field::Fields;
use crate::geom::maths::Real;
use crate::geom::random::{Random, noise};
use crate::grow::arrangement::{SurfacePolyline, Vertex};
use crate::pattern::Signal;

/// The pen jumps about once in this many loops.
const LOOPS_PER_SPLICE: f32 = 1.5;
/// The mismatch at a splice fades to a third in this share of a loop.
const FADE: f32 = 0.25;

/// In gaps: how far a wandering pen strays from its track, and the distance over which it changes its mind.
const STRAY: f32 = 0.55;
const MEANDER: f32 = 0.8;

pub fn polyline(
    signal: &Signal,
    gap: f32,
    track: &Track,
    fields: &Fields,
    rank: f32,
    mut random: Random,
) -> SurfacePolyline {
    let (own_seed, mut gaps_gone) = (random.bits(), 0.0);
    let period = signal.period as f32;
    let (mut at, mut mismatch) = (random.below(signal.steps.len()), Vec2::ZERO);
    let (mut vertices, mut distance, colour) = (Vec::new(), 0.0, signal.steps[at].colour);
    // A pen that barely advances must still come to the end.
    let least_advance = 0.1 * signal.steps.iter().map(|step| step.advance).sum::<f32>() / signal.steps.len() as f32;
    while distance < track.length() {
        let is_last_in_row = signal.rows.iter().any(|row| row.end == at + 1);
        if is_last_in_row || random.unit() * LOOPS_PER_SPLICE * period < 1.0 {
            let step = &signal.steps[at];
            at = step.splices[random.below(step.splices.len())];
            mismatch += step.offset - signal.steps[at].offset;
        }
        let (step, openness) = (&signal.steps[at], track.openness(distance));
        // Loops keep their size while their rows close up, until they would blur the tone.
        let mut offset = (step.offset + mismatch) * openness.min(1.0).sqrt();
        if signal.wanders {
            let [ahead, aside] = [0.0, 1.0].map(|lane| noise(Vec3::new(gaps_gone / MEANDER, lane, 0.0), own_seed));
            offset += Vec2::new(ahead / 2.0, aside) * STRAY * gap * openness.min(1.5);
        }
        let site = track.site(distance, offset);
        gaps_gone += step.advance.max(least_advance) / gap;
        vertices.push(Vertex::new(site, step.width, fields.at(&site)));
        distance += step.advance.max(least_advance) * openness;
        mismatch *= (-1.0 / (FADE * period)).exponential();
        at += 1;
    }
    SurfacePolyline { vertices, colour, rank }
}

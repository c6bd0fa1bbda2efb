//! Grows lines that run side by side, as evenly spaced streamlines of the direction field.
//!
//! `tracer.rs` places the streamlines, `evening.rs` centres each between its neighbours, and `sequence.rs` says which
//! line of the sample each one carries. Here they are given that line's width, colour and sway.

mod evening;
mod sequence;
mod tracer;

use glam::Vec2;
use rayon::prelude::*;

use self::tracer::{Streamline, Tracer};
use super::arrangement::{Arrangement, Knot, Strand};
use super::task::{Effort, Task};
use crate::error::Result;
use crate::field::Shading;

/// A line that sways has this many knots for each step of its streamline.
const KNOTS_PER_STEP: u8 = 3;

pub fn grow(task: Task) -> Result<(Arrangement, Effort)> {
    let mut strands = Vec::new();
    for ruling in task.pattern.linework.iter().flat_map(|linework| &linework.rulings) {
        let mut tracer = Tracer::new(ruling, task.ground, task.measure, task.options.seed);
        let mut streamlines = tracer.cover(task.observer)?;
        let rooms = evening::even_out(&mut tracer, &mut streamlines);
        strands.par_extend(
            streamlines.par_iter().zip(&rooms).map(|(streamline, rooms)| strand(&tracer, streamline, rooms)),
        );
    }
    Ok((Arrangement { placements: Vec::new(), strands }, Effort::default()))
}

/// `streamline` drawn as its line of the sample. `rooms` are those on either side of each of its points.
fn strand(tracer: &Tracer, streamline: &Streamline, rooms: &[[f32; 2]]) -> Strand {
    let (ground, direction) = (tracer.ground, tracer.sequence.ruling.direction);
    let carried = tracer.sequence.at(streamline.ordinal);
    let parts = if carried.line.is_straight() { 1 } else { KNOTS_PER_STEP };
    let mut knots = Vec::new();
    for (k, (&(spot, along), room)) in streamline.points.iter().zip(rooms).enumerate() {
        // Where weight shows the tone, a line with more room must be that much wider to show the same.
        let swell = if ground.fields.shading == Shading::Weight { room[0].midpoint(room[1]) } else { 1.0 };
        for part in 0..if k + 1 == rooms.len() { 1 } else { parts } {
            let ahead = tracer.step * f32::from(part) / f32::from(parts);
            let sway =
                carried.line.sway(along + ahead + tracer.sequence.drift(along + ahead, tracer.step) - carried.shift);
            let offset = direction * ahead + direction.perp() * sway;
            let site = if offset == Vec2::ZERO { spot.site } else { ground.slide(&spot, offset).site };
            knots.push(Knot::new(site, carried.line.width * swell, ground.fields.at(&site)));
        }
    }
    if streamline.closed {
        knots.push(knots[0]);
    }
    Strand { knots, colour: carried.line.colour, rank: rank(streamline.ordinal) }
}

/// Reversing the bits of a line's number (van der Corput's sequence) leaves every share of the lines evenly spread.
pub fn rank(ordinal: i64) -> f32 {
    /// No rank is lower than this, so that highlights are bare of even the first line.
    const LOWEST: f32 = 0.02;
    (f32::from((ordinal as u16).reverse_bits()) + 0.5) / 65_536.0 * (1.0 - LOWEST) + LOWEST
}

#[cfg(test)]
mod tests;

//! Lines that run right across their sample: each streamline takes one's width, colour and sway.

use glam::Vec2;
use rayon::prelude::*;

use super::lanes::Lanes;
use super::sequence::Sequence;
use super::streamlines;
use super::tracer::Streamline;
use crate::error::Result;
use crate::field::{Fields, Lines, Shading};
use crate::geom::stats;
use crate::grow::arrangement::{SurfacePolyline, Vertex};
use crate::grow::domain::Ground;
use crate::grow::measure::Measure;
use crate::grow::task::Task;
use crate::pattern::Ruling;

/// A line that sways has this many vertices for each step of its streamline.
const VERTICES_PER_STEP: u8 = 3;

pub fn grow(ruling: &Ruling, task: Task) -> Result<Vec<SurfacePolyline>> {
    let sequence = Sequence::new(ruling, task.options.seed);
    let lanes = Lanes::of_ruling(&sequence);
    let width = stats::mean(ruling.lines.iter().map(|line| line.width));
    let lines = Some(Lines { direction: ruling.direction, width, gap: lanes.mean_gap, is_straight: true });
    let fields = Fields { lines, ..task.ground.fields.clone() };
    let ground = Ground { fields: &fields, ..task.ground };
    let measure = Measure::of(ground);
    let is_straight = ruling.lines.iter().all(|line| line.is_straight()) && fields.pen.is_some();
    let lanes = if is_straight { lanes.hastened(width, measure.usual_scale / fields.scale) } else { lanes };
    let (streamlines, rooms) = streamlines::cover(&lanes, Task { ground, measure, ..task }, task.options.seed)?;
    Ok(streamlines
        .par_iter()
        .zip(&rooms)
        .map(|(streamline, rooms)| polyline(ground, (&sequence, &lanes), streamline, rooms))
        .collect())
}

/// `streamline` drawn as its line of the sample. `rooms` are those on either side of each of its points.
fn polyline(
    ground: Ground,
    (sequence, lanes): (&Sequence, &Lanes),
    streamline: &Streamline,
    rooms: &[[f32; 2]],
) -> SurfacePolyline {
    let (direction, carried) = (sequence.ruling.direction, sequence.at(streamline.ordinal));
    let parts = if carried.line.is_straight() { 1 } else { VERTICES_PER_STEP };
    let mut vertices = Vec::new();
    for (k, (&(spot, along), room)) in streamline.points.iter().zip(rooms).enumerate() {
        // Where weight shows the tone, a line with more room must be that much wider to show the same.
        let swell = if ground.fields.shown_by() == Shading::Weight { room[0].midpoint(room[1]) } else { 1.0 };
        let onward = streamline.points.get(k + 1).map_or(0.0, |next| next.1 - along);
        for part in 0..if k + 1 == rooms.len() { 1 } else { parts } {
            let ahead = onward * f32::from(part) / f32::from(parts);
            let sway = carried.line.sway(along + ahead + sequence.drift(along + ahead, lanes.step) - carried.shift);
            let offset = direction * ahead + direction.perp() * sway;
            let site = if offset == Vec2::ZERO { spot.site } else { ground.slide(&spot, offset).site };
            vertices.push(Vertex::new(site, carried.line.width * swell, ground.fields.at(&site)));
        }
    }
    if streamline.closed {
        vertices.push(vertices[0]);
    }
    SurfacePolyline { vertices, colour: carried.line.colour, rank: streamline.rank }
}

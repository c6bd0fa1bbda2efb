//! Moves every streamline towards the middle of its room, which shares the gap where one ends among its neighbours.
//!
//! It is diffusion across the lines, by Jacobi steps. Neighbours are found once, and the points walk only at the end. A room
//! is measured as a share of the sample's gap there, so the sample's own uneven spacing is kept.

use glam::Vec2;
use rayon::prelude::*;

use super::tracer::{Streamline, Tracer};
use crate::grow::domain::Spot;

/// So many steps spread a gap over two or three lines each way.
const PASSES: usize = 10;
/// The share of the difference in its rooms by which a point moves. At a half, neighbours would oscillate.
const RATE: f32 = 0.36;
/// In gaps: a shorter move than this is not made.
const EVEN: f32 = 0.004;
/// Rooms are measured once in this many of the usual steps.
const STRIDE: f32 = 4.0;
/// The weights with which those along a line are averaged, so that it bends gently round the end of another. A plain mean
/// would turn some ripples upside down, and each pass would then deepen them into kinks.
const SMOOTHING: [f32; 5] = [0.07, 0.25, 0.36, 0.25, 0.07];
/// In gaps: a line nearer than the first is the same one come round again, and one past the second is no neighbour.
const ROOMS: [f32; 2] = [0.2, 2.0];

/// The line on one side of a station.
#[derive(Clone, Copy)]
struct Beside {
    station: u32,
    room: f32,
    /// By how much that grows for each unit of the domain that this line moves, and that the other does.
    rates: [f32; 2],
}

/// The places along one line at which its rooms are measured.
struct Stations {
    first: usize,
    besides: Vec<[Option<Beside>; 2]>,
    /// In domain units: one gap at each.
    gaps: Vec<f32>,
    is_closed: bool,
}

/// Evens out `streamlines`, which `tracer` has recorded in their order. Returns the room on either side of each of their points.
pub fn even_out(tracer: &Tracer, streamlines: &mut [Streamline]) -> Vec<Vec<[f32; 2]>> {
    let stride = (STRIDE / tracer.lanes.stride()).ceil() as usize;
    let (mut station_of, mut firsts, mut count) = (Vec::with_capacity(tracer.spots.len()), Vec::new(), 0);
    for streamline in &*streamlines {
        firsts.push((station_of.len(), count));
        station_of.extend((0..streamline.points.len()).map(|k| (count + k / stride) as u32));
        count += streamline.points.len().div_ceil(stride);
    }
    let stations_of = |(streamline, (first_point, first)): (&Streamline, (usize, usize))| {
        let gaps = [streamline.ordinal - 1, streamline.ordinal].map(|ordinal| tracer.lanes.gap(ordinal));
        let last = streamline.points.len() - 1;
        let points = || (0..=last).step_by(stride).map(|k| first_point + (k + stride / 2).min(last));
        Stations {
            first,
            besides: points().map(|id| besides(tracer, id, gaps, &station_of)).collect(),
            gaps: points().map(|id| gaps[0].min(gaps[1]) * tracer.spots[id].spacing_scale).collect(),
            is_closed: streamline.closed,
        }
    };
    let lines: Vec<Stations> = streamlines.par_iter().zip(firsts).map(stations_of).collect();

    let mut moves = vec![0.0; count];
    for _ in 0..PASSES {
        let moved = |line: &Stations| -> Vec<f32> {
            let so_far = moves[line.first..].iter().zip(&line.gaps).zip(line.rooms(&moves));
            so_far.map(|((moved, gap), [left, right])| moved + (right - left) * RATE * gap).collect()
        };
        moves = lines.par_iter().map(moved).collect::<Vec<_>>().concat();
    }
    let walk = |(streamline, line): (&mut Streamline, &Stations)| {
        let (rooms, own) = (line.rooms(&moves), &moves[line.first..][..line.gaps.len()]);
        let at_point = |(k, (spot, _)): (usize, &mut (Spot, f32))| {
            // Counted from one station before the first.
            let place = (k + stride - stride / 2) as f32 / stride as f32;
            let [before, after] = [-1, 0].map(|step| line.station(place as isize + step));
            let blend = |before: f32, after: f32| before + (after - before) * (place - place as usize as f32);
            let distance = blend(own[before], own[after]);
            if distance.abs() > EVEN * line.gaps[before] {
                tracer.ground.nudge(spot, tracer.lanes.direction.perp() * distance);
            }
            [0, 1].map(|side| blend(rooms[before][side], rooms[after][side]))
        };
        streamline.points.iter_mut().enumerate().map(at_point).collect()
    };
    streamlines.par_iter_mut().zip(&lines).map(walk).collect()
}

impl Stations {
    /// The one that `number` stands for, which may be past an end.
    fn station(&self, number: isize) -> usize {
        let count = self.gaps.len() as isize;
        (if self.is_closed { number.rem_euclid(count) } else { number.clamp(0, count - 1) }) as usize
    }

    /// The room on either side of each, once all stations have made their `moves`.
    fn rooms(&self, moves: &[f32]) -> Vec<[f32; 2]> {
        let rooms_at = |(besides, own): (&[Option<Beside>; 2], &f32)| {
            let room =
                |beside: Beside| beside.room + beside.rates[0] * own + beside.rates[1] * moves[beside.station as usize];
            let [left, right] = besides.map(|beside| beside.map(room));
            // Beside a border, the one room that is known stands for both.
            [left.or(right), right.or(left)].map(|room| room.unwrap_or(1.0))
        };
        let rooms: Vec<[f32; 2]> = self.besides.iter().zip(&moves[self.first..]).map(rooms_at).collect();
        let mean = |k: isize, side: usize| {
            (k - 2..).zip(SMOOTHING).map(|(near, weight)| weight * rooms[self.station(near)][side]).sum()
        };
        (0..rooms.len() as isize).map(|k| [mean(k, 0), mean(k, 1)]).collect()
    }
}

/// The lines on either side of the tracer's point `id`, from which it should be these `gaps` away.
fn besides(tracer: &Tracer, id: usize, gaps: [f32; 2], station_of: &[u32]) -> [Option<Beside>; 2] {
    /// Points this near in number are on the line itself.
    const OWN_POINTS: usize = 4;
    /// In steps: a point this near to level with another is beside it. Every neighbouring line has one.
    const LEVEL: f32 = 0.6;
    let (spot, across, mut found) = (&tracer.spots[id], tracer.lanes.direction.perp(), [None::<Beside>; 2]);
    let reach = Vec2::new(1.85 * gaps[0].max(gaps[1]), LEVEL * tracer.lanes.step).length();
    tracer.grid.within(spot.site.position, reach * spot.spacing_scale, |number, delta| {
        let other = &tracer.spots[number as usize];
        if (number as usize).abs_diff(id) > OWN_POINTS
            && let Some(pose) = spot.sees(other, delta, gaps[0] / 2.0)
            && pose.offset.perp_dot(across).abs() < LEVEL * tracer.lanes.step
        {
            let aside = pose.offset.dot(across);
            let side = usize::from(aside > 0.0);
            let room = aside.abs() / gaps[side];
            if room > ROOMS[0] && room < found[side].map_or(ROOMS[1], |nearest| nearest.room) {
                let rate = aside.signum() / (gaps[side] * spot.spacing_scale.midpoint(other.spacing_scale));
                found[side] =
                    Some(Beside { station: station_of[number as usize], room, rates: [-rate, rate * pose.turn.x] });
            }
        }
    });
    found
}

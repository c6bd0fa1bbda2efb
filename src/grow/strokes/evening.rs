//! Moves every streamline towards the middle of its room, which shares the gap where one ends among its neighbours.
//!
//! It is diffusion across the lines, by Jacobi steps. A room is measured as a share of the sample's gap there, so the
//! sample's own uneven spacing is kept.

use rayon::prelude::*;

use super::tracer::{Streamline, Tracer};

/// Rooms are measured this often, with a move between each two. That spreads a gap over two or three lines each way.
const PASSES: usize = 7;
/// The share of the difference in its rooms by which a point moves. At a half, neighbours would oscillate.
const RATE: f32 = 0.36;
/// Rooms that differ by less than this are even.
const EVEN: f32 = 0.01;
/// Rooms are averaged over this many points each way, so that a line bends gently round the end of another.
const SMOOTHING: isize = 8;
/// Rooms are measured at one point in this many, which that averaging hides.
const STRIDE: usize = 4;
/// In gaps: a line nearer than the first is the same one come round again, and one past the second is no neighbour.
const ROOMS: [f32; 2] = [0.2, 2.0];

/// Evens out `streamlines`, and returns the room on either side of each of their points as it then is.
pub fn even_out(tracer: &mut Tracer, streamlines: &mut [Streamline]) -> Vec<Vec<[f32; 2]>> {
    let mut rooms = all_rooms(tracer, streamlines);
    for _ in 1..PASSES {
        if rooms.iter().flatten().all(|[left, right]| (left - right).abs() < EVEN) {
            break;
        }
        streamlines.par_iter_mut().zip(&rooms).for_each(|(streamline, rooms)| {
            let across = tracer.lanes.direction.perp() * tracer.lanes.room(streamline.ordinal);
            for ((spot, _), [left, right]) in streamline.points.iter_mut().zip(rooms) {
                *spot = tracer.ground.ease(spot, across * (right - left) * RATE);
            }
        });
        tracer.clear();
        streamlines.iter().for_each(|streamline| tracer.record(streamline));
        rooms = all_rooms(tracer, streamlines);
    }
    rooms
}

/// `tracer` must have recorded the `streamlines` in their order.
fn all_rooms(tracer: &Tracer, streamlines: &[Streamline]) -> Vec<Vec<[f32; 2]>> {
    let lengths = streamlines.iter().map(|streamline| streamline.points.len());
    let firsts: Vec<usize> = lengths.scan(0, |first, length| Some(std::mem::replace(first, *first + length))).collect();
    let along = |(streamline, first): (&Streamline, usize)| {
        let gaps = [streamline.ordinal - 1, streamline.ordinal].map(|ordinal| tracer.lanes.gap(ordinal));
        let count = streamline.points.len();
        let stride = (STRIDE as f32 / tracer.lanes.stride()).ceil() as usize;
        let measured =
            (0..count).step_by(stride).map(|k| rooms_at(tracer, first + (k + stride / 2).min(count - 1), gaps));
        let rooms: Vec<[f32; 2]> = measured.flat_map(|rooms| std::iter::repeat_n(rooms, stride)).take(count).collect();
        smoothed(&rooms, streamline.closed, (SMOOTHING as f32 / tracer.lanes.stride()).ceil() as isize)
    };
    streamlines.par_iter().zip(firsts).map(along).collect()
}

/// The room on either side of the tracer's point `id`, as shares of `gaps`.
fn rooms_at(tracer: &Tracer, id: usize, gaps: [f32; 2]) -> [f32; 2] {
    /// Points this near in number are on the line itself.
    const OWN_POINTS: usize = 4;
    /// In steps: a point this near to level with another is beside it. Every neighbouring line has one.
    const LEVEL: f32 = 0.6;
    let (spot, across, mut rooms) = (&tracer.spots[id], tracer.lanes.direction.perp(), [f32::MAX; 2]);
    tracer.grid.within(spot.site.position, 1.9 * gaps[0].max(gaps[1]) * spot.spacing_scale, |other, delta| {
        if (other as usize).abs_diff(id) > OWN_POINTS
            && let Some(pose) = spot.sees(&tracer.spots[other as usize], delta, gaps[0] / 2.0)
            && pose.offset.perp_dot(across).abs() < LEVEL * tracer.lanes.step
        {
            let aside = pose.offset.dot(across);
            let side = usize::from(aside > 0.0);
            let room = aside.abs() / gaps[side];
            if room > ROOMS[0] {
                rooms[side] = rooms[side].min(room);
            }
        }
    });
    // Beside a border, the one room that is known stands for both.
    let known = Some(rooms[0].min(rooms[1])).filter(|&room| room < ROOMS[1]).unwrap_or(1.0);
    rooms.map(|room| if room < ROOMS[1] { room } else { known })
}

fn smoothed(rooms: &[[f32; 2]], closed: bool, reach: isize) -> Vec<[f32; 2]> {
    let count = rooms.len() as isize;
    let at = |k: isize| rooms[if closed { k.rem_euclid(count) } else { k.clamp(0, count - 1) } as usize];
    // A plain mean would turn some ripples upside down, and each pass would then deepen them into kinks.
    let weight = |step: isize| (reach + 1 - step.abs()) as f32 / ((reach + 1) * (reach + 1)) as f32;
    let mean = |k: isize, side: usize| (-reach..=reach).map(|step| weight(step) * at(k + step)[side]).sum();
    (0..count).map(|k| [mean(k, 0), mean(k, 1)]).collect()
}

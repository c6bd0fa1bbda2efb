//! Evenly spaced streamlines, by the method of Jobard and Lefer, *Creating Evenly-Spaced Streamlines of Arbitrary
//! Density* (1997), on a surface.
//!
//! A streamline is extended both ways along the field until it comes within a test distance of another. New ones are
//! seeded one gap to either side of each finished one, in the order of a queue. So lines end only where the surface
//! or the tone crowds them. Here the gap is the sample's own at each line, and follows the spacing scale.

use std::collections::VecDeque;

use glam::{Vec2, Vec3};

use super::lanes::Lanes;
use super::rank::rank;
use crate::error::Result;
use crate::field::Tone;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::grow::domain::{Ground, Spot};
use crate::grow::measure::Measure;
use crate::observer::{Observer, checkpoint};

/// In gaps: how near another line one may start, and how near it may come. The paper tests at a half.
const START: f32 = 0.78;
const STOP: f32 = 0.56;
/// Under a tone, each end has its own test, up to this much more or less. With one for all, every other line would end
/// at the same darkness, and the tone would go in steps.
const RAGGED_STOP: f32 = 0.14;

/// A line ends where the field turns more in one step than this (a cosine; 32 degrees), as it does at a singularity.
const SHARPEST_TURN: f32 = 0.85;
/// Bounds a line that winds round a surface without ever meeting itself.
const MOST_STEPS: i32 = 1 << 20;

/// One line, before its sway is added.
pub struct Streamline {
    /// Each with its distance along the ruling.
    pub points: Vec<(Spot, f32)>,
    /// Counts lines across the ruling from the first.
    pub ordinal: i64,
    /// It is drawn where more than this share is kept.
    pub rank: f32,
    pub closed: bool,
}

/// Traces the streamlines of one family, and knows where those so far lie.
pub struct Tracer<'a> {
    pub ground: Ground<'a>,
    pub lanes: &'a Lanes<'a>,
    /// The points of the streamlines so far, which `spots` holds in full.
    pub grid: Grid,
    pub spots: Vec<Spot>,
    measure: Measure,
    seed: u64,
}

/// The streamline that is being traced. Its points are recorded as they come, after those of the finished lines.
struct Trail {
    streamline: Streamline,
    /// The tracer's number for its start.
    first: usize,
    /// For each point from there, its signed count of steps from the start.
    steps: Vec<i32>,
    room: f32,
}

/// What a line finds at its next point.
enum Ahead {
    Room,
    Line,
    /// Its own start, this far to one side.
    Start(f32),
}

impl<'a> Tracer<'a> {
    pub fn new(lanes: &'a Lanes<'a>, ground: Ground<'a>, measure: Measure, seed: u64) -> Self {
        let mut tracer = Self { ground, lanes, grid: Grid::new(1.0, None), spots: Vec::new(), measure, seed };
        tracer.clear();
        tracer
    }

    /// Forgets every streamline.
    pub fn clear(&mut self) {
        /// In gaps and steps together: most searches then look in one or two cells each way.
        const CELL: f32 = 2.5;
        self.grid = Grid::new(
            CELL * (self.lanes.mean_gap + self.lanes.step) * self.measure.usual_scale,
            self.ground.domain.period(),
        );
        self.spots.clear();
    }

    /// Makes later streamlines keep clear of `streamline`.
    pub fn record(&mut self, streamline: &Streamline) {
        streamline.points.iter().for_each(|&(spot, _)| self.push(spot));
    }

    fn push(&mut self, spot: Spot) {
        self.grid.insert(spot.site.position, self.spots.len() as u32);
        self.spots.push(spot);
    }

    /// Streamlines over the whole ground. Seeding starts again at random probes, for what no neighbour leads to.
    pub fn cover(&mut self, observer: &dyn Observer) -> Result<Vec<Streamline>> {
        /// In gaps: the distance between probes, which finds any bare place that a line would fit.
        const PROBE_SPACING: f32 = 4.0;
        /// In a close view most probes miss the picture. Past this many, lines must find their own way over it.
        const MOST_PROBES: usize = 2_000_000;
        let probes = self.measure.area / self.measure.reached / f64::from(PROBE_SPACING * self.lanes.mean_gap).powi(2);
        let probes = (probes as usize).min(MOST_PROBES) + 16;

        let mut finished = Vec::new();
        for probe in Random::keyed(self.seed, 0).order(probes) {
            let site = self.ground.domain.probe(probe as usize, probes);
            let Some(spot) = self.ground.fields.reaches(&site).then(|| self.ground.spot(site)) else { continue };
            if self.line_near(&spot, 1.1 * self.lanes.widest_gap).is_some() {
                continue;
            }
            // On ground too small for a line of the usual length, a short one is better than none.
            let shortest = if finished.is_empty() { 1.0 } else { self.lanes.shortest };
            let mut queue = VecDeque::from_iter(self.trace(spot, 0.0, 0, shortest));

            while let Some(streamline) = queue.pop_front() {
                let covered = self.spots.len() as f64 * f64::from(self.lanes.mean_gap * self.lanes.step);
                checkpoint(observer, "growing", (covered / self.measure.area) as f32)?;
                self.seed_beside(&streamline, &mut queue);
                finished.push(streamline);
            }
        }
        Ok(finished)
    }

    /// Traces every streamline that can start one gap to either side of `streamline`.
    fn seed_beside(&mut self, streamline: &Streamline, queue: &mut VecDeque<Streamline>) {
        /// In gaps: the distance between seeds.
        const APART: f32 = 2.0;
        /// In gaps: a place that looks this near to a line is too near, whatever the surface does on the way.
        const PLAINLY_TAKEN: f32 = 0.55;
        let (count, across) = (streamline.points.len(), self.lanes.direction.perp());
        let stride = ((APART * self.lanes.mean_gap / self.lanes.step) as usize).clamp(1, 2);
        for side in [1_i64, -1] {
            let (gap, room) =
                (self.lanes.gap(streamline.ordinal + side.min(0)), self.lanes.room(streamline.ordinal + side));
            let mut last_met = 0_usize;
            // Starting from the middle makes the longest lines first.
            for k in (0..count).step_by(stride).map(|k| (k + count / 2) % count) {
                let ((spot, along), offset) = (streamline.points[k], across * gap * side as f32);
                // Nearly every seed falls on a line, and mostly on the same one as the last did.
                let mut guess = spot;
                guess.site.position += spot.site.tangent(offset * spot.spacing_scale);
                let mut likely = last_met.saturating_sub(stride + 1)..self.spots.len().min(last_met + stride + 2);
                let is_there = |&id: &usize| {
                    let delta = self.spots[id].site.position - guess.site.position;
                    delta.length() < self.reach(&guess, PLAINLY_TAKEN * room)
                        && self.is_within(&guess, (id, delta), PLAINLY_TAKEN * room)
                };
                if let Some(id) = likely.find(is_there).or_else(|| self.line_near(&guess, PLAINLY_TAKEN * room)) {
                    last_met = id;
                } else if let Some((start, _)) = self.ground.step(&spot, offset) {
                    queue.extend(self.trace(start, along, streamline.ordinal + side, self.lanes.shortest));
                }
            }
        }
    }

    /// Each point stands for this much of its line each way, so that with long steps none can slip between two of another's.
    fn stretch(&self) -> f32 {
        (self.lanes.step - self.lanes.step / self.lanes.stride()) / 2.0
    }

    /// In domain units: how far from `spot` a point may be whose line is within `distance`.
    fn reach(&self, spot: &Spot, distance: f32) -> f32 {
        (distance + self.stretch()) * spot.spacing_scale
    }

    /// Whether the line through point `id`, which is `delta` away and within reach, is within `distance` of `spot`.
    #[inline]
    fn is_within(&self, spot: &Spot, (id, delta): (usize, Vec3), distance: f32) -> bool {
        let stretch = self.stretch();
        spot.sees(&self.spots[id], delta, distance / 2.0).is_some_and(|pose| {
            let along = pose.turn.rotate(self.lanes.direction);
            let nearest = pose.offset - along * along.dot(pose.offset).clamp(-stretch, stretch);
            // Each bundle runs right up to its border, whatever is beyond it.
            (stretch == 0.0 || nearest.length_squared() < distance * distance)
                && self.ground.fields.share_bundle(&spot.site, &self.spots[id].site)
        })
    }

    /// A point whose line is within `distance` of `spot`.
    fn line_near(&self, spot: &Spot, distance: f32) -> Option<usize> {
        let mut found = None;
        self.grid.any(spot.site.position, self.reach(spot, distance), |id, delta| {
            found = Some(id as usize).filter(|&id| self.is_within(spot, (id, delta), distance));
            found.is_some()
        });
        found
    }

    /// Records the streamline through `start`, if there is room for one that is `shortest` gaps long.
    fn trace(&mut self, start: Spot, along: f32, ordinal: i64, shortest: f32) -> Option<Streamline> {
        let room = self.lanes.room(ordinal);
        if self.line_near(&start, START * room).is_some() || !self.ground.fields.reaches(&start.site) {
            return None;
        }
        let streamline = Streamline { points: vec![(start, along)], ordinal, rank: rank(ordinal), closed: false };
        let mut trail = Trail { streamline, first: self.spots.len(), steps: vec![0], room };
        self.push(start);
        for way in [1, -1] {
            if !trail.streamline.closed {
                self.extend(&mut trail, (start, along), way);
            }
            trail.streamline.points.reverse();
        }
        // They are recorded again in their order along the line.
        self.spots.drain(trail.first..).for_each(|spot| self.grid.take_back(spot.site.position));
        let Streamline { points, closed, .. } = &trail.streamline;
        let length = (points[points.len() - 1].1 - points[0].1).abs() + self.lanes.step / self.lanes.stride();
        (*closed || length >= shortest * room).then_some(trail.streamline).inspect(|streamline| self.record(streamline))
    }

    /// Adds points from `start`, with the field or against it as `way` is 1 or -1, until the line ends or closes.
    fn extend(&mut self, trail: &mut Trail, (start, mut along): (Spot, f32), way: i32) {
        let (mut spot, mut turn) = (start, Vec2::X);
        let is_toned = self.ground.fields.pen.is_some()
            || (!matches!(self.ground.fields.tone, Tone::Even) && !self.ground.fields.is_even());
        let mut random = Random::keyed(self.seed ^ way as u64, trail.first as u64);
        let stop = STOP + if is_toned { random.between(-RAGGED_STOP, RAGGED_STOP) } else { 0.0 };
        // A long step that fails is tried again shorter, so that the line ends where it would have with the usual ones.
        let (mut share, least_share) = (1.0_f32, 0.75 / self.lanes.stride());
        for steps in (1..=MOST_STEPS).map(|steps| steps * way) {
            // Aiming half of the last step's turn further makes the integration second order.
            let heading = Vec2::X.lerp(turn, share / 2.0).normalize_or(Vec2::X).rotate(self.lanes.direction);
            let length = self.lanes.step * share * way as f32;
            let stepped = self.ground.step(&spot, heading * length);
            let stepped = stepped.filter(|(next, turn)| {
                turn.x > SHARPEST_TURN
                    && self.ground.fields.reaches(&next.site)
                    && self.ground.fields.share_bundle(&spot.site, &next.site)
            });
            match stepped.map(|(next, turn)| (next, turn, self.ahead(trail, &next, steps, stop * trail.room))) {
                Some((next, _, Ahead::Start(miss))) => {
                    trail.streamline.points.push((next, along + length));
                    return self.close(&mut trail.streamline, miss);
                }
                Some((next, turned, Ahead::Room)) if !self.is_circling(trail, &next, steps) => {
                    (spot, turn, along) = (next, turned, along + length);
                    self.push(spot);
                    trail.steps.push(steps);
                    trail.streamline.points.push((spot, along));
                    if share == 1.0 {
                        continue;
                    }
                }
                _ => {}
            }
            share /= 2.0;
            if share < least_share {
                return;
            }
        }
    }

    /// What is at `spot`, which is `steps` from the start of `trail`. Another line must be `clear` of it.
    fn ahead(&self, trail: &Trail, spot: &Spot, steps: i32, clear: f32) -> Ahead {
        /// In gaps, or in steps if those are longer: points nearer than this along the line are its own neighbours.
        const JUST_BEHIND: f32 = 3.0;
        /// A line closes if it comes back to its start within this many gaps to one side, and this cosine of its heading.
        const CLOSING_MISS: f32 = 0.7;
        const CLOSING_TURN: f32 = 0.8;
        let (step, room) = (self.lanes.step, trail.room);
        let is_behind = |earlier: i32| (steps - earlier).abs() as f32 <= JUST_BEHIND * (room / step).max(1.0);
        let (mut meets_itself, mut meets_another) = (false, false);
        self.grid.within(spot.site.position, self.reach(spot, clear), |id, delta| {
            let (id, own) = (id as usize, (id as usize).checked_sub(trail.first));
            if !own.is_some_and(|own| is_behind(trail.steps[own])) && self.is_within(spot, (id, delta), clear) {
                *(if own.is_some() { &mut meets_itself } else { &mut meets_another }) = true;
            }
        });
        // The start is looked for farther than a step, so that it cannot be stepped over.
        let start = &self.spots[trail.first];
        let delta = self.ground.domain.between(spot.site.position, start.site.position);
        let is_near = steps > 0 && !is_behind(0) && delta.length() < (STOP * room).max(1.1 * step) * spot.spacing_scale;
        let pose =
            is_near.then(|| spot.sees(start, delta, room / 2.0)).flatten().filter(|pose| pose.turn.x > CLOSING_TURN);
        match pose.map(|pose| self.lanes.direction.perp_dot(pose.offset)) {
            Some(miss) if miss.abs() < CLOSING_MISS * room && !meets_another => Ahead::Start(miss),
            _ if meets_itself || meets_another => Ahead::Line,
            _ => Ahead::Room,
        }
    }

    /// Whether the line has been round and round near `spot` without seeing itself, as on a crumpled scrap of a model.
    fn is_circling(&self, trail: &Trail, spot: &Spot, steps: i32) -> bool {
        /// It is asked once in this many steps; and so many points within a step of one place are many rounds.
        const INTERVAL: i32 = 64;
        const CROWD: usize = 48;
        let (mut count, radius) = (0, self.lanes.step * spot.spacing_scale);
        if steps % INTERVAL == 0 {
            self.grid.within(spot.site.position, radius, |id, _| count += usize::from(id as usize >= trail.first));
        }
        count > CROWD
    }

    /// Makes a ring of a line that has come round to within `miss` of its start, spreading that along it.
    fn close(&self, streamline: &mut Streamline, miss: f32) {
        let (count, across) = (streamline.points.len() as f32, self.lanes.direction.perp());
        for (k, (spot, _)) in streamline.points.iter_mut().enumerate() {
            *spot = self.ground.slide(spot, across * miss * k as f32 / count);
        }
        streamline.closed = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{DirectionField, Fields};
    use crate::geom::site::Site;
    use crate::grow::domain::Plane;

    fn spot(x: f32) -> Spot {
        Spot { site: Site::on_page(Vec2::new(x, 0.0)), spacing_scale: 1.0 }
    }

    /// Whether a line with gaps of 1, which has been at `places`, must end at `next`; and whether it is circling there.
    fn verdict(places: &[f32], next: f32, steps: i32) -> (bool, bool) {
        let page = Plane { low: Vec2::ZERO, size: Vec2::splat(100.0), wraps: false };
        let ground = Ground { domain: &page, fields: &Fields::even(None, &DirectionField::Upright, 1.0) };
        let lanes = Lanes::new(Vec2::X, &[1.0], Box::new(|_| 1.0));
        let mut tracer = Tracer::new(&lanes, ground, Measure::of(ground), 1);
        places.iter().for_each(|&x| tracer.push(spot(x)));
        let streamline = Streamline { points: Vec::new(), ordinal: 0, rank: 0.0, closed: false };
        let trail = Trail { streamline, first: 0, steps: (0..places.len() as i32).collect(), room: 1.0 };
        let ahead = tracer.ahead(&trail, &spot(next), steps, STOP);
        (!matches!(ahead, Ahead::Room), tracer.is_circling(&trail, &spot(next), steps))
    }

    /// Round a thin leg, a line that missed this went on for a million steps.
    #[test]
    fn a_line_meets_itself_though_a_farther_point_of_it_is_found_first() {
        assert!(verdict(&[30.0, 10.6, 10.1], 10.0, 100).0 && !verdict(&[30.0, 10.6], 10.0, 100).0);
    }

    #[test]
    fn a_line_that_keeps_coming_back_is_circling_and_one_that_goes_on_is_not() {
        let onward: Vec<f32> = (0..64_u8).map(f32::from).collect();
        assert!(verdict(&[10.0; 64], 10.0, 64).1 && !verdict(&onward, 63.0, 64).1);
    }
}

//! Evenly spaced streamlines, by the method of Jobard and Lefer, *Creating Evenly-Spaced Streamlines of Arbitrary
//! Density* (1997), on a surface.
//!
//! A streamline is extended both ways along the field until it comes within a test distance of another. New ones are
//! seeded one gap to either side of each finished one, in the order of a queue. So lines end only where the surface
//! or the tone crowds them. Here the gap is the sample's own at each line, and follows the spacing scale.

use std::collections::VecDeque;

use glam::Vec2;

use super::lanes::Lanes;
use crate::error::Result;
use crate::field::Tone;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::site::Pose;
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
    pub closed: bool,
}

/// Traces the streamlines of one family, and knows where those so far lie.
pub struct Tracer<'a> {
    pub ground: Ground<'a>,
    pub lanes: Lanes<'a>,
    /// The points of the streamlines so far, which `spots` holds in full.
    pub grid: Grid,
    pub spots: Vec<Spot>,
    measure: Measure,
    seed: u64,
}

/// The points of the streamline that is being traced, each with its signed count of steps from the start.
struct Trail {
    grid: Grid,
    points: Vec<(i32, Spot)>,
}

impl<'a> Tracer<'a> {
    pub fn new(lanes: Lanes<'a>, ground: Ground<'a>, measure: Measure, seed: u64) -> Self {
        let mut tracer = Self { ground, lanes, grid: Grid::new(1.0, None), spots: Vec::new(), measure, seed };
        tracer.clear();
        tracer
    }

    /// Forgets every streamline.
    pub fn clear(&mut self) {
        self.grid = Grid::new(3.0 * self.lanes.mean_gap * self.measure.usual_scale, self.ground.domain.period());
        self.spots.clear();
    }

    /// Makes later streamlines keep clear of `streamline`.
    pub fn record(&mut self, streamline: &Streamline) {
        for (spot, _) in &streamline.points {
            self.grid.insert(spot.site.position, self.spots.len() as u32);
            self.spots.push(*spot);
        }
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
            if self.is_near_a_line(&spot, 1.1 * self.lanes.widest_gap) {
                continue;
            }
            // On ground too small for a line of the usual length, a short one is better than none.
            let shortest = if finished.is_empty() { 1.0 } else { self.lanes.shortest };
            let mut queue = VecDeque::from_iter(self.trace(spot, 0.0, 0, shortest));
            queue.iter().for_each(|first| self.record(first));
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
        let (count, across) = (streamline.points.len(), self.lanes.direction.perp());
        for side in [1_i64, -1] {
            let gap = self.lanes.gap(streamline.ordinal + side.min(0));
            // Starting from the middle makes the longest lines first.
            for k in (0..count).step_by(2).map(|k| (k + count / 2) % count) {
                let (spot, along) = streamline.points[k];
                if let Some((start, _)) = self.ground.step(&spot, across * gap * side as f32)
                    && let Some(next) = self.trace(start, along, streamline.ordinal + side, self.lanes.shortest)
                {
                    self.record(&next);
                    queue.push_back(next);
                }
            }
        }
    }

    fn is_near_a_line(&self, spot: &Spot, distance: f32) -> bool {
        // Each point stands for a stretch of its line, so that with long steps none can slip between two of another's.
        let stretch = self.lanes.step * (1.0 - self.lanes.stride().recip()) / 2.0;
        self.grid.any(spot.site.position, (distance + stretch) * spot.spacing_scale, |id, delta| {
            spot.sees(&self.spots[id as usize], delta, distance / 2.0).is_some_and(|pose| {
                let along = pose.turn.rotate(self.lanes.direction);
                let nearest = pose.offset - along * along.dot(pose.offset).clamp(-stretch, stretch);
                stretch == 0.0 || nearest.length() < distance
            })
        })
    }

    /// The streamline through `start`, if there is room for one that is `shortest` gaps long.
    fn trace(&self, start: Spot, along: f32, ordinal: i64, shortest: f32) -> Option<Streamline> {
        let room = self.lanes.room(ordinal);
        if self.is_near_a_line(&start, START * room) || !self.ground.fields.reaches(&start.site) {
            return None;
        }
        let mut streamline = Streamline { points: vec![(start, along)], ordinal, closed: false };
        let grid = Grid::of(4.0 * room * start.spacing_scale, self.ground.domain.period(), [start.site.position]);
        let mut trail = Trail { grid, points: vec![(0, start)] };
        for way in [1, -1] {
            if !streamline.closed {
                self.extend(&mut streamline, &mut trail, (start, along), way);
            }
            streamline.points.reverse();
        }
        (streamline.closed || streamline.points.len() as f32 * self.lanes.step >= shortest * room).then_some(streamline)
    }

    /// Adds points from `start`, with the field or against it as `way` is 1 or -1, until the line ends or closes.
    fn extend(&self, streamline: &mut Streamline, trail: &mut Trail, (start, along): (Spot, f32), way: i32) {
        /// A line closes if it comes back to its start within this many gaps to one side, and this cosine of its heading.
        const CLOSING_MISS: f32 = 0.7;
        const CLOSING_TURN: f32 = 0.8;
        let (direction, room) = (self.lanes.direction, self.lanes.room(streamline.ordinal));
        let (mut spot, mut turn) = (start, Vec2::X);
        let is_toned = self.ground.fields.pen.is_some()
            || (!matches!(self.ground.fields.tone, Tone::Even) && !self.ground.fields.is_even());
        let mut random = Random::keyed(self.seed ^ way as u64, self.spots.len() as u64);
        let stop = STOP + if is_toned { random.between(-RAGGED_STOP, RAGGED_STOP) } else { 0.0 };
        for steps in (1..=MOST_STEPS).map(|steps| steps * way) {
            // Aiming half of the last step's turn further makes the integration second order.
            let aim = (turn + Vec2::X).normalize_or(Vec2::X).rotate(direction) * self.lanes.step * way as f32;
            let Some(stepped) = self.ground.step(&spot, aim) else { return };
            (spot, turn) = stepped;
            let goes_on = turn.x > SHARPEST_TURN
                && self.ground.fields.reaches(&spot.site)
                && !self.is_near_a_line(&spot, stop * room);
            if !goes_on {
                return;
            }
            let point = (spot, along + steps as f32 * self.lanes.step);
            if let Some((id, pose)) = trail.met_at(&spot, steps, self.lanes.step, room) {
                let miss = direction.perp_dot(pose.offset);
                if id == 0 && way == 1 && miss.abs() < CLOSING_MISS * room && pose.turn.x > CLOSING_TURN {
                    streamline.points.push(point);
                    return self.close(streamline, miss);
                }
                if pose.offset.length() < STOP * room {
                    return;
                }
            }
            if trail.is_circling(&spot, steps, self.lanes.step) {
                return;
            }
            trail.grid.insert(spot.site.position, trail.points.len() as u32);
            trail.points.push((steps, spot));
            streamline.points.push(point);
        }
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

impl Trail {
    /// Whether the line has been round and round near `spot` without seeing itself, as on a crumpled scrap of a model.
    fn is_circling(&self, spot: &Spot, steps: i32, step: f32) -> bool {
        /// It is asked once in this many steps; and so many points within a step of one place are many rounds.
        const INTERVAL: i32 = 64;
        const CROWD: usize = 48;
        let mut count = 0;
        if steps % INTERVAL == 0 {
            self.grid.within(spot.site.position, step * spot.spacing_scale, |_, _| count += 1);
        }
        count > CROWD
    }

    /// A point near `spot`, which is `steps` from the start, that the line left long before; and its pose from there.
    fn met_at(&self, spot: &Spot, steps: i32, step: f32, room: f32) -> Option<(u32, Pose)> {
        /// In gaps: points nearer than this along the line are its own neighbours.
        const JUST_BEHIND: f32 = 3.0;
        // The search is wider than a step, so that the start cannot be stepped over.
        let (radius, mut met) = ((STOP * room).max(1.1 * step) * spot.spacing_scale, None);
        self.grid.any(spot.site.position, radius, |id, delta| {
            let (earlier, other) = &self.points[id as usize];
            if (steps - earlier).abs() as f32 * step > JUST_BEHIND * room {
                // A point that is merely within the search must not hide one that ends the line.
                let counts = |pose: &Pose| id == 0 || pose.offset.length() < STOP * room;
                met = spot.sees(other, delta, room / 2.0).filter(counts).map(|pose| (id, pose));
            }
            met.is_some()
        });
        met
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::site::Site;

    fn spot(x: f32) -> Spot {
        Spot { site: Site::on_page(Vec2::new(x, 0.0)), spacing_scale: 1.0 }
    }

    fn trail(places: &[f32]) -> Trail {
        let points: Vec<(i32, Spot)> = (0..).zip(places.iter().copied().map(spot)).collect();
        Trail { grid: Grid::of(50.0, None, points.iter().map(|(_, spot)| spot.site.position)), points }
    }

    /// Round a thin leg, a line that missed this went on for a million steps.
    #[test]
    fn a_line_meets_itself_though_a_farther_point_of_it_is_found_first() {
        let met = trail(&[30.0, 11.0, 10.1]).met_at(&spot(10.0), 100, 1.0, 1.0);
        assert_eq!(met.map(|(id, _)| id), Some(2));
    }

    #[test]
    fn a_line_that_keeps_coming_back_is_circling_and_one_that_goes_on_is_not() {
        let onward: Vec<f32> = (0..64_u8).map(f32::from).collect();
        assert!(
            trail(&[10.0; 64]).is_circling(&spot(10.0), 64, 1.0) && !trail(&onward).is_circling(&spot(63.0), 64, 1.0)
        );
    }
}

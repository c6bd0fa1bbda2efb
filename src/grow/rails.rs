//! Grows a ruling. Each line is extended a step at a time along the direction field until it nears another,
//! and new lines start one gap to its side, so lines end only where the surface or the tone crowds them.

use std::collections::VecDeque;

use glam::Vec2;
use rayon::prelude::*;

use super::arrangement::{Knot, Strand};
use super::domain::{Ground, Spot};
use super::world::Measure;
use crate::error::Result;
use crate::field::Shading;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::stats::{self, smoothstep};
use crate::observer::{Observer, checkpoint};
use crate::pattern::Ruling;

/// In gaps: the length of a step, how near another line one may start and how near it may come, and the
/// shortest line worth drawing.
const STEP: f32 = 0.6;
const START: f32 = 0.78;
const STOP: f32 = 0.56;
const SHORTEST: f32 = 5.0;

/// Passes that even out the spacing.
const EVENINGS: usize = 7;

/// One line before its sway is added.
struct Rail {
    /// Each with its distance along the ruling.
    knots: Vec<(Spot, f32)>,
    /// Counts lines across the ruling from the first.
    ordinal: i64,
    closed: bool,
}

impl Rail {
    /// The knot `steps` on from knot `k`: round again on a ring, and otherwise no farther than an end.
    fn along(&self, k: usize, steps: isize) -> usize {
        let (place, count) = (k as isize + steps, self.knots.len() as isize);
        (if self.closed { place.rem_euclid(count) } else { place.clamp(0, count - 1) }) as usize
    }
}

struct Yard<'a> {
    ground: Ground<'a>,
    ruling: &'a Ruling,
    regular: bool,
    seed: u64,
    step: f32,
    grid: Grid,
    /// The spots in the grid.
    spots: Vec<Spot>,
}

impl Yard<'_> {
    /// The sample's line for `ordinal`, its gap to the next, and how far along it is shifted.
    ///
    /// Lines of varied shape cannot be shuffled without crossing, so they are read back and forth, turning at
    /// random places: neighbours stay neighbours, and nothing repeats.
    fn rule(&self, ordinal: i64) -> (usize, f32, f32) {
        let (lines, count) = (&self.ruling.lines, self.ruling.lines.len() as i64);
        if self.regular || count < 4 {
            let index = ordinal.rem_euclid(count) as usize;
            return (index, lines[index].gap, ordinal.div_euclid(count) as f32 * self.ruling.skew.unwrap_or(0.0));
        }
        let place = |ordinal: i64| {
            // In each block the reading goes back by half the sample, starting at a random place.
            let (length, back) = (2 * count + 1, count / 2);
            let (block, within) = (ordinal.div_euclid(length), ordinal.rem_euclid(length));
            let turn = Random::keyed(self.seed, block as u64).below((length - back) as usize) as i64;
            block * (length - 2 * back) + within - 2 * (within - turn).clamp(0, back)
        };
        let fold = |place: i64| match self.ruling.skew {
            Some(_) => place.rem_euclid(count),
            None => count - 1 - (place.rem_euclid(2 * count - 2) - (count - 1)).abs(),
        };
        let (here, next) = (place(ordinal), place(ordinal + 1));
        let between = if self.ruling.skew.is_some() { fold(here.min(next)) } else { fold(here).min(fold(next)) };
        (
            fold(here) as usize,
            lines[between as usize].gap,
            here.div_euclid(count) as f32 * self.ruling.skew.unwrap_or(0.0),
        )
    }

    /// The narrower of the gaps beside a line.
    fn room(&self, ordinal: i64) -> f32 {
        self.rule(ordinal).1.min(self.rule(ordinal - 1).1)
    }

    fn is_near(&self, spot: &Spot, gap: f32) -> bool {
        self.grid.any(spot.site.position, gap * spot.spacing_scale, |id, delta| {
            spot.sees(&self.spots[id as usize], delta, gap / 2.0).is_some()
        })
    }

    /// The line through `start`, if there is room for one.
    fn trace(&self, start: Spot, along: f32, ordinal: i64, shortest: f32) -> Option<Rail> {
        let room = self.room(ordinal);
        if self.is_near(&start, START * room) {
            return None;
        }
        let (mut rail, near) = (Rail { knots: vec![(start, along)], ordinal, closed: false }, STOP * room);
        let mut own = Grid::of(4.0 * room * start.spacing_scale, self.ground.domain.period(), [start.site.position]);
        // For each knot in `own`, its signed count of steps from the start.
        let mut counts = vec![(0_i32, start)];
        for way in [1, -1] {
            let (mut spot, mut turn) = (start, Vec2::X);
            for count in (1..).map(|count| count * way).take(if rail.closed { 0 } else { 1 << 20 }) {
                // Aiming half of the last step's turn further makes the integration second order.
                let aim = (turn + Vec2::X).normalize_or(Vec2::X).rotate(self.ruling.direction) * self.step * way as f32;
                let Some(stepped) =
                    self.ground.step(&spot, aim).filter(|(next, turn)| turn.x > 0.85 && !self.is_near(next, near))
                else {
                    break;
                };
                (spot, turn) = stepped;
                let mut met = None;
                let meets = |id: u32, delta| {
                    let (steps, other) = &counts[id as usize];
                    met = spot
                        .sees(other, delta, room / 2.0)
                        .filter(|_| (count - steps).abs() as f32 * self.step > 3.0 * room)
                        .map(|pose| (id, pose));
                    met.is_some()
                };
                if own.any(spot.site.position, near.max(1.1 * self.step) * spot.spacing_scale, meets)
                    && let Some((id, pose)) = met
                {
                    let aside = self.ruling.direction.perp_dot(pose.offset);
                    if id == 0 && way == 1 && aside.abs() < 0.7 * room && pose.turn.x > 0.8 {
                        rail.knots.push((spot, along + count as f32 * self.step));
                        self.close(&mut rail, aside);
                        break;
                    } else if pose.offset.length() < near {
                        break;
                    }
                }
                own.insert(spot.site.position, counts.len() as u32);
                counts.push((count, spot));
                rail.knots.push((spot, along + count as f32 * self.step));
            }
            rail.knots.reverse();
        }
        (rail.closed || rail.knots.len() as f32 * self.step >= shortest * room).then_some(rail)
    }

    /// Makes a ring of a line that has come round to within `aside` of its start, spreading the miss along it.
    fn close(&self, rail: &mut Rail, aside: f32) {
        let count = rail.knots.len() as f32;
        for (k, (spot, _)) in rail.knots.iter_mut().enumerate() {
            *spot = self.ground.slide(spot, self.ruling.direction.perp() * aside * k as f32 / count);
        }
        rail.closed = true;
    }

    fn lay(&mut self, rail: &Rail) {
        for (spot, _) in &rail.knots {
            self.grid.insert(spot.site.position, self.spots.len() as u32);
            self.spots.push(*spot);
        }
    }

    /// The room on either side of each knot of `rail`, as shares of the sample's gaps there. `first` numbers its knots.
    fn rooms(&self, rail: &Rail, first: usize) -> Vec<[f32; 2]> {
        let (gaps, across) = ([self.rule(rail.ordinal - 1).1, self.rule(rail.ordinal).1], self.ruling.direction.perp());
        let room = |(k, (spot, _)): (usize, &(Spot, f32))| {
            let mut rooms = [f32::MAX; 2];
            self.grid.within(spot.site.position, 1.9 * gaps[0].max(gaps[1]) * spot.spacing_scale, |id, delta| {
                let pose = spot
                    .sees(&self.spots[id as usize], delta, gaps[0] / 2.0)
                    .filter(|_| (id as usize).abs_diff(first + k) > 4);
                if let Some(aside) = pose
                    .filter(|pose| pose.offset.perp_dot(across).abs() < 0.6 * self.step)
                    .map(|pose| pose.offset.dot(across))
                {
                    let side = usize::from(aside > 0.0);
                    rooms[side] = Some(aside.abs() / gaps[side])
                        .filter(|&room| room > 0.2)
                        .map_or(rooms[side], |room| room.min(rooms[side]));
                }
            });
            // Beside a border, the one room that is known stands for both.
            let known = rooms[0].min(rooms[1]);
            rooms.map(|room| {
                if room < 2.0 {
                    room
                } else if known < 2.0 {
                    known
                } else {
                    1.0
                }
            })
        };
        let rooms: Vec<[f32; 2]> = rail.knots.iter().enumerate().map(room).collect();
        let smoothed =
            |k: usize| [0, 1].map(|side| stats::mean((0..11).map(|step| rooms[rail.along(k, step - 5)][side])));
        (0..rooms.len()).map(smoothed).collect()
    }

    /// Moves every line towards the middle of its room, which shares the gap where one ends among its neighbours.
    /// Returns the room round each knot as it then is.
    fn even_out(&mut self, rails: &mut [Rail], cell: f32) -> Vec<Vec<[f32; 2]>> {
        let firsts: Vec<usize> =
            rails.iter().scan(0, |first, rail| Some(std::mem::replace(first, *first + rail.knots.len()))).collect();
        let mut rooms: Vec<Vec<[f32; 2]>> = Vec::new();
        for pass in 0..EVENINGS {
            rooms = rails.par_iter().zip(&firsts).map(|(rail, &first)| self.rooms(rail, first)).collect();
            if pass + 1 == EVENINGS || rooms.iter().flatten().all(|[left, right]| (left - right).abs() < 0.01) {
                break;
            }
            rails.par_iter_mut().zip(&rooms).for_each(|(rail, rooms)| {
                let across = self.ruling.direction.perp() * self.room(rail.ordinal);
                rail.knots.iter_mut().zip(rooms).for_each(|((spot, _), [left, right])| {
                    *spot = self.ground.ease(spot, across * (right - left) * 0.36)
                });
            });
            (self.grid, self.spots) = (Grid::new(cell, self.ground.domain.period()), Vec::new());
            rails.iter().for_each(|rail| self.lay(rail));
        }
        rooms
    }

    fn strand(&self, rail: &Rail, rooms: &[[f32; 2]]) -> Strand {
        let (index, _, shift) = self.rule(rail.ordinal);
        let (rule, direction) = (&self.ruling.lines[index], self.ruling.direction);
        let parts = if rule.is_straight() { 1 } else { 3 };
        // A slow drift along the line keeps grain from repeating at the length of the sample.
        let drift = |along: f32| if self.regular { 0.0 } else { self.drift(along) };
        // Where weight shows the tone, a line with more room must be that much wider to show the same.
        let swell = |k: usize| {
            if self.ground.fields.shading == Shading::Weight { rooms[k][0].midpoint(rooms[k][1]) } else { 1.0 }
        };
        let knot = |k: usize, part: u8| {
            let (spot, along) = rail.knots[k];
            let ahead = self.step * f32::from(part) / f32::from(parts);
            let offset = direction * ahead + direction.perp() * rule.sway(along + ahead + drift(along + ahead) - shift);
            let site = if offset == Vec2::ZERO { spot.site } else { self.ground.slide(&spot, offset).site };
            Knot::new(site, rule.width * swell(k), self.ground.fields.at(&site))
        };
        let last = rail.knots.len() - 1;
        let mut knots: Vec<Knot> =
            (0..=last).flat_map(|k| (0..if k == last { 1 } else { parts }).map(move |part| knot(k, part))).collect();
        if rail.closed {
            knots.push(knots[0]);
        }
        // Reversing the bits of a line's number leaves every share of the lines evenly spread.
        Strand {
            knots,
            colour: rule.colour,
            rank: ((rail.ordinal as u16).reverse_bits() as f32 + 0.5) / 65_536.0 * 0.98 + 0.02,
        }
    }

    /// Smooth noise in the distance along the lines, never steep enough to turn them back.
    fn drift(&self, along: f32) -> f32 {
        let stride = 40.0 * self.step;
        let at = |cell: f32| Random::keyed(self.seed ^ 1, cell as i64 as u64).between(-0.2, 0.2) * stride;
        let (cell, share) = ((along / stride).floor(), (along / stride).rem_euclid(1.0));
        at(cell) + (at(cell + 1.0) - at(cell)) * smoothstep(0.0, 1.0, share)
    }
}

/// The lines of `ruling` over `ground`.
pub fn grow(
    ruling: &Ruling,
    ground: Ground,
    measure: Measure,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Vec<Strand>> {
    let gap = stats::mean(ruling.lines.iter().map(|rule| rule.gap));
    let step = STEP * stats::quantile(ruling.lines.iter().map(|rule| rule.gap), 0.0).unwrap_or(gap).max(0.3 * gap);
    let cell = 3.0 * gap * measure.pitches[1];
    let grid = Grid::new(cell, ground.domain.period());
    let mut yard = Yard { ground, ruling, regular: ruling.is_regular(), seed, step, grid, spots: Vec::new() };
    let (mut rails, probes) = (Vec::new(), (measure.area / f64::from(4.0 * gap).powi(2)) as usize + 16);
    let widest = ruling.lines.iter().map(|rule| rule.gap).fold(0.0, f32::max);
    for probe in Random::keyed(seed, 0).order(probes) {
        let spot = ground.spot(ground.domain.probe(probe as usize, probes));
        let first = (!yard.is_near(&spot, 1.1 * widest))
            .then(|| yard.trace(spot, 0.0, 0, if rails.is_empty() { 1.0 } else { SHORTEST }))
            .flatten();
        let mut front: VecDeque<Rail> = first.into_iter().collect();
        front.iter().for_each(|rail| yard.lay(rail));
        while let Some(rail) = front.pop_front() {
            checkpoint(observer, "growing", (yard.spots.len() as f64 * f64::from(gap * step) / measure.area) as f32)?;
            // Starting from the middle makes the longest lines first.
            let count = rail.knots.len();
            for (side, k) in
                [1, -1].into_iter().flat_map(|side| (0..count).step_by(2).map(move |k| (side, (k + count / 2) % count)))
            {
                let ((spot, along), gap) = (rail.knots[k], yard.rule(rail.ordinal + side.min(0)).1);
                let beside = ground.step(&spot, ruling.direction.perp() * gap * side as f32);
                if let Some(next) =
                    beside.and_then(|(start, _)| yard.trace(start, along, rail.ordinal + side, SHORTEST))
                {
                    yard.lay(&next);
                    front.push_back(next);
                }
            }
            rails.push(rail);
        }
    }
    let rooms = yard.even_out(&mut rails, cell);
    Ok(rails.par_iter().zip(&rooms).map(|(rail, rooms)| yard.strand(rail, rooms)).collect())
}

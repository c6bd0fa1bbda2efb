//! Copies one run of the sample outwards from a seed, step by step over the ground.

use std::sync::OnceLock;

use glam::Vec2;

use super::domain::Spot;
use super::engine::{Planting, Seed};
use super::vicinity::{Probe, Vicinity};
use super::world::{Grown, Near, World};
use crate::geom::site::Pose;
use crate::geom::stats;
use crate::pattern::Pattern;

/// A run stops where the pitch has changed by this factor: past it, its branches no longer meet.
pub const STRETCH: f32 = 1.18;
/// It also stops where the field has turned this far (a cosine; 20 degrees).
const TURN: f32 = 0.94;
/// Bounds the cost of a run, whatever the patch size.
const MOST_ENTRIES: usize = 1500;

/// One element of a run.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub source: u32,
    /// From the middle of the run.
    pub offset: Vec2,
    /// The earlier entry from which it is reached.
    parent: u32,
}

/// For each element of the sample, the run round it, nearest first. Each is made when first needed.
pub struct Stencils {
    pub radius: f32,
    runs: Vec<OnceLock<Vec<Entry>>>,
}

impl Stencils {
    pub fn new(pattern: &Pattern, patch: f32) -> Self {
        // A run must reach the next row, or growth would stall.
        let least = (1.6 * pattern.spacing()).max(2.2 * pattern.territory.widest_hole).max(1.6 * pattern.largest());
        let most = pattern.spacing() * (MOST_ENTRIES as f32 / std::f32::consts::PI).sqrt();
        Self { radius: patch.max(least).min(most), runs: vec![OnceLock::new(); pattern.elements.len()] }
    }

    pub fn of(&self, pattern: &Pattern, source: u32) -> &[Entry] {
        self.runs[source as usize].get_or_init(|| {
            let mut near = pattern.around(source as usize, self.radius);
            near.truncate(2 * MOST_ENTRIES);
            let entry = |(index, &(source, offset)): (usize, &(usize, Vec2))| {
                // Favouring parents nearer the middle keeps the branches short and straight.
                let detour = |&parent: &usize| near[parent].1.distance(offset) + 0.6 * near[parent].1.length();
                Entry { source: source as u32, offset, parent: stats::least(0..index, detour).unwrap_or(0) as u32 }
            };
            near.iter().enumerate().map(entry).collect()
        })
    }
}

/// A run, laid as far as some entry of its stencil.
pub struct Run<'s> {
    stencil: &'s [Entry],
    /// For each entry so far, where it fell, unless the run stops there.
    reached: Vec<Option<Reached>>,
    pub elements: Vec<Grown>,
    /// Each element's place in the run.
    offsets: Vec<Vec2>,
    /// How badly it has fitted its surroundings, in all.
    misfit: f32,
}

#[derive(Clone, Copy)]
struct Reached {
    spot: Spot,
    /// How far the field has turned since the middle of the run.
    turned: Vec2,
    /// How many steps in a row have fallen on ground that was taken.
    inland: u8,
}

/// Lays runs round one seed.
pub struct Stamp<'a> {
    world: &'a World<'a>,
    vicinity: Vicinity<'a>,
    near: Vec<Near>,
    /// Whether a run could wrap round the domain and meet itself.
    may_meet_itself: bool,
}

enum Verdict {
    Claimed,
    Blocked,
    /// With the sum of its squared intrusions, in slacks.
    Fits(f32),
}

impl<'s> Run<'s> {
    /// A run of `stencil` with its middle at `origin`, where an element already stands.
    pub fn new(origin: Spot, stencil: &'s [Entry]) -> Self {
        let mut reached = Vec::with_capacity(stencil.len());
        reached.push(Some(Reached { spot: origin, turned: Vec2::X, inland: 0 }));
        Self {
            stencil,
            reached,
            elements: Vec::with_capacity(stencil.len()),
            offsets: Vec::with_capacity(stencil.len()),
            misfit: 0.5,
        }
    }

    /// How badly it fits, allowing for its size.
    pub fn misfit(&self) -> f32 {
        self.misfit / (self.elements.len() as f32).max(1.0).sqrt()
    }
}

impl<'a> Stamp<'a> {
    pub fn new(world: &'a World<'a>, at: &Spot, radius: f32) -> Self {
        let reach = (radius * world.stretch() + world.range + 0.4 * world.pattern.spacing()) * at.spacing_scale;
        let mut vicinity = Vicinity::new(world);
        vicinity.gather(at.site.position, reach, true);
        Self {
            world,
            vicinity,
            near: Vec::new(),
            may_meet_itself: world.period.is_some_and(|period| period.min_element() < 2.5 * reach),
        }
    }

    fn judge(&mut self, spot: &Spot, entry: &Entry, own: &Run) -> Verdict {
        let (world, source, element, near) =
            (self.world, entry.source, self.world.element(entry.source), &mut self.near);
        near.clear();
        let claimed = self.vicinity.any(
            spot,
            Probe { centre: Vec2::ZERO, spine: element.spine, thickness: element.breadth },
            |other| {
                near.push(other);
                world.claims(&other, element.core)
            },
        );
        if claimed {
            return Verdict::Claimed;
        }
        // Members of the run keep their distance by construction, unless it has curled round to meet itself.
        if self.may_meet_itself
            || own.reached[0].is_some_and(|middle| middle.spot.site.normal.dot(spot.site.normal) < 0.3)
        {
            for (other, place) in own.elements.iter().zip(&own.offsets) {
                let delta = world.between(spot.site.position, other.spot.site.position);
                if delta.length_squared() < (world.range * spot.spacing_scale).powi(2)
                    && let Some(pose) = world.pose(spot, &other.spot, delta)
                    && pose.offset.distance(*place - entry.offset) > 0.3 * world.pattern.spacing()
                {
                    near.push(Near { id: u32::MAX, source: other.source, pose });
                    if world.claims(&near[near.len() - 1], element.core) {
                        return Verdict::Claimed;
                    }
                }
            }
        }
        let mut misfit = 0.0;
        for other in near.iter() {
            let clearance = world.clearance(source, other.source);
            // Marks that keep far apart have others between them, and cannot be eased apart afterwards.
            let slack = world.slack * if clearance > 2.0 * world.pattern.territory.widest_hole { 0.4 } else { 1.0 };
            let intrusion = (clearance - world.gap(source, other, clearance).width).max(0.0) / slack;
            let on_top = other.pose.offset.length_squared() < (0.4 * world.pattern.clearances.closest).powi(2);
            if (intrusion > 1.0 || on_top) && !world.outranks(source, other.source) {
                return Verdict::Blocked;
            }
            misfit += intrusion.min(1.0).powi(2);
        }
        Verdict::Fits(misfit)
    }

    /// Lays `run` on, up to its first `entries`. Its elements are numbered `number`.
    pub fn lay(&mut self, run: &mut Run, entries: usize, number: u32) {
        let (stencil, pitch) = (run.stencil, run.reached[0].map_or(1.0, |middle| middle.spot.spacing_scale));
        for entry in stencil.iter().take(entries).skip(run.reached.len()) {
            let stepped = run.reached[entry.parent as usize].and_then(|from| {
                let (spot, turn) =
                    self.world.ground.step(&from.spot, entry.offset - stencil[entry.parent as usize].offset)?;
                Some(Reached { spot, turned: from.turned.rotate(turn), inland: from.inland + 1 })
            });
            let faithful = |at: &Reached| {
                at.turned.x > TURN && (1.0 / STRETCH..STRETCH).contains(&(at.spot.spacing_scale / pitch))
            };
            // The first ring is always tried, so that growth can cross any field.
            let first_ring =
                run.reached.len() < 5 || entry.offset.length_squared() < (1.6 * self.world.pattern.spacing()).powi(2);
            let mut reached = stepped.filter(|at| first_ring || faithful(at));
            if let Some(at) = &mut reached {
                match self.judge(&at.spot, entry, run) {
                    Verdict::Claimed => {}
                    Verdict::Blocked => (run.misfit, at.inland) = (run.misfit + 1.5, 0),
                    Verdict::Fits(misfit) => {
                        run.elements.push(Grown::new(at.spot, entry.source, number));
                        run.offsets.push(entry.offset);
                        (run.misfit, at.inland) = (run.misfit + misfit, 0);
                    }
                }
            }
            // Going on over grown ground would cost as much as planting, for nothing.
            run.reached.push(reached.filter(|at| faithful(at) && at.inland < 2));
        }
    }

    /// The run, with a seed on its outermost element in each of eight directions where the ground beyond is bare.
    pub fn planting(&mut self, run: Run, choice: Option<usize>) -> Planting {
        let (world, middle) = (self.world, run.offsets.iter().sum::<Vec2>() / run.offsets.len() as f32);
        let seed = |sector: usize| {
            let outward = crate::matching::wedge(sector);
            let lead =
                |&k: &usize| 0.6 * (run.offsets[k] - middle).perp_dot(outward).abs() - run.offsets[k].dot(outward);
            let anchor = stats::least(0..run.elements.len(), lead)?;
            let member = |k: usize| Near {
                id: 0,
                source: run.elements[k].source,
                pose: Pose::shifted(run.offsets[k] - run.offsets[anchor]),
            };
            let stride = outward * 0.6 * world.pattern.territory.widest_hole.max(0.25 * world.pattern.spacing());
            let open =
                (1..40).map(|steps| stride * steps as f32).find(|&point| !world.claims(&member(anchor), point))?
                    + 0.8 * stride;
            let taken = self.vicinity.any(
                &run.elements[anchor].spot,
                Probe { centre: open, spine: Vec2::ZERO, thickness: 0.0 },
                |near| world.claims(&near, open),
            ) || (0..run.elements.len()).any(|k| world.claims(&member(k), open));
            (!taken).then_some(Seed { anchor: anchor as u32, open })
        };
        Planting { seeds: (0..8).filter_map(seed).collect(), elements: run.elements, choice, anchor: None }
    }
}

//! Copies one patch of the sample outwards from a seed, step by step over the ground.
//!
//! A patch is a tree. Each element is reached by a short walk from one nearer the middle, so the patch bends with
//! the surface and the field, and a branch ends where it would no longer be a faithful copy. The patches of Passos
//! (2010), section 3.3, are laid in one step from their middle.

use std::f32::consts::PI;
use std::sync::OnceLock;

use glam::Vec2;

use super::population::{Instance, Near, Population};
use super::vicinity::{Capsule, Vicinity};
use super::waves::{Planting, Seed};
use crate::geom::site::Pose;
use crate::geom::stats;
use crate::grow::domain::Spot;
use crate::matching;
use crate::pattern::{Distribution, Surroundings};

/// A branch ends where the scale has changed by this factor: past it, branches no longer meet.
const MOST_STRETCH: f32 = 1.18;
/// It also ends where the field has turned this far (a cosine; 20 degrees).
pub const MOST_TURN: f32 = 0.94;
/// It also ends after this many steps on claimed ground, which cost as much as planting and give nothing.
const MOST_CLAIMED_STEPS: u8 = 2;
/// Bounds the cost of a patch, whatever its size.
const MOST_ENTRIES: usize = 1500;
/// In spacings, and in elements: the first ring is always tried, so that growth can cross any field.
const FIRST_RING: f32 = 1.6;
const FIRST_ENTRIES: usize = 5;
/// What an element that cannot be placed adds to the misfit, where one that barely can adds 1.
const BLOCKED_MISFIT: f32 = 1.5;

/// One element of a template.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub source: u32,
    /// From the middle of the patch.
    pub offset: Vec2,
    /// The earlier entry from which it is reached.
    pub parent: u32,
}

/// For each element of the sample, the patch round it, nearest first. Each is made when first needed.
pub struct Templates {
    pub radius: f32,
    entries: Vec<OnceLock<Vec<Entry>>>,
}

impl Templates {
    pub fn new(pattern: &Distribution, radius: f32) -> Self {
        // A patch must reach its neighbours, the next row and past its largest mark, or growth would stall.
        let least =
            (FIRST_RING * pattern.spacing()).max(2.2 * pattern.territory.widest_hole).max(1.6 * pattern.largest());
        let most = pattern.spacing() * (MOST_ENTRIES as f32 / PI).sqrt();
        Self { radius: radius.max(least).min(most), entries: vec![OnceLock::new(); pattern.elements.len()] }
    }

    pub fn of(&self, pattern: &Distribution, source: u32) -> &[Entry] {
        self.entries[source as usize].get_or_init(|| {
            let mut near = pattern.around(source as usize, self.radius);
            near.truncate(2 * MOST_ENTRIES);
            tree(&near)
        })
    }

    /// How far a patch may reach, in the sample units of its seed, where the scale grows away from that.
    pub fn reach(&self, population: &Population) -> f32 {
        self.radius * (population.measure.greatest_scale / population.measure.least_scale).min(MOST_STRETCH)
    }
}

/// The template of these sources, each with its offset from the first. They are in order of distance.
pub fn tree(near: &[(usize, Vec2)]) -> Vec<Entry> {
    /// Favouring parents nearer the middle by this much keeps the branches short and straight.
    const INWARD_BIAS: f32 = 0.6;
    let distances: Vec<f32> = near.iter().map(|(_, offset)| offset.length()).collect();
    let entry = |(index, &(source, offset)): (usize, &(usize, Vec2))| {
        let (mut parent, mut least) = (0, f32::MAX);
        for earlier in (0..index).rev() {
            let inward = INWARD_BIAS * distances[earlier];
            // No step is shorter than the difference of the distances.
            if distances[index] - distances[earlier] + inward > 1.001 * least {
                break;
            }
            let step = near[earlier].1 - offset;
            // Nearly all are plainly too far, which shows with no root.
            if step.length_squared() <= (least - inward).powi(2) && step.length() + inward <= least {
                (parent, least) = (earlier, step.length() + inward);
            }
        }
        Entry { source: source as u32, offset, parent: parent as u32 }
    };
    near.iter().enumerate().map(entry).collect()
}

/// A patch, laid as far as some entry of its template.
pub struct Patch<'t> {
    template: &'t [Entry],
    origin: Spot,
    /// For each entry so far, where it fell, unless its branch ends there.
    reached: Vec<Option<Reached>>,
    pub instances: Vec<Instance>,
    /// Each instance's place in the template.
    offsets: Vec<Vec2>,

    /// How badly it has fitted its surroundings, in all.
    misfit: f32,
    /// As [`Surroundings::misfit`], over its seam.
    seam: Vec2,
}

#[derive(Clone, Copy)]
struct Reached {
    spot: Spot,
    /// How far the field has turned since the middle of the patch.
    turned: Vec2,
    /// How many steps in a row have fallen on claimed ground.
    claimed_steps: u8,
}

impl<'t> Patch<'t> {
    /// A patch of `template` with its middle at `origin`, where an instance already stands.
    pub fn new(origin: Spot, template: &'t [Entry]) -> Self {
        let mut reached = Vec::with_capacity(template.len());
        reached.push(Some(Reached { spot: origin, turned: Vec2::X, claimed_steps: 0 }));
        let (instances, offsets) = (Vec::with_capacity(template.len()), Vec::with_capacity(template.len()));
        // Starting above zero makes the larger of two perfect fits the better.
        Self { template, origin, reached, instances, offsets, misfit: 0.5, seam: Vec2::ZERO }
    }

    /// How badly it fits, allowing for its size.
    pub fn misfit(&self) -> f32 {
        /// What a seam on which nothing matches counts for.
        const SEAM_WEIGHT: f32 = 3.0;
        self.misfit / (self.instances.len() as f32).max(1.0).sqrt()
            + SEAM_WEIGHT * self.seam.x / self.seam.y.max(f32::MIN_POSITIVE)
    }

    fn is_faithful(&self, at: &Reached) -> bool {
        let stretch = at.spot.spacing_scale / self.origin.spacing_scale;
        at.turned.x > MOST_TURN && (1.0 / MOST_STRETCH..MOST_STRETCH).contains(&stretch)
    }

    /// Member `k`, as seen from member `from`.
    fn member(&self, k: usize, from: usize) -> Near {
        Near { id: 0, source: self.instances[k].source, pose: Pose::shifted(self.offsets[k] - self.offsets[from]) }
    }
}

/// Lays patches round one seed.
pub struct Planter<'a> {
    population: &'a Population<'a>,
    surroundings: Option<&'a Surroundings<'a>>,
    vicinity: Vicinity<'a>,
    /// The neighbours of the element being judged.
    near: Vec<Near>,
    /// Whether a patch could wrap round the domain and meet itself.
    may_wrap: bool,
}

enum Verdict {
    Claimed,
    Blocked,
    /// With the sum of its squared intrusions, in slacks.
    Fits(f32),
}

impl<'a> Planter<'a> {
    pub fn new(
        population: &'a Population<'a>,
        at: &Spot,
        templates: &Templates,
        surroundings: Option<&'a Surroundings<'a>>,
    ) -> Self {
        /// In spacings: more than a patch is ever shifted to align it.
        const SHIFT: f32 = 0.4;
        let reach = templates.reach(population) + population.range + SHIFT * population.pattern.spacing();
        let reach = reach * at.spacing_scale;
        let mut vicinity = Vicinity::new(population);
        vicinity.gather_for_patch(&at.site, reach);
        let may_wrap = population.period.is_some_and(|period| period.min_element() < 2.5 * reach);
        Self { population, surroundings, vicinity, near: Vec::new(), may_wrap }
    }

    /// Lays `patch` on, up to its first `entries`. Its instances are marked with `number`.
    pub fn lay(&mut self, patch: &mut Patch, entries: usize, number: u32) {
        let (template, first_ring) = (patch.template, FIRST_RING * self.population.pattern.spacing());
        for entry in template.iter().take(entries).skip(patch.reached.len()) {
            let in_first_ring =
                patch.reached.len() < FIRST_ENTRIES || entry.offset.length_squared() < first_ring.powi(2);
            let mut reached = self.step(patch, entry).filter(|at| in_first_ring || patch.is_faithful(at));
            if let Some(at) = &mut reached {
                match self.judge(&at.spot, entry, patch) {
                    Verdict::Claimed => {}
                    Verdict::Blocked => (patch.misfit, at.claimed_steps) = (patch.misfit + BLOCKED_MISFIT, 0),
                    Verdict::Fits(misfit) => {
                        patch.instances.push(Instance::new(at.spot, entry.source, number));
                        patch.offsets.push(entry.offset);
                        // A patch that is laid whole has been chosen already.
                        if let Some(surroundings) = self.surroundings.filter(|_| entries < usize::MAX) {
                            patch.seam += surroundings
                                .misfit(entry.source, self.near.iter().map(|near| (near.source, near.pose)));
                        }
                        (patch.misfit, at.claimed_steps) = (patch.misfit + misfit, 0);
                    }
                }
            }
            let goes_on = reached.filter(|at| patch.is_faithful(at) && at.claimed_steps < MOST_CLAIMED_STEPS);
            patch.reached.push(goes_on);
        }
    }

    #[inline]
    fn step(&self, patch: &Patch, entry: &Entry) -> Option<Reached> {
        let from = patch.reached[entry.parent as usize]?;
        let offset = entry.offset - patch.template[entry.parent as usize].offset;

        let (spot, turn) = self.population.ground.step(&from.spot, offset)?;
        Some(Reached { spot, turned: from.turned.rotate(turn), claimed_steps: from.claimed_steps + 1 })
    }

    fn judge(&mut self, spot: &Spot, entry: &Entry, patch: &Patch) -> Verdict {
        /// The share of the slack left to marks that have others between them, and so cannot be eased apart.
        const LONG_RANGE_SLACK: f32 = 0.4;
        /// Centres nearer than this share of the sample's least distance coincide, even where marks may cross.
        const COINCIDENT: f32 = 0.4;
        let (population, source) = (self.population, entry.source);
        if self.is_claimed(spot, source) || self.is_claimed_by_itself(spot, entry, patch) {
            return Verdict::Claimed;
        }
        let (mut misfit, coincident) = (0.0, COINCIDENT * population.pattern.clearances.closest);
        for other in &self.near {
            let clearance = population.clearance(source, other.source);
            let slack =
                population.tuning.slack * if population.is_long_range(clearance) { LONG_RANGE_SLACK } else { 1.0 };
            let intrusion = (clearance - population.gap(source, other, clearance).width).max(0.0) / slack;
            let on_top = other.pose.offset.length_squared() < coincident.powi(2);
            if (intrusion > 1.0 || on_top) && !population.outranks(source, other.source) {
                return Verdict::Blocked;
            }
            misfit += intrusion.min(1.0).powi(2);
        }
        Verdict::Fits(misfit)
    }

    /// Whether an earlier patch has the ground at `spot`. If not, `self.near` is left holding its neighbours.
    #[inline]
    fn is_claimed(&mut self, spot: &Spot, source: u32) -> bool {
        let (population, element) = (self.population, self.population.element(source));
        self.near.clear();
        let capsule = Capsule { centre: Vec2::ZERO, spine: element.spine, thickness: element.breadth };
        self.vicinity.any(spot, capsule, |other| {
            self.near.push(other);
            population.claims(&other, element.core)
        })
    }

    /// Members of a patch keep their distance by construction, unless it has curled round to meet itself.
    #[inline]
    fn is_claimed_by_itself(&mut self, spot: &Spot, entry: &Entry, patch: &Patch) -> bool {
        /// The cosine of how far the surface must turn before a patch can meet itself round it.
        const CURLED: f32 = 0.3;
        /// In spacings: a member this far from its place in the template has come round the other way.
        const ASTRAY: f32 = 0.3;
        let population = self.population;
        if !(self.may_wrap || patch.origin.site.normal.dot(spot.site.normal) < CURLED) {
            return false;
        }
        for (member, place) in patch.instances.iter().zip(&patch.offsets) {
            let delta = population.between(spot.site.position, member.spot.site.position);
            if delta.length_squared() < (population.range * spot.spacing_scale).powi(2)
                && let Some(pose) = population.pose(spot, &member.spot, delta)
                && pose.offset.distance(*place - entry.offset) > ASTRAY * population.pattern.spacing()
            {
                let near = Near { id: u32::MAX, source: member.source, pose };
                self.near.push(near);
                if population.claims(&near, population.element(entry.source).core) {
                    return true;
                }
            }
        }
        false
    }

    /// The patch, with a seed in each of eight directions where the ground beyond it is bare.
    pub fn planting(&mut self, patch: Patch, choice: Option<usize>) -> Planting {
        let middle = patch.offsets.iter().sum::<Vec2>() / patch.offsets.len() as f32;
        let seeds = (0..8).filter_map(|sector| self.seed(&patch, middle, matching::wedge(sector))).collect();
        Planting { seeds, instances: patch.instances, choice, anchor: None }
    }

    /// A seed on the member of `patch` that is farthest `outward`, if the ground just past its own is bare.
    fn seed(&mut self, patch: &Patch, middle: Vec2, outward: Vec2) -> Option<Seed> {
        /// How much lying to one side counts against lying far out.
        const SIDEWAYS_COST: f32 = 0.6;
        /// No element's ground is this many strides deep.
        const MOST_STRIDES: u8 = 40;
        let (population, pattern) = (self.population, self.population.pattern);
        let lag = |offset: Vec2| SIDEWAYS_COST * (offset - middle).perp_dot(outward).abs() - offset.dot(outward);
        let anchor = stats::least(0..patch.instances.len(), |&k| lag(patch.offsets[k]))?;

        // Strides shorter than a hole cannot pass over bare ground.
        let stride = outward * 0.6 * pattern.territory.widest_hole.max(0.25 * pattern.spacing());
        let mut points = (1..MOST_STRIDES).map(|strides| stride * f32::from(strides));
        let border = points.find(|&point| !population.claims(&patch.member(anchor, anchor), point))?;
        let open = border + 0.8 * stride;

        let capsule = Capsule { centre: open, spine: Vec2::ZERO, thickness: 0.0 };
        let taken = self.vicinity.any(&patch.instances[anchor].spot, capsule, |near| population.claims(&near, open))
            || (0..patch.instances.len()).any(|k| population.claims(&patch.member(k, anchor), open));
        (!taken).then_some(Seed { anchor: anchor as u32, open })
    }
}

//! Copies one run of the sample outwards from a seed, step by step over the ground.

use std::sync::OnceLock;

use glam::{Vec2, Vec3};

use super::domain::Spot;
use super::engine::{Planting, Seed};
use super::world::{Grown, Near, World};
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
        let least = (1.6 * pattern.pitch()).max(2.2 * pattern.territory.widest_hole).max(1.6 * pattern.largest());
        let most = pattern.pitch() * (MOST_ENTRIES as f32 / std::f32::consts::PI).sqrt();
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

/// A run that has been tried.
pub struct Copy {
    pub elements: Vec<Grown>,
    /// Each element's place in the run.
    offsets: Vec<Vec2>,
    /// How badly it fits its surroundings, for each element placed.
    pub misfit: f32,
}

/// The elements within reach of one seed, in columns that a vector unit can scan.
pub struct Stamp<'a> {
    world: &'a World<'a>,
    origin: Vec3,
    /// From `origin`.
    columns: [Vec<f32>; 3],
    /// How far each reaches, in domain units.
    influence: Vec<f32>,
    ids: Vec<u32>,
    /// Whether a run could wrap round the domain, or round a limb, and meet itself.
    may_meet_itself: bool,
}

enum Verdict {
    Claimed,
    Blocked,
    /// With the sum of its squared intrusions, in slacks.
    Fits(f32),
}

impl<'a> Stamp<'a> {
    pub fn new(world: &'a World<'a>, at: &Spot, radius: f32) -> Self {
        let reach = (radius + 2.0 * world.range) * STRETCH * at.pitch;
        let may_meet_itself = world.ground.domain.period().is_some_and(|period| period.min_element() < 2.0 * reach);
        let column = || Vec::with_capacity(128);
        let mut stamp = Self {
            world,
            origin: at.site.position,
            columns: [column(), column(), column()],
            influence: column(),
            ids: Vec::with_capacity(128),
            may_meet_itself,
        };
        world.grid.within(
            at.site.position,
            (radius + world.range + world.pattern.pitch()) * STRETCH * at.pitch,
            |id, delta| {
                let other = &world.grown[id as usize];
                (0..3).for_each(|axis| stamp.columns[axis].push(delta[axis]));
                stamp.influence.push(
                    world.pattern.spacing.influence[other.source as usize] * other.spot.pitch.max(at.pitch) * 1.1,
                );
                stamp.ids.push(id);
            },
        );
        stamp
    }

    /// The vector between two positions, the short way round a domain that wraps.
    #[inline]
    fn between(&self, from: Vec3, to: Vec3) -> Vec3 {
        match self.world.ground.domain.period() {
            Some(period) => to - from - crate::pattern::whole_periods((to - from).truncate(), period).extend(0.0),
            None => to - from,
        }
    }

    /// Whether `test` holds for some earlier element that can affect a shape of `radius` at `point`, seen from `spot`.
    #[inline]
    fn any(&self, spot: &Spot, point: Vec2, radius: f32, mut test: impl FnMut(&Near) -> bool) -> bool {
        let from = self.between(self.origin, spot.site.position);
        let (at, radius) = (from + spot.site.tangent(point * spot.pitch), radius * spot.pitch);
        let [xs, ys, zs] = &self.columns;
        (0..self.ids.len()).step_by(32).any(|first| {
            let span = first..self.ids.len().min(first + 32);
            let mut close = [0_u32; 32];
            let columns =
                xs[span.clone()].iter().zip(&ys[span.clone()]).zip(&zs[span.clone()]).zip(&self.influence[span]);
            for (close, (((x, y), z), influence)) in close.iter_mut().zip(columns) {
                *close = u32::from(
                    (x - at.x).powi(2) + (y - at.y).powi(2) + (z - at.z).powi(2) < (influence + radius).powi(2),
                );
            }
            let mut bits = close.iter().enumerate().fold(0, |bits, (k, close)| bits | close << k);
            while bits != 0 {
                let k = first + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let (id, other) = (self.ids[k], &self.world.grown[self.ids[k] as usize]);
                let pose = self.world.pose(spot, &other.spot, Vec3::new(xs[k], ys[k], zs[k]) - from);
                if pose.is_some_and(|pose| test(&Near { id, source: other.source, pose })) {
                    return true;
                }
            }
            false
        })
    }

    fn judge(&self, spot: &Spot, source: u32, own: &Copy, offset: Vec2) -> Verdict {
        let (world, element) = (self.world, self.world.element(source));
        let mut near: smallvec::SmallVec<[Near; 16]> = smallvec::SmallVec::new();
        let claimed = self.any(spot, Vec2::ZERO, element.body.radius, |other| {
            near.push(*other);
            world.claims(other, element.core)
        });
        if claimed {
            return Verdict::Claimed;
        }
        // Members of the run keep their distance by construction, unless it has curled round to meet itself.
        let curled = self.may_meet_itself
            || own.elements.first().is_some_and(|first| first.spot.site.normal.dot(spot.site.normal) < 0.3);
        for (other, place) in own.elements.iter().zip(&own.offsets).filter(|_| curled) {
            let delta = self.between(spot.site.position, other.spot.site.position);
            if delta.length() < world.range * spot.pitch
                && let Some(pose) = world.pose(spot, &other.spot, delta)
                && pose.offset.distance(*place - offset) > 0.3 * world.pattern.pitch()
            {
                near.push(Near { id: u32::MAX, source: other.source, pose });
                if world.claims(&near[near.len() - 1], element.core) {
                    return Verdict::Claimed;
                }
            }
        }
        let mut misfit = 0.0;
        for other in &near {
            let clearance = world.clearance(source, other.source);
            // Marks that keep far apart have others between them, and cannot be eased apart afterwards.
            let slack = world.slack * if clearance > 2.0 * world.pattern.territory.widest_hole { 0.4 } else { 1.0 };
            let intrusion = (clearance - world.gap(source, other, clearance).width).max(0.0) / slack;
            let on_top = other.pose.offset.length() < 0.4 * world.pattern.spacing.closest;
            if (intrusion > 1.0 || on_top) && !world.outranks(source, other.source) {
                return Verdict::Blocked;
            }
            misfit += intrusion.min(1.0).powi(2);
        }
        Verdict::Fits(misfit)
    }

    /// Lays `stencil` with its middle at `origin`.
    pub fn copy(&self, origin: &Spot, stencil: &[Entry], run: u32) -> Copy {
        let mut copy = Copy {
            elements: Vec::with_capacity(stencil.len()),
            offsets: Vec::with_capacity(stencil.len()),
            misfit: 0.5,
        };
        let mut reached: Vec<Option<(Spot, Vec2)>> = Vec::with_capacity(stencil.len());
        reached.push(Some((*origin, Vec2::X)));
        for entry in &stencil[1..] {
            let from = stencil[entry.parent as usize];
            let stepped = reached[entry.parent as usize].and_then(|(spot, turned)| {
                let (spot, turn) = self.world.ground.step(&spot, entry.offset - from.offset)?;
                Some((spot, turned.rotate(turn)))
            });
            let faithful = |(spot, turned): &(Spot, Vec2)| {
                turned.x > TURN && (1.0 / STRETCH..STRETCH).contains(&(spot.pitch / origin.pitch))
            };
            reached.push(stepped.filter(faithful));
            // The first ring is always tried, so that growth can cross any field.
            let first_ring = entry.offset.length() < 1.6 * self.world.pattern.pitch() || reached.len() < 5;
            let Some((spot, _)) = stepped.filter(|stepped| first_ring || faithful(stepped)) else { continue };
            match self.judge(&spot, entry.source, &copy, entry.offset) {
                Verdict::Claimed => {}
                Verdict::Blocked => copy.misfit += 1.5,
                Verdict::Fits(misfit) => {
                    copy.misfit += misfit;
                    copy.elements.push(Grown { spot, source: entry.source, run });
                    copy.offsets.push(entry.offset);
                }
            }
        }
        copy.misfit /= (copy.elements.len() as f32).max(1.0).sqrt();
        copy
    }

    /// The run, with a seed on its outermost element in each of eight directions where the ground beyond is bare.
    pub fn planting(&self, copy: Copy, choice: Option<usize>) -> Planting {
        let (world, middle) = (self.world, copy.offsets.iter().sum::<Vec2>() / copy.offsets.len() as f32);
        let seed = |sector: usize| {
            let outward = crate::matching::sector_centre(sector).normalize();
            let lead =
                |&k: &usize| 0.6 * (copy.offsets[k] - middle).perp_dot(outward).abs() - copy.offsets[k].dot(outward);
            let anchor = stats::least(0..copy.elements.len(), lead)?;
            let grown = &copy.elements[anchor];
            let owned = |near: &Near, point: Vec2| world.claims(near, point);
            let member = |k: usize| Near {
                id: 0,
                source: copy.elements[k].source,
                pose: crate::geom::site::Pose::shifted(copy.offsets[k] - copy.offsets[anchor]),
            };
            let stride = 0.3 * world.pattern.pitch();
            let edge =
                (1..20).map(|steps| outward * stride * steps as f32).find(|&point| !owned(&member(anchor), point))?;
            let open = edge + outward * stride;
            let bare = !(0..copy.elements.len()).any(|k| owned(&member(k), open))
                && !self.any(&grown.spot, open, 0.0, |near| owned(near, open));
            bare.then_some(Seed { anchor: anchor as u32, open })
        };
        Planting { seeds: (0..8).filter_map(seed).collect(), elements: copy.elements, choice, anchor: None }
    }
}

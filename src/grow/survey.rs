//! Finds how each element is held by its neighbours, and the holes beside it.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::balance::{self, Hole};
use super::vicinity::{Probe, Vicinity};
use super::world::{Grown, Near, World};
use crate::geom::stats;
use crate::pattern::Order;

/// Consecutive elements that are surveyed and relaxed together.
pub const BLOCK: usize = 512;
/// In spacings: a neighbour this near to where the sample has it belongs with the element, and one this much
/// nearer is at rest there.
const COHERENT: f32 = 0.3;
const AT_REST: f32 = 0.012;

/// How an element is held by one neighbour, linearised about where both stood when surveyed.
#[derive(Clone, Copy)]
pub struct Tie {
    pub other: u32,
    pub turn: Vec2,
    /// The way the neighbour must move to widen the gap.
    pub away: Vec2,
    /// The gap, less the clearance; and less the gap that the two would rather have.
    pub room: f32,
    pub comfort: f32,
    /// How far the neighbour is from where the sample has it, and how strongly that pulls.
    pub strain: Vec2,
    pub stiffness: f32,
}

/// What a survey found in one block.
#[derive(Default)]
pub struct Block {
    pub ties: Vec<Tie>,
    /// Where each element's ties end. One with none stays where it is.
    ends: Vec<u32>,
    pub holes: Vec<Hole>,
}

impl Block {
    pub fn elements(&self) -> impl Iterator<Item = &[Tie]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.ties[std::mem::replace(start, end as usize)..end as usize]))
    }
}

/// Surveys a world, again and again.
pub struct Surveyor {
    /// In an orderly sample, where each source has neighbours.
    places: Vec<Vec<Vec2>>,
    /// The last survey, whose memory the next reuses.
    pub blocks: Vec<Block>,
}

impl Surveyor {
    pub fn new(world: &World) -> Self {
        let pattern = world.pattern;
        let places = |source: usize| {
            pattern.around(source, 2.0 * pattern.spacing()).into_iter().skip(1).map(|(_, offset)| offset).collect()
        };
        Self {
            places: (0..pattern.elements.len()).filter(|_| pattern.order != Order::Irregular).map(places).collect(),
            blocks: Vec::new(),
        }
    }

    /// Ties every restless element that is out of step with a neighbour, and looks for holes beside it if asked.
    pub fn survey(&mut self, world: &World, find_holes: bool) {
        let (pattern, places) = (world.pattern, &self.places);
        let probe =
            |grown: &Grown| {
                let margin = (pattern.clearances.margin[grown.source as usize] + 0.6 * world.slack)
                    .max(if find_holes { 1.9 * pattern.territory.widest_hole } else { 0.0 });
                Probe {
                    centre: Vec2::ZERO,
                    spine: world.element(grown.source).spine,
                    thickness: world.element(grown.source).breadth + margin,
                }
            };
        let (largest, cell) = (pattern.largest(), 1.8 * world.grid_cell());
        self.blocks.resize_with(world.grown.len().div_ceil(BLOCK), Block::default);
        self.blocks.par_iter_mut().zip(world.grown.par_chunks(BLOCK)).enumerate().for_each(
            |(number, (block, mut elements))| {
                let (mut vicinity, mut near, mut strains) = (Vicinity::new(world), Vec::new(), Vec::new());
                block.ties.clear();
                block.ends.clear();
                // Elements are in the grid's order, so one gathering serves a whole cell of them.
                while let Some(first) = elements.first() {
                    let together = elements
                        .iter()
                        .take(48)
                        .take_while(|grown| {
                            grown.spot.site.position.distance_squared(first.spot.site.position) < cell * cell
                        })
                        .count();
                    let (run, rest) = elements.split_at(together.max(1));
                    let restless = || run.iter().filter(|grown| grown.restless);
                    let (low, high) = restless().fold((Vec3::MAX, Vec3::MIN), |(low, high), grown| {
                        (low.min(grown.spot.site.position), high.max(grown.spot.site.position))
                    });
                    let reach = |grown: &Grown| {
                        grown.spot.site.position.distance(low.midpoint(high))
                            + (probe(grown).thickness + probe(grown).spine.length() + largest)
                                * grown.spot.spacing_scale
                                * 1.08
                    };
                    restless()
                        .map(reach)
                        .reduce(f32::max)
                        .into_iter()
                        .for_each(|radius| vicinity.gather(low.midpoint(high), radius, false));
                    for grown in run {
                        let id = (number * BLOCK + block.ends.len()) as u32;
                        if grown.restless {
                            near.clear();
                            vicinity.any(&grown.spot, probe(grown), |other| {
                                near.extend((other.id != id).then_some(other));
                                false
                            });
                            if tie(world, grown.source, (&near, &mut strains), places, &mut block.ties) && find_holes {
                                block.holes.extend(balance::hole_beside(world, id, &near));
                            }
                        }
                        block.ends.push(block.ties.len() as u32);
                    }
                    elements = rest;
                }
            },
        );
    }
}

/// Adds the ties of a copy of `source`, unless it stands among its neighbours just as in the sample.
#[inline]
fn tie(
    world: &World,
    source: u32,
    (near, strains): (&[Near], &mut Vec<Vec2>),
    places: &[Vec<Vec2>],
    ties: &mut Vec<Tie>,
) -> bool {
    let (pattern, spacing, pitch) = (world.pattern, &world.pattern.clearances, world.pattern.spacing());
    let strain_of = |other: &Near| {
        let direct = world.strain(source, other);
        // In an orderly sample any neighbour stands for one of the same place, whatever it was copied from.
        match places.get(source as usize).filter(|_| direct.length_squared() > (COHERENT * pitch).powi(2)) {
            Some(places) => {
                stats::least(places.iter().map(|place| other.pose.offset - *place), |miss| miss.length_squared())
                    .unwrap_or(direct)
            }
            None => direct,
        }
    };
    strains.clear();
    strains.extend(near.iter().map(strain_of));
    // A dot may be turned any way, and one of an irregular pattern may stray a little.
    let lax = pattern.order == Order::Irregular && world.discs;
    let at_rest = |(other, strain): (&Near, &Vec2)| {
        (lax || other.pose.turn.x > 0.99995)
            && strain.length_squared() < (AT_REST * pitch * if lax { 5.0 } else { 1.0 }).powi(2)
    };
    if near.len() > 3 && near.iter().zip(&*strains).all(at_rest) {
        return false;
    }
    let (own, easy) = (spacing.own_gap[source as usize], spacing.easy_gap[source as usize]);
    let spring = if pattern.order == Order::Irregular {
        0.08
    } else if world.elastic {
        0.3
    } else {
        1.0
    };
    for (other, &strain) in near.iter().zip(&*strains) {
        let (coherent, theirs) =
            (strain.length_squared() < (COHERENT * pitch).powi(2), spacing.own_gap[other.source as usize]);
        let clearance = world.clearance(source, other.source).min(if coherent { own.min(theirs) } else { f32::MAX });
        let wished =
            if coherent { 0.9 * own.max(theirs) } else { (easy + spacing.easy_gap[other.source as usize]) / 2.0 };
        let preferred = if world.overlap > 0.0 { clearance } else { clearance.max(wished) };
        let (gap, stiffness) = (
            world.gap(source, other, preferred + 0.6 * world.slack),
            if coherent && other.pose.offset.length_squared() < (1.45 * pitch).powi(2) { spring } else { 0.0 },
        );
        if stiffness > 0.0 || gap.width < preferred + 0.6 * world.slack {
            ties.push(Tie {
                other: other.id,
                turn: other.pose.turn,
                away: gap.away,
                room: gap.width - clearance,
                comfort: gap.width - preferred,
                strain,
                stiffness,
            });
        }
    }
    true
}

//! Mends the seams between patches, in rounds.
//!
//! A round finds the contacts and the holes (`contacts.rs`, `holes.rs`), gives each group its share back
//! (`shares.rs`), takes one step down the energy that `relaxation.rs` states, and evicts what cannot be eased apart.
//! Only instances near a change are looked at again.

use std::ops::RangeInclusive;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::contacts::{BLOCK, Block, Contact, Contacts};
use super::holes::{self, Hole};
use super::population::{Instance, Population};
use super::waves::PROGRESS_SHARE;
use super::{fit, relaxation, shares};
use crate::error::Result;
use crate::grow::tuning::Tuning;
use crate::observer::{Observer, checkpoint};

/// With this many rounds left, shapes have had time to part, and there is still time to fill an evicted one's place.
const EVICTING_ROUNDS: RangeInclusive<usize> = 2..=4;
/// The share of its clearance that a pair must have then. At the end less will do, since a hole would be left.
const CLEARANCE_WHILE_SETTLING: f32 = 0.6;
const CLEARANCE_AT_THE_END: f32 = 0.3;
/// The same at the end, where it is judged from the linearised gaps, which may be too narrow but never too wide.
const CLEARANCE_UNCHECKED: f32 = 0.4;

pub fn settle(population: &mut Population, observer: &dyn Observer) -> Result<()> {
    let tuning = population.tuning.clone();
    let (rounds, mut contacts) = (tuning.relaxing.rounds, Contacts::new(population));
    population.sort();
    if tuning.filling.mirrors {
        fit::mirror_at_random(population);
    }
    for round in 0..rounds {
        checkpoint(observer, "growing", PROGRESS_SHARE + (1.0 - PROGRESS_SHARE) * round as f32 / rounds as f32)?;
        let rounds_left = rounds - round - 1;
        let is_closing = rounds_left < tuning.relaxing.closing_rounds;
        contacts.find(population, !is_closing || tuning.relaxing.holes_to_the_end);
        let mut holes: Vec<Hole> = contacts.blocks.iter_mut().flat_map(|block| block.holes.drain(..)).collect();
        let blocks = &contacts.blocks[..];
        if blocks.iter().all(|block| block.contacts.is_empty()) {
            return Ok(());
        }

        let mut gone = vec![false; population.instances.len()];
        let added =
            if is_closing { Vec::new() } else { shares::restore(population, blocks, &mut holes, &mut gone, round) };
        let moves = relaxation::moves(blocks, &holes::pulls(population, &holes), &gone, &tuning);
        evict(population, blocks, &moves, required_clearance(&tuning, rounds_left), &mut gone);

        let is_finished = rounds_left == 0 && tuning.relaxing.gaps_are_convex;
        if !is_finished {
            mark_restless(population, blocks, &moves, &gone, &added);
        }
        apply(population, moves);
        remove(population, &gone);
        population.instances.extend(added);
        if is_finished {
            return Ok(());
        }
        population.sort();
    }
    contacts.find(population, false);
    let mut gone = vec![false; population.instances.len()];
    evict(population, &contacts.blocks, &vec![Vec2::ZERO; gone.len()], Some(CLEARANCE_AT_THE_END), &mut gone);
    remove(population, &gone);
    Ok(())
}

/// Takes out one of each pair that was laid too close to be eased apart. Settling fills its place.
pub fn remove_clashes(population: &mut Population) {
    let clashes = |own: &Instance| {
        let size = |source: u32| population.element(source).features.frame.area();
        let reach = population.element(own.source).body.radius + population.largest;
        let reach = reach + population.pattern.clearances.margin[own.source as usize] - population.tuning.slack;
        let yields = |id: u32, delta: Vec3| {
            let other = &population.instances[id as usize];
            let is_first =
                other.patch != own.patch && (size(other.source), other.patch) > (size(own.source), own.patch);
            is_first
                && population.seen_from(&own.spot, id, delta).is_some_and(|near| {
                    let least = population.clearance(own.source, other.source) - population.tuning.slack;
                    population.gap(own.source, &near, least).width < least
                })
        };
        own.restless && population.grid.any(own.spot.site.position, reach * own.spot.spacing_scale, yields)
    };
    let gone: Vec<bool> = population.instances.par_iter().map(clashes).collect();
    remove(population, &gone);
}

/// The share of its clearance that a pair must have in this round, if any.
///
/// Dots can always be eased apart or nearly so, and are judged once, at the end. Shapes can lock together, so one of
/// such a pair goes while its place can still be filled.
fn required_clearance(tuning: &Tuning, rounds_left: usize) -> Option<f32> {
    if tuning.relaxing.gaps_are_convex {
        (rounds_left == 0).then_some(CLEARANCE_UNCHECKED)
    } else {
        EVICTING_ROUNDS.contains(&rounds_left).then_some(CLEARANCE_WHILE_SETTLING)
    }
}

fn apply(population: &mut Population, moves: Vec<Vec2>) {
    let ground = population.ground;
    population.instances.par_iter_mut().zip(moves).for_each(|(instance, step)| {
        if step != Vec2::ZERO {
            instance.spot = ground.ease(&instance.spot, step);
        }
    });
}

pub fn remove(population: &mut Population, gone: &[bool]) {
    let mut gone = gone.iter();
    population.instances.retain(|_| gone.next() != Some(&true));
}

/// Marks for the next round the instances that have not come to rest, and the neighbours of any that come or go.
fn mark_restless(population: &mut Population, blocks: &[Block], moves: &[Vec2], gone: &[bool], added: &[Instance]) {
    let unsettled = blocks
        .par_iter()
        .enumerate()
        .flat_map_iter(|(number, block)| unsettled(population, block, number * BLOCK, moves));
    let leaving = population.instances.par_iter().zip(gone).filter(|(_, gone)| **gone).map(|(instance, _)| instance);
    let disturbed = leaving.chain(added).flat_map_iter(|instance| {
        let (spot, mut ids) = (&instance.spot, Vec::new());
        let radius = population.element(instance.source).body.radius + population.pattern.spacing();
        population.grid.within(spot.site.position, radius * spot.spacing_scale, |id, _| ids.push(id));
        ids
    });
    let restless: Vec<u32> = unsettled.chain(disturbed).collect();
    population.instances.par_iter_mut().for_each(|instance| instance.restless = false);
    restless.into_iter().for_each(|id| population.instances[id as usize].restless = true);
}

/// The instances of `block`, numbered from `first`, that moved far or are still pressed, and those that press them.
fn unsettled(population: &Population, block: &Block, first: usize, moves: &[Vec2]) -> Vec<u32> {
    /// In slacks: the room under which a pair is pressed. After a long move the true room may be less than it seems.
    const PRESSED: f32 = -0.12;
    const PRESSED_AFTER_A_MOVE: f32 = 0.1;
    let (tuning, mut found) = (&population.tuning, Vec::new());
    for (id, contacts) in (first..).zip(block.by_instance()) {
        let moved_far = moves[id].length_squared() > (tuning.relaxing.restless_move * tuning.slack).powi(2);
        let least_room = tuning.slack * if moved_far { PRESSED_AFTER_A_MOVE } else { PRESSED };
        let before = found.len();
        found.extend(
            contacts.iter().filter(|contact| room_after(contact, id, moves) < least_room).map(|contact| contact.other),
        );
        if moved_far || found.len() > before {
            found.push(id as u32);
        }
    }
    found
}

#[inline]
fn room_after(contact: &Contact, id: usize, moves: &[Vec2]) -> f32 {
    contact.room + contact.widening(moves[contact.other as usize], moves[id])
}

/// Of two instances left with under `share` of their clearance after `moves`, marks the smaller or else the later as
/// `gone`. With no share, only those that a much larger one has displaced.
fn evict(population: &Population, blocks: &[Block], moves: &[Vec2], share: Option<f32>, gone: &mut [bool]) {
    if share.is_none() && population.pattern.groups.len() == 1 {
        return;
    }
    let clashes_in = |(number, block): (usize, &Block)| {
        let mut pairs = Vec::new();
        for (id, contacts) in (number * BLOCK..).zip(block.by_instance()) {
            for contact in contacts {
                let (intrusion, other) = (-room_after(contact, id, moves), contact.other as usize);
                if intrusion > 0.0 && clashes(population, [id, other], intrusion, share) {
                    pairs.push((id, other));
                }
            }
        }
        pairs
    };
    let size = |id: usize| population.element_of(id).features.frame.area();
    for (a, b) in blocks.par_iter().enumerate().flat_map_iter(clashes_in).collect::<Vec<_>>() {
        if !gone[a] && !gone[b] {
            gone[if (size(a), b) < (size(b), a) { a } else { b }] = true;
        }
    }
}

/// Whether a `pair` that intrudes so far on its clearance cannot stay.
fn clashes(population: &Population, pair: [usize; 2], intrusion: f32, share: Option<f32>) -> bool {
    /// In slacks: a small mark this far under a much larger one has been displaced.
    const DISPLACED: f32 = 0.35;
    let ([a, b], slack) = (pair.map(|id| population.instances[id].source), population.tuning.slack);
    let clearance = population.clearance(a, b);
    // Marks that touch in the sample have no clearance to keep a share of.
    let too_close =
        share.is_some_and(|share| intrusion > if clearance > 0.0 { (1.0 - share) * clearance } else { slack });
    too_close || (intrusion > DISPLACED * slack && (population.outranks(a, b) || population.outranks(b, a)))
}

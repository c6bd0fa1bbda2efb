//! Mends the seams between runs: eases crowded elements apart, restores each group's share, and removes any
//! that still touch.

use glam::Vec2;
use rayon::prelude::*;

use super::balance::{self, Hole};
use super::survey::{BLOCK, Block, Surveyor, Tie};
use super::world::{Grown, World};
use crate::error::Result;
use crate::observer::{Observer, checkpoint};

/// The weights of a clearance and of a hole's pull, where that of a preferred gap is 1.
const FIRM: f32 = 4.0;
const PULL: f32 = 0.6;
/// Blocks trade their moves this many times, and each is swept this many times in between.
const EXCHANGES: usize = 2;
const SWEEPS: usize = 2;

/// Settles a grown world.
pub fn settle(world: &mut World, observer: &dyn Observer) -> Result<()> {
    // Equal dots settle at once. Shapes must be eased round each other, and a large mark takes room from several.
    let (discs, plain) = (world.discs, world.plain);
    let rounds = if world.elastic {
        10
    } else if plain {
        2
    } else if discs {
        5
    } else {
        8
    };
    let mut surveyor = Surveyor::new(world);
    world.sort();
    balance::mirror_texels(world);
    for round in 0..rounds {
        checkpoint(observer, "growing", 0.6 + 0.4 * round as f32 / rounds as f32)?;
        let left = rounds - round - 1;
        let balancing = left >= if plain { 1 } else { 2 };
        surveyor.survey(world, balancing || !plain);
        let mut holes: Vec<Hole> = surveyor.blocks.iter_mut().flat_map(|block| block.holes.drain(..)).collect();
        let blocks = &surveyor.blocks[..];
        if blocks.iter().all(|block| block.ties.is_empty()) {
            return Ok(());
        }
        let (mut gone, mut added) = (vec![false; world.grown.len()], Vec::new());
        if balancing {
            let crowding = |ties: &[Tie]| {
                ties.iter().map(|tie| tie.comfort.min(0.0).powi(2) + FIRM * tie.room.min(0.0).powi(2)).sum::<f32>()
            };
            let crowding = || blocks.par_iter().flat_map_iter(|block| block.elements().map(crowding)).collect();
            added = balance::restore_shares(world, &mut holes, crowding, &mut gone, round);
        }
        let moves = relax(world, blocks, &balance::pulls(world, &holes), &gone);
        // What cannot be eased apart goes while there is still time to fill its place. Between discs the
        // linearised gap is never more than the true one, so they need no last survey.
        let finished = left == 0 && discs;
        mark_losers(
            world,
            blocks,
            &moves,
            if finished { Some(0.4) } else { (!discs && (2..=4).contains(&left)).then_some(0.6) },
            &mut gone,
        );
        if !finished {
            stir(world, blocks, &moves, &gone, &added);
        }
        let ground = world.ground;
        world
            .grown
            .par_iter_mut()
            .zip(moves)
            .filter(|(_, step)| *step != Vec2::ZERO)
            .for_each(|(grown, step)| grown.spot = ground.ease(&grown.spot, step));
        remove(world, &gone);
        world.grown.extend(added);
        if finished {
            return Ok(());
        }
        world.sort();
    }
    surveyor.survey(world, false);
    let mut gone = vec![false; world.grown.len()];
    mark_losers(world, &surveyor.blocks, &vec![Vec2::ZERO; gone.len()], Some(0.3), &mut gone);
    remove(world, &gone);
    Ok(())
}

fn remove(world: &mut World, gone: &[bool]) {
    let mut gone = gone.iter();
    world.grown.retain(|_| gone.next() != Some(&true));
}

/// Marks for the next survey the elements that have not come to rest, and the neighbours of any that come or go.
fn stir(world: &mut World, blocks: &[Block], moves: &[Vec2], gone: &[bool], added: &[Grown]) {
    let (seen, slack) = (&*world, world.slack);
    let unsettled = |(number, block): (usize, &Block)| {
        let mut stirred = Vec::new();
        for (id, ties) in (number * BLOCK..).zip(block.elements()) {
            let travelled = moves[id].length_squared() > (if seen.discs { 0.45 } else { 0.2 } * slack).powi(2);
            let pressed = |tie: &&Tie| {
                tie.room + tie.widening(moves[tie.other as usize], moves[id])
                    < if travelled { 0.1 * slack } else { -0.12 * slack }
            };
            let before = stirred.len();
            stirred.extend(ties.iter().filter(pressed).map(|tie| tie.other));
            stirred.extend((travelled || stirred.len() > before).then_some(id as u32));
        }
        stirred
    };
    let beside = |grown: &Grown| {
        let (radius, mut ids) = (seen.element(grown.source).body.radius + seen.pattern.spacing(), Vec::new());
        seen.grid.within(grown.spot.site.position, radius * grown.spot.spacing_scale, |id, _| ids.push(id));
        ids
    };
    let changed = seen.grown.par_iter().zip(gone).filter(|(_, gone)| **gone).map(|(grown, _)| grown).chain(added);
    let stirred: Vec<u32> =
        blocks.par_iter().enumerate().flat_map_iter(unsettled).chain(changed.flat_map_iter(beside)).collect();
    world.grown.par_iter_mut().for_each(|grown| grown.restless = false);
    stirred.into_iter().for_each(|id| world.grown[id as usize].restless = true);
}

impl Tie {
    /// How much the gap widens when the neighbour and the element make these moves, each in its own frame.
    #[inline]
    fn widening(&self, theirs: Vec2, own: Vec2) -> f32 {
        (self.turn.rotate(theirs) - own).dot(self.away)
    }
}

/// How far each element should move, in its own frame. `pulls` draw elements into the holes beside them.
///
/// Within a block each element sees its neighbours' newest moves; across blocks, those of the last exchange.
fn relax(world: &World, blocks: &[Block], pulls: &[Vec2], gone: &[bool]) -> Vec<Vec2> {
    let mut moves = vec![Vec2::ZERO; world.grown.len()];
    for _ in 0..EXCHANGES {
        let earlier = moves.clone();
        moves.par_chunks_mut(BLOCK).zip(blocks).enumerate().for_each(|(number, (moves, block))| {
            let first = number * BLOCK;
            for (k, ties) in (0..SWEEPS).flat_map(|_| block.elements().enumerate()).filter(|(_, ties)| !ties.is_empty())
            {
                let (own, pull) = (moves[k], pulls[first + k]);
                let drawn = if pull == Vec2::ZERO {
                    0.0
                } else if world.elastic {
                    2.5 * PULL
                } else {
                    PULL
                };
                let (mut force, mut weight) = ((pull - own) * drawn, 0.3 + drawn);
                for tie in ties.iter().filter(|tie| !gone[tie.other as usize]) {
                    let other = tie.other as usize;
                    let shift = tie.turn.rotate(*moves.get(other.wrapping_sub(first)).unwrap_or(&earlier[other])) - own;
                    let widened = shift.dot(tie.away);
                    let (cramped, blocked) = (tie.comfort + widened, tie.room + widened);
                    let (soft, hard) = (f32::from(u8::from(cramped < 0.0)), FIRM * f32::from(u8::from(blocked < 0.0)));
                    force += (tie.strain + shift) * tie.stiffness + tie.away * (soft * cramped + hard * blocked);
                    weight += tie.stiffness + soft + hard;
                }
                moves[k] = (own + force * (0.95 / weight)).clamp_length_max(0.7 * world.slack);
            }
        });
    }
    moves
}

/// Of two elements left with under `share` of their clearance after `moves`, marks the smaller or else the later
/// as `gone`. With no share, only those that a much larger one has displaced.
fn mark_losers(world: &World, blocks: &[Block], moves: &[Vec2], share: Option<f32>, gone: &mut [bool]) {
    if share.is_none() && world.pattern.groups.len() == 1 {
        return;
    }
    let clashes = |id: usize, tie: &Tie| {
        let room = tie.room + tie.widening(moves[tie.other as usize], moves[id]);
        room < 0.0 && {
            let (source, other) = (world.grown[id].source, world.grown[tie.other as usize].source);
            let clearance = world.clearance(source, other);
            let allowed = |share: f32| if clearance > 0.0 { (1.0 - share) * clearance } else { world.slack };
            share.is_some_and(|share| -room > allowed(share))
                || (room < -0.35 * world.slack && (world.outranks(other, source) || world.outranks(source, other)))
        }
    };
    let of_block = |(number, block): (usize, &Block)| {
        let ties =
            (number * BLOCK..).zip(block.elements()).flat_map(|(id, ties)| ties.iter().map(move |tie| (id, tie)));
        ties.filter(|&(id, tie)| clashes(id, tie)).map(|(id, tie)| (id, tie.other as usize)).collect::<Vec<_>>()
    };
    for (a, b) in blocks.par_iter().enumerate().flat_map_iter(of_block).collect::<Vec<_>>() {
        let size = |id: usize| world.element(world.grown[id].source).features.frame.area();
        if !gone[a] && !gone[b] {
            gone[if (size(a), b) < (size(b), a) { a } else { b }] = true;
        }
    }
}

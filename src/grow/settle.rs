//! Mends the seams between runs: eases crowded elements apart, restores each group's share, and removes any
//! that still touch.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::balance::{self, Hole};
use super::coherent::tune;
use super::world::{Near, World};
use crate::error::Result;
use crate::geom::stats;
use crate::observer::{Observer, checkpoint};
use crate::pattern::Order;

/// How an element is held by one neighbour, linearised about where both stood when surveyed.
#[derive(Clone, Copy)]
struct Tie {
    other: u32,
    turn: Vec2,
    /// The way the neighbour must move to widen the gap.
    away: Vec2,
    /// The gap, less the clearance; and less the gap that the two would rather have.
    room: f32,
    comfort: f32,
    /// How far the neighbour is from where the sample has it, and how strongly that pulls.
    strain: Vec2,
    stiffness: f32,
}

/// What a survey found in one run of consecutive elements.
#[derive(Default)]
struct Block {
    ties: Vec<Tie>,
    /// Where each element's ties end. One with none stays where it is.
    ends: Vec<u32>,
    holes: Vec<Hole>,
}

const BLOCK: usize = 256;
/// The weight of a clearance, where that of a preferred gap is 1.
const FIRM: f32 = 4.0;

impl Block {
    fn elements(&self) -> impl Iterator<Item = &[Tie]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.ties[start as usize..end as usize])
    }
}

/// Settles a grown world.
pub fn settle(world: &mut World, observer: &dyn Observer) -> Result<()> {
    let pattern = world.pattern;
    // Equal dots settle at once. Shapes must be eased round each other, and a large mark takes room from several.
    let discs = pattern.elements.iter().all(|element| element.body.round);
    let rounds = match (discs, pattern.groups.len()) {
        (true, 1) => 2,
        (true, _) => 5,
        (false, _) => tune("SR", 9.0) as usize,
    };
    let places = |source: usize| {
        pattern.around(source, 2.0 * pattern.pitch()).into_iter().skip(1).map(|(_, offset)| offset).collect()
    };
    let expected: Vec<Vec<Vec2>> =
        (0..pattern.elements.len()).filter(|_| pattern.order != Order::Irregular).map(places).collect();
    for round in 0..rounds {
        checkpoint(observer, "growing", 0.8 + 0.2 * round as f32 / rounds as f32)?;
        let (left, plain) = (rounds - round - 1, rounds == 2);
        let balancing = left >= if plain { 1 } else { 2 };
        let mut blocks = survey(world, &expected, balancing || !plain);
        if blocks.iter().all(|block| block.ties.is_empty()) {
            return Ok(());
        }
        let mut holes: Vec<Hole> = blocks.iter_mut().flat_map(|block| std::mem::take(&mut block.holes)).collect();
        let (mut gone, mut added) = (vec![false; world.grown.len()], Vec::new());
        if balancing {
            let crowding = |ties: &[Tie]| {
                ties.iter().map(|tie| tie.comfort.min(0.0).powi(2) + FIRM * tie.room.min(0.0).powi(2)).sum::<f32>()
            };
            let crowding: Vec<f32> = blocks.par_iter().flat_map_iter(|block| block.elements().map(crowding)).collect();
            added = balance::restore_shares(world, &mut holes, &crowding, &mut gone, round);
        }
        let moves = relax(world, &blocks, &balance::pulls(world, &holes), &gone);
        // What cannot be eased apart goes while there is still time to fill its place. Between discs the
        // linearised gap is never more than the true one, so they need no last survey.
        let share = if left == 0 && discs { Some(0.4) } else { (!discs && (2..=4).contains(&left)).then_some(0.6) };
        mark_losers(world, &blocks, &moves, share, &mut gone);
        let ground = world.ground;
        world
            .grown
            .par_iter_mut()
            .zip(moves)
            .filter(|(_, step)| *step != Vec2::ZERO)
            .for_each(|(grown, step)| grown.spot = ground.ease(&grown.spot, step));
        remove(world, &gone);
        world.grown.extend(added);
        if left == 0 && discs {
            return Ok(());
        }
        world.reindex();
    }
    let mut gone = vec![false; world.grown.len()];
    mark_losers(world, &survey(world, &expected, false), &vec![Vec2::ZERO; gone.len()], Some(0.3), &mut gone);
    remove(world, &gone);
    Ok(())
}

fn remove(world: &mut World, gone: &[bool]) {
    let mut gone = gone.iter();
    world.grown.retain(|_| gone.next() != Some(&true));
}

/// Ties every element that is out of step with a neighbour, and looks for holes beside it if asked.
/// `expected` is each source's neighbours in an orderly sample.
fn survey(world: &World, expected: &[Vec<Vec2>], find_holes: bool) -> Vec<Block> {
    let pattern = world.pattern;
    let margin = if find_holes { 2.2 * pattern.territory.widest_hole } else { 0.0 };
    let radius = |source: u32| {
        let own = pattern.spacing.influence[source as usize].max(world.element(source).body.radius + margin);
        (own + pattern.largest()).max(1.45 * pattern.pitch())
    };
    let block = |(number, elements): (usize, &[super::world::Grown])| {
        let (mut block, mut near) = (Block { ties: Vec::with_capacity(6 * BLOCK), ..Default::default() }, Vec::new());
        // Consecutive elements of a run are close together, so one search of the grid serves them all.
        let mut gathered: Vec<(Vec3, u32)> = Vec::new();
        let mut id = (number * BLOCK) as u32;
        for run in elements.chunk_by(|a, b| {
            a.run == b.run
                && world.ground.domain.period().is_none_or(|period| {
                    a.spot.site.position.distance(b.spot.site.position) < period.min_element() / 2.0
                })
        }) {
            let middle = run.iter().map(|grown| grown.spot.site.position).sum::<Vec3>() / run.len() as f32;
            let reach = run
                .iter()
                .map(|grown| grown.spot.site.position.distance(middle) + radius(grown.source) * grown.spot.pitch)
                .fold(0.0, f32::max);
            gathered.clear();
            world.grid.within(middle, reach, |other, delta| gathered.push((delta, other)));
            for grown in run {
                let (from, reach) =
                    (grown.spot.site.position - middle, (radius(grown.source) * grown.spot.pitch).powi(2));
                near.clear();
                for &(delta, other_id) in
                    gathered.iter().filter(|(delta, other)| delta.distance_squared(from) < reach && *other != id)
                {
                    let other = &world.grown[other_id as usize];
                    near.extend(world.pose(&grown.spot, &other.spot, delta - from).map(|pose| Near {
                        id: other_id,
                        source: other.source,
                        pose,
                    }));
                }
                if tie(world, grown.source, &near, expected, &mut block.ties) && find_holes {
                    block.holes.extend(balance::hole_beside(world, id, &near));
                }
                block.ends.push(block.ties.len() as u32);
                id += 1;
            }
        }
        block
    };
    world.grown.par_chunks(BLOCK).enumerate().map(block).collect()
}

/// Adds the ties of a copy of `source`, unless it stands among its neighbours just as in the sample.
fn tie(world: &World, source: u32, near: &[Near], expected: &[Vec<Vec2>], ties: &mut Vec<Tie>) -> bool {
    let (pattern, own_gap) = (world.pattern, &world.pattern.spacing.own_gap);
    let (pitch, radius) = (pattern.pitch(), world.element(source).body.radius);
    let matters = |other: &&Near| {
        let reach = pattern.spacing.influence[source as usize].max(radius + own_gap[other.source as usize])
            + world.element(other.source).body.radius;
        other.pose.offset.length_squared() < reach.max(1.45 * pitch).powi(2)
    };
    let strain_of = |other: &Near| {
        let direct = world.strain(source, other);
        // In an orderly sample any neighbour stands for one of the same place, whatever it was copied from.
        match expected.get(source as usize).filter(|_| direct.length() > 0.3 * pitch) {
            Some(places) => {
                stats::least(places.iter().map(|place| other.pose.offset - *place), |miss| miss.length_squared())
                    .unwrap_or(direct)
            }
            None => direct,
        }
    };
    let at_rest =
        |other: &Near| other.pose.turn.x > 0.99995 && strain_of(other).length_squared() < (0.01 * pitch).powi(2);
    if near.iter().filter(matters).all(at_rest) && near.iter().filter(matters).count() > 4 {
        return false;
    }
    for other in near.iter().filter(matters) {
        let strain = strain_of(other);
        let coherent = strain.length_squared() < (0.3 * pitch).powi(2);
        let (own, theirs) = (own_gap[source as usize], own_gap[other.source as usize]);
        let clearance = world.clearance(source, other.source).min(if coherent { own.min(theirs) } else { f32::MAX });
        let preferred = if coherent {
            clearance.max(0.9 * own.max(theirs))
        } else {
            clearance.max(
                pattern.spacing.easy_gap[source as usize].midpoint(pattern.spacing.easy_gap[other.source as usize]),
            )
        };
        let gap = world.gap(source, other, preferred + world.slack);
        let stiffness = match (coherent && other.pose.offset.length() < 1.5 * pitch, pattern.order) {
            (false, _) => 0.0,
            (true, Order::Irregular) => 0.08,
            (true, _) => 1.0,
        };
        if stiffness > 0.0 || gap.width < preferred + world.slack {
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

/// How far each element should move, in its own frame. `pulls` draw elements into the holes beside them.
fn relax(world: &World, blocks: &[Block], pulls: &[Vec2], gone: &[bool]) -> Vec<Vec2> {
    let (mut moves, mut next) = (vec![Vec2::ZERO; world.grown.len()], vec![Vec2::ZERO; world.grown.len()]);
    let pull = tune("PULL", 0.6);
    for _ in 0..tune("IT", 8.0) as usize {
        next.par_chunks_mut(BLOCK).zip(blocks).enumerate().for_each(|(number, (next, block))| {
            for (id, (next, ties)) in (number * BLOCK..).zip(next.iter_mut().zip(block.elements())) {
                let own = moves[id];
                let drawn = if pulls[id] == Vec2::ZERO { 0.0 } else { pull };
                let (mut force, mut weight) = ((pulls[id] - own) * drawn, 0.3 + drawn);
                for tie in ties.iter().filter(|tie| !gone[tie.other as usize]) {
                    let shift = tie.turn.rotate(moves[tie.other as usize]) - own;
                    let widened = shift.dot(tie.away);
                    let (cramped, blocked) = ((tie.comfort + widened).min(0.0), (tie.room + widened).min(0.0));
                    force += (tie.strain + shift) * tie.stiffness + tie.away * (cramped + FIRM * blocked);
                    weight +=
                        tie.stiffness + f32::from(u8::from(cramped < 0.0)) + FIRM * f32::from(u8::from(blocked < 0.0));
                }
                *next = (own + force * (0.7 / weight)).clamp_length_max(0.7 * world.slack);
            }
        });
        std::mem::swap(&mut moves, &mut next);
    }
    moves
}

/// Of two elements left with under `share` of their clearance after `moves`, marks the smaller or else the later
/// as `gone`. With no share, only those that a much larger one has displaced.
fn mark_losers(world: &World, blocks: &[Block], moves: &[Vec2], share: Option<f32>, gone: &mut [bool]) {
    let clashes = |id: usize, tie: &Tie| {
        let room = tie.room + (tie.turn.rotate(moves[tie.other as usize]) - moves[id]).dot(tie.away);
        room < 0.0 && {
            let (source, other) = (world.grown[id].source, world.grown[tie.other as usize].source);
            let clearance = world.clearance(source, other);
            let allowed = |share: f32| if clearance > 0.0 { (1.0 - share) * clearance } else { world.slack };
            share.is_some_and(|share| -room > allowed(share))
                || (room < -0.35 * world.slack && world.outranks(other, source))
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

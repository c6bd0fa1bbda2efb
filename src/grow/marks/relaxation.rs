//! One step of relaxation: small moves `x` that lower the energy
//!
//! ```text
//! E = Σ over contacts   stiffness |strain + d|²  +  min(0, comfort + d·away)²  +  FIRM min(0, room + d·away)²
//!   + Σ over instances  hole_weight |x - pull|²
//! ```
//!
//! where `d` is the neighbour's move less the instance's own. The first term is a spring to the neighbour's place in
//! the sample, the second a soft preferred gap, the third the hard clearance, and the last draws an instance into a
//! hole. It is lowered by damped Gauss-Seidel sweeps within a block and Jacobi exchanges between blocks, so the
//! result does not depend on the threads.

use glam::Vec2;
use rayon::prelude::*;

use super::contacts::{BLOCK, Block, Contact};
use crate::grow::tuning::Tuning;

/// The weight of a clearance, where that of a preferred gap is 1.
const FIRM: f32 = 4.0;
/// Blocks trade their moves this many times, and each is swept this many times in between.
const EXCHANGES: usize = 2;
const SWEEPS: usize = 2;
/// Added to every instance's weight, and the share of its best move that it makes. Both keep two neighbours in
/// different blocks, which move at once, from overshooting.
const INERTIA: f32 = 0.3;
const STEP: f32 = 0.95;
/// In slacks: the contacts were linearised, and hold only for moves shorter than this.
const LONGEST_MOVE: f32 = 0.7;

/// The energy of the gaps round one instance, before anything moves.
pub fn crowding(contacts: &[Contact]) -> f32 {
    contacts.iter().map(|contact| contact.comfort.min(0.0).powi(2) + FIRM * contact.room.min(0.0).powi(2)).sum()
}

/// How far each instance should move, in its own frame. Those that are `gone` hold nothing.
pub fn moves(blocks: &[Block], pulls: &[Vec2], gone: &[bool], tuning: &Tuning) -> Vec<Vec2> {
    let mut moves = vec![Vec2::ZERO; gone.len()];
    for _ in 0..EXCHANGES {
        let earlier = moves.clone();
        moves.par_chunks_mut(BLOCK).zip(blocks).enumerate().for_each(|(number, (moves, block))| {
            let first = number * BLOCK;
            for _ in 0..SWEEPS {
                for (k, contacts) in block.by_instance().enumerate().filter(|(_, contacts)| !contacts.is_empty()) {
                    // Within the block a neighbour's newest move is known; outside it, that of the last exchange.
                    let move_of = |id: usize| *moves.get(id.wrapping_sub(first)).unwrap_or(&earlier[id]);
                    let holding = contacts.iter().filter(|contact| !gone[contact.other as usize]);
                    let neighbours = holding.map(|contact| (contact, move_of(contact.other as usize)));
                    moves[k] = improved(moves[k], pulls[first + k], neighbours, tuning);
                }
            }
        });
    }
    moves
}

/// The move `own` after one step down the gradient, scaled by the weights of the terms that are active.
#[inline]
fn improved<'a>(own: Vec2, pull: Vec2, neighbours: impl Iterator<Item = (&'a Contact, Vec2)>, tuning: &Tuning) -> Vec2 {
    let hole_weight = if pull == Vec2::ZERO { 0.0 } else { tuning.relaxing.hole_weight };
    let (mut force, mut weight) = ((pull - own) * hole_weight, INERTIA + hole_weight);
    for (contact, theirs) in neighbours {
        let shift = contact.turn.rotate(theirs) - own;
        let widening = shift.dot(contact.away);
        let (comfort, room) = (contact.comfort + widening, contact.room + widening);
        // Weights of zero, in place of branches that could not be predicted.
        let (soft, hard) = (f32::from(comfort < 0.0), FIRM * f32::from(room < 0.0));
        force += (contact.strain + shift) * contact.stiffness + contact.away * (soft * comfort + hard * room);
        weight += contact.stiffness + soft + hard;
    }
    (own + force * (STEP / weight)).clamp_length_max(LONGEST_MOVE * tuning.slack)
}

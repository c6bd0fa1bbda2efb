//! Grows strokes that run side by side, along evenly spaced streamlines of the direction field.
//!
//! `tracer.rs` places the streamlines, and `evening.rs` centres each between its neighbours. `ruled.rs` then gives each
//! one whole line of the sample. `sketched.rs` draws along them in a person's hand: as hatching, zigzags or loops.
//! `courses.rs` makes them the beds of a wall.

mod breaks;
mod courses;
mod drift;
mod evening;
mod hatching;
mod lanes;
mod loops;
mod rank;
mod ruled;
mod sequence;
mod sketched;
mod tracer;
mod track;
mod zigzag;

use self::rank::Turn;
pub use self::rank::rank;
use super::arrangement::Arrangement;
use super::task::{Effort, Task};
use crate::error::Result;

pub fn grow(task: Task) -> Result<(Arrangement, Effort)> {
    let mut strands = Vec::new();
    if let Some(hand) = task.pattern.hand() {
        for (place, family) in hand.families.iter().enumerate() {
            strands.extend(sketched::grow(family, Turn { place, of: hand.families.len() }, task)?);
        }
    } else if let Some(courses) = task.pattern.courses() {
        strands = courses::grow(courses, task)?;
    } else {
        for ruling in task.pattern.linework.iter().flat_map(|linework| &linework.rulings) {
            strands.extend(ruled::grow(ruling, task)?);
        }
    }
    Ok((Arrangement::of(Vec::new(), strands), Effort::default()))
}

#[cfg(test)]
mod tests;

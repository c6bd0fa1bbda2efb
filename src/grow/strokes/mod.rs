//! Grows strokes that run side by side, along evenly spaced streamlines of the direction field.
//!
//! `tracer.rs` places the streamlines, and `evening.rs` centres each between its neighbours; on a panel `ruling.rs` rules them. `ruled.rs` then gives each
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
mod ruling;
mod sequence;
mod sketched;
mod streamlines;
mod tracer;
mod track;
mod zigzag;

use self::rank::Turn;
pub use self::rank::rank;
use super::arrangement::{Arrangement, SurfacePolyline};
use super::panelled;
use super::task::{Effort, Task};
use super::unrolled::Unrolled;
use crate::error::Result;
use crate::pattern::{Courses, Hand, Ruling};

pub fn of_hand(hand: &Hand, task: Task) -> Result<(Arrangement, Effort)> {
    let of = hand.families.len();
    arranged(hand.families.iter().enumerate().map(|(place, family)| sketched::grow(family, Turn { place, of }, task)))
}

pub fn of_rulings(rulings: &[Ruling], task: Task) -> Result<(Arrangement, Effort)> {
    arranged(rulings.iter().map(|ruling| ruled::grow(ruling, task)))
}

pub fn of_courses(courses: &Courses, task: Task) -> Result<(Arrangement, Effort)> {
    let lay = |panel: &Unrolled| Arrangement::of(Vec::new(), courses::lay(courses, panel, task));
    panelled::in_rows(task, lay, |task| arranged([courses::grow(courses, task)]))
}

fn arranged(families: impl IntoIterator<Item = Result<Vec<SurfacePolyline>>>) -> Result<(Arrangement, Effort)> {
    let mut polylines = Vec::new();
    for family in families {
        polylines.extend(family?);
    }
    Ok((Arrangement::of(Vec::new(), polylines), Effort::default()))
}

#[cfg(test)]
mod tests;

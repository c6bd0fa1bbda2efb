//! Divides a drawing into numbered pieces, as the first release did.
//!
//! An arrangement of version 1 holds only those numbers, so **nothing here may change** what pieces a drawing has, or
//! their order. Recognition may call it. A better way of dividing a drawing goes beside it, not into it.

mod extent;
mod graph;
pub mod layout;
pub mod lines;
mod motif;
pub(super) mod overdrawn;
mod overrides;

pub use self::extent::Extent;
pub use self::graph::{Graph, Wire};
pub use self::layout::Layout;
pub use self::lines::Lines;
pub use self::overrides::Overrides;
use super::piece::Piece;
use crate::error::{Fault, Parsed};
use crate::limits;
use crate::sample::Sample;

/// The pieces of `sample`, and the long lines that they were cut from if it is mostly of those.
pub fn divide(sample: &Sample, overrides: Overrides) -> Parsed<(Layout, Option<Lines>)> {
    check_count(sample)?;
    let marks = Piece::each_of(&sample.marks);
    let wrap = overrides.wrap.or((sample.tile || layout::borders_match(&marks, sample.size)).then_some(true));
    Ok(match lines::find(&marks, sample.size, wrap == Some(true), overrides) {
        Some((layout, lines)) => (layout, Some(lines)),
        None => (layout::decide(&marks, sample.size, Overrides { wrap, ..overrides }), None),
    })
}

/// Fails if `sample` has too many marks to be divided.
pub fn check_count(sample: &Sample) -> Parsed<()> {
    let (count, limit) = (sample.marks.len(), limits::MARKS);
    if count > limit {
        Err(Fault::new(format!("has {count} marks; the limit for a sample is {limit}")))
    } else {
        Ok(())
    }
}

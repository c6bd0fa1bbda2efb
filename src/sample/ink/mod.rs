//! Ink as strokes: from a photograph or a scan of a drawing, and from outlines that a pressure pen has filled.
//!
//! Both come to a grid of coverage. `skeleton.rs` thins that to a graph, `crossings.rs` follows each stroke through
//! it, and `measure.rs` finds the stroke's true middle and width.

mod coverage;
mod crossings;
mod measure;
mod paper;
mod pressure;
mod scan;
mod skeleton;
mod skips;

pub use self::pressure::with_centre_lines;
pub use self::scan::Scan;

#[cfg(test)]
mod tests;

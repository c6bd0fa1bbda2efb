//! What a sample is made of and how it is spaced: elements, groups, clearances and order.
//!
//! Follows section 3.2 of Passos (2010), with gaps measured between shapes as well as between centres.

mod arranged;
mod atlas;
mod classify;
mod clearances;
mod distribution;
mod element;
mod fit;
mod frozen;
mod kinds;
mod lattice;
mod likeness;
mod lines;
mod order;
mod piece;
mod prototypes;
pub mod quilt;
mod sketch;
mod structure;
mod surroundings;
mod territory;
mod texels;

pub use self::atlas::{Atlas, Texel};
pub use self::classify::Features;
pub use self::distribution::Distribution;
pub use self::element::Element;
pub use self::fit::{Measures, of_photograph};
pub use self::frozen::Overrides;
pub use self::kinds::Analysis;
pub use self::lattice::{Cell, Fit, Line, Motif};
pub use self::likeness::Likeness;
pub use self::lines::{Cells, Course, Courses, RuledLine, Ruling};
pub use self::order::Order;
pub use self::piece::Arm;
pub use self::prototypes::Prototypes;
pub use self::sketch::{Family, Gesture, Hand, PaintOrder, Ramp, Signal, Stroke, profile_at};
pub use self::structure::Structure;
pub use self::surroundings::Surroundings;

#[cfg(test)]
mod tests;

//! What a sample is made of and how it is spaced: elements, groups, clearances and order.
//!
//! Follows section 3.2 of Passos (2010), with gaps measured between shapes as well as between centres.

mod analysed;
mod analysis;
mod arranged;
mod atlas;
mod classify;
mod clearances;
mod element;
mod extent;
mod lattice;
mod layout;
mod likeness;
mod lines;
mod motif;
mod order;
mod overdrawn;
mod overrides;
mod piece;
mod recognise;
mod sketch;
mod stock;
mod strict;
mod structure;
mod surroundings;
mod territory;
mod texels;

pub use self::analysed::{Pattern, Sketch};
pub use self::atlas::{Atlas, Texel};
pub use self::classify::Features;
pub use self::element::Element;
pub use self::lattice::{Cell, Fit, Line, Motif};
pub use self::likeness::Likeness;
pub use self::lines::{Courses, Linework, RuledLine, Ruling};
pub use self::order::Order;
pub use self::overrides::Overrides;
pub use self::piece::Arm;
pub use self::sketch::{Family, Gesture, Hand, PaintOrder, Ramp, Signal, Stroke, profile_at};
pub use self::stock::Stock;
pub use self::structure::Structure;
pub use self::surroundings::Surroundings;

#[cfg(test)]
mod tests;

//! A layer as draping sees it: an arrangement, with the pattern that it refers to.

use crate::geom::colour::Colour;
use crate::grow::{Arrangement, Placement};
use crate::pattern::Pattern;

/// One layer's arrangement, with what it refers to.
#[derive(Clone, Copy)]
pub struct GrownLayer<'a> {
    pub pattern: &'a Pattern,
    pub arrangement: &'a Arrangement,
    /// Replaces the sample's colours.
    pub colour: Option<Colour>,
}

impl GrownLayer<'_> {
    /// The colour of a mark that the sample drew in `own`.
    pub fn paint(&self, own: Colour, placement: Option<&Placement>) -> Colour {
        match (self.colour, placement.and_then(|placement| placement.variant.colour)) {
            // Marks in the paper's colour cover others, and go on doing so.
            _ if own == self.pattern.paper.unwrap_or(Colour::WHITE) => own,
            (Some(colour), _) => colour.faded(own.alpha()),
            (None, varied) => varied.unwrap_or(own),
        }
    }
}

//! A layer as draping sees it: an arrangement, with the shapes that it refers to.

use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::grow::{Arrangement, Placement};
use crate::pattern::Prototypes;

/// One layer's arrangement, with what it refers to.
#[derive(Clone, Copy)]
pub struct GrownLayer<'a> {
    pub prototypes: &'a Prototypes,
    pub arrangement: &'a Arrangement,
    /// Replaces the sample's colours.
    pub colour: Option<Colour>,
}

impl<'a> GrownLayer<'a> {
    /// The marks that `placement` draws, about its site.
    pub fn marks(&self, placement: &Placement) -> &'a [Mark] {
        match placement.bent {
            Some(bent) => &self.arrangement.bent[bent as usize].marks,
            None => &self.prototypes.elements[placement.source as usize].marks,
        }
    }

    /// The factor on the area of a placement's fills. Shapes that overlap keep their size, and only their lines change.
    pub fn fill_weight(&self, placement: &Placement) -> f32 {
        if self.prototypes.overlapping { 1.0 } else { placement.weight }
    }

    /// The colour of a mark that the sample drew in `own`.
    pub fn paint(&self, own: Colour, placement: Option<&Placement>) -> Colour {
        match (self.colour, placement.and_then(|placement| placement.variant.colour)) {
            // Marks in the paper's colour cover others, and go on doing so.
            _ if own == self.prototypes.paper.unwrap_or(Colour::WHITE) => own,
            (Some(colour), _) => colour.faded(own.alpha()),
            (None, varied) => varied.unwrap_or(own),
        }
    }
}

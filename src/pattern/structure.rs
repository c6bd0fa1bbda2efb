//! The kind of thing that a sample is a drawing of. Each kind is grown by a method of its own.

use super::analysed::Pattern;
use super::order::Order;

/// What was drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Structure {
    /// Dots, motifs, short strokes or texels.
    Marks,
    /// Long lines that run side by side.
    Strokes,
    /// A strict repeat, of separate marks or of joined lines.
    Lattice,
    /// Irregular joined lines.
    Net,
}

impl Pattern {
    pub fn structure(&self) -> Structure {
        match (&self.linework, self.order) {
            (Some(linework), _) if !linework.rulings.is_empty() => Structure::Strokes,
            (_, Order::Periodic) => Structure::Lattice,
            (Some(_), _) => Structure::Net,
            (None, _) => Structure::Marks,
        }
    }
}

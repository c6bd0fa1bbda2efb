//! An analysed sample: one of a few kinds, each with what its method of growth needs.

use glam::Vec2;

use super::distribution::Distribution;
use super::lattice::Cell;
use super::lines::{Cells, Courses, Ruling};
use super::quilt::Exemplar;
use super::sketch::{Hand, PaintOrder, Ramp};
use super::structure::Structure;
use crate::geom::colour::Colour;
use crate::geom::stats;

/// An analysed sample. Lengths are in the sample's units.
pub enum Analysis {
    /// Separate dots, motifs or short strokes.
    Marks(Distribution),
    /// Things in a photograph, whose elements are texels.
    Photograph(Distribution),
    /// Strokes in a person's hand. Their distribution serves `along` and the published methods.
    Sketch { strokes: Distribution, hand: Hand },
    /// Families of lines that run right across the page.
    Ruled { pieces: Distribution, rulings: Vec<Ruling> },
    /// Courses of stones that are laid at random.
    Courses { pieces: Distribution, courses: Courses },
    /// A net of convex cells with straight walls.
    Cells { pieces: Distribution, cells: Cells },
    /// Any other irregular joined lines, whose elements are pieces of them.
    Net(Distribution),
    /// A strict repeat. With a `cell`, it can be bent cell by cell.
    Lattice { marks: Distribution, cell: Option<Cell> },
    /// Shapes that lie over one another. `centres` has a dot for each.
    Overlapping { shapes: Distribution, centres: Box<Analysis>, order: PaintOrder },
    /// A scale of tones. `centres` has dots at the spacing of the darkest part.
    Ramp { marks: Distribution, centres: Box<Analysis>, ramp: Ramp },
    /// Whatever is none of those.
    Quilt(Exemplar),
}

impl Analysis {
    pub fn structure(&self) -> Structure {
        match self {
            Self::Marks(_) => Structure::Marks,
            Self::Photograph(_) => Structure::Photograph,
            Self::Sketch { .. } | Self::Ruled { .. } => Structure::Strokes,
            Self::Courses { .. } | Self::Cells { .. } | Self::Net(_) => Structure::Net,
            Self::Lattice { .. } => Structure::Lattice,
            Self::Overlapping { .. } => Structure::Overlapping,
            Self::Ramp { .. } => Structure::Ramp,
            Self::Quilt(_) => Structure::Quilt,
        }
    }

    /// Its elements, taken as separate marks.
    pub fn distribution(&self) -> &Distribution {
        match self {
            Self::Marks(marks) | Self::Photograph(marks) | Self::Net(marks) => marks,
            Self::Lattice { marks, .. } | Self::Ramp { marks, .. } => marks,
            Self::Ruled { pieces, .. } | Self::Courses { pieces, .. } | Self::Cells { pieces, .. } => pieces,
            Self::Sketch { strokes, .. } => strokes,
            Self::Overlapping { shapes, .. } => shapes,
            Self::Quilt(exemplar) => exemplar.distribution(),
        }
    }

    pub fn hand(&self) -> Option<&Hand> {
        if let Self::Sketch { hand, .. } = self { Some(hand) } else { None }
    }

    /// The side of the square that one element has to itself, on average. A quilt counts the squares between its lines.
    pub fn spacing(&self) -> f32 {
        if let Self::Quilt(exemplar) = self { exemplar.gap } else { self.distribution().spacing() }
    }

    /// The distance from one line to the next, or from one brick, stone or cell to the next along its row.
    pub fn pitch(&self) -> f32 {
        match self {
            Self::Ruled { rulings, .. } => stats::mean(rulings[0].lines.iter().map(|line| line.gap)),
            Self::Sketch { hand, .. } => hand.families[0].gap(),
            Self::Courses { courses, .. } => courses.usual_stone(),
            Self::Cells { cells, .. } => cells.side,
            Self::Lattice { cell: Some(cell), .. } => {
                let (a, b) = (cell.basis().x_axis, cell.basis().y_axis);
                stats::least([a, b, a - b, a + b], |step| step.y.abs() + 0.01 * step.length()).map_or(0.0, Vec2::length)
            }
            Self::Overlapping { centres, .. } => centres.pitch(),
            _ => self.spacing(),
        }
    }

    /// How far its largest element reaches.
    pub fn largest(&self) -> f32 {
        if let Self::Quilt(exemplar) = self { exemplar.radius } else { self.distribution().largest() }
    }

    pub fn paper(&self) -> Option<Colour> {
        if let Self::Quilt(exemplar) = self { exemplar.paper } else { self.distribution().paper }
    }

    /// The mean brightness of its ink.
    pub fn ink_luma(&self) -> f32 {
        match self {
            Self::Quilt(exemplar) => exemplar.ink.luma(),
            _ => stats::mean(self.distribution().elements.iter().map(|element| element.features.colour.luma())),
        }
    }

    /// The share of the page that is inked.
    pub fn coverage(&self) -> f32 {
        match self {
            Self::Sketch { hand, .. } => hand.coverage(),
            Self::Quilt(exemplar) => exemplar.coverage,
            _ => self.distribution().coverage(),
        }
    }

    /// The way that its strokes run: those of the first family, or else upright.
    pub fn stroke_direction(&self) -> Vec2 {
        match self {
            Self::Sketch { hand, .. } => hand.families[0].direction,
            Self::Ruled { rulings, .. } => rulings[0].direction,
            Self::Quilt(Exemplar { direction: Some(direction), .. }) => *direction,
            _ => Vec2::NEG_Y,
        }
    }
}

//! A sample's marks, with what has been found out about them so far.

use super::distribution::Distribution;
use super::frozen::{self, Layout, Lines, Overrides};
use super::kinds::Pattern;
use super::lattice::Cell;
use super::lines::Linework;
use super::order::Order;
use crate::error::Parsed;
use crate::sample::Sample;

/// The evidence from which recognition makes a [`Pattern`].
pub struct Analysis {
    pub marks: Distribution,
    pub linework: Option<Linework>,
    /// The smallest cell of any shape that it repeats, if it can be bent cell by cell.
    pub lattice: Option<Cell>,
}

impl Analysis {
    pub fn of(sample: &Sample, overrides: Overrides) -> Parsed<Self> {
        let (layout, lines) = frozen::divide(sample, overrides)?;
        Ok(Self::of_layout(layout, lines, sample))
    }

    /// `sample`, which has been divided into `layout` and any long `lines`.
    pub fn of_layout(layout: Layout, lines: Option<Lines>, sample: &Sample) -> Self {
        let mut marks = Distribution::from_layout(layout, sample.size, sample.paper);
        let linework = lines.as_ref().map(Linework::of);
        marks.line_spacing = lines.map(|lines| lines.spacing);
        if let Some(linework) = &linework
            && let Some(order) = linework.order
        {
            (marks.order, marks.cell) = (order, linework.cell().or(marks.period));
        }
        Self { marks, linework, lattice: None }
    }

    pub fn of_marks(marks: Distribution) -> Self {
        Self { marks, linework: None, lattice: None }
    }

    pub fn pattern(self) -> Pattern {
        let Self { marks, linework, lattice } = self;
        match linework {
            Some(Linework { rulings, .. }) if !rulings.is_empty() => Pattern::Ruled { pieces: marks, rulings },
            _ if marks.order == Order::Periodic || lattice.is_some() => Pattern::Lattice { marks, cell: lattice },
            Some(Linework { courses: Some(courses), .. }) => Pattern::Courses { pieces: marks, courses },
            Some(_) => Pattern::Net(marks),
            None => Pattern::Marks(marks),
        }
    }
}

//! An analysed sample, and what growth asks of it.

use std::sync::OnceLock;

use glam::Vec2;

use super::atlas::Atlas;
use super::clearances::Clearances;
use super::element::Element;
use super::lattice::Cell;
use super::lines::{Courses, Linework};
use super::order::Order;
use super::piece::Piece;
use super::sketch::{Hand, PaintOrder, Ramp};
use super::structure::Structure;
use super::territory::Territory;
use crate::geom::colour::Colour;
use crate::geom::grid::{Grid, whole_periods};

/// An analysed sample. Lengths are in the sample's units.
pub struct Pattern {
    pub elements: Vec<Element>,
    /// How many of the elements stand in the sample. The rest are variants of those.
    pub originals: usize,
    pub atlas: Option<Atlas>,
    /// For each group, its elements.
    pub groups: Vec<Vec<usize>>,
    pub page: Vec2,
    pub paper: Option<Colour>,
    /// The size of the tile, if the sample wraps.
    pub period: Option<Vec2>,
    /// The convex outline of the elements' centres.
    pub drawn_area: Vec<Vec2>,
    /// Marks closer than this were made one element.
    pub group_distance: f32,
    /// Motifs that the rim cuts, which are not copied.
    pub cut: Vec<Piece>,
    pub order: Order,
    /// The smallest upright rectangle that a periodic sample repeats.
    pub cell: Option<Vec2>,
    /// The smallest cell of any shape that it repeats, if it can be bent cell by cell.
    pub lattice: Option<Cell>,
    pub linework: Option<Linework>,
    pub clearances: Clearances,
    pub territory: Territory,
    /// The elements' centres.
    pub grid: Grid,
    pub sketch: Option<Sketch>,
    /// As [`Pattern::spacing`] gives it. In a sketch it is not that of the elements' territories.
    pub nominal_spacing: f32,
    /// What [`Pattern::is_arranged`] has measured.
    pub(super) is_arranged: OnceLock<bool>,
}

/// What a sample shows that copies of its elements, kept apart, would lose.
pub enum Sketch {
    Hand(Hand),
    /// `centres` has a dot for each element.
    Overlapping {
        centres: Box<Pattern>,
        order: PaintOrder,
    },
    /// `centres` has dots at the spacing of the darkest part.
    Ramp {
        centres: Box<Pattern>,
        ramp: Ramp,
    },
}

impl Pattern {
    /// The side of the square that one element has to itself, on average.
    pub fn spacing(&self) -> f32 {
        self.nominal_spacing
    }

    pub fn structure(&self) -> Structure {
        match (&self.sketch, &self.linework, self.order) {
            (Some(Sketch::Hand(_)), ..) => Structure::Strokes,
            (Some(Sketch::Overlapping { .. }), ..) => Structure::Overlapping,
            (Some(Sketch::Ramp { .. }), ..) => Structure::Ramp,
            _ if self.atlas.is_some() => Structure::Photograph,
            (_, Some(linework), _) if !linework.rulings.is_empty() => Structure::Strokes,
            (_, _, Order::Periodic) => Structure::Lattice,
            (_, Some(_), _) => Structure::Net,
            (_, None, _) => Structure::Marks,
        }
    }

    /// Its courses of stone, unless they are a strict repeat.
    pub fn courses(&self) -> Option<&Courses> {
        self.linework.as_ref()?.courses.as_ref().filter(|_| self.structure() == Structure::Net)
    }

    pub fn hand(&self) -> Option<&Hand> {
        if let Some(Sketch::Hand(hand)) = &self.sketch { Some(hand) } else { None }
    }

    /// The way that its strokes run: those of the first family, or else upright.
    pub fn stroke_direction(&self) -> Vec2 {
        let ruled = self.linework.as_ref().and_then(|linework| linework.rulings.first()).map(|ruling| ruling.direction);
        self.hand().map(|hand| hand.families[0].direction).or(ruled).unwrap_or(Vec2::NEG_Y)
    }

    /// The side of a square as large as the drawn area.
    pub fn side(&self) -> f32 {
        self.spacing() * (self.originals as f32).sqrt()
    }

    /// The share of the page that is inked.
    pub fn coverage(&self) -> f32 {
        if let Some(hand) = self.hand() {
            return hand.coverage();
        }
        self.elements.iter().zip(&self.territory.frequency).map(|(element, often)| element.features.ink * often).sum()
    }

    /// The radius of the largest element.
    pub fn largest(&self) -> f32 {
        self.elements.iter().map(|element| element.body.radius).fold(0.0, f32::max)
    }

    /// The vector from element `from` to the image of element `to` that is nearest to `guess`.
    #[inline]
    pub fn offset(&self, from: usize, to: usize, guess: Vec2) -> Vec2 {
        let offset = self.elements[to].centre - self.elements[from].centre;
        self.period.map_or(offset, |period| offset + whole_periods(guess - offset, period))
    }

    /// The elements within `radius` of element `from`, itself included, nearest first.
    pub fn around(&self, from: usize, radius: f32) -> Vec<(usize, Vec2)> {
        let mut found = Vec::new();
        self.grid.around(self.elements[from].centre, radius, |element, offset| found.push((element, offset)));
        let key = |&(element, offset): &(usize, Vec2)| {
            if element == from && offset.length() < 1e-3 * self.spacing() { -1.0 } else { offset.length_squared() }
        };
        found.sort_by(|a, b| key(a).total_cmp(&key(b)));
        found
    }
}

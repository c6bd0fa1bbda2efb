//! The elements of a sample, and how they are spaced.

use std::sync::OnceLock;

use glam::Vec2;

use super::atlas::Atlas;
use super::classify;
use super::clearances::{self, Clearances};
use super::element::Element;
use super::frozen::{self, Layout, Lines, Overrides};
use super::order::{self, Order};
use super::piece::{self, Piece};
use super::territory::Territory;
use crate::error::Parsed;
use crate::geom::colour::Colour;
use crate::geom::grid::{Grid, whole_periods};
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::sample::Sample;

/// A sample's elements, with their groups and their spacing. Lengths are in the sample's units.
#[derive(Clone)]
pub struct Distribution {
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
    /// If its elements were cut from long lines, the area for each unit of their length.
    pub line_spacing: Option<f32>,
    pub clearances: Clearances,
    pub territory: Territory,
    /// The elements' centres.
    pub grid: Grid,
    /// As [`Distribution::spacing`] gives it. In a sketch it is not that of the elements' territories.
    pub nominal_spacing: f32,
    /// What [`Distribution::is_arranged`] has measured.
    pub(super) is_arranged: OnceLock<bool>,
}

impl Distribution {
    /// The pieces of `sample` as plain marks, whatever it is a drawing of.
    pub fn of(sample: &Sample, overrides: Overrides) -> Parsed<Self> {
        let (layout, lines) = frozen::divide(sample, overrides)?;
        Ok(Self::from_division(layout, lines.as_ref(), sample))
    }

    /// `sample`, which has been divided into `layout` and any long `lines`.
    pub(super) fn from_division(layout: Layout, lines: Option<&Lines>, sample: &Sample) -> Self {
        Self { line_spacing: lines.map(|lines| lines.spacing), ..Self::from_layout(layout, sample.size, sample.paper) }
    }

    pub(super) fn from_layout(layout: Layout, page: Vec2, paper: Option<Colour>) -> Self {
        let Layout { pieces, cut, period, group_distance } = layout;
        let territory = Territory::of(&pieces, &cut, period);
        let links = piece::links(&pieces, period, clearances::CLEARANCE_RANGE * territory.spacing);
        let mut elements: Vec<Element> = pieces.into_iter().map(Element::of).collect();
        let groups = classify::groups(&elements.iter().map(|element| element.features).collect::<Vec<_>>());
        for (group, members) in groups.iter().enumerate() {
            members.iter().for_each(|&member| elements[member].group = group);
        }
        let grid = Grid::flat(2.0 * territory.spacing, period, elements.iter().map(|element| element.centre));
        let drawn_area = polygon::hull(elements.iter().map(|element| element.centre));
        let is_aligned = !order::waves(&elements, territory.spacing).is_empty();
        let clearances = Clearances::learn(&elements, &groups, &links, &grid, &territory);
        Self {
            originals: elements.len(),
            atlas: None,
            elements,
            groups,
            page,
            paper,
            period,
            drawn_area,
            group_distance,
            cut,
            order: if is_aligned { Order::Aligned } else { Order::Irregular },
            cell: None,
            line_spacing: None,
            clearances,
            nominal_spacing: territory.spacing,
            is_arranged: Default::default(),
            territory,
            grid,
        }
    }

    /// The side of the square that one element has to itself, on average.
    pub fn spacing(&self) -> f32 {
        self.nominal_spacing
    }

    /// The marks of every element, each about its own centre.
    pub fn marks(&self) -> impl Iterator<Item = &Mark> + Clone {
        self.elements.iter().flat_map(|element| &element.marks)
    }

    /// The side of a square as large as the drawn area.
    pub fn side(&self) -> f32 {
        self.spacing() * (self.originals as f32).sqrt()
    }

    /// The share of the page that is inked.
    pub fn coverage(&self) -> f32 {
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

//! What a sample is made of and how it is spaced: elements, groups, clearances and order.
//!
//! Follows section 3.2 of Passos (2010), with gaps measured between shapes as well as between centres.

mod classify;
mod layout;
mod likeness;
mod lines;
mod motif;
mod order;
mod piece;
mod sketch;
mod spacing;
mod territory;
mod texels;

use glam::Vec2;
use rayon::prelude::*;

pub use self::classify::Features;
pub use self::likeness::Likeness;
pub use self::lines::{Arm, Linework, Ruling};
pub use self::order::Order;
pub use self::piece::Piece;
pub use self::spacing::Spacing;
pub use self::territory::Territory;
pub use self::texels::{Album, Texel};
use crate::error::{Fault, Parsed};
use crate::geom::body::Body;
use crate::geom::colour::Colour;
use crate::geom::grid::Grid;
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::limits;
use crate::sample::Sample;

/// Decisions that the user takes away from the analysis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overrides {
    pub wrap: Option<bool>,
    pub group_distance: Option<f32>,
}

/// A mark or a motif: the unit that is copied.
#[derive(Clone, Debug)]
pub struct Element {
    /// Centred on the origin.
    pub marks: Vec<Mark>,
    pub body: Body,
    /// Where it stands in the sample.
    pub centre: Vec2,
    /// A point of its ink near the centre, which the centre of an arc is not.
    pub core: Vec2,
    /// No ink is farther than `breadth` from the segment between `-spine` and `spine`.
    pub spine: Vec2,
    pub breadth: f32,
    pub features: Features,
    /// If it was cut from long lines, its stretches of them, which are drawn in place of its marks.
    pub arms: Vec<Arm>,
    /// If it came from a photograph, its piece of that, which is drawn in place of its marks.
    pub texel: Option<Texel>,
    pub group: usize,
}

/// An analysed sample. Lengths are in the sample's units.
pub struct Pattern {
    pub elements: Vec<Element>,
    /// How many of the elements stand in the sample. The rest are variants of those.
    pub originals: usize,
    pub album: Option<Album>,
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
    pub linework: Option<Linework>,
    pub spacing: Spacing,
    pub territory: Territory,
    /// The elements' centres.
    pub grid: Grid,
}

impl Pattern {
    pub fn analyse(sample: &Sample, overrides: Overrides) -> Parsed<Self> {
        if sample.marks.len() > limits::MARKS {
            return Err(Fault::new(format!(
                "has {} marks; the limit for a sample is {}",
                sample.marks.len(),
                limits::MARKS
            )));
        }
        let marks: Vec<Piece> = sample.marks.par_iter().map(|mark| Piece::new(vec![mark.clone()])).collect();
        let wrap = overrides.wrap.or((sample.tile || layout::borders_match(&marks, sample.size)).then_some(true));
        let Some((layout, linework)) = lines::find(&marks, sample.size, wrap == Some(true), overrides) else {
            return Ok(Self::from_layout(
                layout::decide(&marks, sample.size, Overrides { wrap, ..overrides }),
                sample.size,
                sample.paper,
            ));
        };
        let mut pattern = Self::from_layout(layout, sample.size, sample.paper);
        if let Some(order) = linework.order {
            (pattern.order, pattern.cell) = (order, linework.cell().or(pattern.period));
        }
        Ok(Self { linework: Some(linework), ..pattern })
    }

    fn from_layout(layout: layout::Layout, page: Vec2, paper: Option<Colour>) -> Self {
        let layout::Layout { pieces, cut, period, group_distance } = layout;
        let territory = Territory::of(&pieces, &cut, period);
        let links = piece::links(&pieces, period, spacing::CLEARANCE_RANGE * territory.spacing);
        let mut elements: Vec<Element> = pieces.into_iter().map(Element::of).collect();
        let groups = classify::groups(&elements.iter().map(|element| element.features).collect::<Vec<_>>());
        for (group, members) in groups.iter().enumerate() {
            members.iter().for_each(|&member| elements[member].group = group);
        }
        let grid = Grid::flat(2.0 * territory.spacing, period, elements.iter().map(|element| element.centre));
        let drawn_area = polygon::hull(elements.iter().map(|element| element.centre));
        let (order, cell) = order::detect(&elements, &grid, period, &drawn_area, territory.spacing);
        let spacing = Spacing::learn(&elements, &groups, &links, &grid, &territory);
        Self {
            originals: elements.len(),
            album: None,
            elements,
            groups,
            page,
            paper,
            period,
            drawn_area,
            group_distance,
            cut,
            order,
            cell,
            linework: None,
            spacing,
            territory,
            grid,
        }
    }

    /// The side of the square that one element has to itself, on average.
    pub fn pitch(&self) -> f32 {
        self.territory.spacing
    }

    /// The side of a square as large as the drawn area.
    pub fn side(&self) -> f32 {
        self.pitch() * (self.originals as f32).sqrt()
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
            if element == from && offset.length() < 1e-3 * self.pitch() { -1.0 } else { offset.length_squared() }
        };
        found.sort_by(|a, b| key(a).total_cmp(&key(b)));
        found
    }
}

/// The multiple of `period` nearest to `offset`.
#[inline]
pub fn whole_periods(offset: Vec2, period: Vec2) -> Vec2 {
    let turns = offset / period;
    (turns + Vec2::splat(0.5).copysign(turns)).as_ivec2().as_vec2() * period
}

impl Element {
    /// Whether any of its ink may be within `distance` of `point`.
    #[inline]
    pub fn may_reach(&self, point: Vec2, distance: f32) -> bool {
        polygon::nearest_on(-self.spine, self.spine, point).distance_squared(point) < (self.breadth + distance).powi(2)
    }

    fn of(piece: Piece) -> Self {
        let features = Features::of(&piece);
        let gap = piece.body.gap_to_point(Vec2::ZERO);
        let core = -gap.away * gap.width.max(0.0);
        let spine = if piece.frame.elongation() > 1.5 {
            piece.frame.axis * (piece.frame.half.x - piece.frame.half.y)
        } else {
            Vec2::ZERO
        };
        let beyond = |bone: &crate::geom::body::Bone| {
            [bone.a, bone.b].map(|end| polygon::nearest_on(-spine, spine, end).distance(end) + bone.girth)
        };
        let breadth = piece.body.bones.iter().flat_map(beyond).fold(0.0, f32::max);
        Self {
            spine,
            breadth,
            marks: piece.marks,
            body: piece.body,
            centre: piece.centre,
            core,
            features,
            arms: piece.arms,
            texel: None,
            group: 0,
        }
    }
}

#[cfg(test)]
mod tests;

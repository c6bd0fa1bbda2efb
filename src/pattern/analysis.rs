//! From a sample to a pattern: lines or marks, then groups, territories, order and clearances.

use glam::Vec2;

use super::analysed::Pattern;
use super::clearances::{self, Clearances};
use super::element::Element;
use super::overrides::Overrides;
use super::piece::{self, Piece};
use super::territory::Territory;
use super::{classify, layout, lines, order};
use crate::error::{Fault, Parsed};
use crate::geom::colour::Colour;
use crate::geom::grid::Grid;
use crate::geom::polygon;
use crate::limits;
use crate::sample::Sample;

impl Pattern {
    pub fn analyse(sample: &Sample, overrides: Overrides) -> Parsed<Self> {
        if sample.marks.len() > limits::MARKS {
            return Err(Fault::new(format!(
                "has {} marks; the limit for a sample is {}",
                sample.marks.len(),
                limits::MARKS
            )));
        }
        let marks = Piece::each_of(&sample.marks);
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

    pub(super) fn from_layout(layout: layout::Layout, page: Vec2, paper: Option<Colour>) -> Self {
        let layout::Layout { pieces, cut, period, group_distance } = layout;
        let territory = Territory::of(&pieces, &cut, period);
        let links = piece::links(&pieces, period, clearances::CLEARANCE_RANGE * territory.spacing);
        let mut elements: Vec<Element> = pieces.into_iter().map(Element::of).collect();
        let groups = classify::groups(&elements.iter().map(|element| element.features).collect::<Vec<_>>());
        for (group, members) in groups.iter().enumerate() {
            members.iter().for_each(|&member| elements[member].group = group);
        }
        let grid = Grid::flat(2.0 * territory.spacing, period, elements.iter().map(|element| element.centre));
        let drawn_area = polygon::hull(elements.iter().map(|element| element.centre));
        let (order, cell) = order::detect(&elements, &grid, period, &drawn_area, territory.spacing);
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
            order,
            cell,
            lattice: None,
            linework: None,
            clearances,
            sketch: None,
            nominal_spacing: territory.spacing,
            is_arranged: Default::default(),
            territory,
            grid,
        }
    }
}

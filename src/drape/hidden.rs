//! Cuts away what overlapping shapes hide of one another, for outputs that cannot paint one over another.

use glam::{Affine2, Mat2, Vec2};
use rayon::prelude::*;

use super::layer::GrownLayer;
use crate::geom::boolean::Region;
use crate::geom::grid::Grid;
use crate::geom::mark::Mark;
use crate::geom::{polygon, raster, stats};
use crate::grow::Placement;

/// The placements of one layer, as covers for those before them.
pub struct Covers<'a> {
    layer: GrownLayer<'a>,
    /// For each element, the rims of its opaque fills.
    rims: Vec<Vec<Vec<Vec2>>>,
    grid: Grid,
    largest: f32,
}

impl<'a> Covers<'a> {
    /// `tolerance` is in sample units.
    pub fn of(layer: GrownLayer<'a>, tolerance: f32) -> Self {
        let rims = |marks: &[Mark]| {
            Region::union(marks.iter().filter(|mark| mark.covers()).map(|mark| mark.region(tolerance)))
                .rings()
                .collect()
        };
        let rims = layer.prototypes.elements.iter().map(|element| rims(&element.marks)).collect();
        let placements = &layer.arrangement.placements;
        let largest = placements.iter().map(|placement| super::flat::radius(layer, placement)).fold(1e-9, f32::max);
        let grid = Grid::of(2.0 * largest, None, placements.iter().map(|placement| placement.site.position));
        Self { layer, rims, grid, largest }
    }

    /// What shows of the marks of placement `number`, in its element's coordinates.
    pub fn uncovered(&self, number: usize, tolerance: f32) -> Vec<Mark> {
        let placements = &self.layer.arrangement.placements;
        let element = |placement: &Placement| &self.layer.prototypes.elements[placement.source as usize];
        let map = |placement: &Placement| placement.variant.warp(element(placement)) * placement.scale;
        let (lower, mut rings) = (&placements[number], Vec::new());
        let (low, high) =
            polygon::bounds(element(lower).marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds())));
        self.grid.within(lower.site.position, 2.0 * self.largest, |other, delta| {
            let upper = &placements[other as usize];
            if other as usize > number
                && upper.is_shown()
                && let Some(pose) = lower.site.sees(&upper.site, delta, self.largest / 2.0)
            {
                let turn = pose.turn.normalize_or(Vec2::X);
                let placed =
                    Affine2::from_mat2_translation(Mat2::from_cols(turn, turn.perp()) * map(upper), pose.offset);
                let to_lower = Affine2::from_mat2(map(lower).inverse()) * placed;
                for rim in &self.rims[upper.source as usize] {
                    let mut ring: Vec<Vec2> = rim.iter().map(|&point| to_lower.transform_point2(point)).collect();
                    if to_lower.matrix2.determinant() < 0.0 {
                        ring.reverse();
                    }
                    let (ring_low, ring_high) = polygon::bounds(ring.iter().copied());
                    if ring_low.cmplt(high).all() && ring_high.cmpgt(low).all() {
                        rings.push(ring);
                    }
                }
            }
        });
        let cover = Region::new(rings, false);
        element(lower).marks.iter().flat_map(|mark| mark.uncovered(&cover, tolerance)).collect()
    }
}

/// `marks`, which are in painting order, without what later fills of another colour hide.
pub fn without_hidden(marks: Vec<Mark>, tolerance: f32) -> Vec<Mark> {
    if marks.iter().all(|mark| mark.colour == marks[0].colour) {
        return marks;
    }
    let bounds: Vec<(Vec2, Vec2)> = marks.par_iter().map(Mark::bounds).collect();
    let covers: Vec<Option<Region>> =
        marks.par_iter().map(|mark| mark.covers().then(|| mark.region(tolerance))).collect();
    let sizes = bounds.iter().map(|(low, high)| low.distance(*high));
    let cell = stats::quantile(sizes, 0.9).unwrap_or(1.0).max(10.0 * tolerance);
    // A cover is entered at every cell that its box touches, so one large fill does not widen every search.
    let mut grid = Grid::new(2.0 * cell, None);
    for (number, &(low, high)) in bounds.iter().enumerate().filter(|&(number, _)| covers[number].is_some()) {
        for step in raster::cells(((high - low) / cell).as_ivec2() + 1) {
            grid.insert((low + (step.as_vec2() + 0.5) * cell).extend(0.0), number as u32);
        }
    }
    let shown = |(number, mark): (usize, &Mark)| {
        let ((low, high), mut later) = (bounds[number], Vec::new());
        grid.around(low.midpoint(high), low.distance(high) / 2.0 + cell, |other, _| later.push(other));
        later.retain(|&other| {
            other > number
                && marks[other].colour != mark.colour
                && bounds[other].0.cmplt(high).all()
                && bounds[other].1.cmpgt(low).all()
        });
        later.sort_unstable();
        later.dedup();
        mark.uncovered(
            &Region::new(later.iter().flat_map(|&other| &covers[other]).flat_map(Region::rings), false),
            tolerance,
        )
    };
    marks.par_iter().enumerate().flat_map_iter(shown).collect()
}

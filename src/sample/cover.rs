//! What masks, clips, tiles and translucent groups leave of marks.

use glam::Vec2;

use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::mark::{self, Mark};
use crate::geom::raster;

/// Pairs of marks that are tried for overlap. In a larger drawing, the first say how the rest are.
const MOST_TRIALS: usize = 2000;

/// Where a mask that is painted with `marks` lets things show, if it is everywhere either open or shut.
pub fn opening(marks: &[Mark], is_by_alpha: bool, tolerance: f32) -> Option<Region> {
    /// Within this of 0 or of 1 is shut or open.
    const NEARLY: f32 = 0.1;
    let value = |mark: &Mark| if is_by_alpha { 1.0 } else { mark.colour.opaque().luma() };
    let is_plain = |mark: &Mark| mark.colour.alpha() > 1.0 - NEARLY && !(NEARLY..1.0 - NEARLY).contains(&value(mark));
    (!marks.is_empty() && marks.iter().all(is_plain))
        .then(|| mark::painted(marks, |mark| value(mark) <= 0.5, tolerance))
}

/// What `region` leaves of `mark`. A stroke stays a stroke, unless the rim runs along it and so changes its width.
pub fn within(mark: &Mark, region: &Region, tolerance: f32) -> Vec<Mark> {
    /// The share of its ink by which a stroke that is cut across may be wrong.
    const SLACK: f32 = 0.25;
    let cut = mark.clipped(region, tolerance);
    if !mark.is_line() {
        return cut;
    }
    let ink = mark.region(tolerance);
    let (exact, drawn) = (ink.intersection(region), Region::union(cut.iter().map(|piece| piece.region(tolerance))));
    let wrong = exact.without(&drawn).area() + drawn.without(&exact).area();
    if wrong > SLACK * ink.area() { mark.outlined(tolerance).clipped(region, tolerance) } else { cut }
}

/// The marks of a tile of `size`, with each fill cut at the border unless it comes in again on the far side.
pub fn within_tile(marks: Vec<Mark>, size: Vec2, tolerance: f32) -> Vec<Mark> {
    let (tile, near) = (Region::rectangle(Vec2::ZERO, size), 0.02 * size.min_element());
    let bounds = marks.iter().map(Mark::bounds);
    let astride: Vec<(Vec2, Vec2)> = bounds.filter(|&(low, high)| low.min(size - high).min_element() < -near).collect();
    let has_twin = |(low, high): (Vec2, Vec2)| {
        let shifts = raster::cells(glam::IVec2::splat(3)).map(|step| (step - 1).as_vec2() * size);
        shifts.filter(|&shift| shift != Vec2::ZERO).any(|shift| {
            astride
                .iter()
                .any(|other| other.0.abs_diff_eq(low + shift, near) && other.1.abs_diff_eq(high + shift, near))
        })
    };
    let is_cut = |mark: &Mark| !mark.is_line() && astride.contains(&mark.bounds()) && !has_twin(mark.bounds());
    if astride.len() > MOST_TRIALS {
        return marks;
    }
    marks.into_iter().flat_map(|mark| if is_cut(&mark) { mark.clipped(&tile, tolerance) } else { vec![mark] }).collect()
}

fn boxes_meet(a: (Vec2, Vec2), b: (Vec2, Vec2)) -> bool {
    a.0.cmplt(b.1).all() && b.0.cmplt(a.1).all()
}

/// The `marks` of a group that is faded to `opacity` as a whole, so that none shows through another. Where they are all
/// that is on some `paper`, they keep their shapes and take the colours that they have on it.
pub fn faded_together(marks: Vec<Mark>, opacity: f32, paper: Option<Colour>, tolerance: f32) -> Vec<Mark> {
    let first = &marks[..marks.len().min(MOST_TRIALS)];
    let bounds: Vec<(Vec2, Vec2)> = first.iter().map(Mark::bounds).collect();
    let later = |lower: usize| {
        let bounds = &bounds;
        (lower + 1..first.len())
            .filter(move |&upper| first[upper].colour.0[3] == u8::MAX && boxes_meet(bounds[lower], bounds[upper]))
    };
    let pairs = (0..first.len()).flat_map(|lower| later(lower).map(move |upper| [lower, upper]));
    let overlaps = |pair: [usize; 2]| {
        let [lower, upper] = pair.map(|number| first[number].region(tolerance));
        lower.intersection(&upper).area() > 0.01 * lower.area().min(upper.area())
    };
    let faded = |mark: Mark| Mark { colour: mark.colour.faded(opacity), ..mark };
    match (pairs.take(MOST_TRIALS).any(overlaps), paper) {
        (false, _) => marks.into_iter().map(faded).collect(),
        (true, Some(paper)) => {
            marks.into_iter().map(faded).map(|mark| Mark { colour: mark.colour.over(paper), ..mark }).collect()
        }
        (true, None) => {
            // A cut would break a line in two, so lines are left whole.
            let shown = |(lower, mark): (usize, &Mark)| {
                let covers = later(lower).filter(|_| !mark.is_line()).map(|upper| first[upper].region(tolerance));
                mark.uncovered(&Region::union(covers), tolerance)
            };
            marks.iter().enumerate().flat_map(shown).map(faded).collect()
        }
    }
}

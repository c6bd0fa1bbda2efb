//! Finds the strokes in filled outlines, as tablets, calligraphy pens and auto-tracers write them.

use std::sync::Arc;

use kurbo::Affine;
use rayon::prelude::*;

use super::measure;
use crate::geom::centre_line::CentreLine;
use crate::geom::curve;
use crate::geom::mark::Mark;
use crate::geom::{paint, polygon};
use crate::sample::vector::Sample;

/// A fill at least this many times as long as it is wide is a stroke. Leaves and petals are under half of it.
const SLENDER: f32 = 8.0;
/// A fill is drawn with its mean width this many pixels, unless its grid would pass the second number of pixels.
const WIDTH_IN_PIXELS: f32 = 7.0;
const MOST_PIXELS: f32 = 4e6;
/// More slender fills than this are a texture of their own, not a sketch.
const MOST_STROKES: usize = 3000;

/// `sample` with each slender fill as the pressure strokes that it is, if most of its fills are slender.
pub fn with_centre_lines(sample: &Sample) -> Option<Sample> {
    let widths: Vec<Option<f32>> = sample.marks.par_iter().map(stroke_width).collect();
    let (fills, slender) =
        (sample.marks.iter().filter(|mark| mark.pen().is_none()).count(), widths.iter().flatten().count());
    if 2 * slender <= fills || slender > MOST_STROKES {
        return None;
    }
    let strokes = |(mark, width): (&Mark, Option<f32>)| {
        width.and_then(|width| strokes_of(mark, width)).unwrap_or_else(|| vec![mark.clone()])
    };
    Some(Sample { marks: sample.marks.par_iter().zip(widths).flat_map_iter(strokes).collect(), ..sample.clone() })
}

/// The mean width of `mark`, if it is a slender fill. A stroke's rim is about twice its length.
fn stroke_width(mark: &Mark) -> Option<f32> {
    if mark.pen().is_some() || mark.centre_line.is_some() {
        return None;
    }
    let rim: f32 = mark.lines(mark.size() / 200.0).iter().map(|line| polygon::length(&line.traced())).sum();
    Some(2.0 * mark.area() / rim).filter(|&width| width > 0.0 && rim / 2.0 > SLENDER * width)
}

fn strokes_of(mark: &Mark, width: f32) -> Option<Vec<Mark>> {
    let (low, high) = mark.bounds();
    let zoom = (WIDTH_IN_PIXELS / width).min((MOST_PIXELS / (high - low + width).element_product()).sqrt());
    let to_pixels = Affine::translate((2.0, 2.0)) * Affine::scale(zoom.into()) * curve::translation(-low);
    let opaque = [Mark { colour: mark.colour.opaque(), ..mark.clone() }];
    let coverage = paint::painted(&opaque, to_pixels, ((high - low) * zoom + 5.0).as_ivec2())?.map(|colour| colour.w);
    let lines: Vec<CentreLine> = measure::centre_lines(&coverage.map(|covered| covered > 0.5), &coverage)
        .0
        .iter()
        .map(|line| line.mapped(to_pixels.inverse()))
        .collect();
    // A star or a comb is slender too, but strokes along its skeleton would not hold its ink.
    let held = lines.iter().map(CentreLine::area).sum::<f32>() / mark.area();
    if !(0.8..1.5).contains(&held) {
        return None;
    }
    Some(match <[CentreLine; 1]>::try_from(lines) {
        Ok([line]) => vec![Mark { centre_line: Some(Arc::new(line)), ..mark.clone() }],
        Err(lines) => lines.into_iter().map(|line| Mark::pressed(line, mark.colour, width / 30.0)).collect(),
    })
}

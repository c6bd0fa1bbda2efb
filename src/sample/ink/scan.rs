//! A photograph or a scan of ink on paper, as strokes and dots on white.

use std::f32::consts::PI;

use glam::{IVec2, Vec2, Vec3};
use image::RgbaImage;
use kurbo::Affine;
use rayon::prelude::*;

use super::coverage::Coverage;
use super::paper::{Flattened, probes};
use super::{measure, skips};
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::{Mark, Style};
use crate::geom::raster::{self, Raster};
use crate::geom::stats;
use crate::sample::trace;
use crate::sample::vector::Sample;

/// A blot that is nowhere this share as dark as the usual ink is dirt, or shows through from the back.
const DIRT: f32 = 0.35;

/// A blot of fewer pixels is grain.
const SPECK: usize = 6;
/// A blot whose strokes are this many pen widths long in all is line work, and not a dot.
const LINE_WORK: f32 = 3.5;

/// In pen widths: how much of a stroke is dropped at the edge of the picture.
const CROPPED: f32 = 1.5;

/// The ink of a picture.
pub struct Scan {
    flattened: Flattened,
    coverage: Raster<f32>,
    /// The darkness of firm ink.
    contrast: f32,
    /// As [`Coverage::print`].
    pub print: Option<f32>,
    blots: Vec<Blot>,
}

/// Connected ink.
struct Blot {
    pixels: Vec<IVec2>,
    /// As it would be on white paper under white light.
    colour: Vec3,
}

/// What one blot is a drawing of.
enum Trace {
    Lines(Vec<CentreLine>, Colour),
    Spot(Mark),
}

impl Scan {
    /// `None` if nothing in `picture` is darker than its paper.
    pub fn of(picture: &RgbaImage) -> Option<Self> {
        let flattened = Flattened::of(picture);
        let coverage = Coverage::of(&flattened)?;
        let (darkness, mut members) = (&flattened.darkness, coverage.blots());
        let Coverage { shares: coverage, contrast, print } = coverage;
        members.retain(|pixels| {
            pixels.len() >= SPECK && pixels.iter().any(|&cell| darkness.clamped(cell) > DIRT * contrast)
        });
        let paper = flattened.paper().max(Vec3::splat(0.01));
        let blots: Vec<Blot> = members.into_iter().map(|pixels| Blot::of(pixels, &flattened, paper)).collect();
        (!blots.is_empty()).then_some(Self { flattened, coverage, contrast, print, blots })
    }

    /// Whether the picture is a drawing in ink, and not of things that lie on a light ground.
    pub fn is_of_a_drawing(&self) -> bool {
        /// Paper is no darker and no more strongly coloured than this, even by lamplight.
        const DIMMEST_PAPER: f32 = 0.4;
        const MOST_TINT: f32 = 0.38;
        /// Ink is this many times as dark as the grain; or the second, on paper as bright as a scanner makes it.
        const PLAIN: [f32; 2] = [12.0, 5.0];
        const WHITE: f32 = 0.88;
        /// One ink varies less than this in its colour, apart from its lightness.
        const ONE_INK: f32 = 0.06;
        let (paper, brightness) = (self.flattened.paper(), &self.flattened.brightness);
        let is_paper =
            paper.max_element() > DIMMEST_PAPER && paper.min_element() > (1.0 - MOST_TINT) * paper.max_element();
        let is_white = paper.min_element() > WHITE;
        let is_plain = self.flattened.grain * PLAIN[usize::from(is_white)] < self.contrast;
        // Dark things wider than any stroke stay in the paper's brightness, as dents in it.
        let around = brightness.extreme_within(brightness.size.max_element() / 16, f32::max);
        let around = around.extreme_within(brightness.size.max_element() / 16, f32::min);
        let dents =
            stats::mean(probes(brightness).zip(probes(&around)).map(|(own, around)| f32::from(own < 0.8 * around)));

        let inked: usize = self.blots.iter().map(|blot| blot.pixels.len()).sum();
        let in_lines: usize =
            self.blots.iter().filter(|blot| self.is_slender(blot)).map(|blot| blot.pixels.len()).sum();
        let tint = |blot: &Blot| blot.colour - blot.colour.element_sum() / 3.0;
        let usual_tint = self.blots.iter().map(tint).sum::<Vec3>() / self.blots.len() as f32;
        let is_one_ink =
            stats::quantile(self.blots.iter().map(|blot| tint(blot).distance(usual_tint)), 0.9) < Some(ONE_INK);

        is_paper && is_plain && dents < 0.02 && (2 * in_lines > inked || (is_one_ink && self.is_stipple()))
    }

    /// Whether a blot is far longer than it is wide, judged by the share of its pixels that are on its rim.
    fn is_slender(&self, blot: &Blot) -> bool {
        let on_rim = |&&cell: &&IVec2| {
            [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y]
                .iter()
                .any(|&step| self.coverage.clamped(cell + step) <= 0.5)
        };
        // A disc's rim squared is about 10 times its area, and that of a stroke 4 times its length over its width.
        blot.pixels.iter().filter(on_rim).count().pow(2) > 24 * blot.pixels.len()
    }

    /// Whether the blots are many, and each tiny against the page.
    fn is_stipple(&self) -> bool {
        let usual =
            stats::quantile(self.blots.iter().map(|blot| (blot.pixels.len() as f32).sqrt()), 0.8).unwrap_or(0.0);
        self.blots.len() >= 20 && usual < 0.028 * self.coverage.size.max_element() as f32
    }

    /// The drawing, in the pixels of the picture.
    pub fn drawing(&self) -> Sample {
        let (inks, enlarge) = (self.inks(), Affine::scale(self.flattened.shrunk_by.into()));
        let traces: Vec<Trace> = self.blots.par_iter().zip(inks).map(|(blot, ink)| self.trace(blot, ink)).collect();
        let (mut lines, mut spots) = (Vec::new(), Vec::new());
        for trace in traces {
            match trace {
                Trace::Lines(own, ink) => lines.extend(own.into_iter().map(|line| (line, ink))),
                Trace::Spot(spot) => spots.push(spot),
            }
        }
        let specks: Vec<Vec2> = spots.iter().map(Mark::bounds).map(|(low, high)| low.midpoint(high)).collect();
        let strokes = skips::mended(lines, &specks).into_par_iter().map(|(line, ink)| Mark::pressed(line, ink, 0.1));
        let size = self.coverage.size.as_vec2() * self.flattened.shrunk_by;
        Sample { size, marks: strokes.chain(spots).map(|mark| mark.mapped(enlarge)).collect(), ..Default::default() }
    }

    /// The colour of each blot, with those of nearly one colour given that of the largest.
    fn inks(&self) -> Vec<Colour> {
        /// A dark ink with less colour than this, in Oklab, is black ink that glare has greyed.
        const NEUTRAL: f32 = 0.035;
        let mut by_size: Vec<usize> = (0..self.blots.len()).collect();
        by_size.sort_by_key(|&number| std::cmp::Reverse(self.blots[number].pixels.len()));
        let (mut pens, mut inks) = (Vec::new(), vec![Colour::BLACK; self.blots.len()]);
        for number in by_size {
            let pen = trace::pen_for(Colour::from_unit(self.blots[number].colour.extend(1.0)), &mut pens);
            inks[number] =
                if pen.luma() < 0.5 && pen.oklab().with_x(0.0).length() < NEUTRAL { Colour::BLACK } else { pen };
        }
        inks
    }

    fn trace(&self, blot: &Blot, ink: Colour) -> Trace {
        const MARGIN: i32 = 3;
        let (low, high) =
            blot.pixels.iter().fold((IVec2::MAX, IVec2::MIN), |(low, high), &cell| (low.min(cell), high.max(cell)));
        let origin = low - MARGIN;
        // The blot and its soft edge, without any other.
        let mut own = Raster::filled(high - low + 1 + 2 * MARGIN, 0.0);
        for cell in blot.pixels.iter().flat_map(|&cell| raster::cells(IVec2::splat(3)).map(move |step| cell + step - 1))
        {
            own.set(cell - origin, self.coverage.get(cell).unwrap_or(0.0));
        }
        let (lines, pen) = measure::centre_lines(&own);
        if lines.iter().map(CentreLine::length).sum::<f32>() <= LINE_WORK * pen {
            return Trace::Spot(spot(&own, ink).shifted(origin.as_vec2()));
        }
        // At a cropped edge a skeleton veers, and strokes that only meet there would be taken for one.
        let (edge, page) = (Vec2::splat(CROPPED * pen), self.coverage.size.as_vec2());
        let is_inside = |point: Vec2| point.min(page - point).cmpgt(edge).all();
        let placed = lines.iter().map(|line| line.mapped(curve::translation(origin.as_vec2())));
        Trace::Lines(placed.flat_map(|line| line.split(|k| !is_inside(line.points[k]))).collect(), ink)
    }
}

impl Blot {
    fn of(pixels: Vec<IVec2>, flattened: &Flattened, paper: Vec3) -> Self {
        let darkness = |cell: IVec2| flattened.darkness.clamped(cell);
        let core = stats::quantile(pixels.iter().map(|&cell| darkness(cell)), 0.8).unwrap_or(0.0);
        let white = |cell: IVec2| paper * flattened.brightness.clamped(cell).max(0.01) / (paper.element_sum() / 3.0);
        let colours = pixels
            .iter()
            .filter(|&&cell| darkness(cell) >= core)
            .map(|&cell| flattened.pixels.clamped(cell) / white(cell));
        let sum: glam::Vec4 = colours.map(|colour| colour.extend(1.0)).sum();
        Self { colour: (sum.truncate() / sum.w).min(Vec3::ONE), pixels }
    }
}

/// A blot that is no stroke: a dot if it is round, and otherwise its outline.
fn spot(coverage: &Raster<f32>, ink: Colour) -> Mark {
    let weighted = || raster::cells(coverage.size).map(|cell| (cell.as_vec2() + 0.5, coverage.clamped(cell)));
    let area: f32 = coverage.values.iter().sum();
    let (centre, radius) = (weighted().map(|(at, covered)| at * covered).sum::<Vec2>() / area, (area / PI).sqrt());
    if weighted().all(|(at, covered)| covered <= 0.5 || at.distance(centre) < 1.15 * radius + 0.3) {
        return Mark::dot(centre, radius, ink);
    }
    let path = trace::contours(coverage).into_iter().flat_map(|ring| curve::fit(&Polyline::ring(ring), 0.2)).collect();
    Mark::painted(path, Style::Fill { even_odd: true }, ink)
}

//! A photograph or a scan of ink on paper, as strokes and dots on white.

use glam::Vec2;
use std::f32::consts::PI;

use glam::{IVec2, Vec3};
use image::RgbaImage;
use kurbo::Affine;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::measure;
use super::paper::{Flattened, probes};
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::{Mark, Style};
use crate::geom::raster::{self, Raster};
use crate::geom::stats;
use crate::sample::trace;
use crate::sample::vector::Sample;

/// Ink is at least this dark, and this many deviations of the grain.
const FAINTEST: f32 = 0.06;
const ABOVE_GRAIN: f32 = 5.0;
/// A blot that is nowhere this share as dark as the usual ink is dirt, or shows through from the back.
const DIRT: f32 = 0.35;
/// In pixels: a stroke's own darkness is the greatest this near, so that faint and firm ones get their true widths.
const OWN_DARKNESS_WITHIN: i32 = 4;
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
    blots: Vec<Blot>,
}

/// Connected ink.
struct Blot {
    pixels: Vec<IVec2>,
    /// As it would be on white paper under white light.
    colour: Vec3,
}

impl Scan {
    /// `None` if nothing in `picture` is darker than its paper.
    pub fn of(picture: &RgbaImage) -> Option<Self> {
        let flattened = Flattened::of(picture);
        let (darkness, floor) = (&flattened.darkness, FAINTEST.max(ABOVE_GRAIN * flattened.grain));
        let contrast = stats::quantile(darkness.values.iter().copied().filter(|&dark| dark > floor), 0.85)?;
        let own = darkness.extreme_within(OWN_DARKNESS_WITHIN, f32::max);
        let least = (0.45 * contrast).max(1.5 * floor);
        let coverage = Raster::from_fn(darkness.size, |cell| {
            (darkness.clamped(cell) / own.clamped(cell).max(least)).clamp(0.0, 1.0)
        });

        let labels = raster::components_by_corners(&coverage.map(|covered| covered > 0.5));
        let (mut numbers, mut members) = (FxHashMap::default(), Vec::<Vec<IVec2>>::new());
        for (cell, &label) in raster::cells(labels.size).zip(&labels.values).filter(|(_, label)| **label != u32::MAX) {
            let number = *numbers.entry(label).or_insert(members.len());
            members.resize_with(members.len().max(number + 1), Vec::new);
            members[number].push(cell);
        }
        members.retain(|pixels| {
            pixels.len() >= SPECK && pixels.iter().any(|&cell| darkness.clamped(cell) > DIRT * contrast)
        });
        let paper = flattened.paper().max(Vec3::splat(0.01));
        let blots: Vec<Blot> = members.into_iter().map(|pixels| Blot::of(pixels, &flattened, paper)).collect();
        (!blots.is_empty()).then_some(Self { flattened, coverage, contrast, blots })
    }

    /// Whether the picture is a drawing in ink, and not of things that lie on a light ground.
    pub fn is_of_a_drawing(&self) -> bool {
        /// Paper is no darker and no more strongly coloured than this, even by lamplight.
        const DIMMEST_PAPER: f32 = 0.4;
        const MOST_TINT: f32 = 0.38;
        /// One ink varies less than this in its colour, apart from its lightness.
        const ONE_INK: f32 = 0.06;
        let (paper, brightness) = (self.flattened.paper(), &self.flattened.brightness);
        let is_paper =
            paper.max_element() > DIMMEST_PAPER && paper.min_element() > (1.0 - MOST_TINT) * paper.max_element();
        let is_plain = self.flattened.grain < self.contrast / 12.0;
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
        let marks = self.blots.par_iter().zip(inks).flat_map_iter(|(blot, ink)| self.marks(blot, ink));
        let size = self.coverage.size.as_vec2() * self.flattened.shrunk_by;
        Sample { size, marks: marks.map(|mark| mark.mapped(enlarge)).collect(), ..Default::default() }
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

    fn marks(&self, blot: &Blot, ink: Colour) -> Vec<Mark> {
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
        let marks = if lines.iter().map(CentreLine::length).sum::<f32>() > LINE_WORK * pen {
            // At a cropped edge a skeleton veers, and strokes that only meet there would be taken for one.
            let (edge, page) = (Vec2::splat(CROPPED * pen), self.coverage.size.as_vec2());
            let is_inside =
                |point: Vec2| (point + origin.as_vec2()).min(page - point - origin.as_vec2()).cmpgt(edge).all();
            let inside = lines.iter().flat_map(|line| line.split(|k| !is_inside(line.points[k])));
            inside.map(|line| Mark::pressed(line, ink, 0.1)).collect()
        } else {
            vec![spot(&own, ink)]
        };
        marks.iter().map(|mark| mark.shifted(origin.as_vec2())).collect()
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

//! Grows a little of a pattern, and measures how much of its sample that explains.
//!
//! Each place in a picture is described by its tone, and by how steeply that slopes in each direction at three scales, as
//! in the filter banks of Malik and Perona (1990). The places of the trial are then matched with those of the sample.

use std::f32::consts::PI;

use glam::{IVec2, Vec2, Vec4};
use kurbo::Affine;
use rayon::prelude::*;

use super::quilts;
use crate::drape::GrownLayer;
use crate::drape::flat::Drawing;
use crate::field::{DirectionField, Fields};
use crate::geom::colour::Colour;
use crate::geom::maths::{self, Real};
use crate::geom::raster::{self, Raster};
use crate::geom::{curve, paint, polygon, stats};
use crate::grow::{self, Ground, GrowOptions, Measure, Plane, Task};
use crate::observer::Silent;
use crate::pattern::quilt::{Marks, Pigment, depths};
use crate::pattern::{Analysis, Prototypes, Structure};
use crate::render;
use crate::sample::Sample;

/// Pictures are compared with this many pixels from one line to the next.
const GAP: f32 = 8.0;
/// In gaps: the side of a trial, and the most of a sample that is looked at.
const TRIAL: f32 = 18.0;
const SAMPLE: f32 = 36.0;
/// In pixels: the blur at each scale.
const SCALES: [f32; 3] = [1.0, 2.0, 4.0];
const DIRECTIONS: usize = 6;
/// In its own pixels: how far a scan spreads a line.
const SCAN_BLUR: f32 = 0.6;

/// The slopes at a place, and last its tone.
type Place = [f32; SCALES.len() * DIRECTIONS + 1];

/// What trials are compared with.
pub struct Reference {
    places: Vec<Place>,
    tone: f32,
    /// In sample units: the side of a pixel, and the blur that a scan would give to crisp marks.
    pixel: f32,
    blur: f32,
}

impl Reference {
    /// That of `drawing`; or of the `ink` that it is a tracing of. `None` if it has no marks to measure.
    pub fn of(drawing: &Sample, ink: Option<&Pigment>) -> Option<Self> {
        /// Pixels along the longer side, in the picture by which the gap is measured.
        const MEASURED: f32 = 600.0;
        let (low, high) = polygon::bounds(drawing.marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds())));
        let (low, high) = (low.max(Vec2::ZERO), high.min(drawing.size));
        let fine = (high - low).max_element() / MEASURED;
        let to_pixels = Affine::scale(fine.recip().into()) * curve::translation(-low);
        let painted = paint::painted(&drawing.marks, to_pixels, ((high - low) / fine).ceil().as_ivec2())?;
        let painted = tones(&painted, drawing.paper);
        let marks = Marks::of(&painted)?;
        let Some(ink) = ink else { return Self::of_tones(&painted, &marks, fine, 0.0) };
        // The tracing knows better than the picture what is a line, and what is only its grain.
        let (own, unit) = (ink.tones(), drawing.size.x / ink.pixels.size.x as f32);
        let own = Raster::from_fn(painted.size, |cell| own.smooth((low + (cell.as_vec2() + 0.5) * fine) / unit));
        Self::of_tones(&own, &marks, fine, SCAN_BLUR * unit)
    }

    /// That of `ink` which has no tracing. One pixel of its picture is a `unit`.
    pub fn of_ink(ink: &Pigment, unit: f32) -> Option<Self> {
        let tones = ink.tones();
        Self::of_tones(&tones, &Marks::of(&tones)?, ink.shrunk_by * unit, 0.0)
    }

    /// That of the middle of `tones`, each of which is a `unit` wide.
    fn of_tones(tones: &Raster<f32>, marks: &Marks, unit: f32, blur: f32) -> Option<Self> {
        let step = marks.gap / GAP;
        let tones = if step > 2.0 { &tones.softened(step / 3.0) } else { tones };
        let size = (tones.size.as_vec2() / step).min(Vec2::splat(SAMPLE * GAP)).ceil().as_ivec2();
        let place = |cell: IVec2| tones.size.as_vec2() / 2.0 + (cell.as_vec2() + 0.5 - size.as_vec2() / 2.0) * step;
        let depths = depths(&Raster::from_fn(size, |cell| marks.drawn.clamped(place(cell).as_ivec2())));
        let (places, tone) = places(&Raster::from_fn(size, |cell| tones.smooth(place(cell))), &depths)?;
        Some(Self { places, tone, pixel: step * unit, blur })
    }

    /// From 0 to 1: how like the sample a trial of `pattern` is.
    pub fn explained_by(&self, pattern: &Analysis) -> f32 {
        let side = TRIAL * GAP * self.pixel;
        let Some(page) = page(pattern, side) else { return 0.0 };
        let pixels = render::page::draw(&page, self.pixel.recip());
        let size = IVec2::new(pixels.width() as i32, pixels.height() as i32);
        let grown = tones(
            &Raster { size, values: pixels.pixels().map(|pixel| Colour(pixel.0).unit()).collect() },
            pattern.paper(),
        );
        let is_blurred = self.blur > self.pixel / 2.0 && pattern.structure() != Structure::Quilt;
        // A scan may be blurred or crisp, and neither is the pattern's fault.
        let blurred = is_blurred.then(|| grown.softened(self.blur / self.pixel));
        blurred.iter().chain([&grown]).filter_map(|tones| self.likeness(tones)).fold(0.0, f32::max)
    }

    fn likeness(&self, tones: &Raster<f32>) -> Option<f32> {
        /// What it counts against a trial to be e times as dark or as light. It is little, since pencil is drawn in ink.
        const WRONG_TONE: f32 = 0.03;
        let (places, tone) = places(tones, &depths(&tones.map(|_| true)))?;
        let nearest = |from: &[Place], among: &[Place]| -> Vec<f32> {
            from.par_iter().map(|own| among.iter().map(|other| unlikeness(own, other)).fold(1.0, f32::min)).collect()
        };
        let foreign = stats::mean(nearest(&places, &self.places));
        let lost = stats::quantile(nearest(&self.places, &places), 0.5)?;
        Some(1.0 - foreign.midpoint(lost) - WRONG_TONE * (tone / self.tone).logarithm().abs())
    }
}

/// A square page of `pattern` with this `side`. `None` if that would be too much work for a trial.
pub fn page(pattern: &Analysis, side: f32) -> Option<Drawing> {
    const MOST_ELEMENTS: f64 = 30_000.0;
    // A border disturbs about two rows of elements.
    let margin = (pattern.largest() + 2.0 * pattern.spacing()).min(side / 2.0);
    let plane = Plane { low: Vec2::splat(-margin), size: Vec2::splat(side + 2.0 * margin), wraps: false };
    let ground = Ground { domain: &plane, fields: &Fields::even(None, &DirectionField::Upright, 1.0) };
    let measure = Some(Measure::of(ground)).filter(|measure| measure.holds(pattern.spacing()) < MOST_ELEMENTS)?;
    let options = GrowOptions { backend: crate::gpu::Backend::Cpu, ..Default::default() };
    let (arrangement, _) =
        rayon::scope(|_| grow::grow(Task { pattern, ground, measure, options: &options, observer: &Silent })).ok()?;
    let mut drawing = Drawing::new(Vec2::splat(side), pattern.paper());
    let layer = GrownLayer { prototypes: &Prototypes::of(pattern), arrangement: &arrangement, colour: None };
    quilts::add(&mut drawing, layer, (None, false), false);
    Some(drawing)
}

/// How far premultiplied `pixels` change their `paper`.
fn tones(pixels: &Raster<Vec4>, paper: Option<Colour>) -> Raster<f32> {
    let paper = paper.unwrap_or(Colour::WHITE).over(Colour::WHITE).unit().truncate();
    pixels.map(|pixel| (pixel.truncate() - paper * pixel.w).abs().element_sum() / 3.0)
}

/// The places of a picture that are well within its drawn part, as shares of their mean tone; and that tone.
fn places(tones: &Raster<f32>, depths: &Raster<f32>) -> Option<(Vec<Place>, f32)> {
    /// In pixels.
    const STEP: i32 = 4;
    /// The power of the cosine by which a slope is shared among the directions. Those beside it get a third.
    const SELECTIVE: i32 = 8;
    let least_depth = (depths.values.iter().copied().fold(0.0, f32::max) / 2.0).min(1.5 * GAP);
    let cells = raster::cells(tones.size / STEP).map(|cell| cell * STEP + STEP / 2);
    let cells: Vec<IVec2> = cells.filter(|&cell| depths.clamped(cell) > least_depth).collect();
    let mut planes = Vec::new();
    for scale in SCALES {
        let soft = tones.softened(scale);
        let slopes = Raster::from_fn(soft.size, |cell| soft.slope(cell) * scale);
        for direction in (0..DIRECTIONS).map(|k| maths::direction(PI * k as f32 / DIRECTIONS as f32)) {
            planes.push(slopes.map(|slope| slope.length() * slope.normalize_or_zero().dot(direction).powi(SELECTIVE)));
        }
    }
    planes.push(tones.map(|tone| tone / 4.0));
    let planes: Vec<Raster<f32>> = planes.par_iter().map(|plane| plane.softened(GAP)).collect();
    let around = tones.softened(GAP);
    let tone = Some(stats::mean(cells.iter().map(|&cell| around.clamped(cell)))).filter(|&tone| tone > 0.0)?;
    Some((cells.iter().map(|&cell| std::array::from_fn(|k| planes[k].clamped(cell).max(0.0) / tone)).collect(), tone))
}

/// From 0 for the same to 1 for nothing in common (Bray and Curtis 1957).
fn unlikeness(a: &Place, b: &Place) -> f32 {
    let (apart, all) = a.iter().zip(b).fold((0.0, 0.05), |(apart, all), (a, b)| (apart + (a - b).abs(), all + a + b));
    apart / all
}

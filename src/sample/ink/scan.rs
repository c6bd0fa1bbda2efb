//! A photograph or a scan of ink on paper, as strokes and dots on white.

use std::f32::consts::PI;

use glam::{IVec2, Vec2, Vec3};
use image::RgbaImage;
use kurbo::Affine;
use rayon::prelude::*;

use super::coverage::{BLURRED, Coverage};
use super::paper::Flattened;
use super::{measure, skips};
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::contours::contours;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::{Mark, Style};
use crate::geom::raster::{self, Raster};
use crate::geom::stats;
use crate::sample::trace;
use crate::sample::vector::Sample;

/// A blot that is nowhere this share as dark as the usual ink is dirt, or shows through from the back. Fine dots
/// are paler, and have the second.
const DIRT: [f32; 2] = [0.35, 0.2];

/// A blot of fewer pixels is grain.
const SPECK: usize = 6;
/// A blot whose strokes are this many pen widths long in all is line work, and not a dot.
const LINE_WORK: f32 = 3.5;

/// In pen widths: how much of a stroke is dropped at the edge of the picture.
const CROPPED: f32 = 1.5;

/// The ink of a picture.
pub struct Scan {
    flattened: Flattened,
    coverage: Coverage,
    /// Whether its lines are too fine for its pixels, so that black ink is grey and spread.
    is_blurred: bool,
    components: Vec<Component>,
}

/// Connected ink.
struct Component {
    pixels: Vec<IVec2>,
    /// As it would be on white paper under white light.
    colour: Vec3,
}

/// What one blot is a drawing of.
enum TracedInk {
    Lines(Vec<CentreLine>, Colour),
    Spot(Mark),
}

impl Scan {
    /// `None` if nothing in `picture` is darker than its paper.
    pub fn of(picture: &RgbaImage) -> Option<Self> {
        let flattened = Flattened::of(picture);
        let coverage = Coverage::of(&flattened)?;
        let (Coverage { darkness, contrast, zoom, .. }, mut members) = (&coverage, coverage.components());
        let is_blurred = coverage.pen() < BLURRED * *zoom as f32;
        let dirt = DIRT[usize::from(is_blurred)];
        members.retain(|pixels| {
            pixels.len() >= SPECK && pixels.iter().any(|&cell| darkness.clamped(cell) > dirt * contrast)
        });
        let paper = flattened.paper().max(Vec3::splat(0.01));
        let components: Vec<Component> =
            members.into_iter().map(|pixels| Component::of(pixels, *zoom, &flattened, paper)).collect();
        (!components.is_empty()).then_some(Self { flattened, coverage, is_blurred, components })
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
        let is_plain = self.flattened.grain * PLAIN[usize::from(is_white)] < self.coverage.contrast;
        // Dark things wider than any stroke stay in the paper's brightness, as dents in it.
        let around = brightness.extreme_within(brightness.size.max_element() / 16, f32::max);
        let around = around.extreme_within(brightness.size.max_element() / 16, f32::min);
        let dents =
            stats::mean(brightness.probes().zip(around.probes()).map(|(own, around)| f32::from(own < 0.8 * around)));

        let tint = |component: &Component| component.colour - component.colour.element_sum() / 3.0;
        let usual_tint = self.components.iter().map(tint).sum::<Vec3>() / self.components.len() as f32;
        let is_one_ink =
            stats::quantile(self.components.iter().map(|component| tint(component).distance(usual_tint)), 0.9)
                < Some(ONE_INK);

        is_paper && is_plain && dents < 0.02 && (self.is_of_lines() || (is_one_ink && self.is_stipple()))
    }

    /// Whether most of the ink is in slender blots.
    fn is_of_lines(&self) -> bool {
        let (slender, others): (Vec<&Component>, Vec<&Component>) =
            self.components.iter().partition(|component| self.is_slender(component));
        let area =
            |components: Vec<&Component>| components.iter().map(|component| component.pixels.len()).sum::<usize>();
        area(slender) > area(others)
    }

    /// Whether a blot is far longer than it is wide, judged by the share of its pixels that are on its rim.
    fn is_slender(&self, component: &Component) -> bool {
        let on_rim = |&&cell: &&IVec2| {
            [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y]
                .iter()
                .any(|&step| self.coverage.shares.clamped(cell + step) <= 0.5)
        };
        // A disc's rim squared is about 10 times its area, and that of a stroke 4 times its length over its width.
        component.pixels.iter().filter(on_rim).count().pow(2) > 24 * component.pixels.len()
    }

    /// Whether the blots are many, and each tiny against the page.
    fn is_stipple(&self) -> bool {
        let usual =
            stats::quantile(self.components.iter().map(|component| (component.pixels.len() as f32).sqrt()), 0.8)
                .unwrap_or(0.0);
        self.components.len() >= 20 && usual < 0.028 * self.coverage.shares.size.max_element() as f32
    }

    /// The drawing, in the pixels of the picture.
    pub fn drawing(&self) -> Sample {
        let cell = self.flattened.shrunk_by / self.coverage.zoom as f32;
        let (inks, enlarge) = (self.inks(), Affine::scale(cell.into()));
        let traces: Vec<TracedInk> =
            self.components.par_iter().zip(inks).map(|(component, ink)| self.trace(component, ink)).collect();
        let (mut lines, mut spots) = (Vec::new(), Vec::new());
        for trace in traces {
            match trace {
                TracedInk::Lines(own, ink) => lines.extend(own.into_iter().map(|line| (line, ink))),
                TracedInk::Spot(spot) => spots.push(spot),
            }
        }
        let specks: Vec<Vec2> = spots.iter().map(Mark::bounds).map(|(low, high)| low.midpoint(high)).collect();
        let strokes = skips::mended(lines, &specks).into_par_iter().map(|(line, ink)| Mark::pressed(line, ink, 0.1));
        let size = self.coverage.shares.size.as_vec2() * cell;
        let is_negative = self.flattened.is_negative;
        let negative = |colour: Vec3| Colour::from_unit((1.0 - colour).extend(1.0));
        let positive = |mark: Mark| Mark {
            colour: if is_negative { negative(mark.colour.unit().truncate()) } else { mark.colour },
            ..mark
        };
        let marks = strokes.chain(spots).map(|mark| positive(mark.mapped(enlarge))).collect();
        Sample { size, marks, paper: is_negative.then(|| negative(self.flattened.paper())), ..Default::default() }
    }

    /// The colour of each blot, with those of nearly one colour given that of the largest.
    fn inks(&self) -> Vec<Colour> {
        /// A dark ink with less colour than this, in Oklab, is black ink that glare has greyed.
        const NEUTRAL: f32 = 0.035;
        /// A blurred line shows most of its darkness where it lies along a row of pixels, as this share of the ink does.
        const ON_A_ROW: f32 = 0.05;
        /// Dots are blurred both ways, so only the very largest show theirs.
        const IN_A_LARGE_DOT: f32 = 0.005;
        /// Ink that is darker than this there is black.
        const BLACK: f32 = 0.75;
        let darkness = self
            .components
            .iter()
            .flat_map(|component| &component.pixels)
            .map(|&cell| self.coverage.darkness.clamped(cell));
        let firmest = stats::quantile(darkness, 1.0 - if self.is_of_lines() { ON_A_ROW } else { IN_A_LARGE_DOT });
        let firmest = firmest.filter(|&firmest| self.is_blurred && firmest < BLACK).unwrap_or(1.0);
        let mut by_size: Vec<usize> = (0..self.components.len()).collect();
        by_size.sort_by_key(|&number| std::cmp::Reverse(self.components[number].pixels.len()));
        let (mut pens, mut inks) = (Vec::new(), vec![Colour::BLACK; self.components.len()]);
        for number in by_size {
            let pen = trace::pen_for(Colour::from_unit(self.components[number].colour.extend(1.0)), &mut pens);
            let is_black = (self.is_blurred || pen.luma() < 0.5) && pen.oklab().with_x(0.0).length() < NEUTRAL;
            inks[number] = if is_black { Colour::from_unit(Vec3::splat(1.0 - firmest).extend(1.0)) } else { pen };
        }
        inks
    }

    fn trace(&self, component: &Component, ink: Colour) -> TracedInk {
        const MARGIN: i32 = 4;
        let (low, high) = component
            .pixels
            .iter()
            .fold((IVec2::MAX, IVec2::MIN), |(low, high), &cell| (low.min(cell), high.max(cell)));
        let origin = low - MARGIN;
        // The blot and its soft edge, without any other.
        let mut inked = Raster::filled(high - low + 1 + 2 * MARGIN, false);
        component.pixels.iter().for_each(|&cell| inked.set(cell - origin, true));
        let (is_near, full) = (inked.extreme_within(MARGIN - 1, |a, b| a | b), 1.0 - ink.luma());
        let own = Raster::from_fn(inked.size, |cell| {
            let [share, darkness] =
                [&self.coverage.shares, &self.coverage.darkness].map(|all| all.get(cell + origin).unwrap_or(0.0));
            let is_own = inked.clamped(cell) || (is_near.clamped(cell) && share <= 0.5);
            // The width of a blurred line is that which holds as much ink.
            f32::from(is_own) * if self.is_blurred { (darkness / full).clamp(0.0, 1.0) } else { share }
        });
        let (lines, pen) = measure::centre_lines(&inked, &own);
        if lines.iter().map(CentreLine::length).sum::<f32>() <= LINE_WORK * pen {
            return TracedInk::Spot(spot(&own, ink).shifted(origin.as_vec2()));
        }
        // At a cropped edge a skeleton veers, and strokes that only meet there would be taken for one.
        let (edge, page) = (Vec2::splat(CROPPED * pen), self.coverage.shares.size.as_vec2());
        let is_inside = |point: Vec2| point.min(page - point).cmpgt(edge).all();
        let placed = lines.iter().map(|line| line.mapped(curve::translation(origin.as_vec2())));
        TracedInk::Lines(placed.flat_map(|line| line.split(|k| !is_inside(line.points[k]))).collect(), ink)
    }
}

impl Component {
    /// There are `zoom` of its `pixels` along each of the picture's.
    fn of(pixels: Vec<IVec2>, zoom: i32, flattened: &Flattened, paper: Vec3) -> Self {
        let darkness = |cell: IVec2| flattened.darkness.clamped(cell);
        let core = stats::quantile(pixels.iter().map(|&cell| darkness(cell / zoom)), 0.8).unwrap_or(0.0);
        let white = |cell: IVec2| paper * flattened.brightness.clamped(cell).max(0.01) / (paper.element_sum() / 3.0);
        let colours = pixels
            .iter()
            .map(|&cell| cell / zoom)
            .filter(|&cell| darkness(cell) >= core)
            .map(|cell| flattened.pixels.clamped(cell) / white(cell));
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
    let path = contours(coverage).into_iter().flat_map(|ring| curve::fit(&Polyline::ring(ring), 0.2)).collect();
    Mark::painted(path, Style::Fill { even_odd: true }, ink)
}

//! Tells ink from paper and from the grain of a pencil, on a grid that is fine enough for its thinnest lines.

use std::f32::consts::FRAC_PI_4;

use glam::{IVec2, Vec2};

use super::paper::{Flattened, SMALL};
use crate::geom::raster::{self, Raster};
use crate::geom::{maths, stats};

/// Ink is at least this dark, and this many deviations of the grain.
const FAINTEST: f32 = 0.06;
const ABOVE_GRAIN: f32 = 5.0;
/// In pixels: a stroke's own darkness is the greatest this near, so that faint and firm ones get their true widths.
const OWN_DARKNESS_WITHIN: i32 = 4;
/// A stroke is not taken to be fainter than this share of firm ink.
const FAINTEST_STROKE: f32 = 0.45;

/// The grid has this many cells across a line, if that takes no more than the second along a side.
const PEN_CELLS: f32 = 3.5;
const LONGEST_SIDE: i32 = 2000;
/// In pixels: a line that is thinner than this never reaches the darkness of its ink, and measures wider than it is.
pub const BLURRED: f32 = 2.4;

/// Ink that is as dark as this has no grain, and its crumbs are meant.
const BLACK: f32 = 0.88;

/// How much of each pixel is under ink.
pub struct Coverage {
    pub shares: Raster<f32>,
    /// The darkness of firm ink.
    pub contrast: f32,
    pub darkness: Raster<f32>,
    /// Cells along each pixel of the picture.
    pub zoom: i32,
}

impl Coverage {
    /// `None` if nothing is darker than the paper.
    pub fn of(picture: &Flattened) -> Option<Self> {
        let floor = above_grain(picture);
        let own = Self::above(picture.darkness.clone(), floor, 1)?;
        let (pen, size) = (own.pen(), own.shares.size);
        if let Some(whole) =
            (size.max_element() >= SMALL && own.contrast < BLACK).then(|| own.without_grain(floor)).flatten()
        {
            return Some(whole);
        }
        let zoom = ((PEN_CELLS / pen).ceil() as i32).clamp(1, (LONGEST_SIDE / size.max_element()).max(1));
        let fine = if zoom > 1 { Self::above(picture.darkness.enlarged(zoom), floor, zoom)? } else { own };
        // Lines that have run together measure as one wide one, so they are parted first.
        let crests = fine.darkness.zip(&fine.darkness.softened(fine.pen() / 2.0), |own, around| own - around);
        let pen = pen_of(&fine.shares.zip(&crests, |share, crest| share > 0.5 && crest > 0.0));
        Some(if pen < BLURRED * zoom as f32 { fine.sharpened(pen, floor) } else { fine })
    }

    /// The coverage under a blur of about a third of the pen's width, if that makes whole strokes of crumbs.
    fn without_grain(&self, floor: f32) -> Option<Self> {
        /// Passes of the filter in all, at each try. Each pass adds a half to the variance.
        const PASSES: [u8; 8] = [1, 2, 4, 7, 11, 16, 24, 36];
        const OF_THE_PEN: f32 = 0.3;
        const FEW_CRUMBS: usize = 12;
        /// The share of the crumbs that may be left.
        const MENDED: f32 = 0.35;
        /// A speckled stroke is on the whole this share as dark as its darkest specks.
        const SPECKLED: f32 = 0.85;
        /// With more of the picture under ink than this, the crumbs were the cells of fine cross-hatching.
        const RUN_TOGETHER: f32 = 0.45;
        let at_first = Some(self.crumbs(floor)).filter(|&crumbs| crumbs > FEW_CRUMBS)? as f32;
        let (mut darkness, mut done, mut best) = (self.darkness.clone(), 0, None);
        for passes in PASSES {
            (std::mem::replace(&mut done, passes)..passes).for_each(|_| darkness = darkness.blurred());
            let Some(mut softer) = Self::above(darkness.clone(), floor, 1) else { break };
            softer.shares.values.iter_mut().for_each(|share| *share = (*share / SPECKLED).min(1.0));
            if stats::mean(softer.shares.probes()) > RUN_TOGETHER || !softer.is_of_lines() {
                break;
            }
            let is_enough = (f32::from(passes) / 2.0).sqrt() > OF_THE_PEN * softer.pen();
            if (softer.crumbs(floor) as f32) < MENDED * at_first {
                best = Some(softer);
            }
            if is_enough && best.is_some() {
                break;
            }
        }
        best
    }

    /// In cells.
    pub fn pen(&self) -> f32 {
        pen_of(&self.shares.map(|share| share > 0.5))
    }

    /// Whether round most of the ink the darkness slopes along one axis, as it does beside a line and not among dots.
    fn is_of_lines(&self) -> bool {
        /// In pixels: half the window of the structure tensor.
        const REACH: i32 = 7;
        const COHERENT: f32 = 0.4;
        const PROBES: usize = 300;
        let darkness = &self.darkness;
        let inked: Vec<IVec2> = raster::cells(darkness.size).filter(|&cell| self.shares.clamped(cell) > 0.5).collect();
        let slope = |cell: IVec2| {
            Vec2::from_array(IVec2::AXES.map(|axis| darkness.clamped(cell + axis) - darkness.clamped(cell - axis)))
        };
        let coherence = |&middle: &IVec2| {
            let slopes = raster::cells(IVec2::splat(2 * REACH + 1)).map(|step| slope(middle + step - REACH));
            let doubled = slopes.map(|slope| slope.rotate(slope));
            doubled.clone().sum::<Vec2>().length() / doubled.map(Vec2::length).sum::<f32>().max(f32::MIN_POSITIVE)
        };
        stats::quantile(inked.iter().step_by(1 + inked.len() / PROBES).map(coherence), 0.5) > Some(COHERENT)
    }

    fn above(darkness: Raster<f32>, floor: f32, zoom: i32) -> Option<Self> {
        let contrast = stats::quantile(darkness.values.iter().copied().filter(|&dark| dark > floor), 0.85)?;
        let own = darkness.extreme_within(OWN_DARKNESS_WITHIN, f32::max);
        let least = (FAINTEST_STROKE * contrast).max(1.5 * floor);
        let shares = darkness.zip(&own, |dark, own| (dark / own.min(contrast).max(least)).clamp(0.0, 1.0));
        Some(Self { shares, darkness, contrast, zoom })
    }

    /// Mends what the blur of a scan does to lines that are `pen` wide: it fades them beside a crossing, and fills the
    /// gap between two. So a ridge is ink however faint, and a valley is paper however dark.
    fn sharpened(self, pen: f32, floor: f32) -> Self {
        /// As a share of the darkness there: the least height of a ridge, and depth of a valley.
        const RELIEF: [f32; 2] = [0.3, 0.12];
        /// A ridge is at least this share as dark as firm ink.
        const FAINTEST_RIDGE: f32 = 0.2;
        let steps = [0.0, 1.0, 2.0, 3.0].map(|eighths| maths::direction(eighths * FRAC_PI_4) * 0.8 * pen);
        let least = floor.max(FAINTEST_RIDGE * self.contrast);
        let share = |cell: IVec2| {
            let (own, share) = (self.darkness.clamped(cell), self.shares.clamped(cell));
            if own < least {
                return share;
            }
            let (mut ridge, mut valley) = (0.0_f32, 0.0_f32);
            for step in steps {
                let [a, b] = [step, -step].map(|step| self.darkness.smooth(cell.as_vec2() + 0.5 + step) / own);
                (ridge, valley) = (ridge.max(1.0 - a.max(b)), valley.max(a.min(b) - 1.0));
            }
            match (ridge > RELIEF[0], valley > RELIEF[1].max(2.0 * ridge)) {
                (true, _) => 1.0,
                (false, true) => share.min(0.3),
                (false, false) => share,
            }
        };
        Self { shares: Raster::from_fn(self.shares.size, share), ..self }
    }

    /// The pixels of each piece of connected ink.
    pub fn components(&self) -> Vec<Vec<IVec2>> {
        raster::members(&raster::components_by_corners(&self.shares.map(|share| share > 0.5)))
    }

    /// How many specks and grey pinholes there are, as a pencil or a dry pen leaves in its strokes.
    fn crumbs(&self, floor: f32) -> usize {
        /// In pixels.
        const LARGEST: usize = 60;
        let holes = raster::members(&raster::components(&self.shares.map(|share| share <= 0.5)));
        let is_grey = |hole: &&Vec<IVec2>| hole.iter().all(|&cell| self.darkness.clamped(cell) > floor);
        self.components().iter().chain(holes.iter().filter(is_grey)).filter(|pixels| pixels.len() < LARGEST).count()
    }
}

/// The width of a line with the same area and rim as what is `inked`.
fn pen_of(inked: &Raster<bool>) -> f32 {
    let sides =
        |cell: IVec2| IVec2::AXES.iter().filter(|&&axis| inked.clamped(cell) != inked.clamped(cell + axis)).count();
    // A staircase is longer than the line that it stands for.
    let rim = raster::cells(inked.size).map(sides).sum::<usize>() as f32 * FRAC_PI_4;
    2.0 * inked.values.iter().filter(|&&is_inked| is_inked).count() as f32 / rim.max(1.0)
}

/// The least darkness that is ink.
fn above_grain(picture: &Flattened) -> f32 {
    /// If a tenth of the picture is this many deviations dark, it is crowded with lines, whose fringes pass for grain.
    const CROWDED: f32 = 3.0;
    /// Ink then begins at this share of that darkness.
    const FRINGE: f32 = 0.35;
    let dark = stats::quantile(picture.darkness.probes(), 0.9).filter(|&dark| dark > CROWDED * picture.grain);
    (ABOVE_GRAIN * picture.grain).min(dark.map_or(f32::MAX, |dark| FRINGE * dark)).max(FAINTEST)
}

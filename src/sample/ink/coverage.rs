//! Tells ink from paper, from the grain of a pencil, and from the lines that are printed on a notebook's page.

use std::f32::consts::FRAC_PI_4;

use glam::{IVec2, Vec2};
use rustc_hash::FxHashMap;

use super::paper::{Flattened, probes};
use crate::geom::raster::{self, Raster};
use crate::geom::stats;

/// Ink is at least this dark, and this many deviations of the grain.
const FAINTEST: f32 = 0.06;
const ABOVE_GRAIN: f32 = 5.0;
/// In pixels: a stroke's own darkness is the greatest this near, so that faint and firm ones get their true widths.
const OWN_DARKNESS_WITHIN: i32 = 4;
/// A stroke is not taken to be fainter than this share of firm ink.
const FAINTEST_STROKE: f32 = 0.45;

/// How much of each pixel is under ink.
pub struct Coverage {
    pub shares: Raster<f32>,
    /// The darkness of firm ink.
    pub contrast: f32,
    /// If the paper is ruled or squared: a darkness that is safely above that of its print.
    pub print: Option<f32>,
}

impl Coverage {
    /// `None` if nothing is darker than the paper.
    pub fn of(picture: &Flattened) -> Option<Self> {
        let floor = above_grain(picture);
        let print = printed_darkness(picture, floor);
        let floor = print.unwrap_or(floor);
        let sharp = Self::above(&picture.darkness, floor)?;
        Some(Self { print, ..sharp.without_grain(&picture.darkness, floor).unwrap_or(sharp) })
    }

    /// The coverage under a blur of about a third of the pen's width, if that makes whole strokes of crumbs.
    fn without_grain(&self, darkness: &Raster<f32>, floor: f32) -> Option<Self> {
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
        let at_first = Some(self.crumbs(darkness, floor)).filter(|&crumbs| crumbs > FEW_CRUMBS)? as f32;
        let (mut darkness, mut done, mut best) = (darkness.clone(), 0, None);
        for passes in PASSES {
            (std::mem::replace(&mut done, passes)..passes).for_each(|_| darkness = darkness.blurred());
            let Some(mut softer) = Self::above(&darkness, floor) else { break };
            softer.shares.values.iter_mut().for_each(|share| *share = (*share / SPECKLED).min(1.0));
            if stats::mean(probes(&softer.shares)) > RUN_TOGETHER || !softer.is_of_lines(&darkness) {
                break;
            }
            let is_enough = (f32::from(passes) / 2.0).sqrt() > OF_THE_PEN * softer.pen();
            if (softer.crumbs(&darkness, floor) as f32) < MENDED * at_first {
                best = Some(softer);
            }
            if is_enough && best.is_some() {
                break;
            }
        }
        best
    }

    /// In pixels: the width of a line with the same area and rim as the ink.
    fn pen(&self) -> f32 {
        let inked = |cell: IVec2| self.shares.clamped(cell) > 0.5;
        let sides = |cell: IVec2| IVec2::AXES.iter().filter(|&&axis| inked(cell) != inked(cell + axis)).count();
        // A staircase is longer than the line that it stands for.
        let rim = raster::cells(self.shares.size).map(sides).sum::<usize>() as f32 * FRAC_PI_4;
        2.0 * raster::cells(self.shares.size).filter(|&cell| inked(cell)).count() as f32 / rim
    }

    /// Whether round most of the ink the darkness slopes along one axis, as it does beside a line and not among dots.
    fn is_of_lines(&self, darkness: &Raster<f32>) -> bool {
        /// In pixels: half the window of the structure tensor.
        const REACH: i32 = 7;
        const COHERENT: f32 = 0.4;
        const PROBES: usize = 300;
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

    fn above(darkness: &Raster<f32>, floor: f32) -> Option<Self> {
        let contrast = stats::quantile(darkness.values.iter().copied().filter(|&dark| dark > floor), 0.85)?;
        let own = darkness.extreme_within(OWN_DARKNESS_WITHIN, f32::max);
        let least = (FAINTEST_STROKE * contrast).max(1.5 * floor);
        let share = |cell| (darkness.clamped(cell) / own.clamped(cell).max(least)).clamp(0.0, 1.0);
        Some(Self { shares: Raster::from_fn(darkness.size, share), contrast, print: None })
    }

    /// The pixels of each piece of connected ink.
    pub fn blots(&self) -> Vec<Vec<IVec2>> {
        members(&raster::components_by_corners(&self.shares.map(|share| share > 0.5)))
    }

    /// How many specks and grey pinholes there are, as a pencil or a dry pen leaves in its strokes.
    fn crumbs(&self, darkness: &Raster<f32>, floor: f32) -> usize {
        /// In pixels.
        const LARGEST: usize = 60;
        let holes = members(&raster::components(&self.shares.map(|share| share <= 0.5)));
        let is_grey = |hole: &&Vec<IVec2>| hole.iter().all(|&cell| darkness.clamped(cell) > floor);
        self.blots().iter().chain(holes.iter().filter(is_grey)).filter(|pixels| pixels.len() < LARGEST).count()
    }
}

/// The least darkness that is ink.
fn above_grain(picture: &Flattened) -> f32 {
    /// If a tenth of the picture is this many deviations dark, it is crowded with lines, whose fringes pass for grain.
    const CROWDED: f32 = 3.0;
    /// Ink then begins at this share of that darkness.
    const FRINGE: f32 = 0.35;
    let dark = stats::quantile(probes(&picture.darkness), 0.9).filter(|&dark| dark > CROWDED * picture.grain);
    (ABOVE_GRAIN * picture.grain).min(dark.map_or(f32::MAX, |dark| FRINGE * dark)).max(FAINTEST)
}

fn members(labels: &Raster<u32>) -> Vec<Vec<IVec2>> {
    let (mut numbers, mut members) = (FxHashMap::default(), Vec::<Vec<IVec2>>::new());
    for (cell, &label) in raster::cells(labels.size).zip(&labels.values).filter(|(_, label)| **label != u32::MAX) {
        let number = *numbers.entry(label).or_insert(members.len());
        members.resize_with(members.len().max(number + 1), Vec::new);
        members[number].push(cell);
    }
    members
}

/// A floor that is safely darker than the paper's ruling, squares or dots, if it has any.
///
/// Print is known by being far fainter than the pen, and by going on over much of the paper that the pen never came near.
fn printed_darkness(picture: &Flattened, floor: f32) -> Option<f32> {
    /// Print is fainter than this share of the firmest ink.
    const FAINT: f32 = 0.5;
    /// The firmest ink is that of this many pixels, since a small sketch may be next to nothing beside the print.
    const FIRMEST_PIXELS: f32 = 300.0;
    /// As a share of the picture: this far from firm ink is clear of the drawing, and of the light ends of its strokes.
    const CLEAR: f32 = 0.03;
    /// Print lies within that distance of this share of the clear paper, which is at least the second share of all.
    const PRINTED: f32 = 0.5;
    const LEAST_CLEAR: f32 = 0.1;
    /// Half of a floor and a half is where ink begins, so this puts print well under that.
    const MARGIN: f32 = 1.6;
    let darkness = &picture.darkness;
    let dark: Vec<f32> = darkness.values.iter().copied().filter(|&dark| dark > floor).collect();
    let share = 1.0 - (FIRMEST_PIXELS / dark.len() as f32).min(0.02);
    let firmest = stats::quantile(dark, share)?;
    let darkest_near = darkness.extreme_within((CLEAR * darkness.size.max_element() as f32) as i32, f32::max);
    let clear: Vec<f32> = probes(&darkest_near).filter(|&dark| dark < FAINT * firmest).collect();
    let printed: Vec<f32> = clear.iter().copied().filter(|&dark| dark > floor).collect();
    let is_printed = clear.len() as f32 > LEAST_CLEAR * probes(darkness).count() as f32
        && printed.len() as f32 > PRINTED * clear.len() as f32;
    Some(MARGIN * stats::quantile(printed, 0.75)?).filter(|_| is_printed)
}

//! Chooses the place in the sample that a patch is taken from, and its seam.
//!
//! The kernel scores the overlap at thousands of places. The best of those, with their tones and their use so far
//! counted against them, are each cut, and the one whose seam shows least is taken.

use glam::{IVec2, Vec2};

use super::pass::Pass;
use super::patch::{Bend, Patch};
use super::seam::{self, Polar, Seam, Under};
use super::source::{Block, Source};
use super::window::Window;
use crate::geom::random::Random;
use crate::geom::raster::{self, Raster};
use crate::geom::stats;
use crate::matching::patches::{self, Best, COST_SHIFT, MOST_TAPS, Tap};
use crate::pattern::quilt::Exemplar;

/// How hard a patch is looked for.
#[derive(Clone, Copy)]
pub struct Care {
    /// In line widths: the least distance between the points that are compared.
    step: f32,
    /// The taps of one patch, the blocks that are searched, and the places that are cut.
    taps: usize,
    blocks: usize,
    shortlist: usize,
}

impl Care {
    pub const FIRST_PASS: Self = Self { step: 1.0, taps: MOST_TAPS * 3 / 4, blocks: 28, shortlist: 6 };
    /// The seams of any other are lost among the lines of the first.
    pub const LATER_PASS: Self = Self { step: 1.55, taps: MOST_TAPS / 2, blocks: 16, shortlist: 2 };
}

// Costs are in units of the error between two places that are taken at random.

/// A better overlap than this is no better. Otherwise the place that follows on in the sample would always win.
const GOOD_ENOUGH: f32 = 0.12;
/// The weight of the whole overlap, beside that of its seam.
const OVERLAP: f32 = 0.35;
/// For each neighbour that was taken from the same place.
const REPEAT: f32 = 0.1;
/// For a place that has been used twice as often as most.
const WORN: f32 = 0.1;
/// For a tone that is wrong by the sample's middle tone.
const WRONG_TONE: f32 = 5.0;

/// Where the tone of a patch is compared, in radii.
pub const TONE_POINTS: [Vec2; 7] = [
    Vec2::ZERO,
    Vec2::new(0.7, 0.0),
    Vec2::new(0.35, 0.6),
    Vec2::new(-0.35, 0.6),
    Vec2::new(-0.7, 0.0),
    Vec2::new(-0.35, -0.6),
    Vec2::new(0.35, -0.6),
];

/// A patch that is about to be laid.
pub struct Gap<'a> {
    pub window: Window<'a>,
    pub bend: Bend,
    /// The tone wanted at each of [`TONE_POINTS`].
    pub tones: [f32; 7],
    /// The places that its neighbours were taken from.
    pub neighbours: Vec<Vec2>,
}

/// What was found under a gap, and the search that follows from that.
pub struct Query<'a> {
    pub gap: Gap<'a>,
    under: Vec<Under>,
    pub taps: Vec<Tap>,
    pub blocks: Vec<&'a Block>,
    random: Random,
}

/// A patch, the error of its seam in all, and the error at each point of that.
pub struct Choice {
    pub patch: Patch,
    pub error: f32,
    pub flaws: Vec<(Vec2, f32)>,
}

pub struct Chooser<'a> {
    exemplar: &'a Exemplar,
    pub source: &'a Source,
    care: Care,
    polar: Polar,
    radius: f32,
    /// How many patches have been taken from round each place, and from round the usual one that has been used.
    wear: Raster<f32>,
    usual_wear: f32,
}

/// Cells of the wear in a patch's radius.
const WEAR_CELLS: f32 = 4.0;

impl<'a> Chooser<'a> {
    pub fn new(exemplar: &'a Exemplar, source: &'a Source, radius: f32) -> Self {
        let wear = Raster::filled((exemplar.medium.size / radius * WEAR_CELLS).ceil().as_ivec2().max(IVec2::ONE), 0.0);
        let polar = Polar::new(radius, exemplar.medium.width, Care::FIRST_PASS.step);
        Self { exemplar, source, care: Care::FIRST_PASS, polar, radius, wear, usual_wear: 1.0 }
    }

    pub fn take(&mut self, care: Care) {
        (self.care, self.polar) = (care, Polar::new(self.radius, self.exemplar.medium.width, care.step));
    }

    /// Counts the use of these `places`.
    pub fn wear(&mut self, places: impl Iterator<Item = Vec2>) {
        for cell in places.map(|place| (place / self.radius * WEAR_CELLS).as_ivec2()) {
            for near in raster::cells(IVec2::splat(3)).map(|step| cell + step - 1) {
                self.wear.set(near, self.wear.clamped(near) + if near == cell { 1.0 } else { 0.4 });
            }
        }
        self.usual_wear = 1.0 + stats::mean(self.wear.values.iter().copied().filter(|&wear| wear > 0.0));
    }

    /// What counts against `place`, whatever its overlap.
    fn penalty(&self, gap: &Gap, place: Vec2) -> f32 {
        let wrong =
            |(point, wanted): (&Vec2, &f32)| (self.exemplar.medium.tone(place + *point * self.radius) - wanted).powi(2);
        let repeated = |other: &Vec2| (1.0 - other.distance_squared(place) / (0.4 * self.radius).powi(2)).max(0.0);
        let wear = self.wear.clamped((place / self.radius * WEAR_CELLS).as_ivec2());
        WRONG_TONE * TONE_POINTS.iter().zip(&gap.tones).map(wrong).sum::<f32>() / TONE_POINTS.len() as f32
            + self.exemplar.oddness.at(place / self.exemplar.medium.size, gap.tones[0])
            + REPEAT * gap.neighbours.iter().map(repeated).sum::<f32>()
            + WORN * wear / self.usual_wear
    }

    pub fn query(&self, gap: Gap<'a>, pass: &Pass, mut random: Random) -> Query<'a> {
        let under_at = |&point: &Vec2| match gap.window.at(point).map(|at| pass.top(at)) {
            None => Under::Nothing,
            Some(None) => Under::Bare,
            Some(Some((number, point))) => Under::Laid(self.source.feature_at(pass.patches[number].source(point))),
        };
        let under: Vec<Under> = self.polar.points.iter().map(under_at).collect();

        // Taps are spread evenly over the area that is laid.
        let laid = || {
            under
                .iter()
                .enumerate()
                .filter_map(|(k, &under)| if let Under::Laid(feature) = under { Some((k, feature)) } else { None })
        };
        let each =
            laid().map(|(k, _)| self.polar.weight(k)).sum::<f32>() / (self.care.taps / self.source.channels) as f32;
        let (mut taps, mut owed) = (Vec::new(), 0.0);
        for (k, feature) in laid() {
            owed += self.polar.weight(k);
            if owed >= each {
                owed -= each;
                taps.extend(self.source.taps(gap.bend.apply(self.polar.points[k]), feature));
            }
        }
        taps.truncate(MOST_TAPS);

        /// The chance that is added to a block's penalty, so that not only the very best tones are searched.
        const CHANCE: f32 = 0.4;
        let mut blocks: Vec<(f32, &Block)> = self
            .source
            .blocks
            .iter()
            .map(|block| (self.penalty(&gap, block.middle) + CHANCE * random.unit(), block))
            .collect();
        blocks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let blocks = blocks.into_iter().take(self.care.blocks).map(|(_, block)| block).collect();
        Query { gap, under, taps, blocks, random }
    }

    /// `best` has the kernel's answer for each block of `query`. The best few of those are cut.
    pub fn choose(&self, query: &Query, best: &[Best]) -> Option<Choice> {
        let (source, gap, mut random) = (self.source, &query.gap, query.random.clone());
        let spread = source.spreads[..source.channels].iter().sum::<f32>() / source.channels as f32;
        let at_random = (spread * query.taps.len() as f32 / (1 << COST_SHIFT) as f32).max(1.0);
        let mut places: Vec<(IVec2, f32, f32)> = Vec::new();
        for (block, &best) in query.blocks.iter().zip(best) {
            for (found, cost) in patches::found(best) {
                let place = source.place(block, found);
                let penalty = self.penalty(gap, source.in_sample(place)) + 0.01 * random.unit();
                places.push((place, (cost as f32 / at_random).max(GOOD_ENOUGH), penalty));
            }
        }
        places.sort_by(|a, b| (a.1 + a.2).total_cmp(&(b.1 + b.2)));

        let steps: Vec<i32> = self.polar.points.iter().map(|&point| source.step(gap.bend.apply(point))).collect();
        let error = |place: IVec2, k: usize| match query.under[k] {
            Under::Laid(feature) => seam::error(source.feature(place, steps[k]), feature),
            _ => 0.0,
        };
        let least = self.polar.least_rings(&query.under);
        let cut = |place: IVec2| self.polar.cut(&Vec::from_iter((0..steps.len()).map(|k| error(place, k))), &least);
        // A seam finds the best way between two places at random too, so it is some times better than their mean.
        let laid_rays = least.iter().filter(|&&ring| ring + 1 < self.polar.rings).count().max(4);
        let seam_at_random = 1.2 * source.spreads[0] * laid_rays as f32 / self.polar.rays as f32;
        let judged = |&(place, overlap, penalty): &(IVec2, f32, f32)| {
            let seam = cut(place);
            ((seam.error / seam_at_random).max(GOOD_ENOUGH) + OVERLAP * overlap + penalty, place, seam)
        };
        let (_, mut place, mut seam) =
            stats::least(places.iter().take(self.care.shortlist).map(judged), |judged| judged.0)?;

        // The kernel's places are some pixels apart.
        let along = |seam: &Seam, place: IVec2| {
            self.polar.points_of(seam).map(|k| error(place, k) * self.polar.weight(k)).sum::<f32>()
        };
        let beside = raster::cells(IVec2::splat(3)).map(|step| place + step - 1).filter(|&other| source.is_open(other));
        if let Some(nudged) = stats::least(beside, |&other| along(&seam, other))
            .filter(|&other| along(&seam, other) < along(&seam, place))
        {
            (place, seam) = (nudged, cut(nudged));
        }
        let flaws = self.polar.points_of(&seam).map(|k| (self.polar.points[k], error(place, k) * self.polar.weight(k)));
        let (site, scale) = (*gap.window.site(), gap.window.scale());
        let patch =
            Patch { site, scale, place: source.in_sample(place), bend: gap.bend, outline: self.polar.outline(&seam) };
        Some(Choice { patch, error: along(&seam, place), flaws: flaws.filter(|flaw| flaw.1 > 0.0).collect() })
    }
}

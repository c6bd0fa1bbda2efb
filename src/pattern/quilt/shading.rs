//! How the tone and the hue of a sample change from place to place, apart from its marks.

use glam::{IVec2, Vec2, Vec3, Vec4};

use super::study::Study;
use crate::geom::maths::Real;
use crate::geom::raster::Raster;
use crate::geom::{polygon, stats};

/// In radii of a patch, and in gaps: under the wider of these blurs, a tone is no longer its marks.
const BLUR: [f32; 2] = [0.36, 2.2];

/// Its grids are coarse, and run from corner to corner of the study.
pub struct Shading {
    /// How far a patch should reach, in pixels of the study.
    pub radius: f32,
    /// How far the middle tone darkens the paper.
    pub coverage: f32,
    /// As shares of that: the tone round each place, and the lightest and darkest that a patch can have.
    pub tones: Raster<f32>,
    pub range: [f32; 2],
    pub oddness: Oddness,
}

/// How far a patch from each place would stand out from its neighbours.
pub struct Oddness {
    /// If the sample is graded: the cost of the edges round each place.
    edges: Option<Raster<f32>>,
    /// If it is graded or in colour: two channels of hue and one of grain, and their usual values at each step of tone.
    looks: Option<(Raster<Vec3>, Vec<Vec3>)>,
}

/// Tones are alike if they differ by less than this share of the middle one.
const TONE_STEP: f32 = 0.08;

impl Oddness {
    /// From 0 to about 1, for a `place` that is from 0 to 1 across the study, where this `tone` is wanted.
    pub fn at(&self, place: Vec2, tone: f32) -> f32 {
        /// For the square of the distance from the usual look. Otherwise each would gather in a blotch.
        const ODD_LOOK: f32 = 30.0;
        let odd_look = |(looks, usual): &(Raster<Vec3>, Vec<Vec3>)| {
            let own = looks.smooth(place * (looks.size - 1).as_vec2() + 0.5);
            ODD_LOOK * own.distance_squared(polygon::blend(usual, tone / TONE_STEP))
        };
        self.looks.as_ref().map_or(0.0, odd_look) + self.edges.as_ref().map_or(0.0, |edges| edges.across(place))
    }
}

/// A study, as patches of one radius see it.
struct Blurred<'a> {
    study: &'a Study,
    drawn: &'a Raster<f32>,
    radius: f32,
    blur: f32,
    tones: Raster<f32>,
}

impl Shading {
    pub fn of(study: &Study) -> Self {
        /// Shading that has a range gets patches that are smaller by this share. A large one would hold many tones.
        const SMALLER: f32 = 0.3;
        let drawn = study.marks.drawn.map(f32::from);
        let mut blurred = Blurred::of(study, &drawn, study.radius());
        let graded = gradation(blurred.coverage_and_range().1);
        if graded > 0.0 && !study.is_line_work() {
            blurred = Blurred::of(study, &drawn, blurred.radius * (1.0 - SMALLER * graded));
        }
        let (coverage, range) = blurred.coverage_and_range();
        let tones = blurred.coarse(&blurred.tones).map(|tone| tone / coverage);
        let edges = (gradation(range) > 0.0).then(|| blurred.edges().map(|cost| gradation(range) * cost));
        let looks = (edges.is_some() || study.is_coloured()).then(|| blurred.looks(&tones, range));
        let oddness = Oddness { edges, looks };
        Self { radius: blurred.radius, coverage, tones, range, oddness }
    }
}

/// From 0 to 1, as the darkest of a `range` of tones is not much darker than the lightest, or is.
pub fn gradation([lightest, darkest]: [f32; 2]) -> f32 {
    stats::smoothstep(1.4, 2.0, darkest / lightest)
}

impl<'a> Blurred<'a> {
    fn of(study: &'a Study, drawn: &'a Raster<f32>, radius: f32) -> Self {
        let blur = (BLUR[0] * radius).max(BLUR[1] * study.marks.gap);
        Self { study, drawn, radius, blur, tones: study.tones.softened_within(drawn, blur) }
    }

    fn coarse(&self, fine: &Raster<f32>) -> Raster<f32> {
        const MOST_CELLS: f32 = 48.0;
        let size = fine.size.as_vec2();
        let cells = (size / (self.blur / 2.0).max(size.max_element() / MOST_CELLS)).ceil().as_ivec2() + 1;
        Raster::from_fn(cells, |cell: IVec2| fine.smooth(cell.as_vec2() / (cells - 1).as_vec2() * size))
    }

    fn coverage_and_range(&self) -> (f32, [f32; 2]) {
        let (tones, depths) = (self.coarse(&self.tones), self.coarse(&self.study.depths));
        let inland =
            || tones.values.iter().zip(&depths.values).filter(|pair| *pair.1 > self.radius / 3.0).map(|pair| *pair.0);
        let tone_at = |share: f32| stats::quantile(inland(), share).unwrap_or(tones.clamped(tones.size / 2)).max(1e-3);
        (tone_at(0.5), [0.03, 0.97].map(|share| tone_at(share) / tone_at(0.5)))
    }

    /// As [`Oddness::looks`].
    fn looks(&self, tones: &Raster<f32>, range: [f32; 2]) -> (Raster<Vec3>, Vec<Vec3>) {
        /// Bounds the steps, where the middle tone is all but bare paper.
        const DARKEST: f32 = 8.0;
        /// A smudge with no grain at all, such as the shadow of a ball, is as odd as a hue that is this far off.
        const SMUDGE: f32 = 0.25;
        let (study, around) =
            (self.study, |fine: Raster<f32>| self.coarse(&fine.softened_within(self.drawn, self.blur)));
        // A blur takes no negative values.
        let [red, green] = [0, 1].map(|channel| around(study.pixels.map(|ink| ink[channel] - ink[channel + 1] + 1.0)));
        let grain = around(study.tones.zip(&study.tones.softened(study.marks.width), |own, soft| (own - soft).abs()));
        let coarsest = stats::quantile(grain.values.iter().copied(), 0.75).unwrap_or(0.0).max(1e-6);
        let is_line_work = study.is_line_work();
        let grain = grain.map(|grain| if is_line_work { 1.0 } else { (grain / coarsest).min(1.0) });
        let looks = red.zip(&green, Vec2::new).zip(&grain, |hue, grain| hue.extend(SMUDGE * grain));
        let usual = |step: usize| {
            let nearness = |k: usize| (1.0 + (tones.values[k] / TONE_STEP - step as f32).powi(2)).powi(-3);
            let weighted = |k: usize| looks.values[k].extend(1.0) * nearness(k) * (0.01 + grain.values[k].powi(2));
            let sum: Vec4 = (0..tones.values.len()).map(weighted).sum();
            sum.truncate() / sum.w
        };
        let usual = (0..=(range[1].min(DARKEST) / TONE_STEP) as usize + 1).map(usual).collect();
        (looks, usual)
    }

    /// How plainly a patch from each place would hold the edge of something that was shaded, such as the rim of a ball. An
    /// edge is a change of tone that is broader than the marks, but narrower than the blur.
    fn edges(&self) -> Raster<f32> {
        /// For each factor of e by which that change is greater than this multiple of the usual one.
        const COST: f32 = 0.5;
        const UNEVEN: f32 = 1.3;
        /// In radii: the part of a patch that is usually kept.
        const KEPT: f32 = 0.5;
        let sharp = self.study.tones.softened_within(self.drawn, self.blur / BLUR[1]);
        let energy = sharp.zip(&self.tones, |sharp, soft| (sharp - soft).powi(2));
        let energy = energy.softened_within(self.drawn, KEPT * self.radius);
        let usual = stats::quantile(self.study.in_drawn(&energy).step_by(7), 0.3).unwrap_or(0.0).max(1e-9);
        self.coarse(&energy).map(|energy| COST * (energy / usual / UNEVEN).max(1.0).logarithm())
    }
}

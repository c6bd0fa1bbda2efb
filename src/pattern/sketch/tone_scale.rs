//! How a sample that runs from light to dark gets darker: by more marks, by larger ones, or by both.

use glam::Vec2;

use crate::geom::linear::{self, Equation};
use crate::geom::maths::Real;
use crate::geom::{polygon, stats};

/// Tones are shares of the ink in the darkest part of the sample.
#[derive(Clone, Debug)]
pub struct ToneScale {
    /// Rising, and ending at 1.
    tones: Vec<f32>,
    /// At each, the number of marks as a share of that in the darkest part.
    densities: Vec<f32>,
}

/// The scale is kept at this many tones.
const STOPS: usize = 6;

impl ToneScale {
    /// From the tone and the density at each mark, in any units. Also returns those of the darkest part.
    pub fn of(marks: impl IntoIterator<Item = [f32; 2]>) -> (Self, [f32; 2]) {
        let mut marks: Vec<[f32; 2]> = marks.into_iter().collect();
        marks.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let median =
            |band: &[[f32; 2]]| [0, 1].map(|k| stats::quantile(band.iter().map(|mark| mark[k]), 0.5).unwrap_or(1.0));
        // The bands are counted from the dark end, so that it is a full one.
        let stops: Vec<[f32; 2]> = marks.rchunks(marks.len().div_ceil(STOPS)).rev().map(median).collect();
        let darkest = stops[stops.len() - 1];
        let [tones, densities] = [0, 1].map(|k| stops.iter().map(|stop| stop[k] / darkest[k]).collect());
        (Self { tones, densities }, darkest)
    }

    /// The density of marks that gives `tone`. Past either end of the scale, its last marks move apart or close up.
    pub fn density(&self, tone: f32) -> f32 {
        let within = tone.clamp(self.tones[0], 1.0);
        polygon::blend(&self.densities, polygon::place_in(&self.tones, within)) * tone / within
    }

    /// The tone to draw where `wanted` is asked for. With no shade to follow, it is the middle of the scale.
    pub fn tone(&self, wanted: Option<f32>) -> f32 {
        wanted.unwrap_or(self.lightest().midpoint(1.0))
    }

    /// The lightest tone in the sample.
    pub fn lightest(&self) -> f32 {
        self.tones[0]
    }
}

/// Whether `tones` change across the whole patch, and not from place to place as in clumps and mixtures.
pub fn changes_across(centres: &[Vec2], tones: &[f32]) -> bool {
    /// The share of the variance in the logarithm of the tone that the position must explain.
    const EXPLAINED: f32 = 0.62;
    explained(centres, tones).is_some_and(|share| share > EXPLAINED)
}

/// The share of the variance in the logarithms of `tones` that a quadratic in `centres` explains.
fn explained(centres: &[Vec2], tones: &[f32]) -> Option<f32> {
    let (low, high) = polygon::bounds(centres.iter().copied());
    let terms = |k: usize| {
        let at = ((centres[k] - low.midpoint(high)) / low.distance(high)).as_dvec2();
        [1.0, at.x, at.y, at.x * at.x, at.x * at.y, at.y * at.y]
    };
    let (all, level) = (0..centres.len(), |k: usize| f64::from(tones[k].logarithm()));
    // The small extra on the diagonal lets a single row of marks be fitted too.
    let normal_equation = |i: usize| Equation {
        terms: (0..6).map(|j| (j, all.clone().map(|k| terms(k)[i] * terms(k)[j]).sum())).chain([(i, 1e-6)]).collect(),
        value: all.clone().map(|k| terms(k)[i] * level(k)).sum::<f64>(),
    };
    let weights = linear::solve((0..6).map(normal_equation).collect())?;
    let mean = all.clone().map(level).sum::<f64>() / centres.len() as f64;
    let miss = |k: usize| level(k) - terms(k).iter().zip(&weights).map(|(term, weight)| term * weight).sum::<f64>();
    Some(
        (1.0 - all.clone().map(|k| miss(k).powi(2)).sum::<f64>() / all.map(|k| (level(k) - mean).powi(2)).sum::<f64>())
            as f32,
    )
}

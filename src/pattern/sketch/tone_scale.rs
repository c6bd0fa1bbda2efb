//! How a sample that runs from light to dark gets darker: by more marks, by larger ones, or by both.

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

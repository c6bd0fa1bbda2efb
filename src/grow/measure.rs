//! How large the ground is in the sample's terms, found by probing its fields.

use rayon::prelude::*;

use super::domain::Ground;
use crate::geom::stats;
use crate::pattern::Pattern;

/// Enough to find the area to about a percent, in a millisecond.
const PROBES: usize = 8192;
/// The quantile that stands for the usual scale. It is below the median, since most elements are where it is small.
const USUAL: f32 = 0.3;

/// The size of the ground, and the range of its spacing scale.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// In square sample units.
    pub area: f64,
    pub least_scale: f32,
    pub usual_scale: f32,
    pub greatest_scale: f32,
}

impl Measure {
    pub fn of(ground: Ground) -> Self {
        let scale_at = |index: usize| ground.fields.at(&ground.domain.probe(index, PROBES)).spacing_scale;
        let scales: Vec<f32> = (0..PROBES).into_par_iter().with_min_len(1024).map(scale_at).collect();
        let mean_density = scales.iter().map(|&scale| f64::from(scale).powi(-2)).sum::<f64>() / PROBES as f64;
        let [least_scale, usual_scale, greatest_scale] =
            [0.0, USUAL, 1.0].map(|share| stats::quantile(scales.iter().copied(), share).unwrap_or(1.0));
        Self { area: ground.domain.area() * mean_density, least_scale, usual_scale, greatest_scale }
    }

    /// How many elements of `pattern` the ground holds.
    pub fn holds(&self, pattern: &Pattern) -> f64 {
        self.area / f64::from(pattern.spacing()).powi(2)
    }
}

//! How large the ground is in the sample's terms, found by probing its fields.

use rayon::prelude::*;

use super::domain::Ground;
use crate::geom::stats;

/// Enough to find the area to about a percent, in a millisecond.
const PROBES: usize = 8192;
/// The quantile that stands for the usual scale. It is below the median, since most elements are where it is small.
const USUAL: f32 = 0.3;

/// The size of the ground, and the range of its spacing scale.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// In square sample units.
    pub area: f64,
    /// The share of the domain that the fields reach, which is all that is measured.
    pub reached: f64,
    pub least_scale: f32,
    pub usual_scale: f32,
    pub greatest_scale: f32,
}

impl Measure {
    pub fn of(ground: Ground) -> Self {
        let scale_at = |index: usize| {
            let site = ground.domain.probe(index, PROBES);
            let site = if ground.fields.pen.is_some() { ground.spot(site).site } else { site };
            ground.fields.reaches(&site).then(|| ground.fields.at(&site).spacing_scale)
        };
        let mut scales: Vec<f32> = (0..PROBES).into_par_iter().with_min_len(1024).filter_map(scale_at).collect();
        if scales.is_empty() {
            scales.push(ground.fields.at(&ground.domain.probe(0, 1)).spacing_scale);
        }
        let mean_density = scales.iter().map(|&scale| f64::from(scale).powi(-2)).sum::<f64>() / PROBES as f64;
        let [least_scale, usual_scale, greatest_scale] =
            [0.0, USUAL, 1.0].map(|share| stats::quantile(scales.iter().copied(), share).unwrap_or(1.0));
        let reached = scales.len() as f64 / PROBES as f64;
        Self { area: ground.domain.area() * mean_density, reached, least_scale, usual_scale, greatest_scale }
    }

    /// How many elements the ground holds at this `spacing`.
    pub fn holds(&self, spacing: f32) -> f64 {
        self.area / f64::from(spacing).powi(2)
    }
}

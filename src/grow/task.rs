//! What a growth is given, whatever its method.

use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::arrangement::Arrangement;
use super::domain::Ground;
use super::measure::Measure;
use super::tuning;
use crate::error::Result;
use crate::geom::site::Site;
use crate::gpu::Backend;
use crate::observer::Observer;
use crate::pattern::{Analysis, Distribution};

/// How elements are chosen and placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Coherent patches of the sample, with the seams between them mended.
    #[default]
    Grow,
    /// Passos (2010) as published; a baseline.
    Classic,
    /// Barla et al. (2006): an even spread of places, then the element that suits each.
    Lloyd,
}

/// Lengths are in sample units.
#[derive(Clone, Debug, Default)]
pub struct GrowOptions {
    pub method: Method,
    pub seed: u64,
    pub backend: Backend,
    pub visibility: Option<f32>,
    pub rings: Option<u32>,
    pub patch: Option<f32>,
    pub variation: f32,
    pub overlap: f32,
    /// Whether a pen is to draw it, which cannot press harder.
    pub is_for_pen: bool,
    /// Where growth begins, if not where it chooses.
    pub starts: Vec<Site>,
    /// If it is a relief whose base stays bare: a unit vector up, with the greatest height along that of the base.
    pub base: Option<(Vec3, f32)>,
}

/// Everything that one growth is given. Most methods need no more of a pattern than its distribution.
#[derive(Clone, Copy)]
pub struct Task<'a, P = &'a Distribution> {
    pub pattern: P,
    pub ground: Ground<'a>,
    pub measure: Measure,
    pub options: &'a GrowOptions,
    pub observer: &'a dyn Observer,
}

/// How much matching a growth took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub batches: usize,
    pub round_trips: usize,
}

impl<'a, P> Task<'a, P> {
    /// The same task for another `pattern`.
    pub fn of<Q>(self, pattern: Q) -> Task<'a, Q> {
        Task { pattern, ground: self.ground, measure: self.measure, options: self.options, observer: self.observer }
    }
}

impl Task<'_> {
    pub fn visibility(&self) -> f32 {
        /// Only the nearest few dozen neighbours are matched, and this many times the usual distance takes in hundreds.
        const FARTHEST: f32 = 6.0;
        let usual = tuning::default_visibility(self.pattern);
        self.options.visibility.map_or(usual, |visibility| visibility.min(FARTHEST * usual))
    }

    pub fn patch(&self) -> f32 {
        self.options.patch.unwrap_or_else(|| tuning::default_patch(self.pattern))
    }
}

/// Grows a pattern of any kind.
pub type Grower = fn(Task<&Analysis>) -> Result<(Arrangement, Effort)>;

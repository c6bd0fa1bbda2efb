//! From darkness to an amount of ink.

use serde::{Deserialize, Serialize};

use crate::geom::maths::Real;

/// How a layer gets lighter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shading {
    /// Marks move apart.
    #[default]
    Spacing,
    /// Marks get thinner or smaller.
    Weight,
    /// Marks are left out, in a fixed order; a new light moves nothing.
    Thin,
    /// Marks move apart and get finer too, as when a pen is pressed less.
    Pressure,
}

impl Shading {
    /// Whether the tone decides where marks are.
    pub(crate) fn moves_marks(self) -> bool {
        matches!(self, Self::Spacing | Self::Pressure)
    }
}

/// Maps darkness, from 0 to 1, to density, where 1 is the sample's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ToneCurve {
    /// The darknesses at which the density is `lightest` and `darkest`.
    pub range: [f32; 2],
    pub gamma: f32,
    pub lightest: f32,
    pub darkest: f32,
}

impl Default for ToneCurve {
    fn default() -> Self {
        Self { range: [0.0, 1.0], gamma: 1.0, lightest: 0.0, darkest: 1.0 }
    }
}

impl ToneCurve {
    #[inline]
    pub fn density(&self, darkness: f32) -> f32 {
        let share = ((darkness - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, 1.0);
        let curved = if self.gamma == 1.0 { share } else { share.power(self.gamma) };
        self.lightest + (self.darkest - self.lightest) * curved
    }

    /// The greatest density on the curve, which is the lightest for pale ink on dark paper.
    pub fn fullest(&self) -> f32 {
        self.darkest.max(self.lightest)
    }
}

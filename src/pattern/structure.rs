//! The kind of thing that a sample is a drawing of. Each kind is grown by a method of its own.

use serde::{Deserialize, Serialize};

/// What a sample is a drawing of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Structure {
    /// Separate dots, motifs or short strokes.
    Marks,
    /// Hatching, scribble or ruled lines: strokes as long as the patch.
    Strokes,
    /// Shapes that lie over one another, such as leaves or scales.
    Overlapping,
    /// Marks that run from light to dark, as a scale of tones.
    Ramp,
    /// A strict repeat, of separate marks or of joined lines.
    Lattice,
    /// Irregular joined lines.
    Net,
    /// Things in a photograph, each kept as its own piece of the picture.
    Photograph,
    /// Anything at all, grown as patches of itself: pencil, crayon, dense hatching or motifs of many parts.
    Quilt,
}

impl Structure {
    /// As it is written in a flag.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

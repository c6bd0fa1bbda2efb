//! Pictures grown from photographs, in which no mark is ever cut in two.
//!
//! After Tonietto (2005), chapter 4. Texels are placed by the same engine as any other elements; this module
//! paints them, fills the gaps between them, and applies operators.

mod background;
mod gaps;
mod operator;
mod paint;
mod reshape;

use serde::{Deserialize, Serialize};

pub use self::background::background;
pub use self::gaps::between;
pub use self::operator::operate;
pub use self::paint::paint;
pub use self::reshape::reshape;

/// What shows between the marks of a photograph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Gaps {
    /// The grain of the sample's own background.
    #[default]
    Sample,
    /// The plain background colour.
    Colour,
    /// Background that is grown from the marks outwards, pixel by pixel. It is slower, and carries on any veins or weave.
    Pixels,
}

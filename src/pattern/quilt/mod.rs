//! A sample made ready for quilting, which needs no understanding of it.
//!
//! 1. `paper.rs` parts the ink from the paper and its lighting.
//! 2. `measures.rs` finds the size of the marks and the part that is drawn on. `study.rs` enlarges that to a standard size,
//!    and `shading.rs` finds its tones.
//! 3. `features.rs` makes the picture that patches are matched by.
//! 4. `medium.rs` holds what is drawn: pixels at each `pressure.rs`, and lines and motifs. Those of a picture come from
//!    `tracing.rs`, and those of a drawing from `motifs.rs`. `ranks.rs` puts them in the order in which they fade.
//!
//! `exemplar.rs` gathers all of that. `unexplained.rs` measures whether a sample needs it. For a relief,
//! `heights.rs` takes the place of the first step.

mod exemplar;
mod features;
mod heights;
mod measures;
mod medium;
mod motifs;
mod paper;
mod pressure;
mod ranks;
mod shading;
mod study;
mod tracing;
pub mod unexplained;

pub use self::exemplar::{Exemplar, painted};
pub use self::features::Feature;
pub use self::heights::Heights;
pub use self::measures::{Marks, depths};
pub use self::medium::{Medium, RankedLine};
pub use self::paper::Pigment;
pub use self::pressure::Pressures;

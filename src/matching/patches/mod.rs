//! Scores the overlap of a quilt's patch against many places in its sample, on the processor or the graphics device.
//!
//! The cost of a place is the sum of squared differences over some taps. Values have six bits and the sums are whole
//! numbers, so the scalar, SIMD and shader forms agree exactly.

mod batch;
#[cfg_attr(any(not(feature = "gpu"), target_family = "wasm"), path = "no_device.rs")]
mod device;
#[cfg(test)]
mod scalar;
mod scorer;
mod simd;

pub use self::batch::{BLOCK, Batch, Best, COST_SHIFT, MOST_TAPS, Planes, Tap, found, workload};
pub use self::scorer::PatchScorer;

#[cfg(test)]
mod tests;

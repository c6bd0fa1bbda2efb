//! Scores batches of neighbourhoods against a sample's, on the processor or the graphics device.
//!
//! The metric is that of Passos (2010), section 3.3.3: the mean distance from each neighbour to the nearest of
//! its group in the other neighbourhood, taken both ways. Offsets are quantised and every sum is an integer,
//! so the scalar, SIMD and shader forms agree exactly. `patches/` does the same for the pixels of a quilt.

mod batch;
#[cfg_attr(any(not(feature = "gpu"), target_family = "wasm"), path = "no_device.rs")]
mod device;
#[cfg(any(test, feature = "internals"))]
pub mod dissimilarity;
mod pace;
pub mod patches;
mod route;
mod scorer;
pub mod simd;
pub mod synthetic;

pub use self::batch::{
    Batch, Best, COST_PER_UNIT, MOST_CANDIDATES, Metric, NOBODY, Neighbour, Query, RADIUS, SECTORS, Table,
    sector_centre, wedge,
};
pub use self::pace::{Kernel, Pace, Timing, usual_workload};
pub use self::scorer::Scorer;

#[cfg(test)]
mod tests;

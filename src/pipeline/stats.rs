//! What a job did, and how long it took.

use serde::Serialize;

use crate::gpu::Backend;

/// What a job did, and how long it took.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Elements and long lines drawn, over all layers.
    pub elements: usize,
    /// Where batches were scored.
    pub backend: Backend,
    /// Batches of seeds scored.
    pub batches: usize,
    /// How many of them went to the graphics device and back.
    pub round_trips: usize,
    /// The time in each stage. The functions on values read no clock, and leave it at zero.
    pub seconds: Seconds,
}

/// Wall-clock seconds in each stage of a job.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Reading and repairing the model.
    pub load: f64,
    /// Reading and analysing the samples, for as long as that outlasts the model, which is read meanwhile.
    pub analyse: f64,
    /// Fields, shadows and growth.
    pub grow: f64,
    /// Fitting the marks to the surface.
    pub drape: f64,
    /// Drawing and writing the outputs.
    pub write: f64,
}

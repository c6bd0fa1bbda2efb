//! The choice between the graphics device and the processor.

use serde::{Deserialize, Serialize};

/// Where a piece of work runs. Batch kernels give the same result on either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Backend {
    /// Whichever suits the machine and the job.
    #[default]
    Auto,
    /// Always wgpu, even on a software adapter.
    Gpu,
    /// Always the processor, on every core.
    Cpu,
}

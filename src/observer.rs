//! How long work reports to its caller and is told to stop.

use crate::error::{Error, Result};

/// Receives progress and notices from a job, and may cancel it. Every method has a quiet default.
pub trait Observer: Sync {
    /// `stage` is `fraction` (0 to 1) done.
    fn progress(&self, _stage: &str, _fraction: f32) {}

    /// One line that the user should see: a repair, an approximation or a fallback.
    fn notice(&self, _message: &str) {}

    /// Polled between steps; `true` ends the job with [`Error::Cancelled`].
    fn cancelled(&self) -> bool {
        false
    }
}

/// An [`Observer`] that ignores everything.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Observer for Silent {}

/// Reports progress, and fails if the observer has cancelled.
pub(crate) fn checkpoint(observer: &dyn Observer, stage: &str, fraction: f32) -> Result<()> {
    observer.progress(stage, fraction.clamp(0.0, 1.0));
    if observer.cancelled() { Err(Error::Cancelled) } else { Ok(()) }
}

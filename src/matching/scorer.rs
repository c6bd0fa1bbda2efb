//! Scores the batches of one growth, on whichever of the processor and the device suits each.

use rayon::prelude::*;

use super::batch::{Batch, Best, Table};
use super::pace::Pace;
use super::{device, simd};
use crate::error::Result;
use crate::gpu::{Backend, Gpu};

/// Scores the batches of one growth.
pub struct Scorer {
    /// The sample's side of every comparison. Its biases may change between batches.
    pub table: Table,
    lanes: simd::Lanes,
    backend: Backend,
    device: Option<device::Resident>,
    /// Under [`Backend::Auto`]: a device and its pace, once they are known; and the seconds that it would have saved so far.
    pub(super) offer: Option<(Gpu, Pace)>,
    missed: f64,
    /// Batches scored.
    pub batches: usize,
    /// Batches scored on the device.
    pub round_trips: usize,
}

impl Scorer {
    /// A scorer of `table`. Fails if `backend` needs a device and there is none.
    pub fn new(table: Table, backend: Backend) -> Result<Self> {
        let device = (backend == Backend::Gpu).then(|| device::Resident::new(&Gpu::shared()?, &table)).transpose()?;
        Ok(Self {
            lanes: simd::Lanes::of(&table),
            table,
            backend,
            device,
            offer: None,
            missed: 0.0,
            batches: 0,
            round_trips: 0,
        })
    }

    /// Whether a device is measured to be quicker for `batch`. It is set up once it would have saved what that takes.
    fn is_worth_a_trip(&mut self, batch: &Batch) -> bool {
        self.offer = self.offer.take().or_else(Pace::offered);
        let Some((gpu, pace)) = &self.offer else { return false };
        let saving = pace.saving(&self.table, batch);
        self.missed += saving.max(0.0);
        if self.device.is_none() && self.missed > pace.setting_up {
            self.device = device::Resident::new(gpu, &self.table).inspect_err(|_| self.backend = Backend::Cpu).ok();
        }
        saving > 0.0
    }

    /// The best candidates for each seed of `batch`, in order.
    pub fn score(&mut self, batch: &Batch) -> Result<Vec<Best>> {
        if batch.queries.is_empty() {
            return Ok(Vec::new());
        }
        self.batches += 1;
        let is_for_device =
            self.backend == Backend::Gpu || (self.backend == Backend::Auto && self.is_worth_a_trip(batch));
        if let Some(device) = self.device.as_mut().filter(|_| is_for_device) {
            match device.score(&self.table, batch).inspect(|_| self.round_trips += 1) {
                Err(_) if self.backend == Backend::Auto => (self.backend, self.device) = (Backend::Cpu, None),
                outcome => return outcome,
            }
        }
        Ok(batch
            .queries
            .par_iter()
            .with_min_len(4)
            .map(|query| self.lanes.best(&self.table, query, batch.neighbours_of(query)))
            .collect())
    }
}

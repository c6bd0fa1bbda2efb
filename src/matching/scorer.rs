//! Scores the batches of one growth, on whichever of the processor and the device suits each.

use rayon::prelude::*;

use super::batch::{Batch, Best, Table};
use super::{device, simd};
use crate::error::Result;
use crate::gpu::{Backend, Gpu};

/// Below this many seeds, a round trip to a hardware device takes longer than scoring them here.
const WORTH_A_TRIP: usize = 2048;

/// Scores the batches of one growth.
pub struct Scorer {
    /// The sample's side of every comparison. Its biases may change between batches.
    pub table: Table,
    lanes: simd::Lanes,
    backend: Backend,
    device: Option<device::Resident>,
    /// Batches scored.
    pub batches: usize,
    /// Batches scored on the device.
    pub round_trips: usize,
}

impl Scorer {
    /// A scorer of `table`. Fails if `backend` needs a device and there is none.
    pub fn new(table: Table, backend: Backend) -> Result<Self> {
        let device = (backend == Backend::Gpu).then(|| device::Resident::new(Gpu::shared()?, &table)).transpose()?;
        Ok(Self { lanes: simd::Lanes::of(&table), table, backend, device, batches: 0, round_trips: 0 })
    }

    /// The best candidates for each seed of `batch`, in order.
    pub fn score(&mut self, batch: &Batch) -> Result<Vec<Best>> {
        if batch.queries.is_empty() {
            return Ok(Vec::new());
        }
        self.batches += 1;
        let large = batch.queries.len() >= WORTH_A_TRIP;
        if self.backend == Backend::Auto && large && self.device.is_none() {
            // Opening a device takes longer than a whole growth, so `auto` uses one only if it is open already.
            if let Some(gpu) = Gpu::if_open().filter(|gpu| !gpu.is_software()) {
                self.device = device::Resident::new(gpu, &self.table).inspect_err(|_| self.backend = Backend::Cpu).ok();
            }
        }
        if let Some(device) = self.device.as_mut().filter(|_| large || self.backend == Backend::Gpu) {
            self.round_trips += 1;
            match device.score(&self.table, batch) {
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

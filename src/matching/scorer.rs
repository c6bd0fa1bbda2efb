//! Scores the batches of one growth, on whichever of the processor and the device suits each.

use rayon::prelude::*;

use super::batch::{Batch, Best, Table};
use super::pace::Kernel;
use super::route::Route;
use super::{device, simd};
use crate::error::Result;
use crate::gpu::Backend;

/// Scores the batches of one growth.
pub struct Scorer {
    /// The sample's side of every comparison. Its biases may change between batches.
    pub table: Table,
    lanes: simd::Lanes,
    pub(crate) route: Route<device::Resident>,
}

impl Scorer {
    /// A scorer of `table`. Fails if `backend` needs a device and there is none.
    pub fn new(table: Table, backend: Backend) -> Result<Self> {
        let route = Route::new(Kernel::Neighbourhoods, backend, |gpu| device::Resident::new(gpu, &table))?;
        Ok(Self { lanes: simd::Lanes::of(&table), table, route })
    }

    /// The best candidates for each seed of `batch`, in order.
    pub fn score(&mut self, batch: &Batch) -> Result<Vec<Best>> {
        let (table, lanes) = (&self.table, &self.lanes);
        if batch.queries.is_empty() {
            return Ok(Vec::new());
        }
        let load = |gpu: &_| device::Resident::new(gpu, table);
        let on_processor = || {
            let queries = batch.queries.par_iter().with_min_len(4);
            queries.map(|query| lanes.best(table, query, batch.neighbours_of(query))).collect()
        };
        let on_device = self.route.on_device(batch.comparisons(table), load, |device| device.score(table, batch))?;
        Ok(on_device.unwrap_or_else(on_processor))
    }
}

//! Scores the batches of one quilt, on whichever of the processor and the device suits each.

use rayon::prelude::*;

use super::batch::{Batch, Best, Planes};
use super::{device, simd};
use crate::error::Result;
use crate::gpu::Backend;
use crate::matching::pace::Kernel;
use crate::matching::route::Route;

pub struct PatchScorer {
    planes: Planes,
    pub route: Route<device::Resident>,
}

impl PatchScorer {
    /// Fails if `backend` needs a device and there is none.
    pub fn new(planes: Planes, backend: Backend) -> Result<Self> {
        Ok(Self { route: Route::new(Kernel::Overlaps, backend, |gpu| device::Resident::new(gpu, &planes))?, planes })
    }

    /// The best places of each search of `batch`, in order.
    pub fn score(&mut self, batch: &Batch) -> Result<Vec<Best>> {
        let planes = &self.planes;
        if batch.searches.is_empty() {
            return Ok(Vec::new());
        }
        let load = |gpu: &_| device::Resident::new(gpu, planes);
        let on_processor = || {
            let searches = batch.searches.par_iter().with_min_len(8);
            searches.map(|search| simd::best(planes, search.corner, batch.taps_of(search))).collect()
        };
        Ok(self.route.on_device(batch.comparisons(), load, |device| device.score(batch))?.unwrap_or_else(on_processor))
    }
}

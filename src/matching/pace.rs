//! How quickly the processor and a device score batches, as measured; and so which of them gets each batch.

use std::sync::OnceLock;

use super::batch::{Batch, Table};
use super::synthetic::workload;
use crate::error::Result;
use crate::gpu::{Backend, Gpu};

/// The device must be this many times as quick, since the measure is rough.
const MARGIN: f64 = 1.2;

static OFFERED: [OnceLock<(Gpu, Pace)>; 2] = [OnceLock::new(), OnceLock::new()];

/// What is matched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kernel {
    Neighbourhoods,
    Overlaps,
}

impl Kernel {
    /// The seeds or patches of the two batches that are timed: one that is nearly all round trip, and one nearly all work.
    fn sizes(self) -> [usize; 2] {
        match self {
            Self::Neighbourhoods => [16, 2048],
            Self::Overlaps => [1, 64],
        }
    }
}

/// All in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pace {
    /// To put a sample on the device, and to go there and back.
    pub setting_up: f64,
    pub trip: f64,
    /// For each comparison.
    pub on_device: f64,
    pub on_processor: f64,
}

/// How long one back end took to be set up, and then to score one batch of so many comparisons.
#[derive(Clone, Copy)]
pub struct Timing {
    pub setting_up: f64,
    pub scoring: f64,
    pub comparisons: f64,
}

/// A table and a batch of `seeds`, of the sizes that are usual in growth.
pub fn usual_workload(seeds: usize) -> (Table, Batch) {
    workload(1, 128, seeds, 10..16)
}

impl Pace {
    /// Fits a line to what `time` says of each back end, for a batch of so many seeds or patches.
    pub fn measure(kernel: Kernel, mut time: impl FnMut(Kernel, Backend, usize) -> Result<Timing>) -> Result<Self> {
        let [small, large] = kernel.sizes();
        let (short, long) = (time(kernel, Backend::Gpu, small)?, time(kernel, Backend::Gpu, large)?);
        let (few, many) = (short.comparisons, long.comparisons);
        let on_device = ((long.scoring - short.scoring) / (many - few)).max(0.0);
        Ok(Self {
            // The first also compiled the shader, which the driver then keeps.
            setting_up: long.setting_up,
            trip: short.scoring - few * on_device,
            on_device,
            on_processor: time(kernel, Backend::Cpu, large)?.scoring / many,
        })
    }

    /// The seconds that the device would save on a batch of so many `comparisons`. They may be fewer than none.
    pub fn saving(&self, comparisons: f64) -> f64 {
        self.on_processor * comparisons - MARGIN * (self.trip + self.on_device * comparisons)
    }

    /// The fewest seeds of the usual kind on which it saves any, if it ever does.
    pub fn least_batch(&self) -> Option<usize> {
        let [_, seeds] = Kernel::Neighbourhoods.sizes();
        let (table, batch) = usual_workload(seeds);
        let for_a_seed = (self.on_processor - MARGIN * self.on_device) * batch.comparisons(&table) / seeds as f64;
        (for_a_seed > 0.0).then(|| (MARGIN * self.trip / for_a_seed) as usize + 1)
    }

    /// Lets every growth under [`Backend::Auto`] use `gpu` from now on, where this says that it is quicker.
    pub fn offer(self, kernel: Kernel, gpu: Gpu) {
        OFFERED[kernel as usize].get_or_init(|| (gpu, self));
    }

    pub fn offered(kernel: Kernel) -> Option<(Gpu, Self)> {
        OFFERED[kernel as usize].get().cloned()
    }
}

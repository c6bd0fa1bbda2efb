//! How quickly the processor and a device score batches, as measured; and so which of them gets each batch.

use std::sync::OnceLock;

use super::batch::{Batch, Table};
use super::synthetic::workload;
use crate::error::Result;
use crate::gpu::{Backend, Gpu};

/// The seeds of the two batches that are timed: one that is nearly all round trip, and one that is nearly all work.
const SEEDS: [usize; 2] = [16, 2048];
/// The device must be this many times as quick, since the measure is rough.
const MARGIN: f64 = 1.2;

static OFFERED: OnceLock<(Gpu, Pace)> = OnceLock::new();

/// All in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pace {
    /// To put a sample on the device, and to go there and back.
    pub setting_up: f64,
    pub trip: f64,
    /// For each pair of neighbours that is compared.
    pub on_device: f64,
    pub on_processor: f64,
}

/// How long one back end took to be set up, and then to score one batch.
#[derive(Clone, Copy)]
pub struct Timing {
    pub setting_up: f64,
    pub scoring: f64,
}

/// The pairs of neighbours that are compared to score `batch`.
fn pairs(table: &Table, batch: &Batch) -> f64 {
    table.neighbours.len() as f64 * batch.neighbours.len() as f64
}

/// A table and a batch of `seeds`, of the sizes that are usual in growth.
pub fn usual_workload(seeds: usize) -> (Table, Batch) {
    workload(1, 128, seeds, 10..16)
}

impl Pace {
    /// Fits a line to what `time` says of each back end.
    pub fn measure(mut time: impl FnMut(Backend, &Table, &Batch) -> Result<Timing>) -> Result<Self> {
        let [(table, small), (_, large)] = SEEDS.map(usual_workload);
        let [few, many] = [pairs(&table, &small), pairs(&table, &large)];
        let (short, long) = (time(Backend::Gpu, &table, &small)?, time(Backend::Gpu, &table, &large)?);
        let on_device = ((long.scoring - short.scoring) / (many - few)).max(0.0);
        Ok(Self {
            // The first also compiled the shader, which the driver then keeps.
            setting_up: long.setting_up,
            trip: short.scoring - few * on_device,
            on_device,
            on_processor: time(Backend::Cpu, &table, &large)?.scoring / many,
        })
    }

    /// The seconds that the device would save on `batch`. They may be fewer than none.
    pub fn saving(&self, table: &Table, batch: &Batch) -> f64 {
        let pairs = pairs(table, batch);
        self.on_processor * pairs - MARGIN * (self.trip + self.on_device * pairs)
    }

    /// The fewest seeds of the usual kind on which it saves any, if it ever does.
    pub fn least_batch(&self) -> Option<usize> {
        let (table, batch) = usual_workload(SEEDS[1]);
        let for_a_seed = (self.on_processor - MARGIN * self.on_device) * pairs(&table, &batch) / SEEDS[1] as f64;
        (for_a_seed > 0.0).then(|| (MARGIN * self.trip / for_a_seed) as usize + 1)
    }

    /// Lets every growth under [`Backend::Auto`] use `gpu` from now on, where this says that it is quicker.
    pub fn offer(self, gpu: Gpu) {
        OFFERED.get_or_init(|| (gpu, self));
    }

    pub fn offered() -> Option<(Gpu, Self)> {
        OFFERED.get().cloned()
    }
}

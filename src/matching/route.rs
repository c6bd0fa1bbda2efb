//! Sends each batch of one growth to the processor or to the device, whichever suits it.

use super::pace::{Kernel, Pace};
use crate::error::Result;
use crate::gpu::{Backend, Gpu};

/// `Resident` is a sample in the device's memory.
pub struct Route<Resident> {
    kernel: Kernel,
    backend: Backend,
    device: Option<Resident>,
    /// Under [`Backend::Auto`]: a device and its pace, once they are known; and the seconds that it would have saved so far.
    pub(super) offer: Option<(Gpu, Pace)>,
    missed: f64,
    /// Batches scored.
    pub batches: usize,
    /// Batches scored on the device.
    pub round_trips: usize,
}

impl<Resident> Route<Resident> {
    /// Fails if `backend` needs a device and there is none.
    pub fn new(kernel: Kernel, backend: Backend, load: impl FnOnce(&Gpu) -> Result<Resident>) -> Result<Self> {
        let device = (backend == Backend::Gpu).then(|| load(&Gpu::shared()?)).transpose()?;
        Ok(Self { kernel, backend, device, offer: None, missed: 0.0, batches: 0, round_trips: 0 })
    }

    /// Whether a device is measured to be quicker for so many `comparisons`. It is set up once it would have saved what
    /// that takes.
    fn is_worth_a_trip(&mut self, comparisons: f64, load: impl FnOnce(&Gpu) -> Result<Resident>) -> bool {
        self.offer = self.offer.take().or_else(|| Pace::offered(self.kernel));
        let Some((gpu, pace)) = &self.offer else { return false };
        let saving = pace.saving(comparisons);
        self.missed += saving.max(0.0);
        if self.device.is_none() && self.missed > pace.setting_up {
            self.device = load(gpu).inspect_err(|_| self.backend = Backend::Cpu).ok();
        }
        saving > 0.0
    }

    /// The `score` of a batch of so many `comparisons`; or `None` if it is left to the processor.
    pub fn on_device<T>(
        &mut self,
        comparisons: f64,
        load: impl FnOnce(&Gpu) -> Result<Resident>,
        score: impl FnOnce(&mut Resident) -> Result<T>,
    ) -> Result<Option<T>> {
        self.batches += 1;
        let is_for_device =
            self.backend == Backend::Gpu || (self.backend == Backend::Auto && self.is_worth_a_trip(comparisons, load));
        let Some(device) = self.device.as_mut().filter(|_| is_for_device) else { return Ok(None) };
        match score(device).inspect(|_| self.round_trips += 1) {
            Err(_) if self.backend == Backend::Auto => {
                (self.backend, self.device) = (Backend::Cpu, None);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}

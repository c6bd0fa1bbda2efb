//! Ink to pixels: with wgpu where there is graphics hardware, and on the processor where there is none.

pub mod bake;
#[cfg(feature = "gpu")]
pub mod buffers;
mod canvas;
#[cfg(feature = "gpu")]
mod device;
#[cfg_attr(any(not(feature = "gpu"), target_family = "wasm"), path = "no_device.rs")]
mod headless;
pub mod layout;
mod look;
mod occluder_grid;
pub mod occlusion;
pub mod outline;
pub mod page;
#[cfg(feature = "gpu")]
mod pipelines;
mod pixels;
pub mod quilt;
mod relief;
pub mod software;

use crate::error::Result;
use crate::geom::view::View;
use crate::gpu::{Backend, Gpu};
use crate::observer::Observer;

#[cfg(feature = "gpu")]
pub use self::device::{DeviceRenderer, Loaded, LoadedInk, Targets};
pub use self::headless::Headless;
pub use self::look::{LayerLook, Look, Subject};
pub use self::pixels::{Pixels, from_bytes, from_floats, unmultiplied, write_deep_png, write_png};

/// Takes pictures of one subject, on the device for as long as that works.
pub struct Renderer<'a> {
    pub(crate) subject: Subject<'a>,
    pub(crate) device: Option<Headless>,
    pub(crate) backend: Backend,
}

impl<'a> Renderer<'a> {
    pub fn new(subject: Subject<'a>, backend: Backend, observer: &dyn Observer) -> Result<Self> {
        let mut renderer = Self { subject, device: None, backend };
        let gpu = match backend {
            Backend::Gpu => Gpu::shared().map(Some),
            // A software adapter takes several times the time of our own rasteriser, and of its memory.
            Backend::Auto => Gpu::hardware(),
            Backend::Cpu => Ok(None),
        };
        match gpu.and_then(|gpu| gpu.map(|gpu| Headless::new(gpu, subject)).transpose()) {
            Ok(device) => renderer.device = device,
            Err(error) => renderer.fall_back(error, observer)?,
        }
        Ok(renderer)
    }

    fn fall_back(&mut self, error: crate::Error, observer: &dyn Observer) -> Result<()> {
        if self.backend == Backend::Gpu {
            return Err(error);
        }
        observer.notice(&format!("drawing on the processor instead of the {error}"));
        (self.device, self.backend) = (None, Backend::Cpu);
        Ok(())
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    pub fn take(&mut self, view: &View, look: &Look, observer: &dyn Observer) -> Result<Pixels> {
        match self.device.as_ref().map(|device| device.take(view, look, observer)) {
            Some(Err(error @ crate::Error::Device(_))) => self.fall_back(error, observer)?,
            Some(outcome) => return outcome,
            None => {}
        }
        Ok(software::take(self.subject, view, look))
    }
}

#[cfg(test)]
mod tests;

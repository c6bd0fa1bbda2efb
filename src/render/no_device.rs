//! Stands in for `headless.rs` in a browser, and in a build without the `gpu` feature.

use super::look::{Look, Subject};
use super::pixels::Pixels;
use crate::error::Result;
use crate::geom::view::View;
use crate::gpu::Gpu;
use crate::observer::Observer;

pub struct Headless(Gpu);

impl Headless {
    pub fn new(gpu: Gpu, _: Subject) -> Result<Self> {
        Ok(Self(gpu))
    }

    pub fn take(&self, _: &View, _: &Look, _: &dyn Observer) -> Result<Pixels> {
        match self.0 {}
    }
}

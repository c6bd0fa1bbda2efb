//! Stands in for `device.rs` in a browser, and in a build without the `gpu` feature.

use glam::IVec3;

use super::correct::Pass;
use super::shares::Shares;
use crate::error::Result;
use crate::gpu::Gpu;

pub struct Resident<'a>(&'a Gpu);

impl<'a> Resident<'a> {
    pub fn new(gpu: &'a Gpu, _: &Pass, _: &Shares) -> Result<Self> {
        Ok(Self(gpu))
    }

    pub fn correct(&self, _: &Pass, _: &[u32], _: IVec3, _: &Shares) -> Result<Vec<u32>> {
        match *self.0 {}
    }
}

//! Stands in for `device.rs` in a browser, and in a build without the `gpu` feature.

use super::batch::{Batch, Best, Table};
use crate::error::Result;
use crate::gpu::Gpu;

pub struct Resident(Gpu);

impl Resident {
    pub fn new(gpu: &Gpu, _: &Table) -> Result<Self> {
        match *gpu {}
    }

    pub fn score(&mut self, _: &Table, _: &Batch) -> Result<Vec<Best>> {
        match self.0 {}
    }
}

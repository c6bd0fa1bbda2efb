//! Runs `shaders/overlap.wgsl`. The sample stays on the device and the buffers are reused.

use bytemuck::cast_slice;
use wgpu::BufferUsages;

use super::batch::{Batch, Best, Planes, Search, Tap};
use crate::error::Result;
use crate::gpu::Gpu;

/// Searches in one dispatch: within wgpu's limit on workgroups, and too few to keep any device busy for two seconds.
const MOST_SEARCHES: usize = 16_384;

pub struct Resident {
    gpu: Gpu,
    kernel: wgpu::ComputePipeline,
    /// The width of the planes, then their values in pairs.
    planes: wgpu::Buffer,
    searches: wgpu::Buffer,
    best: wgpu::Buffer,
    staging: wgpu::Buffer,
    /// It grows with the batch.
    taps: wgpu::Buffer,
}

impl Resident {
    pub fn new(gpu: &Gpu, planes: &Planes) -> Result<Self> {
        let pair = |values: &[u16]| u32::from(values[0]) | u32::from(values[values.len() - 1]) << 16;
        let words: Vec<u32> = std::iter::once(planes.width).chain(planes.values.chunks(2).map(pair)).collect();
        let answers = MOST_SEARCHES * size_of::<Best>();
        gpu.guarded(|| {
            Ok(Self {
                gpu: gpu.clone(),
                kernel: gpu.kernel(include_str!("../../../shaders/overlap.wgsl")),
                planes: gpu.upload(BufferUsages::STORAGE, &words),
                searches: gpu.buffer(BufferUsages::STORAGE, MOST_SEARCHES * size_of::<Search>()),
                best: gpu.buffer(BufferUsages::STORAGE | BufferUsages::COPY_SRC, answers),
                staging: gpu.buffer(BufferUsages::MAP_READ, answers),
                taps: gpu.buffer(BufferUsages::STORAGE, size_of::<Tap>()),
            })
        })
    }

    pub fn score(&mut self, batch: &Batch) -> Result<Vec<Best>> {
        self.gpu.clone().guarded(|| self.dispatch(batch))
    }

    fn dispatch(&mut self, batch: &Batch) -> Result<Vec<Best>> {
        let (gpu, bytes) = (&self.gpu, size_of_val(&batch.taps[..]));
        if self.taps.size() < bytes as u64 {
            self.taps = gpu.buffer(BufferUsages::STORAGE, bytes.next_power_of_two());
        }
        gpu.queue.write_buffer(&self.taps, 0, cast_slice(&batch.taps));
        let buffers = [&self.planes, &self.taps, &self.searches, &self.best].map(wgpu::Buffer::as_entire_binding);
        let bindings = gpu.bind(&self.kernel.get_bind_group_layout(0), buffers);
        let mut found = Vec::with_capacity(batch.searches.len());
        for searches in batch.searches.chunks(MOST_SEARCHES) {
            gpu.queue.write_buffer(&self.searches, 0, cast_slice(searches));
            let (groups, bytes) = ([searches.len() as u32, 1, 1], searches.len() * size_of::<Best>());
            found.extend(gpu.dispatch::<Best>(
                (&self.kernel, &bindings),
                groups,
                (&self.best, &self.staging),
                bytes,
            )?);
        }
        Ok(found)
    }
}

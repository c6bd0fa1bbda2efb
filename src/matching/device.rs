//! Runs `shaders/dissimilarity.wgsl`. The sample stays on the device and the buffers are reused.

use bytemuck::{bytes_of, cast_slice};
use wgpu::BufferUsages;

use super::batch::{Batch, Best, Metric, Neighbour, Query, Table};
use crate::error::Result;
use crate::gpu::Gpu;

/// Seeds in one dispatch: within wgpu's limits on workgroups and on a binding's size.
const MOST_SEEDS: usize = 32_768;
/// Pairs of neighbours compared in one dispatch. Windows resets a device that is busy for two seconds.
const MOST_PAIRS: usize = 1 << 29;

pub struct Resident {
    gpu: Gpu,
    kernel: wgpu::ComputePipeline,
    candidates: wgpu::Buffer,
    room: Room,
}

/// The buffers that grow with the batch.
struct Room {
    seeds: usize,
    points: usize,
    neighbours: wgpu::Buffer,
    queries: wgpu::Buffer,
    best: wgpu::Buffer,
    staging: wgpu::Buffer,
    bindings: wgpu::BindGroup,
}

impl Room {
    fn new(
        gpu: &Gpu,
        kernel: &wgpu::ComputePipeline,
        candidates: &wgpu::Buffer,
        table: &Table,
        [seeds, points]: [usize; 2],
    ) -> Self {
        let neighbours = gpu.buffer(BufferUsages::STORAGE, (table.neighbours.len() + points) * size_of::<Neighbour>());
        gpu.queue.write_buffer(&neighbours, 0, cast_slice(&table.neighbours));
        let queries = gpu.buffer(BufferUsages::STORAGE, seeds * size_of::<Query>());
        let best = gpu.buffer(BufferUsages::STORAGE | BufferUsages::COPY_SRC, seeds * size_of::<Best>());
        let staging = gpu.buffer(BufferUsages::MAP_READ, seeds * size_of::<Best>());
        let bindings = gpu.bind(
            &kernel.get_bind_group_layout(0),
            [candidates, &neighbours, &queries, &best].map(wgpu::Buffer::as_entire_binding),
        );
        Self { seeds, points, neighbours, queries, best, staging, bindings }
    }
}

impl Resident {
    pub fn new(gpu: &Gpu, table: &Table) -> Result<Self> {
        gpu.guarded(|| Ok(Self::load(gpu.clone(), table)))
    }

    fn load(gpu: Gpu, table: &Table) -> Self {
        let kernel = gpu.kernel(include_str!("../../shaders/dissimilarity.wgsl"));
        let candidates = gpu.buffer(BufferUsages::STORAGE, size_of::<Metric>() + size_of_val(&table.candidates[..]));
        gpu.queue.write_buffer(&candidates, 0, bytes_of(&table.metric));
        let room = Room::new(&gpu, &kernel, &candidates, table, [1024, 16_384]);
        Self { gpu, kernel, candidates, room }
    }

    pub fn score(&mut self, table: &Table, batch: &Batch) -> Result<Vec<Best>> {
        self.gpu.clone().guarded(|| self.dispatch(table, batch))
    }

    fn dispatch(&mut self, table: &Table, batch: &Batch) -> Result<Vec<Best>> {
        // Only the biases change between batches.
        self.gpu.queue.write_buffer(&self.candidates, size_of::<Metric>() as u64, cast_slice(&table.candidates));
        let mut found = Vec::with_capacity(batch.queries.len());
        let pairs_for_a_seed = table.neighbours.len() * batch.neighbours.len().div_ceil(batch.queries.len().max(1));
        for queries in batch.queries.chunks((MOST_PAIRS / pairs_for_a_seed.max(1)).clamp(1, MOST_SEEDS)) {
            let (first, last) = (queries[0].first, queries[queries.len() - 1]);
            let points = &batch.neighbours[first as usize..(last.first + last.count) as usize];
            if queries.len() > self.room.seeds || points.len() > self.room.points {
                let wanted = [queries.len().max(self.room.seeds), points.len().max(self.room.points)]
                    .map(usize::next_power_of_two);
                self.room = Room::new(&self.gpu, &self.kernel, &self.candidates, table, wanted);
            }
            let queries: Vec<Query> =
                queries.iter().map(|query| Query { first: query.first - first, ..*query }).collect();
            self.gpu.queue.write_buffer(&self.room.queries, 0, cast_slice(&queries));
            self.gpu.queue.write_buffer(
                &self.room.neighbours,
                size_of_val(&table.neighbours[..]) as u64,
                cast_slice(points),
            );
            let (program, buffers) = ((&self.kernel, &self.room.bindings), (&self.room.best, &self.room.staging));
            found.extend(self.gpu.dispatch::<Best>(
                program,
                [queries.len() as u32, 1, 1],
                buffers,
                queries.len() * size_of::<Best>(),
            )?);
        }
        Ok(found)
    }
}

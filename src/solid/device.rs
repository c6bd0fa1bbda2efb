//! Runs `shaders/correct.wgsl` for one level, whose exemplar stays on the device.
//!
//! The level goes through in slabs along z. So it may be larger than a storage binding, and no dispatch is long enough
//! for Windows to reset the device, which it does after two seconds.

use bytemuck::{bytes_of, cast_slice};
use glam::{IVec3, IVec4};
use rayon::prelude::*;
use wgpu::BufferUsages;

use super::correct::Pass;
use super::frames::Frame;
use super::shares::{BINS, Shares};
use crate::error::Result;
use crate::geom::volume::{cell_of, index_of};
use crate::gpu::Gpu;

/// Voxels corrected in one dispatch. Tests have few, so that a small volume has several slabs.
const MOST_VOXELS: i32 = if cfg!(test) { 3 << 9 } else { 1 << 18 };
/// Slices on each side of a slab that its voxels may look at. The shader has the same.
const HALO: i32 = 4;

pub struct Resident<'a> {
    gpu: &'a Gpu,
    kernel: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
    settings: wgpu::Buffer,
    frames: wgpu::Buffer,
    coordinates: wgpu::Buffer,
    corrected: wgpu::Buffer,
    staging: wgpu::Buffer,
    /// The voxels of one parity in a slab.
    slab: IVec3,
}

impl<'a> Resident<'a> {
    pub fn new(gpu: &'a Gpu, pass: &Pass, shares: &Shares) -> Result<Self> {
        gpu.guarded(|| Ok(Self::load(gpu, pass, shares)))
    }

    fn load(gpu: &'a Gpu, pass: &Pass, shares: &Shares) -> Self {
        let half = pass.size / 2;
        let slab = half.with_z((MOST_VOXELS / (half.x * half.y)).clamp(1, half.z));
        let count = slab.element_product() as usize;
        let kernel = gpu.kernel(include_str!("../../shaders/correct.wgsl"));
        let mut words =
            vec![pass.volume.size.extend(pass.volume.wraps.into()), pass.size.extend(pass.level.step), IVec4::ZERO];
        words.extend([IVec4::ZERO; BINS / 4]);
        let voxel = |(index, &bin): (usize, &u8)| {
            [bytemuck::pod_read_unaligned(&pass.level.appearances[index]), pass.level.similar[index], [bin.into(), 0]]
        };
        let voxels: Vec<[[u32; 2]; 3]> = shares.bins.iter().enumerate().map(voxel).collect();
        let (settings, voxels) =
            (gpu.upload(BufferUsages::UNIFORM, &words), gpu.upload(BufferUsages::STORAGE, &voxels));
        let frames = gpu.buffer(BufferUsages::STORAGE, count * size_of::<Frame>());
        let coordinates =
            gpu.buffer(BufferUsages::STORAGE, 4 * pass.size.with_z(2 * slab.z + 2 * HALO).element_product() as usize);
        let corrected = gpu.buffer(BufferUsages::STORAGE | BufferUsages::COPY_SRC, 4 * count);
        let bindings = gpu.bind(
            &kernel.get_bind_group_layout(0),
            [&settings, &voxels, &frames, &coordinates, &corrected].map(wgpu::Buffer::as_entire_binding),
        );
        let staging = gpu.buffer(BufferUsages::MAP_READ, 4 * count);
        Self { gpu, kernel, bindings, settings, frames, coordinates, corrected, staging, slab }
    }

    pub fn correct(&self, pass: &Pass, coordinates: &[u32], parity: IVec3, shares: &Shares) -> Result<Vec<u32>> {
        self.gpu.guarded(|| {
            self.gpu.queue.write_buffer(&self.settings, 3 * size_of::<IVec4>() as u64, bytes_of(&shares.weights()));
            let firsts = (0..pass.size.z / 2).step_by(self.slab.z as usize);
            let slabs = firsts.map(|first| self.correct_slab(pass, coordinates, parity, first));
            Ok(slabs.collect::<Result<Vec<_>>>()?.concat())
        })
    }

    /// Corrects the slab that begins with slice `first` of the voxels of this `parity`.
    fn correct_slab(&self, pass: &Pass, coordinates: &[u32], parity: IVec3, first: i32) -> Result<Vec<u32>> {
        let (queue, size) = (&self.gpu.queue, pass.size);
        let slab = self.slab.with_z(self.slab.z.min(size.z / 2 - first));
        let (count, slice) = (slab.element_product() as usize, (size.x * size.y) as usize);
        queue.write_buffer(&self.settings, 2 * size_of::<IVec4>() as u64, bytes_of(&parity.extend(slab.z)));

        let frame = |index: usize| {
            let cell = (cell_of(slab, index) + IVec3::Z * first) * 2 + parity;
            pass.frames[index_of(size, cell) % pass.frames.len()]
        };
        queue.write_buffer(&self.frames, 0, cast_slice(&(0..count).into_par_iter().map(frame).collect::<Vec<Frame>>()));
        let slices = (2 * first - HALO..2 * (first + slab.z) + HALO).map(|z| z.rem_euclid(size.z) as usize);
        let near: Vec<&[u32]> = slices.map(|z| &coordinates[z * slice..][..slice]).collect();
        queue.write_buffer(&self.coordinates, 0, cast_slice(&near.concat()));

        let groups = slab.as_uvec3().to_array().map(|count| count.div_ceil(4));
        self.gpu.dispatch((&self.kernel, &self.bindings), groups, (&self.corrected, &self.staging), 4 * count)
    }
}

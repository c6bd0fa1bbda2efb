//! Runs `shaders/correct.wgsl` for one level, whose exemplar and frames stay on the device.

use bytemuck::{bytes_of, cast_slice};
use glam::IVec3;
use wgpu::BufferUsages;

use super::correct::Pass;
use super::shares::{BINS, Shares};
use crate::error::{Error, Result};
use crate::gpu::Gpu;

/// The frames of a larger level might not fit in one storage binding.
pub const LARGEST_SIDE: i32 = 208;

pub struct Resident<'a> {
    gpu: &'a Gpu,
    kernel: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
    settings: wgpu::Buffer,
    coordinates: wgpu::Buffer,
    corrected: wgpu::Buffer,
    staging: wgpu::Buffer,
    half: IVec3,
}

impl<'a> Resident<'a> {
    pub fn new(gpu: &'a Gpu, pass: &Pass, shares: &Shares) -> Result<Self> {
        let bytes = 4 * pass.size.element_product() as usize;
        if bytes.max(size_of_val(pass.frames)) as u64 > gpu.device.limits().max_storage_buffer_binding_size {
            return Err(Error::setting(
                "size",
                "is too large for the graphics device; use --backend cpu, which gives the same result",
            ));
        }
        let kernel = gpu.kernel(include_str!("../../shaders/correct.wgsl"));
        let mut words = vec![
            pass.volume.size.extend(pass.volume.wraps.into()),
            pass.size.extend(pass.level.step),
            IVec3::ZERO.extend(pass.frames.len() as i32),
        ];
        words.extend([glam::IVec4::ZERO; BINS / 4]);
        let voxel = |(index, &bin): (usize, &u8)| {
            [bytemuck::pod_read_unaligned(&pass.level.appearances[index]), pass.level.similar[index], [bin.into(), 0]]
        };
        let voxels: Vec<[[u32; 2]; 3]> = shares.bins.iter().enumerate().map(voxel).collect();
        let (settings, voxels) =
            (gpu.upload(BufferUsages::UNIFORM, &words), gpu.upload(BufferUsages::STORAGE, &voxels));
        let (frames, coordinates) =
            (gpu.upload(BufferUsages::STORAGE, pass.frames), gpu.buffer(BufferUsages::STORAGE, bytes));
        let corrected = gpu.buffer(BufferUsages::STORAGE | BufferUsages::COPY_SRC, bytes / 8);
        let bindings = gpu.bind(
            &kernel.get_bind_group_layout(0),
            [&settings, &voxels, &frames, &coordinates, &corrected].map(wgpu::Buffer::as_entire_binding),
        );
        Ok(Self {
            gpu,
            kernel,
            bindings,
            settings,
            coordinates,
            corrected,
            staging: gpu.buffer(BufferUsages::MAP_READ, bytes / 8),
            half: pass.size / 2,
        })
    }

    pub fn correct(&self, coordinates: &[u32], parity: IVec3, shares: &Shares) -> Result<Vec<u32>> {
        self.gpu.queue.write_buffer(&self.settings, 3 * size_of::<glam::IVec4>() as u64, bytes_of(&shares.weights()));
        self.gpu.queue.write_buffer(&self.settings, 2 * size_of::<glam::IVec4>() as u64, bytes_of(&parity));
        self.gpu.queue.write_buffer(&self.coordinates, 0, cast_slice(coordinates));
        let groups = self.half.as_uvec3().to_array().map(|count| count.div_ceil(4));
        self.gpu.dispatch(
            (&self.kernel, &self.bindings),
            groups,
            (&self.corrected, &self.staging),
            size_of_val(coordinates) / 8,
        )
    }
}

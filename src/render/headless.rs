//! Pictures of any size from the device: drawn at twice the size in tiles, read back and averaged down.

use glam::UVec2;
use rayon::prelude::*;

use super::device::{DeviceRenderer, Loaded};
use super::look::{Look, Subject};
use super::pixels::Pixels;
use crate::error::Result;
use crate::geom::view::View;
use crate::gpu::Gpu;
use crate::observer::{Observer, checkpoint};

/// The side of a tile, in the picture's pixels. Doubled and multisampled, its targets take about 600 MB.
const TILE: u32 = 2048;

pub struct Headless {
    renderer: DeviceRenderer,
    loaded: Loaded,
    pub(crate) tile: u32,
}

impl Headless {
    pub fn new(gpu: Gpu, subject: Subject) -> Result<Self> {
        Self::with(gpu.clone().guarded(|| Ok(DeviceRenderer::new(gpu)))?, subject)
    }

    pub(crate) fn with(renderer: DeviceRenderer, subject: Subject) -> Result<Self> {
        let loaded = renderer.gpu.guarded(|| Ok(renderer.load(subject)))?;
        let tile = TILE.min(renderer.gpu.device.limits().max_texture_dimension_2d / 2);
        Ok(Self { renderer, loaded, tile })
    }

    pub fn take(&self, view: &View, look: &Look, observer: &dyn Observer) -> Result<Pixels> {
        self.renderer.gpu.guarded(|| self.in_tiles(view, look, observer))
    }

    fn in_tiles(&self, view: &View, look: &Look, observer: &dyn Observer) -> Result<Pixels> {
        let (gpu, size) = (&self.renderer.gpu, view.size.as_uvec2());
        let tiles = (size + self.tile - 1) / self.tile;
        let tile = (size + tiles - 1) / tiles;
        let targets = self.renderer.targets(2 * tile);
        let stride = (8 * tile.x).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT) as usize;
        let bytes = stride * 2 * tile.y as usize;
        let staging = gpu.buffer(wgpu::BufferUsages::MAP_READ, bytes);
        let mut pixels = Pixels::new(size.x, size.y);
        for number in 0..tiles.element_product() {
            checkpoint(observer, "drawing", number as f32 / tiles.element_product() as f32)?;
            let corner = UVec2::new(number % tiles.x, number / tiles.x) * tile;
            self.renderer.draw(&self.loaded, (&view.magnified(2.0), look), 2.0 * corner.as_vec2(), &targets);
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            let layout =
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride as u32), rows_per_image: None };
            encoder.copy_texture_to_buffer(
                targets.resolved.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer: &staging, layout },
                targets.resolved.size(),
            );
            gpu.queue.submit([encoder.finish()]);
            let doubled: Vec<u8> = gpu.read(&staging, bytes)?;
            let rows = pixels.par_chunks_mut(4 * size.x as usize).skip(corner.y as usize);
            rows.zip(doubled.par_chunks(2 * stride)).for_each(|(row, pair)| {
                for (k, byte) in row.iter_mut().skip(4 * corner.x as usize).take(4 * tile.x as usize).enumerate() {
                    let first = k / 4 * 8 + k % 4;
                    *byte = (([0, 4, stride, stride + 4].map(|step| u32::from(pair[first + step])).iter().sum::<u32>()
                        + 2)
                        / 4) as u8;
                }
            });
        }
        Ok(pixels)
    }
}

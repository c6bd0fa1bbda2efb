//! The device with no window: finding it, running a kernel and waiting for the result.

use std::sync::OnceLock;

pub use super::device::Gpu;
use super::device::{NO_ADAPTER, is_software, without_panic};
use crate::error::{Error, Result};

static SHARED: OnceLock<std::result::Result<Gpu, String>> = OnceLock::new();
static IS_HARDWARE: OnceLock<std::result::Result<bool, String>> = OnceLock::new();

fn best_adapter() -> std::result::Result<wgpu::Adapter, String> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let options =
        wgpu::RequestAdapterOptions { power_preference: wgpu::PowerPreference::HighPerformance, ..Default::default() };
    pollster::block_on(instance.request_adapter(&options)).map_err(|_| NO_ADAPTER.to_owned())
}

impl Gpu {
    /// The process's headless device, opened on first use.
    pub fn shared() -> Result<Self> {
        let open = || without_panic(Self::open).and_then(|outcome| outcome);
        let gpu = SHARED.get_or_init(open).clone().map_err(Error::Device)?;
        gpu.check().map(|()| gpu)
    }

    /// The same, unless its adapter is emulated on the processor.
    pub fn hardware() -> Result<Option<Self>> {
        let look = || {
            let adapter = best_adapter()?;
            if !is_software(&adapter) {
                SHARED.get_or_init(|| Self::on(&adapter));
            }
            Ok(!is_software(&adapter))
        };
        let is_hardware = IS_HARDWARE.get_or_init(|| without_panic(look).and_then(|outcome| outcome));
        is_hardware.clone().map_err(Error::Device)?.then(Self::shared).transpose()
    }

    /// Spares [`Gpu::hardware`] from loading any driver.
    pub fn rule_out_hardware() {
        IS_HARDWARE.get_or_init(|| Ok(false));
    }

    /// A headless device of its own.
    pub fn open() -> std::result::Result<Self, String> {
        Self::on(&best_adapter()?)
    }

    /// The pipeline for the only entry point of a compute shader.
    pub fn kernel(&self, source: &str) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &self.shader(source),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        })
    }

    /// Runs `kernel`, then reads the first `bytes` of `output` back through `staging`: one round trip.
    pub fn dispatch<T: bytemuck::Pod>(
        &self,
        (kernel, bindings): (&wgpu::ComputePipeline, &wgpu::BindGroup),
        [x, y, z]: [u32; 3],
        (output, staging): (&wgpu::Buffer, &wgpu::Buffer),
        bytes: usize,
    ) -> Result<Vec<T>> {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(kernel);
        pass.set_bind_group(0, bindings, &[]);
        pass.dispatch_workgroups(x, y, z);
        drop(pass);
        encoder.copy_buffer_to_buffer(output, 0, staging, 0, bytes as u64);
        self.queue.submit([encoder.finish()]);
        self.read(staging, bytes)
    }

    /// Waits for the queue and returns the first `bytes` of a mappable buffer.
    pub fn read<T: bytemuck::Pod>(&self, staging: &wgpu::Buffer, bytes: usize) -> Result<Vec<T>> {
        let failed =
            |cause: &dyn std::fmt::Display| self.check().err().unwrap_or_else(|| Error::Device(cause.to_string()));
        self.check()?;
        let (sender, receiver) = std::sync::mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, ..bytes as u64, move |outcome| drop(sender.send(outcome)));
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(|error| failed(&error))?;
        receiver.recv().map_err(|error| failed(&error))?.map_err(|error| failed(&error))?;
        let data =
            bytemuck::pod_collect_to_vec(&staging.get_mapped_range(..bytes as u64).map_err(|error| failed(&error))?);
        staging.unmap();
        self.check().map(|()| data)
    }
}

//! The wgpu device: set-up, failure and buffers.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};

/// What to do about a missing adapter.
pub const NO_ADAPTER: &str =
    "no adapter found; install a Vulkan or OpenGL driver (on Debian or Ubuntu: mesa-vulkan-drivers)";

/// A device whose failures are recorded, where wgpu's default is to panic.
#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    name: Arc<str>,
    software: bool,
    failure: Arc<Mutex<Option<String>>>,
}

/// wgpu panics where a driver reports a lost device to `poll`, and in a few other places. This gives the message instead.
pub(super) fn without_panic<T>(work: impl FnOnce() -> T) -> std::result::Result<T, String> {
    std::panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        on_one_line(message.unwrap_or("its driver failed"))
    })
}

fn on_one_line(message: &str) -> String {
    message.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn record(slot: &Mutex<Option<String>>, cause: &str) {
    slot.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(|| on_one_line(cause));
}

pub(super) fn is_software(adapter: &wgpu::Adapter) -> bool {
    adapter.get_info().device_type == wgpu::DeviceType::Cpu
}

impl Gpu {
    /// What its driver calls the adapter.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the adapter is emulated on the processor.
    pub fn is_software(&self) -> bool {
        self.software
    }

    /// A device on `adapter`.
    pub fn on(adapter: &wgpu::Adapter) -> std::result::Result<Self, String> {
        // A browser's device only draws, and WebGL2 has nothing to compute with.
        let is_in_browser = cfg!(target_family = "wasm");
        let least =
            if is_in_browser { wgpu::Limits::downlevel_webgl2_defaults() } else { wgpu::Limits::downlevel_defaults() };
        let required_limits = least.using_resolution(adapter.limits());
        let wanted = wgpu::DeviceDescriptor { label: Some("engrain"), required_limits, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&wanted)).map_err(|error| error.to_string())?;
        let failure = Arc::new(Mutex::new(None));

        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| record(&on_error, &error.to_string())));
        device.set_device_lost_callback(move |_, cause| record(&on_loss, &format!("the device was lost. {cause}")));
        Ok(Self { device, queue, name: adapter.get_info().name.into(), software: is_software(adapter), failure })
    }

    /// Does `work`, which uses the device. If that refuses some of it, as when memory is short, this fails and the device can
    /// still be used. If it is lost, this fails and so does everything after.
    pub fn guarded<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        self.check()?;
        // The last is opened innermost and so is closed first. A lack of memory is the cause of whatever follows it.
        let scopes = [Validation, Internal, OutOfMemory].map(|filter| self.device.push_error_scope(filter));
        let outcome = without_panic(work);
        let refusals: Vec<wgpu::Error> =
            scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        if let Some(refusal) = refusals.first()
            && self.check().is_ok()
        {
            return Err(Error::Device(on_one_line(&refusal.to_string())));
        }
        let outcome = outcome.inspect_err(|cause| record(&self.failure, cause)).map_err(Error::Device);
        self.check().and(outcome)?
    }

    /// The first failure since the device was opened from which it cannot go on.
    pub fn check(&self) -> Result<()> {
        self.failure
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
            .map_or(Ok(()), |cause| Err(Error::Device(cause)))
    }

    /// An empty buffer of at least `size` bytes that can be written from the processor.
    pub fn buffer(&self, usage: wgpu::BufferUsages, size: usize) -> wgpu::Buffer {
        let (size, usage) = (size.next_multiple_of(16).max(64) as u64, usage | wgpu::BufferUsages::COPY_DST);
        self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    }

    /// A buffer holding `data`.
    pub fn upload<T: bytemuck::Pod>(&self, usage: wgpu::BufferUsages, data: &[T]) -> wgpu::Buffer {
        let buffer = self.buffer(usage, size_of_val(data));
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(data));
        buffer
    }

    pub fn shader(&self, source: &str) -> wgpu::ShaderModule {
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        })
    }

    /// A bind group of `resources`, bound in order from zero.
    pub fn bind<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }
}

//! The window's surface, kept fit to draw on through resizing and loss.

use std::sync::Arc;

use engrain::interactive::{NO_ADAPTER, Renderer};
use engrain::{Error, Result};
use wgpu::CurrentSurfaceTexture as Current;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

pub const HEADLESS: &str = "`engrain mesh` draws without one";

pub struct Swapchain {
    instance: wgpu::Instance,
    window: Arc<Window>,
    /// There is none between its loss and the next frame.
    surface: Option<wgpu::Surface<'static>>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
}

/// What there is to draw on.
pub enum Next {
    Frame(wgpu::SurfaceTexture),
    /// Nothing yet; ask again soon.
    Later,
    /// Nothing, since the window cannot be seen.
    Hidden,
}

impl Swapchain {
    /// A surface for `window`, and a device that can draw on it.
    pub fn open(events: &ActiveEventLoop, window: Arc<Window>) -> Result<(Self, Renderer)> {
        let no_adapter = || Error::Device(format!("{NO_ADAPTER}; {HEADLESS}"));
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(window.clone()).map_err(|_| no_adapter())?;
        let options = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options)).map_err(|_| no_adapter())?;
        let mut configuration = surface.get_default_config(&adapter, 0, 0).ok_or_else(no_adapter)?;
        // Both egui and the renderer blend encoded colours.
        let formats = surface.get_capabilities(&adapter).formats;
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm]
            .into_iter()
            .find(|format| formats.contains(format));
        (configuration.format, configuration.present_mode) =
            (plain.unwrap_or(configuration.format), wgpu::PresentMode::AutoVsync);
        Ok((
            Self { instance, window, surface: Some(surface), configuration, is_configured: false },
            Renderer::on(&adapter)?,
        ))
    }

    pub fn format(&self) -> wgpu::TextureFormat {
        self.configuration.format
    }

    /// The next frame, of `size` pixels.
    pub fn next(&mut self, renderer: &Renderer, size: [u32; 2]) -> Result<Next> {
        let create =
            || self.instance.create_surface(self.window.clone()).map_err(|error| Error::Device(error.to_string()));
        let surface = self.surface.take().map_or_else(create, Ok)?;
        let surface = self.surface.insert(surface);
        if !self.is_configured || [self.configuration.width, self.configuration.height] != size {
            ([self.configuration.width, self.configuration.height], self.is_configured) = (size, false);
            // Asking a surface for a frame after this has failed would panic.
            renderer.guarded(|| {
                surface.configure(renderer.device().0, &self.configuration);
                Ok(())
            })?;
        }
        let current = surface.get_current_texture();
        self.is_configured = matches!(current, Current::Success(_) | Current::Occluded | Current::Timeout);
        self.surface.take_if(|_| matches!(current, Current::Lost));
        Ok(match current {
            Current::Success(frame) | Current::Suboptimal(frame) => Next::Frame(frame),
            Current::Occluded => Next::Hidden,
            Current::Timeout | Current::Outdated | Current::Lost | Current::Validation => Next::Later,
        })
    }
}

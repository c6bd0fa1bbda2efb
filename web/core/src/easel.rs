//! Draws the last artwork on a canvas through WebGL2, from any side, while the studio is busy with the next.

use engrain::Colour;
use engrain::interactive::{Renderer, Target, Unpacked};
use wasm_bindgen::prelude::*;
use wgpu::CurrentSurfaceTexture as Current;
use wgpu::util::TextureBlitter;

use crate::settings::Settings;

/// The renderer blends encoded colours, so the canvas must not encode them again.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// A canvas, and the artwork that it shows.
#[wasm_bindgen]
pub struct Easel {
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    renderer: Renderer,
    blitter: TextureBlitter,
    target: Option<Target>,
    artwork: Option<Unpacked>,
}

#[wasm_bindgen]
impl Easel {
    /// Fails where there is no WebGL2.
    #[wasm_bindgen(constructor)]
    pub fn new(canvas: web_sys::OffscreenCanvas) -> Result<Self, JsError> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let surface = instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(canvas))?;
        let options = wgpu::RequestAdapterOptions { compatible_surface: Some(&surface), ..Default::default() };
        // With WebGL these are ready at once, so nothing waits.
        let adapter = pollster::block_on(instance.request_adapter(&options))?;
        let usual = surface.get_default_config(&adapter, 0, 0).ok_or_else(|| JsError::new("no canvas to draw on"))?;
        let renderer = Renderer::on(&adapter)?;
        let blitter = renderer.guarded(|| Ok(TextureBlitter::new(renderer.device().0, FORMAT)))?;
        let configuration = wgpu::SurfaceConfiguration { format: FORMAT, ..usual };
        Ok(Self { surface, configuration, renderer, blitter, target: None, artwork: None })
    }

    /// Takes the bytes of [`Studio::pack`](crate::Studio::pack).
    pub fn load(&mut self, packed: &[u8]) -> Result<(), JsError> {
        self.artwork = None;
        self.artwork = Some(self.renderer.unpack(packed)?);
        Ok(())
    }

    /// Draws the model with the view and light of `settings`, on no paper, at `width` by `height` pixels.
    pub fn draw(&mut self, settings: &str, width: u32, height: u32) -> Result<(), JsError> {
        let mut scene = serde_json::from_str::<Settings>(settings)?.scene("model")?;
        (scene.camera.size, scene.paper) = ([width, height], Some(Colour::TRANSPARENT));
        let artwork = self.artwork.as_ref().ok_or_else(|| JsError::new("nothing to draw"))?;
        let (renderer, (device, queue)) = (&self.renderer, self.renderer.device());
        Ok(renderer.guarded(|| {
            self.target.take_if(|target| target.size() != [width, height]);
            let target = self.target.get_or_insert_with(|| {
                (self.configuration.width, self.configuration.height) = (width, height);
                self.surface.configure(device, &self.configuration);
                renderer.target([width, height])
            });
            renderer.draw_unpacked(artwork, &scene, target);
            let (Current::Success(frame) | Current::Suboptimal(frame)) = self.surface.get_current_texture() else {
                return Err(engrain::Error::Device("the canvas was lost".into()));
            };
            let mut encoder = device.create_command_encoder(&Default::default());
            self.blitter.copy(device, &mut encoder, &target.view(), &frame.texture.create_view(&Default::default()));
            queue.submit([encoder.finish()]);
            queue.present(frame);
            Ok(())
        })?)
    }
}

//! Draws egui's shapes on the window, and knows whether they differ from those that are there.

use egui::epaint::ClippedShape;
use egui::{Color32, TextureId};
use engrain::interactive::Renderer;

/// Behind the panels. The window is cleared to this, which a software adapter does far sooner than it would paint them.
const GROUND: Color32 = Color32::from_gray(248);

pub struct Interface {
    painter: egui_wgpu::Renderer,
    /// The last frame, and its pixels for each point.
    shapes: Vec<ClippedShape>,
    zoom: f32,
    /// The textures that no later frame will use.
    spent: Vec<TextureId>,
}

impl Interface {
    pub fn new(context: &egui::Context, renderer: &Renderer, format: wgpu::TextureFormat) -> Self {
        context.set_theme(egui::Theme::Light);
        context.global_style_mut(|style| {
            style.animation_time = 0.0;
            style.visuals.panel_fill = Color32::TRANSPARENT;
        });
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = egui_wgpu::Renderer::new(renderer.device().0, format, options);
        Self { painter, shapes: Vec::new(), zoom: 1.0, spent: Vec::new() }
    }

    /// Takes a new frame, and says whether it differs from the last.
    pub fn take(&mut self, renderer: &Renderer, mut output: egui::FullOutput) -> bool {
        let ((device, queue), textures) = (renderer.device(), &mut output.textures_delta);
        let differs = !textures.set.is_empty() || output.shapes != self.shapes || output.pixels_per_point != self.zoom;
        // Both are taken at once, since egui panics if any are left when a failed frame is dropped.
        let (set, freed) = (std::mem::take(&mut textures.set), std::mem::take(&mut textures.free));
        for (id, deltas) in set {
            deltas.iter().for_each(|delta| self.painter.update_texture(device, queue, id, delta));
        }
        self.spent.drain(..).for_each(|id| self.painter.free_texture(&id));
        self.spent.extend(freed);
        (self.shapes, self.zoom) = (output.shapes, output.pixels_per_point);
        differs
    }

    /// Makes the next frame count as new.
    pub fn forget(&mut self) {
        self.shapes.clear();
    }

    /// Draws the last frame on `texture`.
    pub fn draw(&mut self, context: &egui::Context, renderer: &Renderer, texture: &wgpu::Texture) {
        let ((device, queue), meshes) = (renderer.device(), context.tessellate(self.shapes.clone(), self.zoom));
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [texture.width(), texture.height()],
            pixels_per_point: self.zoom,
        };
        let (view, mut encoder) =
            (texture.create_view(&Default::default()), device.create_command_encoder(&Default::default()));
        let uploads = self.painter.update_buffers(device, queue, &mut encoder, &meshes, &screen);
        let [r, g, b, a] = GROUND.to_normalized_gamma_f32().map(f64::from);
        let ops =
            wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }), store: wgpu::StoreOp::Store };
        let target = wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(target)],
            ..Default::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), &meshes, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
    }
}

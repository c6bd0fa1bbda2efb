//! Puts the model's picture among egui's shapes. As one of egui's own images it takes a software adapter several times as long.

use engrain::interactive::{Renderer, Target};

pub struct Blitter(wgpu::RenderPipeline);

struct Blit(wgpu::RenderPipeline, wgpu::BindGroup);

impl Blitter {
    /// For a window of `format`.
    pub fn new(renderer: &Renderer, format: wgpu::TextureFormat) -> Self {
        let device = renderer.device().0;
        let module = &device.create_shader_module(wgpu::include_wgsl!("../../shaders/canvas.wgsl"));
        Self(device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(format.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        }))
    }

    /// A shape that shows whatever `target` holds. It has yet to be given its rectangle.
    pub fn shape(&self, renderer: &Renderer, target: &Target) -> egui::PaintCallback {
        let bindings = renderer.device().0.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.0.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry {
                binding: 0,
                resource: wgpu::BindingResource::TextureView(&target.view()),
            }],
        });
        egui_wgpu::Callback::new_paint_callback(egui::Rect::NOTHING, Blit(self.0.clone(), bindings))
    }
}

impl egui_wgpu::CallbackTrait for Blit {
    fn paint(
        &self,
        _: egui::PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        _: &egui_wgpu::CallbackResources,
    ) {
        pass.set_pipeline(&self.0);
        pass.set_bind_group(0, &self.1, &[]);
        pass.draw(0..3, 0..1);
    }
}

//! Draws with wgpu, for the headless pictures and the viewer alike.

use glam::{IVec3, UVec2, Vec2, Vec4};
use wgpu::{AddressMode, BindingResource, BufferUsages, TextureDimension, TextureUsages};

use super::buffers::{BUFFER_BYTES, Buffers, InkBuffers, LayerBuffers, Texture};
use super::look::{self, Look, Subject};
use super::pipelines::{self, FrameData, Pipelines};
use super::pixels::Pixels;
use crate::drape::DrapedInk;
use crate::geom::view::View;
use crate::gpu::device::Gpu;
use crate::surface::Surface;

pub struct DeviceRenderer {
    pub gpu: Gpu,
    pipelines: Pipelines,
    pub(crate) buffer_bytes: usize,
}

/// A subject in the device's memory.
pub struct Loaded {
    frame: wgpu::Buffer,
    frame_bindings: wgpu::BindGroup,
    has_volume: bool,
    model: Vec<(wgpu::Buffer, u32)>,
    layers: Vec<wgpu::BindGroup>,
    ink: LoadedInk,
}

/// Ink in the device's memory.
pub struct LoadedInk(Vec<InkRun>);

struct InkRun {
    layer: usize,
    /// If it has a texture of its own, these bindings take the place of its layer's.
    own: Option<wgpu::BindGroup>,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    count: u32,
}

/// The textures that one picture, or one tile of it, is drawn into.
pub struct Targets {
    pub size: UVec2,
    pub resolved: wgpu::Texture,
    samples: wgpu::TextureView,
    depth: wgpu::TextureView,
}

impl DeviceRenderer {
    pub fn new(gpu: Gpu) -> Self {
        Self { pipelines: Pipelines::new(&gpu), gpu, buffer_bytes: BUFFER_BYTES }
    }

    fn texture(
        &self,
        size: IVec3,
        dimension: TextureDimension,
        (format, sample_count): (wgpu::TextureFormat, u32),
        usage: TextureUsages,
    ) -> wgpu::Texture {
        let size = wgpu::Extent3d { width: size.x as u32, height: size.y as u32, depth_or_array_layers: size.z as u32 };
        self.gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count: 1,
            sample_count,
            dimension,
            format,
            usage,
            view_formats: &[],
        })
    }

    /// A bind group of `uniform` and a texture of `contents`, or else of one clear texel.
    fn bindings(
        &self,
        layout: &wgpu::BindGroupLayout,
        uniform: &wgpu::Buffer,
        contents: Option<&Texture>,
        dimension: TextureDimension,
        mode: AddressMode,
    ) -> wgpu::BindGroup {
        let (size, texels) = contents.map_or((IVec3::ONE, &[[0; 4]][..]), |texture| (texture.size, &texture.texels.0));
        let texture = self.texture(
            size,
            dimension,
            (pipelines::COLOUR, 1),
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        );
        let rows = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(4 * size.x as u32),
            rows_per_image: Some(size.y as u32),
        };
        self.gpu.queue.write_texture(texture.as_image_copy(), texels.as_flattened(), rows, texture.size());
        let sampler = self.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: mode,
            address_mode_v: mode,
            address_mode_w: mode,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        self.gpu.bind(
            layout,
            [
                uniform.as_entire_binding(),
                BindingResource::TextureView(&texture.create_view(&Default::default())),
                BindingResource::Sampler(&sampler),
            ],
        )
    }

    fn layer(&self, layer: LayerBuffers) -> wgpu::BindGroup {
        let (layout, uniform) = (&self.pipelines.layer_layout, self.gpu.upload(BufferUsages::UNIFORM, &[layer.data]));
        self.bindings(layout, &uniform, layer.texture.as_ref(), TextureDimension::D2, AddressMode::ClampToEdge)
    }

    fn ink(&self, chunks: Vec<InkBuffers>) -> LoadedInk {
        let mut runs = Vec::new();
        for chunk in chunks {
            let own = chunk.own.map(|own| self.layer(own));
            runs.extend(chunk.runs.into_iter().map(|(vertices, indices)| InkRun {
                layer: chunk.layer,
                own: own.clone(),
                vertices: self.gpu.upload(BufferUsages::VERTEX, &vertices.0),
                indices: self.gpu.upload(BufferUsages::INDEX, &indices.0),
                count: indices.0.len() as u32,
            }));
        }
        LoadedInk(runs)
    }

    /// Sends a subject to the device, in buffers of bounded size.
    pub fn load(&self, subject: Subject) -> Loaded {
        self.upload(Buffers::of(subject, self.buffer_bytes))
    }

    pub fn load_ink(&self, surface: &Surface, ink: &DrapedInk) -> LoadedInk {
        self.ink(InkBuffers::all_of(surface, ink, self.buffer_bytes))
    }

    pub fn upload(&self, buffers: Buffers) -> Loaded {
        let (layout, volume) = (&self.pipelines.frame_layout, buffers.volume.as_ref());
        let frame = self.gpu.buffer(BufferUsages::UNIFORM, size_of::<FrameData>());
        let mode = if buffers.volume_wraps { AddressMode::Repeat } else { AddressMode::MirrorRepeat };
        let model = buffers.model.into_iter();
        Loaded {
            frame_bindings: self.bindings(layout, &frame, volume, TextureDimension::D3, mode),
            frame,
            has_volume: volume.is_some(),
            model: model.map(|run| (self.gpu.upload(BufferUsages::VERTEX, &run.0), 3 * run.0.len() as u32)).collect(),
            layers: buffers.layers.into_iter().map(|layer| self.layer(layer)).collect(),
            ink: self.ink(buffers.ink),
        }
    }

    pub fn targets(&self, size: UVec2) -> Targets {
        let texture = |kind, usage| {
            self.texture(
                size.as_ivec2().extend(1),
                TextureDimension::D2,
                kind,
                TextureUsages::RENDER_ATTACHMENT | usage,
            )
        };
        let multisampled = |format| {
            texture((format, pipelines::MULTISAMPLES), TextureUsages::empty()).create_view(&Default::default())
        };
        let uses = TextureUsages::COPY_SRC | TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING;
        let resolved = texture((pipelines::COLOUR, 1), uses);
        Targets { size, resolved, samples: multisampled(pipelines::COLOUR), depth: multisampled(pipelines::DEPTH) }
    }

    /// Makes `pixels`, which are of their size, the finished picture in `targets`.
    pub fn show(&self, pixels: &Pixels, targets: &Targets) {
        let rows = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * pixels.width()), ..Default::default() };
        self.gpu.queue.write_texture(targets.resolved.as_image_copy(), pixels, rows, targets.resolved.size());
    }

    /// Draws the part of `view` that starts at `corner` into `targets`, and submits the work.
    pub fn draw(&self, loaded: &Loaded, seen: (&View, &Look), corner: Vec2, targets: &Targets) {
        self.draw_with((loaded, &loaded.ink), seen, corner, targets);
    }

    /// As [`DeviceRenderer::draw`], with other ink of the same layers.
    pub fn draw_with(
        &self,
        (loaded, ink): (&Loaded, &LoadedInk),
        (view, look): (&View, &Look),
        corner: Vec2,
        targets: &Targets,
    ) {
        let data = FrameData {
            clip: view.clip(corner, targets.size.as_vec2()),
            eye: view.eye().map_or(view.back.extend(0.0), |eye| eye.extend(1.0)),
            albedo: look::premultiplied(look.albedo),
            cut: look.cut.unwrap_or(Vec4::W),
            lamps: std::array::from_fn(|k| look.lamps.directions.get(k).copied().unwrap_or_default()),
            pixel: view.pixel,
            ambient: look.lamps.ambient,
            wrap: crate::field::WRAP,
            shading: look.shading,
            wireframe: u8::from(look.wireframe).into(),
            live: u8::from(look.live).into(),
            inside: u8::from(view.is_inside).into(),
            padding: 0.0,
            volume: look.volume_scale.extend(u8::from(loaded.has_volume).into()),
        };
        self.gpu.queue.write_buffer(&loaded.frame, 0, bytemuck::bytes_of(&data));
        let [r, g, b, a] = look::premultiplied(look.paper).as_dvec4().to_array();
        let resolved = targets.resolved.create_view(&Default::default());
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &targets.samples,
                depth_slice: None,
                resolve_target: Some(&resolved),
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                    store: wgpu::StoreOp::Discard,
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &targets.depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        let bare = look.shading == 0.0 && !look.wireframe && look.cut.is_none() && !loaded.has_volume;
        pass.set_pipeline(if bare { &self.pipelines.bare } else { &self.pipelines.model });
        pass.set_bind_group(0, &loaded.frame_bindings, &[]);
        for (vertices, count) in &loaded.model {
            pass.set_vertex_buffer(0, vertices.slice(..));
            pass.draw(0..*count, 0..1);
        }
        pass.set_pipeline(&self.pipelines.ink);
        for ink in &ink.0 {
            pass.set_bind_group(1, ink.own.as_ref().unwrap_or(&loaded.layers[ink.layer]), &[]);
            pass.set_vertex_buffer(0, ink.vertices.slice(..));
            pass.set_index_buffer(ink.indices.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed(0..ink.count, 0, 0..1);
        }
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
    }
}

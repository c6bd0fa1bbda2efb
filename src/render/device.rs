//! Draws with wgpu, for the headless pictures and the viewer alike.

use glam::{IVec3, UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::look::{self, LayerLook, Look, Subject};
use super::pipelines::{self, FrameData, InkVertex, LayerData, Pipelines};
use super::pixels::Pixels;
use crate::drape::{self, Chunk, Form, Ink, Point};
use crate::field::ToneCurve;
use crate::geom::colour::Colour;
use crate::geom::raster::Raster;
use crate::geom::view::View;
use crate::gpu::Gpu;
use crate::surface::Surface;

/// The most bytes in one buffer: far below any device's limit, and enough that draw calls are few.
const BUFFER_BYTES: usize = 32 << 20;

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
pub struct LoadedInk(Vec<InkBuffers>);

struct InkBuffers {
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

/// A texel has no colour of its own, so that carries the normal by which it is shaded.
fn normal_as_colour(surface: &Surface, point: Point) -> [u8; 4] {
    Colour::from_unit((surface.shading_normal(point.face, point.position) * 0.5 + 0.5).extend(1.0)).0
}

fn ink_vertices(surface: &Surface, chunk: &Chunk) -> (Vec<InkVertex>, Vec<[u32; 3]>) {
    let mut vertices = Vec::with_capacity(chunk.points.len());
    for view in chunk.decal_views() {
        let (decal, exposure) = (view.decal, view.decal.exposure);
        let closed = surface.closed[surface.faces[chunk.points[view.points.start].face as usize].part as usize];
        vertices.extend(view.points.map(|point| InkVertex {
            position: chunk.points[point].position,
            spread: chunk.spreads[point],
            size: decal.size.max(Vec2::new(1e-12, 0.0)),
            colour: if decal.form == Form::Texel {
                normal_as_colour(surface, chunk.points[point])
            } else {
                decal.colour.0
            },
            exposure: (exposure.normal * 127.0).round().to_array().map(|component| component as i8),
            rank: exposure.rank,
            flags: if closed { 0 } else { pipelines::TWO_SIDED } | if exposure.shown { pipelines::SHOWN } else { 0 },
        }));
    }
    (vertices, chunk.decal_views().flat_map(|view| view.triangles()).collect())
}

impl DeviceRenderer {
    pub fn new(gpu: Gpu) -> Self {
        Self { pipelines: Pipelines::new(&gpu), gpu, buffer_bytes: BUFFER_BYTES }
    }

    fn texture(
        &self,
        size: IVec3,
        dimension: wgpu::TextureDimension,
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

    /// A bind group of `uniform` and a texture of `texels`.
    fn bindings(
        &self,
        layout: &wgpu::BindGroupLayout,
        uniform: &wgpu::Buffer,
        (size, texels): (IVec3, &[[u8; 4]]),
        dimension: wgpu::TextureDimension,
        mode: wgpu::AddressMode,
    ) -> wgpu::BindGroup {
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

    fn layer(&self, thinned: Option<ToneCurve>, texture: Option<&Raster<[u8; 4]>>) -> wgpu::BindGroup {
        let curve = thinned.unwrap_or_default();
        let data = LayerData {
            curve: Vec4::new(
                curve.range[0],
                curve.range[1],
                curve.lightest / curve.fullest(),
                curve.darkest / curve.fullest(),
            ),
            gamma: curve.gamma,
            thinned: u8::from(thinned.is_some()).into(),
            textured: u8::from(texture.is_some()).into(),
            padding: 0.0,
        };
        let (size, texels) =
            texture.map_or((IVec3::ONE, &[[0; 4]][..]), |texture| (texture.size.extend(1), &texture.values));
        let uniform = self.gpu.upload(BufferUsages::UNIFORM, &[data]);
        self.bindings(
            &self.pipelines.layer_layout,
            &uniform,
            (size, texels),
            wgpu::TextureDimension::D2,
            wgpu::AddressMode::ClampToEdge,
        )
    }

    fn ink(&self, surface: &Surface, chunk: &Chunk) -> Vec<InkBuffers> {
        let unwrapped = chunk.painter.as_ref().map(|painter| drape::unwrapped(surface, painter, chunk.layer));
        let own = unwrapped.as_ref().map(|(_, atlas)| self.layer(None, Some(atlas)));
        let (vertices, triangles) = ink_vertices(surface, unwrapped.as_ref().map_or(chunk, |(chunk, _)| chunk));
        let of_run = |triangles: &[[u32; 3]]| {
            let (first, last) = triangles
                .as_flattened()
                .iter()
                .fold((u32::MAX, 0), |(first, last), &point| (first.min(point), last.max(point)));
            let indices: Vec<u32> = triangles.as_flattened().iter().map(|point| point - first).collect();
            let vertices = self.gpu.upload(BufferUsages::VERTEX, &vertices[first as usize..=last as usize]);
            InkBuffers {
                layer: chunk.layer,
                own: own.clone(),
                vertices,
                indices: self.gpu.upload(BufferUsages::INDEX, &indices),
                count: indices.len() as u32,
            }
        };
        triangles.chunks(self.buffer_bytes / (3 * size_of::<InkVertex>())).map(of_run).collect()
    }

    /// Sends a subject to the device, in buffers of bounded size.
    pub fn load(&self, subject: Subject) -> Loaded {
        let surface = subject.surface;
        let corners =
            |face: usize| [0, 1, 2].map(|k| [surface.faces[face].corners[k], surface.shading_normals(face)[k]]);
        let (count, run) = (surface.faces.len(), self.buffer_bytes / size_of::<[[Vec3; 2]; 3]>());
        let model = (0..count).step_by(run).map(|first| {
            let faces: Vec<_> = (first..count.min(first + run)).map(corners).collect();
            (self.gpu.upload(BufferUsages::VERTEX, &faces), 3 * faces.len() as u32)
        });
        let frame = self.gpu.buffer(BufferUsages::UNIFORM, size_of::<FrameData>());
        let voxels = subject.volume.map_or((IVec3::ONE, &[[0; 4]][..]), |volume| (volume.size, &volume.voxels));
        let mode = if subject.volume.is_some_and(|volume| volume.wraps) {
            wgpu::AddressMode::Repeat
        } else {
            wgpu::AddressMode::MirrorRepeat
        };
        let layer = |layer: &LayerLook| {
            self.layer(layer.thinned, layer.photo.map(|photo| photo.map(|texel| Colour::from_unit(texel).0)).as_ref())
        };
        Loaded {
            frame_bindings: self.bindings(
                &self.pipelines.frame_layout,
                &frame,
                voxels,
                wgpu::TextureDimension::D3,
                mode,
            ),
            frame,
            has_volume: subject.volume.is_some(),
            model: model.collect(),
            layers: subject.layers.iter().map(layer).collect(),
            ink: self.load_ink(surface, subject.ink),
        }
    }

    pub fn load_ink(&self, surface: &Surface, ink: &Ink) -> LoadedInk {
        LoadedInk(ink.par_iter().flat_map_iter(|chunk| self.ink(surface, chunk)).collect())
    }

    pub fn targets(&self, size: UVec2) -> Targets {
        let texture = |kind, usage| {
            self.texture(
                size.as_ivec2().extend(1),
                wgpu::TextureDimension::D2,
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
            coat: look::premultiplied(look.coat),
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

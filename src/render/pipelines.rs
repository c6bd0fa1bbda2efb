//! The pipelines of `shaders/picture.wgsl`, and the layouts of their data.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use crate::gpu::device::Gpu;

/// Colours are stored encoded and blended so, as in SVG viewers.
pub const COLOUR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
pub const MULTISAMPLES: u32 = 4;
pub const MOST_LAMPS: usize = 8;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct FrameData {
    pub clip: Mat4,
    pub eye: Vec4,
    pub albedo: Vec4,
    pub cut: Vec4,
    pub lamps: [Vec4; MOST_LAMPS],
    pub pixel: f32,
    pub ambient: f32,
    pub wrap: f32,
    pub shading: f32,
    pub wireframe: f32,
    pub live: f32,
    pub inside: f32,
    pub padding: f32,
    pub volume: Vec4,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable, Serialize, Deserialize)]
pub struct LayerData {
    pub curve: Vec4,
    pub gamma: f32,
    pub thinned: f32,
    pub textured: f32,
    pub padding: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct ModelVertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// Where it is opaque, it takes the place of the model's colour.
    pub tint: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct InkVertex {
    pub position: Vec3,
    pub spread: Vec3,
    pub size: Vec2,
    pub colour: [u8; 4],
    pub exposure: [i8; 4],
    pub rank: f32,
    pub flags: u32,
}

pub const TWO_SIDED: u32 = 1;
pub const SHOWN: u32 = 2;

pub struct Pipelines {
    pub frame_layout: wgpu::BindGroupLayout,
    pub layer_layout: wgpu::BindGroupLayout,
    pub bare: wgpu::RenderPipeline,
    pub model: wgpu::RenderPipeline,
    pub ink: wgpu::RenderPipeline,
}

/// The layout of a uniform buffer, a texture and its sampler.
fn layout(gpu: &Gpu, view_dimension: wgpu::TextureViewDimension) -> wgpu::BindGroupLayout {
    let kinds = [
        wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        },
        wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension,
            multisampled: false,
        },
        wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
    ];
    let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
        ty,
        count: None,
    };
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &(0..).zip(kinds).map(entry).collect::<Vec<_>>(),
    })
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let module = gpu.shader(include_str!("../../shaders/picture.wgsl"));
        let (frame_layout, layer_layout) =
            (layout(gpu, wgpu::TextureViewDimension::D3), layout(gpu, wgpu::TextureViewDimension::D2));
        let pipeline =
            |[vertex, fragment]: [&str; 2], stride: usize, attributes: &[wgpu::VertexAttribute], is_ink: bool| {
                let groups = [Some(&frame_layout), Some(&layer_layout)];
                let bind_group_layouts = &groups[..if is_ink { 2 } else { 1 }];
                let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                    bind_group_layouts,
                    ..Default::default()
                });
                let buffer = wgpu::VertexBufferLayout {
                    array_stride: stride as u64,
                    step_mode: wgpu::VertexStepMode::Vertex,
                    attributes,
                };
                let blend = is_ink.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
                gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                    label: Some(fragment),
                    layout: Some(&layout),
                    vertex: wgpu::VertexState {
                        module: &module,
                        entry_point: Some(vertex),
                        compilation_options: Default::default(),
                        buffers: &[Some(buffer)],
                    },
                    fragment: Some(wgpu::FragmentState {
                        module: &module,
                        entry_point: Some(fragment),
                        compilation_options: Default::default(),
                        targets: &[Some(wgpu::ColorTargetState {
                            format: COLOUR,
                            blend,
                            write_mask: wgpu::ColorWrites::ALL,
                        })],
                    }),
                    primitive: Default::default(),
                    // Ink leaves the depth alone, so marks that overlap cannot fight: the later one wins.
                    depth_stencil: Some(wgpu::DepthStencilState {
                        format: DEPTH,
                        depth_write_enabled: Some(!is_ink),
                        depth_compare: Some(wgpu::CompareFunction::LessEqual),
                        stencil: Default::default(),
                        bias: Default::default(),
                    }),
                    multisample: wgpu::MultisampleState { count: MULTISAMPLES, ..Default::default() },
                    multiview_mask: None,
                    cache: None,
                })
            };
        let model = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Unorm8x4];
        let ink = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Unorm8x4, 4 => Snorm8x4, 5 => Float32, 6 => Uint32];
        Self {
            bare: pipeline(["model_vertex", "bare_fragment"], size_of::<ModelVertex>(), &model, false),
            model: pipeline(["model_vertex", "model_fragment"], size_of::<ModelVertex>(), &model, false),
            ink: pipeline(["ink_vertex", "ink_fragment"], size_of::<InkVertex>(), &ink, true),
            frame_layout,
            layer_layout,
        }
    }
}

//! A subject as the buffers and textures that a device draws. Making them needs no device, so any thread may do it.

use glam::{IVec3, Vec2, Vec4};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::look::{self, LayerLook, Subject};
use super::pipelines::{self, InkVertex, LayerData, ModelVertex};
use crate::drape::{self, Chunk, DrapedInk, Form, Point};
use crate::field::ToneCurve;
use crate::geom::colour::Colour;
use crate::geom::raster::Raster;
use crate::surface::Surface;

/// The most bytes in one buffer: far below any device's limit, and enough that draw calls are few.
pub const BUFFER_BYTES: usize = 32 << 20;

#[derive(Serialize, Deserialize)]
pub struct Buffers {
    /// Runs of triangles.
    pub model: Vec<Plain<[ModelVertex; 3]>>,
    pub volume: Option<Texture>,
    pub volume_wraps: bool,
    pub layers: Vec<LayerBuffers>,
    pub ink: Vec<InkBuffers>,
}

#[derive(Serialize, Deserialize)]
pub struct Texture {
    pub size: IVec3,
    pub texels: Plain<[u8; 4]>,
}

#[derive(Serialize, Deserialize)]
pub struct LayerBuffers {
    pub data: LayerData,
    pub texture: Option<Texture>,
}

#[derive(Serialize, Deserialize)]
pub struct InkBuffers {
    pub layer: usize,
    /// If it has a texture of its own, these take the place of its layer's.
    pub own: Option<LayerBuffers>,
    /// Vertices, and the indices of their triangles.
    pub runs: Vec<(Plain<InkVertex>, Plain<u32>)>,
}

/// Values that are serialised in one piece, as the bytes that they are.
pub struct Plain<T>(pub Vec<T>);

impl<T: bytemuck::Pod> Serialize for Plain<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(bytemuck::cast_slice(&self.0))
    }
}

impl<'de, T: bytemuck::Pod> Deserialize<'de> for Plain<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&[u8]>::deserialize(deserializer).map(|bytes| Self(bytemuck::pod_collect_to_vec(bytes)))
    }
}

impl Buffers {
    /// No buffer has more than `most_bytes`.
    pub fn of(subject: Subject, most_bytes: usize) -> Self {
        let surface = subject.surface;
        let corners = |face: usize| {
            let tint = surface.tint(face).map_or([0; 4], |tint| Colour::from_unit(look::lifted(tint)).0);
            let (corners, normals) = (surface.faces[face].corners, surface.shading_normals(face));
            [0, 1, 2].map(|k| ModelVertex { position: corners[k], normal: normals[k], tint })
        };
        let (count, run) = (surface.faces.len(), most_bytes / size_of::<[ModelVertex; 3]>());
        let model = (0..count).step_by(run).map(|first| Plain((first..count.min(first + run)).map(corners).collect()));
        let layer = |layer: &LayerLook| {
            LayerBuffers::of(layer.thinned, layer.photo.map(|photo| photo.map(|texel| Colour::from_unit(texel).0)))
        };
        Self {
            model: model.collect(),
            volume: subject.volume.map(|volume| Texture { size: volume.size, texels: Plain(volume.voxels.clone()) }),
            volume_wraps: subject.volume.is_some_and(|volume| volume.wraps),
            layers: subject.layers.iter().map(layer).collect(),
            ink: InkBuffers::all_of(surface, subject.ink, most_bytes),
        }
    }
}

impl LayerBuffers {
    fn of(thinned: Option<ToneCurve>, texture: Option<Raster<[u8; 4]>>) -> Self {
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
        Self {
            data,
            texture: texture.map(|texture| Texture { size: texture.size.extend(1), texels: Plain(texture.values) }),
        }
    }
}

impl InkBuffers {
    /// One for each chunk of `ink`.
    pub fn all_of(surface: &Surface, ink: &DrapedInk, most_bytes: usize) -> Vec<Self> {
        ink.par_iter().map(|chunk| Self::of(surface, chunk, most_bytes)).collect()
    }

    fn of(surface: &Surface, chunk: &Chunk, most_bytes: usize) -> Self {
        let (unwrapped, atlas) =
            chunk.painter.as_ref().map(|painter| drape::unwrapped(surface, painter, chunk.layer)).unzip();
        let (vertices, triangles) = ink_vertices(surface, unwrapped.as_ref().unwrap_or(chunk));
        let of_run = |triangles: &[[u32; 3]]| {
            let points = triangles.as_flattened();
            let (first, last) =
                points.iter().fold((u32::MAX, 0), |(first, last), &point| (first.min(point), last.max(point)));
            let indices = points.iter().map(|point| point - first).collect();
            (Plain(vertices[first as usize..=last as usize].to_vec()), Plain(indices))
        };
        Self {
            layer: chunk.layer,
            own: atlas.map(|atlas| LayerBuffers::of(None, Some(atlas))),
            runs: triangles.chunks(most_bytes / (3 * size_of::<InkVertex>())).map(of_run).collect(),
        }
    }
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

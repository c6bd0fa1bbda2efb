//! glTF and GLB: the triangles of the default scene, with node transforms applied.

use std::path::{Component, Path};
use std::sync::Arc;

use base64::Engine;
use glam::{DMat4, DVec3, Mat4, Vec2, Vec3};
use gltf::accessor::{DataType, Dimensions};
use gltf::mesh::{Mode, Semantic};

use super::material::{Material, Texture};
use super::soup::{Beside, Soup, too_many_triangles};
use crate::error::{Fault, Parsed, quoted};
use crate::geom::colour::Colour;
use crate::{decode, limits};

const COMPRESSED: [&str; 3] = ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"];

pub fn read(bytes: &[u8], beside: Beside) -> Parsed<Soup> {
    let (json, blob) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let root: gltf::json::Root = serde_json::from_str(&decode::text(json)).map_err(|error| Fault {
        line: blob.is_none().then(|| error.line()),
        cause: format!("is not valid glTF 2: {error}"),
    })?;
    let document = validated(root)?;
    let buffers = document.buffers().map(|buffer| load(&buffer, blob, beside)).collect::<Parsed<Vec<_>>>()?;
    let mut soup = Soup { materials: materials(&document, &buffers, beside), ..Default::default() };
    let scene = document.default_scene().or_else(|| document.scenes().next());
    let mut pending: Vec<_> =
        scene.iter().flat_map(|scene| scene.nodes()).map(|node| (node, DMat4::IDENTITY)).collect();
    let mut seen = vec![false; document.nodes().len()];
    while let Some((node, outer)) = pending.pop() {
        if std::mem::replace(&mut seen[node.index()], true) {
            return Err(Fault::new(format!("node {} is its own ancestor or has two parents", node.index())));
        }
        let map = outer * Mat4::from_cols_array_2d(&node.transform().matrix()).as_dmat4();
        if let Some(mesh) = node.mesh() {
            for primitive in mesh.primitives() {
                soup.labels.push(
                    [node.name(), mesh.name(), primitive.material().name()]
                        .into_iter()
                        .flatten()
                        .map(str::to_owned)
                        .collect(),
                );
                soup.label_materials.push(primitive.material().index());
                add(&mut soup, &primitive, map, &buffers)?;
            }
        }
        pending.extend(node.children().map(|child| (child, map)));
    }
    Ok(soup)
}

/// The JSON and binary chunks of a GLB file.
fn chunks(bytes: &[u8]) -> Parsed<(&[u8], Option<&[u8]>)> {
    let chunk =
        |start: usize| bytes.get(start + 8..)?.get(..u32::from_le_bytes(*bytes.get(start..)?.first_chunk()?) as usize);
    let json = chunk(12).ok_or_else(|| Fault::new("is cut short inside its JSON chunk"))?;
    Ok((json, Some(chunk(20 + json.len()).unwrap_or_default())))
}

fn validated(mut root: gltf::json::Root) -> Parsed<gltf::Document> {
    if let Some(name) = root.extensions_required.iter().find(|name| COMPRESSED.contains(&name.as_str())) {
        return Err(Fault::new(format!("is compressed with {name}; export it again without compression")));
    }
    // Other extensions concern appearance, which is not read.
    root.extensions_required.clear();
    let attributes =
        root.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|primitive| primitive.attributes.values());
    if let Some(stray) = attributes.map(|index| index.value()).find(|&index| index >= root.accessors.len()) {
        return Err(Fault::new(format!("a mesh uses accessor {stray}, which does not exist")));
    }
    gltf::Document::from_json(root).map_err(|error| Fault::new(format!("is not valid glTF 2: {error}")))
}

fn load(buffer: &gltf::Buffer, blob: Option<&[u8]>, beside: Beside) -> Parsed<Vec<u8>> {
    let gltf::buffer::Source::Uri(uri) = buffer.source() else { return Ok(blob.unwrap_or_default().to_vec()) };
    fetch(uri, beside).map_err(|cause| Fault::new(format!("its buffer {cause}")))
}

/// The bytes that `uri` holds or names.
fn fetch(uri: &str, beside: Beside) -> Result<Vec<u8>, String> {
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
        return base64::prelude::BASE64_STANDARD.decode(data).map_err(|error| format!("is not base 64: {error}"));
    }
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    if !Path::new(&*name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
        return Err(format!("{} is outside the model's folder", quoted(uri)));
    }
    beside(Path::new(&*name)).map_err(|error| error.to_string())
}

/// glTF's colours are linear.
fn encoded(linear: Vec3) -> Colour {
    Colour::from_unit(linear.max(Vec3::ZERO).powf(1.0 / 2.2).extend(1.0))
}

/// The base colour of each material.
fn materials(document: &gltf::Document, buffers: &[Vec<u8>], beside: Beside) -> Vec<Material> {
    let root = document.as_json();
    let bytes = |image: &gltf::json::Image| match (
        image.buffer_view.and_then(|view| document.views().nth(view.value())),
        &image.uri,
    ) {
        (Some(view), _) => buffers[view.buffer().index()]
            .get(view.offset()..view.offset().saturating_add(view.length()))
            .map(<[u8]>::to_vec)
            .ok_or_else(|| "reaches past the end of its buffer".to_owned()),
        (None, uri) => fetch(uri.as_deref().unwrap_or_default(), beside),
    };
    let mut textures: Vec<Option<Arc<Texture>>> = vec![None; root.images.len()];
    let material = |material: &gltf::json::Material| {
        let metal = &material.pbr_metallic_roughness;
        let image = metal.base_color_texture.as_ref().and_then(|info| Some(root.get(info.index)?.source.value()));
        let texture = image.filter(|&image| image < textures.len()).map(|image| {
            let name = format!("image {image}");
            let read = || bytes(&root.images[image]).map_err(|cause| crate::Error::file(&name, cause));
            textures[image].get_or_insert_with(|| Texture::new(&name, read())).clone()
        });
        Material { colour: encoded(Vec3::from_slice(&metal.base_color_factor.0)), texture, ..Default::default() }
    };
    root.materials.iter().map(material).collect()
}

/// The first `N` components of each item of an accessor, checked against its buffer.
fn values<const N: usize>(accessor: &gltf::Accessor, buffers: &[Vec<u8>]) -> Parsed<Vec<[f64; N]>> {
    let wrong = |cause: &str| Fault::new(format!("accessor {} {cause}", accessor.index()));
    let (size, count) = (accessor.data_type().size(), accessor.count());
    if accessor.dimensions().multiplicity() < N
        || matches!(accessor.dimensions(), Dimensions::Mat2 | Dimensions::Mat3 | Dimensions::Mat4)
    {
        return Err(wrong("has the wrong type"));
    }
    let view =
        accessor.view().filter(|_| accessor.sparse().is_none()).ok_or_else(|| wrong("is sparse; export it in full"))?;
    let data =
        buffers[view.buffer().index()].get(view.offset().saturating_add(accessor.offset())..).unwrap_or_default();
    let stride = view.stride().unwrap_or(accessor.size());
    if count > 0 && (count - 1).saturating_mul(stride).saturating_add(N * size) > data.len() {
        return Err(wrong("reaches past the end of its buffer"));
    }
    let component = |at: usize| {
        let word = |k: usize| data[at + k];
        let (value, full) = match accessor.data_type() {
            DataType::I8 => (f64::from(word(0) as i8), 127.0),
            DataType::U8 => (f64::from(word(0)), 255.0),
            DataType::I16 => (f64::from(i16::from_le_bytes([0, 1].map(word))), 32_767.0),
            DataType::U16 => (f64::from(u16::from_le_bytes([0, 1].map(word))), 65_535.0),
            DataType::U32 => (f64::from(u32::from_le_bytes([0, 1, 2, 3].map(word))), 1.0),
            DataType::F32 => (f64::from(f32::from_le_bytes([0, 1, 2, 3].map(word))), 1.0),
        };
        if accessor.normalized() { value / full } else { value }
    };
    Ok((0..count).map(|item| std::array::from_fn(|k| component(item * stride + k * size))).collect())
}

fn add(soup: &mut Soup, primitive: &gltf::Primitive, map: DMat4, buffers: &[Vec<u8>]) -> Parsed<()> {
    let Some(positions) = primitive.get(&Semantic::Positions) else { return Ok(()) };
    let (first, positions) = (soup.positions.len(), values::<3>(&positions, buffers)?);
    if first + positions.len() > 3 * limits::TRIANGLES {
        return Err(too_many_triangles());
    }
    soup.positions.extend(positions.iter().map(|&xyz| map.transform_point3(DVec3::from_array(xyz))));
    if let Some(uvs) = primitive.get(&Semantic::TexCoords(0)) {
        soup.uvs.resize(first, Vec2::ZERO);
        soup.uvs.extend(values(&uvs, buffers)?.into_iter().map(|[u, v]| Vec2::new(u as f32, 1.0 - v as f32)));
    }
    if let Some(colours) = primitive.get(&Semantic::Colors(0)) {
        soup.colours.resize(first, Colour::WHITE);
        soup.colours
            .extend(values(&colours, buffers)?.into_iter().map(|linear| encoded(DVec3::from_array(linear).as_vec3())));
    }
    let indices: Vec<usize> = match primitive.indices() {
        Some(indices) => values(&indices, buffers)?.into_iter().map(|[index]| index as usize).collect(),
        None => (0..positions.len()).collect(),
    };
    let triangles: Vec<[usize; 3]> = match primitive.mode() {
        Mode::Triangles => indices.as_chunks().0.to_vec(),
        Mode::TriangleStrip => {
            indices.windows(3).enumerate().map(|(k, three)| [three[k % 2], three[1 - k % 2], three[2]]).collect()
        }
        Mode::TriangleFan => indices.windows(2).skip(1).map(|two| [indices[0], two[0], two[1]]).collect(),
        _ => Vec::new(),
    };
    let (label, mirrored) = (soup.labels.len() as u32 - 1, map.determinant() < 0.0);
    let number = |index: usize| u32::try_from(first.saturating_add(index)).unwrap_or(u32::MAX);
    let first_triangle = soup.triangles.len();
    triangles
        .into_iter()
        .try_for_each(|[a, b, c]| soup.polygon(&if mirrored { [a, c, b] } else { [a, b, c] }.map(number), label))?;
    // A model can be drawn without its normals, so bad ones are passed over.
    if let Some(Ok(normals)) = primitive.get(&Semantic::Normals).map(|normals| values::<3>(&normals, buffers)) {
        let turn = glam::DMat3::from_mat4(map).inverse().transpose();
        soup.give_normals(first_triangle, |vertex| Some(turn * DVec3::from_array(*normals.get(vertex - first)?)));
    }
    Ok(())
}

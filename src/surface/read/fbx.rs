//! FBX, binary and text, through ufbx: every visible mesh in its stored pose, in metres.

use std::path::Path;

use glam::{Affine2, DAffine3, DVec3, Vec2, Vec3};

use super::beside::Beside;
use super::material::{Material, Texture, Wrap};
use super::smoothing::Smoothing;
use super::soup::{Soup, UNPLAYED, colour};
use crate::error::{Fault, Parsed};
use crate::geom::colour::Colour;
use crate::{decode, limits};

fn load(bytes: &[u8], ignore_geometry: bool) -> Parsed<ufbx::SceneRoot> {
    /// Deflated arrays grow by far less than this; and a small file needs some bytes whatever it holds.
    const GROWTH: usize = 256;
    const LEAST: usize = 64 << 20;
    let allocator =
        || ufbx::AllocatorOpts { memory_limit: bytes.len().saturating_mul(GROWTH).max(LEAST), ..Default::default() };
    let options = ufbx::LoadOpts {
        temp_allocator: allocator(),
        result_allocator: allocator(),
        file_format: ufbx::FileFormat::Fbx,
        ignore_geometry,
        ignore_animation: true,
        evaluate_skinning: !ignore_geometry,
        use_blender_pbr_material: true,
        ..Default::default()
    };
    let text = (!bytes.starts_with(b"Kaydara")).then(|| decode::text(bytes));
    ufbx::load_memory(text.as_deref().map_or(bytes, str::as_bytes), options)
        .map_err(|error| Fault::new(format!("is not a readable FBX file: {}", error.description.to_lowercase())))
}

fn file_of(texture: &ufbx::Texture) -> &str {
    if texture.relative_filename.is_empty() { &texture.filename } else { &texture.relative_filename }
}

/// The pictures that it names.
pub fn references(bytes: &[u8]) -> Vec<String> {
    load(bytes, true).map_or(Vec::new(), |scene| scene.textures.iter().map(|texture| file_of(texture).into()).collect())
}

pub fn read(bytes: &[u8], beside: Beside) -> Parsed<Soup> {
    let scene = load(bytes, false)?;
    let mut soup = Soup {
        materials: materials(&scene, beside),
        up: up(scene.settings.axes.up),
        millimetres: Some(1000.0),
        ..Default::default()
    };
    for node in &scene.nodes {
        if let Some(mesh) = node.mesh.as_ref().filter(|_| lineage(node).all(|node| node.visible)) {
            add(&mut soup, node, mesh, scene.settings.unit_meters)?;
        }
    }
    if !scene.nurbs_surfaces.is_empty() {
        soup.notes.push("its NURBS surfaces are left out; export them as meshes".into());
    }
    if !scene.anim_curves.is_empty() {
        soup.notes.push(UNPLAYED.into());
    }
    Ok(soup)
}

/// `node`, its parent, and so on.
fn lineage(node: &ufbx::Node) -> impl Iterator<Item = &ufbx::Node> {
    std::iter::successors(Some(node), |node| node.parent.as_deref()).take(limits::NESTING)
}

fn up(axis: ufbx::CoordinateAxis) -> Option<Vec3> {
    use ufbx::CoordinateAxis::*;
    Some(match axis {
        PositiveX => Vec3::X,
        NegativeX => Vec3::NEG_X,
        PositiveY => Vec3::Y,
        NegativeY => Vec3::NEG_Y,
        PositiveZ => Vec3::Z,
        NegativeZ => Vec3::NEG_Z,
        Unknown => return None,
    })
}

fn materials(scene: &ufbx::Scene, beside: Beside) -> Vec<Material> {
    let mut textures = vec![None; scene.textures.len()];
    let material = |material: &ufbx::Ref<ufbx::Material>| {
        let base = &material.pbr.base_color;
        let Some(texture) = base.texture.as_ref().and_then(|texture| texture.file_textures.iter().next()) else {
            let ufbx::Vec4 { x, y, z, .. } = base.value_vec4;
            return if base.has_value { Material::plain(colour([x, y, z], false)) } else { Material::default() };
        };
        let read = || match texture.content.is_empty() {
            true => Texture::beside(Path::new(""), file_of(texture), beside),
            false => Texture::new(file_of(texture), Ok(texture.content.to_vec())),
        };
        let map = &texture.uv_to_texture;
        Material {
            placing: Affine2::from_cols_array(
                &[map.m00, map.m10, map.m01, map.m11, map.m03, map.m13].map(|x| x as f32),
            ),
            wraps: [texture.wrap_u, texture.wrap_v]
                .map(|wrap| if wrap == ufbx::WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat }),
            ..Material::textured(textures[texture.element.typed_id as usize].get_or_insert_with(read).clone())
        }
    };
    scene.materials.iter().map(material).collect()
}

fn affine(m: &ufbx::Matrix) -> DAffine3 {
    DAffine3::from_cols_array(&[m.m00, m.m10, m.m20, m.m01, m.m11, m.m21, m.m02, m.m12, m.m22, m.m03, m.m13, m.m23])
}

fn vector(vector: ufbx::Vec3) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

/// Adds a vertex for each corner, as FBX has its colours and texture coordinates.
fn add(soup: &mut Soup, node: &ufbx::Node, mesh: &ufbx::Mesh, metres: f64) -> Parsed<()> {
    if !mesh.skinned_position.exists {
        return Ok(());
    }
    soup.check_room(mesh.num_indices, mesh.num_triangles)?;
    let placing = affine(&node.geometry_to_world);
    let map = if mesh.skinned_is_local { placing } else { DAffine3::IDENTITY };
    let (first, corners, turn) = (soup.positions.len(), 0..mesh.num_indices, map.matrix3.inverse().transpose());
    soup.positions.extend(corners.clone().map(|k| map.transform_point3(vector(mesh.skinned_position[k])) * metres));
    if mesh.vertex_uv.exists {
        soup.uvs.resize(first, Vec2::ZERO);
        soup.uvs.extend(corners.clone().map(|k| mesh.vertex_uv[k]).map(|uv| Vec2::new(uv.x as f32, uv.y as f32)));
    }
    if mesh.vertex_color.exists {
        soup.colours.resize(first, Colour::WHITE);
        soup.colours.extend(corners.map(|k| mesh.vertex_color[k]).map(|rgb| colour([rgb.x, rgb.y, rgb.z], false)));
    }

    let names = || lineage(node).take(limits::NAMES).map(|node| &*node.element.name).chain([&*mesh.element.name]);
    let mut labels = vec![None; node.materials.len() + 1];
    for (number, face) in mesh.faces.iter().enumerate() {
        let slot = mesh.face_material.get(number).map_or(0, |&slot| slot as usize).min(node.materials.len());
        let material = node.materials.get(slot).map(|material| &material.element);
        let label = *labels[slot].get_or_insert_with(|| {
            soup.label(
                names().chain(material.map(|material| &*material.name)),
                material.map(|material| material.typed_id as usize),
            )
        });
        let mut corners: Vec<u32> = (0..face.num_indices).map(|k| first as u32 + face.index_begin + k).collect();
        if placing.matrix3.determinant() < 0.0 {
            corners.reverse();
        }
        let normal = |corner: u32| match mesh.vertex_normal.exists && mesh.skinned_normal.exists {
            true => Smoothing::along(turn * vector(mesh.skinned_normal[corner as usize - first])),
            false => Smoothing::Unsaid,
        };
        soup.polygon_with(&corners, label, |k| (corners[k], normal(corners[k])))?;
    }
    soup.repeats_vertices = true;
    Ok(())
}

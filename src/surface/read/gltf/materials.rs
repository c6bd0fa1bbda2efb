//! The base colour of each material, and the texture coordinates that it uses.

use std::sync::Arc;

use glam::{Affine2, Mat2, Vec2, Vec3};

use super::data::Data;
use super::document::{self, Base, Document};
use crate::error::Error;
use crate::geom::colour::Colour;
use crate::geom::maths::{self, Real};
use crate::surface::read::material::{Material, Texture};

/// glTF's colours are linear.
pub fn encoded(linear: Vec3) -> Colour {
    Colour::from_unit(linear.max(Vec3::ZERO).map(|channel| channel.power(1.0 / 2.2)).extend(1.0))
}

fn base(material: &document::Material) -> &Base {
    material.extensions.glossy.as_ref().unwrap_or(&material.pbr_metallic_roughness)
}

/// Which set of texture coordinates `material` uses, and the map from those to its textures. Compressors store
/// coordinates in a corner and leave it to this map to spread them.
pub fn uv_set(material: Option<&document::Material>) -> (usize, Affine2) {
    let used = material.and_then(|material| {
        let Base { base_color_texture: colour, metallic_roughness_texture: metal, .. } = base(material);
        let others = [&material.normal_texture, &material.emissive_texture, &material.occlusion_texture];
        [colour, metal].into_iter().chain(others).find_map(Option::as_ref)
    });
    let Some(used) = used else { return (0, Affine2::IDENTITY) };
    let transform = &used.extensions.transform;
    let (right, scale) = (maths::direction(-transform.rotation), Vec2::from(transform.scale.unwrap_or([1.0; 2])));
    let linear = Mat2::from_cols(right * scale.x, right.perp() * scale.y);
    (transform.tex_coord.unwrap_or(used.tex_coord), Affine2::from_mat2_translation(linear, transform.offset.into()))
}

/// The image of a texture: its own, or else that of an extension for another format.
fn image_of(document: &Document, texture: usize) -> Option<usize> {
    let texture = document.textures.get(texture)?;
    let other = || texture.extensions.values().find_map(|extension| Some(extension["source"].as_u64()? as usize));
    texture.source.or_else(other).filter(|&image| image < document.images.len())
}

pub fn read(data: &Data) -> Vec<Material> {
    let document = data.document;
    let load = |image: usize| {
        let (name, resource) = (format!("image {image}"), &document.images[image]);
        let bytes = match resource.buffer_view {
            Some(view) => data.view(view).map(<[u8]>::to_vec).map_err(|fault| fault.cause),
            None => data.fetch(resource.uri.as_deref().unwrap_or_default()),
        };
        Texture::new(&name, bytes.map_err(|cause| Error::file(&name, cause)))
    };
    let mut textures: Vec<Option<Arc<Texture>>> = vec![None; document.images.len()];
    let material = |base: &Base| {
        let image = base.base_color_texture.as_ref().and_then(|used| image_of(document, used.index));
        let texture = image.map(|image| textures[image].get_or_insert_with(|| load(image)).clone());
        Material {
            texture,
            ..Material::plain(encoded(base.base_color_factor.first_chunk().copied().map_or(Vec3::ONE, Vec3::from)))
        }
    };
    document.materials.iter().map(base).map(material).collect()
}

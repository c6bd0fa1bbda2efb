//! The base colour of each material, and the texture coordinates that it uses.

use std::sync::Arc;

use glam::{Affine2, Mat2, Vec2, Vec3};

use super::data::Data;
use super::document::{self, Base, Document};
use crate::error::Error;
use crate::geom::colour::Colour;
use crate::geom::maths;
use crate::surface::read::material::{Mask, Material, Texture, Wrap};

/// The numbers of a sampler's ways of wrapping, other than the usual.
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;
/// Where a material gives no cutoff, or blends, there is none of it where it is less opaque than this.
const USUAL_CUTOFF: f32 = 0.5;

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
            None => data.picture(resource.uri.as_deref().unwrap_or_default()),
        };
        Texture::new(&name, bytes.map_err(|cause| Error::file(&name, cause)))
    };
    let mut textures: Vec<Option<Arc<Texture>>> = vec![None; document.images.len()];
    let material = |material: &document::Material| {
        let (base, used) = (base(material), base(material).base_color_texture.as_ref());
        let image = used.and_then(|used| image_of(document, used.index));
        let texture = image.map(|image| textures[image].get_or_insert_with(|| load(image)).clone());
        let alpha = base.base_color_factor.get(3).copied().unwrap_or(1.0);
        let (opacity, cutoff) = match material.alpha_mode.as_str() {
            "BLEND" => (alpha, Some(USUAL_CUTOFF)),
            "MASK" => (1.0, Some(material.alpha_cutoff.unwrap_or(USUAL_CUTOFF) / alpha.max(f32::EPSILON))),
            _ => (1.0, None),
        };
        Material {
            mask: texture.clone().zip(cutoff).map(|(texture, cutoff)| Mask { texture, cutoff, may_be_grey: false }),
            texture,
            wraps: used.and_then(|used| wraps(document, used.index)).unwrap_or_default(),
            opacity: opacity * (1.0 - material.extensions.transmission.transmission_factor),
            ..Material::plain(Colour::from_linear(
                base.base_color_factor.first_chunk().map_or(Vec3::ONE, |&rgb| rgb.into()),
            ))
        }
    };
    document.materials.iter().map(material).collect()
}

fn wraps(document: &Document, texture: usize) -> Option<[Wrap; 2]> {
    let sampler = document.samplers.get(document.textures.get(texture)?.sampler?)?;
    Some([sampler.wrap_s, sampler.wrap_t].map(|number| match number {
        CLAMP_TO_EDGE => Wrap::Clamp,
        MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    }))
}

//! The parts of a glTF document that a drawing needs. Whatever else it holds is not looked at, so cannot be refused.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::error::{Fault, Parsed};

/// Accessors, or Draco's attributes, by their meaning.
pub type Attributes = BTreeMap<String, usize>;

/// Item `index` of a list of things of this `kind`.
pub fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Parsed<&'a T> {
    list.get(index).ok_or_else(|| Fault::new(format!("refers to {kind} {index}, which does not exist")))
}

/// Declares structures in which any key may be missing.
macro_rules! lenient {
    ($($(#[$about:meta])* struct $name:ident { $($(#[$more:meta])* $field:ident: $kind:ty),* $(,)? })*) => {
        $(
            $(#[$about])*
            #[derive(Default, Deserialize)]
            #[serde(default, rename_all = "camelCase")]
            pub struct $name { $($(#[$more])* pub $field: $kind),* }
        )*
    };
}

lenient! {
    struct Document {
        extensions_required: Vec<String>,
        scene: usize,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        skins: Vec<Skin>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<View>,
        buffers: Vec<Resource>,
        images: Vec<Resource>,
        textures: Vec<Texture>,
        samplers: Vec<Sampler>,
        materials: Vec<Material>,
        animations: Vec<serde::de::IgnoredAny>,
    }

    struct Scene { nodes: Vec<usize> }

    struct Node {
        name: Option<String>,
        children: Vec<usize>,
        mesh: Option<usize>,
        skin: Option<usize>,
        matrix: Option<[f64; 16]>,
        translation: [f64; 3],
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        weights: Option<Vec<f64>>,
        extensions: NodeExtensions,
    }

    struct NodeExtensions {
        #[serde(rename = "KHR_node_visibility")]
        visibility: Visibility,
        #[serde(rename = "EXT_mesh_gpu_instancing")]
        instancing: Instancing,
    }

    struct Visibility { visible: Option<bool> }

    struct Instancing { attributes: Attributes }

    struct Mesh { name: Option<String>, primitives: Vec<Primitive>, weights: Vec<f64> }

    struct Primitive {
        attributes: Attributes,
        indices: Option<usize>,
        mode: Option<u32>,
        material: Option<usize>,
        targets: Vec<Attributes>,
        extensions: PrimitiveExtensions,
    }

    struct PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")]
        draco: Option<Draco>,
    }

    struct Draco { buffer_view: usize, attributes: Attributes }

    struct Skin { joints: Vec<usize>, inverse_bind_matrices: Option<usize> }

    /// The indices and the values of a sparse accessor are accessors too, with fewer keys.
    struct Accessor {
        buffer_view: Option<usize>,
        byte_offset: usize,
        component_type: u32,
        normalized: bool,
        count: usize,
        #[serde(rename = "type")]
        shape: String,
        sparse: Option<Box<Sparse>>,
    }

    struct Sparse { count: usize, indices: Accessor, values: Accessor }

    struct View {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        extensions: ViewExtensions,
    }

    struct ViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")]
        meshopt: Option<Meshopt>,
    }

    struct Meshopt {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        count: usize,
        mode: String,
        filter: String,
    }

    /// A buffer or an image.
    struct Resource { uri: Option<String>, buffer_view: Option<usize> }

    struct Texture { source: Option<usize>, sampler: Option<usize>, extensions: BTreeMap<String, serde_json::Value> }

    struct Sampler { wrap_s: u32, wrap_t: u32 }

    struct Material {
        name: Option<String>,
        alpha_mode: String,
        alpha_cutoff: Option<f32>,
        pbr_metallic_roughness: Base,
        normal_texture: Option<TextureUse>,
        occlusion_texture: Option<TextureUse>,
        emissive_texture: Option<TextureUse>,
        extensions: MaterialExtensions,
    }

    struct MaterialExtensions {
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
        glossy: Option<Base>,
        #[serde(rename = "KHR_materials_transmission")]
        transmission: Transmission,
    }

    struct Transmission { transmission_factor: f32 }

    struct Base {
        #[serde(alias = "diffuseFactor")]
        base_color_factor: Vec<f32>,
        #[serde(alias = "diffuseTexture")]
        base_color_texture: Option<TextureUse>,
        metallic_roughness_texture: Option<TextureUse>,
    }

    struct TextureUse { index: usize, tex_coord: usize, extensions: TextureUseExtensions }

    struct TextureUseExtensions {
        #[serde(rename = "KHR_texture_transform")]
        transform: Transform,
    }

    struct Transform { offset: [f32; 2], rotation: f32, scale: Option<[f32; 2]>, tex_coord: Option<usize> }
}

//! Binary glTF. Its materials are unlit, but for a relief's.

use std::io::{self, Write};

use glam::{DMat3, DMat4, Vec2, Vec3, Vec4};
use serde_json::{Value, json};

use super::assembly::{Assembly, Geometry, Object};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;

#[derive(Default)]
struct Document {
    data: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Document {
    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let mut view = json!({"buffer": 0, "byteOffset": self.data.len(), "byteLength": bytes.len()});
        target.into_iter().for_each(|target| view["target"] = target.into());
        self.views.push(view);
        self.data.extend_from_slice(bytes);
        self.data.resize(self.data.len().next_multiple_of(4), 0);
        self.views.len() - 1
    }

    fn accessor<T: bytemuck::Pod>(&mut self, items: &[T], kind: &str) -> usize {
        let (component, target) =
            if kind == "SCALAR" { (UNSIGNED_INT, ELEMENT_ARRAY_BUFFER) } else { (FLOAT, ARRAY_BUFFER) };
        let view = self.view(bytemuck::cast_slice(items), Some(target));
        self.accessors
            .push(json!({"bufferView": view, "componentType": component, "count": items.len(), "type": kind}));
        self.accessors.len() - 1
    }

    /// One primitive of all the parts of an object, with positions shifted by `shift` and scaled by `unit`.
    fn primitive(
        &mut self,
        parts: impl Iterator<Item = Geometry>,
        place: impl Fn(Vec3) -> Vec3,
        material: usize,
    ) -> Value {
        let (mut positions, mut uvs, mut indices, mut mode) = (Vec::new(), Vec::new(), Vec::new(), TRIANGLES);
        let mut frames: (Vec<Vec3>, Vec<Vec4>) = Default::default();
        for mesh in parts {
            frames.extend(mesh.frames.as_flattened().iter().copied());
            let first = positions.len() as u32;
            if mesh.uvs.is_empty() {
                positions.extend(mesh.positions.iter().map(|&position| place(position)));
                indices.extend(
                    mesh.triangles.as_flattened().iter().chain(mesh.segments.as_flattened()).map(|index| first + index),
                );
            } else {
                // glTF has one index for all attributes, so textured corners are not shared.
                positions
                    .extend(mesh.triangles.as_flattened().iter().map(|&corner| place(mesh.positions[corner as usize])));
                uvs.extend(mesh.uvs.as_flattened().iter().map(|uv| Vec2::new(uv.x, 1.0 - uv.y)));
                indices.extend(first..positions.len() as u32);
            }
            mode = if mesh.segments.is_empty() { mode } else { LINES };
        }
        let position = self.accessor(&positions, "VEC3");
        self.accessors[position]["min"] = json!(positions.iter().copied().fold(Vec3::MAX, Vec3::min).as_dvec3());
        self.accessors[position]["max"] = json!(positions.iter().copied().fold(Vec3::MIN, Vec3::max).as_dvec3());
        let mut primitive = json!({"attributes": {"POSITION": position}, "indices": self.accessor(&indices, "SCALAR"), "mode": mode, "material": material});
        if !uvs.is_empty() {
            primitive["attributes"]["TEXCOORD_0"] = self.accessor(&uvs, "VEC2").into();
        }
        if !frames.0.is_empty() {
            primitive["attributes"]["NORMAL"] = self.accessor(&frames.0, "VEC3").into();
            primitive["attributes"]["TANGENT"] = self.accessor(&frames.1, "VEC4").into();
        }
        primitive
    }
}

fn material(assembly: &Assembly, object: &Object) -> Value {
    let factor = object.colour.linear().extend(object.colour.alpha()).min(Vec4::ONE);
    let mut material = json!({
    "name": object.name,
    "pbrMetallicRoughness": {"baseColorFactor": factor, "metallicFactor": 0, "roughnessFactor": 1},
    "doubleSided": true,
    });
    if !assembly.is_lit() {
        material["extensions"] = json!({"KHR_materials_unlit": {}});
    }
    if assembly.normal_map.is_some() {
        /// A little gloss shows a relief better than none.
        const ROUGHNESS: f64 = 0.6;
        material["normalTexture"] = json!({"index": assembly.textures.len()});
        material["pbrMetallicRoughness"]["roughnessFactor"] = ROUGHNESS.into();
    }
    object
        .texture
        .into_iter()
        .for_each(|index| material["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": index}));
    if object.colour.0[3] < 255
        || object.texture.is_some_and(|index| assembly.textures[index].pixels().any(|pixel| pixel[3] < 255))
    {
        material["alphaMode"] = "BLEND".into();
    }
    material
}

/// `placing` turns the model so that y is up, and scales it to metres.
pub fn write(assembly: &Assembly, placing: DMat3, out: &mut dyn Write) -> io::Result<()> {
    assembly.check_range("GLB")?;
    let (surface, mut document) = (&assembly.surface, Document::default());
    // Single precision cannot hold a model far from the origin, so such a one is placed by its nodes.
    let far = surface.origin.length() > 20.0 * surface.unit;
    let translation = if far { surface.origin } else { glam::DVec3::ZERO };
    let (mut nodes, mut meshes) = (Vec::new(), Vec::new());
    for (index, object) in assembly.objects.iter().enumerate() {
        let primitive = document.primitive(
            assembly.batches(object).flatten(),
            |position| (surface.to_model(position) - translation).as_vec3(),
            index,
        );
        meshes.push(json!({"name": object.name, "primitives": [primitive]}));
        nodes.push(if far {
            json!({"name": object.name, "mesh": index, "translation": translation})
        } else {
            json!({"name": object.name, "mesh": index})
        });
    }
    let mut images = Vec::new();
    for texture in assembly.textures.iter().chain(&assembly.normal_map) {
        let mut png = Vec::new();
        crate::render::write_png(texture, None, &mut png)?;
        images.push(json!({"bufferView": document.view(&png, None), "mimeType": "image/png"}));
    }
    let mut root = json!({"asset": {"version": "2.0", "generator": "engrain"}, "scene": 0, "scenes": [{}]});
    if !nodes.is_empty() {
        let mut tops: Value = (0..nodes.len()).collect();
        if placing != DMat3::IDENTITY {
            nodes.push(
                json!({"name": "placing", "matrix": DMat4::from_mat3(placing).to_cols_array(), "children": tops}),
            );
            tops = json!([nodes.len() - 1]);
        }
        root["scenes"][0]["nodes"] = tops;
        if !assembly.is_lit() {
            root["extensionsUsed"] = json!(["KHR_materials_unlit"]);
        }
        root["buffers"] = json!([{"byteLength": document.data.len()}]);
    }
    let materials = assembly.objects.iter().map(|object| material(assembly, object)).collect();
    let textures = (0..images.len()).map(|source| json!({"source": source})).collect();
    let lists = [
        ("nodes", nodes),
        ("meshes", meshes),
        ("materials", materials),
        ("textures", textures),
        ("images", images),
        ("accessors", document.accessors),
        ("bufferViews", document.views),
    ];
    lists.into_iter().filter(|(_, list)| !list.is_empty()).for_each(|(name, list)| root[name] = list.into());
    let mut text = root.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let chunks: Vec<(&[u8; 4], &[u8])> = [(b"JSON", &text[..]), (b"BIN\0", &document.data[..])]
        .into_iter()
        .filter(|(_, bytes)| !bytes.is_empty())
        .collect();
    let total = u32::try_from(12 + chunks.iter().map(|(_, bytes)| 8 + bytes.len()).sum::<usize>())
        .map_err(|_| io::Error::other("a GLB file holds at most 4 GiB; lower --count"))?;
    out.write_all(&[*b"glTF", 2_u32.to_le_bytes(), total.to_le_bytes()].concat())?;
    chunks.into_iter().try_for_each(|(kind, bytes)| {
        out.write_all(&[(bytes.len() as u32).to_le_bytes(), *kind].concat()).and_then(|()| out.write_all(bytes))
    })
}

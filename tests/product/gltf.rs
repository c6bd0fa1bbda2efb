//! glTF as exporters and compressors write it.

use base64::Engine;
use serde_json::{Value, json};

use crate::desk::{CORNERS, Desk, TRIANGLES, ink, mean};

/// A document with one cube, to which things are added.
#[derive(Clone)]
struct File {
    json: Value,
    buffer: Vec<u8>,
}

impl File {
    fn cube() -> Self {
        let json = json!({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "accessors": [], "bufferViews": [],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}]});
        let mut file = Self { json, buffer: Vec::new() };
        file.floats("VEC3", &CORNERS);
        file.accessor(bytemuck::cast_slice(&TRIANGLES), json!({"componentType": 5125, "type": "SCALAR", "count": 36}));
        file
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()});
        self.buffer.extend(bytes);
        self.push("bufferViews", view)
    }

    fn accessor(&mut self, bytes: &[u8], mut accessor: Value) -> usize {
        accessor["bufferView"] = self.view(bytes).into();
        self.push("accessors", accessor)
    }

    fn floats<const N: usize>(&mut self, shape: &str, items: &[[f32; N]]) -> usize {
        self.accessor(
            bytemuck::cast_slice(items.as_flattened()),
            json!({"componentType": 5126, "type": shape, "count": items.len()}),
        )
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// A desk that has it as `a.gltf`.
    fn on_desk(&self) -> Desk {
        let (mut json, desk) = (self.json.clone(), Desk::new());
        let uri = format!("data:;base64,{}", base64::prelude::BASE64_STANDARD.encode(&self.buffer));
        json["buffers"] = json!([{"uri": uri, "byteLength": self.buffer.len()}, {"byteLength": 999}]);
        desk.put("a.gltf", json.to_string());
        desk
    }

    fn measure(&self) -> (u64, f64) {
        self.on_desk().measure("a.gltf")
    }

    fn top_corner(&self) -> [f64; 3] {
        let corner: [f64; 3] = serde_json::from_value(self.on_desk().facts("a.gltf")["bounds"][1].take()).unwrap();
        corner.map(|value| (value * 100.0).round() / 100.0)
    }
}

#[test]
fn what_is_not_needed_is_ignored_and_what_is_not_understood_is_named() {
    let mut file = File::cube();
    file.primitive()["attributes"]["_HEAT"] = 0.into();
    file.json["textures"] = json!([{"extensions": {"EXT_texture_webp": {"source": 0}}}]);
    file.json["animations"] = json!([{"channels": [{"target": {"path": "pointer"}}]}]);
    file.json["extensionsRequired"] = json!(["EXT_texture_webp", "KHR_animation_pointer", "KHR_materials_sheen"]);
    let unplayed = "engrain: a.gltf: its animation is not played; it is drawn in its stored pose\n";
    assert_eq!((file.measure(), file.on_desk().notices("inspect a.gltf")), ((12, 6.0), unplayed.into()));
    file.json["extensionsRequired"] = json!(["ACME_mesh_bending"]);
    assert!(file.on_desk().notices("mesh a.gltf -s stipple --count 20 -o a.json").contains("ACME_mesh_bending"));
}

#[test]
fn instances_are_placed_and_hidden_nodes_are_not() {
    let mut file = File::cube();
    let attributes = json!({"TRANSLATION": file.floats("VEC3", &[[0., 0., 0.], [3., 0., 0.], [6., 0., 0.]]),
        "SCALE": file.floats("VEC3", &[[1.; 3], [1.; 3], [2.; 3]])});
    file.json["nodes"] = json!([{"children": [1, 2], "translation": [0, 5, 0]}, {"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": attributes}}},
        {"children": [3], "extensions": {"KHR_node_visibility": {"visible": false}}}, {"mesh": 0, "translation": [50, 0, 0]}]);
    assert_eq!((file.measure(), file.top_corner()), ((36, 36.0), [8.0, 7.0, 2.0]));
}

#[test]
fn a_skin_places_its_mesh_in_the_stored_pose_whatever_its_node_says() {
    let mut file = File::cube();
    let joints = CORNERS.map(|[_, y, _]| [y as u8, 0, 0, 0]);
    file.primitive()["attributes"]["JOINTS_0"] =
        file.accessor(joints.as_flattened(), json!({"componentType": 5121, "type": "VEC4", "count": 8})).into();
    file.primitive()["attributes"]["WEIGHTS_0"] = file.floats("VEC4", &[[1., 0., 0., 0.]; 8]).into();
    let unbind = glam::Mat4::from_scale(glam::Vec3::splat(100.0)).to_cols_array();
    file.json["skins"] = json!([{"joints": [2, 3], "inverseBindMatrices": file.floats("MAT4", &[unbind; 2])}]);
    file.json["nodes"] = json!([{"scale": [0.01, 0.01, 0.01], "children": [1, 2]}, {"mesh": 0, "skin": 0}, {"children": [3]}, {"translation": [0, 100, 0]}]);
    assert_eq!((file.measure(), file.top_corner()), ((12, 10.0), [1.0, 2.0, 1.0]));
}

#[test]
fn sparse_accessors_and_default_morph_weights_move_vertices() {
    let mut file = File::cube();
    let sparse = json!({"count": 1, "indices": {"bufferView": file.view(&[6]), "componentType": 5121},
        "values": {"bufferView": file.view(bytemuck::cast_slice(&[2_f32; 3]))}});
    let mut moved = file.clone();
    moved.json["accessors"][0]["sparse"] = sparse.clone();
    assert_eq!(moved.top_corner(), [2.0; 3]);

    let target = file.push("accessors", json!({"componentType": 5126, "type": "VEC3", "count": 8, "sparse": sparse}));
    (file.primitive()["targets"], file.json["meshes"][0]["weights"]) = (json!([{"POSITION": target}]), json!([0.25]));
    assert_eq!(file.top_corner(), [1.5; 3]);
    file.json["nodes"][0]["weights"] = json!([1]);
    assert_eq!(file.top_corner(), [3.0; 3]);
}

#[test]
fn meshopt_is_decoded_with_its_filters() {
    let mut file = File::cube();
    let filtered = meshopt::encode_filter_exp(&CORNERS, 16, meshopt::EncodeExpMode::Separate);
    let streams = [
        (
            meshopt::encode_vertex_buffer(&filtered),
            json!({"mode": "ATTRIBUTES", "filter": "EXPONENTIAL", "byteStride": 12, "count": 8}),
        ),
        (
            meshopt::encode_index_buffer(TRIANGLES.as_flattened(), 8),
            json!({"mode": "TRIANGLES", "byteStride": 4, "count": 36}),
        ),
    ];
    for (view, (bytes, mut about)) in streams.into_iter().enumerate() {
        let bytes = bytes.unwrap();
        (about["byteOffset"], about["byteLength"]) = (file.buffer.len().into(), bytes.len().into());
        file.buffer.extend(bytes);
        file.json["bufferViews"][view] =
            json!({"buffer": 1, "byteLength": 144, "extensions": {"EXT_meshopt_compression": about}});
    }
    assert_eq!(file.measure(), (12, 6.0));
    file.json["bufferViews"][1]["extensions"]["EXT_meshopt_compression"]["count"] = 35.into();
    file.on_desk().refuse("inspect a.gltf", 1, &["a.gltf", "buffer view 1", "meshopt"]);
}

#[test]
fn draco_is_decoded() {
    use draco_core::{DataType, EncoderBuffer, GeometryAttributeType, Mesh, MeshEncoder, PointAttribute, PointIndex};
    let (mut mesh, mut positions) = (Mesh::new(), PointAttribute::new());
    positions.init(GeometryAttributeType::Position, 3, DataType::Float32, false, CORNERS.len());
    positions.buffer_mut().write(0, bytemuck::cast_slice(&CORNERS));
    mesh.add_attribute(positions);
    TRIANGLES.iter().for_each(|corners| mesh.add_face(corners.map(PointIndex)));
    let (mut encoder, mut packed) = (MeshEncoder::new(), EncoderBuffer::new());
    encoder.set_mesh(mesh);
    encoder.encode(&draco_core::EncoderOptions::new(), &mut packed).unwrap();

    let mut file = File::cube();
    let view = file.view(packed.data());
    file.primitive()["extensions"] =
        json!({"KHR_draco_mesh_compression": {"bufferView": view, "attributes": {"POSITION": 0}}});
    (0..2).for_each(|accessor| file.json["accessors"][accessor]["bufferView"] = Value::Null);
    assert_eq!(file.measure(), (12, 6.0));
    file.json["bufferViews"][view]["byteLength"] = 20.into();
    file.on_desk().refuse("inspect a.gltf", 1, &["a.gltf", "Draco"]);
}

#[test]
fn a_mesh_answers_to_its_parents_names() {
    let mut file = File::cube();
    file.json["nodes"] = json!([{"name": "Room", "children": [1, 3]}, {"name": "Chair", "children": [2]}, {"mesh": 0}, {"mesh": 0, "translation": [5, 0, 0]}]);
    let marks = file.on_desk().grow("mesh a.gltf -s stipple --count 200 --light none --only Chair");
    assert!(marks.len() > 50 && marks.iter().all(|mark| mark.position.x < 1.01));
}

#[test]
fn a_texture_transform_spreads_a_bake_over_the_whole_texture() {
    let mut file = File::cube();
    file.json["accessors"][1]["count"] = 6.into();
    file.primitive()["attributes"]["TEXCOORD_1"] =
        file.floats("VEC2", &CORNERS.map(|[x, y, _]| [x / 16.0, y / 16.0])).into();
    file.primitive()["material"] = 0.into();
    let transform = json!({"KHR_texture_transform": {"scale": [16, 16], "texCoord": 1}});
    file.json["materials"] =
        json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": transform}}}]);
    let desk = file.on_desk();
    desk.run("mesh a.gltf -s stipple --count 300 --light none --bake b.png --bake-size 128");
    let baked = desk.picture("b.png");
    for (left, top) in [(0, 0), (64, 0), (0, 64), (64, 64)] {
        assert!(mean((0..64 * 64).map(|k| ink(&baked, left + k % 64, top + k / 64))) > 0.03, "{left} {top}");
    }
}

/// The cube with a material, and with texture coordinates that run from -1 to 2 along x.
fn textured(material: Value) -> File {
    let mut file = File::cube();
    file.primitive()["attributes"]["TEXCOORD_0"] =
        file.floats("VEC2", &CORNERS.map(|[x, y, _]| [3.0 * x - 1.0, y])).into();
    (file.primitive()["material"], file.json["materials"]) = (0.into(), json!([material]));
    (file.json["textures"], file.json["images"]) =
        (json!([{"source": 0, "sampler": 0}]), json!([{"uri": "../maps/a.png"}]));
    file
}

#[test]
fn a_sampler_wraps_as_it_says_and_a_texture_may_be_in_a_folder_beside() {
    for (wrap, wanted) in [(10497, "010101"), (33071, "000111"), (33648, "100110")] {
        let mut file = textured(json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}));
        file.json["samplers"] = json!([{"wrapS": wrap}]);
        let desk = file.on_desk();
        ["maps", "models"].iter().for_each(|folder| std::fs::create_dir(desk.path(folder)).unwrap());
        image::RgbImage::from_fn(64, 1, |x, _| if x < 32 { [255, 0, 0] } else { [0, 0, 255] }.into())
            .save(desk.path("maps/a.png"))
            .unwrap();
        desk.put("models/a.gltf", desk.bytes("a.gltf"))
            .run("mesh models/a.gltf -s stipple --count 900 --light none --tinted -o a.json");
        let marks = desk.json("a.json")["elements"].take();
        let is_blue = |band: u8| {
            let is_in_band =
                |mark: &&Value| (6.0 * mark["position"][0].as_f64().unwrap() - f64::from(band) - 0.5).abs() < 0.2;
            if marks.as_array().unwrap().iter().find(is_in_band).unwrap()["colour"] == "#0000ff" { '1' } else { '0' }
        };
        assert_eq!((0..6).map(is_blue).collect::<String>(), wanted);
    }
}

#[test]
fn a_dark_colour_is_exact_a_count_may_have_a_point_and_animation_is_named() {
    let mut file = textured(json!({"pbrMetallicRoughness": {"baseColorFactor": [0.0052, 0.0052, 0.0052, 1]}}));
    (file.json["accessors"][0]["count"], file.json["animations"]) = (8.0.into(), json!([{}]));
    let desk = file.on_desk();
    assert!(desk.notices("mesh a.gltf -s stipple --count 50 --tinted -o a.json").contains("animation is not played"));
    assert_eq!(desk.json("a.json")["elements"][0]["colour"], "#101010");
}

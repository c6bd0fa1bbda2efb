//! glTF and GLB: the visible triangles of the default scene, in their stored pose.

mod data;
mod document;
mod materials;
#[cfg_attr(not(feature = "meshopt"), path = "no_meshopt.rs")]
mod meshopt;
mod primitive;

use glam::{DMat4, DQuat, DVec3, DVec4, Vec3};
use serde_json::Value;

use self::data::Data;
use self::document::{Document, Node, item};
use self::primitive::Geometry;
use super::beside::Beside;
use super::soup::{Soup, UNPLAYED, too_many_parts};
use crate::error::{Fault, Parsed, quoted};
use crate::{decode, limits};

/// The extensions that are applied.
const APPLIED: [&str; 6] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "KHR_draco_mesh_compression",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
];
/// Words in the names of those that change no geometry.
const HARMLESS: [&str; 11] = [
    "_material",
    "_texture",
    "_light",
    "_animation",
    "_audio",
    "_xmp",
    "_technique",
    "_interactivity",
    "_physics",
    "ability",
    "_metadata",
];

pub fn read(bytes: &[u8], beside: Beside) -> Parsed<Soup> {
    let (document, blob) = parse(bytes)?;
    let is_unread =
        |name: &&String| !APPLIED.contains(&name.as_str()) && !HARMLESS.iter().any(|word| name.contains(word));
    let note = |name: &String| {
        format!("it needs the extension {}, which is not read, so its shape may be wrong", quoted(name))
    };
    let notes: Vec<String> = document.extensions_required.iter().filter(is_unread).map(note).collect();
    match scene(&Data::new(&document, blob, beside)) {
        Ok(soup) => {
            let unplayed = (!document.animations.is_empty()).then(|| UNPLAYED.to_owned());
            let notes = notes.into_iter().chain(unplayed).collect();
            Ok(Soup { notes, up: Some(Vec3::Y), millimetres: Some(1000.0), ..soup })
        }
        Err(fault) => Err(Fault::new([vec![fault.cause], notes].concat().join("; "))),
    }
}

/// The buffers and pictures that it names.
pub fn references(bytes: &[u8]) -> Vec<String> {
    let document = parse(bytes).unwrap_or_default().0;
    document
        .buffers
        .iter()
        .chain(&document.images)
        .filter_map(|resource| data::file_name(resource.uri.as_ref()?))
        .collect()
}

/// The document, and the binary chunk of a GLB.
fn parse(bytes: &[u8]) -> Parsed<(Document, &[u8])> {
    let old = || Fault::new("is glTF 1, which is not read; convert it with `assimp export FILE model.glb`");
    if bytes.starts_with(b"glTF\x01") {
        return Err(old());
    }
    let is_binary = bytes.starts_with(b"glTF");
    let (json, blob) = if is_binary { chunks(bytes)? } else { (bytes, &[][..]) };
    let text = decode::text(json);
    // Some exporters pad the chunk with zeros, where it should be spaces.
    let text = text.trim_end_matches('\0');
    let document = serde_json::from_str(text).or_else(|error| {
        let mut any: Value = serde_json::from_str(text).unwrap_or_default();
        // Version 1 keeps its nodes by name.
        if any["nodes"].is_object() {
            return Err(old());
        }
        make_whole(&mut any);
        let (line, cause) = ((!is_binary).then(|| error.line()), format!("is not valid glTF 2: {error}"));
        serde_json::from_value(any).map_err(|_| Fault { line, cause })
    })?;
    Ok((document, blob))
}

/// Makes integers of the numbers in `value` that have no fraction. JSON may write a count as `8.0` or `1e3`.
fn make_whole(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(make_whole),
        Value::Object(items) => items.values_mut().for_each(make_whole),
        _ if let Some(number) = value.as_f64().filter(|&number| number == f64::from(number as u32)) => {
            *value = (number as u32).into()
        }
        _ => {}
    }
}

/// The JSON and binary chunks of a GLB file.
fn chunks(bytes: &[u8]) -> Parsed<(&[u8], &[u8])> {
    let chunk =
        |start: usize| bytes.get(start + 8..)?.get(..u32::from_le_bytes(*bytes.get(start..)?.first_chunk()?) as usize);
    let json = chunk(12).ok_or_else(|| Fault::new("is cut short inside its JSON chunk"))?;
    Ok((json, chunk(20 + json.len()).unwrap_or_default()))
}

fn transform(translation: [f64; 3], rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> DMat4 {
    let rotation =
        rotation.and_then(|xyzw| DVec4::from(xyzw).try_normalize()).map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DMat4::from_scale_rotation_translation(scale.map_or(DVec3::ONE, DVec3::from), rotation, translation.into())
}

/// A node's place in its tree.
#[derive(Clone, Copy)]
struct Placed {
    map: DMat4,
    parent: Option<usize>,
    is_visible: bool,
}

/// Places the nodes under `roots`, and lists them.
fn descend(nodes: &[Node], roots: &[usize], placed: &mut [Option<Placed>]) -> Parsed<Vec<usize>> {
    let mut pending: Vec<(usize, Option<usize>)> = roots.iter().map(|&root| (root, None)).collect();
    let (mut found, mut is_found) = (Vec::new(), vec![false; nodes.len()]);
    while let Some((index, parent)) = pending.pop() {
        let node = item(nodes, index, "node")?;
        if std::mem::replace(&mut is_found[index], true) {
            return Err(Fault::new(format!("node {index} is its own ancestor or has two parents")));
        }
        let own = node.matrix.map_or_else(
            || transform(node.translation, node.rotation, node.scale),
            |matrix| DMat4::from_cols_array(&matrix),
        );
        let outer = parent.and_then(|parent| placed[parent]);
        let is_visible =
            outer.is_none_or(|outer| outer.is_visible) && node.extensions.visibility.visible != Some(false);
        placed[index] = Some(Placed { map: outer.map_or(own, |outer| outer.map * own), parent, is_visible });
        pending.extend(node.children.iter().map(|&child| (child, Some(index))));
        found.push(index);
    }
    Ok(found)
}

fn scene(data: &Data) -> Parsed<Soup> {
    let Document { nodes, scenes, .. } = data.document;
    let mut is_child = vec![false; nodes.len()];
    nodes
        .iter()
        .flat_map(|node| &node.children)
        .filter(|&&child| child < nodes.len())
        .for_each(|&child| is_child[child] = true);
    let (tops, mut placed): (Vec<usize>, _) =
        ((0..nodes.len()).filter(|&node| !is_child[node]).collect(), vec![None; nodes.len()]);
    // A skin's joints may lie outside the scene, where a fault does not matter.
    descend(nodes, &tops, &mut placed).ok();
    let roots = scenes.get(data.document.scene).or(scenes.first()).map_or(&tops, |scene| &scene.nodes);
    let mut soup = Soup { materials: materials::read(data), ..Default::default() };
    for index in descend(nodes, roots, &mut placed)? {
        add(&mut soup, data, index, &placed)?;
    }
    // With nothing to draw, a buffer that cannot be read is the likeliest reason.
    if soup.triangles.is_empty() {
        data.check_buffers()?;
    }
    Ok(soup)
}

/// Adds the mesh of a node, if it has one that shows.
fn add(soup: &mut Soup, data: &Data, index: usize, placed: &[Option<Placed>]) -> Parsed<()> {
    let (document, node) = (data.document, &data.document.nodes[index]);
    let (Some(mesh), Some(Placed { map, is_visible: true, .. })) = (node.mesh, placed[index]) else { return Ok(()) };
    let mesh = item(&document.meshes, mesh, "mesh")?;
    let joints = node.skin.map(|skin| joints(data, skin, placed)).transpose()?;
    // A skin alone places its mesh.
    let maps = if joints.is_some() { vec![DMat4::IDENTITY] } else { instances(data, node, map)? };
    let lineage = std::iter::successors(Some(index), |&node| placed[node]?.parent).take(limits::NAMES);
    for primitive in &mesh.primitives {
        let weights = node.weights.as_ref().unwrap_or(&mesh.weights);
        let geometry = Geometry::of(data, primitive, weights, joints.as_deref().map(|joints| (joints, map)))?;
        if geometry.is_empty() {
            continue;
        }
        if soup.labels.len() >= limits::PARTS {
            return Err(too_many_parts());
        }
        let material = primitive.material.filter(|&material| material < document.materials.len());
        let names = lineage.clone().map(|node| &document.nodes[node].name).chain([&mesh.name]);
        let names = names.chain(material.map(|material| &document.materials[material].name));
        let label = soup.label(names.flatten(), material);
        geometry.place(soup, &maps, label)?;
    }
    Ok(())
}

/// For each joint of a skin, the map from the mesh as it was bound to the scene.
fn joints(data: &Data, skin: usize, placed: &[Option<Placed>]) -> Parsed<Vec<DMat4>> {
    let skin = item(&data.document.skins, skin, "skin")?;
    let unbinding = skin.inverse_bind_matrices.map_or(Ok(Vec::new()), |accessor| data.values::<16>(accessor))?;
    let joint = |(number, &node): (usize, &usize)| {
        let map = item(placed, node, "node")?.map_or(DMat4::IDENTITY, |placed| placed.map);
        Ok(map * unbinding.get(number).map_or(DMat4::IDENTITY, DMat4::from_cols_array))
    };
    skin.joints.iter().enumerate().map(joint).collect()
}

/// The map of each copy of a node's mesh. There is one unless it is instanced.
fn instances(data: &Data, node: &Node, map: DMat4) -> Parsed<Vec<DMat4>> {
    let attributes = &node.extensions.instancing.attributes;
    let vectors = |name: &str| attributes.get(name).map_or(Ok(Vec::new()), |&accessor| data.values::<3>(accessor));
    let (translations, scales) = (vectors("TRANSLATION")?, vectors("SCALE")?);
    let rotations = attributes.get("ROTATION").map_or(Ok(Vec::new()), |&accessor| data.values::<4>(accessor))?;
    let count = translations.len().max(rotations.len()).max(scales.len()).max(1);
    if count > limits::PARTS {
        return Err(too_many_parts());
    }
    let own = |k: usize| {
        transform(translations.get(k).copied().unwrap_or_default(), rotations.get(k).copied(), scales.get(k).copied())
    };
    Ok((0..count).map(|k| map * own(k)).collect())
}

//! An OBJ file's materials: their diffuse colours, textures and opacity. A library that is missing or bad gives none.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, Vec2};
use rustc_hash::FxHashMap;

use super::beside::{self, Beside};
use super::material::{Mask, Material, Texture, Wrap};
use super::soup::{colour, name_in, number, plain_number};
use crate::decode;

/// The materials of the libraries that one `mtllib` statement `names`, by name.
pub fn read(names: &str, beside: Beside) -> Vec<(String, Material)> {
    files(names, beside).iter().flat_map(|(path, bytes)| library(&decode::text(bytes), path, beside)).collect()
}

/// Those libraries, and every place where a picture that they name may be.
pub fn references(names: &str, beside: Beside) -> Vec<PathBuf> {
    const MAPS: [&str; 6] = ["map_", "bump", "disp", "decal", "refl", "norm"];
    let mut paths = Vec::new();
    for (path, bytes) in files(names, beside) {
        for (keyword, rest) in decode::text(&bytes).lines().filter_map(statement) {
            if MAPS.iter().any(|map| keyword.starts_with(map)) {
                paths.extend(beside::places(folder_of(&path), options_and_file(rest).1));
            }
        }
        paths.push(path);
    }
    paths
}

fn files(names: &str, beside: Beside) -> Vec<(PathBuf, Vec<u8>)> {
    let open = |name: &str| beside::open(Path::new(""), name, beside).ok();
    // The format parts names by spaces, but exporters write one name that has them.
    open(&name_in(names)).map_or_else(|| names.split_whitespace().filter_map(open).collect(), |library| vec![library])
}

fn folder_of(library: &Path) -> &Path {
    library.parent().unwrap_or(Path::new(""))
}

/// A line's keyword, in lower case, and the rest.
fn statement(line: &str) -> Option<(String, &str)> {
    let (keyword, rest) = line.trim().split_once(char::is_whitespace)?;
    Some((keyword.to_ascii_lowercase(), rest.trim()))
}

fn library(text: &str, path: &Path, beside: Beside) -> Vec<(String, Material)> {
    let statements: String = text.lines().filter_map(wanted).collect();
    let (listed, _) = tobj::load_mtl_buf(&mut statements.as_bytes()).unwrap_or_default();
    let mut textures: FxHashMap<String, Arc<Texture>> = FxHashMap::default();
    let mut texture = |file: &str| {
        textures.entry(file.into()).or_insert_with(|| Texture::beside(folder_of(path), file, beside)).clone()
    };
    let material = |listed: tobj::Material| {
        let [diffuse, dissolve] =
            [&listed.diffuse_texture, &listed.dissolve_texture].map(|map| map.as_deref().map(options_and_file));
        let ((placing, wrap), _) = diffuse.or(dissolve).unwrap_or_default();
        let may_be_grey = dissolve.map(|map| map.1) != diffuse.map(|map| map.1);
        let material = Material {
            // Beside a texture, exporters write any colour at all, black among them.
            colour: colour(listed.diffuse.filter(|_| diffuse.is_none()).unwrap_or([1.0; 3]), false),
            texture: diffuse.map(|(_, file)| texture(file)),
            placing,
            wraps: [wrap; 2],
            // Some exporters write 0 for what is not transparent at all.
            opacity: listed.dissolve.filter(|&opacity| opacity > 0.0).unwrap_or(1.0) as f32,
            mask: dissolve.map(|(_, file)| Mask { texture: texture(file), cutoff: 0.5, may_be_grey }),
            ..Default::default()
        };
        (listed.name, material)
    };
    listed.into_iter().map(material).collect()
}

/// The line in a form that tobj takes, if it is one that is used. Any other could only make tobj give up.
fn wanted(line: &str) -> Option<String> {
    let (keyword, rest) = statement(line)?;
    match keyword.as_str() {
        "newmtl" => Some(name_in(rest)).filter(|name| !name.is_empty()).map(|name| format!("newmtl {name}\n")),
        "map_kd" => Some(format!("map_Kd {rest}\n")),
        "map_d" => Some(format!("map_d {rest}\n")),
        "d" => plain_number(rest).map(|opacity| format!("d {opacity}\n")),
        "kd" => match &rest.split_whitespace().map_while(plain_number).collect::<Vec<_>>()[..] {
            [red, green, blue, ..] => Some(format!("Kd {red} {green} {blue}\n")),
            [grey, ..] => Some(format!("Kd {grey} {grey} {grey}\n")),
            [] => None,
        },
        _ => None,
    }
}

/// The placing and the wrapping among the options of a texture, and the name of its file.
fn options_and_file(mut text: &str) -> ((Affine2, Wrap), &str) {
    let (mut scale, mut offset, mut wrap) = (Vec2::ONE, Vec2::ZERO, Wrap::Repeat);
    while let Some((option, rest)) = text.split_once(char::is_whitespace).filter(|(word, _)| word.starts_with('-')) {
        let mut values = Vec::new();
        text = rest.trim_start();
        // Every option has one value, which may be a word; any more are numbers.
        while let Some((word, rest)) = text.split_once(char::is_whitespace)
            && (values.is_empty() || number(word).is_some())
        {
            values.push(number(word).filter(|value| value.abs() < 1e9).unwrap_or(0.0) as f32);
            text = rest.trim_start();
        }
        let pair = |usual: f32| Vec2::from([0, 1].map(|k| values.get(k).copied().unwrap_or(usual)));
        match option {
            "-s" => scale = pair(1.0),
            "-o" => offset = pair(0.0),
            "-clamp" if rest.trim_start().starts_with("on") => wrap = Wrap::Clamp,
            _ => {}
        }
    }
    ((Affine2::from_translation(offset) * Affine2::from_scale(scale), wrap), text)
}

//! An OBJ file's materials: their diffuse colours and textures. A library that is missing or bad gives none.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, Vec2};
use rustc_hash::FxHashMap;

use super::material::{Material, Texture};
use super::soup::{Beside, colour, number};
use crate::decode;

/// The materials of the libraries that one `mtllib` statement `names`, by name.
pub fn read(names: &str, beside: Beside) -> Vec<(String, Material)> {
    // The format parts names by spaces, but exporters write one name that has them.
    let whole = open(Path::new(""), names, beside).ok().map(|library| vec![library]);
    let apart = || names.split_whitespace().filter_map(|name| open(Path::new(""), name, beside).ok()).collect();
    let libraries: Vec<(PathBuf, Vec<u8>)> = whole.unwrap_or_else(apart);
    libraries.iter().flat_map(|(path, bytes)| library(&decode::text(bytes), path, beside)).collect()
}

/// A file by the name that was written, or by its last part alone, since exporters write paths of their own machines.
fn open(folder: &Path, written: &str, beside: Beside) -> crate::Result<(PathBuf, Vec<u8>)> {
    let written = PathBuf::from(written.trim_matches('"').replace('\\', "/"));
    let read = |path: PathBuf| beside(&path).map(|bytes| (path, bytes));
    let as_written = written.is_relative().then(|| read(folder.join(&written)).ok()).flatten();
    as_written.map_or_else(|| read(folder.join(written.file_name().unwrap_or_default())), Ok)
}

fn library(text: &str, path: &Path, beside: Beside) -> Vec<(String, Material)> {
    let statements: String = text.lines().filter_map(wanted).collect();
    let (listed, _) = tobj::load_mtl_buf(&mut statements.as_bytes()).unwrap_or_default();
    let mut textures: FxHashMap<String, Arc<Texture>> = FxHashMap::default();
    let material = |listed: tobj::Material| {
        let material = match listed.diffuse_texture.as_deref().map(options_and_file) {
            // Beside a texture, exporters write any colour at all, black among them.
            Some((placing, file)) => {
                let bytes = || open(path.parent().unwrap_or(Path::new("")), file, beside).map(|(_, bytes)| bytes);
                let texture = textures.entry(file.into()).or_insert_with(|| Texture::new(file, bytes()));
                Material { texture: Some(texture.clone()), placing, ..Default::default() }
            }
            None => Material { colour: colour(listed.diffuse.unwrap_or([1.0; 3]), false), ..Default::default() },
        };
        (listed.name, material)
    };
    listed.into_iter().map(material).collect()
}

/// The line in a form that tobj takes, if it is one that is used. Any other could only make tobj give up.
fn wanted(line: &str) -> Option<String> {
    let (keyword, rest) = line.trim().split_once(char::is_whitespace)?;
    match keyword.to_ascii_lowercase().as_str() {
        "newmtl" => Some(format!("newmtl {}\n", rest.split_whitespace().collect::<Vec<_>>().join(" "))),
        "map_kd" => Some(format!("map_Kd {}\n", rest.trim())),
        "kd" => match rest.split_whitespace().map_while(number).collect::<Vec<_>>()[..] {
            [red, green, blue, ..] => Some(format!("Kd {red} {green} {blue}\n")),
            [grey, ..] => Some(format!("Kd {grey} {grey} {grey}\n")),
            [] => None,
        },
        _ => None,
    }
}

/// The scale and offset among the options of a texture, and the name of its file.
fn options_and_file(mut text: &str) -> (Affine2, &str) {
    let (mut scale, mut offset) = (Vec2::ONE, Vec2::ZERO);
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
            _ => {}
        }
    }
    (Affine2::from_scale_angle_translation(scale, 0.0, offset), text)
}

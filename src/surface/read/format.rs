//! Which format a model is in, and what to do about one that is not read.

use std::path::Path;

use super::{off, stl};
use crate::decode;
use crate::error::{Fault, Parsed};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Fbx,
    Gltf,
    Obj,
    Off,
    Ply,
    Stl,
    ThreeMf,
    Unknown,
}

const EXTENSIONS: [(&str, Format); 8] = [
    ("obj", Format::Obj),
    ("stl", Format::Stl),
    ("ply", Format::Ply),
    ("gltf", Format::Gltf),
    ("glb", Format::Gltf),
    ("3mf", Format::ThreeMf),
    ("fbx", Format::Fbx),
    ("off", Format::Off),
];

/// Formats that are not read.
struct Unread {
    extensions: &'static [&'static str],
    starts: &'static [&'static str],
    /// What such a file is, and how to convert it.
    advice: &'static str,
}

const UNREAD: [Unread; 5] = [
    Unread {
        extensions: &["step", "stp", "iges", "igs", "brep"],
        starts: &["ISO-10303-21"],
        advice: "is a STEP or other CAD file, which has no triangles; convert it by exporting STL or 3MF from FreeCAD or your CAD program",
    },
    Unread {
        extensions: &["usd", "usda", "usdc", "usdz"],
        starts: &["#usda", "PXR-USDC"],
        advice: "is a USD file, which is not read; convert it by importing it into Blender and exporting GLB",
    },
    Unread {
        extensions: &["blend"],
        starts: &["BLENDER"],
        advice: "is Blender's own file; convert it there with File > Export > glTF",
    },
    Unread {
        extensions: &["dae", "3ds", "x3d", "wrl", "amf", "lwo"],
        starts: &["#VRML"],
        advice: "is in a format that is not read; convert it with `assimp export FILE model.glb`",
    },
    Unread {
        extensions: &["3dm", "abc", "c4d", "f3d", "fcstd", "ma", "max", "mb", "scad", "skp", "sldprt", "ztl"],
        starts: &[],
        advice: "is a modelling program's own file; convert it there by exporting OBJ, STL or GLB",
    },
];

/// Whether `path` is by its extension a model, even one that is not read.
pub fn is_model_name(path: &Path) -> bool {
    let extension = decode::extension(path);
    EXTENSIONS.iter().any(|known| known.0 == extension)
        || UNREAD.iter().any(|unread| unread.extensions.contains(&&*extension))
}

pub fn unknown(path: &Path) -> Fault {
    let extension = decode::extension(path);
    Fault::new(format!("a .{extension} file cannot be read as a model; use OBJ, STL, PLY, glTF, GLB, 3MF, FBX or OFF"))
}

impl Format {
    pub fn of(bytes: &[u8], path: &Path) -> Parsed<Self> {
        let (extension, head) = (decode::extension(path), decode::head(bytes));
        // A binary STL may begin with anything at all.
        if stl::is_as_long_as_declared(bytes) {
            return Ok(Self::Stl);
        }
        let is_it = |unread: &&Unread| {
            unread.extensions.contains(&&*extension) || unread.starts.iter().any(|start| head.starts_with(start))
        };
        if let Some(unread) = UNREAD.iter().find(is_it) {
            return Err(Fault::new(unread.advice));
        }
        let named = EXTENSIONS.iter().find(|known| known.0 == extension).map(|known| known.1);
        let usual = if extension.is_empty() { Self::Obj } else { Self::Unknown };
        Ok(match named {
            _ if head.starts_with("glTF") => Self::Gltf,
            _ if head.starts_with("Kaydara FBX Binary") || head.starts_with("; FBX") => Self::Fbx,
            _ if bytes.starts_with(b"PK\x03\x04") => Self::ThreeMf,
            _ if head.lines().next().is_some_and(|line| line.trim_end() == "ply") => Self::Ply,
            _ if stl::is_text(&head) => Self::Stl,
            Some(named) => named,
            None if head.starts_with('{') => Self::Gltf,
            None if off::has_keyword(&head) => Self::Off,
            None => usual,
        })
    }
}

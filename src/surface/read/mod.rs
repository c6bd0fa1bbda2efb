//! Model files of every format, read into one soup of triangles.

mod beside;
pub mod build;
#[cfg_attr(not(feature = "native-readers"), path = "no_fbx.rs")]
mod fbx;
mod format;
mod gltf;
mod material;
mod mtl;
mod obj;
mod off;
mod ply;
mod smoothing;
pub mod soup;
mod stl;
mod three_mf;

use std::path::{Path, PathBuf};

pub use self::beside::Beside;
use self::format::Format;
pub use self::format::is_model_name;
pub use self::material::{Material, Swatch, Wrap};
pub use self::smoothing::Smoothing;
pub use self::soup::Soup;
pub use self::stl::check_count;
use crate::decode;
use crate::error::{Error, Fault, Parsed, Result};

impl Soup {
    /// Reads `bytes`, whose format is told from their start or else from the extension of `path`.
    pub fn parse(bytes: &[u8], path: &Path, beside: Beside) -> Parsed<Self> {
        let soup = match Format::of(bytes, path)? {
            Format::Fbx => fbx::read(bytes, beside)?,
            Format::Gltf => gltf::read(bytes, beside)?,
            Format::Obj => obj::read(&decode::text(bytes), beside)?,
            Format::Off => off::read(&decode::text(bytes))?,
            Format::Ply => ply::read(bytes, beside)?,
            Format::Stl => stl::read(bytes)?,
            Format::ThreeMf => three_mf::read(bytes)?,
            Format::Unknown => obj::read(&decode::text(bytes), beside)
                .ok()
                .filter(|soup| !soup.triangles.is_empty())
                .ok_or_else(|| format::unknown(path))?,
        };
        if soup.triangles.is_empty() {
            let reason = soup.notes.first().map(|note| format!(" ({note})")).unwrap_or_default();
            return Err(Fault::new(format!("has no faces, so there is no surface to draw on{reason}")));
        }
        Ok(soup)
    }
}

/// Every file that a model may refer to, from its folder, whether or not a drawing needs it.
pub fn references(bytes: &[u8], path: &Path, beside: Beside) -> Vec<PathBuf> {
    let here = |names: Vec<String>| names.iter().flat_map(|name| beside::places(Path::new(""), name)).collect();
    match Format::of(bytes, path) {
        Ok(Format::Fbx) => here(fbx::references(bytes)),
        Ok(Format::Gltf) => here(gltf::references(bytes)),
        Ok(Format::Ply) => here(ply::references(bytes)),
        Ok(Format::Obj | Format::Unknown) => {
            obj::libraries(&decode::text(bytes)).flat_map(|names| mtl::references(names, beside)).collect()
        }
        Ok(Format::Off | Format::Stl | Format::ThreeMf) | Err(_) => Vec::new(),
    }
}

/// For a model that came as bytes, and so has no folder.
pub fn nothing_beside(file: &Path) -> Result<Vec<u8>> {
    Err(Error::file(file, "is in a file of its own; give a GLB, or a glTF with its buffers embedded"))
}

#[cfg(test)]
mod tests;

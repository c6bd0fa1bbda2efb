//! Model files of every format, read into one soup of triangles.

mod gltf;
mod material;
mod mtl;
mod obj;
mod ply;
mod smoothing;
pub mod soup;
mod stl;

pub use self::material::{Material, Swatch};
pub use self::smoothing::Smoothing;
pub use self::soup::{Beside, Soup};

use std::path::Path;

use crate::decode;
use crate::error::{Error, Fault, Parsed, Result};

/// The extensions of the formats that can be read.
pub const EXTENSIONS: [&str; 5] = ["obj", "stl", "ply", "gltf", "glb"];

impl Soup {
    /// Reads `bytes`, whose format is told from their start or else from the extension of `path`.
    pub fn parse(bytes: &[u8], path: &Path, beside: Beside) -> Parsed<Self> {
        let soup = match decode::extension(path).as_str() {
            _ if bytes.starts_with(b"glTF") => gltf::read(bytes, beside)?,
            _ if bytes.starts_with(b"ply") => ply::read(bytes)?,
            "gltf" | "glb" => gltf::read(bytes, beside)?,
            "ply" => ply::read(bytes)?,
            "stl" => stl::read(bytes)?,
            "obj" | "" => obj::read(&decode::text(bytes), beside)?,
            other => {
                obj::read(&decode::text(bytes), beside).ok().filter(|soup| !soup.triangles.is_empty()).ok_or_else(
                    || Fault::new(format!("a .{other} file cannot be read as a model; use OBJ, STL, PLY, glTF or GLB")),
                )?
            }
        };
        if soup.triangles.is_empty() {
            return Err(Fault::new("has no faces, so there is no surface to draw on"));
        }
        Ok(soup)
    }
}

/// For a model that came as bytes, and so has no folder.
pub fn nothing_beside(file: &Path) -> Result<Vec<u8>> {
    Err(Error::file(file, "is in a file of its own; give a GLB, or a glTF with its buffers embedded"))
}

#[cfg(test)]
mod tests;

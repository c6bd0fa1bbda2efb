//! Opens models and samples by name: a file if there is one, or else a built-in.

use std::borrow::Cow;
use std::path::Path;

use crate::error::{Error, Result, closest};
use crate::geom::volume::Volume;
use crate::solid::exemplars;
use crate::surface::Surface;
use crate::surface::read::{self, Soup};
use crate::{decode, files, limits};

macro_rules! embedded {
    ($folder:literal, $extension:literal: $($name:literal),*) => {
        &[$(($name, include_bytes!(concat!("../../", $folder, "/", $name, $extension)))),*]
    };
}

type Shelf = &'static [(&'static str, &'static [u8])];

const MODELS: Shelf = embedded!("meshes", ".obj": "cat", "knot", "shell", "vase");
const SAMPLES: Shelf = embedded!("samples", ".svg":
    "stipple", "hatch", "cross-hatch", "scales", "leaves", "confetti", "pebbles", "tufts", "lattice",
    "ruled", "waves", "grain", "bricks", "crackle", "stitches");

const PHOTOS: Shelf = embedded!("samples", ".png": "spots");

/// The source of a map that reads the model's own colours.
pub const VERTEX_COLOURS: &str = "vertex-colours";
const DRAWINGS: [&str; 2] = ["svg", "svgz"];

/// The names of the built-in models.
pub fn built_in_models() -> impl Iterator<Item = &'static str> {
    MODELS.iter().map(|item| item.0)
}

/// The names of the built-in samples.
pub fn built_in_samples() -> impl Iterator<Item = &'static str> {
    SAMPLES.iter().chain(PHOTOS).map(|item| item.0)
}

/// The names of the built-in volumes.
pub fn built_in_solids() -> impl Iterator<Item = &'static str> {
    exemplars::NAMES.into_iter()
}

pub fn is_picture(name: &Path) -> bool {
    ["png", "jpg", "jpeg", "gif", "webp"].contains(&decode::extension(name).as_str())
}

pub fn is_built_in(name: &Path) -> bool {
    built_in_models()
        .chain(built_in_samples())
        .chain(built_in_solids())
        .chain([VERTEX_COLOURS])
        .any(|known| name == Path::new(known))
}

/// Whether `name` is by its look a sample, where otherwise it is taken for a model.
pub fn is_sample(name: &Path) -> bool {
    is_picture(name)
        || DRAWINGS.contains(&decode::extension(name).as_str())
        || (!name.is_file() && built_in_samples().any(|known| name == Path::new(known)))
}

fn is_model(name: &Path) -> bool {
    read::EXTENSIONS.contains(&decode::extension(name).as_str())
        || (!name.is_file() && built_in_models().any(|known| name == Path::new(known)))
}

fn bytes(name: &Path, shelves: &[Shelf], limit: u64) -> Result<Cow<'static, [u8]>> {
    let shelf = || shelves.iter().copied().flatten();
    if let Some((_, bytes)) = shelf().find(|item| !name.is_file() && name == Path::new(item.0)) {
        return Ok(Cow::Borrowed(bytes));
    }
    if !name.exists() && name.extension().is_none() && name.components().count() == 1 {
        let names = || shelf().map(|item| item.0);
        let hint = match closest(&name.to_string_lossy(), names()) {
            Some(likely) => format!("did you mean {likely}?"),
            None => format!("the built-ins are {}", names().collect::<Vec<_>>().join(", ")),
        };
        return Err(Error::file(name, format!("no such file or built-in; {hint}")));
    }
    files::read(name, limit).map(Cow::Owned)
}

pub fn model(name: &Path) -> Result<Surface> {
    if is_sample(name) {
        return Err(Error::file(
            name,
            "is a sample, not a model; the model comes first, and the sample after --sample",
        ));
    }
    let soup = Soup::parse(&bytes(name, &[MODELS], limits::MODEL_BYTES)?, name);
    soup.and_then(Surface::from_soup).map_err(|fault| fault.in_file(name))
}

pub fn sample_bytes(name: &Path) -> Result<Cow<'static, [u8]>> {
    if is_model(name) {
        return Err(Error::file(
            name,
            "is a model, not a sample; the model comes first, and the sample after --sample",
        ));
    }
    bytes(name, &[SAMPLES, PHOTOS], limits::DRAWING_BYTES)
}

pub fn volume(name: &Path) -> Result<Volume> {
    match name.to_str().filter(|_| !name.exists()).and_then(|name| exemplars::generate(name, 64)) {
        Some(volume) => Ok(volume),
        None if !name.exists() && name.extension().is_none() => Err(Error::file(
            name,
            format!("no such file or built-in; the built-ins are {}", exemplars::NAMES.join(", ")),
        )),
        None => crate::sample::volume::open(name),
    }
}

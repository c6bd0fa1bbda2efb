//! The models and samples that are built in.

use crate::solid::exemplars;

macro_rules! embedded {
    ($folder:literal, $extension:literal: $($name:literal),*) => {
        &[$(($name, include_bytes!(concat!("../../", $folder, "/", $name, $extension)))),*]
    };
}

/// Each name, and the bytes of its file. They are statics, since a constant would be copied for each use.
type Files = &'static [(&'static str, &'static [u8])];

macro_rules! models {
    ($($name:literal),*) => {
        static MODELS: Files = embedded!("meshes", ".obj": $($name),*);
        /// Apart from their files, so that a program which only lists them does not carry them.
        const MODEL_NAMES: &[&str] = &[$($name),*];
    };
}

models!("cat", "knot", "shell", "vase", "pot", "jug", "bowl", "pear", "house", "bracket");

static SAMPLES: Files = embedded!("samples", ".svg":
    "stipple", "hatch", "cross-hatch", "scales", "leaves", "confetti", "pebbles", "tufts", "lattice",
    "ruled", "waves", "grain", "bricks", "crackle", "stitches",
    "pen-hatch", "pen-cross-hatch", "brush", "etching", "gouge", "zigzag", "scribble", "feathers", "stipple-ramp",
    "honeycomb", "fish-scales", "knit", "ashlar",
    "brickwork", "stonework", "roof-tiles", "boards", "glints", "grass", "foliage",
    "knurl", "isogrid", "voronoi", "weave");

static PHOTOS: Files =
    embedded!("samples", ".png": "spots", "pencil", "shaded-ball", "leather", "woodgrain", "stone", "hammered");

/// The names of the built-in models.
pub fn built_in_models() -> impl Iterator<Item = &'static str> {
    MODEL_NAMES.iter().copied()
}

/// The names of the built-in samples.
pub fn built_in_samples() -> impl Iterator<Item = &'static str> {
    SAMPLES.iter().chain(PHOTOS).map(|item| item.0)
}

/// The names of the built-in volumes.
pub fn built_in_solids() -> impl Iterator<Item = &'static str> {
    exemplars::NAMES.into_iter()
}

/// The bytes of a built-in model or sample, for [`Mesh::from_bytes`](crate::Mesh::from_bytes) or
/// [`Pattern::from_bytes`](crate::Pattern::from_bytes).
pub fn built_in(name: &str) -> Option<&'static [u8]> {
    find(MODELS, name).or_else(|| built_in_sample(name))
}

/// The bytes of a built-in sample. A program that calls only this leaves out the models, which are some megabytes.
pub fn built_in_sample(name: &str) -> Option<&'static [u8]> {
    find(SAMPLES, name).or_else(|| find(PHOTOS, name))
}

fn find(files: Files, name: &str) -> Option<&'static [u8]> {
    files.iter().find(|item| item.0.eq_ignore_ascii_case(name)).map(|item| item.1)
}

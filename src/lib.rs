//! Grows a small drawing of stipple, hatching or any motif over a 3D model, a page or a path.
//!
//! Describe the job as a [`Scene`] and [`run`] it:
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! let mut scene = engrain::Scene::on_model("vase", "leaves");
//! scene.layers[0].count = Some(2000);
//! scene.outputs.push(folder.path().join("vase.svg"));
//! let stats = engrain::run(&scene, &engrain::Silent)?;
//! assert!(stats.elements > 500);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To grow many scenes that share a model, or write one from many cameras, keep a [`Studio`] and its
//! [`Artwork`]. Settings types are `#[non_exhaustive]`: start from a constructor or `Default`, then set fields.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod decode;
mod drape;
mod error;
mod export;
mod field;
mod files;
mod geom;
mod gpu;
mod grow;
mod limits;
mod matching;
mod observer;
mod pattern;
mod render;
mod sample;
mod scene;
mod solid;
mod surface;
mod texel;

pub use self::drape::flat::Edge;
pub use self::error::{Error, Result};
pub use self::export::assembly::Strokes;
pub use self::field::{Field, Key, Map, Operator, Quantity, Shading};
pub use self::geom::colour::Colour;
pub use self::gpu::Backend;
pub use self::grow::Method;
pub use self::observer::{Observer, Silent};
pub use self::pattern::Likeness;
pub use self::scene::{
    Artwork, Camera, Export, Frames, Joining, Lamp, Layer, Light, Model, Page, Plot, Projection, Report, Scene,
    Seconds, Solid, Stats, Studio, Turn, built_in_models, built_in_samples, built_in_solids, built_in_styles, inspect,
    join, run, score,
};
pub use self::solid::Flow;
pub use self::texel::Gaps;

/// What the `engrain` binary and the benchmarks need beyond the API. It follows wgpu's and glam's types and
/// the library's insides, so it is not part of the API and may change in any release.
#[doc(hidden)]
pub mod unstable {
    pub use crate::files::{check_writable, write as write_file};
    pub use crate::matching::dissimilarity::best as scalar_best;
    pub use crate::matching::{Scorer, simd::Lanes, synthetic::workload};
    pub use crate::scene::A4;
    pub use crate::scene::fuzz::read_any;
    pub use crate::scene::viewport::*;
}

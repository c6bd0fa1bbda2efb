//! Grows a small drawing of stipple, hatching or any motif over a 3D model, a page or a path.
//!
//! # From files to files
//!
//! Describe the job as a [`Scene`] and [`run`] it. To grow many scenes that share their files, keep a [`Studio`].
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
//! # In memory
//!
//! Each step is also a function on values, which reads no file and no clock.
//!
//! ```text
//!  Drawing, Picture --> Pattern --+                +--> elements, long_lines
//!                                 +--> Artwork ----+--> drape, bake --> Ink ------> OBJ, GLB, STL
//!  Mesh, Drawing -----> Domain ---+                +--> draw ---------> Drawing --> SVG, plot
//!                       Scene ----+                +--> render -------> Picture --> PNG
//! ```
//!
//! ```
//! use engrain::{Artwork, Drawing, Mesh, Pattern, Scene, Shape, Silent, Strokes};
//!
//! let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
//! let mesh = Mesh::new(&corners, &[[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]])?;
//! let dash = Drawing::new([10.0, 10.0], &[Shape::stroke(vec![[3.0, 3.0], [7.0, 7.0]], 1.0)])?;
//!
//! let scene = Scene::on_model("tetrahedron", "dashes");
//! let pattern = Pattern::from_drawing(&dash, &scene.layers[0])?;
//! let artwork = Artwork::grow(&scene, &mesh.into(), &[pattern], &Silent)?;
//!
//! assert!(artwork.drape(&scene, Strokes::Lines, &Silent)?.polylines().len() > 1000);
//! let mut svg = Vec::new();
//! artwork.draw(&scene, &Silent)?.write_svg(&mut svg)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Settings types are `#[non_exhaustive]`: start from a constructor or `Default`, then set fields.
//!
//! # Features
//!
//! `cli`, `gpu`, `viewer` and `native-readers` (FBX and meshopt) are on by default. With none of them everything above works, on the processor.

#![warn(missing_docs)]
#![forbid(unsafe_code)]
#![cfg_attr(not(test), warn(clippy::disallowed_methods, clippy::disallowed_types))]
// Some of the library's insides are read only by the device's twins of its kernels and renderer.
#![cfg_attr(any(not(feature = "gpu"), target_family = "wasm"), allow(dead_code, unused_imports))]

// The front ends reach the library by this name, as any other program does.
#[cfg(feature = "cli")]
extern crate self as engrain;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod decode;
mod drape;
mod error;
mod export;
mod field;
mod geom;
mod gpu;
mod grow;
#[cfg(feature = "gpu")]
pub mod interactive;
#[cfg(any(test, feature = "internals"))]
pub mod internals;
mod job;
mod limits;
mod matching;
mod observer;
mod pattern;
mod pipeline;
mod relief;
mod render;
mod sample;
mod scalar;
mod scene;
mod solid;
mod surface;
mod texel;
#[cfg(feature = "viewer")]
mod viewer;

pub use self::drape::flat::Edge;
pub use self::error::{Error, Result};
pub use self::export::assembly::Strokes;
pub use self::field::{Brush, Draws, Field, Key, Map, Operator, Paint, Quantity, Shading, Spread};
pub use self::geom::colour::Colour;
pub use self::gpu::Backend;
pub use self::grow::Method;
pub use self::job::{Input, Studio, Timings, bench, check_writable, inspect, is_sample, join, run, score};
pub use self::observer::{Observer, Silent};
pub use self::pattern::Likeness;
pub use self::pattern::Structure;
pub use self::pipeline::{
    Artwork, Domain, Drawing, Element, Ink, Mesh, Pattern, Picture, Polyline, Report, Seconds, Shape, Stats, Triangles,
    Volume, built_in, built_in_models, built_in_sample, built_in_samples, built_in_solids,
};
pub use self::relief::Profile;
pub use self::render::outline::LineKind;
pub use self::scene::{
    Aspect, Camera, DrawnOn, Export, Frames, Joining, Lamp, Layer, Leader, Length, Light, MaterialKind, Model, Object,
    Page, Plot, Print, Projection, Relief, Scene, Section, SectionFill, SectionPlane, Sheet, SheetView, Solid, Turn,
    Unit, built_in_styles,
};
pub use self::solid::Flow;
pub use self::texel::Gaps;

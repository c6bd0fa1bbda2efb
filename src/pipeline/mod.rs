//! Every step from inputs to outputs, as functions on values in memory. It reads no file and no clock.
//!
//! | Values | Files here |
//! |---|---|
//! | What goes in | `mesh`, `drawing`, `picture`, `volume`, `pattern`, `domain` |
//! | Reading a sample | `source`, `reading`, `trial` |
//! | What is drawn on | `substrate`, `page`, `parts`, `rules`, `staging`, `objects`, `focus` |
//! | Growth | `plan`, `sizing`, `toning`, `growth`, `artwork` |
//! | Growth for a view | `view_growth`, `thinning`, `ground`, `section` |
//! | Pictures and drawings | `views`, `view_ink`, `lines`, `overlay`, `print`, `sheet`, `plate`, `compose` |
//! | Relief | `sculpting`, `printing` |
//! | What else comes out | `elements`, `ink`, `placing`, `report` |

mod appearance;
mod artwork;
mod blank;
mod built_in;
mod cache;
mod camera;
mod compose;
pub mod diagram;
mod domain;
mod drawing;
mod elements;
mod facts;
mod focus;
mod frame;
mod ground;
mod growth;
mod idle;
mod ink;
mod joining;
mod lines;
mod mesh;
mod objects;
mod overlay;
mod page;
mod parts;
mod pattern;
mod picture;
mod placing;
mod plan;
mod plate;
mod print;
mod printing;
mod quilts;
mod reading;
mod report;
pub(crate) mod rules;
mod sculpting;
mod section;
mod shape;
mod sheet;
mod sizing;
mod source;
mod staging;
mod stats;
mod substrate;
mod thinning;
mod toning;
mod trial;
mod upright;
mod version_1;
mod view_growth;
mod view_ink;
mod views;
mod volume;
mod words;

pub use self::artwork::Artwork;
pub(crate) use self::artwork::Purpose;
pub use self::built_in::{built_in, built_in_models, built_in_sample, built_in_samples, built_in_solids};
pub use self::cache::Cache;
pub use self::domain::{Domain, VERTEX_COLOURS};
pub use self::drawing::Drawing;
pub use self::elements::{Element, Polyline};
pub use self::frame::{Frame, Wanted};
pub use self::ink::{Ink, Triangles};
pub use self::mesh::Mesh;
pub use self::pattern::Pattern;
pub use self::picture::Picture;
pub use self::report::Report;
pub use self::shape::Shape;
pub use self::stats::{Seconds, Stats};
pub use self::volume::Volume;
#[cfg(feature = "gpu")]
pub(crate) use self::{plan::Plan, substrate::Substrate};

#[cfg(all(test, feature = "gpu"))]
mod tests;

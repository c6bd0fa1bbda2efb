//! The front door for samples: any SVG in, a page of plain marks out; and likewise photographs and volumes.

pub mod alpha;
mod cover;
mod css;
mod document;
#[cfg_attr(target_family = "wasm", path = "no_fonts.rs")]
mod fonts;
mod ink;
pub mod levels;
mod photo;
pub mod shadows;
pub mod sheet;
pub mod split;
mod trace;
mod tree;
mod vector;
pub mod volume;

pub use self::document::{is_drawing, read, read_as_first_released};
pub use self::fonts::{Fonts, NO_FONTS};
pub use self::ink::{Scan, with_centre_lines};
pub use self::photo::{Component, Photo, Splitting};
pub use self::vector::{Sample, shows};

#[cfg(test)]
mod tests;

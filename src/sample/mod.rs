//! The front door for samples: any SVG in, a page of plain marks out; and likewise photographs and volumes.

pub mod alpha;
mod cover;
mod css;
mod document;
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

pub use self::document::{Fonts, is_drawing, read, read_as_first_released};
pub use self::ink::{Scan, with_centre_lines};
pub use self::photo::{Blot, Photo, Splitting};
pub use self::vector::{Sample, shows};

/// No fonts, so that text is skipped.
pub const NO_FONTS: Fonts = usvg::fontdb::Database::new;

#[cfg(test)]
mod tests;

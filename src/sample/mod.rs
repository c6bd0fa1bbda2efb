//! The front door for samples: any SVG in, a page of plain marks out; and likewise photographs and volumes.

mod document;
mod photo;
mod split;
mod trace;
mod tree;
mod vector;
pub mod volume;

use std::path::Path;

use crate::error::{Parsed, Result};
use crate::observer::Observer;
use crate::{files, limits};

pub use self::photo::{Photo, Splitting};
pub use self::vector::Sample;

impl Sample {
    /// Reads an SVG or SVGZ file whose shapes are all wanted, even one that fills the page.
    pub fn open_shapes(path: &Path, observer: &dyn Observer) -> Result<Self> {
        let sample = document::read(&files::read(path, limits::DRAWING_BYTES)?)
            .and_then(Self::with_marks)
            .map_err(|fault| fault.in_file(path))?;
        sample.report(path, observer);
        Ok(sample)
    }

    /// Reads the bytes of an SVG or SVGZ file, setting aside the rectangles that are its paper.
    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        document::read(bytes)?.without_paper()
    }
}

#[cfg(test)]
mod tests;

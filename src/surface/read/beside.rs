//! The files that a model refers to.

use std::path::{Path, PathBuf};

use crate::error::Result;

/// Gives the bytes of a file that a model refers to, by its path from the model's folder.
pub type Beside<'a> = &'a dyn Fn(&Path) -> Result<Vec<u8>>;

/// Where a file may be: by the name that was `written`, or by its last part alone, since exporters write paths of their
/// own machines.
pub fn places(folder: &Path, written: &str) -> [PathBuf; 2] {
    let written = PathBuf::from(written.trim_matches('"').replace('\\', "/"));
    [folder.join(&written), folder.join(written.file_name().unwrap_or_default())]
}

/// The path and the bytes of a file in one of its [`places`]. An absolute path is not followed.
pub fn open(folder: &Path, written: &str, beside: Beside) -> Result<(PathBuf, Vec<u8>)> {
    let [as_written, by_name] = places(folder, written);
    let read = |path: PathBuf| beside(&path).map(|bytes| (path, bytes));
    as_written.is_relative().then(|| read(as_written).ok()).flatten().map_or_else(|| read(by_name), Ok)
}

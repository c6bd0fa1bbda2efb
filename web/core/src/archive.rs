//! Zip files: those that hold a model, and the one that holds a scene.

use std::io::{Cursor, Read, Write};

use engrain::{Error, Result};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

/// In all, once inflated: a quarter of the memory that WebAssembly can address.
const MOST_BYTES: u64 = 1 << 30;
/// Far more than any model refers to.
const MOST_FILES: usize = 10_000;

/// A file's path, with `/` between its parts, and its bytes.
pub type File = (String, Vec<u8>);

/// The files in the zip called `name`.
pub fn read(name: &str, bytes: &[u8]) -> Result<Vec<File>> {
    let damaged = |cause: &dyn std::fmt::Display| Error::file(name, format!("cannot be unpacked: {cause}"));
    let too_large = || Error::file(name, format!("holds more than the limit of {} MiB", MOST_BYTES >> 20));
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    if archive.len() > MOST_FILES {
        return Err(Error::file(name, format!("holds more than the limit of {MOST_FILES} files")));
    }
    if archive.decompressed_size().is_some_and(|size| size > MOST_BYTES.into()) {
        return Err(too_large());
    }
    let (mut files, mut room) = (Vec::new(), MOST_BYTES);
    for number in 0..archive.len() {
        let entry = archive.by_index(number).map_err(|error| damaged(&error))?;
        let path = entry.name().map_err(|error| damaged(&error))?.replace('\\', "/");
        let mut contents = Vec::new();
        // A stated size may be false.
        entry.take(room + 1).read_to_end(&mut contents).map_err(|error| damaged(&format!("{path}: {error}")))?;
        room = room.checked_sub(contents.len() as u64).ok_or_else(too_large)?;
        files.push((path, contents));
    }
    Ok(files)
}

/// A zip of `files`.
pub fn write(files: &[(String, &[u8])]) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        archive.start_file(path, SimpleFileOptions::default().compression_level(Some(1)))?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}

//! Reading files within limits, and replacing files only once they are whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Component, Path, PathBuf};

use crate::decode;
use crate::error::{Error, Result};

/// The bytes of a file that is neither empty nor longer than `limit`.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let failed = |error: io::Error| Error::file(path, format!("cannot be read: {}", decode::describe(&error)));
    let too_large = || Error::file(path, format!("is larger than the limit of {} MiB", limit >> 20));
    let about = fs::metadata(path).map_err(failed)?;
    if about.is_dir() {
        return Err(Error::file(path, "is a folder, not a file"));
    }
    if about.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(about.len() as usize);
    File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)).map_err(failed)?;
    match bytes.len() as u64 {
        0 => Err(Error::file(path, "is empty")),
        length if length > limit => Err(too_large()),
        _ => Ok(bytes),
    }
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// One spelling for a file, whether or not it exists yet.
pub fn identity(path: &Path) -> PathBuf {
    let by_folder = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(by_folder).unwrap_or_else(|| path.to_owned())
}

/// Fails now if `output` could not be written later, or if writing it would destroy one of `inputs`.
pub fn check_writable(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    if inputs.iter().any(|input| input.as_ref().exists() && identity(input.as_ref()) == identity(output)) {
        return Err(Error::file(output, "is an input of this job; give the output another name"));
    }
    if output.is_dir() {
        return Err(Error::file(output, "cannot be written: it is a folder"));
    }
    if !folder_of(output).is_dir() {
        return Err(Error::file(output, "cannot be written: its folder does not exist"));
    }
    temporary_beside(output).map(drop)
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let cause = decode::describe(error);
    Error::file(path, format!("cannot be written: {}", cause.split(" at path").next().unwrap_or_default()))
}

fn temporary_beside(path: &Path) -> Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    // Temporary files are private by default; an output gets ordinary permissions, less the umask.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(".engrain-").tempfile_in(folder_of(&identity(path))).map_err(|error| unwritable(path, &error))
}

/// Files that replace their targets together, once all are complete. Dropping it leaves the targets alone.
#[derive(Default)]
pub struct Staged(Vec<(tempfile::TempPath, PathBuf)>);

impl Staged {
    /// Writes the future contents of `path` to a temporary file beside it.
    pub fn write(&mut self, path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut file = temporary_beside(path)?;
        let mut writer = BufWriter::with_capacity(1 << 16, file.as_file_mut());
        fill(&mut writer).and_then(|()| writer.flush()).map_err(|error| unwritable(path, &error))?;
        drop(writer);
        self.0.push((file.into_temp_path(), path.to_owned()));
        Ok(())
    }

    /// Renames every file into place.
    pub fn commit(self) -> Result<()> {
        self.0
            .into_iter()
            .try_for_each(|(file, path)| file.persist(identity(&path)).map_err(|e| unwritable(&path, &e.error)))
    }
}

/// Replaces one file, whole or not at all.
pub fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut staged = Staged::default();
    staged.write(path, fill)?;
    staged.commit()
}

/// `path` as seen from the canonical `folder`, or whole where they share no root.
pub fn relative(path: &Path, folder: &Path) -> PathBuf {
    let path = identity(path);
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path;
    }
    folder.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_every_earlier_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let (first, second) = (folder.path().join("a"), folder.path().join("b"));
        fs::write(&first, "old").unwrap();
        let mut staged = Staged::default();
        staged.write(&first, |out| out.write_all(b"new")).unwrap();
        let error = staged.write(&second, |_| Err(io::ErrorKind::StorageFull.into())).unwrap_err();
        drop(staged);
        assert!(error.to_string().contains("cannot be written"));
        assert_eq!(fs::read_to_string(&first).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

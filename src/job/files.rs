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

/// Whether `path` is a pipe, a device or an open stream, which is written to and never replaced.
fn is_stream(path: &Path) -> bool {
    const OPEN: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    let is_open = |path: &Path| OPEN.iter().any(|open| path.starts_with(open));
    is_open(path)
        || fs::read_link(path).is_ok_and(|target| is_open(&target))
        || fs::metadata(path).is_ok_and(|about| !about.is_file() && !about.is_dir())
}

/// Fails now if `output` could not be written later.
pub fn check_place(output: &Path) -> Result<()> {
    if output.is_dir() {
        return Err(Error::file(output, "cannot be written: it is a folder"));
    }
    if !folder_of(output).is_dir() {
        return Err(Error::file(output, "cannot be written: its folder does not exist"));
    }
    // Replacing a file needs only the right to write its folder, so nothing else would stop it.
    if !is_stream(output) && fs::metadata(output).is_ok_and(|about| about.permissions().readonly()) {
        return Err(Error::file(output, "cannot be written: it is read-only"));
    }
    temporary_beside(output).map(drop)
}

fn cause_of(error: &io::Error) -> String {
    decode::describe(error).split(" at path").next().unwrap_or_default().to_owned()
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::file(path, format!("cannot be written: {}", cause_of(error)))
}

/// Makes the finished `file` the contents of `path`.
fn put(file: tempfile::TempPath, path: &Path) -> io::Result<()> {
    if is_stream(path) {
        return io::copy(&mut File::open(&file)?, &mut File::options().append(true).open(path)?).map(drop);
    }
    if let Ok(old) = fs::metadata(path) {
        // Some file systems have no permissions to keep.
        fs::set_permissions(&file, old.permissions()).ok();
    }
    file.persist(identity(path)).map_err(|failure| failure.error)
}

fn temporary_beside(path: &Path) -> Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    // Temporary files are private by default; a new output gets ordinary permissions, less the umask.
    #[cfg(unix)]
    if !path.exists() {
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    let folder = if is_stream(path) { std::env::temp_dir() } else { folder_of(&identity(path)).to_owned() };
    builder.prefix(".engrain-").tempfile_in(folder).map_err(|error| unwritable(path, &error))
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

    /// Puts every file in place that can be. If one cannot, the error says which were.
    pub fn commit(self) -> Result<()> {
        /// A longer list, as of a volume's slices, is cut short.
        const MOST_NAMED: usize = 8;
        let (mut written, mut failure) = (Vec::new(), None);
        let several = self.0.len() > 1;
        for (file, path) in self.0 {
            match put(file, &path) {
                Ok(()) => written.push(path.display().to_string()),
                Err(error) => failure = failure.or(Some((path, error))),
            }
        }
        let Some((path, error)) = failure else { return Ok(()) };
        let others = match written.len() {
            0 if several => "; no other output was written".into(),
            0 => String::new(),
            1..=MOST_NAMED => format!("; these were written: {}", written.join(", ")),
            all => format!("; these were written: {} and {} more", written[..MOST_NAMED].join(", "), all - MOST_NAMED),
        };
        Err(Error::file(path, format!("cannot be written: {}{others}", cause_of(&error))))
    }
}

/// The first bytes of `path`, if it is a plain file. Looking at a pipe would use them up.
pub fn head(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    if path.is_file() {
        File::open(path).and_then(|file| file.take(decode::HEAD_LENGTH as u64).read_to_end(&mut bytes)).ok();
    }
    bytes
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
    fn where_one_file_cannot_be_replaced_the_error_says_which_were() {
        let folder = tempfile::tempdir().unwrap();
        let (paths, mut staged) = (["a", "b", "c"].map(|name| folder.path().join(name)), Staged::default());
        paths.iter().for_each(|path| staged.write(path, |out| out.write_all(b"new")).unwrap());
        fs::create_dir(&paths[1]).unwrap();
        let [a, b, c] = paths.map(|path| path.display().to_string());
        let message = staged.commit().unwrap_err().to_string();
        assert!(message.starts_with(&b) && message.ends_with(&format!("these were written: {a}, {c}")), "{message}");
    }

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

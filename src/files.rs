//! Reading files within limits, decoding their text, and replacing files only once they are whole.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufWriter, Cursor, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use image::{DynamicImage, ImageDecoder, ImageReader, RgbaImage};

use crate::error::{Error, Fault, Parsed, Result};
use crate::limits;

/// The lower-case extension of `path`, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().map(|text| text.to_string_lossy().to_ascii_lowercase()).unwrap_or_default()
}

/// An I/O error in a user's words.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// The bytes of a file that is neither empty nor longer than `limit`.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let failed = |error: io::Error| Error::file(path, format!("cannot be read: {}", describe(&error)));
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

/// Inflates gzip data, refusing to produce more than `limit` bytes.
pub fn inflate(bytes: &[u8], limit: u64) -> Parsed<Vec<u8>> {
    let mut inflated = Vec::new();
    let outcome = flate2::read::MultiGzDecoder::new(bytes).take(limit + 1).read_to_end(&mut inflated);
    outcome.map_err(|error| Fault::new(format!("its gzip data is damaged: {}", describe(&error))))?;
    if inflated.len() as u64 > limit {
        return Err(Fault::new(format!("inflates to more than the limit of {limit} bytes")));
    }
    Ok(inflated)
}

/// Text with `\n` line ends from bytes in UTF-8, UTF-16, a declared XML encoding or Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        (None, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE.decode_without_bom_handling(bytes).0,
        (None, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE.decode_without_bom_handling(bytes).0,
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => declared_encoding(bytes).unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0,
        },
    };
    // DOS editors end a file with Ctrl-Z.
    if text.contains('\r') || text.ends_with('\u{1a}') {
        Cow::Owned(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        text
    }
}

/// The legacy encoding named by an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head.strip_prefix("<?xml")?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // The bytes are known not to be Unicode, whatever the declaration says.
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}

/// The line, counted from one, that holds byte `offset` of `text`.
pub fn line_of(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

/// Decodes a PNG, JPEG, GIF or WebP picture, turned upright by its EXIF data.
pub fn decode_picture(bytes: &[u8]) -> Parsed<RgbaImage> {
    let unreadable =
        |error: image::ImageError| Fault::new(format!("is not a readable PNG, JPEG, GIF or WebP: {error}"));
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(Fault::new)?;
    let mut decoder = reader.into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    if width.max(height) > limits::IMAGE_SIDE || u64::from(width) * u64::from(height) > limits::IMAGE_PIXELS {
        return Err(Fault::new(format!("at {width} x {height} pixels it is over the limit for a picture")));
    }
    if width == 0 || height == 0 {
        return Err(Fault::new("has no pixels"));
    }
    let orientation = decoder.orientation().map_err(unreadable)?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    picture.apply_orientation(orientation);
    Ok(picture.into_rgba8())
}

/// Reads a picture file.
pub fn read_picture(path: &Path) -> Result<RgbaImage> {
    decode_picture(&read(path, limits::DRAWING_BYTES)?).map_err(|fault| fault.in_file(path))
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
    let cause = describe(error);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "v 1 2 3 # é\nf 1\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms = [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            WINDOWS_1252.encode(text).0.into_owned(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes), text);
        }
    }

    #[test]
    fn a_declared_code_page_is_honoured() {
        assert!(decode(b"<?xml version='1.0' encoding='windows-1251'?>\xc6").ends_with('Ж'));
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

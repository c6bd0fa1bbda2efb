//! Opens each kind of input by name: a file if there is one, or else a built-in.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::files;
use crate::error::{Error, Result, closest};
use crate::observer::Observer;
use crate::pipeline::{
    self, Drawing, Mesh, Pattern, Picture, VERTEX_COLOURS, Volume, built_in_models, built_in_samples, built_in_solids,
};
use crate::sample::levels::Levels;
use crate::sample::volume::checked_size;
use crate::scalar::Kind;
use crate::scene::Layer;
use crate::surface::read;
use crate::{decode, limits, sample};

const ORDER: &str = "the model comes first, and the sample after --sample";
/// Those that are not read are samples too, so that they get the right advice.
const DRAWINGS: [&str; 8] = ["svg", "svgz", "pdf", "ai", "eps", "psd", "heic", "avif"];

/// The one of the built-ins `known` that `name` is, in any letter case.
fn among(name: &Path, known: impl IntoIterator<Item = &'static str>) -> Option<&'static str> {
    known.into_iter().find(|known| name.as_os_str().eq_ignore_ascii_case(known))
}

pub fn is_built_in(name: &Path) -> bool {
    name == Path::new(VERTEX_COLOURS)
        || among(name, built_in_models().chain(built_in_samples()).chain(built_in_solids())).is_some()
}

/// Whether `name`, a file or a built-in, is by its look a sample, where otherwise it is taken for a model.
pub fn is_sample(name: &Path) -> bool {
    let head = if read::is_model_name(name) { Vec::new() } else { files::head(name) };
    decode::is_picture(name)
        || DRAWINGS.contains(&decode::extension(name).as_str())
        || (!name.is_file() && among(name, built_in_samples()).is_some())
        || image::guess_format(&head).is_ok()
        || sample::is_drawing(&head)
        || decode::advice_on(&head).is_some()
}

fn is_model(name: &Path) -> bool {
    read::is_model_name(name) || (!name.is_file() && among(name, built_in_models()).is_some())
}

/// Fails, with a suggestion, if `name` is no file and looks meant for one of the built-ins `known`.
fn check_not_misspelt(name: &Path, known: &[&'static str]) -> Result<()> {
    if name.exists() || name.components().count() != 1 {
        return Ok(());
    }
    let stem = Path::new(name.file_stem().unwrap_or_default());
    let hint = match (name.extension(), among(stem, known.iter().copied())) {
        (_, Some(built_in)) => format!("did you mean {built_in}?"),
        (Some(_), None) => return Ok(()),
        (None, None) => match closest(&name.to_string_lossy().to_lowercase(), known.iter().copied()) {
            Some(likely) => format!("did you mean {likely}?"),
            None => format!("the built-ins are {}", known.join(", ")),
        },
    };
    Err(Error::file(name, format!("no such file or built-in; {hint}")))
}

/// The bytes of the file `name`, or if there is none, of one of the built-ins `known`.
fn bytes(name: &Path, known: Vec<&'static str>, limit: u64) -> Result<Cow<'static, [u8]>> {
    if let Some(bytes) = among(name, known.iter().copied()).filter(|_| !name.is_file()).and_then(pipeline::built_in) {
        return Ok(Cow::Borrowed(bytes));
    }
    check_not_misspelt(name, &known)?;
    files::read(name, limit).map(Cow::Owned)
}

pub fn mesh(name: &Path) -> Result<Mesh> {
    if is_sample(name) {
        return Err(Error::file(name, format!("is a sample, not a model; {ORDER}")));
    }
    read::check_count(&files::head(name), name.metadata().map_or(0, |about| about.len()))
        .map_err(|fault| fault.in_file(name))?;
    Mesh::from_files(name, &bytes(name, built_in_models().collect(), limits::MODEL_BYTES)?, &|file| beside(name, file))
}

/// The bytes of a `file` that `model` refers to.
fn beside(model: &Path, file: &Path) -> Result<Vec<u8>> {
    match files::folder_of(model).join(file) {
        // A model must not be able to make a job wait on a pipe or a device.
        path if path.exists() && !path.is_file() => Err(Error::file(path, "is not a plain file")),
        path => files::read(&path, limits::MODEL_BYTES),
    }
}

/// The files that `name` refers to, if it is a model or a folder of slices.
pub fn references(name: &Path) -> Vec<PathBuf> {
    if !name.is_file()
        || is_sample(name)
        || ["json", "nrrd", "stl", "toml", "vol"].contains(&decode::extension(name).as_str())
    {
        return slice_files(name);
    }
    let bytes = files::read(name, limits::MODEL_BYTES).unwrap_or_default();
    let files = read::references(&bytes, name, &|file| beside(name, file));
    files.iter().map(|file| files::folder_of(name).join(file)).collect()
}

pub fn sample_bytes(name: &Path) -> Result<Cow<'static, [u8]>> {
    if is_model(name) {
        return Err(Error::file(name, format!("is a model, not a sample; {ORDER}")));
    }
    bytes(name, built_in_samples().collect(), limits::DRAWING_BYTES)
}

pub fn pattern(layer: &Layer, observer: &dyn Observer) -> Result<Pattern> {
    masked_pattern(layer, layer.mask.as_deref().map(picture).transpose()?.as_ref(), observer)
}

/// The same, given the picture that its mask names.
pub fn masked_pattern(layer: &Layer, mask: Option<&Picture>, observer: &dyn Observer) -> Result<Pattern> {
    Pattern::read(&sample_bytes(&layer.sample)?, mask, layer, system_fonts, observer)
}

pub fn drawing(path: &Path, observer: &dyn Observer) -> Result<Drawing> {
    Drawing::read(path, &files::read(path, limits::DRAWING_BYTES)?, system_fonts, observer)
}

pub fn picture(path: &Path) -> Result<Picture> {
    Picture::from_bytes(path, &files::read(path, limits::DRAWING_BYTES)?)
}

pub fn volume(name: &Path) -> Result<Volume> {
    if name.is_dir() {
        return slices(name);
    }
    if let Some(volume) = among(name, built_in_solids()).filter(|_| !name.exists()).and_then(Volume::built_in) {
        return Ok(volume);
    }
    check_not_misspelt(name, &built_in_solids().collect::<Vec<_>>())?;
    Volume::from_bytes(name, &files::read(name, limits::MODEL_BYTES)?)
}

/// The PNG files of a folder, with numbers in their names in numerical order.
pub fn slice_files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut paths: Vec<PathBuf> = entries.filter(|path| decode::extension(path) == "png").collect();
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    paths
}

fn slices(folder: &Path) -> Result<Volume> {
    let paths = slice_files(folder);
    let slice = |path: &PathBuf| {
        decode::picture_as_stored(&files::read(path, limits::DRAWING_BYTES)?).map_err(|fault| fault.in_file(path))
    };
    let first = slice(paths.first().ok_or_else(|| Error::file(folder, "holds no PNG slices"))?)?;
    let (width, height, is_deep) =
        (first.width(), first.height(), first.color().bytes_per_pixel() > first.color().channel_count());
    let size = [width, height, paths.len() as u32];
    checked_size(size.map(i64::from)).map_err(|fault| fault.in_file(folder))?;
    let mut channels: Vec<u16> = Vec::new();
    for path in &paths {
        let slice = slice(path)?;
        let (across, down) = (slice.width(), slice.height());
        if (across, down) != (width, height) {
            return Err(Error::file(
                path,
                format!("is {across} x {down} pixels, but the first slice is {width} x {height}"),
            ));
        }
        channels.extend(slice.into_rgb16().into_raw());
    }
    // Slices of eight bits are colours, however dark they are.
    let top = (!is_deep).then_some(u16::MAX);
    let levels = Levels::of(channels.iter().copied().chain(top).map(f64::from), Kind::Unsigned, 2);
    let voxel = |&[red, green, blue]: &[u16; 3]| [red, green, blue, 0].map(|value| levels.byte(value.into()));
    Volume::new(size, channels.as_chunks().0.iter().map(voxel).collect())
}

/// The installed fonts, with a family that exists standing in for any that does not.
#[cfg(not(target_family = "wasm"))]
pub fn system_fonts() -> usvg::fontdb::Database {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_system_fonts();
    let serif = usvg::fontdb::Query { families: &[usvg::fontdb::Family::Serif], ..Default::default() };
    let any = fonts.faces().filter_map(|face| face.families.first()).map(|(name, _)| name.clone()).min();
    if let (None, Some(name)) = (fonts.query(&serif), any) {
        fonts.set_serif_family(name);
    }
    fonts
}

#[cfg(target_family = "wasm")]
pub fn system_fonts() {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_in_a_file_becomes_outlines() {
        let text = br#"<svg width="99" height="99"><text x="10" y="50" font-size="30" font-family="no such font">xo</text></svg>"#;
        let drawing = Drawing::read(Path::new("a.svg"), text, system_fonts, &crate::Silent);
        assert_eq!(drawing.expect("this test needs one installed font").shapes().len(), 2);
    }
}

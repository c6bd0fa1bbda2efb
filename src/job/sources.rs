//! Opens each kind of input by name: a file if there is one, or else a built-in.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::files;
use crate::error::{Error, Result, closest};
use crate::observer::Observer;
use crate::pipeline::{
    self, Drawing, Mesh, Pattern, Picture, VERTEX_COLOURS, Volume, built_in_models, built_in_samples, built_in_solids,
};
use crate::sample::volume::checked_size;
use crate::scene::Layer;
use crate::surface::read;
use crate::{decode, limits};

const ORDER: &str = "the model comes first, and the sample after --sample";
const DRAWINGS: [&str; 2] = ["svg", "svgz"];

pub fn is_built_in(name: &Path) -> bool {
    built_in_models()
        .chain(built_in_samples())
        .chain(built_in_solids())
        .chain([VERTEX_COLOURS])
        .any(|known| name == Path::new(known))
}

/// Whether `name`, a file or a built-in, is by its look a sample, where otherwise it is taken for a model.
pub fn is_sample(name: &Path) -> bool {
    decode::is_picture(name)
        || DRAWINGS.contains(&decode::extension(name).as_str())
        || (!name.is_file() && built_in_samples().any(|known| name == Path::new(known)))
}

fn is_model(name: &Path) -> bool {
    read::EXTENSIONS.contains(&decode::extension(name).as_str())
        || (!name.is_file() && built_in_models().any(|known| name == Path::new(known)))
}

/// The bytes of the file `name`, or if there is none, of one of the built-ins `known`.
fn bytes(name: &Path, known: Vec<&'static str>, limit: u64) -> Result<Cow<'static, [u8]>> {
    let built_in_name = known.iter().find(|known| !name.is_file() && name == Path::new(known));
    if let Some(bytes) = built_in_name.and_then(|name| pipeline::built_in(name)) {
        return Ok(Cow::Borrowed(bytes));
    }
    if !name.exists() && name.extension().is_none() && name.components().count() == 1 {
        let hint = match closest(&name.to_string_lossy(), known.iter().copied()) {
            Some(likely) => format!("did you mean {likely}?"),
            None => format!("the built-ins are {}", known.join(", ")),
        };
        return Err(Error::file(name, format!("no such file or built-in; {hint}")));
    }
    files::read(name, limit).map(Cow::Owned)
}

pub fn mesh(name: &Path) -> Result<Mesh> {
    if is_sample(name) {
        return Err(Error::file(name, format!("is a sample, not a model; {ORDER}")));
    }
    let beside = |file: &Path| match files::folder_of(name).join(file) {
        // A model must not be able to make a job wait on a pipe or a device.
        path if path.exists() && !path.is_file() => Err(Error::file(path, "is not a plain file")),
        path => files::read(&path, limits::MODEL_BYTES),
    };
    Mesh::read(name, &bytes(name, built_in_models().collect(), limits::MODEL_BYTES)?, &beside)
}

pub fn sample_bytes(name: &Path) -> Result<Cow<'static, [u8]>> {
    if is_model(name) {
        return Err(Error::file(name, format!("is a model, not a sample; {ORDER}")));
    }
    bytes(name, built_in_samples().collect(), limits::DRAWING_BYTES)
}

pub fn pattern(layer: &Layer, observer: &dyn Observer) -> Result<Pattern> {
    let (bytes, mask) = (sample_bytes(&layer.sample)?, layer.mask.as_deref().map(picture).transpose()?);
    Pattern::read(&bytes, mask.as_ref(), layer, system_fonts, observer)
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
    if !name.exists() && name.extension().is_none() {
        let known = built_in_solids().collect::<Vec<_>>().join(", ");
        let missing = || Error::file(name, format!("no such file or built-in; the built-ins are {known}"));
        return name.to_str().and_then(Volume::built_in).ok_or_else(missing);
    }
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
    let [width, height] = picture(paths.first().ok_or_else(|| Error::file(folder, "holds no PNG slices"))?)?.size();
    let size = [width, height, paths.len() as u32];
    checked_size(size.map(i64::from)).map_err(|fault| fault.in_file(folder))?;
    let mut voxels = Vec::new();
    for path in &paths {
        let slice = picture(path)?;
        if slice.size() != [width, height] {
            let [across, down] = slice.size();
            return Err(Error::file(
                path,
                format!("is {across} x {down} pixels, but the first slice is {width} x {height}"),
            ));
        }
        voxels.extend(slice.pixels());
    }
    Volume::new(size, voxels)
}

/// The installed fonts, with a family that exists standing in for any that does not.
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

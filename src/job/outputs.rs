//! The names and formats of a scene's outputs, checked before the long work.

use std::path::{Path, PathBuf};

use super::files;
use super::inputs::Inputs;
use crate::decode;
use crate::error::{Error, Result};
use crate::export::assembly::Strokes;
use crate::scene::{Scene, picture_size};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Png,
    Svg,
    Pdf,
    Json,
    Obj,
    Glb,
    Stl,
    ThreeMf,
    Ply,
}

/// The formats by extension; a page has the first four.
const FORMATS: [(&str, Format); 9] = [
    ("png", Format::Png),
    ("svg", Format::Svg),
    ("pdf", Format::Pdf),
    ("json", Format::Json),
    ("obj", Format::Obj),
    ("glb", Format::Glb),
    ("stl", Format::Stl),
    ("3mf", Format::ThreeMf),
    ("ply", Format::Ply),
];

impl Format {
    /// If it is a 3D format: about how many bytes a vertex takes, and a face.
    pub fn bytes_each(self) -> Option<[usize; 2]> {
        Some(match self {
            Self::Obj => [31, 25],
            Self::Glb => [12, 12],
            Self::Stl => [0, 50],
            Self::ThreeMf => [12, 9],
            Self::Ply => [15, 13],
            Self::Png | Self::Svg | Self::Pdf | Self::Json => return None,
        })
    }

    pub fn of(path: &Path) -> Option<Self> {
        FORMATS.iter().find(|format| format.0 == decode::extension(path)).map(|format| format.1)
    }
}

pub fn of_format<'a>(scene: &'a Scene, formats: &[Format]) -> impl Iterator<Item = &'a PathBuf> {
    scene.outputs.iter().filter(|path| Format::of(path).is_some_and(|format| formats.contains(&format)))
}

/// `turn.png` as `turn-0007.png`.
pub fn numbered(path: &Path, number: Option<u32>) -> PathBuf {
    let Some(number) = number else { return path.to_owned() };
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number:04}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

/// A file beside an OBJ that it refers to. OBJ has no quoting, so the name holds nothing that would end it. Where that
/// changes the name, a checksum keeps it from being another OBJ's.
pub fn companion(path: &Path, ending: &str) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default();
    let mut plain = stem.to_string_lossy().replace(|c: char| c.is_whitespace() || c.is_control() || c == '#', "_");
    if *plain != *stem {
        let mut checksum = flate2::Crc::new();
        checksum.update(stem.as_encoded_bytes());
        plain += &format!("-{:08x}", checksum.sum());
    }
    path.with_file_name(plain + ending)
}

/// How the file `from` names `file`.
pub fn reference(file: &Path, from: &Path) -> String {
    let relative = files::relative(file, &files::identity(files::folder_of(from)));
    relative.to_string_lossy().replace('\\', "/")
}

impl Scene {
    /// The height map and the normal map, if a relief is baked.
    pub(super) fn relief_maps(&self) -> Option<[PathBuf; 2]> {
        let texture = self.export.bake.as_ref().filter(|_| self.relief.is_some())?;
        Some(["-height.png", "-normal.png"].map(|ending| companion(texture, ending)))
    }

    /// Checks that each output has a format that this job can write, can be written, and is not an input.
    pub fn check_outputs(&self) -> Result<()> {
        self.check_outputs_with(None, None)
    }

    /// The same for a job that also saves this scene to `scene_file`, and its statistics to `stats_file`.
    pub fn check_outputs_with(&self, scene_file: Option<&Path>, stats_file: Option<&Path>) -> Result<()> {
        scene_file.map(|path| self.text_in(path)).transpose()?;
        let mut written = self.written()?;
        written.extend(scene_file.into_iter().chain(stats_file).map(Path::to_owned));
        let (inputs, mut seen) = (Inputs::of(&self.inputs()), std::collections::HashSet::new());
        for path in written.iter().chain(&self.export.bake) {
            inputs.check_writable(path)?;
            if !seen.insert(files::identity(path)) {
                return Err(Error::file(path, "is named as an output twice"));
            }
        }
        Ok(())
    }

    /// The files that its outputs come to. Fails if one has a format that this job cannot write.
    pub(super) fn written(&self) -> Result<Vec<PathBuf>> {
        let formats = &FORMATS[..if self.model.is_some() { FORMATS.len() } else { 4 }];
        let mut written = Vec::new();
        for path in &self.outputs {
            match Format::of(path).filter(|found| formats.iter().any(|format| format.1 == *found)) {
                None => {
                    let known: Vec<String> = formats.iter().map(|format| format!(".{}", format.0)).collect();
                    return Err(Error::setting(
                        "output",
                        format!("{} has no format that this job writes; use {}", path.display(), known.join(" ")),
                    ));
                }
                Some(Format::Stl | Format::ThreeMf | Format::Ply)
                    if self.export.strokes == Some(Strokes::Lines) && self.relief.is_none() =>
                {
                    let format = decode::extension(path).to_uppercase();
                    return Err(Error::setting("strokes", format!("{format} has no lines; use ribbons or tubes")));
                }
                Some(Format::Obj) => written.extend([path.clone(), companion(path, ".mtl")]),
                Some(Format::Png | Format::Svg | Format::Pdf) => {
                    written.extend(self.frame_turns().into_iter().map(|(number, _)| numbered(path, number)))
                }
                Some(_) => written.push(path.clone()),
            }
        }
        let shows_pen =
            &[Format::Svg, Format::Pdf, Format::Png, Format::Json][..if self.model.is_some() { 4 } else { 2 }];
        if self.plot.is_some() && of_format(self, shows_pen).next().is_none() {
            return Err(Error::setting("plot", "needs an output that ends in .svg"));
        }
        if self.export.bake.as_deref().is_some_and(|bake| Format::of(bake) != Some(Format::Png)) {
            return Err(Error::setting("bake", "writes a PNG, so its name must end in .png"));
        }
        if let Some((page, size)) = self
            .page
            .as_ref()
            .and_then(|page| Some((page, page.size?)))
            .filter(|_| of_format(self, &[Format::Png]).next().is_some())
        {
            picture_size("size", size.map(|side| f64::from(side * page.zoom)))?;
        }
        written.extend(self.relief_maps().into_iter().flatten());
        Ok(written)
    }
}

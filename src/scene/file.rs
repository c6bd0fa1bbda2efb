//! Scene files: TOML with a version, and paths relative to the file.

use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

use super::settings::Scene;
use super::sources;
use crate::error::{Error, Fault, Parsed, Result, closest};
use crate::{decode, files, limits};

const VERSION: i64 = 1;

impl Scene {
    /// Reads and checks a scene file. Its paths come back usable from the current folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut scene =
            parse(&decode::text(&files::read(path, limits::SCENE_BYTES)?)).map_err(|fault| fault.in_file(path))?;
        scene.check().map_err(|error| Error::file(path, error.to_string().trim_start_matches('-')))?;
        let folder = path.parent().unwrap_or(Path::new(""));
        for input in scene.inputs_mut().filter(|input| folder.join(&**input).exists() || !sources::is_built_in(input)) {
            *input = folder.join(&*input);
        }
        scene.outputs.iter_mut().chain(&mut scene.export.bake).for_each(|output| *output = folder.join(&*output));
        Ok(scene)
    }

    /// Writes the scene to a file, with its paths made relative to that file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, mut scene) = (path.as_ref(), self.clone());
        self.check()?;
        files::check_writable(path, &self.inputs())?;
        let folder = files::identity(files::folder_of(path));
        scene
            .inputs_mut()
            .filter(|input| input.exists() || !sources::is_built_in(input))
            .for_each(|input| *input = relative(input, &folder));
        scene.outputs.iter_mut().chain(&mut scene.export.bake).for_each(|output| *output = relative(output, &folder));
        let text = toml::to_string(&scene).map_err(|error| Error::file(path, format!("cannot be written: {error}")))?;
        files::write(path, |out| write!(out, "version = {VERSION}\n{text}"))
    }

    /// The files that the scene reads, and the names of the built-ins.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.clone().inputs_mut().map(|input| input.clone()).collect()
    }

    fn inputs_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let model = self.model.iter_mut().flat_map(|model| [Some(&mut model.source), model.solid.as_mut()]);
        let page =
            self.page.iter_mut().flat_map(|page| [page.region.as_mut(), page.along.as_mut(), page.tone_map.as_mut()]);
        let layers = self.layers.iter_mut().flat_map(|layer| {
            layer.maps.iter_mut().map(|map| &mut map.source).chain([&mut layer.sample]).chain(&mut layer.mask)
        });
        model.chain(page).flatten().chain(layers).chain(&mut self.arrangement)
    }
}

pub fn parse(text: &str) -> Parsed<Scene> {
    let fault = |error: toml::de::Error| Fault {
        line: error.span().map(|span| decode::line_of(text, span.start)),
        cause: explain(error.message()),
    };
    let mut table = toml::de::DeTable::parse(text).map_err(fault)?;
    let version = table
        .get_mut()
        .remove("version")
        .ok_or_else(|| Fault::at(1, format!("has no version; begin it with: version = {VERSION}")))?;
    let line = decode::line_of(text, version.span().start);
    match i64::deserialize(toml::de::ValueDeserializer::from(version)).map_err(fault)? {
        VERSION => Scene::deserialize(toml::de::Deserializer::from(table)).map_err(fault),
        other => Err(Fault::at(line, format!("is of version {other}; this engrain reads version {VERSION}"))),
    }
}

/// Turns serde's list of every valid word into a suggestion of the likeliest.
fn explain(message: &str) -> String {
    let mut words = message.split('`').skip(1).step_by(2);
    let kind = if message.starts_with("unknown field") { "key" } else { "value" };
    match words.next().filter(|_| message.starts_with("unknown ")).and_then(|word| Some((word, closest(word, words)?)))
    {
        Some((word, likely)) => format!("unknown {kind} `{word}`; did you mean `{likely}`?"),
        None => message.trim().replacen("unknown field", "unknown key", 1),
    }
}

/// `path` as seen from the canonical `folder`, or whole where they share no root.
pub fn relative(path: &Path, folder: &Path) -> PathBuf {
    let path = files::identity(path);
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path;
    }
    folder.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared)).collect()
}

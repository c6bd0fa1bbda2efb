//! Scene files on disk, whose paths are relative to the file.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use super::inputs::check_writable;
use super::{files, sources};
use crate::error::{Error, Result};
use crate::limits;
use crate::scene::Scene;

impl Scene {
    /// Reads and checks a scene file. Its paths come back usable from the current folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut scene = Self::from_toml(path, &files::read(path, limits::SCENE_BYTES)?)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let mend = |path: &mut PathBuf| {
            // Windows parts folders by a backslash, which elsewhere may be in a name.
            if let Some(text) = path.to_str().filter(|_| !folder.join(&*path).exists()) {
                *path = text.replace('\\', "/").into();
            }
        };
        scene.inputs_mut().for_each(mend);
        scene.outputs.iter_mut().chain(&mut scene.export.bake).for_each(mend);
        for input in scene.inputs_mut().filter(|input| folder.join(&**input).exists() || !sources::is_built_in(input)) {
            *input = folder.join(&*input);
        }
        scene.outputs.iter_mut().chain(&mut scene.export.bake).for_each(|output| *output = folder.join(&*output));
        Ok(scene)
    }

    /// Writes the scene to a file, with its paths made relative to that file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.check()?;
        check_writable(path, &self.inputs())?;
        let text = self.text_in(path)?;
        files::write(path, |out| out.write_all(text.as_bytes()))
    }

    /// The text of the scene file `path`.
    pub(super) fn text_in(&self, path: &Path) -> Result<String> {
        let (mut scene, folder) = (self.clone(), files::identity(files::folder_of(path)));
        scene
            .inputs_mut()
            .filter(|input| input.exists() || !sources::is_built_in(input))
            .for_each(|input| *input = portable(input, &folder));
        scene.outputs.iter_mut().chain(&mut scene.export.bake).for_each(|output| *output = portable(output, &folder));
        let mut named = scene.inputs().into_iter().chain(scene.outputs.iter().chain(&scene.export.bake).cloned());
        if let Some(odd) = named.find(|file| file.to_str().is_none()) {
            let cause = format!("cannot be written: the name {} is not UTF-8, as a scene file must be", odd.display());
            return Err(Error::file(path, cause));
        }
        scene.to_toml().map_err(|error| Error::file(path, format!("cannot be written: {error}")))
    }
}

/// `path` as seen from `folder`, with `/` between its parts on any system.
fn portable(path: &Path, folder: &Path) -> PathBuf {
    let relative = files::relative(path, folder);
    // A whole path belongs to one machine anyway, and Windows takes some only as they are.
    let text = relative.to_str().filter(|_| relative.is_relative());
    text.map_or_else(|| relative.clone(), |text| text.replace(MAIN_SEPARATOR, "/").into())
}

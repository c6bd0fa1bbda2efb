//! The files that describe a job, beside its outputs.

use std::path::{Path, PathBuf};

use engrain::{Error, Result, Scene, Stats, check_writable};

/// Where a job's scene and its statistics are to be written.
#[derive(Clone, Copy)]
pub struct Records<'a> {
    /// As `--save-scene`.
    pub scene: Option<&'a Path>,
    /// As `--stats`.
    pub stats: Option<&'a Path>,
}

impl Records<'_> {
    /// Checks that they can be written, has `run` write the outputs of `scene`, and then writes them. `file` is the one
    /// that the scene came from.
    pub fn write_after(self, scene: &Scene, file: Option<PathBuf>, run: impl FnOnce() -> Result<Stats>) -> Result<()> {
        scene.check()?;
        if scene.outputs.is_empty() && scene.export.bake.is_none() && self.scene.or(self.stats).is_none() {
            return Err(Error::setting("output", "is needed: say what to write, such as -o drawing.png"));
        }
        scene.check_outputs_with(self.scene, self.stats)?;
        self.stats.into_iter().chain(self.scene).try_for_each(|path| check_writable(path, file.as_slice()))?;
        let stats = run()?;
        let saved = self.scene.iter().try_for_each(|path| scene.save(path));
        let saved = saved.and_then(|()| self.stats.iter().try_for_each(|path| stats.save(path)));
        saved.map_err(|error| match error {
            Error::File { file, cause, .. } if !scene.outputs.is_empty() => {
                Error::file(file, format!("{cause}; the outputs were written"))
            }
            other => other,
        })
    }
}

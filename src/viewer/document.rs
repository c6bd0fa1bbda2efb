//! The file that a scene is of: whether it has changed, and saving it with the patches that were drawn for it.

use std::path::{Path, PathBuf};

use engrain::{Error, Result, Scene};

use super::home::{self, Home};
use super::lamp;
use super::patch::Patch;
use super::state::{FileVersion, file_version};

pub struct Document {
    pub file: Option<PathBuf>,
    /// That file, as it was when it was last read or written here.
    version: FileVersion,
    /// The scene as it was then. `None` if the file has never held it.
    pub saved: Option<Scene>,
    /// The patches beside the file that are its own, and may be written again.
    patches: Vec<PathBuf>,
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl Document {
    /// For a `scene` that came from `file`, or is new. Its drawn patches become the window's own copies.
    pub fn of(scene: &mut Scene, file: Option<PathBuf>, home: &Home) -> Self {
        lamp::pin(scene);
        let mut patches = Vec::new();
        for layer in &mut scene.layers {
            if let Some(copy) = Patch::read(&layer.sample).and_then(|patch| home.keep_patch(&patch.svg()).ok()) {
                patches.push(std::mem::replace(&mut layer.sample, copy));
            }
        }
        Self { version: file.as_deref().and_then(file_version), file, saved: Some(scene.clone()), patches }
    }

    /// Makes `file` the one to save to, though it has not been read.
    pub fn aim_at(&mut self, file: Option<PathBuf>) {
        (self.file, self.version) = (file, None);
    }

    pub fn name(&self) -> String {
        self.file.as_deref().map_or("Untitled".into(), file_name)
    }

    /// Turning the model is no change, though the view is saved. Giving the picture another size is one.
    pub fn is_modified(&self, scene: &Scene) -> bool {
        self.saved.as_ref().is_none_or(|saved| {
            let mut turned = saved.clone();
            (turned.camera, turned.camera.size) = (scene.camera, saved.camera.size);
            turned != *scene
        })
    }

    /// Whether writing `path` would lose something that this window has not read or written.
    pub fn would_replace(&self, path: &Path) -> bool {
        path.exists() && (self.file.as_deref() != Some(path) || file_version(path) != self.version)
    }

    pub fn save(&mut self, scene: &Scene, path: &Path, home: &Home) -> Result<()> {
        scene.check()?;
        let (mut stored, mut written) = (scene.clone(), Vec::<(PathBuf, PathBuf)>::new());
        for sample in stored.layers.iter_mut().map(|layer| &mut layer.sample).filter(|sample| home.holds(sample)) {
            if let Some((_, beside)) = written.iter().find(|(copy, _)| copy == sample) {
                *sample = beside.clone();
                continue;
            }
            let patch = Patch::read(sample).ok_or_else(|| Error::file(&*sample, "can no longer be read"))?;
            let beside = self.patch_file(path, &patch, |name| written.iter().all(|(_, taken)| taken != name));
            home::write(&beside, &patch.svg())?;
            written.push((std::mem::replace(sample, beside.clone()), beside));
        }
        stored.save(path)?;
        home.remember(path);
        let patches = written.into_iter().map(|(_, beside)| beside).collect();
        *self = Self { file: Some(path.into()), version: file_version(path), saved: Some(scene.clone()), patches };
        Ok(())
    }

    /// A name for `patch` beside the scene at `path`, which `is_free` allows and which replaces nothing but its own last version.
    fn patch_file(&self, path: &Path, patch: &Patch, is_free: impl Fn(&PathBuf) -> bool) -> PathBuf {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name =
            |number: u32| if number == 1 { format!("{stem}-patch.svg") } else { format!("{stem}-patch-{number}.svg") };
        let is_own = |file: &PathBuf| match Patch::read(file) {
            Some(held) => held == *patch || (self.file.as_deref() == Some(path) && self.patches.contains(file)),
            None => !file.exists(),
        };
        (1..)
            .map(|number| path.with_file_name(name(number)))
            .find(|file| is_free(file) && is_own(file))
            .unwrap_or_default()
    }
}

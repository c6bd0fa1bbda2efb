//! What the viewer keeps between runs: the recent files, and the work of a window that did not close.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::{Path, PathBuf};

use engrain::{Error, Result, Scene};
use tempfile::{NamedTempFile, TempDir};

const MOST_RECENT: usize = 10;
const RECENT: &str = "recent.txt";
/// Each window has a folder with this start to its name. It holds the lock for as long as it is open.
const WINDOW: &str = "window-";
const LOCK: &str = "lock";
/// The scene as it was last changed, and the name of the file that it is of.
const UNSAVED: &str = "unsaved.toml";
const ORIGIN: &str = "origin.txt";

pub struct Home {
    /// `None` if the user has no folder that can be written to.
    shared: Option<PathBuf>,
    _lock: File,
    own: TempDir,
}

/// The unsaved work of a window that is gone.
#[derive(Debug)]
pub struct Orphan {
    folder: PathBuf,
    pub origin: Option<PathBuf>,
    _lock: File,
}

/// Replaces `path`, whole or not at all.
pub fn write(path: &Path, text: &str) -> Result<()> {
    let replace = || {
        let mut file = NamedTempFile::new_in(path.parent().filter(|folder| folder.is_dir()).unwrap_or(Path::new(".")))?;
        file.write_all(text.as_bytes())?;
        // A temporary file is private, which the user's own files are not.
        if !path.exists() {
            File::create(path)?;
        }
        file.as_file().set_permissions(path.metadata()?.permissions())?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    replace().map_err(|error: std::io::Error| Error::file(path, format!("cannot be written: {error}")))
}

impl Orphan {
    pub fn scene_file(&self) -> PathBuf {
        self.folder.join(UNSAVED)
    }

    pub fn discard(self) {
        let Self { folder, .. } = { self };
        fs::remove_dir_all(folder).ok();
    }
}

impl Home {
    pub fn of_this_user() -> Result<Self> {
        let shared = dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("engrain"));
        Self::within(shared).or_else(|_| Self::within(None))
    }

    pub fn within(shared: Option<PathBuf>) -> Result<Self> {
        let folder = shared.clone().unwrap_or_else(std::env::temp_dir);
        let make = || {
            fs::create_dir_all(&folder)?;
            let own = tempfile::Builder::new().prefix(WINDOW).tempdir_in(&folder)?;
            let lock = File::create(own.path().join(LOCK))?;
            // Where files cannot be locked, another window finds that it cannot either, and leaves this one alone.
            lock.try_lock().ok();
            Ok(Self { shared: shared.clone(), _lock: lock, own })
        };
        make().map_err(|error: std::io::Error| Error::file(&folder, format!("cannot be written in: {error}")))
    }

    /// Newest first.
    pub fn recent(&self) -> Vec<PathBuf> {
        let text = self.shared.as_ref().and_then(|folder| fs::read_to_string(folder.join(RECENT)).ok());
        text.unwrap_or_default().lines().map(PathBuf::from).filter(|path| path.is_file()).collect()
    }

    pub fn remember(&self, path: &Path) {
        let (Some(folder), Ok(path)) = (&self.shared, std::path::absolute(path)) else { return };
        let others = self.recent().into_iter().filter(|other| *other != path);
        let paths = std::iter::once(path.clone()).chain(others).take(MOST_RECENT);
        write(&folder.join(RECENT), &paths.map(|path| format!("{}\n", path.display())).collect::<String>()).ok();
    }

    /// A file that holds the patch `svg` while the window is open. Each version has its own, so undo needs only its name.
    pub fn keep_patch(&self, svg: &str) -> Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        svg.hash(&mut hasher);
        let folder = self.own.path().join(format!("{:016x}", hasher.finish()));
        let path = folder.join("patch.svg");
        if !path.exists() {
            fs::create_dir_all(&folder).ok();
            write(&path, svg)?;
        }
        Ok(path)
    }

    pub fn holds(&self, path: &Path) -> bool {
        path.starts_with(self.own.path())
    }

    /// Keeps a copy of `scene`, which has changes that its `file` has not; or with no scene, drops the copy.
    pub fn keep_unsaved(&self, scene: Option<&Scene>, file: Option<&Path>) {
        let Some(scene) = scene else { return drop(fs::remove_file(self.own.path().join(UNSAVED))) };
        let origin = file.and_then(|file| std::path::absolute(file).ok()).unwrap_or_default();
        write(&self.own.path().join(ORIGIN), &origin.to_string_lossy())
            .and(scene.save(self.own.path().join(UNSAVED)))
            .ok();
    }

    /// Leaves this window's folder for the next to find, as a crash would.
    pub fn abandon(&mut self) {
        self.own.disable_cleanup(true);
    }

    /// The newest work that was left unsaved. What other dead windows left, with nothing unsaved, is cleared away.
    pub fn orphan(&self) -> Option<Orphan> {
        let folders = fs::read_dir(self.shared.as_ref()?).ok()?.flatten().map(|entry| entry.path());
        let dead = |folder: PathBuf| {
            let lock =
                File::options().write(true).open(folder.join(LOCK)).ok().filter(|lock| lock.try_lock().is_ok())?;
            let origin =
                fs::read_to_string(folder.join(ORIGIN)).ok().filter(|name| !name.is_empty()).map(PathBuf::from);
            Some(Orphan { folder, origin, _lock: lock })
        };
        let is_another = |folder: &PathBuf| {
            folder != self.own.path()
                && folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with(WINDOW))
        };
        let (orphans, empty): (Vec<Orphan>, Vec<Orphan>) =
            folders.filter(is_another).filter_map(dead).partition(|orphan| orphan.scene_file().is_file());
        empty.into_iter().for_each(Orphan::discard);
        orphans.into_iter().max_by_key(|orphan| orphan.scene_file().metadata().and_then(|about| about.modified()).ok())
    }
}

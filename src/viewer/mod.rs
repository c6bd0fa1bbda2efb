//! The interactive viewer: a window on a scene, which it edits.

mod canvas;
mod help;
mod lamp;
mod panel;
mod shown;
mod state;
mod swapchain;
mod window;
mod worker;

use std::path::PathBuf;

use engrain::{Error, Result, Scene};

/// Shows `scene` until the window is closed. `file` is where it would be saved.
pub fn open(scene: Scene, file: Option<PathBuf>) -> Result<()> {
    scene.check()?;
    if scene.model.is_none() {
        return Err(Error::file(
            file.unwrap_or_default(),
            "describes a page, and the viewer shows models; use `engrain run`",
        ));
    }
    window::run(state::State::new(scene, file))
}

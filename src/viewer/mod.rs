//! The interactive viewer: a window on a scene, which it edits as a document.
//!
//! `state/`, `layers.rs`, `keys.rs`, `patch.rs`, `document.rs` and `flow/` decide, with no window or device. The rest show
//! what they hold, and tell them what the user did.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "a front end reads files and the clock")]

mod blit;
mod canvas;
mod dialogs;
mod document;
mod draft;
mod flow;
mod gallery;
mod gesture;
mod home;
mod interface;
mod keys;
mod lamp;
mod layers;
mod menu;
mod on_stage;
mod pad;
mod panel;
mod panics;
mod patch;
mod screen;
mod shortcuts;
mod shown;
mod stage;
mod state;
mod swapchain;
mod tools;
mod type_ahead;
mod views;
mod window;
mod worker;

use std::path::PathBuf;

use engrain::{Result, Scene};

use self::flow::Flow;
use self::home::Home;

/// Shows `scene`, which came from `file`, until the window is closed. It is saved to `target`, if that is given.
pub fn open(scene: Scene, file: Option<PathBuf>, target: Option<PathBuf>) -> Result<()> {
    scene.check()?;
    window::run(Flow::start(scene, (file, target), Home::of_this_user()?))
}

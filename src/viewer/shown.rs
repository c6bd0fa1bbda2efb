//! What passes between the window and the parts of it that egui draws.

use std::collections::HashMap;
use std::path::PathBuf;

use engrain::Shape;
use engrain::interactive::{LayerSummary, Uploaded, Viewport};

use super::dialogs::chooser::Chooser;
use super::dialogs::export::Exporter;
use super::gallery::Entry;
use super::pad::Pad;
use super::tools::Pointer;
use super::worker::{Receipt, Still};

/// What the panels and the canvas are shown, and what they keep from frame to frame.
#[derive(Default)]
pub struct Shown {
    pub uploaded: Option<Uploaded>,
    /// The model that it is of.
    pub model: Option<PathBuf>,
    pub layers: Vec<LayerSummary>,
    /// For each layer, its sample and its groups.
    pub thumbnails: Vec<[egui::TextureHandle; 2]>,
    pub gallery: HashMap<Entry, egui::TextureHandle>,
    /// The stage and progress of the growth under way.
    pub progress: Option<(String, f32)>,
    /// That of a draft which has yet to be drawn.
    pub receipt: Option<Receipt>,
    pub picture: Option<egui::TextureId>,
    /// The outlines and the direction field, in the picture's pixels.
    pub overlays: Vec<Shape>,
    /// The finished picture that has been asked for, and itself once it has come.
    pub still: Option<(Still, Option<egui::TextureHandle>)>,
    pub pointer: Pointer,
    pub pad: Pad,
    /// The dialogs that are open.
    pub chooser: Option<Chooser>,
    pub exporter: Option<Exporter>,
    pub lists_shortcuts: bool,
}

impl Shown {
    pub fn still_picture(&self) -> Option<egui::TextureId> {
        self.still.as_ref()?.1.as_ref().map(egui::TextureHandle::id)
    }

    /// Whether growth or a finished picture is under way.
    pub fn is_busy(&self) -> bool {
        self.progress.is_some() || matches!(self.still, Some((_, None)))
    }

    pub fn viewport(&self) -> Option<&Viewport> {
        self.uploaded.as_ref().map(Uploaded::viewport)
    }
}

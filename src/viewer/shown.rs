//! What passes between the window and the parts of it that egui draws.

use engrain::interactive::{LayerSummary, Uploaded, Viewport};
use engrain::{Scene, Shape};

/// What the panel and the canvas are shown, and what they ask for.
#[derive(Default)]
pub struct Shown {
    pub uploaded: Option<Uploaded>,
    pub layers: Vec<LayerSummary>,
    /// For each layer, its sample and its groups.
    pub thumbnails: Vec<[egui::TextureHandle; 2]>,
    /// The stage and progress of the growth under way.
    pub progress: Option<(String, f32)>,
    pub picture: Option<egui::TextureId>,
    /// The outlines and the direction field, in the picture's pixels.
    pub overlays: Vec<Shape>,
    /// The scene whose finished picture has been asked for, and that picture once it has come.
    pub still: Option<(Scene, Option<egui::TextureHandle>)>,
    pub wants_export: bool,
    pub wants_quit: bool,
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

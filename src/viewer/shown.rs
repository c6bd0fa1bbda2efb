//! What passes between the window and the parts of it that egui draws.

use engrain::Shape;
use engrain::interactive::{LayerSummary, Uploaded, Viewport};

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
    pub wants_export: bool,
    pub wants_quit: bool,
}

impl Shown {
    pub fn viewport(&self) -> Option<&Viewport> {
        self.uploaded.as_ref().map(Uploaded::viewport)
    }
}

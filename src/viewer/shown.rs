//! What passes between the window and the parts of it that egui draws.

use engrain::unstable::{Exhibit, Overlay};

/// What the panel and the canvas are shown, and what they ask for.
#[derive(Default)]
pub struct Shown {
    pub exhibit: Option<Exhibit>,
    /// For each layer, its sample and its groups.
    pub thumbnails: Vec<[egui::TextureHandle; 2]>,
    /// The stage and progress of the growth under way.
    pub progress: Option<(String, f32)>,
    pub picture: Option<egui::TextureId>,
    pub overlays: Vec<Overlay>,
    pub wants_export: bool,
    pub wants_quit: bool,
}

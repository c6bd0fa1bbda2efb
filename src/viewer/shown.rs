//! What passes between the window and the parts of it that egui draws.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use engrain::interactive::{LayerSummary, PageView, Uploaded, Viewport};
use engrain::{Artwork, Shape};

use super::dialogs::chooser::Chooser;
use super::dialogs::export::Exporter;
use super::gallery::Entry;
use super::pad::Pad;
use super::panel::crop::Cropper;
use super::tools::Pointer;
use super::worker::{Receipt, Still, Subject};

/// What the panels and the canvas are shown, and what they keep from frame to frame.
#[derive(Default)]
pub struct Shown {
    pub subject: Option<Subject>,
    /// The model that it is of, if any.
    pub model: Option<PathBuf>,
    pub layers: Vec<LayerSummary>,
    /// For each layer, its sample and its groups.
    pub thumbnails: Vec<[egui::TextureHandle; 2]>,
    pub gallery: HashMap<Entry, egui::TextureHandle>,
    /// The stage and progress of the growth under way.
    pub progress: Option<(String, f32)>,
    /// That of a draft which has yet to be drawn.
    pub receipt: Option<Receipt>,
    /// The model as the renderer last drew it.
    pub picture: Option<egui::PaintCallback>,
    /// The outlines and the direction field, in the picture's pixels.
    pub overlays: Vec<Shape>,
    /// The finished picture that has been asked for, and itself once it has come.
    pub still: Option<(Still, Option<egui::TextureHandle>)>,
    /// The last picture of a page, which stays until there is another.
    pub page_picture: Option<egui::TextureHandle>,
    pub pointer: Pointer,
    pub pad: Pad,
    pub cropper: Cropper,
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

    pub fn uploaded(&self) -> Option<&Uploaded> {
        if let Some(Subject::Model(uploaded)) = &self.subject { Some(uploaded) } else { None }
    }

    pub fn viewport(&self) -> Option<&Viewport> {
        self.uploaded().map(Uploaded::viewport)
    }

    pub fn page(&self) -> Option<&Arc<PageView>> {
        if let Some(Subject::Page(page)) = &self.subject { Some(page) } else { None }
    }

    pub fn page_size(&self) -> Option<[f32; 2]> {
        self.page().map(|page| page.size())
    }

    pub fn artwork(&self) -> Option<&Artwork> {
        self.viewport().map(Viewport::artwork).or(self.page().map(|page| page.artwork()))
    }

    /// That of the model or the page, in its own units.
    pub fn diagonal(&self) -> f64 {
        let of_page = self.page_size().map(|[width, height]| width.hypot(height).into());
        self.viewport().map(Viewport::diagonal).or(of_page).unwrap_or(1.0)
    }
}

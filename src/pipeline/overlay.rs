//! What a view of a model has on the paper besides its ink: the ground, the lines and the scale bar.

use glam::UVec2;

use super::artwork::Artwork;
use super::drawing::{Drawing, Origin};
use super::ground::GroundInk;
use super::lines::LineWork;
use crate::drape::flat::{self, Item};
use crate::error::Result;
use crate::export::scale_bar::ScaleBar;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::view::View;
use crate::observer::Observer;
use crate::render::occlusion::Seen;
use crate::render::{self, Pixels};
use crate::scene::{Scene, Unit};

/// In pixels.
pub struct Overlay<'a> {
    ground: Vec<Item>,
    pub lines: LineWork<'a>,
    scale_bar: Vec<Mark>,
}

impl Artwork {
    /// With the `ground` of the frame that is `turns` round.
    pub(super) fn overlay(
        &self,
        scene: &Scene,
        seen: &Seen,
        (ground, turns): (Option<&mut GroundInk>, f32),
        observer: &dyn Observer,
    ) -> Result<Overlay<'_>> {
        let ground = ground.map(|ground| ground.items(scene, seen, turns, observer)).transpose()?;
        let (lines, view) = (self.line_work(scene, seen), &seen.view);
        let bar = scene.print.scale_bar.then(|| ScaleBar {
            picture: view.size,
            pixel: f64::from(view.pixel) * seen.surface.unit * scene.unit(seen.surface).millimetres(),
            is_imperial: scene.unit(seen.surface) == Unit::In,
            scale: scene.print.scale,
        });
        let scale_bar = bar.map_or(Vec::new(), |bar| bar.marks(lines.inking.colour));
        Ok(Overlay { ground: ground.unwrap_or_default(), lines, scale_bar })
    }
}

impl Overlay<'_> {
    /// Adds it to a picture of the model and its ink.
    pub fn paint(&self, pixels: &mut Pixels, paper: Colour) {
        if !self.lines.halo.is_empty() {
            render::page::erase(pixels, &self.lines.halo_marks(), paper);
        }
        let marks = self.lines.layers().flat_map(|(_, marks)| marks).chain(self.scale_bar.iter().cloned());
        let items = self.ground.iter().cloned().chain(marks.map(Item::Mark)).collect();
        let size = UVec2::from(pixels.dimensions()).as_vec2();
        render::page::add(pixels, &flat::Drawing { items, ..flat::Drawing::new(size, None) });
    }

    /// Those of `marks` that are not in the halo.
    pub fn beside(&self, marks: Vec<Mark>) -> Vec<Item> {
        self.lines.clear_of_halo(marks).into_iter().map(Item::Mark).collect()
    }

    /// A drawing of it with the named layers of `ink`.
    pub fn drawing(self, scene: &Scene, view: &View, ink: Vec<(String, Vec<Item>)>) -> Drawing {
        let mut drawing = flat::Drawing {
            pixel_size: Some(scene.pixel_size()),
            paper_size: scene.paper_size(),
            ..flat::Drawing::new(view.size, scene.paper)
        };
        let lines = self.lines.layers().chain([("scale bar".into(), self.scale_bar)]);
        let lines = lines.map(|(name, marks)| (name, marks.into_iter().map(Item::Mark).collect()));
        for (name, items) in std::iter::once(("ground".into(), self.ground)).chain(ink).chain(lines) {
            drawing.begin_layer(&name);
            drawing.items.extend(items);
        }
        Drawing::of(drawing, Origin::Camera)
    }
}

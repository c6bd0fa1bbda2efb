//! What a view of a model has on the paper besides its ink: the ground, the fill of a section, the lines and the scale bar.

use glam::{UVec2, Vec2};

use super::artwork::Artwork;
use super::ground::GroundInk;
use super::lines::LineWork;
use super::mesh::Mesh;
use super::view_growth::Viewpoint;
use crate::drape::flat::{self, Item};
use crate::error::Result;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::observer::Observer;
use crate::render::occlusion::Seen;
use crate::render::{self, Pixels};
use crate::scene::Scene;

/// In pixels.
pub struct Overlay<'a> {
    ground: Vec<Item>,
    section: Vec<Item>,
    pub lines: LineWork<'a>,
    scale_bar: Vec<Item>,
}

impl Artwork {
    /// Of `mesh`, which is the model or what a section leaves of it.
    pub(super) fn overlay(
        &self,
        Viewpoint { scene, turns, view, .. }: Viewpoint,
        (mesh, seen): (&Mesh, &Seen),
        ground: Option<&mut GroundInk>,
        observer: &dyn Observer,
    ) -> Result<Overlay<'_>> {
        /// As a share of the picture's shorter side: the margin to the scale bar.
        const MARGIN: f32 = 0.025;
        let ground = ground.map(|ground| ground.items(scene, seen, turns, observer)).transpose()?;
        let lines = self.line_work(scene, mesh, seen);
        let section =
            mesh.surface.cut.as_ref().map(|_| self.section_items(scene, (seen, &lines), observer)).transpose()?;
        let bar = scene.scale_bar(seen.surface, view.pixel);
        let scale_bar =
            bar.map_or(Vec::new(), |bar| bar.items(MARGIN, self.line_colour(scene, &scene.model_for(None))));
        Ok(Overlay { ground: ground.unwrap_or_default(), section: section.unwrap_or_default(), lines, scale_bar })
    }
}

impl Overlay<'_> {
    /// Adds it to a picture of the model and its draped ink, over the marks that lie `flat` on the paper.
    pub fn paint(&self, pixels: &mut Pixels, flat: Vec<Mark>, paper: Colour) {
        if !flat.is_empty() {
            render::page::overlay(pixels, &flat, Vec2::ONE);
        }
        if !self.lines.halo.is_empty() {
            render::page::erase(pixels, &self.lines.halo_marks(), paper);
        }
        let lines = self.lines.layers().flat_map(|(_, marks)| marks).map(Item::Mark);
        let items = self
            .ground
            .iter()
            .chain(&self.section)
            .cloned()
            .chain(lines)
            .chain(self.scale_bar.iter().cloned())
            .collect();
        let size = UVec2::from(pixels.dimensions()).as_vec2();
        render::page::add(pixels, &flat::Drawing { items, ..flat::Drawing::new(size, None) });
    }

    /// Those of `marks` that are not in the halo.
    pub fn beside(&self, marks: Vec<Mark>) -> Vec<Item> {
        self.lines.clear_of_halo(marks).into_iter().map(Item::Mark).collect()
    }

    /// A drawing of it with the named layers of `ink`.
    pub fn drawing(self, scene: &Scene, ink: Vec<(String, Vec<Item>)>) -> flat::Drawing {
        let lines = self.lines.layers().map(|(name, marks)| (name, marks.into_iter().map(Item::Mark).collect()));
        let above = std::iter::once(("section".into(), self.section))
            .chain(lines)
            .chain([("scale bar".into(), self.scale_bar)]);
        let mut drawing = scene.blank_drawing();
        for (name, items) in std::iter::once(("ground".into(), self.ground)).chain(ink).chain(above) {
            drawing.begin_layer(&name);
            drawing.items.extend(items);
        }
        drawing
    }
}

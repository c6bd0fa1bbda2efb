//! The marks of a view, draped for a renderer and projected for a drawing.

use std::sync::Arc;

use rayon::prelude::*;

use super::artwork::{Artwork, Grown};
use super::frame::Wanted;
use super::mesh::Mesh;
use super::overlay::Overlay;
use super::quilts;
use super::view_growth::{Rendition, Viewpoint};
use crate::drape::flat::Item;
use crate::drape::{self, DepthPyramid, DrapeOptions, DrapedInk, GrownLayer, Painter};
use crate::export::project;
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::grow::Arrangement;
use crate::render::Look;
use crate::render::occlusion::Seen;
use crate::scene::Scene;
use crate::surface::Surface;

/// In pixels: how far a curve may stray in a picture, and in a drawing, which may be enlarged.
const PICTURE_TOLERANCE: f32 = 0.1;
const DRAWING_TOLERANCE: f32 = 0.02;

/// In pen widths: a shorter piece of a line is not worth lifting the pen for.
const CRUMB: f32 = 4.0;

/// The ink of one view, or of all the frames that share their marks. It is on what the section leaves of the model.
pub struct ViewInk<'a> {
    artwork: &'a Artwork,
    scene: &'a Scene,
    /// For a renderer: the layers that lie on the surface.
    pub ribbons: DrapedInk,
    /// What is hidden, if it is for one still.
    pub pyramid: Option<Arc<DepthPyramid>>,
    layers: Vec<LayerInk<'a>>,
}

struct LayerInk<'a> {
    grown: &'a Grown,
    marks: Arc<Arrangement>,
    rendition: Rendition,
    /// With its strokes as centre lines, if those are needed.
    lines: DrapedInk,
}

impl LayerInk<'_> {
    fn draped(&self) -> GrownLayer<'_> {
        GrownLayer { arrangement: &self.marks, ..self.grown.draped() }
    }
}

impl<'a> ViewInk<'a> {
    /// Of the `marks` of each layer, which are on the `whole` model. If it `is_still`, only what `viewpoint` shows is draped.
    pub fn of(
        artwork: &'a Artwork,
        marks: Vec<Arc<Arrangement>>,
        (viewpoint, is_still): (Viewpoint<'a>, bool),
        (whole, left): (&Surface, &Mesh),
        wanted: Wanted,
    ) -> Self {
        let (scene, pixel) = (viewpoint.scene, viewpoint.view.pixel);
        let window = is_still.then_some(viewpoint.view);
        let layer =
            |(grown, marks)| LayerInk { grown, marks, rendition: artwork.rendition(grown, scene), lines: Vec::new() };
        let mut layers: Vec<LayerInk> = artwork.layers.iter().zip(marks).map(layer).collect();
        let is_any_draped = layers.iter().any(|layer| layer.rendition == Rendition::Draped) || wanted.picture;
        let pyramid = window.filter(|_| is_any_draped && !scene.has_pen()).map(|view| left.pyramid(&view));
        let in_view = |options| DrapeOptions { window, pyramid: pyramid.as_deref(), ..options };
        let for_pixels = in_view(DrapeOptions::for_pixels(PICTURE_TOLERANCE * pixel));
        let mut ribbons = if wanted.picture { artwork.body_ink(&left.surface, for_pixels) } else { Vec::new() };
        for (number, layer) in layers.iter_mut().enumerate() {
            let draped = |options: DrapeOptions| -> DrapedInk {
                let ink = drape::drape(whole, (number, layer.draped()), options, None);
                ink.into_par_iter().map(|chunk| chunk.sectioned(&left.surface)).collect()
            };
            if wanted.picture && layer.rendition == Rendition::Draped {
                ribbons.extend(draped(for_pixels));
            }
            if layer.rendition == Rendition::Penned || (wanted.drawing && layer.rendition == Rendition::Draped) {
                layer.lines = draped(in_view(DrapeOptions::for_vectors(DRAWING_TOLERANCE * pixel)));
            }
        }
        Self { artwork, scene, ribbons, pyramid, layers }
    }

    /// For each layer, the marks that lie flat on the paper and are not hidden. A draped layer has none.
    pub fn flat_marks(&self, seen: &Seen) -> Vec<Vec<Mark>> {
        let pen = self.scene.pen_width();
        let of_layer = |layer: &LayerInk| match (layer.rendition, pen) {
            (Rendition::Dotted, _) => project::round_dots(layer.draped(), seen, pen),
            (Rendition::Penned, Some(pen)) => {
                let marks = project::visible_marks(&layer.lines, seen, CRUMB * pen);
                // A plot finds the strokes of its pen for itself.
                if self.scene.plot.is_some() {
                    marks
                } else {
                    marks.into_par_iter().map(|mark| project::penned(mark, pen)).collect()
                }
            }
            _ => Vec::new(),
        };
        self.layers.iter().map(of_layer).collect()
    }

    /// The items of each layer of a drawing, with its name, given their [`ViewInk::flat_marks`].
    pub fn layers_seen(
        &self,
        flat: Vec<Vec<Mark>>,
        (seen, overlay): (&Seen, &Overlay),
        look: &Look,
    ) -> Vec<(String, Vec<Item>)> {
        let bodies = self.bodies(seen, look);
        if self.scene.plot.is_some() && !bodies.is_empty() {
            return vec![("model".into(), overlay.beside(project::carved(&bodies, flat.concat(), look.paper)))];
        }
        let of_layer = |(layer, flat): (&LayerInk, Vec<Mark>)| {
            if layer.rendition != Rendition::Draped {
                return (layer.grown.name(), overlay.beside(flat));
            }
            let marks = || project::visible_marks(&layer.lines, seen, 0.0);
            // A quilt of pixels keeps its look.
            let Some(painter) = Painter::of(layer.draped(), None) else {
                return (layer.grown.name(), overlay.beside(marks()));
            };
            let painter = seen.surface.cut.iter().cloned().fold(painter, Painter::through);
            let lines = || overlay.lines.clear_of_halo(marks());
            (layer.grown.name(), quilts::seen(&painter, (seen.surface, &seen.view), &overlay.lines.halo_marks(), lines))
        };
        let fills = bodies.iter().map(|(region, colour)| project::filled(region, *colour)).collect();
        std::iter::once(("model".into(), overlay.beside(fills)))
            .chain(self.layers.iter().zip(flat).map(of_layer))
            .collect()
    }

    /// Where the model is seen in a colour of its own, and where each object is that has another.
    fn bodies(&self, seen: &Seen, look: &Look) -> Vec<(Region, Colour)> {
        let is_coloured = |colour: &Colour| *colour != look.paper && *colour != Colour::WHITE;
        let usual = if self.scene.plot.is_some() { self.scene.block() } else { Some(look.albedo).filter(is_coloured) };
        let of_object = |&(object, colour): &(usize, Colour)| {
            (seen.visible_region(|face| seen.surface.object_of(face) == object), colour)
        };
        usual
            .map(|colour| (seen.silhouette(), colour))
            .into_iter()
            .chain(self.artwork.bodies.iter().map(of_object))
            .collect()
    }
}

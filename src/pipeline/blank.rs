//! Why a picture shows nothing.

use glam::Vec2;

use super::artwork::Artwork;
use super::frame::Frame;
use crate::geom::polygon;
use crate::scene::Scene;

/// Of 255: pixels that differ by no more than this look like bare paper.
const UNSEEN: u8 = 3;

impl Artwork {
    /// The likeliest cause, if `frame` shows nothing and the user has not been told why.
    pub(crate) fn why_blank(&self, scene: &Scene, frame: &Frame) -> Option<&'static str> {
        let is_even =
            |pixels: &[[u8; 4]]| pixels.iter().all(|pixel| (0..4).all(|k| pixel[k].abs_diff(pixels[0][k]) <= UNSEEN));
        let is_empty = frame.drawing.as_ref().is_some_and(|drawing| drawing.flat.items.is_empty());
        if !frame.picture.as_ref().map_or(is_empty, |picture| is_even(picture.pixels())) {
            return None;
        }
        let shown = || self.layers.iter().filter(|layer| !layer.plan.layer.hidden);
        let is_outlined = scene.model.as_ref().is_some_and(|model| model.outline);
        if scene.sheet.is_none() && self.is_out_of_view(scene) {
            return Some("the model is out of view; see --target, --position, --span and --zoom");
        }
        if shown().next().is_none() && !is_outlined {
            return Some("it has no layer that is shown, and no outline");
        }
        // Growth tells when there are no marks.
        let has_marks = self.stats.elements + frame.grown > 0 || shown().next().is_none();
        has_marks.then_some(match self.substrate.surface() {
            Some(_) => "what is in view is bare, or its marks are too fine or too faint; see --light, --zoom, --count and --colour",
            None => "the marks are too fine or too faint, or they cover it all; see --scale, --weight and --colour",
        })
    }

    fn is_out_of_view(&self, scene: &Scene) -> bool {
        self.substrate.surface().is_some_and(|surface| {
            let view = scene.aimed(Some(surface)).frame_view(surface, 0.0);
            surface.faces.iter().all(|face| {
                let corners = view.clipped(&face.corners);
                let (low, high) = polygon::bounds(corners.iter().map(|&corner| view.project(corner).truncate()));
                corners.is_empty() || high.cmplt(Vec2::ZERO).any() || low.cmpgt(view.size).any()
            })
        })
    }
}

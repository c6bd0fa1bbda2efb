//! How an artwork on a model looks: its draped ink, and the colours under it.

use std::borrow::Cow;

use glam::Vec3;

use super::artwork::{Artwork, Grown};
use crate::drape::{self, DrapeOptions, DrapedInk, GrownLayer};
use crate::error::Result;
use crate::field::{Shade, Shading};
use crate::geom::colour::Colour;
use crate::grow::Arrangement;
use crate::observer::{Observer, checkpoint};
use crate::render::{LayerLook, Look};
use crate::scene::Scene;
use crate::surface::Surface;

/// How strongly the lamps shade a shaded model: enough to show its form, and leave the darks to the ink.
const SHADING: f32 = 0.55;
/// The same under a photograph, where they must give the darks too.
const SHADING_OF_SKIN: f32 = 0.75;
/// The colour of a model in relief, unless it has its own.
const CLAY: Colour = Colour([244, 234, 216, 255]);

/// Does `work` as the stage "draping".
pub fn draping<T>(observer: &dyn Observer, work: impl FnOnce() -> T) -> Result<T> {
    checkpoint(observer, "draping", 0.0)?;
    let draped = work();
    checkpoint(observer, "writing", 0.0).map(|()| draped)
}

impl Artwork {
    /// The arrangement of `layer`; under another light if there is a `shade`, with nothing moved.
    pub(super) fn toned<'a>(&self, layer: &'a Grown, shade: Option<&Shade>) -> Cow<'a, Arrangement> {
        let mut arrangement = Cow::Borrowed(&layer.arrangement);
        if shade.is_some() {
            arrangement.to_mut().retone(&layer.plan.fields(&self.substrate, shade));
        }
        arrangement
    }

    /// The ink of every layer; under another light if there is a `shade`, with nothing moved.
    pub(crate) fn ink(&self, surface: &Surface, options: DrapeOptions, shade: Option<&Shade>) -> DrapedInk {
        let mut ink = DrapedInk::new();
        for (number, layer) in self.layers.iter().enumerate() {
            let layer = GrownLayer { arrangement: &self.toned(layer, shade), ..layer.draped() };
            ink.extend(drape::drape(surface, (number, layer), options, None));
        }
        ink
    }

    /// The ink of every layer, in which that of thinned ones includes the marks that another light would show.
    #[cfg(feature = "gpu")]
    pub(crate) fn live_ink(&self, surface: &Surface, options: DrapeOptions) -> DrapedInk {
        let mut ink = DrapedInk::new();
        for (number, layer) in self.layers.iter().enumerate() {
            let [lit, even] = [self.shade.as_deref(), None].map(|shade| layer.plan.fields(&self.substrate, shade));
            let exposer: drape::Exposer = &|site| (lit.exposure(site), even.at(site).keep);
            ink.extend(drape::drape(
                surface,
                (number, layer.draped()),
                options,
                self.is_thinned(layer).then_some(exposer),
            ));
        }
        ink
    }

    fn is_thinned(&self, layer: &Grown) -> bool {
        self.shade.is_some() && layer.plan.layer.shade == Shading::Thin && layer.arrangement.quilt.is_none()
    }

    pub(crate) fn layer_looks(&self) -> Vec<LayerLook<'_>> {
        let looks = self.layers.iter().map(|layer| LayerLook {
            thinned: self.is_thinned(layer).then_some(layer.plan.curve),
            photo: layer.prototypes.texture.as_ref(),
        });
        looks.collect()
    }

    /// The paper of the lowest sample, unless that is plain white.
    pub(crate) fn sample_paper(&self) -> Option<Colour> {
        self.layers.first()?.prototypes.paper.filter(|&paper| paper != Colour::WHITE)
    }

    /// The colours and lamps of `scene`, once those have turned `turns` times round.
    pub(crate) fn look(&self, scene: &Scene, turns: f32) -> Look {
        let (paper, shaded) =
            (scene.paper.unwrap_or(Colour::WHITE), scene.model.as_ref().is_some_and(|model| model.shaded));
        let relief = self.sculpture.as_ref().map(|sculpted| sculpted.sculpture.tallest);
        let is_bare_solid = self.substrate.solid().is_some() && self.layers.is_empty();
        // A photograph covers the model, and has no ink to show the form with.
        let is_skin = self.shade.is_some()
            && relief.is_none()
            && self.layers.iter().any(|layer| layer.prototypes.texture.is_some() && !layer.plan.layer.hidden);
        Look {
            paper,
            albedo: scene
                .model
                .as_ref()
                .and_then(|model| model.colour)
                .or(relief.map(|_| CLAY))
                .or(self.sample_paper())
                .unwrap_or(if shaded { paper.over(Colour::WHITE) } else { paper }),
            lamps: scene.lamps(turns),
            shading: if is_skin {
                SHADING_OF_SKIN
            } else if shaded || is_bare_solid || relief.is_some() {
                SHADING
            } else {
                0.0
            },
            relief,
            wireframe: false,
            live: false,
            cut: None,
            volume_scale: self.volume_scale(scene).unwrap_or(Vec3::ONE),
        }
    }

    /// From the surface's coordinates to those of the solid that it is carved from.
    fn volume_scale(&self, scene: &Scene) -> Option<Vec3> {
        let (voxels, surface) = (self.substrate.solid()?.size.as_vec3(), self.substrate.surface()?);
        let longest_side = match scene.model.as_ref().and_then(|model| model.solid_size) {
            Some(size) => (size / surface.unit).clamp(1e-3, 1e6) as f32,
            // A hundredth to spare keeps the model off the solid's own faces.
            None => 2.0 * surface.positions.iter().map(|point| point.abs().max_element()).fold(0.0, f32::max) * 1.01,
        };
        Some(voxels.max_element() / voxels / longest_side)
    }
}

//! How an artwork on a model looks: its draped ink, and the colours under it.

use std::borrow::Cow;

use glam::Vec3;

use super::artwork::{Artwork, Grown};
use super::focus;
use super::objects::Objects;
use crate::drape::{self, Chunk, DrapeOptions, DrapedInk, GrownLayer};
use crate::error::Result;
use crate::field::{Shade, Shading};
use crate::geom::colour::Colour;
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
    /// The ink of every layer; under another light if there is a `shade`, with nothing moved.
    pub(crate) fn ink(&self, surface: &Surface, options: DrapeOptions, shade: Option<&Shade>) -> DrapedInk {
        let mut ink = self.body_ink(surface, options);
        for (number, layer) in self.layers.iter().enumerate() {
            let mut arrangement = Cow::Borrowed(&*layer.arrangement);
            if shade.is_some() {
                arrangement.to_mut().retone(&layer.plan.fields(&self.substrate, shade));
            }
            ink.extend(drape::drape(
                surface,
                (number, GrownLayer { arrangement: &arrangement, ..layer.draped() }),
                options,
                None,
            ));
        }
        ink
    }

    /// For a renderer, which has one colour for the model: ink all over each object that has another.
    pub(super) fn body_ink(&self, surface: &Surface, options: DrapeOptions) -> DrapedInk {
        let body = |&(object, colour): &(usize, Colour)| {
            let faces = (0..surface.faces.len() as u32).filter(|&face| surface.object_of(face) == object);
            Chunk::all_over(surface, faces, (self.layers.len(), colour))
        };
        self.bodies.iter().filter(|_| options.spreads).map(body).collect()
    }

    /// The ink of every layer, in which that of thinned ones includes the marks that another light would show.
    #[cfg(feature = "gpu")]
    pub(crate) fn live_ink(&self, surface: &Surface, options: DrapeOptions) -> DrapedInk {
        let mut ink = self.body_ink(surface, options);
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

    /// The colour that `object` has been given under its ink.
    pub(super) fn body_colour(&self, scene: &Scene, object: usize) -> Option<Colour> {
        self.bodies.iter().find(|body| body.0 == object).map(|body| body.1).or(scene.block())
    }

    fn is_thinned(&self, layer: &Grown) -> bool {
        self.shade.is_some() && layer.plan.layer.shade == Shading::Thin && layer.arrangement.quilt.is_none()
    }

    pub(crate) fn layer_looks(&self) -> Vec<LayerLook<'_>> {
        let looks = self.layers.iter().map(|layer| LayerLook {
            thinned: self.is_thinned(layer).then_some(layer.plan.curve),
            photo: layer.prototypes.texture.as_ref(),
        });
        // The last is for the objects' own colours.
        looks.chain([LayerLook::default()]).collect()
    }

    /// The paper of the lowest sample, unless that is plain white.
    pub(crate) fn sample_paper(&self) -> Option<Colour> {
        self.layers
            .first()
            .filter(|layer| layer.plan.layer.object.is_none())?
            .prototypes
            .paper
            .filter(|&paper| paper != Colour::WHITE)
    }

    /// The colours and lamps of `scene`, once those have turned `turns` times round.
    pub(crate) fn look(&self, scene: &Scene, turns: f32) -> Look {
        let (paper, shaded) =
            (scene.paper.unwrap_or(Colour::WHITE), scene.model.as_ref().is_some_and(|model| model.shaded));
        let relief = self.sculpture.as_ref().map(|sculpted| sculpted.tallest);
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
            None => focus::longest_side(surface) * 1.01,
        };
        Some(voxels.max_element() / voxels / longest_side)
    }
}

impl Scene {
    /// Each of `objects` whose colour under its ink is not the model's.
    pub(super) fn bodies(&self, objects: &Objects) -> Vec<(usize, Colour)> {
        let (usual, paper) = (self.model_for(None).colour, self.paper.unwrap_or(Colour::WHITE).over(Colour::WHITE));
        let colours = (0..objects.members.len()).map(|number| (number, self.model_for(objects.listed(number)).colour));
        colours.filter(|own| own.1 != usual).map(|(number, colour)| (number, colour.unwrap_or(paper))).collect()
    }
}

//! A model's own colour at each site: its material's, its texture's and its vertices', multiplied.

use std::ops::Range;

use glam::{Affine2, Vec3};

use crate::geom::colour::Colour;
use crate::geom::site::Site;
use crate::geom::stats;
use crate::observer::Observer;
use crate::surface::Surface;
use crate::surface::read::{Material, Swatch, Wrap};

/// Enough to find a painted eye.
const PROBES: usize = 20_000;
/// The quantile of brightness that is taken for bare paper. What is lighter still is a glint, or the white of an eye.
const PAPER: f32 = 0.9;

/// The colours of one surface.
pub struct Albedo {
    /// For each material, and last for the faces that have none.
    paints: Vec<Paint>,
    /// For each label, the brightness of the lightest part of its model.
    lightest: Vec<f32>,
}

struct Paint {
    colour: Vec3,
    texture: Option<(Swatch, Affine2, [Wrap; 2])>,
}

impl Albedo {
    /// With a `texture` in place of its materials' colours. `None` if the model has no colour at all.
    pub fn of(surface: &Surface, texture: Option<Swatch>, observer: &dyn Observer) -> Option<Self> {
        let mut failures = std::collections::BTreeSet::new();
        let paint = |material: &Material| match &texture {
            Some(swatch) => {
                Paint { colour: Vec3::ONE, texture: Some((swatch.clone(), Affine2::IDENTITY, Default::default())) }
            }
            None => {
                let own = material.texture.as_ref().filter(|_| !surface.uvs.is_empty());
                let swatch = own.and_then(|own| own.swatch().map_err(|cause| failures.insert(cause)).ok());
                Paint {
                    colour: material.colour.unit().truncate(),
                    texture: swatch.map(|swatch| (swatch, material.placing, material.wraps)),
                }
            }
        };
        let paints: Vec<Paint> = surface.materials.iter().chain([&Material::default()]).map(paint).collect();
        failures.iter().for_each(|cause| observer.notice(&format!("a texture is left out of the tone: {cause}")));
        if surface.colours.is_empty() && paints.iter().all(|paint| paint.texture.is_none() && paint.colour == Vec3::ONE)
        {
            return None;
        }
        let mut albedo = Self { paints, lightest: vec![1.0; surface.labels.len()] };
        albedo.take_white_from(surface, 0..surface.labels.len());
        Some(albedo)
    }

    /// Takes the lightest part of `model` for bare paper, under these `labels`.
    pub fn take_white_from(&mut self, model: &Surface, labels: Range<usize>) {
        let lightest = stats::quantile(self.survey(model).map(Colour::luma), PAPER).unwrap_or(1.0);
        self.lightest[labels].fill(lightest);
    }

    pub fn colour(&self, surface: &Surface, site: &Site) -> Colour {
        let face = site.face as usize;
        let paint = &self.paints[surface.material(face).unwrap_or(self.paints.len() - 1)];
        let mut colour = paint.colour;
        if let Some(((swatch, placing, wraps), uv)) = paint.texture.as_ref().zip(surface.uv(site.face, site.position)) {
            colour *= swatch.at(placing.transform_point2(uv), *wraps).truncate();
        }
        if !surface.colours.is_empty() {
            let corners = surface.triangles[face].map(|vertex| surface.colours[vertex as usize].unit().truncate());
            colour *= surface.faces[face].blend(corners, site.position);
        }
        Colour::from_unit(colour.extend(1.0))
    }

    /// The brightness at `site` as a share of the lightest part's, so that a model of one colour is drawn as a white one.
    pub fn lightness(&self, surface: &Surface, site: &Site) -> f32 {
        /// Differences among colours darker than this are not made into a full range of tone.
        const BLACK: f32 = 0.08;
        let lightest = self.lightest[surface.face_labels[site.face as usize] as usize];
        (1.0 - (lightest - self.colour(surface, site).luma()) / lightest.max(BLACK)).min(1.0)
    }

    /// Its colours, at sites that each stand for an equal area.
    pub fn survey(&self, surface: &Surface) -> impl Iterator<Item = Colour> {
        (0..PROBES).map(|index| self.colour(surface, &surface.probe(index, PROBES)))
    }
}

//! What a panel of settings shows of one layer.

use crate::grow::{path, tuning};
use crate::pattern::Structure;
use crate::pipeline::{Artwork, Picture, diagram};
use crate::render;

/// Pixels along the longer side of a thumbnail.
const THUMBNAIL_SIDE: f32 = 240.0;

/// A layer's sample, and the values in use, whether they were set or decided.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LayerSummary {
    /// The sample, and its elements coloured by group.
    pub thumbnails: [Picture; 2],
    /// As [`Layer::structure`](crate::Layer::structure).
    pub structure: Structure,
    /// As [`Layer::count`](crate::Layer::count).
    pub count: u64,
    /// As [`Layer::scale`](crate::Layer::scale). Given that, a picture of any size has these very marks.
    pub scale: f64,
    /// As [`Layer::visibility`](crate::Layer::visibility).
    pub visibility: f32,
    /// As [`Layer::patch`](crate::Layer::patch).
    pub patch: f32,
}

impl LayerSummary {
    /// One for each of the layers that its scene lists.
    pub fn all_of(artwork: &Artwork) -> Vec<Self> {
        let summaries = artwork.layers.iter().filter(|layer| layer.plan.layer.object.is_none()).map(|layer| {
            let (plan, pattern) = (&layer.plan, layer.plan.pattern.distribution());
            let drawings = [diagram::sample(&plan.pattern), diagram::structure(&plan.pattern)];
            let count = match artwork.substrate.page().and_then(|page| page.path_length()) {
                Some(length) => f64::from(length / (plan.scale * path::gap(pattern))),
                None => artwork.substrate.area() / f64::from(plan.scale * plan.pattern.spacing()).powi(2),
            };
            Self {
                thumbnails: drawings.map(|drawing| {
                    Picture::drawn(render::page::draw(&drawing, THUMBNAIL_SIDE / drawing.size.max_element()))
                }),
                structure: plan.pattern.structure(),
                count: count.round() as u64,
                scale: f64::from(plan.scale) * artwork.substrate.unit(),
                visibility: plan.layer.visibility.unwrap_or_else(|| tuning::default_visibility(pattern)),
                patch: plan.layer.patch.unwrap_or_else(|| tuning::patch_of(&plan.pattern)),
            }
        });
        summaries.collect()
    }
}

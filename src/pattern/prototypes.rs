//! The shapes that an arrangement refers to.

use glam::Vec4;

use super::distribution::Distribution;
use super::element::Element;
use super::kinds::Analysis;
use super::quilt::Exemplar;
use crate::geom::colour::Colour;
use crate::geom::raster::Raster;

/// All that drawing an arrangement needs of its sample. A stored arrangement carries its own.
#[derive(Clone, Default)]
pub struct Prototypes {
    pub elements: Vec<Element>,
    /// The premultiplied picture that the elements' texels are in.
    pub texture: Option<Raster<Vec4>>,
    pub paper: Option<Colour>,
    /// The pattern's spacing, which sets how finely it is cut.
    pub spacing: f32,
    /// Whether later elements lie over earlier ones and hide them.
    pub overlapping: bool,
}

impl Prototypes {
    pub fn of(pattern: &Analysis) -> Self {
        if let Analysis::Quilt(Exemplar { medium, paper, gap, .. }) = pattern {
            let (elements, overlapping) = (medium.motifs.clone(), medium.is_layered());
            return Self { elements, texture: None, paper: *paper, spacing: *gap, overlapping };
        }
        Self { overlapping: matches!(pattern, Analysis::Overlapping { .. }), ..Self::of_marks(pattern.distribution()) }
    }

    pub fn of_marks(pattern: &Distribution) -> Self {
        Self {
            elements: pattern.elements.clone(),
            texture: pattern.atlas.as_ref().map(|atlas| atlas.texture.clone()),
            paper: pattern.paper,
            spacing: pattern.spacing(),
            overlapping: false,
        }
    }
}

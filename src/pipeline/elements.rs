//! An arrangement as plain numbers.

use glam::Vec3;

use super::artwork::Artwork;
use crate::geom::colour::Colour;
use crate::grow;

/// One copy of an element of a sample. Lengths are the model's, or CSS pixels on a page, where y points down.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// The layer, counted from zero.
    pub layer: usize,
    /// The element of that layer's sample.
    pub source: usize,
    /// That element's group.
    pub group: usize,
    /// Where its middle is.
    pub position: [f64; 3],
    /// The unit normal there; along -z on a page.
    pub normal: [f32; 3],
    /// The unit vector along which the sample's up points.
    pub up: [f32; 3],
    /// Its length for each pixel of the sample.
    pub scale: f64,
    /// The factor on its ink.
    pub weight: f32,
}

/// A line on a model or a page, in the same lengths as an [`Element`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Polyline {
    /// The layer, counted from zero.
    pub layer: usize,
    /// Its ink.
    pub colour: Colour,
    /// In order.
    pub points: Vec<[f64; 3]>,
    /// The unit normal at each point.
    pub normals: Vec<[f32; 3]>,
    /// The width at each point.
    pub widths: Vec<f64>,
}

impl Artwork {
    /// Every separate element that is drawn, layer by layer.
    pub fn elements(&self) -> Vec<Element> {
        let mut elements = Vec::new();
        for (layer, grown) in self.layers.iter().enumerate() {
            elements.extend(grow::as_vectors(&grown.arrangement, self.substrate.surface()).shown().map(|placement| {
                Element {
                    layer,
                    source: placement.source as usize,
                    group: grown.prototypes.elements[placement.source as usize].group,
                    position: self.in_user_units(placement.site.position),
                    normal: placement.site.normal.into(),
                    up: placement.site.up.into(),
                    scale: f64::from(placement.scale) * self.substrate.unit(),
                    weight: placement.weight,
                }
            }));
        }
        elements
    }

    /// Every long line that is drawn, which is no copy of any one element. Its points are on the surface, but the
    /// segments between them are not; [`Artwork::drape`] cuts them to the triangles.
    pub fn long_lines(&self) -> Vec<Polyline> {
        let mut lines = Vec::new();
        for (layer, grown) in self.layers.iter().enumerate() {
            for polyline in &grow::as_vectors(&grown.arrangement, self.substrate.surface()).polylines {
                lines.extend(polyline.shown().map(|vertices| {
                    Polyline {
                        layer,
                        colour: grown.draped().paint(polyline.colour, None),
                        points: vertices.iter().map(|vertex| self.in_user_units(vertex.site.position)).collect(),
                        normals: vertices.iter().map(|vertex| vertex.site.normal.into()).collect(),
                        widths: vertices
                            .iter()
                            .map(|vertex| f64::from(vertex.width * vertex.weight) * self.substrate.unit())
                            .collect(),
                    }
                }));
            }
        }
        lines
    }

    fn in_user_units(&self, position: Vec3) -> [f64; 3] {
        self.substrate.surface().map_or(position.as_dvec3(), |surface| surface.to_model(position)).into()
    }
}

//! Lays elements on a surface, one after another, into a chunk of ink.

use glam::{Mat2, Vec2, Vec4};

use super::chart::{Chart, Spreads};
use super::ink::{Chunk, Decal, Exposure, Form, Line};
use super::layer::GrownLayer;
use super::roll;
use super::tessellation::{Corner, Tessellation};
use crate::geom::colour::Colour;
use crate::geom::site::Site;
use crate::grow::Placement;
use crate::pattern::Texel;
use crate::surface::Surface;

/// For ink that a shader thins: a site's exposure, and the share kept there in the darkest light.
pub type Exposer<'a> = &'a (dyn Fn(&Site) -> (Vec4, f32) + Sync);

/// What is wanted of the ink.
#[derive(Clone, Copy)]
pub struct DrapeOptions {
    /// Strokes as centre lines, where otherwise they are ribbons.
    pub lines: bool,
    /// Whether each point keeps its offset from the mark's spine, which a renderer needs.
    pub spreads: bool,
    /// Whether texels are decals of their photograph, where otherwise they are flat fills.
    pub photos: bool,
    /// Whether what overlapping shapes hide is cut away, where otherwise they are painted over it.
    pub cuts_hidden: bool,
    /// How far a flattened curve may stray, in the surface's units.
    pub tolerance: f32,
}

impl DrapeOptions {
    /// Ink for a renderer: all triangles.
    pub fn for_pixels(tolerance: f32) -> Self {
        Self { lines: false, spreads: true, photos: true, cuts_hidden: false, tolerance }
    }

    /// Ink for a vector drawing: centre lines and flat fills.
    pub fn for_vectors(tolerance: f32) -> Self {
        Self { lines: true, spreads: false, photos: false, cuts_hidden: false, tolerance }
    }
}

pub struct Draper<'a> {
    pub surface: &'a Surface,
    pub layer: GrownLayer<'a>,
    pub options: DrapeOptions,
    pub exposer: Option<Exposer<'a>>,
    pub chart: Chart,
    /// The corners of the shape being laid, in the chart.
    pub corners: Vec<Corner>,
    pub chunk: Chunk,
}

impl Draper<'_> {
    pub fn exposure(&self, site: &Site, rank: f32, shown: bool) -> Exposure {
        let (normal, kept) = self.exposer.map_or((Vec4::ZERO, 1.0), |exposer| exposer(site));
        Exposure { normal, rank: rank / kept.max(1e-6), shown }
    }

    pub fn element(&mut self, placement: &Placement, shapes: &[Tessellation]) {
        let element = &self.layer.stock.elements[placement.source as usize];
        let map = placement.variant.warp(element) * placement.scale;
        if let Some((texel, texture)) =
            element.texel.as_ref().zip(self.layer.stock.texture.as_ref()).filter(|_| self.options.photos)
        {
            return self.texel(placement, texel, map * placement.weight.sqrt(), texture.size.as_vec2());
        }
        let frame = element.features.frame;
        let mut unfolded = false;
        for (order, shape) in shapes.iter().enumerate() {
            let colour = self.layer.paint(shape.colour, Some(placement));
            let weight = if shape.form == Form::Stroke { placement.weight } else { self.layer.fill_weight(placement) };
            let (spine, girth) = shape.weighted(map, placement.scale, weight);
            if self.options.lines && shape.form == Form::Stroke {
                let width = 2.0 * shape.size.x * placement.scale * placement.weight;
                for line in &shape.lines {
                    roll::lay(
                        self.surface,
                        &placement.site,
                        line,
                        map,
                        &mut self.chunk,
                        Line { end: 0, width, colour, cap: shape.cap, long: false, order: order as u8 },
                    );
                }
                continue;
            }
            if !std::mem::replace(&mut unfolded, true) {
                // Heavier outlines reach only a little past a shape that keeps its size.
                let swell = if self.layer.stock.overlapping {
                    placement.weight.max(1.0).powf(0.2)
                } else {
                    placement.weight.max(1.0)
                };
                let reach = frame.half.y * std::f32::consts::SQRT_2 * swell.powi(2) + (swell - 1.0) * frame.half.x;
                let (half_length, reach) = if element.body.round {
                    (0.0, element.body.radius * swell * 1.1)
                } else {
                    (frame.half.x - frame.half.y, reach * 1.1 + 0.03 * frame.half.x)
                };
                let stretch = placement.variant.stretch.abs().max_element();
                self.chart.unfold(
                    self.surface,
                    &placement.site,
                    map * frame.axis * half_length,
                    reach * placement.scale * stretch,
                );
            }
            self.corners.clear();
            self.corners.extend(shape.corners.iter().map(|corner| corner.mapped(spine, girth, shape.centre, map)));
            let size = shape.size * Vec2::new(girth.determinant().abs().sqrt(), spine.determinant().abs().sqrt());
            let exposure = self.exposure(&placement.site, placement.rank, placement.is_shown());
            self.lay(
                shape.polygons.iter().map(|polygon| &polygon[..]),
                map,
                Decal { colour, size, form: shape.form, order: order as u8, exposure, ..Default::default() },
            );
        }
    }

    fn texel(&mut self, placement: &Placement, texel: &Texel, map: Mat2, atlas: Vec2) {
        self.corners.clear();
        self.corners.extend(
            texel
                .outline
                .iter()
                .map(|&at| Corner { at: map * at, spread: texel.to_atlas.transform_point2(at) / atlas }),
        );
        let reach = self.corners.iter().map(|corner| corner.at.length()).fold(0.0, f32::max);
        self.chart.unfold(self.surface, &placement.site, Vec2::ZERO, reach);
        let exposure = self.exposure(&placement.site, placement.rank, placement.is_shown());
        let polygon: Vec<u32> = (0..self.corners.len() as u32).collect();
        self.lay(
            [&polygon[..]].into_iter(),
            map,
            Decal {
                colour: Colour::WHITE,
                size: Vec2::new(reach, 0.0),
                form: Form::Texel,
                exposure,
                ..Default::default()
            },
        );
    }

    /// Adds `self.corners`, joined as convex `polygons`, as one decal. `map` tells whether they are mirrored.
    pub fn lay<'p>(&mut self, polygons: impl Iterator<Item = &'p [u32]> + Clone, map: Mat2, decal: Decal) {
        let spreads = match (decal.form, self.options.spreads) {
            (Form::Texel, _) => Spreads::Kept,
            (_, true) => Spreads::Raised,
            (_, false) => Spreads::Dropped,
        };
        self.chart.cut(self.surface, &self.corners, polygons, (map.determinant() < 0.0, spreads), &mut self.chunk);
        self.chunk.close_decal(decal);
    }
}

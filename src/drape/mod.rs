//! From an arrangement to ink: curves and fills cut at the edges of a surface's triangles, or laid on a page.

mod chart;
pub mod flat;
mod ink;
mod roll;
mod shape;
mod strand;

use glam::{Mat2, Vec2, Vec4};
use rayon::prelude::*;

use self::chart::{Chart, Spreads};
pub use self::ink::{Chunk, Exposure, Form, Ink, Line, Patch, PatchView, Point};
pub use self::shape::sides;
use self::shape::{Corner, Shape};
use crate::geom::colour::Colour;
use crate::geom::site::Site;
use crate::grow::{Arrangement, Placement};
use crate::pattern::{Pattern, Texel};
use crate::surface::Surface;

/// Elements in one chunk of ink: enough to amortise a draw call, few enough to share among threads.
const CHUNK: usize = 2048;

/// One layer's arrangement, with what it refers to.
#[derive(Clone, Copy)]
pub struct Layer<'a> {
    pub pattern: &'a Pattern,
    pub arrangement: &'a Arrangement,
    /// Replaces the sample's colours.
    pub colour: Option<Colour>,
}

/// For ink that a shader thins: a site's exposure, and the share kept there in the darkest light.
pub type Exposer<'a> = &'a (dyn Fn(&Site) -> (Vec4, f32) + Sync);

/// What is wanted of the ink.
#[derive(Clone, Copy)]
pub struct Wish {
    /// Strokes as centre lines, where otherwise they are ribbons.
    pub lines: bool,
    /// Whether each point keeps its offset from the mark's spine, which a renderer needs.
    pub spreads: bool,
    /// Whether texels are patches of their photograph, where otherwise they are flat fills.
    pub photos: bool,
    /// How far a flattened curve may stray, in the surface's units.
    pub tolerance: f32,
}

impl Layer<'_> {
    /// The colour of a mark that the sample drew in `own`.
    pub fn paint(&self, own: Colour, placement: Option<&Placement>) -> Colour {
        match (self.colour, placement.and_then(|placement| placement.variant.colour)) {
            // Marks in the paper's colour cover others, and go on doing so.
            _ if own == self.pattern.paper.unwrap_or(Colour::WHITE) => own,
            (Some(colour), _) => colour.faded(own.alpha()),
            (None, varied) => varied.unwrap_or(own),
        }
    }
}

/// Drapes layer `number`. With an `exposer`, elements that are not shown are draped too.
pub fn drape(surface: &Surface, (number, layer): (usize, Layer), wish: Wish, exposer: Option<Exposer>) -> Ink {
    let Arrangement { placements, strands } = layer.arrangement;
    let largest = placements.iter().map(|placement| placement.scale).fold(1e-20, f32::max);
    let shapes: Vec<Vec<Shape>> = layer
        .pattern
        .elements
        .par_iter()
        .map(|element| element.marks.iter().map(|mark| Shape::of(mark, wish.tolerance / largest)).collect())
        .collect();
    let draper = || Draper {
        surface,
        layer,
        wish,
        exposer,
        chart: Chart::default(),
        corners: Vec::new(),
        chunk: Chunk { layer: number, ..Default::default() },
    };
    let elements = placements.par_chunks(CHUNK).map(|placements| {
        let mut draper = draper();
        for placement in placements.iter().filter(|placement| exposer.is_some() || placement.is_shown()) {
            draper.element(placement, &shapes[placement.source as usize]);
        }
        draper.chunk
    });
    let lines = strands.par_chunks(CHUNK / 32).map(|strands| {
        let mut draper = draper();
        strands.iter().for_each(|strand| draper.strand(strand));
        draper.chunk
    });
    elements.chain(lines).collect()
}

pub struct Draper<'a> {
    surface: &'a Surface,
    layer: Layer<'a>,
    wish: Wish,
    exposer: Option<Exposer<'a>>,
    chart: Chart,
    /// The corners of the shape being laid, in the chart.
    corners: Vec<Corner>,
    chunk: Chunk,
}

impl Draper<'_> {
    fn exposure(&self, site: &Site, rank: f32, shown: bool) -> Exposure {
        let (normal, kept) = self.exposer.map_or((Vec4::ZERO, 1.0), |exposer| exposer(site));
        Exposure { normal, rank: rank / kept.max(1e-6), shown }
    }

    fn element(&mut self, placement: &Placement, shapes: &[Shape]) {
        let element = &self.layer.pattern.elements[placement.source as usize];
        let map = placement.variant.warp(element) * placement.scale;
        if let Some((texel, album)) =
            element.texel.as_ref().zip(self.layer.pattern.album.as_ref()).filter(|_| self.wish.photos)
        {
            return self.texel(placement, texel, map * placement.weight.sqrt(), album.atlas.size.as_vec2());
        }
        let frame = element.features.frame;
        let mut unfolded = false;
        for (order, shape) in shapes.iter().enumerate() {
            let colour = self.layer.paint(shape.colour, Some(placement));
            let (spine, girth) = shape.weighted(map, placement.scale, placement.weight);
            if self.wish.lines && shape.form == Form::Stroke {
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
                let swell = placement.weight.max(1.0);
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
                Patch { colour, size, form: shape.form, order: order as u8, exposure, ..Default::default() },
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
            Patch {
                colour: Colour::WHITE,
                size: Vec2::new(reach, 0.0),
                form: Form::Texel,
                exposure,
                ..Default::default()
            },
        );
    }

    /// Adds `self.corners`, joined as convex `polygons`, as one patch. `map` tells whether they are mirrored.
    fn lay<'p>(&mut self, polygons: impl Iterator<Item = &'p [u32]> + Clone, map: Mat2, patch: Patch) {
        let spreads = match (patch.form, self.wish.spreads) {
            (Form::Texel, _) => Spreads::Kept,
            (_, true) => Spreads::Raised,
            (_, false) => Spreads::Dropped,
        };
        self.chart.cut(self.surface, &self.corners, polygons, (map.determinant() < 0.0, spreads), &mut self.chunk);
        self.chunk.close_patch(patch);
    }
}

#[cfg(test)]
mod tests;

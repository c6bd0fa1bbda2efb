//! Lays elements on a surface, one after another, into a chunk of ink.

use std::ops::Range;

use glam::{Mat2, Vec2, Vec4};
use smallvec::SmallVec;

use super::cut::{self, Cutter, Shape, Spreads};
use super::depth_pyramid::DepthPyramid;
use super::ink::{Chunk, Decal, Exposure, Form, Line};
use super::layer::GrownLayer;
use super::roll;
use super::tessellation::{Corner, Tessellation};
use crate::geom::colour::Colour;
use crate::geom::polygon;
use crate::geom::site::Site;
use crate::geom::view::View;
use crate::grow::Placement;
use crate::pattern::Texel;
use crate::surface::Surface;
use crate::surface::chart::{Chart, Reach};

/// For ink that a shader thins: a site's exposure, and the share kept there in the darkest light.
pub type Exposer<'a> = &'a (dyn Fn(&Site) -> (Vec4, f32) + Sync);

/// What is wanted of the ink.
#[derive(Clone, Copy)]
pub struct DrapeOptions<'a> {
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
    /// If the ink is for one view alone, what is out of that is left out. Only then is there no limit to its detail.
    pub window: Option<View>,
    /// What that view hides is left out too, if this is given.
    pub pyramid: Option<&'a DepthPyramid>,
}

impl DrapeOptions<'_> {
    /// Whether a quilt of pixels is drawn as those, where otherwise it is its lines.
    pub fn paints(&self) -> bool {
        self.photos && !self.lines
    }

    /// Ink for a renderer: all triangles.
    pub fn for_pixels(tolerance: f32) -> Self {
        Self { lines: false, spreads: true, photos: true, cuts_hidden: false, tolerance, window: None, pyramid: None }
    }

    /// Ink for a vector drawing: centre lines and flat fills.
    pub fn for_vectors(tolerance: f32) -> Self {
        Self { lines: true, spreads: false, photos: false, cuts_hidden: false, tolerance, window: None, pyramid: None }
    }
}

pub struct Draper<'a> {
    pub surface: &'a Surface,
    pub layer: GrownLayer<'a>,
    pub options: DrapeOptions<'a>,
    pub exposer: Option<Exposer<'a>>,
    pub chart: Chart,
    pub cutter: Cutter,
    /// The corners of the shapes being laid, in the chart.
    pub corners: Vec<Corner>,
    pub chunk: Chunk,
}

impl Draper<'_> {
    pub fn exposure(&self, site: &Site, rank: f32, shown: bool) -> Exposure {
        let (normal, kept) = self.exposer.map_or((Vec4::ZERO, 1.0), |exposer| exposer(site));
        Exposure { normal, rank: rank / kept.max(1e-6), shown }
    }

    pub fn element(&mut self, placement: &Placement, shapes: &[Tessellation]) {
        let element = &self.layer.prototypes.elements[placement.source as usize];
        let map = placement.variant.warp(element) * placement.scale;
        if let Some((texel, texture)) =
            element.texel.as_ref().zip(self.layer.prototypes.texture.as_ref()).filter(|_| self.options.photos)
        {
            return self.texel(placement, texel, map * placement.weight.sqrt(), texture.size.as_vec2());
        }
        // A lone open line needs no chart: rolled, it keeps its length however it winds.
        if let [shape] = shapes
            && self.is_centre_line(shape)
            && shape.lines.iter().all(|line| !line.closed)
        {
            self.chart.is_stretched = false;
            return self.centre_lines(placement, (0, shape), map);
        }

        self.corners.clear();
        for shape in shapes {
            let (spine, girth) = self.maps(placement, shape, map);
            self.corners.extend(shape.corners.iter().map(|corner| corner.mapped(spine, girth, shape.centre, map)));
        }
        let frame = element.features.frame;
        let spine = map * frame.axis * (frame.half.x - frame.half.y);
        let reach = Reach::round(spine, self.corners.iter().map(|corner| corner.at));
        if shapes.iter().all(|shape| shape.form == Form::Dot)
            && let Some(site) = self.level_site(&placement.site, reach.length())
        {
            self.chart.map_on_plane(site);
        } else {
            self.chart.map(self.surface, &placement.site, reach);
        }
        self.within_own_area(|draper| draper.fills(placement, shapes, map));
        for (order, shape) in shapes.iter().enumerate() {
            if self.is_centre_line(shape) {
                self.centre_lines(placement, (order, shape), map);
            }
        }
    }

    /// If in a still the surface within `radius` of `site` cannot be told from a plane: that plane, brought just in front of it.
    fn level_site(&self, site: &Site, radius: f32) -> Option<Site> {
        /// In pixels: the greatest radius, and the most by which it is brought forward.
        const WIDEST: f32 = 3.0;
        const DEEPEST: f32 = 0.5;
        /// The cosine of the most by which it may be turned from the eye. A fold could otherwise be a contour.
        const FACING: f32 = 0.3;
        let view = self.options.window.filter(|_| self.options.pyramid.is_some())?;
        let (pixel, eye) = (view.pixel * view.remoteness(site.position), view.towards_eye(site.position));
        let facing = site.normal.dot(eye);
        let bend = (radius < WIDEST * pixel && facing > FACING).then(|| self.surface.bend_within(site, radius))??;
        let forward = bend / facing;
        (forward < DEEPEST * pixel).then(|| Site { position: site.position + eye * forward, ..*site })
    }

    fn is_centre_line(&self, shape: &Tessellation) -> bool {
        self.options.lines && shape.form == Form::Stroke
    }

    fn maps(&self, placement: &Placement, shape: &Tessellation, map: Mat2) -> (Mat2, Mat2) {
        let weight = if shape.form == Form::Stroke { placement.weight } else { self.layer.fill_weight(placement) };
        shape.weighted(map, placement.scale, weight)
    }

    /// Round a saddle, and on a rough scan, a disc holds more surface than paper. There the ink that `lay` adds is drawn
    /// again smaller, until it has no more than the area that `lay` returns.
    fn within_own_area(&mut self, lay: impl Fn(&mut Self) -> f32) {
        const TRIES: usize = 6;
        const EXCESS: f32 = 1.02;
        let start = self.chunk.end();
        let own_area = lay(self);
        for _ in 0..if self.chart.is_stretched { TRIES } else { 0 } {
            let excess = self.chunk.area_since(start) / own_area;
            if !(excess > EXCESS && excess.is_finite()) {
                break;
            }
            self.chunk.truncate(start);
            self.chart.enlarge(excess.sqrt());
            lay(self);
        }
    }

    /// Lays the `shapes` that are not centre lines. If the chart is stretched, it returns their area on paper.
    fn fills(&mut self, placement: &Placement, shapes: &[Tessellation], map: Mat2) -> f32 {
        let exposure = self.exposure(&placement.site, placement.rank, placement.is_shown());
        let (mut corners, mut area) = (0..0, 0.0);
        for (order, shape) in shapes.iter().enumerate() {
            corners = corners.end..corners.end + shape.corners.len();
            if self.is_centre_line(shape) {
                continue;
            }
            let (spine, girth) = self.maps(placement, shape, map);
            let size = shape.size * Vec2::new(girth.determinant().abs().sqrt(), spine.determinant().abs().sqrt());
            let colour = self.layer.paint(shape.colour, Some(placement));
            let decal = Decal { colour, size, form: shape.form, order: order as u8, exposure, ..Default::default() };
            area += self.lay(corners.clone(), &shape.polygons, map, decal);
        }
        area
    }

    fn centre_lines(&mut self, placement: &Placement, (order, shape): (usize, &Tessellation), map: Mat2) {
        let width = 2.0 * shape.size.x * placement.scale * placement.weight;
        let colour = self.layer.paint(shape.colour, Some(placement));
        let style = Line { end: 0, width, colour, cap: shape.cap, long: false, order: order as u8 };
        for line in &shape.lines {
            if self.chart.is_stretched {
                let points: Vec<Vec2> = line.traced().into_iter().map(|point| map * point).collect();
                cut::cut_line(self.surface, &self.chart, &points, style, &mut self.chunk);
            } else {
                roll::lay(self.surface, &placement.site, line, map, &mut self.chunk, style);
            }
        }
    }

    fn texel(&mut self, placement: &Placement, texel: &Texel, map: Mat2, atlas: Vec2) {
        let corner = |&at: &Vec2| Corner { at: map * at, spread: texel.to_atlas.transform_point2(at) / atlas };
        self.corners.clear();
        self.corners.extend(texel.outline.iter().map(corner));
        let reach = Reach::round(Vec2::ZERO, self.corners.iter().map(|corner| corner.at));
        self.chart.map(self.surface, &placement.site, reach);
        let exposure = self.exposure(&placement.site, placement.rank, placement.is_shown());
        let (count, size) = (self.corners.len(), Vec2::new(reach.radius, 0.0));
        let decal = Decal { colour: Colour::WHITE, size, form: Form::Texel, exposure, ..Default::default() };
        self.within_own_area(|draper| draper.lay(0..count, &[(0..count as u32).collect()], map, decal));
    }

    /// Adds some of `self.corners`, joined as convex `polygons`, as one decal. `map` tells whether they are mirrored.
    /// If the chart is stretched, it returns their area on paper.
    pub fn lay(&mut self, corners: Range<usize>, polygons: &[SmallVec<[u32; 4]>], map: Mat2, decal: Decal) -> f32 {
        let spreads = match (decal.form, self.options.spreads) {
            (Form::Texel, _) => Spreads::Kept,
            (_, true) => Spreads::Raised,
            (_, false) => Spreads::Dropped,
        };
        let corners = &self.corners[corners];
        let shape = Shape { corners, polygons, is_mirrored: map.determinant() < 0.0, spreads };
        self.cutter.cut(self.surface, &self.chart, shape, &mut self.chunk);
        self.chunk.close_decal(decal);
        let area = |polygon: &SmallVec<[u32; 4]>| {
            let ring: SmallVec<[Vec2; 16]> = polygon.iter().map(|&corner| corners[corner as usize].at).collect();
            polygon::area(&ring).abs()
        };
        if self.chart.is_stretched { polygons.iter().map(area).sum() } else { 0.0 }
    }
}

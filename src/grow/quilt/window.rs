//! The domain round one patch, as its chart shows it.

use glam::{Affine2, IVec2, Vec2, Vec3};

use crate::geom::raster::Raster;
use crate::geom::scan::Scan;
use crate::geom::site::Site;
use crate::grow::domain::{GrowthDomain, Support};
use crate::surface::NONE;
use crate::surface::chart::{self, Chart, Reach};

/// A chart reaches this many radii of a patch, so that it holds the soft edge of that and the ground just beyond.
pub const REACH: f32 = 1.12;
/// Cells along a side of the index of its triangles.
const CELLS: i32 = 40;

/// Points are in sample units from the site.
pub struct Window<'a> {
    support: Support<'a>,
    site: Site,
    scale: f32,
    pub reach: f32,
    pub facets: Vec<Facet>,
    /// The facet in each cell.
    index: Raster<u32>,
}

/// One triangle of a model in a chart.
pub struct Facet {
    pub face: u32,
    pub flat: [Vec2; 3],
    /// From the chart to the weights of its second and third corners.
    to_weights: Affine2,
}

impl<'a> Window<'a> {
    /// `radius` is in sample units, and `scale` is the length of one of those.
    pub fn round(support: Support<'a>, site: Site, scale: f32, radius: f32) -> Self {
        let reach = REACH * radius;
        let Support::Surface(surface) = support else {
            return Self { support, site, scale, reach, facets: Vec::new(), index: Raster::filled(IVec2::ZERO, NONE) };
        };
        let mut chart = Chart::default();
        chart.map(surface, &site, Reach { spine: Vec2::ZERO, radius: reach * scale });
        let facet = |triangle: &chart::Patch| {
            let (flat, to_weights) = (triangle.flat.map(|corner| corner / scale), triangle.to_weights()? * scale);
            let to_weights = Affine2::from_mat2_translation(to_weights, -(to_weights * flat[0]));
            Some(Facet { face: triangle.face, flat, to_weights })
        };
        let facets: Vec<Facet> = chart.patches.iter().filter_map(facet).collect();
        let mut index = Raster::filled(IVec2::splat(CELLS), NONE);
        let in_cells = |corner: Vec2| ((corner / reach + 1.0) * (CELLS as f32 / 2.0) - 0.5).extend(0.0);
        // Where the chart folds, the triangle that was reached first wins.
        for (number, facet) in facets.iter().enumerate().rev() {
            Scan::of(facet.flat.map(in_cells)).rows([CELLS as usize; 2], |y, columns| {
                columns.for_each(|x| index.values[y * CELLS as usize + x] = number as u32);
            });
        }
        Self { support, site, scale, reach, facets, index }
    }

    /// The face and the position at `point`, which may be a little outside that face; `None` past a border.
    #[inline]
    pub fn at(&self, point: Vec2) -> Option<(u32, Vec3)> {
        match self.support {
            Support::Plane(plane) => {
                let walk = plane.walk(&self.site, point * self.scale);
                (!walk.blocked).then_some((0, walk.site.position))
            }
            Support::Surface(surface) => {
                let cell = ((point / self.reach + 1.0) * (CELLS as f32 / 2.0)).as_ivec2();
                let facet = self.facets.get(self.index.get(cell)? as usize)?;
                let (weights, [a, b, c]) =
                    (facet.to_weights.transform_point2(point), surface.faces[facet.face as usize].corners);
                Some((facet.face, a + (b - a) * weights.x + (c - a) * weights.y))
            }
        }
    }

    /// The same as a site, with any frame. It is truly in its face.
    pub fn site_at(&self, point: Vec2) -> Option<Site> {
        /// On a diagonal of 2.
        const ROUNDING: f32 = 1e-6;
        let (face, position) = self.at(point)?;
        let Support::Surface(surface) = self.support else { return Some(Site { position, ..self.site }) };
        let triangle = &surface.faces[face as usize];
        if triangle.blend(triangle.corners, position).distance_squared(position) < ROUNDING * ROUNDING {
            return Some(surface.site(face as usize, position));
        }
        let middle = surface.site(face as usize, triangle.centre());
        Some(surface.walk(&middle, middle.flatten(position - middle.position), |_, _| {}).site)
    }

    pub fn site(&self) -> &Site {
        &self.site
    }

    pub fn scale(&self) -> f32 {
        self.scale
    }
}

//! Which patches lie over each point of the domain, and where that point is in their charts.
//!
//! Every face has a grid of bins, and each bin a list of the charts that reach it, from the last laid to the first. Growth
//! and drawing both read the quilt from this, so what was matched is exactly what is drawn.

use glam::{IVec2, Mat2, Vec2, Vec3};

use super::patch::Patch;
use super::window::{REACH, Window};
use crate::geom::{polygon, raster, stats};
use crate::grow::domain::Support;
use crate::surface::NONE;

/// There are about this many bins at the most, however fine the patches are.
const MOST_BINS: f64 = 4e6;

/// An affine map from the plane of a face.
#[derive(Clone, Copy)]
struct Flattening {
    origin: Vec3,
    axes: [Vec3; 2],
}

#[derive(Clone, Copy)]
struct Bins {
    /// To bins, from the corner of the first.
    to_bins: Flattening,
    size: IVec2,
    first: u32,
}

pub struct Cover {
    /// One for each face; a page is one face.
    bins: Vec<Bins>,
    /// For each bin, its first link.
    heads: Vec<u32>,
    /// Each is a chart, and the next link.
    links: Vec<[u32; 2]>,
    /// Each is a patch, and the map from one face to its chart.
    charts: Vec<(u32, Flattening)>,
}

impl Flattening {
    #[inline]
    fn of(&self, position: Vec3) -> Vec2 {
        let offset = position - self.origin;
        Vec2::new(offset.dot(self.axes[0]), offset.dot(self.axes[1]))
    }

    /// The map that takes the `corners` of a triangle to `flat`, unless either has no area.
    fn between([a, b, c]: [Vec3; 3], flat: [Vec2; 3]) -> Option<Self> {
        let normal = (b - a).cross(c - a);
        let duals = [(c - a).cross(normal), normal.cross(b - a)].map(|dual| dual / normal.length_squared());
        let edges = Mat2::from_cols(flat[1] - flat[0], flat[2] - flat[0]);
        let axes = [0, 1].map(|axis| duals[0] * edges.x_axis[axis] + duals[1] * edges.y_axis[axis]);
        let weights = edges.inverse() * -flat[0];
        let origin = a + (b - a) * weights.x + (c - a) * weights.y;
        (origin.is_finite() && axes.iter().all(|axis| axis.is_finite())).then_some(Self { origin, axes })
    }
}

impl Bins {
    /// Over a rectangle with these unit `axes` and this `extent`.
    fn over(origin: Vec3, axes: [Vec3; 2], extent: Vec2, side: f32) -> Self {
        const MOST_ACROSS: f32 = 4096.0;
        let size = (extent / side).ceil().clamp(Vec2::ONE, Vec2::splat(MOST_ACROSS));
        let per_unit = size / extent.max(Vec2::splat(1e-20));
        Self {
            to_bins: Flattening { origin, axes: [axes[0] * per_unit.x, axes[1] * per_unit.y] },
            size: size.as_ivec2(),
            first: 0,
        }
    }

    /// Over the rectangle that stands on the longest edge of a triangle.
    fn of_triangle(corners: [Vec3; 3], side: f32) -> Self {
        let length = |k: &usize| -corners[*k].distance_squared(corners[(k + 1) % 3]);
        let first = stats::least(0..3, length).unwrap_or(0);
        let [a, b, c] = [0, 1, 2].map(|step| corners[(first + step) % 3]);
        let along = (b - a).normalize_or_zero();
        let height = (c - a) - along * along.dot(c - a);
        Self::over(a, [along, height.normalize_or_zero()], Vec2::new(a.distance(b), height.length()), side)
    }

    #[inline]
    fn cell(&self, position: Vec3) -> IVec2 {
        self.to_bins.of(position).as_ivec2().clamp(IVec2::ZERO, self.size - 1)
    }

    #[inline]
    fn number(&self, cell: IVec2) -> usize {
        self.first as usize + (cell.y * self.size.x + cell.x) as usize
    }
}

impl Cover {
    /// With nothing laid yet. `radius` is that of the usual patch, in the domain's units.
    pub fn new(support: Support, radius: f32) -> Self {
        /// In radii. In smaller bins each patch would be listed more often, for little.
        const SIDE: f32 = 0.4;
        let side = (SIDE * radius).max((support.domain().area() / MOST_BINS).sqrt() as f32);
        let mut bins = match support {
            Support::Plane(plane) => vec![Bins::over(plane.low.extend(0.0), [Vec3::X, Vec3::Y], plane.size, side)],
            Support::Surface(surface) => {
                surface.faces.iter().map(|face| Bins::of_triangle(face.corners, side)).collect()
            }
        };
        let mut count = 0;
        for bins in &mut bins {
            (bins.first, count) = (count, count + bins.size.element_product() as u32);
        }
        Self { bins, heads: vec![NONE; count as usize], links: Vec::new(), charts: Vec::new() }
    }

    /// Lays a `patch` with its number, whose `window` this is, over all the others.
    pub fn add(&mut self, patch: (u32, &Patch), window: &Window, support: Support) {
        match support {
            Support::Surface(surface) => {
                for facet in &window.facets {
                    let corners = surface.faces[facet.face as usize].corners;
                    Flattening::between(corners, facet.flat)
                        .into_iter()
                        .for_each(|map| self.link(facet.face, patch, map, window.reach));
                }
            }
            Support::Plane(plane) => {
                let (site, reach) = (window.site(), window.reach * window.scale());
                let axes = [site.right(), -site.up].map(|axis| axis / window.scale());
                let tiles = raster::cells(IVec2::splat(3))
                    .map(|tile| tile - 1)
                    .filter(|&tile| plane.wraps || tile == IVec2::ZERO);
                for origin in tiles.map(|tile| site.position.truncate() + tile.as_vec2() * plane.size) {
                    if origin.distance(origin.clamp(plane.low, plane.low + plane.size)) < reach {
                        self.link(0, patch, Flattening { origin: origin.extend(0.0), axes }, window.reach);
                    }
                }
            }
        }
    }

    /// Lists a chart in each bin of `face` that its patch or the soft edge of that may show in. The chart has this `reach`.
    fn link(&mut self, face: u32, (number, patch): (u32, &Patch), chart: Flattening, reach: f32) {
        let bins = self.bins[face as usize];
        let (mut low, mut high) = (IVec2::ZERO, IVec2::ZERO);
        if bins.size != IVec2::ONE {
            // The chart's square, in bins.
            let [x, y] = chart.axes;
            let normal = x.cross(y);
            let [right, down] = [y.cross(normal), normal.cross(x)].map(|dual| dual * reach / normal.length_squared());
            let corners = [right + down, right - down, down - right, -right - down];
            let (from, to) = polygon::bounds(corners.map(|corner| bins.to_bins.of(chart.origin + corner)));
            [low, high] = [from, to].map(|corner| corner.as_ivec2().clamp(IVec2::ZERO, bins.size - 1));
        }
        let radius = reach / REACH;
        let [along, across] = bins.to_bins.axes.map(|axis| axis / axis.length_squared());
        let half = [along + across, along - across]
            .map(|diagonal| chart.of(chart.origin + diagonal / 2.0).length())
            .into_iter()
            .fold(0.0, f32::max);
        let is_reached = |cell: &IVec2| {
            let middle = (low + *cell).as_vec2() + 0.5;
            let middle = chart.of(bins.to_bins.origin + along * middle.x + across * middle.y);
            patch.may_reach(middle, half + reach - radius, radius)
        };
        let links = self.links.len();
        for cell in raster::cells(high - low + 1).filter(is_reached) {
            let head = &mut self.heads[bins.number(low + cell)];
            self.links.push([self.charts.len() as u32, *head]);
            *head = self.links.len() as u32 - 1;
        }
        self.charts.extend((self.links.len() > links).then_some((number, chart)));
    }

    pub fn links(&self) -> usize {
        self.links.len()
    }

    /// The patches that may lie over `position` in `face`, from the top down, each with that point in its chart.
    #[inline]
    pub fn over(&self, face: u32, position: Vec3) -> impl Iterator<Item = (usize, Vec2)> {
        let bins = &self.bins[face as usize];
        let mut next = self.heads[bins.number(bins.cell(position))];
        std::iter::from_fn(move || {
            let [chart, after] = *self.links.get(next as usize)?;
            next = after;
            let (patch, map) = &self.charts[chart as usize];
            Some((*patch as usize, map.of(position)))
        })
    }
}

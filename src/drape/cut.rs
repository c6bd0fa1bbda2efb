//! Cuts shapes and lines that lie in a chart to its triangles, and raises the pieces onto the surface.

use glam::{Mat2, Vec2, Vec3};
use smallvec::SmallVec;

use super::ink::{Chunk, Line, Point};
use super::tessellation::Corner;
use crate::geom::polygon;
use crate::geom::site::Site;
use crate::surface::Surface;
use crate::surface::chart::{Chart, Patch};

/// With more pairs of a polygon and a patch than this, the polygons are sorted into rows first.
const FEW_PAIRS: usize = 256;

/// What becomes of the corners' spreads.
#[derive(Clone, Copy)]
pub enum Spreads {
    Dropped,
    /// They are offsets, and are laid on the surface.
    Raised,
    /// They are places in a picture.
    Kept,
}

/// Convex polygons in a chart.
#[derive(Clone, Copy)]
pub struct Shape<'a> {
    pub corners: &'a [Corner],
    pub polygons: &'a [SmallVec<[u32; 4]>],
    pub is_mirrored: bool,
    pub spreads: Spreads,
}

/// Buffers that are kept from one cut to the next.
#[derive(Default)]
pub struct Cutter {
    pieces: [Vec<Corner>; 2],
    near: Vec<u32>,
}

/// A patch, ready to cut and to raise.
struct Facet {
    patch: Patch,
    to_weights: Mat2,
    corners: [Vec3; 3],
}

/// Polygons in level rows, so that a patch meets only those near it.
struct Rows {
    top: f32,
    per_unit: f32,
    rows: Vec<Vec<u32>>,
    bounds: Vec<(Vec2, Vec2)>,
}

fn overlap(a: (Vec2, Vec2), b: (Vec2, Vec2)) -> bool {
    a.0.cmple(b.1).all() && a.1.cmpge(b.0).all()
}

impl Facet {
    /// Those of `chart` that reach into `bounds`.
    fn all<'a>(surface: &'a Surface, chart: &'a Chart, bounds: (Vec2, Vec2)) -> impl Iterator<Item = Self> + 'a {
        chart.patches.iter().filter(move |patch| overlap(polygon::bounds(patch.flat), bounds)).filter_map(|&patch| {
            Some(Self { patch, to_weights: patch.to_weights()?, corners: surface.faces[patch.face as usize].corners })
        })
    }

    /// Its three edges, and any seams.
    fn sides(&self) -> std::ops::Range<usize> {
        0..if self.patch.seams.is_some() { 5 } else { 3 }
    }

    /// Not negative on the inner side of side `k`.
    #[inline]
    fn height(&self, k: usize, at: Vec2) -> f32 {
        let Patch { flat, seams, .. } = &self.patch;
        match seams {
            Some(seams) if k >= 3 => {
                let weights = self.to_weights * (at - flat[0]);
                seams[k - 3].dot(Vec3::new(1.0 - weights.x - weights.y, weights.x, weights.y))
            }
            _ => (at - flat[k]).perp_dot(flat[(k + 1) % 3] - flat[k]),
        }
    }

    #[inline]
    fn vector(&self, offset: Vec2) -> Vec3 {
        let (weights, [a, b, c]) = (self.to_weights * offset, self.corners);
        (b - a) * weights.x + (c - a) * weights.y
    }

    /// In a sliver, rounding could put a weight far out of range.
    #[inline]
    fn point(&self, at: Vec2) -> Point {
        let (weights, [a, b, c]) = ((self.to_weights * (at - self.patch.flat[0])).max(Vec2::ZERO), self.corners);
        let weights = weights / weights.element_sum().max(1.0);
        Point { position: a + (b - a) * weights.x + (c - a) * weights.y, face: self.patch.face }
    }

    /// Adds `corners` to `chunk`, and returns the number of the first.
    fn add_points(&self, corners: &[Corner], spreads: Spreads, chunk: &mut Chunk) -> u32 {
        let first = chunk.points.len() as u32;
        chunk.points.extend(corners.iter().map(|corner| self.point(corner.at)));
        match spreads {
            Spreads::Dropped => {}
            Spreads::Raised => chunk.spreads.extend(corners.iter().map(|corner| self.vector(corner.spread))),
            Spreads::Kept => chunk.spreads.extend(corners.iter().map(|corner| corner.spread.extend(0.0))),
        }
        first
    }
}

impl Rows {
    fn of(shape: Shape, (low, high): (Vec2, Vec2)) -> Self {
        let bounds_of = |polygon: &SmallVec<[u32; 4]>| {
            polygon::bounds(polygon.iter().map(|&corner| shape.corners[corner as usize].at))
        };
        let count = 2 * shape.polygons.len().isqrt();
        let bounds = shape.polygons.iter().map(bounds_of).collect();
        let mut rows =
            Self { top: low.y, per_unit: count as f32 / (high.y - low.y), rows: vec![Vec::new(); count], bounds };
        for number in 0..rows.bounds.len() {
            rows.span(rows.bounds[number]).for_each(|row| rows.rows[row].push(number as u32));
        }
        rows
    }

    fn span(&self, (low, high): (Vec2, Vec2)) -> std::ops::RangeInclusive<usize> {
        let row = |y: f32| (((y - self.top) * self.per_unit) as usize).min(self.rows.len() - 1);
        row(low.y)..=row(high.y)
    }

    fn gather(&self, bounds: (Vec2, Vec2), near: &mut Vec<u32>) {
        let in_rows = self.rows[self.span(bounds)].iter().flatten();
        near.extend(in_rows.filter(|&&number| overlap(self.bounds[number as usize], bounds)));
        near.sort_unstable();
        near.dedup();
    }
}

impl Shape<'_> {
    fn add_in_plane(&self, site: &Site, chunk: &mut Chunk) {
        let first = chunk.points.len() as u32;
        let point = |corner: &Corner| Point { position: site.position + site.tangent(corner.at), face: site.face };
        chunk.points.extend(self.corners.iter().map(point));
        if let Spreads::Raised = self.spreads {
            chunk.spreads.extend(self.corners.iter().map(|corner| site.tangent(corner.spread)));
        }
        self.polygons.iter().for_each(|polygon| self.add_polygon(polygon.iter().map(|corner| first + corner), chunk));
    }

    fn add_polygon(&self, corners: impl DoubleEndedIterator<Item = u32>, chunk: &mut Chunk) {
        if self.is_mirrored {
            chunk.corners.extend(corners)
        } else {
            chunk.corners.extend(corners.rev())
        }
        chunk.polygons.push(chunk.corners.len() as u32);
    }
}

impl Cutter {
    /// Adds to `chunk` the parts of `shape` that lie in each triangle.
    pub fn cut(&mut self, surface: &Surface, chart: &Chart, shape: Shape, chunk: &mut Chunk) {
        if let Some(site) = &chart.plane {
            return shape.add_in_plane(site, chunk);
        }
        let bounds = polygon::bounds(shape.corners.iter().map(|corner| corner.at));
        let is_intricate = shape.polygons.len() > 1 && shape.polygons.len() * chart.patches.len() > FEW_PAIRS;
        let rows = is_intricate.then(|| Rows::of(shape, bounds));
        for facet in Facet::all(surface, chart, bounds) {
            let cuts = |&k: &usize| shape.corners.iter().any(|corner| facet.height(k, corner.at) < 0.0);
            let cutting: SmallVec<[usize; 5]> = facet.sides().filter(cuts).collect();
            if cutting.is_empty() {
                let first = facet.add_points(shape.corners, shape.spreads, chunk);
                for polygon in shape.polygons {
                    shape.add_polygon(polygon.iter().map(|corner| first + corner), chunk);
                }
                continue;
            }
            self.near.clear();
            match &rows {
                Some(rows) => rows.gather(polygon::bounds(facet.patch.flat), &mut self.near),
                None => self.near.extend(0..shape.polygons.len() as u32),
            }
            for &number in &self.near {
                let [piece, spare] = &mut self.pieces;
                piece.clear();
                piece.extend(shape.polygons[number as usize].iter().map(|&corner| shape.corners[corner as usize]));
                for &k in &cutting {
                    polygon::clip_convex(piece, spare, |corner| facet.height(k, corner.at), Corner::mix);
                    std::mem::swap(piece, spare);
                }
                if piece.len() >= 3 {
                    let first = facet.add_points(piece, shape.spreads, chunk);
                    shape.add_polygon(first..first + piece.len() as u32, chunk);
                }
            }
        }
    }
}

/// Adds to `chunk` the stretches of the line through `points` that the chart holds.
pub fn cut_line(surface: &Surface, chart: &Chart, points: &[Vec2], style: Line, chunk: &mut Chunk) {
    /// On a diagonal of 2: ends nearer than this are one point, but for rounding.
    const JOINED: f32 = 1e-5;
    // Each piece with its span of the line, and how far along that it starts.
    let mut pieces: Vec<(usize, f32, [Point; 2])> = Vec::new();
    for facet in Facet::all(surface, chart, polygon::bounds(points.iter().copied())) {
        let bounds = polygon::bounds(facet.patch.flat);
        for (span, pair) in points.windows(2).enumerate() {
            let clipped = |[from, to]: [f32; 2], k: usize| {
                let [a, b] = [pair[0], pair[1]].map(|end| facet.height(k, end));
                match (a < 0.0, b < 0.0) {
                    (true, true) => None,
                    (true, false) => Some([from.max(a / (a - b)), to]),
                    (false, true) => Some([from, to.min(a / (a - b))]),
                    (false, false) => Some([from, to]),
                }
            };
            if overlap((pair[0].min(pair[1]), pair[0].max(pair[1])), bounds)
                && let Some(shares) = facet.sides().try_fold([0.0, 1.0], clipped).filter(|[from, to]| from < to)
            {
                pieces.push((span, shares[0], shares.map(|share| facet.point(pair[0].lerp(pair[1], share)))));
            }
        }
    }
    pieces.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let joins =
        |a: &(usize, f32, [Point; 2]), b: &(usize, f32, [Point; 2])| a.2[1].position.distance(b.2[0].position) < JOINED;
    for stretch in pieces.chunk_by(joins) {
        chunk.line_points.extend(stretch.iter().map(|piece| piece.2[0]));
        chunk.line_points.push(stretch[stretch.len() - 1].2[1]);
        chunk.close_line(style);
    }
}

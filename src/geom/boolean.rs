//! Areas of the plane, with holes, and the set operations on them.

use glam::Vec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::clip::FloatClip;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use i_overlay::string::clip::ClipRule;

use super::grid::Grid;
use super::polygon;

type Ring = Vec<[f64; 2]>;

fn widen(points: impl IntoIterator<Item = Vec2>) -> Ring {
    points.into_iter().map(|point| point.as_dvec2().to_array()).collect()
}

fn narrow(ring: &Ring) -> Vec<Vec2> {
    ring.iter().map(|&[x, y]| Vec2::new(x as f32, y as f32)).collect()
}

/// Shapes that do not overlap; each is an outer ring, then its holes, which turn the other way.
#[derive(Clone, Debug, Default)]
pub struct Region(Vec<Vec<Ring>>);

impl Region {
    /// What `rings` enclose under the even-odd or the non-zero rule.
    pub fn new(rings: impl IntoIterator<Item = Vec<Vec2>>, even_odd: bool) -> Self {
        let usable = |ring: &Vec<Vec2>| ring.len() > 2 && ring.iter().all(|point| point.is_finite());
        let rings: Vec<Ring> = rings.into_iter().filter(usable).map(widen).collect();
        if rings.is_empty() {
            return Self::default();
        }
        Self(rings.simplify_shape(if even_odd { FillRule::EvenOdd } else { FillRule::NonZero }))
    }

    pub fn rectangle(low: Vec2, high: Vec2) -> Self {
        Self::new([vec![low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]], false)
    }

    pub fn union(regions: impl IntoIterator<Item = Self>) -> Self {
        Self::new(regions.into_iter().flat_map(Self::into_shapes).flatten(), false)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::default();
        }
        Self(self.0.overlay(&other.0, OverlayRule::Intersect, FillRule::NonZero))
    }

    pub fn without(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return self.clone();
        }
        Self(self.0.overlay(&other.0, OverlayRule::Difference, FillRule::NonZero))
    }

    /// The region with its boundary moved inwards by `distance`.
    pub fn inset(&self, distance: f32) -> Self {
        if self.is_empty() {
            Self::default()
        } else {
            Self(self.0.outline(&OutlineStyle::new(-f64::from(distance)).line_join(LineJoin::Miter(0.6))))
        }
    }

    /// The parts of `lines` inside the region.
    pub fn clip_lines(&self, lines: impl IntoIterator<Item = Vec<Vec2>>) -> Vec<Vec<Vec2>> {
        let lines: Vec<Ring> = lines.into_iter().filter(|line| line.len() > 1).map(widen).collect();
        if lines.is_empty() || self.is_empty() {
            return Vec::new();
        }
        let rule = ClipRule { invert: false, boundary_included: true };
        lines.clip_by(&self.0, FillRule::NonZero, rule).iter().map(narrow).collect()
    }

    pub fn rings(&self) -> impl Iterator<Item = Vec<Vec2>> + '_ {
        self.0.iter().flatten().map(narrow)
    }

    pub fn into_shapes(self) -> Vec<Vec<Vec<Vec2>>> {
        self.0.iter().map(|shape| shape.iter().map(narrow).collect()).collect()
    }

    pub fn area(&self) -> f32 {
        self.rings().map(|ring| polygon::area(&ring)).sum::<f32>().abs()
    }
}

/// Where a disc lies with respect to a region.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Inside,
    Outside,
    Astride,
}

/// A region indexed for many small queries.
pub struct Outline {
    pub region: Region,
    /// The boundary in pieces no longer than `step`, found by their middles.
    pieces: Vec<(Vec2, Vec2)>,
    grid: Grid,
    /// The pieces that reach into each horizontal band of height `step`.
    bands: Vec<Vec<u32>>,
    top: f32,
    step: f32,
}

impl Outline {
    pub fn new(region: Region) -> Self {
        let (low, high) = polygon::bounds(region.rings().flatten());
        let step = if region.is_empty() { 1.0 } else { (high - low).max_element() / 256.0 };
        let mut pieces = Vec::new();
        for ring in region.rings() {
            for (a, b) in polygon::edges(&ring) {
                let points = polygon::resample(&[a, b], (a.distance(b) / step).ceil() as usize);
                pieces.extend(points.windows(2).map(|pair| (pair[0], pair[1])));
            }
        }
        let mut bands = vec![Vec::new(); 258];
        for (id, (a, b)) in pieces.iter().enumerate() {
            let band = |y: f32| (((y - low.y) / step) as usize).min(257);
            (band(a.y.min(b.y))..=band(a.y.max(b.y))).for_each(|k| bands[k].push(id as u32));
        }
        let grid = Grid::flat(2.0 * step, None, pieces.iter().map(|(a, b)| a.midpoint(*b)));
        Self { region, pieces, grid, bands, top: low.y, step }
    }

    pub fn contains(&self, point: Vec2) -> bool {
        let Some(band) = self.bands.get(((point.y - self.top) / self.step) as usize) else { return false };
        let crosses = |&&id: &&u32| {
            let (a, b) = self.pieces[id as usize];
            (a.y <= point.y) != (b.y <= point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        band.iter().filter(crosses).count() % 2 == 1
    }

    pub fn side(&self, centre: Vec2, radius: f32) -> Side {
        let touches = |id: u32, _| {
            let (a, b) = self.pieces[id as usize];
            polygon::nearest_on(a, b, centre).distance(centre) < radius
        };
        match self.grid.any(centre.extend(0.0), radius + self.step, touches) {
            true => Side::Astride,
            false if self.contains(centre) => Side::Inside,
            false => Side::Outside,
        }
    }

    /// Where `mark` lies, judged by its ink and not only by the disc round it.
    pub fn side_of(&self, mark: &super::mark::Mark, tolerance: f32) -> Side {
        let (low, high) = mark.bounds();
        let (centre, radius) = mark.as_dot().unwrap_or((low.midpoint(high), low.distance(high) / 2.0));
        match self.side(centre, radius) {
            Side::Astride if mark.as_dot().is_none() => {
                let ink = mark.region(tolerance);
                match ink.intersection(&self.region).area() / ink.area().max(1e-30) {
                    share if share > 0.9995 => Side::Inside,
                    share if share < 0.0005 => Side::Outside,
                    _ => Side::Astride,
                }
            }
            side => side,
        }
    }
}

//! Quick tests of where small things lie with respect to a large region.

use glam::Vec2;

use super::boolean::Region;
use super::grid::Grid;
use super::mark::Mark;
use super::polygon;

/// Where a disc lies with respect to a region.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Inside,
    Outside,
    Astride,
}

/// A region indexed for many small queries.
pub struct IndexedRegion {
    pub region: Region,
    /// The boundary in pieces no longer than `step`, found by their middles.
    pieces: Vec<(Vec2, Vec2)>,
    grid: Grid,
    /// The pieces that reach into each horizontal band of height `step`.
    bands: Vec<Vec<u32>>,
    top: f32,
    step: f32,
}

impl IndexedRegion {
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

    /// Whether the segment from `a` to `b` crosses the boundary.
    pub fn is_crossed_by(&self, a: Vec2, b: Vec2) -> bool {
        self.grid.any(a.midpoint(b).extend(0.0), a.distance(b) / 2.0 + self.step, |id, _| {
            let (c, d) = self.pieces[id as usize];
            polygon::crossing(a, b, c, d).is_some()
        })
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
    pub fn side_of(&self, mark: &Mark, tolerance: f32) -> Side {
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

//! Quick tests of where small things lie with respect to a large region.

use std::borrow::Cow;

use glam::Vec2;

use super::boolean::Region;
use super::bvh::{Bounds, Bvh};
use super::grid::Grid;
use super::mark::Mark;
use super::polygon;

/// With no more rings than this, picking some costs more than it saves.
const FEW_RINGS: usize = 8;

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
    /// The boxes of the rings, and their names; if there are too many to take all into every cut.
    rings: Option<(Bvh, Vec<(u32, u32)>)>,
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
        let names: Vec<(u32, u32)> = region.ring_names().collect();
        let boxes = region.rings().map(|ring| Bounds::around(ring.into_iter().map(|point| point.extend(0.0))));
        let rings = (names.len() > FEW_RINGS).then(|| (Bvh::of(boxes), names));
        Self { region, pieces, grid, bands, top: low.y, step, rings }
    }

    /// A region that is the same as this one wherever `mark` has ink, and is quicker to cut it by.
    pub fn near(&self, mark: &Mark, tolerance: f32) -> Cow<'_, Region> {
        let Some((boxes, names)) = &self.rings else { return Cow::Borrowed(&self.region) };
        let mut wanted = Vec::new();
        let mut add = |(low, high): (Vec2, Vec2)| {
            boxes
                .meeting(Bounds::around([low, high].map(|corner| corner.extend(0.0))), |ring| wanted.push(names[ring]));
        };
        // The box of a long slanting line holds far more than the line meets.
        match mark.as_line() {
            Some(line) => {
                /// A mitre reaches this many widths from its corner, at SVG's usual limit.
                const MITRE: f32 = 2.0;
                let reach = MITRE * line.widths.iter().copied().fold(tolerance, f32::max) + mark.size() / 1000.0;
                for pair in line.points.windows(2) {
                    let points =
                        polygon::resample(pair, (pair[0].distance(pair[1]) / self.step).clamp(1.0, 512.0) as usize);
                    points
                        .windows(2)
                        .for_each(|piece| add((piece[0].min(piece[1]) - reach, piece[0].max(piece[1]) + reach)));
                }
            }
            None => add(mark.bounds()),
        }
        wanted.sort_unstable();
        wanted.dedup();
        Cow::Owned(self.region.part(&wanted))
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
                match ink.intersection(&self.near(mark, tolerance)).area() / ink.area().max(1e-30) {
                    share if share > 0.9995 => Side::Inside,
                    share if share < 0.0005 => Side::Outside,
                    _ => Side::Astride,
                }
            }
            side => side,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::colour::Colour;
    use crate::geom::curve::{self, Polyline};
    use crate::geom::random::Random;
    use crate::geom::raster;

    #[test]
    fn what_is_near_a_mark_cuts_it_as_the_whole_region_does() {
        let square = |centre: Vec2, half: f32| Region::rectangle(centre - half, centre + half);
        let centres = || raster::cells(glam::IVec2::splat(6)).map(|cell| cell.as_vec2() * 10.0 + 5.0);
        let lakes =
            square(Vec2::splat(30.0), 30.0).without(&Region::union(centres().map(|centre| square(centre, 4.0))));
        let whole = IndexedRegion::new(Region::union(centres().map(|centre| square(centre, 2.0)).chain([lakes])));
        let mut random = Random::keyed(1, 0);
        for number in 0..40 {
            let points = Vec::from([(); 3].map(|()| Vec2::new(random.unit(), random.unit()) * 60.0));
            let mark = match number % 2 {
                0 => Mark::stroke(Polyline::open(points).path(), 0.5, Colour::BLACK),
                _ => Mark::fill(curve::path_of_rings([points]), Colour::BLACK),
            };
            let near = whole.near(&mark, 0.01);
            let [part, all] = [&*near, &whole.region].map(|region| mark.region(0.01).intersection(region).area());
            assert!((part - all).abs() < 0.01, "{number}: {part} {all}");
            assert!(number % 2 == 1 || near.rings().count() < whole.region.rings().count() / 2);
        }
    }
}

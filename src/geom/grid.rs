//! A hashed grid of points for range queries, optionally on a torus.

use glam::{IVec2, IVec3, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cloud::Cloud;

/// Numbered points in cubic cells. Queries visit them in an order that depends only on the order of insertion.
#[derive(Clone)]
pub struct Grid {
    per_unit: f32,
    /// The size of the page when x and y wrap.
    period: Option<Vec2>,
    index: FxHashMap<u64, u32>,
    cells: Vec<Cloud>,
    low: IVec3,
    high: IVec3,
}

/// Cell coordinates are packed 21 bits each; points beyond share the outermost cells.
const SPAN: i32 = 1 << 20;

fn key(cell: IVec3) -> u64 {
    let [x, y, z] = (cell + SPAN).to_array().map(|coordinate| coordinate as u64);
    x | (y << 21) | (z << 42)
}

/// The bits of a cell's coordinates, interleaved.
fn z_order(cell: IVec3) -> u64 {
    let masks = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    let spread = |coordinate: i32| {
        masks.iter().fold((coordinate + SPAN) as u64, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
}

impl Grid {
    pub fn new(cell: f32, period: Option<Vec2>) -> Self {
        let (low, high) = (IVec3::splat(SPAN), IVec3::splat(-SPAN));
        Self { per_unit: 1.0 / cell.max(1e-20), period, index: FxHashMap::default(), cells: Vec::new(), low, high }
    }

    /// A grid of `points`, numbered in order.
    pub fn of(cell: f32, period: Option<Vec2>, points: impl IntoIterator<Item = Vec3>) -> Self {
        let mut grid = Self::new(cell, period);
        for (id, point) in points.into_iter().enumerate() {
            grid.insert(point, id as u32);
        }
        grid
    }

    /// A grid of `points` numbered cell by cell along a Z-order curve, and each one's place among those given.
    pub fn sorted(
        cell: f32,
        period: Option<Vec2>,
        points: impl IndexedParallelIterator<Item = Vec3>,
    ) -> (Self, Vec<u32>) {
        let mut grid = Self::new(cell, period);
        let points: Vec<Vec3> = points.map(|point| grid.wrapped(point)).collect();
        let mut keys: Vec<(u64, u32)> =
            points.par_iter().enumerate().map(|(id, &point)| (z_order(grid.cell(point)), id as u32)).collect();
        keys.par_sort();
        let runs: Vec<&[(u64, u32)]> = keys.chunk_by(|a, b| a.0 == b.0).collect();
        let mut firsts = Vec::with_capacity(runs.len());
        for (slot, run) in runs.iter().enumerate() {
            let cell = grid.cell(points[run[0].1 as usize]);
            (grid.low, grid.high) = (grid.low.min(cell), grid.high.max(cell));
            grid.index.insert(key(cell), slot as u32);
            firsts.push(slot.checked_sub(1).map_or(0, |before| firsts[before] + runs[before].len() as u32));
        }
        let cloud = |(run, first): (&&[(u64, u32)], u32)| {
            let mut cloud = Cloud::with_capacity(run.len());
            (first..).zip(*run).for_each(|(id, entry)| cloud.push(points[entry.1 as usize], id));
            cloud
        };
        grid.cells = runs.par_iter().zip(firsts).map(cloud).collect();
        (grid, keys.into_par_iter().map(|entry| entry.1).collect())
    }

    #[inline]
    fn wrapped(&self, point: Vec3) -> Vec3 {
        self.period.map_or(point, |period| point.truncate().rem_euclid(period).extend(point.z))
    }

    /// A grid of points in the plane.
    pub fn flat(cell: f32, period: Option<Vec2>, points: impl IntoIterator<Item = Vec2>) -> Self {
        Self::of(cell, period, points.into_iter().map(|point| point.extend(0.0)))
    }

    #[inline]
    fn cell(&self, point: Vec3) -> IVec3 {
        // Truncation of a positive number is a floor that needs no call into the maths library.
        let shifted = (point * self.per_unit).as_dvec3() + f64::from(SPAN);
        shifted.as_ivec3().clamp(IVec3::ZERO, IVec3::splat(2 * SPAN - 1)) - SPAN
    }

    pub fn insert(&mut self, point: Vec3, id: u32) {
        let point = self.wrapped(point);
        let cell = self.cell(point);
        (self.low, self.high) = (self.low.min(cell), self.high.max(cell));
        let slot = *self.index.entry(key(cell)).or_insert(self.cells.len() as u32) as usize;
        if slot == self.cells.len() {
            self.cells.push(Cloud::with_capacity(16));
        }
        self.cells[slot].push(point, id);
    }

    /// Takes back the last point of the cell that `point` is in.
    pub fn take_back(&mut self, point: Vec3) {
        if let Some(&slot) = self.index.get(&key(self.cell(self.wrapped(point)))) {
            self.cells[slot as usize].pop();
        }
    }

    /// Every point with its number, cell by cell.
    pub fn points(&self) -> impl Iterator<Item = (Vec3, u32)> {
        self.cells.iter().flat_map(Cloud::points)
    }

    /// Calls `visit` with the number of every point within `radius` of `centre`, and the vector to it.
    /// On a torus a point is visited once for each of its images in range.
    #[inline]
    pub fn within(&self, centre: Vec3, radius: f32, mut visit: impl FnMut(u32, Vec3)) {
        self.any(centre, radius, |id, delta| {
            visit(id, delta);
            false
        });
    }

    /// [`Grid::within`] for a grid in the plane.
    pub fn around(&self, centre: Vec2, radius: f32, mut visit: impl FnMut(usize, Vec2)) {
        self.within(centre.extend(0.0), radius, |id, delta| visit(id as usize, delta.truncate()));
    }

    /// Whether `test` holds for some point within `radius` of `centre`.
    #[inline]
    pub fn any(&self, centre: Vec3, radius: f32, mut test: impl FnMut(u32, Vec3) -> bool) -> bool {
        let Some(period) = self.period else { return self.scan(centre, radius, &mut test) };
        let [first, last] = [-radius, radius].map(|side| ((centre.truncate() + side) / period).floor().as_ivec2());
        let image = |x: i32, y: i32| centre - (IVec2::new(x, y).as_vec2() * period).extend(0.0);
        (first.y..=last.y).any(|y| (first.x..=last.x).any(|x| self.scan(image(x, y), radius, &mut test)))
    }

    /// The same for one image of the centre.
    #[inline]
    fn scan(&self, centre: Vec3, radius: f32, test: &mut impl FnMut(u32, Vec3) -> bool) -> bool {
        let (low, high) = (self.cell(centre - radius).max(self.low), self.cell(centre + radius).min(self.high));
        // A range wider than the grid is full is cheaper to answer from the occupied cells.
        if (high - low + 1).max(IVec3::ZERO).as_vec3().element_product() > 4.0 * self.cells.len() as f32 {
            return self.cells.iter().any(|cell| cell.any(centre, radius, &mut *test));
        }
        for z in low.z..high.z + 1 {
            for y in low.y..high.y + 1 {
                for x in low.x..high.x + 1 {
                    if let Some(&slot) = self.index.get(&key(IVec3::new(x, y, z)))
                        && self.cells[slot as usize].any(centre, radius, &mut *test)
                    {
                        return true;
                    }
                }
            }
        }
        false
    }
}

/// The multiple of `period` nearest to `offset`.
#[inline]
pub fn whole_periods(offset: Vec2, period: Vec2) -> Vec2 {
    let turns = offset / period;
    (turns + Vec2::splat(0.5).copysign(turns)).as_ivec2().as_vec2() * period
}

/// For each of `centres`, itself and its `count` nearest, in order. `None` if there are too few, or all are in one place.
pub fn neighbourhoods(centres: &[Vec2], count: usize) -> Option<Vec<Vec<usize>>> {
    let (low, high) = super::polygon::bounds(centres.iter().copied());
    let cell = Some(low.distance(high) / (centres.len() as f32).sqrt())
        .filter(|cell| cell.is_normal() && centres.len() > count)?;
    let grid = Grid::flat(cell, None, centres.iter().copied());
    let nearest = |&centre: &Vec2| {
        let (mut found, mut radius) = (Vec::new(), cell / 2.0);
        while found.len() <= count {
            found.clear();
            radius *= 2.0;
            grid.around(centre, radius, |other, offset| found.push((offset.length(), other)));
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found[..=count].iter().map(|found| found.1).collect()
    };
    Some(centres.iter().map(nearest).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::random::Random;

    #[test]
    fn a_query_finds_what_brute_force_finds() {
        let mut random = Random::keyed(1, 0);
        let mut point = || Vec3::new(random.unit(), random.unit(), random.unit()) * 10.0 - 5.0;
        let points: Vec<Vec3> = (0..400).map(|_| point()).collect();
        let grid = Grid::of(1.0, None, points.iter().copied());
        for radius in [0.5, 2.0, 30.0] {
            let (centre, mut found) = (point(), Vec::new());
            grid.within(centre, radius, |id, _| found.push(id as usize));
            found.sort_unstable();
            assert_eq!(found, (0..400).filter(|&id| points[id].distance(centre) <= radius).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_torus_shows_every_image() {
        let grid = Grid::flat(1.0, Some(Vec2::splat(2.0)), [Vec2::ONE]);
        let mut images = 0;
        grid.around(Vec2::ONE, 2.1, |_, _| images += 1);
        assert_eq!(images, 5);
    }
}

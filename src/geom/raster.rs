//! Grids of values over a rectangle, and the nearest-seed transform on them.

use glam::{IVec2, Vec2};
use rustc_hash::FxHashMap;

use super::random;
use super::sets::Sets;

/// A row-major grid of values.
#[derive(Clone, Debug, PartialEq)]
pub struct Raster<T> {
    pub size: IVec2,
    pub values: Vec<T>,
}

impl<T: Copy> Raster<T> {
    pub fn filled(size: IVec2, value: T) -> Self {
        Self { size, values: vec![value; size.x as usize * size.y as usize] }
    }

    pub fn from_fn(size: IVec2, value: impl FnMut(IVec2) -> T) -> Self {
        Self { size, values: cells(size).map(value).collect() }
    }

    #[inline]
    fn slot(&self, cell: IVec2) -> Option<usize> {
        (cell.as_uvec2().cmplt(self.size.as_uvec2()).all())
            .then(|| cell.y as usize * self.size.x as usize + cell.x as usize)
    }

    #[inline]
    pub fn get(&self, cell: IVec2) -> Option<T> {
        self.slot(cell).map(|slot| self.values[slot])
    }

    /// The value at `cell`, or at the nearest cell of the grid.
    #[inline]
    pub fn clamped(&self, cell: IVec2) -> T {
        let cell = cell.clamp(IVec2::ZERO, self.size - 1);
        self.values[cell.y as usize * self.size.x as usize + cell.x as usize]
    }

    /// Does nothing outside the grid.
    pub fn set(&mut self, cell: IVec2, value: T) {
        if let Some(slot) = self.slot(cell) {
            self.values[slot] = value;
        }
    }

    pub fn map<U>(&self, change: impl FnMut(T) -> U) -> Raster<U> {
        Raster { size: self.size, values: self.values.iter().copied().map(change).collect() }
    }

    /// Some thousands of the values, spread evenly.
    pub fn probes(&self) -> impl Iterator<Item = T> + '_ {
        (0..20_000).map(|k| self.clamped((random::evenly(k) * self.size.as_vec2()).as_ivec2()))
    }

    /// The grid under a 3 x 3 binomial filter.
    pub fn blurred(&self) -> Self
    where
        T: std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
    {
        let along = |grid: &Self, axis: IVec2| {
            Self::from_fn(grid.size, |cell| {
                (grid.clamped(cell - axis) + grid.clamped(cell + axis)) * 0.25 + grid.clamped(cell) * 0.5
            })
        };
        along(&along(self, IVec2::X), IVec2::Y)
    }

    /// At each cell, the greatest or the least within `reach` cells each way, as `pick` chooses. The window is doubled
    /// until it is wide enough, so the cost grows only with the logarithm of `reach`.
    pub fn extreme_within(&self, reach: i32, pick: impl Fn(T, T) -> T) -> Self {
        let (mut grid, mut reached) = (self.clone(), 0);
        while reached < reach {
            let stride = (2 * reached + 1).min(reach - reached);
            for step in [IVec2::X * stride, IVec2::Y * stride] {
                grid = Self::from_fn(grid.size, |cell| {
                    pick(grid.clamped(cell), pick(grid.clamped(cell - step), grid.clamped(cell + step)))
                });
            }
            reached += stride;
        }
        grid
    }

    /// Bilinear interpolation; the middle of cell (0, 0) is at (0.5, 0.5).
    pub fn smooth(&self, at: Vec2) -> T
    where
        T: std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
    {
        let corner = (at - 0.5).floor();
        let (cell, t) = (corner.clamp(Vec2::NEG_ONE, self.size.as_vec2()).as_ivec2(), at - 0.5 - corner);
        let row =
            |y: i32| self.clamped(cell + IVec2::new(0, y)) * (1.0 - t.x) + self.clamped(cell + IVec2::new(1, y)) * t.x;
        row(0) * (1.0 - t.y) + row(1) * t.y
    }
}

/// Every cell of a grid, row by row.
pub fn cells(size: IVec2) -> impl Iterator<Item = IVec2> + Clone {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| IVec2::new(x, y)))
}

/// For each true cell, the index of the first cell of its connected patch; `u32::MAX` for the rest.
pub fn components(marked: &Raster<bool>) -> Raster<u32> {
    components_of(marked, false)
}

/// [`components`] for patches of any one value other than `bare`.
pub fn components_of<T: Copy + PartialEq>(grid: &Raster<T>, bare: T) -> Raster<u32> {
    patches(grid, bare, &[IVec2::NEG_X, IVec2::NEG_Y])
}

/// [`components`] in which cells that meet at a corner are connected too.
pub fn components_by_corners(marked: &Raster<bool>) -> Raster<u32> {
    patches(marked, false, &[IVec2::NEG_X, IVec2::NEG_Y, IVec2::NEG_ONE, IVec2::new(1, -1)])
}

/// The cells of each patch of `labels`, as [`components`] gives them.
pub fn members(labels: &Raster<u32>) -> Vec<Vec<IVec2>> {
    let (mut numbers, mut members) = (FxHashMap::default(), Vec::<Vec<IVec2>>::new());
    for (cell, &label) in cells(labels.size).zip(&labels.values).filter(|(_, label)| **label != u32::MAX) {
        let number = *numbers.entry(label).or_insert(members.len());
        members.resize_with(members.len().max(number + 1), Vec::new);
        members[number].push(cell);
    }
    members
}

/// `steps` lead from a cell to those before it that it touches.
fn patches<T: Copy + PartialEq>(grid: &Raster<T>, bare: T, steps: &[IVec2]) -> Raster<u32> {
    let mut patches = Sets::new(grid.values.len());
    for (index, cell) in cells(grid.size).enumerate().filter(|&(index, _)| grid.values[index] != bare) {
        for before in steps
            .iter()
            .filter_map(|&step| grid.slot(cell + step))
            .filter(|&before| grid.values[before] == grid.values[index])
        {
            patches.join(index, before);
        }
    }
    Raster {
        size: grid.size,
        values: (0..grid.values.len())
            .map(|index| if grid.values[index] == bare { u32::MAX } else { patches.find(index) as u32 })
            .collect(),
    }
}

/// The step given to every cell of a grid that has no seed at all.
pub const NO_SEED: IVec2 = IVec2::splat(1 << 14);

/// For each cell, the step to the nearest true cell, found by sweeping steps from neighbour to neighbour.
pub fn nearest_seed(seeds: &Raster<bool>, wraps: bool) -> Raster<IVec2> {
    let size = seeds.size;
    let mut steps = seeds.map(|seed| if seed { IVec2::ZERO } else { NO_SEED });
    let offer = |steps: &mut Raster<IVec2>, cell: IVec2, towards: IVec2| {
        let from = cell + towards;
        let found = steps.get(from).or_else(|| wraps.then(|| steps.clamped(from.rem_euclid(size))));
        let here = &mut steps.values[(cell.y * size.x + cell.x) as usize];
        if let Some(step) =
            found.filter(|&step| step != NO_SEED && (step + towards).length_squared() < here.length_squared())
        {
            *here = step + towards;
        }
    };
    for way in [1, -1, 1, -1].into_iter().take(if wraps { 4 } else { 2 }) {
        for y in (0..size.y).map(|y| if way > 0 { y } else { size.y - 1 - y }) {
            for x in 0..size.x {
                for towards in [IVec2::new(-1, 0), IVec2::new(-1, -way), IVec2::new(0, -way), IVec2::new(1, -way)] {
                    offer(&mut steps, IVec2::new(x, y), towards);
                }
            }
            (0..size.x).rev().for_each(|x| offer(&mut steps, IVec2::new(x, y), IVec2::X));
        }
    }
    steps
}

/// Puts boxes of these `sizes` on shelves, below one of the size `first`. Returns the corner of each, and the size of the whole.
pub fn shelved(sizes: &[IVec2], first: IVec2) -> (Vec<IVec2>, IVec2) {
    /// Shelves waste some room, so they are this much wider than a square that would hold everything.
    const SPARE: f32 = 1.1;
    let mut tallest_first: Vec<usize> = (0..sizes.len()).collect();
    tallest_first.sort_by_key(|&k| -sizes[k].y);
    let area: f32 = sizes.iter().chain([&first]).map(|size| size.as_vec2().element_product()).sum();
    let width = sizes.iter().chain([&first]).map(|size| size.x).fold((SPARE * area.sqrt()) as i32, i32::max);
    let (mut corners, mut at, mut height) = (vec![IVec2::ZERO; sizes.len()], first.with_x(0), first.y);
    for k in tallest_first {
        if at.x + sizes[k].x > width {
            at = IVec2::new(0, height);
        }
        (corners[k], height) = (at, height.max(at.y + sizes[k].y));
        at.x += sizes[k].x;
    }
    (corners, IVec2::new(width, height))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_lead_to_the_nearest_seed_across_the_border_of_a_torus() {
        let seeds = Raster::from_fn(IVec2::splat(10), |cell| cell == IVec2::ONE);
        assert_eq!(nearest_seed(&seeds, false).clamped(IVec2::new(9, 4)), IVec2::new(-8, -3));
        assert_eq!(nearest_seed(&seeds, true).clamped(IVec2::new(9, 4)), IVec2::new(2, -3));
    }
}

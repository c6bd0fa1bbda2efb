//! One level of an analysed exemplar: its appearances, their neighbourhoods and their similarity sets.

use fearless_simd::dispatch;
use glam::{IVec3, Vec3};
use rayon::prelude::*;

use super::appearance::{Appearance, COMPONENTS, diagonal};
use super::similar;
use crate::geom::maths::Real;
use crate::geom::random::Random;
use crate::geom::volume::{Volume, cell_of, fold, index_of};
use crate::geom::{linear, stats};

const TAPS: usize = 125;

/// Neighbourhoods from which the principal components are found.
const EXAMPLES: usize = 3000;

/// One level of the exemplar. Every level keeps all voxels and widens its step, so coordinates never lose detail.
pub struct Level {
    pub step: i32,
    pub appearances: Vec<Appearance>,
    /// For each voxel, the appearances of its eight diagonal neighbours.
    pub neighbourhoods: Vec<[Appearance; 8]>,
    /// For each voxel, the packed coordinates of the two others of its similarity set.
    pub similar: Vec<[u32; 2]>,
}

impl Level {
    pub fn of(volume: &Volume, colours: &[Vec3], step: i32) -> Self {
        let size = volume.size;
        let index = |cell: IVec3| index_of(size, fold(size, cell, volume.wraps));
        let taps: Vec<(IVec3, f32)> = (0..TAPS)
            .map(|k| cell_of(IVec3::splat(5), k) - 2)
            .map(|tap| (tap * step, (-tap.length_squared() as f32 / 3.0).exponential()))
            .collect();
        let mut random = Random::keyed(0, step as u64);
        let examples = (0..EXAMPLES).map(|_| cell_of(size, random.below(colours.len())));
        let rows: Vec<f32> = examples
            .flat_map(|cell| {
                taps.iter().flat_map(move |&(tap, weight)| (colours[index(cell + tap)] * weight).to_array())
            })
            .collect();
        let axes = linear::principal_axes(&rows, 3 * TAPS, COMPONENTS);
        let filters: Vec<[[f32; COMPONENTS]; 3]> = (0..TAPS)
            .map(|k| [0, 1, 2].map(|channel| std::array::from_fn(|axis| axes[axis][3 * k + channel] * taps[k].1)))
            .collect();
        let simd = fearless_simd::Level::new();
        let project = |voxel: usize| dispatch!(simd, _ => project(&filters, taps.iter().map(|(tap, _)| colours[index(cell_of(size, voxel) + *tap)])));
        let projected: Vec<[f32; COMPONENTS]> = (0..colours.len()).into_par_iter().map(project).collect();

        let means: [f32; COMPONENTS] = std::array::from_fn(|k| stats::mean(projected.iter().map(|vector| vector[k])));
        let widest = projected
            .iter()
            .flat_map(|vector| vector.iter().zip(means).map(|(value, mean)| (value - mean).abs()))
            .fold(1.0, f32::max);
        let appearances: Vec<Appearance> = projected
            .par_iter()
            .map(|vector| std::array::from_fn(|k| ((vector[k] - means[k]) / widest * 127.0 + 128.5) as u8))
            .collect();
        let around =
            |voxel: usize| std::array::from_fn(|k| appearances[index(cell_of(size, voxel) + diagonal(k) * step)]);
        let neighbourhoods = (0..colours.len()).into_par_iter().map(around).collect();
        Self { step, similar: similar::sets(volume, &appearances, step), appearances, neighbourhoods }
    }
}

#[inline(always)]
fn project(filters: &[[[f32; COMPONENTS]; 3]], colours: impl Iterator<Item = Vec3>) -> [f32; COMPONENTS] {
    let mut sums = [0.0; COMPONENTS];
    for ([red, green, blue], colour) in filters.iter().zip(colours) {
        (0..COMPONENTS).for_each(|k| sums[k] += red[k] * colour.x + green[k] * colour.y + blue[k] * colour.z);
    }
    sums
}

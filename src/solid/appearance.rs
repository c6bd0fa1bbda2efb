//! Appearance vectors: each voxel's 5 x 5 x 5 neighbourhood of colours, reduced by PCA to eight bytes.

use glam::{IVec3, Vec3};
use rayon::prelude::*;

use crate::geom::volume::{Volume, cell_of, fold, index_of};

pub const COMPONENTS: usize = 8;

pub type Appearance = [u8; COMPONENTS];

/// The eight diagonal steps.
pub fn diagonal(k: usize) -> IVec3 {
    cell_of(IVec3::splat(2), k) * 2 - 1
}

pub fn colours(volume: &Volume) -> Vec<Vec3> {
    volume.voxels.iter().map(|voxel| Vec3::new(voxel[0].into(), voxel[1].into(), voxel[2].into())).collect()
}

/// `colours` under a 1-2-1 filter along each axis, whose taps are `step` apart.
pub fn blurred(volume: &Volume, colours: &[Vec3], step: i32) -> Vec<Vec3> {
    IVec3::AXES.into_iter().fold(colours.to_vec(), |colours, axis| {
        let at = |cell: IVec3| colours[index_of(volume.size, fold(volume.size, cell, volume.wraps))];
        let filter = |cell: IVec3| (at(cell - axis * step) + 2.0 * at(cell) + at(cell + axis * step)) / 4.0;
        (0..colours.len()).into_par_iter().map(|index| filter(cell_of(volume.size, index))).collect()
    })
}

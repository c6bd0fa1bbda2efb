//! A box of coloured voxels.

use glam::{IVec3, Vec3, Vec4};

use super::colour::Colour;

/// Voxels in sRGB with an unused fourth byte, x fastest, then y, then z.
#[derive(Clone, Debug, PartialEq)]
pub struct Volume {
    pub size: IVec3,
    pub voxels: Vec<[u8; 4]>,
    /// Whether opposite faces match.
    pub wraps: bool,
}

/// The place in a box of `size` of the cell numbered `index`.
#[inline]
pub fn cell_of(size: IVec3, index: usize) -> IVec3 {
    let index = index as i32;
    IVec3::new(index % size.x, index / size.x % size.y, index / (size.x * size.y))
}

/// The number of `cell` in a box of `size`.
#[inline]
pub fn index_of(size: IVec3, cell: IVec3) -> usize {
    (cell.x + size.x * (cell.y + size.y * cell.z)) as usize
}

/// `cell` brought into a box of `size`, by wrapping or by mirroring.
#[inline]
pub fn fold(size: IVec3, cell: IVec3, wraps: bool) -> IVec3 {
    if cell.as_uvec3().cmplt(size.as_uvec3()).all() {
        cell
    } else if wraps {
        cell.rem_euclid(size)
    } else {
        let doubled = cell.rem_euclid(2 * size);
        doubled.min(2 * size - 1 - doubled)
    }
}

impl Volume {
    #[inline]
    pub fn at(&self, cell: IVec3) -> [u8; 4] {
        self.voxels[index_of(self.size, fold(self.size, cell, self.wraps))]
    }

    /// The colour at `point`, interpolated; the volume spans 0 to 1 each way and repeats beyond.
    pub fn sample(&self, point: Vec3) -> Vec4 {
        let at = point * self.size.as_vec3() - 0.5;
        let (corner, t) = (at.floor().as_ivec3(), at - at.floor());
        let weighted = |index: usize| {
            let step = cell_of(IVec3::splat(2), index);
            Colour(self.at(corner + step)).opaque().unit()
                * Vec3::select(step.cmpeq(IVec3::ONE), t, 1.0 - t).element_product()
        };
        (0..8).map(weighted).sum()
    }
}

//! Places in the exemplar, in fixed point and packed into one word.

use glam::IVec3;

use crate::geom::volume::{Volume, fold};

/// Parts of a voxel in a coordinate. Without them a turned frame's steps would round to the axes.
pub const FRACTION: i32 = 8;

/// A coordinate brought into the exemplar, in ten bits an axis.
#[inline(always)]
pub fn pack(volume: &Volume, coordinate: IVec3) -> u32 {
    let inside = fold(volume.size * FRACTION, coordinate, volume.wraps).as_uvec3();
    inside.x | inside.y << 10 | inside.z << 20
}

#[inline(always)]
pub fn unpack(packed: u32) -> IVec3 {
    IVec3::new(packed as i32, (packed >> 10) as i32, (packed >> 20) as i32) & 1023
}

/// Whether a coordinate is clear of the border of an exemplar that does not wrap.
#[inline(always)]
pub fn is_usable(volume: &Volume, coordinate: IVec3, step: i32) -> bool {
    let margin = step.max(2) * FRACTION;
    volume.wraps || (coordinate.min_element() >= margin && (volume.size * FRACTION - coordinate).min_element() > margin)
}

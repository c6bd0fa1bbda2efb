//! Finds where a finished relief still passes through itself: in a crack that is narrower than the room was sought in.

use glam::Vec3;

use super::stitch::Body;
use crate::geom::bvh::{Bounds, Bvh};
use crate::surface::{NONE, Surface};

/// The vertices of the triangles of `body` that cross others. If there are `suspects`, only within `reach` of those places.
pub fn crossed(surface: &Surface, body: &Body, suspects: &[Vec3], reach: f32) -> Vec<u32> {
    let around = |place: &Vec3| Bounds::around([place - reach, place + reach]);
    let index = (!suspects.is_empty()).then(|| Bvh::of(suspects.iter().map(around)));
    let is_suspect = |corners: &[u32; 3]| {
        let (bounds, mut is_near) =
            (Bounds::around(corners.map(|corner| body.positions[corner as usize])), index.is_none());
        index.iter().for_each(|index| index.meeting(bounds, |_| is_near = true));
        is_near
    };
    let triangles: Vec<[u32; 3]> = body.triangles.iter().copied().filter(is_suspect).collect();
    if triangles.is_empty() {
        return Vec::new();
    }
    let loose = surface.remodelled(&vec![NONE; 3 * triangles.len()], body.positions.clone(), triangles);
    let faces = loose.crossings().iter().flat_map(|crossing| crossing.faces);
    let mut vertices: Vec<u32> = faces.flat_map(|face| loose.triangles[face as usize]).collect();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

//! An STL says neither its unit nor its up, and a slicer takes them to be millimetres and z.

use engrain::Unit;
use glam::{DQuat, DVec3, Vec3};

/// In bytes: a binary STL's header with its count; and one triangle, which is a normal, three corners and two spare bytes.
const HEADER: usize = 84;
const TRIANGLE: usize = 50;

/// Turns and scales a binary STL, whose model is in `unit` and stands on `up`, to what a slicer expects.
pub fn stand_for_slicer(stl: &mut [u8], unit: Unit, up: DVec3) {
    let millimetres = crate::sizing::millimetres(unit);
    // Rounding makes a quarter turn exact, so that a flat base lies flat.
    let turn = DQuat::from_rotation_arc(up.normalize(), DVec3::Z);
    let [x, y, z] = DVec3::AXES.map(|axis| (turn * axis * 1e9).round() / 1e9);
    for triangle in stl[HEADER..].chunks_exact_mut(TRIANGLE) {
        let (vectors, _) = triangle.as_chunks_mut::<4>().0.as_chunks_mut::<3>();
        for (vector, scale) in vectors.iter_mut().zip([1.0, millimetres, millimetres, millimetres]) {
            let given = Vec3::from(vector.map(f32::from_le_bytes)).as_dvec3() * scale;
            *vector = (x * given.x + y * given.y + z * given.z).as_vec3().to_array().map(f32::to_le_bytes);
        }
    }
}

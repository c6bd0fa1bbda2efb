//! Carries a coordinate from vertex to vertex over some faces, and finds by how much it fails to come back to itself.

use glam::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::surface::mesh::Surface;

/// One coordinate at the corners of faces.
pub struct Unrolled {
    /// In the order of the faces that were given.
    pub values: Vec<[f32; 3]>,
    /// What it gains once round, if the faces go round.
    pub circuit: Option<f32>,
}

/// `step` gives its change in a face, from one point to another. Ways that differ by less than `slack` agree. It is `None` if
/// there are circuits of several lengths. The `members` must be connected.
pub fn unroll(
    surface: &Surface,
    members: &[u32],
    slack: f32,
    step: impl Fn(usize, Vec3, Vec3) -> f32,
) -> Option<Unrolled> {
    let mut waiting: FxHashSet<u32> = members[1..].iter().copied().collect();
    let (mut known, mut circuit) = (FxHashMap::<u32, f32>::default(), None::<f32>);
    let mut placed = FxHashMap::<u32, [f32; 3]>::default();
    let mut front = std::collections::VecDeque::from([(members[0] as usize, 0, 0.0)]);
    while let Some((face, first, value)) = front.pop_front() {
        let (corners, mut values) = (surface.faces[face].corners, [0.0; 3]);
        for (k, own) in values.iter_mut().enumerate() {
            let reached = value + step(face, corners[first], corners[k]);
            let earlier = *known.entry(surface.triangles[face][k]).or_insert(reached);
            let gain = reached - earlier;
            if gain.abs() < slack {
                *own = earlier;
                continue;
            }
            let whole = *circuit.get_or_insert(gain.abs());
            ((gain.abs() - whole).abs() < slack).then_some(())?;
            *own = earlier + whole.copysign(gain);
        }
        placed.insert(face as u32, values);
        for (k, (other, j)) in (0..3).filter_map(|k| Some((k, surface.faces[face].neighbour(k)?))) {
            if !surface.is_crease(face, k) && waiting.remove(&(other as u32)) {
                front.push_back((other, j, values[(k + 1) % 3]));
            }
        }
    }
    Some(Unrolled { values: members.iter().map(|face| placed.get(face).copied()).collect::<Option<_>>()?, circuit })
}

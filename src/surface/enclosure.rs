//! Which closed parts a point is within, by the parity of the faces that a ray from it crosses.

use glam::{Vec3, Vec3Swizzles};
use smallvec::SmallVec;

use crate::geom::bvh::{Bounds, Bvh};

pub type Parts = SmallVec<[u32; 4]>;

/// The parts round `point`, in order. `face` gives the corners and the part of each item of `index` that is to count.
pub fn enclosing(point: Vec3, index: &Bvh, face: impl Fn(usize) -> Option<([Vec3; 3], u32)>) -> Parts {
    /// On a diagonal of 2: a ray this long has left the model.
    const FAR: f32 = 4.0;
    let mut crossed = Parts::new();
    index.meeting(Bounds::around([point, point + Vec3::X * FAR]), |item| {
        crossed.extend(face(item).filter(|&(corners, _)| is_ahead(corners, point)).map(|(_, part)| part));
    });
    crossed.sort_unstable();
    crossed.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}

/// Whether the ray from `point` along x crosses a triangle. One through an edge crosses just one of the faces there.
fn is_ahead(corners: [Vec3; 3], point: Vec3) -> bool {
    let corners = corners.map(|corner| corner.as_dvec3() - point.as_dvec3());
    let opposite = |k: usize| [1, 2].map(|step| corners[(k + step) % 3].yz());
    let weights = [0, 1, 2].map(opposite).map(|[from, to]| from.perp_dot(to));
    let is_left = |k: usize| {
        let [from, to] = opposite(k);
        if weights[k] == 0.0 { from.to_array() < to.to_array() } else { weights[k] > 0.0 }
    };
    let depth: f64 = (0..3).map(|k| weights[k] * corners[k].x).sum();
    is_left(0) == is_left(1) && is_left(1) == is_left(2) && depth * weights.iter().sum::<f64>() > 0.0
}

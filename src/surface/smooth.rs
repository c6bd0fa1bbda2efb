//! Shading normals that are smooth over a surface and sharp at its creases.

use glam::Vec3;

use super::face::Face;
use crate::geom::sets::Sets;

/// The cosine of 42 degrees: faces that meet more sharply form a crease. An octagonal prism stays faceted.
const CREASE: f32 = 0.743;

/// The fans of corners round each vertex that no crease divides.
pub struct Wedges {
    pub of_face: Vec<[u32; 3]>,
    pub normals: Vec<Vec3>,
}

impl Wedges {
    pub fn of(faces: &[Face]) -> Self {
        let mut fans = Sets::new(3 * faces.len());
        for (index, face) in faces.iter().enumerate() {
            for k in 0..3 {
                if let Some((other, j)) =
                    face.neighbour(k).filter(|&(other, _)| face.normal.dot(faces[other].normal) > CREASE)
                {
                    fans.join(3 * index + k, 3 * other + (j + 1) % 3);
                }
            }
        }
        let (mut of_face, mut normals) = (vec![[0; 3]; faces.len()], Vec::new());
        for corner in 0..3 * faces.len() {
            let (face, k, first) = (&faces[corner / 3], corner % 3, fans.find(corner));
            let wedge = if first == corner { normals.len() as u32 } else { of_face[first / 3][first % 3] };
            normals.resize(normals.len().max(wedge as usize + 1), Vec3::ZERO);
            // Weighting by angle makes the normal independent of how the fan is triangulated.
            let [next, previous] =
                [1, 2].map(|step| (face.corners[(k + step) % 3] - face.corners[k]).normalize_or_zero());
            normals[wedge as usize] += face.normal * next.dot(previous).clamp(-1.0, 1.0).acos().max(1e-6);
            of_face[corner / 3][k] = wedge;
        }
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or(Vec3::Y));
        Self { of_face, normals }
    }

    /// Whether edge `k` of `face` is a crease or a border.
    pub fn is_sharp(faces: &[Face], face: usize, k: usize) -> bool {
        faces[face].neighbour(k).is_none_or(|(other, _)| faces[face].normal.dot(faces[other].normal) <= CREASE)
    }
}

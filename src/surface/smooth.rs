//! Where a surface is smooth and where it is creased, and the normals that follow from that.

use glam::Vec3;
use rayon::prelude::*;

use super::face::Face;
use super::read::Smoothing;
use crate::geom::maths::Real;
use crate::geom::sets::Sets;

/// In degrees: where a file does not say, faces that meet more sharply form a crease. An octagonal prism stays faceted.
pub const USUAL_CREASE: f32 = 42.0;
/// A file with both smooth and hard edges means its hard ones, so those are creases down to this angle. One with only
/// hard edges is faceted, and its facets are shaded but not outlined.
const MEANT_CREASE: f32 = 20.0;
/// No file makes a sharper fold than this smooth: the normals of its sides would cancel.
const SHARPEST_SMOOTH: f32 = 135.0;

/// A surface's creases, and the fans of corners round each vertex that no crease divides.
#[derive(Clone)]
pub struct Wedges {
    pub of_face: Vec<[u32; 3]>,
    pub normals: Vec<Vec3>,
    /// For each edge of each face, whether it is a crease or a border.
    pub is_sharp: Vec<[bool; 3]>,
    /// In degrees: no crease is gentler.
    pub gentlest_crease: f32,
}

/// The angle, in degrees, by which the surface folds between two faces.
fn fold(faces: &[Face], face: usize, other: usize) -> f32 {
    faces[face].normal.dot(faces[other].normal).clamp(-1.0, 1.0).arccosine().to_degrees()
}

/// For each corner of the faces of a closed surface, the mean normal of the faces round it that lean about as its own does.
/// Unlike a wedge's, it does not leak over a sharp edge by way of a sliver.
pub fn among_like_faces(faces: &[Face]) -> Vec<[Vec3; 3]> {
    /// The cosine of 40 degrees: the facets of a rounding are alike, and a bevel is unlike its ground.
    const ALIKE: f32 = 0.766;
    /// No more faces round a vertex than this are looked at.
    const MOST: usize = 24;
    let normal = |face: usize, k: usize| {
        let onward = |&(face, k): &(usize, usize)| faces[face].neighbour(k).map(|(other, j)| (other, (j + 1) % 3));
        let others = std::iter::successors(onward(&(face, k)), onward).take(MOST).take_while(|other| other.0 != face);
        let own = &faces[face];
        let like = others.map(|(other, _)| &faces[other]).filter(|other| other.normal.dot(own.normal) > ALIKE);
        like.chain([own]).map(|face| face.normal * face.area().sqrt()).sum::<Vec3>().normalize_or(own.normal)
    };
    (0..faces.len()).into_par_iter().map(|face| [0, 1, 2].map(|k| normal(face, k))).collect()
}

impl Wedges {
    /// Creased wherever faces meet at more than `degrees`.
    pub fn by_angle(faces: &[Face], degrees: f32) -> Self {
        /// Rounding must not crease a flat face, nor a prism whose angle was given exactly.
        const TOLERANCE: f32 = 0.05;
        let level = (degrees + TOLERANCE).min(180.0).to_radians().cosine();
        Self::split(faces, degrees, |(face, _), (other, _)| faces[face].normal.dot(faces[other].normal) <= level)
    }

    /// Creased as a file says at the corners of each face; and the shading normals there.
    pub fn as_stated(faces: &[Face], stated: &[[Smoothing; 3]]) -> (Self, Vec<[Vec3; 3]>) {
        let is_stated_hard = |(face, k): (usize, usize), (other, j): (usize, usize)| {
            let at_start = stated[face][k].is_hard_against(stated[other][(j + 1) % 3])?;
            let at_end = stated[face][(k + 1) % 3].is_hard_against(stated[other][j])?;
            Some(at_start || at_end || fold(faces, face, other) > SHARPEST_SMOOTH)
        };
        let is_smoothed = |(face, k): (usize, usize)| {
            /// Faces that are flatter than this agree in their normals even in a faceted file.
            const BENT: f32 = 5.0;
            faces[face].neighbour(k).is_some_and(|across| {
                is_stated_hard((face, k), across) == Some(false) && fold(faces, face, across.0) > BENT
            })
        };
        let is_mixed = (0..3 * faces.len()).any(|corner| is_smoothed((corner / 3, corner % 3)));
        let hard_above = |gentlest: f32| {
            Self::split(faces, gentlest, |edge, across| match is_stated_hard(edge, across) {
                Some(is_hard) => is_hard && fold(faces, edge.0, across.0) >= gentlest,
                None => fold(faces, edge.0, across.0) > USUAL_CREASE,
            })
        };
        let shaded = hard_above(0.0);
        let normal = |face: usize, k: usize| {
            let own = shaded.normals[shaded.of_face[face][k] as usize];
            // A part may have been turned outwards, and a normal that lies along its face is stale.
            let given = stated[face][k].normal().map(|given| given * given.dot(own).signum());
            given.filter(|given| given.dot(own) > 0.3).unwrap_or(own)
        };
        let normals = (0..faces.len()).map(|face| [0, 1, 2].map(|k| normal(face, k))).collect();
        (hard_above(if is_mixed { MEANT_CREASE } else { USUAL_CREASE }), normals)
    }

    /// `is_crease` is given the two faces at an edge, each with its number for that edge.
    pub(super) fn split(
        faces: &[Face],
        gentlest_crease: f32,
        is_crease: impl Fn((usize, usize), (usize, usize)) -> bool + Sync,
    ) -> Self {
        let (mut fans, mut is_sharp) = (Sets::new(3 * faces.len()), vec![[true; 3]; faces.len()]);
        let join_fans = || {
            for (face, k) in (0..3 * faces.len()).map(|corner| (corner / 3, corner % 3)) {
                if let Some((other, j)) = faces[face].neighbour(k).filter(|&across| !is_crease((face, k), across)) {
                    fans.join(3 * face + k, 3 * other + (j + 1) % 3);
                    is_sharp[face][k] = false;
                }
            }
        };
        // Weighting by angle makes the normal independent of how the fan is triangulated.
        let angles_of = |face: &Face| {
            let edges = [0, 1, 2].map(|k| (face.edge(k).1 - face.edge(k).0).normalize_or_zero());
            [0, 1, 2].map(|k| (-edges[k].dot(edges[(k + 2) % 3])).clamp(-1.0, 1.0).arccosine().max(1e-6))
        };
        let ((), angles): ((), Vec<[f32; 3]>) = rayon::join(join_fans, || faces.par_iter().map(angles_of).collect());
        let (mut of_face, mut normals) = (vec![[0; 3]; faces.len()], Vec::new());
        for corner in 0..3 * faces.len() {
            let (face, k, first) = (&faces[corner / 3], corner % 3, fans.find(corner));
            let wedge = if first == corner { normals.len() as u32 } else { of_face[first / 3][first % 3] };
            normals.resize(normals.len().max(wedge as usize + 1), Vec3::ZERO);
            normals[wedge as usize] += face.normal * angles[corner / 3][k];
            of_face[corner / 3][k] = wedge;
        }
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or(Vec3::Y));
        Self { of_face, normals, is_sharp, gentlest_crease }
    }
}

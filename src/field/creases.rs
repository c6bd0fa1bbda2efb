//! The creases and borders that hatching should follow, apart from those that are only a scan's roughness.

use glam::Vec3;

use crate::geom::chain;
use crate::surface::Surface;

/// On a diagonal of 2: a crease counts if it runs on for this far, turning by no more than this cosine at each vertex.
const SHORTEST: f32 = 0.1;
const STRAIGHT_ON: f32 = 0.85;

/// For each edge of each face, whether it is part of a long crease or border.
pub struct Creases(Vec<[bool; 3]>);

impl Creases {
    pub fn of(surface: &Surface) -> Self {
        let is_listed = |&(face, k): &(usize, usize)| {
            surface.is_crease(face, k) && surface.faces[face].neighbour(k).is_none_or(|(other, _)| other > face)
        };
        let edges: Vec<(usize, usize)> =
            (0..surface.faces.len()).flat_map(|face| [(face, 0), (face, 1), (face, 2)]).filter(is_listed).collect();
        let vertex = |end: usize| surface.triangles[edges[end / 2].0][(edges[end / 2].1 + end % 2) % 3] as usize;
        let inwards = |end: usize| surface.positions[vertex(end ^ 1)] - surface.positions[vertex(end)];

        /// At a hub of more creases than this, as at the tip of a star, none runs on.
        const MOST_MEETING: usize = 8;
        let mut ends: Vec<usize> = (0..2 * edges.len()).collect();
        ends.sort_by_key(|&end| vertex(end));
        let mut offers = Vec::new();
        for meeting in ends.chunk_by(|&a, &b| vertex(a) == vertex(b)).filter(|meeting| meeting.len() <= MOST_MEETING) {
            for (place, &end) in meeting.iter().enumerate() {
                let offer = |&other: &usize| (inwards(end).normalize().dot(inwards(other).normalize()), other, end);
                offers.extend(meeting[..place].iter().map(offer).filter(|offer| offer.0 < -STRAIGHT_ON));
            }
        }

        let mut is_long = vec![[false; 3]; surface.faces.len()];
        for chain in chain::chains(&chain::pair_off(2 * edges.len(), offers)) {
            if chain.entries.iter().map(|&end| inwards(end).length()).sum::<f32>() > SHORTEST {
                for (face, k) in chain.entries.iter().map(|end| edges[end / 2]) {
                    is_long[face][k] = true;
                    surface.faces[face].neighbour(k).into_iter().for_each(|(other, j)| is_long[other][j] = true);
                }
            }
        }
        Self(is_long)
    }

    pub fn has(&self, face: usize, k: usize) -> bool {
        self.0[face][k]
    }

    /// Those of `face`, as vectors.
    pub fn edges(&self, surface: &Surface, face: usize) -> impl Iterator<Item = Vec3> {
        (0..3).filter(move |&k| self.has(face, k)).map(move |k| surface.faces[face].edge(k)).map(|(from, to)| to - from)
    }
}

//! The creases, borders and flat faces that hatching should follow, apart from those that are only a scan's roughness.

use glam::Vec3;

use crate::geom::chain;
use crate::surface::Surface;

/// On a diagonal of 2: a crease counts if it runs on for this far, turning by no more than this cosine at each vertex.
const SHORTEST: f32 = 0.1;
const STRAIGHT_ON: f32 = 0.85;
/// The cosine of half a degree.
const COPLANAR: f32 = 0.999_96;

/// For each edge of each face, whether it is part of a long crease or border.
pub struct Creases(Vec<[bool; 3]>);

/// A face of the model that is meant to be flat, as a facet of a curved part is not.
pub struct Flat {
    pub triangles: Vec<usize>,
    /// Its edges, as vectors.
    pub rim: Vec<Vec3>,
}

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

    pub fn flats(&self, surface: &Surface) -> Vec<Flat> {
        /// A face is flat if creases are this share of its rim, or if it is this share of the model.
        const CREASED: f32 = 0.5;
        const LARGE: f32 = 0.02;
        let (mut is_met, mut flats) = (vec![false; surface.faces.len()], Vec::new());
        let (mut triangles, mut rim) = (Vec::new(), Vec::new());
        for first in 0..surface.faces.len() {
            if std::mem::replace(&mut is_met[first], true) {
                continue;
            }
            let (mut next, mut creased) = (0, 0.0);
            triangles.clear();
            rim.clear();
            triangles.push(first);
            let is_coplanar = |other: &usize| surface.faces[*other].normal.dot(surface.faces[first].normal) > COPLANAR;
            while let Some(&face) = triangles.get(next) {
                next += 1;
                for k in 0..3 {
                    let (from, to) = surface.faces[face].edge(k);
                    if let Some(other) = surface.faces[face].neighbour(k).map(|(other, _)| other).filter(is_coplanar) {
                        triangles.extend((!std::mem::replace(&mut is_met[other], true)).then_some(other));
                    } else {
                        rim.push(to - from);
                        creased += if self.has(face, k) { from.distance(to) } else { 0.0 };
                    }
                }
            }
            let share = triangles.iter().map(|&face| surface.faces[face].area()).sum::<f32>() / surface.area() as f32;
            let is_creased = creased > CREASED * rim.iter().map(|edge: &Vec3| edge.length()).sum::<f32>();
            if is_creased || (share > LARGE && triangles.len() > 1) {
                flats.push(Flat { triangles: triangles.clone(), rim: rim.clone() });
            }
        }
        flats
    }
}

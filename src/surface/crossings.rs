//! Where a surface passes through itself, or one part through another.

use super::face::{Crossing, Piercing};
use super::mesh::Surface;

impl Surface {
    /// They are found on first use.
    pub fn crossings(&self) -> &[Crossing] {
        if let Some(crossings) = self.crossings.get() {
            return crossings;
        }
        // Found outside the lock, as the tree is.
        let mut crossings = self.index().pairs(|face, other| {
            let is_apart = !self.triangles[face].iter().any(|vertex| self.triangles[other].contains(vertex));
            is_apart.then(|| self.crossing(face.min(other), face.max(other)))?
        });
        crossings.sort_unstable_by_key(|crossing| crossing.faces);
        self.crossings.get_or_init(|| crossings)
    }

    /// Each face meets the other's plane in a segment of one line. They cross where those overlap.
    fn crossing(&self, face: usize, other: usize) -> Option<Crossing> {
        /// The sine of the least angle. Rounding would put the line between flatter faces anywhere.
        const FLATTEST: f32 = 0.02;
        let along = self.faces[face].normal.cross(self.faces[other].normal);
        if along.length() < FLATTEST {
            return None;
        }
        let place = |end: &Piercing| end.point.dot(along);
        let in_order = |[a, b]: [Piercing; 2]| if place(&a) <= place(&b) { [a, b] } else { [b, a] };
        let (ours, theirs) = (in_order(self.through_plane(face, other)?), in_order(self.through_plane(other, face)?));
        let ends = [in_order([ours[0], theirs[0]])[1], in_order([ours[1], theirs[1]])[0]];
        (place(&ends[0]) < place(&ends[1])).then_some(Crossing { faces: [face as u32, other as u32], ends })
    }

    /// Where two edges of `face` go through the plane of `other`.
    fn through_plane(&self, face: usize, other: usize) -> Option<[Piercing; 2]> {
        let (corners, vertices, plane) = (self.faces[face].corners, self.triangles[face], &self.faces[other]);
        let heights = corners.map(|corner| (corner - plane.corners[0]).dot(plane.normal));
        let pierced = [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(i, j)| (heights[i] > 0.0) != (heights[j] > 0.0));
        let mut found = pierced.map(|(i, j)| Piercing {
            point: corners[i].lerp(corners[j], heights[i] / (heights[i] - heights[j])),
            name: [vertices[i].min(vertices[j]), vertices[i].max(vertices[j]), other as u32],
        });
        Some([found.next()?, found.next()?])
    }
}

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
        let mut crossings = self.index().pairs(&self.hubs(), |face, other| {
            let is_apart = !self.triangles[face].iter().any(|vertex| self.triangles[other].contains(vertex));
            is_apart.then(|| self.crossing(face.min(other), face.max(other)))?
        });
        crossings.sort_unstable_by_key(|crossing| crossing.faces);
        self.crossings.get_or_init(|| crossings)
    }

    /// The vertex of each face that most faces share. The boxes of a fan all meet at its hub, though its faces cannot cross.
    fn hubs(&self) -> Vec<u32> {
        let mut valences = vec![0_u32; self.positions.len()];
        self.triangles.iter().flatten().for_each(|&vertex| valences[vertex as usize] += 1);
        let busier = |a: u32, b: u32| if valences[b as usize] > valences[a as usize] { b } else { a };
        self.triangles.iter().map(|&[a, b, c]| busier(busier(a, b), c)).collect()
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

#[cfg(test)]
mod tests {
    use glam::{DVec3, Vec3};

    use super::*;
    use crate::geom::maths;
    use crate::surface::shapes::soup;

    #[test]
    fn two_fans_cross_along_a_diameter_and_faces_of_one_fan_are_never_compared() {
        const SIDES: usize = 101;
        let rim = |k: usize| maths::direction((k % SIDES) as f32 / SIDES as f32 * std::f32::consts::TAU).as_dvec2();
        let level = |k: usize| [DVec3::ZERO, rim(k).extend(0.0), rim(k + 1).extend(0.0)];
        let upright = |k: usize| level(k).map(|at| DVec3::new(0.5 * at.x, 0.1, 0.5 * at.y + 0.01));
        let surface =
            Surface::from_soup(soup((0..SIDES).map(level).chain((0..SIDES).map(upright)).collect::<Vec<_>>())).unwrap();

        let span = |crossing: &Crossing| crossing.ends.map(|end| surface.to_model(end.point).as_vec3());
        let length: f32 = surface.crossings().iter().map(span).map(|[a, b]| Vec3::distance(a, b)).sum();
        assert!((length - 1.0).abs() < 0.01, "{length}");

        let within_a_fan = |face: usize, other: usize| (face / SIDES == other / SIDES).then_some((face, other));
        assert_eq!(surface.index().pairs(&surface.hubs(), within_a_fan), []);
    }
}

//! Cuts a surface with planes.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::caps::{self, Segment};
use super::cut::{Cap, Cut, CuttingPlanes};
use super::derived::Fragment;
use super::face::{Face, NONE};
use super::mesh::Surface;
use super::object_map::Extent;

/// The faces of a surface while they are being divided.
struct Divided {
    positions: Vec<Vec3>,
    fragments: Vec<Fragment>,
}

impl Divided {
    fn of(surface: &Surface) -> Self {
        Self { positions: surface.positions.clone(), fragments: surface.fragments(0..surface.faces.len() as u32) }
    }

    /// Divides every fragment that `plane` passes through, and gives the segments along which it does.
    fn divide(&mut self, plane: Vec4) -> Vec<Segment> {
        let heights: Vec<f32> = self.positions.iter().map(|&point| CuttingPlanes::height(plane, point)).collect();
        let (mut crossings, mut segments) = (FxHashMap::default(), Vec::new());
        for Fragment { source, vertices } in std::mem::take(&mut self.fragments) {
            let sides = vertices.map(|vertex| heights[vertex as usize] > 0.0);
            let Some(lone) = (0..3).find(|&k| sides[k] != sides[(k + 1) % 3] && sides[k] != sides[(k + 2) % 3]) else {
                self.fragments.push(Fragment { source, vertices });
                continue;
            };
            let [tip, next, last] = [0, 1, 2].map(|step| vertices[(lone + step) % 3]);
            let [out, back] = [next, last].map(|other| {
                *crossings.entry((tip.min(other), tip.max(other))).or_insert_with(|| {
                    let (from, to) = (tip as usize, other as usize);
                    let share = heights[from] / (heights[from] - heights[to]);
                    self.positions.push(self.positions[from].lerp(self.positions[to], share));
                    self.positions.len() as u32 - 1
                })
            });
            let pieces = [[tip, out, back], [out, next, last], [out, last, back]];
            self.fragments.extend(pieces.map(|vertices| Fragment { source, vertices }));
            segments.push(Segment { face: source, vertices: [out, back] });
        }
        segments
    }

    fn retain(&mut self, is_kept: impl Fn(Vec3) -> bool) {
        let centre =
            |fragment: &Fragment| fragment.vertices.map(|k| self.positions[k as usize] / 3.0).into_iter().sum();
        self.fragments.retain(|fragment| is_kept(centre(fragment)));
    }

    fn sources(&self) -> Vec<u32> {
        self.fragments.iter().map(|fragment| fragment.source).collect()
    }
}

impl Surface {
    /// What `planes` leave of it, with a cap wherever they cut a solid. `None` if that is nothing.
    pub fn sectioned(&self, planes: &CuttingPlanes) -> Option<Self> {
        let planes = CuttingPlanes(planes.0.iter().map(|&plane| self.clear_of_vertices(plane)).collect());
        let mut divided = Divided::of(self);
        let segments: Vec<Vec<Segment>> = planes.0.iter().map(|&plane| divided.divide(plane)).collect();
        let mut caps = caps::of(self, &planes, &divided.positions, &segments);
        divided.retain(|centre| planes.depth(centre) < 0.0);
        if divided.fragments.is_empty() {
            return None;
        }
        let mut left = self.of_fragments(&divided.positions, &divided.fragments);
        for (cap, face) in &mut caps {
            left.add_cap(cap, (self.face_labels[*face as usize], self.object_of(*face) as u32));
        }
        let caps = caps.into_iter().map(|(cap, _)| cap).collect();
        left.glazed = self.glazed.as_ref().and_then(|glazed| glazed.sectioned(&planes)).map(Arc::new);
        left.cut = Some(Arc::new(Cut { planes, sources: divided.sources(), caps }));
        Some(left.with_areas())
    }

    /// What is within `extent`, with the face that each of its own came from. `None` if that is nothing.
    pub fn within(&self, extent: Extent) -> Option<(Self, Vec<u32>)> {
        let mut divided = Divided::of(self);
        for axis in Vec3::AXES {
            for plane in [axis.extend(axis.dot(extent.high)), (-axis).extend(-axis.dot(extent.low))] {
                divided.divide(plane);
                divided.retain(|centre| CuttingPlanes::height(plane, centre) < 0.0);
            }
        }
        let is_any = !divided.fragments.is_empty();
        is_any.then(|| (self.of_fragments(&divided.positions, &divided.fragments), divided.sources()))
    }

    /// `plane`, moved in by a hair if it goes through a vertex, as it does through the middle of most things that were made.
    fn clear_of_vertices(&self, plane: Vec4) -> Vec4 {
        /// On a diagonal of 2. A fine scan has a vertex nearly everywhere, so only a few places are tried.
        const HAIR: f32 = 4e-6;
        const TRIES: u8 = 8;
        let moved = |step: u8| plane - Vec4::W * 2.0 * HAIR * f32::from(step);
        let is_clear = |plane: &Vec4| self.positions.iter().all(|&at| CuttingPlanes::height(*plane, at).abs() > HAIR);
        (0..TRIES).map(moved).find(is_clear).unwrap_or(moved(1))
    }

    /// Adds `cap` as a part of its own, so that no mark reaches onto it. It has this label, and is of this object.
    fn add_cap(&mut self, cap: &mut Cap, (label, object): (u32, u32)) {
        let (first_face, first_vertex) = (self.faces.len() as u32, self.positions.len() as u32);
        let (normal, part, wedge) =
            (cap.frame[1].cross(cap.frame[2]), self.closed.len() as u32, self.wedges.normals.len() as u32);
        let (points, triangles) = caps::triangulated(&cap.region);
        self.positions.extend(points.into_iter().map(|point| cap.raised(point)));
        let corners = (0..3 * triangles.len()).map(|corner| (corner / 3, corner % 3));
        let edge = |(face, k): (usize, usize)| (triangles[face][k], triangles[face][(k + 1) % 3]);
        let corner_of: FxHashMap<(u32, u32), u32> = corners.map(edge).zip(3 * first_face..).collect();
        for (face, triangle) in triangles.iter().enumerate() {
            let vertices = triangle.map(|vertex| vertex + first_vertex);
            let across =
                [0, 1, 2].map(|k| edge((face, k))).map(|(from, to)| *corner_of.get(&(to, from)).unwrap_or(&NONE));
            self.faces.push(Face { corners: vertices.map(|k| self.positions[k as usize]), normal, across, part });
            self.triangles.push(vertices);
            self.face_labels.push(label);
            self.wedges.of_face.push([wedge; 3]);
            self.wedges.is_sharp.push(across.map(|across| across == NONE));
        }
        cap.faces = first_face..self.faces.len() as u32;
        self.wedges.normals.push(normal);
        // Its back is never seen.
        self.closed.push(true);
        self.cavities.push(false);
        self.objects.get_mut().into_iter().for_each(|objects| objects.of_part.push(object));
        // Nothing asks for a cap's colour.
        (self.uvs, self.colours) = Default::default();
        if !self.stated_normals.is_empty() {
            self.stated_normals.resize(self.faces.len(), [normal; 3]);
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::surface::shapes::{self, soup};

    fn caps_of(surface: &Surface, planes: &[Vec4]) -> Vec<(usize, f32)> {
        let left = surface.sectioned(&CuttingPlanes(planes.into())).unwrap();
        let area = |cap: &Cap| cap.faces.clone().map(|face| left.faces[face as usize].area()).sum();
        left.cut.as_ref().unwrap().caps.iter().map(|cap| (cap.solid, area(cap))).collect()
    }

    fn cubes(scales: &[f64]) -> Vec<[DVec3; 3]> {
        let cube = shapes::cube();
        let scaled = |&scale: &f64| cube.faces.iter().map(move |face| face.corners.map(|at| at.as_dvec3() * scale));
        scales.iter().flat_map(scaled).collect()
    }

    #[test]
    fn a_cap_has_the_area_of_the_solid_in_its_plane() {
        const SIDE_SQUARED: f32 = 4.0 / 3.0;
        let is_like = |found: Vec<(usize, f32)>, wanted: &[(usize, f32)]| {
            let is_near =
                |(a, b): (&(usize, f32), &(usize, f32))| a.0 == b.0 && (a.1 / SIDE_SQUARED - b.1).abs() < 1e-3;
            assert!(found.len() == wanted.len() && found.iter().zip(wanted).all(is_near), "{found:?}");
        };
        let (cube, diagonal) = (shapes::cube(), Vec3::new(1.0, 1.0, 0.0).normalize().extend(0.0));
        is_like(caps_of(&cube, &[Vec4::Z]), &[(0, 1.0)]);
        is_like(caps_of(&cube, &[diagonal]), &[(0, 2_f32.sqrt())]);
        is_like(caps_of(&cube, &[Vec4::Z, Vec4::X]), &[(0, 0.5), (0, 0.5)]);
        // A cube with a hollow, and another solid in that.
        let nested = Surface::from_soup(soup(cubes(&[1.0, -0.8, 0.5]))).unwrap();
        is_like(caps_of(&nested, &[Vec4::Z]), &[(0, 0.36), (1, 0.25)]);
        // One that is merely sunk in another takes its place.
        is_like(caps_of(&Surface::from_soup(soup(cubes(&[1.0, 0.5]))).unwrap(), &[Vec4::Z]), &[(0, 0.75), (1, 0.25)]);
        assert!(cube.sectioned(&CuttingPlanes([Vec3::Z.extend(-0.9)][..].into())).is_none());
    }

    #[test]
    fn a_small_hole_is_bridged_but_an_open_sheet_has_no_cap() {
        let (torus, plane) = (shapes::torus(), Vec3::new(0.3, 0.2, 1.0).normalize().extend(0.01));
        let without = |is_lost: &dyn Fn(usize, &Face) -> bool| {
            let kept = torus.faces.iter().enumerate().filter(|(number, face)| !is_lost(*number, face));
            let faces: Vec<u32> = kept.map(|(number, _)| number as u32).collect();
            torus.of_fragments(&torus.positions, &torus.fragments(faces))
        };
        let area = |surface: &Surface| caps_of(surface, &[plane]).iter().map(|cap| cap.1).sum::<f32>();
        assert!((area(&without(&|number, _| number % 17 == 0)) / area(&torus) - 1.0).abs() < 0.02);
        let cube = shapes::cube();
        let sides = (0..12).filter(|&face| cube.faces[face as usize].normal.y < 0.5);
        assert_eq!(caps_of(&cube.of_fragments(&cube.positions, &cube.fragments(sides)), &[Vec4::Z]), []);
    }
}

//! Surfaces that are made of others with no repair, so that each face is known to come from one face before.

use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::face::{Face, NONE};
use super::mesh::Surface;
use super::object_map::{Extent, ObjectMap};
use super::smooth::Wedges;
use crate::geom::colour::Colour;
use crate::geom::sets::Sets;

/// A triangle that lies in the face `source` of another surface, and is wound as that is.
#[derive(Clone, Copy)]
pub struct Fragment {
    pub source: u32,
    pub vertices: [u32; 3],
}

impl Surface {
    /// Each of its `faces`, whole.
    pub fn fragments(&self, faces: impl IntoIterator<Item = u32>) -> Vec<Fragment> {
        faces.into_iter().map(|source| Fragment { source, vertices: self.triangles[source as usize] }).collect()
    }

    /// The surface of `fragments` alone, whose vertices number `positions`. It keeps this one's frame, creases, colours
    /// and objects.
    pub fn of_fragments(&self, positions: &[Vec3], fragments: &[Fragment]) -> Self {
        let across = self.links_among(fragments);
        let mut connected = Sets::new(fragments.len());
        for (corner, &other) in across.iter().enumerate().filter(|(_, other)| **other != NONE) {
            connected.join(corner / 3, other as usize / 3);
        }
        let (mut derived, mut objects) = (self.emptied(), Vec::new());
        let (mut part_numbers, mut vertex_numbers) = (vec![NONE; fragments.len()], vec![NONE; positions.len()]);
        for (number, (fragment, &across)) in fragments.iter().zip(across.as_chunks::<3>().0).enumerate() {
            let (source, from) = (fragment.source as usize, &self.faces[fragment.source as usize]);
            let corners = fragment.vertices.map(|vertex| positions[vertex as usize]);
            let part = &mut part_numbers[connected.find(number)];
            if *part == NONE {
                *part = derived.closed.len() as u32;
                derived.closed.push(true);
                derived.cavities.push(self.cavities[from.part as usize]);
                objects.push(self.objects().of_part[from.part as usize]);
            }
            derived.closed[*part as usize] &= !across.contains(&NONE);
            derived.faces.push(Face { corners, normal: from.normal, across, part: *part });
            derived.face_labels.push(self.face_labels[source]);
            derived.uvs.extend(self.uvs.get(source).map(|&uvs| corners.map(|corner| from.blend(uvs, corner))));
            let normals = self.stated_normals.get(source);
            derived.stated_normals.extend(normals.map(|_| corners.map(|at| self.shading_normal(fragment.source, at))));
            let vertices = fragment.vertices.map(|vertex| {
                let (known, position) = (&mut vertex_numbers[vertex as usize], positions[vertex as usize]);
                if *known == NONE {
                    *known = derived.positions.len() as u32;
                    derived.positions.push(position);
                    derived.colours.extend(self.vertex_colour(source, position));
                }
                *known
            });
            derived.triangles.push(vertices);
        }
        let is_crease = |(face, _): (usize, usize), (other, _): (usize, usize)| {
            let [face, other] = [face, other].map(|number| fragments[number].source);
            self.edge_between(face, other).is_some_and(|k| self.is_crease(face as usize, k))
        };
        derived.wedges = Wedges::split(&derived.faces, self.wedges.gentlest_crease, is_crease);
        derived.objects = ObjectMap { of_part: objects, extents: self.objects().extents.clone() }.into();
        derived.with_areas()
    }

    /// The number that `face` gives the edge which it shares with `other`.
    fn edge_between(&self, face: u32, other: u32) -> Option<usize> {
        self.faces[face as usize].across.iter().position(|&across| across != NONE && across / 3 == other)
    }

    /// As [`Face::across`], for each edge of `fragments` in turn. Two are joined only where their sources were.
    fn links_among(&self, fragments: &[Fragment]) -> Vec<u32> {
        let keyed = |corner: u32| {
            let [from, to] = [0, 1].map(|step| fragments[corner as usize / 3].vertices[(corner as usize + step) % 3]);
            ((from.min(to), from.max(to)), from < to, corner)
        };
        let mut edges: Vec<_> = (0..3 * fragments.len() as u32).into_par_iter().map(keyed).collect();
        edges.par_sort_unstable();
        let mut across = vec![NONE; edges.len()];
        for fins in edges.chunk_by(|a, b| a.0 == b.0) {
            let (backward, forward) = fins.split_at(fins.partition_point(|fin| !fin.1));
            for &(.., corner) in backward {
                let is_partner = |other: &u32| {
                    let [own, theirs] = [corner, *other].map(|corner| fragments[corner as usize / 3].source);
                    across[*other as usize] == NONE && (own == theirs || self.edge_between(own, theirs).is_some())
                };
                if let Some(other) = forward.iter().map(|fin| fin.2).find(is_partner) {
                    (across[corner as usize], across[other as usize]) = (other, corner);
                }
            }
        }
        across
    }

    fn vertex_colour(&self, face: usize, position: Vec3) -> Option<Colour> {
        let corners = || self.triangles[face].map(|vertex| self.colours[vertex as usize].unit());
        (!self.colours.is_empty()).then(|| Colour::from_unit(self.faces[face].blend(corners(), position)))
    }

    /// These `faces` alone, in the same frame.
    pub fn part(&self, faces: &[u32]) -> Self {
        self.of_fragments(&self.positions, &self.fragments(faces.iter().copied()))
    }

    /// These `faces` alone, as one object in a frame of its own.
    pub fn subset(&self, faces: &[u32]) -> Self {
        self.part(faces).alone()
    }

    /// The same, with its objects still to be found.
    pub fn with_objects_afresh(self) -> Self {
        Self { objects: OnceLock::new(), ..self }
    }

    /// The same in a frame of its own, as one object.
    pub fn alone(mut self) -> Self {
        self.objects = ObjectMap::single(self.closed.len()).into();
        let extent = self.extent();
        let (origin, unit) = (self.to_model(extent.centre()), self.unit * f64::from(extent.radius()));
        self.in_frame(DAffine3::IDENTITY, origin, unit)
    }

    /// The same with its model's coordinates moved by `placing`, which may turn it and scale it evenly.
    pub fn placed(&self, placing: DAffine3) -> Self {
        let factor = placing.matrix3.x_axis.length();
        let (mut placed, turn) = (self.clone(), placing.matrix3 / factor);
        placed.glazed = self.glazed.as_ref().map(|glazed| Arc::new(glazed.placed(placing)));
        (placed.origin, placed.unit) = (placing.transform_point3(self.origin), self.unit * factor);
        // If it is not turned, its own coordinates stay as they are to the last bit, and so do its marks.
        if turn == glam::DMat3::IDENTITY {
            return placed;
        }
        let whole = self.glazed.as_deref().unwrap_or(self);
        let extent = Extent::of(whole.positions.iter().map(|position| (turn * position.as_dvec3()).as_vec3()));
        let (origin, unit) = (placed.to_model(extent.centre()), placed.unit * f64::from(extent.radius()));
        Self { glazed: placed.glazed, ..self.clone().in_frame(placing, origin, unit) }
    }

    /// The same once `placing` has moved it, with this `origin` and `unit`.
    fn in_frame(mut self, placing: DAffine3, origin: DVec3, unit: f64) -> Self {
        let (old_origin, old_unit) = (self.origin, self.unit);
        let moved =
            |at: Vec3| ((placing.transform_point3(old_origin + at.as_dvec3() * old_unit) - origin) / unit).as_vec3();
        let turn = (placing.matrix3 / placing.matrix3.x_axis.length()).as_mat3();
        self.positions.par_iter_mut().for_each(|position| *position = moved(*position));
        self.faces.par_iter_mut().zip(&self.triangles).for_each(|(face, triangle)| {
            (face.corners, face.normal) = (triangle.map(|vertex| self.positions[vertex as usize]), turn * face.normal);
        });
        let normals = self.stated_normals.as_flattened_mut().iter_mut().chain(&mut self.wedges.normals);
        normals.for_each(|normal| *normal = turn * *normal);
        (self.index, self.crossings, self.fillets, self.flats) = Default::default();
        if self.objects.get().is_some_and(|objects| objects.count() > 1) {
            self.objects.take();
        }
        Self { origin, unit, ..self }.with_areas()
    }

    /// The same with the labels and the materials of `whole`, among which its own start at `first_label`.
    pub fn labelled_as(&self, whole: &Self, first_label: usize) -> Self {
        Self {
            face_labels: self.face_labels.iter().map(|label| label + first_label as u32).collect(),
            labels: whole.labels.clone(),
            materials: whole.materials.clone(),
            label_materials: whole.label_materials.clone(),
            ..self.clone()
        }
    }

    /// All of `surfaces` as one, with their faces and their objects in order. Each has its labels and materials after the
    /// last one's.
    pub fn joined(surfaces: &[&Self]) -> Self {
        let wholes: Vec<&Self> = surfaces.iter().map(|&surface| surface.glazed.as_deref().unwrap_or(surface)).collect();
        let corners = |surface: &&Self| [surface.extent().low, surface.extent().high].map(|at| surface.to_model(at));
        let widened = |(low, high): (DVec3, DVec3), point: DVec3| (low.min(point), high.max(point));
        let (low, high) = wholes.iter().flat_map(corners).fold((DVec3::MAX, DVec3::MIN), widened);
        let frame = (low.midpoint(high), low.distance(high) / 2.0);
        let has_glass = surfaces.iter().any(|surface| surface.glazed.is_some());
        Self {
            glazed: has_glass.then(|| Arc::new(Self::joined_in(&wholes, frame))),
            ..Self::joined_in(surfaces, frame)
        }
    }

    fn joined_in(surfaces: &[&Self], (origin, unit): (DVec3, f64)) -> Self {
        let any = |has: fn(&Self) -> bool| surfaces.iter().any(|&surface| has(surface));
        let (has_uvs, has_colours) = (any(|own| !own.uvs.is_empty()), any(|own| !own.colours.is_empty()));
        let has_normals = any(|own| !own.stated_normals.is_empty());
        let mut all = Self { origin, unit, ..surfaces[0].emptied() };
        (all.labels, all.materials, all.label_materials) = Default::default();
        let mut objects = ObjectMap::single(0);
        for &surface in surfaces {
            let moved = |position: Vec3| ((surface.to_model(position) - origin) / unit).as_vec3();
            let [vertex, corner, part, wedge, label, object] = [
                all.positions.len(),
                3 * all.faces.len(),
                all.closed.len(),
                all.wedges.normals.len(),
                all.labels.len(),
                objects.extents.len(),
            ]
            .map(|count| count as u32);
            all.positions.extend(surface.positions.iter().copied().map(moved));
            all.triangles.extend(surface.triangles.iter().map(|triangle| triangle.map(|own| own + vertex)));
            all.faces.extend(surface.faces.iter().map(|face| Face {
                corners: face.corners.map(moved),
                across: face.across.map(|own| own.saturating_add(corner)),
                part: face.part + part,
                ..*face
            }));
            all.face_labels.extend(surface.face_labels.iter().map(|own| own + label));
            all.wedges.of_face.extend(surface.wedges.of_face.iter().map(|wedges| wedges.map(|own| own + wedge)));
            all.wedges.normals.extend(&surface.wedges.normals);
            all.wedges.is_sharp.extend(&surface.wedges.is_sharp);
            all.wedges.gentlest_crease = all.wedges.gentlest_crease.min(surface.wedges.gentlest_crease);
            all.closed.extend(&surface.closed);
            all.cavities.extend(&surface.cavities);
            all.uvs.extend(&surface.uvs);
            all.uvs.resize(if has_uvs { all.faces.len() } else { 0 }, [Vec2::ZERO; 3]);
            all.colours.extend(&surface.colours);
            all.colours.resize(if has_colours { all.positions.len() } else { 0 }, Colour::WHITE);
            all.stated_normals
                .extend((0..surface.faces.len()).filter(|_| has_normals).map(|k| surface.shading_normals(k)));

            let material = |own: usize| Some((*surface.label_materials.get(own)?)? + all.materials.len());
            all.label_materials.extend((0..surface.labels.len()).map(material).collect::<Vec<_>>());
            all.labels.extend(surface.labels.iter().cloned());
            all.materials.extend(surface.materials.iter().cloned());

            let own = surface.objects();
            let extents = if own.extents.is_empty() { vec![surface.extent()] } else { own.extents.clone() };
            objects.of_part.extend(own.of_part.iter().map(|own| own + object));
            objects.extents.extend(extents.iter().map(|extent| Extent::of([extent.low, extent.high].map(moved))));
        }
        Self { objects: OnceLock::from(objects), ..all }.with_areas()
    }
}

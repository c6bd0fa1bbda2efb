//! Reads the triangles of an STL file as a slicer does, and measures them.

use std::collections::{HashMap, HashSet};

use glam::{DVec3, Vec3};

pub struct Solid {
    /// Welded where they are equal in single precision.
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[usize; 3]>,
}

impl Solid {
    pub fn of(triangles: impl IntoIterator<Item = [Vec3; 3]>) -> Self {
        let (mut numbers, mut vertices) = (HashMap::new(), Vec::new());
        let mut number = |at: Vec3| {
            *numbers.entry((at + 0.0).to_array().map(f32::to_bits)).or_insert_with(|| {
                vertices.push(at.as_dvec3());
                vertices.len() - 1
            })
        };
        Self { triangles: triangles.into_iter().map(|corners| corners.map(&mut number)).collect(), vertices }
    }

    pub fn from_stl(bytes: &[u8]) -> Self {
        let corners = |record: &[u8; 50]| {
            let numbers: Vec<f32> =
                record[12..48].as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
            [0, 3, 6].map(|first| Vec3::from_slice(&numbers[first..]))
        };
        Self::of(bytes[84..].as_chunks().0.iter().map(corners))
    }

    pub fn from_triangles(object: &engrain::Triangles) -> Self {
        let place = |vertex: u32| DVec3::from(object.positions[vertex as usize]).as_vec3();
        Self::of(object.indices.iter().map(|corners| corners.map(place)))
    }

    pub fn faces(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.triangles.iter().map(|corners| corners.map(|corner| self.vertices[corner]))
    }

    fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
    }

    /// Whether every edge has two faces, which go round it opposite ways.
    pub fn is_manifold(&self) -> bool {
        let edges: HashSet<(usize, usize)> = self.edges().collect();
        edges.len() == 3 * self.triangles.len() && self.edges().all(|(a, b)| a != b && edges.contains(&(b, a)))
    }

    /// By another's exact arithmetic.
    pub fn crosses_itself(&self) -> bool {
        let vert_properties = self.vertices.iter().flat_map(DVec3::to_array).collect();
        let tri_verts = self.triangles.iter().flatten().map(|&vertex| vertex as u64).collect();
        let mesh = manifold_rust::types::MeshGL64 { num_prop: 3, vert_properties, tri_verts, ..Default::default() };
        manifold_rust::manifold::Manifold::from_mesh_gl64(&mesh).has_self_intersections()
    }

    pub fn shells(&self) -> usize {
        let mut parents: Vec<usize> = (0..self.vertices.len()).collect();
        let root = |parents: &mut [usize], mut vertex: usize| {
            while parents[vertex] != vertex {
                parents[vertex] = parents[parents[vertex]];
                vertex = parents[vertex];
            }
            vertex
        };
        for (a, b) in self.edges() {
            let [a, b] = [a, b].map(|end| root(&mut parents, end));
            parents[a] = b;
        }
        (0..parents.len()).filter(|&vertex| parents[vertex] == vertex).count()
    }

    pub fn volume(&self) -> f64 {
        self.faces().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
    }

    /// Of the faces whose corners are all `wanted`.
    pub fn area(&self, wanted: impl Fn(DVec3) -> bool) -> f64 {
        let faces = self.faces().filter(|corners| corners.iter().all(|&corner| wanted(corner)));
        faces.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
    }

    pub fn lowest(&self) -> f64 {
        self.vertices.iter().map(|vertex| vertex.y).fold(f64::MAX, f64::min)
    }
}

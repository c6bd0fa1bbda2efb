//! A clean triangle mesh, and the sites on it.

use std::sync::{Arc, OnceLock};

use glam::{DVec3, Mat2, Vec2, Vec3};

use super::cut::Cut;
use super::draft::Repairs;
use super::face::{Crossing, Face};
use super::fillets::Roundings;
use super::flats::{Flat, Flats};
use super::object_map::ObjectMap;
use super::read::Material;
use super::read::build::Build;
use super::smooth::{self, USUAL_CREASE, Wedges};
use crate::geom::bvh::Bvh;
use crate::geom::colour::Colour;
use crate::geom::random;
use crate::geom::site::Site;
use crate::geom::view::View;

/// A clean triangle mesh, moved and scaled so that its bounding box is centred and has a diagonal of 2.
#[derive(Clone)]
pub struct Surface {
    pub faces: Vec<Face>,
    /// The vertex numbers of each face's corners.
    pub triangles: Vec<[u32; 3]>,
    pub positions: Vec<Vec3>,
    /// For each vertex, or empty.
    pub colours: Vec<Colour>,
    /// If it is a relief: for each face, the colour that it is shown in, or nothing for the model's own. Or empty.
    pub tints: Vec<Colour>,
    /// For each corner of each face, or empty.
    pub uvs: Vec<[Vec2; 3]>,
    /// For each face, an index into `labels`.
    pub face_labels: Vec<u32>,
    pub labels: Vec<Vec<String>>,
    pub materials: Vec<Material>,
    /// For each label, which of the materials it has, if any; or empty.
    pub label_materials: Vec<Option<usize>>,
    /// For each part, whether it has no border.
    pub closed: Vec<bool>,
    /// For each part, whether it is the wall of a hollow within another, and so faces inwards.
    pub cavities: Vec<bool>,
    /// Which way the file says is up, if it does.
    pub stated_up: Option<Vec3>,
    /// The length of the model's unit in millimetres, if the file says.
    pub stated_unit: Option<f64>,
    /// What a 3MF says of its objects.
    pub build: Option<Arc<Build>>,
    /// If its glass has been taken out so as to hide nothing: the same with that, in the same frame.
    pub glazed: Option<Arc<Surface>>,
    /// If it is what a section leaves of another surface.
    pub cut: Option<Arc<Cut>>,
    /// What of the file could not be kept.
    pub notes: Vec<String>,
    pub wedges: Wedges,
    /// For each corner of each face, its shading normal, if the file says how it is shaded; or empty.
    pub stated_normals: Vec<[Vec3; 3]>,
    pub repairs: Repairs,
    /// The model's own coordinates are `origin + unit * position`.
    pub origin: DVec3,
    pub unit: f64,
    /// The area of all faces up to and including each.
    pub(super) running_area: Vec<f64>,
    pub(super) index: OnceLock<Bvh>,
    pub(super) crossings: OnceLock<Vec<Crossing>>,
    pub(super) fillets: OnceLock<Roundings>,
    pub(super) flats: OnceLock<Flats>,
    pub(super) objects: OnceLock<ObjectMap>,
}

impl Surface {
    pub fn area(&self) -> f64 {
        self.running_area.last().copied().unwrap_or(0.0)
    }

    pub fn to_model(&self, position: Vec3) -> DVec3 {
        self.origin + position.as_dvec3() * self.unit
    }

    pub fn to_local(&self, position: DVec3) -> Vec3 {
        ((position - self.origin) / self.unit).as_vec3()
    }

    /// The greatest size of a coordinate of the model's, or a little more.
    pub fn farthest(&self) -> f64 {
        self.origin.abs().max_element() + self.unit
    }

    /// The site at `position` in `face`, with an arbitrary frame.
    pub fn site(&self, face: usize, position: Vec3) -> Site {
        let Face { normal, part, .. } = self.faces[face];
        Site { position, normal, up: normal.any_orthonormal_vector(), face: face as u32, part }
    }

    /// Site `index` of `count` that each stand for an equal area, whatever the sizes of the triangles.
    pub fn probe(&self, index: usize, count: usize) -> Site {
        let area = (index as f64 + 0.5) / count as f64 * self.area();
        let face = self.running_area.partition_point(|&sum| sum < area).min(self.faces.len() - 1);
        let before = face.checked_sub(1).map_or(0.0, |previous| self.running_area[previous]);
        let depth = ((area - before) / (self.running_area[face] - before).max(1e-300)).sqrt() as f32;
        let across = (index as f64 * 0.618_033_988_749_895 + f64::from(random::evenly(face).x)).fract() as f32;
        let [a, b, c] = self.faces[face].corners;
        self.site(face, a.lerp(b.lerp(c, across), depth.min(1.0)))
    }

    /// The normal of the form, which is smooth except across creases.
    #[inline]
    pub fn smooth_normal(&self, face: u32, position: Vec3) -> Vec3 {
        let face = face as usize;
        self.faces[face].blend(self.smooth_normals(face), position).normalize_or(self.faces[face].normal)
    }

    /// The same at the corners of `face`. A flat has one throughout, whatever rounding is beside it.
    #[inline]
    pub fn smooth_normals(&self, face: usize) -> [Vec3; 3] {
        let of_wedges = || self.wedges.of_face[face].map(|wedge| self.wedges.normals[wedge as usize]);
        self.flats().normal(face).map_or_else(of_wedges, |normal| [normal; 3])
    }

    #[inline]
    pub fn flats(&self) -> &Flats {
        self.flats.get_or_init(|| Flats::of(&self.faces, &self.wedges))
    }

    /// The edges round one of those, as vectors.
    pub fn rim_of(&self, flat: &Flat) -> impl Iterator<Item = Vec3> {
        let own = self.flats().number(flat.faces[0] as usize);
        flat.faces.iter().map(|&face| &self.faces[face as usize]).flat_map(move |face| {
            let is_rim = move |&k: &usize| face.neighbour(k).is_none_or(|(other, _)| self.flats().number(other) != own);
            (0..3).filter(is_rim).map(|k| face.edge(k).1 - face.edge(k).0)
        })
    }

    /// The normals by which the corners of `face` are lit.
    #[inline]
    pub fn shading_normals(&self, face: usize) -> [Vec3; 3] {
        self.stated_normals.get(face).copied().unwrap_or_else(|| self.smooth_normals(face))
    }

    #[inline]
    pub fn shading_normal(&self, face: u32, position: Vec3) -> Vec3 {
        let triangle = &self.faces[face as usize];
        triangle.blend(self.shading_normals(face as usize), position).normalize_or(triangle.normal)
    }

    /// The same surface, creased wherever faces meet at more than `degrees`, whatever its file said.
    pub fn creased_at(&self, degrees: f32) -> Self {
        let (wedges, (fillets, flats)) = (Wedges::by_angle(&self.faces, degrees), Default::default());
        Self { wedges, fillets, flats, stated_normals: Vec::new(), ..self.clone() }
    }

    /// The edges that draw its roundings.
    pub fn roundings(&self) -> &Roundings {
        // Finding them is parallel work, which must not be done while another thread waits for the cell.
        self.fillets.get().unwrap_or_else(|| {
            let found = Roundings::of(&self.faces, &self.triangles, &self.wedges, &self.flats().built_parts);
            self.fillets.get_or_init(|| found)
        })
    }

    /// Another closed surface in the same frame, with nothing but its shape. `across` is as in [`Face`], for each edge in turn.
    pub fn remodelled(&self, across: &[u32], positions: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Self {
        let face = |(triangle, &across): (&[u32; 3], &[u32; 3])| {
            let corners @ [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
            let normal = (b - a).as_dvec3().cross((c - a).as_dvec3()).normalize_or(DVec3::Y).as_vec3();
            Face { corners, normal, across, part: 0 }
        };
        let faces: Vec<Face> = triangles.iter().zip(across.as_chunks().0).map(face).collect();
        Self {
            wedges: Wedges::by_angle(&faces, USUAL_CREASE),
            stated_normals: smooth::among_like_faces(&faces),
            face_labels: vec![0; faces.len()],
            labels: vec![Vec::new()],
            closed: vec![true],
            cavities: vec![false],
            faces,
            triangles,
            positions,
            materials: Vec::new(),
            label_materials: Vec::new(),
            ..self.emptied()
        }
        .with_areas()
    }

    pub fn with_tints(self, tints: Vec<Colour>) -> Self {
        Self { tints, ..self }
    }

    /// The colour that `face` is shown in, if that is not the model's.
    #[inline]
    pub fn tint(&self, face: usize) -> Option<Colour> {
        self.tints.get(face).copied().filter(|&tint| tint != Colour::TRANSPARENT)
    }

    /// Its frame, its labels and its materials, with no faces.
    pub(super) fn emptied(&self) -> Self {
        Self {
            faces: Vec::new(),
            triangles: Vec::new(),
            positions: Vec::new(),
            colours: Vec::new(),
            tints: Vec::new(),
            uvs: Vec::new(),
            face_labels: Vec::new(),
            labels: self.labels.clone(),
            materials: self.materials.clone(),
            label_materials: self.label_materials.clone(),
            closed: Vec::new(),
            cavities: Vec::new(),
            build: None,
            glazed: None,
            cut: None,
            notes: Vec::new(),
            wedges: Wedges::by_angle(&[], self.wedges.gentlest_crease),
            stated_normals: Vec::new(),
            repairs: Repairs::default(),
            running_area: Vec::new(),
            index: OnceLock::new(),
            crossings: OnceLock::new(),
            fillets: OnceLock::new(),
            flats: OnceLock::new(),
            objects: OnceLock::new(),
            ..*self
        }
    }

    /// The same, with the areas of its faces summed afresh.
    pub(super) fn with_areas(self) -> Self {
        let running_area = self.faces.iter().scan(0.0, |sum, face| {
            *sum += f64::from(face.area());
            Some(*sum)
        });
        Self { running_area: running_area.collect(), ..self }
    }

    /// Whether edge `k` of `face` is a crease or a border.
    pub fn is_crease(&self, face: usize, k: usize) -> bool {
        self.wedges.is_sharp[face][k]
    }

    /// Whether `view` could see `face` from behind. From outside, the back of a closed part is hidden by its front.
    #[inline]
    pub fn shows_back(&self, face: usize, view: &View) -> bool {
        view.is_inside || !self.closed[self.faces[face].part as usize]
    }

    /// Which of the materials `face` has, if any.
    pub fn material(&self, face: usize) -> Option<usize> {
        *self.label_materials.get(self.face_labels[face] as usize)?
    }

    pub fn uv(&self, face: u32, position: Vec3) -> Option<Vec2> {
        Some(self.faces[face as usize].blend(*self.uvs.get(face as usize)?, position))
    }

    /// The steps in `face` for one unit of u, and of v.
    pub fn uv_axes(&self, face: usize) -> [Vec3; 2] {
        let Some((&[u, v, w], face)) = self.uvs.get(face).zip(self.faces.get(face)) else { return [Vec3::X, Vec3::Y] };
        let (to_edges, [a, b, c]) = (Mat2::from_cols(v - u, w - u).inverse_or_zero(), face.corners);
        [to_edges.x_axis, to_edges.y_axis].map(|shares| (b - a) * shares.x + (c - a) * shares.y)
    }

    /// The brightness of the vertex colours at `site`.
    pub fn vertex_luma(&self, site: &Site) -> f32 {
        let luma = |vertex: u32| self.colours.get(vertex as usize).map_or(1.0, |colour| colour.luma());
        self.faces[site.face as usize].blend(self.triangles[site.face as usize].map(luma), site.position)
    }

    /// Every group, object and material name, sorted.
    pub fn names(&self) -> Vec<String> {
        self.labels.iter().flatten().cloned().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}

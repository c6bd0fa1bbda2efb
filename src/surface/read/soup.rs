//! Triangles as a file gives them, and what its readers share.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::build::Build;
use super::material::Material;
use super::smoothing::Smoothing;
use crate::error::{Fault, Parsed};
use crate::geom::colour::Colour;
use crate::limits;

/// One triangle as its file gave it.
#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    pub vertices: [u32; 3],
    /// These index [`Soup::uvs`].
    pub uvs: [u32; 3],
    /// Indexes [`Soup::labels`].
    pub label: u32,
    pub smoothing: [Smoothing; 3],
}

/// Triangles with no promise about how they meet.
#[derive(Clone, Debug, Default)]
pub struct Soup {
    pub positions: Vec<DVec3>,
    /// One for each position, or none.
    pub colours: Vec<Colour>,
    /// The origin is the bottom left of the picture.
    pub uvs: Vec<Vec2>,
    pub triangles: Vec<Triangle>,
    /// Each label is the names that its triangles answer to: object, groups and material.
    pub labels: Vec<Vec<String>>,
    pub materials: Vec<Material>,
    /// For each label, which of the materials it has, if any; or empty.
    pub label_materials: Vec<Option<usize>>,
    /// For each position, the solid that it belongs to; or empty. Solids that touch are not welded together.
    pub solids: Vec<u32>,
    /// By its digest, the triangles of each polygon of more than three corners.
    pub polygons: FxHashMap<u64, Range<usize>>,
    /// Whether its reader made copies of vertices, which are then no fault of the file.
    pub repeats_vertices: bool,
    /// Which way the file says is up, if it does.
    pub up: Option<Vec3>,
    /// The length of its unit, if the file says.
    pub millimetres: Option<f64>,
    /// What a 3MF says of its objects.
    pub build: Option<Arc<Build>>,
    /// What of the file could not be kept.
    pub notes: Vec<String>,
}

impl Soup {
    /// With one label, which has no name.
    pub fn unnamed() -> Self {
        Self { labels: vec![Vec::new()], ..Default::default() }
    }

    /// Adds a label, and returns its number.
    pub fn label(&mut self, names: impl IntoIterator<Item = impl Into<String>>, material: Option<usize>) -> u32 {
        self.label_materials.resize(self.labels.len(), None);
        self.label_materials.push(material);
        self.labels.push(names.into_iter().map(Into::into).filter(|name: &String| !name.is_empty()).collect());
        self.labels.len() as u32 - 1
    }

    /// Fails if `vertices` and `triangles` more would be too many. Readers ask before they allocate.
    pub fn check_room(&self, vertices: usize, triangles: usize) -> Parsed<()> {
        let has_room = self.positions.len().saturating_add(vertices) <= 3 * limits::TRIANGLES
            && self.triangles.len().saturating_add(triangles) <= limits::TRIANGLES;
        if has_room { Ok(()) } else { Err(too_many_triangles()) }
    }

    /// Adds a polygon, which may be concave, or have holes joined to its rim by a seam. Its vertices have the texture
    /// coordinates of the same numbers, if there are such.
    pub fn polygon(&mut self, corners: &[u32], label: u32) -> Parsed<()> {
        self.polygon_with(corners, label, |k| (corners[k], Smoothing::Unsaid))
    }

    /// The same, with the number of the texture coordinate and the smoothing that are `at` each of its corners in turn.
    pub fn polygon_with(&mut self, corners: &[u32], label: u32, at: impl Fn(usize) -> (u32, Smoothing)) -> Parsed<()> {
        if let Some(stray) = corners.iter().find(|&&corner| corner as usize >= self.positions.len()) {
            return Err(Fault::new(format!("a face uses vertex {stray}, but there are only {}", self.positions.len())));
        }
        self.check_room(0, corners.len().saturating_sub(2))?;
        let triangle = |ear: &[usize; 3]| Triangle {
            vertices: ear.map(|k| corners[k]),
            uvs: ear.map(|k| at(k).0),
            label,
            smoothing: ear.map(|k| at(k).1),
        };
        if corners.len() == 3 {
            self.triangles.push(triangle(&[0, 1, 2]));
        } else if corners.len() > 3 {
            let points: Vec<DVec3> = corners.iter().map(|&corner| self.positions[corner as usize]).collect();
            let (first, key) = (self.triangles.len(), digest(&points));
            self.triangles.extend(triangulate(&points).as_chunks().0.iter().map(triangle));
            let own = first..self.triangles.len();
            let earlier = self.polygons.entry(key).or_insert(own.clone()).clone();
            if earlier != own {
                self.cut_alike(own, earlier);
            }
        }
        Ok(())
    }

    /// Replaces the last triangles, `own`, with copies of the `earlier` ones of the same polygon. A face's back is often written
    /// as a face too. Wound the other way it is cut into other triangles, and repair could not tell those for copies.
    fn cut_alike(&mut self, own: Range<usize>, earlier: Range<usize>) {
        let facing = |range: &Range<usize>| {
            self.triangles[range.clone()].iter().map(|triangle| self.cross(triangle)).sum::<DVec3>()
        };
        let is_back = facing(&own).dot(facing(&earlier)) < 0.0;
        self.triangles.truncate(own.start);
        self.triangles.extend_from_within(earlier);
        self.triangles[own.start..].iter_mut().filter(|_| is_back).for_each(|triangle| triangle.vertices.swap(1, 2));
    }

    pub fn corners(&self, triangle: &Triangle) -> [DVec3; 3] {
        triangle.vertices.map(|vertex| self.positions[vertex as usize])
    }

    /// Twice the area of `triangle`, along its normal.
    pub fn cross(&self, triangle: &Triangle) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a)
    }

    /// Which of the materials `label` has, if any.
    pub fn material(&self, label: u32) -> Option<usize> {
        *self.label_materials.get(label as usize)?
    }

    /// Gives the triangles from number `first` on the `normals` of their vertices.
    pub fn give_normals(&mut self, first: usize, normals: impl Fn(usize) -> Option<DVec3>) {
        for triangle in &mut self.triangles[first..] {
            triangle.smoothing =
                triangle.vertices.map(|vertex| Smoothing::along(normals(vertex as usize).unwrap_or_default()));
        }
    }
}

/// The note for a file that has animation.
pub const UNPLAYED: &str = "its animation is not played; it is drawn in its stored pose";

pub fn too_many_parts() -> Fault {
    Fault::new(format!("has more than the limit of {} parts", limits::PARTS))
}

fn too_many_triangles() -> Fault {
    Fault::new(format!("has more than the limit of {} triangles", limits::TRIANGLES))
}

/// The same for the same `points` in any order.
fn digest(points: &[DVec3]) -> u64 {
    let of_point = |point: &DVec3| {
        BuildHasherDefault::<DefaultHasher>::default().hash_one((*point + 0.0).to_array().map(f64::to_bits))
    };
    points.iter().map(of_point).fold(0, u64::wrapping_add)
}

/// Corner numbers, three a triangle, wound as the polygon is.
fn triangulate(points: &[DVec3]) -> Vec<usize> {
    let fan = |k: usize| (points[k] - points[0]).cross(points[k + 1] - points[0]);
    let normal: DVec3 = (1..points.len() - 1).map(fan).sum();
    // A twisted quad has no right diagonal, so it keeps the usual one. A concave one folds back on it, and lies
    // flat on the other.
    let fold = |k: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|corner| points[(k + corner) % 4]);
        (b - a).cross(c - a).normalize_or_zero().dot((c - a).cross(d - a).normalize_or_zero())
    };
    let fans_cleanly = (1..points.len() - 1).all(|k| fan(k).dot(normal) > 0.0)
        || (points.len() == 4 && (fold(0) > -0.5 || fold(1) < 0.5));
    let Some(normal) = normal.try_normalize().filter(|_| !fans_cleanly) else {
        return (1..points.len() - 1).flat_map(|k| [0, k, k + 1]).collect();
    };
    let (x, y) = normal.any_orthonormal_pair();
    let mut ears: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(
        points.iter().map(|&point| [(point - points[0]).dot(x), (point - points[0]).dot(y)]),
        &[],
        &mut ears,
    );
    for ear in ears.chunks_mut(3) {
        if (points[ear[1]] - points[ear[0]]).cross(points[ear[2]] - points[ear[0]]).dot(normal) < 0.0 {
            ear.swap(1, 2);
        }
    }
    ears
}

/// A number as files write it: with a decimal point or a decimal comma.
pub fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| word.trim_end_matches(',').replacen(',', ".", 1).parse().ok())
}

/// `word` with a decimal point, if it is a finite [`number`].
pub fn plain_number(word: &str) -> Option<String> {
    number(word).filter(|value| value.is_finite()).map(|_| word.trim_end_matches(',').replace(',', "."))
}

/// `text` before its comment. A `#` inside a name, as in `Paint #2`, starts none.
pub fn name_in(text: &str) -> String {
    text.split_whitespace().take_while(|&word| word != "#").collect::<Vec<_>>().join(" ")
}

/// A vertex colour whose channels run to 1, or to 255 when `bytes`.
pub fn colour(channels: [f64; 3], bytes: bool) -> Colour {
    let unit = DVec3::from_array(channels) / if bytes { 255.0 } else { 1.0 };
    if unit.is_finite() { Colour::from_unit(unit.as_vec3().extend(1.0)) } else { Colour::WHITE }
}

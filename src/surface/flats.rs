//! The faces of a model that are meant to be flat, as the facets of a curved part are not.

use std::sync::OnceLock;

use glam::Vec3;

use super::face::{Face, NONE};
use super::smooth::{USUAL_CREASE, Wedges};
use crate::geom::maths;

/// In radians: how far from their mean the normals of a warped face may lean, if creases are all round it; and those of one
/// that runs smoothly into a rounding.
const WARPED: f32 = 0.07;
const TRUE: f32 = 0.015;
/// Normals that are nearer than this differ only by the rounding in a file.
const COPLANAR: f32 = 0.004;
/// A patch of no more planes than this is a shallow roof or the like. With more it is a curve.
const FEW_PLANES: usize = 6;
/// Such a patch has no more triangles than this, unless each of its planes has several.
const FEW_FACES: usize = 24;
/// Among more, a flat is this many times as wide as the facets beside it, and has this share of its patch.
const WIDER: f32 = 2.5;
const LEAST_SHARE: f32 = 1e-3;
/// A model was built, and not scanned or sculpted, if this share of it is flat.
const BUILT: f32 = 0.1;

/// The flats of a surface.
#[derive(Clone)]
pub struct Flats {
    pub all: Vec<Flat>,
    /// Whether they are enough of it for it to be a thing that was built.
    pub are_many: bool,
    /// The same for each part.
    pub built_parts: Vec<bool>,
    of_face: Vec<u32>,
}

#[derive(Clone)]
pub struct Flat {
    pub faces: Vec<u32>,
    pub normal: Vec3,
    pub(super) open_side: OnceLock<OpenSide>,
}

/// The side of a face from which it can be seen out of doors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OpenSide {
    Front,
    Back,
    Both,
}

/// The connected sets among `members`, where an edge of a face connects only if it `joins`. Each face that is reached is
/// given the number of its set in `numbers`, where the members must have [`NONE`] and no others may.
pub fn regions(
    faces: &[Face],
    members: impl IntoIterator<Item = u32>,
    numbers: &mut [u32],
    joins: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<u32>> {
    let mut regions = Vec::new();
    for first in members {
        if numbers[first as usize] != NONE {
            continue;
        }
        let (mut region, mut next) = (vec![first], 0);
        numbers[first as usize] = regions.len() as u32;
        while let Some(face) = region.get(next).map(|&face| face as usize) {
            next += 1;
            for (k, (other, _)) in (0..3).filter_map(|k| Some((k, faces[face].neighbour(k)?))) {
                if numbers[other] == NONE && joins(face, k) {
                    numbers[other] = regions.len() as u32;
                    region.push(other as u32);
                }
            }
        }
        regions.push(region);
    }
    regions
}

/// The sets of faces that no crease divides.
pub fn smooth_patches(faces: &[Face], wedges: &Wedges) -> Vec<Vec<u32>> {
    regions(faces, 0..faces.len() as u32, &mut vec![NONE; faces.len()], |face, k| !wedges.is_sharp[face][k])
}

pub fn area_of(faces: &[Face], members: &[u32]) -> f32 {
    members.iter().map(|&face| f64::from(faces[face as usize].area())).sum::<f64>() as f32
}

/// Whether all of `members` pass `test`, but for slivers, whose normals are unsure.
pub fn nearly_all(faces: &[Face], members: &[u32], test: impl Fn(usize) -> bool) -> bool {
    const STRAYS: f32 = 0.02;
    let mut left = STRAYS * area_of(faces, members);
    members.iter().map(|&face| face as usize).filter(|&face| !test(face)).all(|face| {
        left -= faces[face].area();
        left > 0.0
    })
}

impl Flat {
    /// Of `members`, if none leans by more than `most`.
    fn of(faces: &[Face], members: &[u32], most: f32) -> Option<Self> {
        let own = || members.iter().map(|&face| &faces[face as usize]);
        let normal = own().map(|face| face.normal * face.area()).sum::<Vec3>().try_normalize()?;
        let is_flat = nearly_all(faces, members, |face| faces[face].normal.distance(normal) < most);
        is_flat.then(|| Self { faces: members.to_vec(), normal, open_side: OnceLock::new() })
    }
}

fn is_coplanar(faces: &[Face], face: usize, k: usize) -> bool {
    /// On a diagonal of 2: a sliver that is this near to a plane is in it, whatever its normal.
    const IN_PLANE: f32 = 1e-6;
    let Some((other, j)) = faces[face].neighbour(k) else { return false };
    let is_in = |own: &Face, edge: usize, plane: &Face| {
        (own.corners[(edge + 2) % 3] - own.corners[edge]).dot(plane.normal).abs() < IN_PLANE
    };
    let (own, theirs) = (&faces[face], &faces[other]);
    own.normal.distance(theirs.normal) < COPLANAR || is_in(own, k, theirs) || is_in(theirs, j, own)
}

/// The planes of one smooth patch.
struct Planes<'a> {
    faces: &'a [Face],
    wedges: &'a Wedges,
    members: Vec<Vec<u32>>,
    /// For each face of the patch, its plane; or a greater number than any if it shares none.
    of_face: &'a [u32],
}

impl Planes<'_> {
    /// The edges round a plane.
    fn rim(&self, plane: usize) -> impl Iterator<Item = (usize, usize)> {
        let edges = self.members[plane].iter().flat_map(|&face| [0, 1, 2].map(|k| (face as usize, k)));
        edges.filter(move |&(face, k)| self.beyond(face, k).is_none_or(|other| self.of_face[other] != plane as u32))
    }

    /// The face across an edge that is no crease.
    fn beyond(&self, face: usize, k: usize) -> Option<usize> {
        self.faces[face].neighbour(k).filter(|_| !self.wedges.is_sharp[face][k]).map(|(other, _)| other)
    }

    fn length(&self, (face, k): (usize, usize)) -> f32 {
        let (from, to) = self.faces[face].edge(k);
        from.distance(to)
    }

    /// Whether they are all of the patch, which has so many faces, and are too few to be a curve.
    fn are_few(&self, count: usize) -> bool {
        let is_gentle = |(face, k): (usize, usize)| {
            let fold = |other: usize| maths::angle_between(self.faces[face].normal, self.faces[other].normal);
            self.beyond(face, k).is_none_or(|other| fold(other).to_degrees() <= USUAL_CREASE)
        };
        self.members.len() <= FEW_PLANES
            && self.members.iter().map(Vec::len).sum::<usize>() == count
            && (0..self.members.len()).all(|plane| self.rim(plane).all(is_gentle))
    }

    /// Those that are far wider than most of what is beside them, and have at least this area.
    fn wide(&self, least_area: f32) -> Vec<usize> {
        const MOST: f32 = 0.8;
        let areas: Vec<f32> = self.members.iter().map(|members| area_of(self.faces, members)).collect();
        let width = |plane: usize| 2.0 * areas[plane] / self.rim(plane).map(|edge| self.length(edge)).sum::<f32>();
        let widths: Vec<f32> = (0..areas.len()).map(width).collect();
        let is_wide = |&plane: &usize| {
            let (mut narrower, mut total) = (0.0, 0.0);
            for (edge, other) in self.rim(plane).filter_map(|(face, k)| Some(((face, k), self.beyond(face, k)?))) {
                let alone = self.faces[other].area() / self.length(edge);
                let theirs = widths.get(self.of_face[other] as usize).copied().unwrap_or(alone);
                narrower += if WIDER * theirs < widths[plane] { self.length(edge) } else { 0.0 };
                total += self.length(edge);
            }
            narrower > MOST * total
        };
        (0..areas.len()).filter(|&plane| areas[plane] > least_area).filter(is_wide).collect()
    }
}

impl Flats {
    pub fn of(faces: &[Face], wedges: &Wedges) -> Self {
        const ALONE: u32 = NONE - 1;
        let (mut all, mut numbers) = (Vec::new(), vec![ALONE; faces.len()]);
        let joins = |face: usize, k: usize| !wedges.is_sharp[face][k] && is_coplanar(faces, face, k);
        for patch in smooth_patches(faces, wedges) {
            if let Some(flat) = Flat::of(faces, &patch, WARPED) {
                all.push(flat);
                continue;
            }
            let may_be_plane = |face: &u32| patch.len() <= FEW_FACES || (0..3).any(|k| joins(*face as usize, k));
            let candidates: Vec<u32> = patch.iter().copied().filter(may_be_plane).collect();
            candidates.iter().for_each(|&face| numbers[face as usize] = NONE);
            let members = regions(faces, candidates, &mut numbers, joins);
            let planes = Planes { faces, wedges, members, of_face: &numbers };
            let meant = match planes.are_few(patch.len()) {
                true => (0..planes.members.len()).collect(),
                false => planes.wide(LEAST_SHARE * area_of(faces, &patch)),
            };
            all.extend(meant.into_iter().filter_map(|plane| Flat::of(faces, &planes.members[plane], TRUE)));
        }
        let mut of_face = vec![NONE; faces.len()];
        (0..).zip(&all).for_each(|(number, flat)| flat.faces.iter().for_each(|&face| of_face[face as usize] = number));
        // For each part: how much more of it is flat than a built thing needs.
        let mut surplus = vec![0.0; faces.iter().map(|face| face.part as usize + 1).max().unwrap_or(0)];
        for (face, &flat) in faces.iter().zip(&of_face) {
            surplus[face.part as usize] += face.area() * (f32::from(flat != NONE) - BUILT);
        }
        let built_parts = surplus.iter().map(|&own| own > 0.0).collect();
        Self { all, of_face, are_many: surplus.iter().sum::<f32>() > 0.0, built_parts }
    }

    /// The number of the one that `face` is in.
    #[inline]
    pub fn number(&self, face: usize) -> Option<usize> {
        Some(self.of_face[face] as usize).filter(|&number| number < self.all.len())
    }

    #[inline]
    pub fn normal(&self, face: usize) -> Option<Vec3> {
        self.all.get(self.of_face[face] as usize).map(|flat| flat.normal)
    }
}

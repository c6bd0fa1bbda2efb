//! A surface as patches of about one size, on which a smooth field can be solved whatever the fineness of the mesh.
//!
//! A line on a patch is a complex number `u` whose angle is twice the line's. The smoothness energy is `Σ w |u_i - r u_j|²`
//! over neighbours, where `r` unfolds their common border and `w` is its length over the distance between their middles
//! (Knöppel, Crane, Pinkall and Schröder, *Globally Optimal Direction Fields*, 2013).

use glam::{Vec2, Vec3};
use num_complex::Complex64;
use rayon::prelude::*;

use super::keys::halve;
use crate::geom::linear::{Cholesky, Hermitian};
use crate::geom::site::Site;
use crate::surface::{NONE, Surface};

/// On a diagonal of 2: how far a patch reaches from its first face. It is a seventh of the distance over which fields bend.
pub const RADIUS: f32 = 0.018;
/// The cosine of the most by which a face of a patch leans from the first.
const LEANING: f32 = 0.7;
/// No border weighs more than this, or less than its inverse, so that slivers do not ruin the solve.
const STIFFEST: f64 = 1e3;
/// The diagonal is raised by this share, so that rounding cannot make the matrix singular.
const ROUNDING: f64 = 1e-12;

pub struct Coarse<'a> {
    pub surface: &'a Surface,
    pub patches: Vec<Patch>,
    /// The number of each face's patch.
    pub of_face: Vec<u32>,
    radius: f32,
}

pub struct Patch {
    /// At its middle, with its mean normal.
    site: Site,
    pub area: f64,
    pub faces: Vec<u32>,
    borders: Vec<Border>,
}

/// What one patch has in common with another.
struct Border {
    other: u32,
    /// The sum of its edges, and the longest of them.
    span: Vec3,
    longest: Vec3,
}

pub fn complex(vector: Vec2) -> Complex64 {
    Complex64::new(vector.x.into(), vector.y.into())
}

pub fn length(line: Complex64) -> f64 {
    line.norm_sqr().sqrt()
}

pub fn unit(line: Complex64) -> Complex64 {
    line / length(line).max(1e-300)
}

impl Patch {
    /// The line of `vector`, as long as its projection.
    pub fn line(&self, vector: Vec3) -> Complex64 {
        let flat = self.site.flatten(vector);
        complex(flat.rotate(flat.normalize_or_zero()))
    }

    /// A unit vector along `line`.
    pub fn vector(&self, line: Complex64) -> Vec3 {
        let unit = unit(line);
        self.site.tangent(halve(Vec2::new(unit.re as f32, unit.im as f32), Vec2::X))
    }

    /// A line from the up vector, for where nothing else decides.
    pub fn fallback(&self, up: Vec3) -> Complex64 {
        self.line(up) + self.line(up.any_orthonormal_vector()) * 1e-3
    }

    pub fn part(&self) -> usize {
        self.site.part as usize
    }

    fn of(faces: Vec<u32>, surface: &Surface, of_face: &[u32], is_open: impl Fn(usize, usize) -> bool) -> Self {
        let (mut middle, mut normal, mut area, mut borders) = (Vec3::ZERO, Vec3::ZERO, 0.0, Vec::<Border>::new());
        for &number in &faces {
            let face = &surface.faces[number as usize];
            let weight = face.area().max(1e-18);
            (middle, normal, area) = (middle + face.centre() * weight, normal + face.normal * weight, area + weight);
            for (k, (other, _)) in (0..3).filter_map(|k| Some((k, face.neighbour(k)?))) {
                let (other, edge) = (of_face[other], face.edge(k).1 - face.edge(k).0);
                if other == of_face[number as usize] || !is_open(number as usize, k) {
                    continue;
                }
                match borders.iter_mut().find(|border| border.other == other) {
                    Some(border) if edge.length() > border.longest.length() => {
                        (border.span, border.longest) = (border.span + edge, edge)
                    }
                    Some(border) => border.span += edge,
                    None => borders.push(Border { other, span: edge, longest: edge }),
                }
            }
        }
        let first = surface.site(faces[0] as usize, middle / area);
        let normal = (normal / area).normalize_or(first.normal);
        Self { site: Site { normal, up: normal.any_orthonormal_vector(), ..first }, area: area.into(), faces, borders }
    }
}

impl<'a> Coarse<'a> {
    /// Patches of `radius`. Nothing is smoothed across an edge of a face that is not `open`, and only faces that are `alike`
    /// share a patch.
    pub fn of(
        surface: &'a Surface,
        radius: f32,
        is_open: impl Fn(usize, usize) -> bool + Sync,
        are_alike: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let (faces, mut members) = (&surface.faces, Vec::new());
        let mut of_face = vec![NONE; faces.len()];
        for first in 0..faces.len() {
            if of_face[first] != NONE {
                continue;
            }
            let (mut own, mut next, middle) = (vec![first as u32], 0, faces[first].centre());
            of_face[first] = members.len() as u32;
            while let Some(face) = own.get(next).map(|&face| face as usize) {
                next += 1;
                for (k, (other, _)) in (0..3).filter_map(|k| Some((k, faces[face].neighbour(k)?))) {
                    let belongs = of_face[other] == NONE
                        && faces[other].centre().distance_squared(middle) < radius * radius
                        && faces[other].normal.dot(faces[first].normal) > LEANING;
                    if belongs && is_open(face, k) && are_alike(first, other) {
                        of_face[other] = members.len() as u32;
                        own.push(other as u32);
                    }
                }
            }
            members.push(own);
        }
        let patches = members.into_par_iter().map(|faces| Patch::of(faces, surface, &of_face, &is_open)).collect();
        Self { surface, patches, of_face, radius }
    }

    /// Patches of the usual size, for a field that is smooth across every edge.
    pub fn whole(surface: &'a Surface) -> Self {
        Self::of(surface, RADIUS, |_, _| true, |_, _| true)
    }

    /// `value` of each patch, with its number.
    pub fn map<T: Send>(&self, value: impl Fn(usize, &Patch) -> T + Sync) -> Vec<T> {
        self.patches.par_iter().enumerate().with_min_len(256).map(|(number, patch)| value(number, patch)).collect()
    }

    /// Factorises the smoothness energy plus `pull |u - target|²` on each patch.
    pub fn factorise(&self, pulls: &[f64]) -> Option<Cholesky> {
        let mut matrix = Hermitian { diagonal: pulls.to_vec(), entries: Vec::new() };
        for (number, patch) in (0..).zip(&self.patches) {
            for border in patch.borders.iter().filter(|border| border.other < number) {
                let other = &self.patches[border.other as usize];
                // Round a patch that another encloses, the edges add up to nothing.
                let span = if border.span.length() > border.longest.length() { border.span } else { border.longest };
                // Two lone faces may lie askew, but each one's middle is a third of its height from their edge.
                let apart = match (patch.faces.len(), other.faces.len()) {
                    (1, 1) => (patch.area + other.area) / f64::from(1.5 * span.length()),
                    _ => patch.site.position.distance(other.site.position).into(),
                };
                let weight = (f64::from(span.length()) / apart.max(1e-30)).clamp(STIFFEST.recip(), STIFFEST);
                let unfolding = unit(patch.line(span.normalize()) * other.line(span.normalize()).conj());
                matrix.entries.push((number, border.other, -unfolding * weight));
                [number, border.other].into_iter().for_each(|end| matrix.diagonal[end as usize] += weight);
            }
        }
        matrix.diagonal.iter_mut().for_each(|entry| *entry *= 1.0 + ROUNDING);
        Cholesky::of(&matrix)
    }

    /// A unit vector at each of the surface's wedges, from `lines` on the patches, each of which counts for its length.
    pub fn at_wedges(&self, lines: &[Complex64]) -> Vec<Vec3> {
        /// In radii: a patch has a say this far from its middle, which is about as far as the next one's.
        const REACH: f32 = 1.7;
        let wedges = &self.surface.wedges;
        let vectors = self.map(|number, patch| patch.vector(lines[number]) * length(lines[number]).sqrt() as f32);
        let frame = |wedge: usize| {
            let normal = wedges.normals[wedge];
            Site { normal, up: normal.any_orthonormal_vector(), ..Default::default() }
        };
        let doubled = |site: &Site, vector: Vec3| site.flatten(vector).rotate(site.flatten(vector));
        let on_face = |face: usize| {
            let (site, own) = (self.surface.site(face, self.surface.faces[face].centre()), self.of_face[face] as usize);
            let (mut sum, mut total) = (Vec2::ZERO, 0.0);
            for near in self.patches[own].borders.iter().map(|border| border.other as usize).chain([own]) {
                let distance = self.patches[near].site.position.distance(site.position) / (REACH * self.radius);
                let weight = (1.0 - distance * distance).max(0.0).powi(2) + if near == own { 1e-3 } else { 0.0 };
                (sum, total) = (sum + doubled(&site, vectors[near]) * weight, total + weight);
            }
            site.tangent(halve(sum, Vec2::X)) * (sum.length() / total).sqrt()
        };
        let on_faces: Vec<Vec3> = (0..self.of_face.len()).into_par_iter().with_min_len(1024).map(on_face).collect();
        let frames: Vec<Site> = (0..wedges.normals.len()).map(frame).collect();
        let mut sums = vec![Vec2::ZERO; frames.len()];
        for (corners, &vector) in wedges.of_face.iter().zip(&on_faces) {
            corners.iter().for_each(|&wedge| sums[wedge as usize] += doubled(&frames[wedge as usize], vector));
        }
        frames.iter().zip(sums).map(|(frame, sum)| frame.tangent(halve(sum, Vec2::X))).collect()
    }
}

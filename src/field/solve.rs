//! Smooth fields of lines on a surface, after Knöppel, Crane, Pinkall and Schröder, *Globally Optimal Direction
//! Fields* (2013).
//!
//! A line on a face is a complex number `u` whose angle is twice the line's. The energy is `Σ w |u_i - r u_j|²` over
//! edges, where `r` unfolds the edge and `w` is its length over the distance between the faces' centres. Drawing
//! each face towards a target adds `pull |u - target|²`. The minimum is one sparse solve.

use glam::{Vec2, Vec3};
use num_complex::Complex64;

use super::keys::{Anchored, halve};
use crate::geom::linear::{Cholesky, Hermitian};
use crate::geom::site::Site;
use crate::surface::Surface;

/// Curvature is averaged over about this distance, on a diagonal of 2.
const SMOOTHING: f64 = 0.13;
/// Bends tighter than this curvature count for no more, so that wrinkles do not outvote limbs.
const TIGHTEST: f32 = 25.0;

/// No edge weighs more than this, or less than its inverse, so that slivers do not ruin the solve.
const STIFFEST: f64 = 1e3;
/// The diagonal is raised by this share, so that rounding cannot make the matrix singular.
const ROUNDING: f64 = 1e-12;
/// Steps of inverse iteration. Where two eigenvalues are too close for that many, either field will do.
const ITERATIONS: usize = 24;

fn frame(surface: &Surface, face: usize) -> Site {
    surface.site(face, surface.faces[face].centre())
}

fn complex(vector: Vec2) -> Complex64 {
    Complex64::new(vector.x.into(), vector.y.into())
}

/// The line of `vector` on `face`, as long as its projection.
pub fn line(surface: &Surface, face: usize, vector: Vec3) -> Complex64 {
    let flat = frame(surface, face).flatten(vector);
    complex(flat.rotate(flat.normalize_or_zero()))
}

/// A unit vector along `line` on `face`.
pub fn vector(surface: &Surface, face: usize, line: Complex64) -> Vec3 {
    let unit = line / line.norm_sqr().sqrt().max(1e-300);
    frame(surface, face).tangent(halve(Vec2::new(unit.re as f32, unit.im as f32), Vec2::X))
}

/// Factorises the smoothness energy plus `pull` on each face.
fn factorise(surface: &Surface, pull: impl Fn(usize) -> f64) -> Option<Cholesky> {
    factorise_across(surface, |_, _| true, pull)
}

/// The same, with smoothness only across the edges that `is_open` allows.
pub fn factorise_across(
    surface: &Surface,
    is_open: impl Fn(usize, usize) -> bool,
    pull: impl Fn(usize) -> f64,
) -> Option<Cholesky> {
    let mut matrix = Hermitian { diagonal: Vec::new(), entries: Vec::with_capacity(3 * surface.faces.len() / 2) };
    for (index, face) in surface.faces.iter().enumerate() {
        let mut diagonal = pull(index);
        for (k, (other, _)) in (0..3).filter(|&k| is_open(index, k)).filter_map(|k| Some((k, face.neighbour(k)?))) {
            let (from, to) = face.edge(k);
            // A face's centre is a third of its height from the edge.
            let weight = f64::from(1.5 * from.distance_squared(to) / (face.area() + surface.faces[other].area()));
            let weight = weight.clamp(STIFFEST.recip(), STIFFEST);
            diagonal += weight;
            if other < index {
                let [here, there] = [index, other].map(|face| line(surface, face, (to - from).normalize()));
                let unfolding = here * there.conj() / (here.norm_sqr().sqrt() * there.norm_sqr().sqrt()).max(1e-30);
                matrix.entries.push((index as u32, other as u32, -unfolding * weight));
            }
        }
        matrix.diagonal.push(diagonal * (1.0 + ROUNDING));
    }
    Cholesky::of(&matrix)
}

pub fn area(surface: &Surface, face: usize) -> f64 {
    f64::from(surface.faces[face].area()).max(1e-18)
}

/// A line on each face from the up vector, for where nothing else decides.
pub fn fallback(surface: &Surface, face: usize, up: Vec3) -> Complex64 {
    line(surface, face, up) + line(surface, face, up.any_orthonormal_vector()) * 1e-3
}

/// The lowest eigenvector of the energy on each part, by inverse iteration from the up vector.
pub fn smoothest(surface: &Surface, up: Vec3) -> Vec<Vec3> {
    let mut lines: Vec<Complex64> = (0..surface.faces.len()).map(|face| fallback(surface, face, up)).collect();
    if let Some(solver) = factorise(surface, |face| 1e-3 * area(surface, face)) {
        for _ in 0..ITERATIONS {
            let mut norms = vec![1e-300; surface.closed.len()];
            lines.iter().zip(&surface.faces).for_each(|(line, face)| norms[face.part as usize] += line.norm_sqr());
            for (face, line) in lines.iter_mut().enumerate() {
                *line *= area(surface, face) / norms[surface.faces[face].part as usize].sqrt();
            }
            solver.solve(&mut lines);
        }
    }
    at_wedges(surface, &lines)
}

/// The direction of greatest bending, weighted by how much it stands out and then diffused.
pub fn curvature(surface: &Surface, up: Vec3) -> Vec<Vec3> {
    let bending = |face: usize| {
        let site = frame(surface, face);
        let at = surface.faces[face].corners.map(|corner| site.flatten(corner - site.position));
        let normals = surface.wedges.of_face[face].map(|wedge| site.flatten(surface.wedges.normals[wedge as usize]));
        let shape = glam::Mat2::from_cols(normals[1] - normals[0], normals[2] - normals[0])
            * glam::Mat2::from_cols(at[1] - at[0], at[2] - at[0]).inverse_or_zero();
        let traceless = Vec2::new(shape.x_axis.x - shape.y_axis.y, shape.x_axis.y + shape.y_axis.x);
        complex(if traceless.is_finite() { traceless.clamp_length_max(TIGHTEST) } else { Vec2::ZERO })
    };
    let pull = |face: usize| area(surface, face) / SMOOTHING.powi(2);
    solved(surface, pull, |face| (bending(face) + fallback(surface, face, up) * 1e-3) * pull(face))
}

/// The smoothest field that takes each key's direction at its place.
pub fn through_keys(surface: &Surface, up: Vec3, keys: &[Anchored]) -> Vec<Vec3> {
    const FIRM: f64 = 1e4;
    let mut pinned = vec![Complex64::new(0.0, 0.0); surface.faces.len()];
    for (key, direction) in keys.iter().filter_map(|key| Some((key, key.direction?))) {
        let face = surface.nearest(key.position).face as usize;
        pinned[face] += line(surface, face, direction) * FIRM;
    }
    let slack = |face: usize| 1e-6 * area(surface, face);
    solved(
        surface,
        |face| pinned[face].norm_sqr().sqrt() + slack(face),
        |face| pinned[face] + fallback(surface, face, up) * slack(face),
    )
}

fn solved(surface: &Surface, pull: impl Fn(usize) -> f64, target: impl Fn(usize) -> Complex64) -> Vec<Vec3> {
    let mut lines: Vec<Complex64> = (0..surface.faces.len()).map(target).collect();
    if let Some(solver) = factorise(surface, pull) {
        solver.solve(&mut lines);
    }
    at_wedges(surface, &lines)
}

/// Averages the faces' lines round each wedge, so that they can be interpolated.
fn at_wedges(surface: &Surface, lines: &[Complex64]) -> Vec<Vec3> {
    weighted_at_wedges(surface, |face| lines[face] / lines[face].norm_sqr().sqrt().max(1e-300))
}

/// The same, with each line counting for its length.
pub fn weighted_at_wedges(surface: &Surface, line_of: impl Fn(usize) -> Complex64) -> Vec<Vec3> {
    let frames: Vec<Site> = surface
        .wedges
        .normals
        .iter()
        .map(|&normal| Site { normal, up: normal.any_orthonormal_vector(), ..Default::default() })
        .collect();
    let mut sums = vec![Vec2::ZERO; frames.len()];
    for (face, wedges) in surface.wedges.of_face.iter().enumerate() {
        let line = line_of(face);
        let vector = vector(surface, face, line);
        for &wedge in wedges {
            let flat = frames[wedge as usize].flatten(vector);
            sums[wedge as usize] += flat.rotate(flat) * line.norm_sqr().sqrt() as f32;
        }
    }
    frames.iter().zip(sums).map(|(frame, sum)| frame.tangent(halve(sum, Vec2::X))).collect()
}

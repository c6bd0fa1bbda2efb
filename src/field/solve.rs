//! Smooth fields of lines on a surface. Each is the minimum of the energy in `coarse.rs`, which is one sparse solve.

use glam::{Mat2, Vec2, Vec3};
use num_complex::Complex64;

use super::coarse::{Coarse, Patch, length, unit};
use super::keys::{Anchored, halve};
use crate::surface::Surface;

/// Curvature is averaged over about this distance, on a diagonal of 2.
const SMOOTHING: f64 = 0.13;
/// Bends tighter than this curvature count for no more, so that wrinkles do not outvote limbs.
const TIGHTEST: f32 = 25.0;
/// Steps of inverse iteration. Where two eigenvalues are too close for that many, either field will do.
const ITERATIONS: usize = 24;

/// The lowest eigenvector of the energy on each part, by inverse iteration from the up vector.
pub fn smoothest(surface: &Surface, up: Vec3) -> Vec<Vec3> {
    let coarse = Coarse::whole(surface);
    let mut lines = coarse.map(|_, patch| patch.fallback(up));
    if let Some(solver) = coarse.factorise(&coarse.map(|_, patch| 1e-3 * patch.area)) {
        for _ in 0..ITERATIONS {
            let mut norms = vec![1e-300; surface.closed.len()];
            lines.iter().zip(&coarse.patches).for_each(|(line, patch)| norms[patch.part()] += line.norm_sqr());
            for (line, patch) in lines.iter_mut().zip(&coarse.patches) {
                *line *= patch.area / norms[patch.part()].sqrt();
            }
            solver.solve(&mut lines);
        }
    }
    coarse.at_wedges(&coarse.map(|number, _| unit(lines[number])))
}

/// The direction of greatest bending, weighted by how much it stands out and then diffused.
pub fn curvature(surface: &Surface, up: Vec3) -> Vec<Vec3> {
    let bending = |face: usize| {
        let site = surface.site(face, surface.faces[face].centre());
        let at = surface.faces[face].corners.map(|corner| site.flatten(corner - site.position));
        let normals = surface.wedges.of_face[face].map(|wedge| site.flatten(surface.wedges.normals[wedge as usize]));
        let shape = Mat2::from_cols(normals[1] - normals[0], normals[2] - normals[0])
            * Mat2::from_cols(at[1] - at[0], at[2] - at[0]).inverse_or_zero();
        let traceless = Vec2::new(shape.x_axis.x - shape.y_axis.y, shape.x_axis.y + shape.y_axis.x);
        let traceless = if traceless.is_finite() { traceless.clamp_length_max(TIGHTEST) } else { Vec2::ZERO };
        site.tangent(halve(traceless, Vec2::X)) * traceless.length() * surface.faces[face].area()
    };
    let target = |_, patch: &Patch| {
        let bent: Complex64 = patch.faces.iter().map(|&face| patch.line(bending(face as usize))).sum();
        (bent + patch.fallback(up) * 1e-3 * patch.area) / SMOOTHING.powi(2)
    };
    let coarse = Coarse::whole(surface);
    solved(&coarse, &coarse.map(|_, patch| patch.area / SMOOTHING.powi(2)), coarse.map(target))
}

/// The smoothest field that takes each key's direction at its place.
pub fn through_keys(surface: &Surface, up: Vec3, keys: &[Anchored]) -> Vec<Vec3> {
    /// The pull of a key, and for each unit of area that of the up vector.
    const FIRM: f64 = 1e4;
    const SLACK: f64 = 1e-6;
    let coarse = Coarse::whole(surface);
    let mut pinned = vec![Complex64::new(0.0, 0.0); coarse.patches.len()];
    for (key, direction) in keys.iter().filter_map(|key| Some((key, key.direction?))) {
        let patch = coarse.of_face[surface.nearest(key.position).face as usize] as usize;
        pinned[patch] += coarse.patches[patch].line(direction) * FIRM;
    }
    let pulls = coarse.map(|number, patch| length(pinned[number]) + SLACK * patch.area);
    solved(&coarse, &pulls, coarse.map(|number, patch| pinned[number] + patch.fallback(up) * SLACK * patch.area))
}

/// `lines` are the targets, each times its pull.
fn solved(coarse: &Coarse, pulls: &[f64], mut lines: Vec<Complex64>) -> Vec<Vec3> {
    if let Some(solver) = coarse.factorise(pulls) {
        solver.solve(&mut lines);
    }
    coarse.at_wedges(&coarse.map(|number, _| unit(lines[number])))
}

//! A calm field for hatching, after Hertzmann and Zorin, *Illustrating Smooth Surfaces* (2000).
//!
//! The two principal directions make a cross, and a stroke shows the form equally well along either arm. So the field
//! is drawn towards whichever arm is nearer, and does not burst where the two curvatures swap. It is drawn only where
//! the cross stands out at the scale of the drawing, and elsewhere is as smooth as it can be. Creases and borders give
//! crosses of their own, nothing is smoothed across a crease, and a flat face has one direction throughout.

use glam::{Vec2, Vec3};
use num_complex::Complex64;
use rayon::prelude::*;

use super::creases::{Creases, Flat};
use super::keys::halve;
use super::solve::{self, area, fallback, line};
use crate::geom::maths::Real;
use crate::geom::stats;
use crate::surface::Surface;

/// On a diagonal of 2: the distance over which bending is averaged, at a calm of 1.
const SMOOTHING: f64 = 0.13;
/// The first guess is averaged this many times more, so that singularities of opposite sign cancel.
const EXTRA_SMOOTHINGS: usize = 3;
/// In that guess no bend counts for more than the first of these curvatures, so that a rim does not outvote a limb. Where
/// none is as much as the second, strokes lie level.
const TIGHTEST: f64 = 5.0;
const LEVEL: f64 = 2.0;
/// Rounds of choosing the nearer arm and smoothing.
const ROUNDS: usize = 7;
/// Differences of the averaged curvatures: under the first the cross is not trusted, and over the second it is in full.
const STANDS_OUT: [f32; 2] = [0.3, 4.0];
/// Even then it has only this share of the say, against the field as it stands.
const MOST_TRUST: f64 = 0.45;
/// A crease or a border draws the field as strongly as a strip of surface this many smoothing distances wide.
const EDGE_PULL: f64 = 3.0;
/// A flat face draws it this many times as strongly as a curved one.
const FLAT_PULL: f64 = 300.0;

const ZERO: Complex64 = Complex64::new(0.0, 0.0);

/// A line at each of the surface's wedges.
pub fn lines(surface: &Surface, up: Vec3, calm: f32) -> Vec<Vec3> {
    let (count, smoothing) = (surface.faces.len(), SMOOTHING * f64::from(calm));
    let creases = Creases::of(surface);
    let flats = creases.flats(surface);
    let mut is_flat = vec![false; count];
    flats.iter().flat_map(|flat| &flat.triangles).for_each(|&face| is_flat[face] = true);
    let pull = |face: usize| area(surface, face) / smoothing.powi(2) * if is_flat[face] { FLAT_PULL } else { 1.0 };
    let edge_pull = |face: usize| {
        EDGE_PULL / smoothing * creases.edges(surface, face).map(|edge| f64::from(edge.length())).sum::<f64>()
    };
    let Some(solver) =
        solve::factorise_across(surface, |face, k| !creases.has(face, k), |face| pull(face) + edge_pull(face))
    else {
        return solve::smoothest(surface, up);
    };
    let smoothed = |target: &(dyn Fn(usize) -> Complex64 + Sync)| {
        let mut lines: Vec<Complex64> = (0..count).into_par_iter().map(target).collect();
        solver.solve(&mut lines);
        lines
    };
    let averaged = |lines: &[Complex64]| smoothed(&|face| lines[face] * (pull(face) + edge_pull(face)));

    let bending =
        averaged(&(0..count).into_par_iter().map(|face| bending(surface, &creases, face)).collect::<Vec<_>>());
    let guess = |face: usize| {
        unit(bending[face]) * bending[face].norm_sqr().sqrt().min(TIGHTEST) - fallback(surface, face, up) * LEVEL
    };
    let mut lines: Vec<Complex64> = (0..count).map(guess).collect();
    (0..EXTRA_SMOOTHINGS).for_each(|_| lines = averaged(&lines));

    let mut straight = vec![ZERO; count];
    for flat in &flats {
        let direction = direction_of_flat(surface, flat, &lines);
        flat.triangles.iter().for_each(|&face| straight[face] = line(surface, face, direction));
    }
    for _ in 0..ROUNDS {
        lines = smoothed(&|face| {
            let own = unit(lines[face]);
            if is_flat[face] {
                return straight[face] * (pull(face) + edge_pull(face));
            }
            let trust = MOST_TRUST
                * f64::from(stats::smoothstep(STANDS_OUT[0], STANDS_OUT[1], bending[face].norm_sqr().sqrt() as f32));
            let along_edges: Complex64 =
                creases.edges(surface, face).map(|edge| towards_cross(own, line(surface, face, edge))).sum();
            (own + (towards_cross(own, unit(bending[face])) - own) * trust) * pull(face)
                + along_edges * EDGE_PULL / smoothing
        });
    }
    let chosen = |face: usize| if is_flat[face] { straight[face] * FLAT_PULL } else { unit(lines[face]) };
    solve::weighted_at_wedges(surface, chosen)
}

fn unit(line: Complex64) -> Complex64 {
    line / line.norm_sqr().sqrt().max(1e-300)
}

/// The unit line `own`, turned to the nearer arm of the cross that `arm` is one of, and as long as that. Midway between
/// two arms it is not turned at all, so that no seam forms there.
fn towards_cross(own: Complex64, arm: Complex64) -> Complex64 {
    let agreement = (own * unit(arm).conj()).re;
    unit(own * (1.0 - agreement.abs()) + unit(arm) * agreement) * arm.norm_sqr().sqrt()
}

/// The line along which `face` bends most, as long as the difference of its curvatures. It is found from the angles at
/// the edges (Cohen-Steiner and Morvan 2003), which average out however rough or faceted the mesh is.
fn bending(surface: &Surface, creases: &Creases, face: usize) -> Complex64 {
    let own = &surface.faces[face];
    let at_edge = |k: usize| {
        let ((other, _), (from, to)) = (own.neighbour(k).filter(|_| !creases.has(face, k))?, own.edge(k));
        let theirs = surface.faces[other].normal;
        let angle = own.normal.cross(theirs).dot((to - from).normalize_or_zero()).arctangent(own.normal.dot(theirs));
        Some(-line(surface, face, to - from) * f64::from(angle) / (area(surface, face) + area(surface, other)))
    };
    (0..3).filter_map(at_edge).sum()
}

/// Along or across most of the rim of `flat`, whichever is nearer to `guess`; or if the rim is round, the guess itself.
fn direction_of_flat(surface: &Surface, flat: &Flat, guess: &[Complex64]) -> Vec3 {
    /// The share of the rim that must agree on a cross.
    const AGREED: f64 = 0.25;
    let first = flat.triangles[0];
    let rim = || flat.rim.iter().map(|&edge| line(surface, first, edge));
    let cross: Complex64 = rim().map(|edge| edge * unit(edge)).sum();
    let moved = |&face: &usize| line(surface, first, solve::vector(surface, face, guess[face])) * area(surface, face);
    let guess: Complex64 = flat.triangles.iter().map(moved).sum();
    let chosen = if cross.norm_sqr().sqrt() > AGREED * rim().map(|edge| edge.norm_sqr().sqrt()).sum::<f64>() {
        let unit_cross = unit(cross);
        let arm =
            halve(Vec2::new(unit_cross.re as f32, unit_cross.im as f32), Vec2::new(guess.re as f32, guess.im as f32));
        Complex64::new(arm.x.into(), arm.y.into())
    } else {
        guess
    };
    solve::vector(surface, first, chosen)
}

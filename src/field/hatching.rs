//! A calm field for hatching, after Hertzmann and Zorin, *Illustrating Smooth Surfaces* (2000).
//!
//! The two principal directions make a cross, and a stroke shows the form equally well along either arm. So the field
//! is drawn towards whichever arm is nearer, and does not burst where the two curvatures swap. It is drawn only where
//! the cross stands out at the scale of the drawing, and elsewhere is as smooth as it can be. Creases and borders give
//! crosses of their own, nothing is smoothed across a crease, and a flat face has one direction throughout.

use glam::{Vec2, Vec3};
use num_complex::Complex64;

use super::coarse::{self, Coarse, Patch, length, unit};
use super::creases::Creases;
use super::keys::halve;
use super::solve;
use crate::geom::maths::Real;
use crate::geom::stats;
use crate::surface::{Flat, Surface};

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

/// A line at each of the surface's wedges.
pub fn lines(surface: &Surface, up: Vec3, calm: f32) -> Vec<Vec3> {
    let (creases, smoothing) = (Creases::of(surface), SMOOTHING * f64::from(calm));
    let flats = surface.flats();
    let is_open = |face: usize, k: usize| !creases.has(face, k);
    let coarse =
        Coarse::of(surface, coarse::RADIUS * calm.min(1.0), is_open, |a, b| flats.number(a) == flats.number(b));
    let flat = |patch: &Patch| flats.number(patch.faces[0] as usize);
    let edges: Vec<Vec<Complex64>> = coarse.map(|_, patch| {
        let edges = patch.faces.iter().flat_map(|&face| creases.edges(surface, face as usize));
        edges.map(|edge| patch.line(edge) * EDGE_PULL / smoothing).collect()
    });
    let pull = |patch: &Patch| patch.area / smoothing.powi(2) * flat(patch).map_or(1.0, |_| FLAT_PULL);
    let pulls = coarse.map(|number, patch| pull(patch) + edges[number].iter().map(|&edge| length(edge)).sum::<f64>());
    let Some(solver) = coarse.factorise(&pulls) else { return solve::smoothest(surface, up) };
    let smoothed = |mut lines: Vec<Complex64>| {
        solver.solve(&mut lines);
        lines
    };
    let averaged = |lines: &[Complex64]| smoothed(coarse.map(|number, _| lines[number] * pulls[number]));

    let bending = averaged(&coarse.map(|_, patch| bending(surface, &creases, patch)));
    let mut lines = coarse.map(|number, patch| {
        unit(bending[number]) * length(bending[number]).min(TIGHTEST) - patch.fallback(up) * LEVEL
    });
    (0..EXTRA_SMOOTHINGS).for_each(|_| lines = averaged(&lines));

    let directions: Vec<Vec3> = flats.all.iter().map(|flat| direction_of_flat(&coarse, flat, &lines)).collect();
    let straight = coarse.map(|_, patch| flat(patch).map(|flat| patch.line(directions[flat])));
    for _ in 0..ROUNDS {
        lines = smoothed(coarse.map(|number, patch| {
            if let Some(straight) = straight[number] {
                return straight * pulls[number];
            }
            let (own, bending) = (unit(lines[number]), bending[number]);
            let trust = MOST_TRUST * f64::from(stats::smoothstep(STANDS_OUT[0], STANDS_OUT[1], length(bending) as f32));
            let along_edges: Complex64 = edges[number].iter().map(|&edge| towards_cross(own, edge)).sum();
            (own + (towards_cross(own, unit(bending)) - own) * trust) * pull(patch) + along_edges
        }));
    }
    coarse.at_wedges(&coarse.map(|number, _| straight[number].map_or(unit(lines[number]), |line| line * FLAT_PULL)))
}

/// The unit line `own`, turned to the nearer arm of the cross that `arm` is one of, and as long as that. Midway between
/// two arms it is not turned at all, so that no seam forms there.
fn towards_cross(own: Complex64, arm: Complex64) -> Complex64 {
    let agreement = (own * unit(arm).conj()).re;
    unit(own * (1.0 - agreement.abs()) + unit(arm) * agreement) * length(arm)
}

/// The line along which `patch` bends most, as long as the difference of its curvatures. It is found from the angles at
/// the edges (Cohen-Steiner and Morvan 2003), which average out however rough or faceted the mesh is.
fn bending(surface: &Surface, creases: &Creases, patch: &Patch) -> Complex64 {
    let at_edge = |(face, k): (usize, usize)| {
        let own = &surface.faces[face];
        let ((other, _), (from, to)) = (own.neighbour(k).filter(|_| !creases.has(face, k))?, own.edge(k));
        let theirs = &surface.faces[other];
        let sine = own.normal.cross(theirs.normal).dot((to - from).normalize_or_zero());
        let share = own.area() / (own.area() + theirs.area()).max(f32::MIN_POSITIVE);
        Some(-patch.line(to - from) * f64::from(sine.arctangent(own.normal.dot(theirs.normal)) * share))
    };
    let edges = patch.faces.iter().flat_map(|&face| [0, 1, 2].map(|k| (face as usize, k)));
    edges.filter_map(at_edge).sum::<Complex64>() / patch.area
}

/// Along or across most of the rim of `flat`, whichever is nearer to `guess`; or if the rim is round, the guess itself.
fn direction_of_flat(coarse: &Coarse, flat: &Flat, guess: &[Complex64]) -> Vec3 {
    /// The share of the rim that must agree on a cross.
    const AGREED: f64 = 0.25;
    let first = &coarse.patches[coarse.of_face[flat.faces[0] as usize] as usize];
    let rim = || coarse.surface.rim_of(flat).map(|edge| first.line(edge));
    let cross: Complex64 = rim().map(|edge| edge * unit(edge)).sum();
    let moved = |&face: &u32| {
        let face = face as usize;
        let patch = coarse.of_face[face] as usize;
        first.line(coarse.patches[patch].vector(guess[patch])) * f64::from(coarse.surface.faces[face].area())
    };
    let guess: Complex64 = flat.faces.iter().map(moved).sum();
    if length(cross) <= AGREED * rim().map(length).sum::<f64>() {
        return first.vector(guess);
    }
    let narrow = |line: Complex64| Vec2::new(line.re as f32, line.im as f32);
    first.vector(coarse::complex(halve(narrow(unit(cross)), narrow(unit(guess)))))
}

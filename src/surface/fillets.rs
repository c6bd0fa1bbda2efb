//! Edges that have been rounded, and that the eye still takes for edges.
//!
//! A fillet is a band of parallel folds between two faces that are flat across it. If it is narrow, its middle fold stands for
//! it. If it is wide, the folds where it begins and ends do: its tangent edges.

use glam::Vec3;
use rayon::prelude::*;

use super::face::Face;
use super::smooth::{USUAL_CREASE, Wedges};
use crate::geom::maths::{self, Real};
use crate::geom::sets::Sets;

/// On a diagonal of 2: the widest that a narrow fillet is, and the shortest.
const WIDEST: f32 = 0.12;
const SHORTEST: f32 = 0.12;
/// In degrees: faces that fold less are in one plane.
const PLANAR: f32 = 0.5;
/// The cosine of the angle within which folds are parallel.
const PARALLEL: f32 = 0.98;
/// A face that is this many times as wide as a facet of the band is not one of them.
const FLAT: f32 = 2.5;
/// The most faces that are crossed to either side.
const MOST_STEPS: usize = 64;

/// The edges that stand for the fillets of a surface. Each is a face, and its number for the edge.
#[derive(Clone)]
pub struct Roundings {
    pub fillets: Vec<Fillet>,
    pub tangents: Vec<(usize, usize)>,
    /// Folds that are too gentle to be creases, but are far sharper than any beside them.
    pub ridges: Vec<(usize, usize)>,
}

/// One edge along the middle of a narrow fillet.
#[derive(Clone)]
pub struct Fillet {
    /// A face, and its number for the edge.
    pub edge: (usize, usize),
    /// The flat faces on either side.
    pub flats: [usize; 2],
}

/// The part of a band that lies to one side of a fold.
struct Side {
    /// In degrees.
    turn: f32,
    flat: usize,
}

impl Roundings {
    /// Only the parts that `were_built` have tangent edges and ridges.
    pub fn of(faces: &[Face], triangles: &[[u32; 3]], wedges: &Wedges, were_built: &[bool]) -> Self {
        let edges = || (0..3 * faces.len()).into_par_iter().map(|corner| (corner / 3, corner % 3));
        let fillets = edges().filter_map(|edge| middle(faces, wedges, edge)).collect();
        let built_edges = || edges().filter(|&(face, _)| were_built[faces[face].part as usize]);
        let tangents = built_edges().filter(|&edge| is_tangent(faces, wedges, edge)).collect();
        let ridges = built_edges().filter(|&edge| is_ridge(faces, wedges, edge)).collect();
        Self {
            fillets: in_long_lines(fillets, (faces, triangles), |fillet: &Fillet| fillet.edge),
            tangents: in_long_lines(tangents, (faces, triangles), |&edge| edge),
            ridges: in_long_lines(ridges, (faces, triangles), |&edge| edge),
        }
    }
}

/// Those of `found` whose edges join up into lines that are not mere roughness.
fn in_long_lines<T>(
    mut found: Vec<T>,
    (faces, triangles): (&[Face], &[[u32; 3]]),
    edge: impl Fn(&T) -> (usize, usize),
) -> Vec<T> {
    let ends = |(face, k): (usize, usize)| [k, (k + 1) % 3].map(|k| triangles[face][k] as usize);
    let count = found.iter().map(&edge).flat_map(ends).max().map_or(0, |last| last + 1);
    let (mut lines, mut lengths) = (Sets::new(count), vec![0.0; count]);
    found.iter().map(&edge).map(ends).for_each(|[from, to]| _ = lines.join(from, to));
    for (face, k) in found.iter().map(&edge) {
        let (from, to) = faces[face].edge(k);
        lengths[lines.find(ends((face, k))[0])] += from.distance(to);
    }
    found.retain(|own| lengths[lines.find(ends(edge(own))[0])] > SHORTEST);
    found
}

fn is_ridge(faces: &[Face], wedges: &Wedges, edge @ (face, k): (usize, usize)) -> bool {
    /// In degrees: the gentlest ridge. It folds this many times as much as the next fold on either side.
    const GENTLEST: f32 = 11.0;
    const CONTRAST: f32 = 2.5;
    let Some(across) = faces[face].neighbour(k).filter(|&(other, _)| other > face && !wedges.is_sharp[face][k]) else {
        return false;
    };
    let own = maths::angle_between(faces[face].normal, faces[across.0].normal).to_degrees();
    if own <= GENTLEST || wedges.gentlest_crease > USUAL_CREASE {
        return false;
    }
    // How far it is to the next fold on one side, and whether that is gentle.
    let next_fold = |side: (usize, usize)| {
        let mut strips = Strips::from(faces, wedges, side);
        let run = strips.next().map_or(0.0, |strip| strip.run);
        let beyond = strips.ahead.map_or(side.0, |(other, _)| other);
        (run, CONTRAST * maths::angle_between(faces[side.0].normal, faces[beyond].normal).to_degrees() < own)
    };
    let ((near, is_gentle), (far, is_far_gentle)) = (next_fold(edge), next_fold(across));
    // The fold at the other end of a bore is too far off to count against that of its chamfer.
    (is_gentle || near > CONTRAST * far) && (is_far_gentle || far > CONTRAST * near)
}

/// Whether a wide fillet begins across an edge of `face`, which is flat across that edge.
fn is_tangent(faces: &[Face], wedges: &Wedges, edge @ (face, k): (usize, usize)) -> bool {
    /// In degrees: a wide fillet turns by at least the first in all, and by no more than the second at its first fold.
    const TURNS: [f32; 2] = [25.0, 20.0];
    /// In radians: the most that the flat side may turn.
    const TRUE: f32 = 0.003;
    let Some(across) = faces[face].neighbour(k).filter(|_| !wedges.is_sharp[face][k]) else { return false };
    let (from, to) = faces[face].edge(k);
    let own = fold(&faces[face], &faces[across.0], (to - from).normalize());
    let facet = 2.0 * faces[across.0].area() / from.distance(to);
    // Where a curve changes its hand, its folds are slight, but they add up.
    let is_flat = |strip: &Strip| faces[strip.face].normal.distance(faces[face].normal) < TRUE;
    let flat_run = || Strips::from(faces, wedges, edge).next().filter(is_flat).map_or(0.0, |strip| strip.run);
    if !(PLANAR..TURNS[1]).contains(&own.abs()) || flat_run() < (FLAT * facet).max(WIDEST / 2.0) {
        return false;
    }
    let (mut turn, mut width, mut widest, mut count) = (own.abs(), 0.0, 0.0_f32, 0);
    for strip in Strips::from(faces, wedges, across) {
        if count > 0 && strip.run > FLAT * widest {
            break;
        }
        (width, widest, count) = (width + strip.run, widest.max(strip.run), count + 1);
        match strip.fold.map(|fold| fold * own.signum()) {
            Some(fold) if fold > 0.0 => turn += fold,
            _ => break,
        }
    }
    count > 1 && turn > TURNS[0] && width > WIDEST && flat_run() > FLAT * widest
}

/// A plane that is crossed, square to an edge.
struct Strip {
    run: f32,
    /// The last of its faces.
    face: usize,
    /// In degrees: by how much the surface folds after it. It is `None` at a crease, or if the fold is askew.
    fold: Option<f32>,
}

/// The strips that follow an edge, in turn.
struct Strips<'a> {
    faces: &'a [Face],
    wedges: &'a Wedges,
    axis: Vec3,
    at: Vec3,
    /// The face that is entered next, and by which edge.
    ahead: Option<(usize, usize)>,
    steps: usize,
}

impl<'a> Strips<'a> {
    /// Into `face`, from the middle of its edge `k`.
    fn from(faces: &'a [Face], wedges: &'a Wedges, edge @ (face, k): (usize, usize)) -> Self {
        let (from, to) = faces[face].edge(k);
        Self { faces, wedges, axis: (to - from).normalize(), at: from.midpoint(to), ahead: Some(edge), steps: 0 }
    }
}

impl Iterator for Strips<'_> {
    type Item = Strip;

    fn next(&mut self) -> Option<Strip> {
        let (faces, axis, mut run) = (self.faces, self.axis, 0.0);
        loop {
            let (face, k) = self.ahead.take()?;
            let heights = |j: usize| <[Vec3; 2]>::from(faces[face].edge(j)).map(|end| (end - self.at).dot(axis));
            let exit = [(k + 1) % 3, (k + 2) % 3].into_iter().find(|&j| (heights(j)[0] > 0.0) != (heights(j)[1] > 0.0));
            let Some(k) = exit else { return Some(Strip { run, face, fold: None }) };
            let ((a, b), [low, high]) = (faces[face].edge(k), heights(k));
            let next = a.lerp(b, low / (low - high));
            (run, self.at, self.steps) = (run + self.at.distance(next), next, self.steps + 1);
            self.ahead = faces[face].neighbour(k).filter(|_| !self.wedges.is_sharp[face][k] && self.steps < MOST_STEPS);
            let Some((other, _)) = self.ahead else { return Some(Strip { run, face, fold: None }) };
            let folded = fold(&faces[face], &faces[other], -axis);
            if folded.abs() > PLANAR {
                let is_parallel = (b - a).normalize().dot(axis).abs() > PARALLEL;
                return Some(Strip { run, face, fold: is_parallel.then_some(folded) });
            }
        }
    }
}

/// In degrees: how far the surface turns about `axis` from one face to the next.
fn fold(from: &Face, to: &Face, axis: Vec3) -> f32 {
    from.normal.cross(to.normal).dot(axis).arctangent(from.normal.dot(to.normal)).to_degrees()
}

fn middle(faces: &[Face], wedges: &Wedges, edge @ (face, k): (usize, usize)) -> Option<Fillet> {
    /// Of two folds that are as near the middle, the one that faces more this way is taken. It is square to nothing.
    const FAVOURED: Vec3 = Vec3::new(0.37, 0.78, 0.5);
    let across = faces[face].neighbour(k).filter(|&(other, _)| other > face && !wedges.is_sharp[face][k])?;
    let (from, to) = faces[face].edge(k);
    let own = Some(fold(&faces[face], &faces[across.0], (to - from).normalize())).filter(|own| own.abs() > PLANAR)?;
    let facet = 2.0 * faces[face].area().min(faces[across.0].area()) / from.distance(to);
    if facet > WIDEST / 2.0 {
        return None;
    }
    let first = side(faces, wedges, edge, (own, facet))?;
    let second = side(faces, wedges, across, (own, facet))?;
    let favour = (faces[first.flat].normal - faces[second.flat].normal).dot(FAVOURED).signum() * own.abs() / 4.0;
    let is_middle = (first.turn - second.turn + favour).abs() < own.abs();
    let is_edge = first.turn + own.abs() + second.turn > wedges.gentlest_crease;
    (is_middle && is_edge).then_some(Fillet { edge, flats: [first.flat, second.flat] })
}

/// Goes into `face`, square to its edge `k`, until the band ends in a flat. That edge folds by `own`, beside a `facet` so wide.
fn side(faces: &[Face], wedges: &Wedges, edge: (usize, usize), (own, mut facet): (f32, f32)) -> Option<Side> {
    let (mut turn, mut width) = (0.0, 0.0);
    for strip in Strips::from(faces, wedges, edge) {
        if strip.run > (FLAT * facet).max(2.0 * width) {
            return Some(Side { turn, flat: strip.face });
        }
        let folded = strip.fold? * own.signum();
        (turn, width, facet) = (turn + folded, width + strip.run, facet.max(strip.run));
        if folded < 0.0 || width > WIDEST / 2.0 {
            return None;
        }
    }
    None
}

//! Edges that have been rounded a little, and that the eye still takes for edges.
//!
//! A fillet is a narrow band of parallel folds between two faces that are flat across it. Its middle fold stands for it.

use glam::Vec3;
use rayon::prelude::*;

use super::face::Face;
use super::smooth::Wedges;
use crate::geom::maths::Real;
use crate::geom::sets::Sets;

/// On a diagonal of 2: the widest that a fillet is, and the shortest.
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

/// One edge along the middle of a fillet.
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

pub fn find(faces: &[Face], triangles: &[[u32; 3]], wedges: &Wedges) -> Vec<Fillet> {
    let middle = |corner: usize| middle(faces, wedges, (corner / 3, corner % 3));
    let mut found: Vec<Fillet> = (0..3 * faces.len()).into_par_iter().filter_map(middle).collect();
    let ends = |&Fillet { edge: (face, k), .. }: &Fillet| [k, (k + 1) % 3].map(|k| triangles[face][k] as usize);
    let count = found.iter().flat_map(ends).max().map_or(0, |last| last + 1);
    let (mut lines, mut lengths) = (Sets::new(count), vec![0.0; count]);
    found.iter().map(ends).for_each(|[from, to]| _ = lines.join(from, to));
    for fillet in &found {
        let (from, to) = faces[fillet.edge.0].edge(fillet.edge.1);
        lengths[lines.find(ends(fillet)[0])] += from.distance(to);
    }
    found.retain(|fillet| lengths[lines.find(ends(fillet)[0])] > SHORTEST);
    found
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
fn side(
    faces: &[Face],
    wedges: &Wedges,
    (mut face, mut k): (usize, usize),
    (own, mut facet): (f32, f32),
) -> Option<Side> {
    let (from, to) = faces[face].edge(k);
    let (start, axis) = (from.midpoint(to), (to - from).normalize());
    let (mut at, mut turn, mut width, mut run) = (start, 0.0, 0.0, 0.0);
    for _ in 0..MOST_STEPS {
        let heights = |j: usize| <[Vec3; 2]>::from(faces[face].edge(j)).map(|end| (end - start).dot(axis));
        k = [(k + 1) % 3, (k + 2) % 3].into_iter().find(|&j| (heights(j)[0] > 0.0) != (heights(j)[1] > 0.0))?;
        let ((a, b), [low, high]) = (faces[face].edge(k), heights(k));
        let next = a.lerp(b, low / (low - high));
        (at, run) = (next, run + at.distance(next));
        if run > (FLAT * facet).max(2.0 * width) {
            return Some(Side { turn, flat: face });
        }
        let (other, j) = faces[face].neighbour(k).filter(|_| !wedges.is_sharp[face][k])?;
        let folded = fold(&faces[face], &faces[other], -axis) * own.signum();
        if folded.abs() > PLANAR {
            (turn, width, facet, run) = (turn + folded, width + run, facet.max(run), 0.0);
            if folded < 0.0 || width > WIDEST / 2.0 || (b - a).normalize().dot(axis).abs() < PARALLEL {
                return None;
            }
        }
        (face, k) = (other, j);
    }
    None
}

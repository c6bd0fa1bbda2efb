//! Finds each triangle's neighbours, and winds every part the same way: outwards, unless it is the wall of a cavity.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::draft::Draft;
use super::enclosure;
use super::face::NONE;
use crate::geom::bvh::{Bounds, Bvh};
use crate::geom::maths::Real;

/// An edge's two vertices, lower first, packed together; and three times its face plus its number there.
pub type Corner = (u64, u32);

/// More faces than this on one edge are paired in the order given, to bound the search.
const MOST_FINS: usize = 16;

pub struct Links {
    pub across: Vec<[u32; 3]>,
    pub parts: Vec<u32>,

    pub flipped: usize,
    /// For each part, whether it is the wall of a hollow within another.
    pub cavities: Vec<bool>,
}

pub fn sorted_edges(drafts: &[Draft]) -> Vec<Corner> {
    let corner = |corner: usize| {
        let (a, b) = drafts[corner / 3].edge(corner % 3);
        (u64::from(a.min(b)) << 32 | u64::from(a.max(b)), corner as u32)
    };
    let mut edges: Vec<Corner> = (0..3 * drafts.len()).into_par_iter().map(corner).collect();
    edges.par_sort_unstable();
    edges
}

/// The corners whose edge no other face has.
pub fn borders(edges: &[Corner]) -> Vec<usize> {
    edges.chunk_by(|a, b| a.0 == b.0).filter(|faces| faces.len() == 1).map(|faces| faces[0].1 as usize).collect()
}

/// Links the faces, reversing those that are wound against their part.
pub fn connect(drafts: &mut [Draft], positions: &[Vec3], edges: &[Corner]) -> Links {
    let partners = pair(drafts, positions, edges);
    let agree = |a: usize, b: usize| drafts[a / 3].edge(a % 3) != drafts[b / 3].edge(b % 3);
    let (mut parts, mut flip, mut shells) = (vec![NONE; drafts.len()], vec![false; drafts.len()], Vec::new());
    for first in 0..drafts.len() {
        if parts[first] != NONE {
            continue;
        }
        let (mut members, mut next) = (vec![first], 0);
        parts[first] = shells.len() as u32;
        while let Some(&face) = members.get(next) {
            for corner in (3 * face..3 * face + 3).filter(|&corner| partners[corner] != NONE) {
                let other = partners[corner] as usize;
                if parts[other / 3] == NONE {
                    (parts[other / 3], flip[other / 3]) = (shells.len() as u32, flip[face] == agree(corner, other));
                    members.push(other / 3);
                }
            }
            next += 1;
        }
        if inside_out(&members, drafts, positions, &flip) {
            members.iter().for_each(|&face| flip[face] = !flip[face]);
        }
        shells.push(Shell {
            is_closed: members.iter().all(|&face| !partners[3 * face..3 * face + 3].contains(&NONE)),
            was_inward: 2 * members.iter().filter(|&&face| flip[face]).count() > members.len(),
            members,
        });
    }
    let cavities = cavities(&shells, drafts, positions, &parts);
    flip.iter_mut().zip(&parts).for_each(|(flip, &part)| *flip ^= cavities[part as usize]);
    // Swapping a face's last two corners makes its edge k its edge 2 - k.
    let renumber = |corner: usize| if flip[corner / 3] { corner / 3 * 3 + 2 - corner % 3 } else { corner };
    let mut across = vec![[NONE; 3]; drafts.len()];
    for (corner, &other) in partners.iter().enumerate().filter(|(_, other)| **other != NONE) {
        // Where a one-sided surface closes on itself no winding agrees, and the edge stays a border.
        if agree(corner, other as usize) == (flip[corner / 3] == flip[other as usize / 3]) {
            across[corner / 3][renumber(corner) % 3] = renumber(other as usize) as u32;
        }
    }
    for (draft, _) in drafts.iter_mut().zip(&flip).filter(|(_, flip)| **flip) {
        draft.vertices.swap(1, 2);
        draft.uvs.swap(1, 2);
        draft.smoothing.swap(1, 2);
    }
    Links { across, parts, cavities, flipped: flip.iter().filter(|&&flip| flip).count() }
}

/// A part, as its file had it.
struct Shell {
    members: Vec<usize>,
    is_closed: bool,
    was_inward: bool,
}

/// Which of `shells` were wound inwards, wholly within one that was wound outwards, as the wall of a hollow should be.
fn cavities(shells: &[Shell], drafts: &[Draft], positions: &[Vec3], parts: &[u32]) -> Vec<bool> {
    /// So many of a shell's faces are tried.
    const TRIALS: usize = 32;
    let has = |inward: bool| shells.iter().any(|shell| shell.is_closed && shell.was_inward == inward);
    if !has(true) || !has(false) {
        return vec![false; shells.len()];
    }
    let corners = |face: usize| drafts[face].vertices.map(|vertex| positions[vertex as usize]);
    let index = Bvh::of_many(drafts.len(), |face| Bounds::around(corners(face)));
    let is_cavity = |(own, shell): (usize, &Shell)| {
        let other = |face: usize| {
            let part = parts[face];
            (part as usize != own && shells[part as usize].is_closed).then(|| (corners(face), part))
        };
        // Solids and hollows alternate from the outside in, so within a solid there is one more of the first.
        let is_in_solid = |&face: &usize| {
            let round = enclosure::enclosing(corners(face).iter().sum::<Vec3>() / 3.0, &index, other);
            2 * round.iter().filter(|&&part| shells[part as usize].was_inward).count() < round.len()
        };
        let mut trials = shell.members.iter().step_by(shell.members.len().div_ceil(TRIALS));
        shell.is_closed && shell.was_inward && trials.all(is_in_solid)
    };
    shells.par_iter().enumerate().map(is_cavity).collect()
}

/// The corner across each corner. Where more than two faces meet, those of one solid are joined, or else the flattest pairs.
fn pair(drafts: &[Draft], positions: &[Vec3], edges: &[Corner]) -> Vec<u32> {
    let mut partners = vec![NONE; edges.len()];
    let flatness = |a: u32, b: u32| {
        let [a, b] = [a, b].map(|corner| (&drafts[corner as usize / 3], corner as usize % 3));
        let facing = a.0.cross(positions).normalize().dot(b.0.cross(positions).normalize());
        // Faces that the file winds alike are the likelier pair.
        if a.0.edge(a.1) == b.0.edge(b.1) { -facing - 0.5 } else { facing }
    };
    for fins in edges.chunk_by(|a, b| a.0 == b.0).flat_map(|fins| fins.chunks(MOST_FINS)) {
        if let &[(_, a), (_, b)] = fins {
            (partners[a as usize], partners[b as usize]) = (b, a);
            continue;
        }
        let flattest = || {
            let mut pairs: Vec<(u32, u32)> =
                (0..fins.len()).flat_map(|i| (0..i).map(move |j| (fins[i].1, fins[j].1))).collect();
            pairs.sort_by(|x, y| flatness(y.0, y.1).total_cmp(&flatness(x.0, x.1)));
            pairs
        };
        for (a, b) in wedges(drafts, positions, fins).unwrap_or_else(flattest) {
            if partners[a as usize] == NONE && partners[b as usize] == NONE {
                (partners[a as usize], partners[b as usize]) = (b, a);
            }
        }
    }
    partners
}

/// The pairs of `fins` that have a solid between them, if solid and air alternate round their edge.
fn wedges(drafts: &[Draft], positions: &[Vec3], fins: &[Corner]) -> Option<Vec<(u32, u32)>> {
    /// In radians: each face is turned so far into its own solid, which parts two that lie on each other.
    const INWARDS: f32 = 1e-3;
    if fins.len() % 2 == 1 {
        return None;
    }
    let (low, high) = ((fins[0].0 >> 32) as u32, fins[0].0 as u32);
    let (start, end) = (positions[low as usize], positions[high as usize]);
    let axis = (end - start).try_normalize()?;
    let x = axis.any_orthonormal_vector();
    // A face that runs along the axis has its solid at lesser angles, and so closes it.
    let placed = |&(_, corner): &Corner| {
        let (draft, k) = (&drafts[corner as usize / 3], corner as usize % 3);
        let (closes, apex) = (draft.edge(k).0 == low, positions[draft.vertices[(k + 2) % 3] as usize] - start);
        let angle = apex.dot(axis.cross(x)).arctangent(apex.dot(x)) + if closes { -INWARDS } else { INWARDS };
        (angle.rem_euclid(std::f32::consts::TAU), closes, corner)
    };
    let mut round: Vec<(f32, bool, u32)> = fins.iter().map(placed).collect();
    round.sort_by(|a, b| a.0.total_cmp(&b.0));
    let first = usize::from(round[0].1);
    round.rotate_left(first);
    round
        .as_chunks()
        .0
        .iter()
        .map(|[opening, closing]| (!opening.1 && closing.1).then_some((opening.2, closing.2)))
        .collect()
}

/// Whether a part, wound by `flip`, faces inwards. One that encloses little keeps the winding that most of it had.
fn inside_out(members: &[usize], drafts: &[Draft], positions: &[Vec3], flip: &[bool]) -> bool {
    let corner = |face: usize| positions[drafts[face].vertices[0] as usize].as_dvec3();
    let (mut area, mut kept, mut volume, mut centre, mut opening) = (0.0, 0.0, 0.0, DVec3::ZERO, DVec3::ZERO);
    for &face in members {
        let cross = drafts[face].cross(positions) * if flip[face] { -0.5 } else { 0.5 };
        area += cross.length();
        kept += if flip[face] { 0.0 } else { cross.length() };
        volume += cross.dot(corner(face)) / 3.0;
        centre += corner(face) * cross.length();
        opening += cross;
    }
    let volume = volume - opening.dot(centre / area) / 3.0;
    // A shell whose openings are under a third of its area has an inside; a terrain or a panel does not.
    if opening.length() < area / 3.0 && volume.abs() > 1e-6 * area.power(1.5) {
        volume < 0.0
    } else {
        kept < area / 2.0
    }
}

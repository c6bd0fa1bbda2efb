//! The ring of neighbours round each cell, each matched to a side of the sample's cell.
//!
//! Most cells have as many neighbours as that has sides. One with more uses a side twice, and one with fewer leaves one
//! out. Where a border cuts a ring, it is made up with sides that have no neighbour.

use std::f32::consts::TAU;

use glam::Vec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::partition::Partition;
use crate::geom::maths::{self, Planar};
use crate::geom::sets::Sets;

/// An edge of the fine mesh that leaves a cell: the vertex that it starts from, and its number.
pub type Exit = (u32, usize);

/// One side of one cell. Side `k` of all has the ends `2 * k` and `2 * k + 1`.
pub struct Side {
    pub cell: u32,
    /// Along it, in turn. There are none if it lies beyond a border.
    pub exits: Vec<Exit>,
    /// The side of the sample's cell that it is, counted on round the ring.
    pub label: i32,
    /// Where it starts and ends on the outline of that, whose corner `k` is at `k`.
    pub span: [f32; 2],
    /// The same side of the neighbour, which runs the other way.
    pub twin: Option<usize>,
    /// Whether its cell has just the sides that it should.
    pub is_regular: bool,
}

pub struct Rings {
    pub sides: Vec<Side>,
    /// For each cell, the sides of its longest ring. One that goes right round a limb has two.
    pub of_cell: Vec<std::ops::Range<usize>>,
    /// The ends that meet at each junction.
    pub junctions: Vec<Vec<usize>>,
}

/// The stretch of a cell's rim that it shares with one neighbour.
struct Stretch {
    exits: Vec<Exit>,
    /// To the neighbour, in regular coordinates.
    offset: Vec2,
    /// Whether a border comes between it and the next.
    is_last: bool,
}

impl Rings {
    pub fn of(partition: &Partition, count: usize) -> Self {
        let mut has_ground = vec![false; partition.centres.len()];
        partition
            .claims
            .iter()
            .filter(|claim| claim.is_held())
            .for_each(|claim| has_ground[claim.owner as usize] = true);
        let rings_of = |(cell, exits): (usize, Vec<Exit>)| {
            let mut rings = stretches(partition, cell as u32, &exits);
            rings.extend((rings.is_empty() && has_ground[cell]).then(Vec::new));
            rings.into_iter().map(|ring| labelled(partition, cell as u32, ring, count)).collect::<Vec<_>>()
        };
        let cells: Vec<_> = partition.exits().into_par_iter().enumerate().map(rings_of).collect();

        let (mut sides, mut of_cell, mut joints) = (Vec::new(), Vec::new(), Vec::new());
        let (mut shrunk, mut by_exit) = (Vec::new(), FxHashMap::default());
        for rings in cells {
            let mut longest = 0..0;
            for (ring, points) in rings {
                let range = sides.len()..sides.len() + ring.len();
                joints.extend(
                    range.clone().map(|k| (2 * k + 1, 2 * if k + 1 == range.end { range.start } else { k + 1 })),
                );
                shrunk.extend(points.into_iter().map(|(before, exits)| (range.start + before, exits)));
                longest = if range.len() > longest.len() { range } else { longest };
                sides.extend(ring);
            }
            of_cell.push(longest);
        }
        let mut ends = Sets::new(2 * sides.len());
        for (a, b) in joints {
            ends.join(a, b);
        }
        let key = |exits: &[Exit]| {
            let ends = |&(vertex, edge): &Exit| (vertex, partition.mesh.edges[edge].to);
            exits.iter().map(ends).map(|(a, b)| (a.min(b), a.max(b))).min()
        };
        for number in 0..sides.len() {
            if let Some(twin) = key(&sides[number].exits).and_then(|key| by_exit.insert(key, number)) {
                (sides[number].twin, sides[twin].twin) = (Some(twin), Some(number));
                ends.join(2 * number, 2 * twin + 1);
                ends.join(2 * number + 1, 2 * twin);
            }
        }
        // Where two cells touch only at a corner, the junctions at either end of that are one.
        for (before, exits) in shrunk {
            if let Some(other) = key(&exits).and_then(|key| by_exit.insert(key, before)) {
                ends.join(2 * before + 1, 2 * other + 1);
            }
        }
        Self { sides, of_cell, junctions: ends.members() }
    }
}

/// The rim of `cell` as rings of stretches, in turn from x towards y. All that borders cut make one ring.
fn stretches(partition: &Partition, cell: u32, exits: &[Exit]) -> Vec<Vec<Stretch>> {
    let mesh = partition.mesh;
    let owner = |edge: usize| partition.claims[mesh.edges[edge].to as usize].owner;
    let after = |&(vertex, edge): &Exit| {
        let beside = mesh.next(vertex, edge)?;
        let next = if owner(beside) == cell { mesh.find(mesh.edges[beside].to, mesh.edges[edge].to)? } else { beside };
        exits.binary_search_by_key(&next, |exit| exit.1).ok()
    };
    let next: Vec<Option<usize>> = exits.iter().map(after).collect();
    let (mut follows, mut is_used) = (vec![false; exits.len()], vec![false; exits.len()]);
    next.iter().flatten().for_each(|&next| follows[next] = true);

    let (mut rings, mut cut) = (Vec::new(), Vec::new());
    for first in (0..exits.len()).filter(|&k| !follows[k]).chain(0..exits.len()) {
        let onward = std::iter::successors(Some(first), |&k| next[k]);
        let mut chain: Vec<Exit> =
            onward.take_while(|&k| !std::mem::replace(&mut is_used[k], true)).map(|k| exits[k]).collect();
        if follows[first] {
            let change = chain.iter().position(|exit| owner(exit.1) != owner(chain[0].1)).unwrap_or(0);
            chain.rotate_left(change);
        }
        let stretch = |exits: &[Exit]| {
            let (vertex, edge) = exits[exits.len() / 2];
            Stretch {
                exits: exits.to_vec(),
                offset: partition.regular(cell, partition.across(vertex, edge).pose.offset),
                is_last: false,
            }
        };
        let mut run: Vec<Stretch> = chain.chunk_by(|a, b| owner(a.1) == owner(b.1)).map(stretch).collect();
        let Some(last) = run.last_mut() else { continue };
        last.is_last = !follows[first];
        if follows[first] { rings.push(run) } else { cut.push(run) }
    }
    cut.sort_by(|a, b| a[0].offset.angle().total_cmp(&b[0].offset.angle()));
    rings.extend((!cut.is_empty()).then(|| cut.into_iter().flatten().collect()));
    rings
}

/// Whether the cells on either side of `stretch` meet only at a corner, as diagonal ones do in a lattice of four sides.
fn is_diagonal(partition: &Partition, stretch: &Stretch) -> bool {
    /// A neighbour is diagonal if it lies farther than this along both axes.
    const ASIDE: f32 = 0.6;
    // Both cells must decide alike, so they ask about the same edge and take the mean of their two views.
    let ends =
        |&(vertex, edge): &Exit| (vertex.min(partition.mesh.edges[edge].to), vertex.max(partition.mesh.edges[edge].to));
    let aside = |from: u32, to: u32| {
        let pose = partition.across(from, partition.mesh.find(from, to)?).pose;
        Some(partition.regular(partition.claims[from as usize].owner, pose.offset).abs().min_element())
    };
    stretch.exits.iter().map(ends).min().and_then(|(a, b)| Some(aside(a, b)?.midpoint(aside(b, a)?))) > Some(ASIDE)
}

/// The sides of one ring; and its stretches that are only corners, each with the side before it.
fn labelled(
    partition: &Partition,
    cell: u32,
    ring: Vec<Stretch>,
    count: usize,
) -> (Vec<Side>, Vec<(usize, Vec<Exit>)>) {
    let (mut kept, mut corners) = (Vec::<Stretch>::new(), Vec::new());
    for stretch in ring {
        if count == 4 && is_diagonal(partition, &stretch) {
            kept.last_mut().into_iter().for_each(|before| before.is_last |= stretch.is_last);
            corners.push((stretch.exits, stretch.offset));
        } else {
            kept.push(stretch);
        }
    }
    let (labels, is_regular) = (labels(&kept, count), kept.len() == count);
    let side = |exits: Vec<Exit>, label: i32| Side { cell, exits, label, span: [0.0; 2], twin: None, is_regular };
    let mut sides = Vec::new();
    sides.extend((0..count as i32).filter(|_| kept.is_empty()).map(|label| side(Vec::new(), label)));
    for (k, stretch) in kept.into_iter().enumerate() {
        let next = labels.get(k + 1).copied().unwrap_or(labels[0] + count as i32);

        sides.push(side(stretch.exits, labels[k]));
        sides.extend((labels[k] + 1..next).filter(|_| stretch.is_last).map(|label| side(Vec::new(), label)));
    }
    let all: Vec<i32> = sides.iter().map(|side| side.label).collect();
    let label = |k: isize| {
        all[k.rem_euclid(all.len() as isize) as usize] + k.div_euclid(all.len() as isize) as i32 * count as i32
    };
    for (k, side) in (0..).zip(&mut sides) {
        side.span = [k, k + 1].map(|k| (label(k - 1) + label(k) + 1) as f32 / 2.0);
    }
    let before = |(exits, offset): (Vec<Exit>, Vec2)| {
        let towards = |side: &Side| maths::direction((side.span[1] - 0.5) * TAU / count as f32).dot(offset);
        Some((crate::geom::stats::least(0..sides.len(), |&k| -towards(&sides[k]))?, exits))
    };
    let corners = corners.into_iter().filter_map(before).collect();
    (sides, corners)
}

/// For each stretch of a ring, the side of the sample's cell whose direction is nearest. They never go backwards.
fn labels(ring: &[Stretch], count: usize) -> Vec<i32> {
    /// In radians: a step back of less than this is none, and not nearly a full turn on.
    const BACK: f32 = 0.6;
    let step = |k: usize| {
        ((ring[k].offset.angle_up_to(ring[(k + 1) % ring.len()].offset) + BACK).rem_euclid(TAU) - BACK).max(0.0)
    };
    let is_whole = ring.iter().all(|stretch| !stretch.is_last);
    let even = |k: usize| {
        if is_whole && ring.len() == count {
            1.0
        } else if step(k).is_finite() {
            step(k) + 1e-3
        } else {
            1.0
        }
    };
    let total: f32 = (0..ring.len()).map(even).sum();
    let angles: Vec<f32> =
        (0..ring.len()).scan(0.0, |done, k| Some(std::mem::replace(done, *done + even(k) / total * TAU))).collect();
    let lead: Vec2 =
        ring.iter().zip(&angles).map(|(stretch, angle)| maths::direction(-angle).rotate(stretch.offset)).sum();
    angles.into_iter().map(|angle| ((angle + lead.angle()) / TAU * count as f32).round() as i32).collect()
}

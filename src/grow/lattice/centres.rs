//! The centres of the cells: the points of the lattice, evened out round its dislocations.
//!
//! Lengths are in regular coordinates, in which neighbours are one apart.

use std::f32::consts::TAU;

use glam::{Mat2, Vec2};
use rayon::prelude::*;

use super::fine_mesh::FineMesh;
use super::frames::Frames;
use super::grain::Grain;
use super::partition::{Centre, Neighbour, Partition};
use super::phases::Phases;
use super::warp::Warp;
use crate::error::Result;
use crate::geom::maths::{self, Real};
use crate::geom::random::Random;
use crate::geom::site::{self, Pose};
use crate::geom::{polygon, stats};
use crate::grow::task::Task;
use crate::observer::checkpoint;
use crate::pattern::Cell;

/// In sides of a square as large as a cell: no point is farther than this from a node of the fields.
const NODE_RADIUS: f32 = 0.55;
/// No two centres are nearer than this.
const NEAREST: f32 = 0.6;
/// The ground is shared out again this often, with this many steps of Lloyd's relaxation between.
const ROUNDS: usize = 3;
const STEPS: usize = 4;
/// As shares of the usual area: a larger cell is split, and a smaller one given up.
const AREAS: [f32; 2] = [0.55, 1.5];

/// The ground of each cell.
pub fn partition<'a>(mesh: &'a FineMesh, cell: &Cell, grain: Grain, task: Task) -> Result<Partition<'a>> {
    let nodes = nodes(mesh, cell, grain.step() * NODE_RADIUS, task.options.seed);
    checkpoint(task.observer, "growing", 0.1)?;
    let frames = Frames::of(&nodes, task.ground, cell, calm(cell, task) / grain.step(), grain);
    let phases = Phases::of(&frames, cell.to_regular(), cell.sides.len(), grain, task.observer)?;
    let mut partition = Partition::of(mesh, cell.to_regular(), lattice_points(&nodes, &frames, &phases, cell));
    for round in 0..ROUNDS {
        checkpoint(task.observer, "growing", 0.6 + 0.3 * round as f32 / ROUNDS as f32)?;
        let Some(centres) = relaxed(&partition, cell.sides.len(), grain.slack(), round + 1 < ROUNDS) else { break };
        partition = Partition::of(mesh, partition.metric, centres);
    }
    Ok(partition)
}

/// In distances between nodes: how far the field is smoothed.
fn calm(cell: &Cell, task: Task) -> f32 {
    /// A page's field is followed closely. On a model, whose diagonal is 2, the lattice passes over bumps of this size.
    const LEAST: f32 = 2.5;
    const BUMPS: f32 = 0.14;
    let apart = 1.25 * NODE_RADIUS * cell.area().sqrt() * task.measure.usual_scale;
    if task.ground.fields.surface.is_some() { (BUMPS / apart).max(LEAST) } else { LEAST }
}

/// An even scatter of vertices, by dart throwing. No point is farther than `radius` from one.
fn nodes<'a>(mesh: &'a FineMesh, cell: &Cell, radius: f32, seed: u64) -> Partition<'a> {
    let mut nodes = Partition::new(mesh, Mat2::IDENTITY / cell.area().sqrt());
    for vertex in Random::keyed(seed, 0x1a77).order(mesh.sites.len()) {
        if nodes.claims[vertex as usize].distance > radius {
            let scale = mesh.scales[vertex as usize];
            nodes.add(Centre { vertex, pose: Pose::shifted(Vec2::ZERO), scale, warp: Warp::NONE }, radius);
        }
    }
    nodes.sorted()
}

/// Every vertex says where its nearest point of the lattice is. Those that are nearest to theirs are heard first.
fn lattice_points(nodes: &Partition, frames: &Frames, phases: &Phases, cell: &Cell) -> Vec<Centre> {
    let (to_regular, offsets) = (cell.to_regular(), phases.offsets());
    let (steps, from_regular) = (to_regular * cell.basis(), to_regular.inverse());
    let to_steps = steps.inverse();
    let proposal = |(vertex, claim): (usize, &super::partition::Claim)| {
        let (node, back) = (claim.owner as usize, site::inverse(frames.axes[claim.owner as usize]));
        let at = offsets[node] + to_regular * back.rotate(claim.pose.offset) / frames.scales[node];
        let near =
            [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|corner| at - steps * ((to_steps * at).floor() + corner));
        let offset = stats::least(near, |offset| offset.length_squared()).unwrap_or_default();
        let pose = Pose { offset: from_regular * offset * frames.scales[node], turn: back.rotate(claim.pose.turn) };
        (offset.length(), Centre { vertex: vertex as u32, pose, scale: frames.scales[node], warp: frames.warps[node] })
    };
    let held = nodes.claims.par_iter().enumerate().filter(|(_, claim)| claim.is_held());
    let mut proposals: Vec<(f32, Centre)> = held.map(proposal).collect();
    proposals.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut partition = Partition::new(nodes.mesh, to_regular);
    for (distance, centre) in proposals {
        let claim = partition.claims[centre.vertex as usize];
        let is_new =
            || partition.regular(claim.owner, claim.pose.then(centre.pose.inverse()).offset).length() > NEAREST;
        // Only past a border can a point of the lattice be far from every vertex.
        let may_speak = distance < 0.4 || nodes.mesh.is_on_border[centre.vertex as usize] || claim.distance > 0.9;
        if !claim.is_held() || (may_speak && distance < claim.distance && is_new()) {
            partition.add(centre, 0.9);
        }
    }
    partition.sorted().centres
}

/// The centres after a few steps of relaxation, or `None` if they are at rest. With `may_renumber`, some may come or go.
fn relaxed(partition: &Partition, sides: usize, slack: f32, may_renumber: bool) -> Option<Vec<Centre>> {
    /// A centre that moves less than this is at rest.
    const AT_REST: f32 = 2e-3;
    let (neighbours, count) = (partition.neighbours(), partition.centres.len());
    let mut is_fixed: Vec<bool> =
        (0..count).map(|centre| is_in_place(partition, centre, &neighbours[centre], sides, slack)).collect();
    for (claim, _) in
        partition.claims.iter().zip(&partition.mesh.is_on_border).filter(|(claim, on)| claim.is_held() && **on)
    {
        is_fixed[claim.owner as usize] = true;
    }

    let mut moves = vec![(Vec2::ZERO, 1.0); count];
    for _ in 0..STEPS {
        let step = |centre: usize| {
            let ground = voronoi_cell(partition, centre, &neighbours[centre], &moves).filter(|_| !is_fixed[centre])?;
            // Lloyd's relaxation would shear squares into hexagons.
            let way = if sides == 4 {
                into_line(partition, centre, &neighbours[centre], &moves)
            } else {
                polygon::centroid(&ground)?
            };
            Some((
                moves[centre].0 + partition.metric.inverse() * way * partition.centres[centre].scale,
                polygon::area(&ground) / (TAU / sides as f32).sine(),
            ))
        };
        moves = (0..count).into_par_iter().map(|centre| step(centre).unwrap_or((moves[centre].0, 1.0))).collect();
    }
    if (0..count).all(|centre| partition.regular(centre as u32, moves[centre].0).length() < AT_REST) {
        return None;
    }

    // For each centre, its nearest and its farthest vertex once it has moved.
    let mut ends: Vec<Option<[(f32, Centre); 2]>> = vec![None; count];
    for (vertex, claim) in (0..).zip(&partition.claims).filter(|(_, claim)| claim.is_held()) {
        let owner = claim.owner as usize;
        let pose = Pose { offset: claim.pose.offset - moves[owner].0, turn: claim.pose.turn.normalize() };
        let own =
            (partition.regular(claim.owner, pose.offset).length(), Centre { vertex, pose, ..partition.centres[owner] });
        let [near, far] = ends[owner].get_or_insert([own; 2]);
        (*near, *far) = (if own.0 < near.0 { own } else { *near }, if own.0 > far.0 { own } else { *far });
    }
    let (mut centres, mut is_changed) = (Vec::with_capacity(count), vec![false; count]);
    for (centre, [(_, near), (_, far)]) in
        ends.into_iter().enumerate().filter_map(|(centre, ends)| Some((centre, ends?)))
    {
        let (area, is_calm) =
            (moves[centre].1, neighbours[centre].iter().all(|other| !is_changed[other.centre as usize]));
        is_changed[centre] = may_renumber && is_calm && !(AREAS[0]..AREAS[1]).contains(&area);
        centres.extend((!is_changed[centre] || area > 1.0).then_some(near));
        centres.extend(
            (is_changed[centre] && area > 1.0)
                .then_some(Centre { pose: Pose { offset: Vec2::ZERO, ..far.pose }, ..far }),
        );
    }
    Some(centres)
}

/// Whether `centre` has a neighbour within `slack` of each place where the lattice has one. Relaxation, which takes the
/// ground to be flat, could then only spoil its rows.
fn is_in_place(partition: &Partition, centre: usize, neighbours: &[Neighbour], sides: usize, slack: f32) -> bool {
    let has_neighbour = |side: usize| {
        let place = maths::direction(side as f32 * TAU / sides as f32);
        neighbours.iter().any(|other| partition.regular(centre as u32, other.pose.offset).distance(place) < slack)
    };
    // Squares also touch at their corners.
    (sides == 4 || neighbours.len() == sides) && (0..sides).all(has_neighbour)
}

/// The way to where the neighbours along its two axes would have `centre`, once all have made their `moves`.
fn into_line(partition: &Partition, centre: usize, neighbours: &[Neighbour], moves: &[(Vec2, f32)]) -> Vec2 {
    /// Less than the whole way, or neighbours would swing against each other.
    const RATE: f32 = 0.6;
    let (mut sum, mut total) = (Vec2::ZERO, f32::MIN_POSITIVE);
    for other in neighbours {
        let offset =
            partition.regular(centre as u32, other.pose.apply(moves[other.centre as usize].0) - moves[centre].0);
        let axis = Vec2::AXES[offset.abs().max_position()] * offset.signum();
        let weight = 1.0 - stats::smoothstep(0.4, 0.8, offset.abs().min_element() / offset.abs().max_element());
        (sum, total) = (sum + (offset - axis) * weight, total + weight);
    }
    sum / total * RATE
}

/// The Voronoi cell of `centre` among `neighbours`, once all have made their `moves`; `None` if they do not surround it.
fn voronoi_cell(
    partition: &Partition,
    centre: usize,
    neighbours: &[Neighbour],
    moves: &[(Vec2, f32)],
) -> Option<Vec<Vec2>> {
    const FAR: f32 = 1.5;
    let mut ground =
        [Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::ONE, Vec2::new(-1.0, 1.0)].map(|corner| corner * FAR).to_vec();
    let mut spare = Vec::new();
    for other in neighbours {
        let offset =
            partition.regular(centre as u32, other.pose.apply(moves[other.centre as usize].0) - moves[centre].0);

        polygon::clip_convex(&ground, &mut spare, |point| (offset / 2.0 - point).dot(offset), Vec2::lerp);
        std::mem::swap(&mut ground, &mut spare);
    }
    ground.iter().all(|corner| corner.abs().max_element() < 0.99 * FAR).then_some(ground)
}

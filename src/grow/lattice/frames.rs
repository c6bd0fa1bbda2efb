//! The direction and the size of the lattice, at nodes that are nearer together than its cells.
//!
//! Rows of one width can follow a field only where its lines are straight. Each cell's width of sideways bend costs a
//! dislocation, so the field is first smoothed, as one with the pattern's own symmetry (Knöppel, Crane, Pinkall and
//! Schröder 2013). A change of size can then take up some of what bend is left: a conformal map has
//! `∇ log size = ⋆∇ angle`, which is the curl correction of Ray, Li, Lévy, Sheffer and Alliez (2006).

use std::f32::consts::TAU;

use glam::{Mat2, Vec2};
use num_complex::Complex64;
use rayon::prelude::*;

use super::grain::Grain;
use super::partition::{Neighbour, Partition};
use super::warp::Warp;
use crate::geom::linear::{Cholesky, Hermitian};
use crate::geom::maths::{self, Planar, Real};
use crate::geom::site::{self, Pose};
use crate::geom::stats;
use crate::grow::domain::Ground;
use crate::pattern::Cell;

/// The lattice at every node.
pub struct Frames {
    /// The sample's x axis, in the node's frame.
    pub axes: Vec<Vec2>,
    /// Domain units per sample unit.
    pub scales: Vec<f32>,
    pub warps: Vec<Warp>,
    pub links: Vec<Vec<Link>>,
    /// The axes are the same under this many turns.
    pub order: usize,
}

/// From one node to a neighbour.
#[derive(Clone, Copy)]
pub struct Link {
    pub to: usize,
    /// In domain units, along the mean of the two nodes' axes.
    pub offset: Vec2,
    /// The neighbour's axis is turned by this many of the `order`, and then by this angle.
    pub turns: i32,
    pub bend: f32,
}

fn power(turn: Vec2, order: usize) -> Complex64 {
    Complex64::new(turn.x.into(), turn.y.into()).powu(order as u32)
}

impl Frames {
    /// For a pattern of this `cell`. The field is smoothed over `calm` times the distance between `nodes`.
    pub fn of(nodes: &Partition, ground: Ground, cell: &Cell, calm: f32, grain: Grain) -> Self {
        let (symmetry, side) = (cell.symmetry, cell.area().sqrt());
        // A field of lines cannot say which way is up.
        let order = if ground.fields.directions.is_unsigned() { symmetry.max(2) } else { symmetry };
        let neighbours = nodes.neighbours();
        let mut axes = smoothed(&neighbours, &targets(nodes, ground, order), order, calm);
        if order > symmetry {
            point_one_way(&mut axes, &neighbours);
        }
        let links_from = |(node, neighbours): (usize, &Vec<Neighbour>)| {
            let link = |&Neighbour { centre, pose }: &Neighbour| {
                let angle = axes[node].angle_up_to(pose.turn.rotate(axes[centre as usize]));
                let turns = (angle / TAU * order as f32).round();
                let bend = angle - turns * TAU / order as f32;
                let between = maths::direction(bend / 2.0).rotate(axes[node]);
                Link {
                    to: centre as usize,
                    offset: site::inverse(between).rotate(pose.offset),
                    turns: turns as i32,
                    bend,
                }
            };
            neighbours.iter().map(link).collect()
        };
        let links: Vec<Vec<Link>> = neighbours.par_iter().enumerate().map(links_from).collect();
        let bends: Vec<Vec2> = links.par_iter().map(|links| gradient(links, |link| link.bend)).collect();
        let sizes = sizes(&links, &bends, order, grain);
        let scales: Vec<f32> = nodes.centres.iter().zip(sizes).map(|(node, size)| node.scale * size).collect();
        let warp = |(node, links): (usize, &Vec<Link>)| {
            Warp::of(
                gradient(links, |link| (scales[link.to] / scales[node]).logarithm()),
                bends[node],
                side * scales[node],
            )
        };
        let warps = links.par_iter().enumerate().map(warp).collect();
        Self { axes, scales, warps, links, order }
    }
}

/// The mean of the field over each node's ground, to the power of `order`.
fn targets(nodes: &Partition, ground: Ground, order: usize) -> Vec<Complex64> {
    let own = |(site, claim): (&site::Site, &super::partition::Claim)| {
        power(claim.pose.turn.rotate(site.flatten(ground.fields.up(site)).perp()).normalize_or_zero(), order)
    };
    let values: Vec<Complex64> = nodes.mesh.sites.par_iter().zip(&nodes.claims).map(own).collect();
    let mut sums = vec![(Complex64::new(0.0, 0.0), 0.0); nodes.centres.len()];
    for (claim, value) in nodes.claims.iter().zip(values) {
        if let Some(sum) = sums.get_mut(claim.owner as usize) {
            *sum = (sum.0 + value, sum.1 + 1.0);
        }
    }
    sums.into_iter().map(|(sum, count)| sum / f64::max(count, 1.0)).collect()
}

/// Unit axes that are smooth and near to `targets`, by diffusing and normalising in turn.
fn smoothed(neighbours: &[Vec<Neighbour>], targets: &[Complex64], order: usize, calm: f32) -> Vec<Vec2> {
    const ROUNDS: usize = 30;
    /// Each round diffuses over this many nodes. Less would pin singularities where they first fell.
    const STEP: f64 = 2.0;
    // With six neighbours at unit distance, the graph's Laplacian is one and a half times the true one.
    let [pull, inertia] = [f64::from(calm), STEP].map(|length| 1.5 / length.powi(2));
    let mut matrix = Hermitian { diagonal: vec![pull + inertia; targets.len()], entries: Vec::new() };
    for (node, neighbours) in (0..).zip(neighbours) {
        for &Neighbour { centre, pose: Pose { turn, .. } } in neighbours.iter().filter(|other| other.centre < node) {
            matrix.entries.push((node, centre, -power(turn.normalize_or(Vec2::X), order)));
            [node, centre].into_iter().for_each(|end| matrix.diagonal[end as usize] += 1.0);
        }
    }
    let mut values = targets.to_vec();
    if let Some(solver) = Cholesky::of(&matrix) {
        for round in 0..ROUNDS {
            // The first rounds are linear, so that singularities of opposite sign cancel before they harden.
            let length = |value: Complex64| if 2 * round < ROUNDS { 1.0 } else { value.norm_sqr().sqrt().max(1e-12) };
            values
                .iter_mut()
                .zip(targets)
                .for_each(|(value, target)| *value = *value * inertia / length(*value) + target * pull);
            solver.solve(&mut values);
        }
    }
    values.into_iter().map(|value| maths::direction(value.im.arctangent(value.re) as f32 / order as f32)).collect()
}

/// Reverses axes so that neighbours agree, outwards from one node. Round a singularity that leaves a parting.
fn point_one_way(axes: &mut [Vec2], neighbours: &[Vec<Neighbour>]) {
    breadth_first(
        axes.len(),
        |node| neighbours[node].iter().map(|other| other.centre as usize),
        |node, is_done| {
            let known = neighbours[node].iter().filter(|other| is_done[other.centre as usize]);
            let mean: Vec2 = known.map(|other| other.pose.turn.rotate(axes[other.centre as usize])).sum();
            axes[node] *= axes[node].dot(mean).signum();
        },
    );
}

/// Visits each of `count` nodes, after some neighbour of it wherever it can. `visit` is told which are done.
pub fn breadth_first<I: Iterator<Item = usize>>(
    count: usize,
    neighbours: impl Fn(usize) -> I,
    mut visit: impl FnMut(usize, &[bool]),
) {
    let (mut is_met, mut is_done) = (vec![false; count], vec![false; count]);
    for first in 0..count {
        let mut queue =
            std::collections::VecDeque::from_iter((!std::mem::replace(&mut is_met[first], true)).then_some(first));
        while let Some(node) = queue.pop_front() {
            visit(node, &is_done);
            is_done[node] = true;
            queue.extend(neighbours(node).filter(|&other| !std::mem::replace(&mut is_met[other], true)));
        }
    }
}

/// The gradient at a node of what has this `change` along each of its `links`, by least squares.
fn gradient(links: &[Link], change: impl Fn(&Link) -> f32) -> Vec2 {
    let outer = |link: &Link| Mat2::from_cols(link.offset * link.offset.x, link.offset * link.offset.y);
    let moment = links.iter().map(outer).sum::<Mat2>();
    let steadied = moment + Mat2::IDENTITY * 1e-3 * (moment.x_axis.x + moment.y_axis.y);
    steadied.inverse_or_zero() * links.iter().map(|link| link.offset * change(link)).sum::<Vec2>()
}

/// The factors on size that come nearest to a conformal map within their bounds, by projected descent with momentum.
fn sizes(links: &[Vec<Link>], bends: &[Vec2], order: usize, grain: Grain) -> Vec<f32> {
    const SWEEPS: f32 = 200.0;
    const MOMENTUM: f32 = 0.88;
    const RATE: f32 = 0.6;
    /// Draws sizes back towards 1, so that none is changed for nothing.
    const RETURN: f32 = 0.002;

    let mean_rise = |(node, links): (usize, &Vec<Link>)| {
        stats::mean(links.iter().map(|link| {
            let theirs = maths::direction(link.turns as f32 * TAU / order as f32).rotate(bends[link.to]);
            -bends[node].midpoint(theirs).perp().dot(link.offset)
        }))
    };
    let rises: Vec<f32> = links.par_iter().enumerate().map(mean_rise).collect();
    let (most, sweeps) = (grain.most_size(), (SWEEPS / grain.step()) as usize);
    let back = RETURN * grain.step().powi(2);
    let (mut logs, mut last) = (vec![0.0_f32; links.len()], vec![0.0_f32; links.len()]);
    for _ in 0..sweeps {
        last.par_iter_mut().enumerate().with_min_len(2048).for_each(|(node, last)| {
            let around = links[node].iter().map(|link| logs[link.to]).sum::<f32>() / links[node].len().max(1) as f32;
            let pull = around - rises[node] - (1.0 + back) * logs[node];
            *last = (logs[node] + RATE * pull + MOMENTUM * (logs[node] - *last)).clamp(-most, most);
        });
        std::mem::swap(&mut logs, &mut last);
    }
    // The number of cells stays as it was asked for.
    let crowding = stats::mean(logs.iter().map(|log| (-2.0 * log).exponential())).sqrt();
    logs.into_iter().map(|log| log.exponential() * crowding).collect()
}

//! Divides a mosaic until it follows a height that changes from place to place, with its triangles where the detail is.
//!
//! Edges are divided first, so that neighbours agree. Then each tile takes the point at which it strays most, again and again:
//! the greedy insertion of Garland and Heckbert, *Fast Polygonal Approximation of Terrains and Height Fields* (1995).

use std::collections::BinaryHeap;

use glam::{DVec2, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use spade::handles::FixedVertexHandle;
use spade::{Point2, Triangulation};

use super::mosaic::{Mosaic, Tile, unordered};
use super::options::Grey;
use super::plan::{Divided, Plan, Stops, Triangle, stop_at};
use crate::error::Result;
use crate::geom::polygon;
use crate::geom::scan::Scan;

/// In steps: tiles are first made no longer than this, so that each is little work, and the threads share it.
const LONGEST: f32 = 96.0;

/// The height over one tile, on a grid. Lengths are in steps.
struct Samples {
    size: [usize; 2],
    /// In the tile's plan: the place of the first, and the length of a step.
    origin: DVec2,
    step: f64,
    /// Row by row. One that is outside the tile, or too near its edge for a triangle of any breadth, is not a number.
    heights: Vec<f32>,
}

/// For the tiles of this `level` and its `height`. `is_wanted` fails if the work is to stop.
pub fn divide(
    mosaic: &mut Mosaic,
    (level, height): (u32, f32),
    grey: &Grey,
    tolerance: f32,
    is_wanted: &(dyn Fn() -> Result<()> + Sync),
) -> Result<()> {
    mosaic.shorten(level, LONGEST * grey.step);
    let (in_steps, tolerance) =
        (|face: u32, point: Vec3| (grey.share)(face, point) * height / grey.step, tolerance / grey.step);
    let stops_along = |(edge, face): ([u32; 2], u32)| {
        let ([from, to], length) = (mosaic.places(edge), mosaic.length(edge) / grey.step);
        let count = Some(length.round() as usize).filter(|&count| count > 1)?;
        let share = |k: usize| k as f32 / count as f32;
        let section: Vec<Vec2> =
            (0..=count).map(|k| Vec2::new(share(k) * length, in_steps(face, from.lerp(to, share(k))))).collect();
        let kept = polygon::essential(&section, tolerance).into_iter().filter(|&k| 0 < k && k < count);
        Some((edge, kept.map(|k| stop_at(share(k).into())).collect::<Vec<f64>>())).filter(|own| !own.1.is_empty())
    };
    let divided: Vec<([u32; 2], Vec<f64>)> = mosaic.edges(level).into_par_iter().filter_map(stops_along).collect();
    let mut stops = FxHashMap::default();
    for (edge, shares) in divided {
        let ([from, to], first) = (mosaic.places(edge), mosaic.points.len() as u32);
        mosaic.points.extend(shares.iter().map(|&share| from + (to - from) * share as f32));
        stops.insert(edge, shares.into_iter().zip(first..).collect::<Vec<_>>());
    }

    let divide = |tile: &Tile| {
        let sides: Stops = [0, 1, 2].map(|k| {
            let ([from, to], within) =
                (tile.edge(k), stops.get(&unordered(tile.edge(k))).into_iter().flatten().copied());
            let within: Vec<_> = if from < to {
                within.collect()
            } else {
                within.rev().map(|(share, point)| (1.0 - share, point)).collect()
            };
            [(0.0, from)].into_iter().chain(within).collect()
        });
        let (corners, is_grey) = (mosaic.places(tile.corners), tile.levels & level != 0);
        let is_plain = sides.iter().all(|side| side.len() == 1);
        let is_roomy = is_grey && mosaic.area(tile) > f64::from(grey.step).powi(2);
        let Some(mut plan) = (is_roomy || !is_plain).then(|| Plan::of(corners, &sides, &[])).flatten() else {
            return Ok(Divided { points: Vec::new(), tiles: vec![*tile] });
        };
        if is_roomy {
            is_wanted()?;
            let samples = Samples::of(&plan, corners, grey.step, |point| in_steps(tile.face, point));
            let on_rim = sides.iter().flatten().map(|stop| in_steps(tile.face, mosaic.points[stop.1 as usize]));
            samples.insert_into(&mut plan, on_rim.collect(), tolerance);
        }
        Ok(plan.divided((corners, &sides), mosaic.points.len(), (tile.face, std::iter::repeat(tile.levels))))
    };
    let pieces = mosaic.tiles.par_iter().map(divide).collect::<Result<_>>()?;
    *mosaic = Divided::joined(std::mem::take(&mut mosaic.points), pieces);
    Ok(())
}

impl Samples {
    fn of(plan: &Plan, [a, b, c]: [Vec3; 3], step: f32, height: impl Fn(Vec3) -> f32) -> Self {
        /// The least distance from an edge.
        const CLEAR: f64 = 0.45;
        let [first, second, third] = plan.corners;
        let step = f64::from(step) * (second.length() + third.length()) / f64::from(a.distance(b) + a.distance(c));
        let (low, high) = (first.min(second).min(third), first.max(second).max(third));
        let (size, origin) = (((high - low) / step).ceil().to_array().map(|side| side as usize), low + step / 2.0);
        let inwards = [0, 1, 2].map(|k| (plan.corners[(k + 1) % 3] - plan.corners[k]).perp().normalize_or_zero());
        let sample = |number: usize| {
            let at = origin + DVec2::new((number % size[0]) as f64, (number / size[0]) as f64) * step;
            if (0..3).any(|k| (at - plan.corners[k]).dot(inwards[k]) < CLEAR * step) {
                return f32::NAN;
            }
            let weights = plan.weights(Point2::new(at.x, at.y)).as_vec3();
            height(a + (b - a) * weights.y + (c - a) * weights.z)
        };
        Self { size, origin, step, heights: (0..size[0] * size[1]).map(sample).collect() }
    }

    /// How far the sample that is farthest from `triangle` is from that, and its number. `heights` are those of the vertices.
    fn worst_in(&self, triangle: Triangle, heights: &[f32]) -> (f32, usize) {
        let corners @ [a, b, c] = triangle.vertices().map(|vertex| {
            let at = (DVec2::new(vertex.position().x, vertex.position().y) - self.origin) / self.step;
            at.as_vec2().extend(heights[vertex.fix().index()])
        });
        let (scan, mut worst) = (Scan::of(corners), (0.0, 0));
        scan.rows(self.size, |y, columns| {
            let (plane, first) = (scan.heights(columns.start, y), y * self.size[0] + columns.start);
            for (steps, height) in self.heights[first..first + columns.len()].iter().enumerate() {
                let error = (height - plane(steps)).abs();
                worst = if error > worst.0 { (error, first + steps) } else { worst };
            }
        });
        (worst.0 * (b - a).cross(c - a).normalize_or(Vec3::Z).z.abs(), worst.1)
    }

    /// Adds samples to `plan`, whose vertices have these `heights`, until none is farther from it than `tolerance`.
    fn insert_into(mut self, plan: &mut Plan, mut heights: Vec<f32>, tolerance: f32) {
        // The bits of a positive number sort as it does.
        let offer = |own: &Self, triangle: Triangle, heights: &[f32]| {
            let (error, sample) = own.worst_in(triangle, heights);
            (error > tolerance)
                .then(|| (error.to_bits(), sample, triangle.vertices().map(|vertex| vertex.fix().index())))
        };
        let mut offers: BinaryHeap<_> = plan.cdt.inner_faces().filter_map(|own| offer(&self, own, &heights)).collect();
        while let Some((_, sample, corners)) = offers.pop() {
            let [a, b, c] = corners.map(FixedVertexHandle::from_index);
            let apex = plan.cdt.get_edge_from_neighbors(a, b).and_then(|edge| edge.opposite_vertex());
            if apex.is_none_or(|apex| apex.fix() != c) || self.heights[sample].is_nan() {
                continue;
            }
            let at =
                self.origin + DVec2::new((sample % self.size[0]) as f64, (sample / self.size[0]) as f64) * self.step;
            let Ok(added) = plan.cdt.insert_with_hint(Point2::new(at.x, at.y), a) else { continue };
            heights.push(std::mem::replace(&mut self.heights[sample], f32::NAN));
            let round = plan.cdt.vertex(added).out_edges().filter_map(|edge| edge.face().as_inner());
            offers.extend(round.filter_map(|own| offer(&self, own, &heights)));
        }
    }
}

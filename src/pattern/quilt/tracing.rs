//! Strokes that stand for any ink: a pen goes along whatever is darkest and not yet drawn, until nothing is.
//!
//! First it follows the ridges of the ink, which are its lines, right through their crossings. Then it hatches what is left,
//! which is solid black or a pencil's shading, along the grain.

use std::f32::consts::PI;

use glam::{IVec2, Vec2};

use super::measures::{self, Marks};
use crate::geom::centre_line::CentreLine;
use crate::geom::raster::{self, Raster};
use crate::geom::{maths, polygon, random, stats};

/// Of the darkest ink nearby: a stroke starts where this share is not yet drawn, and goes on while the second is.
const STARTS: f32 = 0.5;
const GOES_ON: f32 = 0.3;
/// The directions in which a stroke may start.
const DIRECTIONS: usize = 24;
/// In pen widths: no stroke is longer, so that the tone can change by leaving some out.
const LONGEST: usize = 60;

/// How the pen moves. Lengths are in pen widths.
struct Manner {
    /// How far ahead it looks.
    pyramid: usize,
    /// In radians: the most that it turns in one step.
    turn: f32,
    /// How much it prefers to start along the grain.
    along_grain: f32,
    /// The cosine of the least angle at which it may cross another stroke.
    crossing: f32,
    /// From its middle: it takes all the ink up to the first, and none from the second.
    edge: [f32; 2],
}

const ALONG_LINES: Manner = Manner { pyramid: 3, turn: 0.3, along_grain: 0.1, crossing: 0.8, edge: [0.35, 0.75] };
/// Grain has no edge to follow, so a pen that turned freely would wander from speck to speck.
const ALONG_GRAIN: Manner = Manner { pyramid: 8, turn: 0.04, along_grain: 1.0, crossing: 0.0, edge: [0.5, 1.15] };

struct Tracer<'a> {
    pen: f32,
    manner: Manner,
    /// The tones, blurred so that their slopes show the grain; and as shares of the darkest nearby.
    soft: &'a Raster<f32>,
    ink: &'a Raster<f32>,
    /// What is to be followed, what of that is not yet drawn, and the direction of the stroke that drew the rest.
    wanted: Raster<f32>,
    left: Raster<f32>,
    drawn_along: Raster<Vec2>,
}

/// The strokes of `tones`, in its pixels. One of a single point twice is a dot.
pub fn strokes(tones: &Raster<f32>, marks: &Marks, is_line_work: bool) -> Vec<CentreLine> {
    /// In gaps. Where lines run together they measure wider than the pen that drew them.
    const WIDEST: f32 = 0.42;
    /// Ink that is fainter than this share of firm ink is not made up to full, in shading and in line work.
    const FAINT: [f32; 2] = [0.2, 0.4];
    /// A ridge that stands less than this share of firm ink above its sides is not either.
    const LOW_RIDGE: f32 = 0.16;
    /// The fewest points of a stroke that is worth drawing among shading.
    const FEWEST: usize = 5;
    let pen = marks.width.min(WIDEST * marks.gap);
    let soft = tones.softened(0.25 * pen);
    let as_shares = |values: &Raster<f32>, least: f32| {
        let greatest = values.extreme_within(pen as i32, f32::max).softened(0.7 * pen);
        values.zip(&greatest, |value, greatest| (value / greatest.max(least * marks.firm)).clamp(0.0, 1.0))
    };
    let ink = as_shares(&soft, FAINT[usize::from(is_line_work)]);
    let mut paths = Vec::new();
    if is_line_work || has_lines(&soft, pen) {
        let ridges = as_shares(&soft.zip(&soft.softened(0.8 * pen), |own, around| own - around), LOW_RIDGE);
        paths = Tracer::new(pen, ALONG_LINES, (&soft, &ink), ridges)
            .paths(if is_line_work { 3 } else { 2 * FEWEST }, is_line_work);
    }
    let mut hatcher = Tracer::new(pen, ALONG_GRAIN, (&soft, &ink), ink.clone());
    paths.iter().for_each(|path| hatcher.draw(path));
    paths.extend(hatcher.paths(FEWEST, false));
    paths.iter().map(|path| stroke(path, pen)).collect()
}

/// Whether round most places the tones slope along one axis, as they do beside a line; or else are too broad to be grain.
fn has_lines(soft: &Raster<f32>, pen: f32) -> bool {
    const PROBES: usize = 400;
    const AGREED: f32 = 0.62;
    /// Grain has more specks than this across its picture.
    const FEWEST_SPECKS: f32 = 36.0;
    let agreement = |probe: usize| {
        let middle = random::evenly(probe) * soft.size.as_vec2();
        let around = raster::cells(IVec2::splat(7)).map(|step| middle + (step - 3).as_vec2() * pen / 2.5);
        measures::grain(around.map(|point| soft.slope(point.as_ivec2()))).1
    };
    FEWEST_SPECKS * pen > soft.size.max_element() as f32
        || stats::quantile((0..PROBES).map(agreement), 0.5) > Some(AGREED)
}

fn stroke(points: &[Vec2], pen: f32) -> CentreLine {
    let last = points.len() - 1;
    if last < 2 {
        return CentreLine::even(vec![points[0].midpoint(points[last]); 2], pen * points.len() as f32);
    }
    let smoothed = |k: usize| {
        if k == 0 || k == last { points[k] } else { points[k].midpoint(points[k - 1].midpoint(points[k + 1])) }
    };
    CentreLine::even((0..=last).map(smoothed).collect(), pen)
}

impl<'a> Tracer<'a> {
    fn new(pen: f32, manner: Manner, (soft, ink): (&'a Raster<f32>, &'a Raster<f32>), wanted: Raster<f32>) -> Self {
        Self {
            pen,
            manner,
            soft,
            ink,
            left: wanted.clone(),
            drawn_along: Raster::filled(wanted.size, Vec2::ZERO),
            wanted,
        }
    }

    /// Paths of no fewer than `fewest` points; and if it `has_dots`, any that stand apart. A short one beside another is
    /// only the edge of that.
    fn paths(mut self, fewest: usize, has_dots: bool) -> Vec<Vec<Vec2>> {
        let mut seeds: Vec<IVec2> =
            raster::cells(self.left.size).filter(|&cell| self.left.clamped(cell) > STARTS).collect();
        let firmness = |cell: IVec2| self.soft.clamped(cell) * self.wanted.clamped(cell);
        seeds.sort_by(|&a, &b| firmness(b).total_cmp(&firmness(a)));
        let mut paths = Vec::new();
        for seed in seeds {
            if self.left.clamped(seed) > STARTS {
                let path = self.follow(seed.as_vec2() + 0.5);
                let beside = raster::cells(IVec2::splat(3)).map(|step| seed + (step - 1) * self.pen as i32);
                let is_apart = beside.into_iter().all(|cell| self.drawn_along.clamped(cell) == Vec2::ZERO);
                self.draw(&path);
                paths.extend((path.len() >= fewest || (has_dots && is_apart)).then_some(path));
            }
        }
        paths
    }

    /// What is left at `point` for a stroke along `way`.
    fn left_at(&self, point: Vec2, way: Vec2) -> f32 {
        match self.drawn_along.get(point.floor().as_ivec2()) {
            None => 0.0,
            Some(other) if other != Vec2::ZERO && other.dot(way).abs() < self.manner.crossing => {
                self.wanted.smooth(point)
            }
            Some(_) => self.left.smooth(point),
        }
    }

    /// The mean of what is left to draw ahead of `point`.
    fn ahead(&self, point: Vec2, way: Vec2) -> f32 {
        let steps = 2 * self.manner.pyramid;
        (1..=steps).map(|step| self.left_at(point + way * (self.pen * step as f32 / 2.0), way)).sum::<f32>()
            / steps as f32
    }

    /// The path through `seed`, with its points a pen width apart.
    fn follow(&self, seed: Vec2) -> Vec<Vec2> {
        /// The grain is measured on this many points each way, this many pen widths apart.
        const WINDOW: i32 = 13;
        const STEP: f32 = 1.4;
        let around =
            raster::cells(IVec2::splat(WINDOW)).map(|step| seed + (step - WINDOW / 2).as_vec2() * STEP * self.pen);
        let (grain, _) = measures::grain(around.map(|point| self.soft.slope(point.as_ivec2())));
        let ways = (0..DIRECTIONS).map(|k| grain.rotate(maths::direction(k as f32 * PI / DIRECTIONS as f32)));
        let worth = |way: Vec2| {
            self.ahead(seed, way) + self.ahead(seed, -way) + self.manner.along_grain * way.dot(grain).powi(2)
        };
        let way = stats::least(ways, |&way| -worth(way)).unwrap_or(grain);
        let mut points = self.run(seed, -way);
        points.reverse();
        points.push(seed);
        points.extend(self.run(seed, way));
        points
    }

    /// The points after `from`, for as long as there is ink along `way`.
    fn run(&self, from: Vec2, mut way: Vec2) -> Vec<Vec2> {
        /// What is lost by the sharpest turn, so that a stroke goes straight through a crossing.
        const TURNING: f32 = 0.07;
        let turns = [0.0, 0.4, -0.4, 1.0, -1.0]
            .map(|share: f32| (maths::direction(share * self.manner.turn), TURNING * share.abs()));
        let (mut points, mut at) = (Vec::new(), from);
        while points.len() < LONGEST / 2 {
            way = stats::least(turns, |&(turn, cost)| cost - self.ahead(at, turn.rotate(way)))
                .map_or(way, |turn| turn.0.rotate(way));
            let next = at + way * self.pen;
            if self.ink.get(next.floor().as_ivec2()).is_none_or(|ink| ink < GOES_ON) {
                break;
            }
            if self.ahead(at, way).max(self.left_at(next, way)) < GOES_ON {
                // A line goes right up to the one that it meets.
                points.extend((self.manner.crossing > 0.0 && !points.is_empty()).then_some(next));
                break;
            }
            // It keeps to the middle of its line.
            let side = way.perp() * self.pen / 2.0;
            at = next
                + side * (self.left_at(next + side, way) - self.left_at(next - side, way)) * (2.0 * self.manner.turn);
            points.push(at);
        }
        points
    }

    /// Takes the ink under a path from what is left.
    fn draw(&mut self, points: &[Vec2]) {
        let [inner, outer] = self.manner.edge.map(|edge| edge * self.pen);
        for (k, &from) in points.iter().enumerate() {
            let to = points[(k + 1).min(points.len() - 1)];
            let way = (to - points[k.saturating_sub(1)]).normalize_or(Vec2::X);
            let [low, high] = [from.min(to) - outer, from.max(to) + outer].map(|corner| corner.floor().as_ivec2());
            for cell in raster::cells(high - low + 1).map(|cell| cell + low) {
                let middle = cell.as_vec2() + 0.5;
                let distance = polygon::nearest_on(from, to, middle).distance(middle);
                if distance < outer {
                    let spared = self.wanted.clamped(cell) * stats::smoothstep(inner, outer, distance);
                    self.left.set(cell, self.left.clamped(cell).min(spared));
                    self.drawn_along.set(cell, way);
                }
            }
        }
    }
}

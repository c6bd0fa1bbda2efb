//! What is drawn in the sample's cell, made ready to be bent with that cell's outline.

use glam::{Mat2, Vec2};
use kurbo::{BezPath, ParamCurve, PathEl, PathSeg, Shape};

use crate::field::Local;
use crate::geom::boolean::Region;
use crate::geom::cage::Caged;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::Mark;
use crate::geom::maths::Real;
use crate::geom::polygon;
use crate::pattern::{Cell, Fit};

/// In cells: a longer curve is divided, so that moving its control points bends it truly.
const LONGEST: f32 = 0.25;
/// In cells: how far a fitted curve may stray.
const TOLERANCE: f32 = 0.002;

/// Endless fills are cut at weights this many to a doubling, and this many doublings either way from 1.
const LEVELS_PER_DOUBLING: f32 = 8.0;
const DOUBLINGS: f32 = 3.0;

/// Points on the outline of a cell.
pub struct Cage {
    /// How far round each is, where corner `k` is at `k`.
    pub places: Vec<f32>,
    pub points: Vec<Vec2>,
}

/// Marks in a cage.
pub struct CageDeformation {
    marks: Vec<Mark>,
    /// The points of their paths, from their centre and in the cage.
    unbent: Vec<Vec2>,
    points: Caged,
}

impl Cage {
    /// It holds every point at which a line ends on the outline, so that those stay on it.
    pub fn of(cell: &Cell) -> Self {
        /// Each side has this many even steps, which follow the surface and a junction in the middle of a side.
        const STEPS: u8 = 4;
        /// In cells: a line that ends this near to the outline ends on it.
        const ON_IT: f32 = 0.03;
        let (mut places, side) = (Vec::new(), cell.area().sqrt());
        let tips: Vec<Vec2> =
            cell.lines.iter().flat_map(|line| [line.points[0], line.points[line.points.len() - 1]]).collect();
        for (k, line) in cell.sides.iter().enumerate() {
            let steps = if cell.fit == Fit::Loose { STEPS / 2 } else { STEPS };
            let distances = polygon::distances(&line.points);
            let mut along: Vec<f32> =
                polygon::essential(&line.points, 0.015 * side).into_iter().map(|k| distances[k]).collect();
            for (span, pair) in line.points.windows(2).enumerate() {
                let on_span = tips.iter().map(|&tip| (tip, polygon::nearest_on(pair[0], pair[1], tip)));
                let touching = on_span.filter(|(tip, foot)| tip.distance(*foot) < ON_IT * side);
                along.extend(touching.map(|(_, foot)| distances[span] + foot.distance(pair[0])));
            }
            let shares = along.into_iter().map(|distance| distance / distances[distances.len() - 1]);
            let even = (0..steps).map(|step| f32::from(step) / f32::from(steps));
            places.extend(shares.filter(|&share| share < 0.99).chain(even).map(|share| k as f32 + share));
        }
        places.sort_by(f32::total_cmp);
        places.dedup_by(|later, earlier| *later - *earlier < 0.01);
        Self { points: places.iter().map(|&place| cell.side(place as i32).at(place.fract())).collect(), places }
    }
}

impl CageDeformation {
    /// How many weights endless fills are cut at.
    pub const LEVELS: usize = (2.0 * DOUBLINGS * LEVELS_PER_DOUBLING) as usize + 1;

    /// The number of the one that those of `cell` have under the fields `local`, and that weight.
    pub fn level_of(cell: &Cell, local: Local) -> (usize, f32) {
        let weight = if cell.has_lines() { 1.0 } else { local.weight * local.scale / local.spacing_scale };
        let level = ((weight.logarithm_2().clamp(-DOUBLINGS, DOUBLINGS) + DOUBLINGS) * LEVELS_PER_DOUBLING).round();
        (level as usize, 2_f32.power(level / LEVELS_PER_DOUBLING - DOUBLINGS))
    }

    /// `marks`, which are about `centre` in `cell`.
    pub fn of(marks: &[Mark], centre: Vec2, cell: &Cell, cage: &Cage) -> Self {
        let longest = f64::from(LONGEST * cell.area().sqrt());
        let marks: Vec<Mark> = marks.iter().map(|mark| mark.with_path(divided(&mark.path, longest))).collect();
        let mut points = Vec::new();
        for mark in &marks {
            remapped(&mark.path, |point| {
                points.push(point);
                point
            });
        }
        Self { points: Caged::of(&cage.points, points.iter().map(|point| point + centre)), unbent: points, marks }
    }

    /// One cell's share of the fills that run on, with their bars `weight` times as wide.
    pub fn of_endless(cell: &Cell, cage: &Cage, weight: f32) -> Self {
        /// In cells: each reaches this far into the next, so that no crack shows between them.
        const BLEED: f32 = 0.04;
        let (inside, side) = (Region::new([cell.outline()], false), cell.area().sqrt());
        let share = |(colour, region): &(crate::geom::colour::Colour, Region)| {
            let rim: f32 = inside
                .clip_lines(region.rings().map(|ring| Polyline::ring(ring).traced()))
                .iter()
                .map(|line| polygon::length(line))
                .sum();
            let half_width = (region.intersection(&inside).area() / rim).min(side);
            let bleed = if colour.0[3] == u8::MAX { (BLEED * side).min(0.7 * half_width * weight) } else { 0.0 };
            let piece = region.inset((1.0 - weight) * half_width).intersection(&inside.inset(-bleed));
            let path: BezPath =
                piece.rings().flat_map(|ring| curve::fit(&Polyline::ring(ring), TOLERANCE * side)).collect();
            (!path.is_empty()).then(|| Mark::fill(path, *colour))
        };
        Self::of(&cell.endless.iter().filter_map(share).collect::<Vec<_>>(), Vec2::ZERO, cell, cage)
    }

    /// As [`CageDeformation::bent`], but no point strays more than `most` from a plain stretch of the marks, which `tame` may limit.
    /// The bend is eased off as a whole, so they stay smooth. Also returns how far the farthest point then is from its place.
    pub fn eased(
        &self,
        cage: &[Vec2],
        most: f32,
        tame: impl Fn(Mat2) -> Mat2,
        then: impl Fn(Vec2) -> Vec2,
    ) -> (Vec<Mark>, f32) {
        let bent: Vec<Vec2> = self.points.bent(cage).collect();
        let [from, to] = [&self.unbent, &bent].map(|points| points.iter().sum::<Vec2>() / points.len() as f32);
        let stretch = tame(nearest_stretch(&self.unbent, from, &bent, to));
        let pairs = || self.unbent.iter().map(|point| to + stretch * (point - from)).zip(&bent);
        let stray = pairs().map(|(plain, bent)| plain.distance(*bent)).fold(0.0, f32::max);
        let share = (most / stray).min(1.0);
        (self.through(pairs().map(|(plain, bent)| then(plain.lerp(*bent, share)))), stray * (1.0 - share))
    }

    /// The marks in the bent `cage`, each point then taken through `then`.
    pub fn bent(&self, cage: &[Vec2], then: impl Fn(Vec2) -> Vec2) -> Vec<Mark> {
        self.through(self.points.bent(cage).map(then))
    }

    fn through(&self, mut points: impl Iterator<Item = Vec2>) -> Vec<Mark> {
        self.marks
            .iter()
            .map(|mark| mark.with_path(remapped(&mark.path, |point| points.next().unwrap_or(point))))
            .collect()
    }
}

/// The linear map that takes `unbent`, whose mean is `from`, nearest to `bent`, whose mean is `to`; by least squares.
fn nearest_stretch(unbent: &[Vec2], from: Vec2, bent: &[Vec2], to: Vec2) -> Mat2 {
    /// As a share of the points' spread: the weight of no change, which settles it across a straight line.
    const STEADYING: f32 = 1e-3;
    let moment = |points: &[Vec2], mean: Vec2| -> Mat2 {
        let outer = |(own, other): (&Vec2, &Vec2)| {
            Mat2::from_cols((other - mean) * (own - from).x, (other - mean) * (own - from).y)
        };
        unbent.iter().zip(points).map(outer).sum()
    };
    let (spread, cross) = (moment(unbent, from), moment(bent, to));
    let steady = |moment: Mat2| moment + Mat2::IDENTITY * STEADYING * (moment.x_axis.x + moment.y_axis.y);
    steady(cross) * steady(spread).inverse_or_zero()
}

/// `path` with no segment longer than `longest`.
fn divided(path: &BezPath, longest: f64) -> BezPath {
    let mut whole = BezPath::new();
    for part in curve::subpaths(path) {
        whole.push(part.elements()[0]);
        for segment in part.segments() {
            let count = (segment.perimeter(longest / 100.0) / longest).ceil().clamp(1.0, 64.0) as u8;
            let piece =
                |k: u8| segment.subsegment(f64::from(k) / f64::from(count)..f64::from(k + 1) / f64::from(count));
            whole.extend((0..count).map(piece).map(|piece: PathSeg| piece.as_path_el()));
        }
        whole.extend(part.elements().last().copied().filter(|last| *last == PathEl::ClosePath));
    }
    whole
}

/// `path` with each of its points, in order, taken through `map`.
fn remapped(path: &BezPath, mut map: impl FnMut(Vec2) -> Vec2) -> BezPath {
    let mut map = |point| curve::point(map(curve::vector(point)));
    let element = |element| match element {
        PathEl::MoveTo(to) => PathEl::MoveTo(map(to)),
        PathEl::LineTo(to) => PathEl::LineTo(map(to)),
        PathEl::QuadTo(control, to) => PathEl::QuadTo(map(control), map(to)),
        PathEl::CurveTo(first, second, to) => PathEl::CurveTo(map(first), map(second), map(to)),
        PathEl::ClosePath => PathEl::ClosePath,
    };
    path.iter().map(element).collect()
}

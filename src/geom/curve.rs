//! Between Bezier paths and polylines.

use glam::Vec2;
use kurbo::{Affine, BezPath, PathEl, Point};

pub fn point(at: Vec2) -> Point {
    Point::new(at.x.into(), at.y.into())
}

pub fn vector(at: Point) -> Vec2 {
    Vec2::new(at.x as f32, at.y as f32)
}

pub fn translation(by: Vec2) -> Affine {
    Affine::translate(point(by).to_vec2())
}

/// A flattened subpath. A closed one does not repeat its first point.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polyline {
    pub points: Vec<Vec2>,
    pub closed: bool,
}

impl Polyline {
    pub fn open(points: Vec<Vec2>) -> Self {
        Self { points, closed: false }
    }

    pub fn ring(points: Vec<Vec2>) -> Self {
        Self { points, closed: true }
    }

    /// The points a pen visits: a closed line ends where it began.
    pub fn traced(&self) -> Vec<Vec2> {
        self.points.iter().chain(self.points.first().filter(|_| self.closed)).copied().collect()
    }

    pub fn append_to(&self, path: &mut BezPath) {
        let Some((&first, rest)) = self.points.split_first() else { return };
        path.move_to(point(first));
        if rest.is_empty() {
            path.line_to(point(first));
        }
        rest.iter().for_each(|&next| path.line_to(point(next)));
        if self.closed {
            path.close_path();
        }
    }

    pub fn path(&self) -> BezPath {
        let mut path = BezPath::new();
        self.append_to(&mut path);
        path
    }
}

/// One path of closed `rings`.
pub fn path_of_rings(rings: impl IntoIterator<Item = Vec<Vec2>>) -> BezPath {
    let mut path = BezPath::new();
    rings.into_iter().for_each(|ring| Polyline::ring(ring).append_to(&mut path));
    path
}

/// The subpaths of `path` as polylines within `tolerance`. One of no length is a single point.
pub fn flatten(path: &BezPath, tolerance: f32) -> Vec<Polyline> {
    let mut lines: Vec<Polyline> = Vec::new();
    // Finer than single precision can hold would only cost time, without bound.
    let tolerance = f64::from(tolerance).max(path.control_box().size().max_side() * 1e-6).max(1e-12);
    kurbo::flatten(path.iter(), tolerance, |element| match (element, lines.last_mut()) {
        (PathEl::MoveTo(to), _) => lines.push(Polyline::open(vec![vector(to)])),
        (PathEl::LineTo(to), Some(line)) if line.points.last() != Some(&vector(to)) => line.points.push(vector(to)),
        (PathEl::ClosePath, Some(line)) => line.closed = true,
        _ => {}
    });
    for line in &mut lines {
        let count = line.points.len();
        if count > 2 && line.points[0].distance(line.points[count - 1]) < 0.01 * tolerance as f32 {
            line.points.pop();
            line.closed = true;
        }
        line.closed &= line.points.len() > 2;
    }
    lines
}

/// The subpaths of `path` that draw something, each as a path of its own.
pub fn subpaths(path: &BezPath) -> Vec<BezPath> {
    let runs = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    runs.filter(|run| run.len() > 1).map(|run| BezPath::from_vec(run.to_vec())).collect()
}

/// Few cubic curves within `tolerance` of a polyline. Turns sharper than about 35 degrees stay corners.
pub fn fit(line: &Polyline, tolerance: f32) -> BezPath {
    let mut points = super::polygon::simplify(&line.traced(), tolerance);
    points.dedup();
    if points.len() < 3 {
        return Polyline::open(points).path();
    }
    let last = points.len() - 1;
    let heading = |span: usize| (points[span + 1] - points[span]).normalize_or_zero();
    let span_length = |span: usize| points[span].distance(points[span + 1]);
    // Where two spans meet gently, the tangent of the circle through their three points.
    let tangent = |before: Option<usize>, after: Option<usize>| {
        let (before, after) = (before.or(line.closed.then_some(last - 1))?, after.or(line.closed.then_some(0))?);
        let blend = (heading(before) * span_length(after) + heading(after) * span_length(before)).normalize_or_zero();
        let bulge = |span: usize| blend.perp_dot(heading(span)).abs() * span_length(span) / 4.0;
        (heading(before).dot(heading(after)) > 0.82 && bulge(before).max(bulge(after)) < 3.0 * tolerance)
            .then_some(blend)
    };
    let mut path = BezPath::from_vec(vec![PathEl::MoveTo(point(points[0]))]);
    for span in 0..last {
        let (from, to) = (points[span], points[span + 1]);
        match (tangent(span.checked_sub(1), Some(span)), tangent(Some(span), (span + 1 < last).then_some(span + 1))) {
            (None, None) => path.line_to(point(to)),
            (start, end) => {
                let handle = |tangent: Option<Vec2>| tangent.unwrap_or(heading(span)) * span_length(span) / 3.0;
                path.curve_to(point(from + handle(start)), point(to - handle(end)), point(to));
            }
        }
    }
    if line.closed {
        path.close_path();
    }
    path
}

//! Centre lines, rolled onto a surface: every segment is a straight walk, so none loses length at a crease.

use glam::{Mat2, Vec2};

use super::ink::{Chunk, Line, Point};
use crate::geom::curve::Polyline;
use crate::geom::site::Site;
use crate::geom::{polygon, stats};
use crate::surface::{Surface, Walk};

pub fn point(site: &Site) -> Point {
    Point { position: site.position, face: site.face }
}

/// Walks by `offset`, adding each edge crossed and then the end.
pub fn extend(surface: &Surface, from: &Site, offset: Vec2, points: &mut Vec<Point>) -> Walk {
    let walk = surface.walk(from, offset, |position, face| points.push(Point { position, face }));
    points.push(point(&walk.site));
    walk
}

/// Walks towards `target`, which is near.
pub fn approach(surface: &Surface, from: &Site, target: &Site, points: &mut Vec<Point>) -> Option<Walk> {
    let pose = from.sees(target, target.position - from.position, f32::MAX)?;
    Some(extend(surface, from, pose.offset, points))
}

/// Lays `line`, under `map`, in the frame of `site`.
///
/// It is rolled both ways from its point nearest the site, which halves the drift that curvature causes, and
/// keeps the part on the surface of a stroke that overhangs a border.
pub fn lay(surface: &Surface, site: &Site, line: &Polyline, map: Mat2, chunk: &mut Chunk, style: Line) {
    let mut path: Vec<Vec2> = line.traced().into_iter().map(|point| map * point).collect();
    let nearest = |span: usize| polygon::nearest_on(path[span], path[span + 1], Vec2::ZERO);
    let Some(mut span) = stats::least(0..path.len().saturating_sub(1), |&span| nearest(span).length_squared()) else {
        return;
    };
    let start = nearest(span);
    if line.closed {
        // Two halves, one each way, with the last segment left to close the ring wherever they end.
        path.pop();
        let (count, half) = (path.len(), (path.len() - 1) / 2);
        path.rotate_left((span + count - half) % count);
        span = half;
    }
    let middle = surface.walk(site, start, |_, _| {});
    if middle.blocked {
        return;
    }
    let roll = |stops: &mut dyn Iterator<Item = &Vec2>, points: &mut Vec<Point>| {
        let (mut walk, mut at) = (middle, start);
        for &stop in stops {
            if !walk.blocked && stop != at {
                (walk, at) = (extend(surface, &walk.site, stop - at, points), stop);
            }
        }
        walk
    };
    let (points, first) = (&mut chunk.line_points, chunk.lines.last().map_or(0, |last| last.end as usize));
    points.push(point(&middle.site));
    let head = roll(&mut path[..=span].iter().rev(), points);
    // Reversed, each segment starts from the point that used to end it.
    (first + 1..points.len()).rev().for_each(|k| points[k].face = points[k - 1].face);
    points[first..].reverse();
    // The start lies on a straight segment, so it is no corner of the line.
    if points.len() > first + 1 && start != path[span] && start != path[span + 1] {
        points.pop();
    }
    let tail = roll(&mut path[span + 1..].iter(), points);
    if line.closed && !head.blocked && !tail.blocked {
        // Over a curved surface a walk falls a little beside its aim, so the aim is corrected by trial.
        let miss =
            |from: &Site| from.sees(&head.site, head.site.position - from.position, f32::MAX).map(|pose| pose.offset);
        let corrected = |aim: Vec2, _| aim + miss(&surface.walk(&tail.site, aim, |_, _| {}).site).unwrap_or_default();
        if let Some(aim) = miss(&tail.site) {
            extend(surface, &tail.site, (0..2).fold(aim, corrected), points);
        }
    }
    chunk.close_line(style);
}

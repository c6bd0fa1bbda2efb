//! Splits a compound path into the shapes that the eye sees, and recognises dots.

use glam::Vec2;
use kurbo::{BezPath, Cap, Shape};

use crate::geom::mark::Mark;
use crate::geom::sets::Sets;
use crate::geom::{curve, polygon};

/// The separate shapes of `mark`: each subpath of a stroke, and each outline of a fill with its holes.
pub fn shapes(mark: &Mark) -> Vec<Mark> {
    let parts = curve::subpaths(&mark.path).into_iter().map(|path| mark.with_path(path));
    match mark.pen() {
        Some(_) => parts.filter_map(stroke).collect(),
        None => fills(parts.collect()),
    }
}

/// A stroke of next to no length is whatever its cap draws.
fn stroke(mark: Mark) -> Option<Mark> {
    let (pen, extent) = (mark.pen()?, mark.path.control_box());
    if extent.size().max_side() as f32 > 0.02 * pen.width {
        return Some(mark);
    }
    match pen.cap {
        Cap::Round => Some(Mark::dot(curve::vector(extent.center()), pen.width / 2.0, mark.colour)),
        Cap::Square => {
            Some(Mark::fill(extent.inflate(mark.girth().into(), mark.girth().into()).to_path(1.0), mark.colour))
        }
        Cap::Butt => (extent.size().max_side() > 0.0).then_some(mark),
    }
}

fn fills(parts: Vec<Mark>) -> Vec<Mark> {
    let ring =
        |part: &Mark| part.lines(part.size() / 400.0).into_iter().flat_map(|line| line.points).collect::<Vec<_>>();
    let encloses = |(part, ring): &(Mark, Vec<Vec2>)| {
        polygon::area(&polygon::hull(ring.iter().copied())) > 1e-5 * part.size().powi(2)
    };
    let with_rings = parts.into_iter().map(|part| (ring(&part), part)).map(|(ring, part)| (part, ring));
    let (parts, rings): (Vec<Mark>, Vec<Vec<Vec2>>) = with_rings.filter(encloses).unzip();
    let boxes: Vec<(Vec2, Vec2)> = rings.iter().map(|ring| polygon::bounds(ring.iter().copied())).collect();
    let mut by_left: Vec<usize> = (0..parts.len()).collect();
    by_left.sort_by(|&a, &b| boxes[a].0.x.total_cmp(&boxes[b].0.x));
    let reaches_into = |a: usize, b: usize| {
        rings[a].iter().step_by(rings[a].len().div_ceil(6)).any(|&point| polygon::winding(&rings[b], point) != 0)
    };
    let mut shapes = Sets::new(parts.len());
    for (k, &a) in by_left.iter().enumerate() {
        for &b in by_left[k + 1..].iter().take_while(|&&b| boxes[b].0.x < boxes[a].1.x) {
            if boxes[a].0.y < boxes[b].1.y && boxes[b].0.y < boxes[a].1.y && (reaches_into(a, b) || reaches_into(b, a))
            {
                shapes.join(a, b);
            }
        }
    }
    let shape = |members: Vec<usize>| match (&members[..], circle(&rings[members[0]], &parts[members[0]])) {
        (&[only], Some((centre, radius))) => Mark::dot(centre, radius, parts[only].colour),
        _ => parts[members[0]].with_path(members.iter().flat_map(|&k| parts[k].path.iter()).collect::<BezPath>()),
    };
    shapes.members().into_iter().map(shape).collect()
}

/// The centre and radius of a fill that is a circle to within 2%.
fn circle(ring: &[Vec2], mark: &Mark) -> Option<(Vec2, f32)> {
    let (low, high) = mark.bounds();
    let (centre, radius) = (low.midpoint(high), (high - low).element_sum() / 4.0);
    let on_circle = |point: Vec2| (point.distance(centre) / radius - 1.0).abs() < 0.02;
    polygon::edges(ring).all(|(a, b)| on_circle(a) && on_circle(a.midpoint(b))).then_some((centre, radius))
}

//! Closes the joints of a chain of lines, so that place, slope and curvature all run on (Thamjaroenporn 2012).
//!
//! The lines give way with the least change in their second derivative. That is linear in the mismatch, so it is solved once
//! for a unit of each kind. It is confined to a span on each side, or a long line would drift across its neighbours.

use glam::{DVec2, Vec2};

use crate::geom::join::{self, Cubic, Ends};
use crate::geom::polygon;
use crate::geom::site::Pose;

/// The cubics on each side of a joint. With fewer, a span that is held at its far end could not bend.
const PIECES: usize = 3;
/// The cosine of the turn, 30 degrees, past which a line has a corner.
const CORNER: f32 = 0.866;

/// How far the lines move for a unit mismatch in place, in slope and in curvature, from one span before a joint to one after.
pub struct Response([Vec<Cubic>; 3]);

impl Response {
    pub fn solve() -> Option<Self> {
        // The graph of a function, given with its derivative, over one span.
        let graph = |start: f64, function: fn(f64) -> [f64; 2]| -> Vec<Cubic> {
            let piece = |k: usize| {
                let [from, to] = [k, k + 1].map(|k| start + k as f64 / PIECES as f64);
                let handle = |x: f64, by: f64| DVec2::new(x + by, function(x)[0] + by * function(x)[1]);
                [handle(from, 0.0), handle(from, (to - from) / 3.0), handle(to, (from - to) / 3.0), handle(to, 0.0)]
            };
            (0..PIECES).map(piece).collect()
        };
        let to = |mismatch: fn(f64) -> [f64; 2]| {
            let curves = [graph(-1.0, |_| [0.0; 2]), graph(0.0, mismatch)];
            let joined = join::join(&curves, Ends::Curvatures)?.into_iter().zip(curves.concat());
            Some(joined.map(|(after, before)| std::array::from_fn(|k| after[k] - before[k])).collect())
        };
        Some(Self([to(|_| [1.0, 0.0])?, to(|x| [x, 1.0])?, to(|x| [x * x / 2.0, x])?]))
    }

    /// The move at this `share` of a `span` from a joint, on one side of it.
    fn at(&self, share: f32, is_after: bool, span: f32, mismatch: [Vec2; 3]) -> Vec2 {
        let place = PIECES as f32 * if is_after { share } else { 1.0 - share };
        let piece = (place as usize).min(PIECES - 1);
        let unit = |order: usize| {
            let cubic = &self.0[order][piece + PIECES * usize::from(is_after)];
            join::bernstein(cubic, f64::from(place - piece as f32)).y as f32
        };
        mismatch[0] * unit(0) + mismatch[1] * unit(1) * span + mismatch[2] * unit(2) * span * span
    }

    /// Bends `lines`, each of which is in its own frame and runs on into the next. Joint `k` is the start of the next line as
    /// seen from the end of line `k`; a ring has one for its last line too. Its first and last points stay.
    pub fn close(&self, lines: &[Vec<Vec2>], joints: &[Pose], longest_span: f32) -> Vec<Vec<Vec2>> {
        let (count, mut bent) = (lines.len(), lines.to_vec());
        let distances: Vec<Vec<f32>> = lines.iter().map(|line| polygon::distances(line)).collect();
        let lengths: Vec<f32> = lines.iter().map(|line| polygon::length(line)).collect();
        let (total, mut done) = (lengths.iter().sum::<f32>(), 0.0);
        for (before, joint) in joints.iter().enumerate() {
            done += lengths[before];
            let span = longest_span.min(if joints.len() == count { total / 2.0 } else { done.min(total - done) });
            let after = (before + 1) % count;
            let ([ahead, bend], [behind, next_bend]) = (jet(lines[before].iter().rev()), jet(lines[after].iter()));
            let mismatch = [joint.offset, -joint.turn.rotate(behind) - ahead, joint.turn.rotate(next_bend) - bend];
            for is_after in [false, true] {
                let (mut line, mut reached) = (if is_after { after } else { before }, 0.0);
                let mut mismatch = if is_after { mismatch.map(|part| joint.unturn(part)) } else { mismatch };
                while reached < span {
                    for (point, &along) in bent[line].iter_mut().zip(&distances[line]) {
                        let share = (reached + if is_after { along } else { lengths[line] - along }) / span;
                        *point +=
                            if share < 1.0 { self.at(share.max(0.0), is_after, span, mismatch) } else { Vec2::ZERO };
                    }
                    reached += lengths[line].max(span * f32::EPSILON);
                    let crossed = if is_after { line } else { (line + count - 1) % count };
                    let Some(pose) = joints.get(crossed) else { break };
                    mismatch = mismatch.map(|part| if is_after { pose.unturn(part) } else { pose.turn.rotate(part) });
                    line = if is_after { (line + 1) % count } else { crossed };
                }
            }
        }
        bent
    }
}

/// The first derivative out of a line's tip and the second there, by its length. Its `points` start at that tip.
fn jet<'a>(points: impl Iterator<Item = &'a Vec2>) -> [Vec2; 2] {
    let points: Vec<Vec2> = points.take(3).copied().collect();
    let [last, earlier] = [0, 1].map(|k| points.get(k + 1).map_or(Vec2::ZERO, |inner| points[k] - *inner));
    let [heading, before] = [last, earlier].map(Vec2::normalize_or_zero);
    if heading.dot(before) < CORNER {
        return [heading, Vec2::ZERO];
    }
    let curvature = 2.0 * (heading - before) / (last.length() + earlier.length());
    [heading + curvature * last.length() / 2.0, curvature]
}

/// `line` with points no more than `step` apart. They follow a curve wherever the line was flattened from one.
pub fn divided(line: &[Vec2], step: f32) -> Vec<Vec2> {
    // The heading with which the side from `from` to `to` leaves `from`.
    let leaving = |from: usize, to: usize| {
        let side = line[to] - line[from];
        let earlier = (2 * from).checked_sub(to).and_then(|k| line.get(k)).map(|earlier| line[from] - *earlier)?;
        let [heading, before] = [side, earlier].map(Vec2::normalize_or_zero);
        // Long sides that meet at a slight angle were drawn so.
        let is_curve =
            heading.dot(before) > CORNER && heading.distance(before) * side.length().max(earlier.length()) < step;
        is_curve.then(|| (heading * earlier.length() + before * side.length()).normalize_or_zero())
    };
    let mut points = vec![line[0]];
    for (k, pair) in line.windows(2).enumerate() {
        let (side, length) = (pair[1] - pair[0], pair[0].distance(pair[1]));
        let [start, end] = [leaving(k, k + 1), leaving(k + 1, k).map(|back| -back)]
            .map(|heading| heading.map(|heading| heading * length - side));
        // Where a curve ends, it keeps the curvature that it had.
        let [start, end] =
            [start.or(end.map(|end| -end)), end.or(start.map(|start| -start))].map(Option::unwrap_or_default);
        let pieces = (length / step).ceil();
        let shares = (1..=pieces as usize).map(|piece| piece as f32 / pieces);
        points.extend(shares.map(|t| pair[0] + side * t + (start * (1.0 - t) - end * t) * t * (1.0 - t)));
    }
    points.resize(points.len().max(2), line[0]);
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::maths;
    use crate::geom::random::Random;

    const STEP: f32 = 0.05;

    /// An arc from the origin that leaves at `angle`.
    fn arc(angle: f32, curvature: f32, steps: usize) -> Vec<Vec2> {
        let step = |k: usize| maths::direction(angle + curvature * STEP * (k as f32 + 0.5)) * STEP;
        (0..=steps).map(|count| (0..count).map(step).sum()).collect()
    }

    #[test]
    fn curvature_runs_on_through_every_joint_and_the_ends_stay() {
        for seed in 0..20 {
            let mut random = Random::keyed(seed, 0);
            // The middle line is shorter than a span, and each is in a frame of its own.
            let lines = [80, 12, 60].map(|steps| arc(random.between(-3.0, 3.0), random.between(-0.8, 0.8), steps));
            let mut joint = |k: usize| {
                let ([ahead, _], [behind, _]) = (jet(lines[k].iter().rev()), jet(lines[k + 1].iter()));
                let aligned = ahead.rotate(Vec2::new(-behind.x, behind.y)).normalize();
                let offset = Vec2::new(random.between(-0.1, 0.1), random.between(-0.1, 0.1));
                Pose { offset, turn: aligned.rotate(maths::direction(random.between(-0.3, 0.3))) }
            };
            let joints = [joint(0), joint(1)];
            let bent = Response::solve().unwrap().close(&lines, &joints, 2.0);
            assert!(bent[0][0] == lines[0][0] && bent[2][60].distance(lines[2][60]) < 1e-6);
            for (k, joint) in joints.iter().enumerate() {
                let end = lines[k][lines[k].len() - 1];
                let points = bent[k].iter().rev().take(3).rev().copied();
                let onward: Vec<Vec2> = bent[k + 1][..3].iter().map(|&point| end + joint.apply(point)).collect();
                let points: Vec<Vec2> = points.chain(onward[1..].iter().copied()).collect();
                let bends: Vec<Vec2> = points.windows(3).map(|p| (p[0] - 2.0 * p[1] + p[2]) / (STEP * STEP)).collect();
                assert!(points[2].distance(onward[0]) < 1e-4, "{seed}");
                assert!(bends.windows(2).all(|pair| pair[0].distance(pair[1]) < 0.25), "{seed}: {bends:?}");
            }
        }
    }

    #[test]
    fn a_flattened_circle_is_divided_along_the_circle_and_a_corner_stays() {
        let circle: Vec<Vec2> = (0..6_u8).map(|k| maths::direction(0.25 * f32::from(k))).collect();
        assert!(divided(&circle, 0.1).iter().all(|point| (point.length() - 1.0).abs() < 3e-4));
        assert!(divided(&[Vec2::X, Vec2::ZERO, Vec2::Y], 0.1).iter().all(|point| point.min_element() == 0.0));
    }
}

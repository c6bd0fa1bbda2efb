//! A shape reduced to capsules, for measuring the gap between two shapes quickly.

use glam::Vec2;

use super::capsules::{self, Capsule, Four, Quad};
use super::mark::Mark;
use super::maths;
use super::polygon;
use super::site::Pose;

/// The ground that a shape keeps to itself.
#[derive(Clone, Debug, Default)]
pub struct Body {
    pub capsules: Vec<Capsule>,
    /// Rings whose insides belong to the shape.
    solids: Vec<Vec<Vec2>>,
    /// The convex hull of the capsules' ends, and the greatest girth.
    hull: Vec<Vec2>,
    girth: f32,
    /// The capsules and the hull again, in fours.
    quads: Vec<Quad>,
    corners: Vec<Four>,
    /// No ink is farther than this from the origin.
    pub radius: f32,
    /// Whether the shape is exactly the disc of `radius`.
    pub round: bool,
}

/// How two shapes stand to each other.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// Negative when they overlap.
    pub width: f32,
    /// The way the second shape should move to widen the gap.
    pub away: Vec2,
}

/// A shape with more capsules than this is simplified further, to bound the cost of a gap.
const MOST_CAPSULES: usize = 28;

impl Body {
    pub fn disc(radius: f32) -> Self {
        Self::from_parts(vec![Capsule { a: Vec2::ZERO, b: Vec2::ZERO, girth: radius }], Vec::new())
    }

    /// The body of `marks`, within about `tolerance`. Closed outlines count as solid.
    pub fn of(marks: &[Mark], tolerance: f32) -> Self {
        let (mut capsules, mut solids) = (Vec::new(), Vec::new());
        for mark in marks {
            let girth = mark.girth();
            let lines = mark.lines(tolerance / 4.0);
            for line in &lines {
                let is_hole = |outer: &super::curve::Polyline| {
                    polygon::area(&outer.points).abs() > polygon::area(&line.points).abs()
                        && polygon::winding(&outer.points, line.points[0]) != 0
                };
                if mark.pen().is_none() && lines.len() < 200 && lines.iter().any(is_hole) {
                    continue;
                }
                let points = polygon::simplify(&line.traced(), tolerance);
                match points[..] {
                    [a] => capsules.push(Capsule { a, b: a, girth }),
                    _ => capsules.extend(points.windows(2).map(|pair| Capsule { a: pair[0], b: pair[1], girth })),
                }
                if line.closed && points.len() > 3 {
                    solids.push(points);
                }
            }
        }
        let size = marks.iter().map(Mark::size).fold(0.0, f32::max);
        if capsules.len() > MOST_CAPSULES && tolerance > 0.0 && tolerance < size / 40.0 {
            return Self::of(marks, tolerance * 2.0);
        }
        Self::from_parts(capsules, solids)
    }

    fn from_parts(capsules: Vec<Capsule>, solids: Vec<Vec<Vec2>>) -> Self {
        let radius = capsules
            .iter()
            .map(|capsule| capsule.a.length().max(capsule.b.length()) + capsule.girth)
            .fold(0.0, f32::max);
        let girth = capsules.iter().map(|capsule| capsule.girth).fold(0.0, f32::max);
        let hull = polygon::hull(capsules.iter().flat_map(|capsule| [capsule.a, capsule.b]));
        let (quads, corners) = (Quad::all_of(&capsules), Four::all_of(&hull));
        Self { round: radius <= girth * 1.001, capsules, solids, hull, girth, quads, corners, radius }
    }

    /// Points on the rim of the ink, enough for its convex hull.
    pub fn rim(&self) -> impl Iterator<Item = Vec2> + '_ {
        self.capsules.iter().flat_map(|capsule| {
            let along = (capsule.b - capsule.a).try_normalize().unwrap_or(Vec2::X);
            let spokes = if capsule.girth > 0.0 { 16 } else { 1 };
            (0..spokes).flat_map(move |k| {
                let spoke = maths::direction(k as f32 * std::f32::consts::TAU / 16.0).rotate(along) * capsule.girth;
                [capsule.a + spoke, capsule.b + spoke]
            })
        })
    }

    pub fn encloses(&self, point: Vec2) -> bool {
        self.solids.iter().any(|ring| polygon::winding(ring, point) != 0)
    }

    /// The width of [`Body::gap_to_point`], which is quicker to find alone.
    #[inline(always)]
    pub fn distance_to(&self, point: Vec2) -> f32 {
        if self.round {
            point.length() - self.radius
        } else if let [capsule] = self.capsules[..] {
            polygon::nearest_on(capsule.a, capsule.b, point).distance(point) - capsule.girth
        } else if !self.solids.is_empty() && point.length_squared() < self.radius * self.radius {
            self.gap_to_point(point).width
        } else {
            capsules::distance(&self.quads, point)
        }
    }

    /// The gap from the shape to `point`.
    #[inline]
    pub fn gap_to_point(&self, point: Vec2) -> Gap {
        if self.round {
            let distance = point.length();
            return Gap {
                width: distance - self.radius,
                away: if distance > 0.0 { point / distance } else { Vec2::X },
            };
        }
        let (span, girth) = capsules::nearest(&self.quads, point);
        let (width, away) = (span.length() - girth, span.normalize_or(Vec2::X));
        match point.length_squared() < self.radius * self.radius && self.encloses(point) {
            true => Gap { width: -width - 2.0 * girth, away: -away },
            false => Gap { width, away },
        }
    }

    /// The gap to `other`, which stands at `pose` in this shape's frame. One over `beyond` is only said to be so.
    #[inline]
    pub fn gap(&self, other: &Body, pose: Pose, beyond: f32) -> Gap {
        if other.round {
            let gap = self.gap_to_point(pose.offset);
            Gap { width: gap.width - other.radius, ..gap }
        } else if self.round {
            let gap = other.gap_to_point(pose.undo(Vec2::ZERO));
            Gap { width: gap.width - self.radius, away: -pose.turn.rotate(gap.away) }
        } else if let ([own], [theirs]) = (&self.capsules[..], &other.capsules[..]) {
            let (c, d) = (pose.apply(theirs.a), pose.apply(theirs.b));
            if polygon::crossing(own.a, own.b, c, d).is_some() {
                return self.overlap(other, pose);
            }
            let span = capsules::span([own.a, own.b], [c, d]);
            let away = span.try_normalize().unwrap_or_else(|| pose.offset.normalize_or(Vec2::X));
            Gap { width: span.length() - (own.girth + theirs.girth), away }
        } else {
            self.gap_between_capsules(other, pose, beyond)
        }
    }

    fn gap_between_capsules(&self, other: &Body, pose: Pose, beyond: f32) -> Gap {
        // Along the line between the centres, most capsules are plainly too far back to matter.
        let (ahead, limit) = (pose.offset.normalize_or(Vec2::X), beyond.max(0.0) + 1e-3 * self.radius);
        let back = -pose.unturn(ahead);
        let own_front = capsules::front(&self.corners, ahead) + self.girth;
        let their_front = capsules::front(&other.corners, back) + other.girth;
        let apart = pose.offset.dot(ahead) - own_front - their_front;
        if apart > limit {
            return Gap { width: apart, away: ahead };
        }
        let matters = |capsule: &&Capsule, way: Vec2, front: f32| {
            apart + front - capsule.a.dot(way).max(capsule.b.dot(way)) - capsule.girth <= limit
        };
        let own: smallvec::SmallVec<[Capsule; 16]> =
            self.capsules.iter().filter(|capsule| matters(capsule, ahead, own_front)).copied().collect();
        let (mut best, mut crossed) = (Gap { width: limit, away: ahead }, false);
        for theirs in other.capsules.iter().filter(|capsule| matters(capsule, back, their_front)) {
            let (c, d) = (pose.apply(theirs.a), pose.apply(theirs.b));
            let (low, high) = (c.min(d), c.max(d));
            for &Capsule { a, b, girth } in &own {
                let girth = girth + theirs.girth;
                let apart = (low - a.max(b)).max(a.min(b) - high).max(Vec2::ZERO).length_squared();
                if apart > (best.width + girth).max(0.0).powi(2) {
                    continue;
                }
                crossed |= apart == 0.0 && polygon::crossing(a, b, c, d).is_some();
                let away = capsules::span([a, b], [c, d]);
                if away.length() - girth < best.width {
                    best = Gap { width: away.length() - girth, away };
                }
            }
        }
        let inside = |outer: &Body, inner: &Body, map: &dyn Fn(Vec2) -> Vec2| {
            inner.capsules.first().is_some_and(|capsule| outer.encloses(map(capsule.a)))
        };
        if crossed
            || (apart < 0.0 && (inside(self, other, &|p| pose.apply(p)) || inside(other, self, &|p| pose.undo(p))))
        {
            return self.overlap(other, pose);
        }
        Gap { width: best.width, away: best.away.normalize_or(pose.offset.normalize_or(Vec2::X)) }
    }

    /// The shortest move that parts the two convex hulls.
    fn overlap(&self, other: &Body, pose: Pose) -> Gap {
        let theirs: smallvec::SmallVec<[Vec2; 16]> = other.hull.iter().map(|&point| pose.apply(point)).collect();
        let outward = polygon::edges(&self.hull).map(|(a, b)| (a - b).perp());
        let inward = polygon::edges(&theirs).map(|(a, b)| (b - a).perp());
        let along = |away: Vec2| {
            let mine = capsules::front(&self.corners, away);
            let width = theirs.iter().map(|point| point.dot(away)).fold(f32::MAX, f32::min) - mine;
            Gap { width: width.min(0.0) - self.girth - other.girth, away }
        };
        let gaps = outward.chain(inward).filter_map(Vec2::try_normalize).map(along);
        super::stats::least(gaps, |gap| -gap.width).unwrap_or_else(|| along(Vec2::X))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::colour::Colour;
    use crate::geom::curve::Polyline;

    fn bar() -> Body {
        Body::of(&[Mark::stroke(Polyline::open(vec![Vec2::X * -5.0, Vec2::X * 5.0]).path(), 1.0, Colour::BLACK)], 0.01)
    }

    #[test]
    fn gaps_are_between_ink_not_centres() {
        assert!((bar().gap(&bar(), Pose::shifted(Vec2::new(8.0, 3.0)), 9.0).width - 2.0).abs() < 1e-5);
        assert!((Body::disc(1.0).gap(&bar(), Pose::shifted(Vec2::new(4.0, 3.0)), 9.0).width - 1.5).abs() < 1e-5);
    }

    #[test]
    fn crossed_strokes_part_by_the_shortest_move() {
        let gap = bar().gap(&bar(), Pose { offset: Vec2::new(4.0, 0.0), turn: Vec2::Y }, 9.0);
        assert!((gap.width + 2.0).abs() < 1e-5 && gap.away.abs_diff_eq(Vec2::X, 1e-5));
    }

    #[test]
    fn a_dot_inside_an_outline_overlaps_it() {
        let ring = Polyline::ring([(-4.0, -4.0), (4.0, -4.0), (4.0, 4.0), (-4.0, 4.0)].map(Vec2::from).to_vec());
        let square = Body::of(&[Mark::fill(ring.path(), Colour::BLACK)], 0.01);
        assert!((square.gap(&Body::disc(1.0), Pose::shifted(Vec2::X), 9.0).width + 4.0).abs() < 1e-5);
    }
}

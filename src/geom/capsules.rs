//! Segments with a thickness, and the distances to them, found four at a time.

use glam::{Vec2, Vec4};

/// A segment with a thickness.
#[derive(Clone, Copy, Debug)]
pub struct Capsule {
    pub a: Vec2,
    pub b: Vec2,
    pub girth: f32,
}

/// Four points or vectors of the plane.
#[derive(Clone, Copy, Debug)]
pub struct Four {
    x: Vec4,
    y: Vec4,
}

/// Four capsules.
#[derive(Clone, Copy, Debug)]
pub struct Quad {
    a: Four,
    b: Four,
    girth: Vec4,
}

/// `items` in fours. The last is repeated to fill its four, which changes no least and no greatest.
fn in_fours<T: Copy>(items: &[T]) -> impl Iterator<Item = [T; 4]> {
    items.chunks(4).map(|some| std::array::from_fn(|lane| some[lane.min(some.len() - 1)]))
}

/// The first lane with the least of `values`.
#[inline(always)]
fn least_lane(values: Vec4) -> usize {
    values.cmple(Vec4::splat(values.min_element())).bitmask().trailing_zeros() as usize % 4
}

impl Four {
    #[inline(always)]
    fn of(points: [Vec2; 4]) -> Self {
        Self { x: Vec4::from_array(points.map(|point| point.x)), y: Vec4::from_array(points.map(|point| point.y)) }
    }

    pub fn all_of(points: &[Vec2]) -> Vec<Self> {
        in_fours(points).map(Self::of).collect()
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> Vec2 {
        Vec2::new(self.x[lane], self.y[lane])
    }

    #[inline(always)]
    fn length_squared(&self) -> Vec4 {
        self.x * self.x + self.y * self.y
    }

    /// The vector to each from the nearest point of the segment from `a` to `b`.
    #[inline(always)]
    fn off(&self, a: Self, b: Self) -> Self {
        let along = Self { x: b.x - a.x, y: b.y - a.y };
        let share =
            ((self.x - a.x) * along.x + (self.y - a.y) * along.y) / along.length_squared().max(Vec4::splat(1e-30));
        let share = share.max(Vec4::ZERO).min(Vec4::ONE);
        Self { x: self.x - (a.x + along.x * share), y: self.y - (a.y + along.y * share) }
    }
}

impl Quad {
    pub fn all_of(capsules: &[Capsule]) -> Vec<Self> {
        let quad = |four: [Capsule; 4]| Self {
            a: Four::of(four.map(|capsule| capsule.a)),
            b: Four::of(four.map(|capsule| capsule.b)),
            girth: Vec4::from_array(four.map(|capsule| capsule.girth)),
        };
        in_fours(capsules).map(quad).collect()
    }
}

/// How far the foremost of `points` is along `way`.
#[inline(always)]
pub fn front(points: &[Four], way: Vec2) -> f32 {
    points.iter().fold(Vec4::MIN, |front, four| front.max(four.x * way.x + four.y * way.y)).max_element()
}

/// From `point` to the nearest ink.
#[inline(always)]
pub fn distance(quads: &[Quad], point: Vec2) -> f32 {
    let point = Four::of([point; 4]);
    let widths = quads.iter().map(|quad| point.off(quad.a, quad.b).length_squared().sqrt() - quad.girth);
    widths.fold(Vec4::MAX, Vec4::min).min_element()
}

/// Of the capsule whose ink is nearest to `point`: the vector from its segment to the point, and its girth.
#[inline(always)]
pub fn nearest(quads: &[Quad], point: Vec2) -> (Vec2, f32) {
    let point = Four::of([point; 4]);
    let (mut least, mut spans, mut girths) = (Vec4::MAX, Four::of([Vec2::MAX; 4]), Vec4::ZERO);
    for quad in quads {
        let span = point.off(quad.a, quad.b);
        let width = span.length_squared().sqrt() - quad.girth;
        let is_nearer = width.cmplt(least);
        spans = Four { x: Vec4::select(is_nearer, span.x, spans.x), y: Vec4::select(is_nearer, span.y, spans.y) };
        (least, girths) = (least.min(width), Vec4::select(is_nearer, quad.girth, girths));
    }
    let lane = least_lane(least);
    (spans.lane(lane), girths[lane])
}

/// The shortest vector from the segment `a`-`b` to `c`-`d`, if they do not cross. It starts or stops at an end.
#[inline(always)]
pub fn span([a, b]: [Vec2; 2], [c, d]: [Vec2; 2]) -> Vec2 {
    let spans = Four::of([c, d, a, b]).off(Four::of([a, a, c, c]), Four::of([b, b, d, d]));
    let lane = least_lane(spans.length_squared());
    spans.lane(lane) * [1.0, 1.0, -1.0, -1.0][lane]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::polygon::nearest_on;
    use crate::geom::random::Random;

    #[test]
    fn four_at_a_time_find_what_one_at_a_time_would() {
        let mut random = Random::keyed(1, 0);
        let mut point = || Vec2::new(random.between(-5.0, 5.0), random.between(-5.0, 5.0));
        for count in (1..14).cycle().take(200) {
            let capsules: Vec<Capsule> =
                (0..count).map(|_| Capsule { a: point(), b: point(), girth: point().x.abs() }).collect();
            let at = point();
            let widths =
                capsules.iter().map(|capsule| nearest_on(capsule.a, capsule.b, at).distance(at) - capsule.girth);
            let (away, girth) = nearest(&Quad::all_of(&capsules), at);
            assert_eq!(away.length() - girth, widths.fold(f32::MAX, f32::min));
            assert_eq!(distance(&Quad::all_of(&capsules), at), away.length() - girth);

            let ends: Vec<Vec2> = capsules.iter().map(|capsule| capsule.a).collect();
            assert_eq!(front(&Four::all_of(&ends), at), ends.iter().map(|end| end.dot(at)).fold(f32::MIN, f32::max));
        }
    }

    #[test]
    fn a_span_runs_from_the_first_segment_to_the_second_whichever_ends_there() {
        let (bar, post) = ([Vec2::NEG_X, Vec2::X], [Vec2::Y * 2.0, Vec2::Y * 5.0]);
        assert_eq!([span(bar, post), span(post, bar)], [Vec2::Y * 2.0, Vec2::Y * -2.0]);
        assert_eq!(span([Vec2::ONE; 2], [Vec2::ZERO; 2]), Vec2::NEG_ONE);
    }
}

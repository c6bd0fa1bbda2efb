//! Polygons and polylines in the plane.

use glam::Vec2;

/// The edges of a closed ring.
pub fn edges<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> + '_ {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Signed area: positive when the ring turns from x towards y.
pub fn area(ring: &[Vec2]) -> f32 {
    ring.first().map_or(0.0, |&origin| edges(ring).map(|(a, b)| (a - origin).perp_dot(b - origin)).sum::<f32>() / 2.0)
}

pub fn length(line: &[Vec2]) -> f32 {
    line.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The lowest and highest corner of the box round `points`.
pub fn bounds(points: impl IntoIterator<Item = Vec2>) -> (Vec2, Vec2) {
    points.into_iter().fold((Vec2::MAX, Vec2::MIN), |(low, high), point| (low.min(point), high.max(point)))
}

/// How many times `ring` goes round `point`.
pub fn winding(ring: &[Vec2], point: Vec2) -> i32 {
    let crossing = |(a, b): (Vec2, Vec2)| match (a.y <= point.y, b.y <= point.y) {
        (true, false) => i32::from((b - a).perp_dot(point - a) > 0.0),
        (false, true) => -i32::from((b - a).perp_dot(point - a) < 0.0),
        _ => 0,
    };
    edges(ring).map(crossing).sum()
}

/// The point of segment `a`-`b` nearest to `point`.
#[inline]
pub fn nearest_on(a: Vec2, b: Vec2, point: Vec2) -> Vec2 {
    let along = b - a;
    a + along * ((point - a).dot(along) / along.length_squared().max(1e-30)).clamp(0.0, 1.0)
}

/// How far along each of two segments they cross, if they do.
#[inline]
pub fn crossing(a: Vec2, b: Vec2, c: Vec2, d: Vec2) -> Option<(f32, f32)> {
    let turn = (b - a).perp_dot(d - c);
    let (s, t) = ((c - a).perp_dot(d - c) / turn, (c - a).perp_dot(b - a) / turn);
    // Segments on one line have no turn but rounding error, and do not cross.
    let oblique = turn * turn > 1e-10 * (b - a).length_squared() * (d - c).length_squared();
    (oblique && (0.0..=1.0).contains(&s) && (0.0..=1.0).contains(&t)).then_some((s, t))
}

/// The convex hull, with positive area.
pub fn hull(points: impl IntoIterator<Item = Vec2>) -> Vec<Vec2> {
    let mut points: Vec<Vec2> = points.into_iter().map(|point| point + 0.0).collect();
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let half = |points: &mut dyn Iterator<Item = &Vec2>| {
        let mut chain: Vec<Vec2> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - a) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}

/// How far inside a convex ring of positive area `point` is; negative outside.
pub fn depth_in(ring: &[Vec2], point: Vec2) -> f32 {
    edges(ring).map(|(a, b)| (b - a).normalize_or_zero().perp_dot(point - a)).fold(f32::MAX, f32::min)
}

/// The indices of the points that keep a polyline within `tolerance` (Ramer, Douglas and Peucker).
pub fn essential(line: &[Vec2], tolerance: f32) -> Vec<usize> {
    if line.len() < 3 {
        return (0..line.len()).collect();
    }
    let (mut kept, mut spans) = (vec![0], vec![(0, line.len() - 1)]);
    while let Some((first, last)) = spans.pop() {
        let stray = |k: usize| (nearest_on(line[first], line[last], line[k]).distance(line[k]), k);
        match (first + 1..last).map(stray).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, k)) if distance > tolerance => spans.extend([(k, last), (first, k)]),
            _ => kept.push(last),
        }
    }
    kept
}

/// `line` without the points that are not [`essential`].
pub fn simplify(line: &[Vec2], tolerance: f32) -> Vec<Vec2> {
    essential(line, tolerance).into_iter().map(|k| line[k]).collect()
}

/// [`simplify`] for a closed ring.
pub fn simplify_ring(ring: &[Vec2], tolerance: f32) -> Vec<Vec2> {
    let mut kept = simplify(&[ring, &ring[..ring.len().min(1)]].concat(), tolerance);
    kept.pop();
    kept
}

/// How far along `line` each of its points is.
pub fn distances(line: &[Vec2]) -> Vec<f32> {
    let (mut done, mut last) = (0.0, line.first().copied().unwrap_or_default());
    let advance = |&point: &Vec2| {
        done += point.distance(std::mem::replace(&mut last, point));
        done
    };
    line.iter().map(advance).collect()
}

/// The fractional index at which `value` lies among `rising` ones, held to their ends.
pub fn place_in(rising: &[f32], value: f32) -> f32 {
    let after = rising.partition_point(|&other| other <= value);
    if after == 0 || after == rising.len() {
        return after.saturating_sub(1) as f32;
    }
    (after - 1) as f32 + (value - rising[after - 1]) / (rising[after] - rising[after - 1])
}

/// `values` at a fractional index.
pub fn blend<T>(values: &[T], place: f32) -> T
where
    T: Copy + std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
{
    let (at, share) = (|index: usize| values[index.min(values.len() - 1)], place.fract());
    at(place as usize) * (1.0 - share) + at((place as usize).saturating_add(1)) * share
}

/// `pieces + 1` points equally spaced along a polyline.
pub fn resample(line: &[Vec2], pieces: usize) -> Vec<Vec2> {
    let step = length(line) / pieces.max(1) as f32;
    let (mut points, mut done) = (vec![line[0]], 0.0);
    for pair in line.windows(2) {
        let span = pair[0].distance(pair[1]);
        while points.len() < pieces && points.len() as f32 * step <= done + span {
            points.push(pair[0].lerp(pair[1], (points.len() as f32 * step - done) / span.max(1e-30)));
        }
        done += span;
    }
    points.resize(pieces.max(1) + 1, line[line.len() - 1]);
    points
}

/// The part of a polyline between two distances along it.
pub fn stretch(line: &[Vec2], from: f32, to: f32) -> Vec<Vec2> {
    let (mut points, mut done) = (Vec::new(), 0.0);
    for pair in line.windows(2) {
        let span = pair[0].distance(pair[1]);
        let at = |distance: f32| pair[0].lerp(pair[1], ((distance - done) / span.max(1e-30)).clamp(0.0, 1.0));
        if done + span > from && done < to {
            points.extend(points.is_empty().then(|| at(from)));
            points.push(at(to));
        }
        done += span;
    }
    points.resize(points.len().max(2), line[line.len() - 1]);
    points
}

/// Keeps the part of a convex polygon where `height` is not negative. `mix` interpolates its corners.
pub fn clip_convex<T: Copy>(polygon: &[T], kept: &mut Vec<T>, height: impl Fn(T) -> f32, mix: impl Fn(T, T, f32) -> T) {
    kept.clear();
    for (a, b) in edges(polygon) {
        let (from, to) = (height(a), height(b));
        if from >= 0.0 {
            kept.push(a);
        }
        if (from > 0.0 && to < 0.0) || (from < 0.0 && to > 0.0) {
            kept.push(mix(a, b, from / (from - to)));
        }
    }
}

/// The rectangle of least area round a shape.
#[derive(Clone, Copy, Debug)]
pub struct OrientedBox {
    pub centre: Vec2,
    /// Along the longer side, pointing rightwards.
    pub axis: Vec2,
    /// Half the length and half the breadth.
    pub half: Vec2,
}

impl OrientedBox {
    /// The box round a convex hull that has at least one point.
    pub fn around(hull: &[Vec2]) -> Self {
        let along = |axis: Vec2| {
            let (low, high) = bounds(hull.iter().map(|p| Vec2::new(p.dot(axis), axis.perp_dot(*p))));
            Self { centre: axis.rotate((low + high) / 2.0), axis, half: (high - low) / 2.0 }
        };
        let axes = edges(hull).step_by(hull.len().div_ceil(64)).filter_map(|(a, b)| (b - a).try_normalize());
        // The perimeter breaks ties between boxes of no area.
        let cost = |found: &Self| found.half.element_product() + 1e-3 * found.half.length_squared();
        let mut best = super::stats::least(axes.map(along), cost).unwrap_or_else(|| along(Vec2::X));
        if best.half.y > best.half.x {
            (best.axis, best.half) = (best.axis.perp(), Vec2::new(best.half.y, best.half.x));
        }
        best.axis *= if best.axis.x < 0.0 { -1.0 } else { 1.0 };
        best
    }

    pub fn area(&self) -> f32 {
        4.0 * self.half.element_product()
    }

    pub fn elongation(&self) -> f32 {
        self.half.x / self.half.y.max(1e-3 * self.half.x).max(1e-20)
    }
}

/// The centre of area of `ring`.
pub fn centroid(ring: &[Vec2]) -> Option<Vec2> {
    // About a far origin, the moment of a small ring would be lost in rounding.
    let origin = *ring.first()?;
    let moment: Vec2 = edges(ring).map(|(a, b)| (a - origin, b - origin)).map(|(a, b)| (a + b) * a.perp_dot(b)).sum();
    Some(origin + moment / (6.0 * area(ring))).filter(|centroid| centroid.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_box_of_a_turned_rectangle_is_that_rectangle() {
        let axis = Vec2::from_angle(0.5);
        let corners = [(-3.0, -1.0), (3.0, -1.0), (3.0, 1.0), (0.0, 0.2), (-3.0, 1.0)];
        let found = OrientedBox::around(&hull(corners.map(|corner| axis.rotate(corner.into()) + 7.0)));
        assert!(found.half.abs_diff_eq(Vec2::new(3.0, 1.0), 1e-4) && found.axis.abs_diff_eq(axis, 1e-4));
        assert!(found.centre.abs_diff_eq(Vec2::splat(7.0), 1e-4));
    }

    #[test]
    fn a_speck_far_from_the_origin_has_its_centroid_in_its_middle() {
        let middle = Vec2::new(1320.1, 1213.3);
        let ring = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|way| middle + 1.5 * way);
        assert!(centroid(&ring).unwrap().distance(middle) < 1e-3);
    }

    #[test]
    fn simplifying_keeps_corners_only() {
        let line = [(0.0, 0.0), (1.0, 0.001), (2.0, 0.0), (2.0, 1.0), (2.0, 2.0)].map(Vec2::from);
        assert_eq!(essential(&line, 0.01), [0, 2, 4]);
    }
}

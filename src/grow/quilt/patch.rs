//! One piece of the sample, laid in the chart round a site (Praun, Finkelstein and Hoppe 2000).

use glam::Vec2;

use crate::geom::site::Site;

/// Points of its chart are in sample units from its site.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub site: Site,
    /// Domain units per sample unit.
    pub scale: f32,
    /// The place in the sample that is at its site.
    pub place: Vec2,
    pub bend: Bend,
    /// For each [`ray`], how far it reaches, in 255ths of the quilt's radius.
    pub outline: Vec<u8>,
}

/// How a patch is curved to follow its field. Lines along and across `axis` turn with the field and keep their length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bend {
    pub axis: Vec2,
    /// In radians for each sample unit along the axis, and across it.
    pub turning: Vec2,
}

impl Bend {
    /// From the chart to the sample.
    #[inline]
    pub fn apply(self, point: Vec2) -> Vec2 {
        let (Vec2 { x, y }, turning) = (Vec2::new(self.axis.dot(point), self.axis.perp_dot(point)), self.turning);
        point
            + self.axis.rotate(Vec2::new(
                y * (turning.x * x + turning.y * y / 2.0),
                -x * (turning.x * x / 2.0 + turning.y * y),
            ))
    }

    /// From the sample to the chart. A bend is slight, so a few rounds of correction are enough.
    pub fn undo(self, offset: Vec2) -> Vec2 {
        (0..4).fold(offset, |point, _| point + offset - self.apply(point))
    }
}

/// The direction of ray `number` of `count`. Rays are evenly spaced round a diamond, so no angle need be computed.
pub fn ray(number: usize, count: usize) -> Vec2 {
    let round = 4.0 * number as f32 / count as f32;
    let x = (round - 2.0).abs() - 1.0;
    Vec2::new(x, (1.0 - x.abs()).copysign(2.0 - round)).normalize()
}

impl Patch {
    /// The place in the sample that is at `point`.
    #[inline]
    pub fn source(&self, point: Vec2) -> Vec2 {
        self.place + self.bend.apply(point)
    }

    /// The number of the ray through `point`, with its fraction.
    #[inline(always)]
    fn ray_through(&self, point: Vec2) -> f32 {
        let x = point.x / (point.abs().element_sum() + f32::MIN_POSITIVE);
        let round = if point.y >= 0.0 { 1.0 - x } else { 3.0 + x };
        round * self.outline.len() as f32 / 4.0
    }

    /// Fills the steps in its outline. Depth is measured along a ray, so a blend across a step would have no breadth.
    pub fn ease_outline(&mut self) {
        /// The most that it falls for each step round.
        const STEEPEST: f32 = 1.0;
        let count = self.outline.len();
        let kept = 1.0 - STEEPEST * std::f32::consts::TAU / count as f32;
        let (forth, back) = ((0..2 * count).map(|k| (k, k + 1)), (0..2 * count).rev().map(|k| (k + 1, k)));
        for (from, to) in forth.chain(back).map(|(from, to)| (from % count, to % count)) {
            self.outline[to] = self.outline[to].max((f32::from(self.outline[from]) * kept) as u8);
        }
    }

    /// Whether its outline may come within `distance` of `point`.
    pub fn may_reach(&self, point: Vec2, distance: f32, radius: f32) -> bool {
        let (length, count) = (point.length(), self.outline.len());
        if length.is_nan() || length <= distance {
            return true;
        }
        // The tangents to the circle round the point.
        let (ahead, aside) = ((length * length - distance * distance).sqrt(), distance);
        let [first, last] =
            [-aside, aside].map(|aside| self.ray_through(point.rotate(Vec2::new(ahead, aside))) as usize);
        let between = (0..(last + count - first) % count + 2).map(|step| self.outline[(first + step) % count]);
        length - distance < f32::from(between.max().unwrap_or(0)) * (radius / 255.0)
    }

    /// How far inside its outline `point` is.
    #[inline(always)]
    pub fn depth(&self, point: Vec2, radius: f32) -> f32 {
        let (along, count) = (self.ray_through(point), self.outline.len());
        let before = (along as u32 as usize).min(count - 1);
        let after = if before + 1 == count { 0 } else { before + 1 };
        let (from, to) = (f32::from(self.outline[before]), f32::from(self.outline[after]));
        (from + (to - from) * (along - before as f32)) * (radius / 255.0) - point.length()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::maths;
    use crate::geom::random::Random;

    #[test]
    fn a_circle_that_holds_a_point_of_a_patch_is_reached() {
        let (mut random, mut missed) = (Random::keyed(1, 0), 0);
        for _ in 0..2000 {
            let outline = (0..48).map(|_| random.between(40.0, 120.0) as u8).collect();
            let bend = Bend { axis: Vec2::X, turning: Vec2::ZERO };
            let patch = Patch { site: Site::on_page(Vec2::ZERO), scale: 1.0, place: Vec2::ZERO, bend, outline };
            let middle = maths::direction(random.between(0.0, 7.0)) * random.between(0.0, 12.0);
            let distance = random.between(0.1, 3.0);
            let holds = (0..64).any(|k| patch.depth(middle + maths::direction(k as f32) * distance, 10.0) > 0.0);
            let is_reached = patch.may_reach(middle, distance, 10.0);
            assert!(is_reached || !holds, "{middle} {distance}");
            missed += usize::from(!is_reached);
        }
        assert!(missed > 600, "{missed}");
    }
}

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

    /// How far inside its outline `point` is.
    #[inline(always)]
    pub fn depth(&self, point: Vec2, radius: f32) -> f32 {
        let x = point.x / (point.abs().element_sum() + f32::MIN_POSITIVE);
        let (round, count) = (if point.y >= 0.0 { 1.0 - x } else { 3.0 + x }, self.outline.len());
        let along = round * count as f32 / 4.0;
        let before = (along as u32 as usize).min(count - 1);
        let after = if before + 1 == count { 0 } else { before + 1 };
        let (from, to) = (f32::from(self.outline[before]), f32::from(self.outline[after]));
        (from + (to - from) * (along - before as f32)) * (radius / 255.0) - point.length()
    }
}

//! A point on a surface with its tangent frame, and how two such points see each other.

use glam::{Vec2, Vec3};

/// A point of a domain, and the frame in which a sample is laid there.
///
/// Offsets in the frame follow a drawing's axes: x along [`Site::right`], y against `up`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Site {
    pub position: Vec3,
    pub normal: Vec3,
    pub up: Vec3,
    /// The triangle that holds the point; 0 on a page.
    pub face: u32,
    /// The connected piece of the domain.
    pub part: u32,
}

/// Where one site lies, and how it is turned, in the frame of another.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub offset: Vec2,
    /// The other frame's x axis: the cosine and sine of the turn.
    pub turn: Vec2,
}

impl Pose {
    pub fn shifted(offset: Vec2) -> Self {
        Self { offset, turn: Vec2::X }
    }

    /// A point of the other frame, in this one.
    #[inline]
    pub fn apply(self, point: Vec2) -> Vec2 {
        self.offset + self.turn.rotate(point)
    }

    /// The pose from this frame of a third, which has the pose `next` from the other.
    #[inline]
    pub fn then(self, next: Self) -> Self {
        Self { offset: self.apply(next.offset), turn: self.turn.rotate(next.turn) }
    }

    /// This frame, from the other.
    #[inline]
    pub fn inverse(self) -> Self {
        Self { offset: self.undo(Vec2::ZERO), turn: inverse(self.turn) }
    }

    /// A direction of this frame, in the other.
    #[inline]
    pub fn unturn(self, direction: Vec2) -> Vec2 {
        inverse(self.turn).rotate(direction)
    }

    /// A point of this frame, in the other.
    #[inline]
    pub fn undo(self, point: Vec2) -> Vec2 {
        self.unturn(point - self.offset)
    }
}

impl Site {
    /// A point of a page, whose y axis points down and whose normal therefore points along -z.
    pub fn on_page(point: Vec2) -> Self {
        Self { position: point.extend(0.0), normal: Vec3::NEG_Z, up: Vec3::NEG_Y, face: 0, part: 0 }
    }

    #[inline]
    pub fn right(&self) -> Vec3 {
        self.up.cross(self.normal)
    }

    /// Whether `other` is on the same side of a thin sheet: its normal is within 120 degrees.
    #[inline]
    pub fn is_on_side_of(&self, other: &Site) -> bool {
        self.normal.dot(other.normal) > -0.5
    }

    /// An offset in the frame as a tangent vector.
    #[inline]
    pub fn tangent(&self, offset: Vec2) -> Vec3 {
        self.right() * offset.x - self.up * offset.y
    }

    /// The same point, with its frame turned so that its x axis lies along `axis`.
    pub fn turned(&self, axis: Vec2) -> Self {
        Self { up: self.tangent(-axis.perp()).normalize_or(self.up), ..*self }
    }

    /// A vector projected into the frame.
    #[inline]
    pub fn flatten(&self, vector: Vec3) -> Vec2 {
        Vec2::new(vector.dot(self.right()), -vector.dot(self.up))
    }

    /// The pose of `other`, which is `delta` away in space, or `None` if it is not near over the surface.
    ///
    /// The two tangent planes are unfolded about the line where they meet, which is exact across one crease.
    /// `step` is the height above which parallel sheets are taken to be separate.
    #[inline(always)]
    pub fn sees(&self, other: &Site, delta: Vec3, step: f32) -> Option<Pose> {
        let facing = self.normal.dot(other.normal);
        let (height, other_height) = (delta.dot(self.normal), -delta.dot(other.normal));
        let stacked = height * other_height < 0.0 && height.abs().min(other_height.abs()) > step;
        let abutting = || facing > 0.95 && height.abs() < 0.02 * step;
        if facing < -0.6 || stacked || (self.part != other.part && !abutting()) {
            return None;
        }
        let right = self.right();
        let flatten = |vector: Vec3| Vec2::new(vector.dot(right), -vector.dot(self.up));
        let lean = flatten(other.normal) / (1.0 + facing);
        let up = flatten(other.up) - lean * other.up.dot(self.normal);
        Some(Pose { offset: flatten(delta) - lean * height, turn: up.perp() })
    }
}

/// The turn that undoes `turn`, which is a cosine and a sine.
#[inline]
pub fn inverse(turn: Vec2) -> Vec2 {
    Vec2::new(turn.x, -turn.y)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TOP: Site = Site { position: Vec3::new(-2.0, 0.0, 0.0), normal: Vec3::Z, up: Vec3::Y, face: 0, part: 0 };

    #[test]
    fn a_neighbour_round_a_corner_is_unfolded() {
        let side = Site { position: Vec3::new(0.0, 1.0, -3.0), normal: Vec3::X, ..TOP };
        let pose = TOP.sees(&side, side.position - TOP.position, 0.5).unwrap();
        assert!(pose.offset.abs_diff_eq(Vec2::new(5.0, -1.0), 1e-6));
        assert!(pose.turn.abs_diff_eq(Vec2::X, 1e-6));
    }

    #[test]
    fn the_far_side_of_a_sheet_and_a_sheet_above_are_not_seen() {
        assert!(TOP.sees(&Site { normal: Vec3::NEG_Z, ..TOP }, Vec3::Z * -0.01, 0.5).is_none());
        assert!(TOP.sees(&TOP, Vec3::Z, 0.5).is_none());
    }
}

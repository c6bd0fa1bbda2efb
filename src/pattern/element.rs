//! The unit that growth copies: a mark, a motif, a piece of line or a texel.

use glam::Vec2;

use super::atlas::Texel;
use super::classify::Features;
use super::piece::{Arm, Piece};
use crate::geom::body::Body;
use crate::geom::capsules::Capsule;
use crate::geom::mark::Mark;
use crate::geom::polygon;

/// A mark or a motif: the unit that is copied.
#[derive(Clone, Debug)]
pub struct Element {
    /// Centred on the origin.
    pub marks: Vec<Mark>,
    pub body: Body,
    /// Where it stands in the sample.
    pub centre: Vec2,
    /// A point of its ink near the centre, which the centre of an arc is not.
    pub core: Vec2,
    /// No ink is farther than `breadth` from the segment between `-spine` and `spine`.
    pub spine: Vec2,
    pub breadth: f32,
    pub features: Features,
    /// If it was cut from long lines, its stretches of them, which are drawn in place of its marks.
    pub arms: Vec<Arm>,
    /// If it came from a photograph, its piece of that, which is drawn in place of its marks.
    pub texel: Option<Texel>,
    pub group: usize,
}

impl Element {
    /// Whether any of its ink may be within `distance` of `point`.
    #[inline]
    pub fn may_reach(&self, point: Vec2, distance: f32) -> bool {
        polygon::nearest_on(-self.spine, self.spine, point).distance_squared(point) < (self.breadth + distance).powi(2)
    }

    /// An element whose `marks` are drawn exactly where they are, and stretched along `axis`.
    pub fn as_stored(marks: Vec<Mark>, axis: Vec2) -> Self {
        let mut element = Self::of(Piece::new(marks.clone()));
        let (frame, off_centre) = (&mut element.features.frame, element.centre.length());
        // The box must still hold the ink, if it is now turned or off centre.
        let half = if frame.axis.dot(axis).abs() > 0.9999 { frame.half } else { Vec2::splat(frame.half.length()) };
        (frame.axis, frame.half) = (axis, half + off_centre);
        element.body.radius += off_centre;
        Self { marks, ..element }
    }

    pub fn of(piece: Piece) -> Self {
        let features = Features::of(&piece);
        let gap = piece.body.gap_to_point(Vec2::ZERO);
        let core = -gap.away * gap.width.max(0.0);
        let spine = if piece.frame.elongation() > 1.5 {
            piece.frame.axis * (piece.frame.half.x - piece.frame.half.y)
        } else {
            Vec2::ZERO
        };
        let beyond = |capsule: &Capsule| {
            [capsule.a, capsule.b].map(|end| polygon::nearest_on(-spine, spine, end).distance(end) + capsule.girth)
        };
        let breadth = piece.body.capsules.iter().flat_map(beyond).fold(0.0, f32::max);
        Self {
            spine,
            breadth,
            marks: piece.marks,
            body: piece.body,
            centre: piece.centre,
            core,
            features,
            arms: piece.arms,
            texel: None,
            group: 0,
        }
    }
}

//! The four corners of a page in a photograph, and the map that squares them up.

use glam::{Mat2, Mat3, Vec2};

use crate::geom::{polygon, stats};

/// A phone's focal length, as a share of the diagonal of its picture.
const FOCAL_LENGTH: f32 = 0.65;

/// An upright rectangle, and where its points are in a picture.
#[derive(Clone, Copy)]
pub struct Perspective {
    /// In about the picture's own pixels.
    pub size: Vec2,
    homography: Mat3,
}

impl Perspective {
    /// The whole of a picture of this `size`.
    pub fn straight_on(size: Vec2) -> Self {
        Self { size, homography: Mat3::IDENTITY }
    }

    /// The page with these `corners`, which go round as x turns to y, in a `picture` of that size (Heckbert 1989).
    pub fn of(mut corners: [Vec2; 4], picture: Vec2) -> Self {
        let heading =
            |k: usize| (corners[(k + 1) % 4] - corners[k] + corners[(k + 2) % 4] - corners[(k + 3) % 4]).normalize();
        let top = stats::least(0..4, |&k| -heading(k).x).unwrap_or(0);
        corners.rotate_left(top);
        let [a, b, c, d] = corners;
        let recession = Mat2::from_cols(b - c, d - c).inverse() * (a - b + c - d);
        let [across, down] =
            [(b, recession.x), (d, recession.y)].map(|(end, away)| (end - a + end * away).extend(away));

        // With the camera's own projection undone, the two sides are in their true proportion.
        let in_space = |side: glam::Vec3| {
            (side.truncate() - picture / 2.0 * side.z).extend(FOCAL_LENGTH * picture.length() * side.z).length()
        };
        let shape = Vec2::new(in_space(across), in_space(down));
        let size = shape * (polygon::area(&corners) / shape.element_product()).sqrt();
        Self { size, homography: Mat3::from_cols(across / size.x, down / size.y, a.extend(1.0)) }
    }

    pub fn in_picture(&self, point: Vec2) -> Vec2 {
        let point = self.homography * point.extend(1.0);
        point.truncate() / point.z
    }
}

/// Four corners round a convex `hull`. Its sides are dropped one by one, each time the one whose two neighbours meet
/// soonest, so a corner that is torn, hidden or out of the picture comes back.
pub fn corners_round(hull: &[Vec2]) -> Option<[Vec2; 4]> {
    let mut ring = hull.to_vec();
    while ring.len() > 4 {
        let meeting = |side: usize| {
            let [a, b, c, d] = [ring.len() - 1, 0, 1, 2].map(|step| ring[(side + step) % ring.len()]);
            let turn = Some((b - a).perp_dot(d - c)).filter(|&turn| turn > 0.0)?;
            let point = b + (b - a) * (c - b).perp_dot(d - c) / turn;
            Some((side, point, polygon::area(&[b, point, c])))
        };
        let (side, point, _) = stats::least((0..ring.len()).filter_map(meeting), |found| found.2)?;
        ring[side] = point;
        ring.remove((side + 1) % ring.len());
    }
    ring.try_into().ok()
}

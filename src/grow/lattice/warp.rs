//! How the lattice turns and swells round one point, to first order.
//!
//! Among few cells, rows curve by a good part of a right angle from one cell to the next. A neighbour in the same row then
//! lies well off the cell's own axis, and could be taken for one in the next row.

use glam::{Mat2, Vec2};

use crate::geom::{site, stats};

/// From an offset in domain units to the change over it of the logarithm of size, in x, and of the axis' angle, in y.
#[derive(Clone, Copy)]
pub struct Warp(Mat2);

/// The most change that is believed.
const MOST: f32 = 0.9;

impl Warp {
    pub const NONE: Self = Self(Mat2::ZERO);

    /// From the gradients of the logarithm of size and of the angle, where cells have this `size`.
    pub fn of(swell: Vec2, bend: Vec2, size: f32) -> Self {
        /// In radians over one cell. Beside a pole the first order says nothing, and even cells are worth more than rows.
        const NEAR_A_POLE: [f32; 2] = [0.5, 1.1];
        let trust = 1.0 - stats::smoothstep(NEAR_A_POLE[0], NEAR_A_POLE[1], bend.length() * size);
        Self(Mat2::from_cols(swell, bend).transpose() * trust)
    }

    /// In radians: how far the lattice turns over `offset`.
    pub fn turn(self, offset: Vec2) -> f32 {
        (self.0 * offset).clamp_length_max(MOST).y
    }

    /// Where the point lies that would be at `offset` if the lattice were straight.
    #[inline]
    pub fn bent(self, offset: Vec2) -> Vec2 {
        // The chord has half of the change. This is the Padé form of its exponential.
        let quarter = (self.0 * offset).clamp_length_max(MOST) / 4.0;
        let (over, under) = (Vec2::X + quarter, Vec2::X - quarter);
        over.rotate(site::inverse(under)).rotate(offset) / under.length_squared()
    }

    /// Nearly the inverse of [`Warp::bent`].
    #[inline]
    pub fn straightened(self, offset: Vec2) -> Vec2 {
        Self(-self.0).bent(offset)
    }
}

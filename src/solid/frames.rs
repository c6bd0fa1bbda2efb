//! Fields of frames that steer a solid. The exemplar's x axis follows the field, and its y axis lies across it.

use glam::{IVec3, Mat3, Quat, Vec3};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::geom::maths::{self, Planar};
use crate::geom::volume::cell_of;

/// The way a solid's grain runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Flow {
    /// As in the exemplar.
    #[default]
    None,
    /// In circles round the z axis.
    Circular,
    /// In ovals round the z axis.
    Oval,
    /// At a slant in the xy plane.
    Slanted,
    /// Up and down in the xy plane.
    Zigzag,
    /// At a slant to all three axes.
    #[cfg_attr(feature = "cli", value(name = "slanted-3d"))]
    Slanted3d,
    /// Interpolated between keys.
    Keys,
}

#[derive(Clone, Debug, Default)]
pub struct Steering {
    pub flow: Flow,
    /// The slant, in radians.
    pub angle: f32,
    /// Places in the unit cube, each with a unit direction.
    pub keys: Vec<(Vec3, Vec3)>,
}

/// The rows of the map from a step in the result to a step in the exemplar, in 64ths.
pub type Frame = [[i8; 4]; 3];

pub fn matrix(frame: Frame) -> Mat3 {
    Mat3::from_cols_array_2d(&frame.map(|row| [row[0], row[1], row[2]].map(f32::from))).transpose() / 64.0
}

impl Steering {
    /// The turn from the exemplar's axes to the field's at `at`, in the unit cube.
    fn turn(&self, at: Vec3) -> Quat {
        let from_axis = at.truncate() - 0.5;
        match self.flow {
            Flow::None => Quat::IDENTITY,
            Flow::Circular => maths::rotation_about(Vec3::Z, (-from_axis.perp()).angle()),
            Flow::Oval => maths::rotation_about(Vec3::Z, (-(from_axis * glam::Vec2::new(0.4, 1.0)).perp()).angle()),
            Flow::Slanted => maths::rotation_about(Vec3::Z, self.angle),
            Flow::Zigzag => {
                maths::rotation_about(Vec3::Z, self.angle * (at.x * 2.0).rem_euclid(1.0).mul_add(-2.0, 1.0).signum())
            }
            Flow::Slanted3d => maths::rotation_about(Vec3::X, self.angle) * maths::rotation_about(Vec3::Z, self.angle),
            Flow::Keys => {
                let first = self.keys.first().map_or(Vec3::X, |key| key.1);
                let pull = |&(place, direction): &(Vec3, Vec3)| {
                    direction * direction.dot(first).signum() / (at.distance_squared(place) + 0.01).powi(2)
                };
                maths::rotation_between(first, self.keys.iter().map(pull).sum::<Vec3>().normalize_or(first))
                    * maths::rotation_between(Vec3::X, first)
            }
        }
    }

    /// The frames of a level, to be indexed modulo their count: one for all, one slice, or every cell.
    pub fn frames(&self, size: IVec3, place: impl Fn(IVec3) -> Vec3 + Sync) -> Vec<Frame> {
        let count = match self.flow {
            Flow::None | Flow::Slanted | Flow::Slanted3d => 1,
            Flow::Circular | Flow::Oval | Flow::Zigzag => size.x * size.y,
            Flow::Keys => size.element_product(),
        };
        let frame = |index: usize| {
            Mat3::from_quat(self.turn(place(cell_of(size, index))))
                .to_cols_array_2d()
                .map(|[x, y, z]| [x, y, z, 0.0].map(|value| (value * 64.0).round() as i8))
        };
        (0..count as usize).into_par_iter().map(frame).collect()
    }
}

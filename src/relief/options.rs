//! What is wanted of a relief. Lengths are in the surface's units.

use glam::Vec3;

use super::bare::Bed;
use super::shoulders::Profile;

pub struct Options<'a> {
    /// These and the further bodies come to at most 32.
    pub levels: Vec<Level<'a>>,
    /// For each face, whether any level may be on it.
    pub chosen: Vec<bool>,
    pub tolerance: f32,
    /// The bare strip on each side of a crease.
    pub margin: f32,
    /// The distance over which it sinks towards the border of the chosen faces.
    pub fade: f32,
    pub up: Vec3,
    /// The planes that no mark may pass.
    pub beds: Vec<Bed>,
    /// In radians from upright: the most that the underside of a mark may lean.
    pub overhang: Option<f32>,
}

/// All the ink of one height and one profile.
pub struct Level<'a> {
    pub height: f32,
    pub profile: Profile,
    pub grey: Option<Grey<'a>>,
}

/// A height that changes from place to place.
pub struct Grey<'a> {
    /// The share of its level's height at a point of a face.
    pub share: Box<dyn Fn(u32, Vec3) -> f32 + Sync + 'a>,
    /// The distance between points that miss nothing of it.
    pub step: f32,
}

impl Options<'_> {
    /// The greatest height or depth.
    pub fn tallest(&self) -> f32 {
        self.levels.iter().fold(0.0, |most, level| level.height.abs().max(most))
    }

    /// A bit for each of the levels that `has` something.
    pub fn bits(&self, has: impl Fn(&Level) -> bool) -> u32 {
        (0..).zip(&self.levels).map(|(number, level)| u32::from(has(level)) << number).sum()
    }
}

//! Keys and maps: values that an artist sets at a place, fading smoothly with distance.
//!
//! After the key values of Tonietto (2005), section 4.2.

use std::path::PathBuf;

use glam::{Vec2, Vec3};
use serde::{Deserialize, Serialize};

use crate::geom::colour::Colour;
use crate::geom::maths::{self, Planar};
use crate::geom::site::Site;
use crate::geom::stats::smoothstep;

/// Values that hold at one place and fade to nothing at `radius`. Lengths are in model units, or pixels on a page.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Key {
    /// Where: x and y on a page, x, y and z on a model.
    pub at: Vec<f64>,
    /// How far it reaches.
    pub radius: f64,
    /// The factor on the size of marks and their spacing.
    pub scale: Option<f32>,
    /// The factor on density.
    pub density: Option<f32>,
    /// The factor on each mark's ink.
    pub weight: Option<f32>,
    /// Where the sample's up points.
    pub direction: Option<Vec<f64>>,
    /// Applied in order to each mark of a photograph; for any other sample, to the pixels of a page's PNG.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub operators: Vec<Operator>,
}

/// A change to the shapes in a picture, by one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Operator {
    /// Light parts grow.
    Dilate,
    /// Dark parts grow.
    Erode,
    /// Light specks go.
    Open,
    /// Dark specks go.
    Close,
    /// Parts of this colour grow.
    Expand(Colour),
    /// Parts of this colour shrink.
    Contract(Colour),
}

/// What a [`Map`] controls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Quantity {
    /// The size of marks and their spacing.
    #[default]
    Scale,
    /// Marks per area.
    Density,
    /// Each mark's ink.
    Weight,
}

/// A factor that follows the brightness of a picture, or of the model's vertex colours.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Map {
    /// What it controls.
    pub controls: Quantity,
    /// A picture file, or `vertex-colours`.
    pub source: PathBuf,
    /// The factor at black and at white.
    pub range: [f32; 2],
}

/// A key in the domain's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Anchored {
    pub position: Vec3,
    pub radius: f32,
    /// Scale, density and weight.
    pub factors: [Option<f32>; 3],
    pub direction: Option<Vec3>,
}

impl Anchored {
    /// From 1 at its middle to 0 at its radius.
    pub fn influence(&self, site: &Site) -> f32 {
        1.0 - smoothstep(0.0, self.radius, site.position.distance(self.position))
    }

    /// The same for a key that clears the ground, which it does wholly but for its rim.
    pub fn clearing(&self, site: &Site) -> f32 {
        /// As a share of its radius.
        const CLEAR: f32 = 0.75;
        1.0 - smoothstep(CLEAR * self.radius, self.radius, site.position.distance(self.position))
    }

    /// The key's direction in the frame of `site`, with its angle doubled so that its sign does not count.
    pub fn doubled(&self, site: &Site) -> Option<Vec2> {
        let flat = site.flatten(self.direction?);
        Some(flat.rotate(flat.normalize_or_zero()))
    }
}

/// The direction whose doubled angle is `doubled`; of the two, the one nearer to `like`.
#[inline]
pub fn halve(doubled: Vec2, like: Vec2) -> Vec2 {
    let like = like.normalize_or(Vec2::X);
    let relative =
        Vec2::new(like.x, -like.y).rotate(Vec2::new(like.x, -like.y)).rotate(doubled.normalize_or(like.rotate(like)));
    // Two forms of the half angle; each cancels to noise where the other is exact.
    let half = if relative.x >= 0.0 {
        relative + Vec2::X
    } else {
        Vec2::new(relative.y.abs(), (1.0 - relative.x).copysign(relative.y))
    };
    like.rotate(half.normalize_or(Vec2::Y))
}

/// Scale, density and weight. Overlapping keys are averaged, so that painting over a spot does not compound.
pub fn factors(keys: &[Anchored], site: &Site) -> Vec3 {
    let (mut sum, mut total) = (Vec3::ZERO, Vec3::ZERO);
    for key in keys {
        let influence = key.influence(site);
        for (k, factor) in key.factors.iter().enumerate().filter_map(|(k, factor)| Some((k, (*factor)?))) {
            sum[k] += influence * (factor - 1.0);
            total[k] += influence;
        }
    }
    Vec3::ONE + sum / total.max(Vec3::ONE)
}

/// Turns `up` towards the direction keys in reach.
pub fn steer(keys: &[Anchored], site: &Site, up: Vec3) -> Vec3 {
    let pulls = keys
        .iter()
        .filter(|key| key.direction.is_some())
        .map(|key| (key, key.influence(site)))
        .filter(|pull| pull.1 > 0.0);
    let (sum, total) = pulls.fold((Vec2::ZERO, 0.0), |(sum, total), (key, influence)| {
        (sum + key.doubled(site).unwrap_or_default() * influence, total + influence)
    });
    if total == 0.0 {
        return up;
    }
    turned_towards(site, up, sum, total)
}

/// `up`, turned by this `share` of the way to the line whose angle is `doubled`.
pub fn turned_towards(site: &Site, up: Vec3, doubled: Vec2, share: f32) -> Vec3 {
    let own = site.flatten(up);
    let turn = own.angle_up_to(halve(doubled, own)) * share.min(1.0);
    // The result is the next site's frame, so any error in its length would double at each step of a growth.
    site.tangent(maths::direction(turn).rotate(own)).normalize_or(up)
}

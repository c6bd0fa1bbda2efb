//! The settings of a relief.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use super::length::{Length, Unit};
use crate::relief::Profile;

/// Marks that are raised from the model or carved into it, which makes one closed solid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Relief {
    /// How far marks are raised; they are carved if it is negative.
    pub height: Length,
    /// The shape of their edges. While it is square, a height map or a quilt of pixels is [`Profile::Grey`], unless its layer
    /// has a profile of its own.
    pub profile: Profile,
    /// The bare strip on each side of a crease.
    pub margin: Option<Length>,
    /// How far an outline may stray. By default, 1/5000 of the model's diagonal.
    pub tolerance: Option<Length>,
    /// Whether the face that the model stands on stays bare, and no mark reaches below it.
    pub flat_base: bool,
    /// Whether the marks are a second body in formats that can hold one. Carved marks are then a flush inlay.
    pub two_colour: bool,
    /// Whether marks are denser in the shade, as ink is.
    pub follows_light: bool,
    /// Whether there is a body for each colour of each layer, as otherwise there is one with `two_colour`.
    #[serde(skip_serializing_if = "Not::not")]
    pub multi_colour: bool,
    /// The distance over which it sinks to nothing towards the border of the faces that it is on.
    pub fade: Option<Length>,
    /// In degrees from upright: the undersides of marks are sloped so as to overhang by no more.
    pub overhang: Option<f32>,
    /// Whether the pattern is cut right through the wall, whatever the height and the profile. A net is kept, and any other
    /// marks become holes.
    #[serde(skip_serializing_if = "Not::not")]
    pub through: bool,
    /// The least width that is left between those holes. By default 1.2 mm.
    pub strut: Option<Length>,
}

impl Relief {
    pub(crate) fn strut(&self) -> Length {
        /// Three lines from the usual nozzle.
        const USUAL: Length = Length { value: 1.2, unit: Some(Unit::Mm) };
        self.strut.unwrap_or(USUAL)
    }

    /// Whether its marks are bodies of their own.
    pub(crate) fn is_parted(&self) -> bool {
        self.two_colour || self.multi_colour
    }

    /// Whether it has any setting that the second version of a scene lacks.
    pub(super) fn is_recent(&self) -> bool {
        let has_length = self.fade.or(self.strut).is_some();
        self.profile == Profile::Grey || self.multi_colour || self.through || self.overhang.is_some() || has_length
    }
}

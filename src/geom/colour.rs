//! Colours as files hold them, and as the eye compares them.

use std::fmt;
use std::str::FromStr;

use glam::{Mat3, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use super::maths::Real;

/// An sRGB colour with straight alpha. It parses from any CSS colour, and from `transparent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Colour(
    /// Red, green, blue and alpha.
    pub [u8; 4],
);

impl Colour {
    /// Opaque black.
    pub const BLACK: Self = Self([0, 0, 0, 255]);
    /// Opaque white.
    pub const WHITE: Self = Self([255; 4]);
    /// No colour at all.
    pub const TRANSPARENT: Self = Self([0; 4]);

    pub(crate) fn from_unit(channels: Vec4) -> Self {
        Self((channels * 255.0).round().to_array().map(|channel| channel as u8))
    }

    pub(crate) fn unit(self) -> Vec4 {
        Vec4::from_array(self.0.map(f32::from)) / 255.0
    }

    pub(crate) fn alpha(self) -> f32 {
        self.unit().w
    }

    pub(crate) fn faded(self, opacity: f32) -> Self {
        Self::from_unit(self.unit() * Vec4::new(1.0, 1.0, 1.0, opacity))
    }

    pub(crate) fn opaque(self) -> Self {
        Self([self.0[0], self.0[1], self.0[2], 255])
    }

    /// The opaque colour seen when this one is painted on `paper`.
    pub(crate) fn over(self, paper: Self) -> Self {
        Self::from_unit(paper.unit().lerp(self.unit(), self.alpha())).opaque()
    }

    /// Brightness from 0 to 1, on the encoded scale in which ink coverage is judged.
    pub(crate) fn luma(self) -> f32 {
        self.unit().truncate().dot(Vec3::new(0.2126, 0.7152, 0.0722))
    }

    pub(crate) fn linear(self) -> Vec3 {
        self.unit().truncate().map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).power(2.4) })
    }

    /// The opaque colour that has this `linear` light.
    pub(crate) fn from_linear(linear: Vec3) -> Self {
        let encoded = |c: f32| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.power(1.0 / 2.4) - 0.055 };
        Self::from_unit(linear.map(encoded).extend(1.0))
    }

    /// Oklab coordinates, in which distance is perceived difference and black to white is 1.
    pub(crate) fn oklab(self) -> Vec3 {
        let cones =
            Mat3::from_cols_array(&[0.41222, 0.21190, 0.08830, 0.53633, 0.68070, 0.28172, 0.05145, 0.10740, 0.62998]);
        let axes = Mat3::from_cols_array(&[
            0.21045, 1.97800, 0.02590, 0.79362, -2.42859, 0.78277, -0.00407, 0.45059, -0.80867,
        ]);
        axes * (cones * self.linear()).map(libm::cbrtf)
    }

    /// `#rrggbb`, without the alpha.
    pub(crate) fn hex(self) -> String {
        format!("#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0[3] {
            255 => out.write_str(&self.hex()),
            _ if *self == Self::TRANSPARENT => out.write_str("transparent"),
            alpha => write!(out, "{}{alpha:02x}", self.hex()),
        }
    }
}

impl FromStr for Colour {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Ok(colour) = color::parse_color(text.trim().to_ascii_lowercase().as_str()) {
            return Ok(Self(colour.to_alpha_color::<color::Srgb>().to_rgba8().to_u8_array()));
        }
        // This takes some forms that CSS does not.
        match svgtypes::Color::from_str(text.trim()) {
            Ok(colour) => Ok(Self([colour.red, colour.green, colour.blue, colour.alpha])),
            Err(_) if text == "none" => Ok(Self::TRANSPARENT),
            Err(_) => Err(format!("{text:?} is not a colour; write #rrggbb, a CSS name or transparent")),
        }
    }
}

impl TryFrom<String> for Colour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Colour> for String {
    fn from(colour: Colour) -> Self {
        colour.to_string()
    }
}

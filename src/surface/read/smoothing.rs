//! What a file says of how its faces are shaded.

use glam::{DVec3, Vec3};

/// What is said at one corner of a face.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Smoothing {
    #[default]
    Unsaid,
    /// The face is a facet.
    Flat,
    /// It is smooth with the faces of the same group.
    Group(u32),
    /// A unit vector, in fixed point, which halves its memory.
    Normal([i16; 3]),
}

impl Smoothing {
    /// A normal of any length. One of none says nothing.
    pub fn along(normal: DVec3) -> Self {
        let fixed = |unit: DVec3| unit.to_array().map(|part| (part * f64::from(i16::MAX)).round() as i16);
        normal.try_normalize().map(fixed).map_or(Self::Unsaid, Self::Normal)
    }

    pub fn normal(self) -> Option<Vec3> {
        if let Self::Normal(fixed) = self { Vec3::from(fixed.map(f32::from)).try_normalize() } else { None }
    }

    /// Whether the shading breaks between this corner and another at the same vertex, if the file tells.
    pub fn is_hard_against(self, other: Self) -> Option<bool> {
        /// The cosine of 2 degrees, which allows for normals written to two places.
        const SAME: f32 = 0.9994;
        match (self, other) {
            (Self::Flat, _) | (_, Self::Flat) => Some(true),
            (Self::Group(ours), Self::Group(theirs)) => Some(ours != theirs),
            _ => Some(self.normal()?.dot(other.normal()?).abs() < SAME),
        }
    }
}

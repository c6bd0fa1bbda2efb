//! Distant lamps, and the light that they give a surface with nothing in the way.

use glam::{Vec3, Vec4};

use crate::geom::site::Site;
use crate::surface::Surface;

/// Light wraps this far past the terminator, as if reflected, so that the shaded side still shows its form.
pub const WRAP: f32 = 0.25;
/// The share of a lamp's light that still reaches a cast shadow, so that the form shows inside it.
const IN_SHADOW: f32 = 0.3;

/// The lighting of a scene, in the surface's coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lamps {
    /// Each is a unit vector towards a lamp, and its strength.
    pub directions: Vec<Vec4>,
    pub ambient: f32,
    pub shadows: bool,
    pub occlusion: f32,
    /// The parts that are lit from within, since that is where the camera is. They are in order.
    pub rooms: Vec<u32>,
}

impl Lamps {
    fn strength(lamp: Vec4, normal: Vec3) -> f32 {
        lamp.w * ((normal.dot(lamp.truncate()) + WRAP) / (1.0 + WRAP)).max(0.0)
    }

    /// The light from the lamps on an unshadowed surface.
    #[inline]
    pub fn direct(&self, normal: Vec3) -> f32 {
        self.directions.iter().map(|&lamp| Self::strength(lamp, normal)).sum()
    }

    /// Darkness from 0 to 1, given the direct light and the factor for occlusion.
    #[inline]
    pub fn darkness(&self, direct: f32, openness: f32) -> f32 {
        (1.0 - (self.ambient + (1.0 - self.ambient) * direct) * openness).clamp(0.0, 1.0)
    }

    /// The shading normal on the side of the surface that is lit.
    #[inline]
    pub fn normal(&self, surface: &Surface, site: &Site) -> Vec3 {
        let outwards = surface.shading_normal(site.face, site.position);
        if self.rooms.binary_search(&site.part).is_ok() && !surface.cavities[site.part as usize] {
            -outwards
        } else {
            outwards
        }
    }

    /// The share of the direct light that reaches a surface with this `normal`, if the lamps that `are_blocked` cast shadows.
    /// That is asked of the way to each lamp that lights it.
    pub fn sunlit(&self, normal: Vec3, are_blocked: impl Fn(Vec3) -> bool) -> f32 {
        let lit = |&lamp: &Vec4| {
            let strength = Self::strength(lamp, normal);
            strength * if strength > 0.0 && are_blocked(lamp.truncate()) { IN_SHADOW } else { 1.0 }
        };
        (self.directions.iter().map(lit).sum::<f32>() + 1e-6) / (self.direct(normal) + 1e-6)
    }
}

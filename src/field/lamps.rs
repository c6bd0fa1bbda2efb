//! Distant lamps, and the light that they give a surface with nothing in the way.

use glam::{Vec3, Vec4};

use crate::geom::maths;
use crate::geom::site::Site;
use crate::surface::{OpenSide, Surface};

/// Light wraps this far past the terminator, as if reflected, so that the shaded side still shows its form.
pub const WRAP: f32 = 0.25;
/// The share of a lamp's light that still reaches a cast shadow, so that the form shows inside it.
pub const IN_SHADOW: f32 = 0.3;

/// The lighting of a scene, in the surface's coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lamps {
    /// Each is a unit vector towards a lamp, and its strength.
    pub directions: Vec<Vec4>,
    pub ambient: f32,
    pub shadows: bool,
    /// The tangent of half the angle that each takes up, if that was given.
    pub radius: Option<f32>,
    pub occlusion: f32,
    /// The parts that are lit from within, since that is where the camera is. They are in order.
    pub rooms: Vec<u32>,
    /// Towards the camera. A wall with no thickness is lit on that side.
    pub eye: Vec3,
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
        if self.are_behind(surface, site.face) { -outwards } else { outwards }
    }

    /// Whether that is the back of `face`.
    #[inline]
    pub fn are_behind(&self, surface: &Surface, face: u32) -> bool {
        let own = &surface.faces[face as usize];
        let is_room = self.rooms.binary_search(&own.part).is_ok() && !surface.cavities[own.part as usize];
        match surface.open_side(face as usize) {
            OpenSide::Back => !is_room,
            OpenSide::Both if !is_room => own.normal.dot(self.eye) < 0.0,
            _ => is_room,
        }
    }

    /// The share of the direct light that reaches a surface with this `normal`, if the lamps that `are_blocked` cast shadows.
    /// That is asked of the way to each lamp that lights it.
    pub fn sunlit(&self, normal: Vec3, are_blocked: impl Fn(Vec3) -> bool) -> f32 {
        let lit = |&lamp: &Vec4| {
            let strength = Self::strength(lamp, normal);
            let hidden = if strength > 0.0 { self.hidden(lamp.truncate(), &are_blocked) } else { 0.0 };
            strength * (1.0 - (1.0 - IN_SHADOW) * hidden)
        };
        (self.directions.iter().map(lit).sum::<f32>() + 1e-6) / (self.direct(normal) + 1e-6)
    }

    /// The share of the lamp that is `towards` whose rays `are_blocked`.
    fn hidden(&self, towards: Vec3, are_blocked: impl Fn(Vec3) -> bool) -> f32 {
        /// They lie on a sunflower's spiral, and are the same everywhere, so that a soft edge has no grain.
        const RAYS: u8 = 16;
        let Some(radius) = self.radius.filter(|&radius| radius > 0.0) else { return are_blocked(towards).into() };
        let (x, y) = towards.any_orthonormal_pair();
        let ray = |ray: f32| {
            let aside = maths::sunflower(ray + 0.5) * radius / f32::from(RAYS).sqrt();
            (towards + x * aside.x + y * aside.y).normalize()
        };
        (0..RAYS).filter(|&number| are_blocked(ray(number.into()))).count() as f32 / f32::from(RAYS)
    }
}

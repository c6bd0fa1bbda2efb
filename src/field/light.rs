//! How dark a surface is under distant lamps: by its own form and colour, and by the objects round it.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use serde::{Deserialize, Serialize};

use super::albedo::Albedo;
use super::lamps::{IN_SHADOW, Lamps};
use super::rim;
use super::visibility::{self, Visibility};
use crate::geom::site::Site;
use crate::surface::Surface;

/// As a share of the smaller one's half diagonal: an object darkens another within this distance.
const CONTACT_REACH: f32 = 0.15;
/// How strongly it does, if no occlusion was asked for.
const CONTACT: f32 = 0.5;

/// Which part of a model's tone a layer draws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Draws {
    /// Shade, and any cast shadows.
    #[default]
    All,
    /// Only the shade of a surface that turns from the light.
    Shade,
    /// Only cast shadows, as one even tone.
    Shadow,
    /// The rims of curves, as in a technical drawing.
    Curves,
}

impl Draws {
    pub(crate) fn is_all(&self) -> bool {
        *self == Self::All
    }
}

/// Lamps, and the objects under them.
#[derive(Clone)]
pub struct Shade {
    pub lamps: Lamps,
    objects: Arc<[LitObject]>,
    /// The object that is asked about, on its own surface. With none, it is the surface that holds them all.
    own: Option<usize>,
    /// The model's own colours, and how strongly they darken it, from 0 to 1.
    albedo: Option<(Arc<Albedo>, f32)>,
}

/// One object of a scene.
pub struct LitObject {
    /// `None` if a section has taken it all away.
    pub surface: Option<Arc<Surface>>,
    pub visibility: Option<Arc<Visibility>>,
    /// As [`Lamps::rooms`]. A room casts no shadow on what is in it.
    pub rooms: Vec<u32>,
    /// Objects of one group are pieces of one model, and shade each other only if that shades itself.
    pub group: usize,
}

impl Shade {
    /// `objects` are those of the surface's partition, in order.
    pub fn new(lamps: Lamps, objects: Vec<LitObject>) -> Self {
        Self { lamps, own: (objects.len() == 1).then_some(0), objects: objects.into(), albedo: None }
    }

    /// The same light on a model whose `albedo`, if it has one, darkens it with this `strength`.
    pub fn with_albedo(self, albedo: Option<&Arc<Albedo>>, strength: f32) -> Self {
        Self { albedo: albedo.filter(|_| strength > 0.0).map(|albedo| (albedo.clone(), strength)), ..self }
    }

    /// The same light on the surface of one `object` alone.
    pub fn on_object(&self, object: usize) -> Self {
        let lamps = Lamps { rooms: self.objects[object].rooms.clone(), ..self.lamps.clone() };
        Self { lamps, own: Some(object), ..self.clone() }
    }

    /// A quick likeness of the shade under other `lamps`, in which an object's shadows on itself stay where they were.
    #[cfg(feature = "gpu")]
    pub fn relit(&self, lamps: Lamps) -> Self {
        Self { lamps: Lamps { rooms: self.lamps.rooms.clone(), ..lamps }, ..self.clone() }
    }

    fn albedo(&self, surface: &Surface, site: &Site) -> f32 {
        self.albedo.as_ref().map_or(1.0, |(albedo, strength)| 1.0 - strength * (1.0 - albedo.lightness(surface, site)))
    }

    /// Whether any shadow may be cast on a layer that `draws` this.
    pub fn casts_on(&self, draws: Draws) -> bool {
        let has_groups = || self.objects.iter().any(|object| object.group != self.objects[0].group);
        draws == Draws::Shadow || (draws == Draws::All && (self.lamps.shadows || has_groups()))
    }

    /// The factors for shadow and for occlusion. Shadows are those that a layer which `draws` this has.
    #[inline]
    fn visibility(&self, surface: &Surface, site: &Site, draws: Draws) -> (f32, f32) {
        let casts = draws == Draws::Shadow || (draws == Draws::All && self.lamps.shadows);
        let factors = |object: &LitObject, position: Vec3| {
            let sampled = object.visibility.as_ref().map(|own| own.at(position, site.normal));
            let openness = (1.0 - self.lamps.occlusion * (1.0 - sampled.map_or(1.0, |own| own.1))).max(0.0);
            let Some(own) = object.surface.as_deref().filter(|_| casts) else { return (1.0, openness) };
            // On a free form, a ray is cast only where the samples disagree.
            let is_settled = |sunlit: &f32| *sunlit > 0.999 || *sunlit < IN_SHADOW + 0.001;
            let settled =
                sampled.map(|own| own.0).filter(|_| self.lamps.shadows && !own.flats().are_many).filter(is_settled);
            let (normal, is_flat) =
                (self.lamps.normal(surface, site), surface.flats().number(site.face as usize).is_some());
            (
                settled.unwrap_or_else(|| {
                    visibility::sunlit(own, (&self.lamps, &object.rooms), (position, normal), is_flat)
                }),
                openness,
            )
        };
        if let [only] = &*self.objects {
            return factors(only, site.position);
        }
        let (number, point) =
            (self.own.unwrap_or_else(|| surface.object_of(site.face)), surface.to_model(site.position));
        let Some(own) = &self.objects[number].surface else { return (1.0, 1.0) };
        let (sunlit, openness) = factors(&self.objects[number], own.to_local(point));
        let is_caster = |is_apart: bool| casts || (is_apart && draws == Draws::All);
        let among_others = self.among_others((number, own), (point, self.lamps.normal(surface, site)), is_caster);
        (sunlit.min(among_others.0), openness * among_others.1)
    }

    /// The same factors for all the objects but its own, at a `point` of the model. They are exact at any size, so a small
    /// figure has a true shadow on a large floor. `is_caster` is told whether another object is of another model.
    fn among_others(
        &self,
        (number, own): (usize, &Surface),
        (point, normal): (DVec3, Vec3),
        is_caster: impl Fn(bool) -> bool,
    ) -> (f32, f32) {
        /// As a share of the reach of contact: rays start this far up, clear of a face that another lies flush with.
        const CLEAR: f64 = 0.005;
        let others = || {
            let others = self.objects.iter().enumerate().filter(|(other, _)| *other != number);
            others.filter_map(|(_, other)| {
                Some((other, other.surface.as_deref()?, other.group != self.objects[number].group))
            })
        };
        let reach = |other: &Surface| f64::from(CONTACT_REACH) * other.unit.min(own.unit);
        let above = |other: &Surface, share: f64| other.to_local(point + normal.as_dvec3() * share * reach(other));
        let sunlit = self.lamps.sunlit(normal, |lamp| {
            others().filter(|&(.., is_apart)| is_caster(is_apart)).any(|(object, other, _)| {
                other.cast(above(other, CLEAR), lamp, f32::MAX).is_some_and(|by| !object.rooms.contains(&by.part))
            })
        });
        let openness = others().map(|(_, other, is_apart)| {
            let strength = self.lamps.occlusion.min(1.0).max(if is_apart { CONTACT } else { 0.0 });
            let most = (reach(other) / other.unit) as f32;
            if strength > 0.0 {
                1.0 - strength * (1.0 - other.clearance(above(other, 1.0), most) / most).powi(2)
            } else {
                1.0
            }
        });
        (sunlit, openness.fold(1.0, f32::min))
    }

    /// The factor for occlusion and for the model's colour, which do not depend on the lamps.
    pub fn reflected(&self, surface: &Surface, site: &Site) -> f32 {
        self.visibility(surface, site, Draws::Shade).1 * self.albedo(surface, site)
    }

    /// From 0 to 1, for a layer that `draws` this.
    #[inline]
    pub fn darkness(&self, surface: &Surface, site: &Site, draws: Draws) -> f32 {
        self.darkness_under(self.visibility(surface, site, draws), surface, site, draws)
    }

    /// The same if every lamp were hidden.
    pub fn darkness_in_shadow(&self, surface: &Surface, site: &Site, draws: Draws) -> f32 {
        self.darkness_under((IN_SHADOW, self.visibility(surface, site, Draws::Shade).1), surface, site, draws)
    }

    #[inline]
    fn darkness_under(&self, (sunlit, openness): (f32, f32), surface: &Surface, site: &Site, draws: Draws) -> f32 {
        let direct = self.lamps.direct(self.lamps.normal(surface, site));
        match draws {
            Draws::Shadow => (1.0 - sunlit) / (1.0 - IN_SHADOW),
            Draws::Curves => rim::darkness(surface, site, self.lamps.eye, self.lamps.darkness(direct, 1.0)),
            Draws::All | Draws::Shade => self.lamps.darkness(direct * sunlit, openness * self.albedo(surface, site)),
        }
    }
}

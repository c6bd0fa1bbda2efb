//! How large a layer's marks are, and how much of an object they can cover at that size.

use glam::Vec3;

use super::focus::{self, Focus, MOST_AREA};
use super::mesh::Mesh;
use super::substrate::Substrate;
use super::toning::curve;
use crate::drape::flat;
use crate::error::{Error, Result};
use crate::field::Vignette;
use crate::geom::mark::Mark;
use crate::geom::stats;
use crate::grow::{path, tuning};
use crate::pattern::Analysis;
use crate::scene::{Layer, Scene};
use crate::surface::{Extent, Surface};

/// What is done about an object that is far larger than what the picture is of.
pub enum Oversize {
    /// Its marks are larger by this factor.
    Coarser(f64),
    /// It is a floor or a wall, and is drawn only round the focus: on this mesh, each of whose faces is part of one of its own.
    Faded(Mesh, Vec<u32>, Vignette),
}

impl Oversize {
    /// For object number `object`, which has this `surface`.
    pub fn of(surface: &Surface, object: usize, focus: &Focus) -> Option<Self> {
        /// An object is more than this many times the size of the focus before anything is done.
        const LARGER: f64 = 1.5;
        /// A floor is no thicker than this share of its breadth.
        const THIN: f32 = 0.03;
        let excess = surface.area() * surface.unit.powi(2) / (MOST_AREA * focus.size().powi(2));
        if excess <= 1.0 || f64::from(focus::longest_side(surface)) * surface.unit < LARGER * focus.size() {
            return None;
        }
        let sides = surface.extent().size();
        if sides.min_element() > THIN * sides.max_element() {
            return Some(Self::Coarser(excess.sqrt()));
        }
        // A square with both its sides has the most area.
        let (centre, radius) =
            (surface.nearest(surface.to_local(focus.centre)).position, (MOST_AREA / 8.0).sqrt() * focus.size());
        let reach = Vec3::splat((radius / surface.unit) as f32);
        let (near, sources) = surface.within(Extent { low: centre - reach, high: centre + reach })?;
        Some(Self::Faded(
            Mesh::new_on(near.alone()),
            sources,
            Vignette { object, centre: surface.to_model(centre), radius },
        ))
    }
}

impl Layer {
    /// Whether its size is left to the picture of `scene`.
    pub(super) fn is_sized_by_picture(&self, scene: &Scene) -> bool {
        self.count.is_none() && self.scale.is_none() && self.spacing.or(self.pitch).is_none() && scene.relief.is_none()
    }
}

/// The least weight at which the lines of `pattern` are as wide as a strut, at this `scale`; or zero if there are no struts.
pub fn weight_for_struts(scene: &Scene, pattern: &Analysis, substrate: &Substrate, scale: f32) -> f32 {
    /// A strut is narrower on the inside of a curved wall, and had better not need trimming for that.
    const SPARE: f32 = 1.12;
    let Some((relief, surface)) = scene.relief.filter(|relief| relief.through).zip(substrate.surface()) else {
        return 0.0;
    };
    let marks = || pattern.distribution().marks();
    let girth = stats::quantile(marks().map(Mark::girth), 0.5).filter(|_| marks().all(Mark::is_line));
    girth.map_or(0.0, |girth| SPARE * scene.on_surface(relief.strut(), surface) / (2.0 * girth * scale))
}

/// Domain units per sample unit.
pub fn scale(scene: &Scene, layer: &Layer, pattern: &Analysis, substrate: &Substrate, is_carved: bool) -> Result<f64> {
    /// A mark may be this many times as large as what it is drawn on.
    const LARGEST_MARK: f64 = 50.0;
    /// A relief has this many marks unless it is told: enough for a texture, and few enough to print.
    const IN_RELIEF: u64 = 1500;
    /// One that goes right through has holes this many struts apart, or on a large model so far apart on its diagonal of 2.
    const STRUTS_APART: f32 = 7.0;
    const WIDEST_APART: f32 = 0.06;
    let millimetres =
        substrate.surface().map_or(flat::MM_PER_PIXEL.into(), |surface| scene.unit(surface).millimetres());
    let of_spacing = layer.spacing.map(|length| length.in_units_of(millimetres) / f64::from(pattern.spacing()));
    let of_pitch = layer.pitch.map(|length| length.in_units_of(millimetres) / f64::from(pattern.pitch()));
    if let Some(scale) = layer.scale.or(of_spacing).or(of_pitch).map(|scale| scale / substrate.unit()) {
        // A model's diagonal is 2.
        let room = f64::from(substrate.size().length()).max(2.0);
        if f64::from(pattern.largest().max(pattern.spacing())) * scale > LARGEST_MARK * room {
            let name = of_pitch.map(|_| "pitch").or(of_spacing.map(|_| "spacing")).unwrap_or("scale");
            return Err(Error::setting(name, "makes one mark far larger than the whole drawing; lower it"));
        }
        return Ok(scale);
    }
    if let Some((relief, surface)) =
        scene.relief.filter(|own| own.through && layer.count.is_none()).zip(substrate.surface())
    {
        return Ok(f64::from(
            (STRUTS_APART * scene.on_surface(relief.strut(), surface)).max(WIDEST_APART) / tuning::net_cell(pattern),
        ));
    }
    Ok(match (layer.count.or(scene.relief.map(|_| IN_RELIEF)), substrate.page()) {
        (Some(count), Some(page)) if let Some(length) = page.path_length() => {
            f64::from(length / path::gap(pattern.distribution())) / count as f64
        }
        (Some(count), _) => (substrate.area() / count as f64).sqrt() / f64::from(pattern.spacing()),
        (None, Some(_)) => 1.0,
        (None, None) => {
            let Focus { longest_side, area, pixels, pixel, unit, .. } = substrate.focus();
            let on_focus = match scene.pen_width().filter(|_| !is_carved) {
                Some(pen) => tuning::pen_scale(pattern, area, pen * pixel),
                None => {
                    tuning::legible_scale(pattern, (longest_side, area), pixels, curve(scene, layer, pattern).fullest())
                }
            };
            // An object that is the focus must get the very scale that it has alone.
            f64::from(on_focus as f32) * (unit / substrate.unit())
        }
    })
}

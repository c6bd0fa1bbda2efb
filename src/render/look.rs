//! What is drawn and how it looks, with the processor's twin of `shaders/picture.wgsl`.

use glam::{Vec3, Vec4};

use crate::drape::{Decal, DepthPyramid, DrapedInk};
use crate::field::{Lamps, ToneCurve};
use crate::geom::colour::Colour;
use crate::geom::raster::Raster;
use crate::geom::view::View;
use crate::geom::volume::Volume;
use crate::surface::Surface;

/// In pixels: the least half-width of a mark, and how far ink is drawn in front of its surface.
const FINEST: f32 = 0.6;
const PULL: f32 = 1.5;

/// How one layer's ink is drawn.
#[derive(Clone, Copy, Default)]
pub struct LayerLook<'a> {
    /// The curve by which a shader may thin it.
    pub thinned: Option<ToneCurve>,
    /// The premultiplied picture that its decals show.
    pub photo: Option<&'a Raster<Vec4>>,
}

/// The things that do not change from one picture to the next.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub surface: &'a Surface,
    pub ink: &'a DrapedInk,
    pub layers: &'a [LayerLook<'a>],
    pub volume: Option<&'a Volume>,
    /// What is hidden, if only one view is to be drawn.
    pub pyramid: Option<&'a DepthPyramid>,
}

/// The things that may.
#[derive(Clone, Debug, PartialEq)]
pub struct Look {
    pub paper: Colour,
    /// The model's own colour.
    pub albedo: Colour,
    pub lamps: Lamps,
    /// How strongly the lamps shade the model itself, from 0 to 1.
    pub shading: f32,
    /// If the surface is a relief, the height of its marks. The processor then lights it with rays.
    pub relief: Option<f32>,
    pub wireframe: bool,
    /// Whether thinned layers follow `lamps`, rather than the lamps they were grown under.
    pub live: bool,
    /// The model is cut away where its dot product with xyz exceeds w.
    pub cut: Option<Vec4>,
    /// From a position to the volume's coordinates.
    pub volume_scale: Vec3,
}

/// The colour in which a body of this `tint` is shown. Even a black one gives some light back, or its form could not be seen.
pub fn lifted(tint: Colour) -> Vec4 {
    const SHEEN: f32 = 0.18;
    tint.unit().lerp(Vec4::ONE, SHEEN)
}

pub fn premultiplied(colour: Colour) -> Vec4 {
    colour.opaque().unit() * colour.alpha()
}

impl Look {
    /// With no paper and no colour of the model.
    pub fn of_ink_alone() -> Self {
        Self {
            paper: Colour::TRANSPARENT,
            albedo: Colour::TRANSPARENT,
            lamps: Lamps::default(),
            shading: 0.0,
            relief: None,
            wireframe: false,
            live: false,
            cut: None,
            volume_scale: Vec3::ONE,
        }
    }

    /// The model's colour at a point, before it is shaded.
    pub fn albedo(&self, volume: Option<&Volume>, position: Vec3) -> Vec4 {
        volume.map_or(premultiplied(self.albedo), |volume| volume.sample(position * self.volume_scale + 0.5))
    }

    pub fn shade(&self, albedo: Vec4, normal: Vec3) -> Vec4 {
        (albedo.truncate() * (1.0 - self.shading * self.lamps.darkness(self.lamps.direct(normal), 1.0)))
            .extend(albedo.w)
    }
}

/// Where a point of `decal` is drawn, and the share of its opacity that is left.
pub fn place_ink(view: &View, decal: &Decal, position: Vec3, spread: Option<Vec3>) -> (Vec3, f32) {
    let (pixel, size) = (view.pixel * view.remoteness(position), decal.size);
    let swell = if spread.is_some() { (FINEST * pixel - size.x).max(0.0) } else { 0.0 };
    let alpha = size.x / (size.x + swell) * (size.x + size.y) / (size.x + size.y + swell);
    (
        position
            + spread.unwrap_or_default() * (swell / size.x)
            + view.towards_eye(position) * (PULL * pixel + 3.0 * swell),
        alpha,
    )
}

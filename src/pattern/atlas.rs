//! The pictures that the elements of a photograph are drawn with.

use glam::{Affine2, IVec2, Vec2, Vec4};

use crate::geom::raster::Raster;
use crate::sample::Photo;

/// An element's piece of the atlas.
#[derive(Clone, Debug)]
pub struct Texel {
    /// A convex outline round it, in the element's coordinates.
    pub outline: Vec<Vec2>,
    /// From the element's coordinates to the atlas's pixels.
    pub to_atlas: Affine2,
}

/// The pictures behind a pattern that came from a photograph.
#[derive(Clone)]
pub struct Atlas {
    /// Every texel, premultiplied.
    pub texture: Raster<Vec4>,
    pub photo: Photo,
    /// For each element, the map from its coordinates to the photograph's pixels.
    pub to_photo: Vec<Affine2>,
    /// Pixels with nothing but background within `clearing_radius`.
    pub clearings: Vec<IVec2>,
    pub clearing_radius: f32,
}

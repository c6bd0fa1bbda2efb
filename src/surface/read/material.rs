//! The colour that a file gives a part of its model.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use glam::{Affine2, IVec2, Vec2, Vec3};
use image::RgbaImage;

use super::beside::{Beside, open};
use crate::decode;
use crate::error::{Error, Result};
use crate::geom::colour::Colour;
use crate::geom::raster::Raster;

/// What some faces are made of.
#[derive(Clone, Debug)]
pub struct Material {
    pub colour: Colour,
    /// Multiplies the colour.
    pub texture: Option<Arc<Texture>>,
    /// From the model's texture coordinates to the texture's.
    pub placing: Affine2,
}

/// A picture that a model names. Most jobs never look at it, so it is decoded on first use, and a bad one is no
/// fault until then.
pub struct Texture {
    name: PathBuf,
    bytes: std::result::Result<Vec<u8>, String>,
    decoded: OnceLock<std::result::Result<Swatch, String>>,
}

/// A picture as seen on white, no finer than ink can show.
#[derive(Clone)]
pub struct Swatch(Arc<Raster<Vec3>>);

impl Default for Material {
    fn default() -> Self {
        Self { colour: Colour::WHITE, texture: None, placing: Affine2::IDENTITY }
    }
}

impl Material {
    pub fn plain(colour: Colour) -> Self {
        Self { colour, ..Default::default() }
    }

    pub fn textured(texture: Arc<Texture>) -> Self {
        Self { texture: Some(texture), ..Default::default() }
    }
}

impl Texture {
    /// The file that is named as `written` in `folder`.
    pub fn beside(folder: &Path, written: &str, beside: Beside) -> Arc<Self> {
        Self::new(written, open(folder, written, beside).map(|(_, bytes)| bytes))
    }

    pub fn new(name: impl Into<PathBuf>, bytes: Result<Vec<u8>>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), bytes: bytes.map_err(|error| error.to_string()), decoded: OnceLock::new() })
    }

    /// The picture, or else why there is none.
    pub fn swatch(&self) -> std::result::Result<Swatch, String> {
        let decode = || {
            let picture = decode::picture(self.bytes.as_ref().map_err(String::clone)?);
            picture.map(|image| Swatch::of(&image)).map_err(|fault| Error::to_string(&fault.in_file(&self.name)))
        };
        self.decoded.get_or_init(decode).clone()
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(out)
    }
}

impl Swatch {
    pub fn of(image: &RgbaImage) -> Self {
        /// Finer detail than this would be noise between one mark and the next.
        const LONGEST_SIDE: u32 = 1024;
        let step = image.width().max(image.height()).div_ceil(LONGEST_SIDE);
        let size = IVec2::new(image.width().div_ceil(step) as i32, image.height().div_ceil(step) as i32);
        let mut sums = Raster::filled(size, glam::Vec4::ZERO);
        for (x, y, pixel) in image.enumerate_pixels() {
            sums.values[(y / step * size.x as u32 + x / step) as usize] += Colour(pixel.0).over(Colour::WHITE).unit();
        }
        Self(Arc::new(sums.map(|sum| sum.truncate() / sum.w)))
    }

    /// The colour at `uv`, which is from the bottom left and repeats.
    pub fn at(&self, uv: Vec2) -> Vec3 {
        let uv = Vec2::select(uv.cmpeq(Vec2::ONE), uv, uv.rem_euclid(Vec2::ONE));
        self.0.smooth(Vec2::new(uv.x, 1.0 - uv.y) * self.0.size.as_vec2())
    }
}

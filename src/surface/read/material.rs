//! The colour that a file gives a part of its model.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use glam::{Affine2, IVec2, Vec2, Vec4, Vec4Swizzles};
use image::RgbaImage;

use super::beside::{Beside, open};
use crate::decode;
use crate::error::{Error, Result};
use crate::geom::colour::Colour;
use crate::geom::raster::Raster;

/// What some faces are made of.
#[derive(Clone, Debug)]
pub struct Material {
    /// Kept only where a file that is written may repeat it.
    pub name: String,
    pub colour: Colour,
    /// Multiplies the colour.
    pub texture: Option<Arc<Texture>>,
    /// From the model's texture coordinates to the texture's.
    pub placing: Affine2,
    /// What the texture does beyond its edges, across and up.
    pub wraps: [Wrap; 2],
    /// From 0 to 1: how much it hides of what is behind it.
    pub opacity: f32,
    /// If it has holes.
    pub mask: Option<Mask>,
}

/// How a texture goes on past its edge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Wrap {
    #[default]
    Repeat,
    Clamp,
    Mirror,
}

/// A picture, placed as the texture is, that says where there is any material.
#[derive(Clone, Debug)]
pub struct Mask {
    pub texture: Arc<Texture>,
    /// There is none where its alpha is less.
    pub cutoff: f32,
    /// Whether its brightness stands for its alpha, if it has none.
    pub may_be_grey: bool,
}

/// A picture that a model names. Most jobs never look at it, so it is decoded on first use, and a bad one is no
/// fault until then.
pub struct Texture {
    name: PathBuf,
    bytes: std::result::Result<Vec<u8>, String>,
    decoded: OnceLock<std::result::Result<Swatch, String>>,
}

/// A picture as seen on white, with its alpha, no finer than ink can show.
#[derive(Clone)]
pub struct Swatch(Arc<Raster<Vec4>>);

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            colour: Colour::WHITE,
            texture: None,
            placing: Affine2::IDENTITY,
            wraps: Default::default(),
            opacity: 1.0,
            mask: None,
        }
    }
}

impl Material {
    pub fn plain(colour: Colour) -> Self {
        Self { colour, ..Default::default() }
    }

    pub fn textured(texture: Arc<Texture>) -> Self {
        Self { texture: Some(texture), ..Default::default() }
    }

    /// Whether it shows more of what is behind it than of itself.
    pub fn is_glass(&self) -> bool {
        self.opacity < 0.5 || self.stencil().is_some_and(|stencil| stencil.0.values.iter().all(|pixel| pixel.w <= 0.5))
    }

    /// Its mask, with an alpha that is one half at the rims of the holes. `None` if it has no holes.
    pub fn stencil(&self) -> Option<Swatch> {
        let mask = self.mask.as_ref()?;
        let pixels = mask.texture.swatch().ok()?.0;
        let is_grey = mask.may_be_grey && pixels.values.iter().all(|pixel| pixel.w == 1.0);
        let stencil = pixels.map(|pixel| pixel.with_w(if is_grey { pixel.y } else { pixel.w } + 0.5 - mask.cutoff));
        stencil.values.iter().any(|pixel| pixel.w < 0.5).then(|| Swatch(Arc::new(stencil)))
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
        let (mut sums, mut alphas) = (Raster::filled(size, Vec4::ZERO), Raster::filled(size, 0.0));
        for (x, y, pixel) in image.enumerate_pixels() {
            let cell = (y / step * size.x as u32 + x / step) as usize;
            sums.values[cell] += Colour(pixel.0).over(Colour::WHITE).unit();
            alphas.values[cell] += Colour(pixel.0).alpha();
        }
        sums.values.iter_mut().zip(alphas.values).for_each(|(sum, alpha)| *sum = sum.xyz().extend(alpha) / sum.w);
        Self(Arc::new(sums))
    }

    /// Its pixels along each side.
    pub fn size(&self) -> Vec2 {
        self.0.size.as_vec2()
    }

    /// The colour and the alpha at `uv`, which is from the bottom left.
    pub fn at(&self, uv: Vec2, wraps: [Wrap; 2]) -> Vec4 {
        self.0.smooth(Vec2::new(wraps[0].within(uv.x), 1.0 - wraps[1].within(uv.y)) * self.size())
    }
}

impl Wrap {
    /// The place from 0 to 1 that shows at `place`.
    fn within(self, place: f32) -> f32 {
        match self {
            _ if (0.0..=1.0).contains(&place) => place,
            Self::Repeat => place.rem_euclid(1.0),
            Self::Clamp => place.clamp(0.0, 1.0),
            Self::Mirror => 1.0 - (place.rem_euclid(2.0) - 1.0).abs(),
        }
    }
}

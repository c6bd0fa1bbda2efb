//! Pixels, going in as a photograph or a map, or coming out as a picture.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use glam::IVec2;
use image::RgbaImage;

use crate::error::{Error, Result};
use crate::geom::colour::Colour;
use crate::geom::raster::Raster;
use crate::render::{self, Pixels};
use crate::{decode, scene};

/// Pixels in sRGB with straight alpha, row by row from the top. Clones share them.
#[derive(Clone)]
pub struct Picture {
    pub(crate) image: Arc<RgbaImage>,
    luma: Arc<OnceLock<Arc<Raster<f32>>>>,
    /// In millimetres on paper, if it has a true size.
    pixel_size: Option<f32>,
}

impl Picture {
    /// A picture of `size`, which is its width and height.
    pub fn new(size: [u32; 2], pixels: Vec<[u8; 4]>) -> Result<Self> {
        scene::picture_size("size", size.map(f64::from))?;
        let ([width, height], count) = (size, pixels.len());
        let image =
            RgbaImage::from_raw(width, height, pixels.into_flattened()).filter(|image| image.pixels().len() == count);
        image.map(Self::of).ok_or_else(|| Error::file("picture", format!("has {count} pixels, not {width} x {height}")))
    }

    /// Reads a PNG, JPEG, GIF, WebP, TIFF or BMP file. `name` is for messages.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        let stored = decode::picture_as_stored(bytes).map_err(|fault| fault.in_file(name))?;
        let is_deep = stored.color().bytes_per_pixel() > stored.color().channel_count();
        let luma = if is_deep { Arc::new(decode::deep_luma(&stored)).into() } else { OnceLock::new() };
        Ok(Self { luma: Arc::new(luma), ..Self::of(stored.into_rgba8()) })
    }

    pub(crate) fn of(image: RgbaImage) -> Self {
        Self { image: Arc::new(image), luma: Arc::default(), pixel_size: None }
    }

    pub(crate) fn printed_at(self, pixel_size: f32) -> Self {
        Self { pixel_size: Some(pixel_size), ..self }
    }

    pub(crate) fn drawn(pixels: Pixels) -> Self {
        Self::of(render::unmultiplied(pixels))
    }

    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        self.image.dimensions().into()
    }

    /// Red, green, blue and alpha.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.image.as_chunks().0
    }

    /// Writes it as a PNG.
    pub fn write_png(&self, out: &mut dyn Write) -> io::Result<()> {
        render::write_png(&self.image, self.pixel_size, out)
    }

    /// Its alpha, unless it is opaque throughout.
    pub(crate) fn opacity(&self) -> Option<Raster<f32>> {
        let values = || self.pixels().iter().map(|&pixel| Colour(pixel).alpha());
        values().any(|alpha| alpha < 1.0).then(|| Raster { size: self.luma().size, values: values().collect() })
    }

    pub(crate) fn is_grey(&self) -> bool {
        /// In levels: a JPEG of a grey picture strays by this much.
        const NOISE: u8 = 3;
        self.pixels().iter().all(|&[red, green, blue, _]| red.abs_diff(green).max(green.abs_diff(blue)) <= NOISE)
    }

    /// Its brightness as seen on white, to as many bits as its file had.
    pub(crate) fn luma(&self) -> Arc<Raster<f32>> {
        let measure = || {
            let values = self.pixels().iter().map(|&pixel| Colour(pixel).over(Colour::WHITE).luma()).collect();
            Arc::new(Raster { size: IVec2::from_array(self.size().map(|side| side as i32)), values })
        };
        self.luma.get_or_init(measure).clone()
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Picture").field("size", &self.size()).finish_non_exhaustive()
    }
}

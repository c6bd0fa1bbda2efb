//! Ink to pixels: with wgpu where there is an adapter, and on the processor where there is none.

pub mod bake;
mod canvas;
mod device;
mod headless;
mod look;
pub mod occlusion;
pub mod outline;
pub mod page;
mod pipelines;
mod software;

use std::io::{self, Write};

use image::{ImageEncoder, RgbaImage};

pub use self::device::{Loaded, Renderer, Targets};
pub use self::look::{LayerLook, Look, Subject};
use crate::error::Result;
use crate::geom::view::View;
use crate::gpu::{Backend, Gpu};
use crate::observer::Observer;

/// A picture with premultiplied alpha.
pub type Pixels = RgbaImage;

/// Takes pictures of one subject, on the device for as long as that works.
pub struct Photographer<'a> {
    subject: Subject<'a>,
    device: Option<headless::Headless>,
    backend: Backend,
}

impl<'a> Photographer<'a> {
    pub fn new(subject: Subject<'a>, backend: Backend, observer: &dyn Observer) -> Result<Self> {
        let mut photographer = Self { subject, device: None, backend };
        if backend != Backend::Cpu {
            match Gpu::shared().and_then(|gpu| headless::Headless::new(gpu, subject)) {
                Ok(device) => photographer.device = Some(device),
                Err(error) => photographer.fall_back(error, observer)?,
            }
        }
        Ok(photographer)
    }

    fn fall_back(&mut self, error: crate::Error, observer: &dyn Observer) -> Result<()> {
        if self.backend == Backend::Gpu {
            return Err(error);
        }
        observer.notice(&format!("drawing on the processor instead of the {error}"));
        (self.device, self.backend) = (None, Backend::Cpu);
        Ok(())
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    pub fn take(&mut self, view: &View, look: &Look, observer: &dyn Observer) -> Result<Pixels> {
        match self.device.as_ref().map(|device| device.take(view, look, observer)) {
            Some(Err(error @ crate::Error::Device(_))) => self.fall_back(error, observer)?,
            Some(outcome) => return outcome,
            None => {}
        }
        Ok(software::take(self.subject, view, look))
    }
}

/// Writes `pixels` as a PNG, without an alpha channel if they are all opaque.
pub fn write_png(pixels: &Pixels, out: &mut dyn Write) -> io::Result<()> {
    use image::codecs::png::{CompressionType, FilterType, PngEncoder};
    let encoder = PngEncoder::new_with_quality(out, CompressionType::Level(3), FilterType::Adaptive);
    let (bytes, kind): (Vec<u8>, _) = if pixels.pixels().all(|pixel| pixel[3] == 255) {
        (pixels.pixels().flat_map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect(), image::ExtendedColorType::Rgb8)
    } else {
        (pixels.pixels().flat_map(|pixel| straight(pixel.0)).collect(), image::ExtendedColorType::Rgba8)
    };
    encoder.write_image(&bytes, pixels.width(), pixels.height(), kind).map_err(|error| match error {
        image::ImageError::IoError(error) => error,
        other => io::Error::other(other),
    })
}

/// Premultiplied channels from 0 to 1, as pixels.
pub fn from_floats(picture: &crate::geom::raster::Raster<glam::Vec4>) -> Pixels {
    let size = picture.size.as_uvec2();
    Pixels::from_fn(size.x, size.y, |x, y| {
        image::Rgba(crate::Colour::from_unit(picture.values[y as usize * size.x as usize + x as usize]).0)
    })
}

/// A premultiplied pixel with its alpha divided out.
pub fn straight([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let divide =
        |channel: u8| ((u32::from(channel) * 255 + u32::from(alpha) / 2) / u32::from(alpha).max(1)).min(255) as u8;
    [divide(red), divide(green), divide(blue), alpha]
}

#[cfg(test)]
mod tests;

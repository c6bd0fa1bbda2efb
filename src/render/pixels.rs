//! Pictures in memory, and as PNG.

use std::io::{self, Write};

use image::RgbaImage;

use crate::geom::colour::Colour;

/// A picture with premultiplied alpha.
pub type Pixels = RgbaImage;

/// `pixels` with their alpha divided out.
pub fn unmultiplied(mut pixels: Pixels) -> RgbaImage {
    pixels.pixels_mut().filter(|pixel| pixel[3] < 255).for_each(|pixel| pixel.0 = straight(pixel.0));
    pixels
}

/// Writes `pixels`, whose alpha is straight, as a PNG; without an alpha channel if they are all opaque. `pixel_size` is
/// in millimetres on paper.
pub fn write_png(pixels: &RgbaImage, pixel_size: Option<f32>, out: &mut dyn Write) -> io::Result<()> {
    let (bytes, kind): (Vec<u8>, _) = if pixels.pixels().all(|pixel| pixel[3] == 255) {
        (
            pixels
                .as_chunks()
                .0
                .iter()
                .map(|&[red, green, blue, _]| [red, green, blue])
                .collect::<Vec<_>>()
                .into_flattened(),
            png::ColorType::Rgb,
        )
    } else {
        (pixels.to_vec(), png::ColorType::Rgba)
    };
    let mut encoder = png::Encoder::new(out, pixels.width(), pixels.height());
    encoder.set_color(kind);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(if is_smooth(pixels) { png::Filter::Adaptive } else { png::Filter::NoFilter });
    let per_metre = pixel_size.map(|size| (1000.0 / size).round() as u32);
    encoder.set_pixel_dims(per_metre.map(|count| png::PixelDimensions {
        xppu: count,
        yppu: count,
        unit: png::Unit::Meter,
    }));
    let written =
        encoder.write_header().and_then(|mut writer| writer.write_image_data(&bytes).and_then(|()| writer.finish()));
    written.map_err(|error| match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    })
}

/// Whether `pixels` change more often by small steps than by large ones. Only then is a pixel worth predicting from its
/// neighbours: ink on paper is a quarter smaller without.
fn is_smooth(pixels: &RgbaImage) -> bool {
    const SMALL_STEP: u8 = 12;
    /// One pair of pixels in so many is looked at.
    const STRIDE: usize = 61;
    let pairs = pixels.as_chunks::<4>().0.windows(2).step_by(STRIDE);
    let steps = pairs.map(|pair| pair[0][1].abs_diff(pair[1][1])).filter(|&step| step > 0);
    steps.map(|step| if step < SMALL_STEP { 1_i64 } else { -1 }).sum::<i64>() > 0
}

/// Premultiplied channels from 0 to 1, as pixels.
pub fn from_floats(picture: &crate::geom::raster::Raster<glam::Vec4>) -> Pixels {
    let size = picture.size.as_uvec2();
    Pixels::from_fn(size.x, size.y, |x, y| {
        image::Rgba(Colour::from_unit(picture.values[y as usize * size.x as usize + x as usize]).0)
    })
}

/// A premultiplied pixel with its alpha divided out.
pub fn straight([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let divide =
        |channel: u8| ((u32::from(channel) * 255 + u32::from(alpha) / 2) / u32::from(alpha).max(1)).min(255) as u8;
    [divide(red), divide(green), divide(blue), alpha]
}

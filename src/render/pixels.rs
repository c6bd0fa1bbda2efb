//! Pictures in memory, and as PNG.

use std::io::{self, Write};

use image::RgbaImage;

use crate::geom::colour::Colour;
use crate::geom::raster::Raster;

/// Of deflation: a higher level takes far longer, for a few hundredths of the size.
const LEVEL: u8 = 2;

/// A picture with premultiplied alpha.
pub type Pixels = RgbaImage;

/// `pixels` with their alpha divided out.
pub fn unmultiplied(mut pixels: Pixels) -> RgbaImage {
    pixels.pixels_mut().filter(|pixel| pixel[3] < 255).for_each(|pixel| pixel.0 = straight(pixel.0));
    pixels
}

/// Writes `greys`, which are from 0 to 1, as a PNG of 16 bits.
pub fn write_deep_png(greys: &Raster<f32>, out: &mut dyn Write) -> io::Result<()> {
    let (size, levels) = (greys.size.as_uvec2(), greys.map(|grey| (grey * 65_535.0).round() as u16).values);
    let encoder = image::codecs::png::PngEncoder::new(out);
    image::ImageEncoder::write_image(
        encoder,
        bytemuck::cast_slice(&levels),
        size.x,
        size.y,
        image::ExtendedColorType::L16,
    )
    .map_err(io::Error::other)
}

/// Writes `pixels`, whose alpha is straight, as a PNG; without an alpha channel if they are all opaque. `pixel_size` is
/// in millimetres on paper.
pub fn write_png(pixels: &RgbaImage, pixel_size: Option<f32>, out: &mut dyn Write) -> io::Result<()> {
    let is_opaque = pixels.as_chunks::<4>().0.iter().all(|pixel| pixel[3] == 255);
    let mut encoder = png::Encoder::new(out, pixels.width(), pixels.height());
    encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_deflate_compression(png::DeflateCompression::Level(LEVEL));
    encoder.set_filter(if is_smooth(pixels) { png::Filter::Adaptive } else { png::Filter::NoFilter });
    let per_metre = pixel_size.map(|size| (1000.0 / size).round() as u32);
    encoder.set_pixel_dims(per_metre.map(|count| png::PixelDimensions {
        xppu: count,
        yppu: count,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header().map_err(io_error)?;
    let written =
        if is_opaque { writer.write_image_data(&without_alpha(pixels)) } else { writer.write_image_data(pixels) };
    written.map_err(io_error)?;
    writer.finish().map_err(io_error)
}

fn io_error(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

fn without_alpha(pixels: &RgbaImage) -> Vec<u8> {
    let colours: Vec<[u8; 3]> = pixels.as_chunks().0.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect();
    colours.into_flattened()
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

pub fn from_bytes(picture: crate::geom::raster::Raster<[u8; 4]>) -> Pixels {
    let size = picture.size.as_uvec2();
    Pixels::from_raw(size.x, size.y, picture.values.into_flattened()).unwrap_or_default()
}

/// A premultiplied pixel with its alpha divided out.
pub fn straight([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let divide =
        |channel: u8| ((u32::from(channel) * 255 + u32::from(alpha) / 2) / u32::from(alpha).max(1)).min(255) as u8;
    [divide(red), divide(green), divide(blue), alpha]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::geom::random::Random;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        /// From bare paper to noise that does not deflate at all, in small steps and in large ones.
        #[test]
        fn what_is_encoded_is_decoded(
            (width, height) in (1..800_u32, 1..500_u32),
            inked in 0.0..1.0_f32,
            contrast in prop::sample::select(vec![8, 256]),
            is_opaque: bool,
            seed: u64,
        ) {
            let mut random = Random::keyed(seed, 0);
            let pixels = RgbaImage::from_fn(width, height, |_, _| {
                let levels = if random.unit() < inked { contrast } else { 1 };
                let [red, green, blue, alpha] = [(); 4].map(|()| 255 - random.below(levels) as u8);
                image::Rgba([red, green, blue, if is_opaque { 255 } else { alpha }])
            });
            let mut file = Vec::new();
            write_png(&pixels, None, &mut file).unwrap();
            prop_assert!(image::load_from_memory(&file).unwrap().into_rgba8() == pixels);
        }
    }
}

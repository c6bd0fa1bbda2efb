//! Pictures in memory, and as PNG.

use std::io::{self, Write};

use image::RgbaImage;
use rayon::prelude::*;

use crate::geom::colour::Colour;

/// Of deflation: a higher level takes far longer, for a few hundredths of the size.
const LEVEL: u8 = 2;
/// About this many bytes of a picture are deflated together. It is many times deflate's window, so little is lost between them.
const STRIP: usize = 1 << 19;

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
    let is_opaque = pixels.par_chunks(STRIP).all(|strip| strip.as_chunks::<4>().0.iter().all(|pixel| pixel[3] == 255));
    let mut encoder = png::Encoder::new(out, pixels.width(), pixels.height());
    encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_deflate_compression(png::DeflateCompression::Level(LEVEL));
    encoder.set_filter(png::Filter::Adaptive);
    let per_metre = pixel_size.map(|size| (1000.0 / size).round() as u32);
    encoder.set_pixel_dims(per_metre.map(|count| png::PixelDimensions {
        xppu: count,
        yppu: count,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header().map_err(io_error)?;
    if is_smooth(pixels) {
        let mut bytes = Vec::new();
        add_channels(pixels, is_opaque, &mut bytes);
        writer.write_image_data(&bytes).map_err(io_error)?;
    } else {
        for part in unfiltered(pixels, is_opaque)? {
            writer.write_chunk(png::chunk::IDAT, &part).map_err(io_error)?;
        }
    }
    writer.finish().map_err(io_error)
}

fn io_error(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

/// Adds the bytes of RGBA `pixels` to `bytes`; without alpha if they are opaque.
fn add_channels(pixels: &[u8], is_opaque: bool, bytes: &mut Vec<u8>) {
    if !is_opaque {
        return bytes.extend(pixels);
    }
    let first = bytes.len();
    bytes.resize(first + pixels.len() / 4 * 3, 0);
    for (to, &[red, green, blue, _]) in bytes[first..].as_chunks_mut().0.iter_mut().zip(pixels.as_chunks().0) {
        *to = [red, green, blue];
    }
}

/// The parts of one zlib stream of the rows, with no filter. Strips are deflated side by side, and each ends on a whole byte.
fn unfiltered(pixels: &RgbaImage, is_opaque: bool) -> io::Result<Vec<Vec<u8>>> {
    /// RFC 1950's header for a window of 32 KB; and RFC 1951's last block, stored and empty.
    const HEADER: [u8; 2] = [0x78, 0x5e];
    const LAST_BLOCK: [u8; 5] = [1, 0, 0, 0xff, 0xff];
    const NO_FILTER: u8 = 0;
    let row = 4 * pixels.width() as usize;
    let deflated = |strip: &[u8]| {
        let mut rows = Vec::with_capacity(strip.len() + strip.len() / row);
        for pixels in strip.chunks(row) {
            rows.push(NO_FILTER);
            add_channels(pixels, is_opaque, &mut rows);
        }
        let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::new(LEVEL.into()));
        encoder.write_all(&rows)?;
        encoder.flush()?;
        Ok((std::mem::take(encoder.get_mut()), rows))
    };
    let strips: Vec<(Vec<u8>, Vec<u8>)> =
        pixels.par_chunks(STRIP.next_multiple_of(row)).map(deflated).collect::<io::Result<_>>()?;
    let mut checksum = simd_adler32::Adler32::new();
    strips.iter().for_each(|(_, rows)| checksum.write(rows));
    let end = [&LAST_BLOCK[..], &checksum.finish().to_be_bytes()].concat();
    let mut parts: Vec<Vec<u8>> = strips.into_iter().map(|(part, _)| part).chain([end]).collect();
    parts[0].splice(..0, HEADER);
    Ok(parts)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ink_in_several_strips_is_read_back_exactly_and_its_checksum_holds() {
        for (width, height, alpha) in [(701, 500, 255), (701, 500, 90), (1, 1, 255)] {
            let pixel = |x: u32, y: u32| image::Rgba([x as u8, if (x * y) % 7 < 3 { 0 } else { 255 }, y as u8, alpha]);
            let (pixels, mut file) = (RgbaImage::from_fn(width, height, pixel), Vec::new());
            write_png(&pixels, None, &mut file).unwrap();
            assert!(!is_smooth(&pixels) && image::load_from_memory(&file).unwrap().into_rgba8() == pixels);
            let stream = unfiltered(&pixels, false).unwrap().concat();
            let length = io::copy(&mut flate2::read::ZlibDecoder::new(&stream[..]), &mut io::sink()).unwrap();
            assert_eq!(length, u64::from((4 * width + 1) * height));
        }
    }
}

//! From the bytes of a file to its text or its pixels.

mod tiff;

use std::borrow::Cow;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use image::{DynamicImage, ImageDecoder, ImageReader, RgbaImage};

use crate::error::{Fault, Parsed};
use crate::geom::raster::Raster;
use crate::limits;

/// The lower-case extension of `path`, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().map(|text| text.to_string_lossy().to_ascii_lowercase()).unwrap_or_default()
}

/// An I/O error in a user's words.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// Inflates gzip data, refusing to produce more than `limit` bytes.
pub fn inflate(bytes: &[u8], limit: u64) -> Parsed<Vec<u8>> {
    let mut inflated = Vec::new();
    let outcome = flate2::read::MultiGzDecoder::new(bytes).take(limit + 1).read_to_end(&mut inflated);
    outcome.map_err(|error| Fault::new(format!("its gzip data is damaged: {}", describe(&error))))?;
    if inflated.len() as u64 > limit {
        return Err(Fault::new(format!("inflates to more than the limit of {limit} bytes")));
    }
    Ok(inflated)
}

/// Text with `\n` line ends from bytes in UTF-8, UTF-16, a declared XML encoding or Windows-1252.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    let text = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        (None, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE.decode_without_bom_handling(bytes).0,
        (None, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE.decode_without_bom_handling(bytes).0,
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => declared_encoding(bytes).unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0,
        },
    };
    // DOS editors end a file with Ctrl-Z.
    if text.contains('\r') || text.ends_with('\u{1a}') {
        Cow::Owned(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        text
    }
}

/// The bytes from which a format is told: room for a long name or comment before the first keyword.
pub const HEAD_LENGTH: usize = 2048;

/// The start of a file as text, from which its format can be told.
pub fn head(bytes: &[u8]) -> String {
    text(&bytes[..bytes.len().min(HEAD_LENGTH)]).trim_start().to_owned()
}

/// The legacy encoding named by an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head.strip_prefix("<?xml")?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // The bytes are known not to be Unicode, whatever the declaration says.
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}

/// The line, counted from one, that holds byte `offset` of `text`.
pub fn line_of(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

/// Decodes a picture, turned upright by its EXIF data.
pub fn picture(bytes: &[u8]) -> Parsed<RgbaImage> {
    picture_as_stored(bytes).map(DynamicImage::into_rgba8)
}

/// The brightness of `picture` on white, from 0 to 1, to 16 bits.
pub fn deep_luma(picture: &DynamicImage) -> Raster<f32> {
    let on_white = |&[luma, alpha]: &[u16; 2]| {
        let (luma, alpha) = (f32::from(luma) / 65_535.0, f32::from(alpha) / 65_535.0);
        luma * alpha + (1.0 - alpha)
    };
    let size = glam::UVec2::new(picture.width(), picture.height()).as_ivec2();
    Raster { size, values: picture.to_luma_alpha16().as_chunks().0.iter().map(on_white).collect() }
}

/// As [`picture`], with as many bits as its file has.
pub fn picture_as_stored(bytes: &[u8]) -> Parsed<DynamicImage> {
    if let Some(advice) = advice_on(bytes) {
        return Err(Fault::new(advice));
    }
    if let Some(picture) = tiff::read(bytes, check_size) {
        return picture;
    }
    let unreadable =
        |error: image::ImageError| Fault::new(format!("is not a readable PNG, JPEG, GIF, WebP, TIFF or BMP: {error}"));
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(Fault::new)?;
    let mut decoder = reader.into_decoder().map_err(unreadable)?;
    check_size(decoder.dimensions())?;
    let orientation = decoder.orientation().map_err(unreadable)?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

fn check_size((width, height): (u32, u32)) -> Parsed<()> {
    if width.max(height) > limits::IMAGE_SIDE || u64::from(width) * u64::from(height) > limits::IMAGE_PIXELS {
        return Err(Fault::new(format!("at {width} x {height} pixels it is over the limit for a picture")));
    }
    if width == 0 || height == 0 { Err(Fault::new("has no pixels")) } else { Ok(()) }
}

/// Whether `name` is by its extension a picture.
pub fn is_picture(name: &Path) -> bool {
    ["png", "jpg", "jpeg", "gif", "webp", "tif", "tiff", "bmp"].contains(&extension(name).as_str())
}

/// How to convert a drawing or a picture whose format is not read, if `bytes` begin like one.
pub fn advice_on(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [b'%', b'P', b'D', b'F', ..] => {
            "is a PDF, which is not read; convert it to SVG with `pdftocairo -svg FILE sample.svg`, or in Inkscape"
        }
        [b'%', b'!', b'P', b'S', ..] | [0xc5, 0xd0, 0xd3, 0xc6, ..] => {
            "is PostScript, which is not read; convert it to SVG in Inkscape"
        }
        [b'8', b'B', b'P', b'S', ..] | [b'g', b'i', b'm', b'p', b' ', ..] => {
            "is a painting program's own file; convert it there by exporting a PNG"
        }
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => {
            "is a HEIC or AVIF picture, which is not read; convert it to JPEG or PNG"
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "v 1 2 3 # é\nf 1\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms = [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            WINDOWS_1252.encode(text).0.into_owned(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
        ];
        for bytes in forms {
            assert_eq!(super::text(&bytes), text);
        }
    }

    #[test]
    fn a_declared_code_page_is_honoured() {
        assert!(text(b"<?xml version='1.0' encoding='windows-1251'?>\xc6").ends_with('Ж'));
    }
}

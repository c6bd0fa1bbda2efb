//! The kinds of TIFF that scanners and map programs write, and that `image` refuses: with a palette, grey with alpha or
//! with few bits, and faxes.

use std::io::Cursor;

use hayro_ccitt::{DecodeSettings, EncodingMode};
use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, Rgba, RgbaImage};
use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;
use tiff::{TiffError, TiffResult};

use crate::error::{Fault, Parsed};

/// Photometric interpretations.
const WHITE_IS_ZERO: u16 = 0;
const BLACK_IS_ZERO: u16 = 1;
const PALETTE: u16 = 3;
/// Kinds of compression.
const HUFFMAN: u16 = 2;
const GROUP_3: u16 = 3;
const GROUP_4: u16 = 4;
/// The tag of a Group 3 fax's options, whose lowest bit says that rows are coded against each other.
const T4_OPTIONS: Tag = Tag::Unknown(292);

struct Tiff<'a> {
    bytes: &'a [u8],
    tags: Decoder<Cursor<&'a [u8]>>,
}

/// The picture, if `bytes` are a TIFF of one of those kinds. `check` may refuse its size.
pub fn read(bytes: &[u8], check: fn((u32, u32)) -> Parsed<()>) -> Option<Parsed<DynamicImage>> {
    let mut tiff = Tiff { bytes, tags: Decoder::new(Cursor::new(bytes)).ok()? };
    let (colours, size) = (tiff.number(Tag::PhotometricInterpretation)?, tiff.tags.dimensions().ok()?);
    let [bits, samples, compression] =
        [Tag::BitsPerSample, Tag::SamplesPerPixel, Tag::Compression].map(|tag| tiff.number(tag).unwrap_or(1));
    let is_fax = [HUFFMAN, GROUP_3, GROUP_4].contains(&compression) && tiff.number(Tag::TileWidth).is_none();
    let is_odd_grey = colours <= BLACK_IS_ZERO && (samples == 2 || bits == 2 || bits == 4);
    let is_plain = [1, 2, 4, 8, 16].contains(&bits) && samples <= 2;
    (is_fax || (is_plain && (colours == PALETTE || is_odd_grey))).then(|| {
        check(size)?;
        let picture =
            if is_fax { tiff.fax(size, compression, colours) } else { tiff.samples(size, [bits, samples], colours) };
        let mut picture = picture.map_err(|cause| Fault::new(format!("is not a readable TIFF: {cause}")))?;
        let turn = tiff.number(Tag::Orientation).and_then(|number| Orientation::from_exif(number as u8));
        picture.apply_orientation(turn.unwrap_or(Orientation::NoTransforms));
        Ok(picture)
    })
}

fn damaged(cause: &str) -> TiffError {
    std::io::Error::other(cause).into()
}

impl Tiff<'_> {
    /// The first value of `tag`.
    fn number(&mut self, tag: Tag) -> Option<u16> {
        self.tags.find_tag_unsigned_vec(tag).ok()??.first().copied()
    }

    fn samples(
        &mut self,
        (width, height): (u32, u32),
        [bits, samples]: [u16; 2],
        colours: u16,
    ) -> TiffResult<DynamicImage> {
        let as_grey = as_grey(self.bytes).ok_or_else(|| damaged("its directory is cut short"))?;
        let mut decoder = Decoder::new(Cursor::new(as_grey))?.with_limits(Limits::unlimited());
        let planes = if self.number(Tag::PlanarConfiguration) == Some(2) { usize::from(samples) } else { 1 };
        let (bits, together) = (usize::from(bits), usize::from(samples) / planes);
        let row = (width as usize * together * bits).div_ceil(8);
        let mut data = vec![0; row * height as usize * planes];
        decoder.read_image_bytes(&mut data)?;
        let full = (1 << bits) - 1;
        let value = |x: u32, y: u32, sample: usize| {
            let line = &data[(sample / together * height as usize + y as usize) * row..];
            let at = (x as usize * together + sample % together) * bits;
            match bits {
                16 => usize::from(u16::from_ne_bytes([line[at / 8], line[at / 8 + 1]])),
                _ => usize::from(line[at / 8]) >> (8 - bits - at % 8) & full,
            }
        };
        let palette = (colours == PALETTE).then(|| self.tags.get_tag_u16_vec(Tag::ColorMap)).transpose()?;
        if palette.as_ref().is_some_and(|palette| palette.len() < 3 * (full + 1)) {
            return Err(damaged("its palette is cut short"));
        }
        // An extra sample is alpha only if it says so: 1 if the grey has been multiplied by it, and 2 if not.
        let extra = self.number(Tag::ExtraSamples).filter(|_| samples == 2).unwrap_or(0);
        let pixel = |x: u32, y: u32| {
            let (own, alpha) = (value(x, y, 0), if extra == 0 { full } else { value(x, y, 1) });
            let grey = (255 * own / if extra == 1 { alpha.max(1) } else { full }).min(255) as u8;
            let [red, green, blue] = match &palette {
                Some(palette) => [0, 1, 2].map(|channel| (palette[channel * (full + 1) + own] >> 8) as u8),
                None => [if colours == WHITE_IS_ZERO { 255 - grey } else { grey }; 3],
            };
            Rgba([red, green, blue, (255 * alpha / full) as u8])
        };
        Ok(RgbaImage::from_fn(width, height, pixel).into())
    }

    fn fax(&mut self, (width, height): (u32, u32), compression: u16, colours: u16) -> TiffResult<DynamicImage> {
        let encoding = match compression {
            GROUP_4 => EncodingMode::Group4,
            GROUP_3 if self.number(T4_OPTIONS).unwrap_or(0) & 1 == 1 => EncodingMode::Group3_2D,
            _ => EncodingMode::Group3_1D,
        };
        let is_reversed = self.number(Tag::FillOrder) == Some(2);
        let each = self.tags.find_tag_unsigned(Tag::RowsPerStrip)?.unwrap_or(height).clamp(1, height);
        let mut rows =
            Rows { width: width as usize, paper: if colours == WHITE_IS_ZERO { 255 } else { 0 }, pixels: Vec::new() };
        let strips = self
            .tags
            .get_tag_u64_vec(Tag::StripOffsets)?
            .into_iter()
            .zip(self.tags.get_tag_u64_vec(Tag::StripByteCounts)?);
        for ((start, length), top) in strips.zip((0..height).step_by(each as usize)) {
            let strip = self.bytes.get(start as usize..).and_then(|rest| rest.get(..length as usize));
            let strip = strip.ok_or_else(|| damaged("it is cut short"))?.iter();
            let strip: Vec<u8> = strip.map(|&byte| if is_reversed { byte.reverse_bits() } else { byte }).collect();
            let settings = DecodeSettings {
                columns: width,
                rows: each.min(height - top),
                end_of_block: compression == GROUP_4,
                end_of_line: compression == GROUP_3,
                rows_are_byte_aligned: compression == HUFFMAN,
                encoding,
                strict: false,
                cancel: None,
            };
            hayro_ccitt::decode(&strip, &mut rows, &settings)
                .map_err(|error| damaged(&format!("its fax data is damaged: {error}")))?;
        }
        let picture =
            GrayImage::from_raw(width, height, rows.pixels).ok_or_else(|| damaged("its fax data is cut short"))?;
        // A fax's rows are often twice as far apart as its dots.
        let [across, down] = [Tag::XResolution, Tag::YResolution].map(|tag| match self.tags.find_tag(tag) {
            Ok(Some(tiff::decoder::ifd::Value::Rational(over, under))) => f64::from(over) / f64::from(under),
            _ => f64::NAN,
        });
        let repeats = if (across / down).round() == 2.0 { 2 } else { 1 };
        Ok(GrayImage::from_fn(width, repeats * height, |x, y| picture[(x, y / repeats)]).into())
    }
}

/// The rows of a fax so far.
struct Rows {
    width: usize,
    paper: u8,
    pixels: Vec<u8>,
}

impl hayro_ccitt::Decoder for Rows {
    fn push_row(&mut self, changes: &[u32]) {
        let (start, mut grey) = (self.pixels.len(), self.paper);
        for end in changes.iter().map(|&change| self.width.min(change as usize)).chain([self.width]) {
            self.pixels.resize(self.pixels.len().max(start + end), grey);
            grey = !grey;
        }
    }
}

/// A copy of a TIFF whose first picture claims to be plain grey, so that the decoder gives its samples as they are stored.
fn as_grey(bytes: &[u8]) -> Option<Vec<u8>> {
    let is_little = bytes.starts_with(b"II");
    let number = |at: usize, size: usize| {
        let mut digits = bytes.get(at..)?.get(..size)?.to_vec();
        if is_little {
            digits.reverse();
        }
        Some(digits.into_iter().fold(0, |number: usize, digit| number << 8 | usize::from(digit)))
    };
    // The sizes of an offset and of the count of entries, which are larger in a BigTIFF.
    let (offset, count) = if number(2, 2)? == 43 { (8, 8) } else { (4, 2) };
    let directory = number(offset, offset)?;
    let mut entries = (0..number(directory, count)?).map(|entry| directory + count + entry * (4 + 2 * offset));
    let entry = entries
        .find(|&at| number(at, 2).is_none_or(|tag| tag == usize::from(Tag::PhotometricInterpretation.to_u16())))?;
    let mut copy = bytes.to_vec();
    let value = if is_little { BLACK_IS_ZERO.to_le_bytes() } else { BLACK_IS_ZERO.to_be_bytes() };
    copy.get_mut(entry + 4 + offset..)?.get_mut(..2)?.copy_from_slice(&value);
    Some(copy)
}

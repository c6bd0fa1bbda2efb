//! What a sample's file held, and the marks that are found in it.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{Vec2, Vec4};
use image::RgbaImage;
use image::imageops::{self, FilterType};
use kurbo::Affine;

use super::picture::Picture;
use crate::error::{Fault, Parsed};
use crate::geom::colour::Colour;
use crate::pattern::Structure;
use crate::pattern::quilt::{Heights, painted};
use crate::sample::{self, Fonts, Photo, Sample, Scan, Splitting, sheet};
use crate::scene::Layer;

/// A drawing in a larger picture is scaled down to this side, so that its size on a page is not that of the camera.
const LARGEST_DRAWING: f32 = 1000.0;
/// A larger photograph of things is scaled down to this side. Its texels are still sharp at any usual size.
const LARGEST_PHOTOGRAPH: u32 = 4000;

/// A sample before its analysis.
pub enum Source {
    Drawing(Sample),
    /// An SVG file, with what the first release would need to read it its own way.
    File {
        sample: Sample,
        bytes: Vec<u8>,
        fonts: Fonts,
    },
    Picture {
        picture: Picture,
        mask: Option<Picture>,
    },
}

/// The part of a source that is to be grown.
pub enum Patch<'a> {
    Drawing(Cow<'a, Sample>),
    Picture(Shot<'a>),
}

/// A picture with no margins and no desk.
pub struct Shot<'a> {
    pub pixels: Cow<'a, RgbaImage>,
    mask: Option<Cow<'a, RgbaImage>>,
    /// The side of a pixel in the units of a drawing that is made of it.
    pub unit: f32,
}

/// The marks of a picture.
pub enum Found {
    Tracing(Sample),
    Things(Photo),
}

impl Source {
    /// What `layer` takes from it.
    pub fn patch(&self, layer: &Layer) -> Parsed<Patch<'_>> {
        match self {
            Self::Drawing(sample) | Self::File { sample, .. } => Ok(Patch::Drawing(match crop(layer, sample.size)? {
                Some([low, high]) => Cow::Owned(sample.cropped(low, high).with_marks()?),
                None => Cow::Borrowed(sample),
            })),
            Self::Picture { picture, mask } => {
                Shot::of(&picture.image, mask.as_ref().map(|mask| &*mask.image), layer).map(Patch::Picture)
            }
        }
    }

    /// The same as a height map, with the side of its pixels in the units of a drawing.
    pub fn heights(&self, layer: &Layer) -> Parsed<(Heights, f32)> {
        let (luma, unit, to_pixels) = match self {
            Self::Drawing(sample) | Self::File { sample, .. } => {
                let ((pixels, unit), paper) = (painted(sample)?, sample.paper.map_or(1.0, Colour::luma));
                let on_paper = |ink: Vec4| Colour::from_unit(ink.with_w(1.0)).luma() + paper * (1.0 - ink.w);
                (Arc::new(pixels.map(on_paper)), unit, unit.recip())
            }
            Self::Picture { picture, .. } => {
                (picture.luma(), (LARGEST_DRAWING / picture.luma().size.max_element() as f32).min(1.0), 1.0)
            }
        };
        let cropped = crop(layer, luma.size.as_vec2() / to_pixels)?.map(|corners| {
            let [low, high] = corners.map(|corner| corner * to_pixels);
            luma.window(low.as_ivec2(), high.ceil().as_ivec2() - low.as_ivec2())
        });
        Heights::of(cropped.as_ref().unwrap_or(&luma)).map(|(heights, factor)| (heights, unit * factor))
    }
}

/// The corners of the part that `layer` chooses, on a page of this `size`.
fn crop(layer: &Layer, size: Vec2) -> Parsed<Option<[Vec2; 2]>> {
    let Some([left, top, width, height]) = layer.crop else { return Ok(None) };
    let (low, high) = (Vec2::new(left, top), Vec2::new(left + width, top + height).min(size));
    if !low.cmplt(high).all() {
        return Err(Fault::new(format!(
            "is {} x {} px, and --crop begins outside it, at {left},{top}",
            size.x, size.y
        )));
    }
    Ok(Some([low, high]))
}

/// Whether `layer` says how to split a picture into things.
pub fn is_guided(layer: &Layer) -> bool {
    layer.background.is_some() || layer.threshold.is_some() || layer.structure == Some(Structure::Photograph)
}

impl<'a> Shot<'a> {
    fn of(picture: &'a RgbaImage, mask: Option<&'a RgbaImage>, layer: &Layer) -> Parsed<Self> {
        let size = Vec2::new(picture.width() as f32, picture.height() as f32);
        let (crop, unit) = (crop(layer, size)?, (LARGEST_DRAWING / size.max_element()).min(1.0));
        let cropped = |picture: Cow<'a, RgbaImage>| {
            let Some([low, high]) = crop else { return picture };
            let (low, size) = (low.as_uvec2(), high.ceil().as_uvec2() - low.as_uvec2());
            Cow::Owned(imageops::crop_imm(&*picture, low.x, low.y, size.x, size.y).to_image())
        };
        if let Some(mask) = mask {
            // A mask of another size is left as it is, to be refused.
            let (fits, mask) = (mask.dimensions() == picture.dimensions(), Cow::Borrowed(mask));
            let [pixels, mask] = [Cow::Borrowed(picture), mask].map(|own| if fits { cropped(own) } else { own });
            return Ok(Self { pixels, mask: Some(mask), unit });
        }
        let firm = sample::alpha::firmed(picture);
        // No camera's picture is transparent.
        let may_be_page = !is_guided(layer) && picture.pixels().all(|pixel| pixel[3] == u8::MAX);
        if let Some((pixels, pixel)) = may_be_page.then(|| sheet::drawing_in(&firm, crop)).flatten() {
            return Ok(Self { pixels: Cow::Owned(pixels), mask: None, unit: unit * pixel });
        }
        let pixels = cropped(firm);
        Ok(Self { pixels: sample::alpha::without_margins(&pixels).map_or(pixels, Cow::Owned), mask: None, unit })
    }

    pub fn has_mask(&self) -> bool {
        self.mask.is_some()
    }

    pub fn marks(&self, layer: &Layer) -> Parsed<Found> {
        let wants_lines = matches!(layer.structure, Some(Structure::Strokes | Structure::Net));
        let scan = (!self.has_mask() && !is_guided(layer)).then(|| Scan::of(&self.pixels)).flatten();
        if let Some(drawing) = scan.filter(|scan| wants_lines || scan.is_of_a_drawing()).map(|scan| scan.drawing()) {
            let marks = drawing.marks.iter().map(|mark| mark.mapped(Affine::scale(self.unit.into()))).collect();
            return Sample { size: drawing.size * self.unit, marks, ..drawing }.with_marks().map(Found::Tracing);
        }
        let is_traced = layer.structure.map_or(layer.trace, |structure| structure != Structure::Photograph);
        let fits = |mask: &RgbaImage| mask.dimensions() == self.pixels.dimensions();
        let mask = self.mask.as_deref().map(|mask| if fits(mask) { reduced(mask) } else { Cow::Borrowed(mask) });
        let splitting = Splitting {
            background: layer.background,
            mask: mask.as_deref(),
            threshold: layer.threshold,
            ink: is_traced,
        };
        let mut photo = Photo::split(&reduced(&self.pixels), splitting)?;
        if mask.is_none() && layer.threshold.is_none() {
            let shadows = sample::shadows::find(&photo);
            photo = photo.without(&shadows);
        }
        Ok(if is_traced { Found::Tracing(photo.traced().with_marks()?) } else { Found::Things(photo) })
    }
}

fn reduced(picture: &RgbaImage) -> Cow<'_, RgbaImage> {
    match picture.width().max(picture.height()).div_ceil(LARGEST_PHOTOGRAPH) {
        0 | 1 => Cow::Borrowed(picture),
        factor => Cow::Owned(imageops::resize(
            picture,
            picture.width().div_ceil(factor),
            picture.height().div_ceil(factor),
            FilterType::Triangle,
        )),
    }
}

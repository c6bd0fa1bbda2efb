//! From what a sample's file held to its analysis.

use std::borrow::Cow;

use image::RgbaImage;
use image::imageops::{self, FilterType};
use kurbo::Affine;

use super::picture::Picture;
use crate::error::Parsed;
use crate::pattern::{Distribution, Overrides, Pattern, Structure};
use crate::sample::{self, Fonts, Photo, Sample, Scan, Splitting};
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

impl Source {
    pub fn analyse(&self, layer: &Layer) -> Parsed<Pattern> {
        match self {
            Self::Drawing(sample) | Self::File { sample, .. } => {
                Pattern::recognise(sample, overrides(layer), layer.structure)
            }
            Self::Picture { picture, mask: Some(mask) } => {
                Self::analyse_picture(&picture.image, Some(&mask.image), layer)
            }
            Self::Picture { picture, mask: None } => {
                let firm = sample::alpha::firmed(&picture.image);
                // What looked like a page may be one plain shape, which is then the mark.
                let on_page = sample::alpha::without_margins(&firm)
                    .and_then(|page| Self::analyse_picture(&page, None, layer).ok());
                on_page.map_or_else(|| Self::analyse_picture(&firm, None, layer), Ok)
            }
        }
    }

    fn analyse_picture(picture: &RgbaImage, mask: Option<&RgbaImage>, layer: &Layer) -> Parsed<Pattern> {
        let recognise = |sample: &Sample| Pattern::recognise(sample, overrides(layer), layer.structure);
        let is_guided = mask.is_some()
            || layer.background.is_some()
            || layer.threshold.is_some()
            || layer.structure == Some(Structure::Photograph);
        let wants_lines = matches!(layer.structure, Some(Structure::Strokes | Structure::Net));
        if !is_guided && let Some(scan) = Scan::of(picture).filter(|scan| wants_lines || scan.is_of_a_drawing()) {
            return recognise(&shrunk(scan.drawing()).with_marks()?);
        }
        let is_traced = layer.structure.map_or(layer.trace, |structure| structure != Structure::Photograph);
        // A mask of another size is left as it is, to be refused.
        let mask = mask
            .map(|mask| if mask.dimensions() == picture.dimensions() { reduced(mask) } else { Cow::Borrowed(mask) });
        let mut photo = Photo::split(
            &reduced(picture),
            Splitting {
                background: layer.background,
                mask: mask.as_deref(),
                threshold: layer.threshold,
                ink: is_traced,
            },
        )?;
        if mask.is_none() && layer.threshold.is_none() {
            let shadows = sample::shadows::find(&photo);
            photo = photo.without(&shadows);
        }
        if is_traced {
            recognise(&photo.traced().with_marks()?)
        } else {
            Distribution::from_photo(photo).map(Pattern::Photograph)
        }
    }
}

fn overrides(layer: &Layer) -> Overrides {
    Overrides { wrap: layer.wrap, group_distance: layer.group_distance, clusters_once: false }
}

fn shrunk(drawing: Sample) -> Sample {
    let factor = (LARGEST_DRAWING / drawing.size.max_element()).min(1.0);
    let marks = drawing.marks.iter().map(|mark| mark.mapped(Affine::scale(factor.into()))).collect();
    Sample { size: drawing.size * factor, marks, ..drawing }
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

//! From what a sample's file held to its analysis.

use std::borrow::Cow;

use image::RgbaImage;
use image::imageops::{self, FilterType};
use kurbo::Affine;

use super::picture::Picture;
use crate::error::Parsed;
use crate::pattern::quilt::{Exemplar, Ink, unexplained};
use crate::pattern::{Distribution, Family, Overrides, Pattern, Structure};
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

// The most that a reading may leave unexplained, as shares of the ink.

/// By a tracing of fine lines, and of broad ones.
const MOST_MISTRACED: [f32; 2] = [0.16, 0.2];
/// By separate marks that are joined, entangled, or the parts of motifs.
const MOST_BROKEN: f32 = 0.3;
/// By strokes that ran together.
const MOST_MERGED: f32 = 0.18;
/// By the things in a photograph.
const MOST_LEFT_OUT: f32 = 0.25;
/// The most of the paper that strokes may cover, in the picture or as they were traced.
const MOST_CROWDED: f32 = 0.36;

impl Source {
    /// As the structure that `layer` names; or as whatever it is recognised to be, unless a quilt would be more like it.
    pub fn analyse(&self, layer: &Layer) -> Parsed<Pattern> {
        let is_quilt = layer.structure == Some(Structure::Quilt);
        let has_mask = matches!(self, Self::Picture { mask: Some(_), .. });
        let says_how_to_split = has_mask || layer.background.is_some() || layer.threshold.is_some() || layer.trace;
        if !is_quilt && (layer.structure.is_some() || layer.group_distance.is_some() || says_how_to_split) {
            return self.recognise(layer);
        }
        match self {
            Self::Drawing(sample) | Self::File { sample, .. } => {
                let recognised = (!is_quilt).then(|| self.recognise(layer).ok()).flatten();
                let faithful = recognised.filter(|pattern| keeps_motifs(pattern, sample));
                faithful.map_or_else(|| Exemplar::of_drawing(sample).map(Pattern::Quilt), Ok)
            }
            Self::Picture { picture, .. } => {
                let firm = sample::alpha::firmed(&picture.image);
                let page = sample::alpha::without_margins(&firm);
                // What looked like a page may be one plain shape, which is then the mark.
                let on_page = page.and_then(|page| of_picture(&page, layer).ok());
                on_page.map_or_else(|| of_picture(&firm, layer), Ok)
            }
        }
    }

    /// As anything but a quilt, however little that explains.
    pub fn recognise(&self, layer: &Layer) -> Parsed<Pattern> {
        match self {
            Self::Drawing(sample) | Self::File { sample, .. } => {
                Pattern::recognise(sample, overrides(layer), layer.structure)
            }
            Self::Picture { picture, mask: Some(mask) } => {
                Reading::of(&picture.image, Some(&mask.image), layer)?.analysed(layer)
            }
            Self::Picture { picture, mask: None } => {
                let (firm, analyse) = (sample::alpha::firmed(&picture.image), |picture: &RgbaImage| {
                    Reading::of(picture, None, layer)?.analysed(layer)
                });
                sample::alpha::without_margins(&firm)
                    .and_then(|page| analyse(&page).ok())
                    .map_or_else(|| analyse(&firm), Ok)
            }
        }
    }
}

/// Whether `pattern` keeps the parts of each motif of `sample` together.
fn keeps_motifs(pattern: &Pattern, sample: &Sample) -> bool {
    match pattern {
        Pattern::Marks(marks) | Pattern::Ramp { marks, .. } | Pattern::Overlapping { shapes: marks, .. } => {
            unexplained::by_scattering(sample, marks) < MOST_BROKEN
        }
        _ => true,
    }
}

/// What `picture` is recognised to be, if that explains it; or else a quilt.
fn of_picture(picture: &RgbaImage, layer: &Layer) -> Parsed<Pattern> {
    let ink = Ink::of(picture);
    let reading = layer.structure.is_none().then(|| Reading::of(picture, None, layer).ok()).flatten();
    if let Some(pattern) = reading.and_then(|reading| reading.explaining(&ink, layer)) {
        return Ok(pattern);
    }
    let unit = ink.shrunk_by * (LARGEST_DRAWING / picture.width().max(picture.height()) as f32).min(1.0);
    Exemplar::of_picture(&ink, unit, layer.trace).map(Pattern::Quilt)
}

/// The marks of a picture.
enum Reading {
    /// `print` is the darkness of any ruling on the paper, which was left out.
    Tracing {
        drawing: Sample,
        print: Option<f32>,
    },
    Things(Photo),
}

impl Reading {
    /// Its analysis, unless that leaves too much of `ink` unexplained.
    fn explaining(self, ink: &Ink, layer: &Layer) -> Option<Pattern> {
        let (is_faithful, merged) = match &self {
            Self::Tracing { drawing, print } => {
                let most = MOST_MISTRACED[usize::from(unexplained::broad_width(ink, drawing).is_some())];
                (unexplained::by_tracing(ink, drawing, *print) < most, unexplained::by_merging(drawing))
            }
            Self::Things(photo) => (unexplained::by_splitting(photo) < MOST_LEFT_OUT, 0.0),
        };
        is_faithful.then(|| self.analysed(layer).ok())?.filter(|pattern| match pattern {
            Pattern::Marks(marks) | Pattern::Ramp { marks, .. } => {
                unexplained::by_separating(ink).max(unexplained::by_entangling(marks)) < MOST_BROKEN
            }
            Pattern::Sketch { hand, .. } => {
                let densest = hand.families.iter().map(Family::coverage).fold(0.0, f32::max);
                merged < MOST_MERGED && unexplained::by_crowding(ink).max(densest) < MOST_CROWDED
            }
            _ => true,
        })
    }

    fn analysed(self, layer: &Layer) -> Parsed<Pattern> {
        match self {
            Self::Tracing { drawing, .. } => Pattern::recognise(&drawing, overrides(layer), layer.structure),
            Self::Things(photo) => Distribution::from_photo(photo).map(Pattern::Photograph),
        }
    }

    fn of(picture: &RgbaImage, mask: Option<&RgbaImage>, layer: &Layer) -> Parsed<Self> {
        let is_guided = mask.is_some()
            || layer.background.is_some()
            || layer.threshold.is_some()
            || layer.structure == Some(Structure::Photograph);
        let wants_lines = matches!(layer.structure, Some(Structure::Strokes | Structure::Net));
        if !is_guided && let Some(scan) = Scan::of(picture).filter(|scan| wants_lines || scan.is_of_a_drawing()) {
            return Ok(Self::Tracing { drawing: shrunk(scan.drawing()).with_marks()?, print: scan.print });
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
        Ok(if is_traced {
            Self::Tracing { drawing: photo.traced().with_marks()?, print: None }
        } else {
            Self::Things(photo)
        })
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

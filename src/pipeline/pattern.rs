//! An analysed sample, from a drawing, a photograph or the bytes of either.

use std::fmt;
use std::sync::Arc;

use super::cache::Cache;
use super::drawing::Drawing;
use super::picture::Picture;
use super::reading::Score;
use super::source::{self, Source};
use super::version_1;
use crate::decode;
use crate::error::{Parsed, Result};
use crate::observer::Observer;
use crate::pattern::quilt::Exemplar;
use crate::pattern::{Analysis, Prototypes, Structure};
use crate::relief::Profile;
use crate::sample::{self, Fonts};
use crate::scene::Layer;

/// A sample with its elements, their groups and their spacing found. Clones share it.
///
/// Each way of making one takes the layer that it is for, and uses the settings that say how a sample is read.
/// [`Layer::sample`] is then only a name for messages.
#[derive(Clone)]
pub struct Pattern {
    pub(crate) analysed: Arc<Analysis>,
    /// What it was made from, and how, for arrangements of version 1.
    origin: Arc<(Source, Layer)>,
    /// The same as a height map, once that has been asked for.
    heights: Arc<Cache<(), Arc<Analysis>, 1>>,
}

impl Pattern {
    /// Analyses an SVG, SVGZ, PNG, JPEG, GIF, WebP, TIFF or BMP file. Text is skipped, since fonts are files.
    pub fn from_bytes(bytes: &[u8], layer: &Layer, observer: &dyn Observer) -> Result<Self> {
        Self::read(bytes, None, layer, sample::NO_FONTS, observer)
    }

    pub(crate) fn read(
        bytes: &[u8],
        mask: Option<&Picture>,
        layer: &Layer,
        fonts: Fonts,
        observer: &dyn Observer,
    ) -> Result<Self> {
        if image::guess_format(bytes).is_ok() || (decode::is_picture(&layer.sample) && !sample::is_drawing(bytes)) {
            return Self::from_picture(&Picture::from_bytes(&layer.sample, bytes)?, mask, layer);
        }
        Self::of(layer, || {
            let sample = sample::read(bytes, fonts)?.without_paper()?;
            sample.report(&layer.sample, observer);
            Ok(Source::File { sample, bytes: bytes.to_vec(), fonts })
        })
    }

    /// Analyses a drawing.
    pub fn from_drawing(drawing: &Drawing, layer: &Layer) -> Result<Self> {
        Self::of(layer, || drawing.sample().without_paper().map(Source::Drawing))
    }

    /// Analyses a photograph: as strokes and dots if it is of ink on paper, or as the things in it; and as a quilt if
    /// those would leave much of it unexplained. A `mask` is white on the things.
    pub fn from_picture(picture: &Picture, mask: Option<&Picture>, layer: &Layer) -> Result<Self> {
        Self::of(layer, || Ok(Source::Picture { picture: picture.clone(), mask: mask.cloned() }))
    }

    fn of(layer: &Layer, read: impl FnOnce() -> Parsed<Source>) -> Result<Self> {
        layer.check_reading()?;
        let analyse = |source: &Source| match layer.profile {
            Some(Profile::Grey) => of_heights(source, layer),
            _ => source.patch(layer)?.analyse(layer),
        };
        let analysis = read().and_then(|source| Ok((analyse(&source)?, source)));
        let (analysed, source) = analysis.map_err(|fault| fault.in_file(&layer.sample))?;
        Ok(Self { analysed: Arc::new(analysed), origin: Arc::new((source, layer.clone())), heights: Arc::default() })
    }

    /// What it was taken to be a drawing of. [`Layer::structure`] overrides that.
    pub fn structure(&self) -> Structure {
        self.analysed.structure()
    }

    /// Its analysis for a use that needs separate elements, which a quilt has not. Unless that was asked for, they are
    /// whatever else can be recognised in it.
    pub(crate) fn in_elements(&self) -> Arc<Analysis> {
        let Analysis::Quilt(exemplar) = &*self.analysed else { return self.analysed.clone() };
        let (source, layer) = &*self.origin;
        let recognised = layer.structure.is_none().then(|| source.patch(layer).ok()?.recognise(layer).ok()).flatten();
        Arc::new(recognised.unwrap_or_else(|| Analysis::Marks(exemplar.in_elements())))
    }

    /// Whether a relief takes it as a height map unless it is told: it is a quilt of pixels, or a picture in many greys that
    /// nobody has said how to read.
    pub(super) fn suits_heights(&self) -> bool {
        let (source, layer) = &*self.origin;
        let is_unsaid = layer.structure.is_none() && !layer.trace && !source::is_guided(layer);
        match (&*self.analysed, source) {
            (Analysis::Quilt(exemplar), _) => exemplar.medium.pixels.is_some(),
            (_, Source::Picture { picture, mask: None }) if is_unsaid && picture.is_grey() => {
                source.heights(layer).is_ok_and(|(heights, _)| heights.is_continuous())
            }
            _ => false,
        }
    }

    /// Its analysis as a height map.
    pub(super) fn as_heights(&self) -> Result<Arc<Analysis>> {
        let (source, layer) = &*self.origin;
        if layer.profile == Some(Profile::Grey) {
            return Ok(self.analysed.clone());
        }
        self.heights.get((), || of_heights(source, layer).map(Arc::new).map_err(|fault| fault.in_file(&layer.sample)))
    }

    /// From 0 to 1, how well it explains the ink of its sample; and the same for the runner-up.
    pub(super) fn scores(&self) -> (Option<f32>, Option<Score>) {
        let (source, layer) = &*self.origin;
        source.patch(layer).map_or((None, None), |patch| patch.scores(&self.analysed, layer))
    }

    /// Its shapes as the first release numbered them.
    pub(crate) fn prototypes_of_version_1(&self) -> Result<Prototypes> {
        let (source, layer) = &*self.origin;
        version_1::prototypes(source, layer).map_err(|fault| fault.in_file(&layer.sample))
    }
}

fn of_heights(source: &Source, layer: &Layer) -> Parsed<Analysis> {
    let (heights, unit) = source.heights(layer)?;
    Exemplar::of_heights(heights, unit).map(Analysis::Quilt)
}

impl fmt::Debug for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Pattern").field("structure", &self.structure()).finish_non_exhaustive()
    }
}

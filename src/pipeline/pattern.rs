//! An analysed sample, from a drawing, a photograph or the bytes of either.

use std::fmt;
use std::sync::Arc;

use super::drawing::Drawing;
use super::picture::Picture;
use crate::decode;
use crate::error::{Parsed, Result};
use crate::observer::Observer;
use crate::pattern::{self, Overrides};
use crate::sample::{self, Fonts, Photo, Sample, Splitting};
use crate::scene::Layer;

/// A sample with its elements, their groups and their spacing found. Clones share it.
///
/// Each way of making one takes the layer that it is for, and uses the settings that say how a sample is read.
/// [`Layer::sample`] is then only a name for messages.
#[derive(Clone)]
pub struct Pattern(pub(crate) Arc<pattern::Pattern>);

impl Pattern {
    /// Analyses an SVG, SVGZ, PNG, JPEG, GIF or WebP file. Text is skipped, since fonts are files.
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
        if image::guess_format(bytes).is_ok() || decode::is_picture(&layer.sample) {
            return Self::from_picture(&Picture::from_bytes(&layer.sample, bytes)?, mask, layer);
        }
        Self::of(layer, || {
            let sample = sample::read(bytes, fonts)?.without_paper()?;
            sample.report(&layer.sample, observer);
            analyse(&sample, layer)
        })
    }

    /// Analyses a drawing.
    pub fn from_drawing(drawing: &Drawing, layer: &Layer) -> Result<Self> {
        Self::of(layer, || analyse(&drawing.sample().without_paper()?, layer))
    }

    /// Analyses a photograph. A `mask` is white on its marks.
    pub fn from_picture(picture: &Picture, mask: Option<&Picture>, layer: &Layer) -> Result<Self> {
        let splitting =
            Splitting { background: layer.background, mask: mask.map(|mask| &*mask.image), ink: layer.trace };
        Self::of(layer, || {
            let photo = Photo::split(&picture.image, splitting)?;
            if layer.trace {
                analyse(&photo.traced().with_marks()?, layer)
            } else {
                pattern::Pattern::from_photo(photo)
            }
        })
    }

    fn of(layer: &Layer, analysis: impl FnOnce() -> Parsed<pattern::Pattern>) -> Result<Self> {
        layer.check_reading()?;
        Ok(Self(Arc::new(analysis().map_err(|fault| fault.in_file(&layer.sample))?)))
    }
}

fn analyse(sample: &Sample, layer: &Layer) -> Parsed<pattern::Pattern> {
    pattern::Pattern::analyse(sample, Overrides { wrap: layer.wrap, group_distance: layer.group_distance })
}

impl fmt::Debug for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Pattern").field("elements", &self.0.elements.len()).finish_non_exhaustive()
    }
}

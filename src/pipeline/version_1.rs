//! The shapes that an arrangement of version 1 refers to: those that the first release found in its sample.
//!
//! This must never change, and nor may `pattern/frozen/`, the first dialect of SVG, or what `Photo::split` does with these
//! arguments. `tests/fixtures/v1` holds them to that.

use super::source::Source;
use crate::error::Parsed;
use crate::pattern::{Distribution, Overrides, Prototypes};
use crate::sample::{self, Photo, Splitting};
use crate::scene::Layer;

pub fn prototypes(source: &Source, layer: &Layer) -> Parsed<Prototypes> {
    let overrides = Overrides { wrap: layer.wrap, group_distance: layer.group_distance, clusters_once: true };
    let elements = match source {
        Source::Drawing(sample) => Distribution::of(sample, overrides),
        Source::File { bytes, fonts, .. } => {
            Distribution::of(&sample::read_as_first_released(bytes, *fonts)?, overrides)
        }
        Source::Picture { picture, mask } => {
            let mask = mask.as_ref().map(|mask| &*mask.image);
            let splitting = Splitting { background: layer.background, mask, threshold: None, ink: layer.trace };
            let photo = Photo::split(&picture.image, splitting)?;
            if layer.trace {
                Distribution::of(&photo.traced().with_marks()?, overrides)
            } else {
                Distribution::from_photo(photo)
            }
        }
    };
    Ok(Prototypes::of_marks(&elements?))
}

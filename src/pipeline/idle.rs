//! Tells the user of settings that do nothing to this sample, or in this job.

use super::substrate::Substrate;
use crate::field::{Field, Shading};
use crate::grow::Method;
use crate::observer::Observer;
use crate::pattern::{Analysis, Fit, Structure};
use crate::scene::Layer;

pub fn report(layer: &Layer, pattern: &Analysis, substrate: &Substrate, observer: &dyn Observer) {
    let usual = Layer::default();
    let visibility = ("visibility", layer.visibility.is_some());
    let patch = ("patch", layer.patch.is_some());
    let variation = ("variation", layer.variation != usual.variation);
    let overlap = ("overlap", layer.overlap != usual.overlap);
    let start = ("start", !layer.starts.is_empty());
    let tell = |flags: &[(&str, bool)], place: &str| {
        flags
            .iter()
            .filter(|(_, is_set)| *is_set)
            .for_each(|(flag, _)| observer.notice(&format!("--{flag} has no effect {place}")));
    };
    tell(&[("calm", layer.calm.is_some() && layer.field != Field::Hatching)], "on any field but hatching");
    if substrate.albedo().is_none() {
        tell(&[("tinted", layer.tinted), ("pens", !layer.pens.is_empty())], "on a model that has no colours");
    }
    let structure = pattern.structure();
    let is_along = substrate.page().is_some_and(|page| page.paths.is_some());
    tell(
        &[("rings", layer.rings.is_some() && !is_along && layer.method != Method::Lloyd)],
        "but along paths and in --method lloyd",
    );
    if is_along {
        let (method, field) = (("method", layer.method != usual.method), ("field", layer.field != usual.field));

        tell(&[visibility, patch, overlap, start, method, field], "along paths, where marks follow in one row");
    } else if (structure == Structure::Strokes || matches!(pattern, Analysis::Courses { .. }))
        && layer.method == Method::Grow
    {
        tell(
            &[visibility, patch, variation, overlap, start],
            "on strokes, which follow the field and are not copied in patches",
        );
    } else if structure == Structure::Overlapping {
        let shade = ("shade", layer.shade != usual.shade);
        tell(
            &[variation, overlap, shade],
            "on overlapping shapes, which lap as they were drawn and shade by the weight of their lines",
        );
    } else if matches!(pattern, Analysis::Lattice { cell: Some(cell), .. } if cell.fit == Fit::Joined)
        && layer.method == Method::Grow
    {
        let shade = ("shade", layer.shade == Shading::Thin);
        tell(
            &[visibility, patch, variation, overlap, shade],
            "on a net, whose cells stay closed and shade by their weight",
        );
    } else if structure == Structure::Quilt {
        tell(&[visibility, variation, overlap], "on a quilt, whose patches are matched pixel by pixel");
    } else if structure == Structure::Ramp {
        tell(&[variation, overlap], "on a ramp, whose marks are chosen by their tone");
    }
    if structure != Structure::Photograph {
        let (mask, background) = (
            ("mask", layer.mask.is_some() && !layer.trace),
            ("background", layer.background.is_some() && !layer.trace),
        );
        let threshold = ("threshold", layer.threshold.is_some() && !layer.trace);
        tell(&[("gaps", layer.gaps != usual.gaps), mask, background, threshold], "on a drawing; it is for photographs");
    }
}

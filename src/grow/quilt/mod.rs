//! Grows any sample as a quilt: patches of it, each laid over the last and cut where the two agree.
//!
//! 1. `front.rs` finds the sites of a wave, and `window.rs` flattens the domain round each.
//! 2. `choice.rs` reads what is there from `cover.rs`, has the kernel search `source.rs`, and cuts a `seam.rs`.
//! 3. `laying.rs` does that until a `pass.rs` is whole, and then mends its worst seams.
//! 4. `tones.rs` keeps the tone over each patch. `laid.rs` gives the ink at any point, `terrain.rs` the height, and `vectors.rs`
//!    lines and motifs.

mod choice;
mod cover;
mod front;
pub(super) mod laid;
mod laying;
mod parting;
mod pass;
mod patch;
mod seam;
mod source;
mod terrain;
mod tones;
mod vectors;
mod window;

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use self::choice::{Care, Chooser};
pub use self::laid::{Quilt, Tints};
use self::laying::Laying;
pub use self::pass::Pass;
pub use self::patch::{Bend, Patch};
use self::source::Source;
pub use self::terrain::Terrain;
pub use self::tones::{Sharing, Tones};
use self::vectors::vectors;
use super::arrangement::Arrangement;
use super::domain::Support;
use super::measure::Measure;
use super::task::{Effort, Task};
use super::tuning::quilts as tuning;
use crate::error::{Error, Result};
use crate::geom::stats;
use crate::limits;
use crate::matching::patches::PatchScorer;
use crate::pattern::quilt::Exemplar;
use crate::surface::Surface;

pub fn grow(task: Task<&Exemplar>) -> Result<(Arrangement, Effort)> {
    /// Patches much finer than most are rare, and probes for them everywhere would be too many.
    const FINEST: f32 = 0.3;
    let Task { pattern: exemplar, ground, options, .. } = task;
    let (support, fields) = (ground.domain.support(), ground.fields);
    // A quilt shows density by its ink, so only the scale of its marks sets the size of a patch.
    let scales = || (0..1024).map(|index| fields.at(&ground.domain.probe(index, 1024)).scale);
    let [least, usual, greatest] = [0.0, 0.3, 1.0].map(|share| stats::quantile(scales(), share).unwrap_or(1.0));
    let task = Task { measure: Measure { usual_scale: usual, ..task.measure }, ..task };
    // On a tile, a patch must not meet itself.
    let room = ground.domain.period().map_or(f32::MAX, |size| 0.4 * size.min_element() / greatest);
    let radius = tuning::radius(exemplar, options.patch).min(room);
    let count = ground.domain.area() * f64::from(stats::mean(scales().map(|scale| (scale * radius).powi(-2))));
    if count > limits::PATCHES as f64 {
        let cause =
            format!("the quilt would have {count:.1e} patches, and the limit is {}; make it larger", limits::PATCHES);
        return Err(Error::setting("scale", cause));
    }

    let probes = front::probes(support, radius * least.max(FINEST * usual), options.seed);
    let densities: Vec<f32> = probes.par_iter().map(|site| tones::density_to_lay(fields, site)).collect();
    let (capacity, densest) =
        (tuning::pass_capacity(exemplar, options.is_for_pen), densities.iter().copied().fold(0.0, f32::max));
    let sharing = Sharing {
        capacity,
        passes: ((densest / capacity).ceil() as usize).clamp(1, tuning::most_passes(exemplar, options.is_for_pen)),
    };

    let source = Source::of(exemplar, radius);
    let (mut chooser, mut scorer) =
        (Chooser::new(exemplar, &source, radius), PatchScorer::new(source.planes(), options.backend)?);
    let mut passes = Vec::new();
    for number in 0..sharing.passes {
        let wanted =
            probes.par_iter().zip(&densities).filter(|(_, density)| number == 0 || sharing.of(number, **density) > 0.0);
        let probes = wanted.map(|(site, _)| (*site, radius * fields.at(site).scale)).collect();
        passes.push(Laying::new(task, (&mut chooser, &mut scorer), (number, sharing), radius).cover(probes)?);
        chooser.take(Care::LATER_PASS);
    }
    let plane = if let Support::Plane(plane) = support { Some(plane) } else { None };
    let mut quilt = Quilt {
        medium: exemplar.medium.clone(),
        passes: Arc::new(passes),
        tones: Arc::default(),
        tints: None,
        sharing,
        plane,
    };
    quilt.retone(fields);
    Ok((
        arranged(quilt, fields.surface),
        Effort { batches: scorer.route.batches, round_trips: scorer.route.round_trips },
    ))
}

/// The arrangement of `quilt`. If that has no pixels, it has its lines and motifs.
pub fn arranged(quilt: Quilt, surface: Option<&Surface>) -> Arrangement {
    let support = quilt.support(surface).filter(|_| quilt.medium.pixels.is_none());
    let marks = support.map(|support| vectors(&quilt, support)).unwrap_or_default();
    Arrangement { quilt: Some(quilt), ..marks }
}

/// `arrangement`; or if it is of pixels, the lines and dots that stand for those. It is on `surface` unless it is on a page.
pub fn as_vectors<'a>(arrangement: &'a Arrangement, surface: Option<&Surface>) -> Cow<'a, Arrangement> {
    let traced = arrangement.pixels().and_then(|quilt| Some(vectors(quilt, quilt.support(surface)?)));
    traced.map_or(Cow::Borrowed(arrangement), Cow::Owned)
}

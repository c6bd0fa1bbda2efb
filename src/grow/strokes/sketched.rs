//! Grows one family of a sketch's strokes, with its own share of the tone.

use rayon::prelude::*;

use super::breaks::{Breaks, Laid};
use super::hatching::Hatcher;
use super::lanes::Lanes;
use super::rank::Turn;
use super::track::Track;
use super::{drift, loops, streamlines, zigzag};
use crate::error::{Error, Result};
use crate::field::{Bundles, Fields, Lines, Packing, Shading};
use crate::geom::random::Random;
use crate::grow::arrangement::SurfacePolyline;
use crate::grow::domain::Ground;
use crate::grow::measure::Measure;
use crate::grow::task::Task;
use crate::limits;
use crate::pattern::{Family, Gesture};

/// Each stroke's rank strays by up to this share, so that hatching ends raggedly in the light, and not along a contour.
const RAGGED: f32 = 0.2;
/// In strokes: the size of a bundle. The mean chord of a cell is then about one stroke.
const BUNDLE: f32 = 1.4;

pub fn grow(family: &Family, turn: Turn, task: Task) -> Result<Vec<SurfacePolyline>> {
    let (shared, seed) = (task.ground.fields, task.options.seed ^ (turn.place as u64) << 32);
    let own_density = |wanted: Option<f32>| {
        let fullest = shared.curve.fullest();
        let own = wanted.map(|wanted| fullest * turn.own_share(wanted / fullest));
        family.tones.as_ref().map_or(own.unwrap_or(1.0), |scale| scale.density(scale.tone(own)))
    };
    let is_straight = !matches!(family.gesture, Gesture::Loops(_));
    let packing = if is_straight { Packing::Lines } else { Packing::Area };
    let lines = Some(Lines { direction: family.direction, width: family.width(), gap: family.gap(), is_straight });
    let size = BUNDLE * family.length() * shared.scale;
    let bundles = (!family.bundles.is_empty()).then_some(Bundles { turns: &family.bundles, size, seed });
    let fields = Fields { packing, lines, bundles, own_density: Some(&own_density), ..shared.clone() };
    let ground = Ground { fields: &fields, ..task.ground };
    let measure = Measure::of(ground);

    let lanes = Lanes::of_family(family, seed).hastened(family.width(), measure.usual_scale / fields.scale);
    // A stroke is dozens of points, so it is those that must be held to the limit.
    let points = measure.area / f64::from(lanes.mean_gap * lanes.step);
    if points > limits::ELEMENTS as f64 {
        let cause = format!(
            "with these settings the strokes would have {points:.1e} points; the limit is {}",
            limits::ELEMENTS
        );
        return Err(Error::setting("scale", cause));
    }
    let (mut streamlines, rooms) = streamlines::cover(&lanes, Task { ground, measure, ..task }, seed)?;
    drift::apply(&mut streamlines, family, ground, seed);
    let tracks: Vec<Track> = streamlines
        .par_iter()
        .zip(&rooms)
        .map(|(streamline, rooms)| Track::of(streamline, family.direction, ground).within(rooms))
        .collect();
    let ranked = |rank: f32| if fields.shown_by() == Shading::Thin { turn.overall_rank(rank) } else { rank };

    let mut breaks = Breaks::new(family, ground, measure.usual_scale, seed);
    Ok(match &family.gesture {
        Gesture::Hatching { bow, .. } => {
            let hatcher =
                Hatcher { fields: &fields, bow, nested_bow: breaks.is_nested.then_some(breaks.shortening.powi(2)) };
            let draw = |(number, (track, laid)): (usize, &(&Track, Laid))| {
                let own = track.rank;
                let stray = Random::keyed(seed, number as u64).between(-RAGGED, RAGGED) * own.min(1.0 - own);
                hatcher.polylines(track, laid, ranked(own + stray))
            };
            laid_on(&tracks, &mut breaks).par_iter().enumerate().flat_map_iter(draw).collect()
        }
        Gesture::Zigzag { advance } => zigzag::polylines(family, advance, &laid_on(&tracks, &mut breaks), ground, turn),
        Gesture::Loops(signal) => {
            let draw = |(number, track): (usize, &Track)| {
                let random = Random::keyed(seed, number as u64);
                loops::polyline(signal, family.gap(), track, &fields, ranked(track.rank), random)
            };
            tracks.par_iter().enumerate().map(draw).collect()
        }
    })
}

fn laid_on<'a, 'b>(tracks: &'a [Track<'a>], breaks: &mut Breaks<'b>) -> Vec<(&'a Track<'a>, Laid<'b>)> {
    tracks.iter().flat_map(|track| breaks.lay(track).into_iter().map(move |laid| (track, laid))).collect()
}

//! A scale of tones in separate marks: a ramp from light to dark, or several patches side by side.
//!
//! The spacing at a mark is its distance from its nearest few, and the tone there is the ink over the square of that.
//! Both are averaged over a neighbourhood. The sample is a scale if the tone has a wide range, and a quadratic in the
//! position explains most of it: in clumps and mixtures the tone varies too, but not across the whole patch.

use glam::Vec2;

use super::scatter;
use super::tone_scale::{self, ToneScale};
use crate::geom::{grid, polygon, stats};
use crate::pattern::piece::Piece;

const FEWEST_MARKS: usize = 40;
/// Marks are no larger than this share of the patch, in radius. A larger one has no one place, and so no one tone.
const SMALL: f32 = 0.08;
/// How many neighbours give the spacing, and how many it is averaged over.
const NEAREST: usize = scatter::NEAREST;
const NEIGHBOURHOOD: usize = 10;
/// The darkest part is at least this many times as dark as the lightest.
const RANGE: f32 = 2.4;
/// If most spacings are within this factor, it is the size of the marks that makes the tone, and their own places are kept.
const ALIKE: f32 = 1.3;

/// The tones of a sample's elements.
#[derive(Clone, Debug)]
pub struct Ramp {
    pub scale: ToneScale,
    /// For each element: the tone round it, and its spacing over that in the darkest part.
    pub tones: Vec<f32>,
    pub spacings: Vec<f32>,
    /// Evenly spread places that are arranged as the marks are, at the spacing of the darkest part.
    pub places: Vec<Vec2>,
    /// The size at which those wrap, if they do.
    pub period: Option<Vec2>,
}

impl Ramp {
    /// The ramp that `pieces` make, if they do; or if the user `insists`, however slight.
    pub fn of(pieces: &[Piece], insists: bool) -> Option<Self> {
        if pieces.len() < if insists { 2 * NEIGHBOURHOOD } else { FEWEST_MARKS } {
            return None;
        }
        let centres: Vec<Vec2> = pieces.iter().map(|piece| piece.centre).collect();
        let (low, high) = polygon::bounds(centres.iter().copied());
        if !insists && stats::quantile(pieces.iter().map(|piece| piece.body.radius), 0.95)? > SMALL * low.distance(high)
        {
            return None;
        }
        let near = grid::neighbourhoods(&centres, NEIGHBOURHOOD)?;
        let mean_round = |values: &[f32], k: usize| stats::mean(near[k].iter().map(|&other| values[other]));
        let own_spacing =
            |k: usize| stats::mean(near[k][1..=NEAREST].iter().map(|&other| centres[other].distance(centres[k])));
        let own_spacings: Vec<f32> = (0..pieces.len()).map(own_spacing).collect();
        let inks: Vec<f32> = pieces
            .iter()
            .map(|piece| piece.marks.iter().map(|mark| mark.area() * (1.0 - mark.colour.luma()).max(0.05)).sum())
            .collect();
        let tone_and_density =
            |k: usize| [mean_round(&inks, k), 1.0].map(|each| each / mean_round(&own_spacings, k).powi(2));
        let marks: Vec<[f32; 2]> = (0..pieces.len()).map(tone_and_density).collect();
        if !marks.as_flattened().iter().all(|value| value.is_normal()) {
            return None;
        }

        let (scale, darkest) = ToneScale::of(marks.iter().copied());
        let tones: Vec<f32> = marks.iter().map(|mark| mark[0] / darkest[0]).collect();
        if !(insists || (scale.lightest() * RANGE < 1.0 && tone_scale::changes_across(&centres, &tones))) {
            return None;
        }
        let spacings: Vec<f32> = marks.iter().map(|mark| (darkest[1] / mark[1]).sqrt()).collect();
        let [narrow, usual, wide] =
            [0.1, 0.5, 0.85].map(|share| stats::quantile(spacings.iter().copied(), share).unwrap_or(1.0));
        let (places, period) = if wide < ALIKE * narrow {
            (centres.iter().map(|centre| centre / usual).collect(), None)
        } else {
            // Any strip of a ramp is denser at one side, which would come back as stripes.
            let nearest = |k: usize| centres[near[k][1]].distance(centres[k]) / own_spacings[k];
            let (places, side) = scatter::like(stats::mean((0..pieces.len()).map(nearest)), darkest[1].sqrt().recip());
            (places, Some(Vec2::splat(side)))
        };
        Some(Self { scale, tones, spacings, places, period })
    }
}

//! Strokes as a person draws them: each as offsets from its own axis, with a width along it.

use glam::Vec2;

use super::tone_scale::ToneScale;
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::stats;

/// The strokes of a sketch. Lengths are in sample units.
#[derive(Clone, Debug)]
pub struct Hand {
    /// The first is drawn in every tone, and each later one comes in with darker ones.
    pub families: Vec<Family>,
}

/// Strokes that run side by side.
#[derive(Clone, Debug)]
pub struct Family {
    /// Along the strokes; for loops, along their rows.
    pub direction: Vec2,
    /// The gaps from one stroke to the next, in turn. There is just one, unless they are drawn in groups.
    pub gaps: Vec<f32>,
    /// The standard deviation of a gap, as a share of it.
    pub unevenness: f32,
    /// The usual slope of its strokes against their direction. It is none if they were ruled.
    pub sway: f32,
    pub strokes: Vec<Stroke>,
    pub gesture: Gesture,
    /// If the strokes were drawn in several tones. The gaps are then those of the darkest.
    pub tones: Option<ToneScale>,
    /// If it is drawn in bundles: the turns, anticlockwise from `direction`, that one may have.
    pub bundles: Vec<Vec2>,
    /// The lines as they were drawn, for showing what was found.
    pub drawn: Vec<Vec<Vec2>>,
}

/// How one stroke leads to the next.
#[derive(Clone, Debug)]
pub enum Gesture {
    /// The pen is lifted.
    Hatching {
        /// The bare stretch before the next stroke on the same line, as a share of a stroke. Negative overlaps them.
        pause: f32,
        /// The offset that all the strokes share, at even steps along the axis.
        bow: Vec<f32>,
    },
    /// The pen turns back, and each stroke is a leg.
    Zigzag {
        /// How much of the way to the next leg it has come, at even steps along a leg.
        advance: Vec<f32>,
    },
    /// The pen goes round and round while it travels along a row.
    Loops(Signal),
}

/// One stroke, with x along its axis from 0 to 1, and y aside from whatever the whole family does.
#[derive(Clone, Debug)]
pub struct Stroke {
    pub line: CentreLine,
    /// Along the axis.
    pub length: f32,
    pub colour: Colour,
    /// Its ink as a share of that in the darkest part of the sample.
    pub tone: f32,
}

/// A scribble as a slow axis and a fast motion about it, at even steps of the pen.
#[derive(Clone, Debug, Default)]
pub struct Signal {
    pub steps: Vec<Step>,
    /// The range of each row in `steps`.
    pub rows: Vec<std::ops::Range<usize>>,
    /// Steps in one loop.
    pub period: usize,
    /// Whether the pen wanders over the patch, and keeps to no rows.
    pub wanders: bool,
}

#[derive(Clone, Debug)]
pub struct Step {
    /// How far the axis moves on to the next step.
    pub advance: f32,
    /// The pen's offset from the axis: along it, and aside.
    pub offset: Vec2,
    pub width: f32,
    pub colour: Colour,
    /// Steps elsewhere at which the pen is moving in much the same way, and has a loop or more to go.
    pub splices: Vec<usize>,
}

impl Hand {
    pub fn of(families: Vec<Family>) -> Self {
        Self { families }
    }

    /// The sum of the shares of the paper that its families cover.
    pub fn coverage(&self) -> f32 {
        self.families.iter().map(Family::coverage).sum()
    }

    pub fn width(&self) -> f32 {
        stats::mean(self.families.iter().map(Family::width))
    }
}

impl Family {
    pub fn gap(&self) -> f32 {
        stats::mean(self.gaps.iter().copied())
    }

    /// The mean length of a stroke, or of a row's advance in one loop.
    pub fn length(&self) -> f32 {
        match &self.gesture {
            Gesture::Loops(signal) => signal.period as f32 * stats::mean(signal.steps.iter().map(|step| step.advance)),
            _ => stats::mean(self.strokes.iter().map(|stroke| stroke.length)),
        }
    }

    /// The mean width of the pen; in a scale of tones, where it is darkest.
    pub fn width(&self) -> f32 {
        if let Gesture::Loops(signal) = &self.gesture {
            return stats::mean(signal.steps.iter().map(|step| step.width));
        }
        let darkest = self.strokes.iter().filter(|stroke| stroke.tone > 0.7);
        stats::mean(darkest.map(|stroke| stats::mean(stroke.line.widths.iter().copied())))
    }

    /// The ink for each unit of area, counting it twice where it crosses itself.
    pub fn coverage(&self) -> f32 {
        let line_per_axis = match &self.gesture {
            Gesture::Hatching { pause, .. } => 1.0 / (1.0 + pause),
            Gesture::Zigzag { .. } => 1.0,
            Gesture::Loops(signal) => {
                let pairs = || signal.rows.iter().flat_map(|row| signal.steps[row.clone()].windows(2));
                let travel = pairs().map(|pair| (pair[1].offset - pair[0].offset + Vec2::X * pair[0].advance).length());
                travel.sum::<f32>() / pairs().map(|pair| pair[0].advance).sum::<f32>()
            }
        };
        line_per_axis * self.width() / self.gap()
    }
}

/// The value of `profile`, which is given at even steps, at `share` of the way along.
pub fn profile_at(profile: &[f32], share: f32) -> f32 {
    crate::geom::polygon::blend(profile, share.clamp(0.0, 1.0) * (profile.len() - 1) as f32)
}

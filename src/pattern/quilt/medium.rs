//! What the patches of a quilt are cut from.

use glam::Vec2;

use super::heights::Heights;
use super::pressure::Pressures;
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::raster::Raster;
use crate::pattern::element::Element;

/// The ink of a sample, as pixels and as vectors. Lengths are in sample units. A stored arrangement carries it.
pub struct Medium {
    pub size: Vec2,
    /// The usual width of its lines.
    pub width: f32,
    /// Its pixels over all of `size`, unless it is drawn as vectors everywhere.
    pub pixels: Option<Pressures>,
    /// Over the same, if it was read for a relief.
    pub heights: Option<Heights>,
    /// From corner to corner of `size`: the tone round each place, where 1 is the sample's middle tone.
    pub tones: Raster<f32>,
    /// The darkest tone that patches are chosen for.
    pub darkest: f32,
    /// Lines, which a seam may cut.
    pub lines: Vec<RankedLine>,
    /// Motifs, which it may not, in painting order; and the rank of each.
    pub motifs: Vec<Element>,
    pub ranks: Vec<f32>,
    /// The share of the lines and motifs that makes up the sample's tone. Black strokes for grey pencil are too many.
    pub traced_share: f32,
    /// If it is line work in one ink, which an outline can stand for: that ink.
    pub flat_ink: Option<Colour>,
}

pub struct RankedLine {
    pub line: CentreLine,
    pub colour: Colour,
    /// The share of the ink round about that is drawn before it.
    pub rank: f32,
}

impl Medium {
    /// The tone round `place`, where 1 is the middle tone.
    #[inline]
    pub fn tone(&self, place: Vec2) -> f32 {
        self.tones.across(place / self.size)
    }

    /// The share of the ink at `place` that gives the `wanted` tone. A tone that is near enough is left as it was drawn.
    #[inline]
    pub fn share_for(&self, place: Vec2, wanted: f32) -> f32 {
        /// Within this factor a difference of tone is the hand's own unevenness.
        const NEAR_ENOUGH: f32 = 1.12;
        /// A part that is lighter than the rest is not pressed harder than this to make up for it. It would be a blot.
        const MOST_MADE_UP: f32 = 1.5;
        let share = (wanted / self.tone(place).max(1e-3)).min(MOST_MADE_UP * (wanted / self.darkest).max(1.0));
        share * share.recip().clamp(NEAR_ENOUGH.recip(), NEAR_ENOUGH)
    }

    /// Whether its motifs are drawings of several parts, which are painted one over another.
    pub fn is_layered(&self) -> bool {
        2 * self.motifs.iter().map(|motif| motif.marks.len() - 1).sum::<usize>() > self.motifs.len()
    }
}

//! Where along each track the pen is lifted, and which of the sample's strokes it draws between.
//!
//! Straight strokes are staggered: each ends as far as it can from the ends beside it, so that no gutter forms. Curved
//! strokes would cross if they were, and the legs of a zigzag must meet, so those end beside their neighbours instead.

use super::track::Track;
use crate::geom::grid::Grid;
use crate::geom::maths::Real;
use crate::geom::random::Random;
use crate::geom::stats;
use crate::grow::domain::Ground;
use crate::pattern::{Family, Gesture, Stroke};

/// In gaps: the ends of strokes within this are a line's neighbours.
const NEIGHBOURLY: f32 = 2.6;
/// In gaps: strokes that bow by more than this are nested.
const CURVED: f32 = 0.65;
/// Nested strokes shorten by this power of the usual gap, over the sample's.
const SHORTENING: f32 = 0.55;
/// Rows of zigzag reach into each other by this share of a leg, since their points are lighter than their middles.
const INTERLOCK: f32 = 0.07;
/// The least and the greatest share of its own length at which a stroke is drawn, and how many lengths are tried.
const STRETCH: [f32; 2] = [0.7, 1.3];
const TRIES: usize = 12;

/// One of the sample's strokes on a stretch of a track, which may run past either end of that.
pub struct Laid<'a> {
    pub stroke: &'a Stroke,
    pub span: [f32; 2],
}

/// Lays the strokes of one family, track by track.
pub struct Breaks<'a> {
    family: &'a Family,
    ground: Ground<'a>,
    /// Whether strokes end beside their neighbours.
    pub is_nested: bool,
    /// How far from its neighbour's a nested stroke may end.
    play: f32,
    pause: f32,
    /// The most that is left bare at each end of a stroke, so that two do not read as one line with a step in it.
    lift: f32,
    /// The factor on the length of every stroke.
    pub shortening: f32,
    usual_length: f32,
    ends: Grid,
    random: Random,
}

impl<'a> Breaks<'a> {
    pub fn new(family: &'a Family, ground: Ground<'a>, usual_scale: f32, seed: u64) -> Self {
        let (own_length, gap) = (family.length(), family.gap());
        let (is_nested, play, pause) = match &family.gesture {
            Gesture::Hatching { pause, bow } => {
                let depth = bow.iter().copied().fold(f32::MIN, f32::max) - bow.iter().copied().fold(f32::MAX, f32::min);
                // A parabola's ends slope by four times its depth over its length.
                (depth > CURVED * gap, (0.4 * gap / (4.0 * depth)).min(0.1), *pause)
            }
            _ => (true, 0.05, -INTERLOCK),
        };
        // Where shade packs the lines far closer than the sample, tiers of their full length would dwarf the form.
        let shortening = if is_nested { (usual_scale / ground.fields.scale).min(1.0).power(SHORTENING) } else { 1.0 };
        let (length, play) = (own_length * shortening, play * own_length * shortening);
        let lift = if !is_nested && pause.abs() < 0.02 { (0.4 * gap).min(0.03 * length) } else { 0.0 };
        let ends = Grid::new(2.0 * NEIGHBOURLY * gap * usual_scale, ground.domain.period());
        Self {
            family,
            ground,
            is_nested,
            play,
            pause,
            lift,
            shortening,
            usual_length: length,
            ends,
            random: Random::keyed(seed, 1),
        }
    }

    pub fn lay(&mut self, track: &Track) -> Vec<Laid<'a>> {
        // A stroke runs right across its bundle.
        if !self.family.bundles.is_empty() {
            return vec![Laid { stroke: self.choose(track, 0.0), span: [0.0, track.length()] }];
        }
        let beside = self.ends_beside(track);
        let (mut laid, mut start) = (Vec::<Laid>::new(), 0.0);
        while start < track.length() {
            let stroke = self.choose(track, start);
            let period = stroke.length * self.shortening * (1.0 + self.pause);

            let end = if self.is_nested {
                self.nested_end(&beside, start, period, laid.is_empty())
            } else {
                self.staggered_end(&beside, start, period, laid.is_empty())
            };
            // The first stroke may have begun before the track does.
            let begun = if laid.is_empty() { (end - period).min(0.0) } else { start };
            let rest = (end - begun) * self.pause / (1.0 + self.pause) / 2.0;
            let lift = self.lift * track.openness(end).min(1.0);
            let [late, early] = [0, 1].map(|_| rest + self.random.between(0.1, 1.0) * lift);
            laid.push(Laid { stroke, span: [begun + late, end - early] });
            if end < track.length() {
                self.ends.insert(track.site(end, glam::Vec2::ZERO).position, 0);
            }
            start = end;
        }
        laid
    }

    /// A stroke at random; in a scale of tones, one that was drawn in about the tone that is wanted.
    fn choose(&mut self, track: &Track, start: f32) -> &'a Stroke {
        let strokes = &self.family.strokes;
        let Some(scale) = &self.family.tones else { return &strokes[self.random.below(strokes.len())] };
        let tone = scale.tone(self.ground.fields.wanted_density(&track.station(start + self.usual_length / 2.0).site));
        let offered = (0..strokes.len().min(TRIES)).map(|_| &strokes[self.random.below(strokes.len())]);
        stats::least(offered, |stroke| (stroke.tone - tone).abs()).unwrap_or(&strokes[0])
    }

    /// The distances along `track` at which a stroke ends beside it, and how many gaps away that is.
    fn ends_beside(&self, track: &Track) -> Vec<(f32, f32)> {
        let mut found = Vec::new();
        for (station, &distance) in track.stations.iter().zip(&track.distances) {
            let gap = self.family.gap() * station.local.spacing_scale;
            self.ends.within(station.site.position, NEIGHBOURLY * gap, |_, delta| {
                let offset = station.site.flatten(delta);
                if station.heading.dot(offset).abs() < 0.5 * gap {
                    found.push((distance + station.heading.dot(offset) / station.local.scale, delta.length() / gap));
                }
            });
        }
        found
    }

    /// Beside the nearest neighbour's end, give or take the play, and leaning towards the stroke's own length.
    fn nested_end(&mut self, beside: &[(f32, f32)], start: f32, period: f32, is_first: bool) -> f32 {
        /// In usual lengths: how far on the neighbour's end may be. A track may start at any point of a tier.
        const WITHIN: [f32; 2] = [0.4, 1.6];
        let (own, least) = (start + period, start + self.usual_length * if is_first { 0.01 } else { WITHIN[0] });
        let fitting = beside.iter().filter(|end| (least..start + WITHIN[1] * self.usual_length).contains(&end.0));
        let nearest =
            stats::least(fitting, |(at, gaps)| gaps + 2.0 * (at - start) / self.usual_length).map_or(own, |end| end.0);
        let lean = if is_first { 0.0 } else { (0.2 * (own - nearest)).clamp(-self.play, self.play) / 2.0 };
        (nearest + lean + self.random.between(-self.play, self.play)).max(least)
    }

    /// The least crowded of a few places at about the stroke's own length.
    fn staggered_end(&mut self, beside: &[(f32, f32)], start: f32, period: f32, is_first: bool) -> f32 {
        let [least, most] = [if is_first { 0.05 } else { STRETCH[0] }, STRETCH[1]].map(|share| start + share * period);
        let reach = 0.3 * self.usual_length;
        let near: Vec<(f32, f32)> =
            beside.iter().copied().filter(|end| (least - reach..most + reach).contains(&end.0)).collect();
        let crowding = |at: f32| {
            near.iter().map(|(end, gaps)| (1.0 - (end - at).abs() / reach).max(0.0) / gaps.max(0.7)).sum::<f32>()
        };
        let strain = |at: f32| if is_first { 0.0 } else { (at - start - period).abs() / self.usual_length };
        let tries = (0..TRIES).map(|_| self.random.between(least, most));
        stats::least(tries, |&at| crowding(at) + strain(at)).unwrap_or(most)
    }
}

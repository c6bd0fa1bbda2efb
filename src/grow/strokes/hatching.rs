//! Draws one of the sample's strokes along a track, in its own wobble, bow and taper.

use glam::Vec2;

use super::breaks::Laid;
use super::track::Track;
use crate::field::{Fields, Shading};
use crate::geom::maths::Real;
use crate::geom::polygon;
use crate::grow::arrangement::{SurfacePolyline, Vertex};
use crate::pattern::{Stroke, profile_at};

/// Wobble shrinks by this power of the gap where lines close up, so that in the darks they touch but do not tangle.
const STEADYING: f32 = 0.6;
/// In pen widths: a shorter stretch of a stroke would be a speck.
const SHORTEST: f32 = 4.0;
/// The least and the most factor on the width of a stroke that is pressed.
const SWELLS: [f32; 2] = [0.8, 1.25];

/// How the strokes of one family are drawn.
pub struct Hatcher<'a> {
    pub fields: &'a Fields<'a>,
    pub bow: &'a [f32],
    /// If strokes are nested, the one factor on all their bows; were it to vary, they would cross.
    pub nested_bow: Option<f32>,
}

impl Hatcher<'_> {
    /// The stretches of `laid` that the tone leaves, each tapered as a whole stroke.
    pub fn polylines(&self, track: &Track, laid: &Laid, rank: f32) -> Vec<SurfacePolyline> {
        let on_track = [laid.span[0].max(0.0), laid.span[1].min(track.length())];
        // Where another light may show more, the whole stroke is kept.
        if !self.fields.shown_by().moves_marks() {
            return self.polyline(track, laid, on_track, rank).into_iter().collect();
        }
        let stops = distances(track, laid, on_track);
        let shown = stops.split(|&distance| track.station(distance).local.keep <= rank).filter(|run| run.len() > 1);
        shown.filter_map(|run| self.polyline(track, laid, [run[0], run[run.len() - 1]], 0.0)).collect()
    }

    /// Whether the still that it is for hides all of `stroke`, between these distances along `track`.
    fn is_hidden(&self, track: &Track, stroke: &Stroke, [from, to]: [f32; 2]) -> bool {
        let Some(hides) = self.fields.hides else { return false };
        let farthest = |offsets: &mut dyn Iterator<Item = f32>| offsets.map(f32::abs).fold(0.0, f32::max);
        let wobble =
            farthest(&mut stroke.line.points.iter().map(|point| point.y)) + farthest(&mut self.bow.iter().copied());
        let width = farthest(&mut stroke.line.widths.iter().copied());
        // A pen may run back, or past the end of its stretch.
        let overrun =
            farthest(&mut (0..=8_u8).map(|k| f32::from(k) / 8.0).map(|share| point_at(stroke, share).x - share))
                * stroke.length;
        track.stations_between(from, to).all(|(station, span)| {
            hides(
                station.site.position,
                span + (wobble + overrun + SWELLS[1] * width * station.local.weight) * station.local.scale,
            )
        })
    }

    fn polyline(&self, track: &Track, laid: &Laid, [from, to]: [f32; 2], rank: f32) -> Option<SurfacePolyline> {
        let Laid { stroke, span } = laid;
        let vertex = |distance: f32| {
            let share = (distance - span[0]) / (span[1] - span[0]);
            let (point, steadied) = (point_at(stroke, share), steadiness(track, distance));
            // A stroke that is cut short to fit its bundle wobbles less, or it would curl.
            let steadied =
                steadied * self.fields.bundles.map_or(1.0, |_| ((span[1] - span[0]) / stroke.length).min(1.0));
            let bow = profile_at(self.bow, point.x) * self.nested_bow.unwrap_or(steadied);
            let site = track.site(span[0] + point.x * (span[1] - span[0]), Vec2::Y * (point.y * steadied + bow));
            // A pen that is pressed for the tone makes up for a gap that came out too wide or too narrow.
            let is_pressed = self.fields.shown_by() == Shading::Pressure;
            let swell = if is_pressed { track.room(distance).clamp(SWELLS[0], SWELLS[1]) } else { 1.0 };
            Vertex::new(
                site,
                swell * profile_at(&stroke.line.widths, (distance - from) / (to - from)),
                self.fields.at(&site),
            )
        };
        let is_long_enough = to - from > SHORTEST * profile_at(&stroke.line.widths, 0.5);
        // One that cannot be seen is still counted, so it is kept as a point.
        let stops = || {
            if self.is_hidden(track, stroke, [from, to]) {
                vec![from.midpoint(to); 2]
            } else {
                distances(track, laid, [from, to])
            }
        };
        is_long_enough.then(|| SurfacePolyline {
            vertices: stops().into_iter().map(vertex).collect(),
            colour: stroke.colour,
            rank,
        })
    }
}

/// The point that the pen had reached at `share` of `stroke`.
pub fn point_at(stroke: &Stroke, share: f32) -> Vec2 {
    polygon::blend(&stroke.line.points, share.clamp(0.0, 1.0) * (stroke.line.points.len() - 1) as f32)
}

/// The factor on a stroke's wobble.
pub fn steadiness(track: &Track, distance: f32) -> f32 {
    track.openness(distance).min(1.0).power(STEADYING)
}

/// Even steps from one distance to another, as fine as the stroke's own and the track's, but not much finer than the pen.
pub fn distances(track: &Track, laid: &Laid, [from, to]: [f32; 2]) -> Vec<f32> {
    let own = (laid.span[1] - laid.span[0]) / laid.stroke.line.points.len() as f32;
    let width = profile_at(&laid.stroke.line.widths, 0.5);
    let step = own.min(track.length() / track.stations.len() as f32).max(2.0 * width);
    let count = (((to - from).abs() / step).ceil() as usize).clamp(6, 2000);
    (0..=count).map(|k| from + (to - from) * k as f32 / count as f32).collect()
}

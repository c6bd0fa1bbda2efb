//! A hand drifts: its strokes lean a little one way together, and then another.
//!
//! Without that, every line would keep to its lane for the whole page, as if it were ruled.

use rayon::prelude::*;

use super::tracer::Streamline;
use crate::geom::random::noise;
use crate::grow::domain::Ground;
use crate::pattern::Family;

/// In gaps: the farthest that a line drifts. In strokes: the distance over which the drift changes.
const REACH: f32 = 0.5;
const OVER: f32 = 0.8;
/// A hand whose gaps are this uneven drifts in full. One that used a ruler does not drift at all.
const FREEHAND: f32 = 0.04;

pub fn apply(streamlines: &mut [Streamline], family: &Family, ground: Ground, seed: u64) {
    // The noise would not match across the border of a tile.
    if ground.domain.period().is_some() || family.unevenness == 0.0 || family.sway == 0.0 {
        return;
    }
    let reach = REACH * family.gap() * (family.unevenness / FREEHAND).min(1.0);
    // The noise is no steeper than the sample's own strokes, so straight ones stay straight.
    let cell = (OVER * family.length()).max(reach / family.sway) * ground.fields.scale;
    streamlines.par_iter_mut().flat_map_iter(|streamline| &mut streamline.points).for_each(|(spot, _)| {
        // Where lines are spread, they drift no farther than in the sample.
        let held = (ground.fields.scale / spot.spacing_scale).min(1.0);
        let aside = reach * held * noise(spot.site.position / cell, seed) * spot.spacing_scale;
        ground.nudge(spot, family.direction.perp() * aside);
    });
}

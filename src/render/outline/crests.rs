//! Follows the crests of a height over a grid, to a fraction of a cell (after Steger 1998).

use glam::{IVec2, Vec2};

use super::trace::{Node, Role, Trace};
use crate::geom::grid::Grid;
use crate::geom::raster::Raster;
use crate::geom::{chain, stats};

/// A crest is followed down to this share of the strength that some of it must have.
pub const FOLLOWED: f32 = 0.5;
/// In cells: how far apart two points of one crest may be, and the least sum of strength along one that is drawn.
const REACH: f32 = 2.6;
const LEAST_SUM: f32 = 15.0;
/// Points are averaged over this many each way, twice.
const SMOOTHING: usize = 2;
/// A line is at its full width at this many times the threshold.
const FULL: f32 = 2.5;

/// A point of a crest, in cells.
#[derive(Clone, Copy)]
pub struct Crest {
    at: Vec2,
    along: Vec2,
    /// Where 1 is the threshold.
    strength: f32,
}

impl Crest {
    pub fn with_strength(self, strength: f32) -> Self {
        Self { strength, ..self }
    }
    /// The top of `height` along the unit vector `across`, if that is in the cell at `place`; and how sharply it falls away.
    pub fn top(height: &Raster<f32>, place: IVec2, across: Vec2) -> Option<(Self, f32)> {
        let middle = place.as_vec2() + 0.5;
        let (before, own, after) =
            (height.smooth(middle - across), height.clamped(place), height.smooth(middle + across));
        let sharpness = 2.0 * own - before - after;
        let offset = across * (after - before) / (2.0 * sharpness);
        (own > before && own >= after)
            .then_some((Self { at: middle + offset, along: across.perp(), strength: 1.0 }, sharpness))
    }
}

/// The lines through `crests`, in pixels. The first `cell` of the grid is at `corner`.
pub fn traces(crests: &[Crest], (role, object): (Role, usize), (corner, cell): (Vec2, f32)) -> Vec<Trace> {
    let grid = Grid::flat(2.0 * REACH, None, crests.iter().map(|crest| crest.at));
    let mut offers = Vec::new();
    for (number, crest) in crests.iter().enumerate() {
        grid.around(crest.at, REACH, |other, delta| {
            let (way, theirs) = (delta.normalize_or_zero(), crests[other].along);
            let (ahead, their_ahead) = (way.dot(crest.along), -way.dot(theirs));
            let straightness = ahead.abs().min(their_ahead.abs());
            if other > number && straightness > 0.6 {
                let [end, their_end] =
                    [(number, ahead), (other, their_ahead)].map(|(k, ahead)| 2 * k + usize::from(ahead > 0.0));
                offers.push((delta.length() + 3.0 * (1.0 - straightness), end, their_end));
            }
        });
    }
    let trace = |chain: chain::Chain| {
        let members = || chain.entries.iter().map(|entry| &crests[entry / 2]);
        let sum: f32 = members().map(|crest| crest.strength.min(FULL) - FOLLOWED / 2.0).sum();
        if sum < LEAST_SUM || members().all(|crest| crest.strength < 1.0) {
            return None;
        }
        let smooth = |value: fn(&Crest) -> f32| {
            stats::smoothed(&stats::smoothed(&members().map(value).collect::<Vec<_>>(), SMOOTHING), SMOOTHING)
        };
        let (xs, ys, strengths) =
            (smooth(|crest| crest.at.x), smooth(|crest| crest.at.y), smooth(|crest| crest.strength));
        let node = |k: usize| Node {
            at: corner + Vec2::new(xs[k], ys[k]) * cell,
            strength: ((strengths[k] - FOLLOWED) / (FULL - FOLLOWED)).clamp(0.0, 1.0),
            ..Default::default()
        };
        Some(Trace { role, object, nodes: (0..xs.len()).map(node).collect() })
    };
    chain::chains(&chain::pair_off(2 * crests.len(), offers)).into_iter().filter_map(trace).collect()
}

//! Finds bare places: local maxima of the distance to the nearest ink.
//!
//! Points one widest hole away from an instance's ink are tried all round it. The barest is then moved up the
//! gradient of that distance, in shrinking steps.

use glam::Vec2;

use super::population::{Near, Population};
use crate::geom::body::Body;
use crate::geom::stats;
use crate::matching;

/// In widest holes of the sample: a place less bare than this is ordinary.
const NOTICEABLE: f32 = 0.66;
/// In the same: a hole wider than this draws its neighbours in.
pub const TOO_WIDE: f32 = 0.9;
/// In the same: the steps up the gradient.
const STRIDES: [f32; 3] = [0.3, 0.2, 0.1];
/// At most this many capsules of a shape have points tried round them.
const MOST_CAPSULES: usize = 5;

/// A bare place beside an instance.
#[derive(Clone, Copy, Debug)]
pub struct Hole {
    pub beside: u32,
    /// In the frame of that instance.
    pub offset: Vec2,
    /// Its distance from the nearest ink.
    pub width: f32,
}

/// The ink round one instance, in its frame.
struct Surroundings<'a> {
    population: &'a Population<'a>,
    own: &'a Body,
    near: &'a [Near],
    /// The widest hole of the sample.
    widest: f32,
}

/// A point, and its distance from the nearest ink.
#[derive(Clone, Copy)]
struct Place<'a> {
    point: Vec2,
    width: f32,
    /// Whose ink that is, unless it is the instance's own.
    nearest: Option<&'a Near>,
}

/// The barest point beside instance `id`, whose neighbours are `near`, if it is bare enough to matter.
pub fn beside(population: &Population, id: u32, near: &[Near]) -> Option<Hole> {
    let (own, widest) = (&population.element_of(id as usize).body, population.pattern.territory.widest_hole);
    let surroundings = Surroundings { population, own, near, widest };
    let mut place = if population.shortcuts.all_round {
        surroundings.barest([surroundings.likeliest_among_dots()?])?
    } else if own.round {
        surroundings.barest(surroundings.round_a_dot())?
    } else {
        surroundings.barest(surroundings.round_a_shape())?
    };
    for stride in STRIDES {
        let onward = place.point + surroundings.uphill(&place) * stride * widest;
        place = surroundings.place_at(onward, place.width).unwrap_or(place);
    }
    Some(Hole { beside: id, offset: place.point, width: place.width })
}

/// For each instance, the move that would close the hole beside it to about the sample's widest.
pub fn pulls(population: &Population, holes: &[Hole]) -> Vec<Vec2> {
    let mut pulls = vec![Vec2::ZERO; population.instances.len()];
    if !population.tuning.filling.keeps_shares {
        return pulls;
    }
    for hole in holes {
        let (id, excess) = (hole.beside as usize, hole.width - TOO_WIDE * population.pattern.territory.widest_hole);
        if excess > 0.0 {
            pulls[id] = population.element_of(id).body.gap_to_point(hole.offset).away * excess;
        }
    }
    pulls
}

impl<'a> Surroundings<'a> {
    /// `None` as soon as ink is found within `least` of `point`.
    #[inline]
    fn place_at(&self, point: Vec2, least: f32) -> Option<Place<'a>> {
        let mut place = Place { point, width: self.own.distance_to(point), nearest: None };
        for other in self.near {
            if place.width <= least {
                return None;
            }
            if let Some(width) = self.population.ink_within(other, point, place.width) {
                place = Place { point, width, nearest: Some(other) };
            }
        }
        (place.width > least).then_some(place)
    }

    /// The way from `place` in which the ground gets barer.
    #[inline]
    fn uphill(&self, place: &Place) -> Vec2 {
        let Some(Near { source, pose, .. }) = place.nearest else { return self.own.gap_to_point(place.point).away };
        pose.turn.rotate(self.population.element(*source).body.gap_to_point(pose.undo(place.point)).away)
    }

    #[inline]
    fn barest(&self, points: impl IntoIterator<Item = Vec2>) -> Option<Place<'a>> {
        let mut best: Option<Place> = None;
        for point in points {
            let least = best.map_or(NOTICEABLE * self.widest, |best| best.width);
            best = self.place_at(point, least).or(best);
        }
        best
    }

    #[inline]
    fn round_a_dot(&self) -> [Vec2; 8] {
        std::array::from_fn(|sector| matching::wedge(sector) * (self.own.radius + self.widest))
    }

    /// Points to both sides and past both ends of a few capsules.
    fn round_a_shape(&self) -> impl Iterator<Item = Vec2> {
        let capsules = &self.own.capsules;
        capsules.iter().step_by(capsules.len().div_ceil(MOST_CAPSULES).max(1)).flat_map(|capsule| {
            let (along, reach) = ((capsule.b - capsule.a).normalize_or(Vec2::X), capsule.girth + self.widest);
            let (middle, aside) = (capsule.a.midpoint(capsule.b), along.perp() * reach);
            [middle + aside, middle - aside, capsule.b + along * reach, capsule.a - along * reach]
        })
    }

    /// The barest of the points round a dot among dots. Eight at once, with no branch, are much quicker than each in turn.
    #[inline]
    fn likeliest_among_dots(&self) -> Option<Vec2> {
        let points = self.round_a_dot();
        let (xs, ys, mut widths) = (points.map(|point| point.x), points.map(|point| point.y), [self.widest; 8]);
        for other in self.near {
            let (at, radius) = (other.pose.offset, self.population.element(other.source).body.radius);
            for k in 0..8 {
                let width = ((xs[k] - at.x).powi(2) + (ys[k] - at.y).powi(2)).sqrt() - radius;
                widths[k] = if width < widths[k] { width } else { widths[k] };
            }
        }
        let barest = stats::least(0..8, |&k| -widths[k])?;
        (widths[barest] > NOTICEABLE * self.widest).then_some(points[barest])
    }
}

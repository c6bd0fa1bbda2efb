//! The points of a grid round several places that are close together, so that one search of it serves them all.

use glam::Vec3;

use super::cloud::Cloud;
use super::grid::Grid;

/// Its buffer is kept from one gathering to the next.
#[derive(Default)]
pub struct Gathering {
    middle: Vec3,
    /// The way to each point from the middle.
    points: Cloud,
}

/// How many of the first `positions` are within `distance` of the very first, and so can share a gathering; at least one.
pub fn cluster_length(mut positions: impl Iterator<Item = Vec3>, distance: f32) -> usize {
    let first = positions.next().unwrap_or_default();
    1 + positions.take_while(|position| position.distance_squared(first) < distance * distance).count()
}

/// A ball round all of these `balls`, if there are any. Each is a centre and a radius.
pub fn ball_round(balls: impl Iterator<Item = (Vec3, f32)> + Clone) -> Option<(Vec3, f32)> {
    let (low, high) =
        balls.clone().fold((Vec3::MAX, Vec3::MIN), |(low, high), ball| (low.min(ball.0), high.max(ball.0)));
    let middle = low.midpoint(high);
    Some((middle, balls.map(|(centre, radius)| centre.distance(middle) + radius).reduce(f32::max)?))
}

impl Gathering {
    /// Takes the points in any of these `balls`, each a centre and a radius.
    pub fn gather(&mut self, grid: &Grid, balls: impl Iterator<Item = (Vec3, f32)> + Clone) {
        /// Allows for rounding.
        const TO_SPARE: f32 = 1.001;
        self.points.clear();
        if let Some((middle, reach)) = ball_round(balls) {
            self.middle = middle;
            grid.within(middle, TO_SPARE * reach, |id, way| self.points.push(way, id));
        }
    }

    /// As [`Grid::within`], for one of the balls.
    #[inline]
    pub fn within(&self, centre: Vec3, radius: f32, mut visit: impl FnMut(u32, Vec3)) {
        self.points.any(centre - self.middle, radius, |id, delta| {
            visit(id, delta);
            false
        });
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec2;

    use super::*;
    use crate::geom::random::Random;

    #[test]
    fn each_ball_finds_what_the_grid_would_also_round_a_torus() {
        let mut random = Random::keyed(1, 0);
        let mut point = || Vec3::new(random.unit(), random.unit(), 0.1 * random.unit());
        let points: Vec<Vec3> = (0..900).map(|_| 10.0 * point()).collect();
        for period in [None, Some(Vec2::splat(10.0))] {
            let (grid, mut gathering) = (Grid::of(1.0, period, points.iter().copied()), Gathering::default());
            let balls = [0.7, 1.0, 3.0].map(|radius| (2.0 * point(), radius));
            gathering.gather(&grid, balls.into_iter());
            for (centre, radius) in balls {
                let (mut found, mut wanted) = (Vec::new(), Vec::new());
                gathering.within(centre, radius, |id, _| found.push(id));
                grid.within(centre, radius, |id, _| wanted.push(id));
                [&mut found, &mut wanted].into_iter().for_each(|ids| ids.sort_unstable());
                assert!(found == wanted && !found.is_empty());
            }
        }
    }
}

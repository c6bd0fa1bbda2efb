//! The points of a grid round several places that are close together, so that one search of it serves them all.

use glam::{Vec3, Vec4};

use super::grid::Grid;

/// Its buffers are kept from one gathering to the next.
#[derive(Default)]
pub struct Gathering {
    middle: Vec3,
    /// Each point's number, and the way to it from the middle.
    points: Vec<(u32, Vec3)>,
    /// Those ways, four at a time: their x, y and z.
    packed: Vec<[Vec4; 3]>,
    /// For each 64 points, a bit for each that the last search found.
    found: Vec<u64>,
}

impl Gathering {
    /// Takes the points in any of these `balls`, each a centre and a radius.
    pub fn gather(&mut self, grid: &Grid, balls: impl Iterator<Item = (Vec3, f32)> + Clone) {
        /// Allows for rounding.
        const TO_SPARE: f32 = 1.001;
        let (low, high) =
            balls.clone().fold((Vec3::MAX, Vec3::MIN), |(low, high), ball| (low.min(ball.0), high.max(ball.0)));
        self.middle = low.midpoint(high);
        let reach = balls.map(|(centre, radius)| centre.distance(self.middle) + radius).fold(0.0, f32::max);
        let count = grid.collect(self.middle, TO_SPARE * reach, &mut self.points).len();
        let lanes = |points: &[(u32, Vec3)], axis: usize| {
            Vec4::from_array(std::array::from_fn(|lane| points.get(lane).map_or(f32::INFINITY, |point| point.1[axis])))
        };
        self.packed.clear();
        self.packed.extend(self.points[..count].chunks(4).map(|points| [0, 1, 2].map(|axis| lanes(points, axis))));
    }

    /// What [`Grid::within`] would visit, for one of the balls.
    #[inline]
    pub fn within(&mut self, centre: Vec3, radius: f32) -> impl Iterator<Item = (u32, Vec3)> {
        let from = centre - self.middle;
        let bits = |(number, &[x, y, z]): (usize, &[Vec4; 3])| {
            let (x, y, z) = (x - from.x, y - from.y, z - from.z);
            u64::from((x * x + y * y + z * z).cmple(Vec4::splat(radius * radius)).bitmask()) << (4 * number)
        };
        self.found.clear();
        self.found.extend(self.packed.chunks(16).map(|packed| packed.iter().enumerate().map(bits).sum::<u64>()));
        let (mut word, found, points) = (0, &mut self.found, &self.points);
        std::iter::from_fn(move || {
            while *found.get(word)? == 0 {
                word += 1;
            }
            let (id, way) = points[64 * word + found[word].trailing_zeros() as usize];
            found[word] &= found[word] - 1;
            Some((id, way - from))
        })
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
                let (mut found, mut wanted) =
                    (Vec::from_iter(gathering.within(centre, radius).map(|near| near.0)), Vec::new());
                grid.within(centre, radius, |id, _| wanted.push(id));
                [&mut found, &mut wanted].into_iter().for_each(|ids| ids.sort_unstable());
                assert!(found == wanted && !found.is_empty());
            }
        }
    }
}

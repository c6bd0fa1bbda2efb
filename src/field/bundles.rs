//! Divides space into cells, in each of which strokes have a direction of their own (Worley 1996).

use glam::{IVec3, Vec2, Vec3};

use crate::geom::random::{Random, key_of_cell};
use crate::geom::stats;

/// Cells about `size` across, each of which takes one of `turns`.
#[derive(Clone, Copy)]
pub struct Bundles<'a> {
    pub turns: &'a [Vec2],
    pub size: f32,
    pub seed: u64,
}

impl Bundles<'_> {
    /// A number for the cell that holds `position`.
    pub fn cell(&self, position: Vec3) -> u64 {
        let at = position / self.size;
        let centre = |k: i32| {
            let corner = at.floor().as_ivec3() + IVec3::new(k % 3, k / 3 % 3, k / 9) - 1;
            let key = key_of_cell(corner);
            let mut random = Random::keyed(self.seed, key);
            (key, corner.as_vec3() + Vec3::new(random.unit(), random.unit(), random.unit()))
        };
        stats::least((0..27).map(centre), |(_, centre)| centre.distance_squared(at)).map_or(0, |(key, _)| key)
    }

    /// The cosine and sine by which strokes are turned at `position`.
    pub fn turn(&self, position: Vec3) -> Vec2 {
        self.turns[Random::keyed(!self.seed, self.cell(position)).below(self.turns.len())]
    }
}

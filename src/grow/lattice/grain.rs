//! How the method changes when cells are few.
//!
//! Among a hundred cells, each is as large as the model's own forms. The fields need finer steps to follow those, and one
//! odd cell shows far more than a change of size.

use crate::geom::stats;

/// Up to the first of these numbers, cells are few. From the second on, they are many.
const CELLS: [f32; 2] = [120.0, 1000.0];

/// From 0 for many cells to 1 for few.
#[derive(Clone, Copy)]
pub struct Grain(f32);

impl Grain {
    pub fn of(cells: f32) -> Self {
        Self(stats::smoothstep(CELLS[1].recip(), CELLS[0].recip(), cells.recip()).sqrt())
    }

    fn between(self, many: f32, few: f32) -> f32 {
        many + (few - many) * self.0
    }

    /// The factor on the steps of the fine mesh and of the fields.
    pub fn step(self) -> f32 {
        self.between(1.0, 0.5)
    }

    /// The logarithm of the most by which cells are made larger or smaller.
    pub fn most_size(self) -> f32 {
        self.between(0.15, 0.32)
    }

    /// In regular coordinates: a centre stays on its point of the lattice if each neighbour is this near to its own.
    pub fn slack(self) -> f32 {
        self.between(0.0, 0.6)
    }

    /// The factor on what it costs a wave to pass through zero, for each node.
    pub fn stiffness(self) -> f32 {
        self.between(1.0, 0.6) * self.step().powi(2)
    }
}

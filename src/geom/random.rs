//! Random numbers keyed by a seed and a purpose, so that no result depends on a thread.

use glam::{IVec3, Vec3};

/// A SplitMix64 stream.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    /// The stream for item `key` under `seed`.
    pub fn keyed(seed: u64, key: u64) -> Self {
        Self(Self(Self(seed).bits() ^ key).bits())
    }

    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Uniform in `0..1`.
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as f32 / (1 << 24) as f32
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit()
    }

    /// Uniform in `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        (((self.bits() >> 32) * count as u64) >> 32) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// The numbers `0..count` in a random order.
    pub fn order(&mut self, count: usize) -> Vec<u32> {
        let mut order: Vec<u32> = (0..count as u32).collect();
        self.shuffle(&mut order);
        order
    }
}

/// Point `index` of a sequence that covers the unit square evenly at every length (the plastic number's).
pub fn evenly(index: usize) -> glam::Vec2 {
    (glam::DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2) * index as f64 + 0.5).fract().as_vec2()
}

/// A key for a cell of a grid in space, from 21 bits of each coordinate.
pub fn key_of_cell(cell: IVec3) -> u64 {
    cell.to_array().iter().fold(0, |key: u64, &place| (key << 21) ^ (place as u64 & 0x1f_ffff))
}

/// Smooth value noise from -1 to 1, which changes over one unit.
pub fn noise(at: Vec3, seed: u64) -> f32 {
    let (corner, within) = (at.floor().as_ivec3(), at - at.floor());
    let eased = within * within * (3.0 - 2.0 * within);
    let part = |k: i32| {
        let step = IVec3::new(k & 1, (k >> 1) & 1, k >> 2);
        let weight = Vec3::select(step.cmpeq(IVec3::ONE), eased, 1.0 - eased).element_product();
        weight * Random::keyed(seed ^ 0xd21f, key_of_cell(corner + step)).between(-1.0, 1.0)
    };
    (0..8).map(part).sum()
}

//! The objects that a surface is made of, and their boxes.

use glam::Vec3;

/// A box is flat if its thinnest side is at most this share of its diagonal.
const FLAT: f32 = 0.1;

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub low: Vec3,
    pub high: Vec3,
}

/// The objects of a surface.
#[derive(Clone, Debug)]
pub struct ObjectMap {
    /// For each part, the number of its object.
    pub of_part: Vec<u32>,
    /// For each object, its box. There are none if the surface is one object.
    pub extents: Vec<Extent>,
}

impl Extent {
    pub const EMPTY: Self = Self { low: Vec3::MAX, high: Vec3::MIN };

    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |extent, point| extent.with(Self { low: point, high: point }))
    }

    pub fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn size(&self) -> Vec3 {
        self.high - self.low
    }

    pub fn centre(&self) -> Vec3 {
        self.low.midpoint(self.high)
    }

    pub fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|k| Vec3::select(glam::BVec3::new(k & 1 > 0, k & 2 > 0, k & 4 > 0), self.high, self.low))
    }

    /// Half its diagonal.
    pub fn radius(&self) -> f32 {
        self.size().length() / 2.0
    }

    /// Whether it is like a floor, a wall or a terrain.
    pub fn is_flat(&self) -> bool {
        self.size().min_element() <= FLAT * self.size().length()
    }
}

impl ObjectMap {
    /// Of a surface with so many `parts`, which are all one object.
    pub fn single(parts: usize) -> Self {
        Self { of_part: vec![0; parts], extents: Vec::new() }
    }

    /// How many objects there are.
    pub fn count(&self) -> usize {
        self.extents.len().max(1)
    }

    /// Half the diagonal of `object`. That of a whole surface is 1, so this scales any tolerance that is given for one.
    pub fn size(&self, object: usize) -> f32 {
        self.extents.get(object).map_or(1.0, Extent::radius)
    }
}

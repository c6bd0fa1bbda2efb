//! One triangle of a surface, and where two cross.

use glam::Vec3;

/// No triangle: the far side of a border edge.
pub const NONE: u32 = u32::MAX;

/// Everything that a walk needs of one triangle, in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Face {
    pub corners: [Vec3; 3],
    pub normal: Vec3,
    /// Across the edge from corner `k` to the next: three times the neighbour plus its edge, or [`NONE`].
    pub across: [u32; 3],
    pub part: u32,
}

impl Face {
    pub fn area(&self) -> f32 {
        let [a, b, c] = self.corners;
        (b - a).cross(c - a).length() / 2.0
    }

    pub fn centre(&self) -> Vec3 {
        self.corners.iter().sum::<Vec3>() / 3.0
    }

    /// The ends of edge `k`.
    #[inline]
    pub fn edge(&self, k: usize) -> (Vec3, Vec3) {
        (self.corners[k], self.corners[(k + 1) % 3])
    }

    /// The face across edge `k`, and the number it gives that edge.
    #[inline]
    pub fn neighbour(&self, k: usize) -> Option<(usize, usize)> {
        (self.across[k] != NONE).then(|| (self.across[k] as usize / 3, self.across[k] as usize % 3))
    }

    /// The weights of the corners at `point`, held within the triangle.
    #[inline]
    pub fn weights(&self, point: Vec3) -> Vec3 {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let weights = Vec3::new(b.cross(c).dot(self.normal), c.cross(a).dot(self.normal), a.cross(b).dot(self.normal));
        let weights = weights.max(Vec3::splat(1e-30));
        weights / weights.element_sum()
    }

    /// Values at the corners, interpolated at `point`.
    #[inline]
    pub fn blend<T: std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>>(
        &self,
        [a, b, c]: [T; 3],
        point: Vec3,
    ) -> T {
        let weights = self.weights(point);
        a * weights.x + b * weights.y + c * weights.z
    }

    /// Turns tangent vectors of this face about its edge `k`, into the plane whose normal is `onto`.
    #[inline]
    pub fn hinge(&self, k: usize, onto: Vec3) -> impl Fn(Vec3) -> Vec3 + use<> {
        let (from, to) = self.edge(k);
        let along = (to - from).normalize_or_zero();
        let (out, onward) = (along.cross(self.normal), along.cross(onto));
        move |vector| along * vector.dot(along) + onward * vector.dot(out)
    }
}

/// The segment that two faces have in common.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub faces: [u32; 2],
    pub ends: [Piercing; 2],
}

/// Where an edge goes through a face.
#[derive(Clone, Copy)]
pub struct Piercing {
    pub point: Vec3,
    /// The edge's vertices, lower first, and the face. Crossings that meet have the same name there.
    pub name: [u32; 3],
}

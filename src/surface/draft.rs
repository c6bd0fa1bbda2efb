//! Triangles under repair, and the record of what was done to them.

use std::fmt;

use glam::{DVec3, Vec2, Vec3};

use super::read::Smoothing;

/// What had to be mended.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Repairs {
    pub welded: usize,
    pub degenerate: usize,
    pub duplicate: usize,
    pub t_junctions: usize,
    pub flipped: usize,
}

impl fmt::Display for Repairs {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.welded, "welded", ["vertex", "vertices"]),
            (self.degenerate, "dropped", ["face with no area", "faces with no area"]),
            (self.duplicate, "dropped", ["duplicate face", "duplicate faces"]),
            (self.t_junctions, "closed", ["T-junction", "T-junctions"]),
            (self.flipped, "turned", ["face outwards", "faces outwards"]),
        ];
        let said = counts
            .iter()
            .filter(|item| item.0 > 0)
            .map(|(count, verb, noun)| format!("{verb} {count} {}", noun[usize::from(*count > 1)]));
        out.write_str(&said.collect::<Vec<_>>().join(", "))
    }
}

/// A triangle under repair.
#[derive(Clone, Copy)]
pub struct Draft {
    pub vertices: [u32; 3],
    pub uvs: [Vec2; 3],
    pub label: u32,
    pub smoothing: [Smoothing; 3],
}

impl Draft {
    pub fn edge(&self, k: usize) -> (u32, u32) {
        (self.vertices[k], self.vertices[(k + 1) % 3])
    }

    /// Twice the area, along the normal.
    pub fn cross(&self, positions: &[Vec3]) -> DVec3 {
        let [a, b, c] = self.vertices.map(|vertex| positions[vertex as usize].as_dvec3());
        (b - a).cross(c - a)
    }
}

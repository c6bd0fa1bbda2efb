//! Small models for tests.

use std::f64::consts::TAU;

use glam::DVec3;

use super::mesh::Surface;
use super::read::soup::Triangle;
use super::read::{Soup, nothing_beside};

pub const CUBE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n\
    f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

pub fn parse(bytes: impl AsRef<[u8]>, name: &str) -> crate::error::Parsed<Surface> {
    Soup::parse(bytes.as_ref(), name.as_ref(), &nothing_beside).and_then(Surface::from_soup)
}

pub fn cube() -> Surface {
    parse(CUBE, "cube.obj").unwrap()
}

/// Separate triangles, with no vertex shared.
pub fn soup(triangles: impl IntoIterator<Item = [DVec3; 3]>) -> Soup {
    let positions: Vec<DVec3> = triangles.into_iter().flatten().collect();
    let triangles = (0..positions.len() as u32 / 3)
        .map(|k| [3 * k, 3 * k + 1, 3 * k + 2])
        .map(|vertices| Triangle { vertices, uvs: vertices, label: 0, smoothing: Default::default() })
        .collect();
    Soup { positions, triangles, ..Soup::unnamed() }
}

/// The surface swept by `point` as both its arguments go from 0 to a full turn.
pub fn swept(steps: u32, point: impl Fn(f64, f64) -> DVec3) -> Surface {
    let at = |u: u32, v: u32| point(f64::from(u) / f64::from(steps) * TAU, f64::from(v) / f64::from(steps) * TAU);
    let quad = |k: u32| {
        let (u, v) = (k % steps, k / steps);
        [[at(u, v), at(u + 1, v), at(u + 1, v + 1)], [at(u, v), at(u + 1, v + 1), at(u, v + 1)]]
    };
    Surface::from_soup(soup((0..steps * steps).flat_map(quad))).unwrap()
}

/// Round the y axis.
pub fn torus() -> Surface {
    swept(48, |u, v| DVec3::new(u.sin(), 0.0, u.cos()) * (3.0 + v.cos()) + DVec3::Y * v.sin())
}

/// Along the y axis, and open at both ends.
pub fn cylinder() -> Surface {
    swept(32, |u, v| DVec3::new(u.sin(), v, u.cos()))
}

pub fn ball() -> Surface {
    swept(40, |u, v| DVec3::new(u.sin() * (v / 2.0).sin(), -(v / 2.0).cos(), u.cos() * (v / 2.0).sin()))
}

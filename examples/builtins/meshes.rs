//! Models swept from curves.

use std::f32::consts::{PI, TAU};
use std::fmt::Write;

use glam::{Quat, Vec2, Vec3};

/// Quads, whose corners each name a position and, if there are any, a texture coordinate.
#[derive(Default)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub quads: Vec<[(usize, usize); 4]>,
    /// The first quad of each named group.
    pub groups: Vec<(usize, &'static str)>,
}

impl Mesh {
    /// A tube of `rings` rings of `spokes` points. `point` takes the share of the way round and along.
    pub fn swept(spokes: usize, rings: usize, closed: bool, point: impl Fn(f32, f32) -> Vec3) -> Self {
        let share = |spoke: usize, ring: usize| Vec2::new(spoke as f32 / spokes as f32, ring as f32 / rings as f32);
        let grid =
            |columns: usize, rows: usize| (0..rows).flat_map(move |ring| (0..columns).map(move |spoke| (spoke, ring)));
        let distinct = if closed { rings } else { rings + 1 };
        let corner =
            |spoke: usize, ring: usize| (ring % distinct * spokes + spoke % spokes, ring * (spokes + 1) + spoke);
        Self {
            positions: grid(spokes, distinct)
                .map(|(spoke, ring)| share(spoke, ring))
                .map(|at| point(at.x, at.y))
                .collect(),
            uvs: grid(spokes + 1, rings + 1).map(|(spoke, ring)| share(spoke, ring)).collect(),
            quads: grid(spokes, rings)
                .map(|(s, r)| [corner(s, r), corner(s + 1, r), corner(s + 1, r + 1), corner(s, r + 1)])
                .collect(),
            groups: Vec::new(),
        }
    }

    /// Makes the first and the last ring of an open tube single points.
    pub fn close_poles(&mut self, spokes: usize) {
        let last_ring = self.positions.len() - spokes;
        let pole = |position: usize| {
            if position < spokes || position >= last_ring { position / spokes * spokes } else { position }
        };
        self.quads.iter_mut().flatten().for_each(|corner| corner.0 = pole(corner.0));
    }

    /// One mesh of several that have no texture coordinates.
    pub fn of_groups(groups: impl IntoIterator<Item = (&'static str, Self)>) -> Self {
        let mut whole = Self::default();
        for (name, part) in groups {
            let first = whole.positions.len();
            whole.groups.push((whole.quads.len(), name));
            whole.quads.extend(part.quads.iter().map(|quad| quad.map(|(position, _)| (first + position, 0))));
            whole.positions.extend(part.positions);
        }
        whole
    }

    pub fn obj(&self) -> String {
        let mut text = String::new();
        for point in &self.positions {
            let _ = writeln!(text, "v {:.4} {:.4} {:.4}", point.x, point.y, point.z);
        }
        for uv in &self.uvs {
            let _ = writeln!(text, "vt {:.4} {:.4}", uv.x, uv.y);
        }
        for (number, quad) in self.quads.iter().enumerate() {
            text.extend(self.groups.iter().filter(|group| group.0 == number).map(|group| format!("g {}\n", group.1)));
            let mut corners = Vec::from(quad.map(|(position, uv)| {
                if self.uvs.is_empty() { (position + 1).to_string() } else { format!("{}/{}", position + 1, uv + 1) }
            }));
            // At a pole a quad is a triangle.
            corners.dedup();
            let _ = writeln!(text, "f {}", corners.join(" "));
        }
        text
    }
}

/// The point `share` of the way along a Catmull-Rom curve through `points`.
pub fn spline<T>(points: &[T], share: f32) -> T
where
    T: Copy + std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
{
    let along = share * (points.len() - 1) as f32;
    let (span, t) = (along as usize, along.fract());
    let [a, b, c, d] = [0, 1, 2, 3].map(|k| points[(span + k).saturating_sub(1).min(points.len() - 1)]);
    let weights =
        [-t * (1.0 - t).powi(2), 2.0 + t * t * (3.0 * t - 5.0), t * (1.0 + t * (4.0 - 3.0 * t)), t * t * (t - 1.0)];
    (a * weights[0] + b * weights[1] + c * weights[2] + d * weights[3]) * 0.5
}

/// A trefoil whose tube swells at its three lobes.
pub fn knot() -> Mesh {
    let facing = Quat::from_rotation_y(0.62);
    let spine =
        |t: f32| Vec3::new(t.sin() + 2.0 * (2.0 * t).sin(), 2.0 * (2.0 * t).cos() - t.cos(), -1.25 * (3.0 * t).sin());
    Mesh::swept(28, 240, true, |round, along| {
        let t = along * TAU;
        let ahead = (spine(t + 0.01) - spine(t - 0.01)).normalize();
        let side = ahead.cross(Vec3::Z).normalize();
        let spoke = Vec2::from_angle(round * TAU) * (0.66 - 0.12 * (3.0 * t).cos());
        facing * (spine(t) + side * spoke.x + ahead.cross(side) * spoke.y) * 0.3
    })
}

/// A turned vase with a twisted, fluted belly, hollow down to its neck.
pub fn vase() -> Mesh {
    let profile = [
        (0.0, 0.0),
        (0.26, 0.0),
        (0.335, 0.015),
        (0.33, 0.06),
        (0.25, 0.12),
        (0.22, 0.2),
        (0.3, 0.33),
        (0.45, 0.55),
        (0.575, 0.8),
        (0.63, 1.05),
        (0.57, 1.28),
        (0.4, 1.44),
        (0.26, 1.54),
        (0.215, 1.68),
        (0.24, 1.83),
        (0.33, 1.94),
        (0.385, 1.985),
        (0.35, 2.02),
        (0.26, 1.97),
        (0.17, 1.8),
        (0.13, 1.6),
        (0.0, 1.52),
    ]
    .map(Vec2::from);
    let (spokes, rings) = (112, 84);
    let mut mesh = Mesh::swept(spokes, rings, false, |round, along| {
        let Vec2 { x: radius, y: height } = spline(&profile, along);
        let belly = if along < 0.6 { ((height - 0.22) / 1.22).clamp(0.0, 1.0) } else { 0.0 };
        let flute = 0.055 * (belly * PI).sin().max(0.0).powf(0.8) * (14.0 * round * TAU - 9.0 * belly).sin();
        Quat::from_rotation_y(round * TAU) * Vec3::new(0.0, height, radius * (1.0 + flute))
    });
    mesh.close_poles(spokes);
    mesh.groups = vec![(0, "foot"), (21 * spokes, "belly"), (46 * spokes, "neck")];
    mesh
}

/// A ribbed shell on a logarithmic spiral.
pub fn shell() -> Mesh {
    const WHORLS: f32 = 4.6;
    let pose = Quat::from_rotation_y(0.7) * Quat::from_rotation_z(0.55);
    Mesh::swept(30, 330, false, |round, along| {
        // Rings crowd towards the mouth, where the whorls are large.
        let turn = (along.powf(0.62) - 1.0) * WHORLS * TAU;
        let (size, spoke) = ((0.098 * turn).exp(), Vec2::from_angle(-round * TAU));
        let rib = 1.0 + 0.045 * (turn * 13.0).sin() * (0.5 + 0.5 * spoke.x) * along.sqrt() + 0.16 * (turn * 9.0).exp();
        let section = Vec2::new(0.5, -1.55) + spoke * Vec2::new(0.47, 0.56) * rib;
        pose * (Quat::from_rotation_y(turn + 4.75) * Vec3::new(section.x, section.y, 0.0) * size)
    })
}

//! Where no relief may be: round the face that a model stands on, and in a margin along its creases.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::edges::{Edge, Edges};
use crate::geom::{maths, polygon};
use crate::surface::{Face, Surface};

/// On a diagonal of 2: how far off the bed the base of a scan may be.
const GAP: f32 = 3e-3;

/// The plane that a model stands on; or, with its up reversed, one that lies on its top.
#[derive(Clone, Copy)]
pub struct Bed {
    pub up: Vec3,
    level: f32,
}

pub struct Bare {
    /// Edges, each kind with the width of the strip along it.
    strips: [(Edges, f32); 2],
    /// The bits of the levels that are kept out of those.
    pub levels: u32,
}

impl Bed {
    pub fn under(surface: &Surface, up: Vec3) -> Self {
        let corners = surface.faces.iter().flat_map(|face| face.corners);
        Self { up, level: corners.map(|corner| corner.dot(up)).fold(f32::MAX, f32::min) }
    }

    pub fn height_of(self, point: Vec3) -> f32 {
        point.dot(self.up) - self.level
    }

    /// Its up, and the greatest height along that of any point of the base.
    pub fn top_of_base(self) -> (Vec3, f32) {
        (self.up, self.level + GAP)
    }

    /// Whether `face` is part of the base.
    pub fn bears(self, face: &Face) -> bool {
        /// The cosine of how far it may lean.
        const LEVEL: f32 = 0.5;
        face.normal.dot(self.up) < -LEVEL && face.corners.iter().all(|&corner| self.height_of(corner) < GAP)
    }
}

impl Bare {
    /// A strip of `rim` is kept round each of `beds`, where a carving would leave a knife's edge.
    pub fn of(surface: &Surface, beds: &[Bed], [rim, margin]: [f32; 2], levels: u32) -> Self {
        let is_base = |face: usize| beds.iter().any(|bed| bed.bears(&surface.faces[face]));
        let is_rim = |face: usize, k: usize| {
            surface.faces[face].neighbour(k).is_some_and(|(other, _)| is_base(face) && !is_base(other))
        };
        let is_crease = |face: usize, k: usize| margin > 0.0 && surface.is_crease(face, k);
        let [rims, creases] = [Edge::all_of(surface, is_rim), Edge::all_of(surface, is_crease)].map(Edges::new);
        Self { strips: [(rims, rim), (creases, margin)], levels }
    }

    /// Convex rings round the parts of `face` that lie in a strip. `flatten` gives the place of a point in its plane.
    pub fn strips_in(&self, face: &Face, flatten: impl Fn(Vec3) -> Vec2) -> Vec<Vec<Vec2>> {
        let mut rings = Vec::new();
        for (edges, width) in &self.strips {
            edges.near(&face.corners, *width, |edge| rings.push(section(edge, *width, face, &flatten)));
        }
        rings
    }
}

/// What is within `width` of `edge` in the plane of `face`.
fn section(edge: &Edge, width: f32, face: &Face, flatten: impl Fn(Vec3) -> Vec2) -> Vec<Vec2> {
    const SIDES: u8 = 16;
    /// An edge that goes through the plane is taken at this many steps.
    const STEPS: u8 = 6;
    let ([a, b], rise) = (edge.ends, |point: Vec3| (point - face.corners[0]).dot(face.normal));
    let climb = rise(b) - rise(a);
    let share_at = |height: f32| ((height - rise(a)) / climb).clamp(0.0, 1.0);
    let [from, to] = if climb.abs() > width { [share_at(-width), share_at(width)] } else { [0.0, 1.0] };
    let along = (flatten(b) - flatten(a)).normalize_or(Vec2::X);
    let disc = |step: u8| {
        let middle = a.lerp(b, from + (to - from) * f32::from(step) / f32::from(STEPS));
        let (centre, radius) = (flatten(middle), (width * width - rise(middle).powi(2)).max(0.0).sqrt());
        let spoke = move |side: u8| maths::direction(TAU * f32::from(side) / f32::from(SIDES)).rotate(along);
        (0..SIDES).filter(move |_| radius > 0.0).map(move |side| centre + spoke(side) * radius)
    };
    polygon::hull((0..=STEPS).flat_map(disc))
}

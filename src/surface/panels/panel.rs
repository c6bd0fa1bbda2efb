//! Part of a surface, laid out flat.

use glam::{Vec2, Vec3};

use crate::geom::polygon;

/// Faces with their places in a plane. There x runs to the right and y down, as in a sample, and the panel stands on y = 0.
pub struct Panel {
    pub shape: Shape,
    pub facets: Vec<Facet>,
    /// If it goes right round: the distance along x after which it comes back to itself.
    pub circuit: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Flat,
    /// A drum or any other extrusion, whose axis is along y.
    Rolled,
    /// A band of a surface of revolution, whose rings are along x. Its lengths are true only on one of those.
    Turned,
}

/// A triangle in one face.
#[derive(Clone, Copy)]
pub struct Facet {
    pub face: u32,
    pub corners: [Vec3; 3],
    /// It has a negative area, since y runs down.
    pub flat: [Vec2; 3],
}

impl Facet {
    pub fn area(&self) -> f32 {
        -polygon::area(&self.flat)
    }

    /// What is left of it where `height` is not negative, given the two places of a corner.
    pub fn clipped(&self, height: impl Fn((Vec3, Vec2)) -> f32) -> Vec<Self> {
        let (corners, mut kept) = ([0, 1, 2].map(|k| (self.corners[k], self.flat[k])), Vec::new());
        polygon::clip_convex(&corners, &mut kept, height, |a, b, share| (a.0.lerp(b.0, share), a.1.lerp(b.1, share)));
        let triangle = |k: usize| {
            let three = [kept[0], kept[k - 1], kept[k]];
            Self { face: self.face, corners: three.map(|corner| corner.0), flat: three.map(|corner| corner.1) }
        };
        (2..kept.len()).map(triangle).collect()
    }
}

impl Panel {
    /// Moves it along y until it stands on 0.
    pub fn standing(mut self) -> Self {
        let lowest = self.facets.iter().flat_map(|facet| facet.flat).map(|at| at.y).fold(f32::MIN, f32::max);
        self.facets.iter_mut().flat_map(|facet| &mut facet.flat).for_each(|at| at.y -= lowest);
        self
    }
}

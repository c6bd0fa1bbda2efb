//! How unlike two elements are, by the perceptual measures of Barla et al. (2006), section 3.2.

use std::f32::consts::PI;

use glam::Vec2;

use crate::geom::maths::Real;
use crate::pattern::Features;

/// Shape, parallelism, overlap, superimposition and colour, each over the paper's threshold for it.
pub type Measures = [f32; 5];

/// `length` is the mean length of the sample's elements.
pub fn measures(a: &Features, b: &Features, length: f32) -> Measures {
    // The Hausdorff distance between the two boxes, which is greatest at a corner.
    let beyond = |a: &Features, b: &Features| {
        let corners = [a.frame.half, a.frame.half * Vec2::new(1.0, -1.0)].map(|corner| a.frame.axis.rotate(corner));
        corners
            .map(|corner| {
                (Vec2::new(b.frame.axis.dot(corner), b.frame.axis.perp_dot(corner)).abs() - b.frame.half)
                    .max(Vec2::ZERO)
                    .length()
            })
            .into_iter()
            .fold(0.0, f32::max)
    };
    let ratio = a.frame.half.x.max(b.frame.half.x) / a.frame.half.x.min(b.frame.half.x).max(1e-20);
    [
        beyond(a, b).max(beyond(b, a)) / (0.1 * length),
        a.frame.axis.dot(b.frame.axis).abs().min(1.0).arccosine() / (PI / 20.0),
        (ratio - 1.0) / 0.5,
        2.0 * (a.frame.half.y - b.frame.half.y).abs() / (0.1 * length),
        a.colour.unit().distance(b.colour.unit()) / 0.15,
    ]
}

/// Below 1 when the colours match and either the shapes do or the three measures of a stroke do.
pub fn mismatch([shape, parallelism, overlap, superimposition, colour]: Measures) -> f32 {
    colour.max(shape.min(parallelism.max(overlap).max(superimposition)))
}

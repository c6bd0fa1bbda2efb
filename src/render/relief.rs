//! The light on a model in relief, which has no ink: only shadows and dark corners can show its marks.

use glam::{Vec3, Vec4};

use crate::field::Lamps;
use crate::geom::view::View;
use crate::surface::Surface;

/// The shares of the light that come from all round, from a fill on the far side of the eye, and from the lamps.
const SKY: f32 = 0.2;
const FILL: f32 = 0.3;
const LAMPS: f32 = 0.7;
/// In pixels: how far off the surface a ray starts, so that a facet does not shadow its smooth self.
const CLEAR: f32 = 0.6;
/// The share of the soft light that is lost in the deepest corner.
const DEEPEST: f32 = 0.9;
/// A point with this share of the room over it is in the open.
const OPEN: f32 = 0.92;

/// The factor on the colour at `position`, where marks are about `height` high.
pub fn brightness(
    surface: &Surface,
    (lamps, view): (&Lamps, &View),
    [position, normal]: [Vec3; 2],
    height: f32,
) -> f32 {
    let origin = position + normal * (CLEAR * view.pixel);
    let lit = |lamp: &Vec4| {
        let facing = normal.dot(lamp.truncate());
        if facing > 0.0 && surface.cast(origin, lamp.truncate(), f32::MAX).is_none() { lamp.w * facing } else { 0.0 }
    };
    let direct: f32 = lamps.directions.iter().map(lit).sum();

    // In the open, the nearest thing to a point above the surface is that surface.
    let height = height.max(view.pixel);
    let openness = surface.clearance(position + normal * height, OPEN * height) / (OPEN * height);
    let key = lamps.directions.first().map_or(view.back, |lamp| lamp.truncate());
    let fill = (view.back - key.reject_from_normalized(view.back) * 1.5 + view.up).normalize_or(view.back);
    let soft = (SKY + FILL * normal.dot(fill).max(0.0)) * (1.0 - DEEPEST * (1.0 - openness));
    // Light adds up in proportion, and is shown by its root.
    (lamps.ambient + (1.0 - lamps.ambient) * (soft + LAMPS * direct)).min(1.0).sqrt()
}

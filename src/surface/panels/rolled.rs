//! Drums and other extrusions, which unroll with no stretch.

use glam::{Vec2, Vec3};

use super::panel::{Facet, Panel, Shape};
use super::unrolling::unroll;
use crate::geom::stats;
use crate::surface::flats::nearly_all;
use crate::surface::mesh::Surface;

/// The sine of the most by which a face of an extrusion leans from its axis; and of one that tapers, as a casting does.
const LEANING: f32 = 0.02;
const DRAFT: f32 = 0.19;

pub fn is_along(surface: &Surface, face: usize, axis: Vec3) -> bool {
    surface.faces[face].normal.dot(axis).abs() < LEANING
}

/// The axis of `members`, if they are an extrusion. It points up rather than down. Also gives whether they taper along it.
pub fn axis(surface: &Surface, members: &[u32], up: Vec3) -> Option<(Vec3, bool)> {
    let own = || members.iter().map(|&face| &surface.faces[face as usize]);
    let first = stats::least(own(), |face| -face.area())?.normal;
    let folds = || own().map(|face| first.cross(face.normal) * face.area());
    let widest = stats::least(folds(), |fold| -fold.length_squared())?;
    let axis = folds().map(|fold| fold * fold.dot(widest).signum()).sum::<Vec3>().try_normalize()?;
    let axis = if axis.cross(up).length() < LEANING { up } else { axis * axis.dot(up).signum() };
    let is_within = |axis: Vec3, most: f32| {
        nearly_all(&surface.faces, members, |face| surface.faces[face].normal.dot(axis).abs() < most)
    };
    if is_within(axis, LEANING) {
        return Some((axis, false));
    }
    // A gentle terrain is within a draft of many axes, but was not built.
    [up, axis].into_iter().find(|&axis| surface.flats().are_many && is_within(axis, DRAFT)).map(|axis| (axis, true))
}

/// `members`, unrolled about `axis`. If that is `up`, they stand on the height `ground`.
pub fn panel(surface: &Surface, members: &[u32], axis: Vec3, (up, ground): (Vec3, f32)) -> Option<Panel> {
    /// As a share of its breadth: where faces are not quite along the axis, the ways round differ by up to this.
    const SLACK: f32 = 0.1;
    /// In circuits: the faces of a closed panel reach no further than this.
    const LAPPED: f32 = 1.5;
    let section = |vector: Vec3| vector.reject_from_normalized(axis);
    let corners = || members.iter().flat_map(|&face| surface.faces[face as usize].corners);
    let start = surface.faces[members[0] as usize].corners[0];
    let breadth = corners().map(|corner| section(corner - start).length()).fold(0.0, f32::max);
    let heights = || corners().map(|corner| corner.dot(axis));
    let middle = heights().fold(f32::MAX, f32::min).midpoint(heights().fold(f32::MIN, f32::max));
    // Each point is slid along the taper to the section in the middle, and measured round that.
    let in_middle = |face: usize, point: Vec3| {
        let normal = surface.smooth_normal(face as u32, point);
        point
            + section(normal) * normal.dot(axis) / section(normal).length_squared().max(0.5)
                * (point.dot(axis) - middle)
    };
    let step = |face: usize, from: Vec3, to: Vec3| {
        (in_middle(face, to) - in_middle(face, from)).dot(axis.cross(surface.faces[face].normal).normalize_or_zero())
    };
    let round = unroll(surface, members, SLACK * breadth, step)?;
    // A wall that parts round an opening and joins again by a longer way does not go round.
    let values = || round.values.as_flattened().iter().copied();
    let span = values().fold(f32::MIN, f32::max) - values().fold(f32::MAX, f32::min);
    round.circuit.is_none_or(|circuit| span < LAPPED * circuit).then_some(())?;
    let facet = |(&face, across): (&u32, [f32; 3])| {
        let corners = surface.faces[face as usize].corners;
        Facet { face, corners, flat: [0, 1, 2].map(|k| Vec2::new(across[k], ground - corners[k].dot(axis))) }
    };
    let facets = members.iter().zip(round.values).map(facet).collect();
    let panel = Panel { shape: Shape::Rolled, facets, circuit: round.circuit };
    Some(if axis == up { panel } else { panel.standing() })
}

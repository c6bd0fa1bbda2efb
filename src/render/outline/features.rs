//! Feature lines, found in the picture.
//!
//! Suggestive contours are the troughs of the cosine between the normal and the way to the eye (DeCarlo, Finkelstein,
//! Rusinkiewicz and Santella 2003). Ridges and valleys are the crests of view-dependent curvature, which is how fast the
//! normal turns across the picture (Judd, Durand and Adelson 2007), on swellings and in hollows. Both are measured
//! against the size of the object in the picture, so the fineness of the mesh does not matter.

use glam::{IVec2, Vec2, Vec3};
use rayon::prelude::*;

use super::crests::{self, Crest, FOLLOWED};
use super::normal_map::{self, NormalMap};
use super::probe::Probe;
use super::trace::{LineKind, Role, Selection, Trace};
use crate::geom::maths::{self, Real};
use crate::geom::raster;

/// In radians for each extent: the curvature that makes a valley, and a ridge. A line on a swelling is easily taken for
/// an edge, so it needs more.
const VALLEY: f32 = 34.0;
const RIDGE: f32 = 70.0;
/// A cylinder is as curved all over, so a crest must fall away by this share of its height in one cell each way.
const PROMINENCE: f32 = 0.025;
/// For each extent squared: the second derivative of the cosine that makes a suggestive contour.
const TROUGH: f32 = 2800.0;
/// Where the cosine is above this the surface faces the eye, and no nearby view has a contour there.
const FACING: f32 = 0.85;

pub fn traces(probe: &Probe, object: usize, selection: &Selection) -> Vec<Trace> {
    let kinds: Vec<LineKind> = LineKind::FEATURES.into_iter().filter(|kind| selection.kinds.contains(kind)).collect();
    let Some(map) = (!kinds.is_empty()).then(|| NormalMap::of(probe, object)).flatten() else { return Vec::new() };
    let (size, cells_across) = (map.facing.size, probe.extent(object) / map.cell);
    let bends = normal_map::parallel(size, |place| map.is_inner.clamped(place).then(|| bend(&map, place)));
    let curvature = bends.map(|bend| bend.map_or(f32::NAN, |(curvature, _)| curvature.abs()));
    let aside = map.facing.map(|facing| -facing);

    let crest_at = |kind: LineKind, place: IVec2| {
        let (signed, across) = bends.clamped(place)?;
        let (crest, strength) = if kind == LineKind::Suggestive {
            let (crest, sharpness) = Crest::top(&aside, place, trough_direction(&map, place))?;
            let is_steep = map.facing.clamped(place) < FACING;
            (crest, f32::from(is_steep) * sharpness * cells_across.powi(2) / TROUGH)
        } else {
            let (crest, _) = Crest::top(&curvature, place, across).filter(|top| top.1 > PROMINENCE * signed.abs())?;
            let threshold = if kind == LineKind::Ridges { RIDGE } else { -VALLEY };
            (crest, signed * cells_across / threshold)
        };
        (strength * selection.detail > FOLLOWED).then_some(crest.with_strength(strength * selection.detail))
    };
    let of_kind = |kind: LineKind| {
        let found: Vec<Crest> = raster::cells(size).filter_map(|place| crest_at(kind, place)).collect();
        crests::traces(&found, (Role::Inner(kind), object), (map.corner, map.cell))
    };
    kinds.into_par_iter().flat_map_iter(of_kind).collect()
}

/// The unit vector along which a symmetric form is greatest.
fn major_axis(xx: f32, xy: f32, yy: f32) -> Vec2 {
    maths::direction((2.0 * xy).arctangent(xx - yy) / 2.0)
}

/// The most that the normal turns for each cell, which is negative in a hollow; and the way in which it does.
fn bend(map: &NormalMap, place: IVec2) -> (f32, Vec2) {
    let [x, y]: [Vec3; 2] =
        IVec2::AXES.map(|step| (map.normals.clamped(place + step) - map.normals.clamped(place - step)) / 2.0);
    let across = major_axis(x.dot(x), x.dot(y), y.dot(y));
    let turn = x * across.x + y * across.y;
    (turn.length() * turn.truncate().dot(across).signum(), across)
}

/// The way in which the cosine curves up most.
fn trough_direction(map: &NormalMap, place: IVec2) -> Vec2 {
    let at = |x: i32, y: i32| map.facing.clamped(place + IVec2::new(x, y));
    let twist = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4.0;
    major_axis(at(1, 0) + at(-1, 0) - 2.0 * at(0, 0), twist, at(0, 1) + at(0, -1) - 2.0 * at(0, 0))
}

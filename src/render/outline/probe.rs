//! Looks to either side of a line in the picture, to tell whether it parts two different things.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::trace::{Node, Role, Stringer, Trace};
use crate::geom::maths;
use crate::geom::{polygon, stats};
use crate::render::occluder_grid::Occluder;
use crate::render::occlusion::Occlusion;

/// A picture with more pixels than this along its shorter side shows the same lines, more sharply.
const MOST_PIXELS: f32 = 1600.0;
/// In units: how far to each side is looked, so that a finer crack is not seen; and how often along the line.
const ASIDE: f32 = 1.0;
const STEP: f32 = 2.0;
/// In units of depth: a contour is at its full strength when it stands this clear of what is behind it.
const CLEAR: f32 = 24.0;
/// A face that falls away by more than this many pixels in one is a step itself.
pub const STEEP: f32 = 10.0;

/// One view of a model.
pub struct Probe<'a> {
    pub occlusion: &'a Occlusion<'a>,
    /// In pixels: the finest thing that lines show. It is one, except in a large picture.
    pub unit: f32,
}

/// What is on the two sides of a point of a line.
pub struct Sides {
    /// In units: how far the line is in front of the plane of each. It is infinite over bare paper.
    gaps: [f32; 2],
    /// In degrees: the angle between their faces.
    pub fold: f32,
    pub faces: [Option<u32>; 2],
    /// How many of those are pleats, whose steps are no part of the form.
    pub pleats: usize,
    /// Towards the first.
    across: Vec2,
}

impl Sides {
    /// How far the line is in front of the farther side.
    pub fn gap(&self) -> f32 {
        self.gaps[0].max(self.gaps[1])
    }

    pub fn node(&self, at: Vec2) -> Node {
        /// The least strength of an edge that could cast a shadow.
        const STANDS_CLEAR: f32 = 0.1;
        let strength = (self.gap() / CLEAR).clamp(0.0, 1.0);
        let way = if self.gaps[0] > self.gaps[1] { self.across } else { -self.across };
        let way = if self.pleats > 0 { Vec2::ZERO } else { way };
        let over_model = f32::from(self.gap().is_finite());
        Node {
            at,
            strength,
            behind: way * stats::smoothstep(0.15, 1.0, strength) * over_model,
            away: way * f32::from(strength > STANDS_CLEAR),
        }
    }
}

impl<'a> Probe<'a> {
    pub fn new(occlusion: &'a Occlusion<'a>) -> Self {
        Self { occlusion, unit: (occlusion.view().size.min_element() / MOST_PIXELS).max(1.0) }
    }

    /// The side of a pixel where `object` is.
    pub fn pixel_at(&self, object: usize) -> f32 {
        /// The middle of a floor may be beside the eye or behind it.
        const NEAREST: f32 = 1e-3;
        let (view, extents) = (self.occlusion.view(), &self.occlusion.surface().objects().extents);
        view.pixel * extents.get(object).map_or(1.0, |extent| view.remoteness(extent.centre()).max(NEAREST))
    }

    /// In pixels: the size of `object`, or of the picture if that is less.
    pub fn extent(&self, object: usize) -> f32 {
        let size = self.occlusion.surface().objects().size(object);
        (2.0 * size / self.pixel_at(object)).min(self.occlusion.view().size.length())
    }

    /// A difference in nearness at about `nearness`, in pixels.
    pub fn in_pixels(&self, difference: f32, nearness: f32) -> f32 {
        let view = self.occlusion.view();
        difference * view.remoteness_at(nearness) / view.pixel
    }

    /// Gives `visit` each short piece of a projected segment, with what is beside it.
    pub fn along(&self, [from, to]: [Vec3; 2], mut visit: impl FnMut([Vec2; 2], Sides)) {
        let span = (to - from).truncate();
        let Some(across) = span.perp().try_normalize() else { return };
        let steps = (span.length() / (STEP * self.unit)).ceil();
        for step in 0..steps as usize {
            let at = |share: f32| from.lerp(to, (step as f32 + share) / steps);
            visit([at(0.0).truncate(), at(1.0).truncate()], self.sides(at(0.5), across));
        }
    }

    fn sides(&self, point: Vec3, across: Vec2) -> Sides {
        let (surface, view, at) = (self.occlusion.surface(), self.occlusion.view(), point.truncate());
        let places = [across, -across].map(|way| at + way * ASIDE * self.unit);
        let occluders = places.map(|place| self.occlusion.front(place));
        let gap = |side: usize| {
            let Some(occluder) = occluders[side] else { return f32::INFINITY };
            let [to_plane, to_place] = [at, places[side]]
                .map(|place| self.in_pixels(point.z - occluder.nearness_at(place), point.z) / self.unit);
            if to_place - to_plane > STEEP * ASIDE && to_plane > -ASIDE { to_place } else { to_plane }
        };
        let normal = |occluder: &Occluder| {
            let face = &surface.faces[occluder.face as usize];
            face.normal * face.normal.dot(view.towards_eye(face.corners[0])).signum()
        };
        Sides {
            gaps: [0, 1].map(gap),
            fold: occluders[0]
                .zip(occluders[1])
                .map_or(0.0, |(a, b)| maths::angle_between(normal(a), normal(b)).to_degrees()),
            faces: occluders.map(|occluder| occluder.map(|occluder| occluder.face)),
            pleats: occluders.iter().flatten().filter(|own| surface.is_pleat(own.face as usize)).count(),
            across,
        }
    }

    /// The rim of all that `object` covers, where that is seen. It is closed by its nature, where edges that are cut one by
    /// one may not meet.
    pub fn outer_contour(&self, object: usize) -> Vec<Trace> {
        let size = self.occlusion.view().size;
        let is_own = |face: u32| self.occlusion.surface().object_of(face) == object;
        let margins = |point: Vec2| [point.x, point.y, size.x - point.x, size.y - point.y];
        let of_ring = |ring: Vec<Vec2>| {
            let mut stringer = Stringer::new(Role::Outer, object);
            for (from, to) in polygon::edges(&ring) {
                let Some(shares) = crate::geom::view::positive_span(margins(from), margins(to)) else { continue };
                self.along(
                    <[f32; 2]>::from(shares).map(|share| from.lerp(to, share).extend(0.0)),
                    |[from, at], sides| {
                        let behind = match sides.faces.map(|face| face.map(is_own)) {
                            [Some(true), Some(false)] => -sides.across,
                            [Some(false), Some(true)] => sides.across,
                            [None | Some(true), None] | [None, Some(true)] => Vec2::ZERO,
                            _ => return,
                        };
                        let is_first_own = sides.faces[0].is_some_and(is_own);
                        let away = if is_first_own { -sides.across } else { sides.across };
                        let away = if sides.pleats > 0 { Vec2::ZERO } else { away };
                        stringer.add(from, Node { at, strength: 1.0, behind, away });
                    },
                );
            }
            stringer.traces
        };
        self.occlusion
            .silhouette_of(is_own)
            .rings()
            .collect::<Vec<_>>()
            .into_par_iter()
            .flat_map_iter(of_ring)
            .collect()
    }
}

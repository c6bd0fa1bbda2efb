//! Direction fields: where the sample's up points, at every site.

use glam::{Vec2, Vec3};
use serde::{Deserialize, Serialize};

use super::keys::{Anchored, halve};
use super::{hatching, solve};
use crate::geom::site::{self, Site};
use crate::surface::Surface;

/// Where the sample's up points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Field {
    /// The model's up vector, projected on the surface.
    #[default]
    Up,
    /// The smoothest field that the surface allows.
    Smooth,
    /// The way the surface bends most, so that strokes wrap round limbs.
    Curvature,
    /// Round an axis, or round a point of the page.
    Around,
    /// Away from a point, or from an axis if one is given.
    Radial,
    /// Interpolated between the direction keys.
    Keys,
    /// Strokes wrap calmly round the form, follow creases and are straight on flat faces.
    Hatching,
    /// Strokes keep one angle in the picture, as in a quick sketch.
    View,
    /// Strokes follow plane sections across an axis, as in banknote engraving.
    Sections,
}

impl Field {
    /// The turn that lays strokes which the sample has in `direction` along this field, if it is one that leads strokes
    /// and not the sample's up.
    pub(crate) fn stroke_turn(self, direction: Vec2) -> Vec2 {
        match self {
            Self::Hatching => direction.perp(),
            Self::Sections => direction,
            _ => Vec2::X,
        }
    }
}

/// A vector this nearly normal to the surface has no usable projection: the sine of 3 degrees.
const VANISHING: f32 = 0.052;

/// A direction field, ready to be read.
pub enum DirectionField {
    /// The top of the page.
    Upright,
    /// A vector field projected on the domain, with a frame for each face where the projection vanishes.
    Projected { vectors: Vectors, carried: Vec<Vec3> },
    /// A line at each of the surface's wedges.
    Solved(Vec<Vec3>),
    /// Lines interpolated between keys on a page.
    Interpolated(Vec<Anchored>),
    /// Whatever makes strokes look as they were drawn, from a camera with these axes: right, up and back.
    Seen([Vec3; 3]),
}

/// All that a direction field depends on, apart from the domain. Places are in the domain's coordinates.
#[derive(Clone, PartialEq)]
pub struct DirectionSettings {
    pub field: Field,
    /// Unit vectors.
    pub up: Vec3,
    pub axis: Option<Vec3>,
    pub centre: Vec3,
    pub keys: Vec<Anchored>,
    pub calm: f32,
    /// The camera's right, up and back, if the field is [`Field::View`].
    pub camera: [Vec3; 3],
}

impl DirectionSettings {
    pub fn of(field: Field) -> Self {
        Self { field, up: Vec3::Y, axis: None, centre: Vec3::ZERO, keys: Vec::new(), calm: 1.0, camera: Vec3::AXES }
    }
}

/// A vector field in space.
#[derive(Clone, Copy)]
pub enum Vectors {
    Constant(Vec3),
    Around {
        centre: Vec3,
        axis: Vec3,
    },
    /// From a point when the axis is zero.
    Radial {
        centre: Vec3,
        axis: Vec3,
    },
}

impl Vectors {
    #[inline]
    fn at(self, point: Vec3) -> Vec3 {
        match self {
            Self::Constant(vector) => vector,
            Self::Around { centre, axis } => axis.cross(point - centre).normalize_or_zero(),
            Self::Radial { centre, axis } => (point - centre).reject_from_normalized(axis).normalize_or_zero(),
        }
    }
}

impl DirectionField {
    pub fn new(surface: Option<&Surface>, settings: &DirectionSettings) -> Self {
        let &DirectionSettings { field, up, axis, centre, ref keys, calm, camera } = settings;
        let projected = |vectors| Self::Projected {
            vectors,
            carried: surface.map(|surface| carry(surface, vectors)).unwrap_or_default(),
        };
        match (field, surface) {
            (Field::Up, Some(_)) => projected(Vectors::Constant(up)),
            (Field::Around, Some(_)) => projected(Vectors::Around { centre, axis: axis.unwrap_or(up) }),
            (Field::Around, None) => projected(Vectors::Around { centre, axis: Vec3::NEG_Z }),
            (Field::Radial, _) => {
                projected(Vectors::Radial { centre, axis: axis.filter(|_| surface.is_some()).unwrap_or_default() })
            }
            (Field::Smooth, Some(surface)) => Self::Solved(solve::smoothest(surface, up)),
            (Field::Curvature, Some(surface)) => Self::Solved(solve::curvature(surface, up)),
            (Field::Keys, Some(surface)) => Self::Solved(solve::through_keys(surface, up, keys)),
            (Field::Keys, None) => Self::Interpolated(keys.to_vec()),
            (Field::Hatching, Some(surface)) => Self::Solved(hatching::lines(surface, up, calm)),
            (Field::View, Some(_)) => Self::Seen(camera),
            // The sections lie across this; see `Field::stroke_turn`.
            (Field::Sections, Some(_)) => projected(Vectors::Constant(axis.unwrap_or(up))),
            (Field::Up | Field::Smooth | Field::Curvature | Field::Hatching | Field::View | Field::Sections, None) => {
                Self::Upright
            }
        }
    }

    /// Whether the field is of lines, which have no head and tail.
    #[inline]
    pub fn is_unsigned(&self) -> bool {
        matches!(self, Self::Solved(_) | Self::Interpolated(_))
    }

    /// The vector that it is the projection of, if that is the same everywhere.
    pub fn constant(&self) -> Option<Vec3> {
        if let Self::Projected { vectors: Vectors::Constant(vector), .. } = self { Some(*vector) } else { None }
    }

    /// A unit vector in the plane of `site`.
    #[inline]
    pub fn at(&self, surface: Option<&Surface>, site: &Site) -> Vec3 {
        let face = site.face as usize;
        let vector = match (self, surface) {
            (Self::Projected { carried, .. }, Some(_)) if carried[face] != Vec3::ZERO => return carried[face],
            // Projecting through the shading normal first keeps facets from showing in the strokes.
            (Self::Projected { vectors, .. }, Some(surface)) => {
                vectors.at(site.position).reject_from_normalized(surface.smooth_normal(site.face, site.position))
            }
            (Self::Projected { vectors, .. }, None) => vectors.at(site.position),
            (Self::Solved(lines), Some(surface)) => {
                let corners = surface.wedges.of_face[face].map(|wedge| lines[wedge as usize]);
                let doubled = corners.map(|line| site.flatten(line)).map(|line| line.rotate(line));
                site.tangent(halve(surface.faces[face].blend(doubled, site.position), Vec2::NEG_Y))
            }
            (Self::Interpolated(keys), _) => {
                let pull = |key: &Anchored| {
                    Some(
                        key.doubled(site)?
                            / (site.position.distance_squared(key.position) + (0.1 * key.radius).powi(2)),
                    )
                };
                site.tangent(halve(keys.iter().filter_map(pull).sum(), Vec2::NEG_Y))
            }
            _ => return Vec3::NEG_Y,
        };
        vector.reject_from_normalized(site.normal).try_normalize().unwrap_or(site.up)
    }
}

/// The sample's up at `site` if its lines in `direction` are to have that direction in the picture too, after a `turn`.
/// They then lie in planes that the `camera` sees edge on.
pub fn seen_up([right, up, _]: [Vec3; 3], normal: Vec3, site: &Site, (direction, turn): (Vec2, Vec2)) -> Vec3 {
    let across = site::inverse(turn).rotate(direction).perp();
    let along = normal.cross(right * across.x - up * across.y).reject_from_normalized(site.normal);
    along.try_normalize().map_or(site.up, |along| -along * direction.y - along.cross(site.normal) * direction.x)
}

/// For each face on which `vectors` has no projection, a frame carried in from one neighbour; zero elsewhere.
fn carry(surface: &Surface, vectors: Vectors) -> Vec<Vec3> {
    let faces = &surface.faces;
    let projected = |face: usize| vectors.at(faces[face].centre()).reject_from_normalized(faces[face].normal);
    let vanishes = |face: usize| {
        faces[face].corners.iter().all(|&corner| vectors.at(corner).cross(faces[face].normal).length() < VANISHING)
    };
    let mut carried = vec![Vec3::ZERO; faces.len()];
    // One source for each flat stretch: frames from several sides would disagree where they met.
    for borderless in [false, true] {
        for first in (0..faces.len()).filter(|&face| vanishes(face)) {
            let mut outside = (0..3).filter_map(|k| faces[first].neighbour(k)).filter(|&(other, _)| !vanishes(other));
            let frame = match outside.next() {
                _ if carried[first] != Vec3::ZERO => continue,
                Some((other, edge)) => faces[other].hinge(edge, faces[first].normal)(projected(other)),
                None if borderless => Vec3::NEG_Z.reject_from_normalized(faces[first].normal),
                None => continue,
            };
            carried[first] = frame.try_normalize().unwrap_or_else(|| faces[first].normal.any_orthonormal_vector());
            let mut front = vec![first];
            while let Some(face) = front.pop() {
                for (k, (other, _)) in (0..3).filter_map(|k| Some((k, faces[face].neighbour(k)?))) {
                    if carried[other] == Vec3::ZERO && vanishes(other) {
                        carried[other] = faces[face].hinge(k, faces[other].normal)(carried[face])
                            .normalize_or(faces[other].normal.any_orthonormal_vector());
                        front.push(other);
                    }
                }
            }
        }
    }
    carried
}

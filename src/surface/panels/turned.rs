//! Cones, vases and other surfaces of revolution, in bands whose rows are rings.
//!
//! Within a band x is the angle, so each ring has as many repeats as the next, and they narrow with the radius. Rows get
//! lower by the root of that, which shares the change between a cell's size and its shape. Where cells would be too narrow or
//! too wide, a new band begins.

use std::f32::consts::TAU;

use glam::{Mat2, Vec2, Vec3};

use super::panel::{Facet, Panel, Shape};
use super::unrolling::unroll;
use crate::geom::maths::Planar;
use crate::geom::{polygon, stats};
use crate::surface::flats::{area_of, nearly_all};
use crate::surface::mesh::Surface;

/// The greatest radius in a band, over the least.
const WIDEST_RANGE: f32 = 2.6;
/// As a share of the greatest of all: within this radius of a pole, no further band begins.
const POLE: f32 = 0.06;
/// Faces are cut so that the radius in each piece changes by no more than this factor. Angles are then nearly linear in it.
const SLICE: f32 = 1.06;
/// The places along the profile at which its radius is kept.
const STATIONS: usize = 512;

/// The line that a form was turned about.
#[derive(Clone, Copy)]
pub struct Axis {
    centre: Vec3,
    pub direction: Vec3,
}

impl Axis {
    fn spoke(self, point: Vec3) -> Vec3 {
        (point - self.centre).reject_from_normalized(self.direction)
    }

    /// The radius and the height.
    fn in_profile(self, point: Vec3) -> Vec2 {
        Vec2::new(self.spoke(point).length(), point.dot(self.direction))
    }

    /// The unit vector along the ring through `point`.
    fn round(self, point: Vec3) -> Vec3 {
        self.direction.cross(point - self.centre).normalize_or_zero()
    }

    /// The line along `direction` that the normals of `members` come nearest to meeting, by least squares.
    fn along(surface: &Surface, members: &[u32], direction: Vec3) -> Option<Self> {
        let (x, y) = direction.any_orthonormal_pair();
        let (mut moment, mut sum) = (Mat2::ZERO, Vec2::ZERO);
        for face in members.iter().map(|&face| &surface.faces[face as usize]) {
            let sideways = direction.cross(face.normal);
            let flat = Vec2::new(sideways.dot(x), sideways.dot(y));
            moment += Mat2::from_cols(flat * flat.x, flat * flat.y) * face.area();
            sum += flat * sideways.dot(face.centre()) * face.area();
        }
        let centre = Some(moment.inverse() * sum).filter(|centre| centre.is_finite())?;
        Some(Self { centre: x * centre.x + y * centre.y, direction })
    }

    /// That of `members`, if they were turned. A ball has any axis, and so none.
    pub fn of(surface: &Surface, members: &[u32], up: Vec3) -> Option<Self> {
        /// The sines of how far a normal may miss the axis: that of the form, and that of a facet, of which there are then
        /// at least eleven.
        const TRUE: f32 = 0.03;
        const FACET: f32 = 0.29;
        /// Part of a ball is a dome if its opening is this share of its area.
        const DOME: f32 = 0.2;
        let is_about = |axis: &Self| {
            nearly_all(&surface.faces, members, |face| {
                let (own, wedges) = (&surface.faces[face], surface.wedges.of_face[face]);
                let misses = |k: usize| {
                    let (round, normal) = (axis.round(own.corners[k]), surface.wedges.normals[wedges[k] as usize]);
                    (normal.dot(round).abs(), own.normal.dot(round).abs() / own.normal.cross(axis.direction).length())
                };
                // A corner on the axis has no ring, and one at a crease has a normal that leans.
                (0..3).any(|k| misses(k).0 < TRUE) && (0..3).filter(|&k| misses(k).1 > FACET).count() < 2
            })
        };
        let faces = members.iter().map(|&face| &surface.faces[face as usize]);
        let opening = faces.map(|face| face.normal * face.area()).sum::<Vec3>() / area_of(&surface.faces, members);
        let guesses = [up, Vec3::X, Vec3::Y, Vec3::Z, opening.normalize_or(up)];
        let about =
            |direction: Vec3| Self::along(surface, members, direction * direction.dot(up).signum()).filter(is_about);
        let axis = guesses.into_iter().find_map(about)?;
        (opening.length() > DOME || !axis.is_of_ball(surface, members)).then_some(axis)
    }

    /// Whether the corners of `members` are all about as far from one point of it.
    fn is_of_ball(self, surface: &Surface, members: &[u32]) -> bool {
        const ROUND: f32 = 0.04;
        let corners = members.iter().flat_map(|&face| surface.faces[face as usize].corners);
        let mut profile = corners.map(|corner| self.in_profile(corner));
        let (low, high) = polygon::bounds(profile.clone());
        let (centre, radius) = (Vec2::Y * low.y.midpoint(high.y), high.x);
        low.x < radius / 2.0 && profile.all(|point| (point.distance(centre) / radius - 1.0).abs() < ROUND)
    }
}

/// The radius of a turned form, at even steps along its profile.
struct Profile {
    start: f32,
    step: f32,
    radii: Vec<f32>,
}

impl Profile {
    /// From the distance along it of each corner, with the radius there.
    fn of(mut corners: Vec<(f32, f32)>) -> Self {
        corners.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (distances, radii): (Vec<f32>, Vec<f32>) = corners.into_iter().unzip();
        let (start, step) = (distances[0], (distances[distances.len() - 1] - distances[0]) / STATIONS as f32);
        let radius = |k: usize| polygon::blend(&radii, polygon::place_in(&distances, start + k as f32 * step));
        let radii: Vec<f32> = (0..=STATIONS).map(radius).collect();
        let least = POLE * radii.iter().copied().fold(0.0, f32::max);
        Self { start, step, radii: radii.into_iter().map(|radius| radius.max(least)).collect() }
    }

    /// The first station of each run in which the radius stays within `range`, and then the last station of all.
    fn runs(&self, stations: [usize; 2], range: f32) -> Vec<usize> {
        let (mut starts, mut least, mut most) = (vec![stations[0]], f32::MAX, 0.0_f32);
        for station in stations[0]..stations[1] {
            let radius = self.radii[station];
            (least, most) = (least.min(radius), most.max(radius));
            if most > range * least {
                starts.push(station);
                (least, most) = (radius, radius);
            }
        }
        starts.push(stations[1]);
        starts
    }

    /// As few bands as there can be, each with as narrow a range as that number allows.
    fn bands(&self) -> Vec<usize> {
        let fewest = self.runs([0, STATIONS], WIDEST_RANGE);
        let narrower = (1..20_u8).map(|k| self.runs([0, STATIONS], 1.0 + (WIDEST_RANGE - 1.0) * f32::from(k) / 20.0));
        narrower.into_iter().find(|bands| bands.len() == fewest.len()).unwrap_or(fewest)
    }
}

/// The bands of `members`. A ring with no ends, such as a tyre, has none.
pub fn panels(surface: &Surface, members: &[u32], axis: Axis) -> Option<Vec<Panel>> {
    /// As a share of the profile's size: two ways to one vertex differ by less than this in their lengths.
    const SLACK: f32 = 0.05;
    let outwards = |face: usize| {
        let own = &surface.faces[face];
        Vec2::new(own.normal.dot(axis.spoke(own.centre()).normalize_or_zero()), own.normal.dot(axis.direction))
    };
    // On the outside of a pot the profile runs up, and on the inside it goes on down.
    let along = |face: usize, from: Vec3, to: Vec3| {
        let step = axis.in_profile(to) - axis.in_profile(from);
        step.length().copysign(step.dot(outwards(face).perp()))
    };
    let corners = || members.iter().flat_map(|&face| surface.faces[face as usize].corners);
    let (low, high) = polygon::bounds(corners().map(|corner| axis.in_profile(corner)));
    let lengths = unroll(surface, members, SLACK * low.distance(high), along).filter(|own| own.circuit.is_none())?;
    let radii = corners().map(|corner| axis.in_profile(corner).x);
    let profile = Profile::of(lengths.values.as_flattened().iter().copied().zip(radii).collect());

    // For now, y is the number of the station.
    let facet = |(&face, lengths): (&u32, [f32; 3])| Facet {
        face,
        corners: surface.faces[face as usize].corners,
        flat: lengths.map(|length| Vec2::new(0.0, (length - profile.start) / profile.step)),
    };
    let facets: Vec<Facet> = members.iter().zip(lengths.values).map(facet).collect();
    let bands = profile.step.is_normal().then(|| profile.bands())?;
    Some(bands.windows(2).map(|pair| band(&facets, axis, &profile, [pair[0], pair[1]])).collect())
}

/// The part of `facets` between two `stations`.
fn band(facets: &[Facet], axis: Axis, profile: &Profile, stations @ [first, last]: [usize; 2]) -> Panel {
    let usual = stats::quantile(profile.radii[first..=last].iter().copied(), 0.5).unwrap_or(1.0);
    let rises = profile.radii[first..last].iter().map(|radius| profile.step * (usual / radius).sqrt());
    let mut heights = vec![0.0];
    rises.for_each(|rise| heights.push(heights[heights.len() - 1] + rise));

    let (x, cuts) = (axis.direction.any_orthonormal_vector(), profile.runs(stations, SLICE));
    let bearing = |point: Vec3| Vec2::new(axis.spoke(point).dot(x), axis.spoke(point).dot(axis.direction.cross(x)));
    let placed = |piece: Facet| {
        let middle = bearing(piece.corners.iter().sum::<Vec3>() / 3.0);
        let place = |k: usize| {
            let own = Some(bearing(piece.corners[k])).filter(|own| own.length() > 0.01 * middle.length());
            // Its own angle is taken a whole turn on if need be, so that faces which share it agree exactly.
            let angle = own.unwrap_or(middle).angle();
            let angle = angle + ((middle.angle() - angle) / TAU).round() * TAU;
            let station = (piece.flat[k].y - first as f32).clamp(0.0, (last - first) as f32);
            Vec2::new(angle * usual, -polygon::blend(&heights, station))
        };
        Facet { flat: [0, 1, 2].map(place), ..piece }
    };
    let mut pieces = Vec::new();
    for facet in facets {
        let (low, high) = polygon::bounds(facet.flat);
        for pair in cuts.windows(2).filter(|pair| low.y < pair[1] as f32 && high.y > pair[0] as f32) {
            let above = facet.clipped(|(_, at)| at.y - pair[0] as f32);
            pieces.extend(above.iter().flat_map(|own| own.clipped(|(_, at)| pair[1] as f32 - at.y)).map(placed));
        }
    }
    Panel { shape: Shape::Turned, facets: pieces, circuit: Some(TAU * usual) }
}

//! Geodesic polar coordinates, after Melvær and Reimers, *Geodesic Polar Coordinates on Polygonal Meshes* (2012).
//!
//! Vertices are reached in order of distance. Two known corners of a face fix a virtual source in its plane. The third
//! corner's distance is that from the source, and its bearing lies between the other two's as it does when seen from
//! there. Where no straight way leads in through that edge, the way is along an edge instead.
//!
//! Behind a limb or a tip, a face has corners that were reached from different sides. It is laid once from each corner,
//! undistorted, and each copy keeps the part that is nearest by its way. So the seam follows the cut locus.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec2, Vec2, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::patch::{Patch, Reach};
use crate::geom::maths::{self, Planar};
use crate::geom::polygon;
use crate::geom::site::Site;
use crate::surface::mesh::Surface;

/// A way must be shorter than the last by this share to replace it, or rounding would keep the front going.
const SHORTER: f64 = 1e-5;
/// A vertex passes on no more improvements than this, which bounds the work among slivers.
const MOST_VISITS: u8 = 6;
/// Two corners whose places are this many times as far apart as they are were reached from different sides. On a ball,
/// true coordinates stretch so much at three quarters of the way round.
const MOST_STRETCH: f32 = 3.3;
/// A face with less than this share of its area in the chart is folded, or as good as folded.
const LEAST_AREA: f32 = 0.25;

/// A vertex that has been reached.
#[derive(Clone, Copy)]
struct Reached {
    distance: f64,
    /// The unit direction in which its way leaves the origin.
    bearing: Vec2,
    /// The face through which that way arrives, the vertex's corner there, and the unit direction of arrival.
    face: usize,
    corner: usize,
    arrival: Vec3,
    visits: u8,
}

struct Front<'a> {
    surface: &'a Surface,
    vertices: FxHashMap<u32, Reached>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

/// The patches within `reach` of `site`.
pub fn patches(surface: &Surface, site: &Site, reach: Reach) -> Vec<Patch> {
    let mut front = Front { surface, vertices: FxHashMap::default(), queue: BinaryHeap::new() };
    for (corner, position) in surface.faces[site.face as usize].corners.into_iter().enumerate() {
        let flat = site.flatten(position - site.position);
        let (bearing, distance) = (flat.normalize_or(Vec2::X), flat.length().into());
        front.offer(Reached {
            distance,
            bearing,
            face: site.face as usize,
            corner,
            arrival: site.tangent(bearing),
            visits: 0,
        });
    }
    let (mut faces, mut seen, mut fan) = (Vec::new(), FxHashSet::default(), Vec::new());
    while let Some((vertex, reached)) = front.next() {
        fan.clear();
        fan.extend(surface.fan(reached.face, reached.corner));
        let position = surface.positions[vertex as usize];
        let corners = fan.iter().flat_map(|&(face, _)| surface.faces[face].corners);
        if reach.gap(reached.place()) > corners.map(|corner| corner.distance(position)).fold(0.0, f32::max) {
            continue;
        }
        for &(face, corner) in &fan {
            faces.extend(seen.insert(face).then_some(face));
            front.advance(face, corner, 1);
            front.advance(face, corner, 2);
        }
    }
    let mut patches = Vec::with_capacity(faces.len());
    faces.into_iter().for_each(|face| front.lay(face, site, &mut patches));
    patches
}

impl Reached {
    fn place(&self) -> Vec2 {
        self.bearing * self.distance as f32
    }

    /// The frame of the chart at this vertex, turned into the plane of `face`.
    fn frame(&self, surface: &Surface, face: usize) -> Site {
        let (from, normal) = (surface.faces[self.face].normal, surface.faces[face].normal);
        let turned = self.arrival - (from + normal) * self.arrival.dot(normal) / (1.0 + from.dot(normal)).max(1e-4);
        let arrival = turned.reject_from_normalized(normal).try_normalize().unwrap_or(normal.any_orthonormal_vector());
        let up = normal.cross(arrival) * self.bearing.x - arrival * self.bearing.y;
        Site { position: surface.faces[self.face].corners[self.corner], normal, up, face: face as u32, part: 0 }
    }
}

impl Front<'_> {
    fn at(&self, face: usize, corner: usize) -> Option<Reached> {
        self.vertices.get(&self.surface.triangles[face][corner]).copied()
    }

    fn offer(&mut self, way: Reached) {
        let known = self.at(way.face, way.corner);
        if known.is_none_or(|known| way.distance < (1.0 - SHORTER) * known.distance && known.visits < MOST_VISITS) {
            let vertex = self.surface.triangles[way.face][way.corner];
            self.vertices.insert(vertex, Reached { visits: known.map_or(0, |known| known.visits), ..way });
            self.queue.push(Reverse((way.distance.to_bits(), vertex)));
        }
    }

    /// The nearest vertex that has news for its neighbours.
    fn next(&mut self) -> Option<(u32, Reached)> {
        loop {
            let Reverse((distance, vertex)) = self.queue.pop()?;
            if let Some(reached) = self.vertices.get_mut(&vertex).filter(|known| known.distance.to_bits() == distance) {
                reached.visits += 1;
                return Some((vertex, *reached));
            }
        }
    }

    /// Offers a way to the corner that is `steps` round `face` from the corner `known`.
    fn advance(&mut self, face: usize, known: usize, steps: usize) {
        let corner = (known + steps) % 3;
        if let Some(way) = self.through_edge(face, corner).or_else(|| self.along_edge(face, known, corner)) {
            self.offer(way);
        }
    }

    /// The straight way to `corner` through the opposite edge, if there is one.
    fn through_edge(&self, face: usize, corner: usize) -> Option<Reached> {
        let (first, second) = (self.at(face, (corner + 1) % 3)?, self.at(face, (corner + 2) % 3)?);
        let [apex, a, b] = [0, 1, 2].map(|step| self.surface.faces[face].corners[(corner + step) % 3].as_dvec3());
        // The edge lies along x from the origin, the apex above it and the source below.
        let (length, along) = (a.distance(b), (b - a).normalize());
        let inwards = (apex - a).reject_from_normalized(along);
        let target = DVec2::new((apex - a).dot(along), inwards.length());
        let x = (first.distance.powi(2) - second.distance.powi(2) + length.powi(2)) / (2.0 * length);
        let source = DVec2::new(x, -(first.distance.powi(2) - x * x).sqrt());
        let ray = target - source;
        let is_through = (0.0..=length).contains(&(source.x - ray.x * source.y / ray.y));
        if !is_through || first.place().distance(second.place()) > MOST_STRETCH * length as f32 {
            return None;
        }
        let (whole, part) = ((-source).angle_up_to(DVec2::X * length - source).abs(), (-source).angle_up_to(ray).abs());
        // Bearings rise from the first corner to the second, also when the origin all but lies between them.
        let mut turn = first.bearing.angle_up_to(second.bearing);
        if turn < -std::f32::consts::FRAC_PI_2 && whole > std::f64::consts::FRAC_PI_2 {
            turn += std::f32::consts::TAU;
        }
        if turn * (first.distance as f32) < -0.5 * length as f32 {
            return None;
        }
        let bearing = maths::direction(turn * (part / whole.max(f64::MIN_POSITIVE)) as f32).rotate(first.bearing);
        let arrival = (along * ray.x + inwards.try_normalize()? * ray.y).try_normalize()?.as_vec3();
        Some(Reached { distance: ray.length(), bearing: bearing.try_normalize()?, face, corner, arrival, visits: 0 })
    }

    fn along_edge(&self, face: usize, known: usize, corner: usize) -> Option<Reached> {
        let from = self.at(face, known)?;
        let frame = from.frame(self.surface, face);
        let step = frame.flatten(self.surface.faces[face].corners[corner] - frame.position);
        let bearing = (from.place() + step).normalize_or(from.bearing);
        let distance = from.distance + f64::from(step.length());
        Some(Reached { distance, bearing, face, corner, arrival: frame.tangent(bearing), visits: 0 })
    }

    /// Adds the patch of `face`, or if the seam runs through it, one for each corner.
    fn lay(&self, face: usize, site: &Site, patches: &mut Vec<Patch>) {
        let [Some(a), Some(b), Some(c)] = [0, 1, 2].map(|corner| self.at(face, corner)) else { return };
        let (triangle, whole) = (&self.surface.faces[face], Patch::whole(face as u32, [a, b, c].map(|at| at.place())));
        let is_stretched = |k: usize| {
            let (from, to) = triangle.edge(k);
            whole.flat[k].distance(whole.flat[(k + 1) % 3]) > MOST_STRETCH * from.distance(to)
        };
        let is_unfolded = -polygon::area(&whole.flat) > LEAST_AREA * triangle.area();
        if is_unfolded && !(0..3).any(is_stretched) && whole.keeps_its_distance(self.surface, site) {
            return patches.push(whole);
        }
        let copy = |from: Reached| {
            let frame = from.frame(self.surface, face);
            Patch::whole(
                face as u32,
                triangle.corners.map(|corner| from.place() + frame.flatten(corner - frame.position)),
            )
        };
        let copies =
            [a, b, c].map(copy).map(|copy| Some(copy).filter(|copy| copy.keeps_its_distance(self.surface, site)));
        let squares = copies.map(|copy| Some(Vec3::from_array(copy?.flat.map(Vec2::length_squared))));
        for (k, (copy, own)) in (0..3).filter_map(|k| Some((k, copies[k].zip(squares[k])?))) {
            // The difference of two squared distances is linear. Of two copies that are the same, the first is kept.
            let lead = |other: usize| match squares[other] {
                Some(theirs) if theirs != own => theirs - own,
                Some(_) if other < k => Vec3::NEG_ONE,
                _ => Vec3::ONE,
            };
            let seams = [lead((k + 1) % 3), lead((k + 2) % 3)];
            if seams.iter().all(|seam| seam.max_element() > 0.0) {
                patches.push(Patch { seams: Some(seams), ..copy });
            }
        }
    }
}

//! Lays out flat faces so that their rows are level, and meet those of their neighbours.

use glam::{Vec2, Vec3};

use super::panel::{Facet, Panel, Shape};
use crate::geom::maths::{self, Planar};
use crate::geom::stats;
use crate::surface::flats::{Flat, area_of};
use crate::surface::mesh::Surface;

/// In radians: planes that differ by less than this were meant to be parallel, or to have one slope.
const ALIKE: f32 = 0.035;
/// A plane whose slope has a lesser sine than this has no uphill.
const LEVEL: f32 = 0.052;
/// Only the frames of so many of the largest flats are offered to the rest, which bounds the search.
const MOST_FRAMES: usize = 256;

/// The axes of all flats that face one way.
#[derive(Clone, Copy)]
struct Frame {
    normal: Vec3,
    right: Vec3,
    /// The sine of its slope: zero if it is level, and one if it is upright.
    rise: f32,
}

impl Frame {
    fn of(surface: &Surface, flat: &Flat, up: Vec3) -> Self {
        let (normal, rise) = (flat.normal, up.cross(flat.normal).length());
        if rise < LEVEL {
            return Self { normal, right: along_rim(surface, flat, up), rise: 0.0 };
        }
        Self { normal, right: up.cross(normal) / rise, rise: if normal.dot(up).abs() < ALIKE { 1.0 } else { rise } }
    }
}

/// A direction along most of the rim of a level `flat`, and as near as that allows to the right of a view from the front.
fn along_rim(surface: &Surface, flat: &Flat, up: Vec3) -> Vec3 {
    /// The share of the rim that must agree, as that of a disc does not.
    const AGREED: f32 = 0.25;
    let right = (maths::rotation_between(Vec3::Y, up) * Vec3::X).reject_from_normalized(flat.normal).normalize();
    let ahead = flat.normal.cross(right);
    let (mut cross, mut length) = (Vec2::ZERO, 0.0);
    for edge in surface.rim_of(flat) {
        let way = Vec2::new(edge.dot(right), edge.dot(ahead)).normalize_or_zero();
        (cross, length) = (cross + way.rotate(way).rotate(way.rotate(way)) * edge.length(), length + edge.length());
    }
    let turn = if cross.length() > AGREED * length { maths::direction(cross.angle() / 4.0) } else { Vec2::X };
    right * turn.x + ahead * turn.y
}

/// A panel for each of `flats`. Walls stand on the height `ground`, and roofs of one slope on the lowest of their eaves.
pub fn panels(surface: &Surface, mut flats: Vec<&Flat>, (up, ground): (Vec3, f32)) -> Vec<Panel> {
    flats.sort_by_cached_key(|flat| std::cmp::Reverse(area_of(&surface.faces, &flat.faces).to_bits()));
    let mut frames: Vec<Frame> = Vec::new();
    let mut frame_of = |flat: &&Flat| {
        let offered = || frames.iter().take(MOST_FRAMES);
        if let Some(known) = offered().find(|known| known.normal.distance(flat.normal) < ALIKE) {
            return *known;
        }
        let own = Frame::of(surface, flat, up);
        let rise = offered().map(|known| known.rise).find(|rise| (rise - own.rise).abs() < ALIKE / 2.0 * own.rise);
        frames.push(Frame { rise: rise.unwrap_or(own.rise), ..own });
        frames[frames.len() - 1]
    };
    let framed: Vec<Frame> = flats.iter().map(&mut frame_of).collect();

    let lowest = |flat: &&Flat| {
        let corners = flat.faces.iter().flat_map(|&face| surface.faces[face as usize].corners);
        stats::quantile(corners.map(|corner| corner.dot(up)), 0.0).unwrap_or(ground)
    };
    let mut eaves = std::collections::BTreeMap::from([(1_f32.to_bits(), ground)]);
    for (flat, frame) in flats.iter().zip(&framed) {
        let known = eaves.entry(frame.rise.to_bits()).or_insert(f32::MAX);
        *known = known.min(lowest(flat));
    }

    let panel = |(flat, frame): (&&Flat, &Frame)| {
        let (ahead, foot) = (frame.normal.cross(frame.right), eaves[&frame.rise.to_bits()]);
        let height = |at: Vec3| if frame.rise > 0.0 { (at.dot(up) - foot) / frame.rise } else { at.dot(ahead) };
        let facet = |&face: &u32| {
            let corners = surface.faces[face as usize].corners;
            Facet { face, corners, flat: corners.map(|at| Vec2::new(at.dot(frame.right), -height(at))) }
        };
        Panel { shape: Shape::Flat, facets: flat.faces.iter().map(facet).collect(), circuit: None }
    };
    flats.iter().zip(&framed).map(panel).collect()
}

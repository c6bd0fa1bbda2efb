//! Merges the pieces of ink in one face, and finds the stretches of their outline that lie within it.

use std::collections::BTreeMap;

use glam::{DVec3, Vec2, Vec3};

use super::bare::Bare;
use crate::drape::{Chunk, Point};
use crate::geom::boolean::Region;
use crate::geom::bvh::{Bounds, Bvh};
use crate::geom::polygon;
use crate::surface::{Face, Surface};

/// On a diagonal of 2: each piece is widened by this, so that rounding leaves no crack between two, nor along an edge.
pub const WIDENING: f32 = 8e-6;
/// A point with less than this weight for some corner is on the edge opposite.
const INSIDE: f64 = 1e-6;

/// A convex polygon of ink in one face.
pub struct Piece<'a> {
    pub face: u32,
    pub layer: u8,
    /// Later ones lie over earlier ones of their layer.
    pub order: u8,
    pub level: u8,
    /// If it is of any body but the first: the level that stands for that.
    pub body: Option<u8>,
    /// Whether it is in the colour of the paper, and so takes ink away.
    pub erases: bool,
    /// Half the width of its mark, if that is meant to meet others; or else zero.
    pub girth: f32,
    pub points: &'a [Point],
    pub corners: &'a [u32],
}

/// A face laid flat, with its first corner at the origin and its second along x.
#[derive(Clone, Copy)]
pub struct Flat {
    origin: Vec3,
    axes: [Vec3; 2],
    pub corners: [Vec2; 3],
}

/// A point of an outline.
#[derive(Clone, Copy)]
pub enum Place {
    /// With the weights of the face's corners.
    Within(DVec3),
    /// At this share of the way along an edge.
    OnEdge(usize, f64),
}

/// The ink of one face.
pub struct Inked {
    pub face: u32,
    pub flat: Flat,
    pub outlines: Vec<Vec<Place>>,
    /// The whole rings that those are from, each with its level.
    rings: Vec<(u8, Vec<Vec2>)>,
}

impl<'a> Piece<'a> {
    /// The polygon of `chunk` with these `corners`, as plain ink of one `level`.
    pub fn of(chunk: &'a Chunk, corners: &'a [u32], level: u8) -> Self {
        let (face, layer, points) = (chunk.points[corners[0] as usize].face, chunk.layer as u8, &chunk.points[..]);
        Self { face, layer, order: 0, level, body: None, erases: false, girth: 0.0, points, corners }
    }
}

impl Flat {
    fn of(face: &Face) -> Self {
        let along = (face.corners[1] - face.corners[0]).normalize_or(Vec3::X);
        let mut flat =
            Self { origin: face.corners[0], axes: [along, face.normal.cross(along)], corners: [Vec2::ZERO; 3] };
        let [_, second, third] = face.corners.map(|corner| flat.place(corner));
        // However thin it is, it keeps some area.
        flat.corners = [Vec2::ZERO, Vec2::new(second.x.max(1e-12), 0.0), Vec2::new(third.x, third.y.max(1e-12))];
        flat
    }

    fn place(&self, point: Vec3) -> Vec2 {
        Vec2::from(self.axes.map(|axis| axis.dot(point - self.origin)))
    }

    fn weights(&self, at: Vec2) -> DVec3 {
        let ([_, second, third], at) = (self.corners.map(|corner| corner.as_dvec2()), at.as_dvec2());
        let for_third = at.y / third.y;
        let for_second = (at.x - third.x * for_third) / second.x;
        DVec3::new(1.0 - for_second - for_third, for_second, for_third)
    }

    pub fn at(&self, weights: DVec3) -> Vec2 {
        self.corners[1] * weights.y as f32 + self.corners[2] * weights.z as f32
    }

    /// The stretches of `ring` that are in the face, without the points that are within `tolerance` of the rest.
    fn stretches(&self, ring: &[Vec2], tolerance: f32) -> Vec<Vec<Place>> {
        let mut weights: Vec<DVec3> = ring.iter().map(|&point| self.weights(point)).collect();
        let is_inside = |weights: DVec3| weights.min_element() >= INSIDE;
        let first_outside = weights.iter().position(|&weights| !is_inside(weights));
        weights.rotate_left(first_outside.unwrap_or(0));
        let mut stretches = Vec::from_iter(first_outside.is_none().then(|| vec![weights[0]]));
        for (from, to) in polygon::edges(&weights) {
            let Some([enters, leaves]) = clipped(from, to) else { continue };
            stretches.extend((!is_inside(from)).then(|| vec![enters]));
            stretches.last_mut().into_iter().for_each(|stretch| stretch.push(if is_inside(to) { to } else { leaves }));
        }
        let simplified = |stretch: Vec<DVec3>| {
            let points: Vec<Vec2> = stretch.iter().map(|&weights| self.at(weights)).collect();
            let is_end = |k: usize| first_outside.is_some() && (k == 0 || k + 1 == stretch.len());
            let place = |k: usize| if is_end(k) { on_edge(stretch[k]) } else { Place::Within(stretch[k]) };
            polygon::essential(&points, tolerance).into_iter().map(place).collect()
        };
        stretches.into_iter().map(simplified).collect()
    }
}

/// The ends of the part of a segment that is inside.
fn clipped(from: DVec3, to: DVec3) -> Option<[DVec3; 2]> {
    let [mut enters, mut leaves] = [0.0_f64, 1.0];
    for k in 0..3 {
        let crossing = (INSIDE - from[k]) / (to[k] - from[k]);
        match (from[k] < INSIDE, to[k] < INSIDE) {
            (true, true) => return None,
            (true, false) => enters = enters.max(crossing),
            (false, true) => leaves = leaves.min(crossing),
            (false, false) => {}
        }
    }
    (enters <= leaves).then(|| [enters, leaves].map(|share| from.lerp(to, share)))
}

fn on_edge(weights: DVec3) -> Place {
    let edge = (weights.min_position() + 1) % 3;
    let (start, end) = (weights[edge], weights[(edge + 1) % 3]);
    Place::OnEdge(edge, (end / (start + end)).clamp(0.0, 1.0))
}

/// Marks that are meant to meet, such as the cells of a net, are draped apart and may leave a hairline. This closes it.
fn mended(region: Region, pieces: &[Piece], tolerance: f32) -> Region {
    /// As a share of a mark's girth: a gap twice this wide is meant.
    const MEANT: f32 = 0.2;
    let reach = pieces.iter().fold(tolerance, |reach, piece| reach.min(MEANT * piece.girth));
    if pieces.len() > 1 && reach > 0.0 {
        Region::union([region.inset(-reach).inset(reach + WIDENING), region])
    } else {
        region
    }
}

impl Inked {
    /// `pieces` are of one face, by layer and then by order.
    pub fn of(surface: &Surface, pieces: &[Piece], bare: &Bare, tolerance: f32) -> Option<Self> {
        let face = &surface.faces[pieces[0].face as usize];
        let flat = Flat::of(face);
        // Regions are swept along x, which is far quicker along a thin face than across it.
        let turn = if flat.corners[2].y > flat.corners[1].x { Vec2::Y } else { Vec2::X };
        let place = |point: Vec3| turn.rotate(flat.place(point));
        let widened = |piece: &Piece| {
            let corners = piece.corners.iter().map(|&corner| place(piece.points[corner as usize].position));
            let ways = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];
            polygon::hull(corners.flat_map(|corner| ways.map(|way| corner + way * WIDENING)))
        };
        let joined = |a: Region, b: Region| if a.is_empty() { b } else { Region::union([a, b]) };
        let (mut levels, mut bodies) = (BTreeMap::<u8, Region>::new(), BTreeMap::<u8, Region>::new());
        let add = |regions: &mut BTreeMap<u8, Region>, level: u8, more: Region| {
            let own = regions.entry(level).or_default();
            *own = joined(std::mem::take(own), more);
        };
        for layer in pieces.chunk_by(|a, b| a.layer == b.layer) {
            let mut painted = Region::default();
            for run in layer.chunk_by(|a, b| (a.erases, a.body) == (b.erases, b.body)) {
                let over = mended(Region::new(run.iter().map(widened), false), run, tolerance);
                if !run[0].erases {
                    bodies.values_mut().for_each(|under| *under = under.without(&over));
                    run[0].body.into_iter().for_each(|body| add(&mut bodies, body, over.clone()));
                }
                painted = if run[0].erases { painted.without(&over) } else { joined(painted, over) };
            }
            add(&mut levels, layer[0].level, painted);
        }
        let strips = Region::new(bare.strips_in(face, place), false);
        let turned_back = |ring: Vec<Vec2>| Vec::from_iter(ring.into_iter().map(|at| turn.with_y(-turn.y).rotate(at)));
        let mut rings = Vec::new();
        for (level, region) in levels.into_iter().chain(bodies) {
            let region = if bare.levels >> level & 1 == 1 { region.without(&strips) } else { region };
            rings.extend(region.rings().map(|ring| (level, turned_back(ring))));
        }
        // Widening rounds every corner, which is taken back here.
        let tolerance = 3.0 * WIDENING + tolerance / 4.0;
        let outlines = rings.iter().flat_map(|(_, ring)| flat.stretches(ring, tolerance)).collect();
        (!rings.is_empty()).then_some(Self { face: pieces[0].face, flat, outlines, rings })
    }

    /// Gives a bit for each level that has ink at the point with some weights.
    pub fn levels(&self) -> impl Fn(DVec3) -> u32 {
        let bounds = |ring: &[Vec2]| Bounds::around(ring.iter().map(|point| point.extend(0.0)));
        let index = Bvh::of(self.rings.iter().map(|(_, ring)| bounds(ring)));
        move |weights| {
            let (point, mut levels) = (self.flat.at(weights), 0);
            index.meeting(bounds(&[point]), |number| {
                let (level, ring) = &self.rings[number];
                levels ^= u32::from(polygon::winding(ring, point) != 0) << level;
            });
            levels
        }
    }
}

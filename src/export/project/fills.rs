//! What a camera sees of one decal, as a flat mark.

use glam::{Mat2, Vec2, Vec3};
use kurbo::{BezPath, PathEl};
use smallvec::SmallVec;

use crate::drape::{Chunk, Decal, DecalView, Form};
use crate::geom::boolean::Region;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::render::occlusion::Occlusion;

/// In pixels: how far a fitted curve may stray.
pub const TOLERANCE: f32 = 0.04;

/// The convex hull of what shows of the edges of `decal`, if it is convex and so small in the picture that this is as good
/// as cutting it exactly; and whether it is whole.
fn speck(chunk: &Chunk, decal: &DecalView, occlusion: &Occlusion) -> Option<(Vec<Vec2>, bool)> {
    /// In pixels.
    const WIDEST: f32 = 5.0;
    let (points, view) = (&chunk.points[decal.points.clone()], occlusion.view());
    if !matches!(decal.decal.form, Form::Dot | Form::Convex) || !points.iter().all(|point| view.faces(point.position)) {
        return None;
    }
    let seen: SmallVec<[Vec3; 32]> = points.iter().map(|point| view.project(point.position)).collect();
    let (low, high) = polygon::bounds(seen.iter().map(|point| point.truncate()));
    if (high - low).max_element() > WIDEST || low.min_element() < 0.0 || high.cmpgt(view.size).any() {
        return None;
    }
    let (mut shown, mut is_whole) = (SmallVec::<[Vec2; 64]>::new(), true);
    for corners in decal.polygons() {
        let face = chunk.points[corners[0] as usize].face;
        let corners: SmallVec<[Vec3; 16]> =
            corners.iter().map(|&corner| seen[corner as usize - decal.points.start]).collect();
        let is_clear = occlusion.shows(face)
            && occlusion.edges_in_sight(&corners, face, occlusion.bias(face), |end| shown.push(end));
        is_whole &= is_clear;
    }
    let is_one_piece = is_whole && decal.polygons().nth(1).is_none();
    Some((if is_one_piece { positive(shown.to_vec()) } else { polygon::hull(shown) }, is_whole))
}

/// A whole convex `decal` with this `hull`. A dot that is still round to within a fraction of a pixel stays a dot, which a
/// plotter can tap.
fn convex(decal: &Decal, hull: Vec<Vec2>) -> Mark {
    /// In pixels.
    const ROUND: f32 = 0.35;
    let radius = (polygon::area(&hull).abs() / std::f32::consts::PI).sqrt();
    let round =
        polygon::centroid(&hull).filter(|centre| hull.iter().all(|corner| corner.distance(*centre) < radius + ROUND));
    match round.filter(|_| decal.form == Form::Dot) {
        Some(centre) => Mark::dot(centre, radius, decal.colour),
        None if decal.form == Form::Dot
            && let Some(ellipse) = ellipse(&hull) =>
        {
            Mark::fill(ellipse, decal.colour)
        }
        None => Mark::fill(curve::fit(&Polyline::ring(hull), TOLERANCE), decal.colour),
    }
}

/// The ellipse with the area and the moments of `ring`, if that is one. Its four curves are quicker and smaller than a fit.
fn ellipse(ring: &[Vec2]) -> Option<BezPath> {
    /// In pixels: how far a corner may be from it. A flattened circle's corners stand a little outside the circle.
    const STRAY: f32 = 0.12;
    /// The handle of a cubic curve that is a quarter of a circle.
    const HANDLE: f32 = 0.5523;
    let (centre, area) = (polygon::centroid(ring)?, polygon::area(ring));
    let moments = |(a, b): (Vec2, Vec2)| {
        let squares = |point: Vec2| Vec3::new(point.x * point.x, point.x * point.y, point.y * point.y);
        (squares(a - centre) + squares(b - centre) + squares(a + b - 2.0 * centre)) * (a - centre).perp_dot(b - centre)
    };
    // Four times the covariance, whose Cholesky factor takes the unit circle to the ellipse.
    let [xx, xy, yy] = (polygon::edges(ring).map(moments).sum::<Vec3>() / (6.0 * area)).to_array();
    let shape = Mat2::from_cols(Vec2::new(xx, xy) / xx.sqrt(), Vec2::Y * (yy - xy * xy / xx).sqrt());
    let to_circle = shape.inverse_or_zero();
    let is_on_it = |corner: &Vec2| {
        (corner - centre).length() * (1.0 - (to_circle * (corner - centre)).length_recip()).abs() < STRAY
    };
    if !ring.iter().all(is_on_it) {
        return None;
    }
    let at = |point: Vec2| curve::point(centre + shape * point);
    let quarter =
        |from: Vec2| PathEl::CurveTo(at(from + from.perp() * HANDLE), at(from.perp() + from * HANDLE), at(from.perp()));
    let quarters = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(quarter);
    Some([PathEl::MoveTo(at(Vec2::X))].into_iter().chain(quarters).chain([PathEl::ClosePath]).collect())
}

/// Whether `ring` is more than a sliver. Pieces from neighbouring triangles meet only to rounding.
fn is_solid(ring: &[Vec2]) -> bool {
    ring.len() > 2 && polygon::area(ring).abs() > 0.02 * polygon::length(ring)
}

pub fn fill(chunk: &Chunk, decal: &DecalView, occlusion: &Occlusion) -> Option<Mark> {
    match speck(chunk, decal, occlusion) {
        Some((hull, _)) if hull.len() < 3 => return None,
        Some((hull, true)) => return Some(convex(decal.decal, hull)),
        Some((hull, false)) => {
            return is_solid(&hull)
                .then(|| Mark::fill(curve::fit(&Polyline::ring(hull), TOLERANCE), decal.decal.colour));
        }
        None => {}
    }
    let (mut shown, mut hidden, mut whole) = (Vec::new(), Vec::new(), true);
    for corners in decal.polygons() {
        let face = chunk.points[corners[0] as usize].face;
        whole &= occlusion.shows(face);
        if occlusion.shows(face) {
            let placed: SmallVec<[Vec3; 8]> =
                corners.iter().map(|&corner| chunk.points[corner as usize].position).collect();
            let near_picture = occlusion.view().clipped(&placed);
            whole &= near_picture == placed;
            let seen: Vec<Vec3> = near_picture.into_iter().map(|corner| occlusion.view().project(corner)).collect();
            if seen.len() < 3 {
                continue;
            }
            let covers: Vec<Vec<Vec2>> =
                occlusion.hidden_parts(&seen, face, occlusion.bias(face)).into_iter().map(positive).collect();
            let ring = positive(seen.into_iter().map(Vec3::truncate).collect());
            if is_covered(&ring, &covers) {
                whole = false;
            } else {
                hidden.extend(covers);
                shown.push(ring);
            }
        }
    }
    let area = |rings: &[Vec<Vec2>]| rings.iter().map(|ring| polygon::area(ring)).sum::<f32>();
    let (low, high) = polygon::bounds(shown.iter().flatten().copied());
    if shown.is_empty() || high.min_element() < 0.0 || low.cmpgt(occlusion.view().size).any() {
        return None;
    }
    let colour = decal.decal.colour;
    if whole && hidden.is_empty() && matches!(decal.decal.form, Form::Dot | Form::Convex) {
        let hull = polygon::hull(shown.iter().flatten().copied());
        if hull.len() > 2 && polygon::area(&hull) < 1.01 * area(&shown) {
            return Some(convex(decal.decal, hull));
        }
    }
    let left = Region::new(shown, false).without(&Region::new(hidden, false));

    let path: BezPath = left
        .rings()
        .filter(|ring| is_solid(ring))
        .flat_map(|ring| curve::fit(&Polyline::ring(ring), TOLERANCE))
        .collect();
    (!path.elements().is_empty()).then(|| Mark::fill(path, colour))
}

/// Whether `covers` leave nothing of `ring`. A large mark behind a fine mesh has many thousands of them, and they are far
/// quicker to settle piece by piece than all together.
fn is_covered(ring: &[Vec2], covers: &[Vec<Vec2>]) -> bool {
    /// The share of a piece that may be left by rounding alone.
    const CRACKS: f32 = 0.01;
    let area = polygon::area(ring);
    let left = || Region::new([ring.to_vec()], false).without(&Region::new(covers.iter().cloned(), false)).area();
    covers.iter().map(|cover| polygon::area(cover)).sum::<f32>() > (1.0 - CRACKS) * area && left() < CRACKS * area
}

fn positive(mut ring: Vec<Vec2>) -> Vec<Vec2> {
    if polygon::area(&ring) < 0.0 {
        ring.reverse();
    }
    ring
}

//! Clusters strokes that were drawn over one another, by the proximity and continuation of Barla et al. (2006).

use glam::Vec2;

use super::extent::Extent;
use super::overrides::Overrides;
use crate::geom::stats;
use crate::pattern::piece::{self, Link, Piece};

/// In pen widths: how near two strokes read as one, unless the user says.
const USUAL_SCALE: f32 = 1.6;
/// A stroke is this many times as long as it is wide. Anything shorter is a point.
const ELONGATED: f32 = 3.0;

/// Makes one piece of marks that read as one, fits it a new box, and goes on until nothing merges.
///
/// At the user's scale any marks may merge, and are judged by their boxes as in the paper. At the usual one, a stroke takes
/// in only the strokes and points that lie along it, since dots that close together are plain stipple.
pub fn merge_overdrawn(pieces: &[Piece], extent: Extent, overrides: Overrides) -> Vec<Piece> {
    let Overrides { group_distance, clusters_once, .. } = overrides;
    let width =
        stats::quantile(pieces.iter().filter(|piece| is_stroke(piece)).map(|piece| 2.0 * piece.marks[0].girth()), 0.5);
    let by_boxes = group_distance.is_some() && !clusters_once;
    let scale = group_distance.filter(|_| by_boxes || width.is_some()).or(width.map(|width| USUAL_SCALE * width));
    let mut pieces = pieces.to_vec();
    let Some(scale) = scale.map(|scale| scale.min(extent.size.max_element())).filter(|&scale| scale > 0.0) else {
        return pieces;
    };
    let takes_in = |own: &Piece, other: &Piece, offset: Vec2| {
        let is_point =
            !clusters_once && other.body.radius < scale && other.marks.iter().all(|mark| mark.pen().is_some());
        let may_lie_along = is_stroke(own) && (is_stroke(other) || is_point);
        (may_lie_along && (is_covered(own, other, offset, scale) || is_continued(own, other, offset, scale)))
            || (by_boxes && is_nested(own, other, offset, scale))
    };
    for round in 0.. {
        let belong = |link: &&Link| {
            let (a, b) = (&pieces[link.a], &pieces[link.b]);
            takes_in(a, b, link.offset) || takes_in(b, a, -link.offset)
        };
        // A mark in the middle of a ring is far from its ink.
        let hollow = pieces.iter().map(|piece| piece.frame.half.y).filter(|_| by_boxes).fold(0.0, f32::max);
        let links = piece::links(&pieces, extent.period(), scale + hollow);
        let clusters = extent.clusters(&pieces, links.iter().filter(belong));
        let runs_on = |cluster| extent.sprawls(cluster, &pieces) && (round > 0 || by_boxes || cluster.endless);
        if clusters.iter().any(runs_on) || (round > 0 && clusters.len() == pieces.len()) {
            break;
        }
        let count = pieces.len();
        pieces = clusters.iter().map(|cluster| cluster.merge(&pieces, 0.0)).collect();
        if clusters_once || pieces.len() == count {
            break;
        }
    }
    pieces
}

fn is_stroke(piece: &Piece) -> bool {
    piece.frame.elongation() > ELONGATED && piece.marks.iter().all(|mark| mark.pen().is_some())
}

/// Proximity: no corner of the box of `other`, at `offset`, is as far as `scale` from that of `own`.
fn is_nested(own: &Piece, other: &Piece, offset: Vec2, scale: f32) -> bool {
    let beyond = |sign: Vec2| {
        let corner = offset + other.frame.axis.rotate(other.frame.half * sign);
        let within = Vec2::new(own.frame.axis.dot(corner), own.frame.axis.perp_dot(corner));
        (within.abs() - own.frame.half).max(Vec2::ZERO).length()
    };
    [Vec2::ONE, Vec2::NEG_ONE, Vec2::ONE.perp(), Vec2::NEG_ONE.perp()].into_iter().all(|sign| beyond(sign) < scale)
}

fn skeleton(piece: &Piece, offset: Vec2) -> impl Iterator<Item = Vec2> {
    piece
        .body
        .capsules
        .iter()
        .flat_map(move |capsule| [capsule.a, capsule.a.midpoint(capsule.b), capsule.b].map(|point| point + offset))
}

/// Proximity: no point of `other`, at `offset`, is as far as `scale` from the centre line of `own`.
fn is_covered(own: &Piece, other: &Piece, offset: Vec2, scale: f32) -> bool {
    skeleton(other, offset).all(|point| own.body.gap_to_point(point).width + own.marks[0].girth() < scale)
}

/// Continuation: `other` lies along the long axis of `own`, and starts within `scale` of where that ends.
fn is_continued(own: &Piece, other: &Piece, offset: Vec2, scale: f32) -> bool {
    let axis = own.frame.axis;
    skeleton(other, offset).all(|point| axis.perp_dot(point).abs() < scale / 2.0)
        && skeleton(other, offset).any(|point| axis.dot(point).abs() < own.frame.half.x + scale)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::colour::Colour;
    use crate::geom::curve::Polyline;
    use crate::geom::mark::Mark;

    fn line(points: &[[f32; 2]]) -> Mark {
        Mark::stroke(Polyline::open(points.iter().copied().map(Vec2::from).collect()).path(), 1.0, Colour::BLACK)
    }

    /// How many pieces are left by the first release, and how many now.
    fn counts(marks: &[Mark], group_distance: Option<f32>) -> [usize; 2] {
        let extent = Extent { size: Vec2::splat(200.0), wraps: false };
        let overrides = |clusters_once| Overrides { wrap: None, group_distance, clusters_once };
        [true, false].map(|once| merge_overdrawn(&Piece::each_of(marks), extent, overrides(once)).len())
    }

    #[test]
    fn a_stroke_that_lies_along_two_others_joins_them_once_they_are_one() {
        let marks =
            [line(&[[0.0, 0.0], [10.0, 0.0]]), line(&[[12.0, 0.0], [22.0, 0.0]]), line(&[[5.0, 1.2], [17.0, 1.2]])];
        assert_eq!(counts(&marks, None), [2, 1]);
    }

    #[test]
    fn points_join_a_stroke_and_at_a_given_scale_a_ring_takes_what_it_holds() {
        let dab = |x: f32, y: f32| line(&[[x, y], [x + 0.1, y]]);
        assert_eq!(counts(&[line(&[[0.0, 0.0], [10.0, 0.0]]), dab(11.5, 0.0), dab(5.0, 4.0)], None), [3, 2]);
        let ring = line(&[[0.0, 0.0], [20.0, 0.0], [20.0, 20.0], [0.0, 20.0], [0.0, 0.0]]);
        assert_eq!(counts(&[ring, dab(10.0, 10.0), dab(40.0, 10.0), dab(41.5, 10.0)], Some(2.0)), [4, 2]);
    }
}

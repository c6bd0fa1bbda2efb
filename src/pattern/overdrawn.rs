//! Clusters strokes that were drawn over one another, by the proximity and continuation of Barla et al. (2006).

use glam::Vec2;

use super::extent::Extent;
use super::piece::{self, Link, Piece};
use crate::geom::stats;

/// Makes one piece of strokes that read as one at `scale`, which by default is a few pen widths.
pub fn merge_overdrawn(pieces: &[Piece], extent: Extent, scale: Option<f32>) -> Vec<Piece> {
    let is_stroke =
        |piece: &Piece| piece.frame.elongation() > 3.0 && piece.marks.iter().all(|mark| mark.pen().is_some());
    let width =
        stats::quantile(pieces.iter().filter(|piece| is_stroke(piece)).map(|piece| 2.0 * piece.marks[0].girth()), 0.5);
    let Some(scale) =
        width.map(|width| scale.unwrap_or(1.6 * width).min(extent.size.max_element())).filter(|&scale| scale > 0.0)
    else {
        return pieces.to_vec();
    };
    let belong = |link: &&Link| {
        let (a, b) = (&pieces[link.a], &pieces[link.b]);
        let either = |test: fn(&Piece, &Piece, Vec2, f32) -> bool| {
            test(a, b, link.offset, scale) || test(b, a, -link.offset, scale)
        };
        is_stroke(a) && is_stroke(b) && (either(is_covered) || either(is_continued))
    };
    let links = piece::links(pieces, extent.period(), scale);
    let clusters = extent.clusters(pieces, links.iter().filter(belong));
    if clusters.iter().any(|cluster| cluster.endless) {
        return pieces.to_vec();
    }
    clusters.iter().map(|cluster| cluster.merge(pieces, 0.0)).collect()
}

fn skeleton(piece: &Piece, offset: Vec2) -> impl Iterator<Item = Vec2> {
    piece.body.bones.iter().flat_map(move |bone| [bone.a, bone.a.midpoint(bone.b), bone.b].map(|point| point + offset))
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

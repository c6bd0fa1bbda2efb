//! Finds the marks that belong together: those that touch, and those much nearer each other than the rest.

use super::extent::{Extent, LONE_MOTIF};
use super::overrides::Overrides;
use crate::geom::sets::Sets;
use crate::pattern::piece::{self, Cluster, Link, Piece};

/// A gap this many times the one before it, in the sorted spanning tree, separates motifs.
const JUMP: f32 = 1.45;

/// Makes one piece of each blot of touching marks, unless they run together over the extent, as cross-hatching does.
pub fn components(pieces: &[Piece], extent: Extent) -> Vec<Piece> {
    let touch = extent.touch(pieces.len());
    let is_cut = |piece: &Piece| {
        let (low, high) = piece.bounds();
        low.abs().min((high - extent.size).abs()).min_element() < 2.0 * touch + piece.marks[0].girth()
            && piece.marks[0].as_dot().is_none()
    };
    // Tiles are often a little larger or smaller than their page, so halves may miss each other by more.
    let halves =
        |link: &&Link| link.crosses_border(pieces, extent.size) && is_cut(&pieces[link.a]) && is_cut(&pieces[link.b]);
    let mut links = piece::links(pieces, extent.period(), 2.5 * touch);
    links.retain(|link| link.gap <= touch || halves(&link));
    let mut clusters = extent.clusters(pieces, &links);
    let sprawls = |cluster: &Cluster| extent.sprawls(cluster, pieces);
    if clusters.iter().any(sprawls) {
        clusters = extent.clusters(pieces, links.iter().filter(halves));
        if clusters.iter().any(sprawls) {
            return pieces.to_vec();
        }
    }
    clusters.iter().map(|cluster| cluster.merge(pieces, 2.5 * touch)).collect()
}

/// The motifs among `pieces`, how many pieces each holds, and the gap within which they were gathered.
pub fn motifs(pieces: &[Piece], extent: Extent, overrides: Overrides) -> (Vec<(Piece, usize)>, f32) {
    let (sketched, distance) = (super::overdrawn::merge_overdrawn(pieces, extent, overrides), overrides.group_distance);
    let pieces = &sketched[..];
    let range = distance.map_or(2.0 * extent.spacing(pieces.len()), |distance| distance.min(extent.size.max_element()));
    let links = piece::links(pieces, extent.period(), range);
    let distance = distance.or_else(|| natural_distance(pieces, &links, extent, range)).unwrap_or(0.0);
    let mut clusters = extent.clusters(pieces, links.iter().take_while(|link| distance > 0.0 && link.gap <= distance));
    // Strokes that cross are within any distance of each other, and would run together into one.
    if links.first().is_some_and(|link| link.gap <= 0.0)
        && clusters.iter().any(|cluster| extent.sprawls(cluster, pieces))
    {
        clusters = extent.clusters(pieces, []);
    }
    (clusters.iter().map(|cluster| (cluster.merge(pieces, 0.0), cluster.members.len())).collect(), distance)
}

/// The widest gap of the spanning tree that is followed by a jump and leaves the motifs compact.
fn natural_distance(pieces: &[Piece], links: &[Link], extent: Extent, range: f32) -> Option<f32> {
    let mut joined = Sets::new(pieces.len());
    let tree: Vec<f32> = links.iter().filter(|link| joined.join(link.a, link.b)).map(|link| link.gap).collect();
    let softening = 0.02 * extent.spacing(pieces.len());
    let largest = pieces.iter().map(|piece| 2.0 * piece.body.radius).fold(0.0, f32::max);
    let compact = |k: usize, distance: f32| {
        let clusters = extent.clusters(pieces, links.iter().take_while(|link| link.gap <= distance));
        let limit =
            (0.7 * extent.size.min_element()).min(3.0 * extent.spacing(pieces.len() - k - 1)).max(1.2 * largest);
        clusters
            .iter()
            .all(|cluster| !cluster.endless && cluster.extent(pieces).max_element() <= limit)
            .then_some(distance)
    };
    let gap = |k: usize| tree.get(k).copied().unwrap_or(range);
    let at_jump = |k: usize| {
        let left = pieces.len() - k - 1;
        // A few motifs that happen to lie close together do not hide the jump.
        let step = |j: usize| gap(j + 1) - gap(j);
        let jumps = gap(k + 1 + left / 25) + softening >= JUMP * (gap(k) + softening)
            && (k..=k + left / 25).all(|j| step(j) <= step(k));
        let usable = gap(k) > 0.0 && jumps && (left > 1 || pieces.len() <= LONE_MOTIF);
        usable.then(|| compact(k, gap(k) + (step(k) / 2.0).min(0.3 * gap(k))))?
    };
    // Tufts drawn freely have no sharp jump, but are still knots of several marks in much wider spaces.
    let in_vertices = |k: usize| {
        let left = pieces.len() - k - 1;
        let apart = left >= 8
            && 3 * left <= pieces.len()
            && gap(k) < 0.17 * extent.spacing(left)
            && gap(k + left / 2) > JUMP * gap(k);
        (apart && gap(k) > 0.0).then(|| compact(k, gap(k)))?
    };
    // A grouping that joins under a fifth of the pieces is chance.
    let widest_first = || (pieces.len() / 5..tree.len()).rev();
    widest_first().find_map(at_jump).or_else(|| widest_first().step_by(1 + pieces.len() / 200).find_map(in_vertices))
}

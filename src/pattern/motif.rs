//! Finds the marks that belong together: those that touch, and those much nearer each other than the rest.

use glam::Vec2;

use super::piece::{self, Cluster, Link, Piece};
use crate::geom::Sets;

/// A gap this many times the one before it, in the sorted spanning tree, separates motifs.
const JUMP: f32 = 1.45;
/// A whole sample of more marks than this is a pattern, never one motif.
const LONE_MOTIF: usize = 12;

/// Where the pieces lie.
#[derive(Clone, Copy)]
pub struct Sheet {
    /// The size of the tile, or of the box round the ink.
    pub size: Vec2,
    pub wraps: bool,
}

impl Sheet {
    pub fn period(self) -> Option<Vec2> {
        self.wraps.then_some(self.size)
    }

    /// The mean spacing of `count` things spread over the sheet.
    pub fn spacing(self, count: usize) -> f32 {
        (self.size.element_product() / count.max(1) as f32).sqrt()
    }

    /// Marks nearer than this touch: files round their coordinates.
    pub fn touch(self, count: usize) -> f32 {
        (0.002 * self.size.max_element()).min(0.03 * self.spacing(count))
    }

    /// Whether a cluster runs over the sheet, and so is no motif.
    fn sprawls(self, cluster: &Cluster, pieces: &[Piece]) -> bool {
        cluster.endless || (cluster.members.len() > LONE_MOTIF && cluster.extent(pieces).cmpgt(0.6 * self.size).any())
    }

    pub fn clusters<'a>(self, pieces: &[Piece], links: impl IntoIterator<Item = &'a Link>) -> Vec<Cluster> {
        piece::clusters(pieces.len(), links, self.size.min_element() / 4.0)
    }
}

/// Makes one piece of each blot of touching marks, unless they run together over the sheet, as cross-hatching does.
pub fn blots(pieces: &[Piece], sheet: Sheet) -> Vec<Piece> {
    let touch = sheet.touch(pieces.len());
    let is_cut = |piece: &Piece| {
        let (low, high) = piece.bounds();
        low.abs().min((high - sheet.size).abs()).min_element() < 2.0 * touch + piece.marks[0].girth()
            && piece.marks[0].as_dot().is_none()
    };
    // Tiles are often a little larger or smaller than their page, so halves may miss each other by more.
    let halves =
        |link: &&Link| link.crosses_border(pieces, sheet.size) && is_cut(&pieces[link.a]) && is_cut(&pieces[link.b]);
    let mut links = piece::links(pieces, sheet.period(), 2.5 * touch);
    links.retain(|link| link.gap <= touch || halves(&link));
    let mut clusters = sheet.clusters(pieces, &links);
    let sprawls = |cluster: &Cluster| sheet.sprawls(cluster, pieces);
    if clusters.iter().any(sprawls) {
        clusters = sheet.clusters(pieces, links.iter().filter(halves));
        if clusters.iter().any(sprawls) {
            return pieces.to_vec();
        }
    }
    clusters.iter().map(|cluster| cluster.merge(pieces, 2.5 * touch)).collect()
}

/// The motifs among `pieces`, how many pieces each holds, and the gap within which they were gathered.
pub fn motifs(pieces: &[Piece], sheet: Sheet, distance: Option<f32>) -> (Vec<(Piece, usize)>, f32) {
    let sketched = super::sketch::merge_overdrawn(pieces, sheet, distance);
    let pieces = &sketched[..];
    let range = distance.map_or(2.0 * sheet.spacing(pieces.len()), |distance| distance.min(sheet.size.max_element()));
    let links = piece::links(pieces, sheet.period(), range);
    let distance = distance.or_else(|| natural_distance(pieces, &links, sheet, range)).unwrap_or(0.0);
    let mut clusters = sheet.clusters(pieces, links.iter().take_while(|link| distance > 0.0 && link.gap <= distance));
    // Strokes that cross are within any distance of each other, and would run together into one.
    if links.first().is_some_and(|link| link.gap <= 0.0)
        && clusters.iter().any(|cluster| sheet.sprawls(cluster, pieces))
    {
        clusters = sheet.clusters(pieces, []);
    }
    (clusters.iter().map(|cluster| (cluster.merge(pieces, 0.0), cluster.members.len())).collect(), distance)
}

/// The widest gap of the spanning tree that is followed by a jump and leaves the motifs compact.
fn natural_distance(pieces: &[Piece], links: &[Link], sheet: Sheet, range: f32) -> Option<f32> {
    let mut joined = Sets::new(pieces.len());
    let tree: Vec<f32> = links.iter().filter(|link| joined.join(link.a, link.b)).map(|link| link.gap).collect();
    let softening = 0.02 * sheet.spacing(pieces.len());
    let largest = pieces.iter().map(|piece| 2.0 * piece.body.radius).fold(0.0, f32::max);
    let compact = |k: usize, distance: f32| {
        let clusters = sheet.clusters(pieces, links.iter().take_while(|link| link.gap <= distance));
        let limit = (0.7 * sheet.size.min_element()).min(3.0 * sheet.spacing(pieces.len() - k - 1)).max(1.2 * largest);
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
    let in_knots = |k: usize| {
        let left = pieces.len() - k - 1;
        let apart = left >= 8
            && 3 * left <= pieces.len()
            && gap(k) < 0.17 * sheet.spacing(left)
            && gap(k + left / 2) > JUMP * gap(k);
        (apart && gap(k) > 0.0).then(|| compact(k, gap(k)))?
    };
    // A grouping that joins under a fifth of the pieces is chance.
    let widest_first = || (pieces.len() / 5..tree.len()).rev();
    widest_first().find_map(at_jump).or_else(|| widest_first().step_by(1 + pieces.len() / 200).find_map(in_knots))
}

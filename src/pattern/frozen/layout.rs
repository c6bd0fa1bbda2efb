//! Decides whether a sample is a tile, and which of its marks are whole.

use glam::Vec2;

use super::extent::Extent;
use super::motif;
use super::overrides::Overrides;
use crate::geom::grid::Grid;
use crate::geom::{polygon, stats};
use crate::pattern::piece::{self, Piece, ink_bounds};
use crate::pattern::territory::Territory;

/// With fewer elements than this there is no inside to learn from, so the sample is always taken as a tile.
const FEWEST_LOOSE: usize = 7;

/// The elements of a sample before they are classified.
pub struct Layout {
    pub pieces: Vec<Piece>,
    pub cut: Vec<Piece>,
    pub period: Option<Vec2>,
    pub group_distance: f32,
}

pub fn decide(marks: &[Piece], page: Vec2, overrides: Overrides) -> Layout {
    if overrides.wrap != Some(false) {
        let tile = gather(marks, Extent { size: page, wraps: true }, overrides, None);
        if overrides.wrap == Some(true) || seam_is_ordinary(&tile, page) {
            return tile.0;
        }
    }
    let (low, high) = ink_bounds(marks);
    let size = (high - low).max(Vec2::splat(1e-3 * low.distance(high)));
    gather(marks, Extent { size, wraps: false }, overrides, Some(page)).0.or_snug_tile()
}

/// Whether the ink that leaves each border comes back at the same places on the far side.
pub fn borders_match(marks: &[Piece], page: Vec2) -> bool {
    let pairs = inked_borders(marks, page).into_iter().flat_map(|[first, last]| first.into_iter().zip(last));
    let (both, either) = pairs.fold((0, 0), |(both, either), (first, last)| {
        (both + usize::from(first && last), either + usize::from(first || last))
    });
    both >= 6 && both * 5 > either * 3
}

/// Whether a few fills were cut to the page as a tile: ink lies flush along a border, and whatever reaches one border
/// meets ink at the far side, or else the two take turns as on a chessboard. Cropped strokes would miss each other.
pub fn is_flush(marks: &[Piece], page: Vec2) -> bool {
    /// The share of a border that flush ink covers. A circle that touches it covers half as much.
    const FLUSH: f32 = 0.22;
    /// The share of the lesser ink that must be met, or of a border that only one of the two has.
    const MOSTLY: f32 = 0.75;
    let share = |inked: &mut dyn Iterator<Item = bool>| stats::mean(inked.map(f32::from));
    /// Ink that goes on across a border with so little to spare was made to.
    const EXACTLY: f32 = 0.9;
    let (mut most, mut fits, mut goes_on) = (0.0_f32, true, false);
    for [first, last] in inked_borders(marks, page) {
        let [own, far] = [&first, &last].map(|border| share(&mut border.iter().copied()));
        let both = share(&mut first.iter().zip(&last).map(|(a, b)| a & b));
        fits &= both >= MOSTLY * own.min(far) - 0.01 || own + far - 2.0 * both > MOSTLY;
        goes_on |= both > 0.02 && both > EXACTLY * own.min(far);
        most = most.max(own).max(far);
    }
    let (low, high) = ink_bounds(marks);
    let spans_page = (high - low).cmpgt(0.98 * page).any() && (high - low).cmpgt(0.5 * page).all();
    marks.iter().all(|piece| piece.marks[0].pen().is_none()) && spans_page && (most > FLUSH || goes_on) && fits
}

/// For the left and right borders, and the top and bottom: whether there is ink at even stops along each.
fn inked_borders(marks: &[Piece], page: Vec2) -> [[Vec<bool>; 2]; 2] {
    const STOPS: usize = 400;
    let near = page.max_element() / STOPS as f32;
    let inked = |axis: Vec2, edge: Vec2| {
        let reaches = |piece: &&Piece| (piece.centre - edge).dot(axis).abs() < piece.body.radius + near;
        let close: Vec<&Piece> = marks.iter().filter(reaches).collect();
        let at = |stop: usize| edge + (Vec2::ONE - axis) * page * (stop as f32 + 0.5) / STOPS as f32;
        let touches = |piece: &Piece, point: Vec2| {
            point.distance(piece.centre) < piece.body.radius + near
                && piece.body.gap_to_point(point - piece.centre).width < near
        };
        (0..STOPS).map(|stop| close.iter().any(|piece| touches(piece, at(stop)))).collect()
    };
    Vec2::AXES.map(|axis| [inked(axis, Vec2::ZERO), inked(axis, axis * page)])
}

/// Drops marks that repeat another on the same spot, or on the same spot of the next tile.
pub fn distinct(marks: &[Piece], extent: Extent) -> Vec<Piece> {
    let touch = 2.0 * extent.touch(marks.len());
    let mut kept: Vec<Piece> = Vec::new();
    let mut grid = Grid::new(4.0 * touch, extent.period());
    for piece in marks {
        let (mark, (low, high)) = (&piece.marks[0], piece.bounds());
        let repeats = |other: u32, _| {
            let other = &kept[other as usize];
            let (twin, (other_low, other_high)) = (&other.marks[0], other.bounds());
            let on_twin = |capsule: &crate::geom::capsules::Capsule| {
                other.body.gap_to_point(capsule.a - (other_low - other.centre) + (low - piece.centre)).width < touch
            };
            twin.colour == mark.colour
                && (twin.girth() - mark.girth()).abs() <= 0.01 * mark.girth()
                && (other_high - other_low).abs_diff_eq(high - low, touch.min(0.1 * low.distance(high)))
                && piece.body.capsules.iter().all(on_twin)
        };
        if !grid.any(low.midpoint(high).extend(0.0), touch.min(0.2 * low.distance(high)), repeats) {
            grid.insert(low.midpoint(high).extend(0.0), kept.len() as u32);
            kept.push(piece.clone());
        }
    }
    kept
}

/// Groups marks into motifs. With a `page`, those that its rim cuts are set aside. Also counts the doubtful ones.
fn gather(marks: &[Piece], extent: Extent, overrides: Overrides, page: Option<Vec2>) -> (Layout, usize) {
    let components = motif::components(&distinct(marks, extent), extent);
    let (motifs, group_distance) = motif::motifs(&components, extent, overrides);
    let (low, high) = if extent.wraps { (Vec2::ZERO, extent.size) } else { ink_bounds(marks) };
    let room =
        |piece: &Piece, low: Vec2, high: Vec2| (piece.bounds().0 - low).min(high - piece.bounds().1).min_element();
    // A missing mark would have lain within the grouping distance and its own size.
    let reach = group_distance + stats::mean(components.iter().map(|component| 2.0 * component.body.radius));
    let inner = motifs.iter().filter(|(piece, _)| room(piece, low, high) > reach);
    let fewest = inner.map(|&(_, count)| count).min().unwrap_or(0);
    let sliced = |piece: &Piece| {
        let ends_on_border = |page: Vec2| {
            (-piece.marks[0].girth() - 1e-3 * page.x..1e-4 * page.x).contains(&room(piece, Vec2::ZERO, page))
        };
        piece.marks[0].as_dot().is_none() && page.is_some_and(ends_on_border)
    };
    let is_cut = |(piece, count): &(Piece, usize)| *count < fewest || sliced(piece);
    let doubtful = motifs.iter().filter(|motif| is_cut(motif)).count();
    let set_aside = page.is_some() && 2 * doubtful < motifs.len();
    let (cut, whole): (Vec<_>, Vec<_>) = motifs.into_iter().partition(|motif| set_aside && is_cut(motif));
    let [cut, mut pieces] = [cut, whole].map(|motifs| motifs.into_iter().map(|(piece, _)| piece).collect::<Vec<_>>());
    if extent.wraps {
        pieces.iter_mut().for_each(|piece| piece.centre = piece.centre.rem_euclid(extent.size));
    }
    (Layout { pieces, cut, period: extent.period(), group_distance }, doubtful)
}

/// Whether wrapping makes a seam like the inside: no cut motif, no crowding and no bare strip.
fn seam_is_ordinary((tile, doubtful): &(Layout, usize), page: Vec2) -> bool {
    let pieces = &tile.pieces;
    let links = piece::links(pieces, Some(page), 2.0 * Extent { size: page, wraps: true }.spacing(pieces.len()));
    let narrowest =
        |across: bool| links.iter().find(|link| link.crosses_border(pieces, page) == across).map(|link| link.gap);
    if pieces.len() < FEWEST_LOOSE {
        // The page is the tile, unless the marks huddle in a corner of it.
        let (low, high) = ink_bounds(pieces);
        return (high - low).cmpgt(page / 4.0).any() && narrowest(true).is_none_or(|gap| gap > 0.0);
    }
    let crowded =
        narrowest(true).zip(narrowest(false)).is_some_and(|(seam, inside)| seam < inside - 0.25 * inside.abs());
    *doubtful == 0 && !crowded && !Territory::of(pieces, &[], Some(page)).has_bare_seam()
}

impl Layout {
    /// A few elements, or a single row, become a tile whose seam is as wide as their own gaps.
    pub fn or_snug_tile(mut self) -> Self {
        let (low, high) = ink_bounds(&self.pieces);
        let hull = polygon::hull(self.pieces.iter().map(|piece| piece.centre));
        let frame = polygon::OrientedBox::around(&hull);
        let one_row = frame.half.y < frame.half.x / self.pieces.len() as f32;
        if self.period.is_some() || (self.pieces.len() >= FEWEST_LOOSE && !one_row) {
            return self;
        }
        let links = piece::links(&self.pieces, None, low.distance(high));
        let nearest = |index: usize| links.iter().find(|link| link.a == index || link.b == index).map(|link| link.gap);
        let gap = stats::quantile((0..self.pieces.len().min(200)).filter_map(nearest), 0.5).filter(|&gap| gap > 0.0);
        let size = high - low + gap.unwrap_or((high - low).max_element() / self.pieces.len() as f32);
        (self.period, self.cut) = (Some(size), Vec::new());
        self
    }
}

//! Marks on their way to becoming elements, and the gaps between them.

use glam::Vec2;
use kurbo::{BezPath, PathEl};
use rayon::prelude::*;

use crate::geom::body::Body;
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::grid::Grid;
use crate::geom::mark::{Mark, Style};
use crate::geom::polygon::{self, OrientedBox};
use crate::geom::site::Pose;
use crate::geom::stats;

/// One or more marks, centred on the middle of their oriented box.
#[derive(Clone, Debug)]
pub struct Piece {
    pub marks: Vec<Mark>,
    pub body: Body,
    pub centre: Vec2,
    pub frame: OrientedBox,
    /// If it was cut from long lines, its stretches of them.
    pub arms: Vec<Arm>,
}

/// Two pieces near each other; `b` stands at `offset` from `a`, perhaps across the border of a tile.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub a: usize,
    pub b: usize,
    pub offset: Vec2,
    pub gap: f32,
}

/// Linked pieces, each with its offset from the first.
pub struct Cluster {
    pub members: Vec<(usize, Vec2)>,
    /// Whether it runs all the way round the tile and meets itself.
    pub endless: bool,
}

impl Piece {
    /// A piece of `marks`, which are given in the page's coordinates.
    pub fn new(marks: Vec<Mark>) -> Self {
        let (low, high) = polygon::bounds(marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds())));
        // A long thin stroke has neighbours much nearer than its length, so its pen sets the scale.
        let pen = marks.iter().map(Mark::girth).fold(0.0, f32::max);
        let tolerance =
            if pen > 0.0 { 0.4 * pen } else { f32::MAX }.clamp(low.distance(high) / 200.0, low.distance(high) / 90.0);
        let (frame, lone_dot) = match marks[..] {
            [ref only] if let Some((centre, radius)) = only.as_dot() => {
                (OrientedBox { centre, axis: Vec2::X, half: Vec2::splat(radius) }, Some(radius))
            }
            _ => (
                OrientedBox::around(&polygon::hull(
                    Body::of(&marks, tolerance)
                        .rim()
                        .chain([low.midpoint(high)].into_iter().filter(|_| tolerance == 0.0)),
                )),
                None,
            ),
        };
        let marks: Vec<Mark> = marks.iter().map(|mark| mark.shifted(-frame.centre)).collect();
        let body = lone_dot.map_or_else(|| Body::of(&marks, tolerance), Body::disc);
        Self { marks, body, centre: frame.centre, frame, arms: Vec::new() }
    }

    /// A piece for each of `marks`.
    pub fn each_of(marks: &[Mark]) -> Vec<Self> {
        marks.par_iter().map(|mark| Self::new(vec![mark.clone()])).collect()
    }

    /// The corners of the upright box round the ink, on the page.
    pub fn bounds(&self) -> (Vec2, Vec2) {
        let (low, high) = polygon::bounds(self.marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds())));
        (low + self.centre, high + self.centre)
    }

    /// The marks in the page's coordinates.
    pub fn placed(&self) -> impl Iterator<Item = Mark> + '_ {
        self.marks.iter().map(|mark| mark.shifted(self.centre))
    }
}

/// Every pair of pieces whose gap is within `range`, narrowest first.
pub fn links(pieces: &[Piece], period: Option<Vec2>, range: f32) -> Vec<Link> {
    /// A heap of marks on one spot would otherwise link every mark to every other.
    const MOST_LINKS: usize = 200;
    let typical = stats::mean(pieces.iter().map(|piece| piece.body.radius));
    let grid = Grid::flat(2.0 * typical + range, period, pieces.iter().map(|piece| piece.centre));
    let from = |(a, piece): (usize, &Piece)| {
        let mut near = Vec::new();
        grid.around(piece.centre, 2.0 * piece.body.radius + range, |b, offset| {
            // The larger of two pieces finds the pair, so that one giant does not widen every search.
            let other = &pieces[b].body;
            let finds = if a == b {
                offset.x + offset.y * 1.7 > 1e-3 * range
            } else {
                (other.radius, b) < (piece.body.radius, a)
            };
            if finds && offset.length() < piece.body.radius + other.radius + range {
                near.push((b, offset));
            }
        });
        near.sort_by(|x, y| x.1.length_squared().total_cmp(&y.1.length_squared()));
        let link = |(b, offset): (usize, Vec2)| Link {
            a,
            b,
            offset,
            gap: piece.body.gap(&pieces[b].body, Pose::shifted(offset), range).width,
        };
        near.into_iter().take(MOST_LINKS).map(link).filter(|link| link.gap <= range).collect::<Vec<_>>()
    };
    let mut links: Vec<Link> = pieces.par_iter().enumerate().flat_map_iter(from).collect();
    links.sort_by(|x, y| x.gap.total_cmp(&y.gap));
    links
}

impl Link {
    /// Whether the link leaves the page and comes back on the far side.
    pub fn crosses_border(&self, pieces: &[Piece], period: Vec2) -> bool {
        (pieces[self.b].centre - pieces[self.a].centre - self.offset).length() > period.min_element() / 2.0
    }
}

/// The connected sets of `count` pieces. `slack` is less than the tile and more than rounding.
pub fn clusters<'a>(count: usize, links: impl IntoIterator<Item = &'a Link>, slack: f32) -> Vec<Cluster> {
    let mut neighbours = vec![Vec::new(); count];
    for link in links {
        neighbours[link.a].push((link.b, link.offset));
        neighbours[link.b].push((link.a, -link.offset));
    }
    let mut offsets: Vec<Option<Vec2>> = vec![None; count];
    let mut found = Vec::new();
    for first in 0..count {
        if offsets[first].is_some() {
            continue;
        }
        offsets[first] = Some(Vec2::ZERO);
        let (mut cluster, mut next) = (Cluster { members: vec![(first, Vec2::ZERO)], endless: false }, 0);
        while let Some(&(piece, at)) = cluster.members.get(next) {
            for &(other, step) in &neighbours[piece] {
                match offsets[other] {
                    Some(known) => cluster.endless |= known.distance(at + step) > slack,
                    None => {
                        offsets[other] = Some(at + step);
                        cluster.members.push((other, at + step));
                    }
                }
            }
            next += 1;
        }
        cluster.members.sort_by_key(|member| member.0);
        found.push(cluster);
    }
    found
}

impl Cluster {
    /// The size of the upright box round the cluster.
    pub fn extent(&self, pieces: &[Piece]) -> Vec2 {
        let corners = |&(index, at): &(usize, Vec2)| {
            <[Vec2; 2]>::from(pieces[index].bounds()).map(|corner| corner - pieces[index].centre + at)
        };
        let (low, high) = polygon::bounds(self.members.iter().flat_map(corners));
        high - low
    }

    /// One piece of all the members. `seam` is how far apart two halves of a cut mark may be.
    pub fn merge(&self, pieces: &[Piece], seam: f32) -> Piece {
        let first = &pieces[self.members[0].0];
        if self.members.len() == 1 {
            return first.clone();
        }
        let moved = |&(index, at): &(usize, Vec2)| {
            (pieces[index].centre - first.centre - at).length() > pieces[index].body.radius * 0.01 + seam
        };
        let was_cut = seam > 0.0 && self.members.iter().any(moved);
        let mut marks: Vec<Mark> = Vec::new();
        for &(index, at) in &self.members {
            for mark in pieces[index].marks.iter().map(|mark| mark.shifted(first.centre + at)) {
                let alike = |other: &&mut Mark| was_cut && other.colour == mark.colour && other.pen() == mark.pen();
                if !marks.iter_mut().rev().take(8).filter(alike).any(|other| mend(other, &mark, seam)) {
                    marks.push(mark);
                }
            }
        }
        Piece::new(marks)
    }
}

/// Makes one mark of two halves that a tile's border parted, so that no hairline shows between them.
fn mend(mark: &mut Mark, half: &Mark, seam: f32) -> bool {
    if mark.as_dot().is_some() || half.as_dot().is_some() {
        return false;
    }
    if let Style::Fill { .. } = mark.style {
        // Swelling and shrinking again closes the cut, and leaves the rest as it was.
        let tolerance = mark.size().max(half.size()) / 400.0;
        let whole =
            Region::union([mark.region(tolerance), half.region(tolerance)]).inset(-seam / 2.0).inset(seam / 2.0);
        *mark = if whole.is_empty() {
            return false;
        } else {
            Mark::fill(
                whole.rings().flat_map(|ring| curve::fit(&Polyline::ring(ring), tolerance)).collect(),
                mark.colour,
            )
        };
        return true;
    }
    for (head, tail) in [(false, false), (false, true), (true, false), (true, true)] {
        let turned = |path: &BezPath, reverse: bool| if reverse { path.reverse_subpaths() } else { path.clone() };
        let (mut first, second) = (turned(&mark.path, head), turned(&half.path, tail));
        let open = |path: &BezPath| path.elements().last() != Some(&PathEl::ClosePath);
        let (Some(end), Some(start)) = (first.segments().last(), second.segments().next()) else { continue };
        use kurbo::ParamCurve;
        let (out, on) = (end.eval(1.0) - end.eval(0.95), start.eval(0.05) - start.eval(0.0));
        if open(&first)
            && open(&second)
            && end.end().distance(start.start()) < f64::from(seam)
            && out.dot(on) > 0.9 * out.hypot() * on.hypot()
        {
            first.extend(second.iter().skip(1));
            mark.path = first;
            return true;
        }
    }
    false
}

pub fn ink_bounds(pieces: &[Piece]) -> (Vec2, Vec2) {
    polygon::bounds(pieces.iter().flat_map(|piece| <[Vec2; 2]>::from(piece.bounds())))
}

/// A stretch of line in an element, relative to its centre.
#[derive(Clone, Debug)]
pub struct Arm {
    pub points: Vec<Vec2>,
    pub width: f32,
    pub colour: Colour,
    /// Whether its first and last point were cut, and so want joining.
    pub ports: [bool; 2],
    /// Whether its first point is a junction.
    pub branches: bool,
    /// Arms that meet at an end that is no port have the same number for it.
    pub nodes: [usize; 2],
}

//! Shapes that lie over one another: leaves, scales, feathers, cobbles.
//!
//! A shape is an opaque fill with its outline and whatever is drawn on it. Shapes that overlap have no gaps to keep, so
//! they are grown by their centres alone, and then put in the order in which they were painted.

use glam::Vec2;

use super::paint_order::PaintOrder;
use crate::geom::mark::Mark;
use crate::geom::{polygon, stats};
use crate::pattern::piece::{self, Piece};

/// With fewer shapes there is no inside to learn from.
const FEWEST: usize = 6;
/// What is drawn on a shape is no more than this share of its size, if it is a fill itself.
const DETAIL: f32 = 0.6;
/// A detail is looked for on this many of the shapes painted last.
const RECENT: usize = 2000;

/// The shapes of a sample, in the order in which they were painted.
pub struct Shapes {
    pub pieces: Vec<Piece>,
    /// How many of them have a fill that hides what is under it.
    covering: usize,
}

struct Gathered {
    marks: Vec<Mark>,
    /// The rim of its fill; empty if it is a loose mark.
    rim: Vec<Vec2>,
    bounds: (Vec2, Vec2),
}

impl Shapes {
    pub fn of(marks: &[Mark]) -> Self {
        let mut shapes: Vec<Gathered> = Vec::new();
        for mark in marks {
            let (rim, bounds) = (rim_of(mark), mark.bounds());
            let last = shapes.last_mut().filter(|shape| shape.is_outlined_by(mark, &rim));
            if let Some(shape) = last {
                shape.marks.push(mark.clone());
                shape.rim = if shape.rim.is_empty() { rim } else { std::mem::take(&mut shape.rim) };
            } else if let Some(shape) =
                shapes.iter_mut().rev().take(RECENT).find(|shape| shape.bears(mark, bounds, &rim))
            {
                shape.marks.push(mark.clone());
            } else {
                shapes.push(Gathered { marks: vec![mark.clone()], rim, bounds });
            }
        }
        // A plain blot of ink hides nothing that shows, unless there are other inks.
        let is_one_ink = marks.iter().all(|mark| mark.colour == marks[0].colour);
        let covering = shapes.iter().filter(|shape| !shape.rim.is_empty() && !is_one_ink).count();
        Self { pieces: shapes.into_iter().map(|shape| Piece::new(shape.marks)).collect(), covering }
    }

    /// The order of painting, if most of the pieces are shapes that lie on others; or if the user `insists`.
    pub fn paint_order(&self, period: Option<Vec2>, insists: bool) -> Option<PaintOrder> {
        if self.pieces.len() < FEWEST || (5 * self.covering < 4 * self.pieces.len() && !insists) {
            return None;
        }
        let range = 0.01 * stats::mean(self.pieces.iter().map(|piece| piece.body.radius));
        let mut links = piece::links(&self.pieces, period, range);
        links.retain(|link| link.gap <= 0.0);
        // A flower of petals or a pair of berries is a motif. Overlapping shapes run together over the patch.
        let clusters = piece::clusters(self.pieces.len(), &links, f32::MAX);
        let largest = clusters.iter().map(|cluster| cluster.members.len()).max()?;
        (insists || (largest >= FEWEST && 3 * largest > self.pieces.len())).then(|| PaintOrder::learn(&links))
    }
}

/// The outline of an opaque fill or dot; nothing for any other mark.
fn rim_of(mark: &Mark) -> Vec<Vec2> {
    if !mark.covers() {
        return Vec::new();
    }
    let rings = mark.outlined(mark.size() / 100.0).lines(mark.size() / 100.0).into_iter().map(|line| line.points);
    stats::least(rings, |ring| -polygon::area(ring).abs()).unwrap_or_default()
}

impl Gathered {
    /// Whether `mark`, whose rim is `rim`, is the stroke of this shape's fill, or the fill of its stroke.
    fn is_outlined_by(&self, mark: &Mark, rim: &[Vec2]) -> bool {
        let [first] = &self.marks[..] else { return false };
        let ((low, high), slack) = (mark.bounds(), 0.02 * mark.size());
        let path_bounds = |mark: &Mark, (low, high): (Vec2, Vec2)| {
            if mark.as_dot().is_some() { [low, high] } else { [low + mark.girth(), high - mark.girth()] }
        };
        let mut corners = path_bounds(first, self.bounds).into_iter().zip(path_bounds(mark, (low, high)));
        self.rim.is_empty() != rim.is_empty() && corners.all(|(a, b)| a.distance(b) < slack)
    }

    /// Whether `mark`, which has these bounds and this `rim`, is drawn on this shape.
    fn bears(&self, mark: &Mark, (low, high): (Vec2, Vec2), rim: &[Vec2]) -> bool {
        let (middle, size) = (low.midpoint(high), self.bounds.0.distance(self.bounds.1));
        let is_small = low.distance(high) < size * if rim.is_empty() { 1.3 } else { DETAIL };
        if self.rim.is_empty() || !is_small || middle.clamp(self.bounds.0, self.bounds.1) != middle {
            return false;
        }
        let points: Vec<Vec2> =
            mark.lines(mark.size() / 50.0).iter().flat_map(|line| polygon::resample(&line.traced(), 10)).collect();
        let inside = points.iter().filter(|&&point| polygon::winding(&self.rim, point) != 0).count();
        // A leaf's stalk sticks out. Another small shape may happen to lie on it, but then it is outlined.
        if rim.is_empty() {
            10 * inside >= 6 * points.len()
        } else {
            inside == points.len() && mark.size() < DETAIL * size
        }
    }
}

//! Gathers the marks of a drawing into motifs of many parts, such as a berry with its leaves and seeds.

use glam::Vec2;

use crate::geom::mark::Mark;
use crate::geom::polygon;

/// As a share of the drawing's diagonal: no motif is larger.
const LARGEST: f32 = 0.36;
/// A detail is looked for on no more than this many of the motifs before it, which bounds the time.
const MOST_SEARCHED: usize = 2000;

struct Motif {
    marks: Vec<Mark>,
    bounds: (Vec2, Vec2),
}

/// `marks`, in their order, gathered into motifs.
///
/// People draw the parts of a thing one after another, so a shape belongs to the motif before it if their boxes meet. Details
/// may be added at the end, so one that lies wholly on a far larger fill belongs to that.
pub fn motifs(marks: &[Mark]) -> Vec<Vec<Mark>> {
    let (low, high) = polygon::bounds(marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds())));
    let (largest, mut motifs) = (LARGEST * low.distance(high), Vec::<Motif>::new());
    for mark in marks {
        let bounds = mark.bounds();
        let last = motifs.len().checked_sub(1).filter(|&last| motifs[last].goes_on_with(mark, bounds, largest));
        let mut earlier = (0..motifs.len()).rev().take(MOST_SEARCHED);
        match last.or_else(|| earlier.find(|&number| motifs[number].bears(bounds, largest))) {
            Some(number) => motifs[number].add(mark, bounds),
            None => motifs.push(Motif { marks: vec![mark.clone()], bounds }),
        }
    }
    motifs.into_iter().map(|motif| motif.marks).collect()
}

impl Motif {
    fn add(&mut self, mark: &Mark, (low, high): (Vec2, Vec2)) {
        self.marks.push(mark.clone());
        self.bounds = (self.bounds.0.min(low), self.bounds.1.max(high));
    }

    fn goes_on_with(&self, mark: &Mark, (low, high): (Vec2, Vec2), largest: f32) -> bool {
        let meets = low.cmple(self.bounds.1).all() && high.cmpge(self.bounds.0).all();
        let fits = self.bounds.0.min(low).distance(self.bounds.1.max(high)) < largest;
        // Strokes that cross are hatching.
        meets && fits && !(mark.is_line() && self.marks.iter().all(Mark::is_line))
    }

    /// Whether something within these bounds is a detail on one of its fills.
    fn bears(&self, (low, high): (Vec2, Vec2), largest: f32) -> bool {
        /// A detail is no more than this share as large as what it is on.
        const DETAIL: f32 = 0.4;
        let holds = |mark: &Mark| {
            let is_on = |point: Vec2| {
                mark.outlined(mark.size() / 50.0)
                    .lines(mark.size() / 50.0)
                    .iter()
                    .any(|ring| polygon::winding(&ring.points, point) != 0)
            };
            !mark.is_line() && low.distance(high) < DETAIL * mark.size() && is_on(low) && is_on(high)
        };
        let is_within = low.cmpge(self.bounds.0).all() && high.cmple(self.bounds.1).all();
        is_within && self.bounds.0.distance(self.bounds.1) < largest && self.marks.iter().any(holds)
    }
}

//! Ink that was draped on a whole surface, cut to what a section leaves of that.

use glam::Vec3;
use smallvec::SmallVec;

use super::ink::{Chunk, DecalView, Point};
use crate::geom::polygon;
use crate::geom::view::positive_span;
use crate::surface::{Cut, CuttingPlanes, Surface};

/// A corner of a polygon: its position and its spread.
type Corner = [Vec3; 2];

impl Chunk {
    /// What is left of it on `left`, which has been cut from the surface that it was draped on.
    pub fn sectioned(self, left: &Surface) -> Self {
        let Some(cut) = &left.cut else { return self };
        let painter = self.painter.clone().map(|painter| painter.through(cut.clone()));
        let mut kept = Self { layer: self.layer, painter, ..Default::default() };
        for view in self.decal_views() {
            kept.add_decal(&self, &view, (left, cut));
        }
        for (&line, range) in self.line_views() {
            for k in range.start..range.end - 1 {
                let ends = [k, k + 1].map(|k| (self.line_points[k], self.line_weights[k]));
                let spans = spans_left(&cut.planes, ends.map(|end| end.0.position));
                for &(from, to) in &spans {
                    if from > 0.0 {
                        kept.close_line(line);
                    }
                    kept.add_segment(ends, (from, to), (left, cut));
                }
                if spans.last().is_none_or(|span| span.1 < 1.0) {
                    kept.close_line(line);
                }
            }
            kept.close_line(line);
        }
        kept
    }

    fn add_decal(&mut self, whole: &Self, view: &DecalView, (left, cut): (&Surface, &Cut)) {
        for numbers in view.polygons() {
            let spread = |number: usize| whole.spreads.get(number).copied().unwrap_or_default();
            let corners = numbers.iter().map(|&k| [whole.points[k as usize].position, spread(k as usize)]);
            for piece in pieces_left(&cut.planes, corners.collect()) {
                let centre = piece.iter().map(|corner| corner[0]).sum::<Vec3>() / piece.len() as f32;
                let mut sources = numbers.iter().map(|&number| whole.points[number as usize].face);
                let Some(face) = sources.find_map(|source| cut.face_at(&left.faces, source, centre)) else { continue };
                self.corners.extend((self.points.len() as u32..).take(piece.len()));
                self.polygons.push(self.corners.len() as u32);
                self.points.extend(piece.iter().map(|corner| Point { position: corner[0], face }));
                self.spreads.extend(piece.iter().filter(|_| !whole.spreads.is_empty()).map(|corner| corner[1]));
            }
        }
        self.close_decal(*view.decal);
    }

    /// Carries the open line on over a `span` of the segment between these `ends`, each of which has a weight.
    fn add_segment(&mut self, [start, end]: [(Point, f32); 2], span: (f32, f32), (left, cut): (&Surface, &Cut)) {
        let [from, to] = [span.0, span.1].map(|share| start.0.position.lerp(end.0.position, share));
        let Some(face) = cut.face_at(&left.faces, start.0.face, from.midpoint(to)) else { return };
        // A segment lies in the face of the point that it starts from, so that point is written again.
        if self.line_points.len() > self.lines.last().map_or(0, |last| last.end as usize) {
            self.line_points.pop();
            self.line_weights.pop();
        }
        self.line_points.extend([from, to].map(|position| Point { position, face }));
        self.line_weights.extend([start.1, end.1]);
    }
}

/// The convex pieces that `planes` leave of a convex polygon.
fn pieces_left(planes: &CuttingPlanes, mut rest: Vec<Corner>) -> SmallVec<[Vec<Corner>; 3]> {
    let mix = |a: Corner, b: Corner, share: f32| [0, 1].map(|k| a[k].lerp(b[k], share));
    let mut pieces = SmallVec::new();
    for &plane in &planes.0 {
        let (mut within, mut beyond) = (Vec::new(), Vec::new());
        polygon::clip_convex(&rest, &mut within, |corner| -CuttingPlanes::height(plane, corner[0]), mix);
        polygon::clip_convex(&rest, &mut beyond, |corner| CuttingPlanes::height(plane, corner[0]), mix);
        pieces.extend((within.len() > 2).then_some(within));
        rest = beyond;
    }
    pieces
}

/// The shares of a segment that `planes` leave.
fn spans_left(planes: &CuttingPlanes, ends: [Vec3; 2]) -> SmallVec<[(f32, f32); 2]> {
    let heights =
        |end: Vec3| [0, 1, 2].map(|k| planes.0.get(k).map_or(1.0, |&plane| CuttingPlanes::height(plane, end)));
    let (from, to) = positive_span(heights(ends[0]), heights(ends[1])).unwrap_or((1.0, 1.0));
    [(0.0, from), (to, 1.0)].into_iter().filter(|span| span.0 < span.1).collect()
}

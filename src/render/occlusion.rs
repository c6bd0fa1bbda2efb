//! Exact visibility: which parts of a line or a polygon a model hides from a view, and what is seen at a pixel.

use std::cell::OnceCell;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use glam::{Vec2, Vec3, Vec4};
use rayon::iter::Either;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::occluder_grid::{CRUMB, Occluder, OccluderGrid};
use crate::geom::boolean::Region;
use crate::geom::polygon;
use crate::geom::view::{View, positive_span};
use crate::surface::Surface;

/// What a model hides in a view.
pub struct Occlusion<'a> {
    surface: &'a Surface,
    view: View,
    grid: Arc<OccluderGrid>,
}

/// Where the first to need the index of a model in a view leaves it for the others.
pub type SharedIndex = Arc<OnceLock<Arc<OccluderGrid>>>;

/// A model in a view, whose [`Occlusion`] are found only if they are asked for.
pub struct Seen<'a> {
    pub surface: &'a Surface,
    pub view: View,
    index: SharedIndex,
    occlusion: OnceCell<Occlusion<'a>>,
}

impl<'a> Seen<'a> {
    pub fn new(surface: &'a Surface, view: View) -> Self {
        Self::sharing(surface, view, SharedIndex::default())
    }

    pub fn sharing(surface: &'a Surface, view: View, index: SharedIndex) -> Self {
        Self { surface, view, index, occlusion: OnceCell::new() }
    }
}

impl<'a> Deref for Seen<'a> {
    type Target = Occlusion<'a>;

    fn deref(&self) -> &Occlusion<'a> {
        self.occlusion.get_or_init(|| {
            // Built outside the lock: a thread that waits for parallel work may take up a job that asks for it.
            let grid =
                self.index.get().cloned().unwrap_or_else(|| Arc::new(OccluderGrid::of(self.surface, &self.view)));
            Occlusion { surface: self.surface, view: self.view, grid: self.index.get_or_init(|| grid).clone() }
        })
    }
}

impl<'a> Occlusion<'a> {
    pub fn view(&self) -> &View {
        &self.view
    }

    /// Whether ink on `face` could be seen at all.
    pub fn shows(&self, face: u32) -> bool {
        self.grid.is_shown[face as usize]
    }

    pub fn surface(&self) -> &'a Surface {
        self.surface
    }

    /// What is on `face` is hidden only by what is this much nearer. The rest is rounding.
    pub fn bias(&self, face: u32) -> f32 {
        /// On its object's diagonal of 2; and the least on the whole surface's.
        const BIAS: [f32; 2] = [2e-5, 5e-7];
        (BIAS[0] * self.surface.size_at(face)).max(BIAS[1])
    }

    /// See [`OccluderGrid::front`].
    pub fn front(&self, pixel: Vec2) -> Option<&Occluder> {
        self.grid.front(pixel)
    }

    /// The part of a segment that is in the picture, projected; and the shares of the segment at which that starts and ends.
    pub fn in_picture(&self, from: Vec3, to: Vec3) -> Option<([Vec3; 2], [f32; 2])> {
        let (first, last) = self.view.clipped_span(from, to)?;
        let [a, b] = [first, last].map(|share| self.view.project(from.lerp(to, share)));
        let margins = |point: Vec3| [point.x, point.y, self.view.size.x - point.x, self.view.size.y - point.y];
        let shares: [f32; 2] = positive_span(margins(a), margins(b))?.into();
        Some((shares.map(|share| a.lerp(b, share)), shares.map(|share| first + share * (last - first))))
    }

    /// The spans of a projected segment on the `own` faces, as shares of it, that are not hidden.
    pub fn visible_spans(&self, [a, b]: [Vec3; 2], own: &[u32], bias: f32) -> SmallVec<[(f32, f32); 2]> {
        let (low, high) = (a.min(b).truncate(), a.max(b).truncate());
        let others = self
            .grid
            .before(&[a, b], bias)
            .map(|(_, occluder)| occluder)
            .filter(|occluder| occluder.meets_box(low, high) && !own.contains(&occluder.face));
        spans_clear_of(others, [a, b], bias)
    }

    /// The triangles that may hide part of a projected convex polygon on face `own`, each once.
    fn over<'s>(&'s self, corners: &[Vec3], own: u32, bias: f32) -> SmallVec<[(u32, &'s Occluder); 8]> {
        let (low, high) = polygon::bounds(corners.iter().map(|corner| corner.truncate()));
        let may_hide = |occluder: &Occluder| {
            let deepest =
                corners.iter().map(|&corner| Vec4::from(occluder.depths(corner, bias))).fold(Vec4::MIN, Vec4::max);
            deepest.cmpgt(Vec4::ZERO).all()
        };
        let mut occluders: SmallVec<[(u32, &Occluder); 8]> = self
            .grid
            .before(corners, bias)
            .filter(|(_, occluder)| occluder.meets_box(low, high) && occluder.face != own && may_hide(occluder))
            .collect();
        occluders.sort_unstable_by_key(|&(number, _)| number);
        occluders.dedup_by_key(|&mut (number, _)| number);
        occluders
    }

    /// Calls `visit` with the ends of what shows of the edges of such a polygon, and says whether all of them do.
    pub fn edges_in_sight(&self, corners: &[Vec3], own: u32, bias: f32, mut visit: impl FnMut(Vec2)) -> bool {
        let (occluders, mut is_whole) = (self.over(corners, own, bias), true);
        if occluders.is_empty() {
            corners.iter().for_each(|corner| visit(corner.truncate()));
            return true;
        }
        for (a, b) in polygon::edges(corners) {
            let spans = spans_clear_of(occluders.iter().map(|&(_, occluder)| occluder), [a, b], bias);
            is_whole &= spans[..] == [(0.0, 1.0)];
            let ends = spans.into_iter().flat_map(|(from, to)| [from, to]).filter(|&share| share < 1.0);
            ends.for_each(|share| visit(a.lerp(b, share).truncate()));
        }
        is_whole
    }

    /// How many of the first segments of a line can be taken as one, as those across long thin triangles can.
    fn straight_run(&self, points: &[Vec3], faces: &[u32]) -> usize {
        /// In pixels: the longest run, and how far it may stray from the line.
        const LONGEST: f32 = 4.0;
        const STRAY: f32 = 0.01;
        const MOST_SEGMENTS: usize = 48;
        let pixel = self.view.pixel * self.view.remoteness(points[0]);
        let is_near = |&k: &usize| self.shows(faces[k - 1]) && points[k].distance(points[0]) < LONGEST * pixel;
        let longest = (1..points.len()).take(MOST_SEGMENTS).take_while(is_near).count();
        let is_straight = |&count: &usize| {
            let along = (points[count] - points[0]).normalize_or_zero();
            points[1..count]
                .iter()
                .all(|point| (point - points[0]).reject_from_normalized(along).length() < STRAY * pixel)
        };
        let halves = std::iter::successors(Some(longest), |count| Some(count / 2));
        halves.take_while(|&count| count > 1).find(is_straight).unwrap_or(1)
    }

    /// The visible stretches of a line, chained. Each point has the face of the segment that it starts; each point of the
    /// result has its fractional place along the line.
    pub fn visible_lines(&self, line: impl IntoIterator<Item = (Vec3, u32)>, bias: f32) -> Vec<Vec<(Vec2, f32)>> {
        let (points, faces): (Vec<Vec3>, Vec<u32>) = line.into_iter().unzip();
        let (mut stretches, mut next) = (Vec::<Vec<(Vec2, f32)>>::new(), 0);
        while next + 1 < points.len() {
            let run = next..next + self.straight_run(&points[next..], &faces[next..]);
            next = run.end;
            let seen = self.shows(faces[run.start]).then(|| self.in_picture(points[run.start], points[run.end]));
            let Some(([a, b], [first, last])) = seen.flatten() else { continue };
            for (start, end) in self.visible_spans([a, b], &faces[run.clone()], bias) {
                let [from, to] = [start, end].map(|t| {
                    (a.lerp(b, t).truncate(), run.start as f32 + (first + t * (last - first)) * run.len() as f32)
                });
                match stretches
                    .last_mut()
                    .filter(|stretch| stretch[stretch.len() - 1].0.distance(from.0) <= 4.0 * CRUMB)
                {
                    Some(stretch) => stretch.push(to),
                    None => stretches.push(vec![from, to]),
                }
            }
        }
        stretches
    }

    /// The convex pieces of a projected convex polygon on face `own` that are hidden. They may overlap.
    pub fn hidden_parts(&self, corners: &[Vec3], own: u32, bias: f32) -> Vec<Vec<Vec2>> {
        let over = self.over(corners, own, bias).into_iter();
        over.filter_map(|(_, occluder)| hidden_part(occluder, corners, bias)).collect()
    }

    /// The whole area that the model covers, in the picture and near it.
    pub fn silhouette(&self) -> Region {
        self.silhouette_of(|_| true)
    }

    /// The same of the faces that `is_own` picks, whether they are hidden or not.
    pub fn silhouette_of(&self, is_own: impl Fn(u32) -> bool) -> Region {
        Region::of_triangles(self.grid.all.iter().filter(|own| is_own(own.face)).map(|own| own.corners))
    }

    /// The area in which those faces are seen.
    pub fn visible_region(&self, is_own: impl Fn(u32) -> bool + Sync) -> Region {
        let sort = |own: &Occluder| {
            let (corners, bias) =
                (own.corners.map(|corner| corner.extend(own.nearness_at(corner))), self.bias(own.face));
            let others = self.over(&corners, own.face, bias).into_iter().filter(|(_, other)| !is_own(other.face));
            let hidden: Vec<Vec<Vec2>> = others.filter_map(|(_, other)| hidden_part(other, &corners, bias)).collect();
            if hidden.is_empty() {
                return Either::Left(own.corners);
            }
            Either::Right(Region::new([own.corners.to_vec()], false).without(&Region::new(hidden, false)))
        };
        let (whole, cut): (Vec<_>, Vec<_>) =
            self.grid.all.par_iter().filter(|own| is_own(own.face)).partition_map(sort);
        // Pieces from neighbouring triangles meet only to rounding, which leaves slivers of ink and of paper.
        let all = Region::union(cut.into_iter().chain([Region::of_triangles(whole)]));
        Region::new(all.rings().filter(|ring| polygon::area(ring).abs() > CRUMB * polygon::length(ring)), false)
    }
}

/// The piece of a projected convex polygon that `occluder` hides, if that is more than a crumb.
fn hidden_part(occluder: &Occluder, corners: &[Vec3], bias: f32) -> Option<Vec<Vec2>> {
    let (mut piece, mut spare) = (corners.to_vec(), Vec::new());
    for k in 0..4 {
        polygon::clip_convex(&piece, &mut spare, |corner| occluder.depths(corner, bias)[k], Vec3::lerp);
        std::mem::swap(&mut piece, &mut spare);
    }
    let piece: Vec<Vec2> = piece.into_iter().map(Vec3::truncate).collect();
    (polygon::area(&piece).abs() > CRUMB * CRUMB).then_some(piece)
}

/// The spans of a projected segment, as shares of it, that none of `occluders` hides.
#[inline]
fn spans_clear_of<'a>(
    occluders: impl Iterator<Item = &'a Occluder>,
    [a, b]: [Vec3; 2],
    bias: f32,
) -> SmallVec<[(f32, f32); 2]> {
    let crumb = || CRUMB / a.truncate().distance(b.truncate()).max(1e-9);
    let hidden = occluders.filter_map(|occluder| positive_span(occluder.depths(a, bias), occluder.depths(b, bias)));
    let mut hidden: SmallVec<[(f32, f32); 8]> =
        hidden.filter(|(from, to)| to - from > (0.01 * crumb()).min(0.5)).collect();
    if hidden.is_empty() {
        return smallvec::smallvec![(0.0, 1.0)];
    }
    hidden.sort_by(|x, y| x.0.total_cmp(&y.0));
    let (mut spans, mut start) = (SmallVec::new(), 0.0_f32);
    for (from, to) in hidden.into_iter().chain([(1.0, 1.0)]) {
        if from - start > crumb() {
            spans.push((start, from));
        }
        start = start.max(to);
    }
    spans
}

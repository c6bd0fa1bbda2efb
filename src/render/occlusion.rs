//! Exact visibility: which parts of a line or a polygon a model hides from a view, and what is seen at a pixel.

use std::cell::OnceCell;
use std::ops::Deref;

use glam::{IVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::geom::boolean::Region;
use crate::geom::polygon;
use crate::geom::view::{View, positive_span};
use crate::surface::Surface;

/// A face as seen, or one of the triangles that is left of it near the picture.
#[derive(Clone, Copy)]
pub struct Screen {
    pub face: u32,
    /// With positive area.
    corners: [Vec2; 3],
    /// Its nearness at the first corner, the gradient of that, and its greatest value.
    nearness: f32,
    slope: Vec2,
    nearest: f32,
}

/// A model's triangles, indexed by where they are in the picture.
pub struct Occluders<'a> {
    surface: &'a Surface,
    view: View,
    screens: Vec<Screen>,
    /// For each face, whether any screen is of it.
    is_shown: Vec<bool>,
    cell: f32,
    cells: IVec2,
    /// For each cell, where its screens start in `listed`; nearest first.
    starts: Vec<u32>,
    listed: Vec<u32>,
}

/// A model in a view, whose [`Occluders`] are found only if they are asked for.
pub struct Seen<'a> {
    pub surface: &'a Surface,
    pub view: View,
    occluders: OnceCell<Occluders<'a>>,
}

impl<'a> Seen<'a> {
    pub fn new(surface: &'a Surface, view: View) -> Self {
        Self { surface, view, occluders: OnceCell::new() }
    }
}

impl<'a> Deref for Seen<'a> {
    type Target = Occluders<'a>;

    fn deref(&self) -> &Occluders<'a> {
        self.occluders.get_or_init(|| Occluders::new(self.surface, &self.view))
    }
}

/// Gaps and scraps shorter than this many pixels are rounding, at the edge between two triangles.
const CRUMB: f32 = 0.05;

impl Screen {
    /// The nearness of its plane at `pixel`.
    #[inline]
    pub fn nearness_at(&self, pixel: Vec2) -> f32 {
        self.nearness + self.slope.dot(pixel - self.corners[0])
    }

    #[inline]
    fn meets_box(&self, low: Vec2, high: Vec2) -> bool {
        let [a, b, c] = self.corners;
        (a.min(b).min(c).cmple(high) & a.max(b).max(c).cmpge(low)).all()
    }

    /// Four measures that are all positive where the triangle hides `point`.
    #[inline]
    fn depths(&self, point: Vec3, bias: f32) -> [f32; 4] {
        let ([a, b, c], at) = (self.corners, point.truncate());
        [
            (b - a).perp_dot(at - a),
            (c - b).perp_dot(at - b),
            (a - c).perp_dot(at - c),
            self.nearness_at(at) - point.z - bias,
        ]
    }
}

/// What `view` sees of `face`.
fn screens_of(surface: &Surface, face: usize, view: &View) -> impl Iterator<Item = Screen> {
    view.clipped_triangles(surface.faces[face].corners).filter_map(move |corners| {
        let [a, b, c] = corners.map(|corner| view.project(corner));
        let normal = (b - a).cross(c - a);
        // The picture's y points down, so a face towards the eye has negative area.
        let hides = normal.z < -1e-9 || (normal.z > 1e-9 && surface.shows_back(face, view));
        hides.then(|| Screen {
            face: face as u32,
            corners: if normal.z > 0.0 { [a, b, c] } else { [a, c, b] }.map(Vec3::truncate),
            nearness: a.z,
            slope: -normal.truncate() / normal.z,
            nearest: a.z.max(b.z).max(c.z),
        })
    })
}

impl<'a> Occluders<'a> {
    pub fn new(surface: &'a Surface, view: &View) -> Self {
        let faces = (0..surface.faces.len()).into_par_iter();
        let screens: Vec<Screen> = faces.flat_map_iter(|face| screens_of(surface, face, view)).collect();
        let mut is_shown = vec![false; surface.faces.len()];
        screens.iter().for_each(|screen| is_shown[screen.face as usize] = true);
        let cell = view.size.max_element() / (surface.faces.len() as f32).sqrt().clamp(32.0, 1024.0);
        let cells = (view.size / cell).ceil().as_ivec2();
        let mut found =
            Self { surface, view: *view, screens, is_shown, cell, cells, starts: Vec::new(), listed: Vec::new() };

        let entries = |&(_, number): &(f32, u32)| {
            let corners = found.screens[number as usize].corners;
            let under = found.cells_under(polygon::bounds(corners));
            // A long thin triangle misses most of the cells in its box.
            let touched =
                under.filter(move |&place| touches(corners, (place.as_vec2() + 0.5) * cell, cell / 2.0 + CRUMB));
            touched.map(move |place| ((place.y * cells.x + place.x) as usize, number))
        };
        // Screens are dealt out to their cells nearest first, so no cell needs sorting.
        let mut order: Vec<(f32, u32)> = found.screens.iter().map(|screen| -screen.nearest).zip(0..).collect();
        order.par_sort_by(|a, b| a.0.total_cmp(&b.0));
        let entries: Vec<(usize, u32)> = order.par_iter().flat_map_iter(entries).collect();
        found.starts = vec![0; cells.element_product() as usize + 1];
        entries.iter().for_each(|&(cell, _)| found.starts[cell] += 1);
        (1..found.starts.len()).for_each(|cell| found.starts[cell] += found.starts[cell - 1]);
        found.listed = vec![0; entries.len()];
        for (cell, number) in entries.into_iter().rev() {
            found.starts[cell] -= 1;
            found.listed[found.starts[cell] as usize] = number;
        }
        found
    }

    pub fn view(&self) -> &View {
        &self.view
    }

    /// Whether ink on `face` could be seen at all.
    pub fn shows(&self, face: u32) -> bool {
        self.is_shown[face as usize]
    }

    pub fn surface(&self) -> &'a Surface {
        self.surface
    }

    fn cells_under(&self, (low, high): (Vec2, Vec2)) -> impl Iterator<Item = IVec2> + use<> {
        let (first, last) =
            ((low / self.cell).as_ivec2().max(IVec2::ZERO), (high / self.cell).as_ivec2().min(self.cells - 1));
        crate::geom::raster::cells(last - first + 1).map(move |cell| cell + first)
    }

    /// Nearest first, each with its number.
    fn screens_in(&self, cell: IVec2) -> impl Iterator<Item = (u32, &Screen)> {
        let slot = (cell.y * self.cells.x + cell.x) as usize;
        let listed = &self.listed[self.starts[slot] as usize..self.starts[slot + 1] as usize];
        listed.iter().map(|&number| (number, &self.screens[number as usize]))
    }

    /// What is seen at `pixel`; just outside the picture, what its edge would go on to.
    pub fn front(&self, pixel: Vec2) -> Option<&Screen> {
        let pixel = pixel.clamp(Vec2::ZERO, self.view.size);
        let (mut front, mut nearest) = (None, f32::MIN);
        for (_, screen) in self.screens_in((pixel / self.cell).as_ivec2().min(self.cells - 1)) {
            if screen.nearest < nearest {
                break;
            }
            let [first, second, third, nearness] = screen.depths(pixel.extend(0.0), 0.0);
            // Rounding must not let a point slip between two triangles.
            let slack = -1e-5 * (first + second + third);
            if first.min(second).min(third) >= slack && nearness > nearest {
                (front, nearest) = (Some(screen), nearness);
            }
        }
        front
    }

    /// The triangles that may hide any of `points`. One may come more than once.
    fn before<'s>(&'s self, points: &[Vec3], bias: f32) -> impl Iterator<Item = (u32, &'s Screen)> + use<'s, 'a> {
        let farthest = points.iter().map(|point| point.z).fold(f32::MAX, f32::min) + bias;
        let cells = self.cells_under(polygon::bounds(points.iter().map(|point| point.truncate())));
        cells.flat_map(move |cell| self.screens_in(cell).take_while(move |(_, screen)| screen.nearest > farthest))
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
            .before(&[a, b], bias)
            .map(|(_, screen)| screen)
            .filter(|screen| screen.meets_box(low, high) && !own.contains(&screen.face));
        spans_clear_of(others, [a, b], bias)
    }

    /// The triangles that may hide part of a projected convex polygon on face `own`, each once.
    fn over<'s>(&'s self, corners: &[Vec3], own: u32, bias: f32) -> SmallVec<[(u32, &'s Screen); 8]> {
        let (low, high) = polygon::bounds(corners.iter().map(|corner| corner.truncate()));
        let may_hide = |screen: &Screen| {
            let deepest =
                corners.iter().map(|&corner| Vec4::from(screen.depths(corner, bias))).fold(Vec4::MIN, Vec4::max);
            deepest.cmpgt(Vec4::ZERO).all()
        };
        let mut screens: SmallVec<[(u32, &Screen); 8]> = self
            .before(corners, bias)
            .filter(|(_, screen)| screen.meets_box(low, high) && screen.face != own && may_hide(screen))
            .collect();
        screens.sort_unstable_by_key(|&(number, _)| number);
        screens.dedup_by_key(|&mut (number, _)| number);
        screens
    }

    /// Calls `visit` with the ends of what shows of the edges of such a polygon, and says whether all of them do.
    pub fn edges_in_sight(&self, corners: &[Vec3], own: u32, bias: f32, mut visit: impl FnMut(Vec2)) -> bool {
        let (screens, mut is_whole) = (self.over(corners, own, bias), true);
        if screens.is_empty() {
            corners.iter().for_each(|corner| visit(corner.truncate()));
            return true;
        }
        for (a, b) in polygon::edges(corners) {
            let spans = spans_clear_of(screens.iter().map(|&(_, screen)| screen), [a, b], bias);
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
        let hidden = |(_, screen): (u32, &Screen)| {
            let (mut piece, mut spare) = (corners.to_vec(), Vec::new());
            for k in 0..4 {
                polygon::clip_convex(&piece, &mut spare, |corner| screen.depths(corner, bias)[k], Vec3::lerp);
                std::mem::swap(&mut piece, &mut spare);
            }
            let piece: Vec<Vec2> = piece.into_iter().map(Vec3::truncate).collect();
            (polygon::area(&piece).abs() > CRUMB * CRUMB).then_some(piece)
        };
        self.over(corners, own, bias).into_iter().filter_map(hidden).collect()
    }

    /// The whole area that the model covers, in the picture and near it.
    pub fn silhouette(&self) -> Region {
        Region::of_triangles(self.screens.iter().map(|screen| screen.corners))
    }
}

/// The spans of a projected segment, as shares of it, that none of `screens` hides.
#[inline]
fn spans_clear_of<'a>(
    screens: impl Iterator<Item = &'a Screen>,
    [a, b]: [Vec3; 2],
    bias: f32,
) -> SmallVec<[(f32, f32); 2]> {
    let crumb = || CRUMB / a.truncate().distance(b.truncate()).max(1e-9);
    let hidden = screens.filter_map(|screen| positive_span(screen.depths(a, bias), screen.depths(b, bias)));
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

/// Whether a triangle of positive area reaches the square about `centre`, given that its box does.
fn touches(corners: [Vec2; 3], centre: Vec2, half_side: f32) -> bool {
    polygon::edges(&corners)
        .all(|(from, to)| (to - from).perp_dot(centre - from) + (to - from).abs().element_sum() * half_side >= 0.0)
}

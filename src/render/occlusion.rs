//! Exact visibility: which parts of a line or a polygon a model hides from a view.

use glam::{IVec2, Vec2, Vec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::geom::polygon;
use crate::geom::view::View;
use crate::surface::Surface;

/// A triangle as seen.
#[derive(Clone, Copy)]
struct Screen {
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
    screens: Vec<Option<Screen>>,
    cell: f32,
    cells: IVec2,
    /// For each cell, where its faces start in `faces`; nearest first.
    starts: Vec<u32>,
    faces: Vec<u32>,
}

/// Gaps and scraps shorter than this many pixels are rounding, at the edge between two triangles.
const CRUMB: f32 = 0.05;

impl Screen {
    /// Four measures that are all positive where the triangle hides `point`.
    #[inline]
    fn depths(&self, point: Vec3, bias: f32) -> [f32; 4] {
        let ([a, b, c], at) = (self.corners, point.truncate());
        [
            (b - a).perp_dot(at - a),
            (c - b).perp_dot(at - b),
            (a - c).perp_dot(at - c),
            self.nearness + self.slope.dot(at - a) - point.z - bias,
        ]
    }
}

impl<'a> Occluders<'a> {
    pub fn new(surface: &'a Surface, view: &View) -> Self {
        let screen = |face: &crate::surface::Face| {
            let [a, b, c] = face.corners.map(|corner| view.project(corner));
            let normal = (b - a).cross(c - a);
            // The picture's y points down, so a face towards the eye has negative area. A closed part's back is behind its front.
            let hides = normal.z < -1e-9 || (normal.z > 1e-9 && !surface.closed[face.part as usize]);
            let corners = if normal.z > 0.0 { [a, b, c] } else { [a, c, b] }.map(Vec3::truncate);
            hides.then(|| Screen {
                corners,
                nearness: a.z,
                slope: -normal.truncate() / normal.z,
                nearest: a.z.max(b.z).max(c.z),
            })
        };
        let screens: Vec<Option<Screen>> = surface.faces.par_iter().map(screen).collect();
        let cell = view.size.max_element() / (surface.faces.len() as f32).sqrt().clamp(32.0, 1024.0);
        let mut found = Self {
            surface,
            view: *view,
            screens,
            cell,
            cells: (view.size / cell).ceil().as_ivec2(),
            starts: Vec::new(),
            faces: Vec::new(),
        };
        let entries = |(face, screen): (usize, &Option<Screen>)| {
            let cells = screen.map(|screen| {
                found
                    .cells_under(polygon::bounds(screen.corners))
                    .map(move |cell| (cell as u32, -screen.nearest, face as u32))
            });
            cells.into_iter().flatten()
        };
        let mut entries: Vec<(u32, f32, u32)> = found.screens.par_iter().enumerate().flat_map_iter(entries).collect();
        entries.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        found.starts = (0..=found.cells.element_product() as u32)
            .into_par_iter()
            .map(|cell| entries.partition_point(|entry| entry.0 < cell) as u32)
            .collect();
        found.faces = entries.into_iter().map(|entry| entry.2).collect();
        found
    }

    pub fn view(&self) -> &View {
        &self.view
    }

    /// Whether ink on `face` could be seen at all.
    pub fn shows(&self, face: u32) -> bool {
        self.screens[face as usize].is_some()
    }

    pub fn surface(&self) -> &'a Surface {
        self.surface
    }

    fn cells_under(&self, (low, high): (Vec2, Vec2)) -> impl Iterator<Item = usize> + use<> {
        let (first, last) =
            ((low / self.cell).as_ivec2().max(IVec2::ZERO), (high / self.cell).as_ivec2().min(self.cells - 1));
        let columns = self.cells.x;
        crate::geom::raster::cells(last - first + 1)
            .map(move |cell| ((cell.y + first.y) * columns + cell.x + first.x) as usize)
    }

    /// The triangles, other than `own`, that may hide any of `points`. One may come more than once.
    fn before<'s>(
        &'s self,
        points: &[Vec3],
        own: u32,
        bias: f32,
    ) -> impl Iterator<Item = (u32, &'s Screen)> + use<'s, 'a> {
        let farthest = points.iter().map(|point| point.z).fold(f32::MAX, f32::min) + bias;
        self.cells_under(polygon::bounds(points.iter().map(|point| point.truncate()))).flat_map(move |cell| {
            let faces = self.faces[self.starts[cell] as usize..self.starts[cell + 1] as usize].iter();
            let screens = faces.filter_map(|&face| Some((face, self.screens[face as usize].as_ref()?)));
            screens.take_while(move |(_, screen)| screen.nearest > farthest).filter(move |&(face, _)| face != own)
        })
    }

    /// The spans of a segment on face `own`, as shares of it, that are in the picture and not hidden.
    fn visible_spans(&self, a: Vec3, b: Vec3, own: u32, bias: f32) -> SmallVec<[(f32, f32); 2]> {
        let inside = |from: [f32; 4], to: [f32; 4]| {
            from.into_iter()
                .zip(to)
                .try_fold((0.0_f32, 1.0_f32), |(start, end), (from, to)| match (from >= 0.0, to >= 0.0) {
                    (false, false) => None,
                    (true, true) => Some((start, end)),
                    (true, false) => Some((start, end.min(from / (from - to)))),
                    (false, true) => Some((start.max(from / (from - to)), end)),
                })
                .filter(|(start, end)| start < end)
        };
        let margins = |point: Vec3| [point.x, point.y, self.view.size.x - point.x, self.view.size.y - point.y];
        let mut spans = SmallVec::new();
        let Some((mut start, end)) = inside(margins(a), margins(b)) else { return spans };
        let crumb = CRUMB / a.truncate().distance(b.truncate()).max(1e-9);
        let hidden = self
            .before(&[a, b], own, bias)
            .filter_map(|(_, screen)| inside(screen.depths(a, bias), screen.depths(b, bias)));
        let mut hidden: SmallVec<[(f32, f32); 8]> =
            hidden.filter(|(from, to)| to - from > (0.01 * crumb).min(0.5)).collect();
        if hidden.is_empty() {
            spans.push((start, end));
            return spans;
        }
        hidden.sort_by(|x, y| x.0.total_cmp(&y.0));
        for (from, to) in hidden.into_iter().chain([(end, end)]) {
            if from.min(end) - start > crumb {
                spans.push((start, from.min(end)));
            }
            start = start.max(to);
        }
        spans
    }

    /// The visible stretches of a line, chained. Each point has the face of the segment that it starts, if that
    /// face must be in view; each point of the result has its fractional place along the line.
    pub fn visible_lines(
        &self,
        line: impl IntoIterator<Item = (Vec3, Option<u32>)>,
        bias: f32,
    ) -> Vec<Vec<(Vec2, f32)>> {
        let (mut stretches, mut previous): (Vec<Vec<(Vec2, f32)>>, _) = (Vec::new(), None);
        for (number, (position, face)) in line.into_iter().enumerate() {
            let b = self.view.project(position);
            let Some((a, face)) = previous
                .replace((b, face))
                .filter(|(_, face): &(Vec3, Option<u32>)| face.is_none_or(|face| self.shows(face)))
            else {
                continue;
            };
            for (start, end) in self.visible_spans(a, b, face.unwrap_or(u32::MAX), bias) {
                let [from, to] = [start, end].map(|t| (a.lerp(b, t).truncate(), number as f32 - 1.0 + t));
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
        let mut screens: SmallVec<[(u32, &Screen); 8]> = self
            .before(corners, own, bias)
            .filter(|(_, screen)| (0..4).all(|k| corners.iter().any(|&corner| screen.depths(corner, bias)[k] > 0.0)))
            .collect();
        screens.sort_unstable_by_key(|&(face, _)| face);
        screens.dedup_by_key(|&mut (face, _)| face);
        let hidden = |(_, screen): (u32, &Screen)| {
            let (mut piece, mut spare) = (corners.to_vec(), Vec::new());
            for k in 0..4 {
                polygon::clip_convex(&piece, &mut spare, |corner| screen.depths(corner, bias)[k], Vec3::lerp);
                std::mem::swap(&mut piece, &mut spare);
            }
            let piece: Vec<Vec2> = piece.into_iter().map(Vec3::truncate).collect();
            (polygon::area(&piece).abs() > CRUMB * CRUMB).then_some(piece)
        };
        screens.into_iter().filter_map(hidden).collect()
    }
}

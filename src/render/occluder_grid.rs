//! A model's triangles as a view sees them, indexed by where they are in the picture.

use glam::{IVec2, Vec2, Vec3};
use rayon::prelude::*;

use crate::geom::polygon;
use crate::geom::view::View;
use crate::surface::Surface;

/// Gaps and scraps shorter than this many pixels are rounding, at the edge between two triangles.
pub const CRUMB: f32 = 0.05;

/// Occluders that one thread deals out together.
const AT_A_TIME: usize = 1024;

/// A face as seen, or one of the triangles that is left of it near the picture.
#[derive(Clone, Copy)]
pub struct Occluder {
    pub face: u32,
    /// With positive area.
    pub corners: [Vec2; 3],
    /// Its nearness at the first corner, the gradient of that, and its greatest value.
    nearness: f32,
    slope: Vec2,
    nearest: f32,
}

/// Those that could hide something, in a grid over the picture.
pub struct OccluderGrid {
    pub all: Vec<Occluder>,
    /// For each face, whether any occluder is of it.
    pub is_shown: Vec<bool>,
    /// The picture's.
    size: Vec2,
    cell: f32,
    cells: IVec2,
    /// For each cell, where its occluders start in `listed`; nearest first.
    starts: Vec<u32>,
    listed: Vec<u32>,
}

impl Occluder {
    /// The nearness of its plane at `pixel`.
    #[inline]
    pub fn nearness_at(&self, pixel: Vec2) -> f32 {
        self.nearness + self.slope.dot(pixel - self.corners[0])
    }

    #[inline]
    pub fn meets_box(&self, low: Vec2, high: Vec2) -> bool {
        let [a, b, c] = self.corners;
        (a.min(b).min(c).cmple(high) & a.max(b).max(c).cmpge(low)).all()
    }

    /// Four measures that are all positive where the triangle hides `point`.
    #[inline]
    pub fn depths(&self, point: Vec3, bias: f32) -> [f32; 4] {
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
fn occluders_of(surface: &Surface, face: usize, view: &View) -> impl Iterator<Item = Occluder> {
    view.clipped_triangles(surface.faces[face].corners).filter_map(move |corners| {
        let [a, b, c] = corners.map(|corner| view.project(corner));
        let normal = (b - a).cross(c - a);
        // The picture's y points down, so a face towards the eye has negative area.
        let hides = normal.z < -1e-9 || (normal.z > 1e-9 && surface.shows_back(face, view));
        hides.then(|| Occluder {
            face: face as u32,
            corners: if normal.z > 0.0 { [a, b, c] } else { [a, c, b] }.map(Vec3::truncate),
            nearness: a.z,
            slope: -normal.truncate() / normal.z,
            nearest: a.z.max(b.z).max(c.z),
        })
    })
}

impl OccluderGrid {
    pub fn of(surface: &Surface, view: &View) -> Self {
        let faces = (0..surface.faces.len()).into_par_iter();
        let all: Vec<Occluder> = faces.flat_map_iter(|face| occluders_of(surface, face, view)).collect();
        let mut is_shown = vec![false; surface.faces.len()];
        all.iter().for_each(|occluder| is_shown[occluder.face as usize] = true);
        let cell = view.size.max_element() / (surface.faces.len() as f32).sqrt().clamp(32.0, 1024.0);
        let cells = (view.size / cell).ceil().as_ivec2();

        // Occluders are dealt out to their cells nearest first, so no cell needs sorting.
        let mut order: Vec<(f32, u32)> = all.iter().map(|occluder| -occluder.nearest).zip(0..).collect();
        order.par_sort_by(|a, b| a.0.total_cmp(&b.0));
        let entries_of = |some: &[(f32, u32)]| {
            let mut entries = Vec::with_capacity(4 * some.len());
            for &(_, number) in some {
                each_cell_under(all[number as usize].corners, cell, cells, |slot| entries.push((slot, number)));
            }
            entries
        };
        let entries: Vec<Vec<(u32, u32)>> = order.par_chunks(AT_A_TIME).map(entries_of).collect();
        let mut starts = vec![0; cells.element_product() as usize + 1];
        entries.iter().flatten().for_each(|&(slot, _)| starts[slot as usize] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
        let mut listed = vec![0; starts[starts.len() - 1] as usize];
        for &(slot, number) in entries.iter().flatten().rev() {
            starts[slot as usize] -= 1;
            listed[starts[slot as usize] as usize] = number;
        }
        Self { all, is_shown, size: view.size, cell, cells, starts, listed }
    }

    fn cells_under(&self, (low, high): (Vec2, Vec2)) -> impl Iterator<Item = IVec2> + use<> {
        let (first, last) =
            ((low / self.cell).as_ivec2().max(IVec2::ZERO), (high / self.cell).as_ivec2().min(self.cells - 1));
        crate::geom::raster::cells(last - first + 1).map(move |cell| cell + first)
    }

    /// Nearest first, each with its number.
    fn occluders_in(&self, cell: IVec2) -> impl Iterator<Item = (u32, &Occluder)> {
        let slot = (cell.y * self.cells.x + cell.x) as usize;
        let listed = &self.listed[self.starts[slot] as usize..self.starts[slot + 1] as usize];
        listed.iter().map(|&number| (number, &self.all[number as usize]))
    }

    /// What is seen at `pixel`; just outside the picture, what its edge would go on to.
    pub fn front(&self, pixel: Vec2) -> Option<&Occluder> {
        let pixel = pixel.clamp(Vec2::ZERO, self.size);
        let (mut front, mut nearest) = (None, f32::MIN);
        for (_, occluder) in self.occluders_in((pixel / self.cell).as_ivec2().min(self.cells - 1)) {
            if occluder.nearest < nearest {
                break;
            }
            let [first, second, third, nearness] = occluder.depths(pixel.extend(0.0), 0.0);
            // Rounding must not let a point slip between two triangles.
            let slack = -1e-5 * (first + second + third);
            if first.min(second).min(third) >= slack && nearness > nearest {
                (front, nearest) = (Some(occluder), nearness);
            }
        }
        front
    }

    /// The triangles that may hide any of `points`. One may come more than once.
    pub fn before(&self, points: &[Vec3], bias: f32) -> impl Iterator<Item = (u32, &Occluder)> + use<'_> {
        let farthest = points.iter().map(|point| point.z).fold(f32::MAX, f32::min) + bias;
        let cells = self.cells_under(polygon::bounds(points.iter().map(|point| point.truncate())));
        cells.flat_map(move |cell| self.occluders_in(cell).take_while(move |(_, occluder)| occluder.nearest > farthest))
    }
}

/// Calls `visit` with the number of each of the `cells` that a triangle of positive area reaches. A long thin one misses
/// most of those in its box, so each row is narrowed by each edge.
fn each_cell_under(corners: [Vec2; 3], cell: f32, cells: IVec2, mut visit: impl FnMut(u32)) {
    let corners = corners.map(|corner| corner / cell);
    let (low, high) = polygon::bounds(corners);
    let half_side = 0.5 + CRUMB / cell;
    for row in (low.y as i32).max(0)..=(high.y as i32).min(cells.y - 1) {
        let (mut left, mut right) = (low.x, high.x);
        for (from, to) in polygon::edges(&corners).filter(|(from, to)| from.y != to.y) {
            let lean = (to.x - from.x) / (to.y - from.y);
            let (at_middle, spread) =
                (from.x + lean * (row as f32 + 0.5 - from.y), lean.abs() * half_side + CRUMB / cell);
            if to.y > from.y {
                right = right.min(at_middle + spread);
            } else {
                left = left.max(at_middle - spread);
            }
        }
        ((left as i32).max(0)..=(right as i32).min(cells.x - 1))
            .for_each(|column| visit((row * cells.x + column) as u32));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::random::Random;

    #[test]
    fn a_triangle_is_listed_in_every_cell_that_it_reaches_and_a_sliver_in_few_others() {
        const CELL: f32 = 5.0;
        let (mut random, cells) = (Random::keyed(1, 0), IVec2::new(40, 30));
        for trial in 0..300 {
            let mut point = || (Vec2::new(random.unit(), random.unit()) * 300.0 - 50.0).round();
            let (a, b, is_sliver) = (point(), point(), trial % 2 == 0);
            let c = if is_sliver { b + [Vec2::X, Vec2::Y][trial / 2 % 2] } else { point() };
            let corners = if (b - a).perp_dot(c - a) > 0.0 { [a, b, c] } else { [a, c, b] };
            let mut listed = Vec::new();
            each_cell_under(corners, CELL, cells, |slot| listed.push(slot));
            for k in 0..200 {
                let at = a.lerp(b.lerp(c, random.unit()), k as f32 / 199.0).lerp((a + b + c) / 3.0, 1e-4);
                let place = (at / CELL).floor().as_ivec2();
                let is_in_grid = place.cmpge(IVec2::ZERO).all() && place.cmplt(cells).all();
                assert!(!is_in_grid || listed.contains(&((place.y * cells.x + place.x) as u32)), "{corners:?} {at}");
            }
            assert!(!is_sliver || listed.len() < 3 * cells.element_sum() as usize, "{}", listed.len());
        }
    }
}

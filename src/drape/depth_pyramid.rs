//! What one view certainly does not show, so that it need not be draped.

use glam::{IVec2, Vec3, Vec4};
use rayon::prelude::*;

use crate::geom::raster::{self, Raster};
use crate::geom::scan::{RUN, Scan};
use crate::geom::view::View;
use crate::surface::{Face, Surface};

/// The model is sampled once in each pixel, or at this many places along the longer side of a larger picture.
const MOST_SAMPLES: f32 = 2400.0;
/// Samples each way in the finest cell. A row of them is one `Vec4`.
const CELL: usize = 4;
/// In samples: allows for the ground between two, and for ink that is drawn a little in front of its surface.
const MARGIN: f32 = 3.0;

/// A pyramid of the least nearness of the model's front, in cells that double from one level to the next.
pub struct DepthPyramid {
    view: View,
    levels: Vec<Raster<f32>>,
}

impl DepthPyramid {
    pub fn of(surface: &Surface, view: &View) -> Self {
        let view = view.magnified((MOST_SAMPLES / view.size.max_element()).min(1.0));
        let cells = (view.size / CELL as f32).ceil().as_ivec2().max(IVec2::ONE);
        let [width, height] = cells.to_array().map(|count| count as usize * CELL);
        let front_of = |faces: &[Face]| {
            let mut front = vec![f32::MIN; width * height + RUN];
            // Leaving out backs only makes it hide less.
            for face in faces.iter().filter(|face| face.normal.dot(view.towards_eye(face.corners[0])) > 0.0) {
                for corners in view.clipped_triangles(face.corners) {
                    let scan = Scan::of(corners.map(|corner| view.project(corner) - Vec3::new(0.5, 0.5, 0.0)));
                    scan.raise([width, height], &mut front);
                }
            }
            front
        };
        let fronts: Vec<Vec<f32>> = surface.faces.par_chunks(surface.faces.len().div_ceil(2)).map(front_of).collect();
        let least_in = |cell: IVec2| {
            let first = cell.y as usize * CELL * width + cell.x as usize * CELL;
            let row = |front: &[f32], y: usize| Vec4::from_slice(&front[first + y * width..]);
            let rows = (0..CELL).map(|y| row(&fronts[0], y).max(row(&fronts[fronts.len() - 1], y)));
            rows.fold(Vec4::MAX, Vec4::min).min_element()
        };
        let halved = |finer: &Raster<f32>| {
            let least = |cell: IVec2| {
                raster::cells(IVec2::splat(2)).map(|step| finer.clamped(2 * cell + step)).fold(f32::MAX, f32::min)
            };
            (finer.size.max_element() > 1).then(|| Raster::from_fn((finer.size + 1) / 2, least))
        };
        Self { view, levels: std::iter::successors(Some(Raster::from_fn(cells, least_in)), halved).collect() }
    }

    /// Whether all within `radius` of `point` is behind the model.
    pub fn hides(&self, point: Vec3, radius: f32) -> bool {
        /// Off the axis of a wide lens, a ball looks up to this much larger.
        const DISTORTION: f32 = 1.5;
        let view = &self.view;
        let nearest = point + view.back * (radius + MARGIN * view.pixel * view.remoteness(point));
        if !view.faces(nearest) {
            return false;
        }
        let reach = DISTORTION * radius / (view.pixel * view.remoteness(nearest)) + MARGIN;
        let middle = view.project(point).truncate();
        // At this level it is in at most three cells each way.
        let level = ((reach / CELL as f32) as u32).checked_ilog2().map_or(0, |power| power as usize + 1);
        let Some(cells) = self.levels.get(level) else { return false };
        let [first, last] = [middle - reach, middle + reach].map(|corner| (corner / (CELL << level) as f32).as_ivec2());
        let nearness = view.project(nearest).z;
        (first.y..=last.y).all(|y| (first.x..=last.x).all(|x| cells.clamped(IVec2::new(x, y)) > nearness))
    }
}

//! The model's normals over the picture, smoothed at the scale of the drawing.
//!
//! Smoothing stops at contours, so that one part does not blur into another behind it.

use glam::{IVec2, Vec2, Vec3};
use rayon::prelude::*;

use super::probe::Probe;
use crate::geom::raster::Raster;
use crate::geom::{polygon, stats};
use crate::surface::Extent;

/// As shares of the extent: the least and the most deviation of the smoothing. Between them it hides the mesh's facets.
const SMOOTHING: [f32; 2] = [1.0 / 520.0, 1.0 / 110.0];
const FACETS: f32 = 0.45;
/// That deviation in cells, and the rounds of diffusion that make it: each adds twice its rate to the variance.
const DEVIATION: f32 = 1.55;
const ROUNDS: usize = 6;
const RATE: f32 = 0.2;
/// In cells: a greater step in depth between two, beyond what their slopes explain, parts them.
const STEP: f32 = 4.0;

/// What is seen at the middle of a cell.
#[derive(Clone, Copy)]
struct Cell {
    /// Towards the eye's side, in the axes of the picture: right, down and back.
    normal: Vec3,
    /// The same for the way to the eye.
    eye: Vec3,
    nearness: f32,
    /// How much nearer its plane is one cell to the right, and one down.
    rise: Vec2,
}

pub struct NormalMap {
    /// In pixels: where the first cell begins, and its side.
    pub corner: Vec2,
    pub cell: f32,
    /// In the axes of the picture; zero off the model.
    pub normals: Raster<Vec3>,
    /// The cosine between each and the way to the eye.
    pub facing: Raster<f32>,
    /// Whether a cell and all eight round it are of one smooth sheet.
    pub is_inner: Raster<bool>,
}

/// A raster whose cells are worked out side by side.
pub fn parallel<T: Send>(size: IVec2, value: impl Fn(IVec2) -> T + Sync) -> Raster<T> {
    let cell = |slot: i32| value(IVec2::new(slot % size.x, slot / size.x));
    Raster { size, values: (0..size.x * size.y).into_par_iter().with_min_len(4096).map(cell).collect() }
}

impl NormalMap {
    /// `None` if `object` is out of the picture.
    pub fn of(probe: &Probe, object: usize) -> Option<Self> {
        let (cell, (low, high)) = (cell_size(probe, object), bounds_in_picture(probe, object)?);
        let corner = (low / cell).floor() * cell;
        let size = ((high - corner) / cell).ceil().as_ivec2();
        let seen = parallel(size, |place| look(probe, object, corner + (place.as_vec2() + 0.5) * cell, cell));

        let is_linked = |place: IVec2, axis: usize| {
            let (Some(Some(here)), Some(Some(next))) = (seen.get(place), seen.get(place + IVec2::AXES[axis])) else {
                return false;
            };
            let (rise, ours, theirs) = (next.nearness - here.nearness, here.rise[axis], next.rise[axis]);
            let unexplained = (rise - ours.max(theirs)).max(ours.min(theirs) - rise);
            probe.in_pixels(unexplained, here.nearness) < STEP * cell
        };
        let links = parallel(size, |place| [is_linked(place, 0), is_linked(place, 1)]);
        let linked = |place: IVec2, axis: usize| links.get(place).is_some_and(|links| links[axis]);

        let normals = diffused(seen.map(|seen| seen.map_or(Vec3::ZERO, |seen| seen.normal)), &links);
        let normals = normals.map(Vec3::normalize_or_zero);
        let is_inner = parallel(size, |place| {
            let row_is_whole = |axis: usize, aside: i32| {
                let middle = place + IVec2::AXES[1 - axis] * aside;
                linked(middle, axis) && linked(middle - IVec2::AXES[axis], axis)
            };
            linked(place, 0) && (-1..=1).all(|aside| row_is_whole(0, aside) && row_is_whole(1, aside))
        });
        let facing =
            parallel(size, |place| seen.clamped(place).map_or(0.0, |seen| seen.eye.dot(normals.clamped(place))));
        Some(Self { corner, cell, normals, facing, is_inner })
    }
}

/// `values` after [`ROUNDS`] of flow between cells. `links` says whether each is joined to the next, to its right and below.
fn diffused(mut values: Raster<Vec3>, links: &Raster<[bool; 2]>) -> Raster<Vec3> {
    let (width, mut next) = (values.size.x as usize, values.values.clone());
    for _ in 0..ROUNDS {
        let (before, links) = (&values.values, &links.values);
        next.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            for (slot, value) in (y * width..).zip(row).filter(|(_, value)| **value != Vec3::ZERO) {
                let own = before[slot];
                // Nothing is linked across the raster's edge, so a step never comes round to another row.
                let pull = |axis: usize, step: usize| {
                    let ahead = if links[slot][axis] { before[slot + step] } else { own };
                    let behind = if slot >= step && links[slot - step][axis] { before[slot - step] } else { own };
                    ahead + behind - 2.0 * own
                };
                *value = own + (pull(0, 1) + pull(1, width)) * RATE;
            }
        });
        std::mem::swap(&mut values.values, &mut next);
    }
    values
}

/// The part of the picture that `object` may be in.
fn bounds_in_picture(probe: &Probe, object: usize) -> Option<(Vec2, Vec2)> {
    let (view, extent) = (probe.occlusion.view(), probe.occlusion.surface().objects().extents.get(object));
    let ahead = extent.map(Extent::corners).filter(|corners| corners.iter().all(|&corner| view.faces(corner)));
    let (low, high) =
        ahead.map_or((Vec2::ZERO, view.size), |own| polygon::bounds(own.map(|at| view.project(at).truncate())));
    Some((low.max(Vec2::ZERO), high.min(view.size))).filter(|(low, high)| low.cmplt(*high).all())
}

fn cell_size(probe: &Probe, object: usize) -> f32 {
    const PROBES: usize = 512;
    /// In pixels. Finer cells would find lines too close to tell apart.
    const FINEST: f32 = 1.2;
    let (surface, extent) = (probe.occlusion.surface(), probe.extent(object));
    let own = (0..).zip(&surface.faces).filter(|&(face, _)| surface.object_of(face) == object);
    let areas: Vec<f32> = own.map(|(_, face)| face.area()).collect();
    // Each side stands for an equal area.
    let step = areas.iter().copied().map(f64::from).sum::<f64>() / PROBES as f64;
    let (mut sides, mut passed) = (Vec::new(), 0.0);
    for area in areas {
        passed += f64::from(area);
        sides.resize((passed / step).round() as usize, (2.0 * area).sqrt());
    }
    let facet = stats::quantile(sides, 0.5).unwrap_or(0.0) / probe.pixel_at(object);
    let picture = probe.occlusion.view().size.length();
    ((FACETS * facet).clamp(SMOOTHING[0] * extent, SMOOTHING[1] * extent) / DEVIATION).max(FINEST).max(picture / 2000.0)
}

fn look(probe: &Probe, object: usize, pixel: Vec2, cell: f32) -> Option<Cell> {
    let (surface, view) = (probe.occlusion.surface(), probe.occlusion.view());
    let occluder = probe.occlusion.front(pixel).filter(|front| surface.object_of(front.face) == object)?;
    let (nearness, level) = (occluder.nearness_at(pixel), view.unproject(pixel));
    let remoteness = view.remoteness_at(nearness);
    let point = view.target + (level - view.target + view.back * nearness) * remoteness;
    let eye = view.towards_eye(point);
    let normal =
        surface.smooth_normal(occluder.face, point) * surface.faces[occluder.face as usize].normal.dot(eye).signum();
    let in_picture = |vector: Vec3| Vec3::new(vector.dot(view.right), -vector.dot(view.up), vector.dot(view.back));
    let rise = Vec2::from(Vec2::AXES.map(|axis| occluder.nearness_at(pixel + axis * cell) - nearness));
    Some(Cell { normal: in_picture(normal), eye: in_picture(eye), nearness, rise })
}

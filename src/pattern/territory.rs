//! The ground that belongs to each element of a sample: every point is its nearest ink's.

use glam::{IVec2, Vec2};

use super::piece::{Piece, ink_bounds};
use crate::geom::polygon;
use crate::geom::raster::{self, Raster};
use crate::geom::stats::{self, smoothstep};

const NOBODY: u32 = u32::MAX;
/// A shape of this many times the usual radius is large.
const LARGE: f32 = 2.5;

#[derive(Clone, Copy)]
struct Cell {
    owner: u32,
    /// From the owner's centre, which tells the images of one element on a small tile apart.
    offset: Vec2,
}

/// A map of the sample's ground, and the densities that follow from it.
#[derive(Clone)]
pub struct Territory {
    owners: Raster<Cell>,
    /// The distance from each cell to the nearest ink.
    bareness: Raster<f32>,
    origin: Vec2,
    per_unit: Vec2,
    wraps: bool,
    /// The side of the square that one element has to itself, on average.
    pub spacing: f32,
    /// For each element, its copies per unit of area in a true likeness.
    pub frequency: Vec<f32>,
    /// For each element, how far its ground reaches from its centre.
    pub reach: Vec<f32>,
    /// For each element, how far inside the drawn area it is.
    pub depth: Vec<f32>,
    /// The greatest distance from ink inside the drawn area.
    pub widest_hole: f32,
}

impl Territory {
    /// `cut` pieces hold ground without being elements.
    pub fn of(pieces: &[Piece], cut: &[Piece], period: Option<Vec2>) -> Self {
        let hull = polygon::hull(pieces.iter().map(|piece| piece.centre));
        let rough = (period.map_or(polygon::area(&hull), Vec2::element_product) / pieces.len() as f32).sqrt();
        let (low, high) = ink_bounds(pieces);
        let (origin, size) = period.map_or((low - rough, high - low + 2.0 * rough), |period| (Vec2::ZERO, period));
        let cells = (size / (rough / 9.0).min(size.max_element() / 96.0).max(size.max_element() / 900.0))
            .ceil()
            .max(Vec2::splat(8.0));
        let (per_unit, wraps) = (cells / size, period.is_some());
        let middle = |cell: IVec2| origin + (cell.as_vec2() + 0.5) / per_unit;

        let mut inked = Raster::filled(cells.as_ivec2(), Cell { owner: NOBODY, offset: Vec2::NAN });
        let half_cell = 0.6 / per_unit.min_element();
        for (owner, piece) in cut.iter().map(|piece| (NOBODY, piece)).chain((0..).zip(pieces)) {
            // A tile that was made to fit a few marks may be far from where they were drawn.
            let shift = period.map_or(Vec2::ZERO, |period| (piece.centre / period).floor() * period);
            let (low, high) = piece.bounds();
            let [first, last] = [low - shift - half_cell, high - shift + half_cell]
                .map(|corner| ((corner - origin) * per_unit).floor().clamp(-cells, 2.0 * cells).as_ivec2());
            for cell in raster::cells(last - first + 1).map(|cell| cell + first) {
                let offset = middle(cell) - (piece.centre - shift);
                if piece.body.gap_to_point(offset).width < half_cell * 1.2 {
                    inked.set(if wraps { cell.rem_euclid(inked.size) } else { cell }, Cell { owner, offset });
                }
            }
        }
        let steps = raster::nearest_seed(&inked.map(|owned| !owned.offset.is_nan()), wraps);
        let bareness = steps.map(|step| {
            if step == IVec2::ZERO {
                0.0
            } else {
                (step.as_vec2() / per_unit).length().min(size.length()) + half_cell / 2.0
            }
        });
        let depth_at = |point: Vec2| if wraps { f32::MAX } else { polygon::depth_in(&hull, point) };
        let depths = Raster::from_fn(inked.size, |cell| depth_at(middle(cell)));
        let inside = |margin: f32| {
            depths.values.iter().zip(&bareness.values).filter(move |(depth, _)| **depth > margin).map(|(_, bare)| *bare)
        };
        let usual = stats::quantile(inside(0.0), 0.85).unwrap_or(rough / 2.0);
        let widest_hole = inside(rough / 2.0).fold(usual, f32::max);

        let mut reach: Vec<f32> = pieces.iter().map(|piece| piece.body.radius).collect();
        let owners = Raster::from_fn(inked.size, |cell| {
            let step = steps.clamped(cell);
            let ink = inked.clamped((cell + step).rem_euclid(inked.size));
            // Past the rim nothing is known, so an element's ground ends where it usually would.
            let known = depths.clamped(cell) > 0.0 || bareness.clamped(cell) < usual;
            let owned =
                Cell { owner: if known { ink.owner } else { NOBODY }, offset: ink.offset - step.as_vec2() / per_unit };
            if let Some(reach) = reach.get_mut(owned.owner as usize) {
                *reach = reach.max(owned.offset.length());
            }
            owned
        });

        // Counting through a soft window is blind to where exactly the rim runs.
        let window = |depth: f32| smoothstep(-0.4 * rough, 1.0 * rough, depth);
        let area = stats::mean(depths.values.iter().map(|&depth| window(depth))) * size.element_product();
        let depth: Vec<f32> = pieces.iter().map(|piece| depth_at(piece.centre)).collect();
        let mut frequency: Vec<f32> = depth.iter().map(|&depth| window(depth) / area).collect();
        let spacing = frequency.iter().sum::<f32>().sqrt().recip();
        // A few large shapes hold much of the ink, which must not hang on whether they happen to lie near the rim.
        let radii = pieces.iter().map(|piece| piece.body.radius);
        if !wraps && stats::quantile(radii.clone(), 0.5).is_some_and(|usual| radii.fold(0.0, f32::max) > LARGE * usual)
        {
            frequency.fill(spacing.powi(-2) / pieces.len() as f32);
        }
        Self { owners, bareness, origin, per_unit, wraps, spacing, frequency, reach, depth, widest_hole }
    }

    /// Makes room for one more element, which holds no ground in the sample.
    pub fn add_stranger(&mut self, radius: f32) {
        self.frequency.push(0.0);
        self.reach.push(radius);
        self.depth.push(f32::MIN);
    }

    /// Whether the ground at `offset` from `element`, which stands at `centre`, is that element's.
    #[inline]
    pub fn owns(&self, element: usize, centre: Vec2, offset: Vec2) -> bool {
        let size = self.owners.size;
        // Adding whole maps first lets truncation stand in for a floor.
        let cell = ((centre + offset - self.origin) * self.per_unit + 4.0 * size.as_vec2()).as_ivec2();
        let cell = if self.wraps { cell % size } else { cell - 4 * size };
        let same_image = |owned: Cell| ((owned.offset - offset) * self.per_unit).abs().max_element() < 3.0;
        self.owners.get(cell).is_some_and(|owned| owned.owner as usize == element && same_image(owned))
    }

    /// Whether either seam of a tile is barer than any line through its inside.
    pub fn has_bare_seam(&self) -> bool {
        let size = self.bareness.size;
        [(IVec2::X, IVec2::Y), (IVec2::Y, IVec2::X)].into_iter().any(|(across, along)| {
            let (lines, length) = (size.dot(across), size.dot(along));
            let bareness =
                |line: i32| stats::mean((0..length).map(|k| self.bareness.clamped(across * line + along * k)));
            // A margin is found by the marks that border it, wherever they sit on the page.
            let inked: Vec<i32> = (0..lines)
                .filter(|&line| (0..length).any(|k| self.bareness.clamped(across * line + along * k) == 0.0))
                .collect();
            let (Some(&first), Some(&last)) = (inked.first(), inked.last()) else { return true };
            let inset = (last - first) / 8;
            let inside = (first + inset..=last - inset).map(bareness).fold(0.0, f32::max);
            (0..=first).chain(last..lines).map(bareness).fold(0.0, f32::max) > 1.15 * inside
        })
    }
}

//! What shows in one cell of a repeat whose shapes touch or overlap, with nothing left of how the tile was cut.

use glam::{IVec2, Mat2, Vec2};

use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::{polygon, random, raster, stats};
use crate::pattern::frozen::Wire;
use crate::sample::Sample;

/// More marks than this in one cell would take too long to cut, and are no cell that the eye sees.
const MOST_MARKS: usize = 400;
/// In cells: how far a flattened curve may stray, and the widest gap that is only the rounding in a file.
pub const TOLERANCE: f32 = 0.0015;
const SEAM: f32 = 0.004;
/// In cells: a dot of a larger radius is a fill like any other.
const SMALL_DOT: f32 = 0.12;
/// Fills are repeated this many cells each way. One that still reaches the edge has no end.
const REPEATS: i32 = 2;

/// The parallelogram on `basis` at `origin`, and its ink.
pub struct Content {
    pub basis: Mat2,
    pub origin: Vec2,
    /// Cut to the parallelogram.
    pub wires: Vec<Wire>,
    /// Whole, one for each in the cell.
    pub dots: Vec<Mark>,
    pub shapes: Vec<(Colour, Region)>,
    /// For each colour, the fills that run on from cell to cell, over several of those.
    pub endless: Vec<(Colour, Region)>,
}

impl Content {
    /// The cell of `sample` near `middle`. The sample is a tile if it has a `period`.
    pub fn of(sample: &Sample, period: Option<Vec2>, basis: Mat2, middle: Vec2) -> Option<Self> {
        let origin = clear_origin(&sample.marks, basis, middle - basis * Vec2::splat(0.5));
        let mut content =
            Self { basis, origin, wires: Vec::new(), dots: Vec::new(), shapes: Vec::new(), endless: Vec::new() };
        let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|corner| origin + basis * corner);
        let (cell, mut fills) = (Region::new([corners.to_vec()], false), Vec::new());
        match period {
            None => content.gather(&sample.marks, &cell, Vec2::ZERO, &mut fills)?,
            Some(period) => {
                let hair = Vec2::splat(SEAM / 4.0 * content.side());
                let (page, (low, high)) = (Region::rectangle(-hair, period + hair), polygon::bounds(corners));
                let [first, last] = [low, high].map(|corner| (corner / period).floor().as_ivec2());
                for shift in raster::cells(last - first + 1).map(|tile| (tile + first).as_vec2() * period) {
                    content.gather(&sample.marks, &cell.shifted(-shift).intersection(&page), shift, &mut fills)?;
                }
            }
        }
        let paper = sample.paper.unwrap_or(Colour::WHITE);
        fills.into_iter().filter(|fill| fill.0 != paper).for_each(|(colour, parts)| content.sort(colour, parts));
        Some(content)
    }

    /// That of a square as large as the cell.
    pub fn side(&self) -> f32 {
        self.basis.determinant().sqrt()
    }

    /// Adds what shows of `marks` in `window`, moved by `shift`.
    fn gather(
        &mut self,
        marks: &[Mark],
        window: &Region,
        shift: Vec2,
        fills: &mut Vec<(Colour, Vec<Region>)>,
    ) -> Option<()> {
        let ((low, high), tolerance) = (polygon::bounds(window.rings().flatten()), TOLERANCE * self.side());
        let reaches = |mark: &&Mark| mark.bounds().0.cmplt(high).all() && mark.bounds().1.cmpgt(low).all();
        let near = Some(marks.iter().filter(reaches).collect::<Vec<_>>()).filter(|near| near.len() <= MOST_MARKS)?;
        // From the top down. A line along the very edge of a later fill is hidden, so that no shreds of it are left.
        let (mut open, mut open_to_lines) = (window.clone(), window.clone());
        for mark in near.into_iter().rev() {
            if let Some((centre, _)) = mark.as_dot().filter(|dot| dot.1 < SMALL_DOT * self.side()) {
                let shows = open.rings().map(|ring| polygon::winding(&ring, centre)).sum::<i32>() != 0;
                self.dots.splice(..0, shows.then(|| mark.shifted(shift)));
            } else if let Some(pen) = mark.pen().filter(|_| mark.is_line()) {
                for line in open_to_lines.clip_lines(mark.lines(tolerance).iter().map(Polyline::traced)) {
                    let points = line.into_iter().map(|point| point + shift).collect();
                    self.wires.push(Wire { points, width: pen.width, colour: mark.colour, mark: 0, nodes: [0; 2] });
                }
            } else {
                let region = mark.region(tolerance);
                let known = fills.iter().position(|fill| fill.0 == mark.colour).unwrap_or(fills.len());
                fills.extend((known == fills.len()).then(|| (mark.colour, Vec::new())));
                fills[known].1.push(region.intersection(&open).shifted(shift));
                if mark.covers() {
                    (open, open_to_lines) = (open.without(&region), open_to_lines.without(&region.inset(-tolerance)));
                }
            }
        }
        Some(())
    }

    /// Joins the `parts` of one colour across the cell's edges, and tells whole shapes from endless ones.
    fn sort(&mut self, colour: Colour, parts: Vec<Region>) {
        let (own, seam) = (Region::union(parts), SEAM * self.side());
        let shifts = raster::cells(IVec2::splat(2 * REPEATS + 1)).map(|cell| self.basis * (cell - REPEATS).as_vec2());
        // Closing mends the seams. Opening then parts shapes that touch only at a corner.
        let whole = Region::union(shifts.map(|shift| own.shifted(shift))).inset(-seam / 2.0).inset(1.3 * seam);
        let (in_cells, mut endless) = (|point: Vec2| self.basis.inverse() * (point - self.origin), Vec::new());
        let mut shapes = Vec::new();
        for rings in whole.into_shapes() {
            let (low, high) = polygon::bounds(rings[0].iter().map(|&point| in_cells(point)));
            let restored = || Region::new(rings.iter().cloned(), false).inset(-0.8 * seam);
            if (high - low).max_element() > REPEATS as f32 + 0.5 {
                endless.push(restored());
            } else if low.midpoint(high).floor() == Vec2::ZERO {
                shapes.push((colour, restored()));
            }
        }
        self.shapes.extend(shapes);
        self.endless.extend((!endless.is_empty()).then(|| (colour, Region::union(endless))));
    }
}

/// A corner for the cell, near `near`, from which its edges pass as far as they can from the ends of lines and curves.
fn clear_origin(marks: &[Mark], basis: Mat2, near: Vec2) -> Vec2 {
    const TRIES: usize = 40;
    /// In cells: how far it may move.
    const PLAY: f32 = 0.4;
    let ends = marks.iter().flat_map(|mark| mark.path.iter().filter_map(|element| element.end_point()));
    let ends: Vec<Vec2> = ends.map(|end| basis.inverse() * (crate::geom::curve::vector(end) - near)).collect();
    let crowding = |shift: &Vec2| {
        let room = |end: &Vec2| (end - shift - (end - shift).round()).abs().min_element();
        ends.iter().map(|end| (room(end) + 0.01).powi(-2)).sum::<f32>()
    };
    near + basis * stats::least((1..=TRIES).map(|k| (random::evenly(k) - 0.5) * PLAY), crowding).unwrap_or_default()
}

//! Strokes, dots and fills as plain points.

use glam::Vec2;
use kurbo::BezPath;

use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::{Mark, Style};
use crate::sample::split;

/// One stroke, dot or fill of a [`Drawing`](crate::Drawing), in CSS pixels with y down.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// A stroke's centre lines, or a fill's outlines and holes under the even-odd rule. A line that ends where it
    /// began is closed, and a stroke of one point is a dot.
    pub lines: Vec<Vec<[f32; 2]>>,
    /// The width of the round pen that draws it; `None` for a fill.
    pub width: Option<f32>,
    /// Black, unless it is set.
    pub colour: Colour,
}

impl Shape {
    /// A line through `points`.
    pub fn stroke(points: Vec<[f32; 2]>, width: f32) -> Self {
        Self { lines: vec![points], width: Some(width), colour: Colour::BLACK }
    }

    /// A disc.
    pub fn dot(centre: [f32; 2], radius: f32) -> Self {
        Self::stroke(vec![centre], 2.0 * radius)
    }

    /// The inside of `outline`.
    pub fn fill(outline: Vec<[f32; 2]>) -> Self {
        Self { lines: vec![outline], width: None, colour: Colour::BLACK }
    }

    pub(crate) fn of(mark: &Mark, tolerance: f32) -> Self {
        let lines: Vec<Polyline> = match mark.pen() {
            Some(_) => mark.lines(tolerance),
            None => mark.region(tolerance).rings().map(Polyline::ring).collect(),
        };
        let lines = lines.iter().map(|line| line.traced().into_iter().map(Into::into).collect()).collect();
        Self { lines, width: mark.pen().map(|pen| pen.width), colour: mark.colour }
    }

    /// Its separate marks, or what is wrong with it. No length in it may pass `reach`.
    pub(crate) fn marks(&self, reach: f32) -> Result<Vec<Mark>, &'static str> {
        if !self.lines.iter().flatten().flatten().all(|coordinate| coordinate.abs() < reach) {
            return Err("has a point that is not a number, or is far off the page");
        }
        if !self.width.is_none_or(|width| width > 0.0 && width < reach) {
            return Err("needs a width above zero, and not far larger than the page");
        }
        let mut path = BezPath::new();
        for line in &self.lines {
            let is_ring = line.len() > 3 && line.first() == line.last();
            let points = line[..line.len() - usize::from(is_ring)].iter().copied().map(Vec2::from_array).collect();
            Polyline { points, closed: is_ring || self.width.is_none() }.append_to(&mut path);
        }
        Ok(split::shapes(&match self.width {
            Some(width) => Mark::stroke(path, width, self.colour),
            None => Mark::painted(path, Style::Fill { even_odd: true }, self.colour),
        }))
    }
}

//! One stroke or fill with its paint: what samples are read into and drawings are made of.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::Vec2;
use kurbo::{Affine, BezPath, Cap, Join, PathEl, Shape};

use super::boolean::Region;
use super::centre_line::CentreLine;
use super::colour::Colour;
use super::curve::{self, Polyline};
use super::polygon;

/// How a centre line becomes ink.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub width: f32,
    pub cap: Cap,
    pub join: Join,
    pub miter_limit: f32,
}

impl Pen {
    pub fn round(width: f32) -> Self {
        Self { width, cap: Cap::Round, join: Join::Round, miter_limit: 4.0 }
    }
}

/// What is done with a mark's path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Fill { even_odd: bool },
    Stroke(Pen),
}

/// A painted path. A dot is a round stroke of no length, however its file drew it.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub path: BezPath,
    pub style: Style,
    pub colour: Colour,
    /// If it is a fill that a pen drew under varying pressure, the path of that pen.
    pub centre_line: Option<Arc<CentreLine>>,
}

/// What `marks` leave painted, each in turn, if those that `erases` take paint away.
pub fn painted<'a>(
    marks: impl IntoIterator<Item = &'a Mark>,
    erases: impl Fn(&Mark) -> bool,
    tolerance: f32,
) -> Region {
    let marks: Vec<&Mark> = marks.into_iter().collect();
    marks.chunk_by(|a, b| erases(a) == erases(b)).fold(Region::default(), |below, run| {
        let layer = Region::union(run.iter().map(|mark| mark.region(tolerance)));
        if erases(run[0]) { below.without(&layer) } else { Region::union([below, layer]) }
    })
}

impl Mark {
    pub fn dot(centre: Vec2, radius: f32, colour: Colour) -> Self {
        Self::stroke(Polyline::open(vec![centre]).path(), 2.0 * radius, colour)
    }

    pub fn stroke(path: BezPath, width: f32, colour: Colour) -> Self {
        Self::painted(path, Style::Stroke(Pen::round(width)), colour)
    }

    pub fn fill(path: BezPath, colour: Colour) -> Self {
        Self::painted(path, Style::Fill { even_odd: false }, colour)
    }

    pub fn painted(path: BezPath, style: Style, colour: Colour) -> Self {
        Self { path, style, colour, centre_line: None }
    }

    /// The ink of `line`: a plain stroke if its width is nearly even.
    pub fn pressed(line: CentreLine, colour: Colour, tolerance: f32) -> Self {
        /// Widths within this share of their mean look even.
        const EVEN: f32 = 0.2;
        let mean = line.mean_width();
        if line.widths.iter().all(|width| (width - mean).abs() < EVEN * mean) {
            return Self::stroke(curve::fit(&Polyline::open(line.points), tolerance), mean, colour);
        }
        Self { centre_line: Some(Arc::new(line.clone())), ..Self::fill(line.outline(tolerance), colour) }
    }

    /// The same paint on another path.
    pub fn with_path(&self, path: BezPath) -> Self {
        Self::painted(path, self.style, self.colour)
    }

    /// Whether a pen drew it as a line, of even or of varying width.
    pub fn is_line(&self) -> bool {
        self.centre_line.is_some() || (self.pen().is_some() && self.as_dot().is_none())
    }

    /// The path of the pen, if it is one open line.
    pub fn as_line(&self) -> Option<CentreLine> {
        if let Some(line) = &self.centre_line {
            return Some(CentreLine::clone(line));
        }
        let pen = self.pen().filter(|_| self.is_line())?;
        let [line] = <[Polyline; 1]>::try_from(self.lines(0.03 * pen.width.max(self.size() / 1000.0))).ok()?;
        (!line.closed && polygon::length(&line.points) > 0.0).then(|| CentreLine::even(line.points, pen.width))
    }

    /// Whether it is an opaque area, which hides what is under it.
    pub fn covers(&self) -> bool {
        self.colour.0[3] == u8::MAX && !self.is_line()
    }

    pub fn pen(&self) -> Option<Pen> {
        if let Style::Stroke(pen) = self.style { Some(pen) } else { None }
    }

    /// Half the stroke's width; zero for a fill.
    pub fn girth(&self) -> f32 {
        self.pen().map_or(0.0, |pen| pen.width / 2.0)
    }

    /// The centre and radius, if this is a dot.
    pub fn as_dot(&self) -> Option<(Vec2, f32)> {
        match (self.path.elements(), self.pen()?) {
            ([PathEl::MoveTo(a), PathEl::LineTo(b)], pen) if a == b => Some((curve::vector(*a), pen.width / 2.0)),
            _ => None,
        }
    }

    /// The mark moved by `map`. A stroke's width follows the mean scale.
    pub fn mapped(&self, map: Affine) -> Self {
        self.bent(map).widened(map.determinant().abs().sqrt() as f32)
    }

    /// The mark moved by `map`, but drawn with the same pen.
    pub fn bent(&self, map: Affine) -> Self {
        let centre_line = self.centre_line.as_ref().map(|line| Arc::new(line.mapped(map)));
        Self { centre_line, ..self.with_path(map * &self.path) }
    }

    pub fn shifted(&self, by: Vec2) -> Self {
        self.bent(curve::translation(by))
    }

    /// The mark with its stroke `factor` times as wide.
    pub fn widened(mut self, factor: f32) -> Self {
        if let Style::Stroke(pen) = &mut self.style {
            pen.width *= factor;
        }
        self
    }

    /// A box round the ink.
    pub fn bounds(&self) -> (Vec2, Vec2) {
        let (low, high) = match self.as_dot() {
            Some((centre, _)) => (centre, centre),
            None => {
                let rect = self.path.bounding_box();
                (curve::vector(rect.origin()), curve::vector((rect.x1, rect.y1).into()))
            }
        };
        (low - self.girth(), high + self.girth())
    }

    /// The diagonal of [`Mark::bounds`].
    pub fn size(&self) -> f32 {
        let (low, high) = self.bounds();
        low.distance(high)
    }

    /// The path as polylines; those of a fill are closed.
    pub fn lines(&self, tolerance: f32) -> Vec<Polyline> {
        let mut lines = curve::flatten(&self.path, tolerance);
        lines.iter_mut().for_each(|line| line.closed |= self.pen().is_none());
        lines
    }

    /// The same ink as a fill.
    pub fn outlined(&self, tolerance: f32) -> Self {
        match (self.as_dot(), self.pen()) {
            (Some((centre, radius)), _) => {
                let circle = kurbo::Circle::new(curve::point(centre), radius.into());
                Self::fill(circle.to_path(tolerance.into()), self.colour)
            }
            (None, Some(pen)) => {
                let style = kurbo::Stroke::new(pen.width.into()).with_caps(pen.cap).with_join(pen.join);
                let style = style.with_miter_limit(pen.miter_limit.into());
                Self::fill(kurbo::stroke(self.path.iter(), &style, &Default::default(), tolerance.into()), self.colour)
            }
            (None, None) => self.clone(),
        }
    }

    /// The ground that the ink covers.
    pub fn region(&self, tolerance: f32) -> Region {
        let rings = self.outlined(tolerance).lines(tolerance).into_iter().map(|line| line.points);
        Region::new(rings, self.style == Style::Fill { even_odd: true })
    }

    /// The area of the ink, without allowing for a stroke that crosses itself.
    pub fn area(&self) -> f32 {
        let tolerance = self.size() / 500.0;
        let Some(pen) = self.pen() else { return self.region(tolerance).area() };
        let caps = match pen.cap {
            Cap::Butt => 0.0,
            Cap::Round => PI / 4.0,
            Cap::Square => 1.0,
        };
        let length =
            |line: &Polyline| polygon::length(&line.traced()) + if line.closed { 0.0 } else { caps * pen.width };
        self.lines(tolerance).iter().map(length).sum::<f32>() * pen.width
    }

    /// What `cover` leaves of the mark.
    pub fn uncovered(&self, cover: &Region, tolerance: f32) -> Vec<Self> {
        if cover.is_empty() {
            return vec![self.clone()];
        }
        let (low, high) = self.bounds();
        self.clipped(&Region::rectangle(low - self.size(), high + self.size()).without(cover), tolerance)
    }

    /// What is left of the mark inside `region`: strokes are cut along their centre lines, dots and fills by area.
    pub fn clipped(&self, region: &Region, tolerance: f32) -> Vec<Self> {
        if let Some(line) = &self.centre_line {
            let pieces = region.clip_lines([line.points.clone()]).into_iter();
            return pieces.map(|piece| Self::pressed(line.part(piece), self.colour, tolerance)).collect();
        }
        if self.is_line() {
            let pieces = region.clip_lines(self.lines(tolerance).iter().map(Polyline::traced));
            return pieces
                .into_iter()
                .map(|piece| self.with_path(curve::fit(&Polyline::open(piece), tolerance)))
                .collect();
        }
        let shapes = self.region(tolerance).intersection(region).into_shapes();
        shapes.into_iter().map(|rings| Self::fill(curve::path_of_rings(rings), self.colour)).collect()
    }
}

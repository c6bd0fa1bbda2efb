//! A mark made ready for draping: flattened once, and tessellated into convex polygons.

use std::f32::consts::{PI, TAU};

use glam::{Mat2, Vec2};
use kurbo::{Cap, Join};
use lyon::tessellation::{self as tess, BuffersBuilder, VertexBuffers};
use smallvec::SmallVec;

use super::ink::Form;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::{Mark, Pen, Style};
use crate::geom::maths::{self, Real};
use crate::geom::polygon::{self, OrientedBox};

/// A corner of a shape, and its offset from the shape's spine.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub at: Vec2,
    pub spread: Vec2,
}

pub struct Tessellation {
    pub colour: Colour,
    pub form: Form,
    pub cap: Cap,
    pub centre: Vec2,
    /// Half its width, and half the length of its spine.
    pub size: Vec2,
    pub corners: Vec<Corner>,
    /// Convex, with positive area.
    pub polygons: Vec<SmallVec<[u32; 4]>>,
    /// A stroke's centre lines.
    pub lines: Vec<Polyline>,
}

impl Corner {
    pub fn mix(self, other: Self, t: f32) -> Self {
        Self { at: self.at.lerp(other.at, t), spread: self.spread.lerp(other.spread, t) }
    }

    /// The corner with its spine mapped about `centre` by `spine`, its spread by `girth`, and `centre` by `map`.
    #[inline]
    pub fn mapped(self, spine: Mat2, girth: Mat2, centre: Vec2, map: Mat2) -> Self {
        let spread = girth * self.spread;
        Self { at: map * centre + spine * (self.at - self.spread - centre) + spread, spread }
    }
}

/// How many sides a circle needs.
pub fn sides(radius: f32, tolerance: f32) -> usize {
    (PI * (radius / (3.0 * tolerance)).sqrt()).ceil().clamp(8.0, 2048.0) as usize
}

fn lyon_path(lines: &[Polyline]) -> lyon::path::Path {
    let mut builder = lyon::path::Path::builder();
    for line in lines {
        let points: Vec<_> = line.points.iter().map(|point| lyon::math::point(point.x, point.y)).collect();
        builder.add_polygon(lyon::path::Polygon { points: &points, closed: line.closed });
    }
    builder.build()
}

impl Tessellation {
    pub fn of(mark: &Mark, tolerance: f32) -> Self {
        let tolerance = tolerance.min(mark.size() / 40.0);
        let (low, high) = mark.bounds();
        let cap = mark.pen().map_or(Cap::Round, |pen| pen.cap);
        let mut shape = Self {
            colour: mark.colour,
            form: Form::Fill,
            cap,
            centre: low.midpoint(high),
            size: Vec2::ZERO,
            corners: Vec::new(),
            polygons: Vec::new(),
            lines: Vec::new(),
        };
        match (mark.as_dot(), mark.style) {
            (Some((centre, radius)), _) => shape.dot(centre, radius, tolerance),
            (None, Style::Stroke(pen)) => shape.stroke(mark.lines(tolerance), pen, tolerance),
            (None, Style::Fill { even_odd }) => shape.fill(&mark.lines(tolerance), even_odd),
        }
        shape
    }

    /// The maps for the spine and the spread of a copy. Weight thins a stroke, and shrinks anything else.
    #[inline]
    pub fn weighted(&self, map: Mat2, scale: f32, weight: f32) -> (Mat2, Mat2) {
        match self.form {
            // A stretched stroke keeps its pen: only the turn, and any mirroring, reach its spread.
            Form::Stroke => (map, map * (weight * scale / map.determinant().abs().sqrt())),
            _ => (map * weight.sqrt(), map * weight.sqrt()),
        }
    }

    fn convex(&mut self, corners: impl IntoIterator<Item = Corner>) {
        self.corners = corners.into_iter().collect();
        self.polygons = vec![(0..self.corners.len() as u32).collect()];
    }

    fn dot(&mut self, centre: Vec2, radius: f32, tolerance: f32) {
        let count = sides(radius, tolerance);
        // The polygon is a little wider than the circle, so that it holds the same ink.
        let (step, reach) = (TAU / count as f32, radius * (TAU / count as f32 / (TAU / count as f32).sine()).sqrt());
        self.convex(
            (0..count)
                .map(|k| maths::direction(k as f32 * step) * reach)
                .map(|spread| Corner { at: centre + spread, spread }),
        );
        (self.form, self.size) = (Form::Dot, Vec2::new(radius, 0.0));
    }

    fn stroke(&mut self, lines: Vec<Polyline>, pen: Pen, tolerance: f32) {
        let vector = |point: lyon::math::Point| Vec2::new(point.x, point.y);
        let cap = match pen.cap {
            Cap::Butt => tess::LineCap::Butt,
            Cap::Round => tess::LineCap::Round,
            Cap::Square => tess::LineCap::Square,
        };
        let join = match pen.join {
            Join::Bevel => tess::LineJoin::Bevel,
            Join::Miter => tess::LineJoin::Miter,
            Join::Round => tess::LineJoin::Round,
        };
        // lyon's thresholds suit shapes of some tens of units.
        let zoom = 10.0 / pen.width;
        let zoomed: Vec<Polyline> = lines
            .iter()
            .map(|line| Polyline { points: line.points.iter().map(|&point| point * zoom).collect(), ..*line })
            .collect();
        let options = tess::StrokeOptions::tolerance((tolerance * zoom).min(1.0))
            .with_line_width(10.0)
            .with_line_cap(cap)
            .with_line_join(join);
        let mut buffers = VertexBuffers::new();
        let corner = |vertex: tess::StrokeVertex| Corner {
            at: vector(vertex.position()) / zoom,
            spread: (vector(vertex.position()) - vector(vertex.position_on_path())) / zoom,
        };
        let options = options.with_miter_limit(pen.miter_limit.max(1.0));
        if tess::StrokeTessellator::new()
            .tessellate_path(&lyon_path(&zoomed), &options, &mut BuffersBuilder::new(&mut buffers, corner))
            .is_ok()
        {
            self.triangles(buffers);
        }
        if matches!(&lines[..], [line] if line.points.len() == 2) {
            let rim = polygon::hull(self.corners.iter().map(|corner| corner.at));
            let corners: Vec<Corner> =
                rim.iter().filter_map(|&at| self.corners.iter().find(|corner| corner.at == at).copied()).collect();
            self.convex(corners);
        }
        let length: f32 = lines.iter().map(|line| polygon::length(&line.traced())).sum();
        (self.form, self.size, self.lines) = (Form::Stroke, Vec2::new(pen.width, length) / 2.0, lines);
    }

    fn fill(&mut self, rings: &[Polyline], even_odd: bool) {
        let hull = polygon::hull(rings.iter().flat_map(|ring| ring.points.iter().copied()));
        if hull.len() < 3 {
            return;
        }
        let frame = OrientedBox::around(&hull);
        let spine = frame.axis * (frame.half.x - frame.half.y);
        let corner =
            |at: Vec2| Corner { at, spread: at - polygon::nearest_on(frame.centre - spine, frame.centre + spine, at) };
        self.size = Vec2::new(frame.half.y, frame.half.x - frame.half.y);
        if matches!(rings, [ring] if (polygon::area(&ring.points).abs() / polygon::area(&hull) - 1.0).abs() < 0.002) {
            self.form = Form::Convex;
            return self.convex(hull.into_iter().map(corner));
        }
        let rule = if even_odd { tess::FillRule::EvenOdd } else { tess::FillRule::NonZero };
        let options = tess::FillOptions::tolerance(frame.half.x * 1e-5).with_fill_rule(rule);
        let mut buffers = VertexBuffers::new();
        let vertex = |vertex: tess::FillVertex| corner(Vec2::new(vertex.position().x, vertex.position().y));
        if tess::FillTessellator::new()
            .tessellate_path(&lyon_path(rings), &options, &mut BuffersBuilder::new(&mut buffers, vertex))
            .is_ok()
        {
            self.triangles(buffers);
        }
    }

    fn triangles(&mut self, buffers: VertexBuffers<Corner, u32>) {
        self.corners = buffers.vertices;
        for &[a, b, c] in buffers.indices.as_chunks().0 {
            let area = polygon::area(&[a, b, c].map(|corner| self.corners[corner as usize].at));
            if area.is_normal() {
                self.polygons.push(SmallVec::from_slice(&if area > 0.0 { [a, b, c] } else { [a, c, b] }));
            }
        }
    }
}

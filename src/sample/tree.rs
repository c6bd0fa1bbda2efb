//! Walks a usvg tree, applying transforms, opacity, dashes, clips and patterns.

use std::rc::Rc;

use glam::{Vec2, Vec4};
use kurbo::{Affine, BezPath, Cap, Join, Rect, Shape};
use usvg::tiny_skia_path::PathSegment;

use super::split;
use super::vector::{Sample, shows};
use crate::error::{Fault, Parsed, quoted};
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::mark::{Mark, Pen, Style};
use crate::geom::region_index::{IndexedRegion, Side};
use crate::limits;

/// What a node inherits.
#[derive(Clone)]
struct Context {
    map: Affine,
    opacity: f32,
    clip: Option<Rc<IndexedRegion>>,
}

#[derive(Default)]
struct Collector {
    sample: Sample,
    segments: usize,
    /// How far past the page a mark may lie and still be kept.
    margin: f32,
}

pub fn collect(tree: &usvg::Tree) -> Parsed<Sample> {
    let mut collector = Collector::default();
    let mut context = Context { map: Affine::IDENTITY, opacity: 1.0, clip: None };
    let mut root = tree.root();
    collector.sample.size = Vec2::new(tree.size().width(), tree.size().height());
    if let Some((pattern, scale)) = only_pattern(root) {
        context.map = Affine::scale_non_uniform(scale.x.into(), scale.y.into());
        collector.sample.size = Vec2::new(pattern.rect().width(), pattern.rect().height()) * scale;
        collector.sample.tile = true;
        root = pattern.root();
    }
    let size = collector.sample.size;
    if !(size.min_element() > 1e-4 && size.max_element() < 1e8) {
        return Err(Fault::new(format!("its page of {:e} x {:e} pixels is too small or too large", size.x, size.y)));
    }
    collector.group(root, &context)?;
    Ok(collector.sample)
}

/// The pattern, and its scale, when the drawing is nothing but one shape filled with an upright pattern.
fn only_pattern(group: &usvg::Group) -> Option<(&usvg::Pattern, Vec2)> {
    match group.children() {
        [usvg::Node::Group(inner)] => only_pattern(inner),
        [usvg::Node::Path(path)] => {
            let usvg::Paint::Pattern(pattern) = path.fill()?.paint() else { return None };
            let map = path.abs_transform().pre_concat(pattern.transform());
            (!map.has_skew() && map.sx > 0.0 && map.sy > 0.0).then_some((&**pattern, Vec2::new(map.sx, map.sy)))
        }
        _ => None,
    }
}

fn affine(map: usvg::Transform) -> Affine {
    Affine::new([map.sx, map.ky, map.kx, map.sy, map.tx, map.ty].map(f64::from))
}

fn bezier(path: &usvg::Path) -> BezPath {
    let at = |point: usvg::tiny_skia_path::Point| kurbo::Point::new(point.x.into(), point.y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(to) => kurbo::PathEl::MoveTo(at(to)),
        PathSegment::LineTo(to) => kurbo::PathEl::LineTo(at(to)),
        PathSegment::QuadTo(a, to) => kurbo::PathEl::QuadTo(at(a), at(to)),
        PathSegment::CubicTo(a, b, to) => kurbo::PathEl::CurveTo(at(a), at(b), at(to)),
        PathSegment::Close => kurbo::PathEl::ClosePath,
    };
    path.data().segments().map(element).collect()
}

fn pen(stroke: &usvg::Stroke) -> Pen {
    let cap = match stroke.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    };
    let join = match stroke.linejoin() {
        usvg::LineJoin::Round => Join::Round,
        usvg::LineJoin::Bevel => Join::Bevel,
        usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => Join::Miter,
    };
    Pen { width: stroke.width().get(), cap, join, miter_limit: stroke.miterlimit().get().min(100.0) }
}

fn solid(colour: usvg::Color) -> Colour {
    Colour([colour.red, colour.green, colour.blue, 255])
}

/// The mean colour along a gradient.
fn mean_colour(stops: &[usvg::Stop]) -> Colour {
    let colour = |stop: &usvg::Stop| solid(stop.color()).faded(stop.opacity().get()).unit();
    let (Some(first), Some(last)) = (stops.first(), stops.last()) else { return Colour::TRANSPARENT };
    let span = |pair: &[usvg::Stop]| {
        (colour(&pair[0]) + colour(&pair[1])) / 2.0 * (pair[1].offset().get() - pair[0].offset().get())
    };
    let ends = colour(first) * first.offset().get() + colour(last) * (1.0 - last.offset().get());
    Colour::from_unit(ends + stops.windows(2).map(span).sum::<Vec4>())
}

impl Collector {
    fn tolerance(&self) -> f32 {
        self.sample.size.length() / 10_000.0
    }

    fn warn(&mut self, warning: String) {
        if self.sample.warnings.len() < 12 && !self.sample.warnings.contains(&warning) {
            self.sample.warnings.push(warning);
        }
    }

    fn spend(&mut self, segments: f64) -> Parsed<()> {
        self.segments = self.segments.saturating_add(segments as usize);
        if self.segments > limits::SEGMENTS || segments.is_nan() {
            return Err(Fault::new(format!(
                "has more than the limit of {} curve segments, dashes and pattern cells",
                limits::SEGMENTS
            )));
        }
        Ok(())
    }

    fn group(&mut self, group: &usvg::Group, outer: &Context) -> Parsed<()> {
        let map = outer.map * affine(group.transform());
        let mut context = Context { map, opacity: outer.opacity * group.opacity().get(), clip: outer.clip.clone() };
        if let Some(clip) = group.clip_path() {
            let region = self.clip_region(clip, map)?;
            // A clip to the page would cut the marks on its border, which are wanted whole.
            if Region::rectangle(Vec2::ZERO, self.sample.size).without(&region).area()
                > 0.01 * self.sample.size.element_product()
            {
                context = context.within(region);
            }
        }
        group.filters().iter().for_each(|filter| self.warn(format!("the filter {} is ignored", quoted(filter.id()))));
        if let Some(mask) = group.mask() {
            self.warn(format!("the mask {} is ignored", quoted(mask.id())));
        }
        group.children().iter().try_for_each(|node| match node {
            usvg::Node::Group(inner) => self.group(inner, &context),
            usvg::Node::Text(text) => self.group(text.flattened(), &context),
            usvg::Node::Path(path) if path.is_visible() => self.path(path, &context),
            _ => Ok(()),
        })
    }

    fn clip_region(&mut self, clip: &usvg::ClipPath, map: Affine) -> Parsed<Region> {
        let sample = Sample { size: self.sample.size, ..Default::default() };
        let mut shapes = Collector { margin: sample.size.length(), sample, segments: self.segments };
        shapes.group(clip.root(), &Context { map: map * affine(clip.transform()), opacity: 1.0, clip: None })?;
        self.segments = shapes.segments;
        let region = Region::union(shapes.sample.marks.iter().map(|mark| mark.region(self.tolerance())));
        Ok(match clip.clip_path() {
            Some(outer) => region.intersection(&self.clip_region(outer, map)?),
            None => region,
        })
    }

    fn path(&mut self, path: &usvg::Path, context: &Context) -> Parsed<()> {
        let curves = bezier(path);
        self.spend(curves.elements().len() as f64)?;
        let mut coats = Vec::new();
        if let Some(fill) = path.fill() {
            let style = Style::Fill { even_odd: fill.rule() == usvg::FillRule::EvenOdd };
            coats.push((curves.clone(), style, fill.paint(), fill.opacity().get()));
        }
        if let Some(stroke) = path.stroke() {
            coats.push((
                self.dashed(curves, stroke)?,
                Style::Stroke(pen(stroke)),
                stroke.paint(),
                stroke.opacity().get(),
            ));
        }
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            coats.reverse();
        }
        coats.into_iter().try_for_each(|(path, style, paint, opacity)| {
            let context = Context { opacity: context.opacity * opacity, ..context.clone() };
            self.coat(Mark::painted(path, style, Colour::BLACK), paint, &context)
        })
    }

    fn dashed(&mut self, curves: BezPath, stroke: &usvg::Stroke) -> Parsed<BezPath> {
        let Some(dashes) = stroke.dasharray() else { return Ok(curves) };
        let period: f64 = dashes.iter().copied().map(f64::from).sum();
        // A dash of no length is a dot, which needs a little length to survive.
        let dashes: Vec<f64> = dashes.iter().map(|&dash| f64::from(dash).max(period * 1e-4)).collect();
        let accuracy = (curves.control_box().size().max_side() * 1e-4).max(1e-9);
        self.spend(curves.perimeter(accuracy) / period * dashes.len() as f64)?;
        Ok(kurbo::dash(curves.iter(), f64::from(stroke.dashoffset()).rem_euclid(period), &dashes).collect())
    }

    /// Adds one fill or stroke, given in its node's own coordinates.
    fn coat(&mut self, mut mark: Mark, paint: &usvg::Paint, context: &Context) -> Parsed<()> {
        let (reach, placed) = (100.0 * self.sample.size.length(), mark.mapped(context.map));
        if !(placed.path.is_finite() && placed.size() < reach) {
            self.warn("a shape over a hundred times the size of the page is skipped".into());
            return Ok(());
        }
        let mut gradient = |id: &str, stops| {
            self.warn(format!("the gradient {} is replaced by its mean colour", quoted(id)));
            mean_colour(stops)
        };
        mark.colour = match paint {
            usvg::Paint::Color(colour) => solid(*colour),
            usvg::Paint::LinearGradient(linear) => gradient(linear.id(), linear.stops()),
            usvg::Paint::RadialGradient(radial) => gradient(radial.id(), radial.stops()),
            usvg::Paint::Pattern(pattern) => return self.pattern(&placed, pattern, context),
        }
        .faded(context.opacity);
        let [a, b, c, d, ..] = context.map.as_coeffs();
        // One width cannot describe a stroke that was stretched unevenly.
        if mark.pen().is_some() && a * a + b * b + c * c + d * d > 2.02 * context.map.determinant().abs() {
            mark = mark.outlined(mark.girth().max(mark.size() * 1e-3) / 50.0);
        }
        for shape in split::shapes(&mark.mapped(context.map)) {
            match context.clip.as_ref().map(|clip| (clip, clip.side_of(&shape, self.tolerance()))) {
                Some((_, Side::Outside)) => {}
                Some((clip, Side::Astride)) => {
                    shape.clipped(&clip.region, self.tolerance()).into_iter().for_each(|piece| self.keep(piece))
                }
                _ => self.keep(shape),
            }
        }
        Ok(())
    }

    fn keep(&mut self, mark: Mark) {
        if shows(&mark, self.sample.size, self.margin) {
            self.sample.marks.push(mark);
        }
    }

    /// Repeats `pattern` over `shape`.
    fn pattern(&mut self, shape: &Mark, pattern: &usvg::Pattern, context: &Context) -> Parsed<()> {
        let inside = context.clone().within(shape.region(self.tolerance()));
        let (map, cell) = (context.map * affine(pattern.transform()), pattern.rect());
        let (low, high) = shape.bounds();
        let (low, high) = (low.max(Vec2::ZERO).as_dvec2(), high.min(self.sample.size).as_dvec2());
        let reach = map.inverse().transform_rect_bbox(Rect::new(low.x, low.y, high.x, high.y));
        let [x, y, width, height] = [cell.x(), cell.y(), cell.width(), cell.height()].map(f64::from);
        self.spend((reach.width() / width + 2.0) * (reach.height() / height + 2.0))?;
        let cells = |from: f64, to: f64, step: f64| (from / step).floor() as i64..(to / step).ceil() as i64;
        for row in cells(reach.y0 - y, reach.y1 - y, height) {
            for column in cells(reach.x0 - x, reach.x1 - x, width) {
                let map = map * Affine::translate((x + column as f64 * width, y + row as f64 * height));
                self.group(pattern.root(), &Context { map, ..inside.clone() })?;
            }
        }
        Ok(())
    }
}

impl Context {
    fn within(self, region: Region) -> Self {
        let region = self.clip.as_ref().map_or_else(|| region.clone(), |outer| outer.region.intersection(&region));
        Self { clip: Some(Rc::new(IndexedRegion::new(region))), ..self }
    }
}

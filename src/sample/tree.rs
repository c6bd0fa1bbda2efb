//! Walks a usvg tree, applying transforms, opacity, dashes, clips, masks and patterns.

use std::rc::Rc;

use glam::{Vec2, Vec4};
use kurbo::{Affine, BezPath, Cap, Join, Rect, Shape};
use usvg::tiny_skia_path::PathSegment;

use super::vector::{Sample, fills_page, shows};
use super::{cover, css, split};
use crate::error::{Fault, Parsed, quoted};
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::mark::{Mark, Pen, Style};
use crate::geom::region_index::{IndexedRegion, Side};
use crate::limits;

/// How much of SVG is understood.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Dialect {
    #[default]
    Current,
    /// Without masks, the borders of pattern cells, or groups that fade as a whole.
    FirstRelease,
}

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
    dialect: Dialect,
}

pub fn collect(tree: &usvg::Tree, dialect: Dialect) -> Parsed<Sample> {
    let mut collector = Collector { dialect, ..Default::default() };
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
    if collector.sample.tile && dialect == Dialect::Current {
        collector.sample.marks =
            cover::within_tile(std::mem::take(&mut collector.sample.marks), size, collector.tolerance());
    }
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
        let clip = group.clip_path().map(|clip| self.clip_region(clip, map)).transpose()?;
        group.filters().iter().for_each(|filter| self.warn(format!("the filter {} is ignored", quoted(filter.id()))));
        if group.blend_mode() != usvg::BlendMode::Normal {
            self.warn("mix-blend-mode is ignored, so shapes cover what is under them".into());
        }
        let mask = group.mask().map(|mask| self.mask_region(mask, map)).transpose()?.flatten();
        for region in clip.into_iter().chain(mask) {
            // A clip to the page would cut the marks on its border, which are wanted whole.
            let hidden = Region::rectangle(Vec2::ZERO, self.sample.size).without(&region);
            if hidden.area() > 0.01 * self.sample.size.element_product()
                || (self.dialect == Dialect::Current && self.has_holes(&hidden))
            {
                context = context.within(region);
            }
        }
        if group.opacity().get() == 1.0 || self.dialect == Dialect::FirstRelease {
            return self.children(group, &context);
        }
        let first = self.sample.marks.len();
        self.children(group, &Context { opacity: 1.0, ..context.clone() })?;
        let marks = self.sample.marks.split_off(first);
        // One shape with a fill and a stroke may lie on others like it, and must let them show.
        let paper = self.bare_paper().filter(|_| !matches!(group.children(), [usvg::Node::Path(_)]));
        self.sample.marks.extend(cover::faded_together(marks, context.opacity, paper, self.tolerance()));
        Ok(())
    }

    /// Whether any of what is `hidden` lies clear of the page's border.
    fn has_holes(&self, hidden: &Region) -> bool {
        let margin = 0.01 * self.sample.size;
        !hidden.intersection(&Region::rectangle(margin, self.sample.size - margin)).is_empty()
    }

    /// The colour of the page, if nothing else has been drawn on it.
    fn bare_paper(&self) -> Option<Colour> {
        let paint = |below: Colour, mark: &Mark| fills_page(mark, self.sample.size).then(|| mark.colour.over(below));
        self.sample.marks.iter().try_fold(Colour::WHITE, paint)
    }

    fn children(&mut self, group: &usvg::Group, context: &Context) -> Parsed<()> {
        group.children().iter().try_for_each(|node| match node {
            usvg::Node::Group(inner) => self.group(inner, context),
            usvg::Node::Text(text) => self.group(text.flattened(), context),
            usvg::Node::Path(path) if path.is_visible() => self.path(path, context),
            _ => Ok(()),
        })
    }

    /// What `group` would draw under `map`, on or near the page.
    fn aside(&mut self, group: &usvg::Group, map: Affine) -> Parsed<Sample> {
        let sample = Sample { size: self.sample.size, ..Default::default() };
        let mut shapes =
            Collector { margin: sample.size.length(), sample, segments: self.segments, dialect: self.dialect };
        shapes.group(group, &Context { map, opacity: 1.0, clip: None })?;
        self.segments = shapes.segments;
        Ok(shapes.sample)
    }

    /// `None`, with a warning, if `mask` is not made of plain shapes.
    fn mask_region(&mut self, mask: &usvg::Mask, map: Affine) -> Parsed<Option<Region>> {
        let shapes = if self.dialect == Dialect::Current { self.aside(mask.root(), map)? } else { Sample::default() };
        let opening = cover::opening(&shapes.marks, mask.kind() == usvg::MaskType::Alpha, self.tolerance());
        let Some(opening) = opening.filter(|_| shapes.warnings.is_empty()) else {
            self.warn(format!("the mask {} is ignored", quoted(mask.id())));
            return Ok(None);
        };
        let rect = mask.rect();
        let region = opening.intersection(&self.frame([rect.x(), rect.y(), rect.right(), rect.bottom()], map));
        let outer = mask.mask().map(|outer| self.mask_region(outer, map)).transpose()?.flatten();
        Ok(Some(outer.map_or_else(|| region.clone(), |outer| region.intersection(&outer))))
    }

    /// A rectangle under `map`, or for one that is vast, the page and its surroundings.
    fn frame(&self, [left, top, right, bottom]: [f32; 4], map: Affine) -> Region {
        let rect = Rect::new(left.into(), top.into(), right.into(), bottom.into());
        let (mark, size) = (Mark::fill(map * rect.to_path(0.0), Colour::BLACK), self.sample.size);
        if self.is_vast(&mark) { Region::rectangle(-size, 2.0 * size) } else { mark.region(self.tolerance()) }
    }

    fn is_vast(&self, mark: &Mark) -> bool {
        !(mark.path.is_finite() && mark.size() < 100.0 * self.sample.size.length())
    }

    fn clip_region(&mut self, clip: &usvg::ClipPath, map: Affine) -> Parsed<Region> {
        let shapes = self.aside(clip.root(), map * affine(clip.transform()))?;
        let region = Region::union(shapes.marks.iter().map(|mark| mark.region(self.tolerance())));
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
            coats.push((curves.clone(), style, fill.paint(), fill.opacity().get(), context.map));
        }
        if let Some(stroke) = path.stroke() {
            let is_unscaled = self.dialect == Dialect::Current && path.rendering_mode() == css::UNSCALED;
            let (curves, map) =
                if is_unscaled { (context.map * curves, Affine::IDENTITY) } else { (curves, context.map) };
            coats.push((
                self.dashed(curves, stroke)?,
                Style::Stroke(pen(stroke)),
                stroke.paint(),
                stroke.opacity().get(),
                map,
            ));
        }
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            coats.reverse();
        }
        coats.into_iter().try_for_each(|(path, style, paint, opacity, map)| {
            let context = Context { map, opacity: context.opacity * opacity, ..context.clone() };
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
        let placed = mark.mapped(context.map);
        if self.is_vast(&placed) {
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
                    let cut = if self.dialect == Dialect::Current { cover::within } else { Mark::clipped };
                    cut(&shape, &clip.region, self.tolerance()).into_iter().for_each(|piece| self.keep(piece))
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
        let overflows = pattern.root().stroke_bounding_box().is_some_and(|ink| {
            ink.left().min(ink.top()) < 0.0 || ink.right() > cell.width() || ink.bottom() > cell.height()
        });
        for row in cells(reach.y0 - y, reach.y1 - y, height) {
            for column in cells(reach.x0 - x, reach.x1 - x, width) {
                let map = map * Affine::translate((x + column as f64 * width, y + row as f64 * height));
                let mut context = Context { map, ..inside.clone() };
                if overflows && self.dialect == Dialect::Current {
                    /// Cutting a cell takes about as long as this many segments do.
                    const CUT: f64 = 20.0;
                    self.spend(CUT)?;
                    context = context.within(self.frame([0.0, 0.0, cell.width(), cell.height()], map));
                }
                self.group(pattern.root(), &context)?;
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

//! A page with its region, its paths and its tone map fitted to it.

use std::path::Path;

use glam::Vec2;
use kurbo::{Affine, Cap, Join};

use super::domain::Domain;
use super::drawing::Drawing;
use crate::drape::flat::Edge;
use crate::error::{Error, Result};
use crate::field::ToneMap;
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::{self, Mark, Pen, Style};
use crate::geom::polygon;
use crate::geom::region_index::IndexedRegion;
use crate::scene::Page;

/// Lengths are in CSS pixels.
pub struct FittedPage {
    pub size: Vec2,
    pub region: Option<IndexedRegion>,
    pub edge: Edge,
    pub paths: Option<Vec<Polyline>>,
    pub seamless: bool,
    pub tone: Option<ToneMap>,
}

impl FittedPage {
    pub fn new(page: &Page, domain: &Domain) -> Result<Self> {
        let (region, along, tone_map) = (domain.region.as_ref(), domain.along.as_ref(), domain.tone_map.as_ref());
        if page.seamless && region.or(along).is_some() {
            return Err(Error::setting("seamless", "cannot go with a region or paths"));
        }
        let natural = region.or(along).map(Drawing::size).or(tone_map.map(|map| map.size().map(|side| side as f32)));
        let size = page.size.or(natural).map_or(Vec2::ONE, Vec2::from_array);
        let tolerance = size.length() / 20_000.0;
        let fitted = |drawing: &Drawing| -> Vec<Mark> {
            let map = Affine::scale((size / drawing.flat.size).min_element().into());
            drawing.flat.marks().map(|mark| mark.mapped(map)).collect()
        };
        // A tone map goes where the page of the region does, so that the two stay in register.
        let room =
            region.or(along).map_or(size, |drawing| drawing.flat.size * (size / drawing.flat.size).min_element());
        let region = region.map(|drawing| enclosed(fitted(drawing), size, tolerance));
        if region.as_ref().is_some_and(Region::is_empty) {
            let name = page.region.as_deref().unwrap_or(Path::new("region"));
            return Err(Error::file(
                name,
                "encloses no area on its page; a region needs filled shapes, or lines that close",
            ));
        }
        Ok(Self {
            size,
            region: region.map(IndexedRegion::new),
            edge: page.edge,
            paths: along.map(|drawing| paths(fitted(drawing), tolerance)),
            seamless: page.seamless,
            tone: tone_map.map(|map| ToneMap::fitted(map.luma(), map.opacity(), room)),
        })
    }

    /// The length of all the paths, if the sample is grown along any.
    pub fn path_length(&self) -> Option<f32> {
        Some(self.paths.as_ref()?.iter().map(|path| polygon::length(&path.traced())).sum())
    }
}

/// The area that a region file means: what it fills, less what it paints white over; or else what its lines enclose.
fn enclosed(marks: Vec<Mark>, page: Vec2, tolerance: f32) -> Region {
    let fills: Vec<&Mark> = marks.iter().filter(|mark| mark.pen().is_none() || mark.as_dot().is_some()).collect();
    let is_white = |mark: &Mark| mark.colour == Colour::WHITE;
    let region = if fills.iter().all(|mark| is_white(mark)) {
        let lines = marks.iter().filter(|mark| mark.is_line()).flat_map(|mark| mark.lines(tolerance));
        let (closed, open): (Vec<_>, Vec<_>) = lines.partition(|line| line.closed);
        let rings: Vec<_> = closed.into_iter().map(|line| line.points).chain(fenced(&open, tolerance)).collect();
        if rings.is_empty() {
            Region::union(fills.iter().map(|mark| mark.region(tolerance)))
        } else {
            Region::new(rings, true)
        }
    } else {
        mark::painted(fills, is_white, tolerance)
    };
    region.intersection(&Region::rectangle(Vec2::ZERO, page))
}

/// The outlines of what open `lines` enclose where they meet, as the separate segments from a CAD program do.
fn fenced(lines: &[Polyline], tolerance: f32) -> Vec<Vec<Vec2>> {
    /// In tolerances: ends that are this near each other meet.
    const GAP: f32 = 16.0;
    let reach = GAP * tolerance / 2.0;
    let pen = Style::Stroke(Pen { cap: Cap::Square, join: Join::Miter, ..Pen::round(2.0 * reach) });
    let fences =
        Region::union(lines.iter().map(|line| Mark::painted(line.path(), pen, Colour::BLACK).region(tolerance)));
    // The rooms within one fence grow back to the middle of its lines, and so together.
    let rooms = |shape: Vec<Vec<Vec2>>| Region::new(shape.into_iter().skip(1), true).inset(-reach - tolerance);
    fences.into_shapes().into_iter().flat_map(|shape| rooms(shape).rings().collect::<Vec<_>>()).collect()
}

/// The paths of a file: its strokes, or the outlines of its fills where it has none.
fn paths(marks: Vec<Mark>, tolerance: f32) -> Vec<Polyline> {
    let is_stroke = |mark: &Mark| mark.pen().is_some() && mark.as_dot().is_none();
    let any_stroke = marks.iter().any(is_stroke);
    let lines =
        |mark: &Mark| if any_stroke { mark.lines(tolerance) } else { mark.outlined(tolerance).lines(tolerance) };
    marks
        .iter()
        .filter(|mark| is_stroke(mark) || !any_stroke)
        .flat_map(lines)
        .filter(|line| line.points.len() > 1)
        .collect()
}

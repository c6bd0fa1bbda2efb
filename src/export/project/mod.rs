//! A camera's view of draped ink as flat vector marks, with everything hidden cut away.

mod fills;

use glam::Vec2;
use rayon::prelude::*;

use self::fills::{TOLERANCE, fill};
use crate::drape::{Chunk, GrownLayer, Line, flat};
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::{Mark, Pen, Style};
use crate::geom::maths::Real;
use crate::geom::site::Site;
use crate::geom::{polygon, stats};
use crate::grow::Placement;
use crate::render::occlusion::Occlusion;

/// The visible marks of `ink`, whose strokes are centre lines, in pixels. A line that has been cut down to less than
/// `shortest` is left out.
pub fn visible_marks(ink: &[Chunk], occlusion: &Occlusion, shortest: f32) -> Vec<Mark> {
    let of_chunk = |chunk: &Chunk| {
        let fills = chunk.decal_views().filter_map(|view| Some((view.decal.order, fill(chunk, &view, occlusion)?)));
        let strokes = chunk.line_views().flat_map(|(line, points)| {
            strokes(chunk, line, points, occlusion, shortest).into_iter().map(|mark| (line.order, mark))
        });
        let mut marks: Vec<(u8, Mark)> = fills.chain(strokes).collect();
        marks.sort_by_key(|&(order, _)| order);
        marks.into_iter().map(|(_, mark)| mark)
    };
    ink.par_iter().flat_map_iter(of_chunk).collect()
}

/// The dots of `layer` whose middles are seen, as round dots in pixels: of their own size, or of that of a `pen`.
pub fn round_dots(layer: GrownLayer, occlusion: &Occlusion, pen: Option<f32>) -> Vec<Mark> {
    /// Sizes go in steps of a sixteenth, so that dots can share their attributes.
    const STEPS: f32 = 16.0;
    let (surface, view) = (occlusion.surface(), occlusion.view());
    let is_seen = |site: &Site| {
        let (at, cut) = (view.project(site.position), surface.cut.as_ref());
        let face = cut.map_or(Some(site.face), |cut| cut.face_at(&surface.faces, site.face, site.position));
        let is_left = cut.is_none_or(|cut| cut.planes.depth(site.position) < 0.0);
        let is_in_picture = view.faces(site.position) && at.truncate().clamp(Vec2::ZERO, view.size) == at.truncate();
        face.filter(|&face| is_left && is_in_picture && occlusion.shows(face)).is_some_and(|face| {
            occlusion.front(at.truncate()).is_none_or(|front| {
                front.face == face || front.nearness_at(at.truncate()) < at.z + occlusion.bias(face)
            })
        })
    };
    let dots = |placement: &Placement| -> Vec<Mark> {
        let (site, element) = (&placement.site, &layer.prototypes.elements[placement.source as usize]);
        let (map, pixel) =
            (placement.variant.warp(element) * placement.scale, view.pixel * view.remoteness(site.position));
        let dot = |mark: &Mark| {
            let (centre, radius) = mark.as_dot()?;
            let own = radius * (map.determinant().abs() * placement.weight).sqrt() / pixel;
            let radius = pen.map_or_else(|| ((own.logarithm() * STEPS).round() / STEPS).exponential(), |pen| pen / 2.0);
            let at = view.project(site.position + site.tangent(map * centre)).truncate();
            Some(Mark::dot(at, radius, layer.paint(mark.colour, Some(placement))))
        };
        element.marks.iter().filter_map(dot).collect()
    };
    let shown =
        layer.arrangement.placements.par_iter().filter(|placement| placement.is_shown() && is_seen(&placement.site));
    let mut dots: Vec<Mark> = shown.flat_map_iter(dots).collect();
    dots.par_sort_by_key(|dot| (dot.colour, dot.girth().to_bits()));
    dots
}

/// `mark`, with the width of a `pen` if it is a line.
pub fn penned(mark: Mark, pen: f32) -> Mark {
    match &mark.centre_line {
        Some(line) => Mark::stroke(curve::fit(&Polyline::open(line.points.clone()), TOLERANCE), pen, mark.colour),
        None if mark.pen().is_some() => Mark::stroke(mark.path, pen, mark.colour),
        None => mark,
    }
}

pub fn filled(region: &Region, colour: Colour) -> Mark {
    Mark::fill(curve::path_of_rings(region.rings().map(|ring| polygon::simplify_ring(&ring, TOLERANCE))), colour)
}

/// Each of `blocks` as a fill in its colour, less those of `marks` that are in that of the `paper`; then the rest.
pub fn carved(blocks: &[(Region, Colour)], marks: Vec<Mark>, paper: Colour) -> Vec<Mark> {
    /// In pixels. A pen will go round each cut, and cannot follow it more finely.
    const CUT_TOLERANCE: f32 = 0.2;
    let (cuts, rest): (Vec<Mark>, Vec<Mark>) = marks.into_iter().partition(|mark| mark.colour == paper);
    let cuts = Region::union(cuts.par_iter().map(|cut| cut.region(CUT_TOLERANCE)).collect::<Vec<_>>());
    blocks.iter().map(|(region, colour)| filled(&region.without(&cuts), *colour)).chain(rest).collect()
}

fn strokes(
    chunk: &Chunk,
    line: &Line,
    range: std::ops::Range<usize>,
    occlusion: &Occlusion,
    shortest: f32,
) -> Vec<Mark> {
    let (points, weights, view) = (&chunk.line_points[range.clone()], &chunk.line_weights[range], occlusion.view());
    // A stroke lies on the surface, so it is foreshortened across its width as the surface turns away.
    let width_at = |place: f32| {
        let k = (place as usize).min(points.len() - 2);
        let (from, along) = (points[k].position, points[k + 1].position - points[k].position);
        let normal = occlusion.surface().smooth_normal(points[k].face, from);
        let (eye, along) = (view.towards_eye(from), along.normalize_or(view.right));
        let squeeze = (normal.dot(eye).abs() / along.cross(eye).length().max(0.05)).clamp(0.2, 1.0);
        line.width * weights[k] * squeeze / (view.pixel * view.remoteness(from).max(1e-3))
    };
    let (mut marks, bias) = (Vec::new(), occlusion.bias(points[0].face));
    for stretch in occlusion.visible_lines(points.iter().map(|point| (point.position, point.face)), bias) {
        let (flat, widths): (Vec<Vec2>, Vec<f32>) =
            stretch.iter().map(|&(point, place)| (point, width_at(place))).unzip();
        let is_whole = !line.long && stretch[0].1 == 0.0 && stretch[stretch.len() - 1].1 == (points.len() - 1) as f32;
        if !is_whole && polygon::length(&flat) < shortest {
            continue;
        }
        if line.long {
            marks.push(flat::long_line(&flat, &widths, flat::varies(weights), line.colour, TOLERANCE));
        } else {
            // Widths go in steps of 4%, so that most strokes can share their attributes.
            let width = ((stats::mean(widths).logarithm() * 25.0).round() / 25.0).exponential();
            let style = Style::Stroke(Pen { cap: line.cap, ..Pen::round(width) });
            marks.push(Mark::painted(curve::fit(&Polyline::open(flat), TOLERANCE), style, line.colour));
        }
    }
    marks
}

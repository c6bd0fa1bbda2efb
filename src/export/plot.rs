//! A drawing as pen strokes on paper: one layer a pen, dots as taps, fills as hatching, in a short order.

use std::io::{self, Write};

use glam::Vec2;
use kurbo::Affine;
use rayon::prelude::*;

use super::number::Decimals;
use super::{svg, tour};
use crate::drape::flat::Drawing;
use crate::drape::hidden;
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::Mark;
use crate::geom::polygon;

pub const MM_PER_PIXEL: f32 = 25.4 / 96.0;
/// Finer than any plotter steps, in millimetres.
const TOLERANCE: f32 = 0.02;
/// Colours this near in Oklab are drawn with one pen.
const SAME_PEN: f32 = 0.08;

/// A sheet and a pen, in millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Sheet {
    pub size: Vec2,
    pub margin: f32,
    pub pen: f32,
    /// Whether a drawing smaller than the sheet is enlarged to fill it.
    pub enlarge: bool,
}

impl Sheet {
    /// Millimetres for each pixel of a drawing of `size`.
    pub fn scale(&self, size: Vec2) -> f32 {
        ((self.size - 2.0 * self.margin) / size).min_element().min(if self.enlarge { f32::MAX } else { MM_PER_PIXEL })
    }
}

/// Writes `drawing` centred on `sheet`.
pub fn write(drawing: &Drawing, sheet: Sheet, out: &mut dyn Write) -> io::Result<()> {
    let scale = sheet.scale(drawing.size);
    let corner = (sheet.size - drawing.size * scale) / 2.0;
    let (map, far) = (curve::translation(corner) * Affine::scale(scale.into()), sheet.size - corner);
    let frame = Region::rectangle(corner, far);
    let paper = drawing.paper.unwrap_or(Colour::WHITE).over(Colour::WHITE);
    // A pen cannot paint over anything, so what is hidden is not drawn.
    let mut inked = hidden::without_hidden(drawing.marks().collect(), TOLERANCE / scale);
    inked.retain(|mark| mark.colour.opaque() != paper);
    let plotted = |mark: &Mark| {
        let on_page = |point: &Vec2| point.cmpge(corner).all() && point.cmple(far).all();
        // Plotter software ignores clips, so the geometry itself is cut at the edge of the picture.
        let cut = |line: Vec<Vec2>| if line.iter().all(on_page) { vec![line] } else { frame.clip_lines([line]) };
        (mark.colour.opaque(), pen_strokes(&mark.mapped(map), sheet.pen).into_iter().flat_map(cut).collect::<Vec<_>>())
    };
    let mut pens: Vec<(Colour, Vec<Vec<Vec2>>)> = Vec::new();
    for (colour, lines) in
        inked.par_iter().map(plotted).collect::<Vec<_>>().into_iter().filter(|(_, lines)| !lines.is_empty())
    {
        match pens.iter_mut().find(|pen| pen.0 == colour || pen.0.oklab().distance(colour.oklab()) < SAME_PEN) {
            Some(pen) => pen.1.extend(lines),
            None => pens.push((colour, lines)),
        }
    }
    // Light inks go down first, so that they do not smear the dark ones.
    pens.sort_by(|a, b| b.0.luma().total_cmp(&a.0.luma()));
    let (width, height, decimals) = (sheet.size.x, sheet.size.y, Decimals::within(0.005));
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">"#
    )?;
    for (number, (colour, lines)) in (1..).zip(pens) {
        let name = if colour.luma() < 0.15 && colour.oklab().with_x(0.0).length() < 0.03 {
            "black".into()
        } else {
            colour.hex()
        };
        let mut text = Vec::new();
        write!(
            text,
            r#"<g id="layer{number}" inkscape:groupmode="layer" inkscape:label="{number} {name}" fill="none" "#
        )?;
        writeln!(
            text,
            r#"stroke="{}" stroke-width="{}" stroke-linecap="round" stroke-linejoin="round">"#,
            colour.hex(),
            sheet.pen
        )?;
        for line in tour::order(lines, TOLERANCE) {
            text.extend(b"<path d=\"");
            svg::path_data(&mut text, Polyline::open(polygon::simplify(&line, TOLERANCE)).path(), decimals);
            text.extend(b"\"/>\n");
        }
        out.write_all(&text)?;
        out.write_all(b"</g>\n")?;
    }
    out.write_all(b"</svg>\n")
}

/// What a pen of `width` draws to stand for `mark`.
fn pen_strokes(mark: &Mark, width: f32) -> Vec<Vec<Vec2>> {
    // Some software drops a line of no length, so a tap is a hundredth of a millimetre long.
    let tap = |at: Vec2| vec![at, at + Vec2::X * 0.01];
    if let Some((centre, radius)) = mark.as_dot() {
        return vec![if radius < 0.8 * width { tap(centre) } else { spiral(centre, radius - width / 2.0, width) }];
    }
    if let Some(line) = &mark.centre_line {
        return vec![line.points.clone()];
    }
    if mark.pen().is_some_and(|pen| pen.width < 2.5 * width) {
        return mark
            .lines(TOLERANCE)
            .iter()
            .map(|line| if line.points.len() == 1 { tap(line.points[0]) } else { line.traced() })
            .collect();
    }
    let region = mark.region(TOLERANCE);
    let hull = polygon::hull(region.rings().flatten());
    if hull.is_empty() {
        return Vec::new();
    }
    let frame = polygon::OrientedBox::around(&hull);
    let inner = region.inset(width / 2.0);
    if inner.is_empty() {
        let spine = frame.axis * (frame.half.x - width / 2.0);
        return match (frame.half.x < 0.8 * width, frame.half.y < width) {
            (true, _) => vec![tap(frame.centre)],
            (false, true) => vec![vec![frame.centre - spine, frame.centre + spine]],
            (false, false) => region.rings().map(|ring| Polyline::ring(ring).traced()).collect(),
        };
    }
    let mut strokes: Vec<Vec<Vec2>> = inner.rings().map(|ring| Polyline::ring(ring).traced()).collect();
    let rows = (frame.half.y / width) as i32;
    let row = |row: i32| {
        [-1.0, 1.0]
            .map(|end| frame.centre + frame.axis.rotate(Vec2::new(end * (frame.half.x + width), row as f32 * width)))
            .to_vec()
    };
    let core = inner.inset(0.35 * width);
    strokes.extend(zigzag(core.clip_lines((-rows..=rows).map(row)), frame.axis, &inner, width));
    strokes
}

/// A spiral from the centre out to a last full circle of `radius`.
fn spiral(centre: Vec2, radius: f32, spacing: f32) -> Vec<Vec2> {
    let (turns, sides) = (
        (radius / spacing).ceil() * f32::from(u8::from(radius > spacing / 2.0)),
        crate::drape::sides(radius, TOLERANCE / 2.0),
    );
    let point = |step: usize| {
        let turn = step as f32 / sides as f32;
        centre + Vec2::from_angle(turn * std::f32::consts::TAU) * radius * if turn < turns { turn / turns } else { 1.0 }
    };
    (0..=(turns as usize + 1) * sides).map(point).collect()
}

/// Joins hatch lines end to end wherever the pen can stay down inside `within`.
fn zigzag(mut rows: Vec<Vec<Vec2>>, axis: Vec2, within: &Region, spacing: f32) -> Vec<Vec<Vec2>> {
    rows.sort_by(|a, b| axis.perp_dot(a[0]).total_cmp(&axis.perp_dot(b[0])));
    let rings: Vec<Vec<Vec2>> = within.rings().collect();
    let stays_inside = |a: Vec2, b: Vec2| {
        a.distance(b) < 4.0 * spacing
            && !rings.iter().flat_map(|ring| polygon::edges(ring)).any(|(c, d)| polygon::crossing(a, b, c, d).is_some())
    };
    let mut chains: Vec<Vec<Vec2>> = Vec::new();
    for row in rows {
        let ends = [row[0], row[row.len() - 1]];
        let nearer = |tip: Vec2| usize::from(tip.distance(ends[1]) < tip.distance(ends[0]));
        match chains
            .iter_mut()
            .rev()
            .take(8)
            .find(|chain| stays_inside(chain[chain.len() - 1], ends[nearer(chain[chain.len() - 1])]))
        {
            Some(chain) => {
                let first = nearer(chain[chain.len() - 1]);
                chain.extend([ends[first], ends[1 - first]]);
            }
            None => chains.push(ends.to_vec()),
        }
    }
    chains
}

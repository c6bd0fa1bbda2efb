//! A drawing as pen strokes on paper: one layer a pen, dots as taps, fills as hatching, in a short order.

mod strokes;
mod tour;
mod wear;

use std::fmt;
use std::io::{self, Write};

use glam::{Vec2, Vec3};
use kurbo::Affine;
use rayon::prelude::*;

use self::strokes::TOLERANCE;
use self::wear::Wear;
use super::number::Decimals;
use super::svg;
use crate::drape::flat::{Drawing, Item, MM_PER_PIXEL};
use crate::drape::hidden;
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::Mark;
use crate::geom::maths::Real;
use crate::geom::polygon;

/// Colours this near in Oklab are drawn with one pen.
const SAME_PEN: f32 = 0.08;

/// A sheet and a pen, in millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub size: Vec2,
    pub margin: f32,
    pub pen: f32,
    /// Whether the drawing is a camera's, which is enlarged to fill the sheet and may be thinned to spare it.
    pub is_of_model: bool,
}

impl Setup {
    /// Millimetres for each pixel of a drawing of `size`.
    pub fn scale(&self, size: Vec2) -> f32 {
        ((self.size - 2.0 * self.margin) / size).min_element().min(if self.is_of_model {
            f32::MAX
        } else {
            MM_PER_PIXEL
        })
    }
}

/// The lines that each pen draws, in order, in millimetres on the sheet.
pub struct Plotted {
    sheet: Setup,
    pens: Vec<(Colour, Vec<Vec<Vec2>>)>,
    /// The size and the paper of the drawing, and the map from that to the sheet.
    picture: (Vec2, Option<Colour>, Affine),
}

/// What it takes to plot. Lengths are in millimetres.
#[derive(Default)]
pub struct Effort {
    drawn: f32,
    travelled: f32,
    lifts: usize,
}

impl Plotted {
    /// `drawing` centred on `sheet`.
    pub fn of(drawing: &Drawing, sheet: Setup) -> Self {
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
            (
                mark.colour.opaque(),
                strokes::of_mark(&mark.mapped(map), sheet.pen).into_iter().flat_map(cut).collect::<Vec<_>>(),
            )
        };
        let mut strokes: Vec<(Colour, Vec<Vec<Vec2>>)> = inked.par_iter().map(plotted).collect();
        if sheet.is_of_model {
            // What is painted last, as outlines are, has the first claim.
            let mut wear = Wear::new(sheet.pen);
            for (_, lines) in strokes.iter_mut().rev() {
                *lines = lines.drain(..).flat_map(|line| wear.draw(line)).collect();
            }
        }
        let mut pens: Vec<(Colour, Vec<Vec<Vec2>>)> = Vec::new();
        for (colour, lines) in strokes.into_iter().filter(|(_, lines)| !lines.is_empty()) {
            match pens.iter_mut().find(|pen| is_one_pen(pen.0, colour)) {
                Some(pen) => pen.1.extend(lines),
                None => pens.push((colour, lines)),
            }
        }
        // Light inks go down first, so that they do not smear the dark ones.
        pens.sort_by(|a, b| b.0.luma().total_cmp(&a.0.luma()));
        for (_, lines) in &mut pens {
            // The pen stays down across a gap that its own line would close.
            let ordered = tour::order(std::mem::take(lines), (sheet.pen / 2.0).max(TOLERANCE));
            *lines = ordered.par_iter().map(|line| polygon::simplify(line, TOLERANCE)).collect();
        }
        Self { sheet, pens, picture: (drawing.size, drawing.paper, map) }
    }

    /// What will be on the paper, in the pixels of the drawing that was plotted.
    pub fn drawing(&self) -> Drawing {
        let (size, paper, map) = self.picture;
        let stroke = |line: &Vec<Vec2>, colour: Colour| {
            Mark::stroke(Polyline::open(line.clone()).path(), self.sheet.pen, colour).mapped(map.inverse())
        };
        Drawing::of(
            size,
            paper,
            self.pens.iter().flat_map(|(colour, lines)| lines.iter().map(|line| stroke(line, *colour))),
        )
    }

    /// The whole sheet, with a layer for each pen.
    pub fn sheet(&self) -> Drawing {
        let mut drawing = Drawing { pixel_size: Some(1.0), ..Drawing::new(self.sheet.size, None) };
        for (colour, lines) in &self.pens {
            drawing.begin_layer(&pen_name(*colour));
            let stroke = |line: &Vec<Vec2>| Mark::stroke(Polyline::open(line.clone()).path(), self.sheet.pen, *colour);
            drawing.items.extend(lines.iter().map(stroke).map(Item::Mark));
        }
        drawing
    }

    pub fn effort(&self) -> Effort {
        let mut effort = Effort::default();
        for (_, lines) in &self.pens {
            effort.drawn += lines.iter().map(|line| polygon::length(line)).sum::<f32>();
            effort.travelled +=
                lines.windows(2).map(|pair| pair[0][pair[0].len() - 1].distance(pair[1][0])).sum::<f32>();
            effort.lifts += lines.len();
        }
        effort
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (width, height, decimals) = (self.sheet.size.x, self.sheet.size.y, Decimals::within(0.005));
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">"#
        )?;
        for (number, (colour, lines)) in (1..).zip(&self.pens) {
            let name = pen_name(*colour);
            let mut text = Vec::new();
            write!(
                text,
                r#"<g id="layer{number}" inkscape:groupmode="layer" inkscape:label="{number} {name}" fill="none" "#
            )?;
            writeln!(
                text,
                r#"stroke="{}" stroke-width="{}" stroke-linecap="round" stroke-linejoin="round">"#,
                colour.hex(),
                self.sheet.pen
            )?;
            for line in lines {
                text.extend(b"<path d=\"");
                svg::path_data(&mut text, Polyline::open(line.clone()).path(), decimals);
                text.extend(b"\"/>\n");
            }
            out.write_all(&text)?;
            out.write_all(b"</g>\n")?;
        }
        out.write_all(b"</svg>\n")
    }
}

/// Whether nobody would change pens between two colours.
fn is_one_pen(a: Colour, b: Colour) -> bool {
    /// In Oklab, which sets the darkest greys far apart: ink with less lightness and chroma than these is black.
    const BLACK: [f32; 2] = [0.3, 0.03];
    let is_black = |lab: Vec3| lab.x < BLACK[0] && lab.y.hypotenuse(lab.z) < BLACK[1];
    let (a, b) = (a.oklab(), b.oklab());
    a.distance(b) < SAME_PEN || (is_black(a) && is_black(b))
}

fn pen_name(colour: Colour) -> String {
    let is_black = colour.luma() < 0.15 && colour.oklab().with_x(0.0).length() < 0.03;
    if is_black { "black".into() } else { colour.hex() }
}

impl fmt::Display for Effort {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// A desktop plotter, in millimetres a second with its pen down and up, and in seconds to lift and lower it.
        const SPEEDS: [f32; 2] = [40.0, 100.0];
        const LIFT: f32 = 0.3;
        let seconds = self.drawn / SPEEDS[0] + self.travelled / SPEEDS[1] + self.lifts as f32 * LIFT;
        let minutes = (seconds / 60.0).ceil() as u64;
        write!(out, "{:.1} m of line, {} pen lifts, about ", self.drawn / 1000.0, self.lifts)?;
        if minutes < 60 { write!(out, "{minutes} min") } else { write!(out, "{} h {} min", minutes / 60, minutes % 60) }
    }
}

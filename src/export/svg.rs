//! Writes a flat drawing as compact SVG.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::Vec2;
use kurbo::{Affine, Cap, Join, PathEl, Point};
use rayon::prelude::*;

use super::number::Decimals;
use super::xml::escaped;
use crate::drape::flat::{Drawing, Item, PlacedPixels};
use crate::geom::lettering::Label;
use crate::geom::mark::{Mark, Style};
use crate::geom::maths::Real;
use crate::render;

/// Viewers refuse documents of about a million nodes. Past this many items, marks share paths instead.
const MOST_NODES: usize = 200_000;
/// Items that are written together, and the most that share one path.
const RUN: usize = 1024;

const NAMESPACES: &str = concat!(
    r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#,
    r#"xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape""#
);

/// Path data in relative coordinates, which are differences of rounded points and so never drift.
pub fn path_data(out: &mut Vec<u8>, path: impl IntoIterator<Item = PathEl>, decimals: Decimals) {
    let round = |point: Point| [decimals.round(point.x), decimals.round(point.y)];
    let (mut at, mut start) = ([0; 2], [0; 2]);
    for element in path {
        let (letter, points): (u8, &[Point]) = match element {
            PathEl::MoveTo(to) => (b'm', &[to]),
            PathEl::LineTo(to) => (b'l', &[to]),
            PathEl::QuadTo(a, to) => (b'q', &[a, to]),
            PathEl::CurveTo(a, b, to) => (b'c', &[a, b, to]),
            PathEl::ClosePath => (b'z', &[]),
        };
        out.push(letter);
        for (k, step) in points.iter().flat_map(|&point| [0, 1].map(|axis| round(point)[axis] - at[axis])).enumerate() {
            if k > 0 && step >= 0 {
                out.push(b' ');
            }
            decimals.push_rounded(out, step);
        }
        at = points.last().map_or(start, |&last| round(last));
        if letter == b'm' {
            start = at;
        }
    }
}

/// The presentation attributes of `mark`, or of a plain fill in its colour.
fn attributes(mark: &Mark, as_fill: bool, decimals: Decimals) -> String {
    let opacity = |name: &str| {
        if mark.colour.0[3] == 255 { String::new() } else { format!(r#" {name}-opacity="{:.3}""#, mark.colour.alpha()) }
    };
    match mark.style {
        Style::Stroke(pen) if !as_fill => {
            let cap = match pen.cap {
                Cap::Butt => "",
                Cap::Round => r#" stroke-linecap="round""#,
                Cap::Square => r#" stroke-linecap="square""#,
            };
            let join = match pen.join {
                Join::Miter => format!(r#" stroke-miterlimit="{}""#, pen.miter_limit.max(1.0)),
                Join::Round => r#" stroke-linejoin="round""#.into(),
                Join::Bevel => r#" stroke-linejoin="bevel""#.into(),
            };
            format!(
                r#"fill="none" stroke="{}" stroke-width="{}"{cap}{join}{}"#,
                mark.colour.hex(),
                decimals.text(pen.width),
                opacity("stroke")
            )
        }
        style => {
            let rule = if style == (Style::Fill { even_odd: true }) { r#" fill-rule="evenodd""# } else { "" };
            format!(r#"fill="{}"{rule}{}"#, mark.colour.hex(), opacity("fill"))
        }
    }
}

/// Writes marks, those next to each other with the same paint in one group, or when `merged` in few paths.
fn write_marks<'a>(
    out: &mut Vec<u8>,
    marks: impl Iterator<Item = &'a Mark>,
    decimals: Decimals,
    merged: bool,
) -> io::Result<()> {
    let painted: Vec<(String, &Mark)> =
        marks.map(|mark| (attributes(mark, !merged && mark.as_dot().is_some(), decimals), mark)).collect();
    for run in painted.chunk_by(|a, b| a.0 == b.0) {
        if merged || (run.len() == 1 && run[0].1.as_dot().is_none()) {
            for marks in run.chunks(RUN).flat_map(|run| sharing_paths(run.iter().map(|(_, mark)| *mark))) {
                write!(out, r#"<path {} d=""#, run[0].0)?;
                path_data(out, marks.iter().flat_map(|mark| mark.path.iter()), decimals);
                out.extend(b"\"/>\n");
            }
            continue;
        }
        writeln!(out, "<g {}>", run[0].0)?;
        for (_, mark) in run {
            if let Some((centre, radius)) = mark.as_dot() {
                let [x, y, radius] = [centre.x, centre.y, radius].map(|value| decimals.text(value));
                writeln!(out, r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#)?;
            } else {
                out.extend(b"<path d=\"");
                path_data(out, mark.path.iter(), decimals);
                out.extend(b"\"/>\n");
            }
        }
        out.extend(b"</g>\n");
    }
    Ok(())
}

/// Sorts `marks` of one paint into sets that look the same as one path. Where they overlap in one, fills may cancel, and
/// translucent ink does not build up.
fn sharing_paths<'a>(marks: impl Iterator<Item = &'a Mark>) -> Vec<Vec<&'a Mark>> {
    type Boxes = Vec<(Vec2, Vec2)>;
    let mut sets: Vec<(Vec<&Mark>, Boxes)> = Vec::new();
    for mark in marks {
        let own = (mark.pen().is_none() || mark.colour.0[3] < u8::MAX).then(|| mark.bounds());
        let meets =
            |(low, high): &(Vec2, Vec2)| own.is_some_and(|own| own.0.cmplt(*high).all() && low.cmplt(own.1).all());
        let set = sets.iter().position(|(_, boxes)| !boxes.iter().any(meets)).unwrap_or(sets.len());
        sets.resize_with(sets.len().max(set + 1), Default::default);
        sets[set].0.push(mark);
        sets[set].1.extend(own);
    }
    sets.into_iter().map(|(marks, _)| marks).collect()
}

fn write_copy(out: &mut Vec<u8>, symbol: usize, map: Affine, decimals: Decimals) -> io::Result<()> {
    let [a, b, c, d, x, y] = map.as_coeffs();
    let (linear, [x, y]) = (
        [a, b, c, d].map(|value| Decimals::within(1e-5 * a.hypotenuse(b)).text(value)),
        [x, y].map(|value| decimals.text(value)),
    );
    if linear == ["1", "0", "0", "1"] {
        writeln!(out, r##"<use xlink:href="#e{symbol}" x="{x}" y="{y}"/>"##)
    } else {
        writeln!(out, r##"<use xlink:href="#e{symbol}" transform="matrix({} {x} {y})"/>"##, linear.join(" "))
    }
}

fn write_pixels(out: &mut Vec<u8>, placed: &PlacedPixels) -> io::Result<()> {
    let mut png = Vec::new();
    render::write_png(&render::unmultiplied(placed.pixels.clone()), None, &mut png)?;
    let (Vec2 { x, y }, Vec2 { x: width, y: height }, data) = (placed.corner, placed.size, STANDARD.encode(png));
    write!(out, r#"<image x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none" "#)?;
    writeln!(out, r#"xlink:href="data:image/png;base64,{data}"/>"#)
}

fn write_text(out: &mut Vec<u8>, label: &Label, decimals: Decimals) -> io::Result<()> {
    /// The height of a capital in the usual sans-serif faces, as a share of their size.
    const CAPITAL: f32 = 0.72;
    let [x, y, size] = [label.at.x, label.at.y, label.height / CAPITAL].map(|length| decimals.text(length));
    let anchor = ["start", "middle", "end"][(2.0 * label.alignment) as usize];
    let paint = attributes(&Mark::fill(Default::default(), label.colour), true, decimals);
    write!(out, r#"<text x="{x}" y="{y}" font-size="{size}" font-family="Helvetica, Arial, sans-serif" "#)?;
    writeln!(out, r#"text-anchor="{anchor}" xml:space="preserve" {paint}>{}</text>"#, escaped(&label.text))
}

/// Decimals that hold a hundredth of the finest detail among `marks`.
fn decimals_for(marks: impl Iterator<Item = Mark>, size: Vec2) -> Decimals {
    let detail = |mark: Mark| mark.pen().map_or_else(|| mark.size() / 4.0, |pen| pen.width);
    let finest = crate::geom::stats::quantile(marks.take(2000).map(detail), 0.1).unwrap_or(1.0);
    Decimals::within((f64::from(finest) / 120.0).max(f64::from(size.max_element()) * 1e-8))
}

/// Writes `drawing` as finely as the eye needs.
pub fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    write_with(drawing, decimals_for(drawing.marks(), drawing.size), out)
}

/// Writes `drawing` finely enough that its curves' derivatives survive too.
pub fn write_exactly(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    write_with(drawing, Decimals::within(f64::from(drawing.size.max_element()) * 2e-8), out)
}

fn write_with(drawing: &Drawing, decimals: Decimals, out: &mut dyn Write) -> io::Result<()> {
    let (width, height) = (drawing.size.x, drawing.size.y);
    let [across, down] = match drawing.pixel_size {
        // Rounded down, since a renderer rounds its pixels up.
        Some(_) => {
            drawing.true_size().to_array().map(|side| format!("{}mm", (f64::from(side) * 1e3 + 0.05).floor() / 1e3))
        }
        None => [width, height].map(|side| side.to_string()),
    };
    writeln!(out, r#"<svg {NAMESPACES} width="{across}" height="{down}" viewBox="0 0 {width} {height}">"#)?;
    if let Some(paper) = drawing.paper.filter(|paper| paper.0[3] > 0) {
        writeln!(
            out,
            r#"<rect width="{width}" height="{height}" {}/>"#,
            attributes(&Mark::fill(Default::default(), paper), true, decimals)
        )?;
    }
    let symbol_of = |item: &Item| if let Item::Copy(symbol, _) = item { Some(*symbol) } else { None };
    let nodes: usize =
        drawing.items.iter().map(|item| symbol_of(item).map_or(1, |symbol| 2 + drawing.symbols[symbol].len())).sum();
    let merged = nodes > MOST_NODES;
    let used: std::collections::BTreeSet<usize> =
        drawing.items.iter().filter(|_| !merged).filter_map(symbol_of).collect();
    if !used.is_empty() {
        let mut text = b"<defs>\n".to_vec();
        for symbol in used {
            let marks = &drawing.symbols[symbol];
            writeln!(text, r#"<g id="e{symbol}">"#)?;
            write_marks(&mut text, marks.iter(), decimals_for(marks.iter().cloned(), Vec2::ZERO), false)?;
            text.extend(b"</g>\n");
        }
        out.write_all(&text)?;
        out.write_all(b"</defs>\n")?;
    }
    let is_written_out = |item: &Item| matches!(item, Item::Mark(_)) || (merged && symbol_of(item).is_some());
    let text = |items: &[Item]| {
        let mut text = Vec::new();
        for run in items.chunk_by(|a, b| is_written_out(a) && is_written_out(b)) {
            match run {
                [Item::Pixels(placed)] => write_pixels(&mut text, placed)?,
                [Item::Text(label)] => write_text(&mut text, label, decimals)?,
                [Item::Copy(symbol, map)] if !merged => write_copy(&mut text, *symbol, *map, decimals)?,
                _ => write_marks(
                    &mut text,
                    run.iter().flat_map(|item| drawing.marks_of(item)).collect::<Vec<_>>().iter(),
                    decimals,
                    merged,
                )?,
            }
        }
        Ok(text)
    };
    for (number, (name, items)) in drawing.runs().into_iter().enumerate() {
        if let Some(name) = &name {
            writeln!(out, r#"<g id="layer{number}" inkscape:groupmode="layer" inkscape:label="{}">"#, escaped(name))?;
        }
        for batch in items.chunks(64 * RUN) {
            let texts = batch.par_chunks(RUN).map(text).collect::<io::Result<Vec<_>>>()?;
            texts.iter().try_for_each(|text| out.write_all(text))?;
        }
        if name.is_some() {
            out.write_all(b"</g>\n")?;
        }
    }
    out.write_all(b"</svg>\n")
}

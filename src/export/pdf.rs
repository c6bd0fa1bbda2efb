//! Writes a flat drawing as one page of PDF, at its true size and with its layers.

use std::collections::BTreeSet;
use std::io::{self, Write};

use flate2::write::ZlibEncoder;
use kurbo::{Cap, Join, PathEl, Point, QuadBez};
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, TextStr};

use crate::drape::flat::Drawing;
use crate::geom::mark::{Mark, Style};
use crate::geom::maths::Real;

const POINTS_PER_MM: f32 = 72.0 / 25.4;
/// Coordinates are rounded to no more than this share of the page, which keeps them short.
const PRECISION: f64 = 1e-5;

/// The page's operators, and the paint that they have left set.
struct Painter {
    content: Content,
    /// Coordinates are whole multiples of the inverse of this.
    grain: f64,
    paint: Option<(Style, [u8; 4])>,
    alphas: BTreeSet<u8>,
}

pub fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let page_size = drawing.true_size() * POINTS_PER_MM;
    let grain = 10_f64.power((-(PRECISION * f64::from(drawing.size.max_element())).logarithm_10()).ceil());
    let mut painter = Painter { content: Content::new(), grain, paint: None, alphas: BTreeSet::new() };
    let scale = page_size / drawing.size;
    painter.content.transform([scale.x, 0.0, 0.0, -scale.y, 0.0, page_size.y]);
    if let Some(paper) = drawing.paper.filter(|paper| paper.0[3] > 0) {
        painter.set_paint(&Mark::fill(Default::default(), paper));
        painter.content.rect(0.0, 0.0, drawing.size.x, drawing.size.y).fill_nonzero();
    }
    let mut layers: Vec<String> = Vec::new();
    for (name, items) in drawing.runs() {
        if name.is_some() {
            let key = format!("L{}", layers.len());
            painter.content.begin_marked_content_with_properties(Name(b"OC")).properties_named(Name(key.as_bytes()));
        }
        items.iter().flat_map(|item| drawing.marks_of(item)).for_each(|mark| painter.draw(&mark));
        if let Some(name) = name {
            painter.content.end_marked_content();
            layers.push(name);
        }
    }
    let mut packer = ZlibEncoder::new(Vec::new(), flate2::Compression::new(3));
    packer.write_all(&painter.content.finish())?;
    out.write_all(&document(Rect::new(0.0, 0.0, page_size.x, page_size.y), &packer.finish()?, &layers, &painter.alphas))
}

/// A file of one page. Its `operators` name the `layers` as `L0`, `L1` and so on, and each of the `alphas` as `A255`.
fn document(frame: Rect, operators: &[u8], layers: &[String], alphas: &BTreeSet<u8>) -> Vec<u8> {
    let [catalog, tree, page, stream] = [1, 2, 3, 4].map(Ref::new);
    let groups: Vec<Ref> = (5..).take(layers.len()).map(Ref::new).collect();
    let mut pdf = Pdf::new();
    let mut root = pdf.catalog(catalog);
    root.pages(tree);
    if !groups.is_empty() {
        let mut optional = root.insert(Name(b"OCProperties")).dict();
        optional.insert(Name(b"OCGs")).array().items(groups.iter().copied());
        optional.insert(Name(b"D")).dict().insert(Name(b"Order")).array().items(groups.iter().copied());
    }
    root.finish();
    pdf.pages(tree).kids([page]).count(1);

    let mut sheet = pdf.page(page);
    sheet.media_box(frame).parent(tree).contents(stream);
    let mut resources = sheet.resources();
    let mut properties = resources.insert(Name(b"Properties")).dict();
    for (number, &group) in groups.iter().enumerate() {
        properties.pair(Name(format!("L{number}").as_bytes()), group);
    }
    properties.finish();
    let mut states = resources.ext_g_states();
    for &alpha in alphas {
        let opacity = f32::from(alpha) / 255.0;
        states
            .insert(Name(format!("A{alpha}").as_bytes()))
            .dict()
            .pair(Name(b"CA"), opacity)
            .pair(Name(b"ca"), opacity);
    }
    states.finish();
    resources.finish();
    sheet.finish();

    for (name, &group) in layers.iter().zip(&groups) {
        pdf.indirect(group).dict().pair(Name(b"Type"), Name(b"OCG")).pair(Name(b"Name"), TextStr(name));
    }
    pdf.stream(stream, operators).filter(Filter::FlateDecode);
    pdf.finish()
}

impl Painter {
    fn set_paint(&mut self, mark: &Mark) {
        let before = self.paint.replace((mark.style, mark.colour.0));
        if before.is_none_or(|(_, colour)| colour != mark.colour.0) {
            let ([red, green, blue, _], alpha) = (mark.colour.unit().to_array(), mark.colour.0[3]);
            self.alphas.insert(alpha);
            self.content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
            self.content.set_parameters(Name(format!("A{alpha}").as_bytes()));
        }
        if let Some(pen) = mark.pen().filter(|_| before.is_none_or(|(style, _)| style != mark.style)) {
            self.content.set_line_width(pen.width).set_miter_limit(pen.miter_limit.max(1.0));
            self.content.set_line_cap(match pen.cap {
                Cap::Butt => LineCapStyle::ButtCap,
                Cap::Round => LineCapStyle::RoundCap,
                Cap::Square => LineCapStyle::ProjectingSquareCap,
            });
            self.content.set_line_join(match pen.join {
                Join::Miter => LineJoinStyle::MiterJoin,
                Join::Round => LineJoinStyle::RoundJoin,
                Join::Bevel => LineJoinStyle::BevelJoin,
            });
        }
    }

    fn draw(&mut self, mark: &Mark) {
        // Readers differ over a stroke of no length, so a dot is a disc.
        let disc = mark.as_dot().map(|(_, radius)| mark.outlined(radius / 100.0));
        let mark = disc.as_ref().unwrap_or(mark);
        if mark.path.elements().is_empty() {
            return;
        }
        self.set_paint(mark);
        let (grain, mut at) = (self.grain, Point::ZERO);
        let rounded = |point: Point| [point.x, point.y].map(|value| ((value * grain).round() / grain) as f32);
        for element in mark.path.iter() {
            let mut curve = |points: [Point; 3]| {
                let [[x1, y1], [x2, y2], [x, y]] = points.map(rounded);
                self.content.cubic_to(x1, y1, x2, y2, x, y);
            };
            match element {
                PathEl::CurveTo(a, b, to) => curve([a, b, to]),
                PathEl::QuadTo(a, to) => {
                    let cubic = QuadBez::new(at, a, to).raise();
                    curve([cubic.p1, cubic.p2, to]);
                }
                PathEl::MoveTo(to) => _ = self.content.move_to(rounded(to)[0], rounded(to)[1]),
                PathEl::LineTo(to) => _ = self.content.line_to(rounded(to)[0], rounded(to)[1]),
                PathEl::ClosePath => _ = self.content.close_path(),
            }
            at = element.end_point().unwrap_or(at);
        }
        match mark.style {
            Style::Stroke(_) => self.content.stroke(),
            Style::Fill { even_odd: true } => self.content.fill_even_odd(),
            Style::Fill { even_odd: false } => self.content.fill_nonzero(),
        };
    }
}

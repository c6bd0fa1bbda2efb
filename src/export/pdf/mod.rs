//! Writes a flat drawing as one page of PDF, at its true size and with its layers.

mod font;
mod path;

use std::collections::BTreeSet;
use std::io::{self, Write};

use flate2::write::ZlibEncoder;
use glam::Vec2;
use kurbo::{BezPath, Cap, Join};
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, TextStr};

use self::font::Letters;
use self::path::add_path;
use crate::drape::flat::{Drawing, Item, PlacedPixels};
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::lettering::Label;
use crate::geom::mark::{Mark, Pen, Style};
use crate::geom::maths::Real;
use crate::render;

const POINTS_PER_MM: f32 = 72.0 / 25.4;
/// Coordinates are rounded to no more than this share of the page, which keeps them short.
const PRECISION: f64 = 1e-5;

/// The page's operators, and the paint that they have left set.
struct Page {
    content: Content,
    /// Coordinates are whole multiples of the inverse of this.
    grain: f64,
    paint: Option<(Style, [u8; 4])>,
    alphas: BTreeSet<u8>,
    images: Vec<Image>,
    letters: Letters,
}

/// Its colours and its opacities are deflated.
struct Image {
    size: [i32; 2],
    colours: Vec<u8>,
    opacities: Vec<u8>,
}

fn deflated(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut packer = ZlibEncoder::new(Vec::new(), flate2::Compression::new(3));
    packer.write_all(bytes)?;
    packer.finish()
}

pub fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let page_size = drawing.paper_size.unwrap_or(drawing.true_size()) * POINTS_PER_MM;
    let grain = 10_f64.power((-(PRECISION * f64::from(drawing.size.max_element())).logarithm_10()).ceil());
    let mut page = Page {
        content: Content::new(),
        grain,
        paint: None,
        alphas: BTreeSet::new(),
        images: Vec::new(),
        letters: Letters::default(),
    };
    // The page may differ from the drawing by part of a pixel. The drawing keeps its true scale all the same.
    let scale = drawing.true_size() * POINTS_PER_MM / drawing.size;
    page.content.transform([scale.x, 0.0, 0.0, -scale.y, 0.0, page_size.y]);
    if let Some(paper) = drawing.paper.filter(|paper| paper.0[3] > 0) {
        page.set_paint(&Mark::fill(Default::default(), paper));
        page.content.rect(0.0, 0.0, page_size.x / scale.x, page_size.y / scale.y).fill_nonzero();
    }
    let mut layers: Vec<String> = Vec::new();
    for (name, items) in drawing.runs() {
        if name.is_some() {
            let key = format!("L{}", layers.len());
            page.content.begin_marked_content_with_properties(Name(b"OC")).properties_named(Name(key.as_bytes()));
        }
        for item in items {
            match item {
                Item::Pixels(placed) => page.show(placed)?,
                Item::Text(label) => page.write(label),
                _ => drawing.marks_of(item).iter().for_each(|mark| page.draw(mark)),
            }
        }
        if let Some(name) = name {
            page.content.end_marked_content();
            layers.push(name);
        }
    }
    let (frame, operators) = (Rect::new(0.0, 0.0, page_size.x, page_size.y), deflated(&page.content.finish())?);
    out.write_all(&document(frame, &operators, &layers, &page.alphas, (&page.images, &page.letters)))
}

/// A file of one page. Its `operators` name the `layers` as `L0`, `L1` and so on, the `images` as `I0`, and each of the `alphas` as `A255`.
fn document(
    frame: Rect,
    operators: &[u8],
    layers: &[String],
    alphas: &BTreeSet<u8>,
    (images, letters): (&[Image], &Letters),
) -> Vec<u8> {
    let [catalog, tree, page, stream] = [1, 2, 3, 4].map(Ref::new);
    let groups: Vec<Ref> = (5..).take(layers.len()).map(Ref::new).collect();
    // Each image is followed by its mask.
    let image_at = |number: usize, part: usize| Ref::new((5 + layers.len() + 2 * number + part) as i32);
    let mut pdf = Pdf::new();
    let fonts = letters.write_fonts(&mut pdf, image_at(images.len(), 0));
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
    if !images.is_empty() {
        let mut objects = resources.x_objects();
        (0..images.len())
            .for_each(|number| _ = objects.pair(Name(format!("I{number}").as_bytes()), image_at(number, 0)));
    }
    if !fonts.is_empty() {
        resources.fonts().pairs(fonts.iter().map(|(name, font)| (Name(name.as_bytes()), font)));
    }
    resources.finish();
    sheet.finish();

    for (name, &group) in layers.iter().zip(&groups) {
        pdf.indirect(group).dict().pair(Name(b"Type"), Name(b"OCG")).pair(Name(b"Name"), TextStr(name));
    }
    for (number, Image { size: [width, height], colours, opacities }) in images.iter().enumerate() {
        for (part, (bytes, space)) in
            [(colours, b"DeviceRGB".as_slice()), (opacities, b"DeviceGray")].into_iter().enumerate()
        {
            let mut image = pdf.image_xobject(image_at(number, part), bytes);
            image.width(*width).height(*height).bits_per_component(8).color_space_name(Name(space)).interpolate(true);
            image.filter(Filter::FlateDecode);
            if part == 0 {
                image.s_mask(image_at(number, 1));
            }
        }
    }
    pdf.stream(stream, operators).filter(Filter::FlateDecode);
    pdf.finish()
}

impl Page {
    fn write(&mut self, label: &Label) {
        self.set_paint(&Mark::fill(Default::default(), label.colour));
        self.letters.show(&mut self.content, label);
    }

    fn show(&mut self, PlacedPixels { corner, size, pixels, .. }: &PlacedPixels) -> io::Result<()> {
        self.set_paint(&Mark::fill(Default::default(), Colour::BLACK));
        let name = format!("I{}", self.images.len());
        self.content
            .save_state()
            .transform([size.x, 0.0, 0.0, -size.y, corner.x, corner.y + size.y])
            .x_object(Name(name.as_bytes()))
            .restore_state();
        let pixels = render::unmultiplied(pixels.clone());
        let colours = deflated(&Vec::from_iter(pixels.pixels().flat_map(|pixel| [pixel[0], pixel[1], pixel[2]])))?;
        let opacities = deflated(&Vec::from_iter(pixels.pixels().map(|pixel| pixel[3])))?;
        self.images.push(Image { size: [pixels.width() as i32, pixels.height() as i32], colours, opacities });
        Ok(())
    }

    fn set_paint(&mut self, mark: &Mark) {
        let before = self.paint.replace((mark.style, mark.colour.0));
        if before.is_none_or(|(_, colour)| colour != mark.colour.0) {
            let ([red, green, blue, _], alpha) = (mark.colour.unit().to_array(), mark.colour.0[3]);
            self.alphas.insert(alpha);
            self.content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
            self.content.set_parameters(Name(format!("A{alpha}").as_bytes()));
        }
        let Some(pen) = mark.pen() else { return };
        let last = before.and_then(|(style, _)| if let Style::Stroke(pen) = style { Some(pen) } else { None });
        if last.is_none_or(|last| last.width != pen.width) {
            self.content.set_line_width(pen.width);
        }
        if last.is_none_or(|last| Pen { width: pen.width, ..last } != pen) {
            self.content.set_miter_limit(pen.miter_limit.max(1.0));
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
        // Readers differ over a stroke of no length. One that is as short as can be written is a fifth of the bytes of a disc.
        let tick = Vec2::X * (1.5 / self.grain) as f32;
        let dot: Option<BezPath> = mark.as_dot().map(|(centre, _)| Polyline::open(vec![centre, centre + tick]).path());
        let path = dot.as_ref().unwrap_or(&mark.path);
        if path.elements().is_empty() {
            return;
        }
        self.set_paint(mark);
        add_path(&mut self.content, path, self.grain);
        match mark.style {
            Style::Stroke(_) => self.content.stroke(),
            Style::Fill { even_odd: true } => self.content.fill_even_odd(),
            Style::Fill { even_odd: false } => self.content.fill_nonzero(),
        };
    }
}

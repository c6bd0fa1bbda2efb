//! The lettering as fonts within a PDF, so that its words can be searched and copied, and look the same in any reader.

use kurbo::Affine;
use pdf_writer::types::{SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};

use super::path::add_path;
use crate::geom::colour::Colour;
use crate::geom::curve;
use crate::geom::lettering::{CAPITAL, Glyph, Label, STROKE};
use crate::geom::mark::Mark;

/// A font of type 3 numbers its glyphs in one byte.
const GLYPHS: usize = 256;
/// Readers guess a font's size from its units, and expect a thousand to the em. These are for each of the lettering's.
const UNITS: f64 = 70.0;
const EM: f64 = 1000.0;

/// The letters that have been used, in order.
#[derive(Default)]
pub struct Letters(Vec<char>);

fn font_name(number: usize) -> String {
    format!("F{number}")
}

impl Letters {
    /// Adds `label` to a page whose y points down.
    pub fn show(&mut self, content: &mut Content, label: &Label) {
        let numbers: Vec<usize> = label.text.chars().map(|letter| self.number(letter)).collect();
        let (start, size) = (label.start(), label.height * (EM / UNITS / CAPITAL) as f32);
        content.begin_text().set_text_matrix([1.0, 0.0, 0.0, -1.0, start.x, start.y]);
        for run in numbers.chunk_by(|a, b| a / GLYPHS == b / GLYPHS) {
            let codes: Vec<u8> = run.iter().map(|number| (number % GLYPHS) as u8).collect();
            content.set_font(Name(font_name(run[0] / GLYPHS).as_bytes()), size).show(Str(&codes));
        }
        content.end_text();
    }

    fn number(&mut self, letter: char) -> usize {
        self.0.iter().position(|&known| known == letter).unwrap_or_else(|| {
            self.0.push(letter);
            self.0.len() - 1
        })
    }

    /// Writes them as objects from `next` on, and gives each font with the name that the page knows it by.
    pub fn write_fonts(&self, pdf: &mut Pdf, mut next: Ref) -> Vec<(String, Ref)> {
        let font = |(number, letters)| (font_name(number), write_font(pdf, letters, &mut next));
        self.0.chunks(GLYPHS).enumerate().map(font).collect()
    }
}

fn write_font(pdf: &mut Pdf, letters: &[char], next: &mut Ref) -> Ref {
    let bounds = Rect::new(-100.0, -300.0, 1000.0, 1100.0);
    let info = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"UCS"), supplement: 0 };
    let (mut meanings, mut glyphs) = (UnicodeCmap::<u8>::new(Name(b"Lettering"), info), Vec::new());
    for (code, &letter) in letters.iter().enumerate() {
        let (glyph, id, mut content) = (Glyph::of(letter), next.bump(), Content::new());
        let advance = (glyph.advance * UNITS) as f32;
        content.start_shape_glyph(advance, bounds.x1, bounds.y1, bounds.x2, bounds.y2);
        if !glyph.strokes.elements().is_empty() {
            // Readers differ over the colour of a stroke within a glyph, so it is outlined.
            let stroke = Mark::stroke(Affine::scale(UNITS) * glyph.strokes, (STROKE * UNITS) as f32, Colour::BLACK);
            for part in curve::subpaths(&stroke.path) {
                add_path(&mut content, &stroke.with_path(part).outlined(1.0).path, 1.0);
                content.fill_nonzero();
            }
        }
        pdf.stream(id, &content.finish());
        meanings.pair(code as u8, letter);
        glyphs.push((format!("u{:04X}", u32::from(letter)), id, advance));
    }
    let (id, meanings_id) = (next.bump(), next.bump());
    pdf.cmap(meanings_id, &meanings.finish());
    let (mut font, scale) = (pdf.type3_font(id), EM.recip() as f32);
    font.bbox(bounds).matrix([scale, 0.0, 0.0, scale, 0.0, 0.0]).to_unicode(meanings_id);
    font.first_char(0).last_char((letters.len() - 1) as u8).widths(glyphs.iter().map(|glyph| glyph.2));
    font.char_procs().pairs(glyphs.iter().map(|(name, id, _)| (Name(name.as_bytes()), *id)));
    font.encoding_custom().differences().consecutive(0, glyphs.iter().map(|glyph| Name(glyph.0.as_bytes())));
    font.finish();
    id
}

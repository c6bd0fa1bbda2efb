//! Words in single strokes, in the manner of a draughtsman's stencil. A pen can plot them, and they need no font file.

use glam::Vec2;
use kurbo::{Affine, BezPath, Point, Shape};

use super::colour::Colour;
use super::curve;
use super::glyphs::{ACCENTS, LOOK_ALIKES, MISSING, strokes_of};
use super::mark::Mark;

/// In the units of a glyph: the height of a capital, and the width of a stroke.
pub const CAPITAL: f64 = 10.0;
pub const STROKE: f64 = 0.9;
/// On the grid of the table: the baseline.
const BASELINE: f64 = 3.0;
/// The room on each side of a letter, and the width of a space.
const BEARING: f64 = 1.2;
const SPACE: f64 = 5.0;
/// An alphabet that has only capitals here writes its small letters as those, at this size.
const SMALL_CAPITAL: f64 = 0.75;

/// One letter, from the start of its baseline, with y upwards.
pub struct Glyph {
    pub strokes: BezPath,
    pub advance: f64,
}

/// One line of text on a drawing. Lengths are the drawing's.
#[derive(Clone, Debug)]
pub struct Label {
    pub text: String,
    /// A point of its baseline, and the share of its width that is to the left of that.
    pub at: Vec2,
    pub alignment: f32,
    /// That of a capital.
    pub height: f32,
    pub colour: Colour,
}

/// The path that a row of the table stands for. Between two control points, a curve goes through their middle.
fn parsed(strokes: &str) -> BezPath {
    let mut path = BezPath::new();
    for stroke in strokes.split(' ') {
        let (mut points, mut letters) = (Vec::<(Point, bool)>::new(), stroke.chars().peekable());
        while letters.peek().is_some() {
            let is_control = letters.next_if_eq(&'*').is_some();
            let [x, y] = [(); 2].map(|()| letters.next().and_then(|digit| digit.to_digit(16)).map_or(0.0, f64::from));
            points.push((Point::new(x, y - BASELINE), is_control));
        }
        if let [(first, true), .., (last, _)] = points[..] {
            points.insert(0, (first.midpoint(last), false));
            points.push(points[0]);
        }
        path.move_to(points[0].0);
        for k in 1..points.len() {
            match (points[k - 1].1, points[k], points.get(k + 1)) {
                (_, (control, true), Some(&(next, true))) => path.quad_to(control, control.midpoint(next)),
                (_, (control, true), Some(&(next, false))) => path.quad_to(control, next),
                (false, (point, _), _) => path.line_to(point),
                _ => {}
            }
        }
    }
    path
}

/// What follows `letter` in a list of pairs.
fn paired(pairs: &str, letter: char) -> Option<char> {
    pairs.split(' ').find_map(|pair| pair.strip_prefix(letter)?.chars().next())
}

fn path_of(letter: char) -> Option<BezPath> {
    if let Some(strokes) = strokes_of(paired(LOOK_ALIKES, letter).unwrap_or(letter)) {
        return Some(parsed(strokes));
    }
    if let Some((accent, base)) = ACCENTS.iter().find_map(|(accent, pairs)| Some((accent, paired(pairs, letter)?))) {
        let (mut path, accent) = (path_of(if base == 'i' { 'ı' } else { base })?, parsed(accent));
        let (own, its) = (path.bounding_box(), accent.bounding_box());
        let raised = if its.y0 > 0.0 { own.y1 + 1.5 - its.y0 } else { 0.0 };
        path.extend(Affine::translate((own.center().x - its.center().x, raised)) * accent);
        return Some(path);
    }
    let capital = letter.to_uppercase().next().filter(|&capital| capital != letter)?;
    Some(Affine::scale(SMALL_CAPITAL) * path_of(capital)?)
}

impl Glyph {
    /// Whether `letter` has a glyph. One that has none is drawn as a box.
    pub fn exists(letter: char) -> bool {
        letter.is_whitespace() || path_of(letter).is_some()
    }

    pub fn of(letter: char) -> Self {
        if letter.is_whitespace() {
            return Self { strokes: BezPath::new(), advance: SPACE };
        }
        let path = path_of(letter).unwrap_or_else(|| parsed(MISSING));
        let bounds = path.bounding_box();
        Self { strokes: Affine::translate((BEARING - bounds.x0, 0.0)) * path, advance: bounds.width() + 2.0 * BEARING }
    }
}

impl Label {
    /// How wide `text` is when its capitals are of this `height`.
    pub fn width_of(text: &str, height: f32) -> f32 {
        (text.chars().map(|letter| Glyph::of(letter).advance).sum::<f64>() / CAPITAL) as f32 * height
    }

    /// Where its baseline starts.
    pub fn start(&self) -> Vec2 {
        self.at - Vec2::X * self.alignment * Self::width_of(&self.text, self.height)
    }

    /// A mark for each stroke.
    pub fn marks(&self) -> Vec<Mark> {
        let scale = f64::from(self.height) / CAPITAL;
        let (mut marks, mut map) =
            (Vec::new(), curve::translation(self.start()) * Affine::scale_non_uniform(scale, -scale));
        for glyph in self.text.chars().map(Glyph::of) {
            let mark = |stroke: BezPath| Mark::stroke(map * stroke, (STROKE * scale) as f32, self.colour);
            marks.extend(curve::subpaths(&glyph.strokes).into_iter().map(mark));
            map *= Affine::translate((glyph.advance, 0.0));
        }
        marks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_letter_is_its_own_shape_and_keeps_to_its_line() {
        let letters: Vec<char> = ('!'..='~').chain("éèêëñçåøšłőß°±×µΓΔΩγЖЩЯжй".chars()).collect();
        let paths: Vec<BezPath> = letters.iter().map(|&letter| Glyph::of(letter).strokes).collect();
        for (number, (&letter, path)) in letters.iter().zip(&paths).enumerate() {
            let bounds = path.bounding_box();
            assert!(Glyph::exists(letter) && bounds.y0 >= -3.0 && bounds.y1 <= 14.0, "{letter} {bounds:?}");
            assert!(!paths[..number].contains(path), "{letter}");
        }
        assert!(!Glyph::exists('陶') && !Glyph::of('陶').strokes.is_empty());
    }
}

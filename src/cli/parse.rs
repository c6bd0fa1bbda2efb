//! The values of flags that are more than one number.

use clap::ValueEnum;
use engrain::{Key, Lamp, Leader, Object, Operator, Plot, SectionPlane, Unit};

type Parsed<T> = Result<T, String>;

fn number(text: &str) -> Parsed<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| format!("{text:?} is not a finite number"))
}

fn numbers(text: &str) -> Parsed<Vec<f64>> {
    text.split(',').map(number).collect()
}

/// Two or three coordinates. The name keeps clap from taking it for a repeated flag.
pub type Point = Vec<f64>;

pub fn point(text: &str) -> Parsed<Point> {
    Some(numbers(text)?).filter(|point| (2..=3).contains(&point.len())).ok_or_else(|| "write X,Y or X,Y,Z".into())
}

/// `X,Y,Z`, or an axis such as `z` or `-y`.
pub fn vector(text: &str) -> Parsed<[f64; 3]> {
    let (sign, axis) = text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |axis| (-1.0, axis));
    match ["x", "y", "z"].iter().position(|name| axis.eq_ignore_ascii_case(name)) {
        Some(axis) => Ok(std::array::from_fn(|k| if k == axis { sign } else { 0.0 })),
        None => numbers(text)
            .ok()
            .and_then(|numbers| numbers.try_into().ok())
            .ok_or_else(|| "write X,Y,Z or an axis such as z".into()),
    }
}

/// A direction, or `None` for the word `auto`.
pub type MaybeAxis = Option<[f64; 3]>;

pub fn up(text: &str) -> Parsed<MaybeAxis> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(None);
    }
    vector(text).map(Some).map_err(|_| "write an axis such as z or -y, X,Y,Z, or auto".into())
}

pub fn rectangle(text: &str) -> Parsed<[f32; 4]> {
    let numbers: [f64; 4] = numbers(text)?.try_into().map_err(|_| "write LEFT,TOP,WIDTH,HEIGHT")?;
    Ok(numbers.map(|value| value as f32))
}

pub fn pair(text: &str) -> Parsed<[f32; 2]> {
    numbers(text)?
        .try_into()
        .map(|pair: [f64; 2]| pair.map(|value| value as f32))
        .map_err(|_| "write two numbers with a comma between".into())
}

/// The name keeps clap from taking it for a repeated flag.
pub type Colours = Vec<engrain::Colour>;

/// Colours with commas between them; those inside brackets are a colour's own.
pub fn colours(text: &str) -> Parsed<Colours> {
    let mut depth = 0;
    let is_between = |letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == ',' && depth == 0
    };
    text.split(is_between).map(str::parse).collect()
}

/// A lamp, or `None` for the word `none`.
pub type MaybeLamp = Option<Lamp>;

pub fn lamp(text: &str) -> Parsed<MaybeLamp> {
    if text == "none" {
        return Ok(None);
    }
    let (direction, strength) = text.split_once(':').unwrap_or((text, "1"));
    let mut lamp = Lamp::towards(vector(direction).map_err(|_| "write X,Y,Z, X,Y,Z:STRENGTH or none")?);
    lamp.strength = number(strength)? as f32;
    Ok(Some(lamp))
}

/// Units and their sizes in CSS pixels.
const UNITS: [(&str, f64); 5] =
    [("px", 1.0), ("mm", 96.0 / 25.4), ("cm", 96.0 / 2.54), ("in", 96.0), ("pt", 96.0 / 72.0)];
const MM: f64 = UNITS[1].1;

fn unit_of(text: &str) -> Option<(&str, f64)> {
    UNITS.iter().find_map(|(name, size)| Some((text.trim().strip_suffix(name)?, *size)))
}

/// A length in CSS pixels; a bare number is in units of `bare`.
fn length(text: &str, bare: f64) -> Parsed<f64> {
    let (digits, unit) = unit_of(text).unwrap_or((text, bare));
    Ok(number(digits)? * unit)
}

pub fn millimetres(text: &str) -> Parsed<f32> {
    Ok((length(text, MM)? / MM) as f32)
}

/// `WxH` in CSS pixels, one length for a square, or the name of a sheet. A unit on the height alone serves both.
fn extent(text: &str, bare: f64) -> Parsed<[f64; 2]> {
    if let Some(sheet) = Plot::sheet_named(text) {
        return Ok(sheet.map(|side| f64::from(side) * MM));
    }
    let text = text.to_ascii_lowercase();
    let cross = text.char_indices().find(|&(at, letter)| letter == 'x' && !text[..at].ends_with('p'));
    let (width, height) = cross.map_or((&*text, &*text), |(at, _)| (&text[..at], &text[at + 1..]));
    let bare = unit_of(height).map_or(bare, |(_, unit)| unit);
    length(width, bare)
        .and_then(|width| Ok([width, length(height, bare)?]))
        .map_err(|_| "write WxH, such as 800x600 or 210x297mm, or a sheet such as a4".into())
}

pub fn page_size(text: &str) -> Parsed<[f32; 2]> {
    Ok(extent(text, 1.0)?.map(|side| side as f32))
}

/// A size in pixels, or on paper.
#[derive(Clone, Copy)]
pub struct PictureSize {
    css_pixels: [f64; 2],
    is_on_paper: bool,
}

impl PictureSize {
    pub fn pixels(self, dpi: f32) -> [u32; 2] {
        let factor = if self.is_on_paper { f64::from(dpi) / 96.0 } else { 1.0 };
        self.css_pixels.map(|side| (side * factor).round() as u32)
    }

    pub fn millimetres(self) -> Option<[f32; 2]> {
        self.is_on_paper.then(|| self.css_pixels.map(|side| (side / MM) as f32))
    }
}

pub fn picture_size(text: &str) -> Parsed<PictureSize> {
    let has_unit = unit_of(&text.to_ascii_lowercase()).is_some_and(|(_, unit)| unit != 1.0);
    let is_on_paper = has_unit || Plot::sheet_named(text).is_some();
    Ok(PictureSize { css_pixels: extent(text, 1.0)?, is_on_paper })
}

/// `1:2`, or `0.5`.
pub fn ratio(text: &str) -> Parsed<f64> {
    let (paper, model) = text.split_once([':', '/']).unwrap_or((text, "1"));
    let ratio = number(paper).and_then(|paper| Ok(paper / number(model)?)).ok();
    ratio.filter(|ratio| ratio.is_finite() && *ratio > 0.0).ok_or_else(|| "write a ratio such as 1:2 or 5:1".into())
}

/// A sheet in millimetres, or `None` for the default.
pub type MaybeSheet = Option<[f32; 2]>;

pub fn sheet(text: &str) -> Parsed<MaybeSheet> {
    let text = text.to_ascii_lowercase();
    let (name, landscape) = text.strip_suffix("-landscape").map_or((&*text, false), |name| (name, true));
    let [width, height] = match name {
        "auto" => return Ok(None),
        size => extent(size, MM)
            .map_err(|_| "write a0 to a6, letter, tabloid (each may end in -landscape), or WxH in mm, cm or in")?
            .map(|side| (side / MM) as f32),
    };
    Ok(Some(if landscape { [height, width] } else { [width, height] }))
}

pub fn frame_range(text: &str) -> Parsed<[u32; 2]> {
    let (first, last) = text.split_once("..").or_else(|| text.split_once('-')).unwrap_or((text, text));
    first.parse().and_then(|first| Ok([first, last.parse()?])).map_err(|_| "write FIRST-LAST, counted from 1".into())
}

fn operator(text: &str) -> Parsed<Operator> {
    Ok(match text.split_once('=').unwrap_or((text, "")) {
        ("dilate", "") => Operator::Dilate,
        ("erode", "") => Operator::Erode,
        ("open", "") => Operator::Open,
        ("close", "") => Operator::Close,
        ("expand", colour) => Operator::Expand(colour.parse()?),
        ("contract", colour) => Operator::Contract(colour.parse()?),
        _ => return Err(format!("{text:?} is not dilate, erode, open, close, expand=COLOUR or contract=COLOUR")),
    })
}

/// `at=X,Y,Z:radius=R`, then any of `scale`, `density`, `weight`, `direction` and `operators`.
pub fn key(text: &str) -> Parsed<Key> {
    let mut key = Key::default();
    for part in text.split(':') {
        match part.split_once('=').ok_or_else(|| format!("{part:?} is not NAME=VALUE"))? {
            ("at", value) => key.at = point(value)?,
            ("radius", value) => key.radius = number(value)?,
            ("scale", value) => key.scale = Some(number(value)? as f32),
            ("density", value) => key.density = Some(number(value)? as f32),
            ("weight", value) => key.weight = Some(number(value)? as f32),
            ("direction", value) => key.direction = Some(point(value)?),
            ("operators", value) => key.operators = value.split(',').map(operator).collect::<Parsed<_>>()?,
            (name, _) => {
                return Err(format!(
                    "a key has no {name:?}; it has at, radius, scale, density, weight, direction and operators"
                ));
            }
        }
    }
    Ok(key)
}

/// `X,Y,Z` or an axis, with an optional `:OFFSET`.
pub fn plane(text: &str) -> Parsed<SectionPlane> {
    let (normal, offset) = text.split_once(':').map_or((text, None), |(normal, offset)| (normal, Some(offset)));
    let mut plane = SectionPlane::facing(vector(normal)?);
    plane.offset = offset.map(number).transpose()?;
    Ok(plane)
}

fn place(text: &str) -> Parsed<[f64; 3]> {
    numbers(text)?.try_into().map_err(|_| "write a place as X,Y,Z".into())
}

/// `X,Y,Z`, with an optional `:TEXT`.
pub fn leader(text: &str) -> Parsed<Leader> {
    let (at, words) = text.split_once(':').map_or((text, None), |(at, words)| (at, Some(words.into())));
    let mut leader = Leader::default();
    (leader.at, leader.text) = (place(at)?, words);
    Ok(leader)
}

/// Any of an object's settings as `NAME=VALUE`, with colons between.
pub fn object(text: &str) -> Parsed<Object> {
    let (mut object, mut settings) = (Object::default(), Vec::<(&str, String)>::new());
    for part in text.split(':').filter(|_| !text.is_empty()) {
        match (part.split_once('='), settings.last_mut()) {
            (Some((name, value)), _) => settings.push((name, value.into())),
            // A path may have a colon of its own.
            (None, Some(("sample" | "name" | "parts" | "on", value))) => *value += &format!(":{part}"),
            (None, _) => return Err(format!("{part:?} is not NAME=VALUE")),
        }
    }
    for (name, value) in settings {
        match &*name.replace('_', "-") {
            "parts" => object.parts = value.split(',').map(String::from).collect(),
            "name" => object.name = Some(value),
            "up" => object.up = Some(vector(&value)?),
            "unit" => object.unit = Some(Unit::from_str(&value, true).map_err(|_| "a unit is um, mm, cm, m or in")?),
            "size" => object.size = Some(value.parse()?),
            "turn" => object.turn = number(&value)? as f32,
            "place" => object.place = Some(place(&value)?),
            "on" => object.on = Some(value),
            "style" => object.style = Some(value),
            "sample" => object.sample = Some(value.into()),
            "colour" | "color" => object.colour = Some(value.parse()?),
            "outline-colour" | "outline-color" => object.outline_colour = Some(value.parse()?),
            _ => {
                let names = "place, turn, size, up, unit, on, name, parts, style, sample, colour and outline-colour";
                return Err(format!("an object has no {name:?}; it has {names}"));
            }
        }
    }
    Ok(object)
}

/// The width of a line: as a share of the picture, or on paper.
#[derive(Clone, Copy)]
pub enum LineWidth {
    Thousandths(f32),
    Millimetres(f32),
}

pub fn line_width(text: &str) -> Parsed<LineWidth> {
    match unit_of(text) {
        Some(_) => millimetres(text).map(LineWidth::Millimetres),
        None => {
            text.parse().map(LineWidth::Thousandths).map_err(|_| "write a number, or a length such as 0.35mm".into())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        assert_eq!(page_size("800x600"), Ok([800.0, 600.0]));
        assert_eq!(page_size("10pxx2in"), Ok([10.0, 192.0]));
        assert_eq!(page_size("25.4X50.8mm"), Ok([96.0, 192.0]));
        assert_eq!(sheet("A4-landscape"), Ok(Some([297.0, 210.0])));
        assert_eq!(picture_size("2x1in").unwrap().pixels(300.0), [600, 300]);
        assert_eq!(picture_size("20x10").unwrap().pixels(300.0), [20, 10]);
        assert!(ratio("1:4") == Ok(0.25) && ratio("1:0").is_err());
        assert_eq!(sheet("1x2in"), Ok(Some([25.4, 50.8])));
        assert!(page_size("wide").is_err() && page_size("nanx3").is_err());
    }

    #[test]
    fn directions_lamps_and_keys() {
        assert_eq!(vector("-z"), Ok([0.0, 0.0, -1.0]));
        assert_eq!(
            lamp("-1,2,3:0.5").unwrap().map(|lamp| (lamp.direction, lamp.strength)),
            Some(([-1.0, 2.0, 3.0], 0.5))
        );
        assert_eq!(
            key("at=1,2:radius=3:scale=0.5").map(|key| (key.at, key.radius, key.scale)),
            Ok((vec![1.0, 2.0], 3.0, Some(0.5)))
        );
        assert!(key("size=2").is_err());
    }
}

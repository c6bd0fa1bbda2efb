//! Works out the values of modern CSS: variables, sums, colours and transforms.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use kurbo::{Affine, Size};

use super::syntax::{bracketed, split, words};
use crate::geom::colour::Colour;
use crate::geom::maths::Real;

/// Custom properties, by name.
pub type Variables = BTreeMap<String, String>;

/// Variables may refer to each other this many times in a row, and brackets nest so deep.
const DEEPEST: usize = 16;
/// No value that has variables may grow longer than this, nor look up more of them.
const LONGEST: usize = 4096;
/// Each unit, in CSS pixels or in radians.
const LENGTHS: [(&str, f64); 6] =
    [("px", 1.0), ("mm", 96.0 / 25.4), ("cm", 96.0 / 2.54), ("in", 96.0), ("pt", 96.0 / 72.0), ("em", 16.0)];
const ANGLES: [(&str, f64); 4] = [("deg", PI / 180.0), ("grad", PI / 200.0), ("rad", 1.0), ("turn", TAU)];

/// `value` with what its variables stand for. `None` if one has no value and no fallback.
pub fn substituted(value: &str, variables: &Variables) -> Option<String> {
    substituted_within(value, variables, DEEPEST, &mut { LONGEST })
}

fn substituted_within(value: &str, variables: &Variables, depth: usize, room: &mut usize) -> Option<String> {
    let (mut plain, mut rest) = (String::new(), value);
    while let Some((before, within)) = rest.split_once("var(") {
        let (arguments, after) = bracketed(within)?;
        let (name, fallback) = arguments.split_once(',').map_or((arguments, None), |(name, rest)| (name, Some(rest)));
        let meant = variables.get(name.trim()).map(String::as_str).or(fallback)?;
        *room = room.checked_sub(meant.len() + 1)?;
        plain.extend([before, substituted_within(meant.trim(), variables, depth.checked_sub(1)?, room)?.as_str()]);
        rest = after;
    }
    Some(plain + rest)
}

/// `value` with the result of each `calc()`. `None` if one mixes units that only a page's size could reconcile.
pub fn calculated(value: &str) -> Option<String> {
    let (mut plain, mut rest) = (String::new(), value);
    while let Some((before, within)) = rest.split_once("calc(") {
        let (terms, after) = bracketed(within)?;
        let (number, unit) = sum(&terms.replace("calc(", "(").replace('*', " * ").replace('/', " / "), DEEPEST)?;
        plain += &format!("{before}{number}{unit}");
        rest = after;
    }
    Some(plain + rest)
}

/// A number and its unit, which is `px`, `rad`, `%` or none.
type Quantity = (f64, &'static str);

fn quantity(word: &str) -> Option<Quantity> {
    let with = |units: &[(&str, f64)], usual| {
        units.iter().find_map(|(name, size)| Some((word.strip_suffix(name)?.parse::<f64>().ok()? * size, usual)))
    };
    let found = with(&[("", 1.0)], "").or(with(&LENGTHS, "px")).or(with(&ANGLES, "rad")).or(with(&[("%", 1.0)], "%"));
    found.filter(|found| found.0.is_finite())
}

fn sum(text: &str, depth: usize) -> Option<Quantity> {
    let operand = |word: &str| match word.strip_prefix('(') {
        Some(within) => sum(within.strip_suffix(')')?, depth.checked_sub(1)?),
        None => quantity(word),
    };
    let mut words = words(text);
    let mut terms = vec![operand(words.next()?)?];
    while let Some(operator) = words.next() {
        let ((number, unit), last) = (operand(words.next()?)?, terms.last_mut()?);
        match operator {
            "*" => *last = (last.0 * number, last.1.max(unit)),
            "/" => last.0 /= number,
            "+" => terms.push((number, unit)),
            "-" => terms.push((-number, unit)),
            _ => return None,
        }
    }
    terms.iter().all(|term| term.1 == terms[0].1).then(|| (terms.iter().map(|term| term.0).sum(), terms[0].1))
}

/// A paint as usvg knows it, if it can be worked out.
pub fn paint(value: &str) -> Option<String> {
    const KEYWORDS: [&str; 5] = ["none", "inherit", "currentColor", "context-fill", "context-stroke"];
    if value.starts_with("url(") {
        return Some(value.into());
    }
    // A colour in a printer's profile may follow the one for the screen.
    let mut first = words(value).next()?;
    for _ in 0..DEEPEST {
        let Some(within) = first.strip_prefix("light-dark(") else { break };
        first = split(within, |letter| letter == ',').next()?.trim();
    }
    let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(first)).map(String::from);
    let colour = || first.parse::<Colour>().or_else(|_| value.parse()).ok();
    keyword.or_else(|| Some(format!("#{:08x}", u32::from_be_bytes(colour()?.0))))
}

/// A list of transform functions, whose percentages are of a box of `size`. `None` if a browser would ignore it.
pub fn transform(value: &str, size: Size) -> Option<Affine> {
    let (mut map, mut rest) = (Affine::IDENTITY, if value == "none" { "" } else { value });
    while !rest.trim().is_empty() {
        let (name, within) = rest.split_once('(')?;
        let (arguments, after) = bracketed(within)?;
        let arguments: Vec<Quantity> = arguments.split(',').map(|word| quantity(word.trim())).collect::<Option<_>>()?;
        (map, rest) = (map * function(&name.trim().to_ascii_lowercase(), &arguments, size)?, after);
    }
    Some(map)
}

fn function(name: &str, arguments: &[Quantity], size: Size) -> Option<Affine> {
    // Only zero may go without its unit.
    let measured = |k: usize, unit: &str, whole: f64| match arguments.get(k).copied().unwrap_or((0.0, "")) {
        (number, "%") => Some(number / 100.0 * whole),
        (number, own) => (own == unit || number == 0.0).then_some(number),
    };
    let (x, y) = (|k| measured(k, "px", size.width), |k| measured(k, "px", size.height));
    let (angle, factor) = (|k| measured(k, "rad", 0.0), |k| measured(k, "", 1.0));
    let slope = |k| angle(k).map(|angle| angle.sine() / angle.cosine());
    Some(match name {
        "matrix" => Affine::new(<[Quantity; 6]>::try_from(arguments).ok()?.map(|number| number.0)),
        "translate" | "translatex" | "translate3d" => Affine::translate((x(0)?, y(1)?)),
        "translatey" => Affine::translate((0.0, y(0)?)),
        "translatez" => Affine::IDENTITY,
        "scale" | "scale3d" => Affine::scale_non_uniform(factor(0)?, factor(usize::from(arguments.len() > 1))?),
        "scalex" => Affine::scale_non_uniform(factor(0)?, 1.0),
        "scaley" => Affine::scale_non_uniform(1.0, factor(0)?),
        "rotate" | "rotatez" => {
            angle(0).map(|a| Affine::new([a.cosine(), a.sine(), -a.sine(), a.cosine(), 0.0, 0.0]))?
        }
        "rotatex" => Affine::scale_non_uniform(1.0, angle(0)?.cosine()),
        "rotatey" => Affine::scale_non_uniform(angle(0)?.cosine(), 1.0),
        "skew" | "skewx" => Affine::skew(slope(0)?, slope(1)?),
        "skewy" => Affine::skew(0.0, slope(0)?),
        _ => return None,
    })
}

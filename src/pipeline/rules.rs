//! Rules that choose the faces of a model which has no names, such as `outside:facing=side:z=0..25`.

use glam::{DVec3, Vec3};
use serde::Serialize;

use crate::error::{closest, quoted};
use crate::geom::maths::Real;
use crate::geom::stats;
use crate::scene::{Length, Scene};
use crate::surface::{Sides, Surface, Test, Zone};

/// The sine of 44 degrees. A face whose normal is no steeper is a side, so a chamfer of 45 is not.
const STEEPEST_SIDE: f32 = 0.695;
const WORDS: [&str; 7] = ["at", "facing", "x", "y", "z", "outside", "inside"];

/// One condition of a rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clause {
    At([Length; 3]),
    /// The least and the greatest rise of a normal.
    Facing([Option<f32>; 2]),
    /// An axis, and the least and the greatest coordinate.
    Range(usize, [Option<Length>; 2]),
    Inside(bool),
}

/// One of a model's smooth faces, as `inspect` lists it.
#[derive(Clone, Debug, Serialize)]
pub struct FaceFacts {
    /// The rule that chooses it.
    pub rule: String,
    pub area: f64,
    /// If it is flat.
    pub normal: Option<Vec3>,
    pub inside: bool,
}

/// The clauses of `text`, or what is wrong with them; `None` if it was not meant as a rule.
pub fn parse(text: &str) -> Option<Result<Vec<Clause>, String>> {
    let is_clause = |part: &str| part.contains('=') || matches!(part.trim(), "inside" | "outside");
    text.split(':').any(is_clause).then(|| text.split(':').map(clause).collect())
}

fn clause(text: &str) -> Result<Clause, String> {
    let (word, value) =
        text.split_once('=').map_or((text.trim(), None), |(word, value)| (word.trim(), Some(value.trim())));
    let bound = |text: &str| Some(text).filter(|text| !text.trim().is_empty()).map(str::parse).transpose();
    match (word, value) {
        ("inside" | "outside", None) => Ok(Clause::Inside(word == "inside")),
        ("facing", Some("up")) => Ok(Clause::Facing([Some(STEEPEST_SIDE), None])),
        ("facing", Some("down")) => Ok(Clause::Facing([None, Some(-STEEPEST_SIDE)])),
        ("facing", Some("side")) => Ok(Clause::Facing([Some(-STEEPEST_SIDE), Some(STEEPEST_SIDE)])),
        ("facing", _) => Err("facing is up, down or side".into()),
        ("at", value) => {
            let lengths = value.unwrap_or_default().split(',').map(str::parse).collect::<Result<Vec<Length>, _>>()?;
            lengths.try_into().map(Clause::At).map_err(|_| "at needs three numbers, as in at=15,0,8".into())
        }
        ("x" | "y" | "z", value) => {
            let range = value.and_then(|value| value.split_once(".."));
            let (from, to) = range.ok_or_else(|| format!("{word} needs a range, as in {word}=0..25"))?;
            Ok(Clause::Range("xyz".find(word).unwrap_or(0), [bound(from)?, bound(to)?]))
        }
        _ => Err(match closest(word, WORDS).filter(|&likely| likely != word) {
            Some(likely) => format!("{} is no rule; did you mean {likely}?", quoted(word)),
            None => format!("{} is no rule; they are at=, facing=, x=, y=, z=, outside and inside", quoted(text)),
        }),
    }
}

impl Scene {
    /// For each of `surfaces`, the rules of the layers as tests of it. A part's own name is no rule.
    pub(super) fn zones(&self, surfaces: &[&Surface], up: impl Fn() -> Vec3, millimetres: f64) -> Vec<Vec<Zone>> {
        let mut texts: Vec<&String> = self.layers.iter().flat_map(|own| own.only.iter().chain(&own.except)).collect();
        texts.sort_unstable();
        texts.dedup();
        let is_name = |text: &String| surfaces.iter().any(|own| own.labels.iter().flatten().any(|name| name == text));
        let rules = texts.into_iter().filter_map(|text| Some((text, parse(text)?.ok().filter(|_| !is_name(text))?)));
        let mut zones = vec![Vec::new(); surfaces.len()];
        for (text, clauses) in rules {
            for (number, zones) in zones.iter_mut().enumerate() {
                let tests = clauses.iter().flat_map(|clause| clause.tests((number, surfaces), up(), millimetres));
                zones.push((text.clone(), tests.collect()));
            }
        }
        zones
    }
}

impl Clause {
    /// On one of `surfaces`, whose unit is so many `millimetres`.
    fn tests(self, (number, surfaces): (usize, &[&Surface]), up: Vec3, millimetres: f64) -> Vec<Test> {
        let surface = surfaces[number];
        let between = |way: Vec3, [least, most]: [Option<f32>; 2], test: fn(Vec3, f32) -> Test| {
            least.map(|least| test(way, least)).into_iter().chain(most.map(|most| test(-way, -most))).collect()
        };
        match self {
            Self::Inside(is_inside) => vec![Test::Inside(is_inside)],
            Self::Facing(rises) => between(up, rises, Test::Leans),
            Self::Range(axis, ends) => {
                let local = |end: Length| local(surface, DVec3::splat(end.in_units_of(millimetres)))[axis];
                between(Vec3::AXES[axis], ends.map(|end| end.map(local)), Test::Beyond)
            }
            Self::At(point) => {
                let point = DVec3::from(point.map(|length| length.in_units_of(millimetres)));
                let nearest = |own: &Surface| own.nearest(local(own, point));
                let distance = |&k: &usize| surfaces[k].to_model(nearest(surfaces[k]).position).distance(point) as f32;
                let is_own = stats::least(0..surfaces.len(), distance) == Some(number);
                vec![Test::SideOf(is_own.then(|| nearest(surface).face))]
            }
        }
    }
}

/// A `point` that the user gave, in the coordinates of `surface`.
fn local(surface: &Surface, point: DVec3) -> Vec3 {
    /// On a diagonal of 2: it is brought within this, where single precision still tells faces apart.
    const FARTHEST: Vec3 = Vec3::splat(1e3);
    surface.to_local(point).clamp(-FARTHEST, FARTHEST)
}

/// A `point` of `surface` in the model's coordinates, to as many places as tell its faces apart.
pub fn place(surface: &Surface, point: Vec3) -> [f64; 3] {
    let digits = (3 - surface.unit.logarithm_10().floor() as i32).clamp(0, 30) as usize;
    surface.to_model(point).to_array().map(|along| format!("{along:.digits$}").parse().unwrap_or(along) + 0.0)
}

/// The rule that chooses the side at `point`.
pub fn at(surface: &Surface, point: Vec3) -> String {
    format!("at={}", place(surface, point).map(|along| along.to_string()).join(","))
}

/// Takes each rule that is just a point on the side of `face` out of `rules`; or if there is none, adds one.
#[cfg(feature = "gpu")]
pub fn toggle(surface: &Surface, face: u32, rules: &mut Vec<String>) {
    let sides = Sides::of(surface);
    let (side, count) = (sides.numbers[face as usize], rules.len());
    let is_on_side = |rule: &String| match parse(rule).and_then(Result::ok).as_deref() {
        Some(&[Clause::At(point)]) => {
            sides.numbers[surface.nearest(local(surface, point.map(|own| own.value).into())).face as usize] == side
        }
        _ => false,
    };
    rules.retain(|rule| !is_on_side(rule));
    if rules.len() == count {
        rules.push(at(surface, sides.broadest(side as usize, surface).centre()));
    }
}

/// The `count` largest of its sides.
pub fn largest_faces(surface: &Surface, count: usize) -> Vec<FaceFacts> {
    /// The cosine of the angle within which the triangles of a flat side lie.
    const FLAT: f32 = 0.9995;
    let sides = Sides::of(surface);
    let facts = |number: usize| {
        let (broadest, faces) = (sides.broadest(number, surface), sides.all[number].iter());
        let mut faces = faces.map(|&face| &surface.faces[face as usize]);
        FaceFacts {
            rule: at(surface, broadest.centre()),
            area: faces.clone().map(|face| f64::from(face.area())).sum::<f64>() * surface.unit.powi(2),
            normal: faces
                .all(|face| face.normal.dot(broadest.normal) > FLAT)
                .then(|| (broadest.normal * 1e3).round() / 1e3 + 0.0),
            inside: sides.all.len() > 1 && surface.is_inside(broadest),
        }
    };
    (0..count.min(sides.all.len())).map(facts).collect()
}

/// Why `surface` has no face that is called `text`, if that was meant as a rule.
pub fn why_unmatched(text: &str, surface: &Surface) -> Option<String> {
    const LISTED: usize = 4;
    if let Err(fault) = parse(text)? {
        return Some(format!("{}: {fault}", quoted(text)));
    }
    let [low, high] = [surface.extent().low, surface.extent().high].map(|corner| place(surface, corner));
    let spans = [0, 1, 2].map(|k| format!("{}={}..{}", ["x", "y", "z"][k], low[k], high[k])).join(", ");
    let listed = |face: FaceFacts| format!("{} ({})", face.rule, if face.inside { "inside" } else { "outside" });
    let faces = largest_faces(surface, LISTED).into_iter().map(listed).collect::<Vec<_>>().join(", ");
    let hint = if text.contains("facing") { "; --up says which way is up" } else { "" };
    Some(format!("no face is {}; the model spans {spans}, and its largest faces are {faces}{hint}", quoted(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_told_from_a_name_and_a_bad_one_says_what_it_needs() {
        let range = Clause::Range(2, [None, Some("2.5cm".parse().unwrap())]);
        assert_eq!(parse("outside: z=..2.5cm"), Some(Ok(vec![Clause::Inside(false), range])));
        assert!(["lid", "rig:arm", "inside wall", ""].iter().all(|name| parse(name).is_none()));
        for (text, word) in
            [("facing=left", "side"), ("z=3", "range"), ("at=1,2", "three"), ("inside:facng=up", "mean facing")]
        {
            assert!(parse(text).unwrap().unwrap_err().contains(word), "{text}");
        }
    }
}

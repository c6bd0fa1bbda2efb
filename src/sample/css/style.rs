//! The style of one element, in the forms that usvg understands.

use kurbo::{Affine, Rect};
use svgtypes::{Length, LengthUnit, TransformOrigin};

use super::syntax::{Declaration, words};
use super::values::{self, Variables};
use crate::error::quoted;

pub const PAINTS: [&str; 5] = ["fill", "stroke", "stop-color", "color", "flood-color"];
/// The properties that move an element, in the order in which they apply.
const MOVES: [&str; 4] = ["translate", "rotate", "scale", "transform"];

/// Properties with their values, in the order in which they were last set.
#[derive(Default)]
pub struct Style {
    pub properties: Vec<(String, String)>,
    /// What could not be worked out.
    pub warnings: Vec<String>,
}

impl Style {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.properties.iter().find(|property| property.0 == name).map(|property| property.1.as_str())
    }

    pub fn take(&mut self, name: &str) -> Option<String> {
        self.properties.extract_if(.., |property| property.0 == name).last().map(|property| property.1)
    }

    pub fn set(&mut self, name: &str, value: String) {
        self.take(name);
        self.properties.push((name.into(), value));
    }

    /// Applies a declaration over those before it. If it cannot be worked out, those hold.
    pub fn declare(&mut self, Declaration { name, value, .. }: &Declaration, variables: &Variables) {
        // A variable that has no value undoes the earlier declarations too.
        let Some(value) = values::substituted(value, variables) else { return drop(self.take(name)) };
        let plain = values::calculated(&value).and_then(|value| match name.as_str() {
            // Design programs declare the colour that the artist typed, and then the same numbers in a wider space.
            name if PAINTS.contains(&name) && value.starts_with("color(") && self.get(name).is_some() => {
                self.get(name).map(String::from)
            }
            name if PAINTS.contains(&name) => values::paint(&value),
            "clip-path" => (value == "none" || value.starts_with("url(")).then_some(value),
            "background" | "background-color" => {
                Some(words(&value).filter_map(values::paint).last().unwrap_or_default())
            }
            _ => Some(value),
        });
        match plain {
            Some(plain) => {
                self.set(name.strip_suffix("-color").filter(|&stem| stem == "background").unwrap_or(name), plain)
            }
            None => self.ignore(name, &value),
        }
    }

    fn ignore(&mut self, name: &str, value: &str) {
        if !["initial", "unset", "revert", ""].contains(&value) {
            self.warnings.push(format!("the style {} is ignored", quoted(&format!("{name}: {value}"))));
        }
    }

    /// Whether it moves its element by the element's own box, and not by the page's.
    pub fn has_own_box(&self) -> bool {
        self.get("transform-box").is_some_and(|kind| kind != "view-box")
    }

    /// Makes one matrix of the properties that move the element, whose `attribute` is its transform otherwise. Percentages
    /// and the origin are in `frame`.
    pub fn settle_transform(&mut self, attribute: Option<&str>, frame: Rect) {
        if self.has_own_box() {
            let origin = self.get("transform-origin").unwrap_or("0 0").parse::<TransformOrigin>();
            let along = |length: Length, whole: f64| {
                length.number * if length.unit == LengthUnit::Percent { whole / 100.0 } else { 1.0 }
            };
            let [x, y] = origin.map_or([0.0; 2], |origin| {
                [along(origin.x_offset, frame.width()), along(origin.y_offset, frame.height())]
            });
            self.set("transform-origin", format!("{} {}", frame.x0 + x, frame.y0 + y));
        }
        let maps = MOVES.map(|name| {
            let value = self.take(name).filter(|value| name == "transform" || value != "none")?;
            let functions = if name == "transform" {
                value.clone()
            } else {
                format!("{name}({})", Vec::from_iter(words(&value)).join(","))
            };
            let map = values::transform(&functions, frame.size());
            if map.is_none() {
                self.ignore(name, &value);
            }
            map
        });
        if maps.iter().any(Option::is_some) {
            let own = attribute.filter(|_| maps[3].is_none()).and_then(|text| text.parse::<svgtypes::Transform>().ok());
            let own = own.map(|own| Affine::new([own.a, own.b, own.c, own.d, own.e, own.f]));
            let map = maps.into_iter().chain([own]).flatten().fold(Affine::IDENTITY, |outer, inner| outer * inner);
            self.set("transform", format!("matrix({})", map.as_coeffs().map(|number| number.to_string()).join(" ")));
        }
    }
}

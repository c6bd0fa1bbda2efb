//! A length in the model's units or in a real one.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Unit {
    /// Micrometres.
    Um,
    /// Millimetres.
    Mm,
    /// Centimetres.
    Cm,
    /// Metres.
    M,
    /// Inches.
    In,
}

/// A length. As text it is a number with an optional unit, such as `0.5` or `3mm`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Length {
    /// How many.
    pub value: f64,
    /// Of what. By default, the model's own units or a page's pixels. [`Print::unit`](crate::Print::unit) says what a model's are.
    pub unit: Option<Unit>,
}

/// `m` is last, since others end in it.
const SYMBOLS: [(&str, Unit); 5] =
    [("um", Unit::Um), ("mm", Unit::Mm), ("cm", Unit::Cm), ("in", Unit::In), ("m", Unit::M)];

impl Unit {
    pub(crate) fn millimetres(self) -> f64 {
        match self {
            Self::Um => 0.001,
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
        }
    }
}

impl Length {
    /// In the units of a model or a page, each of which is so many `millimetres`.
    pub(crate) fn in_units_of(self, millimetres: f64) -> f64 {
        self.unit.map_or(self.value, |unit| self.value * unit.millimetres() / millimetres)
    }
}

impl From<f64> for Length {
    fn from(value: f64) -> Self {
        Self { value, unit: None }
    }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let with_unit = SYMBOLS.iter().find_map(|&(symbol, unit)| Some((text.strip_suffix(symbol)?, Some(unit))));
        let (number, unit) = with_unit.unwrap_or((text, None));
        let value = number.trim_end().parse().ok().filter(|value: &f64| value.is_finite());
        value
            .map(|value| Self { value, unit })
            .ok_or_else(|| format!("{text:?} is not a length; give a number, alone or with um, mm, cm, m or in"))
    }
}

impl fmt::Display for Length {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbol = SYMBOLS.iter().find(|symbol| Some(symbol.1) == self.unit).map_or("", |symbol| symbol.0);
        write!(out, "{}{symbol}", self.value)
    }
}

impl Serialize for Length {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.unit.is_some() { serializer.collect_str(self) } else { serializer.serialize_f64(self.value) }
    }
}

impl<'de> Deserialize<'de> for Length {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "a length, such as 0.5 or \"3mm\"")]
        enum Written {
            Number(f64),
            Text(String),
        }
        match Written::deserialize(deserializer)? {
            Written::Number(value) => Ok(value.into()),
            Written::Text(text) => text.parse().map_err(de::Error::custom),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_are_read_with_any_unit_or_none() {
        for (text, in_centimetres) in [("-3mm", -0.3), ("2 in", 5.08), ("1e-2m", 1.0), ("500um", 0.05), ("7", 7.0)] {
            let length: Length = text.parse().unwrap();
            assert!((length.in_units_of(10.0) - in_centimetres).abs() < 1e-12, "{text}");
            assert_eq!(length.to_string().parse(), Ok(length));
        }
        assert!(["mm", "3 feet", "nan", "infmm", ""].iter().all(|text| text.parse::<Length>().is_err()));
    }
}

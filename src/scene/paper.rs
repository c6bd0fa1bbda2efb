//! Sizes of paper, by name.

use serde::{Deserialize, Deserializer, de};

/// In millimetres, upright.
const SHEETS: [(&str, [f32; 2]); 9] = [
    ("a6", [105.0, 148.0]),
    ("a5", [148.0, 210.0]),
    ("a4", [210.0, 297.0]),
    ("a3", [297.0, 420.0]),
    ("a2", [420.0, 594.0]),
    ("a1", [594.0, 841.0]),
    ("a0", [841.0, 1189.0]),
    ("letter", [215.9, 279.4]),
    ("tabloid", [279.4, 431.8]),
];

pub fn named(name: &str) -> Option<[f32; 2]> {
    let name = name.trim().to_ascii_lowercase();
    let upright = name.strip_suffix("-landscape");
    let [width, height] = SHEETS.iter().find(|sheet| sheet.0 == upright.unwrap_or(&name))?.1;
    Some(if upright.is_some() { [height, width] } else { [width, height] })
}

pub fn sized_or_named<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<[f32; 2]>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a sheet is a width and a height in millimetres, or a name such as \"a3-landscape\"")]
    enum Written {
        Size([f32; 2]),
        Name(String),
    }
    let unknown =
        |name: &str| format!("{name:?} is no sheet; write a0 to a6, letter or tabloid, each also with -landscape");
    let size = |written| match written {
        Written::Size(size) => Ok(size),
        Written::Name(name) => named(&name).ok_or_else(|| de::Error::custom(unknown(&name))),
    };
    Option::<Written>::deserialize(deserializer)?.map(size).transpose()
}

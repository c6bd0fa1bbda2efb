//! What a part of a building is made of, as its name tells.

use serde::{Deserialize, Serialize};

/// A material that is known by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MaterialKind {
    /// Brick.
    Brick,
    /// Stone, rock, ashlar, masonry, granite, marble, cobbles or paving.
    Stone,
    /// A roof, shingles or slates.
    Roof,
    /// Wood, timber, planks, boards, siding, a door or a fence.
    Wood,
    /// Glass, glazing or a window.
    Glass,
    /// Grass or a lawn.
    Grass,
    /// Leaves, foliage, a tree, a bush, a shrub or a hedge.
    Leaves,
}

/// The words for each. Those of the last row name a plain part of something else, as in `window_frame`.
const WORDS: [(Option<MaterialKind>, &[&str]); 8] = [
    (Some(MaterialKind::Brick), &["brick"]),
    (Some(MaterialKind::Stone), &["stone", "rock", "ashlar", "masonry", "granite", "marble", "cobble", "paving"]),
    (Some(MaterialKind::Roof), &["roof", "shingle", "slate"]),
    (Some(MaterialKind::Wood), &["wood", "timber", "plank", "board", "siding", "door", "fence"]),
    (Some(MaterialKind::Glass), &["glass", "glazing", "window"]),
    (Some(MaterialKind::Grass), &["grass", "lawn"]),
    (Some(MaterialKind::Leaves), &["leaf", "leaves", "foliage", "tree", "bush", "shrub", "hedge"]),
    (None, &["frame", "trim", "sill", "trunk", "bark", "handle", "metal", "gutter"]),
];

impl MaterialKind {
    /// What the last word that is known among `names` says.
    pub(crate) fn among<'a>(names: impl Iterator<Item = &'a String>) -> Option<Self> {
        let kind = |word: String| {
            // A word may be part of a longer one, as in `brickwork` and `sandstone`.
            let is_in = |known: &&str| word.starts_with(known) || word.trim_end_matches('s').ends_with(known);
            WORDS.iter().rfind(|(_, known)| known.iter().any(is_in)).map(|row| row.0)
        };
        names.flat_map(|name| words(name)).filter_map(kind).last().flatten()
    }
}

/// The words of `name` in small letters. A capital after a small letter begins one.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let goes_on =
        |a: &char, b: &char| a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase());
    letters.chunk_by(goes_on).map(|word| String::from_iter(word).to_lowercase()).collect()
}

#[cfg(test)]
mod tests {
    use super::MaterialKind::{self, *};

    #[test]
    fn the_last_known_word_decides() {
        for (names, kind) in [
            ("Red_Brickwork.001", Some(Brick)),
            ("sandstone", Some(Stone)),
            ("woodRoof", Some(Roof)),
            ("BrickHouse GLASS", Some(Glass)),
            ("window_frame", None),
            ("tree trunk", None),
            ("street", None),
            ("oakLeaves", Some(Leaves)),
        ] {
            let listed = Vec::from_iter(names.split(' ').map(String::from));
            assert_eq!(MaterialKind::among(listed.iter()), kind, "{names}");
        }
    }
}

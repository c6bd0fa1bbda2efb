//! The file in which PrusaSlicer, Bambu Studio or OrcaSlicer describes the objects of a 3MF and their parts.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::xml::{Attributes, each_element};
use crate::error::Parsed;
use crate::surface::read::build::Settings;

/// Keys that begin so describe a mesh as it was stored, and are wrong of any other.
const STALE: [&str; 3] = ["matrix", "source_", "face_count"];

/// An object, or one of its parts.
#[derive(Default)]
pub struct Entry {
    pub name: String,
    /// The slicer's word for what a part is.
    pub kind: Option<String>,
    pub settings: Settings,
    /// Which of its object's triangles a part has; or else which of its components it is.
    pub triangles: Option<Range<usize>>,
    pub component: Option<u32>,
    pub parts: Vec<Entry>,
}

/// The objects, by their numbers.
pub fn parse(text: &str) -> Parsed<FxHashMap<u32, Entry>> {
    let (mut objects, mut current) = (FxHashMap::<u32, Entry>::default(), None);
    let visit = |element: &[u8], attributes: &Attributes| {
        match element {
            b"object" => current = attributes.index("id"),
            b"plate" | b"assemble" => current = None,
            _ => current.into_iter().for_each(|id| objects.entry(id).or_default().add(element, attributes)),
        }
        Ok(())
    };
    each_element(text, visit).map(|()| objects)
}

impl Entry {
    fn add(&mut self, element: &[u8], attributes: &Attributes) {
        match element {
            b"volume" | b"part" => {
                let ends = attributes.index("firstid").zip(attributes.index("lastid"));
                self.parts.push(Self {
                    kind: attributes.text("subtype"),
                    triangles: ends.map(|(first, last)| first as usize..last as usize + 1),
                    component: attributes.index("id"),
                    ..Default::default()
                });
            }
            b"metadata" if let Some((key, value)) = attributes.text("key").zip(attributes.text("value")) => {
                match self.parts.last_mut().filter(|_| attributes.get("type") != Some("object")) {
                    Some(part) => part.set(key, value),
                    None => self.set(key, value),
                }
            }
            _ => {}
        }
    }

    fn set(&mut self, key: String, value: String) {
        match key.as_str() {
            "name" => self.name = value,
            "volume_type" => self.kind = Some(value),
            // Before there were types of volume, this marked a modifier.
            "modifier" => self.kind = self.kind.take().or((value == "1").then(|| "ParameterModifier".into())),
            _ if STALE.iter().any(|stale| key.starts_with(stale)) => {}
            _ => self.settings.push((key, value)),
        }
    }
}

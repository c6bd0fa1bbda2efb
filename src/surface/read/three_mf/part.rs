//! One model file of a 3MF package.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::xml::{Attributes, each_element};
use crate::error::{Parsed, quoted};
use crate::geom::colour::Colour;
use crate::surface::read::build::Settings;
use crate::surface::read::soup::number;

const UNITS: [(&str, f64); 6] =
    [("micron", 0.001), ("millimeter", 1.0), ("centimeter", 10.0), ("inch", 25.4), ("foot", 304.8), ("meter", 1000.0)];
/// Words in the addresses of the extensions that leave the shape as the core describes it.
const HARMLESS: [&str; 4] = ["/production/", "/material/", "/trianglesets/", "/slice/"];
/// The attributes in which slicers keep what is painted on a triangle.
const PAINTS: [&str; 6] =
    ["mmu_segmentation", "custom_supports", "custom_seam", "paint_color", "paint_supports", "paint_seam"];

#[derive(Default)]
pub struct Part {
    /// The length of its unit.
    pub millimetres: f64,
    pub objects: FxHashMap<u32, Object>,
    /// Each group of base materials or of colours: the name and the colour of its members.
    pub paints: FxHashMap<u32, Vec<(String, Colour)>>,
    pub build: Vec<Reference>,
    /// The extensions that it requires and that are not read.
    pub unread: Vec<String>,
    pub metadata: Settings,
    pub is_painted: bool,
    /// The object or the group that is being read.
    current: u32,
    /// Whether that is an object. Other resources have vertices too.
    is_in_object: bool,
}

/// A group of paints, and one of its members.
pub type Property = Option<(u32, u32)>;

#[derive(Default)]
pub struct Object {
    pub name: String,
    /// Its type, such as `model` or `support`.
    pub kind: String,
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<([u32; 3], Property)>,
    pub components: Vec<Reference>,
    property: Property,
}

/// An item of the build, or a component.
pub struct Reference {
    pub object: u32,
    /// The file that the object is in, if that is another.
    pub path: Option<String>,
    pub map: DAffine3,
}

impl Reference {
    fn of(attributes: &Attributes) -> Result<Self, String> {
        let written = attributes.get("transform").unwrap_or("1 0 0 0 1 0 0 0 1 0 0 0");
        let numbers: Option<[f64; 12]> =
            written.split_whitespace().map_while(number).collect::<Vec<_>>().try_into().ok();
        let numbers = numbers.ok_or_else(|| format!("the transform {} is not twelve numbers", quoted(written)))?;
        let object = attributes.index("objectid").ok_or("an item or a component has no objectid")?;
        Ok(Self { object, path: attributes.text("path"), map: DAffine3::from_cols_array(&numbers) })
    }
}

/// The main model file, from the text of a package's relationships.
pub fn model_target(text: &str) -> Option<String> {
    let mut target = None;
    let note = |_: &[u8], attributes: &Attributes| {
        if attributes.get("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
            target = target.take().or(attributes.text("Target"));
        }
        Ok(())
    };
    each_element(text, note).ok().and(target)
}

impl Part {
    pub fn parse(text: &str) -> Parsed<Self> {
        let mut part = Self { millimetres: 1.0, ..Default::default() };
        each_element(text, |name, attributes| part.add(name, attributes)).map(|()| part)
    }

    fn add(&mut self, element: &[u8], attributes: &Attributes) -> Result<(), String> {
        let name = || attributes.text("name").unwrap_or_default();
        match element {
            b"model" => self.begin(attributes)?,
            b"metadata" if self.objects.is_empty() => {
                self.metadata.push((name(), attributes.text("value").unwrap_or_default()))
            }
            b"slicestack" => self.is_in_object = false,
            b"basematerials" | b"colorgroup" => self.current = attributes.index("id").unwrap_or(0),
            b"base" | b"color" => {
                let colour =
                    attributes.get("displaycolor").or(attributes.get("color")).and_then(|text| text.parse().ok());
                self.paints
                    .entry(self.current)
                    .or_default()
                    .push((name(), colour.map_or(Colour::WHITE, Colour::opaque)));
            }
            b"object" => {
                self.current = attributes.index("id").ok_or("an object has no id")?;
                let property = attributes.index("pid").map(|group| (group, attributes.index("pindex").unwrap_or(0)));
                let kind = attributes.text("type").unwrap_or_default();
                *self.object() = Object { name: name(), kind, property, ..Default::default() };
                self.is_in_object = true;
            }
            b"vertex" if self.is_in_object => {
                self.object().vertices.push(attributes.triple(["x", "y", "z"], number)?.into())
            }
            b"triangle" => {
                self.is_painted |= PAINTS.iter().any(|paint| attributes.get(paint).is_some());
                let (corners, object) =
                    (attributes.triple(["v1", "v2", "v3"], |word| word.parse().ok())?, self.object());
                if let Some(stray) = corners.iter().find(|&&corner| corner as usize >= object.vertices.len()) {
                    return Err(format!("a face uses vertex {stray}, but there are only {}", object.vertices.len()));
                }
                let group = attributes.index("pid").or(object.property.map(|(group, _)| group));
                object.triangles.push((corners, group.zip(attributes.index("p1")).or(object.property)));
            }
            b"component" => self.object().components.push(Reference::of(attributes)?),
            b"item" => self.build.push(Reference::of(attributes)?),
            _ => {}
        }
        Ok(())
    }

    fn object(&mut self) -> &mut Object {
        self.objects.entry(self.current).or_default()
    }

    fn begin(&mut self, attributes: &Attributes) -> Result<(), String> {
        let unit = attributes.get("unit").unwrap_or("millimeter");
        let known = UNITS.iter().find(|known| known.0.eq_ignore_ascii_case(unit));
        self.millimetres = known.ok_or_else(|| format!("{} is not a unit of 3MF", quoted(unit)))?.1;
        for prefix in attributes.get("requiredextensions").unwrap_or_default().split_whitespace() {
            let address = attributes.get(prefix).unwrap_or(prefix);
            if !HARMLESS.iter().any(|word| address.contains(word)) {
                self.unread.push(format!("{address:?}"));
            }
        }
        Ok(())
    }
}

//! One model file of a 3MF package. Its XML is read as a stream, since it has an element for every vertex.

use glam::{DAffine3, DVec3};
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::decode;
use crate::error::{Fault, Parsed, quoted};
use crate::geom::colour::Colour;
use crate::surface::read::soup::number;

const UNITS: [(&str, f64); 6] =
    [("micron", 0.001), ("millimeter", 1.0), ("centimeter", 10.0), ("inch", 25.4), ("foot", 304.8), ("meter", 1000.0)];
/// Words in the addresses of the extensions that leave the shape as the core describes it.
const HARMLESS: [&str; 4] = ["/production/", "/material/", "/trianglesets/", "/slice/"];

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
    /// The object or the group that is being read.
    current: u32,
}

/// A group of paints, and one of its members.
type Property = Option<(u32, u32)>;

#[derive(Default)]
pub struct Object {
    pub name: String,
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

/// The attributes of one element, which are found by their names without any prefix.
struct Attributes<'a>(SmallVec<[Attribute<'a>; 8]>);

impl<'a> Attributes<'a> {
    fn of(element: &'a BytesStart) -> Self {
        let mut attributes = element.attributes();
        let readable = attributes.with_checks(false).map_while(Result::ok);
        Self(readable.collect())
    }

    fn get(&self, name: &str) -> Option<&str> {
        str::from_utf8(&self.0.iter().find(|attribute| attribute.key.local_name().as_ref() == name.as_bytes())?.value)
            .ok()
    }

    fn text(&self, name: &str) -> Option<String> {
        self.get(name).map(|raw| quick_xml::escape::unescape(raw).unwrap_or(raw.into()).into_owned())
    }

    fn index(&self, name: &str) -> Option<u32> {
        self.get(name)?.trim().parse().ok()
    }

    /// The three attributes `names`, each read by `read`.
    fn triple<T>(&self, names: [&str; 3], read: impl Fn(&str) -> Option<T>) -> Result<[T; 3], String> {
        let [a, b, c] = names.map(|name| {
            let value = self.get(name).unwrap_or_default();
            read(value.trim()).ok_or_else(|| format!("{name}={} is not a number", quoted(value)))
        });
        Ok([a?, b?, c?])
    }

    fn reference(&self) -> Result<Reference, String> {
        let written = self.get("transform").unwrap_or("1 0 0 0 1 0 0 0 1 0 0 0");
        let numbers: Option<[f64; 12]> =
            written.split_whitespace().map_while(number).collect::<Vec<_>>().try_into().ok();
        let numbers = numbers.ok_or_else(|| format!("the transform {} is not twelve numbers", quoted(written)))?;
        let object = self.index("objectid").ok_or("an item or a component has no objectid")?;
        Ok(Reference { object, path: self.text("path"), map: DAffine3::from_cols_array(&numbers) })
    }
}

/// Gives `visit` the name and the attributes of each element.
fn each_element(text: &str, mut visit: impl FnMut(&[u8], &Attributes) -> Result<(), String>) -> Parsed<()> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0_i64);
    loop {
        let event = reader.read_event();
        depth += i64::from(matches!(event, Ok(Event::Start(_)))) - i64::from(matches!(event, Ok(Event::End(_))));
        let outcome = match event {
            Ok(Event::Start(element) | Event::Empty(element)) => {
                visit(element.local_name().into_inner(), &Attributes::of(&element))
            }
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err("it is cut short".into()),
            Ok(_) => Ok(()),
            Err(error) => Err(format!("it is not well-formed XML: {error}")),
        };
        outcome.map_err(|cause| Fault::at(decode::line_of(text, reader.buffer_position() as usize), cause))?;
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
                *self.object() = Object { name: name(), property, ..Default::default() };
            }
            b"vertex" => self.object().vertices.push(attributes.triple(["x", "y", "z"], number)?.into()),
            b"triangle" => {
                let (corners, object) =
                    (attributes.triple(["v1", "v2", "v3"], |word| word.parse().ok())?, self.object());
                if let Some(stray) = corners.iter().find(|&&corner| corner as usize >= object.vertices.len()) {
                    return Err(format!("a face uses vertex {stray}, but there are only {}", object.vertices.len()));
                }
                let group = attributes.index("pid").or(object.property.map(|(group, _)| group));
                object.triangles.push((corners, group.zip(attributes.index("p1")).or(object.property)));
            }
            b"component" => self.object().components.push(attributes.reference()?),
            b"item" => self.build.push(attributes.reference()?),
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

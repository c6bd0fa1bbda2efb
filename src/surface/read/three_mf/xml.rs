//! XML as a stream of elements, since a 3MF has one for every vertex.

use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::QName;
use smallvec::SmallVec;

use crate::decode;
use crate::error::{Fault, Parsed, quoted};

/// The attributes of one element, which are found by their names without any prefix.
pub struct Attributes<'a>(SmallVec<[Attribute<'a>; 8]>);

impl<'a> Attributes<'a> {
    fn of(element: &'a BytesStart) -> Self {
        let mut attributes = element.attributes();
        let readable = attributes.with_checks(false).map_while(Result::ok);
        Self(readable.collect())
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        str::from_utf8(&self.0.iter().find(|attribute| attribute.key.local_name().as_ref() == name.as_bytes())?.value)
            .ok()
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.get(name).map(|raw| quick_xml::escape::unescape(raw).unwrap_or(raw.into()).into_owned())
    }

    pub fn index(&self, name: &str) -> Option<u32> {
        self.get(name)?.trim().parse().ok()
    }

    /// The three attributes `names`, each read by `read`.
    pub fn triple<T>(&self, names: [&str; 3], read: impl Fn(&str) -> Option<T>) -> Result<[T; 3], String> {
        let [a, b, c] = names.map(|name| {
            let value = self.get(name).unwrap_or_default();
            read(value.trim()).ok_or_else(|| format!("{name}={} is not a number", quoted(value)))
        });
        Ok([a?, b?, c?])
    }
}

/// Gives `visit` the name and the attributes of each element. The text of a `metadata` comes as its attribute `value`.
pub fn each_element(text: &str, mut visit: impl FnMut(&[u8], &Attributes) -> Result<(), String>) -> Parsed<()> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0_i64);
    loop {
        let event = reader.read_event();
        depth += i64::from(matches!(event, Ok(Event::Start(_)))) - i64::from(matches!(event, Ok(Event::End(_))));
        let outcome = match event {
            Ok(Event::Start(element)) if is_titled(&element) => {
                let mut attributes = Attributes::of(&element);
                let content = reader.read_text(element.name()).map(|content| content.into_inner());
                attributes.0.extend(content.ok().map(|value| Attribute { key: QName(b"value"), value }));
                depth -= 1;
                visit(b"metadata", &attributes)
            }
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

fn is_titled(element: &BytesStart) -> bool {
    element.local_name().as_ref() == b"metadata"
}

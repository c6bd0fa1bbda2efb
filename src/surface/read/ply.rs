//! PLY, as text and in both byte orders, with polygons or triangle strips.

use glam::{DVec3, Vec2};

use super::soup::{Soup, colour, number};
use crate::decode;
use crate::error::{Fault, Parsed, quoted};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

struct Property {
    name: String,
    kind: Kind,
    /// The type of the count, for a list.
    count: Option<Kind>,
}

struct Element {
    name: String,
    rows: usize,
    properties: Vec<Property>,
}

/// The values after the header.
enum Values<'a> {
    Text { lines: std::str::Lines<'a>, words: std::str::SplitWhitespace<'a>, line: usize },
    Binary { bytes: &'a [u8], big_endian: bool },
}

fn kind(word: &str) -> Option<Kind> {
    Some(match word {
        "char" | "int8" => Kind::Signed(1),
        "uchar" | "uint8" => Kind::Unsigned(1),
        "short" | "int16" => Kind::Signed(2),
        "ushort" | "uint16" => Kind::Unsigned(2),
        "int" | "int32" => Kind::Signed(4),
        "uint" | "uint32" => Kind::Unsigned(4),
        "float" | "float32" => Kind::Float(4),
        "double" | "float64" => Kind::Float(8),
        _ => return None,
    })
}

pub fn read(bytes: &[u8]) -> Parsed<Soup> {
    const END: &str = "end_header";
    let end = bytes.windows(END.len()).position(|window| window == END.as_bytes()).map(|start| start + END.len());
    let raw_header = decode::text(&bytes[..end.unwrap_or(0)]);
    if let (Some(end), Some(format)) = (end, raw_header.lines().find(|line| line.starts_with("format binary"))) {
        // Only a header written with CRLF throughout ends in two bytes; otherwise the second is data.
        let line_end = if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
        let bytes = bytes.get(end + line_end..).unwrap_or_default();
        return body(&header(&raw_header)?, Values::Binary { bytes, big_endian: format.contains("big") });
    }
    let text = decode::text(bytes);
    let (head, rest) =
        text.split_once(END).ok_or_else(|| Fault::new("is not a PLY file: it has no end_header line"))?;
    body(&header(head)?, Values::Text { lines: rest.lines(), words: "".split_whitespace(), line: head.lines().count() })
}

fn header(text: &str) -> Parsed<Vec<Element>> {
    let mut elements: Vec<Element> = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let wrong = || Fault::at(index + 1, format!("{} is not a valid header line", quoted(line)));
        let (name, kind, count) = match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["element", name, rows] => {
                elements.push(Element {
                    name: name.into(),
                    rows: rows.parse().map_err(|_| wrong())?,
                    properties: Vec::new(),
                });
                continue;
            }
            ["property", "list", count, item, name] => (name, kind(item), Some(kind(count).ok_or_else(wrong)?)),
            ["property", item, name] => (name, kind(item), None),
            ["element" | "property", ..] => return Err(wrong()),
            _ => continue,
        };
        elements.last_mut().ok_or_else(wrong)?.properties.push(Property {
            name: name.into(),
            kind: kind.ok_or_else(wrong)?,
            count,
        });
    }
    Ok(elements)
}

impl Values<'_> {
    fn next(&mut self, kind: Kind) -> Parsed<f64> {
        const SHORT: &str = "is cut short: it ends before the data that its header declares";
        match self {
            Values::Text { lines, words, line } => loop {
                if let Some(word) = words.next() {
                    return number(word).ok_or_else(|| Fault::at(*line, format!("{} is not a number", quoted(word))));
                }
                *words = lines.next().ok_or_else(|| Fault::at(*line, SHORT))?.split_whitespace();
                *line += 1;
            },
            Values::Binary { bytes, big_endian } => {
                let (Kind::Signed(size) | Kind::Unsigned(size) | Kind::Float(size)) = kind;
                let field = bytes.split_off(..size).ok_or_else(|| Fault::new(SHORT))?;
                let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
                let bits = if *big_endian { field.iter().fold(0, append) } else { field.iter().rev().fold(0, append) };
                Ok(match kind {
                    Kind::Unsigned(_) => bits as f64,
                    Kind::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
                    Kind::Float(4) => f32::from_bits(bits as u32).into(),
                    Kind::Float(_) => f64::from_bits(bits),
                })
            }
        }
    }

    fn line(&self) -> Option<usize> {
        if let Values::Text { line, .. } = self { Some(*line) } else { None }
    }
}

fn body(elements: &[Element], mut values: Values) -> Parsed<Soup> {
    let mut soup = Soup { labels: vec![Vec::new()], ..Default::default() };
    // Faces wait, since a file may list them before its vertices.
    let (mut corners, mut faces, mut normals) = (Vec::<u32>::new(), Vec::new(), Vec::new());
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let column =
            |names: &[&str]| element.properties.iter().position(|property| names.contains(&property.name.as_str()));
        let xyz = ["x", "y", "z"].map(|name| column(&[name]));
        let rgb =
            [["red", "diffuse_red"], ["green", "diffuse_green"], ["blue", "diffuse_blue"]].map(|names| column(&names));
        let uv = [["s", "u", "texture_u"], ["t", "v", "texture_v"]].map(|names| column(&names));
        let normal = ["nx", "ny", "nz"].map(|name| column(&[name]));
        let indices = column(&["vertex_indices", "vertex_index"]);
        let mut row = vec![0.0; element.properties.len()];
        for _ in 0..element.rows {
            let start = corners.len();
            for (k, property) in element.properties.iter().enumerate() {
                row[k] = values.next(property.count.unwrap_or(property.kind))?;
                for _ in 0..if property.count.is_some() { row[k] as usize } else { 0 } {
                    let item = values.next(property.kind)?;
                    if indices == Some(k) {
                        corners.push(if item < 0.0 { u32::MAX } else { item as u32 });
                    }
                }
            }
            match (element.name.as_str(), xyz) {
                ("vertex", [Some(x), Some(y), Some(z)]) => {
                    soup.positions.push(DVec3::new(row[x], row[y], row[z]));
                    if let [Some(r), Some(g), Some(b)] = rgb {
                        soup.colours.push(colour(
                            [row[r], row[g], row[b]],
                            !matches!(element.properties[r].kind, Kind::Float(_)),
                        ));
                    }
                    if let [Some(x), Some(y), Some(z)] = normal {
                        normals.push(DVec3::new(row[x], row[y], row[z]));
                    }
                    if let [Some(u), Some(v)] = uv {
                        soup.uvs.push(Vec2::new(row[u] as f32, row[v] as f32));
                    }
                }
                ("vertex", _) => return Err(Fault::new("its vertices lack an x, y or z property")),
                (name @ ("face" | "tristrips"), _) => faces.push((start..corners.len(), name != "face", values.line())),
                _ => {}
            }
        }
    }
    for (range, strips, line) in faces {
        let outcome = if strips { add_strips(&mut soup, &corners[range]) } else { soup.polygon(&corners[range], 0) };
        outcome.map_err(|fault| Fault { line, ..fault })?;
    }
    soup.give_normals(0, |vertex| normals.get(vertex).copied());
    Ok(soup)
}

/// Adds triangle strips that are separated by an index of -1.
fn add_strips(soup: &mut Soup, corners: &[u32]) -> Parsed<()> {
    let mut triangles = corners.split(|&corner| corner == u32::MAX).flat_map(|strip| strip.windows(3).enumerate());
    triangles.try_for_each(|(k, three)| soup.polygon(&[three[k % 2], three[1 - k % 2], three[2]], 0))
}

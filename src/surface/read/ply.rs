//! PLY, as text and in both byte orders, with polygons or triangle strips.

use std::ops::Range;
use std::path::Path;

use glam::{DVec2, DVec3, Vec2};

use super::beside::Beside;
use super::material::{Material, Texture};
use super::smoothing::Smoothing;
use super::soup::{Soup, colour, number};
use crate::decode;
use crate::error::{Fault, Parsed, quoted};
use crate::scalar::Kind::{Float, Signed, Unsigned};
use crate::scalar::{self, Scalar};

/// A type of number, and its size in bytes.
type Kind = (scalar::Kind, usize);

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
    /// `by_rows` has each row on a line of its own, whose further values are ignored.
    Text {
        lines: std::str::Lines<'a>,
        words: std::str::SplitWhitespace<'a>,
        line: usize,
        by_rows: bool,
    },
    Binary {
        bytes: &'a [u8],
        big_endian: bool,
    },
}

fn kind(word: &str) -> Option<Kind> {
    Some(match word {
        "char" | "int8" => (Signed, 1),
        "uchar" | "uint8" => (Unsigned, 1),
        "short" | "int16" => (Signed, 2),
        "ushort" | "uint16" => (Unsigned, 2),
        "int" | "int32" => (Signed, 4),
        "uint" | "uint32" => (Unsigned, 4),
        "float" | "float32" => (Float, 4),
        "double" | "float64" => (Float, 8),
        _ => return None,
    })
}

const END: &str = "end_header";
const SHORT: &str = "is cut short: it ends before the data that its header declares";

fn header_end(bytes: &[u8]) -> Option<usize> {
    bytes.windows(END.len()).position(|window| window == END.as_bytes()).map(|start| start + END.len())
}

/// The pictures that the header names, as MeshLab writes them.
pub fn references(bytes: &[u8]) -> Vec<String> {
    let header = decode::text(&bytes[..header_end(bytes).unwrap_or(0)]);
    header.lines().filter_map(|line| line.strip_prefix("comment TextureFile")).map(|name| name.trim().into()).collect()
}

pub fn read(bytes: &[u8], beside: Beside) -> Parsed<Soup> {
    let mut soup = geometry(bytes)?;
    if let [name] = &references(bytes)[..]
        && !soup.uvs.is_empty()
    {
        soup.materials.push(Material::textured(Texture::beside(Path::new(""), name, beside)));
        soup.label_materials.push(Some(0));
    }
    Ok(soup)
}

fn geometry(bytes: &[u8]) -> Parsed<Soup> {
    let end = header_end(bytes);
    let raw_header = decode::text(&bytes[..end.unwrap_or(0)]);
    if let (Some(end), Some(format)) = (end, raw_header.lines().find(|line| line.starts_with("format binary"))) {
        // Only a header written with CRLF throughout ends in two bytes; otherwise the second is data.
        let line_end = if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
        let bytes = bytes.get(end + line_end..).unwrap_or_default();
        return body(&header(&raw_header)?, &mut Values::Binary { bytes, big_endian: format.contains("big") });
    }
    let text = decode::text(bytes);
    let (head, rest) =
        text.split_once(END).ok_or_else(|| Fault::new("is not a PLY file: it has no end_header line"))?;
    let elements = header(head)?;
    let values = |by_rows: bool| Values::Text {
        lines: rest.lines(),
        words: "".split_whitespace(),
        line: head.lines().count().saturating_sub(1) + usize::from(head.ends_with('\n')),
        by_rows,
    };
    body(&elements, &mut values(true)).or_else(|fault| {
        // A few programs break their lines anywhere. Then the values must come out even, and as proper faces.
        let mut stream = values(false);
        body(&elements, &mut stream).ok().filter(|_| stream.next((Float, 8)).is_err()).ok_or(fault)
    })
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
    fn begin_row(&mut self) -> Parsed<()> {
        if let Values::Text { lines, words, line, by_rows: true } = self {
            let row = lines.inspect(|_| *line += 1).find(|row| !row.trim().is_empty());
            *words = row.ok_or_else(|| Fault::at(*line, SHORT))?.split_whitespace();
        }
        Ok(())
    }

    fn next(&mut self, kind: Kind) -> Parsed<f64> {
        match self {
            Values::Text { lines, words, line, by_rows } => loop {
                if let Some(word) = words.next() {
                    return number(word).ok_or_else(|| Fault::at(*line, format!("{} is not a number", quoted(word))));
                }
                if *by_rows {
                    return Err(Fault::at(*line, "is cut short: this row has fewer values than the header declares"));
                }
                *words = lines.next().ok_or_else(|| Fault::at(*line, SHORT))?.split_whitespace();
                *line += 1;
            },
            Values::Binary { bytes, big_endian } => {
                let field = bytes.split_off(..kind.1).ok_or_else(|| Fault::new(SHORT))?;
                Ok(Scalar { kind: kind.0, size: kind.1, is_big_endian: *big_endian }.read(field))
            }
        }
    }

    fn line(&self) -> Option<usize> {
        if let Values::Text { line, .. } = self { Some(*line) } else { None }
    }
}

/// A row of the faces, which wait since a file may list them before its vertices.
struct Face {
    corners: Range<usize>,
    is_strips: bool,
    /// The first of its own texture coordinates, if it has them.
    uvs: Option<usize>,
    line: Option<usize>,
}

impl Element {
    fn column(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| names.contains(&property.name.as_str()))
    }

    /// The columns of `N` things, each of which has one of some names; if it has them all.
    fn columns<const N: usize>(&self, names: [&[&str]; N]) -> Option<[usize; N]> {
        names.iter().map(|names| self.column(names)).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// Gives `visit` each row, which has the values of each property; and its line.
    fn each_row(&self, values: &mut Values, mut visit: impl FnMut(&[Vec<f64>], Option<usize>)) -> Parsed<()> {
        let mut row = vec![Vec::new(); self.properties.len()];
        for _ in 0..self.rows {
            values.begin_row()?;
            for (property, items) in self.properties.iter().zip(&mut row) {
                items.clear();
                for _ in 0..property.count.map_or(Ok(1.0), |kind| values.next(kind))? as usize {
                    items.push(values.next(property.kind)?);
                }
            }
            visit(&row, values.line());
        }
        Ok(())
    }
}

/// Adds the vertices to `soup`, and returns their normals.
fn vertices(element: &Element, values: &mut Values, soup: &mut Soup) -> Parsed<Vec<DVec3>> {
    let xyz = element
        .columns([&["x"], &["y"], &["z"]])
        .ok_or_else(|| Fault::new("its vertices lack an x, y or z property"))?;
    let rgb = element.columns([&["red", "diffuse_red"], &["green", "diffuse_green"], &["blue", "diffuse_blue"]]);
    let uv = element.columns([&["s", "u", "texture_u"], &["t", "v", "texture_v"]]);
    let (normal, mut normals) = (element.columns([&["nx"], &["ny"], &["nz"]]), Vec::new());
    let in_bytes = rgb.is_some_and(|[red, ..]| element.properties[red].kind.0 != Float);
    element.each_row(values, |row, _| {
        let value = |column: usize| row[column].first().copied().unwrap_or(f64::NAN);
        soup.positions.push(xyz.map(value).into());
        soup.colours.extend(rgb.map(|rgb| colour(rgb.map(value), in_bytes)));
        soup.uvs.extend(uv.map(|uv| DVec2::from(uv.map(value)).as_vec2()));
        normals.extend(normal.map(|normal| DVec3::from(normal.map(value))));
    })?;
    Ok(normals)
}

fn body(elements: &[Element], values: &mut Values) -> Parsed<Soup> {
    let (mut soup, mut normals) = (Soup::unnamed(), Vec::new());
    let (mut faces, mut corners, mut face_uvs) = (Vec::new(), Vec::<u32>::new(), Vec::<Vec2>::new());
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        match (element.name.as_str(), element.column(&["vertex_indices", "vertex_index"])) {
            ("vertex", _) => normals.extend(vertices(element, values, &mut soup)?),
            (name @ ("face" | "tristrips"), Some(indices)) => {
                let texcoord = element.column(&["texcoord"]);
                element.each_row(values, |row, line| {
                    let start = corners.len();
                    corners.extend(row[indices].iter().map(|&index| if index < 0.0 { u32::MAX } else { index as u32 }));
                    let own = texcoord.map(|column| &row[column]).filter(|own| own.len() == 2 * row[indices].len());
                    faces.push(Face {
                        corners: start..corners.len(),
                        is_strips: name != "face",
                        uvs: own.map(|_| face_uvs.len()),
                        line,
                    });
                    face_uvs.extend(own.iter().flat_map(|own| own.chunks(2)).map(|uv| DVec2::from_slice(uv).as_vec2()));
                })?
            }
            _ => element.each_row(values, |_, _| {})?,
        }
    }
    let first_face_uv = soup.uvs.len();
    soup.uvs.extend(face_uvs);
    for face in faces {
        let corners = &corners[face.corners];
        if corners.len() < 3 && matches!(values, Values::Text { by_rows: false, .. }) {
            return Err(Fault::new("a face has fewer than three corners"));
        }
        let outcome = match face.uvs {
            _ if face.is_strips => add_strips(&mut soup, corners),
            Some(first) => soup.polygon_with(corners, 0, |k| ((first_face_uv + first + k) as u32, Smoothing::Unsaid)),
            None => soup.polygon(corners, 0),
        };
        outcome.map_err(|fault| Fault { line: face.line, ..fault })?;
    }
    soup.give_normals(0, |vertex| normals.get(vertex).copied());
    Ok(soup)
}

/// Adds triangle strips that are separated by an index of -1.
fn add_strips(soup: &mut Soup, corners: &[u32]) -> Parsed<()> {
    let mut triangles = corners.split(|&corner| corner == u32::MAX).flat_map(|strip| strip.windows(3).enumerate());
    triangles.try_for_each(|(k, three)| soup.polygon(&[three[k % 2], three[1 - k % 2], three[2]], 0))
}

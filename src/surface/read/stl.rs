//! STL, binary and text.
//!
//! Read here because text files come with several solids, keywords in any case and any encoding.

use glam::DVec3;

use super::soup::{Soup, number};
use crate::decode;
use crate::error::{Fault, Parsed, quoted};

const HEADER: usize = 84;
const RECORD: usize = 50;

pub fn read(bytes: &[u8]) -> Parsed<Soup> {
    let declared = bytes.get(80..).and_then(|rest| rest.first_chunk()).map(|&count| u32::from_le_bytes(count) as usize);
    // A binary file may begin with "solid" too, so its length decides.
    if declared.is_some_and(|count| bytes.len() == HEADER + RECORD * count) {
        return binary(&bytes[HEADER..]);
    }
    let text = decode::text(bytes);
    let starts_solid = text.trim_start().get(..5).is_some_and(|word| word.eq_ignore_ascii_case("solid"));
    if starts_solid && !text.contains('\0') {
        return ascii(&text);
    }
    match declared {
        Some(count) if bytes.len() > HEADER + RECORD * count => binary(&bytes[HEADER..HEADER + RECORD * count]),
        Some(count) => Err(Fault::new(format!(
            "is cut short: it declares {count} triangles and holds {}",
            (bytes.len() - HEADER) / RECORD
        ))),
        None => Err(Fault::new("is too short to be an STL file")),
    }
}

fn binary(records: &[u8]) -> Parsed<Soup> {
    let mut soup = Soup { labels: vec![Vec::new()], ..Default::default() };
    for record in records.chunks_exact(RECORD) {
        let first = soup.positions.len() as u32;
        let numbers = record[12..48].as_chunks::<4>().0;
        soup.positions.extend(
            numbers.chunks(3).map(|xyz| DVec3::from_array([0, 1, 2].map(|k| f32::from_le_bytes(xyz[k]).into()))),
        );
        soup.polygon(&[first, first + 1, first + 2], 0)?;
    }
    Ok(soup)
}

fn ascii(text: &str) -> Parsed<Soup> {
    let (mut soup, mut corners) = (Soup::default(), Vec::new());
    for (index, line) in text.lines().enumerate() {
        let mut words = line.split_whitespace();
        match words.next().unwrap_or_default().to_ascii_lowercase().as_str() {
            "solid" => soup.labels.push(words.next().map(str::to_owned).into_iter().collect()),
            "vertex" => {
                let mut next = || words.next().and_then(number).filter(|value| value.is_finite());
                let (Some(x), Some(y), Some(z)) = (next(), next(), next()) else {
                    return Err(Fault::at(
                        index + 1,
                        format!("{} is not a vertex of three finite numbers", quoted(line.trim())),
                    ));
                };
                corners.push(soup.positions.len() as u32);
                soup.positions.push(DVec3::new(x, y, z));
            }
            "endloop" | "endfacet" => {
                soup.polygon(&std::mem::take(&mut corners), soup.labels.len().saturating_sub(1) as u32)?
            }
            _ => {}
        }
    }
    if !corners.is_empty() {
        return Err(Fault::at(text.lines().count(), "is cut short in the middle of a facet"));
    }
    Ok(soup)
}

//! STL, binary and text.
//!
//! Read here because text files come with several solids, keywords in any case and any encoding.

use glam::DVec3;

use super::soup::{Soup, number};
use crate::decode;
use crate::error::{Fault, Parsed, quoted};

const HEADER: usize = 84;
const RECORD: usize = 50;

/// The number of triangles that the header of a binary file gives.
fn declared(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// Fails if a file of `length` that begins with `head` is a binary one of too many triangles. The rest need not be read.
pub fn check_count(head: &[u8], length: u64) -> Parsed<()> {
    let count = declared(head).filter(|&count| HEADER as u64 + count as u64 * RECORD as u64 == length);
    Soup::default().check_room(0, count.unwrap_or(0))
}

/// Whether `bytes` are exactly a binary file.
pub fn is_as_long_as_declared(bytes: &[u8]) -> bool {
    declared(bytes).is_some_and(|count| count > 0 && count.checked_mul(RECORD) == Some(bytes.len() - HEADER))
}

/// Whether a file that begins with `head` is a text one. A binary file may begin with "solid" too.
pub fn is_text(head: &str) -> bool {
    let head = head.to_ascii_lowercase();
    let has = |keyword: &str| head.split_whitespace().any(|word| word == keyword);
    head.starts_with("solid") && has("vertex") && (has("facet") || has("loop"))
}

pub fn read(bytes: &[u8]) -> Parsed<Soup> {
    let head = decode::head(bytes);
    // The count in a binary file's header always has a byte that no text has.
    let is_words = !head.contains(|letter: char| letter.is_control() && !letter.is_whitespace());
    if !is_as_long_as_declared(bytes) && (is_text(&head) || (is_words && head.to_ascii_lowercase().contains("solid"))) {
        return text(&decode::text(bytes));
    }
    let declared = declared(bytes).ok_or_else(|| Fault::new("is too short to be an STL file"))?;
    let (records, rest) = bytes[HEADER..].as_chunks::<RECORD>();
    // Programs that write as they go leave the count at zero, or wrong. Some add a few bytes at the end.
    if rest.is_empty() || declared == 0 {
        let mut soup = binary(records)?;
        if declared != 0 && declared != records.len() {
            soup.notes.push(format!("it declares {declared} triangles and holds {}; all are read", records.len()));
        }
        return Ok(soup);
    }
    let short = || Fault::new(format!("is cut short: it declares {declared} triangles and holds {}", records.len()));
    binary(records.get(..declared).ok_or_else(short)?)
}

fn binary(records: &[[u8; RECORD]]) -> Parsed<Soup> {
    let mut soup = Soup::unnamed();
    soup.check_room(0, records.len())?;
    for record in records {
        let first = soup.positions.len() as u32;
        let numbers = record[12..48].as_chunks::<4>().0;
        soup.positions.extend(
            numbers.chunks(3).map(|xyz| DVec3::from_array([0, 1, 2].map(|k| f32::from_le_bytes(xyz[k]).into()))),
        );
        soup.polygon(&[first, first + 1, first + 2], 0)?;
    }
    Ok(soup)
}

fn text(text: &str) -> Parsed<Soup> {
    let (mut soup, mut corners) = (Soup::default(), Vec::new());
    for (line_number, line) in (1..).zip(text.lines()) {
        // A whole file may be on one line.
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("solid") || is("endsolid") {
                let has_facets = is_text(&decode::head(line.as_bytes()));
                let name = words.by_ref().take_while(|word| !(has_facets && word.eq_ignore_ascii_case("facet")));
                let name = name.collect::<Vec<_>>().join(" ");
                if is("solid") {
                    soup.label([name], None);
                }
            } else if is("vertex") {
                let mut next = || words.next().and_then(number).filter(|value| value.is_finite());
                let (Some(x), Some(y), Some(z)) = (next(), next(), next()) else {
                    let cause = format!("{} is not a vertex of three finite numbers", quoted(line.trim()));
                    return Err(Fault::at(line_number, cause));
                };
                corners.push(soup.positions.len() as u32);
                soup.positions.push(DVec3::new(x, y, z));
            } else if is("endloop") || is("endfacet") {
                let label = soup.labels.len().checked_sub(1).map_or_else(|| soup.label([""], None), |last| last as u32);
                soup.polygon(&std::mem::take(&mut corners), label)?;
            }
        }
    }
    if !corners.is_empty() {
        return Err(Fault::at(text.lines().count(), "is cut short in the middle of a facet"));
    }
    Ok(soup)
}

//! OFF, the text format of Geomview, with any of its prefixes for what a vertex has. No kept crate reads those.

use glam::{DVec3, Vec2};

use super::soup::{Soup, colour, number};
use crate::error::{Fault, Parsed, quoted};

/// The lines that hold anything, with their numbers.
fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(|line| line.split('#').next().unwrap_or_default().trim()));
    lines.filter(|(_, line)| !line.is_empty())
}

/// The letters before `OFF` and what follows it, which in some collections is the counts with no space between.
fn keyword(row: &str) -> Option<(&str, &str)> {
    row.split_once("OFF").filter(|(prefix, _)| prefix.chars().all(|letter| "STCN4n".contains(letter)))
}

pub fn has_keyword(head: &str) -> bool {
    rows(head).next().is_some_and(|(_, row)| keyword(row).is_some())
}

pub fn read(text: &str) -> Parsed<Soup> {
    let (first_line, first) = rows(text).next().unwrap_or((1, ""));
    // The keyword is optional.
    let (prefix, after) = keyword(first).unwrap_or(("", first));
    if prefix.contains('n') || after.trim().starts_with("BINARY") {
        return Err(Fault::at(first_line, "is binary or not in three dimensions; convert it to PLY with MeshLab"));
    }
    let mut rows = (!after.is_empty()).then_some((first_line, after)).into_iter().chain(rows(text).skip(1));
    let mut next = |least: usize| {
        let short =
            || Fault::at(text.lines().count(), "is cut short: it ends before the data that its header declares");
        let (line, row) = rows.next().ok_or_else(short)?;
        let values: Vec<f64> = row.split_whitespace().map_while(number).collect();
        if values.len() < least {
            return Err(Fault::at(line, format!("{} does not begin with {least} numbers", quoted(row))));
        }
        Ok((line, values))
    };
    let ((_, counts), mut soup) = (next(2)?, Soup::unnamed());
    let (is_homogeneous, has_normals) = (prefix.contains('4'), prefix.contains('N'));
    let (coordinates, mut normals, mut colours) = (3 + usize::from(is_homogeneous), Vec::new(), Vec::new());
    for _ in 0..counts[0] as usize {
        let (_, values) = next(coordinates + 3 * usize::from(has_normals))?;
        soup.positions.push(DVec3::from_slice(&values) / if is_homogeneous { values[3] } else { 1.0 });
        let mut rest = &values[coordinates..];
        if has_normals {
            normals.push(DVec3::from_slice(rest));
            rest = &rest[3..];
        }
        if prefix.contains('C') {
            colours.push(rest.first_chunk().copied().unwrap_or([f64::NAN; 3]));
        }
        if prefix.contains("ST") {
            soup.uvs.push(rest.last_chunk().map_or(Vec2::ZERO, |&[u, v]| Vec2::new(u as f32, v as f32)));
        }
    }
    let in_bytes = colours.as_flattened().iter().any(|&channel| channel > 2.0);
    soup.colours = colours.into_iter().map(|rgb| colour(rgb, in_bytes)).collect();
    for _ in 0..counts[1] as usize {
        let (line, values) = next(1)?;
        let indices = values[1..].get(..values[0] as usize);
        let indices = indices.ok_or_else(|| Fault::at(line, "a face has fewer vertices than it declares"))?;
        let corners: Vec<u32> =
            indices.iter().map(|&index| if index < 0.0 { u32::MAX } else { index as u32 }).collect();
        soup.polygon(&corners, 0).map_err(|fault| Fault::at(line, fault.cause))?;
    }
    soup.give_normals(0, |vertex| normals.get(vertex).copied());
    Ok(soup)
}

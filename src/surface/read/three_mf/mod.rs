//! 3MF: the objects of its build, with their components, in millimetres and with z up.
//!
//! The core specification is read, with the colours of the materials extension and the separate model files of the
//! production extension, which slicers write.

mod part;

use std::io::{Cursor, Read};
use std::rc::Rc;

use glam::{DAffine3, DVec3, Vec3};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use self::part::{Object, Part, Reference};
use super::material::Material;
use super::soup::{Soup, too_many_parts};
use crate::error::{Fault, Parsed, quoted};
use crate::{decode, limits};

struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The model files that have been read, by their names in lower case.
    parts: FxHashMap<String, Rc<Part>>,
    /// How many more bytes may be inflated, and objects placed.
    room: u64,
    copies: usize,
    /// Each of the soup's materials, by its name and colour.
    materials: FxHashMap<(String, [u8; 4]), usize>,
    soup: Soup,
}

pub fn read(bytes: &[u8]) -> Parsed<Soup> {
    let archive = ZipArchive::new(Cursor::new(bytes))
        .map_err(|error| Fault::new(format!("is not a readable 3MF file: {error}")))?;
    let mut package = Package {
        archive,
        parts: FxHashMap::default(),
        room: limits::MODEL_BYTES,
        copies: limits::PARTS,
        materials: FxHashMap::default(),
        soup: Soup { up: Some(Vec3::Z), ..Default::default() },
    };
    let path = package.root_path()?;
    let root = package.part(&path)?;
    let to_millimetres = DAffine3::from_scale(DVec3::splat(root.millimetres));
    for item in &root.build {
        package.place(item, &path, to_millimetres, &mut Vec::new())?;
    }
    package.soup.notes.extend(root.unread.iter().map(|name| {
        format!("it needs the extension {name}, which is not read, so its shape may be wrong; export it as STL")
    }));
    Ok(package.soup)
}

/// Names in a package are the same in any case, and with or without escapes.
fn normalised(name: &str) -> String {
    percent_encoding::percent_decode_str(name)
        .decode_utf8_lossy()
        .replace('\\', "/")
        .trim_start_matches('/')
        .to_lowercase()
}

impl Package<'_> {
    fn names(&self) -> Vec<String> {
        self.archive.file_names().map(|name| name.map_or(String::new(), |name| normalised(&name))).collect()
    }

    fn bytes(&mut self, path: &str) -> Parsed<Vec<u8>> {
        let damaged = |cause: &dyn std::fmt::Display| Fault::new(format!("its part {} {cause}", quoted(path)));
        let index = self.names().iter().position(|name| name == path).ok_or_else(|| damaged(&"is missing"))?;
        let (file, mut bytes) = (self.archive.by_index(index), Vec::new());
        let file = file.map_err(|error| damaged(&format!("cannot be read: {error}")))?;
        let too_large = || damaged(&format!("inflates to more than the limit of {} MiB", limits::MODEL_BYTES >> 20));
        self.room = self.room.checked_sub(file.size()).ok_or_else(too_large)?;
        let size = file.size();
        file.take(size).read_to_end(&mut bytes).map_err(|error| damaged(&format!("is damaged: {error}")))?;
        Ok(bytes)
    }

    fn root_path(&mut self) -> Parsed<String> {
        let stated = self.bytes("_rels/.rels").ok().and_then(|bytes| part::model_target(&decode::text(&bytes)));
        let any = || self.names().into_iter().filter(|name| name.ends_with(".model")).min_by_key(String::len);
        let none =
            || Fault::new("is a zip archive with no 3MF model in it; unpack it, and give the model that it holds");
        stated.map(|target| normalised(&target)).or_else(any).ok_or_else(none)
    }

    fn part(&mut self, path: &str) -> Parsed<Rc<Part>> {
        if let Some(part) = self.parts.get(path) {
            return Ok(part.clone());
        }
        let part = Part::parse(&decode::text(&self.bytes(path)?))
            .map_err(|fault| Fault::new(format!("in {path} on line {}: {}", fault.line.unwrap_or(1), fault.cause)))?;
        Ok(self.parts.entry(path.into()).or_insert(Rc::new(part)).clone())
    }

    /// Adds the object of a `reference` that is in the file `path`. `names` are those of the objects that it is within.
    fn place(&mut self, reference: &Reference, path: &str, outer: DAffine3, names: &mut Vec<String>) -> Parsed<()> {
        if names.len() >= limits::NESTING {
            return Err(Fault::new(format!("object {} is a component of itself", reference.object)));
        }

        self.copies = self.copies.checked_sub(1).ok_or_else(too_many_parts)?;
        let path = reference.path.as_deref().map_or(path.into(), normalised);
        let (part, map) = (self.part(&path)?, outer * reference.map);
        let missing = || Fault::new(format!("refers to object {} of {path}, which does not exist", reference.object));
        let object = part.objects.get(&reference.object).ok_or_else(missing)?;
        names.push(object.name.clone());
        self.add_mesh(&part, object, map, names)
            .map_err(|fault| Fault::new(format!("object {}: {}", reference.object, fault.cause)))?;
        object.components.iter().try_for_each(|component| self.place(component, &path, map, names))?;
        names.pop();
        Ok(())
    }

    fn add_mesh(&mut self, part: &Part, object: &Object, map: DAffine3, names: &[String]) -> Parsed<()> {
        let (soup, mut labels) = (&mut self.soup, FxHashMap::default());
        soup.check_room(object.vertices.len(), object.triangles.len())?;
        let first = soup.positions.len() as u32;
        soup.positions.extend(object.vertices.iter().map(|&vertex| map.transform_point3(vertex)));
        for &([a, b, c], property) in &object.triangles {
            let paint = property.and_then(|(group, index)| part.paints.get(&group)?.get(index as usize));
            let material = paint.map(|(name, colour)| {
                *self.materials.entry((name.clone(), colour.0)).or_insert_with(|| {
                    soup.materials.push(Material::plain(*colour));
                    soup.materials.len() - 1
                })
            });
            let names = names.iter().rev().take(limits::NAMES).chain(paint.map(|(name, _)| name));
            let label = *labels.entry(material).or_insert_with(|| soup.label(names, material));
            let corners = if map.matrix3.determinant() < 0.0 { [a, c, b] } else { [a, b, c] };
            soup.polygon(&corners.map(|corner| corner.saturating_add(first)), label)?;
        }
        Ok(())
    }
}

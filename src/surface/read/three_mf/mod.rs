//! 3MF: the objects of its build, with their components, in millimetres and with z up.
//!
//! The core specification is read, with the colours of the materials extension and the separate model files of the
//! production extension, which slicers write; and so is what slicers say of the parts.

mod config;
mod part;
mod xml;

use std::io::{Cursor, Read};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use self::config::Entry;
use self::part::{Object, Part, Reference};
use super::build::{self, Build, Helper, Slicer, Volume};
use super::material::Material;
use super::soup::{Soup, too_many_parts};
use crate::error::{Fault, Parsed, quoted};
use crate::{decode, limits};

/// The files in which slicers keep their settings.
const SETTINGS: [&str; 2] = ["Metadata/Slic3r_PE.config", "Metadata/project_settings.config"];
/// The types of object that are not the thing to be printed.
const HELPERS: [&str; 3] = ["support", "solidsupport", "other"];

/// An object that is being placed, and where it is defined.
struct Ancestor {
    path: String,
    id: u32,
    name: String,
}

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
    build: Build,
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
        soup: Soup { up: Some(Vec3::Z), millimetres: Some(1.0), ..Default::default() },
        build: Build::default(),
    };
    let path = package.root_path()?;
    let (root, entries, none) = (package.part(&path)?, package.entries()?, Entry::default());
    let to_millimetres = DAffine3::from_scale(DVec3::splat(root.millimetres));
    for item in &root.build {
        let entry = entries.get(&item.object).unwrap_or(&none);
        package.build.objects.push(build::Object { name: entry.name.clone(), settings: entry.settings.clone() });
        package.place(item, (&path, to_millimetres), entry, &mut Vec::new())?;
    }
    for name in SETTINGS {
        let bytes = package.bytes(&normalised(name));
        package.build.files.extend(bytes.ok().map(|bytes| (name, bytes)));
    }
    package.build.metadata = root.metadata.clone();
    package.build.is_painted = package.parts.values().any(|part| part.is_painted);
    // A file of supports alone is still something to draw on.
    if package.build.volumes.iter().all(|volume| volume.helper.is_some()) {
        package.build.volumes.iter_mut().for_each(|volume| volume.helper = None);
    }
    package.soup.build = Some(Arc::new(package.build));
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

fn within(path: &str, fault: Fault) -> Fault {
    Fault::new(format!("in {path} on line {}: {}", fault.line.unwrap_or(1), fault.cause))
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
        let part = Part::parse(&decode::text(&self.bytes(path)?)).map_err(|fault| within(path, fault))?;
        Ok(self.parts.entry(path.into()).or_insert(Rc::new(part)).clone())
    }

    /// What a slicer says of each object, if one has.
    fn entries(&mut self) -> Parsed<FxHashMap<u32, Entry>> {
        for slicer in [Slicer::Prusa, Slicer::Bambu] {
            if let Some(path) = slicer.config().map(normalised).filter(|path| self.names().contains(path)) {
                self.build.slicer = slicer;
                return config::parse(&decode::text(&self.bytes(&path)?)).map_err(|fault| within(&path, fault));
            }
        }
        Ok(FxHashMap::default())
    }

    /// Adds the object of a `reference` that is in the file `path`, under the map `outer`. It is part of the last object
    /// of the build, of which a slicer says `entry`.
    fn place(
        &mut self,
        reference: &Reference,
        (path, outer): (&str, DAffine3),
        entry: &Entry,
        lineage: &mut Vec<Ancestor>,
    ) -> Parsed<()> {
        let (id, path) = (reference.object, reference.path.as_deref().map_or(path.into(), normalised));
        if lineage.iter().any(|ancestor| ancestor.id == id && ancestor.path == path) {
            return Err(Fault::new(format!("object {id} is a component of itself")));
        }
        if lineage.len() > limits::NESTING {
            return Err(Fault::new(format!(
                "at object {id}, components nest deeper than the limit of {}",
                limits::NESTING
            )));
        }
        self.copies = self.copies.checked_sub(1).ok_or_else(too_many_parts)?;
        let (part, map) = (self.part(&path)?, outer * reference.map);
        let missing = || Fault::new(format!("refers to object {id} of {path}, which does not exist"));
        let object = part.objects.get(&id).ok_or_else(missing)?;
        if let Some(own) = self.build.objects.last_mut().filter(|own| lineage.is_empty() && own.name.is_empty()) {
            own.name = object.name.clone();
        }
        lineage.push(Ancestor { path: path.clone(), id, name: object.name.clone() });
        for (triangles, said) in volumes(object, entry, lineage.get(1).map(|component| component.id))? {
            let ancestors = lineage.iter().rev().take(limits::NAMES).map(|ancestor| ancestor.name.as_str());
            let names = said.map(|said| said.name.as_str()).into_iter().chain(ancestors).chain([entry.name.as_str()]);
            self.add_volume((&part, object, triangles), map, said, names.collect())
                .map_err(|fault| Fault::new(format!("object {id}: {}", fault.cause)))?;
        }
        object.components.iter().try_for_each(|component| self.place(component, (&path, map), entry, lineage))?;
        lineage.pop();
        Ok(())
    }

    /// Adds some triangles of an object as one solid, of which a slicer has `said` something or nothing.
    fn add_volume(
        &mut self,
        (part, object, triangles): (&Part, &Object, Range<usize>),
        map: DAffine3,
        said: Option<&Entry>,
        names: Vec<&str>,
    ) -> Parsed<()> {
        let (soup, build, mut labels) = (&mut self.soup, &mut self.build, FxHashMap::default());
        let triangles = &object.triangles[triangles];
        let used = || triangles.iter().flat_map(|(corners, _)| *corners);
        let (Some(low), Some(high)) = (used().min(), used().max()) else { return Ok(()) };
        soup.check_room((high - low) as usize + 1, triangles.len())?;
        let (first, first_triangle) = (soup.positions.len(), soup.triangles.len());
        soup.positions.extend(object.vertices[low as usize..=high as usize].iter().map(|&at| map.transform_point3(at)));
        soup.solids.resize(soup.positions.len(), build.volumes.len() as u32);
        for &([a, b, c], property) in triangles {
            let paint = property.and_then(|(group, index)| part.paints.get(&group)?.get(index as usize));
            let material = paint.map(|(name, colour)| {
                *self.materials.entry((name.clone(), colour.0)).or_insert_with(|| {
                    soup.materials.push(Material { name: name.clone(), ..Material::plain(*colour) });
                    soup.materials.len() - 1
                })
            });
            let names = names.iter().copied().chain(paint.map(|(name, _)| name.as_str()));
            let label = *labels.entry(material).or_insert_with(|| soup.label(names, material));
            let corners = if map.matrix3.determinant() < 0.0 { [a, c, b] } else { [a, b, c] };
            soup.polygon(&corners.map(|corner| corner - low + first as u32), label)?;
        }
        let kind = match build.slicer {
            Slicer::Any => Some(object.kind.clone()).filter(|kind| HELPERS.contains(&kind.as_str())),
            slicer => said.and_then(|said| said.kind.clone()).filter(|kind| kind != slicer.solid_kind()),
        };
        let helper = kind.map(|kind| Helper {
            kind,
            positions: soup.positions[first..].to_vec(),
            triangles: soup.triangles[first_triangle..]
                .iter()
                .map(|own| own.vertices.map(|k| k - first as u32))
                .collect(),
        });
        build.label_volumes.resize(soup.labels.len(), build.volumes.len());
        build.volumes.push(Volume {
            object: build.objects.len() - 1,
            name: names.iter().find(|name| !name.is_empty()).map_or(String::new(), |&name| name.into()),
            settings: said.map_or(Vec::new(), |said| said.settings.clone()),
            helper,
        });
        Ok(())
    }
}

/// The runs of triangles that are the parts of `object`, each with what the slicer says of it. The object is, or is within,
/// this `component` of the one that `entry` describes.
fn volumes<'a>(
    object: &Object,
    entry: &'a Entry,
    component: Option<u32>,
) -> Parsed<Vec<(Range<usize>, Option<&'a Entry>)>> {
    let (count, run) = (object.triangles.len(), |part: &'a Entry| Some((part.triangles.clone()?, Some(part))));
    let runs: Vec<_> = entry.parts.iter().filter(|_| component.is_none() && count > 0).filter_map(run).collect();
    if let Some((run, _)) = runs.iter().find(|(run, _)| run.is_empty() || run.end > count) {
        let (first, last) = (run.start, run.end - 1);
        return Err(Fault::new(format!(
            "its slicer's metadata has a part of triangles {first} to {last}, of only {count}"
        )));
    }
    let whole = || (0..count, entry.parts.iter().find(|part| component.is_none() || part.component == component));
    Ok(if runs.is_empty() { vec![whole()] } else { runs })
}

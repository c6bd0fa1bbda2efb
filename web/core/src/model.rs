//! A model, from whatever files were given together.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use engrain::{Error, Mesh, Observer, Result};
use glam::DVec3;
use serde::Deserialize;

use crate::archive::{self, File};

/// Where a download holds one model in several formats, the first of these keeps the most of it.
const EXTENSIONS: [&str; 8] = [".gltf", ".glb", ".3mf", ".obj", ".ply", ".stl", ".off", ".fbx"];

pub struct Model {
    /// That of a built-in, or of its main file without any folder.
    pub name: String,
    pub mesh: Mesh,
    /// The sides of its box.
    pub size: DVec3,
    /// The files that were read for it, each where the command would look for it.
    pub files: BTreeMap<String, Vec<u8>>,
}

/// The part of [`Mesh::report`] that the page uses.
#[derive(Deserialize)]
struct Report {
    bounds: [DVec3; 2],
    repairs: String,
    #[serde(default)]
    notes: Vec<String>,
}

impl Model {
    pub fn built_in(name: &str, bytes: &[u8], observer: &dyn Observer) -> Result<Self> {
        Self::of(name, Mesh::from_bytes(name, bytes)?, BTreeMap::new(), observer)
    }

    /// The model among `given`, of which any may be a zip. They are called `label` in a message about them all.
    pub fn among(label: &str, given: Vec<File>, observer: &dyn Observer) -> Result<Self> {
        let mut files = unpacked(given)?;
        let (path, bytes) = files.swap_remove(main_file(label, &files, observer)?);
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", &path));
        if name.to_lowercase().ends_with(".fbx") {
            let cause = "is an FBX file, which the page cannot read; export it as GLB, or use the engrain command";
            return Err(Error::file(name, cause));
        }
        let used = RefCell::new(BTreeMap::new());
        let beside = |wanted: &Path| {
            let wanted = wanted.to_string_lossy();
            let missing = || Error::file(&*wanted, "was not given; drop it together with the model, or in one zip");
            let contents = find(&files, folder, &wanted).ok_or_else(missing)?;
            let place = normalised(&wanted).unwrap_or_else(|| last_part(&wanted).to_owned());
            used.borrow_mut().insert(place, contents.to_vec());
            Ok(contents.to_vec())
        };
        let mesh = Mesh::from_files(name, &bytes, &beside)?;
        used.borrow_mut().insert(name.to_owned(), bytes);
        Self::of(name, mesh, used.take(), observer)
    }

    fn of(name: &str, mesh: Mesh, files: BTreeMap<String, Vec<u8>>, observer: &dyn Observer) -> Result<Self> {
        let report = serde_json::to_value(mesh.report()).and_then(serde_json::from_value);
        let Report { bounds: [low, high], repairs, notes } = report.map_err(|error| Error::file(name, error))?;
        // What a built-in needs is no concern of the user's.
        if !repairs.is_empty() && !files.is_empty() {
            observer.notice(&format!("{name}: repaired: {repairs}"));
        }
        notes.iter().for_each(|note| observer.notice(&format!("{name}: {note}")));
        Ok(Self { name: name.to_owned(), mesh, size: high - low, files })
    }
}

/// The files, with each zip replaced by what it holds, and without folders or the hidden files that macOS adds.
fn unpacked(given: Vec<File>) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for (path, bytes) in given {
        if path.to_lowercase().ends_with(".zip") {
            files.extend(archive::read(&path, &bytes)?);
        } else {
            files.push((path, bytes));
        }
    }
    files.retain(|(path, _)| !path.ends_with('/') && !last_part(path).starts_with("._"));
    Ok(files)
}

/// The number of the file to draw: the largest in the best format.
fn main_file(label: &str, files: &[File], observer: &dyn Observer) -> Result<usize> {
    let format = |path: &str| EXTENSIONS.iter().position(|extension| path.to_lowercase().ends_with(extension));
    let rank = |(number, (path, bytes)): (usize, &File)| Some((format(path)?, usize::MAX - bytes.len(), number));
    let models: Vec<_> = files.iter().enumerate().filter_map(rank).collect();
    match models.iter().min() {
        Some(&(_, _, number)) => {
            if models.len() > 1 {
                observer.notice(&format!("of the {} models given, {} is drawn", models.len(), files[number].0));
            }
            Ok(number)
        }
        // The library knows a format by its first bytes too, and has advice on those that it does not read.
        None if files.len() == 1 => Ok(0),
        None => Err(Error::file(label, "holds no model; give an OBJ, STL, PLY, glTF, GLB, 3MF or OFF file")),
    }
}

/// The file at the `wanted` path from `folder`. Files that are dropped together lose their folders, so failing that it is any
/// of the same name.
fn find<'a>(files: &'a [File], folder: &str, wanted: &str) -> Option<&'a [u8]> {
    let whole = normalised(&format!("{folder}/{wanted}"));
    let in_place = files.iter().find(|(path, _)| whole.is_some() && normalised(path) == whole);
    let by_name = || files.iter().find(|(path, _)| last_part(path).eq_ignore_ascii_case(last_part(wanted)));
    in_place.or_else(by_name).map(|(_, bytes)| &bytes[..])
}

fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// `path` with no `.` or `..` in it, unless it climbs out of its folder.
fn normalised(path: &str) -> Option<String> {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

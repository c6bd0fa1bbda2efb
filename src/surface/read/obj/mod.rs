//! Wavefront OBJ.
//!
//! tobj parses the vertices and faces. It is given their lines as they stand, unless it would refuse or misread them
//! (`mend.rs`). It keeps one name for a face and no smoothing group, so those statements are followed here.

mod mend;

use std::borrow::Cow;

use glam::{DVec3, Vec2};
use rustc_hash::FxHashMap;

use self::mend::{Care, Mender};
use super::beside::Beside;
use super::material::Material;
use super::mtl;
use super::smoothing::Smoothing;
use super::soup::{Soup, colour, name_in};
use crate::error::{Fault, Parsed};

/// What holds for a face.
#[derive(Clone, Copy, PartialEq)]
struct State {
    label: u32,
    group: Smoothing,
    has_normals: bool,
}

/// What the statements say that tobj is not given.
#[derive(Default)]
struct Naming {
    /// The current object, groups and material; and their label, once a face has needed it.
    names: [String; 3],
    label: Option<u32>,
    labels: FxHashMap<[String; 3], u32>,
    group: Smoothing,
    /// Each state, and how many faces in a row have it.
    runs: Vec<(State, usize)>,
}

pub fn read(text: &str, beside: Beside) -> Parsed<Soup> {
    // tobj says neither where nor what, so a file that it refuses is gone through again with every line checked.
    let (mesh, naming) = parse(text, Care::WhereNeeded).or_else(|_| parse(text, Care::Everywhere))?;
    let mut soup = Soup::default();
    naming.label_in(&mut soup, text, beside);
    let in_bytes = mesh.vertex_color.iter().any(|&channel| channel > 2.0);
    soup.positions = mesh.positions.chunks(3).map(DVec3::from_slice).collect();
    soup.colours = mesh.vertex_color.as_chunks().0.iter().map(|&rgb| colour(rgb, in_bytes)).collect();
    soup.uvs = mesh.texcoords.chunks(2).map(|uv| Vec2::new(uv[0] as f32, uv[1] as f32)).collect();
    let normals: Vec<Smoothing> = mesh.normals.chunks(3).map(|xyz| Smoothing::along(DVec3::from_slice(xyz))).collect();

    let mut first = 0;
    let states = naming.runs.iter().flat_map(|&(state, faces)| std::iter::repeat_n(state, faces));
    for (face, state) in states.enumerate() {
        // tobj lists no sizes where all faces are triangles.
        let size = mesh.face_arities.get(face).map_or(3, |&size| size as usize);
        let at = |k: usize| {
            let normal = mesh.normal_indices.get(first + k).map(|&index| normals[index as usize]);
            let normal = normal.filter(|&normal| state.has_normals && normal != Smoothing::Unsaid);
            (mesh.texcoord_indices.get(first + k).copied().unwrap_or(0), normal.unwrap_or(state.group))
        };
        soup.polygon_with(mesh.indices.get(first..first + size).unwrap_or_default(), state.label, at)?;
        first += size;
    }
    Ok(soup)
}

/// What follows each `mtllib`.
pub fn libraries(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| line.trim_start().strip_prefix("mtllib")).map(str::trim)
}

/// Each statement with the number of its last line. A backslash continues a line.
fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let mut lines = (1..).zip(text.lines());
    std::iter::from_fn(move || {
        let (mut number, first) = lines.next()?;
        let mut whole = Cow::from(first.trim_start_matches('\u{feff}').trim());
        while whole.ends_with('\\') && !whole.starts_with('#') {
            let (next_number, next) = lines.next().unwrap_or((number, ""));
            whole.to_mut().pop();
            whole.to_mut().extend([" ", next.trim_end()]);
            number = next_number;
        }
        Some((number, whole))
    })
}

fn keyword_and_rest(statement: &str) -> (&str, &str) {
    statement.split_once(char::is_whitespace).unwrap_or((statement, ""))
}

fn parse(text: &str, care: Care) -> Parsed<(tobj::Mesh, Naming)> {
    let (mut mender, mut naming, mut passed) = (Mender::new(care), Naming::default(), String::new());
    for (_, statement) in statements(text) {
        mender.survey(keyword_and_rest(&statement));
    }
    for (line, statement) in statements(text) {
        let (keyword, rest) = keyword_and_rest(&statement);
        let Some(values) = mender.values(keyword, rest).map_err(|cause| Fault::at(line, cause))? else {
            naming.follow(keyword, rest);
            continue;
        };
        if keyword == "f" {
            naming.add_face(&values);
        }
        passed.extend([keyword, " ", &values, "\n"]);
    }
    let no_materials = |_: &std::path::Path| Err(tobj::LoadError::OpenFileFailed);
    let (mut models, _) =
        tobj::load_obj_buf(&mut passed.as_bytes(), &Default::default(), no_materials).map_err(Fault::new)?;
    Ok((models.pop().map(|model| model.mesh).unwrap_or_default(), naming))
}

impl Naming {
    fn follow(&mut self, keyword: &str, rest: &str) {
        if let Some(slot) = ["o", "g", "usemtl"].iter().position(|&named| named == keyword) {
            (self.names[slot], self.label) = (name_in(rest), None);
        } else if keyword == "s" {
            self.group = match rest.split_whitespace().next() {
                Some("off" | "0") => Smoothing::Flat,
                Some("on") => Smoothing::Group(1),
                word => word.and_then(|word| word.parse().ok()).map_or(Smoothing::Unsaid, Smoothing::Group),
            }
        }
    }

    fn add_face(&mut self, corners: &str) {
        let next = self.labels.len() as u32;
        let label = *self.label.get_or_insert_with(|| *self.labels.entry(self.names.clone()).or_insert(next));
        let normal = corners.split_whitespace().next().and_then(|corner| corner.split('/').nth(2));
        let state = State { label, group: self.group, has_normals: normal.is_some_and(|index| !index.is_empty()) };
        match self.runs.last_mut().filter(|run| run.0 == state) {
            Some(run) => run.1 += 1,
            None => self.runs.push((state, 1)),
        }
    }

    /// Gives `soup` its labels and their materials. A material that no library holds is white.
    fn label_in(&self, soup: &mut Soup, text: &str, beside: Beside) {
        let libraries: std::collections::BTreeSet<&str> = libraries(text).collect();
        let known: FxHashMap<String, Material> = libraries.iter().flat_map(|names| mtl::read(names, beside)).collect();
        let mut labels: Vec<(&[String; 3], &u32)> = self.labels.iter().collect();
        labels.sort_by_key(|&(_, number)| number);
        let mut numbers: FxHashMap<&str, usize> = FxHashMap::default();
        for ([object, groups, material], _) in labels {
            let add = || {
                soup.materials.push(known.get(material).cloned().unwrap_or_default());
                soup.materials.len() - 1
            };
            let number = (!material.is_empty()).then(|| *numbers.entry(material).or_insert_with(add));
            // The format parts groups by spaces, but exporters write one name that has them.
            let apart = groups.split(' ').filter(|_| groups.contains(' ') && !groups.contains(" #"));
            soup.label([object, groups, material].map(String::as_str).into_iter().chain(apart), number);
        }
    }
}

//! Wavefront OBJ. A normalising pass checks each line and rewrites it in the plain form that tobj parses.

use std::fmt::Write;

use glam::{DVec3, Vec2};
use rustc_hash::FxHashMap;

use super::material::Material;
use super::mtl;
use super::smoothing::Smoothing;
use super::soup::{Beside, Soup, colour, number};
use crate::error::{Fault, Parsed, quoted};

/// The plain form of a file: all vertices first, every index absolute, groups replaced by label numbers.
#[derive(Default)]
struct Plain {
    vertices: String,
    faces: String,
    positions: usize,
    uvs: usize,
    /// Whether any vertex has a colour or a texture coordinate; then all are given one.
    coloured: bool,
    textured: bool,
    /// The highest vertex number that a face uses, and the line of that face.
    highest: (usize, usize),
    /// The current object, groups and material.
    names: [String; 3],
    renamed: bool,
    labels: FxHashMap<Vec<String>, usize>,
    /// The material's name for each label, and the text of each `mtllib` statement.
    material_names: Vec<String>,
    libraries: Vec<String>,
    normals: Vec<Smoothing>,
    /// The current smoothing group, and what is said at each corner so far.
    group: Smoothing,
    corners: Vec<Smoothing>,
}

pub fn read(text: &str, beside: Beside) -> Parsed<Soup> {
    let mut plain = Plain { renamed: true, ..Default::default() };
    for line in text.lines() {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            Some("v") if !plain.coloured => {
                plain.coloured = words.take_while(|word| !word.starts_with('#')).count() >= 6
            }
            Some("vt") => plain.uvs += 1,
            _ => {}
        }
    }
    let uvs_in_file = std::mem::take(&mut plain.uvs);
    plain.textured = uvs_in_file > 0;
    let mut continued = String::new();
    for (index, line) in text.lines().chain([""]).enumerate() {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        if let Some(start) = line.strip_suffix('\\') {
            continued.extend([start, " "]);
            continue;
        }
        let whole = if continued.is_empty() {
            line
        } else {
            continued.push_str(line);
            &continued
        };
        plain.statement(whole, index + 1).map_err(|cause| Fault::at(index + 1, cause))?;
        continued.clear();
    }
    let (highest, line) = plain.highest;
    if highest > plain.positions {
        return Err(Fault::at(line, format!("a face uses vertex {highest}, but there are only {}", plain.positions)));
    }
    let (materials, label_materials) = plain.materials(beside);
    Ok(Soup { materials, label_materials, ..plain.into_soup()? })
}

impl Plain {
    fn statement(&mut self, line: &str, line_number: usize) -> Result<(), String> {
        let mut words = line.split(|c: char| c.is_whitespace() || c == '\u{feff}').filter(|word| !word.is_empty());
        let slot = match words.next() {
            Some("v") => return self.vertex(words),
            Some("vt") => return self.uv(words),
            Some("f") => return self.face(words, line_number),
            Some(keyword @ ("vn" | "s" | "mtllib")) => {
                self.appearance(keyword, words);
                return Ok(());
            }
            Some("o") => 0,
            Some("g") => 1,
            Some("usemtl") => 2,
            _ => return Ok(()),
        };
        self.names[slot] = words.collect::<Vec<_>>().join(" ");
        self.renamed = true;
        Ok(())
    }

    /// Takes a statement of how the model looks. One that makes no sense says nothing.
    fn appearance<'a>(&mut self, keyword: &str, mut words: impl Iterator<Item = &'a str>) {
        match keyword {
            "vn" => self
                .normals
                .push(Smoothing::along([(); 3].map(|()| words.next().and_then(number).unwrap_or(f64::NAN)).into())),
            "s" => {
                self.group = match words.next() {
                    Some("off" | "0") => Smoothing::Flat,
                    Some("on") => Smoothing::Group(1),
                    word => word.and_then(|word| word.parse().ok()).map_or(Smoothing::Unsaid, Smoothing::Group),
                }
            }
            _ => self.libraries.push(words.collect::<Vec<_>>().join(" ")),
        }
    }

    /// The materials that faces use, and which each label has. One that no library holds is white.
    fn materials(&mut self, beside: Beside) -> (Vec<Material>, Vec<Option<usize>>) {
        self.libraries.sort();
        self.libraries.dedup();
        let known: FxHashMap<String, Material> =
            self.libraries.iter().flat_map(|names| mtl::read(names, beside)).collect();
        let mut used: Vec<&String> = self.material_names.iter().filter(|name| !name.is_empty()).collect();
        used.sort();
        used.dedup();
        let materials = used.iter().map(|&name| known.get(name).cloned().unwrap_or_default()).collect();
        (materials, self.material_names.iter().map(|name| used.binary_search(&name).ok()).collect())
    }

    fn vertex<'a>(&mut self, mut words: impl Iterator<Item = &'a str>) -> Result<(), String> {
        self.vertices.push('v');
        for _ in 0..3 {
            let word = words.next().ok_or("a vertex needs three coordinates")?;
            let value = number(word).filter(|value| value.is_finite());
            self.vertices.push(' ');
            self.vertices.push_str(
                zmij::Buffer::new().format(value.ok_or_else(|| format!("{} is not a finite number", quoted(word)))?),
            );
        }
        if self.coloured {
            let rest: Vec<f64> = words.filter_map(number).collect();
            let [red, green, blue] = rest.first_chunk().copied().unwrap_or([f64::NAN; 3]);
            let _ = write!(self.vertices, " {red} {green} {blue}");
        }
        self.vertices.push('\n');
        self.positions += 1;
        Ok(())
    }

    fn uv<'a>(&mut self, mut words: impl Iterator<Item = &'a str>) -> Result<(), String> {
        let mut next = || words.next().and_then(number).filter(|value| value.abs() < 1e9).unwrap_or(0.0);
        self.uvs += 1;
        writeln!(self.vertices, "vt {} {}", next(), next()).map_err(|error| error.to_string())
    }

    fn face<'a>(&mut self, words: impl Iterator<Item = &'a str> + Clone, line_number: usize) -> Result<(), String> {
        if words.clone().nth(2).is_none() {
            return Ok(());
        }
        if std::mem::take(&mut self.renamed) {
            let groups = self.names[1].split(' ').map(str::to_owned);
            let mut names: Vec<String> =
                self.names.iter().cloned().chain(groups).filter(|name| !name.is_empty()).collect();
            names.sort();
            names.dedup();
            let next = self.labels.len();
            let _ = writeln!(self.faces, "g {}", self.labels.entry(names).or_insert(next));
            self.material_names.resize(self.labels.len(), self.names[2].clone());
        }
        let absolute = |word: &str, count: usize| match word.parse::<isize>().ok()? {
            index if index < 0 => (count + 1).checked_add_signed(index).filter(|&index| index > 0),
            index => (index > 0).then_some(index as usize),
        };
        self.faces.push('f');
        for word in words {
            let mut indices = word.split('/');
            let vertex = indices.next().and_then(|index| absolute(index, self.positions));
            let vertex = vertex.ok_or_else(|| format!("{} does not name a vertex", quoted(word)))?;
            if vertex > self.highest.0 {
                self.highest = (vertex, line_number);
            }
            self.faces.extend([" ", itoa::Buffer::new().format(vertex)]);
            let [uv, normal] = [indices.next(), indices.next()];
            let normal = normal.and_then(|index| self.normals.get(absolute(index, self.normals.len())? - 1));
            self.corners.push(normal.copied().filter(|&normal| normal != Smoothing::Unsaid).unwrap_or(self.group));
            if self.textured {
                // A spare coordinate is written first, for corners that have none.
                let uv = uv.and_then(|index| absolute(index, self.uvs)).filter(|&index| index <= self.uvs);
                self.faces.extend(["/", itoa::Buffer::new().format(uv.unwrap_or(0) + 1)]);
            }
        }
        self.faces.push('\n');
        Ok(())
    }

    fn into_soup(self) -> Parsed<Soup> {
        use std::io::Read;
        let mut text = b"vt 0 0\n".chain(self.vertices.as_bytes()).chain(self.faces.as_bytes());
        let options = tobj::LoadOptions { single_index: self.textured, ..Default::default() };
        let no_materials = |_: &std::path::Path| Err(tobj::LoadError::OpenFileFailed);
        let (models, _) = tobj::load_obj_buf(&mut text, &options, no_materials).map_err(Fault::new)?;
        let mut soup = Soup { labels: vec![Vec::new(); self.labels.len()], ..Default::default() };
        self.labels.into_iter().for_each(|(names, label)| soup.labels[label] = names);
        let in_bytes = models.iter().any(|model| model.mesh.vertex_color.iter().any(|&channel| channel > 2.0));
        let mut smoothing = self.corners.into_iter();
        for tobj::Model { mesh, name } in models {
            let first = soup.positions.len() as u32;
            soup.positions.extend(mesh.positions.chunks(3).map(DVec3::from_slice));
            soup.colours.extend(mesh.vertex_color.chunks(3).map(|rgb| colour([rgb[0], rgb[1], rgb[2]], in_bytes)));
            if self.textured {
                soup.uvs.extend(mesh.texcoords.chunks(2).map(|uv| Vec2::new(uv[0] as f32, uv[1] as f32)));
            }
            let (label, indices) =
                (name.parse().unwrap_or(0), mesh.indices.iter().map(|index| first + index).collect::<Vec<_>>());
            let (mut rest, mut arities) = (&indices[..], mesh.face_arities.iter());
            while let Some((corners, after)) = rest.split_at_checked(arities.next().map_or(3, |&arity| arity as usize))
            {
                let said: smallvec::SmallVec<[Smoothing; 4]> = smoothing.by_ref().take(corners.len()).collect();
                soup.shaded_polygon(corners, label, |k| said.get(k).copied().unwrap_or_default())?;
                rest = after;
            }
        }
        Ok(soup)
    }
}

//! Makes a surface of a triangle soup: welds it, drops bad faces, closes T-junctions and orients it.

use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::contacts;
use super::draft::{Draft, Repairs};
use super::face::{Face, NONE};
use super::links::{self, Corner};
use super::mesh::Surface;
use super::read::soup::Triangle;
use super::read::{Smoothing, Soup};
use super::smooth::{USUAL_CREASE, Wedges};
use crate::error::{Fault, Parsed};
use crate::geom::colour::Colour;
use crate::geom::grid::Grid;
use crate::geom::sets::Sets;

/// Border vertices closer than this, on a diagonal of 2, are one: a few digits of a text file's rounding.
const WELD: f32 = 6e-6;

struct Repairer {
    positions: Vec<Vec3>,
    colours: Vec<Colour>,
    drafts: Vec<Draft>,
    repairs: Repairs,
}

impl Surface {
    pub fn from_soup(soup: Soup) -> Parsed<Self> {
        Self::from_soup_in(soup, None)
    }

    /// The same, with the origin and the unit of another surface if one is given.
    pub fn from_soup_in(mut soup: Soup, frame: Option<&Self>) -> Parsed<Self> {
        let no_area = || Fault::new("none of its faces has any area");
        let listed = soup.triangles.len();
        soup.triangles.retain(|triangle| {
            triangle.vertices.iter().all(|&vertex| soup.positions[vertex as usize].abs().max_element() < 1e100)
        });
        let (origin, unit) = frame.map_or_else(|| soup.frame(), |frame| (frame.origin, frame.unit));
        if !(1e-100..1e101).contains(&unit) {
            return Err(no_area());
        }
        let mut repairer = Repairer::weld_exactly(&soup, origin, unit);
        repairer.repairs.degenerate = listed - soup.triangles.len();
        let (textured, labels) = (!soup.uvs.is_empty(), std::mem::take(&mut soup.labels));
        let (materials, label_materials) =
            (std::mem::take(&mut soup.materials), std::mem::take(&mut soup.label_materials));
        let (stated_up, notes) = (soup.up, std::mem::take(&mut soup.notes));
        let (stated_unit, build) = (soup.millimetres, soup.build.take());
        drop(soup);
        let edges = repairer.close_cracks();
        let Repairer { mut positions, mut colours, mut drafts, mut repairs } = repairer;
        if drafts.is_empty() {
            return Err(no_area());
        }
        let links = links::connect(&mut drafts, &positions, &edges);
        for vertex in contacts::unpinch(&mut drafts, positions.len(), &edges, &links.across) {
            positions.push(positions[vertex]);
            colours.extend(colours.get(vertex).copied());
        }
        drop(edges);
        repairs.flipped = links.flipped;
        let face = |(index, draft): (usize, &Draft)| Face {
            corners: draft.vertices.map(|vertex| positions[vertex as usize]),
            normal: draft.cross(&positions).normalize().as_vec3(),
            across: links.across[index],
            part: links.parts[index],
        };
        let faces: Vec<Face> = drafts.par_iter().enumerate().map(face).collect();
        let wedges = || {
            if drafts.iter().all(|draft| draft.smoothing == [Smoothing::Unsaid; 3]) {
                (Wedges::by_angle(&faces, USUAL_CREASE), Vec::new())
            } else {
                Wedges::as_stated(&faces, &drafts.iter().map(|draft| draft.smoothing).collect::<Vec<_>>())
            }
        };
        let (mut closed, mut running_area) = (vec![true; links.cavities.len()], Vec::with_capacity(faces.len()));
        let (mut triangles, mut face_labels) = (Vec::with_capacity(faces.len()), Vec::with_capacity(faces.len()));
        let ((wedges, stated_normals), ()) = rayon::join(wedges, || {
            let mut area = 0.0;
            for (draft, face) in drafts.iter().zip(&faces) {
                closed[face.part as usize] &= !face.across.contains(&NONE);
                area += draft.cross(&positions).length() / 2.0;
                running_area.push(area);
                triangles.push(draft.vertices);
                face_labels.push(draft.label);
            }
        });
        Ok(Self {
            uvs: if textured { drafts.iter().map(|draft| draft.uvs).collect() } else { Vec::new() },
            tints: Vec::new(),
            running_area,
            triangles,
            face_labels,
            wedges,
            stated_normals,
            materials,
            label_materials,
            index: Default::default(),
            crossings: Default::default(),
            fillets: Default::default(),
            flats: Default::default(),
            objects: Default::default(),
            glazed: None,
            cut: None,
            stated_unit,
            build,
            faces,
            positions,
            colours,
            labels,
            closed,
            cavities: links.cavities,
            stated_up,
            notes,
            repairs,
            origin,
            unit,
        })
    }
}

impl Soup {
    /// The middle of the box round its triangles, and half the diagonal.
    pub(super) fn frame(&self) -> (DVec3, f64) {
        let used = self.triangles.iter().flat_map(|triangle| self.corners(triangle));
        let (low, high) = used.fold((DVec3::MAX, DVec3::MIN), |(low, high), point| (low.min(point), high.max(point)));
        (low.midpoint(high), low.distance(high) / 2.0)
    }
}

impl Surface {
    /// Its faces as loose triangles, from which a surface with fewer can be made.
    pub fn to_soup(&self) -> Soup {
        let triangle = |face: usize| {
            let vertices = [0, 1, 2].map(|k| (3 * face + k) as u32);
            let normals =
                self.stated_normals.get(face).map(|own| own.map(|normal| Smoothing::along(normal.as_dvec3())));
            Triangle { vertices, uvs: vertices, label: self.face_labels[face], smoothing: normals.unwrap_or_default() }
        };
        let vertices = || self.triangles.as_flattened().iter().map(|&vertex| vertex as usize);
        Soup {
            positions: vertices().map(|vertex| self.to_model(self.positions[vertex])).collect(),
            colours: vertices().filter_map(|vertex| self.colours.get(vertex).copied()).collect(),
            uvs: self.uvs.as_flattened().to_vec(),
            triangles: (0..self.faces.len()).map(triangle).collect(),
            solids: self.faces.iter().flat_map(|face| [face.part; 3]).collect(),
            labels: self.labels.clone(),
            materials: self.materials.clone(),
            label_materials: self.label_materials.clone(),
            up: self.stated_up,
            millimetres: self.stated_unit,
            build: self.build.clone(),
            ..Default::default()
        }
    }
}

impl Repairer {
    /// Merges vertices at the same place, numbering them by first use so that the file's order does not matter.
    fn weld_exactly(soup: &Soup, origin: DVec3, unit: f64) -> Self {
        let (mut positions, mut colours, mut welded) = (Vec::new(), Vec::new(), 0);
        let mut numbers = vec![NONE; soup.positions.len()];
        // A closed mesh has half as many vertices as triangles.
        let mut seen = FxHashMap::<(u32, u32, u32, u32), u32>::with_capacity_and_hasher(
            soup.triangles.len() / 2,
            Default::default(),
        );
        for vertex in in_order_of_use(soup) {
            let position = ((soup.positions[vertex] - origin) / unit).as_vec3() + 0.0;
            // An array would be hashed by way of memory, which makes each look-up wait for the last.
            let solid = soup.solids.get(vertex).copied().unwrap_or(0);
            let bits = (position.x.to_bits(), position.y.to_bits(), position.z.to_bits(), solid);
            numbers[vertex] = *seen.entry(bits).or_insert(positions.len() as u32);
            if numbers[vertex] as usize == positions.len() {
                positions.push(position);
                colours.extend(
                    (!soup.colours.is_empty()).then(|| soup.colours.get(vertex).copied().unwrap_or(Colour::WHITE)),
                );
            } else {
                welded += 1;
            }
        }
        drop(seen);
        let uv = |index: u32| {
            soup.uvs
                .get(index as usize)
                .copied()
                .filter(|uv| uv.abs().cmplt(Vec2::splat(1e9)).all())
                .unwrap_or_default()
        };
        let drafts = soup
            .triangles
            .par_iter()
            .map(|t| Draft {
                vertices: t.vertices.map(|vertex| numbers[vertex as usize]),
                uvs: t.uvs.map(uv),
                label: t.label,
                smoothing: t.smoothing,
            })
            .collect();
        // Copies made for texture coordinates or groups are how files are written, not a fault in them.
        let ordinary = !soup.uvs.is_empty() || soup.labels.len() > 1 || soup.repeats_vertices;
        Self {
            positions,
            colours,
            drafts,
            repairs: Repairs { welded: if ordinary { 0 } else { welded }, ..Default::default() },
        }
    }

    /// Runs every repair that changes the triangles, and returns their sorted edges.
    fn close_cracks(&mut self) -> Vec<Corner> {
        let mut edges = self.drop_bad_faces();
        for repair in [Self::weld_borders, Self::split_t_junctions] {
            if repair(self, &links::borders(&edges)) {
                edges = self.drop_bad_faces();
            }
        }
        edges
    }

    /// Returns the sorted edges of those that are left.
    fn drop_bad_faces(&mut self) -> Vec<Corner> {
        let (positions, before) = (&self.positions, self.drafts.len());
        let has_area = |draft: &Draft| {
            let side = |k: usize| positions[draft.edge(k).0 as usize].distance(positions[draft.edge(k).1 as usize]);
            // Lower than this, a triangle's height is only the rounding of its corners.
            draft.cross(positions).length() > (f64::from(side(0).max(side(1)).max(side(2))) * 1.5e-7).max(1e-18)
        };
        if !self.drafts.par_iter().all(has_area) {
            self.drafts.retain(has_area);
        }
        let (with_area, edges) = (self.drafts.len(), links::sorted_edges(&self.drafts));
        self.repairs.degenerate += before - with_area;

        // Copies of a face are on one edge, with one vertex across from it.
        let apex = |&(_, corner): &Corner| self.drafts[corner as usize / 3].vertices[(corner as usize + 2) % 3];
        let may_hold_copies = |fins: &[Corner]| fins.len() > 2 || (fins.len() == 2 && apex(&fins[0]) == apex(&fins[1]));
        if !edges.par_chunk_by(|a, b| a.0 == b.0).any(may_hold_copies) {
            return edges;
        }
        contacts::drop_copies(&mut self.drafts);
        self.repairs.duplicate += with_area - self.drafts.len();
        if self.drafts.len() == with_area { edges } else { links::sorted_edges(&self.drafts) }
    }

    /// A grid of the vertices at the ends of `borders`.
    fn border_grid(&self, borders: &[usize], cell: f32) -> Grid {
        let mut vertices: Vec<u32> =
            borders.iter().flat_map(|&corner| <[u32; 2]>::from(self.drafts[corner / 3].edge(corner % 3))).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let mut grid = Grid::new(cell, None);
        vertices.into_iter().for_each(|vertex| grid.insert(self.positions[vertex as usize], vertex));
        grid
    }

    fn weld_borders(&mut self, borders: &[usize]) -> bool {
        let grid = self.border_grid(borders, 8.0 * WELD);
        let (mut same, mut welded) = (Sets::new(self.positions.len()), 0);
        for (position, vertex) in grid.points() {
            grid.within(position, WELD, |other, _| welded += usize::from(same.join(vertex as usize, other as usize)));
        }
        if welded > 0 {
            self.drafts
                .iter_mut()
                .for_each(|draft| draft.vertices = draft.vertices.map(|vertex| same.find(vertex as usize) as u32));
        }
        self.repairs.welded += welded;
        welded > 0
    }

    /// Splits each border edge at the border vertices that lie on it.
    fn split_t_junctions(&mut self, borders: &[usize]) -> bool {
        let ends = |corner: usize| {
            <[u32; 2]>::from(self.drafts[corner / 3].edge(corner % 3)).map(|vertex| self.positions[vertex as usize])
        };
        let mean_length =
            crate::geom::stats::mean(borders.iter().map(|&corner| ends(corner)[0].distance(ends(corner)[1])));
        let cell = mean_length.min(4.0 / (borders.len() as f32).sqrt()).max(8.0 * WELD);
        let grid = self.border_grid(borders, cell);
        let stops_on = |&corner: &usize| {
            let ([a, b], own) = (ends(corner), self.drafts[corner / 3].vertices);
            let (mut stops, length) = (Vec::new(), a.distance(b));
            let steps = (length / cell).ceil();
            for step in 0..steps as usize {
                grid.within(a.lerp(b, (step as f32 + 0.5) / steps), length / steps / 2.0 + WELD, |vertex, _| {
                    let point = self.positions[vertex as usize];
                    let t = (point - a).dot(b - a) / (length * length);
                    if t > 0.0 && t < 1.0 && point.distance(a.lerp(b, t)) < WELD && !own.contains(&vertex) {
                        stops.push((t, vertex));
                    }
                });
            }
            stops.sort_by(|x, y| x.0.total_cmp(&y.0).then(x.1.cmp(&y.1)));
            stops.dedup();
            (!stops.is_empty()).then_some((corner, stops))
        };
        let mut stops: Vec<(usize, Vec<(f32, u32)>)> = borders.par_iter().filter_map(stops_on).collect();
        stops.sort_by_key(|&(corner, _)| corner);
        for of_face in stops.chunk_by(|a, b| a.0 / 3 == b.0 / 3) {
            let face = of_face[0].0 / 3;
            let whole = self.drafts[face];
            let mut pieces = vec![whole];
            for (corner, stops) in of_face {
                let (k, (mut from, to)) = (corner % 3, whole.edge(corner % 3));
                for &(t, vertex) in stops {
                    split(&mut pieces, (from, to), vertex, whole.uvs[k].lerp(whole.uvs[(k + 1) % 3], t));
                    from = vertex;
                    self.repairs.t_junctions += 1;
                }
            }
            self.drafts[face] = pieces[0];
            self.drafts.extend(&pieces[1..]);
        }
        !stops.is_empty()
    }
}

/// The vertices that triangles use, each once.
fn in_order_of_use(soup: &Soup) -> Vec<usize> {
    let mut is_listed = vec![false; soup.positions.len()];
    let used = soup.triangles.iter().flat_map(|triangle| triangle.vertices).map(|vertex| vertex as usize);
    used.filter(|&vertex| !std::mem::replace(&mut is_listed[vertex], true)).collect()
}

/// Splits the piece that has `edge` in two at `vertex`.
fn split(pieces: &mut Vec<Draft>, edge: (u32, u32), vertex: u32, uv: Vec2) {
    let mut corners = (0..pieces.len()).rev().flat_map(|piece| (0..3).map(move |k| (piece, k)));
    let Some((piece, k)) = corners.find(|&(piece, k)| pieces[piece].edge(k) == edge) else { return };
    // Neither end's normal is right at the new vertex, so the angle decides there.
    let said = Some(pieces[piece].smoothing[k]).filter(|said| said.normal().is_none()).unwrap_or_default();
    let mut rest = pieces[piece];
    (rest.smoothing[k], pieces[piece].smoothing[(k + 1) % 3]) = (said, said);
    (rest.vertices[k], rest.uvs[k]) = (vertex, uv);
    (pieces[piece].vertices[(k + 1) % 3], pieces[piece].uvs[(k + 1) % 3]) = (vertex, uv);
    pieces.push(rest);
}

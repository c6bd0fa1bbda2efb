//! One primitive: decoded, morphed, and then placed in the soup by a node or by the joints of a skin.

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};
use glam::{DAffine3, DMat4, DVec2, DVec3, Vec2};

use super::data::{Data, Numbers};
use super::document::{Draco, Primitive, item};
use super::materials::uv_set;
use crate::error::{Fault, Parsed};
use crate::geom::colour::Colour;
use crate::limits;
use crate::surface::read::soup::Soup;

/// The modes that have faces.
const TRIANGLES: u32 = 4;
const STRIP: u32 = 5;
const FAN: u32 = 6;

/// Where a primitive's attributes come from.
struct Source<'a, 'file> {
    data: &'a Data<'file>,
    primitive: &'a Primitive,
    draco: Option<(&'a Draco, draco_core::Mesh)>,
}

/// A primitive's triangles. What it has for its vertices is either empty or complete.
#[derive(Default)]
pub struct Geometry {
    positions: Vec<DVec3>,
    normals: Vec<DVec3>,
    uvs: Vec<Vec2>,
    colours: Vec<Colour>,
    triangles: Vec<[usize; 3]>,
}

impl<'a, 'file> Source<'a, 'file> {
    fn new(data: &'a Data<'file>, primitive: &'a Primitive) -> Parsed<Self> {
        let decoded = |draco: &'a Draco| Ok((draco, decompress(data.view(draco.buffer_view)?, draco.buffer_view)?));
        Ok(Self { data, primitive, draco: primitive.extensions.draco.as_ref().map(decoded).transpose()? })
    }

    /// The attribute `name`, which is empty if there is none.
    fn get<const N: usize>(&self, name: &str) -> Parsed<Vec<[f64; N]>> {
        let Some(&accessor) = self.primitive.attributes.get(name) else { return Ok(Vec::new()) };
        let compressed = self.draco.as_ref().and_then(|(draco, mesh)| Some((*draco.attributes.get(name)?, mesh)));
        let Some((id, mesh)) = compressed else { return self.data.values(accessor) };
        let attribute = mesh
            .attribute_by_unique_id(id as u32)
            .ok_or_else(|| Fault::new(format!("its Draco data has no {name}")))?;
        let numbers = Numbers::of(item(&self.data.document.accessors, accessor, "accessor")?).map_err(Fault::new)?;
        let stored = attribute.read_f32s(mesh.num_points(), N);
        Ok(stored.as_chunks::<N>().0.iter().map(|item| item.map(|value| numbers.meaning(value.into()))).collect())
    }

    /// The same for one that a model can be drawn without, which is passed over if it is bad.
    fn optional<const N: usize>(&self, name: &str, count: usize) -> Vec<[f64; N]> {
        self.get(name).ok().filter(|values| values.len() == count).unwrap_or_default()
    }

    fn triangles(&self, vertices: usize) -> Parsed<Vec<[usize; 3]>> {
        if let Some((_, mesh)) = &self.draco {
            return Ok(mesh.faces().iter().map(|face| face.map(|point| point.0 as usize)).collect());
        }
        let indices: Vec<usize> = match self.primitive.indices {
            Some(indices) => self.data.values(indices)?.into_iter().map(|[index]| index as usize).collect(),
            None => (0..vertices).collect(),
        };
        Ok(match self.primitive.mode {
            Some(STRIP) => {
                indices.windows(3).enumerate().map(|(k, three)| [three[k % 2], three[1 - k % 2], three[2]]).collect()
            }
            Some(FAN) => indices.windows(2).skip(1).map(|two| [indices[0], two[0], two[1]]).collect(),
            _ => indices.as_chunks().0.to_vec(),
        })
    }

    /// `values` of the attribute `name`, with each morph target added by its weight.
    fn morphed(&self, name: &str, values: Vec<[f64; 3]>, weights: &[f64]) -> Parsed<Vec<DVec3>> {
        let mut values: Vec<DVec3> = values.into_iter().map(DVec3::from).collect();
        for (target, &weight) in self.primitive.targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
            let changes = target.get(name).map_or(Ok(Vec::new()), |&accessor| self.data.values::<3>(accessor))?;
            values.iter_mut().zip(changes).for_each(|(value, change)| *value += DVec3::from(change) * weight);
        }
        Ok(values)
    }

    /// For each of `count` vertices, the weighted sum of the `joints` that hold it, and of their weights.
    fn blends(&self, joints: &[DMat4], count: usize) -> Parsed<Vec<(DMat4, f64)>> {
        let mut blends = vec![(DMat4::ZERO, 0.0); count];
        for set in (0..).take_while(|set| self.primitive.attributes.contains_key(&format!("JOINTS_{set}"))) {
            let holds =
                self.get::<4>(&format!("JOINTS_{set}"))?.into_iter().zip(self.get::<4>(&format!("WEIGHTS_{set}"))?);
            for (blend, (numbers, weights)) in blends.iter_mut().zip(holds) {
                for (number, weight) in numbers.into_iter().zip(weights).filter(|&(_, weight)| weight > 0.0) {
                    *blend = (blend.0 + *item(joints, number as usize, "joint")? * weight, blend.1 + weight);
                }
            }
        }
        Ok(blends)
    }
}

fn decompress(bytes: &[u8], view: usize) -> Parsed<draco_core::Mesh> {
    /// Even a flat grid takes a byte for far fewer faces than this.
    const FACES_IN_A_BYTE: usize = 4096;
    let faces = bytes.len().saturating_mul(FACES_IN_A_BYTE).min(limits::TRIANGLES) as u64;
    let bounds = DecodeLimits::default()
        .with_max_faces(faces)
        .with_max_points(3 * faces)
        .with_max_decoded_bytes(limits::MODEL_BYTES);
    let mut mesh = draco_core::Mesh::new();
    let outcome = MeshDecoder::new().decode(&mut DecoderBuffer::new(bytes).with_limits(bounds), &mut mesh);
    outcome
        .map(|()| mesh)
        .map_err(|error| Fault::new(format!("the Draco data in buffer view {view} cannot be read: {error}")))
}

impl Geometry {
    /// `primitive` under morph `weights`. With `skin`, which is its joints and the map for a vertex that none holds, it is in
    /// the scene's coordinates.
    pub fn of(data: &Data, primitive: &Primitive, weights: &[f64], skin: Option<(&[DMat4], DMat4)>) -> Parsed<Self> {
        if !matches!(primitive.mode.unwrap_or(TRIANGLES), TRIANGLES | STRIP | FAN)
            || !primitive.attributes.contains_key("POSITION")
        {
            return Ok(Self::default());
        }
        let source = Source::new(data, primitive)?;
        let positions = source.morphed("POSITION", source.get("POSITION")?, weights)?;
        let count = positions.len();
        let (set, to_texture) = uv_set(primitive.material.and_then(|material| data.document.materials.get(material)));
        let uv = |stored: [f64; 2]| {
            to_texture.transform_point2(DVec2::from(stored).as_vec2()) * Vec2::new(1.0, -1.0) + Vec2::Y
        };
        let mut geometry = Self {
            normals: source.morphed("NORMAL", source.optional("NORMAL", count), weights).unwrap_or_default(),
            uvs: source.optional(&format!("TEXCOORD_{set}"), count).into_iter().map(uv).collect(),
            colours: source
                .optional("COLOR_0", count)
                .into_iter()
                .map(|rgb| Colour::from_linear(DVec3::from(rgb).as_vec3()))
                .collect(),
            triangles: source.triangles(count)?,
            positions,
        };
        if let Some(stray) = geometry.triangles.as_flattened().iter().find(|&&index| index >= count) {
            return Err(Fault::new(format!("a face uses vertex {stray}, but there are only {count}")));
        }
        if let Some((joints, unheld)) = skin {
            let blends = source.blends(joints, count)?.into_iter();
            geometry.pose(
                blends.map(|(sum, weight)| DAffine3::from_mat4(if weight > 0.0 { sum / weight } else { unheld })),
            );
        }
        Ok(geometry)
    }

    /// Moves each vertex by its own one of `maps`.
    fn pose(&mut self, maps: impl Iterator<Item = DAffine3>) {
        let mut handedness = 0.0;
        for (vertex, map) in maps.enumerate() {
            self.positions[vertex] = map.transform_point3(self.positions[vertex]);
            self.normals
                .get_mut(vertex)
                .into_iter()
                .for_each(|normal| *normal = map.matrix3.inverse().transpose() * *normal);
            handedness += map.matrix3.determinant().signum();
        }
        if handedness < 0.0 {
            self.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// Adds a copy to `soup` under each of `maps`.
    pub fn place(&self, soup: &mut Soup, maps: &[DMat4], label: u32) -> Parsed<()> {
        soup.check_room(
            self.positions.len().saturating_mul(maps.len()),
            self.triangles.len().saturating_mul(maps.len()),
        )?;
        for map in maps.iter().copied().map(DAffine3::from_mat4) {
            let (first, first_triangle) = (soup.positions.len(), soup.triangles.len());
            soup.positions.extend(self.positions.iter().map(|&position| map.transform_point3(position)));
            if !self.uvs.is_empty() {
                soup.uvs.resize(first, Vec2::ZERO);
                soup.uvs.extend(&self.uvs);
            }
            if !self.colours.is_empty() {
                soup.colours.resize(first, Colour::WHITE);
                soup.colours.extend(&self.colours);
            }
            let (is_mirrored, turn) = (map.matrix3.determinant() < 0.0, map.matrix3.inverse().transpose());
            for &[a, b, c] in &self.triangles {
                soup.polygon(
                    &if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|index| (first + index) as u32),
                    label,
                )?;
            }
            soup.give_normals(first_triangle, |vertex| Some(turn * *self.normals.get(vertex - first)?));
        }
        Ok(())
    }
}

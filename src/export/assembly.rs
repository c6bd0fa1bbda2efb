//! What a 3D file holds, whatever its format: named objects of lines or triangles, built a part at a time.

use std::f32::consts::TAU;
use std::io;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use image::RgbaImage;
use serde::{Deserialize, Serialize};

use super::weld;
use crate::drape::{Chunk, DecalView, DrapedInk, Line, Point};
use crate::geom::colour::Colour;
use crate::geom::maths;
use crate::geom::polygon;
use crate::relief::{Body, COARSEST_RESOLUTION};
use crate::surface::Surface;

/// What a stroke becomes in a 3D file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Strokes {
    /// Its centre line, with no width.
    Lines,
    /// A flat strip of its true width.
    Ribbons,
    /// A closed tube, half sunk in the surface; fills become raised plates.
    Tubes,
}

/// Geometry in the surface's coordinates.
#[derive(Default)]
pub struct Geometry {
    pub positions: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    pub segments: Vec<[u32; 2]>,
    /// For each triangle, or empty. The origin is the bottom left of the picture.
    pub uvs: Vec<[Vec2; 3]>,
    /// For each triangle, if it has a normal map: its corners' normals, and their tangents with the sign of the bitangent.
    pub frames: Vec<[(Vec3, Vec4); 3]>,
}

/// Geometry of one kind and one colour.
pub struct Object {
    pub name: String,
    pub colour: Colour,
    /// An index into the assembly's textures.
    pub texture: Option<usize>,
    content: Content,
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Model,
    Strokes(usize),
    Fills(usize),
    /// One of the assembly's bodies.
    Body(usize),
}

pub struct Assembly {
    pub surface: Arc<Surface>,
    pub objects: Vec<Object>,
    /// With straight alpha.
    pub textures: Vec<RgbaImage>,
    /// That of the model, if it has a relief that is baked.
    pub normal_map: Option<RgbaImage>,
    ink: DrapedInk,
    bodies: Vec<Body>,
    strokes: Strokes,
    /// In the surface's units.
    lift: f32,
}

/// The name of the model among the objects.
pub const MODEL: &str = "model";

const TUBE_SIDES: u32 = 8;

impl Geometry {
    fn append(&mut self, other: Self) {
        let first = self.positions.len() as u32;
        self.triangles.extend(other.triangles.iter().map(|corners| corners.map(|corner| first + corner)));
        self.segments.extend(other.segments.iter().map(|ends| ends.map(|end| first + end)));
        self.positions.extend(other.positions);
        self.uvs.extend(other.uvs);
        self.frames.extend(other.frames);
    }
}

/// As [`Geometry::frames`].
fn frames(surface: &Surface, face: usize) -> [(Vec3, Vec4); 3] {
    let [u, v] = surface.uv_axes(face);
    let hand = u.cross(v).dot(surface.faces[face].normal).signum();
    let tangent =
        |normal: Vec3| u.reject_from_normalized(normal).try_normalize().unwrap_or(normal.any_orthonormal_vector());
    surface.shading_normals(face).map(|normal| (normal, tangent(normal).extend(hand)))
}

impl Assembly {
    /// An assembly of `ink`, whose strokes are ribbons only if `strokes` says so.
    pub fn new(surface: Arc<Surface>, ink: DrapedInk, strokes: Strokes, lift: f32) -> Self {
        let mut objects: Vec<Object> = Vec::new();
        for chunk in &ink {
            let lines = chunk.lines.iter().map(|line| (Content::Strokes(chunk.layer), line.colour));
            for (content, colour) in
                chunk.decals.iter().map(|decal| (Self::content_of(chunk, decal), decal.colour)).chain(lines)
            {
                if !objects.iter().rev().any(|object| object.colour == colour && object.content == content) {
                    let kind = if content == Content::Fills(chunk.layer) { "fills" } else { "strokes" };
                    objects.push(Object {
                        name: format!("{kind}_{}_{}", chunk.layer + 1, &colour.to_string()[1..]),
                        colour,
                        texture: None,
                        content,
                    });
                }
            }
        }
        Self { surface, objects, textures: Vec::new(), normal_map: None, bodies: Vec::new(), ink, strokes, lift }
    }

    fn content_of(chunk: &Chunk, decal: &crate::drape::Decal) -> Content {
        if decal.form == crate::drape::Form::Stroke {
            Content::Strokes(chunk.layer)
        } else {
            Content::Fills(chunk.layer)
        }
    }

    /// Puts the model itself first.
    pub fn add_model(&mut self, colour: Colour, texture: Option<RgbaImage>) {
        let colour = if texture.is_some() { Colour::WHITE } else { colour };
        self.objects.insert(
            0,
            Object {
                name: MODEL.into(),
                colour,
                texture: texture.is_some().then_some(self.textures.len()),
                content: Content::Model,
            },
        );
        self.textures.extend(texture);
    }

    /// Adds a solid in relief, unless it is empty.
    pub fn add_body(&mut self, name: &str, colour: Colour, body: Body) {
        if !body.triangles.is_empty() {
            self.objects.push(Object {
                name: name.into(),
                colour,
                texture: None,
                content: Content::Body(self.bodies.len()),
            });
            self.bodies.push(body);
        }
    }

    /// If `object` is the model or a body in relief: the face of the model that each of its triangles came from.
    pub fn faces(&self, object: &Object) -> Option<Vec<u32>> {
        match object.content {
            Content::Model => Some((0..self.surface.faces.len() as u32).collect()),
            Content::Body(number) => Some(self.bodies[number].faces.clone()),
            _ => None,
        }
    }

    /// Whether the triangles of `object` enclose a solid.
    pub fn is_closed(&self, object: &Object) -> bool {
        match object.content {
            Content::Model => !self.surface.closed.contains(&false),
            Content::Body(_) => true,
            _ => self.strokes == Strokes::Tubes,
        }
    }

    /// Whether single precision holds the model's coordinates finely enough to keep its vertices apart.
    pub fn fits_single_precision(&self) -> bool {
        Body::resolution(&self.surface) < COARSEST_RESOLUTION && self.check_range("").is_ok()
    }

    /// Fails if the model's coordinates are beyond single precision, which is all that `format` has.
    pub fn check_range(&self, format: &str) -> io::Result<()> {
        /// Marks may stand out from the model, and differ by a millionth of it.
        const RANGE: std::ops::Range<f64> = 1e-30..1e38;
        if RANGE.contains(&self.surface.unit) && RANGE.contains(&self.surface.farthest()) {
            return Ok(());
        }
        let size = if self.surface.unit < RANGE.start { "small" } else { "large" };
        Err(io::Error::other(format!(
            "the model is too {size} for the single precision of {format}; scale it, or write .ply"
        )))
    }

    /// Whether it is of solids in relief.
    pub fn is_relief(&self) -> bool {
        !self.bodies.is_empty()
    }

    /// Whether its materials take the light.
    pub fn is_lit(&self) -> bool {
        self.is_relief() || self.normal_map.is_some()
    }

    /// Shows `texture` on the fills of `layer`, whose spreads are places in it.
    pub fn texture_layer(&mut self, layer: usize, texture: RgbaImage) {
        let textured = self.objects.iter_mut().filter(|object| object.content == Content::Fills(layer));
        textured.for_each(|object| object.texture = Some(self.textures.len()));
        self.textures.push(texture);
    }

    /// How many parts `object` is built in.
    pub fn parts(&self, object: &Object) -> usize {
        if matches!(object.content, Content::Model | Content::Body(_)) { 1 } else { self.ink.len() }
    }

    pub fn part(&self, object: &Object, part: usize) -> Geometry {
        let surface = &self.surface;
        if object.content == Content::Model {
            let uvs = if object.texture.is_some() { surface.uvs.clone() } else { Vec::new() };
            return Geometry {
                positions: surface.positions.clone(),
                triangles: surface.triangles.clone(),
                segments: Vec::new(),
                frames: (0..uvs.len())
                    .filter(|_| self.normal_map.is_some())
                    .map(|face| frames(surface, face))
                    .collect(),
                uvs,
            };
        }
        if let Content::Body(number) = object.content {
            let Body { positions, triangles, .. } = &self.bodies[number];
            return Geometry { positions: positions.clone(), triangles: triangles.clone(), ..Default::default() };
        }
        let (chunk, mut mesh) = (&self.ink[part], Geometry::default());
        for view in chunk
            .decal_views()
            .filter(|view| view.decal.colour == object.colour && Self::content_of(chunk, view.decal) == object.content)
        {
            if self.strokes == Strokes::Tubes {
                self.plate(chunk, &view, &mut mesh);
            } else {
                let height = self.height(chunk, view.decal.order);
                self.patch(chunk, &view, (height, object.texture.is_some()), &mut mesh);
            }
        }
        for (line, range) in chunk
            .line_views()
            .filter(|(line, _)| line.colour == object.colour && object.content == Content::Strokes(chunk.layer))
        {
            if self.strokes == Strokes::Tubes {
                self.tube(line, &chunk.line_points[range.clone()], &chunk.line_weights[range], &mut mesh);
                continue;
            }
            let first = mesh.positions.len() as u32;
            mesh.positions.extend(
                chunk.line_points[range].iter().map(|point| self.lifted(point, self.height(chunk, line.order))),
            );
            mesh.segments.extend((first + 1..mesh.positions.len() as u32).map(|end| [end - 1, end]));
        }
        mesh
    }

    /// Each stroke that is a centre line: its layer, its style, and its points with their normals and widths.
    pub fn centre_lines(&self) -> impl Iterator<Item = (usize, &Line, Vec<([Vec3; 2], f32)>)> {
        self.ink.iter().filter(|_| self.strokes == Strokes::Lines).flat_map(move |chunk| {
            chunk.line_views().map(move |(line, points)| {
                let height = self.height(chunk, line.order);
                let point = |k: usize| {
                    let point = &chunk.line_points[k];
                    let normal = self.surface.smooth_normal(point.face, point.position);
                    ([self.lifted(point, height), normal], line.width * chunk.line_weights[k])
                };
                (chunk.layer, line, points.map(point).collect())
            })
        })
    }

    /// Later layers and later marks of an element lie higher, so that they do not fight either.
    fn height(&self, chunk: &Chunk, order: u8) -> f32 {
        self.lift * (1.0 + 0.5 * chunk.layer as f32 + 0.25 * f32::from(order.min(8)))
    }

    #[inline]
    fn lifted(&self, point: &Point, height: f32) -> Vec3 {
        if height == 0.0 {
            point.position
        } else {
            point.position + self.surface.smooth_normal(point.face, point.position) * height
        }
    }

    /// One mark as a connected sheet. At a crease it is lifted clear of the faces on both sides.
    fn patch(&self, chunk: &Chunk, view: &DecalView, (height, is_textured): (f32, bool), mesh: &mut Geometry) {
        let points = &chunk.points[view.points.clone()];
        let is_whole = view.polygons().nth(1).is_none();
        let firsts = if is_whole { (0..points.len() as u32).collect() } else { weld::firsts(points) };
        let mut lifts = vec![Vec3::ZERO; points.len()];
        for (point, &first) in points.iter().zip(&firsts).filter(|_| height != 0.0) {
            let (lift, normal) = (&mut lifts[first as usize], self.surface.smooth_normal(point.face, point.position));
            *lift += normal * (1.0 - lift.dot(normal));
        }
        let mut vertices = Vec::with_capacity(points.len());
        for (number, &first) in firsts.iter().enumerate() {
            vertices.push(vertices.get(first as usize).copied().unwrap_or(mesh.positions.len() as u32));
            if first as usize == number {
                mesh.positions.push(points[number].position + lifts[number] * height);
            }
        }
        for corners in view.triangles() {
            let [a, b, c] = corners.map(|corner| vertices[corner as usize - view.points.start]);
            if a != b && b != c && c != a {
                mesh.triangles.push([a, b, c]);
                let uv =
                    |corner: u32| Vec2::new(chunk.spreads[corner as usize].x, 1.0 - chunk.spreads[corner as usize].y);
                mesh.uvs.extend(is_textured.then(|| corners.map(uv)));
            }
        }
    }

    /// A fill as one closed plate, as high above the surface as it is deep below.
    fn plate(&self, chunk: &Chunk, view: &DecalView, mesh: &mut Geometry) {
        const THICKEST: f32 = 0.004;
        let [top, bottom] = [1.0, -1.0].map(|side| {
            let mut sheet = Geometry::default();
            self.patch(chunk, view, (self.lift + side * view.decal.size.x.min(THICKEST), false), &mut sheet);
            sheet
        });
        let mut body = Body::between([&top.positions, &bottom.positions], top.triangles);
        body.part_twins(Body::resolution(&self.surface), Vec3::Y);
        mesh.append(Geometry { positions: body.positions, triangles: body.triangles, ..Default::default() });
    }

    fn tube(&self, line: &Line, points: &[Point], weights: &[f32], mesh: &mut Geometry) {
        // Rings nearer together than the tube is thick would fold over one another at a bend.
        let mut kept = vec![0];
        for k in 1..points.len() {
            if points[k].position.distance(points[kept[kept.len() - 1]].position) > 0.7 * line.width {
                kept.push(k);
            } else if k + 1 == points.len() {
                kept.truncate((kept.len() - 1).max(1));
                kept.push(k);
            }
        }
        let (first, last) = (mesh.positions.len() as u32, kept.len() - 1);
        let mut tips = [Vec3::ZERO; 2];
        for (ring, &k) in kept.iter().enumerate() {
            let normal = self.surface.smooth_normal(points[k].face, points[k].position);
            let ahead = points[kept[(ring + 1).min(last)]].position - points[kept[ring.saturating_sub(1)]].position;
            let side = ahead.cross(normal).try_normalize().unwrap_or_else(|| normal.any_orthonormal_vector());
            let (along, centre, radius) = (
                ahead.normalize_or(normal.cross(side)),
                self.lifted(&points[k], self.lift),
                line.width * weights[k] / 2.0,
            );
            let spoke = |k: u32| maths::direction(k as f32 * TAU / TUBE_SIDES as f32) * radius;
            mesh.positions
                .extend((0..TUBE_SIDES).map(spoke).map(|spoke| centre + side.cross(along) * spoke.x + side * spoke.y));
            tips[usize::from(ring > 0)] = centre + along * radius * if ring > 0 { 0.7 } else { -0.7 };
        }
        let tip = mesh.positions.len() as u32;
        mesh.positions.extend(tips);
        for (a, b) in polygon::edges(&(0..TUBE_SIDES).collect::<Vec<u32>>()) {
            let at = |ring: usize, spoke: u32| first + ring as u32 * TUBE_SIDES + spoke;
            mesh.triangles.extend((0..last).flat_map(|ring| {
                [[at(ring, a), at(ring, b), at(ring + 1, b)], [at(ring, a), at(ring + 1, b), at(ring + 1, a)]]
            }));
            mesh.triangles.extend([[tip, at(0, b), at(0, a)], [tip + 1, at(last, a), at(last, b)]]);
        }
    }

    /// All of `object` at once.
    pub fn whole(&self, object: &Object) -> Geometry {
        let mut whole = Geometry::default();
        self.batches(object).flatten().for_each(|part| whole.append(part));
        whole
    }

    /// Its vertices, and its triangles and segments; unless it plainly has fewer than `few` of those.
    pub fn counts_above(&self, few: usize) -> Option<[usize; 2]> {
        let of_ink = |chunk: &Chunk| 4 * chunk.corners.len() + 2 * TUBE_SIDES as usize * chunk.line_points.len();
        let of_bodies: usize = self.bodies.iter().map(|body| body.triangles.len()).sum();
        let most = self.surface.faces.len() + of_bodies + self.ink.iter().map(of_ink).sum::<usize>();
        let parts = self.objects.iter().flat_map(|object| self.batches(object)).flatten();
        let add = |[vertices, faces]: [usize; 2], part: Geometry| {
            [vertices + part.positions.len(), faces + part.triangles.len() + part.segments.len()]
        };
        (most >= few).then(|| parts.fold([0; 2], add))
    }

    /// The parts of `object` that are not empty, a few at a time, each batch built in parallel.
    pub fn batches<'s>(&'s self, object: &'s Object) -> impl Iterator<Item = Vec<Geometry>> + 's {
        use rayon::prelude::*;
        const BATCH: usize = 16;
        let count = self.parts(object);
        let batch = move |first: usize| {
            (first..count.min(first + BATCH))
                .into_par_iter()
                .map(|part| self.part(object, part))
                .filter(|mesh| !mesh.positions.is_empty())
                .collect()
        };
        (0..count).step_by(BATCH).map(batch)
    }
}

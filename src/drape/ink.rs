//! Ink: the geometry of a drawing on a surface, in chunks that can be written or drawn one at a time.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec4};
use kurbo::Cap;

use super::painter::Painter;
use crate::geom::colour::Colour;
use crate::surface::Surface;

/// In painting order.
pub type DrapedInk = Vec<Chunk>;

/// A point of ink. It lies exactly in `face`, unless it is for a still in which the difference cannot be seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub position: Vec3,
    pub face: u32,
}

/// What kind of mark a decal came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    Dot,
    Convex,
    #[default]
    Fill,
    Stroke,
    /// Its spreads are places in its layer's photograph.
    Texel,
}

/// What a shader needs to decide whether a decal is drawn under a light of its own.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exposure {
    /// The shading normal, and the factor for occlusion.
    pub normal: Vec4,
    pub rank: f32,
    /// Whether it is drawn under the scene's light.
    pub shown: bool,
}

/// The polygons of one mark.
#[derive(Clone, Copy, Debug)]
pub struct Decal {
    /// Where its points and polygons end in the chunk; they begin where the last decal's end.
    pub points: u32,
    pub polygons: u32,
    pub colour: Colour,
    /// Half its width, and half the length of its spine.
    pub size: Vec2,
    pub form: Form,
    /// Its place among its element's marks; later ones lie on top.
    pub order: u8,
    pub exposure: Exposure,
}

/// A stroke's centre line. Each segment lies in the face of the point that it starts from.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// Where its points end in the chunk.
    pub end: u32,
    pub width: f32,
    pub colour: Colour,
    pub cap: Cap,
    /// Whether it is a long line, whose width may change along it.
    pub long: bool,
    pub order: u8,
}

/// Part of one layer's ink.
#[derive(Clone, Debug, Default)]
pub struct Chunk {
    pub layer: usize,
    /// If the layer is a quilt of pixels. The chunk then has nothing else.
    pub painter: Option<Painter>,
    pub decals: Vec<Decal>,
    pub points: Vec<Point>,
    /// For each point, its offset from the mark's spine; empty unless asked for.
    pub spreads: Vec<Vec3>,
    /// Convex polygons, each within one face and wound as it is: where each ends in `corners`.
    pub polygons: Vec<u32>,
    pub corners: Vec<u32>,
    pub lines: Vec<Line>,
    pub line_points: Vec<Point>,
    /// For each point of a line, the factor on its width.
    pub line_weights: Vec<f32>,
}

impl Default for Decal {
    fn default() -> Self {
        Self {
            points: 0,
            polygons: 0,
            colour: Colour::BLACK,
            size: Vec2::ZERO,
            form: Form::Fill,
            order: 0,
            exposure: Exposure::default(),
        }
    }
}

/// A decal with its share of a chunk.
#[derive(Clone)]
pub struct DecalView<'a> {
    pub decal: &'a Decal,
    pub points: Range<usize>,
    polygons: Range<usize>,
    chunk: &'a Chunk,
}

impl<'a> DecalView<'a> {
    /// The corners of each polygon, which number the chunk's points.
    pub fn polygons(&self) -> impl Iterator<Item = &'a [u32]> + Clone + use<'a> {
        let chunk = self.chunk;
        self.polygons.clone().map(move |k| {
            &chunk.corners
                [k.checked_sub(1).map_or(0, |before| chunk.polygons[before] as usize)..chunk.polygons[k] as usize]
        })
    }

    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> + use<'a> {
        self.polygons().flat_map(|corners| corners.windows(2).skip(1).map(|pair| [corners[0], pair[0], pair[1]]))
    }
}

/// How many decals, points and polygons a chunk had at some time.
#[derive(Clone, Copy)]
pub struct End([usize; 3]);

impl Chunk {
    /// One `colour` of this `layer` over the whole of some `faces`, for a renderer.
    pub fn all_over(surface: &Surface, faces: impl Iterator<Item = u32>, (layer, colour): (usize, Colour)) -> Self {
        let (mut chunk, exposure) =
            (Self { layer, ..Default::default() }, Exposure { shown: true, ..Default::default() });
        for face in faces {
            chunk.corners.extend((chunk.points.len() as u32..).take(3));
            chunk.polygons.push(chunk.corners.len() as u32);
            chunk.points.extend(surface.faces[face as usize].corners.map(|position| Point { position, face }));
            chunk.close_decal(Decal { colour, size: Vec2::ONE, exposure, ..Default::default() });
        }
        Self { spreads: vec![Vec3::ZERO; chunk.points.len()], ..chunk }
    }

    pub fn end(&self) -> End {
        End([self.decals.len(), self.points.len(), self.polygons.len()])
    }

    /// Takes back the decals after `end`.
    pub fn truncate(&mut self, End([decals, points, polygons]): End) {
        self.decals.truncate(decals);
        self.points.truncate(points);
        self.spreads.truncate(points);
        self.polygons.truncate(polygons);
        self.corners.truncate(self.polygons.last().map_or(0, |&end| end as usize));
    }

    /// The area of the decals after `end`.
    pub fn area_since(&self, End([decals, ..]): End) -> f32 {
        let area = |corners: [u32; 3]| {
            let [a, b, c] = corners.map(|corner| self.points[corner as usize].position);
            (b - a).cross(c - a).length() / 2.0
        };
        (decals..self.decals.len()).flat_map(|number| self.decal_view(number).triangles()).map(area).sum()
    }

    /// Ends a decal of the points and polygons added since the last, if there are any.
    pub fn close_decal(&mut self, decal: Decal) {
        if self.polygons.len() as u32 > self.decals.last().map_or(0, |last| last.polygons) {
            self.decals.push(Decal { points: self.points.len() as u32, polygons: self.polygons.len() as u32, ..decal });
        }
    }

    /// Ends a line of the points added since the last, or drops them if they are too few.
    pub fn close_line(&mut self, line: Line) {
        let start = self.lines.last().map_or(0, |last| last.end as usize);
        if self.line_points.len() > start + 1 {
            self.lines.push(Line { end: self.line_points.len() as u32, ..line });
        } else {
            self.line_points.truncate(start);
        }
        self.line_weights.resize(self.line_points.len(), 1.0);
    }

    pub fn decal_views(&self) -> impl Iterator<Item = DecalView<'_>> + Clone {
        (0..self.decals.len()).map(|number| self.decal_view(number))
    }

    pub fn decal_view(&self, number: usize) -> DecalView<'_> {
        let (decal, before) = (&self.decals[number], number.checked_sub(1).map(|before| &self.decals[before]));
        let (points, polygons) = before.map_or((0, 0), |before| (before.points as usize, before.polygons as usize));
        DecalView {
            decal,
            points: points..decal.points as usize,
            polygons: polygons..decal.polygons as usize,
            chunk: self,
        }
    }

    /// Each line with the range of its points.
    pub fn line_views(&self) -> impl Iterator<Item = (&Line, Range<usize>)> + Clone {
        self.lines.iter().enumerate().map(|(k, line)| {
            (line, k.checked_sub(1).map_or(0, |before| self.lines[before].end as usize)..line.end as usize)
        })
    }
}

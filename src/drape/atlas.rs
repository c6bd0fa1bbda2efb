//! The pixels of a quilt as a texture, for a graphics device or a 3D file. The surface is cut into flat charts, and the ink
//! is painted into an atlas of them.

use std::collections::VecDeque;

use glam::{IVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::ink::{Chunk, Decal, Exposure, Form, Point};
use super::painter::Painter;
use crate::geom::colour::Colour;
use crate::geom::raster::{self, Raster};
use crate::geom::scan::Scan;
use crate::geom::{polygon, stats};
use crate::surface::Surface;

/// The cosine of the most by which a face is turned from the plane of its chart.
const FLAT_ENOUGH: f32 = 0.8;
/// In texels: a chart takes in no face that is farther from its first, and has this margin against its neighbours in the atlas.
const CHART_REACH: f32 = 160.0;
const GUTTER: i32 = 2;
/// The atlas has no side longer than every device allows for, and no more texels than this on the surface.
const LONGEST_SIDE: i32 = 8192;
const MOST_TEXELS: f32 = 14e6;

/// Faces that are seen along one direction. Lengths are in texels.
struct FlatChart {
    faces: Vec<u32>,
    /// From a position to the chart, before `low` is taken away.
    axes: [Vec3; 2],
    low: Vec2,
    size: IVec2,
}

impl FlatChart {
    fn place(&self, position: Vec3) -> Vec2 {
        Vec2::new(position.dot(self.axes[0]), position.dot(self.axes[1])) - self.low
    }

    /// Takes `first`, and the faces round it that are `wanted` and lie nearly in its plane.
    fn grown_from(surface: &Surface, first: usize, wanted: &mut [bool], texel: f32) -> Self {
        let (seed, mut faces, mut queue) = (&surface.faces[first], Vec::new(), VecDeque::from([first]));
        let normal = surface.smooth_normal(first as u32, seed.centre());
        let normal = if normal.dot(seed.normal) > FLAT_ENOUGH { normal } else { seed.normal };
        wanted[first] = false;
        while let Some(face) = queue.pop_front() {
            faces.push(face as u32);
            for (next, _) in (0..3).filter_map(|edge| surface.faces[face].neighbour(edge)) {
                let is_near = surface.faces[next].centre().distance(seed.centre()) < CHART_REACH * texel;
                if wanted[next] && is_near && surface.faces[next].normal.dot(normal) > FLAT_ENOUGH {
                    wanted[next] = false;
                    queue.push_back(next);
                }
            }
        }
        // The longest edge of the first face is level, so that a sliver wastes little room.
        let edges = (0..3).map(|k| seed.edge(k).1 - seed.edge(k).0);
        let longest = stats::least(edges, |edge| -edge.length_squared()).unwrap_or(Vec3::X);
        let along = longest.reject_from_normalized(normal).try_normalize().unwrap_or(normal.any_orthonormal_vector());
        let mut chart =
            Self { faces, axes: [along / texel, normal.cross(along) / texel], low: Vec2::ZERO, size: IVec2::ZERO };
        let corners = chart.faces.iter().flat_map(|&face| surface.faces[face as usize].corners);
        let (low, high) = polygon::bounds(corners.map(|corner| chart.place(corner)));
        (chart.low, chart.size) = (low - GUTTER as f32, (high - low).ceil().as_ivec2() + 2 * GUTTER);
        chart
    }

    /// Its texels, which go on into the gutter.
    fn painted(&self, surface: &Surface, painter: &Painter, texel: f32) -> Raster<[u8; 4]> {
        let mut texels: Raster<Option<[u8; 4]>> = Raster::filled(self.size, None);
        let ink = |face: u32, position: Vec3| Some(Colour::from_unit(painter.ink(face, position, texel)).0);
        for &face in &self.faces {
            let [a, b, c] = surface.faces[face as usize].corners;
            let scan = Scan::of([a, b, c].map(|corner| (self.place(corner) - 0.5).extend(0.0)));
            scan.rows(self.size.to_array().map(|side| side as usize), |y, columns| {
                for x in columns {
                    let weights = scan.weights(x, y);
                    texels
                        .set(IVec2::new(x as i32, y as i32), ink(face, a * weights.x + b * weights.y + c * weights.z));
                }
            });
        }
        // A face may be too thin to hold the middle of any texel.
        for (face, middle) in self.faces.iter().map(|&face| (face, surface.faces[face as usize].centre())) {
            if texels.clamped(self.place(middle).as_ivec2()).is_none() {
                texels.set(self.place(middle).as_ivec2(), ink(face, middle));
            }
        }
        for _ in 0..GUTTER {
            let beside = |cell: IVec2| {
                [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y]
                    .into_iter()
                    .find_map(|step| texels.clamped(cell + step))
            };
            texels = Raster::from_fn(self.size, |cell| texels.clamped(cell).or_else(|| beside(cell)));
        }
        texels.map(Option::unwrap_or_default)
    }
}

/// The ink of `painter` as textured decals of `layer`, one for each chart, and their premultiplied texture.
pub fn unwrapped(surface: &Surface, painter: &Painter, layer: usize) -> (Chunk, Raster<[u8; 4]>) {
    let wanted: Vec<bool> = surface.faces.par_iter().map(|face| painter.may_show(face)).collect();
    let area: f32 = surface.faces.iter().zip(&wanted).filter(|pair| *pair.1).map(|pair| pair.0.area()).sum();
    let mut texel = painter.finest_detail().max((area / MOST_TEXELS).sqrt());
    let (charts, corners, size) = loop {
        let (mut left, mut charts) = (wanted.clone(), Vec::new());
        for first in 0..left.len() {
            charts.extend(left[first].then(|| FlatChart::grown_from(surface, first, &mut left, texel)));
        }
        let (corners, size) = raster::shelved(&Vec::from_iter(charts.iter().map(|chart| chart.size)), IVec2::ONE);
        // With a texel as large as the model, only the gutters are left, and nothing more can be done.
        if size.max_element() <= LONGEST_SIDE || texel > 2.0 {
            break (charts, corners, size);
        }
        texel *= 1.1 * size.max_element() as f32 / LONGEST_SIDE as f32;
    };
    let (mut atlas, mut chunk) = (Raster::filled(size, [0; 4]), Chunk { layer, ..Default::default() });
    let painted: Vec<Raster<[u8; 4]>> = charts.par_iter().map(|chart| chart.painted(surface, painter, texel)).collect();
    for ((chart, corner), texels) in charts.iter().zip(corners).zip(painted) {
        raster::cells(texels.size).zip(&texels.values).for_each(|(cell, &texel)| atlas.set(corner + cell, texel));
        for &face in &chart.faces {
            for position in surface.faces[face as usize].corners {
                chunk.corners.push(chunk.points.len() as u32);
                chunk.points.push(Point { position, face });
                chunk.spreads.push(((chart.place(position) + corner.as_vec2()) / size.as_vec2()).extend(0.0));
            }
            chunk.polygons.push(chunk.corners.len() as u32);
        }
        let exposure = Exposure { normal: Vec4::ZERO, rank: 0.0, shown: true };
        chunk.close_decal(Decal {
            colour: Colour::WHITE,
            size: Vec2::ONE,
            form: Form::Texel,
            exposure,
            ..Default::default()
        });
    }
    (chunk, atlas)
}

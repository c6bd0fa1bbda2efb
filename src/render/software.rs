//! The picture that `shaders/picture.wgsl` draws, drawn on the processor.

use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::canvas::{self, Triangle};
use super::look::{self, Look, Subject};
use super::pixels::Pixels;
use crate::drape::{Chunk, Decal};
use crate::geom::view::View;

/// How a triangle of ink is coloured.
pub struct InkPaint {
    colour: Vec4,
    layer: u32,
    /// Its corners' places in the layer's photograph.
    uvs: [Vec2; 3],
}

impl InkPaint {
    pub fn colour(&self, subject: Subject, weights: Vec3) -> Vec4 {
        let Some(photo) = subject.layers[self.layer as usize].photo else { return self.colour };
        let uv = self.uvs[0] * weights.x + self.uvs[1] * weights.y + self.uvs[2] * weights.z;
        photo.smooth(uv * photo.size.as_vec2()) * self.colour.w
    }
}

/// The triangles of the ink that is shown. `place` gives a triangle's corners and opacity, or leaves it out.
pub fn ink_triangles(
    subject: Subject,
    place: impl Fn(&Chunk, &Decal, [usize; 3]) -> Option<([Vec3; 3], f32)> + Sync,
) -> Vec<Triangle<InkPaint>> {
    let of_chunk = |chunk: &Chunk| {
        let mut triangles = Vec::new();
        for view in chunk.decal_views().filter(|view| view.decal.exposure.shown) {
            for points in view.triangles().map(|points| points.map(|point| point as usize)) {
                let Some((corners, alpha)) = place(chunk, view.decal, points) else { continue };
                let uvs = points.map(|point| chunk.spreads[point].truncate());
                triangles.push(Triangle {
                    corners,
                    tag: InkPaint {
                        colour: look::premultiplied(view.decal.colour) * alpha,
                        layer: chunk.layer as u32,
                        uvs,
                    },
                });
            }
        }
        triangles
    };
    subject.ink.par_iter().flat_map_iter(of_chunk).collect()
}

pub fn take(subject: Subject, view: &View, look: &Look) -> Pixels {
    let surface = subject.surface;
    let faces_eye =
        |face: usize| surface.faces[face].normal.dot(view.towards_eye(surface.faces[face].corners[0])) > 0.0;
    let in_view = |face: usize| faces_eye(face) || surface.shows_back(face, view);
    let solid = |face: usize| {
        let piece = move |corners: [Vec3; 3]| Triangle {
            corners: corners.map(|corner| view.project(corner)),
            tag: (face, corners),
        };
        view.clipped_triangles(surface.faces[face].corners).map(piece)
    };
    let solids: Vec<_> =
        (0..surface.faces.len()).into_par_iter().filter(|&face| in_view(face)).flat_map_iter(solid).collect();
    // The device draws at twice the size, and measures fine marks in those pixels.
    let fine = view.magnified(2.0);
    let inks = ink_triangles(subject, |chunk, decal, points| {
        let spread = |point: usize| subject.layers[chunk.layer].photo.is_none().then(|| chunk.spreads[point]);
        let placed = in_view(chunk.points[points[0]].face as usize)
            .then(|| points.map(|point| look::place_ink(&fine, decal, chunk.points[point].position, spread(point))))?;
        let is_ahead = placed.iter().all(|&(position, _)| view.faces(position));
        is_ahead.then(|| (placed.map(|(position, _)| view.project(position)), placed[0].1))
    });
    let solid_colour = |&(face, corners): &(usize, [Vec3; 3]), weights: Vec3| {
        if look.relief == 0.0 && subject.volume.is_none() {
            return look::premultiplied(look.coat);
        }

        let weights = weights / Vec3::from_array(corners.map(|corner| view.remoteness(corner)));
        let position =
            (corners[0] * weights.x + corners[1] * weights.y + corners[2] * weights.z) / weights.element_sum();
        look.shade(
            look.albedo(subject.volume, position),
            surface.shading_normal(face as u32, position) * if faces_eye(face) { 1.0 } else { -1.0 },
        )
    };
    let ink_colour = |paint: &InkPaint, weights: Vec3| paint.colour(subject, weights);
    canvas::paint(
        view.size.as_uvec2(),
        look::premultiplied(look.paper),
        (&solids, &solid_colour),
        (&inks, &ink_colour),
        true,
    )
}

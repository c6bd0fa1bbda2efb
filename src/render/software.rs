//! The picture that `shaders/picture.wgsl` draws, drawn on the processor.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{UVec2, Vec3, Vec4};
use rayon::prelude::*;

use super::canvas::{self, Band, Bins, Paint};
use super::look::{self, Look, Subject};
use super::pixels::Pixels;
use super::relief;
use crate::drape::{Chunk, DecalView};
use crate::geom::view::View;
use crate::surface::Face;

/// Faces that are listed by band together.
const FACES_AT_A_TIME: usize = 16_384;

/// One chunk of ink, in the picture.
struct Projected<'a> {
    chunk: &'a Chunk,
    /// Not a number where a point is behind the eye.
    points: Vec<Vec3>,
    /// The share of each decal's opacity that is left.
    opacities: Vec<f32>,
    bins: Bins,
}

/// Draws the triangle of `decal` that has these `points` of `chunk`, at `corners`. A photograph is the model's own skin, so
/// `shade` lights its colour at the point with the given weights.
#[inline]
pub fn draw_ink(
    band: &mut Band,
    (subject, chunk, decal): (Subject, &Chunk, &DecalView),
    (points, corners): ([u32; 3], [Vec3; 3]),
    opacity: f32,
    overhangs: bool,
    shade: impl Fn(Vec4, Vec3) -> Vec4,
) {
    let colour = look::premultiplied(decal.decal.colour) * opacity;
    let Some(photo) = subject.layers[chunk.layer].photo else {
        return band.ink(corners.into_iter(), colour, overhangs);
    };
    let [a, b, c] = points.map(|point| chunk.spreads[point as usize].truncate() * photo.size.as_vec2());
    let colour_at =
        |weights: Vec3| shade(photo.smooth(a * weights.x + b * weights.y + c * weights.z) * colour.w, weights);
    band.varying_ink(corners, colour_at, overhangs);
}

impl<'a> Projected<'a> {
    fn of(chunk: &'a Chunk, subject: Subject, view: &View) -> Self {
        // The device draws at twice the size, and measures fine marks in those pixels.
        let (fine, is_photo) = (view.magnified(2.0), subject.layers[chunk.layer].photo.is_some());
        let (mut points, mut opacities) = (Vec::with_capacity(chunk.points.len()), Vec::new());
        for decal in chunk.decal_views() {
            let mut opacity = 1.0;
            for point in decal.points.clone() {
                let spread = (!is_photo).then(|| chunk.spreads[point]);
                let position;
                (position, opacity) = look::place_ink(&fine, decal.decal, chunk.points[point].position, spread);
                points.push(if view.faces(position) { view.project(position) } else { Vec3::NAN });
            }
            opacities.push(opacity);
        }
        let shown = chunk.decal_views().enumerate().filter(|(_, decal)| decal.decal.exposure.shown);
        let bins = Bins::of(view.size.as_uvec2(), shown.map(|(number, decal)| (number, &points[decal.points])));
        Self { chunk, points, opacities, bins }
    }

    /// Draws what is in `band`, on faces that are `in_view`. `shade` lights a photograph's colour at a point of a face.
    fn draw(&self, band: &mut Band, subject: Subject, in_view: &[bool], shade: impl Fn(Vec4, u32, Vec3) -> Vec4) {
        let (chunk, seen) = (self.chunk, |point: &u32| self.points[*point as usize]);
        let is_photo = subject.layers[chunk.layer].photo.is_some();
        for number in self.bins.within(band) {
            let (decal, opacity) = (chunk.decal_view(number), self.opacities[number]);
            let colour = look::premultiplied(decal.decal.colour) * opacity;
            for polygon in decal.polygons() {
                let face = chunk.points[polygon[0] as usize].face;
                if !band.meets(polygon.iter().map(seen)) || !in_view[face as usize] {
                    continue;
                }
                let is_before_eye = |points: &[u32]| !points.iter().map(seen).any(Vec3::is_nan);
                if !is_photo && is_before_eye(polygon) {
                    band.ink(polygon.iter().map(seen), colour, true);
                    continue;
                }
                let triangles = polygon[1..].windows(2).map(|pair| [polygon[0], pair[0], pair[1]]);
                for triangle in triangles.filter(|triangle| is_before_eye(triangle)) {
                    let [a, b, c] = triangle.map(|point| chunk.points[point as usize].position);
                    let shade =
                        |colour, weights: Vec3| shade(colour, face, a * weights.x + b * weights.y + c * weights.z);
                    draw_ink(
                        band,
                        (subject, chunk, &decal),
                        (triangle, triangle.each_ref().map(seen)),
                        opacity,
                        true,
                        shade,
                    );
                }
            }
        }
    }
}

pub fn take(subject: Subject, view: &View, look: &Look) -> Pixels {
    let (surface, size): (_, UVec2) = (subject.surface, view.size.as_uvec2());
    let faces_eye =
        |face: usize| surface.faces[face].normal.dot(view.towards_eye(surface.faces[face].corners[0])) > 0.0;
    let is_hidden = |face: &Face| {
        let radius = face.corners.map(|corner| corner.distance(face.centre())).into_iter().fold(0.0, f32::max);
        subject.pyramid.is_some_and(|pyramid| pyramid.hides(face.centre(), radius))
    };
    let in_view: Vec<bool> = (0..surface.faces.len())
        .into_par_iter()
        .map(|face| faces_eye(face) || (surface.shows_back(face, view) && !is_hidden(&surface.faces[face])))
        .collect();
    let solids_of = |faces: Vec<usize>| {
        let pieces = |face: usize| {
            let clipped = view.clipped_triangles(surface.faces[face].corners).enumerate();
            clipped.map(move |(piece, corners)| (face as u32, piece as u8, corners.map(|corner| view.project(corner))))
        };
        let solids: Vec<_> = faces.into_iter().filter(|&face| in_view[face]).flat_map(pieces).collect();
        (Bins::of(size, solids.iter().map(|solid| &solid.2[..]).enumerate()), solids)
    };
    let solids: Vec<_> = (0..surface.faces.len()).into_par_iter().chunks(FACES_AT_A_TIME).map(solids_of).collect();
    let inks: Vec<Projected> = subject.ink.par_iter().map(|chunk| Projected::of(chunk, subject, view)).collect();

    let seen_normal = |face: u32, position: Vec3| {
        surface.shading_normal(face, position) * if faces_eye(face as usize) { 1.0 } else { -1.0 }
    };
    // From the weights of a piece of a face in the picture, to the point that is seen there.
    let locator = |face: u32, piece: u8| {
        let whole = surface.faces[face as usize].corners;
        let corners = view.clipped_triangles(whole).nth(piece.into()).unwrap_or(whole);
        let remoteness = Vec3::from_array(corners.map(|corner| view.remoteness(corner)));
        move |weights: Vec3| {
            let weights = weights / remoteness;
            (corners[0] * weights.x + corners[1] * weights.y + corners[2] * weights.z) / weights.element_sum()
        }
    };
    let draw_solid = |band: &mut Band, (face, piece, projected): (u32, u8, [Vec3; 3])| {
        if look.shading == 0.0 && subject.volume.is_none() {
            if look.albedo == look.paper {
                return band.blank(projected);
            }
            return band.solid(projected, Paint::Flat(look::premultiplied(look.albedo)));
        }
        let position_at = locator(face, piece);
        let colour_at = |weights: Vec3| {
            let position = position_at(weights);
            let albedo =
                surface.tint(face as usize).map_or_else(|| look.albedo(subject.volume, position), look::lifted);
            let normal = seen_normal(face, position);
            let Some(height) = look.relief else { return look.shade(albedo, normal) };
            let brightness = relief::brightness(surface, (&look.lamps, view), [position, normal], height);
            (albedo.truncate() * brightness).extend(albedo.w)
        };
        band.solid(projected, Paint::Varying(&colour_at));
    };
    canvas::paint(size, look::premultiplied(look.paper), |band| {
        for (bins, solids) in &solids {
            bins.within(band).for_each(|number| draw_solid(band, solids[number]));
        }
        let shade = |colour: Vec4, face: u32, position: Vec3| {
            if look.shading == 0.0 { colour } else { look.shade(colour, seen_normal(face, position)) }
        };
        for ink in &inks {
            let Some(painter) = &ink.chunk.painter else {
                ink.draw(band, subject, &in_view, shade);
                continue;
            };
            for (bins, solids) in &solids {
                for (face, piece, projected) in bins.within(band).map(|number| solids[number]) {
                    let position_at = locator(face, piece);
                    // A pixel has two colours, so each stands for half its area.
                    let colour_at = |weights: Vec3| {
                        let position = position_at(weights);
                        shade(
                            painter.ink(face, position, view.pixel * view.remoteness(position) * FRAC_1_SQRT_2),
                            face,
                            position,
                        )
                    };
                    // It is the very triangle that left the depth, so it is in front wherever that was.
                    band.textured_ink(projected, colour_at, true);
                }
            }
        }
    })
}

//! A model's outlines from one view: smooth silhouettes, creases and borders, chained and with hidden parts cut.

use glam::{Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::occlusion::Occluders;
use crate::geom::polygon;

/// A segment between two named points: a vertex, or the edge between two.
struct Segment {
    names: [(u32, u32); 2],
    points: [Vec3; 2],
    /// How far it may lie behind the mesh and still be seen.
    bias: f32,
}

/// The visible outlines, in pixels.
pub fn outlines(occluders: &Occluders) -> Vec<Vec<Vec2>> {
    let faces = 0..occluders.surface().faces.len();
    let silhouettes: Vec<Segment> =
        faces.clone().into_par_iter().filter_map(|face| silhouette(occluders, face)).collect();
    let edges: Vec<Segment> = faces.into_par_iter().flat_map_iter(|face| sharp_edges(occluders, face)).collect();
    let visible = |(points, bias): (Vec<Vec3>, f32)| {
        let stretches = occluders.visible_lines(points.into_iter().map(|point| (point, None)), bias);
        stretches.into_iter().map(|stretch| stretch.into_iter().map(|(point, _)| point).collect::<Vec<Vec2>>())
    };
    // A scan's noise makes specks of outline, which no one would draw.
    let speck = 0.004 * (2.0 / occluders.view().pixel).min(occluders.view().size.length());
    let mut creases = chain(&edges);
    creases.retain(|(points, _)| points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>() > 0.06);
    let lines = chain(&silhouettes).into_par_iter().map(|(points, bias)| (rounded(&points), bias)).chain(creases);
    lines.flat_map_iter(visible).filter(|line| polygon::length(line) > speck).collect()
}

/// Where the shading normal turns away from the eye within `face`. That curve is smooth, where mesh edges zigzag.
fn silhouette(occluders: &Occluders, face: usize) -> Option<Segment> {
    let (surface, view) = (occluders.surface(), occluders.view());
    let (corners, vertices) = (surface.faces[face].corners, surface.triangles[face]);
    let normals = surface.wedges.of_face[face].map(|wedge| surface.wedges.normals[wedge as usize]);
    let facing = [0, 1, 2].map(|k| normals[k].dot(view.towards_eye(corners[k])));
    let mut crossings =
        (0..3).map(|k| (k, (k + 1) % 3)).filter(|&(i, j)| (facing[i] > 0.0) != (facing[j] > 0.0)).map(|(i, j)| {
            let t = facing[i] / (facing[i] - facing[j]);
            // The curved surface that the normals describe bulges out from the edge by this much.
            let bend = (normals[j] - normals[i]).dot(corners[j] - corners[i]).max(0.0);
            let point = corners[i].lerp(corners[j], t) + normals[i].lerp(normals[j], t) * bend * t * (1.0 - t) / 2.0;
            ((vertices[i].min(vertices[j]), vertices[i].max(vertices[j])), point)
        });
    let (first, second) = (crossings.next()?, crossings.next()?);
    let size = (2.0 * surface.faces[face].area()).sqrt();
    Some(Segment { names: [first.0, second.0], points: [first.1, second.1], bias: (2.0 * size).clamp(0.004, 0.04) })
}

fn sharp_edges<'a>(occluders: &'a Occluders, face: usize) -> impl Iterator<Item = Segment> + 'a {
    let surface = occluders.surface();
    let drawn_here = move |&k: &usize| {
        surface.is_crease(face, k) && surface.faces[face].neighbour(k).is_none_or(|(other, _)| other > face)
    };
    (0..3).filter(drawn_here).map(move |k| Segment {
        names: [k, (k + 1) % 3].map(|corner| (surface.triangles[face][corner], u32::MAX)),
        points: surface.faces[face].edge(k).into(),
        bias: 0.002,
    })
}

/// Joins segments end to end, going straightest on where several meet. Each line has its segments' mean bias.
fn chain(segments: &[Segment]) -> Vec<(Vec<Vec3>, f32)> {
    type Ends = smallvec::SmallVec<[(usize, usize); 2]>;
    let mut meeting: FxHashMap<(u32, u32), Ends> = FxHashMap::default();
    for (index, segment) in segments.iter().enumerate() {
        (0..2).for_each(|end| meeting.entry(segment.names[end]).or_default().push((index, end)));
    }
    let (mut used, mut lines) = (vec![false; segments.len()], Vec::new());
    for (first, segment) in segments.iter().enumerate() {
        if std::mem::replace(&mut used[first], true) {
            continue;
        }
        let (mut points, mut bias) = (segment.points.to_vec(), segment.bias);
        for mut name in [segment.names[1], segment.names[0]] {
            loop {
                let (tip, heading) = (points[points.len() - 1], points[points.len() - 1] - points[points.len() - 2]);
                let swerve = |&&(index, end): &&(usize, usize)| {
                    -heading.dot((segments[index].points[1 - end] - tip).normalize_or_zero())
                };
                let Some(&(index, end)) =
                    crate::geom::stats::least(meeting[&name].iter().filter(|(index, _)| !used[*index]), swerve)
                else {
                    break;
                };
                (used[index], name, bias) = (true, segments[index].names[1 - end], bias + segments[index].bias);
                points.push(segments[index].points[1 - end]);
            }
            points.reverse();
        }
        lines.push((bias / (points.len() - 1) as f32, points));
    }
    lines.into_iter().map(|(bias, points)| (points, bias)).collect()
}

/// The line with its corners cut once, which hides the facets of a coarse mesh.
fn rounded(points: &[Vec3]) -> Vec<Vec3> {
    let cuts = points.windows(2).flat_map(|pair| [0.25, 0.75].map(|t| pair[0].lerp(pair[1], t)));
    points.first().copied().into_iter().chain(cuts).chain(points.last().copied()).collect()
}

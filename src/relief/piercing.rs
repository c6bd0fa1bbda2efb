//! Takes a cutter out of a model, and sees that what is left holds together.

use glam::{DVec3, Vec3};
use manifold_rust::boolean3::boolean;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{MeshGL64, OpType};
use rayon::prelude::*;

use super::stitch::Body;
use crate::error::{Error, Result};
use crate::geom::sets::Sets;
use crate::geom::site::Site;
use crate::geom::stats;
use crate::surface::{NONE, Surface};

/// The levels of a pattern that goes right through: its ink, and all that it may be cut from.
pub const INK: u8 = 0;
pub const WALL: u8 = 1;

/// Where the wall under `point`, which has this `normal`, ends; if its back is near enough to parallel, and within `reach`.
pub fn back_of(surface: &Surface, point: Vec3, normal: Vec3, reach: f32) -> Option<Site> {
    /// On a diagonal of 2: the ray starts this far in, clear of its own face.
    const START: f32 = 2e-5;
    /// The cosine of 50 degrees.
    const PARALLEL: f32 = 0.64;
    // A ray may slip between two faces, as on a drum whose two sides have their edges in line.
    let (x, y) = normal.any_orthonormal_pair();
    let mut starts = [Vec3::ZERO, x, y].into_iter().map(|aside| point - (normal + 0.2 * aside) * START);
    starts.find_map(|start| surface.cast(start, -normal, reach)).filter(|back| back.normal.dot(normal) < -PARALLEL)
}

/// The usual thickness under the `chosen` faces, unless most of them are of a solid block.
pub fn wall_thickness(surface: &Surface, chosen: &[bool]) -> Option<f32> {
    const PROBES: usize = 4000;
    /// On a diagonal of 2: anything thicker is no wall.
    const THICKEST: f32 = 0.25;
    /// The share of the chosen faces that must be of a wall.
    const ENOUGH: f32 = 0.2;
    let sites = || (0..PROBES).map(|index| surface.probe(index, PROBES)).filter(|site| chosen[site.face as usize]);
    let thickness =
        |site: Site| Some(back_of(surface, site.position, site.normal, THICKEST)?.position.distance(site.position));
    let found: Vec<f32> = sites().filter_map(thickness).collect();
    (found.len() as f32 > ENOUGH * sites().count() as f32).then(|| stats::quantile(found, 0.5))?
}

fn manifold(positions: &[Vec3], triangles: impl Iterator<Item = [u32; 3]>) -> Manifold {
    let vert_properties = positions.iter().flat_map(|position| position.as_dvec3().to_array()).collect();
    let tri_verts = triangles.flatten().map(u64::from).collect();
    Manifold::from_mesh_gl64(&MeshGL64 { num_prop: 3, vert_properties, tri_verts, ..Default::default() })
}

/// The closed parts of `surface`, less `cutter`, and less the crumbs that it frees.
pub fn without(surface: &Surface, cutter: &Body) -> Result<Body> {
    let is_closed = |&face: &usize| surface.closed[surface.faces[face].part as usize];
    let model =
        manifold(&surface.positions, (0..surface.faces.len()).filter(is_closed).map(|face| surface.triangles[face]));
    // The corners of a hole lie just on the model's edges, where rounding would decide how the two meet.
    const ASIDE: Vec3 = Vec3::new(4.1e-5, 5.3e-5, 3.7e-5);
    let moved: Vec<Vec3> = cutter.positions.iter().map(|&position| position + ASIDE).collect();
    let cutter = manifold(&moved, cutter.triangles.iter().copied());
    let left = Manifold::from_impl(boolean(model.as_impl(), cutter.as_impl(), OpType::Subtract));
    if cutter.is_empty() || left.is_empty() {
        return Err(Error::setting(
            "relief",
            "through needs a model in which just two faces share each edge; mend it first",
        ));
    }
    let mesh = left.get_mesh_gl64(-1);
    let positions: Vec<Vec3> = mesh.vert_properties.as_chunks().0.iter().map(|&at| DVec3::from(at).as_vec3()).collect();
    let triangles: Vec<[u32; 3]> =
        mesh.tri_verts.as_chunks().0.iter().map(|own| own.map(|vertex| vertex as u32)).collect();
    let middle = |corners: &[u32; 3]| corners.iter().map(|&vertex| positions[vertex as usize]).sum::<Vec3>() / 3.0;
    let faces = triangles.par_iter().map(|corners| surface.nearest(middle(corners)).face).collect();
    without_crumbs(surface, Body { positions, triangles, faces, ..Default::default() })
}

/// `body` with only the largest piece of each part of `surface`. Fails if another is too large to lose.
fn without_crumbs(surface: &Surface, mut body: Body) -> Result<Body> {
    /// As a share of the largest.
    const CRUMB: f64 = 0.05;
    let mut shells = Sets::new(body.positions.len());
    for &[a, b, c] in &body.triangles {
        shells.join(a as usize, b as usize);
        shells.join(a as usize, c as usize);
    }
    let shell_of: Vec<usize> = body.triangles.iter().map(|corners| shells.find(corners[0] as usize)).collect();
    let (mut volumes, mut parts) = (vec![0.0_f64; body.positions.len()], vec![NONE; body.positions.len()]);
    for ((corners, &face), &shell) in body.triangles.iter().zip(&body.faces).zip(&shell_of) {
        let [a, b, c] = corners.map(|vertex| body.positions[vertex as usize].as_dvec3());
        // A cavity that has been opened is one shell with the part round it.
        let part = surface.faces[face as usize].part;
        let is_first = parts[shell] == NONE || surface.cavities[parts[shell] as usize];
        (volumes[shell], parts[shell]) =
            (volumes[shell] + a.dot(b.cross(c)), if is_first { part } else { parts[shell] });
    }
    let (mut largest, all) =
        (vec![0.0_f64; surface.closed.len()], (0..parts.len()).filter(|&shell| parts[shell] != NONE));
    all.clone()
        .for_each(|shell| largest[parts[shell] as usize] = largest[parts[shell] as usize].max(volumes[shell].abs()));
    let share = |shell: usize| volumes[shell].abs() / largest[parts[shell] as usize];
    let loose = all.filter(|&shell| (CRUMB..1.0).contains(&share(shell))).count();
    if loose > 0 {
        let pieces = loose + 1;
        let remedy = "turn the pattern with --angle, or choose a net or separate marks";
        return Err(Error::setting("relief", format!("through would cut the model into {pieces} pieces; {remedy}")));
    }
    body.retain(|_, triangle| share(shell_of[triangle]) == 1.0);
    Ok(body)
}

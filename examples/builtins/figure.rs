//! A sitting cat, modelled as a blend of simple solids and meshed by surface nets.

use std::collections::HashMap;

use glam::{IVec3, Quat, Vec3};

use crate::meshes::{Mesh, spline};

const CELL: f32 = 0.024;

fn blend(a: f32, b: f32, softness: f32) -> f32 {
    let overlap = (softness - (a - b).abs()).max(0.0) / softness;
    a.min(b) - overlap * overlap * softness / 4.0
}

fn carve(solid: f32, hollow: f32, softness: f32) -> f32 {
    -blend(-solid, hollow, softness)
}

fn egg(point: Vec3, centre: [f32; 3], radii: [f32; 3]) -> f32 {
    let (from, radii) = (point - Vec3::from(centre), Vec3::from(radii));
    let scaled = (from / radii).length();
    scaled * (scaled - 1.0) / (from / radii / radii).length().max(1e-6)
}

/// A capsule that tapers from one radius to another.
fn limb(point: Vec3, (from, thick): ([f32; 3], f32), (to, thin): ([f32; 3], f32)) -> f32 {
    let (from, to) = (Vec3::from(from), Vec3::from(to));
    let share = ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
    point.distance(from.lerp(to, share)) - thick - (thin - thick) * share
}

/// The head, about its own centre.
fn head(point: Vec3) -> f32 {
    let half = point.with_x(point.x.abs());
    let skull =
        blend(egg(point, [0.0; 3], [0.255, 0.225, 0.24]), egg(half, [0.1, -0.07, 0.04], [0.17, 0.13, 0.16]), 0.06);
    let muzzle = blend(
        egg(half, [0.048, -0.09, 0.215], [0.07, 0.056, 0.07]),
        egg(point, [0.0, -0.15, 0.17], [0.06, 0.045, 0.07]),
        0.02,
    );
    let nose = limb(point, ([0.0, 0.05, 0.18], 0.045), ([0.0, -0.035, 0.275], 0.03));
    let flattened = half.with_z(half.z * 1.45);
    let ear = limb(flattened, ([0.14, 0.13, -0.02], 0.125), ([0.225, 0.39, 0.0], 0.025)) / 1.2;
    let ear = carve(ear, limb(flattened, ([0.16, 0.2, 0.11], 0.07), ([0.22, 0.35, 0.06], 0.02)), 0.03);
    let face = blend(blend(blend(skull, muzzle, 0.04), nose, 0.04), ear, 0.04);
    let socketed = carve(face, egg(half, [0.108, 0.035, 0.235], [0.072, 0.048, 0.06]), 0.035);
    blend(socketed, egg(half, [0.1, 0.033, 0.165], [0.055, 0.045, 0.048]), 0.01)
}

fn distance(point: Vec3) -> f32 {
    let half = point.with_x(point.x.abs());
    let trunk = blend(
        egg(point, [0.0, 0.42, -0.2], [0.37, 0.44, 0.44]),
        egg(point, [0.0, 0.88, 0.07], [0.265, 0.38, 0.27]),
        0.22,
    );
    let neck = limb(point, ([0.0, 1.05, 0.09], 0.2), ([0.0, 1.36, 0.17], 0.155));
    let haunch = egg(half, [0.27, 0.3, -0.11], [0.19, 0.3, 0.33]);
    let foreleg = blend(
        limb(half, ([0.15, 0.85, 0.17], 0.115), ([0.115, 0.08, 0.33], 0.062)),
        egg(half, [0.12, 0.055, 0.38], [0.088, 0.068, 0.12]),
        0.05,
    );
    let hind_paw = egg(half, [0.33, 0.052, 0.14], [0.085, 0.065, 0.19]);
    let curl = [
        (0.0, 0.14, -0.55),
        (0.22, 0.08, -0.74),
        (0.52, 0.07, -0.6),
        (0.66, 0.07, -0.2),
        (0.64, 0.08, 0.22),
        (0.48, 0.12, 0.52),
        (0.3, 0.24, 0.64),
    ]
    .map(Vec3::from);
    let joint = |k: u8| (spline(&curl, f32::from(k) / 30.0).to_array(), 0.078 - 0.0008 * f32::from(k));
    let tail = (0..30).map(|k| limb(point, joint(k), joint(k + 1))).fold(f32::MAX, f32::min);
    let head = head(Quat::from_rotation_z(0.08) * Quat::from_rotation_y(-0.45) * (point - Vec3::new(0.0, 1.49, 0.21)));
    let parts = [(neck, 0.12), (haunch, 0.06), (foreleg, 0.06), (hind_paw, 0.04), (tail, 0.05), (head, 0.07)];
    carve(parts.into_iter().fold(trunk, |body, (part, softness)| blend(body, part, softness)), point.y, 0.03)
}

/// A point of the surface near `point`, by Newton's steps.
fn settle(point: Vec3) -> Vec3 {
    (0..4).fold(point, |at, _| {
        let slope = Vec3::from(Vec3::AXES.map(|axis| distance(at + axis * 2e-3) - distance(at - axis * 2e-3))) / 4e-3;
        at - (slope * distance(at) / slope.length_squared().max(0.1)).clamp_length_max(CELL / 3.0)
    })
}

pub fn cat() -> Mesh {
    let (mut mesh, mut numbers) = (Mesh::default(), HashMap::new());
    let place = |corner: IVec3| (corner.as_vec3() + 0.37) * CELL;
    for corner in (-3..85).flat_map(|y| (-38..34).flat_map(move |z| (-24..34).map(move |x| IVec3::new(x, y, z)))) {
        let inside = distance(place(corner)) < 0.0;
        for axis in (0..3).filter(|&axis| inside != (distance(place(corner + IVec3::AXES[axis])) < 0.0)) {
            let (u, v) = (IVec3::AXES[(axis + 1) % 3], IVec3::AXES[(axis + 2) % 3]);
            let mut quad = [corner - u - v, corner - v, corner, corner - u].map(|cell| {
                let number = *numbers.entry(cell).or_insert(mesh.positions.len());
                if number == mesh.positions.len() {
                    mesh.positions.push(place(cell) + CELL / 2.0);
                }
                (number, 0)
            });
            if !inside {
                quad.reverse();
            }
            mesh.quads.push(quad);
        }
    }
    // Averaging with the neighbours evens out the quads, and settling puts them back on the surface.
    for _ in 0..6 {
        let mut sums = vec![glam::Vec4::ZERO; mesh.positions.len()];
        for quad in &mesh.quads {
            (0..4).for_each(|k| sums[quad[k].0] += mesh.positions[quad[(k + 1) % 4].0].extend(1.0));
        }
        mesh.positions
            .iter_mut()
            .zip(sums)
            .for_each(|(point, sum)| *point = settle(point.midpoint(sum.truncate() / sum.w)));
    }
    mesh
}

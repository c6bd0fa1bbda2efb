//! The built-in exemplars, generated. Each wraps, and has its layers across y.

use glam::{IVec3, Vec3};
use rayon::prelude::*;

use crate::geom::colour::Colour;
use crate::geom::random::Random;
use crate::geom::stats::smoothstep;
use crate::geom::volume::{Volume, cell_of, index_of};

pub const NAMES: [&str; 4] = ["wood", "particles", "brick", "strata"];

/// Smooth noise from -1 to 1 with `cells` waves across the unit cube, on which it wraps.
fn noise(at: Vec3, cells: [i32; 3], seed: u64) -> f32 {
    let cells = IVec3::from_array(cells);
    let scaled = at * cells.as_vec3();
    let blend = (scaled - scaled.floor()).map(|share| smoothstep(0.0, 1.0, share));
    let corner = |k: usize| {
        let step = cell_of(IVec3::splat(2), k);
        let value = Random::keyed(seed, index_of(cells, (scaled.floor().as_ivec3() + step).rem_euclid(cells)) as u64)
            .between(-1.0, 1.0);
        value * Vec3::select(step.cmpeq(IVec3::ONE), blend, 1.0 - blend).element_product()
    };
    (0..8).map(corner).sum()
}

fn wood(at: Vec3) -> Vec3 {
    let years = 8.0 * at.y + 0.3 * noise(at, [2, 4, 2], 1) + 0.1 * noise(at, [7, 8, 3], 2);
    let season = years.rem_euclid(1.0);
    let late = smoothstep(0.25, 0.85, season) * (1.0 - smoothstep(0.85, 1.0, season));
    Vec3::new(0.87, 0.68, 0.44).lerp(Vec3::new(0.5, 0.28, 0.13), late * (0.85 + 0.15 * noise(at, [3, 8, 2], 3)))
        * (1.0 + 0.05 * noise(at, [24, 24, 4], 4))
}

fn strata(at: Vec3) -> Vec3 {
    let beds = [
        [0.84, 0.62, 0.42],
        [0.66, 0.33, 0.22],
        [0.92, 0.84, 0.68],
        [0.76, 0.47, 0.3],
        [0.45, 0.3, 0.26],
        [0.9, 0.76, 0.56],
    ]
    .map(Vec3::from);
    let depth = (6.0 * at.y + 0.22 * noise(at, [3, 3, 3], 5)).rem_euclid(6.0);
    beds[depth as usize % 6].lerp(beds[(depth as usize + 1) % 6], smoothstep(0.8, 1.0, depth.fract()))
        * (1.0 + 0.04 * noise(at, [16, 32, 16], 6))
}

fn brick(at: Vec3) -> Vec3 {
    let course = (at.y * 8.0).floor();
    let place = at * Vec3::new(4.0, 8.0, 4.0) + Vec3::new(0.5, 0.0, 0.5) * (course % 2.0);
    let mut own = Random::keyed(7, index_of(IVec3::splat(8), place.floor().as_ivec3() % IVec3::new(4, 8, 4)) as u64);
    let fired = Vec3::new(0.68, 0.29, 0.19) * own.between(0.82, 1.12) * (1.0 + 0.06 * noise(at, [24, 24, 24], 8));
    let is_mortar = (place.fract() * Vec3::new(16.0, 8.0, 16.0)).min_element() < 1.6;
    if is_mortar { Vec3::new(0.83, 0.8, 0.74) } else { fired }
}

/// Rounded stones that do not touch: each one's centre, radius and colour.
fn stones() -> Vec<(Vec3, f32, Vec3)> {
    let colours = [[0.2, 0.22, 0.25], [0.74, 0.36, 0.24], [0.38, 0.5, 0.47], [0.97, 0.95, 0.9]].map(Vec3::from);
    let (mut random, mut stones) = (Random::keyed(9, 0), Vec::<(Vec3, f32, Vec3)>::new());
    for attempt in 0..2400 {
        let (centre, radius) =
            (Vec3::new(random.unit(), random.unit(), random.unit()), 0.1 - 0.055 * attempt as f32 / 2400.0);
        if stones.iter().all(|stone| wrapped(stone.0 - centre).length() > stone.1 + radius + 0.035) {
            stones.push((centre, radius, colours[random.below(4)]));
        }
    }
    stones
}

fn wrapped(vector: Vec3) -> Vec3 {
    vector - vector.round()
}

/// The exemplar called `name`, `side` voxels wide.
pub fn generate(name: &str, side: i32) -> Option<Volume> {
    let stones = if name == "particles" { stones() } else { Vec::new() };
    let particles = |at: Vec3| {
        let (matrix, bump) = (
            Vec3::new(0.76, 0.73, 0.67) * (1.0 + 0.03 * noise(at, [32, 32, 32], 10)),
            0.014 * noise(at, [9, 9, 9], 11),
        );
        let near = stones
            .iter()
            .filter(|stone| (0..3).all(|axis| (0.5 - ((stone.0[axis] - at[axis]).abs() - 0.5).abs()) < 0.13));
        near.fold(matrix, |colour, stone| {
            stone.2.lerp(colour, smoothstep(-0.008, 0.008, wrapped(stone.0 - at).length() - stone.1 + bump))
        })
    };
    let colour: &(dyn Fn(Vec3) -> Vec3 + Sync) = match name {
        "wood" => &wood,
        "particles" => &particles,
        "brick" => &brick,
        "strata" => &strata,
        _ => return None,
    };
    let size = IVec3::splat(side);
    let voxel =
        |index: usize| Colour::from_unit(colour((cell_of(size, index).as_vec3() + 0.5) / side as f32).extend(1.0)).0;
    Some(Volume {
        size,
        voxels: (0..size.element_product() as usize).into_par_iter().map(voxel).collect(),
        wraps: true,
    })
}

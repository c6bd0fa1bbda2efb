//! The built-in samples for reliefs: four drawings and four height maps.

use std::f32::consts::TAU;

use glam::{IVec2, Vec2};
use image::{GrayImage, Luma};

use crate::nets::{cells, tile};
use crate::samples::{Dice, INK, polyline, stroke};

/// The side of a height map, in pixels.
const SIDE: u32 = 360;

fn filled(ring: impl IntoIterator<Item = Vec2>) -> String {
    format!(r#"<path d="{}Z" fill="{INK}"/>"#, polyline(ring))
}

/// Diamonds, between grooves that cross at 60 degrees.
fn knurl() -> String {
    let diamond = |(column, row): (f32, f32)| {
        let middle = Vec2::new(15.0 * column + 7.5 * row.rem_euclid(2.0) + 2.0, 13.0 * row + 3.0);
        filled([Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|way| middle + way * Vec2::new(6.6, 11.44)))
    };
    tile(60.0, 52.0, cells([4, 4]).map(diamond))
}

/// Ribs round equilateral triangles.
fn isogrid() -> String {
    let ribs = |(column, row): (f32, f32)| {
        let node = Vec2::new(30.0 * column + 15.0 * row.rem_euclid(2.0) + 4.0, 26.0 * row + 4.0);
        let ends = [Vec2::new(30.0, 0.0), Vec2::new(15.0, 26.0), Vec2::new(-15.0, 26.0)];
        stroke(3.0, INK, &ends.map(|end| polyline([node, node + end])).concat())
    };
    tile(60.0, 52.0, cells([2, 2]).map(ribs))
}

/// Strips that pass over and under each other.
fn weave() -> String {
    let strip = |(column, row): (f32, f32)| {
        let half = if (column + row).rem_euclid(2.0) == 0.0 { Vec2::new(8.9, 4.9) } else { Vec2::new(4.9, 8.9) };
        let corners = [Vec2::ONE, Vec2::new(-1.0, 1.0), Vec2::NEG_ONE, Vec2::new(1.0, -1.0)];
        filled(corners.map(|corner| Vec2::new(column, row) * 15.0 + 3.0 + corner * half))
    };
    tile(60.0, 60.0, cells([4, 4]).map(strip))
}

/// Places over a square of this `side` and a margin round it, no nearer together than `apart`.
fn sites(side: f32, apart: f32, seed: u64) -> Vec<Vec2> {
    let (mut dice, mut sites) = (Dice(seed), Vec::<Vec2>::new());
    for _ in 0..(4.0 * (side / apart + 4.0).powi(2)) as usize {
        let site = Vec2::from([0; 2].map(|_| dice.roll(-2.0 * apart, side + 2.0 * apart)));
        sites.extend(sites.iter().all(|other| other.distance(site) > apart).then_some(site));
    }
    sites
}

/// The part of the convex `ring` that is nearer to `site` than to `other`.
fn nearer(ring: &[Vec2], site: Vec2, other: Vec2) -> Vec<Vec2> {
    let depth = |point: Vec2| (point - site.midpoint(other)).dot(site - other);
    let kept = |(&from, &to): (&Vec2, &Vec2)| {
        let crossing = (depth(from) * depth(to) < 0.0).then(|| from.lerp(to, depth(from) / (depth(from) - depth(to))));
        (depth(from) >= 0.0).then_some(from).into_iter().chain(crossing)
    };
    ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(kept).collect()
}

/// The walls between cells.
fn voronoi() -> String {
    const PAGE: f32 = 240.0;
    let sites = sites(PAGE, 19.0, 4);
    let walls = |&site: &Vec2| {
        let page = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|corner| corner * PAGE).to_vec();
        let cell = sites.iter().filter(|&&other| other != site).fold(page, |ring, &other| nearer(&ring, site, other));
        let sides = (0..cell.len()).map(|k| [cell[k], cell[(k + 1) % cell.len()]]);
        // Each wall is drawn by the cell that has it going down, and the page has no frame.
        let is_wall =
            |[from, to]: &[Vec2; 2]| to.y > from.y + 1e-3 && (0.01..PAGE - 0.01).contains(&from.x.midpoint(to.x));
        sides.filter(is_wall).map(|wall| stroke(2.6, INK, &polyline(wall))).collect::<Vec<_>>()
    };
    tile(PAGE, PAGE, sites.iter().flat_map(walls))
}

/// Smooth noise from -1 to 1, with about one bump in a unit square.
fn noise(at: Vec2, seed: u64) -> f32 {
    let corner = |step: IVec2| {
        let cell = at.floor().as_ivec2() + step + 1000;
        let key = (cell.x as u64 * 7919 + cell.y as u64 * 104_729 + seed).wrapping_pow(3);
        let mut dice = Dice(key ^ key >> 17);
        dice.roll(0.0, 1.0);
        1.5 * Vec2::from_angle(dice.roll(0.0, TAU)).dot(at - at.floor() - step.as_vec2())
    };
    let within = at - at.floor();
    let eased = within * within * (3.0 - 2.0 * within);
    let row = |y: i32| corner(IVec2::new(0, y)) * (1.0 - eased.x) + corner(IVec2::new(1, y)) * eased.x;
    row(0) * (1.0 - eased.y) + row(1) * eased.y
}

/// `at`, moved by up to `distance` in waves of this `length`.
fn warped(at: Vec2, distance: f32, length: f32) -> Vec2 {
    at + distance * Vec2::new(noise(at / length, 1), noise(at / length, 2))
}

/// The number of the nearest of `sites` to `at`, and the distance to the wall of its cell, whose corners are rounded by `radius`.
fn in_cell(sites: &[Vec2], at: Vec2, radius: f32) -> (usize, f32) {
    let own = (0..sites.len()).min_by(|&a, &b| sites[a].distance_squared(at).total_cmp(&sites[b].distance_squared(at)));
    let site = sites[own.unwrap_or(0)];
    let walls = sites
        .iter()
        .filter(|&&other| other != site)
        .map(|&other| (at - site.midpoint(other)).dot((site - other).normalize()));
    (own.unwrap_or(0), (-radius * walls.map(|wall| (-wall / radius).exp()).sum::<f32>().ln()).max(0.0))
}

fn map(height: impl Fn(Vec2) -> f32) -> GrayImage {
    let heights: Vec<f32> = (0..SIDE * SIDE).map(|k| height(Vec2::new((k % SIDE) as f32, (k / SIDE) as f32))).collect();
    let (low, high) = heights.iter().fold((f32::MAX, f32::MIN), |(low, high), &own| (low.min(own), high.max(own)));
    GrayImage::from_fn(SIDE, SIDE, |x, y| {
        Luma([(255.0 * (heights[(y * SIDE + x) as usize] - low) / (high - low)).round() as u8])
    })
}

/// Soft pebbles of grain, between creases of uneven depth.
fn leather() -> GrayImage {
    let sites = sites(SIDE as f32, 13.0, 7);
    map(|at| {
        let depth = in_cell(&sites, warped(at, 3.5, 17.0), 1.1).1;
        0.1 * noise(at / 23.0, 5) - (0.8 + 0.3 * noise(at / 19.0, 3)) * (-depth / 3.2).exp()
    })
}

/// Ridges of late wood that have weathered proud, with fibres along them.
fn wood() -> GrayImage {
    map(|at| {
        let rings =
            at.x / 15.0 + 1.3 * noise(at / Vec2::new(60.0, 170.0), 1) + 0.35 * noise(at / Vec2::new(22.0, 90.0), 2);
        let within = rings.rem_euclid(1.0).powf(1.7);
        0.5 - 0.5 * (TAU * within).cos() + 0.13 * noise(at / Vec2::new(4.5, 45.0), 3)
    })
}

/// A split face: facets that lean all ways, with cracks between some.
fn stone() -> GrayImage {
    let sites = sites(SIDE as f32, 25.0, 11);
    map(|at| {
        let at = warped(warped(at, 5.0, 30.0), 1.4, 8.0);
        let (own, depth) = in_cell(&sites, at, 0.8);
        let lean = Vec2::from_angle(2.4 * own as f32).dot(at - sites[own]) / 55.0;
        let rough = 0.11 * noise(at / 13.0, 4) + 0.05 * noise(at / 5.5, 6);
        (1.0 - (-depth / 3.0).exp()) * (0.6 + lean) + rough
    })
}

/// The dents of a ball-peen hammer.
fn hammered() -> GrayImage {
    let sites = sites(SIDE as f32, 17.0, 13);
    let dent = |at: Vec2, number: usize| at.distance_squared(sites[number]) + 35.0 * (2.4 * number as f32).sin();
    map(|at| (0..sites.len()).map(|number| dent(at, number)).fold(260.0, f32::min))
}

pub fn drawings() -> [(&'static str, String); 4] {
    [("knurl", knurl()), ("isogrid", isogrid()), ("voronoi", voronoi()), ("weave", weave())]
}

pub fn height_maps() -> [(&'static str, GrayImage); 4] {
    [("leather", leather()), ("woodgrain", wood()), ("stone", stone()), ("hammered", hammered())]
}

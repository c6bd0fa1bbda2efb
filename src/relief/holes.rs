//! The holes of a pattern that goes right through a wall, as one solid to cut with.
//!
//! A hole is left out if any of it has no plain wall behind it. Where two come too near, on the front or on the back, each is
//! trimmed to half a strut from the line midway between them.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::edges::{Edge, Edges};
use super::mosaic::{Mosaic, Tile, across};
use super::piercing::{INK, WALL, back_of};
use super::stitch::Body;
use crate::error::{Error, Result};
use crate::geom::sets::Sets;
use crate::surface::{NONE, Sides, Surface};

/// As a multiple of the usual thickness: a wall is no thicker than this.
const THICKEST: f32 = 2.5;

/// Holes that share no points.
struct Holes<'a> {
    surface: &'a Surface,
    /// Those of the wall.
    thickness: f32,
    strut: f32,
    mosaic: Mosaic,
    /// For each point.
    shafts: Vec<Shaft>,
}

/// The way through the wall from one point.
#[derive(Clone, Copy)]
struct Shaft {
    hole: u32,
    normal: Vec3,
    /// The place and the face at which it comes out, if it does.
    exit: Option<(Vec3, u32)>,
}

/// The outlines of all the holes, on the front of the wall and on its back, with the hole that each edge is of.
struct Outlines {
    sides: [Edges; 2],
    holes: Vec<u32>,
}

/// `chosen` says which faces may be cut from.
pub fn cutter(surface: &Surface, mosaic: &Mosaic, chosen: &[bool], [thickness, strut]: [f32; 2]) -> Result<Body> {
    /// As a share of the thickness: how far the cutter stands out of the wall.
    const PROUD: f32 = 0.15;
    let mut holes = Holes::of(surface, mosaic, [thickness, strut]);
    while holes.split(|own, edge| (own.mosaic.length(edge) > 2.0 * thickness.max(strut)).then_some(0.5)) {}
    holes.keep_sound(chosen);
    holes.trim();
    holes.renumber();
    holes.keep_sound(chosen);
    if holes.mosaic.tiles.is_empty() {
        let cause = "through finds no room for a hole between the struts; raise --spacing or --weight, or lower --strut. \
            A floor is cut only if --only chooses it";
        return Err(Error::setting("relief", cause));
    }
    let proud = |shaft: &Shaft| shaft.normal * PROUD * thickness;
    let (front, back): (Vec<Vec3>, Vec<Vec3>) = (holes.mosaic.points.iter().zip(&holes.shafts))
        .map(|(&point, shaft)| (point + proud(shaft), shaft.exit.map_or(point, |exit| exit.0) - proud(shaft)))
        .unzip();
    Ok(Body::between([&front, &back], holes.mosaic.tiles.iter().map(|tile| tile.corners).collect()))
}

/// For each of `tiles`, the first of those that it is joined to.
fn patches(tiles: &[Tile]) -> Vec<usize> {
    let (across, mut sets) = (across(&Vec::from_iter(tiles.iter().map(|tile| tile.corners))), Sets::new(tiles.len()));
    let joints = across.into_iter().enumerate().filter(|&(_, other)| other != NONE);
    joints.for_each(|(edge, other)| _ = sets.join(edge / 3, other as usize / 3));
    (0..tiles.len()).map(|tile| sets.find(tile)).collect()
}

impl<'a> Holes<'a> {
    /// The marks of `mosaic`; or if those are a net, its cells.
    fn of(surface: &'a Surface, mosaic: &Mosaic, [thickness, strut]: [f32; 2]) -> Self {
        let tiles = |has_ink: bool| -> Vec<Tile> {
            let levels = 1 << WALL | u32::from(has_ink) << INK;
            mosaic.tiles.iter().copied().filter(|tile| tile.levels == levels).collect()
        };
        // The size of the patch that a point is likely to be in. A net is a few large ones, and its cells many small ones.
        let usual_patch = |tiles: &[Tile]| {
            let mut areas = vec![0.0; tiles.len()];
            tiles.iter().zip(patches(tiles)).for_each(|(tile, patch)| areas[patch] += mosaic.area(tile));
            areas.iter().map(|area| area * area).sum::<f64>() / areas.iter().sum::<f64>().powi(2)
        };
        /// A net's patches are this many times the size of its cells. Between stripes there are only stripes.
        const NET: f64 = 2.0;
        let (marks, cells) = (tiles(true), tiles(false));
        let tiles = if usual_patch(&marks) > NET * usual_patch(&cells) { cells } else { marks };
        let mosaic = Mosaic { points: mosaic.points.clone(), tiles };
        let mut holes = Self { surface, thickness, strut, mosaic, shafts: Vec::new() };
        holes.renumber();
        holes
    }

    fn shaft(&self, hole: u32, face: u32, point: Vec3) -> Shaft {
        let normal = self.surface.smooth_normal(face, point);
        let back = back_of(self.surface, point, normal, THICKEST * self.thickness);
        Shaft { hole, normal, exit: back.map(|back| (back.position, back.face)) }
    }

    /// Numbers the holes afresh, gives each its own points, and finds their shafts.
    fn renumber(&mut self) {
        let (mut numbers, mut starts) = (FxHashMap::default(), Vec::new());
        let holes = patches(&self.mosaic.tiles);
        for (tile, hole) in self.mosaic.tiles.iter_mut().zip(holes) {
            tile.corners = tile.corners.map(|point| {
                *numbers.entry((hole, point)).or_insert_with(|| {
                    starts.push((hole as u32, tile.face, self.mosaic.points[point as usize]));
                    starts.len() as u32 - 1
                })
            });
        }
        self.shafts = starts.par_iter().map(|&(hole, face, point)| self.shaft(hole, face, point)).collect();
        self.mosaic.points = starts.into_iter().map(|start| start.2).collect();
    }

    /// Splits edges where `choose` says, and tells whether it did.
    fn split(&mut self, choose: impl Fn(&Self, [u32; 2]) -> Option<f32> + Sync) -> bool {
        let chosen = |(edge, _): ([u32; 2], u32)| Some((edge, choose(self, edge)?));
        let shares: FxHashMap<[u32; 2], f32> = self.mosaic.edges(!0).into_par_iter().filter_map(chosen).collect();
        let added = self.mosaic.split(!0, |_, edge, _| shares.get(&edge).copied());
        let shaft = |(&point, (edge, face)): (&Vec3, ([u32; 2], u32))| {
            self.shaft(self.shafts[edge[0] as usize].hole, face, point)
        };
        let shafts: Vec<Shaft> = self.mosaic.points[self.shafts.len()..].par_iter().zip(added).map(shaft).collect();
        self.shafts.extend(shafts);
        !shares.is_empty()
    }

    fn hole_of(&self, tile: &Tile) -> usize {
        self.shafts[tile.corners[0] as usize].hole as usize
    }

    /// The edges round the holes, each with its hole.
    fn rims(&self) -> impl Iterator<Item = ([u32; 2], usize)> {
        let across = across(&Vec::from_iter(self.mosaic.tiles.iter().map(|tile| tile.corners)));
        let rims = across.into_iter().enumerate().filter(|&(_, other)| other == NONE);
        rims.map(|(edge, _)| (self.mosaic.tiles[edge / 3].edge(edge % 3), self.hole_of(&self.mosaic.tiles[edge / 3])))
    }

    /// Leaves out each hole that does not go cleanly through, that is too fine to print, or whose wall is cut from its other side.
    fn keep_sound(&mut self, chosen: &[bool]) {
        /// In struts: twice the area of a hole over the length of its rim is at least this.
        const FINEST: f64 = 0.45;
        /// Of two sides of a wall that are as large, that which faces more this way is cut from. It is square to nothing.
        const FAVOURED: Vec3 = Vec3::new(0.31, 0.53, 0.79);
        let sides = Sides::of(self.surface);
        let count = self.shafts.iter().map(|shaft| shaft.hole as usize + 1).max().unwrap_or(0);
        let (mut areas, mut rims, mut is_sound) = (vec![[0.0; 3]; count], vec![0.0; count], vec![true; count]);
        for tile in &self.mosaic.tiles {
            let (hole, normal) = (self.hole_of(tile), self.surface.faces[tile.face as usize].normal);
            let [Some(a), Some(b), Some(c)] = tile.corners.map(|point| self.shafts[point as usize].exit) else {
                is_sound[hole] = false;
                continue;
            };
            let [front, back] = [tile.face, a.1].map(|face| sides.numbers[face as usize]);
            let is_behind = chosen[a.1 as usize] && (back < front || (back == front && normal.dot(FAVOURED) < 0.0));
            let inverted = -(b.0 - a.0).cross(c.0 - a.0).dot(normal).min(0.0) / 2.0;
            let [all, behind, folded] = &mut areas[hole];
            *all += self.mosaic.area(tile);
            *behind += if is_behind { self.mosaic.area(tile) } else { 0.0 };
            *folded += f64::from(inverted);
        }
        self.rims().for_each(|(edge, hole)| rims[hole] += f64::from(self.mosaic.length(edge)));
        let is_kept = |hole: usize| {
            /// The share of a hole that may be turned over on the back, as slivers are.
            const FOLDED: f64 = 1e-3;
            let [all, behind, folded] = areas[hole];
            is_sound[hole]
                && 2.0 * behind < all
                && folded < FOLDED * all
                && 2.0 * all > FINEST * f64::from(self.strut) * rims[hole]
        };
        let kept = self.mosaic.tiles.iter().copied().filter(|tile| is_kept(self.hole_of(tile))).collect();
        self.mosaic.tiles = kept;
    }

    /// Takes from each hole what would leave a strut too thin.
    fn trim(&mut self) {
        /// In struts: the edges that a trim crosses are first made this short.
        const FINE: f32 = 0.3;
        /// And it is made this much wider, since it is drawn in chords.
        const SPARE: f32 = 0.03;
        let exit = |point: u32| self.shafts[point as usize].exit.map_or(Vec3::ZERO, |exit| exit.0);
        let (edges, holes): (Vec<[u32; 2]>, Vec<u32>) = self.rims().map(|(edge, hole)| (edge, hole as u32)).unzip();
        let on = |place: &dyn Fn(u32) -> Vec3| {
            Edges::new(edges.iter().map(|edge| Edge::new(edge.map(place), Vec3::ZERO)).collect())
        };
        let outlines = Outlines { sides: [on(&|point| self.mosaic.points[point as usize]), on(&exit)], holes };
        let (strut, mut spares) = (self.strut * (1.0 + SPARE), Vec::new());
        let measure = |own: &Self, spares: &mut Vec<f32>| {
            let fresh = own.mosaic.points.par_iter().zip(&own.shafts).skip(spares.len());
            spares.par_extend(fresh.map(|(&point, shaft)| outlines.room(point, shaft, strut) - strut / 2.0));
        };
        // The room changes no faster than the place does.
        let may_cross = |own: &Self, spares: &[f32], edge: [u32; 2]| {
            let ([a, b], length) = (edge.map(|point| spares[point as usize]), own.mosaic.length(edge));
            length > FINE * strut && (a * b < 0.0 || a.abs() + b.abs() < length)
        };
        let whole = self.mosaic.tiles.clone();
        measure(self, &mut spares);
        while self.split(|own, edge| may_cross(own, &spares, edge).then_some(0.5)) {
            measure(self, &mut spares);
        }
        self.split(|_, edge| {
            /// No nearer to an end than this, where it would leave a sliver.
            const NEAREST: f32 = 0.02;
            let [a, b] = edge.map(|point| spares[point as usize]);
            ((a < 0.0) != (b < 0.0)).then(|| (a / (a - b)).clamp(NEAREST, 1.0 - NEAREST))
        });
        let is_lost = |point: &u32| spares.get(*point as usize).is_some_and(|&spare| spare < 0.0);
        let lost = (0..spares.len() as u32).filter(is_lost);
        let trimmed: FxHashSet<usize> = lost.map(|point| self.shafts[point as usize].hole as usize).collect();
        // A hole that has lost nothing keeps its few triangles.
        let is_trimmed = |tile: &Tile| trimmed.contains(&self.hole_of(tile));
        let left =
            self.mosaic.tiles.iter().copied().filter(|tile| is_trimmed(tile) && !tile.corners.iter().any(is_lost));
        self.mosaic.tiles = left.chain(whole.into_iter().filter(|tile| !is_trimmed(tile))).collect();
    }
}

impl Outlines {
    /// How far a `point` of a hole is from the line midway to the next, on whichever side of the wall that is less.
    fn room(&self, point: Vec3, shaft: &Shaft, strut: f32) -> f32 {
        /// In struts: farther than this, it does not matter.
        const FARTHEST: f32 = 3.0;
        let on_side = |(edges, place): (&Edges, Vec3)| {
            let to = |is_own: bool| {
                edges.distance_among(place, FARTHEST * strut, |edge| (self.holes[edge] == shaft.hole) == is_own)
            };
            to(true).midpoint(to(false))
        };
        let places = [Some(point), shaft.exit.map(|exit| exit.0)];
        self.sides.iter().zip(places.into_iter().flatten()).map(on_side).fold(f32::MAX, f32::min)
    }
}

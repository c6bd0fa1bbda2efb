//! The way that each point of a relief moves, and how far it can: not through a wall, nor into another mark, nor under the bed.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bare::Bed;
use super::edges::{Edge, Edges};
use super::mosaic::{Mosaic, Tile};
use crate::surface::Surface;

/// The share of the way to a surface opposite that a mark may go. That one's marks may too, and a fifth is still left.
const OF_A_GAP: f32 = 0.4;
/// The share of the way to the middle of a hollow that a mark may go.
const OF_A_HOLLOW: f32 = 0.75;
/// In heights: the farthest that a point moves along the mitre of a sharp crease.
const LONGEST_MITRE: f32 = 2.5;
/// In lengths of a mitre's sideways step: how far from a crease marks begin to turn. At 1, they would be crushed flat.
const SPREAD: f32 = 2.5;

/// How a point moves.
#[derive(Clone, Copy)]
struct Lift {
    /// Outwards, for each unit of height.
    way: Vec3,
    /// The share of its height that there is room for.
    share: f32,
}

/// For each point, as it is raised and as it is carved. Either is empty if no point moves that way.
#[derive(Clone)]
pub struct Lifts([Vec<Lift>; 2]);

/// What the tiles that move have at one point.
#[derive(Clone, Default)]
struct Footing {
    /// One for each side of any crease.
    normals: SmallVec<[Vec3; 1]>,
    /// The most by which a normal's cosine to its face falls short of 1.
    lean: f32,
}

/// The room on one side of a surface.
struct Room<'a> {
    surface: &'a Surface,
    /// The greatest height on this side; negative within the model.
    height: f32,
    /// The creases towards which marks converge.
    folds: Edges,
    beds: &'a [Bed],
}

fn side_of(height: f32) -> usize {
    usize::from(height < 0.0)
}

impl Lifts {
    pub fn of(surface: &Surface, mosaic: &Mosaic, heights: &[[f32; 3]], beds: &[Bed]) -> Self {
        Self([1.0_f32, -1.0].map(|sign| {
            let height = sign * heights.as_flattened().iter().fold(0.0, |most, height| (sign * height).max(most));
            if height == 0.0 {
                return Vec::new();
            }
            let (room, footings) = (Room::of(surface, height, beds), footings(surface, mosaic, height.abs()));
            let lift = |((&point, footing), is_open)| room.lift(point, footing, is_open);
            let are_open = room.open_among(&mosaic.points, &footings);
            let mut lifts: Vec<Lift> = mosaic.points.par_iter().zip(&footings).zip(are_open).map(lift).collect();
            let is_cramped = lifts.iter().map(|lift| lift.share < 1.0).collect();
            ease(&mut lifts, is_cramped, mosaic, height.abs());
            lifts
        }))
    }

    pub fn offset(&self, point: u32, height: f32) -> Vec3 {
        let [own, other] = [height, -height].map(|height| self.0[side_of(height)].get(point as usize));
        own.or(other).map_or(Vec3::ZERO, |lift| lift.way * (lift.share * height))
    }

    /// Gives each of `points` less of its height, which is at most `tallest`.
    pub fn lower(&mut self, points: impl Iterator<Item = u32> + Clone, mosaic: &Mosaic, tallest: f32) {
        const FACTOR: f32 = 0.7;
        for lifts in self.0.iter_mut().filter(|lifts| !lifts.is_empty()) {
            let mut is_lowered = vec![false; lifts.len()];
            for point in points.clone().map(|point| point as usize) {
                if !std::mem::replace(&mut is_lowered[point], true) {
                    lifts[point].share *= FACTOR;
                }
            }
            ease(lifts, is_lowered, mosaic, tallest);
        }
    }

    /// The share of the ink that has lost enough of its height to tell.
    pub fn cramped(&self, mosaic: &Mosaic, heights: &[[f32; 3]]) -> f32 {
        const TELLS: f32 = 0.9;
        let (mut all, mut cramped) = (f64::MIN_POSITIVE, 0.0);
        for (tile, heights) in mosaic.tiles.iter().zip(heights).filter(|(tile, _)| tile.levels != 0) {
            let share =
                |k: usize| self.0[side_of(heights[k])].get(tile.corners[k] as usize).map_or(1.0, |lift| lift.share);
            all += mosaic.area(tile);
            cramped += mosaic.area(tile) * (0..3).filter(|&k| share(k) < TELLS).count() as f64 / 3.0;
        }
        (cramped / all) as f32
    }
}

/// The normal of each wedge of `surface`, blurred over about `reach`, so that tall marks on a rough scan do not splay.
fn calm_normals(surface: &Surface, reach: f32) -> Vec<Vec3> {
    const MOST_ROUNDS: f32 = 40.0;
    let face_area = surface.area() as f32 / surface.faces.len() as f32;
    let mut normals = surface.wedges.normals.clone();
    for _ in 0..(reach * reach / face_area).min(MOST_ROUNDS) as usize {
        let mut sums = vec![Vec3::ZERO; normals.len()];
        // A face that is wider than the reach is form, and not roughness.
        for (wedges, _) in surface
            .wedges
            .of_face
            .iter()
            .zip(&surface.faces)
            .filter(|(_, face)| (0..3).all(|k| face.edge(k).0.distance(face.edge(k).1) < 2.0 * reach))
        {
            let mean: Vec3 = wedges.iter().map(|&wedge| normals[wedge as usize]).sum();
            wedges.iter().for_each(|&wedge| sums[wedge as usize] += mean);
        }
        normals.iter_mut().zip(sums).for_each(|(normal, sum)| *normal = sum.normalize_or(*normal));
    }
    normals
}

fn footings(surface: &Surface, mosaic: &Mosaic, reach: f32) -> Vec<Footing> {
    /// Normals with a greater cosine than this are one.
    const SAME: f32 = 0.995;
    let (normals, mut footings) = (calm_normals(surface, reach), vec![Footing::default(); mosaic.points.len()]);
    for tile in mosaic.tiles.iter().filter(|tile| tile.levels != 0) {
        let face = &surface.faces[tile.face as usize];
        let at_corners = surface.wedges.of_face[tile.face as usize].map(|wedge| normals[wedge as usize]);
        for point in tile.corners.map(|point| point as usize) {
            let normal = face.blend(at_corners, mosaic.points[point]).normalize_or(face.normal);
            let footing = &mut footings[point];
            footing.lean = footing.lean.max(1.0 - normal.dot(face.normal));
            if footing.normals.iter().all(|known| known.dot(normal) < SAME) {
                footing.normals.push(normal);
            }
        }
    }
    footings
}

/// Lowers the points round each that `is_lowered`, so that the top of a mark slopes and has no spikes.
fn ease(lifts: &mut [Lift], mut is_lowered: Vec<bool>, mosaic: &Mosaic, height: f32) {
    const STEEPEST: f32 = 0.8;
    const MOST_ROUNDS: usize = 30;
    for _ in 0..MOST_ROUNDS {
        let is_near = |tile: &&Tile| tile.levels != 0 && tile.corners.iter().any(|&point| is_lowered[point as usize]);
        let near: Vec<&Tile> = mosaic.tiles.par_iter().filter(is_near).collect();
        if near.is_empty() {
            break;
        }
        is_lowered.fill(false);
        for edge in near.into_iter().flat_map(|tile| [0, 1, 2].map(|k| tile.edge(k))) {
            let [a, b] = edge.map(|point| lifts[point as usize].share);
            if a != b {
                let (most, higher) =
                    (a.min(b) + STEEPEST * mosaic.length(edge) / height, edge[usize::from(b > a)] as usize);
                lifts[higher].share = a.max(b).min(most);
                is_lowered[higher] |= a.max(b) > most + 0.01;
            }
        }
    }
}

/// In heights: how far from a crease marks turn, if the normals of its faces have this `cosine`.
fn spread(cosine: f32) -> f32 {
    SPREAD * ((1.0 - cosine) / (1.0 + cosine).max(1e-3)).sqrt().min(LONGEST_MITRE)
}

/// The way that goes a unit along `normal`. Each of `others` is another face's normal, and how much is to be along that.
fn mitre(normal: Vec3, others: &[(Vec3, f32)]) -> Vec3 {
    const SWEEPS: usize = 12;
    let mut way = normal;
    for &(other, along) in others.iter().cycle().take(SWEEPS * others.len()) {
        let sideways = other.reject_from_normalized(normal);
        way += sideways * ((along - way.dot(other)).max(0.0) / sideways.length_squared().max(0.05));
    }
    way
}

impl<'a> Room<'a> {
    fn of(surface: &'a Surface, height: f32, beds: &'a [Bed]) -> Self {
        let mut folds = Edge::all_of(surface, |face, k| surface.is_crease(face, k) && !surface.is_pleat(face));
        folds.retain(|fold| fold.is_convex() == (height < 0.0));
        let folds = Edges::reaching(folds, |fold| spread(fold.normals[0].dot(fold.normals[1])) * height.abs());
        // The tree is built before the threads start, so that none of them waits on it.
        surface.cast(Vec3::ZERO, Vec3::X, 0.0);
        Self { surface, height, folds, beds: if height > 0.0 { beds } else { &[] } }
    }

    /// For each of `points`, whether it plainly has all the room that it needs. One is asked for all that are beside it.
    fn open_among(&self, points: &[Vec3], footings: &[Footing]) -> Vec<bool> {
        /// Normals are told apart in this many steps along each axis.
        const STEPS: f32 = 4.0;
        let (cell, mut firsts) = (self.height.abs(), FxHashMap::default());
        let first = |(number, (&point, footing)): (usize, (&Vec3, &Footing))| match footing.normals[..] {
            [normal] => *firsts.entry([point / cell, normal * STEPS].map(|at| at.round().as_ivec3())).or_insert(number),
            _ => number,
        };
        let firsts: Vec<usize> = points.iter().zip(footings).enumerate().map(first).collect();
        let mut is_asked = vec![false; points.len()];
        firsts.iter().enumerate().for_each(|(number, &first)| is_asked[first] |= first != number);
        let is_open = |number: usize| {
            let (point, footing, most) = (points[number], &footings[number], 2.0 * cell);
            let onward = footing.normals[0] * self.height.signum();
            self.across_gap(point, onward, most) == most && self.fits(point, onward, 1.0 - footing.lean, most)
        };
        let are_open: Vec<bool> =
            is_asked.into_par_iter().enumerate().map(|(k, is_asked)| is_asked && is_open(k)).collect();
        firsts.into_iter().map(|first| are_open[first]).collect()
    }

    fn lift(&self, point: Vec3, footing: &Footing, is_open: bool) -> Lift {
        /// No mark is quite flattened, or its walls would have no area.
        const LEAST: f32 = 1e-3;
        let Some(&normal) = footing.normals.first() else { return Lift { way: Vec3::ZERO, share: 1.0 } };
        let way = self.way(point, &footing.normals);
        let (onward, wanted) = (way * self.height.signum(), self.height.abs());
        let beds = self.beds.iter().filter(|bed| way.dot(bed.up) < -1e-4);
        let mut free = beds.map(|bed| OF_A_HOLLOW * bed.height_of(point) / -way.dot(bed.up)).fold(wanted, f32::min);
        if !is_open {
            let clearance = way.dot(normal) * (1.0 - footing.lean).max(0.7);
            free = self.within_hollow(point, onward, clearance, self.across_gap(point, onward, wanted).min(free));
        }
        if footing.normals.len() == 1 {
            free = self.short_of_ridge(point, onward, free);
        }
        Lift { way, share: (free / wanted).max(LEAST) }
    }

    /// Along the first of `normals`; but on a crease along its mitre, and turning towards that near one where marks converge.
    fn way(&self, point: Vec3, normals: &[Vec3]) -> Vec3 {
        /// No more folds than this are heeded. Those beyond them on a curved crease are met already.
        const NEAREST: usize = 12;
        /// Where marks part, a mitre that is longer than that of a box's edge, or of its corner, would be a spike.
        const BLUNT: [f32; 2] = [1.5, 1.8];
        /// A point that is at least this near to a fold is on it.
        const ON: f32 = 0.999;
        let (normal, wanted, mut is_on_fold) = (normals[0], self.height.abs(), false);
        let mut others: SmallVec<[(Vec3, f32); 4]> = normals[1..].iter().map(|&other| (other, 1.0)).collect();
        let is_sharp = mitre(normal, &others).length() > BLUNT[usize::from(normals.len() > 2)];
        self.folds.near(&[point], 0.0, |fold| {
            let own = usize::from(fold.normals[1].dot(normal) > fold.normals[0].dot(normal));
            let (other, cosine) = (fold.normals[1 - own], fold.normals[1 - own].dot(normal));
            let nearness = 1.0 - fold.distance(point) / (spread(fold.normals[0].dot(fold.normals[1])) * wanted);
            if fold.normals[own].dot(normal) > 0.5 && nearness > 0.0 {
                others.push((other, cosine + (1.0 - cosine) * nearness));
                is_on_fold |= nearness > ON;
            }
        });
        if is_sharp && !is_on_fold {
            return normals.iter().sum::<Vec3>().normalize_or(normal);
        }
        others.sort_by(|a, b| b.1.total_cmp(&a.1));
        others.truncate(NEAREST);
        mitre(normal, &others).clamp_length_max(LONGEST_MITRE)
    }

    /// The height, up to `most`, at which a `point` that leans away from a fold does not stand out past a ridge beside it.
    fn short_of_ridge(&self, point: Vec3, onward: Vec3, most: f32) -> f32 {
        /// In heights: how far from the surface it may end.
        const FARTHEST: f32 = 1.05;
        let allowed = FARTHEST * self.height.abs();
        if onward.length() * most <= allowed {
            return most;
        }
        let excess = self.surface.clearance(point + onward * most, onward.length() * most) - allowed;
        most - excess.max(0.0) / onward.length()
    }

    /// The height, up to `wanted`, that the surface straight ahead leaves room for.
    fn across_gap(&self, point: Vec3, onward: Vec3, wanted: f32) -> f32 {
        /// On a diagonal of 2: the ray starts this far out, clear of its own face.
        const START: f32 = 2e-5;
        let direction = onward.normalize();
        let hit = self.surface.cast(point + direction * START, direction, wanted * onward.length() / OF_A_GAP);
        hit.map_or(wanted, |hit| OF_A_GAP * hit.position.distance(point) / onward.length())
    }

    /// Whether a `height` stays within a ball which touches the surface only at `point`. No two such ways cross. On a plane,
    /// the middle of a ball of unit height would have this `clearance`.
    fn fits(&self, point: Vec3, onward: Vec3, clearance: f32, height: f32) -> bool {
        /// The ball may sink in by this share of its radius, and this share of the whole height: roughness is no hollow.
        const GIVE: [f32; 2] = [0.04, 0.04];
        let (radius, middle) = (height / OF_A_HOLLOW, point + onward * (height / OF_A_HOLLOW));
        let needed = (1.0 - GIVE[0]) * clearance * radius - GIVE[1] * self.height.abs();
        self.surface.clearance(middle, needed) >= needed
    }

    /// The greatest height, up to `most`, that [`Room::fits`].
    fn within_hollow(&self, point: Vec3, onward: Vec3, clearance: f32, most: f32) -> f32 {
        const STEPS: usize = 6;
        let fits = |height: f32| self.fits(point, onward, clearance, height);
        if fits(most) {
            return most;
        }
        let halve = |[low, high]: [f32; 2], _| {
            let middle = low.midpoint(high);
            if fits(middle) { [middle, high] } else { [low, middle] }
        };
        (0..STEPS).fold([0.0, most], halve)[0]
    }
}

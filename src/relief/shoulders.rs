//! The profile of a mark: how its height grows with the distance from its outline.

use std::f32::consts::FRAC_PI_2;

use glam::{Vec2, Vec3};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::edges::Edges;
use super::mosaic::Mosaic;
use crate::geom::{maths, random, stats};
use crate::surface::{NONE, Surface};

/// The shape of a mark's edge, in relief.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Profile {
    /// An upright wall.
    #[default]
    Square,
    /// A slope of 45 degrees, or steeper where marks are narrow.
    #[cfg_attr(feature = "cli", value(alias = "bevelled", alias = "beveled"))]
    Bevel,
    /// A quarter circle, which makes a dome of a dot.
    #[cfg_attr(feature = "cli", value(alias = "rounded"))]
    Round,
    /// The brightness of the sample is the height, as in a height map.
    #[cfg_attr(feature = "cli", value(alias = "gray"))]
    #[serde(alias = "gray")]
    Grey,
}

/// The least and the most of [`Shoulder::leeway`].
const LEEWAYS: [f32; 2] = [0.06, 0.25];

/// A slope that rises from some edges.
pub struct Shoulder<'a> {
    surface: &'a Surface,
    /// The bits of the levels that it shapes.
    level: u32,
    outline: Edges,
    /// Each bend of the profile: its distance from the outline, and its share of the height.
    bends: Vec<Vec2>,
    /// The share of the height by which an edge may stray from the profile.
    leeway: f32,
    /// For each point of the level's tiles, its distance from the outline, up to a little past the last bend.
    depths: Vec<f32>,
}

/// Nearly the greatest distance from the `outline` of a level that is usual in its marks.
pub fn girth(surface: &Surface, mosaic: &Mosaic, level: u32, outline: &Edges) -> f32 {
    const PROBES: usize = 2000;
    /// In a stroke this share of the ink is within the same share of its half width, and in a dot within four fifths of its radius.
    const NEARLY_ALL: f32 = 0.95;
    let tiles = mosaic.tiles.iter().filter(|tile| tile.levels & level != 0);
    let each = tiles.clone().map(|tile| mosaic.area(tile)).sum::<f64>() / PROBES as f64;
    let (mut depths, mut passed) = (Vec::new(), 0.0);
    for tile in tiles {
        passed += mosaic.area(tile);
        while (depths.len() as f64 + 0.5) * each < passed {
            let ([a, b, c], square) = (mosaic.places(tile.corners), random::evenly(depths.len()));
            let point = a.lerp(b.lerp(c, square.x), square.y.sqrt());
            depths.push(outline.distance(point, surface.faces[tile.face as usize].normal, 1.0));
        }
    }
    stats::quantile(depths, NEARLY_ALL).unwrap_or(1.0) / NEARLY_ALL
}

impl Profile {
    pub(super) fn has_shoulders(self) -> bool {
        matches!(self, Self::Bevel | Self::Round)
    }

    /// As [`Shoulder::bends`], for marks of this `girth`. A square edge has none.
    pub(super) fn bends(self, height: f32, girth: impl FnOnce() -> f32, tolerance: f32) -> Vec<Vec2> {
        /// As a share of the girth: a bevel no wider than this leaves a stroke a flat top.
        const WIDEST_BEVEL: f32 = 0.8;
        /// The fewest and the most facets of a rounding.
        const FACETS: [f32; 2] = [2.0, 6.0];
        match self {
            Self::Square | Self::Grey => Vec::new(),
            Self::Bevel => vec![Vec2::new(height.min(WIDEST_BEVEL * girth()), 1.0)],
            Self::Round => {
                let width = (2.0 * height).min(girth());
                let facets =
                    (FRAC_PI_2 * (width.min(height) / (8.0 * tolerance)).sqrt()).ceil().clamp(FACETS[0], FACETS[1]);
                let on_circle = (1..=facets as u8).map(|facet| maths::direction(FRAC_PI_2 * f32::from(facet) / facets));
                on_circle.map(|spoke| Vec2::new((1.0 - spoke.x) * width, spoke.y)).collect()
            }
        }
    }
}

impl<'a> Shoulder<'a> {
    /// With these `bends`, for the tiles that have any bit of `level` and are of this `height`. `None` if it shapes nothing.
    pub fn of(
        surface: &'a Surface,
        (level, height): (u32, f32),
        (outline, bends): (Edges, Vec<Vec2>),
        tolerance: f32,
    ) -> Option<Self> {
        // The tolerance is across the slope, which is no longer than the height and the width together.
        let leeway = (tolerance / height.abs() + tolerance / bends.last()?.x).clamp(LEEWAYS[0], LEEWAYS[1]);
        (!outline.is_empty()).then_some(Self { surface, level, outline, bends, leeway, depths: Vec::new() })
    }

    fn width(&self) -> f32 {
        self.bends.last().map_or(0.0, |bend| bend.x)
    }

    fn depth(&self, point: Vec3, face: u32) -> f32 {
        /// In widths: how far depths are told apart.
        const FARTHEST: f32 = 1.5;
        self.outline.distance(point, self.surface.faces[face as usize].normal, FARTHEST * self.width())
    }

    /// Finds the depth of every point.
    fn sound(&mut self, mosaic: &Mosaic) {
        let depth = |(&point, face): (&Vec3, u32)| if face == NONE { 0.0 } else { self.depth(point, face) };
        self.depths = mosaic.points.par_iter().zip(mosaic.faces(self.level)).map(depth).collect();
    }

    /// The share of the height at each point.
    pub fn shares(mut self, mosaic: &Mosaic) -> Vec<f32> {
        if self.depths.len() < mosaic.points.len() {
            self.sound(mosaic);
        }
        self.depths.iter().map(|&depth| self.share(depth)).collect()
    }

    fn share(&self, depth: f32) -> f32 {
        /// On a diagonal of 2: a point this near to the outline is on it, but for rounding.
        const ON_OUTLINE: f32 = 1e-6;

        match self.bends.iter().position(|bend| bend.x > depth) {
            _ if depth < ON_OUTLINE => 0.0,
            None => 1.0,
            Some(next) => {
                let (from, to) = (next.checked_sub(1).map_or(Vec2::ZERO, |last| self.bends[last]), self.bends[next]);
                from.y + (to.y - from.y) * (depth - from.x) / (to.x - from.x)
            }
        }
    }

    /// Splits edges where the depth turns, until it only rises or falls along each; then where it passes a bend; and last
    /// wherever one still strays from the profile.
    pub fn divide(&mut self, mosaic: &mut Mosaic) {
        self.sound(mosaic);
        self.refine(mosaic, Self::turn);
        for bend in self.bends.clone() {
            self.split(mosaic, |own, edge, ends, face| own.crossing(edge, ends, face, bend.x));
        }
        self.refine(mosaic, Self::straying);
    }

    /// Splits each edge where its `fault` is worst, if that is over 1. A fault is of the depths at the two ends, a share of the
    /// way, and the depth there.
    fn refine(&mut self, mosaic: &mut Mosaic, fault: fn(&Self, [f32; 2], f32, f32) -> f32) {
        const ROUNDS: usize = 3;
        /// In widths of the shoulder: the step along an edge. None is looked at in more places than the second.
        const STEP: f32 = 0.5;
        const MOST_STEPS: f32 = 6.0;
        let worst = |own: &Self, edge: [u32; 2], [from, to]: [Vec3; 2], face: u32| {
            let (ends, length) = (edge.map(|point| own.depths[point as usize]), from.distance(to));
            let is_on_top = ends[0].midpoint(ends[1]) - length / 2.0 > own.width();
            let steps = if is_on_top { 0.0 } else { (length / (STEP * own.width())).ceil().min(MOST_STEPS) };
            let at = |share: f32| (fault(own, ends, share, own.depth(from.lerp(to, share), face)), share);
            let worse = |a: (f32, f32), b: (f32, f32)| if b.0 > a.0 { b } else { a };
            let rough =
                (1..steps as u8).map(|step| at(f32::from(step) / steps)).reduce(worse).filter(|found| found.0 > 1.0)?;
            let closer = |found: (f32, f32), nudge: f32| {
                [found.1 - nudge / steps, found.1 + nudge / steps].map(at).into_iter().fold(found, worse)
            };
            Some([0.5, 0.25, 0.125].into_iter().fold(rough, closer).1)
        };
        let mut settled = 0;
        for _ in 0..ROUNDS {
            let first_new = std::mem::replace(&mut settled, mosaic.points.len() as u32);
            self.split(mosaic, |own, edge, ends, face| (edge[1] >= first_new).then(|| worst(own, edge, ends, face))?);
        }
    }

    fn split(&mut self, mosaic: &mut Mosaic, choose: impl Fn(&Self, [u32; 2], [Vec3; 2], u32) -> Option<f32> + Sync) {
        let faces = mosaic.split(self.level, |mosaic, edge, face| choose(self, edge, mosaic.places(edge), face));
        let added = mosaic.points[self.depths.len()..].par_iter().zip(faces);
        let depths: Vec<f32> = added.map(|(&point, (_, face))| self.depth(point, face)).collect();
        self.depths.extend(depths);
    }

    /// How far a depth goes beyond those at the ends of its edge.
    fn turn(&self, [a, b]: [f32; 2], _: f32, depth: f32) -> f32 {
        /// As a share of the shoulder's width.
        const SHOWS: f32 = 0.08;
        let over = if a.max(b) < self.width() { depth - a.max(b) } else { 0.0 };
        over.max(a.min(b).min(self.width()) - depth) / (SHOWS * self.width())
    }

    /// How far an edge is from the profile.
    fn straying(&self, ends: [f32; 2], along: f32, depth: f32) -> f32 {
        let [a, b] = ends.map(|end| self.share(end));
        (self.share(depth) - (a + (b - a) * along)).abs() / self.leeway
    }

    /// Where an edge passes the `wanted` depth, unless an end is all but there.
    fn crossing(&self, edge: [u32; 2], [from, to]: [Vec3; 2], face: u32, wanted: f32) -> Option<f32> {
        const NEAR: f32 = 0.03;
        const STEPS: usize = 5;
        let [a, b] = edge.map(|point| self.depths[point as usize] - wanted);
        if a * b > 0.0 || a.abs().min(b.abs()) < NEAR * wanted {
            return None;
        }
        // Each end of the bracket is a share of the way, and the error there.
        let (mut start, mut end) = (Vec2::new(0.0, a), Vec2::new(1.0, b));
        for _ in 0..STEPS {
            let share = start.x.midpoint(end.x);
            let middle = Vec2::new(share, self.depth(from.lerp(to, share), face) - wanted);
            (start, end) = if middle.y * a > 0.0 { (middle, end) } else { (start, middle) };
        }
        Some(start.x + (end.x - start.x) * start.y / (start.y - end.y))
    }
}

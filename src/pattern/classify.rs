//! Sorts elements into groups that look alike: by colour, by a histogram of areas, then by a principal component.
//!
//! Passos (2010), sections 3.2.1 to 3.2.3. There, colour is one grey value and the five bins always span the
//! data; here distinct colours never share a group, and bins have a least width so that near twins stay together.

use glam::{Vec2, Vec3, Vec4};

use super::piece::Piece;
use crate::geom::colour::Colour;
use crate::geom::maths::Real;
use crate::geom::polygon::{self, OrientedBox};
use crate::geom::{linear, stats};

const BINS: f32 = 5.0;
/// A bin with no more elements than this is a group without the second stage.
const SMALL_BIN: usize = 12;
const MOST_COLOURS: usize = 8;
/// Oklab distance at which two inks are plainly different.
pub const DISTINCT_COLOUR: f32 = 0.1;

/// How an element looks.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// Its oriented box, from which area, elongation and orientation are read.
    pub frame: OrientedBox,
    pub crossings: usize,
    /// The mean colour of its ink.
    pub colour: Colour,
    /// That colour as seen on white, in Oklab.
    pub seen: Vec3,
    /// The area of its ink.
    pub ink: f32,
}

/// Size, direction and colour as a point, at a distance of about 1 from any that anyone would call different.
#[derive(Clone, Copy, Debug)]
pub struct Descriptor([Vec4; 2]);

impl Descriptor {
    #[inline]
    pub fn distance_squared(&self, other: &Self) -> f32 {
        self.0[0].distance_squared(other.0[0]) + self.0[1].distance_squared(other.0[1])
    }
}

impl Features {
    pub fn look(&self) -> Descriptor {
        let sizes = self.frame.half.max(Vec2::splat(1e-9)).map(f32::logarithm);
        let shape = Vec4::new(sizes.x, sizes.y / 2.0, self.heading().x, self.heading().y);
        Descriptor([shape, (self.seen / (2.0 * DISTINCT_COLOUR)).extend(self.ink.logarithm() / 2.0)])
    }

    pub fn of(piece: &Piece) -> Self {
        let areas: Vec<f32> = piece.marks.iter().map(|mark| mark.area().max(1e-20)).collect();
        let ink: f32 = areas.iter().sum();
        let colour = Colour::from_unit(
            piece.marks.iter().zip(&areas).map(|(mark, area)| mark.colour.unit() * (area / ink)).sum(),
        );
        let capsules = &piece.body.capsules[..piece.body.capsules.len().min(200)];
        let inner = |t: f32| (0.02..0.98).contains(&t);
        let cross = |i: usize, j: usize| {
            polygon::crossing(capsules[i].a, capsules[i].b, capsules[j].a, capsules[j].b)
                .is_some_and(|(s, t)| inner(s) && inner(t))
        };
        let crossings = (0..capsules.len()).map(|i| (0..i).filter(|&j| cross(i, j)).count()).sum();
        Self {
            frame: OrientedBox { centre: Vec2::ZERO, ..piece.frame },
            crossings,
            colour,
            seen: colour.over(Colour::WHITE).oklab(),
            ink,
        }
    }

    /// The doubled angle of the long axis, so that a stroke has no head; short for a shape that points nowhere.
    pub fn heading(&self) -> Vec2 {
        self.frame.axis.rotate(self.frame.axis) * (1.0 - 1.0 / self.frame.elongation().max(1.0))
    }

    /// Everything but area, each on a scale where 1 is a large difference.
    fn row(&self) -> [f32; 8] {
        let (heading, seen) = (self.heading() / 2.0, self.seen);
        let solidity = (self.ink / self.frame.area().max(1e-20)).min(1.0);
        [
            self.frame.elongation().logarithm() / 3.0,
            heading.x,
            heading.y,
            self.crossings.min(10) as f32 / 3.0,
            solidity,
            seen.x,
            seen.y,
            seen.z,
        ]
    }

    /// How different two elements look; about 1 where anyone would call them different.
    pub fn distance(&self, other: &Self) -> f32 {
        let sizes = (self.frame.half.max(Vec2::splat(1e-9)) / other.frame.half.max(Vec2::splat(1e-9)))
            .map(f32::logarithm)
            .abs()
            .element_sum();
        sizes
            + self.heading().distance(other.heading())
            + self.seen.distance(other.seen) * 8.0
            + (self.ink / other.ink).logarithm().abs() / 2.0
    }

    /// Whether two elements are copies of one another, give or take a careless hand.
    pub fn matches(&self, other: &Self) -> bool {
        (self.ink - other.ink).abs() <= 0.2 * self.ink.max(other.ink)
            && self.heading().distance(other.heading()) < 0.25
            && self.seen.distance(other.seen) < DISTINCT_COLOUR / 2.0
    }
}

/// The members of each group.
pub fn groups(features: &[Features]) -> Vec<Vec<usize>> {
    let mut groups = Vec::new();
    for ink in by_colour(features, DISTINCT_COLOUR) {
        let areas: Vec<f32> = ink.iter().map(|&k| features[k].frame.area().max(1e-20).logarithm()).collect();
        for bin in histogram(&ink, &areas, 0.8) {
            if bin.len() <= SMALL_BIN {
                groups.push(bin);
                continue;
            }
            let rows: Vec<f32> = bin.iter().flat_map(|&k| features[k].row()).collect();
            let axis = &linear::principal_axes(&rows, 8, 1)[0];
            let scores: Vec<f32> = rows.chunks(8).map(|row| row.iter().zip(axis).map(|(a, b)| a * b).sum()).collect();
            groups.extend(histogram(&bin, &scores, 0.3));
        }
    }
    groups
}

/// The members of each colour that is at least `distinct` from the others.
pub fn by_colour(features: &[Features], distinct: f32) -> Vec<Vec<usize>> {
    let mut inks: Vec<(Vec3, Vec<usize>)> = Vec::new();
    for (index, seen) in features.iter().map(|features| features.seen).enumerate() {
        let full = inks.len() == MOST_COLOURS;
        match stats::least(&mut inks, |ink| ink.0.distance(seen)).filter(|ink| full || ink.0.distance(seen) < distinct)
        {
            Some(ink) => ink.1.push(index),
            None => inks.push((seen, vec![index])),
        }
    }
    inks.into_iter().map(|ink| ink.1).collect()
}

/// The bins that are not empty, of up to five that are at least `narrowest` wide.
fn histogram(members: &[usize], values: &[f32], narrowest: f32) -> Vec<Vec<usize>> {
    let (low, high) = values.iter().fold((f32::MAX, f32::MIN), |(low, high), &value| (low.min(value), high.max(value)));
    let count = ((high - low) / narrowest).ceil().clamp(1.0, BINS).max(1.0);
    let mut bins = vec![Vec::new(); BINS as usize];
    for (&member, value) in members.iter().zip(values) {
        bins[((value - low) / (high - low).max(1e-20) * count).min(count - 1.0) as usize].push(member);
    }
    bins.retain(|bin| !bin.is_empty());
    bins
}

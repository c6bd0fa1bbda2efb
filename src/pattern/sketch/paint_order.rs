//! Which of two overlapping shapes lies on top, learnt from the direction from one to the other.

use std::f32::consts::TAU;

use glam::Vec2;

use crate::geom::maths::{self, Planar};
use crate::pattern::piece::Link;

/// Directions are told apart in this many sectors, two of which are centred on each axis.
const SECTORS: usize = 8;
/// A sector has a rule if its pairs agree by this many standard deviations of a fair coin, and in this share.
const SIGNIFICANT: f32 = 2.4;
const CONSISTENT: f32 = 0.85;

/// For each sector, whether a shape that way is painted later, if there is a rule.
#[derive(Clone, Debug)]
pub struct PaintOrder([Option<bool>; SECTORS]);

fn sector(offset: Vec2) -> usize {
    (offset.angle() / TAU * SECTORS as f32 + SECTORS as f32).round() as usize % SECTORS
}

impl PaintOrder {
    /// From the pairs that overlap, among pieces that are numbered in the order of painting.
    pub fn learn(links: &[Link]) -> Self {
        let mut later = [0.0_f32; SECTORS];
        for link in links.iter().filter(|link| link.a != link.b) {
            later[sector(if link.b > link.a { link.offset } else { -link.offset })] += 1.0;
        }
        Self(std::array::from_fn(|sector| {
            let (with, against) = (later[sector], later[(sector + SECTORS / 2) % SECTORS]);
            let is_rule = (with - against).abs() > SIGNIFICANT * (with + against).sqrt()
                && with.max(against) > CONSISTENT * (with + against);
            is_rule.then_some(with > against)
        }))
    }

    /// Whether a shape at `offset` from another lies on top of it, if there is a rule.
    pub fn is_over(&self, offset: Vec2) -> Option<bool> {
        self.0[sector(offset)]
    }

    /// The way in which each shape laps over the next, if they do.
    pub fn lapping(&self) -> Option<Vec2> {
        let under = (0..SECTORS).filter(|&sector| self.0[sector] == Some(false));
        under.map(|sector| maths::direction(sector as f32 * TAU / SECTORS as f32)).sum::<Vec2>().try_normalize()
    }
}

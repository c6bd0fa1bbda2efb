//! Simulated pencil: a patch of shading, and a shaded ball. The lead catches on the tooth of the paper, and reaches deeper
//! as it is pressed harder.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};

use crate::samples::Dice;

/// The darkest that graphite gets.
const BLACKEST: f32 = 0.9;

struct Paper {
    side: usize,
    /// From 0 in the hollows to 1 on the peaks.
    tooth: Vec<f32>,
    graphite: Vec<f32>,
}

/// Smooth noise from 0 to 1, which changes over one unit.
fn noise(at: Vec2, seed: u64) -> f32 {
    let corner = |x: f32, y: f32| {
        let key = ((at.y.floor() + y) as u64) << 32 | (at.x.floor() + x) as u64;
        let mixed = (key ^ seed << 20).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Dice((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)).roll(0.0, 1.0)
    };
    let row = |y: f32| corner(0.0, y) + (corner(1.0, y) - corner(0.0, y)) * at.x.fract();
    row(0.0) + (row(1.0) - row(0.0)) * at.y.fract()
}

impl Paper {
    fn new(side: usize) -> Self {
        let at = |k: usize| Vec2::new((k % side) as f32, (k / side) as f32);
        let tooth = (0..side * side).map(|k| 0.6 * noise(at(k) / 1.3, 1) + 0.4 * noise(at(k) / 2.7, 2)).collect();
        Self { side, tooth, graphite: vec![0.0; side * side] }
    }

    /// A stroke of this `width` along `path`, which goes from 0 to 1. It lands and lifts gently, under the `pressure` of each place.
    fn stroke(&mut self, path: impl Fn(f32) -> Vec2, width: f32, pressure: impl Fn(Vec2) -> f32) {
        const STEPS: usize = 400;
        let mut pressed = std::collections::BTreeMap::<usize, f32>::new();
        for along in (0..=STEPS).map(|step| step as f32 / STEPS as f32) {
            let (middle, reach) = (path(along), width.ceil() as i32);
            let force = pressure(middle) * (PI * along.powf(0.75)).sin().max(0.0).sqrt();
            for (x, y) in
                (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| (middle.x as i32 + x, middle.y as i32 + y)))
            {
                if x.min(y) >= 0 && x.max(y) < self.side as i32 {
                    let across = Vec2::new(x as f32 + 0.5, y as f32 + 0.5).distance(middle) / width;
                    let own = pressed.entry(y as usize * self.side + x as usize).or_default();
                    *own = own.max(force * (1.0 - across * across).max(0.0));
                }
            }
        }
        for (k, force) in pressed {
            let caught =
                (2.2 * (self.tooth[k] - 0.72 + 0.75 * force)).clamp(0.0, 1.0) * force.sqrt() * 0.55 + 0.28 * force;
            self.graphite[k] += (1.0 - self.graphite[k]) * caught;
        }
    }

    fn picture(&self) -> image::GrayImage {
        let level = |x: u32, y: u32| 255.0 * (1.0 - BLACKEST * self.graphite[y as usize * self.side + x as usize]);
        image::GrayImage::from_fn(self.side as u32, self.side as u32, |x, y| image::Luma([level(x, y).round() as u8]))
    }
}

/// A slightly bowed stroke through `middle`.
fn bowed(middle: Vec2, angle: f32, length: f32, bow: f32) -> impl Fn(f32) -> Vec2 {
    move |along: f32| {
        middle + Vec2::from_angle(angle).rotate(Vec2::new(along - 0.5, bow * (along - 0.5).powi(2)) * length)
    }
}

/// Even shading, in rows of slanting strokes.
pub fn pencil() -> image::GrayImage {
    const SIDE: f32 = 400.0;
    const SLANT: f32 = -1.0;
    let (mut paper, mut dice) = (Paper::new(SIDE as usize), Dice(31));
    for lane in -52..=52 {
        let mut along = dice.roll(-380.0, -280.0);
        while along < 300.0 {
            let (length, across) = (dice.roll(70.0, 150.0), lane as f32 * 5.2 + dice.roll(-1.4, 1.4));
            let middle = SIDE / 2.0 + Vec2::from_angle(SLANT).rotate(Vec2::new(along + length / 2.0, across));
            let (path, pressure) =
                (bowed(middle, SLANT + dice.roll(-0.035, 0.035), length, dice.roll(0.03, 0.12)), dice.roll(0.5, 0.9));
            let width = dice.roll(2.0, 3.0);
            if (middle - SIDE / 2.0).abs().max_element() < 0.5 * SIDE - 12.0 {
                paper.stroke(path, width, |_| pressure);
            }
            along += length * dice.roll(0.7, 0.9);
        }
    }
    paper.picture()
}

/// A ball that is lit from the upper left. Each set of strokes crosses the last, and begins in deeper shade.
pub fn shaded_ball() -> image::GrayImage {
    const SIDE: f32 = 560.0;
    const RADIUS: f32 = 266.0;
    /// Each set's angle, the distance between its strokes, and the darknesses over which it comes in.
    const SETS: [(f32, f32, [f32; 2]); 4] =
        [(-0.95, 5.4, [-0.04, 0.3]), (-0.45, 5.6, [0.25, 0.6]), (0.55, 5.2, [0.5, 0.85]), (-1.2, 4.2, [0.7, 1.0])];
    let darkness = |at: Vec2| {
        let flat = (at - SIDE / 2.0) / RADIUS;
        let normal = flat.extend((1.0 - flat.length_squared()).max(0.0).sqrt());
        1.0 - normal.dot(Vec3::new(-0.46, -0.5, 0.72).normalize()).max(0.0).powf(1.5)
    };
    let (mut paper, mut dice) = (Paper::new(SIDE as usize), Dice(32));
    for (angle, gap, [from, to]) in SETS {
        let lanes = (RADIUS / gap) as i32;
        for lane in -lanes..=lanes {
            let mut along = dice.roll(-1.4, -1.1) * RADIUS;
            while along < RADIUS {
                let (length, across) = (dice.roll(60.0, 120.0), lane as f32 * gap + dice.roll(-1.2, 1.2));
                let middle = SIDE / 2.0 + Vec2::from_angle(angle).rotate(Vec2::new(along + length / 2.0, across));
                let (path, force) =
                    (bowed(middle, angle + dice.roll(-0.03, 0.03), length, dice.roll(0.04, 0.12)), dice.roll(0.6, 1.0));
                let pressure = |at: Vec2| {
                    let inside = ((RADIUS - at.distance(Vec2::splat(SIDE / 2.0))) / 3.0).clamp(0.0, 1.0);
                    force
                        * inside
                        * ((darkness(at) - from) / (to - from)).clamp(0.0, 1.0).powf(0.6)
                        * (0.7 + 0.3 * darkness(at))
                };
                paper.stroke(path, dice.roll(1.6, 2.3), pressure);
                along += length * dice.roll(0.7, 0.9);
            }
        }
    }
    paper.picture()
}

//! The ink of a picture as it would be under less pressure, or more: a tonal art map (Praun et al. 2001).
//!
//! With less, the edges of marks go first, and faint marks before firm ones. With more, they darken and swell. Each
//! level is made when it is first needed, to hold just its share of the ink, and has mip levels of its own.

use std::sync::OnceLock;

use glam::{IVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::paper;
use crate::geom::colour::Colour;
use crate::geom::maths::Real;
use crate::geom::random;
use crate::geom::raster::Raster;
use crate::geom::stats::{self, smoothstep};

/// The ink at each level, as a share of the sample's. Between two, they are blended.
const SHARES: [f32; 11] = [0.0, 0.1, 0.24, 0.45, 0.7, 1.0, 1.3, 1.7, 2.3, 3.2, 4.6];
/// In line widths: the most that a mark swells on each side.
const MOST_SWELL: f32 = 1.2;
/// A level is fitted on this many pixels.
const PROBES: usize = 6000;

type Mips = Vec<Raster<[u8; 4]>>;

/// Lengths are in its pixels.
pub struct Pressures {
    /// As it was drawn, premultiplied.
    pub pixels: Raster<[u8; 4]>,
    pub line_width: f32,
    pub is_pale: bool,
    /// Of a loss of ink, this power comes from thinner marks and the rest from paler ones.
    pub thinning: f32,
    levels: [OnceLock<Mips>; SHARES.len()],
    depths: OnceLock<Raster<f32>>,
    swellings: OnceLock<Vec<Raster<[u8; 4]>>>,
}

#[inline(always)]
fn unit([red, green, blue, alpha]: [u8; 4]) -> Vec4 {
    Vec4::new(red.into(), green.into(), blue.into(), alpha.into()) * (1.0 / 255.0)
}

impl Pressures {
    pub fn new(pixels: Raster<[u8; 4]>, line_width: f32, is_pale: bool, thinning: f32) -> Self {
        Self {
            pixels,
            line_width,
            is_pale,
            thinning,
            levels: Default::default(),
            depths: OnceLock::new(),
            swellings: OnceLock::new(),
        }
    }

    /// The premultiplied ink at `point`, with this `share` of the sample's. `footprint` is the breadth that it stands for.
    #[inline]
    pub fn at(&self, point: Vec2, share: f32, footprint: f32) -> Vec4 {
        let upper = SHARES[1..SHARES.len() - 1].iter().filter(|&&level| level < share).count() + 1;
        let blend = ((share - SHARES[upper - 1]) / (SHARES[upper] - SHARES[upper - 1])).clamp(0.0, 1.0);
        // Bilinear filtering spans two pixels already.
        let mip = ((0.7 * footprint) as u32).checked_ilog2().unwrap_or(0) as usize;
        let size = self.pixels.size.as_vec2();
        let mirrored = size - (size - point.abs()).abs();
        let of_level = |level: usize| {
            let mips = self.levels[level].get_or_init(|| self.level(SHARES[level]));
            let mip = mip.min(mips.len() - 1);
            bilinear(&mips[mip], mirrored / (1 << mip) as f32)
        };
        let fainter = if blend == 1.0 || upper == 1 { Lanes(0) } else { of_level(upper - 1) };
        unit(fainter.mix(of_level(upper), blend).pixel())
    }

    /// Makes the levels up to `share` side by side. A thread that needed one would otherwise keep the rest waiting.
    pub fn prepare(&self, share: f32) {
        let needed = (1..SHARES.len()).into_par_iter().filter(|&level| SHARES[level - 1] < share);
        needed.for_each(|level| _ = self.levels[level].get_or_init(|| self.level(SHARES[level])));
    }

    fn level(&self, share: f32) -> Mips {
        let pixels = if share < 1.0 {
            let depths = self.depths.get_or_init(|| self.depths());
            let thinned = |k: usize, amount: f32| {
                unit(self.pixels.values[k]) * smoothstep(1.3 * amount - 0.3, 1.3 * amount, depths.values[k])
            };
            self.fitted(share, share.power(self.thinning), thinned)
        } else if share > 1.0 {
            let swellings = self.swellings.get_or_init(|| self.swellings());
            self.fitted(share, share, |k, amount| pressed(swellings, k, amount, self.line_width))
        } else {
            self.pixels.clone()
        };
        let halved = |finer: &Raster<[u8; 4]>| {
            let mean = |cell: IVec2| bilinear(finer, 2.0 * cell.as_vec2() + 1.0).pixel();
            (finer.size.min_element() > 1).then(|| Raster::from_fn((finer.size + 1) / 2, mean))
        };
        std::iter::successors(Some(pixels), halved).collect()
    }

    /// The pixels under as much of a `change` as leaves the `changed` share of the ink; then faded to `share`, if that is less.
    fn fitted(&self, share: f32, changed: f32, change: impl Fn(usize, f32) -> Vec4) -> Raster<[u8; 4]> {
        let count = self.pixels.values.len();
        let probes: Vec<usize> =
            (0..PROBES).map(|probe| (random::evenly(probe).x * count as f32) as usize % count).collect();
        let ink = |amount: f32| stats::mean(probes.iter().map(|&k| paper::tone(change(k, amount), self.is_pale)));
        let (own, [mut low, mut high]) = (ink(0.0).max(1e-6), [0.0_f32, 1.0]);
        for _ in 0..10 {
            let middle = low.midpoint(high);
            [low, high] = if (ink(middle) / own > changed) == (share < 1.0) { [middle, high] } else { [low, middle] };
        }
        let opacity = (share * own / ink(low).max(1e-6)).min(1.0);
        let values = (0..count).map(|k| Colour::from_unit(change(k, low) * opacity).0).collect();
        Raster { size: self.pixels.size, values }
    }

    /// From 0 at the edge of a mark to 1 along the middle of the firmest.
    fn depths(&self) -> Raster<f32> {
        /// At 1 every mark would thin alike; at 0 all that is left of crossed lines would be their crossings.
        const LEVELLING: f32 = 0.7;
        let soft = self.pixels.map(|pixel| paper::tone(unit(pixel), self.is_pale)).softened(0.3 * self.line_width);
        let firmest = soft.values.iter().copied().fold(1e-3, f32::max);
        let ridges =
            soft.extreme_within((0.6 * self.line_width).ceil() as i32, f32::max).softened(0.5 * self.line_width);
        soft.zip(&ridges, |own, ridge| own / (LEVELLING * ridge + (1.0 - LEVELLING) * firmest))
    }

    /// The pixels, then swollen by one pixel, by two, and so on.
    fn swellings(&self) -> Vec<Raster<[u8; 4]>> {
        /// Finer steps than a pixel are blends. More of them than this would cost memory that broad marks do not repay.
        const MOST_STEPS: f32 = 8.0;
        let mut swellings = vec![self.pixels.clone()];
        for step in 0..(MOST_SWELL * self.line_width).ceil().min(MOST_STEPS) as usize {
            let last = &swellings[step];
            // Steps to the sides and to the corners in turn keep a dot round.
            let ways = if step % 3 == 1 { [IVec2::ONE, IVec2::new(1, -1)] } else { IVec2::AXES };
            let firmest = |cell: IVec2| {
                let around = [ways[0], ways[1], -ways[0], -ways[1]].map(|way| last.clamped(cell + way));
                around.into_iter().fold(last.clamped(cell), |best, other| if other[3] > best[3] { other } else { best })
            };
            swellings.push(Raster::from_fn(last.size, firmest));
        }
        swellings
    }
}

/// Pixel `k` under an `amount` of pressure from 0 to 1. It darkens before it swells much.
fn pressed(swellings: &[Raster<[u8; 4]>], k: usize, amount: f32, line_width: f32) -> Vec4 {
    let steps = (amount * amount * MOST_SWELL * line_width).min(swellings.len() as f32 - 1.001);
    let [thinner, thicker] = [0, 1].map(|next| unit(swellings[steps as usize + next].values[k]));
    let ink = thinner.lerp(thicker, steps.fract());
    // The light that passes through it, and through it again.
    let passed = (ink.truncate() + (1.0 - ink.w)).min(Vec3::ONE).extend(1.0 - ink.w);
    let passed = passed.lerp(passed * passed, (2.0 * amount).min(1.0));
    (passed.truncate() - passed.w).extend(1.0 - passed.w)
}

/// Four channels in the 16-bit lanes of one number, where they can all be blended at once.
#[derive(Clone, Copy)]
struct Lanes(u64);

impl Lanes {
    const LOW_BYTES: u64 = 0x00ff_00ff_00ff_00ff;

    #[inline(always)]
    fn of(pixel: [u8; 4]) -> Self {
        let word = u64::from(u32::from_le_bytes(pixel));
        Self((word | word << 24) & Self::LOW_BYTES)
    }

    #[inline(always)]
    fn mix(self, other: Self, share: f32) -> Self {
        const HALVES: u64 = 0x0080_0080_0080_0080;
        let weight = (share * 256.0) as i32 as u64;
        Self((self.0 * (256 - weight) + other.0 * weight + HALVES) >> 8 & Self::LOW_BYTES)
    }

    #[inline(always)]
    fn pixel(self) -> [u8; 4] {
        ((self.0 | self.0 >> 24) as u32).to_le_bytes()
    }
}

#[inline(always)]
fn bilinear(pixels: &Raster<[u8; 4]>, point: Vec2) -> Lanes {
    let point = (point - 0.5).max(Vec2::ZERO).min((pixels.size - 1).as_vec2());
    let cell = point.as_ivec2();
    let (blend, next) = (point - cell.as_vec2(), (cell + 1).min(pixels.size - 1));
    let at = |x: i32, y: i32| Lanes::of(pixels.values[(y * pixels.size.x + x) as usize]);
    at(cell.x, cell.y)
        .mix(at(next.x, cell.y), blend.x)
        .mix(at(cell.x, next.y).mix(at(next.x, next.y), blend.x), blend.y)
}

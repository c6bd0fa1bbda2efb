//! The metric with sixteen candidates across the lanes of a vector, dispatched at run time.
//!
//! Every value is a whole number below 2^24, which single precision holds exactly, fused multiply or not.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, u32x16};
use smallvec::SmallVec;

use super::batch::{BEST, Best, COST_PER_UNIT, Candidate, NOBODY, Neighbour, Query, Table, rank};

const LANES: usize = 16;
/// Where an empty slot lies: beyond any cap.
const FAR: f32 = 2000.0;

/// One neighbour of each of sixteen candidates.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Slot {
    x: [f32; LANES],
    y: [f32; LANES],
    group: [f32; LANES],
    sector: [u32; LANES],
}

/// A table's neighbours, transposed.
pub struct Lanes {
    level: Level,
    blocks: Vec<Vec<Slot>>,
    /// With one group, or no penalty, groups need not be compared.
    plain: bool,
}

impl Lanes {
    /// Lays `table` out for the vector unit.
    pub fn of(table: &Table) -> Self {
        let width = table.metric.width as usize;
        let block = |(number, candidates): (usize, &[Candidate])| {
            let empty = Slot { x: [FAR; LANES], y: [FAR; LANES], group: [0.0; LANES], sector: [0; LANES] };
            let mut slots = vec![empty; candidates.iter().map(|candidate| candidate.count as usize).max().unwrap_or(0)];
            for (lane, candidate) in candidates.iter().enumerate() {
                for (slot, near) in slots
                    .iter_mut()
                    .zip(&table.neighbours[(number * LANES + lane) * width..][..candidate.count as usize])
                {
                    (slot.x[lane], slot.y[lane]) = (near.x as f32, near.y as f32);
                    (slot.group[lane], slot.sector[lane]) = (near.group as f32, near.sector);
                }
            }
            slots
        };
        let plain = table.neighbours.iter().all(|near| near.group == 0);
        Self { level: Level::new(), blocks: table.candidates.chunks(LANES).enumerate().map(block).collect(), plain }
    }

    /// The best candidates for one seed.
    pub fn best(&self, table: &Table, query: &Query, own: &[Neighbour]) -> Best {
        if self.plain && own.iter().all(|near| near.group == 0) {
            dispatch!(self.level, simd => self.search::<_, false>(simd, table, query, own))
        } else {
            dispatch!(self.level, simd => self.search::<_, true>(simd, table, query, own))
        }
    }

    #[inline(always)]
    fn search<S: Simd, const GROUPS: bool>(&self, simd: S, table: &Table, query: &Query, own: &[Neighbour]) -> Best {
        let metric = &table.metric;
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let (cap, mismatch) =
            (f32x16::splat(simd, (metric.cap * metric.cap) as f32), f32x16::splat(simd, metric.mismatch as f32));
        let own: SmallVec<[[f32; 3]; 32]> =
            own.iter().map(|near| [near.x as f32, near.y as f32, near.group as f32]).collect();
        let mut outward: SmallVec<[f32x16<S>; 32]> = SmallVec::from_elem(cap, own.len());
        let (own, outward) = (&own[..], &mut outward[..]);
        let mut best = [NOBODY; BEST];
        for (number, slots) in self.blocks.iter().enumerate() {
            let (mut sum, mut terms) = (zero, f32x16::splat(simd, own.len() as f32));
            for slot in slots {
                let (x, y, group) = (
                    f32x16::from_slice(simd, &slot.x),
                    f32x16::from_slice(simd, &slot.y),
                    f32x16::from_slice(simd, &slot.group),
                );
                let mut inward = cap;
                for (point, least) in own.iter().zip(outward.iter_mut()) {
                    let (dx, dy) = (x - point[0], y - point[1]);
                    let across =
                        if GROUPS { dy.mul_add(dy, group.simd_eq(point[2]).select(zero, mismatch)) } else { dy * dy };
                    let square = dx.mul_add(dx, across);
                    (inward, *least) = (inward.min(square), least.min(square));
                }
                let unknown = (u32x16::from_slice(simd, &slot.sector) & query.known).simd_eq(0);
                sum += unknown.select(zero, inward.sqrt().floor());
                terms += unknown.select(zero, one);
            }
            for least in outward.iter_mut() {
                sum += least.sqrt().floor();
                *least = cap;
            }
            // The quotient is below 2^15 and its divisor below 2^8, so rounding cannot lift it to the next integer.
            let distances = (sum * COST_PER_UNIT as f32 / terms.max(one)).to_int::<u32x16<S>>();
            for (lane, candidate) in table.candidates[number * LANES..].iter().take(LANES).enumerate() {
                rank(&mut best, metric, query, (number * LANES + lane, candidate), distances[lane]);
            }
        }
        best
    }
}

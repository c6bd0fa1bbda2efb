//! The elements round one place, gathered once and laid out for a vector unit, to be searched many times.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use glam::{Vec2, Vec3};

use super::domain::Spot;
use super::world::{Near, World};

const LANES: usize = 16;
/// Distances in space fall short of those over a curved surface, and pitch varies; searches allow for both.
const ALLOWANCE: f32 = 1.08;

/// Sixteen elements, each as a segment with a thickness. Lengths are the domain's, from the vicinity's origin.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block {
    centre: [[f32; LANES]; 3],
    spine: [[f32; LANES]; 3],
    thickness: [f32; LANES],
}

pub struct Vicinity<'a> {
    world: &'a World<'a>,
    level: Level,
    origin: Vec3,
    blocks: Vec<Block>,
    members: Vec<(u32, Vec3)>,
    found: Vec<u32>,
}

/// What is searched for: the neighbours of a shape, in sample units and the frame of a spot.
#[derive(Clone, Copy)]
pub struct Probe {
    pub centre: Vec2,
    pub spine: Vec2,
    pub thickness: f32,
}

impl<'a> Vicinity<'a> {
    pub fn new(world: &'a World<'a>) -> Self {
        Self {
            world,
            level: Level::new(),
            origin: Vec3::ZERO,
            blocks: Vec::with_capacity(16),
            members: Vec::with_capacity(512),
            found: Vec::with_capacity(64),
        }
    }

    /// Gathers the elements within `radius` of `origin`. With `margins`, each is as thick as it can affect.
    pub fn gather(&mut self, origin: Vec3, radius: f32, margins: bool) {
        let world = self.world;
        self.origin = origin;
        world.grid.collect(origin, radius, &mut self.members);
        self.blocks.clear();
        for members in self.members.chunks(LANES) {
            let mut block = Block { centre: [[1e15; LANES]; 3], spine: [[0.0; LANES]; 3], thickness: [0.0; LANES] };
            for (lane, &(id, delta)) in members.iter().enumerate() {
                (0..3).for_each(|axis| block.centre[axis][lane] = delta[axis]);
                if let Some(thickness) = world.even_thickness {
                    block.thickness[lane] = thickness[usize::from(margins)];
                    continue;
                }
                let grown = &world.grown[id as usize];
                let element = world.element(grown.source);
                block.thickness[lane] = (element.breadth
                    + if margins { world.pattern.clearances.margin[grown.source as usize] } else { 0.0 })
                    * grown.spot.spacing_scale;
                if world.elongated {
                    let spine = grown.spot.site.tangent(element.spine * grown.spot.spacing_scale);
                    (0..3).for_each(|axis| block.spine[axis][lane] = spine[axis]);
                }
            }
            self.blocks.push(block);
        }
    }

    /// Whether `test` holds for some element that `probe` may touch, as seen from `spot`.
    #[inline(always)]
    pub fn any(&mut self, spot: &Spot, probe: Probe, mut test: impl FnMut(Near) -> bool) -> bool {
        let (world, site) = (self.world, &spot.site);
        let from = world.between(self.origin, site.position);
        let (centre, thickness) = (
            if probe.centre == Vec2::ZERO { from } else { from + site.tangent(probe.centre * spot.spacing_scale) },
            probe.thickness * spot.spacing_scale,
        );
        let (blocks, found) = (&self.blocks[..], &mut self.found);
        found.clear();
        if world.elongated {
            let spine = site.tangent(probe.spine * spot.spacing_scale);
            dispatch!(self.level, simd => scan::<_, true>(simd, blocks, [centre, spine], thickness, found));
        } else {
            dispatch!(self.level, simd => scan::<_, false>(simd, blocks, [centre, Vec3::ZERO], thickness, found));
        }
        for &member in &self.found {
            let (id, delta) = self.members[member as usize];
            let other = &world.grown[id as usize];
            if let Some(pose) = world.pose(spot, &other.spot, delta - from)
                && test(Near { id, source: other.source, pose })
            {
                return true;
            }
        }
        false
    }
}

/// Lists the members that are not plainly apart from the segment at `centre` along `spine`.
#[inline(always)]
fn scan<S: Simd, const SPINES: bool>(
    simd: S,
    blocks: &[Block],
    [centre, spine]: [Vec3; 2],
    thickness: f32,
    found: &mut Vec<u32>,
) {
    for (number, block) in blocks.iter().enumerate() {
        let mut x = f32x16::from_slice(simd, &block.centre[0]) - centre.x;
        let mut y = f32x16::from_slice(simd, &block.centre[1]) - centre.y;
        let mut z = f32x16::from_slice(simd, &block.centre[2]) - centre.z;
        let reach = (f32x16::from_slice(simd, &block.thickness) + thickness) * ALLOWANCE;
        let close = if SPINES {
            // The line to the nearest point of the member's spine separates the two, if anything does.
            let (sx, sy, sz) = (
                f32x16::from_slice(simd, &block.spine[0]),
                f32x16::from_slice(simd, &block.spine[1]),
                f32x16::from_slice(simd, &block.spine[2]),
            );
            let along = ((x * sx + y * sy + z * sz) / (sx * sx + sy * sy + sz * sz + 1e-30))
                .max(f32x16::splat(simd, -1.0))
                .min(f32x16::splat(simd, 1.0));
            (x, y, z) = (x - along * sx, y - along * sy, z - along * sz);
            let square = x * x + y * y + z * z;
            (square - (x * spine.x + y * spine.y + z * spine.z).abs()).simd_le(reach * square.sqrt())
        } else {
            (x * x + y * y + z * z).simd_le(reach * reach)
        };
        let mut bits = close.to_bitmask();
        while bits != 0 {
            found.push((number * LANES) as u32 + bits.trailing_zeros());
            bits &= bits - 1;
        }
    }
}

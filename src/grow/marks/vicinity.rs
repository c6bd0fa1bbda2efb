//! The instances round one place, gathered once and laid out for a vector unit, to be searched many times.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use glam::{Vec2, Vec3};

use super::population::{Near, Population};
use crate::geom::site::Site;
use crate::grow::domain::Spot;

const LANES: usize = 16;

/// Sixteen instances, each as a segment with a thickness. Lengths are the domain's, from the vicinity's origin.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes {
    centre: [[f32; LANES]; 3],
    spine: [[f32; LANES]; 3],
    thickness: [f32; LANES],
}

pub struct Vicinity<'a> {
    population: &'a Population<'a>,
    level: Level,
    origin: Vec3,
    packed: Vec<Lanes>,
    members: Vec<(u32, Vec3)>,
    found: Vec<u32>,
}

/// What is searched for: the neighbours of a shape, in sample units and the frame of a spot.
#[derive(Clone, Copy)]
pub struct Capsule {
    pub centre: Vec2,
    pub spine: Vec2,
    pub thickness: f32,
}

impl<'a> Vicinity<'a> {
    /// Distances in space fall short of those over a curved surface, and the scale varies; searches allow for both.
    pub const ALLOWANCE: f32 = 1.08;

    pub fn new(population: &'a Population<'a>) -> Self {
        Self {
            population,
            level: Level::new(),
            origin: Vec3::ZERO,
            packed: Vec::with_capacity(16),
            members: Vec::with_capacity(512),
            found: Vec::with_capacity(64),
        }
    }

    /// Gathers the instances within `radius` of `origin`.
    pub fn gather(&mut self, origin: Vec3, radius: f32) {
        self.collect(origin, radius);
        self.pack(false);
    }

    /// Gathers those that a patch from `site` could meet, each as thick as it can affect. A closed part's stays on that.
    pub fn gather_for_patch(&mut self, site: &Site, radius: f32) {
        let population = self.population;
        let breadth = population.closed_breadths.get(site.part as usize).copied().flatten();
        self.collect(site.position, breadth.map_or(radius, |breadth| radius.min(breadth)));
        if breadth.is_some() {
            self.members.retain(|member| population.instances[member.0 as usize].spot.site.part == site.part);
        }
        self.pack(true);
    }

    fn collect(&mut self, origin: Vec3, radius: f32) {
        self.members.clear();
        self.population.grid.within(origin, radius, |id, delta| self.members.push((id, delta)));
        self.origin = origin;
    }

    fn pack(&mut self, margins: bool) {
        let population = self.population;
        self.packed.clear();
        for members in self.members.chunks(LANES) {
            let mut lanes = Lanes { centre: [[1e15; LANES]; 3], spine: [[0.0; LANES]; 3], thickness: [0.0; LANES] };
            for (lane, &(id, delta)) in members.iter().enumerate() {
                (0..3).for_each(|axis| lanes.centre[axis][lane] = delta[axis]);
                if let Some(thickness) = population.shortcuts.even_thickness {
                    lanes.thickness[lane] = thickness[usize::from(margins)];
                    continue;
                }
                let instance = &population.instances[id as usize];
                let element = population.element(instance.source);
                lanes.thickness[lane] = (element.breadth
                    + if margins { population.pattern.clearances.margin[instance.source as usize] } else { 0.0 })
                    * instance.spot.spacing_scale;
                if population.shortcuts.any_long {
                    let spine = instance.spot.site.tangent(element.spine * instance.spot.spacing_scale);
                    (0..3).for_each(|axis| lanes.spine[axis][lane] = spine[axis]);
                }
            }
            self.packed.push(lanes);
        }
    }

    /// Whether `test` holds for some instance that `capsule` may touch, as seen from `spot`.
    #[inline(always)]
    pub fn any(&mut self, spot: &Spot, capsule: Capsule, mut test: impl FnMut(Near) -> bool) -> bool {
        let (population, site) = (self.population, &spot.site);
        let from = population.between(self.origin, site.position);
        let centre =
            if capsule.centre == Vec2::ZERO { from } else { from + site.tangent(capsule.centre * spot.spacing_scale) };
        let thickness = capsule.thickness * spot.spacing_scale;
        let (packed, found) = (&self.packed[..], &mut self.found);
        found.clear();
        if population.shortcuts.any_long {
            let spine = site.tangent(capsule.spine * spot.spacing_scale);
            dispatch!(self.level, simd => scan::<_, true>(simd, packed, [centre, spine], thickness, found));
        } else {
            dispatch!(self.level, simd => scan::<_, false>(simd, packed, [centre, Vec3::ZERO], thickness, found));
        }
        for &member in &self.found {
            let (id, delta) = self.members[member as usize];
            if population.seen_from(spot, id, delta - from).is_some_and(&mut test) {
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
    packed: &[Lanes],
    [centre, spine]: [Vec3; 2],
    thickness: f32,
    found: &mut Vec<u32>,
) {
    for (number, lanes) in packed.iter().enumerate() {
        let mut x = f32x16::from_slice(simd, &lanes.centre[0]) - centre.x;
        let mut y = f32x16::from_slice(simd, &lanes.centre[1]) - centre.y;
        let mut z = f32x16::from_slice(simd, &lanes.centre[2]) - centre.z;
        let reach = (f32x16::from_slice(simd, &lanes.thickness) + thickness) * Vicinity::ALLOWANCE;
        let close = if SPINES {
            // The line to the nearest point of the member's spine separates the two, if anything does.
            let (sx, sy, sz) = (
                f32x16::from_slice(simd, &lanes.spine[0]),
                f32x16::from_slice(simd, &lanes.spine[1]),
                f32x16::from_slice(simd, &lanes.spine[2]),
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

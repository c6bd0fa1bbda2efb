//! The state of a growth: the elements so far, and how to ask about them.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::domain::{Ground, Spot};
use crate::field::Heading;
use crate::geom::body::Gap;
use crate::geom::grid::{Grid, whole_periods};
use crate::geom::site::Pose;
use crate::geom::stats;
use crate::pattern::{Element, Order, Pattern};

/// One copy of an element.
#[derive(Clone, Copy, Debug)]
pub struct Grown {
    pub spot: Spot,
    pub source: u32,
    /// Elements of one run were copied together, and stand as they do in the sample.
    pub run: u32,
    /// Whether settling should look at it again.
    pub restless: bool,
}

impl Grown {
    pub fn new(spot: Spot, source: u32, run: u32) -> Self {
        Self { spot, source, run, restless: true }
    }
}

/// A grown element as seen from somewhere.
#[derive(Clone, Copy, Debug)]
pub struct Near {
    pub id: u32,
    pub source: u32,
    pub pose: Pose,
}

/// How large the ground is in the sample's terms, found by probing the fields.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// The area in square sample units.
    pub area: f64,
    /// The least, the usual and the greatest pitch.
    pub pitches: [f32; 3],
}

pub struct World<'a> {
    pub pattern: &'a Pattern,
    pub ground: Ground<'a>,
    pub measure: Measure,
    pub seed: u64,
    pub period: Option<Vec2>,
    /// Whether all elements are dots, and whether any is long.
    pub discs: bool,
    pub elongated: bool,
    /// Whether they are dots of one group.
    pub plain: bool,
    /// For equal dots at one pitch, the greatest thickness of any, without and with its margin, in domain units.
    /// It saves searches from fetching each one.
    pub even_thickness: Option<[f32; 2]>,
    pub grown: Vec<Grown>,
    pub grid: Grid,
    /// No element affects another's ink from farther than this, in sample units.
    pub range: f32,
    /// No element claims ground farther off than this.
    pub claim_range: f32,
    /// How far an element may intrude on a clearance and still be eased out of it later.
    pub slack: f32,
    /// By what share of the thinner one's breadth two shapes may overlap.
    pub overlap: f32,
    /// Whether a lattice must bend to fit, and so be squeezed and stretched rather than left with holes.
    pub elastic: bool,
}

impl Measure {
    pub fn of(ground: Ground) -> Self {
        const PROBES: usize = 8192;
        let pitch = |index: usize| ground.fields.at(&ground.domain.probe(index, PROBES)).spacing_scale;
        let pitches: Vec<f32> = (0..PROBES).into_par_iter().with_min_len(1024).map(pitch).collect();
        let mean_density = pitches.iter().map(|&pitch| f64::from(pitch).powi(-2)).sum::<f64>() / PROBES as f64;
        let at = |share: f32| stats::quantile(pitches.iter().copied(), share).unwrap_or(1.0);
        Self { area: ground.domain.area() * mean_density, pitches: [at(0.0), at(0.3), at(1.0)] }
    }

    /// How many elements of `pattern` the ground holds.
    pub fn holds(&self, pattern: &Pattern) -> f64 {
        self.area / f64::from(pattern.spacing()).powi(2)
    }
}

impl<'a> World<'a> {
    pub fn new(pattern: &'a Pattern, ground: Ground<'a>, measure: Measure, seed: u64) -> Self {
        let elements = || pattern.elements.iter().zip(&pattern.clearances.margin);
        let widest = pattern.territory.widest_hole;
        let bends = ground.fields.surface.is_some()
            || !ground.fields.is_even()
            || !matches!(ground.fields.heading, Heading::Upright);
        let elastic = bends && pattern.order == Order::Periodic;
        let discs = elements().all(|(element, _)| element.body.round);
        let thickest = |share: f32| {
            elements().map(|(element, margin)| element.breadth + share * margin).fold(0.0, f32::max)
                * measure.pitches[2]
        };
        let plain = discs && pattern.groups.len() == 1;
        let even = plain && ground.fields.is_even();
        let mut world = Self {
            plain,
            even_thickness: even.then(|| [0.0, 1.0].map(thickest)),
            elastic,
            pattern,
            ground,
            measure,
            seed,
            period: ground.domain.period(),
            discs,
            elongated: elements().any(|(element, _)| element.spine != Vec2::ZERO),
            grown: Vec::with_capacity((1.1 * measure.holds(pattern)) as usize),
            grid: Grid::new(1.0, None),
            range: elements().map(|(element, margin)| element.body.radius + margin).fold(0.0, f32::max)
                + pattern.largest(),
            claim_range: (pattern.largest() + widest).min(pattern.territory.reach.iter().copied().fold(0.0, f32::max)),
            slack: (0.55 * widest).max(if pattern.atlas.is_some() {
                0.12 * pattern.spacing()
            } else if elastic {
                0.16 * pattern.spacing()
            } else {
                0.0
            }),
            overlap: 0.0,
        };
        world.reindex();
        world
    }

    /// Whether settling may add and remove elements for their number's sake. Rigid rows and lattices have the
    /// density that their order gives them.
    pub fn is_pliant(&self) -> bool {
        self.elastic || self.pattern.order == Order::Irregular
    }

    /// How much farther than at its seed's pitch a run may reach.
    pub fn stretch(&self) -> f32 {
        (self.measure.pitches[2] / self.measure.pitches[0]).min(super::stamp::STRETCH)
    }

    /// The vector between two positions, the short way round a domain that wraps.
    #[inline(always)]
    pub fn between(&self, from: Vec3, to: Vec3) -> Vec3 {
        self.period.map_or(to - from, |period| to - from - whole_periods((to - from).truncate(), period).extend(0.0))
    }

    /// Puts the elements in the order of the grid's cells, so that neighbours are near in memory too.
    pub fn sort(&mut self) {
        let order;
        (self.grid, order) =
            Grid::sorted(self.grid_cell(), self.period, self.grown.par_iter().map(|grown| grown.spot.site.position));
        self.grown = order.into_par_iter().map(|id| self.grown[id as usize]).collect();
    }

    pub fn grid_cell(&self) -> f32 {
        5.0 * self.pattern.spacing() * self.measure.pitches[1]
    }

    /// Rebuilds the grid, after elements have moved or gone.
    pub fn reindex(&mut self) {
        let cell = self.grid_cell();
        self.grid =
            Grid::of(cell, self.ground.domain.period(), self.grown.iter().map(|grown| grown.spot.site.position));
    }

    pub fn add(&mut self, grown: Grown) {
        self.grid.insert(grown.spot.site.position, self.grown.len() as u32);
        self.grown.push(grown);
    }

    pub fn expected(&self) -> f64 {
        self.measure.holds(self.pattern)
    }

    #[inline(always)]
    pub fn element(&self, source: u32) -> &'a Element {
        &self.pattern.elements[source as usize]
    }

    /// The pose of `other` from `spot`, if it is near over the surface.
    #[inline(always)]
    pub fn pose(&self, spot: &Spot, other: &Spot, delta: Vec3) -> Option<Pose> {
        spot.sees(other, delta, 0.25 * self.pattern.spacing())
    }

    /// Calls `visit` for every element within `radius` sample units of `spot`.
    #[inline(always)]
    pub fn around(&self, spot: &Spot, radius: f32, mut visit: impl FnMut(Near)) {
        self.grid.within(spot.site.position, radius * spot.spacing_scale, |id, delta| {
            let other = &self.grown[id as usize];
            if let Some(pose) = self.pose(spot, &other.spot, delta) {
                visit(Near { id, source: other.source, pose });
            }
        });
    }

    pub fn neighbours(&self, spot: &Spot, radius: f32) -> Vec<Near> {
        let mut found = Vec::with_capacity(32);
        self.around(spot, radius, |near| found.push(near));
        found
    }

    /// Whether `point`, in the frame from which `near` is seen, is ground that `near` has in the sample.
    #[inline(always)]
    pub fn claims(&self, near: &Near, point: Vec2) -> bool {
        let (source, territory) = (near.source as usize, &self.pattern.territory);
        point.distance_squared(near.pose.offset) < territory.reach[source].powi(2)
            && territory.owns(source, self.pattern.elements[source].centre, near.pose.undo(point))
    }

    /// The gap from a copy of `source` at the origin to `near`; only a lower bound, when that is over `beyond`.
    #[inline(always)]
    pub fn gap(&self, source: u32, near: &Near, beyond: f32) -> Gap {
        let (own, other) = (&self.element(source).body, &self.element(near.source).body);
        let distance = near.pose.offset.length();
        let width = distance - own.radius - other.radius;
        if width > beyond || (own.round && other.round) {
            return Gap { width, away: if distance > 0.0 { near.pose.offset / distance } else { Vec2::X } };
        }
        own.gap(other, near.pose, beyond)
    }

    /// The least gap that copies of two elements may have.
    #[inline(always)]
    pub fn clearance(&self, a: u32, b: u32) -> f32 {
        let (a, b) = (self.element(a), self.element(b));
        let clearance = self.pattern.clearances.clearance(a.group, b.group);
        if self.overlap == 0.0 {
            if self.elastic { clearance.min(0.3 * clearance) } else { clearance }
        } else {
            clearance.min(0.0) - self.overlap * 2.0 * a.features.frame.half.y.min(b.features.frame.half.y)
        }
    }

    /// Whether `large` may take the place of `small`. Otherwise small marks would win every seam.
    #[inline(always)]
    pub fn outranks(&self, large: u32, small: u32) -> bool {
        let (large, small) = (self.element(large).features.frame.half, self.element(small).features.frame.half);
        large.y > 1.5 * small.x && large.element_product() > 5.0 * small.element_product()
    }

    /// How far `near` stands from where the sample has it beside `source`.
    #[inline(always)]
    pub fn strain(&self, source: u32, near: &Near) -> Vec2 {
        near.pose.offset - self.pattern.offset(source as usize, near.source as usize, near.pose.offset)
    }
}

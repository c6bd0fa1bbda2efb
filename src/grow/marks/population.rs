//! The state of a growth: the instances so far, and how to ask about them.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::geom::body::Gap;
use crate::geom::grid::{Grid, whole_periods};
use crate::geom::site::Pose;
use crate::grow::domain::{Ground, Spot};
use crate::grow::measure::Measure;
use crate::grow::task::Task;
use crate::grow::tuning::Tuning;
use crate::pattern::{Distribution, Element};
use crate::surface::Surface;

/// In spacings: the side of a cell of the grid, in which a patch's search covers only a few cells.
pub const GRID_CELL: f32 = 5.0;
/// In spacings: parallel sheets farther apart than this are separate, and do not see each other's instances.
const SHEET_GAP: f32 = 0.25;
/// An element outranks one that is this many times shorter than it is broad, and this many times smaller.
const OUTRANKS_BY_BREADTH: f32 = 1.5;
const OUTRANKS_BY_AREA: f32 = 5.0;

/// One copy of an element.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub spot: Spot,
    pub source: u32,
    /// Instances of one patch were copied together, and stand as they do in the sample.
    pub patch: u32,
    /// Whether settling should look at it again.
    pub restless: bool,
}

/// An instance as seen from somewhere.
#[derive(Clone, Copy, Debug)]
pub struct Near {
    pub id: u32,
    pub source: u32,
    pub pose: Pose,
}

/// Lengths are in sample units.
pub struct Population<'a> {
    pub pattern: &'a Distribution,
    pub ground: Ground<'a>,
    pub measure: Measure,
    pub tuning: Tuning,
    pub seed: u64,
    pub period: Option<Vec2>,
    pub instances: Vec<Instance>,
    pub grid: Grid,
    /// The radius of the largest element.
    pub largest: f32,
    /// No element affects another's ink from farther than this.
    pub range: f32,
    /// No element claims ground farther off than this.
    pub claim_range: f32,
    /// By what share of the thinner one's breadth two shapes may overlap.
    pub overlap: f32,
    pub shortcuts: Shortcuts,
    /// If the model has several parts: for each that is closed, the diagonal of its box.
    pub closed_breadths: Vec<Option<f32>>,
}

/// What the elements have in common that lets searches skip work.
pub struct Shortcuts {
    pub all_round: bool,
    pub any_long: bool,
    /// For equal dots at one scale: the greatest thickness of any, without and with its margin, in domain units.
    pub even_thickness: Option<[f32; 2]>,
}

impl Instance {
    pub fn new(spot: Spot, source: u32, patch: u32) -> Self {
        Self { spot, source, patch, restless: true }
    }
}

impl Shortcuts {
    fn of(Task { pattern, ground, measure, .. }: Task) -> Self {
        let all_round = pattern.elements.iter().all(|element| element.body.round);
        let thickest = |margin_share: f32| {
            let elements = pattern.elements.iter().zip(&pattern.clearances.margin);
            let thicknesses = elements.map(|(element, margin)| element.breadth + margin_share * margin);
            thicknesses.fold(0.0, f32::max) * measure.greatest_scale
        };
        let is_even = all_round && pattern.groups.len() == 1 && ground.fields.is_even();
        Self {
            all_round,
            any_long: pattern.elements.iter().any(|element| element.spine != Vec2::ZERO),
            even_thickness: is_even.then(|| [0.0, 1.0].map(thickest)),
        }
    }
}

fn closed_breadths(surface: &Surface) -> Vec<Option<f32>> {
    let mut boxes = vec![(Vec3::MAX, Vec3::MIN); surface.closed.len()];
    for face in &surface.faces {
        let (low, high) = &mut boxes[face.part as usize];
        face.corners.into_iter().for_each(|corner| (*low, *high) = (low.min(corner), high.max(corner)));
    }
    boxes
        .into_iter()
        .zip(&surface.closed)
        .map(|((low, high), is_closed)| is_closed.then(|| low.distance(high)))
        .collect()
}

impl<'a> Population<'a> {
    /// Bare ground.
    pub fn new(task: Task<'a>) -> Self {
        let Task { pattern, ground, measure, options, .. } = task;
        let elements = pattern.elements.iter().zip(&pattern.clearances.margin);
        let farthest_margin = elements.map(|(element, margin)| element.body.radius + margin).fold(0.0, f32::max);
        let farthest_claim = pattern.territory.reach.iter().copied().fold(0.0, f32::max);
        let mut population = Self {
            pattern,
            ground,
            measure,
            tuning: Tuning::of(pattern, ground.fields),
            seed: options.seed,
            period: ground.domain.period(),
            instances: Vec::with_capacity((1.1 * measure.holds(pattern.spacing())) as usize),
            grid: Grid::new(1.0, None),
            largest: pattern.largest(),
            range: farthest_margin + pattern.largest(),
            claim_range: (pattern.largest() + pattern.territory.widest_hole).min(farthest_claim),
            overlap: options.overlap,
            shortcuts: Shortcuts::of(task),
            closed_breadths: ground
                .fields
                .surface
                .filter(|surface| surface.closed.len() > 1)
                .map_or(Vec::new(), closed_breadths),
        };
        population.reindex();
        population
    }

    /// As [`GrowthDomain::between`](crate::grow::Domain::between), with no call through the domain.
    #[inline(always)]
    pub fn between(&self, from: Vec3, to: Vec3) -> Vec3 {
        self.period.map_or(to - from, |period| to - from - whole_periods((to - from).truncate(), period).extend(0.0))
    }

    /// Puts the instances in the order of the grid's cells, so that neighbours are near in memory too.
    pub fn sort(&mut self) {
        let positions = self.instances.par_iter().map(|instance| instance.spot.site.position);
        let (grid, order) = Grid::sorted(self.grid_cell(), self.period, positions);
        self.instances = order.into_par_iter().map(|id| self.instances[id as usize]).collect();
        self.grid = grid;
    }

    /// In domain units.
    pub fn grid_cell(&self) -> f32 {
        GRID_CELL * self.pattern.spacing() * self.measure.usual_scale
    }

    /// Rebuilds the grid, after instances have moved or gone.
    pub fn reindex(&mut self) {
        let positions = self.instances.iter().map(|instance| instance.spot.site.position);
        self.grid = Grid::of(self.grid_cell(), self.period, positions);
    }

    pub fn add(&mut self, instance: Instance) {
        self.grid.insert(instance.spot.site.position, self.instances.len() as u32);
        self.instances.push(instance);
    }

    /// How many instances there will be.
    pub fn expected(&self) -> f64 {
        self.measure.holds(self.pattern.spacing())
    }

    #[inline(always)]
    pub fn element(&self, source: u32) -> &'a Element {
        &self.pattern.elements[source as usize]
    }

    /// The element of which instance `id` is a copy.
    #[inline(always)]
    pub fn element_of(&self, id: usize) -> &'a Element {
        self.element(self.instances[id].source)
    }

    /// The pose of `other` from `spot`, if it is near over the surface.
    #[inline(always)]
    pub fn pose(&self, spot: &Spot, other: &Spot, delta: Vec3) -> Option<Pose> {
        spot.sees(other, delta, SHEET_GAP * self.pattern.spacing())
    }

    /// Instance `id`, which is `delta` away in space, as seen from `spot`.
    #[inline(always)]
    pub fn seen_from(&self, spot: &Spot, id: u32, delta: Vec3) -> Option<Near> {
        let other = &self.instances[id as usize];
        Some(Near { id, source: other.source, pose: self.pose(spot, &other.spot, delta)? })
    }

    /// Calls `visit` for every instance within `radius` of `spot`.
    #[inline(always)]
    pub fn around(&self, spot: &Spot, radius: f32, mut visit: impl FnMut(Near)) {
        self.grid.within(spot.site.position, radius * spot.spacing_scale, |id, delta| {
            if let Some(near) = self.seen_from(spot, id, delta) {
                visit(near);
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

    /// The distance to the ink of `near` from where it is seen.
    #[inline]
    pub fn distance_to_ink(&self, near: &Near) -> f32 {
        self.element(near.source).body.distance_to(near.pose.undo(Vec2::ZERO))
    }

    /// The distance to the ink of `near` from `point`, in the frame from which it is seen, if that is under `limit`.
    #[inline(always)]
    pub fn ink_within(&self, near: &Near, point: Vec2, limit: f32) -> Option<f32> {
        let (element, point) = (self.element(near.source), near.pose.undo(point));
        let may_be = point.length_squared() < (limit + element.body.radius).powi(2)
            && (self.shortcuts.all_round || element.may_reach(point, limit));
        may_be.then(|| element.body.distance_to(point)).filter(|&distance| distance < limit)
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
            clearance.min(self.tuning.clearance_share * clearance)
        } else {
            clearance.min(0.0) - self.overlap * 2.0 * a.features.frame.half.y.min(b.features.frame.half.y)
        }
    }

    /// Whether marks that keep this `clearance` have others between them, as pebbles have sand.
    #[inline(always)]
    pub fn is_long_range(&self, clearance: f32) -> bool {
        clearance > 2.0 * self.pattern.territory.widest_hole
    }

    /// Whether `large` may take the place of `small`. Otherwise small marks would win every seam.
    #[inline(always)]
    pub fn outranks(&self, large: u32, small: u32) -> bool {
        let (large, small) = (self.element(large).features.frame.half, self.element(small).features.frame.half);
        large.y > OUTRANKS_BY_BREADTH * small.x && large.element_product() > OUTRANKS_BY_AREA * small.element_product()
    }

    /// How far `near` stands from where the sample has it beside `source`.
    #[inline(always)]
    pub fn strain(&self, source: u32, near: &Near) -> Vec2 {
        near.pose.offset - self.pattern.offset(source as usize, near.source as usize, near.pose.offset)
    }
}

//! Gives each group the share that it has in the sample: takes the surplus from the most crowded places, and
//! puts what is missing into the widest holes.

use glam::Vec2;
use rayon::prelude::*;

use super::domain::Spot;
use super::world::{Grown, Near, World};
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::site::Pose;
use crate::geom::stats;

/// A share may be this far off before anything is done, so that stray marks are not added to a good pattern.
const TOLERANCE: f64 = 0.01;
/// A hole this many times the sample's widest is filled even when no group is short.
const GAPING: f32 = 1.2;

/// A bare place beside an element.
#[derive(Clone, Copy, Debug)]
pub struct Hole {
    beside: u32,
    offset: Vec2,
    /// Its distance from the nearest ink.
    width: f32,
}

/// The barest point beside element `id`, whose neighbours are `near`, if it is bare enough to matter.
pub fn hole_beside(world: &World, id: u32, near: &[Near]) -> Option<Hole> {
    let (own, widest) = (&world.element(world.grown[id as usize].source).body, world.pattern.territory.widest_hole);
    // Gives up as soon as the point is known to be no barer than `least`.
    let bareness = |point: Vec2, least: f32| {
        let mut found = own.gap_to_point(point);
        for other in near {
            let body = &world.element(other.source).body;
            if point.distance_squared(other.pose.offset) < (found.width + body.radius).powi(2) {
                let gap = body.gap_to_point(other.pose.undo(point));
                if gap.width <= least {
                    return None;
                } else if gap.width < found.width {
                    (found.width, found.away) = (gap.width, other.pose.turn.rotate(gap.away));
                }
            }
        }
        (found.width > least).then_some((point, found))
    };
    let mut best: Option<(Vec2, crate::geom::body::Gap)> = None;
    let mut consider = |point: Vec2| best = bareness(point, best.map_or(0.6 * widest, |best| best.1.width)).or(best);
    if own.round {
        (0..8).for_each(|sector| consider(crate::matching::sector_centre(sector).normalize() * (own.radius + widest)));
    } else {
        for bone in own.bones.iter().step_by(own.bones.len().div_ceil(8)) {
            let (along, reach) = ((bone.b - bone.a).normalize_or(Vec2::X), bone.girth + widest);
            let middle = bone.a.midpoint(bone.b);
            [
                middle + along.perp() * reach,
                middle - along.perp() * reach,
                bone.b + along * reach,
                bone.a - along * reach,
            ]
            .into_iter()
            .for_each(&mut consider);
        }
    }
    let mut best = best?;
    for stride in [0.3, 0.2, 0.1] {
        best = bareness(best.0 + best.1.away * stride * widest, best.1.width).unwrap_or(best);
    }
    Some(Hole { beside: id, offset: best.0, width: best.1.width })
}

/// Marks surplus elements as `gone`, and returns those to add.
pub fn restore_shares(
    world: &World,
    holes: Vec<Hole>,
    crowding: &[f32],
    gone: &mut [bool],
    round: usize,
) -> Vec<Grown> {
    let pattern = world.pattern;
    let mut random = Random::keyed(world.seed, !(round as u64));
    let wanted = |members: &Vec<usize>| {
        world.measure.area * members.iter().map(|&source| f64::from(pattern.territory.frequency[source])).sum::<f64>()
    };
    let mut counts = vec![0.0; pattern.groups.len()];
    world
        .grown
        .iter()
        .zip(&*gone)
        .filter(|(_, gone)| !**gone)
        .for_each(|(grown, _)| counts[world.element(grown.source).group] += 1.0);
    let shortfall = |(members, count): (&Vec<usize>, f64)| {
        let wanted = wanted(members);
        if (wanted - count).abs() < TOLERANCE * wanted { 0 } else { (wanted - count).round() as i64 }
    };
    let mut short: Vec<i64> = pattern.groups.iter().zip(counts).map(shortfall).collect();

    let mut orders: Vec<usize> =
        (0..short.len()).flat_map(|group| std::iter::repeat_n(group, short[group].max(0) as usize)).collect();
    random.shuffle(&mut orders);
    let size = |group: usize| pattern.elements[pattern.groups[group][0]].features.frame.area().log2().round();
    orders.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
    let places = widest_apart(world, holes, orders.len());
    let groups = orders.into_iter().map(Some).chain(std::iter::repeat(None));
    let jobs: Vec<_> = places.into_iter().zip(groups).map(|(spot, group)| (spot, group, random.bits())).collect();
    let added: Vec<Grown> =
        jobs.into_par_iter().filter_map(|(spot, group, key)| fit(world, &spot, group, key)).collect();
    added.iter().for_each(|grown| short[world.element(grown.source).group] -= 1);

    let mut crowded: Vec<usize> = (0..crowding.len())
        .filter(|&id| crowding[id] > 0.0 && !gone[id] && short[world.element(world.grown[id].source).group] < 0)
        .collect();
    crowded.par_sort_unstable_by_key(|&id| (!crowding[id].to_bits(), id));
    let mut eased = Apart::new(world);
    for id in crowded {
        let group = world.element(world.grown[id].source).group;
        if short[group] < 0 && eased.admits(&world.grown[id].spot) {
            (gone[id], short[group]) = (true, short[group] + 1);
        }
    }
    added
}

/// Admits only places that are clear of those admitted before.
struct Apart {
    grid: Grid,
    distance: f32,
}

impl Apart {
    fn new(world: &World) -> Self {
        let distance = 1.3 * world.pattern.pitch();
        Self { grid: Grid::new(3.0 * distance * world.measure.pitches[1], world.ground.domain.period()), distance }
    }

    fn admits(&mut self, spot: &Spot) -> bool {
        let clear = !self.grid.any(spot.site.position, self.distance * spot.pitch, |_, _| true);
        if clear {
            self.grid.insert(spot.site.position, 0);
        }
        clear
    }
}

/// The `count` widest holes and any that gape, no two of them neighbours.
fn widest_apart(world: &World, mut holes: Vec<Hole>, count: usize) -> Vec<Spot> {
    holes.par_sort_unstable_by_key(|hole| (!hole.width.to_bits(), hole.beside));
    let (mut apart, mut places) = (Apart::new(world), Vec::new());
    for hole in holes {
        if places.len() >= count && hole.width < GAPING * world.pattern.territory.widest_hole {
            break;
        }
        let beside = &world.grown[hole.beside as usize].spot;
        // What lies just past a border is not a hole.
        let inland = !world.ground.domain.walk(&beside.site, hole.offset * beside.pitch * 1.5).blocked;
        let spot = world.ground.slide(beside, hole.offset);
        if inland && apart.admits(&spot) {
            places.push(spot);
        }
    }
    places
}

/// The element of `group`, or of any, that fits best at `spot` after being nudged clear of its neighbours.
fn fit(world: &World, spot: &Spot, group: Option<usize>, key: u64) -> Option<Grown> {
    let (pattern, mut random) = (world.pattern, Random::keyed(world.seed, key));
    let near = world.neighbours(spot, world.range + world.slack);
    let attempt = |source: u32| {
        let (mut shift, mut worst) = (-world.element(source).core, 0.0);
        for _ in 0..4 {
            let mut push = Vec2::ZERO;
            worst = 0.0_f32;
            for other in near.iter().filter(|other| !world.outranks(source, other.source)) {
                let clearance = world.clearance(source, other.source);
                let gap = world.gap(
                    source,
                    &Near { pose: Pose { offset: other.pose.offset - shift, ..other.pose }, ..*other },
                    clearance,
                );
                push += gap.away * (gap.width - clearance).min(0.0);
                worst = worst.max(clearance - gap.width);
            }
            shift += push * 0.5;
        }
        (source, shift, worst)
    };
    let mut pick = || match group {
        Some(group) => pattern.groups[group][random.below(pattern.groups[group].len())] as u32,
        None => random.below(pattern.elements.len()) as u32,
    };
    let first = pick();
    let tries = if world.element(first).body.round && group.is_some() { 1 } else { 8 };
    let attempts = std::iter::once(first).chain(std::iter::repeat_with(pick)).take(tries).map(attempt);
    let (source, shift, _) =
        stats::least(attempts, |attempt| attempt.2).filter(|attempt| attempt.2 < 1.2 * world.slack)?;
    Some(Grown { spot: world.ground.slide(spot, shift), source, run: random.bits() as u32 })
}

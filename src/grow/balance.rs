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
use crate::pattern::Order;

/// A share may be this far off before anything is done, so that stray marks are not added to a good pattern.
const TOLERANCE: f64 = 0.01;
/// A hole this many times the sample's widest is filled even when no group is short.
const GAPING: f32 = 1.2;

/// Elements added or removed in one round are at least this many spacings apart.
const APART: f32 = 1.3;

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
            if point.distance_squared(other.pose.offset) < (found.width + body.radius).powi(2)
                && (world.discs || world.element(other.source).may_reach(other.pose.undo(point), found.width))
            {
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
    let mut consider = |point: Vec2| best = bareness(point, best.map_or(0.66 * widest, |best| best.1.width)).or(best);
    if world.discs {
        // Eight points at once, with no branch, are much quicker than each in turn.
        let points: [Vec2; 8] = std::array::from_fn(|sector| crate::matching::wedge(sector) * (own.radius + widest));
        let (xs, ys, mut widths) = (points.map(|point| point.x), points.map(|point| point.y), [widest; 8]);
        for other in near {
            let (at, radius) = (other.pose.offset, world.element(other.source).body.radius);
            for k in 0..8 {
                let width = ((xs[k] - at.x).powi(2) + (ys[k] - at.y).powi(2)).sqrt() - radius;
                widths[k] = if width < widths[k] { width } else { widths[k] };
            }
        }
        consider(points[stats::least(0..8, |&k| -widths[k]).filter(|&k| widths[k] > 0.66 * widest)?]);
    } else if own.round {
        (0..8).for_each(|sector| consider(crate::matching::wedge(sector) * (own.radius + widest)));
    } else {
        for bone in own.bones.iter().step_by(own.bones.len().div_ceil(5).max(1)) {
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

/// Swaps texels for their mirror images wherever those fit, when the sample has too few to hide its repeats.
pub fn mirror_texels(world: &mut World) {
    let pattern = world.pattern;
    for id in 0..if pattern.atlas.is_some() && pattern.originals < 12 { world.grown.len() } else { 0 } {
        let (grown, own) = (world.grown[id], world.element(world.grown[id].source));
        let is_twin = |&other: &usize| {
            pattern.elements[other].centre == own.centre
                && pattern.elements[other].features.ink > 0.9 * own.features.ink
        };
        let twins: Vec<usize> = (0..pattern.elements.len()).filter(is_twin).collect();
        let twin = twins[Random::keyed(world.seed, id as u64).below(twins.len())];
        if let Some(swapped) = fit(world, &grown.spot, Some(&[twin]), Some(id as u32), 0) {
            world.grown[id].source = swapped.source;
        }
    }
}

/// For each element, the move that would close the hole beside it to the sample's widest.
pub fn pulls(world: &World, holes: &[Hole]) -> Vec<Vec2> {
    let mut pulls = vec![Vec2::ZERO; world.grown.len()];
    for hole in holes.iter().filter(|_| world.is_pliant()) {
        let excess = hole.width - 0.9 * world.pattern.territory.widest_hole;
        if excess > 0.0 {
            pulls[hole.beside as usize] =
                world.element(world.grown[hole.beside as usize].source).body.gap_to_point(hole.offset).away * excess;
        }
    }
    pulls
}

/// Elements whose share is kept together, and how many more of them there should be.
struct Quota {
    sources: Vec<usize>,
    wanted: f64,
    short: i64,
}

/// The quotas, and that of each source. In a small sample every element shows, so each has its own.
fn quotas(world: &World) -> (Vec<Quota>, Vec<usize>) {
    let pattern = world.pattern;
    let originals = &pattern.elements[..pattern.originals];
    let singly = originals.len() <= 24
        && pattern.atlas.is_none()
        && originals.iter().any(|element| !element.features.matches(&originals[0].features));
    let of_source: Vec<usize> = pattern
        .elements
        .iter()
        .enumerate()
        .map(|(source, element)| if singly { source } else { element.group })
        .collect();
    let mut classes = vec![Vec::new(); of_source.iter().max().map_or(0, |last| last + 1)];
    of_source.iter().enumerate().for_each(|(source, &class)| classes[class].push(source));
    // A variant that has been scaled down counts for its share of its group's ink.
    let usual: Vec<f32> = pattern
        .groups
        .iter()
        .map(|members| stats::mean(members.iter().map(|&source| originals[source].features.ink)))
        .collect();
    let worth = |source: u32| {
        if (source as usize) < originals.len() {
            1.0
        } else {
            (world.element(source).features.ink / usual[world.element(source).group]).min(1.0)
        }
    };
    let mut counts = vec![0.0; classes.len()];
    world.grown.iter().for_each(|grown| counts[of_source[grown.source as usize]] += f64::from(worth(grown.source)));
    let quota = |(sources, count): (Vec<usize>, f64)| {
        let wanted = world.measure.area
            * sources.iter().map(|&source| f64::from(pattern.territory.frequency[source])).sum::<f64>();
        let content = (wanted - count).abs() < TOLERANCE * wanted + 1.0 || !world.is_pliant();
        Quota { sources, wanted, short: if content { 0 } else { (wanted - count).round() as i64 } }
    };
    (classes.into_iter().zip(counts).map(quota).collect(), of_source)
}

/// Marks surplus elements as `gone`, and returns those to add. The `holes` that these fill are taken out.
pub fn restore_shares(
    world: &World,
    holes: &mut Vec<Hole>,
    crowding: impl FnOnce() -> Vec<f32>,
    gone: &mut [bool],
    round: usize,
) -> Vec<Grown> {
    let (pattern, mut random) = (world.pattern, Random::keyed(world.seed, !(round as u64)));
    let (mut quotas, of_source) = quotas(world);
    let (mut added, mut taken) = (Vec::new(), Apart::new(world));
    for quota in quotas.iter_mut().filter(|quota| quota.short > 0) {
        let promoted = promote(world, quota, gone, &mut taken, &mut random);
        quota.short -= promoted.len() as i64;
        added.extend(promoted);
    }

    let mut orders: Vec<&Quota> =
        quotas.iter().flat_map(|quota| std::iter::repeat_n(quota, quota.short.max(0) as usize)).collect();
    random.shuffle(&mut orders);
    let size = |quota: &Quota| pattern.elements[quota.sources[0]].features.frame.area().log2().round();
    orders.sort_by(|a, b| size(b).total_cmp(&size(a)));
    let places = widest_apart(world, holes, orders.len(), &mut taken);
    let sources = orders.into_iter().map(|quota| Some(&quota.sources[..])).chain(std::iter::repeat(None));
    let jobs: Vec<_> =
        places.into_iter().zip(sources).map(|(place, sources)| (place, sources, random.bits())).collect();
    // A gaping hole that the wanted group does not fit takes whatever does.
    // In a bent lattice the smallest marks would fit every hole, and crowd out the rest.
    let is_spare = |grown: &Grown| {
        world.elastic
            && quotas[of_source[grown.source as usize]].short < 0
            && quotas.iter().any(|quota| quota.short > 0)
    };
    let fill = |((spot, gaping), sources, key): ((Spot, bool), Option<&[usize]>, u64)| {
        fit(world, &spot, sources, None, key)
            .or_else(|| fit(world, &spot, None, None, key).filter(|_| gaping && sources.is_some()))
    };
    let filled: Vec<Grown> = jobs.into_par_iter().filter_map(fill).filter(|grown| !is_spare(grown)).collect();
    filled.iter().for_each(|grown| quotas[of_source[grown.source as usize]].short -= 1);
    added.extend(filled);
    let taken = Grid::of(world.grid_cell(), world.period, added.iter().map(|grown| grown.spot.site.position));
    holes.retain(|hole| {
        let beside = &world.grown[hole.beside as usize].spot;
        hole.width > 0.9 * pattern.territory.widest_hole
            && !taken.any(
                beside.site.position + beside.site.tangent(hole.offset * beside.spacing_scale),
                1.5 * hole.width * beside.spacing_scale,
                |_, _| true,
            )
    });

    if !world.is_pliant() || quotas.iter().all(|quota| quota.short >= 0) {
        return added;
    }
    let crowding = crowding();
    let quota_of = |id: usize| of_source[world.grown[id].source as usize];
    let mut crowded: Vec<usize> =
        (0..crowding.len()).filter(|&id| crowding[id] > 0.0 && !gone[id] && quotas[quota_of(id)].short < 0).collect();
    crowded.par_sort_unstable_by_key(|&id| (!crowding[id].to_bits(), id));
    let mut eased = Apart::new(world);
    // Taking out one that is barely crowded would leave a hole worse than a small surplus.
    for id in crowded {
        let quota = &quotas[quota_of(id)];
        let allowed = if crowding[id] > (0.25 * world.slack).powi(2) { 0.0 } else { 3.0 * TOLERANCE * quota.wanted };
        if (-quota.short as f64) > allowed && eased.admits(&world.grown[id].spot, APART * pattern.spacing()) {
            gone[id] = true;
            quotas[quota_of(id)].short += 1;
        }
    }
    added
}

/// The holes of a large mark, or of one that keeps far from its own kind, are not bare ground: they are wherever
/// none like it is near, as among the sand between pebbles. Puts such marks there, each in place of another.
fn promote(world: &World, quota: &Quota, gone: &mut [bool], taken: &mut Apart, random: &mut Random) -> Vec<Grown> {
    let (pattern, kind) = (world.pattern, quota.sources[0] as u32);
    let (breadth, clearance) = (world.element(kind).features.frame.half.y, world.clearance(kind, kind));
    let aloof = clearance > 2.0 * pattern.territory.widest_hole;
    let is_rival = |source: u32| {
        if aloof { world.clearance(kind, source) > clearance / 2.0 } else { !world.outranks(kind, source) }
    };
    if (0..pattern.elements.len() as u32).all(is_rival) {
        return Vec::new();
    }
    let room = |id: usize| {
        let mut room = world.range;
        world.around(&world.grown[id].spot, world.range + breadth, |near| {
            if is_rival(near.source) {
                room = room.min(
                    world.element(near.source).body.gap_to_point(near.pose.undo(Vec2::ZERO)).width
                        - world.clearance(kind, near.source),
                );
            }
        });
        room
    };
    let others = (0..gone.len())
        .into_par_iter()
        .filter(|&id| !gone[id] && world.grown[id].restless && !is_rival(world.grown[id].source));
    let mut roomy: Vec<(f32, usize)> =
        others.map(|id| (room(id), id)).filter(|&(room, _)| room > breadth - world.slack).collect();
    roomy.sort_by(|a, b| b.0.total_cmp(&a.0));
    let distance = 2.0 * world.element(kind).body.radius + clearance;
    let places =
        roomy.into_iter().filter(|&(_, id)| taken.admits(&world.grown[id].spot, distance)).take(quota.short as usize);
    let jobs: Vec<(usize, u64)> = places.map(|(_, id)| (id, random.bits())).collect();
    let fitted = |(id, key): (usize, u64)| {
        Some((id, fit(world, &world.grown[id].spot, Some(&quota.sources), Some(id as u32), key)?))
    };
    let promoted: Vec<(usize, Grown)> = jobs.into_par_iter().filter_map(fitted).collect();
    promoted.iter().for_each(|&(id, _)| gone[id] = true);
    promoted.into_iter().map(|(_, grown)| grown).collect()
}

/// Admits only places that are clear of those admitted before.
struct Apart(Grid);

impl Apart {
    fn new(world: &World) -> Self {
        Self(Grid::new(world.grid_cell(), world.period))
    }

    fn admits(&mut self, spot: &Spot, distance: f32) -> bool {
        let clear = !self.0.any(spot.site.position, distance * spot.spacing_scale, |_, _| true);
        if clear {
            self.0.insert(spot.site.position, 0);
        }
        clear
    }
}

/// The `count` widest holes and any that gape, no two of them neighbours, and whether each gapes.
fn widest_apart(world: &World, holes: &mut [Hole], count: usize, apart: &mut Apart) -> Vec<(Spot, bool)> {
    holes.par_sort_unstable_by_key(|hole| (!hole.width.to_bits(), hole.beside));
    let mut places = Vec::new();
    for hole in holes {
        let gaping = hole.width > GAPING * world.pattern.territory.widest_hole;
        if places.len() >= count && !gaping {
            break;
        }
        let beside = &world.grown[hole.beside as usize].spot;
        // What lies just past a border, or round the edge of a thin sheet, is not a hole.
        let beyond = world.ground.domain.walk(&beside.site, hole.offset * beside.spacing_scale * 1.5);
        let inland = !beyond.blocked && beyond.site.normal.dot(beside.site.normal) > -0.5;
        let spot = world.ground.slide(beside, in_rank(world, hole));
        if inland && apart.admits(&spot, APART * world.pattern.spacing()) {
            places.push((spot, gaping));
        }
    }
    places
}

/// Where to fill `hole`. Between rows that is the nearest place where the sample has a neighbour, unless the hole
/// is so wide that a stray mark would show less.
fn in_rank(world: &World, hole: &Hole) -> Vec2 {
    let pattern = world.pattern;
    if pattern.order != Order::Aligned || hole.width > 1.5 * pattern.territory.widest_hole {
        return hole.offset;
    }
    let source = world.grown[hole.beside as usize].source as usize;
    let places =
        pattern.around(source, hole.offset.length() + 2.0 * pattern.spacing()).into_iter().map(|(_, offset)| offset);
    stats::least(places, |place| place.distance(hole.offset)).unwrap_or(hole.offset)
}

/// The one of `sources`, or of all, that fits best at `spot` after being nudged clear of its neighbours, other
/// than the one that it `replaces`.
fn fit(world: &World, spot: &Spot, sources: Option<&[usize]>, replaces: Option<u32>, key: u64) -> Option<Grown> {
    let (pattern, mut random) = (world.pattern, Random::keyed(world.seed, key));
    let mut near = world.neighbours(spot, world.range + 0.5 * world.slack);
    near.retain(|near| Some(near.id) != replaces);
    near.sort_unstable_by_key(|near| near.pose.offset.length_squared().to_bits());
    let attempt = |source: u32| {
        let (mut shift, mut worst) = (-world.element(source).core, 0.0);
        for nudges in 0..4 {
            let mut push = Vec2::ZERO;
            worst = 0.0_f32;
            for other in near.iter().filter(|other| sources.is_none() || !world.outranks(source, other.source)) {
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
            if worst == 0.0 || worst > (3.0 - 0.6 * nudges as f32) * world.slack {
                break;
            }
        }
        (source, shift, worst)
    };
    let mut pick = || match sources {
        Some(sources) => sources[random.below(sources.len())] as u32,
        None => random.below(pattern.elements.len()) as u32,
    };
    let first = pick();
    let tries = if world.element(first).body.round && (sources.is_some() || pattern.groups.len() == 1) {
        1
    } else if pattern.atlas.is_some() {
        20
    } else {
        8
    };
    // Among variants of several sizes, the largest that fits fills the hole best.
    let cost = |&(source, _, worst): &(u32, Vec2, f32)| {
        worst - if pattern.atlas.is_some() { 2.0 * world.element(source).features.ink.sqrt() } else { 0.0 }
    };
    let attempts = std::iter::once(first).chain(std::iter::repeat_with(pick)).take(tries).map(attempt);
    let (source, shift, _) = stats::least(attempts.filter(|attempt| attempt.2 < world.slack), cost)?;
    Some(Grown::new(world.ground.ease(spot, shift), source, 0))
}

use glam::{IVec2, Vec2};

use super::contacts::{Block, Contact, Contacts};
use super::population::{Instance, Population};
use super::{holes, rank, relaxation, settle};
use crate::Silent;
use crate::field::{DirectionField, Fields};
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::random::Random;
use crate::geom::raster;
use crate::geom::site::Site;
use crate::grow::{Ground, Measure, Plane, Task, domain::Spot};
use crate::pattern::{Distribution, Overrides};
use crate::sample::Sample;

const SIDE: f32 = 120.0;

fn tile(side: f32, marks: impl IntoIterator<Item = Mark>) -> Distribution {
    let sample = Sample { size: Vec2::splat(side), marks: marks.into_iter().collect(), ..Default::default() };
    Distribution::of(&sample, Overrides { wrap: Some(true), group_distance: Some(0.0), ..Default::default() }).unwrap()
}

pub fn stipple() -> Distribution {
    scatter(|centre| Mark::dot(centre, 1.0, Colour::BLACK))
}

/// Marks on a tile of `SIDE`, no two centres within 7.
pub fn scatter(mark: impl Fn(Vec2) -> Mark) -> Distribution {
    let (mut random, mut centres) = (Random::keyed(1, 0), Vec::<Vec2>::new());
    for centre in (0..6000).map(|_| Vec2::new(random.unit(), random.unit()) * SIDE) {
        if centres.iter().all(|&other| ((other - centre + 1.5 * SIDE) % SIDE - SIDE / 2.0).length() > 7.0) {
            centres.push(centre);
        }
    }
    tile(SIDE, centres.into_iter().map(mark))
}

/// Calls `test` with copies of `pattern`, each a source and a place, on a page of `SIDE` that wraps.
fn with_population(
    pattern: &Distribution,
    copies: impl IntoIterator<Item = (u32, Vec2)>,
    test: impl FnOnce(&mut Population),
) {
    let (fields, page) = (
        Fields::even(None, &DirectionField::Upright, 1.0),
        Plane { low: Vec2::ZERO, size: Vec2::splat(SIDE), wraps: true },
    );
    let (ground, options) = (Ground { domain: &page, fields: &fields }, Default::default());
    let mut population =
        Population::new(Task { pattern, ground, measure: Measure::of(ground), options: &options, observer: &Silent });
    copies
        .into_iter()
        .for_each(|(source, at)| population.add(Instance::new(ground.spot(Site::on_page(at)), source, 0)));
    population.sort();
    test(&mut population);
}

fn as_sampled(pattern: &Distribution) -> impl Iterator<Item = (u32, Vec2)> + '_ {
    (0..).zip(pattern.elements.iter().map(|element| element.centre))
}

fn all_holes(population: &Population) -> Vec<(Vec2, f32)> {
    let beside = |(id, instance): (u32, &Instance)| {
        let mut near = population.neighbours(&instance.spot, 40.0);
        near.retain(|near| near.id != id);
        holes::beside(population, id, &near)
            .map(|hole| (instance.spot.site.position.truncate() + hole.offset, hole.width))
    };
    (0..).zip(&population.instances).filter_map(beside).collect()
}

#[test]
fn a_missing_mark_is_found_as_a_hole_of_its_true_width_among_dots_and_among_strokes() {
    let dash = Mark::stroke(Polyline::open(vec![Vec2::new(3.0, 5.0), Vec2::new(7.0, 5.0)]).path(), 1.0, Colour::BLACK);
    for mark in [Mark::dot(Vec2::splat(5.0), 1.0, Colour::BLACK), dash] {
        let (pattern, missing) = (tile(10.0, [mark]), Vec2::splat(50.0));
        let places = raster::cells(IVec2::splat(12)).map(|cell| cell.as_vec2() * 10.0).filter(|&at| at != missing);
        with_population(&pattern, places.clone().map(|at| (0, at)), |population| {
            let bareness = |point: Vec2| {
                places
                    .clone()
                    .map(|at| pattern.elements[0].body.gap_to_point(point - at).width)
                    .fold(f32::MAX, f32::min)
            };
            let (at, width) = all_holes(population).into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            assert!((width - bareness(at)).abs() < 1e-3, "{width} at {at}");
            assert!(at.distance(missing) < 5.0 && width > 1.1 * pattern.territory.widest_hole, "{width} at {at}");
        });
    }
}

#[test]
fn ground_more_crowded_than_the_sample_has_no_holes() {
    let places = raster::cells(IVec2::splat(24)).map(|cell| (0, cell.as_vec2() * 5.0));
    with_population(&tile(10.0, [Mark::dot(Vec2::splat(5.0), 1.0, Colour::BLACK)]), places, |population| {
        assert_eq!(all_holes(population), []);
    });
}

#[test]
fn the_sample_itself_is_at_rest() {
    let pattern = stipple();
    with_population(&pattern, as_sampled(&pattern), |population| {
        let mut contacts = Contacts::new(population);
        contacts.find(population, true);
        assert!(contacts.blocks.iter().all(|block| block.contacts.is_empty() && block.holes.is_empty()));
    });
}

/// The moves of two instances that overlap along x by `depth`, in a population of `pattern`.
fn moves_of_a_pair(population: &Population, depth: f32, pull: Vec2, gone: [bool; 2]) -> Vec<Vec2> {
    let contact = |other: u32, away: Vec2| Contact {
        other,
        turn: Vec2::X,
        away,
        room: -depth,
        comfort: -depth,
        strain: Vec2::ZERO,
        stiffness: 0.0,
    };
    let block =
        Block { contacts: vec![contact(1, Vec2::X), contact(0, Vec2::NEG_X)], ends: vec![1, 2], holes: Vec::new() };
    relaxation::moves(&[block], &[pull, Vec2::ZERO], &gone, &population.tuning)
}

#[test]
fn relaxation_parts_a_pair_just_enough_follows_a_pull_and_never_moves_far() {
    with_population(&stipple(), [], |population| {
        let moves = moves_of_a_pair(population, 1.0, Vec2::ZERO, [false; 2]);
        assert!(moves[0].x < 0.0 && moves[1].x > 0.0 && (moves[1] - moves[0]).abs_diff_eq(Vec2::X, 0.01), "{moves:?}");
        assert_eq!(
            moves_of_a_pair(population, -1.0, Vec2::ZERO, [false; 2]),
            [Vec2::ZERO; 2],
            "a pair with room stays"
        );
        assert_eq!(
            moves_of_a_pair(population, 1.0, Vec2::ZERO, [false, true])[0],
            Vec2::ZERO,
            "one that has gone holds nothing"
        );
        assert!(moves_of_a_pair(population, -1.0, Vec2::Y, [false; 2])[0].abs_diff_eq(Vec2::Y, 0.05));
        let far = moves_of_a_pair(population, 100.0, Vec2::ZERO, [false; 2]);
        assert!(far.iter().all(|step| step.length() < population.tuning.slack));
    });
}

#[test]
fn a_step_of_relaxation_lowers_the_crowding_of_shaken_dots() {
    let (pattern, mut random) = (stipple(), Random::keyed(2, 0));
    let shaken = as_sampled(&pattern)
        .map(|(source, at)| (source, at + Vec2::new(random.between(-2.0, 2.0), random.between(-2.0, 2.0))));
    with_population(&pattern, shaken, |population| {
        let mut contacts = Contacts::new(population);
        let mut crowding_and_moves = |population: &Population| {
            contacts.find(population, false);
            let (count, blocks) = (population.instances.len(), &contacts.blocks);
            let crowding: f32 = blocks.iter().flat_map(Block::by_instance).map(relaxation::crowding).sum();
            (crowding, relaxation::moves(blocks, &vec![Vec2::ZERO; count], &vec![false; count], &population.tuning))
        };
        let (before, moves) = crowding_and_moves(population);
        population
            .instances
            .iter_mut()
            .zip(moves)
            .for_each(|(instance, step)| instance.spot.site.position += step.extend(0.0));
        population.sort();
        let (after, _) = crowding_and_moves(population);
        assert!(before > 100.0 && after < 0.1 * before, "{before} {after}");
    });
}

#[test]
fn settling_fills_the_places_of_missing_dots_and_parts_doubled_ones() {
    let pattern = stipple();
    // Other sources make it all seam, since what stands as in the sample is left alone.
    let kept = as_sampled(&pattern).filter(|(source, _)| source % 16 != 0).map(|(source, at)| (source / 3, at));
    let doubled =
        as_sampled(&pattern).filter(|(source, _)| source % 64 == 1).map(|(source, at)| (source + 1, at + 0.5));
    with_population(&pattern, kept.chain(doubled), |population| {
        let widest = |population: &Population| all_holes(population).iter().map(|hole| hole.1).fold(0.0, f32::max);
        let before = widest(population);
        settle::settle(population, &Silent).unwrap();
        population.reindex();
        assert!(population.instances.len().abs_diff(pattern.elements.len()) <= 4, "{}", population.instances.len());
        assert!(widest(population) < 0.9 * before, "{before} {}", widest(population));
        assert!(population.instances.iter().all(|instance| population.neighbours(&instance.spot, 4.0).len() == 1));
    });
}

#[test]
fn the_lowest_ranks_are_spread_evenly() {
    let pattern = stipple();
    with_population(&pattern, as_sampled(&pattern), |population| {
        let spots: Vec<_> = population.instances.iter().map(|instance| instance.spot).collect();
        let ranks = rank::ranks(&spots, &pattern, population.period, 1);
        for (spot, _) in spots.iter().zip(&ranks).filter(|(_, rank)| **rank < 0.1) {
            let near = population.neighbours(spot, 1.8 * pattern.spacing());
            assert_eq!(near.iter().filter(|near| ranks[near.id as usize] < 0.1).count(), 1);
        }
    });
}

#[test]
fn ranks_stay_even_where_threads_share_a_large_page() {
    let (pattern, mut random) = (stipple(), Random::keyed(1, 0));
    let (cells, spacing) = (IVec2::new(60, 600), pattern.spacing());
    let mut shaken = |cell: IVec2| (cell.as_vec2() + 0.3 * Vec2::new(random.unit(), random.unit())) * spacing;
    let places: Vec<Vec2> = raster::cells(cells).map(&mut shaken).collect();
    let spots: Vec<Spot> = places.iter().map(|&at| Spot { site: Site::on_page(at), spacing_scale: 1.0 }).collect();
    let ranked = places.iter().zip(rank::ranks(&spots, &pattern, None, 1));
    let first: Vec<Vec2> = ranked.filter(|(_, rank)| *rank < 0.05).map(|(&at, _)| at).collect();
    for (number, at) in first.iter().enumerate() {
        assert!(first[..number].iter().all(|other| other.distance(*at) > 2.8 * spacing), "{at}");
    }
    for band in 1..29_u8 {
        let count = first.iter().filter(|at| (at.y / (20.0 * spacing)) as u8 == band).count();
        assert!((48..=72).contains(&count), "{count} in band {band}, where 60 are due");
    }
}

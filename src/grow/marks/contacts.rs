//! Finds how each instance is held by its neighbours: the terms of the energy that `relaxation.rs` minimises.

use glam::Vec2;
use rayon::prelude::*;

use super::holes::{self, Hole};
use super::population::{Instance, Near, Population};
use super::vicinity::{Capsule, Vicinity};
use crate::geom::{gathering, stats};

/// Consecutive instances that are searched and relaxed together.
pub const BLOCK: usize = 512;
/// In spacings: a neighbour this near to where the sample has it belongs with the instance, and one this much
/// nearer is at rest there.
const COHERENT: f32 = 0.3;
const AT_REST: f32 = 0.012;
/// The cosine of the turn, about half a degree, within which a neighbour is at rest.
const UNTURNED: f32 = 0.99995;
/// In spacings: springs join only the first ring of neighbours.
const SPRING_RANGE: f32 = 1.45;
/// In slacks: a gap within this of being too narrow could become so in one round, and is a contact.
const WATCHED: f32 = 0.6;

/// How an instance is held by one neighbour, linearised about where both stood when it was found.
#[derive(Clone, Copy)]
pub struct Contact {
    pub other: u32,
    /// From the neighbour's frame to the instance's.
    pub turn: Vec2,
    /// The way the neighbour must move to widen the gap.
    pub away: Vec2,
    /// The gap, less the clearance; and less the gap that the two would rather have.
    pub room: f32,
    pub comfort: f32,
    /// How far the neighbour is from where the sample has it, and how strongly that pulls.
    pub strain: Vec2,
    pub stiffness: f32,
}

/// What was found in one block.
#[derive(Default)]
pub struct Block {
    pub contacts: Vec<Contact>,
    /// Where each instance's contacts end. One with none stays where it is.
    pub ends: Vec<u32>,
    pub holes: Vec<Hole>,
}

/// The contacts of a population, found again and again in the same memory.
pub struct Contacts {
    /// If neighbours are interchangeable: for each source, where it has any in the sample.
    places: Vec<Vec<Vec2>>,
    pub blocks: Vec<Block>,
}

impl Contact {
    /// How much the gap widens when the neighbour and the instance make these moves, each in its own frame.
    #[inline]
    pub fn widening(&self, theirs: Vec2, own: Vec2) -> f32 {
        (self.turn.rotate(theirs) - own).dot(self.away)
    }
}

impl Block {
    /// The contacts of each instance in turn.
    pub fn by_instance(&self) -> impl Iterator<Item = &[Contact]> {
        self.ends
            .iter()
            .scan(0, |start, &end| Some(&self.contacts[std::mem::replace(start, end as usize)..end as usize]))
    }
}

impl Contacts {
    pub fn new(population: &Population) -> Self {
        let (pattern, mut places) = (population.pattern, Vec::new());
        if population.tuning.relaxing.interchangeable {
            for source in 0..pattern.elements.len() {
                let near = pattern.around(source, 2.0 * pattern.spacing()).into_iter().skip(1);
                places.push(near.map(|(_, offset)| offset).collect());
            }
        }
        Self { places, blocks: Vec::new() }
    }

    /// Finds the contacts of every restless instance that is out of step with a neighbour, and if asked the holes
    /// beside it. The instances must be in the order of the grid.
    pub fn find(&mut self, population: &Population, with_holes: bool) {
        let places = &self.places[..];
        self.blocks.resize_with(population.instances.len().div_ceil(BLOCK), Block::default);
        let blocks = self.blocks.par_iter_mut().zip(population.instances.par_chunks(BLOCK));
        blocks.enumerate().for_each(|(number, (block, instances))| {
            let vicinity = Vicinity::new(population);
            let mut search = Search { population, places, with_holes, vicinity, near: Vec::new(), strains: Vec::new() };
            search.fill(block, instances, (number * BLOCK) as u32);
        });
    }
}

/// The search of one block.
struct Search<'a> {
    population: &'a Population<'a>,
    places: &'a [Vec<Vec2>],
    with_holes: bool,
    vicinity: Vicinity<'a>,
    /// The neighbours of the instance at hand, and how far each is from its place.
    near: Vec<Near>,
    strains: Vec<Vec2>,
}

impl Search<'_> {
    /// Fills `block` for `instances`, the first of which has the number `first`.
    fn fill(&mut self, block: &mut Block, mut instances: &[Instance], first: u32) {
        block.contacts.clear();
        block.ends.clear();
        while !instances.is_empty() {
            let (cluster, rest) = instances.split_at(self.cluster_length(instances));
            self.gather(cluster);
            for instance in cluster {
                if instance.restless {
                    self.visit(instance, first + block.ends.len() as u32, block);
                }
                block.ends.push(block.contacts.len() as u32);
            }
            instances = rest;
        }
    }

    /// How many of the first `instances` are close enough for one gathering to serve them all.
    fn cluster_length(&self, instances: &[Instance]) -> usize {
        /// About two cells' worth; more would make the gathering wide and each search of it slow.
        const MOST: usize = 48;
        /// In cells: a little over the diagonal of one.
        const SPREAD: f32 = 1.8;
        let positions = instances.iter().take(MOST).map(|instance| instance.spot.site.position);
        gathering::cluster_length(positions, SPREAD * self.population.grid_cell())
    }

    fn gather(&mut self, cluster: &[Instance]) {
        let ball = |instance: &Instance| {
            let capsule = self.capsule(instance);
            let range =
                (capsule.thickness + capsule.spine.length() + self.population.largest) * instance.spot.spacing_scale;
            (instance.spot.site.position, range * Vicinity::ALLOWANCE)
        };
        if let Some((middle, radius)) =
            gathering::ball_round(cluster.iter().filter(|instance| instance.restless).map(ball))
        {
            self.vicinity.gather(middle, radius);
        }
    }

    /// The ground round `instance` in which a neighbour matters.
    #[inline]
    fn capsule(&self, instance: &Instance) -> Capsule {
        /// In widest holes: the far side of a hole is two away.
        const ACROSS_A_HOLE: f32 = 1.9;
        let (pattern, element) = (self.population.pattern, self.population.element(instance.source));
        let for_contacts = pattern.clearances.margin[instance.source as usize] + WATCHED * self.population.tuning.slack;
        let for_holes = if self.with_holes { ACROSS_A_HOLE * pattern.territory.widest_hole } else { 0.0 };
        Capsule { centre: Vec2::ZERO, spine: element.spine, thickness: element.breadth + for_contacts.max(for_holes) }
    }

    #[inline]
    fn visit(&mut self, instance: &Instance, id: u32, block: &mut Block) {
        let capsule = self.capsule(instance);
        self.near.clear();
        self.vicinity.any(&instance.spot, capsule, |other| {
            if other.id != id {
                self.near.push(other);
            }
            false
        });
        let (population, places) = (self.population, self.places.get(instance.source as usize));
        self.strains.clear();
        self.strains.extend(self.near.iter().map(|other| strain(population, instance.source, other, places)));
        if self.is_at_rest() {
            return;
        }
        for (other, &strain) in self.near.iter().zip(&self.strains) {
            block.contacts.extend(contact(population, instance.source, other, strain));
        }
        if self.with_holes {
            block.holes.extend(holes::beside(population, id, &self.near));
        }
    }

    /// Whether the instance at hand is surrounded, and stands among its neighbours just as in the sample.
    #[inline]
    fn is_at_rest(&self) -> bool {
        let tuning = &self.population.tuning.relaxing;
        let tolerance = AT_REST * self.population.pattern.spacing() * tuning.laxity;
        let rests = |(other, strain): (&Near, &Vec2)| {
            (tuning.turns_freely || other.pose.turn.x > UNTURNED) && strain.length_squared() < tolerance.powi(2)
        };
        self.near.len() > 3 && self.near.iter().zip(&self.strains).all(rests)
    }
}

/// How far `other` is from its own place beside `source`, or failing that from the nearest of `places`.
#[inline]
fn strain(population: &Population, source: u32, other: &Near, places: Option<&Vec<Vec2>>) -> Vec2 {
    let direct = population.strain(source, other);
    match places {
        Some(places) if direct.length_squared() > (COHERENT * population.pattern.spacing()).powi(2) => {
            let misses = places.iter().map(|place| other.pose.offset - *place);
            stats::least(misses, |miss| miss.length_squared()).unwrap_or(direct)
        }
        _ => direct,
    }
}

/// How a copy of `source` is held by `other`, if at all.
#[inline]
fn contact(population: &Population, source: u32, other: &Near, strain: Vec2) -> Option<Contact> {
    /// Neighbours that belong together would rather keep this share of their gap in the sample.
    const KEPT_GAP: f32 = 0.9;
    let (gaps, spacing) = (&population.pattern.clearances, population.pattern.spacing());
    let pair = [source as usize, other.source as usize];
    let coherent = strain.length_squared() < (COHERENT * spacing).powi(2);
    let clearance = population.clearance(source, other.source);
    let (clearance, easy) = if coherent {
        // They may be as close as they are in the sample, even if that is closer than the rule.
        let [own, theirs] = pair.map(|source| gaps.own_gap[source]);
        (clearance.min(own.min(theirs)), KEPT_GAP * own.max(theirs))
    } else {
        (clearance, (gaps.easy_gap[pair[0]] + gaps.easy_gap[pair[1]]) / 2.0)
    };
    let preferred = if population.overlap > 0.0 { clearance } else { clearance.max(easy) };
    let watched = preferred + WATCHED * population.tuning.slack;
    let gap = population.gap(source, other, watched);
    let has_spring = coherent && other.pose.offset.length_squared() < (SPRING_RANGE * spacing).powi(2);
    (has_spring || gap.width < watched).then_some(Contact {
        other: other.id,
        turn: other.pose.turn,
        away: gap.away,
        room: gap.width - clearance,
        comfort: gap.width - preferred,
        strain,
        stiffness: if has_spring { population.tuning.relaxing.spring_weight } else { 0.0 },
    })
}

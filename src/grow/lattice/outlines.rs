//! Where the sides of the cells lie on the domain.
//!
//! Each cell says where its corners would be if it were as the sample's, and each junction is the mean of what its cells
//! say. A side runs from junction to junction, bowed as the rows are, with the sample's curve laid along it. Two cells share that one
//! curve, so nothing can open between them.

use glam::Vec2;
use rayon::prelude::*;

use super::partition::Partition;
use super::place::{self, Place};
use super::rings::{Exit, Rings, Side};
use crate::geom::site::{self, Pose, Site};
use crate::geom::{polygon, stats};
use crate::grow::domain::GrowthDomain;
use crate::pattern::Cell;

/// A straight line, in the frame of a site near it.
struct Leg {
    site: Site,
    ends: [Vec2; 2],
}

/// The way from one junction to the next: one leg, or several where the surface is too curved for that.
struct Course {
    legs: Vec<Leg>,
    distances: Vec<f32>,
    /// In radians: how far the side turns from end to end.
    bow: f32,
}

pub struct Outlines<'a> {
    pub domain: &'a dyn GrowthDomain,
    pub partition: &'a Partition<'a>,
    pub cell: &'a Cell,
    pub rings: Rings,
    /// At each end of each side.
    ends: Vec<Place>,
    /// For each side that is drawn by its own cell, and not by the neighbour.
    courses: Vec<Option<Course>>,
}

impl<'a> Outlines<'a> {
    pub fn of(domain: &'a dyn GrowthDomain, partition: &'a Partition<'a>, cell: &'a Cell) -> Self {
        let rings = Rings::of(partition, cell.sides.len());
        let mut outlines = Self { domain, partition, cell, rings, ends: Vec::new(), courses: Vec::new() };
        let places: Vec<Place> = outlines.rings.junctions.par_iter().map(|ends| outlines.junction(ends)).collect();
        let mut ends = vec![0; 2 * outlines.rings.sides.len()];
        outlines
            .rings
            .junctions
            .iter()
            .enumerate()
            .for_each(|(number, members)| members.iter().for_each(|&end| ends[end] = number));
        outlines.ends = ends.into_iter().map(|junction| places[junction]).collect();
        let course = |side: usize| outlines.is_own(side).then(|| outlines.course(side));
        outlines.courses = (0..outlines.rings.sides.len()).into_par_iter().map(course).collect();
        outlines
    }

    /// Whether `side` is the one of two twins that is drawn. That of a regular cell is the likelier to be of the right kind.
    pub fn is_own(&self, side: usize) -> bool {
        let rank = |side: usize| (!self.rings.sides[side].is_regular, side);
        self.rings.sides[side].twin.is_none_or(|twin| rank(side) < rank(twin))
    }

    /// The site of `vertex` in the frame of its cell, and where the cell's middle is from there.
    pub fn anchor(&self, vertex: u32) -> (Site, Vec2) {
        let Pose { offset, turn } = self.partition.claims[vertex as usize].pose;
        (self.partition.mesh.sites[vertex as usize].turned(site::inverse(turn)), -offset)
    }

    /// Where `side` would have its `end` if its cell were as the sample's, from the middle of that.
    fn unbent(&self, side: &Side, end: usize) -> Vec2 {
        let place = side.span[end];
        let corner = self
            .cell
            .corner(place.floor() as i32)
            .lerp(self.cell.corner(place.floor() as i32 + 1), place - place.floor());
        let centre = &self.partition.centres[side.cell as usize];
        centre.warp.bent(corner * centre.scale)
    }

    /// A vertex of `cell` near its middle.
    pub fn middle_vertex(&self, cell: u32) -> u32 {
        let own = self.partition.centres[cell as usize].vertex;
        let on_rim =
            || self.rings.sides[self.rings.of_cell[cell as usize].clone()].iter().find_map(|side| side.exits.first());
        if self.partition.claims[own as usize].owner == cell { own } else { on_rim().map_or(own, |exit| exit.0) }
    }

    fn junction(&self, ends: &[usize]) -> Place {
        let mesh = self.partition.mesh;
        let vote = |end: usize, vertex: u32| {
            let pose = self.partition.claims[vertex as usize].pose;
            (vertex, pose.undo(self.unbent(&self.rings.sides[end / 2], end % 2)))
        };
        let beside = |&end: &usize| {
            let exits = &self.rings.sides[end / 2].exits;
            Some(vote(end, if end % 2 == 0 { exits.first() } else { exits.last() }?.0))
        };
        let mut votes: Vec<(u32, Vec2)> = ends.iter().filter_map(beside).collect();
        votes.extend(votes.is_empty().then(|| vote(ends[0], self.middle_vertex(self.rings.sides[ends[0] / 2].cell))));
        let (base, site) = (votes[0].0, &mesh.sites[votes[0].0 as usize]);
        let seen = |&(vertex, offset): &(u32, Vec2)| match mesh.find(base, vertex) {
            _ if vertex == base => Some(offset),
            Some(edge) => Some(mesh.edges[edge].pose.apply(offset)),
            None => Some(place::pose(self.domain, site, &mesh.sites[vertex as usize])?.apply(offset)),
        };
        let offsets: Vec<Vec2> = votes.iter().filter_map(seen).collect();
        let mean = offsets.iter().sum::<Vec2>() / offsets.len() as f32;
        // Among cells that are larger than a limb, it must not be carried round to the other side.
        let tries =
            [1.0, 0.5, 0.25].map(|share| mean * share).into_iter().map(|offset| Place::at(self.domain, site, offset));
        tries
            .into_iter()
            .find(|place| place.site.is_on_side_of(site))
            .unwrap_or(Place { site: *site, beyond: Vec2::ZERO })
    }

    fn course(&self, number: usize) -> Course {
        /// In cells: a straight leg must end this near to its junctions, and pass this near to the cells' true border.
        const MISS: f32 = 0.03;
        const ASIDE: f32 = 0.6;
        let side = &self.rings.sides[number];
        let (site, middle) =
            self.anchor(side.exits.get(side.exits.len() / 2).map_or(self.middle_vertex(side.cell), |exit| exit.0));
        let size = self.cell.area().sqrt() * self.partition.centres[side.cell as usize].scale;
        let aims =
            [0, 1].map(|end| self.ends[2 * number + end].aim(self.domain, &site, middle + self.unbent(side, end)));
        let is_ring = side.span[1] - side.span[0] >= self.cell.sides.len() as f32;
        let passes = polygon::nearest_on(aims[0].0, aims[1].0, Vec2::ZERO).length() < ASIDE * size;
        let is_straight = aims[0].1.max(aims[1].1) < MISS * size && passes && !is_ring;
        let traced =
            (!is_straight && !side.exits.is_empty()).then(|| self.traced(number)).filter(|legs| !legs.is_empty());
        let twin_bow = side.twin.map_or(self.bow(side), |twin| -self.bow(&self.rings.sides[twin]));
        let bow = if traced.is_some() { 0.0 } else { self.bow(side).midpoint(twin_bow) };
        let legs = traced.unwrap_or(vec![Leg { site, ends: aims.map(|aim| aim.0) }]);
        let lengths = legs.iter().scan(0.0, |done, leg| {
            *done += leg.ends[0].distance(leg.ends[1]);
            Some(*done)
        });
        Course { distances: [0.0].into_iter().chain(lengths).collect(), legs, bow }
    }

    /// In radians: how far the lattice turns along `side`.
    fn bow(&self, side: &Side) -> f32 {
        let chord = self.unbent(side, 1) - self.unbent(side, 0);
        self.partition.centres[side.cell as usize].warp.turn(chord)
    }

    /// Legs along the border between the two cells' vertices.
    fn traced(&self, number: usize) -> Vec<Leg> {
        const LEGS: usize = 8;
        let (mesh, exits) = (self.partition.mesh, &self.rings.sides[number].exits);
        let crossing = |run: &[Exit]| {
            let (vertex, edge) = run[run.len() / 2];
            Place::at(self.domain, &mesh.sites[vertex as usize], mesh.edges[edge].pose.offset / 2.0)
        };
        let between = exits.chunks(exits.len().div_ceil(LEGS)).map(crossing);
        let stops: Vec<Place> =
            [self.ends[2 * number]].into_iter().chain(between).chain([self.ends[2 * number + 1]]).collect();
        let leg = |pair: &[Place]| {
            let guess = place::pose(self.domain, &pair[0].site, &pair[1].site)?.apply(pair[1].beyond);
            Some(Leg { site: pair[0].site, ends: [pair[0].beyond, pair[1].aim(self.domain, &pair[0].site, guess).0] })
        };
        stops.windows(2).filter_map(leg).collect()
    }

    /// The point at `share` of the way along `side`.
    pub fn on_side(&self, side: usize, share: f32) -> Place {
        /// A curve's depth follows the length of its side within these factors.
        const DEPTHS: [f32; 2] = [0.5, 1.15];
        if share <= 0.0 || share >= 1.0 {
            return self.ends[2 * side + usize::from(share >= 1.0)];
        }
        let own = &self.rings.sides[side];
        let Some(course) = &self.courses[side] else { return self.on_side(own.twin.unwrap_or(side), 1.0 - share) };
        let (start, scale) = (self.cell.corner(own.label), self.partition.centres[own.cell as usize].scale);
        let (chord, point) = (self.cell.corner(own.label + 1) - start, self.cell.side(own.label).at(share) - start);
        let length = course.distances[course.legs.len()];
        let along = point.dot(chord) / chord.length_squared() * length;
        let aside =
            chord.normalize().perp_dot(point) * (length / chord.length()).clamp(DEPTHS[0] * scale, DEPTHS[1] * scale);
        let aside = aside - course.bow / 2.0 * along * (1.0 - along / length.max(f32::MIN_POSITIVE));
        let number = (polygon::place_in(&course.distances, along) as usize).min(course.legs.len() - 1);
        let Leg { site, ends } = &course.legs[number];
        let heading = (ends[1] - ends[0]).normalize_or(Vec2::X);
        Place::at(self.domain, site, ends[0] + heading.rotate(Vec2::new(along - course.distances[number], aside)))
    }

    /// The point of the outline of `cell` that stands for the one at `place` on the sample's, whose corner `k` is at `k`.
    pub fn on_outline(&self, cell: u32, place: f32) -> Option<Place> {
        let range = self.rings.of_cell[cell as usize].clone();
        let start = self.rings.sides[range.clone()].first()?.span[0];
        let place = start + (place - start).rem_euclid(self.cell.sides.len() as f32);
        let side = stats::least(range, |&side| {
            let [from, to] = self.rings.sides[side].span;
            (from - place).max(place - to)
        })?;
        let [from, to] = self.rings.sides[side].span;
        Some(self.on_side(side, if to > from { (place - from) / (to - from) } else { 0.5 }))
    }
}

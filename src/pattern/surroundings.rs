//! What the sample has round each element, against which the neighbours of a copy are judged.
//!
//! Drawn elements are compared by place, size, direction and colour. Texels are compared pixel by pixel in their connection
//! areas, as in Tonietto (2005), sections 4.1 and 4.3.

use std::sync::OnceLock;

use glam::{Vec2, Vec3};

use super::atlas::Atlas;
use super::classify::Descriptor;
use super::distribution::Distribution;
use crate::geom::polygon;
use crate::geom::random;
use crate::geom::site::Pose;
use crate::geom::stats;

/// In spacings: a neighbour this far from its place is as wrong as one of another kind.
const ASTRAY: f32 = 0.45;

pub struct Surroundings<'a> {
    pattern: &'a Distribution,
    /// Neighbours farther off than this are not seen.
    pub radius: f32,
    looks: Vec<Descriptor>,
    /// For each element, once needed: its neighbours and their offsets.
    neighbours: Vec<OnceLock<Vec<(usize, Vec2)>>>,
    /// For each texel, likewise: points spread over it, and their colours.
    probes: Vec<OnceLock<Vec<(Vec2, Vec3)>>>,
}

impl<'a> Surroundings<'a> {
    pub fn new(pattern: &'a Distribution, radius: f32) -> Self {
        let (looks, count) =
            (pattern.elements.iter().map(|element| element.features.look()).collect(), pattern.elements.len());
        Self { pattern, radius, looks, neighbours: vec![OnceLock::new(); count], probes: vec![OnceLock::new(); count] }
    }

    /// How ill a copy of `source` and its `neighbours`, each a source at a pose, suit each other: the sum of their costs from
    /// 0 to 1, and of their weights.
    pub fn misfit(&self, source: u32, neighbours: impl Iterator<Item = (u32, Pose)>) -> Vec2 {
        let mut sum = Vec2::ZERO;
        for (other, pose) in neighbours.filter(|(_, pose)| pose.offset.length() < self.radius) {
            let weight = self.weight(pose.offset);
            let [own, other] = [source, other].map(|source| source as usize);
            for cost in
                [self.surprise(own, other, pose), self.surprise(other, own, pose.inverse())].into_iter().flatten()
            {
                sum += Vec2::new(cost, 1.0) * weight;
            }
        }
        sum
    }

    /// From 0 to 1: how unlike `other` at `pose` is to what `own` has there; `None` if the sample does not reach so far.
    fn surprise(&self, own: usize, other: usize, pose: Pose) -> Option<f32> {
        let pattern = self.pattern;
        if let Some(atlas) = &pattern.atlas {
            return self.connection(atlas, own, other, pose);
        }
        self.is_inside(own, pose.offset)
            .then(|| self.likest(own, other, pose.offset).map_or(1.0, |found| found.1.sqrt()))
    }

    /// How much a neighbour at `offset` counts.
    pub fn weight(&self, offset: Vec2) -> f32 {
        (1.0 + offset.length_squared() / self.pattern.spacing().powi(2)).powi(-2)
    }

    /// The neighbours of `own` in the sample that are near none of these `places`, with their offsets.
    pub fn lacking(&self, own: u32, places: impl Iterator<Item = Vec2> + Clone) -> impl Iterator<Item = (u32, Vec2)> {
        let is_taken = move |offset: Vec2| places.clone().any(|place| place.distance(offset) < self.astray());
        let seen = self
            .neighbours(own as usize)
            .iter()
            .take_while(|(_, offset)| offset.length() < self.radius - self.astray() / 2.0);
        seen.filter(move |(_, offset)| !is_taken(*offset)).map(|&(element, offset)| (element as u32, offset))
    }

    fn astray(&self) -> f32 {
        ASTRAY * self.pattern.spacing()
    }

    fn neighbours(&self, own: usize) -> &[(usize, Vec2)] {
        self.neighbours[own].get_or_init(|| self.pattern.around(own, self.radius + self.astray()).split_off(1))
    }

    /// Whether the sample reaches to `offset` from `own`.
    pub fn is_inside(&self, own: usize, offset: Vec2) -> bool {
        let pattern = self.pattern;
        pattern.territory.depth[own] > offset.length()
            || polygon::depth_in(&pattern.drawn_area, pattern.elements[own].centre + offset) > 0.0
    }

    /// The offset of the neighbour of `own` that is most like `other` at `offset`, and the square of their difference, if that is
    /// under 1.
    pub fn likest(&self, own: usize, other: usize, offset: Vec2) -> Option<(Vec2, f32)> {
        let astray = self.astray();
        let near = self
            .neighbours(own)
            .iter()
            .map(|&(there, place)| (there, place, place.distance_squared(offset) / astray.powi(2)));
        let costs = near
            .filter(|near| near.2 < 1.0)
            .map(|(there, place, miss)| (place, miss + self.looks[there].distance_squared(&self.looks[other])));
        stats::least(costs, |found| found.1).filter(|found| found.1 < 1.0)
    }

    /// The mean difference in colour between the texel `other` and the pixels round `own` that it lies on.
    fn connection(&self, atlas: &Atlas, own: usize, other: usize, pose: Pose) -> Option<f32> {
        /// On channels of 0 to 1: colours this far apart are wholly unlike.
        const OTHER_COLOUR: f32 = 0.4;
        // As in the thesis, a connection area reaches about as far as the corners of the texel's box.
        let reach = std::f32::consts::SQRT_2 * self.extent(own);
        let difference = |&(point, colour): &(Vec2, Vec3)| {
            let point = Some(pose.apply(point)).filter(|point| point.length() < reach)?;
            let there = atlas.photo.pixels.get(atlas.to_photo[own].transform_point2(point).floor().as_ivec2())?;
            Some((there.distance(colour) / OTHER_COLOUR).min(1.0))
        };
        let differences = self.probes[other].get_or_init(|| self.probes_of(atlas, other)).iter().filter_map(difference);
        let (sum, count) = differences.fold((0.0, 0.0), |(sum, count), difference| (sum + difference, count + 1.0));
        (count > 0.0).then(|| sum / count)
    }

    /// About how far a texel reaches from its middle, with its share of the background.
    fn extent(&self, texel: usize) -> f32 {
        self.pattern.elements[texel].body.radius + self.pattern.territory.widest_hole.min(self.pattern.spacing() / 2.0)
    }

    fn probes_of(&self, atlas: &Atlas, texel: usize) -> Vec<(Vec2, Vec3)> {
        const TRIED: usize = 96;
        let cell = |point: Vec2| atlas.to_photo[texel].transform_point2(point).floor().as_ivec2();
        let owner = |point: Vec2| atlas.photo.texel_at(cell(point)).0;
        let points = (0..TRIED).map(|probe| (2.0 * random::evenly(probe) - 1.0) * self.extent(texel));
        let own = points.filter(|&point| owner(point) == owner(self.pattern.elements[texel].core));
        own.map(|point| (point, atlas.photo.pixels.clamped(cell(point)))).collect()
    }
}

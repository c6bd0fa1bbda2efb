//! How like its sample a drawing is, measured from the vector data of both.

mod appearance;

use std::f32::consts::PI;
use std::fmt;

use glam::Vec2;
use rayon::prelude::*;
use serde::Serialize;

use super::distribution::Distribution;
use super::element::Element;
use super::frozen::Overrides;
use super::order::Order;
use crate::error::Parsed;
use crate::geom::maths::Real;
use crate::geom::{polygon, random, stats};
use crate::sample::Sample;

/// Pair correlation is compared in this many rings, out to this many spacings.
const RINGS: usize = 10;
const RANGE: f32 = 2.5;
const PROBES: usize = 4000;

/// How like its sample a drawing is. Every figure but the score is an error, and 0 is best.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Likeness {
    /// All the errors in one figure, from 0 to 1; higher is more alike.
    pub score: f32,
    /// The relative error in elements per area, averaged over the groups.
    pub density: f32,
    /// The difference in the pair correlation of element centres.
    pub pair_correlation: f32,
    /// The relative difference in the distribution of distance to the nearest ink.
    pub gaps: f32,
    /// The share of elements that touch another, beyond the sample's own.
    pub collisions: f32,
    /// The greatest share of elements that one long shift lays on their twins; 0 for a periodic sample.
    pub repetition: f32,
    /// From 0 to 2: the difference in the way that the ink runs, or that neighbours line up.
    pub direction: f32,
    /// The distance in Oklab between the two spreads of colour.
    pub colour: f32,
    /// The difference in what stands beside what.
    pub arrangement: f32,
}

impl fmt::Display for Likeness {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            out,
            "score             {:.3}  (1 is best; for the rest, 0)\ndensity           {:.3}",
            self.score, self.density
        )?;
        writeln!(out, "pair correlation  {:.3}\ngaps              {:.3}", self.pair_correlation, self.gaps)?;
        writeln!(out, "collisions        {:.3}\nrepetition        {:.3}", self.collisions, self.repetition)?;
        writeln!(out, "direction         {:.3}\ncolour            {:.3}", self.direction, self.colour)?;
        write!(out, "arrangement       {:.3}", self.arrangement)
    }
}

impl Likeness {
    pub(crate) fn measure(sample: &Distribution, drawing: &Sample) -> Parsed<Self> {
        let grown = Distribution::of(
            drawing,
            Overrides { wrap: Some(false), group_distance: Some(sample.group_distance), clusters_once: true },
        )?;
        let spacing = sample.spacing();
        let mut surplus: Vec<f32> = sample
            .groups
            .iter()
            .map(|members| -members.iter().map(|&k| sample.territory.frequency[k]).sum::<f32>())
            .collect();
        let kinds: Vec<&Element> = sample
            .groups
            .iter()
            .flat_map(|members| members.iter().step_by(members.len().div_ceil(300)))
            .map(|&k| &sample.elements[k])
            .collect();
        let extent = |element: &Element| {
            let (low, high) = polygon::bounds(element.marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds())));
            high - low
        };
        let extents: Vec<Vec2> = kinds.iter().map(|kind| extent(kind)).collect();
        let group_of = |element: &Element| {
            // The oriented box of a rounded shape turns at the least rounding, so a true copy is known by other signs.
            let (own, size) = (&element.features, extent(element));
            let unlike = |&k: &usize| {
                let theirs = &kinds[k].features;
                let is_copy = (theirs.ink / own.ink - 1.0).abs() < 0.005
                    && theirs.seen.distance(own.seen) < 0.01
                    && extents[k].distance(size) < 0.01 * size.length();
                theirs.distance(own) * if is_copy { 1e-3 } else { 1.0 }
            };
            stats::least(0..kinds.len(), unlike).map_or(0, |k| kinds[k].group)
        };
        let groups: Vec<usize> = grown.elements.par_iter().map(group_of).collect();
        groups.into_iter().zip(&grown.territory.frequency).for_each(|(group, frequency)| surplus[group] += frequency);
        let density = surplus.iter().map(|surplus| surplus.abs()).sum::<f32>() * spacing * spacing;

        let pair_correlation = stats::mean(
            correlation(sample, spacing).iter().zip(correlation(&grown, spacing)).map(|(a, b)| (a - b).abs()),
        );
        let (own, theirs) = (bareness(sample), bareness(&grown));
        let gaps = stats::mean(own.iter().zip(&theirs).map(|(a, b)| (a - b).abs()))
            / stats::mean(own.iter().copied()).max(0.05 * spacing);
        let heaviest = sample.elements.iter().map(|element| element.features.ink).fold(0.0, f32::max);
        let colliding = |pattern: &Distribution| {
            let collides = |(element, gap): (&Element, &f32)| {
                if element.features.ink > 1.3 * heaviest { 2.0 } else { f32::from(u8::from(*gap <= 0.0)) }
            };
            stats::mean(pattern.elements.iter().zip(&pattern.clearances.own_gap).map(collides)).min(1.0)
        };
        let collisions = (colliding(&grown) - colliding(sample)).max(0.0);
        let repetition =
            if sample.order == Order::Periodic { 0.0 } else { repetition(&grown, 0.5 * sample.side(), 0.04 * spacing) };
        let both = [sample, &grown];
        let (direction, arrangement) = (appearance::direction(both, spacing), appearance::arrangement(both, spacing));
        let colour = appearance::colour(both);
        // The weights make a plain fault of any one kind about halve the score.
        let of_spacing = density + pair_correlation + gaps + 2.0 * collisions + 1.5 * repetition.powi(2);
        let score = (-(of_spacing + direction + 3.0 * colour + 2.0 * arrangement)).exponential();
        Ok(Self { score, density, pair_correlation, gaps, collisions, repetition, direction, colour, arrangement })
    }
}

/// Neighbours in each ring round an element, over those that a random scatter of this `spacing` would put there.
fn correlation(pattern: &Distribution, spacing: f32) -> [f32; RINGS] {
    let (width, mut rings, mut seen) = (RANGE * spacing / RINGS as f32, [0.0; RINGS], [1e-9; RINGS]);
    for (index, depth) in pattern.territory.depth.iter().enumerate() {
        // Only rings that lie wholly inside the drawn area are counted.
        let whole = ((depth / width + 1.0).min(RINGS as f32)) as usize;
        seen[..whole].iter_mut().for_each(|seen| *seen += 1.0);
        for (_, offset) in pattern.around(index, RANGE * spacing + width).into_iter().skip(1) {
            // Each neighbour is shared between two rings, so that a lattice does not hang on rounding.
            let place = (offset.length() / width - 0.5).max(0.0);
            for (ring, share) in [(place as usize, 1.0 - place.fract()), (place as usize + 1, place.fract())]
                .into_iter()
                .filter(|&(ring, _)| ring < whole)
            {
                rings[ring] += share;
            }
        }
    }
    std::array::from_fn(|ring| rings[ring] / seen[ring] / (PI * (2 * ring + 1) as f32 * (width / spacing).powi(2)))
}

/// The distance to ink at 50 quantiles over the drawn area.
fn bareness(pattern: &Distribution) -> Vec<f32> {
    let (low, high) = pattern
        .period
        .map_or_else(|| polygon::bounds(pattern.drawn_area.iter().copied()), |period| (Vec2::ZERO, period));
    let (reach, largest) = (2.0 * pattern.territory.widest_hole, pattern.largest());
    let distance = |point: Vec2| {
        let mut least = reach;
        pattern.grid.around(point, reach + largest, |element, offset| {
            least = least.min(pattern.elements[element].body.gap_to_point(-offset).width)
        });
        least.max(0.0)
    };
    let probes = (0..PROBES).map(|probe| low + random::evenly(probe) * (high - low));
    let found: Vec<f32> = probes
        .filter(|&point| pattern.period.is_some() || polygon::depth_in(&pattern.drawn_area, point) > 0.0)
        .map(distance)
        .collect();
    (0..50).map(|step| stats::quantile(found.iter().copied(), (step as f32 + 0.5) / 50.0).unwrap_or(0.0)).collect()
}

/// The greatest share of elements that a shift longer than `least` lays within `slack` of a twin.
fn repetition(pattern: &Distribution, least: f32, slack: f32) -> f32 {
    let elements = &pattern.elements;
    let lands = |element: &Element, shift: Vec2| {
        pattern.grid.any((element.centre + shift).extend(0.0), slack, |other, _| {
            elements[other as usize].features.matches(&element.features)
        })
    };
    let spread = |count: usize| {
        (0..count.min(elements.len()))
            .map(move |k| (random::evenly(k).x * elements.len() as f32) as usize % elements.len())
    };
    let share = |shift: Vec2| {
        let tried: Vec<&Element> = spread(400)
            .map(|k| &elements[k])
            .filter(|element| polygon::depth_in(&pattern.drawn_area, element.centre + shift) > slack)
            .collect();
        let enough = 10 * tried.len() >= 3 * spread(400).count();
        if enough {
            tried.iter().filter(|element| lands(element, shift)).count() as f32 / tried.len() as f32
        } else {
            0.0
        }
    };
    // A shift worth trying takes some element, with its nearest neighbours, onto twins.
    let best_from = |origin: usize| {
        let near: Vec<usize> =
            pattern.around(origin, 2.0 * pattern.spacing()).into_iter().take(4).map(|(element, _)| element).collect();
        let mut shifts: Vec<Vec2> = elements.iter().map(|other| other.centre - elements[origin].centre).collect();
        shifts.retain(|&shift| shift.length() > least && near.iter().all(|&element| lands(&elements[element], shift)));
        shifts.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        shifts.into_iter().take(24).map(share).fold(0.0, f32::max)
    };
    spread(24).collect::<Vec<_>>().into_par_iter().map(best_from).reduce(|| 0.0, f32::max)
}

//! How close elements come in the sample: between shapes, and between centres as in Passos (2010), section 3.2.4.

use super::element::Element;
use super::piece::Link;
use super::territory::Territory;
use crate::geom::grid::Grid;
use crate::geom::maths::Real;

/// Gaps are learnt out to this many spacings.
pub const CLEARANCE_RANGE: f32 = 2.5;
/// Distances between centres are learnt out to this many spacings.
const DISTANCE_RANGE: f32 = 4.0;

/// Least gaps and distances, by element and by group.
#[derive(Clone)]
pub struct Clearances {
    groups: usize,
    between_groups: Vec<f32>,
    element_distances: Vec<f32>,
    group_distances: Vec<f32>,
    /// For each element, the gap to the nearest other.
    pub own_gap: Vec<f32>,
    /// For each element, the gap to the second nearest: what it would choose to keep from a stranger.
    pub easy_gap: Vec<f32>,
    /// For each element, how far beyond its ink it claims ground or keeps others off.
    pub margin: Vec<f32>,
    /// The least distance between any two centres.
    pub closest: f32,
    /// The greatest factor on density at which no two shapes can touch.
    pub tightest: f32,
}

impl Clearances {
    /// `links` are sorted by gap.
    pub fn learn(
        elements: &[Element],
        members: &[Vec<usize>],
        links: &[Link],
        grid: &Grid,
        territory: &Territory,
    ) -> Self {
        let (groups, range) = (members.len(), CLEARANCE_RANGE * territory.spacing);
        let (mut own_gap, mut easy_gap) = (vec![range; elements.len()], vec![range; elements.len()]);
        let mut first_link = vec![links.len(); groups * groups];
        for (rank, link) in links.iter().enumerate().rev() {
            let (a, b) = (elements[link.a].group, elements[link.b].group);
            for end in [link.a, link.b] {
                easy_gap[end] = std::mem::replace(&mut own_gap[end], link.gap);
            }
            (first_link[a * groups + b], first_link[b * groups + a]) = (rank, rank);
        }
        let gap_at = |rank: usize| links.get(rank).map_or(range, |link| link.gap);
        // A few accidents in a large sample, such as marks that nearly touch, do not set the rule.
        let common = gap_at(elements.len() / 25);
        let clearance = |pair: usize| {
            let share = |group: usize| members[group].len() as f32 / elements.len() as f32;
            let (a, b) = (pair / groups, pair % groups);
            // Two groups keep their distance only if chance alone would have brought them closer several times.
            let by_chance = first_link[pair] as f32 * share(a) * share(b) * if a == b { 1.0 } else { 2.0 };
            let own = gap_at(first_link[pair]);
            if by_chance > 4.0 + (groups as f32).logarithm() * 1.5 && own > common {
                common + (own - common) * (1.0 - 1.0 / by_chance).min(0.95)
            } else {
                common
            }
        };
        let between_groups: Vec<f32> = (0..groups * groups).map(clearance).collect();

        let far = DISTANCE_RANGE * territory.spacing;
        let (mut element_distances, mut group_distances) =
            (vec![far; elements.len() * groups], vec![far; groups * groups]);
        for (index, element) in elements.iter().enumerate() {
            grid.around(element.centre, far, |other, offset| {
                if other != index || offset.length() > 1e-3 * territory.spacing {
                    let group = elements[other].group;
                    for slot in [
                        &mut element_distances[index * groups + group],
                        &mut group_distances[element.group * groups + group],
                    ] {
                        *slot = slot.min(offset.length());
                    }
                }
            });
        }
        let margin = |(element, easy): (&Element, &f32)| {
            between_groups[element.group * groups..][..groups]
                .iter()
                .copied()
                .fold(easy.min(2.0 * territory.widest_hole).max(territory.widest_hole), f32::max)
        };
        let margin = elements.iter().zip(&easy_gap).map(margin).collect();
        let closest = group_distances.iter().copied().fold(far, f32::min);
        let radii: Vec<f32> =
            members.iter().map(|group| group.iter().map(|&k| elements[k].body.radius).fold(0.0, f32::max)).collect();
        let room = |(pair, clearance): (usize, &f32)| {
            (1.0 + 0.8 * clearance.max(0.0) / (radii[pair / groups] + radii[pair % groups])).powi(2)
        };
        let tightest = between_groups.iter().enumerate().map(room).fold(f32::MAX, f32::min);
        Self {
            groups,
            between_groups,
            element_distances,
            group_distances,
            own_gap,
            easy_gap,
            margin,
            closest,
            tightest,
        }
    }

    /// Makes room for one more element, which is spaced as `source` is.
    pub fn add_twin(&mut self, source: usize) {
        self.element_distances.extend_from_within(source * self.groups..(source + 1) * self.groups);
        [&mut self.own_gap, &mut self.easy_gap, &mut self.margin]
            .into_iter()
            .for_each(|values| values.push(values[source]));
    }

    /// The least gap between shapes of two groups. It is not positive where they touch in the sample.
    #[inline]
    pub fn clearance(&self, a: usize, b: usize) -> f32 {
        self.between_groups[a * self.groups + b]
    }

    /// The least distance from the centre of `element` to that of another in `group`.
    pub fn element_distance(&self, element: usize, group: usize) -> f32 {
        self.element_distances[element * self.groups + group]
    }

    /// The least distance between centres of two groups.
    pub fn group_distance(&self, a: usize, b: usize) -> f32 {
        self.group_distances[a * self.groups + b]
    }
}

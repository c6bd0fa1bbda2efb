//! Whether it matters, in a sample, what stands beside what.

use glam::Vec2;

use super::classify::{self, DISTINCT_COLOUR, Descriptor};
use super::distribution::Distribution;
use super::order::Order;
use crate::geom::{random, stats};

/// In spacings: a neighbour this far from its place is as wrong as one of another kind.
const ASTRAY: f32 = 0.5;

impl Distribution {
    /// Whether it matters what stands beside what: its neighbourhoods differ widely, and yet each has a near twin. In a
    /// scatter none has a twin, and in an even one they hardly differ.
    pub fn is_arranged(&self) -> bool {
        /// Of [`Self::best_over_mean`]. Rings, chains and alternation are under this, and stipple and gravel over 0.45.
        const ARRANGED: f32 = 0.4;
        let may_be = self.order != Order::Periodic && self.line_spacing.is_none();
        may_be && *self.is_arranged.get_or_init(|| self.best_over_mean() < ARRANGED || self.is_graded())
    }

    /// Whether it would look the same however it were turned: it is of dots, in no order and with no grain.
    pub fn is_isotropic(&self) -> bool {
        /// Over the root of their number: chance leaves the mean of the directions under this, nearly always.
        const BY_CHANCE: f32 = 2.6;
        let is_scatter = self.order == Order::Irregular && self.elements.iter().all(|element| element.body.round);
        // Doubling an angle makes the two ways along a line agree.
        let to_nearest = |element: usize| {
            let way = self.around(element, 2.0 * self.spacing()).get(1)?.1.normalize_or_zero();
            Some(way.rotate(way))
        };
        let grain = || (0..self.originals).filter_map(to_nearest).sum::<Vec2>().length();
        is_scatter && !self.is_arranged() && grain() < BY_CHANCE * (self.originals as f32).sqrt()
    }

    /// Whether neighbours are plainly more alike than any two elements, as in a swirl.
    fn is_graded(&self) -> bool {
        /// The share of the usual difference that is left between neighbours, and the least usual one that shows.
        const ALIKE: f32 = 0.7;
        const VARIED: f32 = 0.3;
        const PROBES: usize = 200;
        const FEWEST: usize = 24;
        let look = |element: usize| self.elements[element].features.look();
        let unlike = |[a, b]: [usize; 2]| look(a).distance_squared(&look(b)).sqrt().min(1.0);
        let probes = || (0..self.originals).step_by(self.originals.div_ceil(PROBES));
        let beside = probes().flat_map(|k| {
            self.around(k, 2.0 * self.spacing()).into_iter().skip(1).take(3).map(move |near| [k, near.0])
        });
        let anywhere = (0..PROBES).map(|probe| {
            (random::evenly(probe) * self.originals as f32).to_array().map(|k| k as usize % self.originals)
        });
        let usual = stats::mean(anywhere.map(unlike));
        self.originals >= FEWEST && usual > VARIED && stats::mean(beside.map(unlike)) < ALIKE * usual
    }

    /// How far the best match for a neighbourhood is, as a share of the mean.
    fn best_over_mean(&self) -> f32 {
        /// So many neighbourhoods, of this many elements within this many spacings, are each compared with so many others.
        const PROBES: usize = 32;
        const ELEMENTS: usize = 7;
        const REACH: f32 = 2.5;
        const OTHERS: usize = 160;
        /// Fewer than this show nothing but chance.
        const FEWEST: usize = 12;
        let inland: Vec<usize> = (0..self.originals).filter(|&k| self.territory.depth[k] > self.spacing()).collect();
        if inland.len() < FEWEST {
            return 1.0;
        }
        let with_look = |(element, offset): (usize, Vec2)| {
            (self.elements[element].features.look(), offset / (ASTRAY * self.spacing()))
        };
        let neighbourhood =
            |&k: &usize| self.around(k, REACH * self.spacing()).into_iter().take(2 * ELEMENTS).map(with_look).collect();
        let near: Vec<Vec<(Descriptor, Vec2)>> =
            inland.iter().step_by(inland.len().div_ceil(OTHERS)).map(neighbourhood).collect();
        let unlikeness = |own: &[(Descriptor, Vec2)], theirs: &[(Descriptor, Vec2)]| {
            let least = |(look, offset): &(Descriptor, Vec2)| {
                let costs =
                    theirs.iter().map(|other| other.1.distance_squared(*offset) + other.0.distance_squared(look));
                costs.fold(1.0, f32::min).sqrt()
            };
            stats::mean(own.iter().take(ELEMENTS).map(least))
        };
        let best_and_mean = |probe: usize| {
            let others = (0..near.len()).filter(|&other| other != probe);
            let all: Vec<f32> = others.map(|other| unlikeness(&near[probe], &near[other])).collect();
            Vec2::new(all.iter().copied().fold(1.0, f32::min), stats::mean(all))
        };
        let sums: Vec2 = (0..near.len()).step_by(near.len().div_ceil(PROBES)).map(best_and_mean).sum();
        sums.x / sums.y.max(f32::MIN_POSITIVE)
    }

    /// The elements of each colour, if those of one colour stand together.
    pub fn gathered_inks(&self) -> Option<Vec<Vec<usize>>> {
        /// In Oklab: plainly different inks, and then marks that differ only in a part, whose mean colours are close.
        const DISTINCT: [f32; 2] = [DISTINCT_COLOUR, 0.03];
        DISTINCT.into_iter().find_map(|distinct| self.inks_gathered_at(distinct))
    }

    fn inks_gathered_at(&self, distinct: f32) -> Option<Vec<Vec<usize>>> {
        /// Each element is compared with this many of its nearest, within this many spacings.
        const NEIGHBOURS: usize = 4;
        const REACH: f32 = 2.0;
        /// Colours gather if unlike neighbours are rarer than this share of what chance would give.
        const RARE: f32 = 0.5;
        let features: Vec<_> = self.elements[..self.originals].iter().map(|element| element.features).collect();
        let inks = Some(classify::by_colour(&features, distinct)).filter(|inks| inks.len() > 1)?;
        let (mut unlike, mut by_chance) = (0.0, 0.0);
        for ink in &inks {
            let near =
                ink.iter().flat_map(|&k| self.around(k, REACH * self.spacing()).into_iter().skip(1).take(NEIGHBOURS));
            for (other, _) in near {
                unlike += f32::from(ink.binary_search(&other).is_err());
                by_chance += 1.0 - ink.len() as f32 / self.originals as f32;
            }
        }
        (unlike < RARE * by_chance).then_some(inks)
    }
}

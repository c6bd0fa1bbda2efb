//! Variation of form, after Barla et al. (2006), section 3.3: copies trade parameters with similar elements of the
//! sample.

use glam::Vec2;
use rayon::prelude::*;

use super::arrangement::{Placement, Variant};
use super::task::GrowOptions;
use crate::geom::maths::Planar;
use crate::geom::random::Random;
use crate::pattern::Distribution;

/// Gives each placement the length, breadth, angle and colour of elements like its source, each chosen apart.
pub fn exchange(pattern: &Distribution, placements: &mut [Placement], options: &GrowOptions) {
    if options.variation == 0.0 {
        return;
    }
    let (elements, amount) = (&pattern.elements, options.variation);
    let similar = |source: usize| {
        let distance = |&other: &usize| elements[source].features.distance(&elements[other].features);
        let mut others: Vec<usize> = (0..elements.len())
            .step_by(elements.len().div_ceil(300))
            .filter(|other| distance(other) < 1.0 + amount)
            .collect();
        others.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        others.truncate(2 + (amount * others.len() as f32) as usize);
        others.push(source);
        others
    };
    let similar: Vec<Vec<usize>> = (0..elements.len()).into_par_iter().map(similar).collect();
    placements.par_iter_mut().enumerate().for_each(|(index, placement)| {
        let (element, donors) = (&elements[placement.source as usize], &similar[placement.source as usize]);
        let (own, mut random) = (element.features, Random::keyed(options.seed ^ 0xa17e, index as u64));
        let mut donor = || elements[donors[random.below(donors.len())]].features;
        let ratios = Vec2::new(donor().frame.half.x, donor().frame.half.y) / own.frame.half.max(Vec2::splat(1e-9));
        let stretch = Vec2::ONE.lerp(ratios.clamp(Vec2::splat(0.5), Vec2::splat(2.0)), amount);
        let (turned, tinted) = (donor(), donor());
        let pointed = own.frame.elongation().min(turned.frame.elongation()) > 1.3;
        let one_ink = element.marks.iter().all(|mark| mark.colour == own.colour)
            && tinted.colour != own.colour
            && tinted.seen.distance(own.seen) < 0.1;
        placement.variant = Variant {
            stretch: if element.body.round { Vec2::splat(stretch.x) } else { stretch },
            turn: if pointed { own.heading().angle_up_to(turned.heading()) / 2.0 * amount } else { 0.0 },
            colour: one_ink.then_some(tinted.colour),
        };
    });
}

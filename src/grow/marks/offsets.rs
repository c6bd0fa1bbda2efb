//! Variation of position, after Barla et al. (2006), section 3.3: an instance stands off from the barycentre of its
//! neighbours as its source does in the sample.

use glam::Vec2;
use rayon::prelude::*;

use super::population::Population;
use super::voronoi::Cell;

/// Neighbours move too, so each makes only this share of its move, and at most this many spacings.
const SHARE: f32 = 0.7;
const LONGEST_MOVE: f32 = 0.4;

/// Moves each instance by `variation` of the way.
pub fn restore(population: &mut Population, variation: f32) {
    if variation == 0.0 {
        return;
    }
    population.reindex();
    let (pattern, ground) = (population.pattern, population.ground);
    let in_sample: Vec<Option<Vec2>> =
        (0..pattern.elements.len()).map(|source| Cell::in_sample(pattern, source).barycentre()).collect();
    let shift = |id: usize| {
        let wanted = in_sample[population.instances[id].source as usize]?;
        Some((Cell::in_population(population, id).barycentre()? - wanted) * variation)
    };
    let shifts: Vec<Option<Vec2>> = (0..population.instances.len()).into_par_iter().map(shift).collect();
    for (instance, shift) in population.instances.iter_mut().zip(shifts) {
        if let Some(shift) = shift {
            instance.spot =
                ground.slide(&instance.spot, (shift * SHARE).clamp_length_max(LONGEST_MOVE * pattern.spacing()));
        }
    }
}

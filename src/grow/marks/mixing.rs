//! Keeps colours that gather in the sample from gathering on a larger scale than it has.
//!
//! Like is matched with like, so one colour would spread over a whole region. Here every window as large as the sample gets
//! about the sample's share of each, by changing marks beside those of the colour that is short.

use rayon::prelude::*;

use super::fit;
use super::population::{Instance, Population};
use crate::error::Result;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::stats;
use crate::observer::{Observer, checkpoint};
use crate::pattern::Element;

/// A colour may be this far under its share in a window.
const TOLERANCE: f32 = 0.08;
/// Each round changes a few marks in a window at most.
const ROUNDS: u64 = 16;
/// In spacings: marks this near are beside each other.
const BESIDE: f32 = 1.5;

/// `inks` holds the sources of each colour.
pub fn mix(population: &mut Population, inks: &[Vec<usize>], observer: &dyn Observer) -> Result<()> {
    let pattern = population.pattern;
    // A variant has the colour of its original, and stands where that does.
    let ink_of = |element: &Element| {
        inks.iter().position(|ink| ink.iter().any(|&k| pattern.elements[k].centre == element.centre))
    };
    let source_inks: Vec<usize> = pattern.elements.iter().map(|element| ink_of(element).unwrap_or(0)).collect();
    let radius = pattern.side() / 2.0;
    population.reindex();
    for round in 0..ROUNDS {
        checkpoint(observer, "matching", round as f32 / ROUNDS as f32)?;
        let need = |id: usize| Some((id, need(population, id, radius, inks, &source_inks)?));
        let mut needs: Vec<(usize, (f32, usize))> =
            (0..population.instances.len()).into_par_iter().filter_map(need).collect();
        if needs.is_empty() {
            break;
        }
        needs.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
        let (mut changed, mut random) =
            (Grid::new(population.grid_cell(), population.period), Random::keyed(population.seed, round));
        for (id, (_, ink)) in needs {
            let spot = population.instances[id].spot;
            if !changed.any(spot.site.position, radius * spot.spacing_scale, |_, _| true)
                && let Some(new) = of_like_size(population, id, &inks[ink], &mut random)
            {
                population.instances[id] = new;
                changed.insert(spot.site.position, 0);
            }
        }
        population.reindex();
    }
    Ok(())
}

/// How badly instance `id` should take another ink, and which.
fn need(
    population: &Population,
    id: usize,
    radius: f32,
    inks: &[Vec<usize>],
    source_inks: &[usize],
) -> Option<(f32, usize)> {
    /// What each neighbour of that ink adds, so that the colours still gather as in the sample.
    const COMPANY: f32 = 0.1;
    let (pattern, ink_of) = (population.pattern, |source: u32| source_inks[source as usize]);
    let (own, mut counts) = (&population.instances[id], vec![[0.0; 2]; inks.len()]);
    population.around(&own.spot, radius, |near| {
        let [all, beside] = &mut counts[ink_of(near.source)];
        (*all, *beside) = (*all + 1.0, *beside + f32::from(near.pose.offset.length() < BESIDE * pattern.spacing()));
    });
    let total: f32 = counts.iter().map(|count| count[0]).sum();
    let lack = |ink: usize| inks[ink].len() as f32 / pattern.originals as f32 - counts[ink][0] / total;
    let ink = stats::least(0..inks.len(), |&ink| -lack(ink))?;
    (lack(ink) > TOLERANCE && lack(ink_of(own.source)) < 0.0).then(|| (lack(ink) + COMPANY * counts[ink][1], ink))
}

/// One of `sources` that is about as large as instance `id` and fits in its place.
fn of_like_size(population: &Population, id: usize, sources: &[usize], random: &mut Random) -> Option<Instance> {
    const TRIES: usize = 4;
    const RATIOS: std::ops::Range<f32> = 0.7..1.4;
    let ratio = |source: u32| population.element(source).features.ink / population.element_of(id).features.ink;
    let tried = (0..TRIES).map(|_| sources[random.below(sources.len())] as u32);
    tried
        .filter(|&source| RATIOS.contains(&ratio(source)))
        .find_map(|source| fit::in_place_of(population, id as u32, source))
}

//! How many instances of each kind there should be, and how far off their numbers are.

use super::population::Population;
use crate::geom::stats;

/// A share may be this far off before anything is done, so that stray marks are not added to a good pattern.
pub const TOLERANCE: f64 = 0.01;

/// Elements whose share is kept together.
pub struct Quota {
    pub sources: Vec<usize>,
    pub wanted: f64,
    /// How many more there should be; negative for a surplus.
    pub short: i64,
}

pub struct Quotas {
    pub all: Vec<Quota>,
    /// For each source, its place in `all`.
    of_source: Vec<usize>,
}

impl Quotas {
    pub fn of(population: &Population) -> Self {
        let (pattern, tuning) = (population.pattern, &population.tuning.filling);
        let of_source: Vec<usize> = match tuning.share_each {
            true => (0..pattern.elements.len()).collect(),
            false => pattern.elements.iter().map(|element| element.group).collect(),
        };
        let mut members = vec![Vec::new(); of_source.iter().max().map_or(0, |last| last + 1)];
        for (source, &quota) in of_source.iter().enumerate() {
            members[quota].push(source);
        }
        let (worths, mut counts) = (worths(population), vec![0.0; members.len()]);
        for instance in &population.instances {
            counts[of_source[instance.source as usize]] += f64::from(worths[instance.source as usize]);
        }
        let mut all = Vec::new();
        for (sources, count) in members.into_iter().zip(counts) {
            let frequency: f64 = sources.iter().map(|&source| f64::from(pattern.territory.frequency[source])).sum();
            let wanted = population.measure.area * frequency;
            let is_met = (wanted - count).abs() < TOLERANCE * wanted + 1.0 || !tuning.keeps_shares;
            all.push(Quota { sources, wanted, short: if is_met { 0 } else { (wanted - count).round() as i64 } });
        }
        Self { all, of_source }
    }

    /// The quota that `source` counts towards.
    pub fn of_source(&mut self, source: u32) -> &mut Quota {
        &mut self.all[self.of_source[source as usize]]
    }

    pub fn has_surplus(&self, source: u32) -> bool {
        self.all[self.of_source[source as usize]].short < 0
    }
}

/// What a copy of each source counts for. A variant that has been scaled down counts for its share of its group's ink.
fn worths(population: &Population) -> Vec<f32> {
    let pattern = population.pattern;
    let mean_ink =
        |members: &Vec<usize>| stats::mean(members.iter().map(|&source| pattern.elements[source].features.ink));
    let usual: Vec<f32> = pattern.groups.iter().map(mean_ink).collect();
    let variants = pattern.elements[pattern.originals..].iter();
    let mut worths = vec![1.0; pattern.originals];
    worths.extend(variants.map(|variant| (variant.features.ink / usual[variant.group]).min(1.0)));
    worths
}

//! Grows a scale of tones: places at the density that the scale gives for the shade, and at each a mark from the part of
//! the sample that has that tone, chosen by matching its neighbourhood.

use glam::Vec2;
use rayon::prelude::*;

use super::arrangement::{Arrangement, Placement};
use super::domain::Ground;
use super::measure::Measure;
use super::task::{Effort, Grower, Task};
use crate::error::Result;
use crate::field::Fields;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::{polygon, stats};
use crate::matching::{Batch, COST_PER_UNIT, MOST_CANDIDATES, Metric, Neighbour, Query, RADIUS, Scorer, Table};
use crate::pattern::{Analysis, Distribution, Ramp};

/// The sample's marks are sorted into this many bands of tone, each with as many as the next.
const BANDS: usize = 8;
/// In local spacings: how far a mark sees, which is its nearest six or so.
const VISIBILITY: f32 = 1.5;
/// In a clump, no more neighbours than this are compared.
const MOST_NEIGHBOURS: usize = 16;
/// Places scored together. It bounds the memory of a batch.
const BATCH: usize = 1 << 15;

/// The marks that may be copied, from light to dark.
struct Palette {
    sources: Vec<usize>,
    /// The mean tone of each band.
    tones: Vec<f32>,
}

impl Palette {
    fn of(ramp: &Ramp) -> Self {
        let mut sources: Vec<usize> = (0..ramp.tones.len()).collect();
        sources.sort_by(|&a, &b| ramp.tones[a].total_cmp(&ramp.tones[b]));
        let sources: Vec<usize> = sources.iter().copied().step_by(sources.len().div_ceil(MOST_CANDIDATES)).collect();
        let tone = |band: &[usize]| stats::mean(band.iter().map(|&source| ramp.tones[source]));
        Self { tones: sources.chunks(sources.len().div_ceil(BANDS)).map(tone).collect(), sources }
    }

    /// The band for `tone`: one of the two round it, by `chance`, so that no step shows between them.
    fn band(&self, tone: f32, chance: f32) -> usize {
        ((polygon::place_in(&self.tones, tone) + chance) as usize).min(self.tones.len() - 1)
    }

    /// Each mark's band, and its neighbours at the spacing of the darkest part.
    fn table(&self, pattern: &Distribution, ramp: &Ramp) -> Table {
        let neighbourhood = |(place, &source): (usize, &usize)| {
            let radius = VISIBILITY * pattern.spacing() * ramp.spacings[source];
            let near = pattern
                .around(source, radius)
                .into_iter()
                .skip(1)
                .map(|(_, offset)| Neighbour::new(offset / radius, 0));
            (place / self.sources.len().div_ceil(BANDS), near.take(MOST_NEIGHBOURS).collect())
        };
        let cap = RADIUS as u32 / 2;
        // No likeness of neighbourhood makes up for the wrong tone.
        let metric = Metric { cap, stranger: 8 * cap * COST_PER_UNIT, ..Default::default() };
        Table::new(metric, &self.sources.iter().enumerate().map(neighbourhood).collect::<Vec<_>>())
    }
}

/// `place` grows the `centres`.
pub fn grow(task: Task, centres: &Analysis, ramp: &Ramp, place: Grower) -> Result<(Arrangement, Effort)> {
    let own_density = |wanted: Option<f32>| ramp.scale.density(ramp.scale.tone(wanted));
    let fields = Fields { own_density: Some(&own_density), ..task.ground.fields.clone() };
    let ground = Ground { fields: &fields, ..task.ground };
    let (mut arrangement, placing) = place(Task { ground, measure: Measure::of(ground), ..task.of(centres) })?;
    let choosing = choose_marks(&mut arrangement, ramp, ground, task)?;
    let (batches, round_trips) = (placing.batches + choosing.batches, placing.round_trips + choosing.round_trips);
    Ok((arrangement, Effort { batches, round_trips }))
}

/// Gives each placement of `arrangement`, which was grown over `ground` from plain dots, its mark of the sample.
fn choose_marks(arrangement: &mut Arrangement, ramp: &Ramp, ground: Ground, task: Task) -> Result<Effort> {
    let (palette, fields) = (Palette::of(ramp), ground.fields);
    let mut scorer = Scorer::new(palette.table(task.pattern, ramp), task.options.backend)?;
    let positions = arrangement.placements.iter().map(|placement| placement.site.position);
    let grid = Grid::of(2.0 * VISIBILITY * task.pattern.spacing() * fields.scale, ground.domain.period(), positions);
    let query = |id: usize, placement: &Placement| {
        let (site, mut random) = (&placement.site, Random::keyed(task.options.seed ^ 0x70e5, id as u64));
        let (radius, mut near) =
            (VISIBILITY * task.pattern.spacing() * fields.at(site).spacing_scale, Vec::<Vec2>::new());
        grid.within(site.position, radius, |other, delta| {
            near.extend((other as usize != id).then(|| site.flatten(delta) / radius))
        });
        let group = palette.band(ramp.scale.tone(fields.wanted_density(site)), random.unit()) as u32;
        let query = Query { known: u32::MAX, group, salt: random.below(256) as u32, ..Default::default() };
        (query, near.into_iter().take(MOST_NEIGHBOURS).map(|offset| Neighbour::new(offset, 0)).collect::<Vec<_>>())
    };
    for (number, placements) in arrangement.placements.chunks_mut(BATCH).enumerate() {
        let queries: Vec<_> =
            placements.par_iter().enumerate().map(|(k, placement)| query(number * BATCH + k, placement)).collect();
        let mut batch = Batch::default();
        queries.iter().for_each(|(query, near)| batch.push(*query, near));
        for ((placement, query), best) in placements.iter_mut().zip(&batch.queries).zip(scorer.score(&batch)?) {
            // Any of the best few will do, and always taking the first would use few of the marks.
            let in_band = |&(place, _): &(usize, u32)| scorer.table.candidates[place].group == query.group;
            let ranking: Vec<(usize, u32)> = query.ranking(&best).filter(in_band).collect();
            let place = ranking.get(query.salt as usize % ranking.len().max(1)).map_or(0, |found| found.0);
            placement.source = palette.sources[place] as u32;
        }
    }
    Ok(Effort { batches: scorer.route.batches, round_trips: scorer.route.round_trips })
}

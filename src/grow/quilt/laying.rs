//! Lays one pass: in waves until the domain is covered, and then more patches over the worst of the seams (Kwatra et al. 2003).

use glam::Vec2;
use rayon::prelude::*;

use super::choice::{Choice, Chooser, Gap, Query, TONE_POINTS};
use super::front::{Apart, Front, Probe};
use super::pass::Pass;
use super::patch::Bend;
use super::tones::{self, Sharing};
use super::window::Window;
use crate::error::Result;
use crate::geom::grid::Grid;
use crate::geom::maths::{self, Planar};
use crate::geom::random::Random;
use crate::geom::site::Site;
use crate::geom::stats;
use crate::grow::domain::{Spot, Support};
use crate::grow::task::Task;
use crate::matching::patches::{Batch, PatchScorer};
use crate::observer::checkpoint;
use crate::pattern::quilt::Exemplar;

/// In radians: how each pass is turned from the first. Lines that were laid along others would beat against them.
const TURNS: [f32; 4] = [0.0, 0.5, -0.45, 0.95];
/// In radians: the most that a patch bends between its site and its rim.
const MOST_BEND: f32 = 0.4;
/// In radii: patches nearer than this should not be from one place.
const NEIGHBOURHOOD: f32 = 3.5;
/// For each round of mending the first pass, the share of the first patches whose seams are tried.
const MENDED: [f32; 2] = [0.5, 0.25];

/// A point of a seam, and how plainly it shows.
struct Flaw {
    site: Site,
    error: f32,
}

pub struct Laying<'a, 'b> {
    task: Task<'a, &'a Exemplar>,
    support: Support<'a>,
    chooser: &'b mut Chooser<'a>,
    scorer: &'b mut PatchScorer,
    /// Which pass this is.
    number: usize,
    sharing: Sharing,
    pass: Pass,
    sites: Grid,
    /// For each patch, those of its seam.
    flaws: Vec<Vec<Flaw>>,
}

impl<'a, 'b> Laying<'a, 'b> {
    pub fn new(
        task: Task<'a, &'a Exemplar>,
        (chooser, scorer): (&'b mut Chooser<'a>, &'b mut PatchScorer),
        (number, sharing): (usize, Sharing),
        radius: f32,
    ) -> Self {
        let (support, scale) = (task.ground.domain.support(), task.measure.usual_scale);
        let sites = Grid::new(2.0 * NEIGHBOURHOOD * radius * scale, task.ground.domain.period());
        Self {
            task,
            support,
            chooser,
            scorer,
            number,
            sharing,
            pass: Pass::new(support, radius, scale),
            sites,
            flaws: Vec::new(),
        }
    }

    /// Whether a patch may start at `site`. One of a relief that began on a bare face would reach over with its grain askew.
    fn is_wanted(&self, site: &Site) -> bool {
        let is_base = self.task.options.base.is_some_and(|(up, top)| site.position.dot(up) < top);
        self.task.pattern.medium.heights.is_none() || (self.task.ground.fields.allows(site.face) && !is_base)
    }

    pub fn cover(mut self, mut probes: Vec<Probe>) -> Result<Pass> {
        probes.retain(|probe| self.is_wanted(&probe.0));
        let (task, radius) = (self.task, self.pass.radius * self.task.measure.usual_scale);
        let mut front = Front::new(probes, task.ground.domain.period(), radius, &task.options.starts);
        loop {
            let wave = front.wave(&self.pass, task.ground.fields);
            if wave.is_empty() {
                break;
            }
            checkpoint(
                task.observer,
                "growing",
                (self.number as f32 + 0.6 * front.progress()) / self.sharing.passes as f32,
            )?;
            let choices = self.choose(&wave)?;
            self.lay(choices);
        }
        let count = self.pass.patches.len() as f32;
        if self.number == 0 {
            MENDED.into_iter().try_for_each(|share| self.mend((share * count) as usize))?;
        }
        Ok(self.pass)
    }

    fn gap(&self, site: Site, random: &mut Random) -> Gap<'a> {
        let (Task { ground, pattern: exemplar, .. }, radius) = (self.task, self.pass.radius);
        let scale = ground.fields.at(&site).scale;
        let axis = exemplar.direction.unwrap_or(Vec2::X);
        let turn = maths::direction(TURNS[self.number % TURNS.len()]);
        let turning = |way: Vec2| {
            let spot = Spot { site, spacing_scale: scale };
            let angle = |side: f32| {
                ground.step(&spot, turn.rotate(way) * side * radius * 0.6).map_or(0.0, |(_, turn)| turn.angle())
            };
            // The lesser of the two sides, since one may be across a crease or a pole.
            let [ahead, behind] = [angle(1.0), -angle(-1.0)];
            ahead.midpoint(behind).clamp(2.0 * ahead.max(behind).min(0.0), 2.0 * ahead.min(behind).max(0.0))
                / (0.6 * radius)
        };
        let turning = Vec2::new(turning(axis), turning(axis.perp())).clamp_length_max(MOST_BEND / radius);
        let window = Window::round(self.support, site.turned(turn), scale, radius);

        /// Each patch asks for a tone that is off by up to this share, so that an even page has more than one part of a ramp.
        const LATITUDE: f32 = 0.1;
        let gradation = if ground.fields.shading.moves_marks() { exemplar.gradation() } else { 0.0 };
        let chance = 1.0 + LATITUDE * random.between(-1.0, 1.0);
        let tone = |point: Vec2| {
            let site = window.site_at(point * radius).filter(|_| gradation > 0.0);
            let wanted = site.map_or(1.0, |site| self.sharing.of(self.number, tones::density(ground.fields, &site)));
            1.0 + gradation * ((wanted * chance).clamp(exemplar.range[0], exemplar.range[1]) - 1.0)
        };
        let mut neighbours = Vec::new();
        self.sites.within(site.position, NEIGHBOURHOOD * radius * scale, |other, _| {
            neighbours.push(self.pass.patches[other as usize].place)
        });
        Gap { tones: TONE_POINTS.map(tone), window, bend: Bend { axis, turning }, neighbours }
    }

    /// A patch for each of `sites`, from one batch.
    fn choose(&mut self, sites: &[Site]) -> Result<Vec<(Window<'a>, Choice)>> {
        let query = |(k, &site): (usize, &Site)| {
            let key = (self.number as u64) << 56 | (self.scorer.route.batches as u64) << 28 | k as u64;
            let mut random = Random::keyed(self.task.options.seed, key);
            self.chooser.query(self.gap(site, &mut random), &self.pass, random)
        };
        let queries: Vec<Query> = sites.par_iter().enumerate().map(query).collect();
        let (mut batch, mut firsts, source) = (Batch::default(), Vec::new(), self.chooser.source);
        for query in &queries {
            firsts.push(batch.searches.len());
            batch.push(query.blocks.iter().map(|block| source.in_planes(block.corner) as u32), &query.taps);
        }
        let best = self.scorer.score(&batch)?;
        let chosen = |(query, first): (Query<'a>, usize)| {
            let choice = self.chooser.choose(&query, &best[first..])?;
            Some((query.gap.window, choice))
        };
        Ok(queries.into_par_iter().zip(firsts).filter_map(chosen).collect())
    }

    fn lay(&mut self, choices: Vec<(Window, Choice)>) {
        self.chooser.wear(choices.iter().map(|(_, choice)| choice.patch.place));
        for (window, Choice { mut patch, flaws, .. }) in choices {
            if self.task.pattern.medium.heights.is_some() {
                patch.ease_outline();
            }
            // Each is kept just inside its own patch, where it is hidden only if the seam is.
            let flaw = |&(point, error): &(Vec2, f32)| {
                let (face, position) = window.at(point * 0.97)?;
                Some(Flaw { site: Site { face, position, ..patch.site }, error })
            };
            self.flaws.push(flaws.iter().filter_map(flaw).collect());
            self.sites.insert(patch.site.position, self.pass.patches.len() as u32);
            self.pass.lay(patch, &window, self.support);
        }
    }

    fn shows(&self, patch: usize, flaw: &Flaw) -> bool {
        self.pass.top((flaw.site.face, flaw.site.position)).is_some_and(|(top, _)| top == patch)
    }

    /// Whether a patch hides more error than its own seam has.
    fn is_better(&self, Choice { patch, error, .. }: &Choice) -> bool {
        let (site, radius, mut hidden) = (&patch.site, self.pass.radius, 0.0);
        self.sites.within(site.position, 2.0 * radius * patch.scale, |other, _| {
            for flaw in self.flaws[other as usize].iter().filter(|flaw| flaw.site.is_on_side_of(site)) {
                let way = self.task.ground.domain.between(site.position, flaw.site.position) / patch.scale;
                let is_under = || patch.depth(site.flatten(way).normalize_or_zero() * way.length(), radius) > 0.0;
                if way.length_squared() < radius * radius && is_under() && self.shows(other as usize, flaw) {
                    hidden += flaw.error;
                }
            }
        });
        *error < hidden
    }

    /// Tries a patch over each of the `count` worst stretches of seam, and keeps it if it hides more error than it brings.
    fn mend(&mut self, count: usize) -> Result<()> {
        let (ground, radius) = (self.task.ground, self.pass.radius);
        let worst = |(patch, flaws): (usize, &Vec<Flaw>)| {
            let shown: Vec<&Flaw> = flaws.iter().filter(|flaw| self.shows(patch, flaw)).collect();
            let (own, stretch) = (&self.pass.patches[patch], self.pass.patches[patch].outline.len() / 16);
            let round = |k: usize| {
                shown[k.saturating_sub(stretch)..shown.len().min(k + stretch)]
                    .iter()
                    .map(|flaw| flaw.error)
                    .sum::<f32>()
            };
            let middle = stats::least(0..shown.len(), |&k| -round(k))?;
            let way = ground.domain.between(own.site.position, shown[middle].site.position);
            let site = ground.domain.walk(&own.site, own.site.flatten(way).normalize_or_zero() * way.length()).site;
            Some((round(middle), (ground.spot(site).site, radius * own.scale))).filter(|_| self.is_wanted(&site))
        };
        let mut waiting: Vec<(f32, Probe)> = self.flaws.par_iter().enumerate().filter_map(worst).collect();
        waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
        waiting.truncate(count);
        while !waiting.is_empty() {
            checkpoint(self.task.observer, "growing", (self.number as f32 + 0.8) / self.sharing.passes as f32)?;
            let mut apart = Apart::new(4.0 * radius * self.task.measure.usual_scale, ground.domain.period());
            let wave: Vec<Site> =
                waiting.extract_if(.., |(_, probe)| apart.admits(*probe)).map(|(_, probe)| probe.0).collect();
            let better = self.choose(&wave)?.into_par_iter().filter(|(_, choice)| self.is_better(choice)).collect();
            self.lay(better);
        }
        Ok(())
    }
}

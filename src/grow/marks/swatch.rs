//! A large flat growth of the sample, from which a model with very many elements takes its patches.
//!
//! Nearly all the work of growth is at the seams between patches, and a patch of the sample itself is nearly all seam. The
//! swatch's seams are mended once, and its patches are several times as wide. `stamps.rs` lays them.

use glam::Vec2;
use rayon::prelude::*;

use super::patch::{self, Entry};
use super::population::{Near, Population};
use crate::error::Result;
use crate::field::{DirectionField, Fields};

use crate::grow::domain::{Ground, Plane};
use crate::grow::measure::Measure;
use crate::grow::task::{Effort, GrowOptions, Task};
use crate::observer::Silent;

/// In spacings: how far one of its patches reaches.
const RADIUS: f32 = 18.0;
/// It has one element for so many on the model, within these bounds. With fewer, a patch would meet itself.
const ONE_IN: f64 = 40.0;
const ELEMENTS: [f64; 2] = [1800.0, 10_000.0];
/// One element in this many is the middle of a patch.
const PER_TEMPLATE: usize = 64;
const NO_ENTRY: u32 = u32::MAX;

pub struct Swatch {
    /// In sample units.
    pub radius: f32,
    pub templates: Vec<Template>,
    /// For each element.
    pub neighbours: Vec<Vec<Neighbour>>,
}

pub struct Template {
    pub entries: Vec<Entry>,
    /// The swatch's element that each entry is, and the entry that each element is, if any.
    pub elements: Vec<u32>,
    pub entry_of: Vec<u32>,
}

/// One element beside another.
pub struct Neighbour {
    pub element: u32,
    pub offset: Vec2,
    /// How far it may be from there with no need to settle the two.
    pub play: f32,
}

/// Covers the ground of a task with settled patches.
pub type Populator = for<'a> fn(Task<'a>) -> Result<(Population<'a>, Effort)>;

impl Swatch {
    pub fn grow(task: Task, populate: Populator) -> Result<(Self, Effort)> {
        let (pattern, heading) = (task.pattern, DirectionField::Upright);
        let count = (task.measure.holds(pattern.spacing()) / ONE_IN).clamp(ELEMENTS[0], ELEMENTS[1]);
        let page = Plane { low: Vec2::ZERO, size: Vec2::splat(count.sqrt() as f32 * pattern.spacing()), wraps: true };
        let ground = Ground { domain: &page, fields: &Fields::even(None, &heading, 1.0) };
        let options = GrowOptions { starts: Vec::new(), variation: 0.0, ..task.options.clone() };
        let (mut flat, effort) =
            populate(Task { pattern, ground, measure: Measure::of(ground), options: &options, observer: &Silent })?;
        flat.reindex();

        let (count, radius) = (flat.instances.len(), RADIUS * pattern.spacing());
        let middles = (0..count).into_par_iter().step_by(PER_TEMPLATE);
        let templates = middles.map(|middle| Template::round(&flat, middle, radius)).collect();
        let neighbours = (0..count).into_par_iter().map(|element| neighbours(&flat, element)).collect();
        Ok((Self { radius, templates, neighbours }, effort))
    }
}

impl Template {
    fn round(flat: &Population, middle: usize, radius: f32) -> Self {
        let mut near = flat.neighbours(&flat.instances[middle].spot, radius);
        near.sort_unstable_by_key(|near| (near.pose.offset.length_squared().to_bits(), near.id));
        let mut entry_of = vec![NO_ENTRY; flat.instances.len()];
        (0..).zip(&near).for_each(|(entry, near)| entry_of[near.id as usize] = entry);
        let sources: Vec<(usize, Vec2)> = near.iter().map(|near| (near.source as usize, near.pose.offset)).collect();
        Self { entries: patch::tree(&sources), elements: near.iter().map(|near| near.id).collect(), entry_of }
    }
}

/// The nearest in each direction, which show whether `element` is surrounded; and any that it all but touches.
fn neighbours(flat: &Population, element: usize) -> Vec<Neighbour> {
    /// The share of its clearance that a pair keeps.
    const KEPT: f32 = 0.75;
    /// In slacks: the least play and the most.
    const PLAY: [f32; 2] = [0.12, 0.7];
    let (own, slack) = (&flat.instances[element], flat.tuning.slack);
    let mut near = flat.neighbours(&own.spot, flat.range.max(2.0 * flat.pattern.spacing()) + slack);
    near.retain(|near| near.id as usize != element);
    near.sort_unstable_by_key(|near| (near.pose.offset.length_squared().to_bits(), near.id));
    let mut has_one = [false; 4];
    let neighbour = |near: &Near| {
        let offset = near.pose.offset;
        let is_first =
            !std::mem::replace(&mut has_one[usize::from(offset.x > 0.0) + 2 * usize::from(offset.y > 0.0)], true);
        let kept = KEPT * flat.clearance(own.source, near.source);
        let room = flat.gap(own.source, near, kept + slack).width - kept;
        let play = room.clamp(PLAY[0] * slack, PLAY[1] * slack);
        (is_first || room < slack).then_some(Neighbour { element: near.id, offset, play })
    };
    near.iter().filter_map(neighbour).collect()
}

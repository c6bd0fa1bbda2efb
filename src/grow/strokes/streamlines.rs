//! The streamlines of one family over the whole ground: ruled on its panels, and traced on the rest.

use rayon::prelude::*;

use super::lanes::Lanes;
use super::tracer::{Streamline, Tracer};
use super::{evening, ruling};
use crate::error::Result;
use crate::grow::panelled::Panelled;
use crate::grow::task::Task;

/// Streamlines, and for each the room on either side of each of its points.
pub type Cover = (Vec<Streamline>, Vec<Vec<[f32; 2]>>);

pub fn cover(lanes: &Lanes, task: Task, seed: u64) -> Result<Cover> {
    let fields = task.ground.fields;
    let may_be_ruled = fields.bundles.is_none() && fields.lines.is_some_and(|lines| lines.is_straight);
    let Some(panelled) = may_be_ruled.then(|| Panelled::of(task.ground, false)).flatten() else {
        return trace(lanes, task, seed);
    };
    let (mut streamlines, mut rooms): Cover = panelled.on_rest(task, |task| trace(lanes, task, seed))?;
    let ruled: Vec<Streamline> =
        panelled.panels.par_iter().flat_map_iter(|panel| ruling::streamlines(panel, lanes, fields)).collect();
    rooms.extend(ruled.iter().map(|streamline| vec![[1.0; 2]; streamline.points.len()]));
    streamlines.extend(ruled);
    Ok((streamlines, rooms))
}

fn trace(lanes: &Lanes, task: Task, seed: u64) -> Result<Cover> {
    let mut tracer = Tracer::new(lanes, task.ground, task.measure, seed);
    let mut streamlines = tracer.cover(task.observer)?;
    let rooms = evening::even_out(&tracer, &mut streamlines);
    Ok((streamlines, rooms))
}

//! The lines that draw a model from one view.
//!
//! Contours, creases, borders and intersections are edges in space, cut exactly where the model hides them (`edges`).
//! Each stretch must then be seen in the picture to part two different things (`probe`), which is what drops a line
//! across coplanar faces or along a hairline crack. Feature lines are found in the picture (`features`). All are then
//! made into as few strokes as possible (`tidy`, `fairing`), and inked (`inking`, `hand`, `drafting`).

mod crests;
mod drafting;
mod edges;
mod fairing;
mod features;
mod hand;
mod inking;
mod normal_map;
mod probe;
mod tidy;
mod trace;

use rayon::prelude::*;

pub use self::hand::OutlineHand;
pub use self::inking::{Inking, LIGHT, halo};
use self::probe::Probe;
pub use self::trace::{LineKind, Role, Selection, Trace};
use super::occlusion::{Occlusion, Seen};

/// The lines, in pixels, with those of each role together. There is one of `selections` for each object.
pub fn traces(occlusion: &Occlusion, selections: &[Selection]) -> Vec<Trace> {
    let probe = Probe::new(occlusion);
    let of_objects = |find: &(dyn Fn(usize, &Selection) -> Vec<Trace> + Sync)| {
        selections.par_iter().enumerate().flat_map_iter(|(object, own)| find(object, own)).collect::<Vec<_>>()
    };
    let outer = |object: usize, own: &Selection| {
        if own.kinds.contains(&LineKind::Contours) { probe.outer_contour(object) } else { Vec::new() }
    };
    let features = |object: usize, own: &Selection| features::traces(&probe, object, own);
    let (outer, (edges, features)) =
        rayon::join(|| of_objects(&outer), || (edges::traces(&probe, selections, |_| true), of_objects(&features)));
    let all = outer.into_iter().chain(edges).chain(features).chain(of_glass(occlusion, &selections[0]));
    let mut traces = tidy::tidied(all.collect(), probe.unit, |object| probe.extent(object));
    traces.iter_mut().for_each(|trace| fairing::fair(trace, probe.unit, occlusion.surface()));
    traces
}

/// The edges of the model's glass, which hides nothing. They are drawn as those of the first object are.
fn of_glass(occlusion: &Occlusion, selection: &Selection) -> Vec<Trace> {
    let Some(glazed) = &occlusion.surface().glazed else { return Vec::new() };
    let is_glass: Vec<bool> = glazed.materials.iter().map(|material| material.is_glass()).collect();
    let (seen, selections) = (Seen::new(glazed, *occlusion.view()), vec![selection.clone(); glazed.objects().count()]);
    let is_drawn = |face: usize| glazed.material(face).is_some_and(|material| is_glass[material]);
    edges::traces(&Probe::new(&seen), &selections, is_drawn).into_iter().map(|own| Trace { object: 0, ..own }).collect()
}

#[cfg(test)]
mod tests;

//! The lines that draw a model from one view.
//!
//! Contours, creases, borders and intersections are edges in space, cut exactly where the model hides them (`edges`).
//! Each stretch must then be seen in the picture to part two different things (`probe`), which is what drops a line
//! across coplanar faces or along a hairline crack. Feature lines are found in the picture (`features`). All are then
//! made into as few strokes as possible (`tidy`, `fairing`), and inked (`inking`, `hand`).

mod crests;
mod edges;
mod fairing;
mod features;
mod hand;
mod inking;
mod probe;
mod relief;
mod tidy;
mod trace;

pub use self::hand::OutlineHand;
pub use self::inking::{Inking, halo};
use self::probe::Probe;
pub use self::trace::{LineKind, Role, Selection, Trace};
use super::occlusion::{Occlusion, Seen};

/// The lines, in pixels, with those of each role together.
pub fn traces(occlusion: &Occlusion, selection: &Selection) -> Vec<Trace> {
    let probe = Probe::new(occlusion);
    let outer = || if selection.kinds.contains(&LineKind::Contours) { probe.outer_contour() } else { Vec::new() };
    let (outer, (edges, features)) =
        rayon::join(outer, || (edges::traces(&probe, selection, |_| true), features::traces(&probe, selection)));
    let all = outer.into_iter().chain(edges).chain(features).chain(of_glass(occlusion, selection));
    let mut traces = tidy::tidied(all.collect(), probe.unit, probe.extent());
    traces.iter_mut().for_each(|trace| fairing::fair(trace, probe.unit, occlusion.surface().wedges.gentlest_crease));
    traces
}

/// The edges of the model's glass, which is not among the occluders.
fn of_glass(occlusion: &Occlusion, selection: &Selection) -> Vec<Trace> {
    let Some(glazed) = &occlusion.surface().glazed else { return Vec::new() };
    let is_glass: Vec<bool> = glazed.materials.iter().map(|material| material.is_glass()).collect();
    let seen = Seen::new(glazed, *occlusion.view());
    edges::traces(&Probe::new(&seen), selection, |face| {
        glazed.material(face).is_some_and(|material| is_glass[material])
    })
}

#[cfg(test)]
mod tests;
